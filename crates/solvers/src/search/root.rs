//! The start of a search: first solutions, a matching bound, and the root node if they do not meet.

use robust_pricing_model::{Money, Priced, Score};

use super::domain::Domain;
use super::heuristics::rounding;
use super::node::Node;
use super::propagation::auction::Auction;
use super::propagation::scenario_auction::ScenarioAuction;
use super::relaxation::lp_method::LpMethod;
use super::relaxation::master::Relaxation;
use crate::allotments::SEARCH;
use crate::blocks::matching::Matching;
use crate::costs;
use crate::cut::Cut;
use crate::engine::Scored;
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::interface::work::Work;
use crate::withholding::{Searched, Tree, Withholding};
use crate::without_envy::{matching_bound, repair};

/// A second auction starts at one part in this many of the greatest valuation. Anything from 2 to 16 does about as well.
const LOWER_START_PARTS: i64 = 4;

/// What a restart under other weights or more cuts can keep.
#[derive(Default)]
pub(super) struct Root {
    /// The root's latest relaxation, whose rows hold under any objective.
    pub warm: Option<Relaxation>,
    /// The domain after the auction.
    propagated: Option<Domain>,
    /// The auctions while they are unfinished.
    auctions: Option<Auctions>,
    /// The search over withheld items while it is unfinished, and the matching that it started from.
    withholding: Option<(Tree, Matched)>,
    /// How many tries have run out of work.
    failures: u32,
}

pub(super) enum Start {
    /// One of the solutions found is best.
    Proven,
    /// The try ran out of work, and has only a bound. The next gets more.
    Stopped(Score),
    Node(Box<Node>),
}

/// A matching under a cut, and the bound that it gives.
type Matched = (Matching, Score);

impl Root {
    /// One try, with a fixed amount of work.
    pub fn start(&mut self, goal: &Goal, best: &Scored, found: &mut Vec<Priced>, stop: &Stop) -> Start {
        let position = goal.binding_cut(&best.priced.allocation);
        let (kernel, cut, allowance) = (&goal.kernel, &goal.cuts[position], self.allowance(goal));
        let (domain, (matching, bound)) = if kernel.is_optimistic() {
            let Some(started) = self.for_the_rival(goal, cut, found, &stop.within(allowance)) else {
                return Start::Proven;
            };
            started
        } else {
            self.for_the_seller(goal, cut, found, allowance, stop)
        };
        stop.spend(goal.pairs(), costs::SET_UP);
        let Some(domain) = domain else {
            self.failures += 1;
            return Start::Stopped(bound);
        };
        let mut relaxation =
            self.warm.clone().unwrap_or_else(|| Relaxation::new(goal, &domain, &matching, position));
        // The gap is a new one.
        if relaxation.lp_method == LpMethod::SimplexToTheEnd {
            relaxation.lp_method = LpMethod::Simplex;
        }
        Start::Node(Box::new(Node::root(domain, relaxation, bound)))
    }

    fn allowance(&self, goal: &Goal) -> Work {
        let growth = if goal.kernel.is_optimistic() { SEARCH.rivals_growth } else { SEARCH.sellers_growth };
        let first = SEARCH.first_root.max(SEARCH.first_root_per_pair * goal.pairs() as Work);
        first.saturating_mul(growth.saturating_pow(self.failures))
    }

    /// Forgets what holds only under the kernel's present weights.
    pub fn restart(&mut self) {
        self.withholding = None;
    }

    /// The whole domain, unless `stop` came first; and the best matching. None if one of the solutions found is best.
    fn for_the_rival(
        &mut self,
        goal: &Goal,
        cut: &Cut,
        found: &mut Vec<Priced>,
        stop: &Stop,
    ) -> Option<(Option<Domain>, Matched)> {
        let kernel = &goal.kernel;
        let whole = || Domain::new(kernel, |pair| kernel.own[pair]);
        // The sets of withheld items know of no cuts.
        let is_uncut = goal.cuts.len() == 1;
        let (mut tree, matched) = match self.withholding.take().filter(|_| is_uncut) {
            Some(unfinished) => unfinished,
            None => {
                let matched @ (matching, bound) = &matching_bound(kernel, cut, None, stop);
                found.push(repair(kernel, matching.allocation.clone(), stop));
                if goal.score(&found[0]) >= *bound {
                    return None;
                }
                if stop.is_due() || !is_uncut {
                    return Some(((!stop.is_due()).then(whole), matched.clone()));
                }
                let mut sets = Withholding::new(kernel, matching);
                sets.improve(SEARCH.first_pricings / kernel.items(), stop, |_| {});
                // Only for known valuations can more work on withheld items be a proof.
                if !kernel.is_known() || stop.is_due() {
                    found.push(sets.best());
                    return Some(((!kernel.is_known()).then(whole), matched.clone()));
                }
                let most = SEARCH.most_sets.min(SEARCH.sets_per_pair * kernel.buyers() * kernel.items());
                (Tree::new(sets, most), matched.clone())
            }
        };
        let searched = tree.go_on(stop);
        found.push(tree.best());
        match searched {
            Searched::All => None,
            Searched::GaveUp => Some((Some(whole()), matched)),
            Searched::Stopped => {
                self.withholding = Some((tree, matched.clone()));
                Some((None, matched))
            }
        }
    }

