//! Moves the multipliers towards the least smoothed bound.
//!
//! At that least, all the factors of an item give each of its cells the same marginal. So a pass finds all marginals, and moves
//! each share by how far the logarithm of its marginal is from their mean: a damped step of iterative proportional fitting, with
//! Nesterov's momentum. The shares in a cell keep their sum, which is the cell's worth.

use multiversion::multiversion;
use robust_pricing_solvers::Stop;

use super::beliefs::Belief;
use super::domain::PARTS;
use super::factor::{Factor, starts};
use super::marginals::Marginals;
use super::relaxation::Relaxation;
use crate::judging::problem::Problem;

/// All of a factor's items move at once, and may pull the same way. So each takes only this much of a whole step, divided by their number.
const STEP: f64 = 2.0;
const LONGEST_STEP: f64 = 0.4;
/// After so many passes the momentum is a half, and it rises up to the most.
const RAMP: f64 = 1.5;
const MOST_MOMENTUM: f64 = 0.9;

/// Some factors, with what one thread needs to work on them.
struct Batch<'a> {
    factors: &'a mut [Factor],
    /// For each of their slots.
    velocities: Vec<f64>,
    marginals: Marginals,
    /// For each cell, their part in the mean of the logarithms, and in the sales.
    logs: Vec<f64>,
    sales: Vec<f64>,
    smoothed: f64,
}

#[derive(Clone, Copy)]
struct Pass<'a> {
    /// The cells of all domains stand in one row. Where each domain's start.
    starts: &'a [usize],
    /// The means of the pass before. A factor takes its step towards them only now, so that a pass goes over it once.
    means: &'a [f64],
    /// The momentum of the pass before, and of this.
    momenta: [f64; 2],
    temperature: f64,
    is_last: bool,
}

/// Takes `passes` steps on a prepared relaxation, and returns what is then believed of each domain.
pub(super) fn descend(
    relaxation: &mut Relaxation,
    problem: &Problem,
    passes: usize,
    stop: &Stop,
) -> Vec<Belief> {
    let starts = starts(relaxation.domains.iter().map(|domain| domain.cells.len()));
    let (cells, length, temperature) =
        (starts[starts.len() - 1], relaxation.batch_length(), relaxation.temperature);
    let (paces, rests) = share_out_worths(relaxation, problem, &starts);
    let mut batches: Vec<Batch> =
        relaxation.factors.chunks_mut(length).map(|factors| Batch::new(factors, cells)).collect();
    let (mut means, mut momenta) = (vec![0.0; cells], [0.0; 2]);
    let (mut run, mut smoothed) = (0.0, f64::INFINITY);
    for number in 0..=passes {
        let is_last = number == passes || stop.is_due();
        momenta = [momenta[1], MOST_MOMENTUM.min(run / (run + RAMP))];
        let pass = Pass { starts: &starts, means: &means, momenta, temperature, is_last };
        stop.map(batches.iter_mut().collect(), |batch| work_on(batch, pass));
        means.fill(0.0);
        for batch in &batches {
            add(&mut means, &batch.logs, 1.0);
        }
        for (ends, pace) in starts.windows(2).zip(&paces).filter(|&(_, &pace)| pace > 0.0) {
            means[ends[0]..ends[1]].iter_mut().for_each(|mean| *mean *= pace.recip());
        }
        if is_last {
            break;
        }
        // The momentum starts afresh when it has overshot (O'Donoghue and Candès, 2015).
        let before = std::mem::replace(&mut smoothed, batches.iter().map(|batch| batch.smoothed).sum());
        run = if smoothed > before { 0.0 } else { run + 1.0 };
    }
    let mut sales = vec![0.0; cells];
    for batch in &batches {
        add(&mut sales, &batch.sales, 1.0);
    }
    let beliefs =
        relaxation.domains.iter().zip(starts.windows(2)).zip(paces).map(|((domain, ends), pace)| {
            // An item without a factor goes by its worths alone.
            let (logs, unit) = if pace > 0.0 { (&means, 1.0) } else { (&rests, temperature) };
            Belief::new(domain, logs[ends[0]..ends[1]].iter().map(|log| log / unit), &sales[ends[0]..ends[1]])
        });
    beliefs.collect()
}

