//! The start of a search: first solutions, a matching bound, and the root node if they do not meet.

use robust_pricing_model::{Money, PerBuyer, PerItem, Priced};

use super::caps::Caps;
use super::domain::Domain;
use super::node::Node;
use super::relaxation::Relaxation;
use super::rounding;
use crate::engine::{Scored, matching_bound, repair};
use crate::goal::Goal;
use crate::matching::Matching;
use crate::stop::Stop;
use crate::withholding::Withholding;

/// How many sets of withheld items are tried for a first solution.
const FIRST_SETS: usize = 2_000;
/// Known valuations are solved by branching on withheld items if that needs no more sets than this.
const MOST_SETS: usize = 2_000_000;

/// What a restart under other weights or more cuts can keep.
#[derive(Default)]
pub(super) struct Root {
    /// The root's latest relaxation, whose rows hold under any objective.
    pub warm: Option<Relaxation>,
    /// The domain under the first caps, and the caps.
    capped: Option<(Domain, PerBuyer<Money>)>,
}

impl Root {
    /// Returns none if one of the solutions `found` is proved best.
    pub fn plant(
        &mut self,
        goal: &Goal,
        best: &Scored,
        found: &mut Vec<Priced>,
        stop: &Stop,
    ) -> Option<Node> {
        let position = goal.binding_cut(&best.priced.allocation);
        let (kernel, cut) = (&goal.kernel, &goal.cuts[position]);
        let (domain, matching) = if goal.is_optimistic {
            let (matching, bound) = matching_bound(goal, cut, stop);
            found.push(repair(kernel, matching.allocation.clone(), stop));
            if goal.score(&found[0]) >= bound
                || (matching.is_complete && withhold(goal, &matching, found, stop))
            {
                return None;
            }
            (Domain::new(kernel, |pair| kernel.own[pair]), matching)
        } else {
            let (domain, caps) = self.capped.get_or_insert_with(|| {
                let caps = Caps::find(kernel, &stop.share(0.8));
                (Domain::new(kernel, |pair| caps.of(pair)), caps.utilities)
            });
            found.push(rounding::by_utilities(goal, cut, domain, caps.clone(), stop));
            let mut weights = PerItem::filled(kernel.items(), Vec::new());
            domain.pairs().for_each(|pair @ (buyer, item)| {
                weights[item].push((buyer, kernel.weight[pair] + cut.bonus(pair)))
            });
            (domain.clone(), Matching::solve(&weights, &kernel.demands, stop))
        };
        let relaxation =
            self.warm.clone().unwrap_or_else(|| Relaxation::new(goal, &domain, &matching, position));
        Some(Node::root(domain, relaxation, matching.bound * kernel.welfare.per_revenue() - cut.ceiling))
    }
}

/// Takes the weights for known valuations and searches the sets of withheld items. Returns whether that is a proof.
fn withhold(goal: &Goal, matching: &Matching, found: &mut Vec<Priced>, stop: &Stop) -> bool {
    if goal.cuts.len() > 1 {
        return false;
    }
    let mut withholding = Withholding::new(&goal.kernel, matching);
    withholding.improve(FIRST_SETS, stop);
    let is_proven = goal.kernel.is_known() && withholding.prove(MOST_SETS, stop);
    found.push(withholding.best());
    is_proven
}
