//! The seller's and the rival's problem. Both choose sales and a utility u_i >= 0 for each buyer, so that
//!
//! - no item is sold twice, no buyer gets more than his demand, and one who gets less has no utility;
//! - the *margin* of each sale, own - u_i, which is its price less its cost, is not negative;
//! - for each sale and each other buyer j, u_j >= other - margin.

use crate::checked::Checked;
use crate::reader::{Reader, Verdict, ensure};
use crate::statement::{Pair, Sale, Statement};

/// A pair as one side sees it, net of the item's cost.
#[derive(Clone, Copy)]
pub struct View {
    pub buyer: usize,
    pub item: usize,
    pub cost: i64,
    /// What it is worth to the buyer if he gets it; and if he does not, less the tolerance, or 0.
    pub own: i64,
    pub other: i64,
    /// What its sale earns, before the utility is taken off.
    pub earning: i64,
    /// Whether it may be worth more than its cost. Any other sale earns nothing and cures no envy.
    pub is_wanted: bool,
}

#[derive(Default)]
pub struct Problem {
    pub pairs: Vec<View>,
    /// The positions of each buyer's pairs, by item, and of each item's.
    pub of_buyer: Vec<Vec<usize>>,
    pub of_item: Vec<Vec<usize>>,
    pub demands: Vec<usize>,
    /// A value is `per_earning` x the earnings - `per_utility` x the utilities, over the sales.
    pub per_earning: i128,
    pub per_utility: i128,
    /// The ceiling of each cut, and its bonuses by pair. The *score* of a solution is the least, over the cuts, of its value
    /// with the bonuses of its sales, less the ceiling.
    pub cuts: Vec<(i128, Vec<(usize, i64)>)>,
    /// It divides every amount, and so every score at the least utilities.
    pub grain: i64,
}

impl Problem {
    /// Nobody envies in any scenario.
    pub fn seller(statement: &Statement) -> Self {
        Self::new(statement, |pair| (pair.low, pair.high))
    }

    /// Nobody envies in the scenario that is high on the pairs sold and low elsewhere.
    pub fn rival(statement: &Statement) -> Self {
        Self::new(statement, |pair| (pair.high, pair.low))
    }

    fn new(statement: &Statement, ends: fn(Pair) -> (i64, i64)) -> Self {
        let Statement { buyers, items, tolerance, weight, .. } = statement;
        let mut new = Self { cuts: vec![(0, Vec::new())], grain: *tolerance, ..Self::default() };
        (new.of_buyer, new.of_item) = (vec![Vec::new(); buyers.len()], vec![Vec::new(); items.len()]);
        for &pair @ Pair { buyer, item, low, high } in &statement.pairs {
            new.of_buyer[buyer].push(new.pairs.len());
            new.of_item[item].push(new.pairs.len());
            let cost = items[item].1;
            let (own, other) = (ends(pair).0 - cost, (ends(pair).1 - cost - tolerance).max(0));
            new.pairs.push(View { buyer, item, cost, own, other, earning: own, is_wanted: high > cost });
            new.grain = [low, high, cost].into_iter().fold(new.grain, gcd);
        }
        new.demands = buyers.iter().map(|buyer| buyer.1.min(items.len().max(1) as i64) as usize).collect();
        new.per_earning = 10i128.pow(weight.1);
        new.per_utility = new.per_earning - i128::from(weight.0);
        new
    }

    /// For the rival: on a pair that the seller sells too, the width lifts both alike, so it earns him only the low.
    pub fn aim_at(&mut self, statement: &Statement) {
        for &(pair, _) in &statement.sales {
            self.pairs[pair].earning = statement.pairs[pair].low - self.pairs[pair].cost;
        }
    }

    /// The looks that a step is taken to need, beside those for its multipliers.
    pub fn size(&self) -> usize {
        4 * (self.pairs.len() + 2 * (1 + self.of_buyer.len() + self.of_item.len()))
    }

    pub fn other(&self, buyer: usize, item: usize) -> i64 {
        let found = self.of_buyer[buyer].binary_search_by_key(&item, |&pair| self.pairs[pair].item);
        found.map_or(0, |position| self.pairs[self.of_buyer[buyer][position]].other)
    }

    /// Checks that `sales` are a solution, and returns its value and its utilities.
    pub fn solution(&self, sales: &[Sale], reader: &mut Reader) -> Verdict<(i128, Vec<i64>)> {
        reader.spend(self.size())?;
        let utility = |&(pair, price): &Sale| self.pairs[pair].own + self.pairs[pair].cost - price;
        let mut utilities = vec![0; self.demands.len()];
        for sale in sales {
            ensure(utility(sale) >= 0, "a price is above its buyer's value")?;
            utilities[self.pairs[sale.0].buyer] = utility(sale);
        }
        let is_even = sales.iter().all(|sale| utilities[self.pairs[sale.0].buyer] == utility(sale));
        ensure(is_even, "a buyer's items leave him different utilities")?;
        let sold = Vec::from_iter(sales.iter().map(|sale| sale.0));
        ensure(self.raised_to_envy(&sold, &utilities)? == utilities, "a buyer envies another")?;
        Ok((self.value(&sold, &utilities).get()?, utilities))
    }

    /// Each utility, or what its buyer envies if that is more. The error is a rule that the `sold` pairs break at these
    /// utilities, and so at all higher ones.
    pub fn raised_to_envy(&self, sold: &[usize], utilities: &[i64]) -> Verdict<Vec<i64>> {
        let (mut room, mut is_sold) = (self.demands.clone(), vec![false; self.of_item.len()]);
        let mut raised = utilities.to_vec();
        for View { buyer, item, own, .. } in sold.iter().map(|&pair| self.pairs[pair]) {
            room[buyer] = room[buyer].checked_sub(1).ok_or("a buyer gets more than his demand")?;
            ensure(!std::mem::replace(&mut is_sold[item], true), "an item is sold twice")?;
            let margin = own - utilities[buyer];
            ensure(margin >= 0, "a price is below its cost")?;
            let views = self.of_item[item].iter().map(|&pair| self.pairs[pair]);
            for envier in views.filter(|view| view.buyer != buyer) {
                raised[envier.buyer] = raised[envier.buyer].max(envier.other - margin);
            }
        }
        let is_content = room.iter().zip(utilities).all(|(&room, &utility)| room == 0 || utility == 0);
        ensure(is_content, "a buyer with demand to spare is left some utility")?;
        Ok(raised)
    }

    pub fn value(&self, sold: &[usize], utilities: &[i64]) -> Checked {
        sold.iter().map(|&pair| self.pairs[pair]).fold(Checked::of(0), |value, sale| {
            value + Checked::of(sale.earning) * self.per_earning
                - Checked::of(utilities[sale.buyer]) * self.per_utility
        })
    }
}

pub fn gcd(first: i64, second: i64) -> i64 {
    if second == 0 { first } else { gcd(second, first % second) }
}
