//! The problem as a mixed-integer program, with a binary for each "cannot afford".
//!
//! Only the allocation that comes back is trusted, and it is priced in integers.

use good_lp::{Expression, Variable, variable};
use robust_pricing_model::{Buyer, Item, Market, Money, PerBuyer, PerItem, Score, WelfareWeight};
use robust_pricing_numerics::{Claim, Grid, MOST_NONZEROS, MOST_STEPS, Program};

use super::pricing::{Pricing, repair};
use super::problem::{Problem, Sales};
use crate::blocks::groups::{Bundle, Group};
use crate::interface::error::{Result, SolveError};
use crate::interface::stop::Stop;

/// The copies that one buyer may take of one item form a chain of binaries, along which HiGHS recurses.
const MOST_COPIES: u64 = 100;

/// Refuses a market that is too large, or in which HiGHS could not tell a tick from nothing. One decides what is affordable.
pub(super) fn check(problem: &Problem) -> Result<()> {
    if problem.market.terms().has_groups() {
        return Err(SolveError::Unsuitable("the MILP takes buyers one by one, and the counts are too great for that; choose the engine `search`".to_owned()));
    }
    let (buyers, items) = (problem.buyers().count(), problem.capacities.count());
    let pairs = problem.buyers().flat_map(|buyer| problem.items().map(move |item| (buyer, item)));
    let copies = pairs.map(|(buyer, item)| most_copies(problem, buyer, item)).max().unwrap_or(0);
    let nonzeros = 10 * problem.size() as u128 * ((buyers + items) as u128 + u128::from(copies));
    if copies > MOST_COPIES || nonzeros > MOST_NONZEROS as u128 || top(problem) > MOST_STEPS {
        return Err(SolveError::Unsuitable(
            "the market is too large for the MILP with copies or budgets, or its amounts have more than five digits; choose the engine `search`".to_owned(),
        ));
    }
    Ok(())
}

/// The greatest amount in the program.
fn top(problem: &Problem) -> Score {
    let budgets = problem.buyers().filter_map(|buyer| binding_budget(problem, buyer));
    budgets.fold(problem.market.valuations().high.greatest(), Money::max).wide()
}

/// A budget that buys his demand of the dearest item never matters.
fn binding_budget(problem: &Problem, buyer: Buyer) -> Option<Money> {
    let dearest =
        problem.items().map(|item| problem.market.valuations().high[(buyer, item)]).max().unwrap_or_default();
    problem.budget(buyer).filter(|budget| budget.wide() < dearest.wide() * Score::from(problem.demand(buyer)))
}

fn most_copies(problem: &Problem, buyer: Buyer, item: Item) -> u64 {
    if problem.is_possible((buyer, item)) { problem.demand(buyer).min(problem.capacities[item]) } else { 0 }
}

/// Improves `best`. Returns HiGHS's claim.
pub(super) fn improve(problem: &Problem, best: &mut Sales, stop: &Stop) -> Claim {
    let grid = Grid::new(top(problem), 1, problem.capacities.values().iter().sum::<u64>() as usize);
    let (market, welfare) = (problem.market.clone(), problem.welfare);
    let optimum = Program::maximise(grid, welfare.per_revenue(), stop, move || build(&market, welfare));
    if let Some(values) = optimum.values {
        let (groups, mut limits) = (groups_of(problem, &values), problem.whole_box());
        // HiGHS's own prices are the likeliest to be best, once they are checked.
        for (item, price) in problem.items().zip(&values) {
            limits.upper[item] = Money(price.round() as i64);
        }
        Pricing::new(problem, &groups).search(limits, best, || true);
        best.keep_better(repair(problem, groups, stop));
    }
    optimum.claim
}

/// The first variables are the prices, and then, buyer by buyer and item by item, whether he takes each copy.
fn groups_of(problem: &Problem, values: &[f64]) -> Vec<Group> {
    let (mut takes, mut left) = (values[problem.capacities.count()..].iter(), problem.capacities.clone());
    let mut bundle_of = |buyer: Buyer| {
        let (mut bundle, mut room) = (Bundle::new(), problem.demand(buyer));
        for item in problem.items() {
            let taken =
                takes.by_ref().take(most_copies(problem, buyer, item) as usize).filter(|&&value| value > 0.5);
            let copies = (taken.count() as u64).min(room).min(left[item]);
            (room, left[item]) = (room - copies, left[item] - copies);
            bundle.extend((copies > 0).then_some((item, copies)));
        }
        bundle
    };
    problem.buyers().map(|buyer| Group { buyer, members: 1, bundle: bundle_of(buyer) }).collect()
}

struct Model<'a> {
    problem: &'a Problem<'a>,
    program: Program,
    /// No copy sells for more.
    ceilings: PerItem<f64>,
    prices: PerItem<Variable>,
    takes: PerBuyer<PerItem<Vec<Variable>>>,
}

fn ticks(amount: Money) -> f64 {
    amount.0 as f64
}

