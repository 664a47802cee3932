//! The Lagrangian bound, and reduced-cost fixing.
//!
//! Every solution obeys its buyers' demands and every envy row. So adding each one's slack, times a multiplier of the right
//! sign, cannot lower `scale` x its score. What results is a constant plus one *gain* for each sale.

use crate::checked::Checked;
use crate::domain::{CLOSED, Domain};
use crate::problem::{Problem, View};
use crate::reader::{Reader, Verdict, ensure};

/// If one of some sales, of which a solution has at most one, makes `envier` envy by `level` or more, then his whole demand
/// in other items leaves him that much. The sales are those of the `item`, or else those to one buyer of demand 1.
#[derive(Clone, Copy)]
struct EnvyRow {
    envier: usize,
    level: i64,
    /// With the envier's `other` for it.
    item: Option<(usize, i64)>,
    /// What a sale gains by covering the row, and by causing its envy.
    covering: i128,
    causing: i128,
}

pub struct Multipliers<'a> {
    problem: &'a Problem,
    /// The sum of the cuts' weights. A weighted mean over the cuts is at least their least.
    scale: Checked,
    constant: Checked,
    /// For each pair, its weighted bonus in the cuts; and for each buyer, the multiplier of his demand.
    bonuses: Vec<Checked>,
    of_demands: Vec<Checked>,
    /// The envy rows by their envier, by the item of their sales, and by the buyer of those.
    rows: [Vec<Vec<EnvyRow>>; 3],
}

impl<'a> Multipliers<'a> {
    /// Reads the rest of a line `bound`.
    pub fn read(problem: &'a Problem, domain: &Domain, reader: &mut Reader) -> Verdict<Self> {
        let (buyers, items, zero) = (problem.of_buyer.len(), problem.of_item.len(), Checked::of(0));
        let (mut scale, mut constant) = (zero, zero);
        let (mut bonuses, mut of_demands) = (vec![zero; problem.pairs.len()], vec![zero; buyers]);
        let mut rows = [buyers, items, buyers].map(|count| vec![Vec::new(); count]);
        while reader.has_word() {
            let kind = reader.word()?;
            if kind == b"c" {
                let (ceiling, of_cut) = &problem.cuts[reader.number("a cut", 0..=problem.cuts.len() - 1)?];
                let weight = Checked::of(reader.number("a weight", 0..=i128::MAX)?);
                (scale, constant) = (scale + weight, constant - weight * *ceiling);
                reader.spend(of_cut.len())?;
                of_cut.iter().for_each(|&(pair, bonus)| bonuses[pair] = bonuses[pair] + weight * bonus);
                continue;
            }
            ensure(matches!(kind, b"d" | b"i" | b"b"), "expected `c`, `d`, `i` or `b`")?;
            let buyer = reader.index("a buyer", buyers)?;
            let demand = Checked::of(problem.demands[buyer] as i128);
            if kind == b"d" {
                // Only for a filled buyer is the demand an equality.
                let least = if domain.is_filled[buyer] || domain.is_empty { i128::MIN } else { 0 };
                let multiplier = reader.number("a multiplier", least..=i128::MAX)?;
                of_demands[buyer] = of_demands[buyer] + multiplier;
                constant = constant + demand * multiplier;
                continue;
            }
            let (side, what, count) =
                if kind == b"i" { (1, "an item", items) } else { (2, "a buyer", buyers) };
            let (level, of) = (reader.amount(1)?, reader.index(what, count)?);
            ensure(kind == b"i" || problem.demands[of] == 1, "the buyer of the sales has a demand above 1")?;
            let item = (kind == b"i").then(|| (of, problem.other(buyer, of)));
            let covering = reader.number("a multiplier", 0..=i128::MAX)?;
            let row = EnvyRow { envier: buyer, level, item, covering, causing: (demand * -covering).get()? };
            rows[0][buyer].push(row);
            rows[side][of].push(row);
        }
        ensure(scale.get()? > 0, "no cut has a weight")?;
        Ok(Self { problem, scale, constant, bonuses, of_demands, rows })
    }

