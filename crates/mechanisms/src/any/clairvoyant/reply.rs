//! The adversary's replies. Each names a scenario for every price list, and bounds the regret there by a sum over the copies.
//!
//! A reply has a matching, whose weight is at most W. Its pairs are raised, and all others stay at their lows.

use robust_pricing_model::{Buyer, Item, Money, PerBuyer, PerItem, Score};
use robust_pricing_solvers::{Stop, Transport};

use super::plan::Plan;
use crate::reserved::ranges::{Range, Ranges};

/// How a reply bounds the seller's revenue.
#[derive(Clone, Copy)]
pub(super) enum Revenue<'a> {
    /// No pair is raised to a price that its low does not reach, so he earns no more than by his sure sales.
    Sure,
    /// By weak duality, for any of these potentials y >= 0: at most the sum of demand x y over the buyers, and for each
    /// copy the greatest price - y of a buyer who can pay the price.
    Dual(&'a PerBuyer<Money>),
}

/// The raised pair of a unique item. It is at its high for prices up to `turn`, and else stays below the price.
#[derive(Clone, Copy)]
struct Raised {
    turn: Money,
    high: Money,
}

impl Raised {
    /// Any turn within the range is valid.
    fn new(range: Range, revenue: Revenue, payers: &Payers) -> Self {
        let turn = match revenue {
            Revenue::Sure => range.low,
            Revenue::Dual(potentials) => {
                // At its high the pair is worth high - (price - y), and below the price it is worth price - 1.
                let even = Money((range.high + potentials[range.buyer] + Money::TICK).0 / 2);
                // It gives nothing away where a buyer of no greater potential pays anyway.
                even.max(payers.reach_within(potentials[range.buyer])).clamp(range.low, range.high)
            }
        };
        Self { turn, high: range.high }
    }

    fn value(self, price: Money) -> Money {
        if price <= self.turn { self.high } else { self.high.min(price - Money::TICK) }
    }
}

/// For one item, pairs of a price that some buyer can pay and his potential. Both fall along the list.
#[derive(Clone, Default)]
struct Payers(Vec<(Money, Money)>);

impl Payers {
    fn new(mut payers: Vec<(Money, Money)>) -> Self {
        payers.sort_unstable_by_key(|&(reach, potential)| (-reach, potential));
        payers.dedup_by(|next, kept| next.1 >= kept.1);
        Self(payers)
    }

    /// With every pair at its low.
    fn at_lows(ranges: &Ranges, revenue: Revenue) -> PerItem<Self> {
        let of_item = |ranges: &Vec<Range>| match revenue {
            Revenue::Sure => Self::default(),
            Revenue::Dual(potentials) => {
                Self::new(ranges.iter().map(|range| (range.low, potentials[range.buyer])).collect())
            }
        };
        ranges.of.values().iter().map(of_item).collect()
    }

    /// The part of the dual bound that belongs to a copy at `price`.
    fn dual_price(&self, price: Money) -> Money {
        let able = &self.0[..self.0.partition_point(|payer| payer.0 >= price)];
        able.last().map_or(Money::ZERO, |payer| (price - payer.1).max(Money::ZERO))
    }

    /// The most that a buyer of at most this `potential` can pay.
    fn reach_within(&self, potential: Money) -> Money {
        self.0.get(self.0.partition_point(|payer| payer.1 > potential)).map_or(Money::ZERO, |payer| payer.0)
    }
}

/// A kind of reply: its bound on the revenue, with the payers at the lows, which all replies of that kind share.
pub(super) struct Kind<'a> {
    revenue: Revenue<'a>,
    payers: PerItem<Payers>,
}

impl<'a> Kind<'a> {
    pub fn new(ranges: &Ranges, revenue: Revenue<'a>) -> Self {
        Self { revenue, payers: Payers::at_lows(ranges, revenue) }
    }
}

