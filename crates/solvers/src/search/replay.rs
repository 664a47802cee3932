//! Searches a goal once more, with its optimum and its cuts known, and logs the tree.
//!
//! The target never moves, so there are no restarts, and the order of the nodes makes no difference to their number. The
//! special cases of `root` are left out, since a checker would have to know them.

use robust_pricing_model::Score;

use super::domain::Domain;
use super::log::Log;
use super::node::{Node, NodeState};
use super::relaxation::master::Relaxation;
use super::task::{Storage, Task};
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::without_envy::matching_bound;

/// The tree which shows that no solution scores more than `optimum`; none if it was stopped. If one does score more, the
/// tree closes that one's node all the same, and a checker rejects it.
pub(crate) fn replay(goal: &Goal, optimum: Score, stop: &Stop) -> Option<Log> {
    let (kernel, mut storage) = (&goal.kernel, Storage::default());
    let mut task = Task::new(goal, goal.round_down(optimum) + goal.grain, stop, &mut storage);
    task.log = Some(Log::default());

    let mut domain = Domain::new(kernel, |pair| kernel.own[pair]);
    if !kernel.is_optimistic() {
        task.propagate(&mut domain);
    }
    let highest = (0..goal.cuts.len()).max_by_key(|&cut| goal.cuts[cut].ceiling)?;
    let (matching, bound) = matching_bound(kernel, &goal.cuts[highest], Some(&mut domain.pairs()), stop);
    let relaxation = Relaxation::new(goal, &domain, &matching, highest);
    // Only a bound that is logged may close the root.
    let mut open = vec![Node::root(domain, relaxation, bound.max(task.target))];
    while let Some(node) = open.pop() {
        match node.round(&mut task) {
            _ if stop.is_due() => return None,
            NodeState::Open(node) if task.found.take().is_none() => open.push(*node),
            NodeState::Split(children) => open.extend(children.into_iter().rev()),
            _ => task.log.as_mut()?.line("close"),
        }
    }
    task.log
}