    /// Removes from `domain`, which has no shortage, what no solution that reaches `target` does.
    pub fn apply(&self, domain: &mut Domain, target: i128, reader: &mut Reader) -> Verdict {
        // The greatest gain of each open pair, and of each item. One that may stay unsold gains at least 0.
        let mut gains = Vec::new();
        let mut best = Vec::from_iter(domain.is_sold.iter().map(|&sold| if sold { i128::MIN } else { 0 }));
        for (pair, view) in self.problem.pairs.iter().enumerate().filter(|entry| domain.is_open(entry.0)) {
            let stretches = self.stretches(pair, domain.ranges[pair], reader)?;
            let gain = stretches.iter().map(|stretch| stretch.2).fold(i128::MIN, i128::max);
            best[view.item] = best[view.item].max(gain);
            gains.push((pair, gain));
        }
        let bound = best.iter().fold(self.constant, |bound, &gain| bound + gain);
        let gap = (bound - self.scale * target).get()?;
        if gap < 0 {
            domain.is_empty = true;
            return Ok(());
        }
        // No single choice of a solution that reaches the target falls short of the bound by more than the gap.
        let fall = (self.scale * self.problem.per_utility).get()?;
        for (pair, gain) in gains {
            let least = (Checked::of(best[self.problem.pairs[pair].item]) - gap).get()?;
            let range = std::mem::replace(&mut domain.ranges[pair], CLOSED);
            let stretches = if gain < least { Vec::new() } else { self.stretches(pair, range, reader)? };
            for (first, last, gain) in stretches.into_iter().filter(|stretch| stretch.2 >= least) {
                // Where a utility costs nothing, the whole stretch is good enough.
                let ticks = (Checked::of(gain) - least).get()?.checked_div(fall).unwrap_or(i128::MAX);
                let lower = if domain.is_open(pair) { domain.ranges[pair].0 } else { first };
                domain.ranges[pair] = (lower, first + ticks.min((last - first).into()) as i64);
            }
        }
        for (is_sold, &gain) in domain.is_sold.iter_mut().zip(&best) {
            *is_sold |= gain > gap;
        }
        for (is_filled, multiplier) in domain.is_filled.iter_mut().zip(&self.of_demands) {
            *is_filled |= multiplier.get()? > gap;
        }
        Ok(())
    }

    /// Splits the range of `pair` where its gain jumps. Each part is a first and a last utility, and the gain at the first.
    fn stretches(
        &self,
        pair: usize,
        range: (i64, i64),
        reader: &mut Reader,
    ) -> Verdict<Vec<(i64, i64, i128)>> {
        let (problem, (mut first, upper)) = (self.problem, range);
        let View { buyer, item, own, earning, .. } = problem.pairs[pair];
        let [own_rows, by_item, by_buyer] = [&self.rows[0][buyer], &self.rows[1][item], &self.rows[2][buyer]];
        let rows = 1 + own_rows.len() + by_item.len() + by_buyer.len();
        reader.spend(rows * (2 + rows.ilog2() as usize))?;
        // From some utility on, the sale covers a row of its own buyer's, or causes the envy of another's.
        let covered = own_rows.iter().filter(|row| row.item.is_none_or(|of| of.0 != item));
        let caused = by_item.iter().chain(by_buyer).filter(|row| row.envier != buyer);
        let other = |row: &EnvyRow| row.item.map_or_else(|| problem.other(row.envier, item), |of| of.1);
        let mut jumps = Vec::from_iter(covered.map(|row| (row.level, row.covering)));
        jumps.extend(caused.map(|row| (row.level + own - other(row), row.causing)));
        jumps.retain(|jump| jump.0 <= upper);
        jumps.sort_unstable_by_key(|jump| jump.0);

        let earned = (self.scale * earning + self.bonuses[pair]) * problem.per_earning;
        let (mut gain, fall) = (earned - self.of_demands[buyer], self.scale * problem.per_utility);
        let mut stretches = Vec::with_capacity(jumps.len() + 1);
        for (at, jump) in jumps.into_iter().chain([(upper + 1, 0)]) {
            if at > first {
                stretches.push((first, at - 1, (gain - fall * first).get()?));
                first = at;
            }
            gain = gain + jump;
        }
        Ok(stretches)
    }
}