pub(super) struct Reply {
    /// The part of the regret that no price changes.
    pub constant: Score,
    /// Whether the prices of the sure sales are to be taken off.
    pub counts_sure_sales: bool,
    raised: PerItem<Option<Raised>>,
    payers: PerItem<Payers>,
}

impl Reply {
    pub fn new(ranges: &Ranges, matching: &Transport, kind: &Kind) -> Self {
        let (mut raised, mut constant) = (PerItem::filled(ranges.copies.count(), None), 0);
        let (revenue, mut payers) = (kind.revenue, kind.payers.clone());
        let mut more_payers = PerItem::filled(raised.count(), Vec::new());
        for (buyer, item, copies) in matching.pairs() {
            let Some(range) = ranges.get(buyer, item) else { continue };
            let reach = if ranges.copies[item] == 1 {
                raised[item].insert(Raised::new(range, revenue, &payers[item])).turn
            } else {
                constant += fixed_value(range, revenue).wide() * Score::from(copies);
                fixed_value(range, revenue)
            };
            if let Revenue::Dual(potentials) = revenue {
                more_payers[item].push((reach, potentials[buyer]));
            }
        }
        for (payers, more) in payers.values_mut().iter_mut().zip(more_payers.values()) {
            *payers = Payers::new([&payers.0[..], more].concat());
        }
        if let Revenue::Dual(potentials) = revenue {
            let total = |(buyer, &demand): (Buyer, &u64)| potentials[buyer].wide() * Score::from(demand);
            constant -= ranges.demands.iter().map(total).sum::<Score>();
        }
        Self { constant, counts_sure_sales: matches!(revenue, Revenue::Sure), raised, payers }
    }

    /// The reply of this kind that does most harm to a seller who plays `plans` with the given probabilities.
    pub fn against(ranges: &Ranges, plans: &[(f64, &Plan)], kind: &Kind, stop: &Stop) -> Self {
        let (revenue, payers) = (kind.revenue, &kind.payers);
        let expected_gain = |item: Item, range: Range| {
            if ranges.copies[item] > 1 {
                return fixed_value(range, revenue);
            }
            let raised = Raised::new(range, revenue, &payers[item]);
            let gain = |price: Money| match revenue {
                Revenue::Dual(potentials) if price <= raised.turn => {
                    let given_away = price - potentials[range.buyer] - payers[item].dual_price(price);
                    raised.high - given_away.max(Money::ZERO)
                }
                _ => raised.value(price),
            };
            let mean: f64 =
                plans.iter().map(|(share, plan)| share * gain(plan.lots[item][0].price).0 as f64).sum();
            Money(mean.round() as i64).min(range.high)
        };
        Self::new(ranges, &ranges.best(expected_gain, stop).best, kind)
    }

    /// What one copy of `item` at `price` adds to the regret, before any sure sale is taken off.
    pub fn term(&self, item: Item, price: Money) -> Money {
        self.raised[item].map_or(Money::ZERO, |raised| raised.value(price))
            - self.payers[item].dual_price(price)
    }

    /// The term is concave in the price, except that it may jump after each of these.
    pub fn jumps(&self, item: Item) -> impl Iterator<Item = Money> {
        self.raised[item]
            .map(|raised| raised.turn)
            .into_iter()
            .chain(self.payers[item].0.iter().map(|payer| payer.0))
    }

    /// The regret that it proves for `plan`.
    pub fn regret_of(&self, plan: &Plan) -> Score {
        let mut regret = self.constant;
        for (item, lots) in plan.lots.iter() {
            for lot in lots {
                let paid = if lot.is_sure && self.counts_sure_sales { lot.price } else { Money::ZERO };
                regret += (self.term(item, lot.price) - paid).wide() * Score::from(lot.copies);
            }
        }
        regret
    }
}

/// Copies share one valuation but may differ in price, so their raised pairs cannot follow a price.
fn fixed_value(range: Range, revenue: Revenue) -> Money {
    match revenue {
        Revenue::Sure => range.low,
        Revenue::Dual(_) => range.high,
    }
}