    /// The domain after the auctions, unless the `allowance` was too little; and the matching within it.
    fn for_the_seller(
        &mut self,
        goal: &Goal,
        cut: &Cut,
        found: &mut Vec<Priced>,
        allowance: Work,
        stop: &Stop,
    ) -> (Option<Domain>, Matched) {
        let matched =
            |domain: &Domain, stop: &Stop| matching_bound(&goal.kernel, cut, Some(&mut domain.pairs()), stop);
        if let Some(domain) = &self.propagated {
            let stop = &stop.within(allowance);
            let matched = matched(domain, stop);
            return ((!stop.is_due()).then(|| domain.clone()), matched);
        }
        let auctions = self.auctions.get_or_insert_with(|| Auctions::new(goal));
        let have_ended = auctions.go_on(&stop.within(allowance));
        let rounding =
            &stop.within(if have_ended { allowance } else { allowance / SEARCH.unfinished_rounding });
        let (domain, first) = auctions.round(goal, have_ended, rounding);
        found.push(first);
        let matched = matched(&domain, rounding);
        if have_ended && !rounding.is_due() {
            (self.propagated, self.auctions) = (Some(domain), None);
        }
        (self.propagated.clone(), matched)
    }
}

/// A scenario set has two auctions: its own, and that of the intervals which enclose it. Those ask more than the set does,
/// so their solution carries over, but not their bounds.
struct Auctions {
    of_intervals: Auction,
    of_scenarios: Option<(Goal, ScenarioAuction)>,
}

impl Auctions {
    fn new(goal: &Goal) -> Self {
        let hull = goal.kernel.hull();
        Self {
            of_intervals: Auction::new(hull.as_ref().unwrap_or(&goal.kernel)),
            of_scenarios: hull
                .map(|kernel| (Goal { kernel, ..goal.clone() }, ScenarioAuction::new(&goal.kernel))),
        }
    }

    /// Returns whether both have ended.
    fn go_on(&mut self, stop: &Stop) -> bool {
        self.of_intervals.go_on(stop)
            && self.of_scenarios.as_mut().is_none_or(|(_, auction)| auction.go_on(stop))
    }

    /// The domain that their bounds leave so far, and the solution that those give.
    fn round(&self, goal: &Goal, have_ended: bool, stop: &Stop) -> (Domain, Priced) {
        let round = |goal: &Goal, domain: Domain, utilities| {
            stop.spend(goal.pairs(), costs::SET_UP);
            let priced = rounding::by_utilities(goal, &goal.cuts[0], &domain, utilities, stop);
            (domain, priced)
        };
        let on_intervals = |goal: &Goal| {
            let auction = &self.of_intervals;
            let domain = Domain::new(&goal.kernel, |pair| auction.of(pair));
            let (domain, first) = round(goal, domain, auction.utilities.clone());
            let lower = have_ended.then(|| from_lower_utilities(goal, auction, &domain, stop)).flatten();
            (domain, lower.filter(|lower| goal.score(lower) > goal.score(&first)).unwrap_or(first))
        };
        let Some((hull, auction)) = &self.of_scenarios else { return on_intervals(goal) };
        let enclosing = repair(&goal.kernel, on_intervals(hull).1.allocation, stop);
        let (domain, own) = round(goal, auction.domain(), auction.utilities());
        (domain, std::cmp::max_by_key(enclosing, own, |priced| goal.score(priced)))
    }
}

/// With items to spare, all buyers can have high utilities without envy. The `auction` then ends near its start, and its
/// solution sells little. One that starts lower ends at prices which can be charged, and a matching improves on those.
fn from_lower_utilities(goal: &Goal, auction: &Auction, domain: &Domain, stop: &Stop) -> Option<Priced> {
    let most = Money(goal.top.0 / LOWER_START_PARTS);
    if auction.utilities.values().iter().any(|&utility| utility <= most) {
        return None;
    }
    let mut lower = Auction::below(&goal.kernel, most);
    lower.go_on(stop);
    let round = |utilities| rounding::by_utilities(goal, &goal.cuts[0], domain, utilities, stop);
    let mut best = round(lower.utilities);
    loop {
        let next = round(rounding::utilities_of(&goal.kernel, &best));
        if goal.score(&next) <= goal.score(&best) {
            return Some(best);
        }
        best = next;
    }
}