/// How far a factor's shares move for a given error in its marginals. A row moves as all its buyers would together.
#[inline]
fn pace(factor: &Factor) -> f64 {
    factor.copies as f64 * LONGEST_STEP.min(STEP / factor.scope.len() as f64)
}

/// Makes the shares in each cell add up to its worth. Returns the sum of the paces in each domain, and what was missing in each cell.
fn share_out_worths(
    relaxation: &mut Relaxation,
    problem: &Problem,
    starts: &[usize],
) -> (Vec<f64>, Vec<f64>) {
    let worths = relaxation.domains.iter().flat_map(|domain| domain.worths(problem));
    let mut rests: Vec<f64> = worths.map(|worth| worth as f64 / PARTS as f64).collect();
    let mut paces = vec![0.0; relaxation.domains.len()];
    for factor in &relaxation.factors {
        for (position, slots) in factor.members() {
            paces[position] += pace(factor);
            add(&mut rests[starts[position]..], &factor.shares[slots], -1.0);
        }
    }
    for factor in &mut relaxation.factors {
        let pace = pace(factor);
        for (&position, ends) in factor.scope.iter().zip(factor.starts.windows(2)) {
            add(&mut factor.shares[ends[0]..ends[1]], &rests[starts[position]..], pace / paces[position]);
        }
    }
    (paces, rests)
}

#[inline(always)]
fn add<T: Copy + Into<f64>>(sums: &mut [f64], terms: &[T], times: f64) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum += times * term.into();
    }
}

impl<'a> Batch<'a> {
    fn new(factors: &'a mut [Factor], cells: usize) -> Self {
        let velocities = vec![0.0; factors.iter().map(|factor| factor.shares.len()).sum()];
        let (marginals, zeros) = (Marginals::default(), vec![0.0; cells]);
        Self { factors, velocities, marginals, logs: zeros.clone(), sales: zeros, smoothed: 0.0 }
    }
}

/// It is compiled twice, and the processor picks. Both versions round alike.
#[multiversion(targets("x86_64+avx2"))]
fn work_on(batch: &mut Batch, pass: Pass) {
    let Pass { starts, means, momenta: [momentum_before, momentum], temperature, is_last } = pass;
    batch.logs.fill(0.0);
    batch.smoothed = 0.0;
    let mut velocities = &mut batch.velocities[..];
    for factor in batch.factors.iter_mut() {
        let own_velocities = velocities.split_off_mut(..factor.shares.len()).unwrap_or_default();
        let pace = pace(factor);
        let rate = pace * temperature;
        for (&position, ends) in factor.scope.iter().zip(factor.starts.windows(2)) {
            let (slots, means) = (ends[0]..ends[1], &means[starts[position]..]);
            for ((share, velocity), mean) in
                factor.shares[slots.clone()].iter_mut().zip(&mut own_velocities[slots]).zip(means)
            {
                *velocity += rate * mean;
                *share += (1.0 + momentum_before) * rate * mean;
            }
        }
        batch.smoothed += batch.marginals.compute(factor, temperature);
        let logs = batch.marginals.logs();
        for (position, slots) in factor.members() {
            add(&mut batch.logs[starts[position]..], &logs[slots], pace);
        }
        if is_last {
            add_sales(&mut batch.sales, factor, &batch.marginals, starts);
            continue;
        }
        for ((share, velocity), &log) in factor.shares.iter_mut().zip(own_velocities).zip(logs) {
            let push = -rate * f64::from(log);
            *velocity = momentum * *velocity + push;
            *share += push + momentum * *velocity;
        }
    }
}

/// A sale depends on the cell of the anchor and on that of the payer, so each gets half.
fn add_sales(sales: &mut [f64], factor: &Factor, marginals: &Marginals, starts: &[usize]) {
    let cells: Vec<usize> =
        factor.members().flat_map(|(position, slots)| (starts[position]..).take(slots.len())).collect();
    for (choice, chance) in factor.menu().choices.iter().zip(marginals.chances()) {
        for slot in [choice.anchor, choice.payer] {
            if let Some(&cell) = cells.get(slot as usize) {
                sales[cell] += 0.5 * factor.copies as f64 * chance;
            }
        }
    }
}
