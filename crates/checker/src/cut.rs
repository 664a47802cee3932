//! A cut is a solution of the rival's. Against any seller, the rival earns at least its *ceiling* less the *bonuses* of the
//! pairs that the seller sells.

use std::collections::BTreeMap;

use crate::problem::{Problem, gcd};
use crate::reader::{Reader, Verdict, ensure};
use crate::statement::{Sale, Statement};

pub struct Cut {
    sales: Vec<Sale>,
    utilities: Vec<i64>,
    ceiling: i128,
    bonuses: BTreeMap<usize, i64>,
}

impl Cut {
    /// Reads the rest of a line `cut`. A seller who makes one of its sales too gains that pair's width.
    pub fn read(statement: &Statement, rival: &Problem, reader: &mut Reader) -> Verdict<Self> {
        let sales = statement.read_sales(reader)?;
        let (ceiling, utilities) = rival.solution(&sales, reader)?;
        let width = |&(pair, _): &Sale| (pair, statement.pairs[pair].high - statement.pairs[pair].low);
        Ok(Self { bonuses: sales.iter().map(width).collect(), sales, utilities, ceiling })
    }

    /// Reads the rest of a line `second`. In place of a sale, the rival may sell its buyer the second choice at the same
    /// utility. If that item is free and nobody envies it, any set of such switches leaves a solution.
    pub fn read_second_choices(
        &mut self,
        statement: &Statement,
        rival: &Problem,
        reader: &mut Reader,
    ) -> Verdict {
        reader.spend(rival.size())?;
        let (mut holders, mut is_taken) =
            (vec![None; statement.items.len()], vec![false; statement.items.len()]);
        for pair in self.sales.iter().map(|sale| statement.pairs[sale.0]) {
            (holders[pair.item], is_taken[pair.item]) = (Some(pair.buyer), true);
        }
        while reader.has_word() {
            let ((buyer, item), other) =
                (statement.read_pair(reader)?, reader.index("an item", holders.len())?);
            ensure(
                holders[item].take() == Some(buyer),
                "a second choice is for no sale of the cut, or for one twice",
            )?;
            ensure(
                !std::mem::replace(&mut is_taken[other], true),
                "a second choice is sold, or chosen twice",
            )?;
            let pairs = [statement.listed((buyer, item))?, statement.listed((buyer, other))?];
            let margin = rival.pairs[pairs[1]].own - self.utilities[buyer];
            ensure(margin >= 0, "the price of a second choice is below its cost")?;
            for view in rival.of_item[other].iter().map(|&pair| rival.pairs[pair]) {
                let is_content = view.buyer == buyer || view.other - margin <= self.utilities[view.buyer];
                ensure(is_content, "a buyer envies a second choice")?;
            }
            let loss = rival.pairs[pairs[0]].own - rival.pairs[pairs[1]].own;
            ensure(loss >= 0, "a second choice earns more than the first")?;
            // The rival switches if that loses less than the first pair's width. Only a buyer of a larger demand can get
            // the second pair from the seller as well, and a switch then loses its width too.
            let [first, second] = pairs.map(|pair| statement.pairs[pair].high - statement.pairs[pair].low);
            let rest = if rival.demands[buyer] > 1 { second.min(first - first.min(loss)) } else { 0 };
            self.bonuses.extend([(pairs[0], first.min(loss)), (pairs[1], rest)]);
        }
        Ok(())
    }

    pub fn add_to(self, seller: &mut Problem) {
        seller.cuts.push((self.ceiling, self.bonuses.into_iter().collect()));
        seller.grain = self.sales.iter().map(|&(_, price)| price).fold(seller.grain, gcd);
    }
}
