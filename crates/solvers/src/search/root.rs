//! The start of a search: first solutions, a matching bound, and the root node if they do not meet.

use robust_pricing_model::{Priced, Score};

use super::domain::Domain;
use super::heuristics::rounding;
use super::node::Node;
use super::propagation::auction::Auction;
use super::propagation::scenario_auction::ScenarioAuction;
use super::relaxation::lp_method::LpMethod;
use super::relaxation::master::Relaxation;
use crate::blocks::matching::Matching;
use crate::engine::Scored;
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::withholding::Withholding;
use crate::without_envy::{matching_bound, repair};

/// A first solution tries sets of withheld items until it has priced this many items in all.
const FIRST_PRICINGS: usize = 500_000;
/// Known valuations are solved by branching on withheld items if that needs no more sets than this for each
/// pair, or that in all. The other way, by nodes, is the quicker the smaller the market is.
const SETS_PER_PAIR: usize = 200;
const MOST_SETS: usize = 2_000_000;

/// The auction may take this share of the time, which leaves some to make a solution of its bounds.
const AUCTION_SHARE: f64 = 0.8;

/// What a restart under other weights or more cuts can keep.
#[derive(Default)]
pub(super) struct Root {
    /// The root's latest relaxation, whose rows hold under any objective.
    pub warm: Option<Relaxation>,
    /// The domain after the auction.
    propagated: Option<Domain>,
}

pub(super) enum Start {
    /// One of the solutions found is best.
    Proven,
    /// There was only time for a bound.
    Stopped(Score),
    Node(Box<Node>),
}

impl Root {
    pub fn start(&mut self, goal: &Goal, best: &Scored, found: &mut Vec<Priced>, stop: &Stop) -> Start {
        let position = goal.binding_cut(&best.priced.allocation);
        let (kernel, cut) = (&goal.kernel, &goal.cuts[position]);
        let (domain, (matching, bound)) = if kernel.is_optimistic() {
            let (matching, bound) = matching_bound(kernel, cut, None, stop);
            found.push(repair(kernel, matching.allocation.clone(), stop));
            if goal.score(&found[0]) >= bound
                || (matching.is_complete && withhold(goal, &matching, found, stop))
            {
                return Start::Proven;
            }
            if stop.is_due() {
                return Start::Stopped(bound);
            }
            (Domain::new(kernel, |pair| kernel.own[pair]), (matching, bound))
        } else {
            let domain = self.propagated.get_or_insert_with(|| {
                let (domain, first) = run_auction(goal, stop);
                found.push(first);
                domain
            });
            (domain.clone(), matching_bound(kernel, cut, Some(&mut domain.pairs()), stop))
        };
        let mut relaxation =
            self.warm.clone().unwrap_or_else(|| Relaxation::new(goal, &domain, &matching, position));
        // The gap is a new one.
        if relaxation.lp_method == LpMethod::SimplexToTheEnd {
            relaxation.lp_method = LpMethod::Simplex;
        }
        Start::Node(Box::new(Node::root(domain, relaxation, bound)))
    }
}

/// The seller's domain after the auction, and the solution that its bounds give.
fn run_auction(goal: &Goal, stop: &Stop) -> (Domain, Priced) {
    let kernel = &goal.kernel;
    let Some(hull) = kernel.hull() else {
        let auction = Auction::run(kernel, &stop.share(AUCTION_SHARE));
        let domain = Domain::new(kernel, |pair| auction.of(pair));
        let first = rounding::by_utilities(goal, &goal.cuts[0], &domain, auction.utilities, stop);
        return (domain, first);
    };
    // The enclosing intervals ask more than a scenario set does: their solution carries over, but not their bounds.
    let (_, enclosing) = run_auction(&Goal { kernel: hull, ..goal.clone() }, stop);
    let enclosing = repair(kernel, enclosing.allocation, stop);
    let auction = ScenarioAuction::run(kernel, &stop.share(AUCTION_SHARE));
    let (utilities, domain) = (auction.utilities(), auction.into_domain());
    let first = rounding::by_utilities(goal, &goal.cuts[0], &domain, utilities, stop);
    (domain, std::cmp::max_by_key(enclosing, first, |priced| goal.score(priced)))
}

/// Takes the weights for known valuations and searches the sets of withheld items. Returns whether that is a proof.
fn withhold(goal: &Goal, matching: &Matching, found: &mut Vec<Priced>, stop: &Stop) -> bool {
    if goal.cuts.len() > 1 || stop.is_due() {
        return false;
    }
    let mut withholding = Withholding::new(&goal.kernel, matching);
    withholding.improve(FIRST_PRICINGS / goal.kernel.items(), stop);
    let most = MOST_SETS.min(SETS_PER_PAIR * goal.kernel.buyers() * goal.kernel.items());
    let is_proven = goal.kernel.is_known() && withholding.prove(most, stop);
    found.push(withholding.best());
    is_proven
}