fn build(market: &Market, welfare: WelfareWeight) -> (Program, Expression) {
    let (mut program, mut objective) = (Program::default(), Expression::default());
    let problem = &Problem::new(market, welfare);
    let ceiling = |item: Item| {
        problem.buyers().map(|buyer| problem.sure_price((buyer, item))).fold(Money::ZERO, Money::max)
    };
    let ceilings: PerItem<f64> = problem.items().map(|item| ticks(ceiling(item))).collect();
    let price = |item: Item| {
        variable().integer().clamp(ticks(problem.cost(item)).min(ceilings[item]), ceilings[item])
    };
    let prices = problem.items().map(|item| program.add(price(item))).collect();
    let mut copies = |buyer: Buyer, item: Item| {
        (0..most_copies(problem, buyer, item)).map(|_| program.add(variable().binary())).collect()
    };
    let takes =
        problem.buyers().map(|buyer| problem.items().map(|item| copies(buyer, item)).collect()).collect();
    let mut model = Model { problem, program, ceilings, prices, takes };

    for item in problem.items() {
        let sold: Expression = problem.buyers().flat_map(|buyer| &model.takes[buyer][item]).sum();
        model.program.require(sold.leq(problem.capacities[item] as f64));
    }
    let share = welfare.per_welfare() as f64 / welfare.per_revenue() as f64;
    for buyer in problem.buyers() {
        let (spent, first_paid) = model.add_payments(buyer);
        model.add_envy(buyer, spent, &first_paid);
        objective += (1.0 - share) * spent;
        for item in problem.items() {
            for &takes in &model.takes[buyer][item] {
                objective += (share * ticks(problem.low((buyer, item))) - ticks(problem.cost(item))) * takes;
            }
        }
    }
    (model.program, objective)
}

impl Model<'_> {
    /// What the buyer spends, and what he pays for the first copy of each item that he may take.
    fn add_payments(&mut self, buyer: Buyer) -> (Variable, PerItem<Option<Variable>>) {
        let (problem, program) = (self.problem, &mut self.program);
        let (mut total, mut first_paid) = (Expression::default(), PerItem::filled(self.prices.count(), None));
        for item in problem.items() {
            let (price, ceiling, copies) = (self.prices[item], self.ceilings[item], &self.takes[buyer][item]);
            for (position, &takes) in copies.iter().enumerate() {
                let paid = program.add(variable().min(0));
                program.require((ticks(problem.sure_price((buyer, item))) * takes).geq(paid));
                program.require((price - paid).geq(0));
                program.require((price - paid + ceiling * takes).leq(ceiling));
                if position > 0 {
                    program.require((copies[position - 1] - takes).geq(0));
                }
                first_paid[item].get_or_insert(paid);
                total += paid;
            }
        }
        let spent =
            program.add(variable().clamp(0, binding_budget(problem, buyer).map_or(f64::INFINITY, ticks)));
        program.require(total.eq(spent));
        (spent, first_paid)
    }

    /// The demand, and the two kinds of envy.
    fn add_envy(&mut self, buyer: Buyer, spent: Variable, first_paid: &PerItem<Option<Variable>>) {
        let problem = self.problem;
        let (count, demand): (Expression, f64) =
            (self.takes[buyer].values().iter().flatten().sum(), problem.demand(buyer) as f64);
        let is_full = self.program.add(variable().binary());
        self.program.require(count.clone().leq(demand));
        self.program.require(count.geq(demand * is_full));
        for envied in problem.items().filter(|&item| problem.temptation((buyer, item)).is_positive()) {
            let (temptation, price) = (ticks(problem.temptation((buyer, envied))), self.prices[envied]);
            let is_held = self.is_held_by_another(buyer, envied);
            let cannot_add = self.is_beyond_means(buyer, spent + price);
            self.program.require((temptation * (is_held.clone() - is_full - cannot_add)).leq(price));
            for own in problem.items().filter(|&own| own != envied) {
                let Some(paid) = first_paid[own] else { continue };
                let cannot_swap = self.is_beyond_means(buyer, spent - paid + price);
                // Where he does not hold `own`, his utility from it is zero.
                let holds = self.takes[buyer][own][0];
                let utility = ticks(problem.low((buyer, own))) * holds - paid;
                self.program
                    .require((temptation * (is_held.clone() + holds - 1 - cannot_swap)).leq(utility + price));
            }
        }
    }

    /// At least 1 if another buyer holds a copy.
    fn is_held_by_another(&mut self, buyer: Buyer, item: Item) -> Expression {
        let others = self.problem.buyers().filter(|&other| other != buyer);
        let holders: Vec<Variable> =
            others.filter_map(|other| self.takes[other][item].first().copied()).collect();
        if self.problem.capacities[item] == 1 {
            return holders.iter().sum();
        }
        let is_held = self.program.add(variable().clamp(0, 1));
        for holds in holders {
            self.program.require((is_held - holds).geq(0));
        }
        is_held.into()
    }

    /// May be 1 only if `total` is above his budget.
    fn is_beyond_means(&mut self, buyer: Buyer, total: Expression) -> Expression {
        let Some(budget) = binding_budget(self.problem, buyer) else { return 0.into() };
        let is_beyond = self.program.add(variable().binary());
        self.program.require(total.geq((ticks(budget) + 1.0) * is_beyond));
        is_beyond.into()
    }
}
