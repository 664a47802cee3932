//! Many items with few bidders each: a mixed-integer program with a price variable for each wanted pair.
//!
//! It is the maximum-utility pricing problem at the lows, with ties left to the seller. No guarantee
//! exceeds its optimum, and for known values without costs or budgets the two are equal.

use good_lp::{Expression, Variable, variable};
use robust_pricing_model::{Item, Market, Money, PerItem};
use robust_pricing_numerics::{Claim, Grid, Program};
use robust_pricing_solvers::Stop;

use crate::choice::Prices;
use crate::judging::independent::closed_form::threshold;
use crate::judging::problem::{Bid, Problem, Segment};
use crate::rules::allowed::Allowed;

/// HiGHS's prices, a little too high where its grid is coarse; and its claim.
/// The program knows no price rules, which only makes its bound weaker.
pub(crate) fn solve(market: &Market, start: &Prices, stop: &Stop) -> (Option<Prices>, Claim) {
    let problem = &Problem::for_design(market, &Allowed::any(market));
    let top = problem.allowed.highest.values().iter().copied().max().unwrap_or_default();
    let terms = problem.market.total_demands().values().iter().sum::<u64>() as usize;
    let grid = Grid::new(top, 1, terms);
    let (market, start) = (problem.market.clone(), problem.allowed.fitted(start));
    let optimum = Program::maximise(grid, 1, stop, move || build(&market, &start, grid));
    let prices = optimum.values.map(|values| prices_for_choices(problem, &values));
    (prices, optimum.claim)
}

/// The bids that a buyer would pay a margin for at his lows.
fn sure_bids<'a>(problem: &'a Problem, segment: Segment<'a>) -> impl Iterator<Item = &'a Bid> {
    segment.bids.iter().filter(move |bid| bid.low.min(segment.budget) >= problem.allowed.lowest[bid.item])
}

/// The variables are the prices, and then for each sure bid whether it is chosen and what is paid for it.
fn build(market: &Market, start: &Prices, grid: Grid) -> (Program, Expression) {
    let (problem, mut program, mut profit) =
        (Problem::for_design(market, &Allowed::any(market)), Program::default(), Expression::default());
    let ceiling = |item: Item| grid.up(problem.allowed.highest[item]);
    let prices: PerItem<Variable> = problem
        .items()
        .map(|item| program.add(variable().clamp(0, ceiling(item)).initial(grid.share(start[item]))))
        .collect();
    for (_, segment) in problem.segments() {
        let chosen = threshold(segment, start).map(|liking| liking.item());
        let (mut count, mut utility) = (Expression::default(), Expression::default());
        for bid in sure_bids(&problem, segment) {
            let is_chosen = f64::from(chosen == Some(bid.item));
            let takes = program.add(variable().binary().initial(is_chosen));
            let paid = program.add(variable().min(0).initial(is_chosen * grid.share(start[bid.item])));
            program.require((grid.up(bid.low.min(segment.budget)) * takes).geq(paid));
            program.require((prices[bid.item] - paid).geq(0));
            program.require((prices[bid.item] - paid + ceiling(bid.item) * takes).leq(ceiling(bid.item)));
            count += takes;
            utility += grid.up(bid.low) * takes - paid;
            profit += segment.total_demand() as f64 * (paid - grid.down(problem.costs[bid.item]) * takes);
        }
        program.require(count.leq(1));
        // He is left at least what any item would give him. One that his budget may rule out is not counted.
        for bid in sure_bids(&problem, segment).filter(|bid| bid.low <= segment.budget) {
            program.require((utility.clone() + prices[bid.item]).geq(grid.down(bid.low)));
        }
    }
    (program, profit)
}

/// The highest whole prices at which the buyers, at their lows, make the choices in `values`.
fn prices_for_choices(problem: &Problem, values: &[f64]) -> Prices {
    let mut prices = problem.allowed.highest.clone();
    let mut pairs = values[prices.count()..].chunks(2);
    let mut choices = Vec::new();
    for (_, segment) in problem.segments() {
        for bid in sure_bids(problem, segment) {
            if pairs.next().is_some_and(|pair| pair[0] > 0.5) {
                prices[bid.item] = prices[bid.item].min(bid.low).min(segment.budget);
                choices.push((segment, bid));
            }
        }
    }
    // On a coarse grid the choices may be at odds by a few ticks, so this is not run to the end.
    for _ in problem.items() {
        for (segment, own) in &choices {
            let lead = |other: &Bid| prices[other.item] + own.low - other.low;
            let most: Money = sure_bids(problem, *segment).map(lead).fold(prices[own.item], Money::min);
            prices[own.item] = problem.allowed.clamp(own.item, most);
        }
    }
    prices
}
