//! What a proof is about: a market, a solution, and the claim that it is optimal.

#![allow(missing_docs, reason = "the fields are the lines of the format")]

use crate::reader::{Reader, Verdict, ensure};

/// A buyer's range of values for an item. Those that are not listed are worth 0.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub buyer: usize,
    pub item: usize,
    pub low: i64,
    pub high: i64,
}

/// The position of a pair among those listed, and its price.
pub type Sale = (usize, i64);

/// Amounts are in ticks, and buyers and items count from 0.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub decimals: u32,
    pub tolerance: i64,
    /// The weight of welfare: a whole number, and its decimals. The claim has those and the decimals of a tick.
    pub weight: (i64, u32),
    /// Names as they are written; with demands, and with costs.
    pub buyers: Vec<(String, i64)>,
    pub items: Vec<(String, i64)>,
    pub pairs: Vec<Pair>,
    /// Whether the claim is of the least max regret, or else of the greatest guaranteed value.
    pub is_regret: bool,
    pub claim: i128,
    pub sales: Vec<Sale>,
}

impl Statement {
    pub(crate) fn read(reader: &mut Reader) -> Verdict<Self> {
        let mut new = Self {
            decimals: reader.expect("decimals")?.number("decimals", 0..=18)?,
            tolerance: reader.expect("tolerance")?.amount(0)?,
            weight: (reader.expect("weight")?.amount(0)?, reader.number("decimals", 0..=18)?),
            ..Self::default()
        };
        ensure(new.weight.0 <= 10i64.pow(new.weight.1), "the weight of welfare is above 1")?;
        for (keyword, list, least) in [("buyer", &mut new.buyers, 1), ("item", &mut new.items, 0)] {
            while reader.is_next(keyword)? {
                list.push((String::from_utf8_lossy(reader.word()?).into(), reader.amount(least)?));
            }
        }
        while reader.is_next("pair")? {
            let ((buyer, item), low) = (new.read_pair(reader)?, reader.amount(0)?);
            let is_in_order = new.pairs.last().is_none_or(|last| (last.buyer, last.item) < (buyer, item));
            ensure(is_in_order, "the pairs are not in order, each once")?;
            new.pairs.push(Pair { buyer, item, low, high: reader.amount(low)? });
        }
        let objective = reader.expect("claim")?.word()?;
        ensure(matches!(objective, b"regret" | b"revenue"), "expected `regret` or `revenue`")?;
        (new.is_regret, new.claim) = (objective == b"regret", reader.number("a claim", 0..=i128::MAX)?);
        new.sales = new.read_sales(reader.expect("solution")?)?;
        Ok(new)
    }

    pub(crate) fn read_pair(&self, reader: &mut Reader) -> Verdict<(usize, usize)> {
        Ok((reader.index("a buyer", self.buyers.len())?, reader.index("an item", self.items.len())?))
    }

    /// Its position among those listed.
    pub(crate) fn listed(&self, named: (usize, usize)) -> Verdict<usize> {
        let pair = self.pairs.binary_search_by_key(&named, |pair| (pair.buyer, pair.item));
        Ok(pair.or(Err("a sale is of a pair that is not listed"))?)
    }

    pub(crate) fn read_sales(&self, reader: &mut Reader) -> Verdict<Vec<Sale>> {
        let mut sales = Vec::new();
        while reader.has_word() {
            sales.push((self.listed(self.read_pair(reader)?)?, reader.amount(0)?));
        }
        Ok(sales)
    }
}
