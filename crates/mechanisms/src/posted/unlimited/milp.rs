//! Many items with few admirers each: a mixed-integer program with a price variable for each wanted pair.
//!
//! It is the maximum-utility pricing problem at the lows, with ties left to the seller. No guarantee
//! exceeds its optimum, and for known values without costs or budgets the two are equal.

use good_lp::{Expression, Variable, variable};
use robust_pricing_model::{Item, Market, Money, PerItem};
use robust_pricing_numerics::{Claim, Grid, Program};
use robust_pricing_solvers::Stop;

use crate::choice::Prices;
use crate::judging::independent::closed_form::threshold;
use crate::judging::problem::{Consumer, Problem, Wish};
use crate::rules::stated::Rules;

/// HiGHS's prices, a little too high where its grid is coarse; its claim; and whether it ended by itself.
/// The program knows no price rules, which only makes its bound weaker.
pub(crate) fn solve(market: &Market, start: &Prices, stop: &Stop) -> (Option<Prices>, Claim, bool) {
    let problem = &Problem::for_design(market, &Rules::none(market));
    let top = problem.allowed.highest.values().iter().copied().max().unwrap_or_default();
    let terms = problem.market.total_demands().values().iter().sum::<u64>() as usize;
    let grid = Grid::new(top, 1, terms);
    let (market, start) = (problem.market.clone(), problem.allowed.fitted(start));
    let optimum = Program::maximise(grid, 1, stop, move || build(&market, &start, grid));
    let prices = optimum.values.map(|values| prices_for_choices(problem, &values));
    (prices, optimum.claim, optimum.is_finished)
}

/// The wishes that a buyer would pay a margin for at his lows.
fn sure_wishes<'a>(problem: &'a Problem, consumer: Consumer<'a>) -> impl Iterator<Item = &'a Wish> {
    consumer
        .wishes
        .iter()
        .filter(move |wish| wish.low.min(consumer.budget) >= problem.allowed.lowest[wish.item])
}

/// The variables are the prices, and then for each sure wish whether it is chosen and what is paid for it.
fn build(market: &Market, start: &Prices, grid: Grid) -> (Program, Expression) {
    let (problem, mut program, mut profit) =
        (Problem::for_design(market, &Rules::none(market)), Program::default(), Expression::default());
    let ceiling = |item: Item| grid.up(problem.allowed.highest[item]);
    let prices: PerItem<Variable> = problem
        .items()
        .map(|item| program.add(variable().clamp(0, ceiling(item)).initial(grid.share(start[item]))))
        .collect();
    for (_, consumer) in problem.consumers() {
        let chosen = threshold(consumer, start).map(|liking| liking.item());
        let (mut count, mut utility) = (Expression::default(), Expression::default());
        for wish in sure_wishes(&problem, consumer) {
            let is_chosen = f64::from(chosen == Some(wish.item));
            let takes = program.add(variable().binary().initial(is_chosen));
            let paid = program.add(variable().min(0).initial(is_chosen * grid.share(start[wish.item])));
            program.require((grid.up(wish.low.min(consumer.budget)) * takes).geq(paid));
            program.require((prices[wish.item] - paid).geq(0));
            program.require((prices[wish.item] - paid + ceiling(wish.item) * takes).leq(ceiling(wish.item)));
            count += takes;
            utility += grid.up(wish.low) * takes - paid;
            profit += consumer.total_demand() as f64 * (paid - grid.down(problem.costs[wish.item]) * takes);
        }
        program.require(count.leq(1));
        // He is left at least what any item would give him. One that his budget may rule out is not counted.
        for wish in sure_wishes(&problem, consumer).filter(|wish| wish.low <= consumer.budget) {
            program.require((utility.clone() + prices[wish.item]).geq(grid.down(wish.low)));
        }
    }
    (program, profit)
}

/// The highest whole prices at which the buyers, at their lows, make the choices in `values`.
fn prices_for_choices(problem: &Problem, values: &[f64]) -> Prices {
    let mut prices = problem.allowed.highest.clone();
    let mut pairs = values[prices.count()..].chunks(2);
    let mut choices = Vec::new();
    for (_, consumer) in problem.consumers() {
        for wish in sure_wishes(problem, consumer) {
            if pairs.next().is_some_and(|pair| pair[0] > 0.5) {
                prices[wish.item] = prices[wish.item].min(wish.low).min(consumer.budget);
                choices.push((consumer, wish));
            }
        }
    }
    // On a coarse grid the choices may be at odds by a few ticks, so this is not run to the end.
    for _ in problem.items() {
        for (consumer, own) in &choices {
            let lead = |other: &Wish| prices[other.item] + own.low - other.low;
            let most: Money = sure_wishes(problem, *consumer).map(lead).fold(prices[own.item], Money::min);
            prices[own.item] = problem.allowed.clamp(own.item, most);
        }
    }
    prices
}
