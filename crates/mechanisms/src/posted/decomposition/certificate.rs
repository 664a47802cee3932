//! The bound that multipliers prove, in integers.
//!
//! A list's profit is the sum over the factors of their payment plus their shares in its cells, and over the items of the
//! cell's worth less all shares in it. Each of those terms is at most its own maximum. That holds for any shares, so it
//! does not matter how the floats were rounded.

use robust_pricing_model::Score;
use robust_pricing_solvers::Stop;

use super::domain::PARTS;
use super::factor::Factor;
use super::relaxation::Relaxation;
use crate::judging::problem::Problem;

/// In parts of a tick.
pub(super) struct Certificate {
    /// No list in the cells earns more.
    pub bound: Score,
    /// For each domain and cell: a list with a price in it earns at least so much less than the bound.
    pub losses: Vec<Vec<Score>>,
}

/// Losses beyond `enough` may be understated, but not below it. The relaxation must be prepared.
pub(super) fn certify(relaxation: &Relaxation, problem: &Problem, enough: Score, stop: &Stop) -> Certificate {
    let zeros = || Vec::from_iter(relaxation.domains.iter().map(|domain| vec![0; domain.cells.len()]));
    let batches =
        stop.map(relaxation.factors.chunks(relaxation.batch_length()).collect(), |batch: &[Factor]| {
            let (mut bound, mut shared, mut lost): (Score, Vec<Vec<Score>>, _) = (0, zeros(), zeros());
            for factor in batch {
                let shares = Vec::from_iter(factor.exact_shares(0..factor.shares.len()));
                let (greatest, losses) = maximum(factor, &shares, enough);
                bound += greatest;
                for (position, slots) in factor.members() {
                    add(&mut shared[position], &shares[slots.clone()]);
                    add(&mut lost[position], &losses[slots]);
                }
            }
            (bound, shared, lost)
        });
    let mut certificate = Certificate { bound: batches.iter().map(|batch| batch.0).sum(), losses: zeros() };
    for (position, (domain, losses)) in relaxation.domains.iter().zip(&mut certificate.losses).enumerate() {
        let mut rests = domain.worths(problem);
        for (_, shared, lost) in &batches {
            rests.iter_mut().zip(&shared[position]).for_each(|(rest, share)| *rest -= share);
            add(losses, &lost[position]);
        }
        let greatest = rests.iter().copied().fold(Score::MIN, Score::max);
        certificate.bound += greatest;
        losses.iter_mut().zip(rests).for_each(|(loss, rest)| *loss += greatest - rest);
    }
    certificate
}

fn add(sums: &mut [Score], terms: &[Score]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

/// The greatest payment plus `shares` of a factor, and how much less it is with each slot's cell: its max-marginals.
fn maximum(factor: &Factor, shares: &[Score], enough: Score) -> (Score, Vec<Score>) {
    // For each slot, the best share of its item's cells down to it.
    let mut reach = shares.to_vec();
    for slot in factor.members().flat_map(|(_, slots)| slots.skip(1)) {
        reach[slot] = reach[slot].max(reach[slot - 1]);
    }
    let values = values_of_choices(factor, shares, &reach);
    let greatest = values.iter().copied().max().expect("a prepared factor has a choice");
    let (mut losses, as_last) =
        losses_of_choices(factor, values.iter().map(|value| greatest - value), enough);
    for (_, slots) in factor.members() {
        // A choice leaves a cell open if its last cell is that or a cheaper one. To take it gives up the best share there.
        let mut least = enough + reach[slots.end - 1];
        for slot in slots.rev() {
            least = least.min(as_last[slot] + reach[slot]);
            losses[slot] = losses[slot].min(least - shares[slot]);
        }
    }
    (greatest, losses)
}

/// What each choice is worth with the best cells that it leaves open.
fn values_of_choices(factor: &Factor, shares: &[Score], reach: &[Score]) -> Vec<Score> {
    let (menu, per_tick) = (factor.menu(), PARTS * Score::from(factor.copies));
    let mut total: Score = factor.members().map(|(_, slots)| reach[slots.start]).sum();
    let (mut values, mut shifts_done) = (Vec::with_capacity(menu.choices.len()), 0);
    for choice in &menu.choices {
        for shift in &menu.shifts[shifts_done..choice.shifts_before as usize] {
            total += reach[shift.to as usize] - reach[shift.from as usize];
        }
        shifts_done = choice.shifts_before as usize;
        let anchor = choice.anchor as usize;
        let for_the_anchor = shares.get(anchor).map_or(0, |share| share - reach[anchor]);
        values.push(total + for_the_anchor + choice.margin.wide() * per_tick);
    }
    values
}

/// For each slot, the least of the `losses` of the choices that have it as their anchor, and as another last cell.
fn losses_of_choices(
    factor: &Factor,
    losses: impl Iterator<Item = Score>,
    enough: Score,
) -> (Vec<Score>, Vec<Score>) {
    let (menu, slots) = (factor.menu(), factor.shares.len());
    let (mut as_anchor, mut as_last) = (vec![enough; slots], vec![enough; slots]);
    let mut member = vec![0; slots];
    for (index, (_, own)) in factor.members().enumerate() {
        member[own].fill(index);
    }
    let (mut last_slots, mut shifts_done) = (factor.starts[..factor.scope.len()].to_vec(), 0);
    for (choice, loss) in menu.choices.iter().zip(losses).filter(|&(_, loss)| loss < enough) {
        for shift in &menu.shifts[shifts_done..choice.shifts_before as usize] {
            last_slots[member[shift.to as usize]] = shift.to as usize;
        }
        shifts_done = choice.shifts_before as usize;
        for &slot in &last_slots {
            let least =
                if slot == choice.anchor as usize { &mut as_anchor[slot] } else { &mut as_last[slot] };
            *least = loss.min(*least);
        }
    }
    (as_anchor, as_last)
}
