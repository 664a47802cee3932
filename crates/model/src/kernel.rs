//! The one problem behind every envy-free question.
//!
//! ```text
//! maximise    sum over sold (i,k) of  weight_ik - (1 - a) u_ik
//! subject to  u_jm >= u_ik + envy(i,k,j) - slack(j,m,k)   for sold (i,k), (j,m) with j other than i
//!             0    >= u_ik + envy(i,k,j)                   where j holds fewer items than he demands
//! ```
//!
//! Item k costs own_ik - u_ik. The *hull slack*, slack(j,m,k), is zero except for frozen prices on a scenario set.
//! There it is by how much the intervals that enclose the set overstate j's envy. Without it a buyer has one
//! utility on all his items, and these are the paper's (9), with no utility for a buyer below his demand.
//!
//! Every amount is net of the item's cost, and `other` is net of the tolerated envy too, but not below
//! zero: a price under the cost is then envied by all. A budget, which needs a demand of one, sets a lower
//! bound on its buyer's utility, and keeps him from envying what costs more.

use std::sync::{Arc, OnceLock};

use crate::allocation::Allocation;
use crate::index::{Buyer, Id, Item, PerBuyer, PerItem};
use crate::market::{Market, Uncertainty};
use crate::matrix::Matrix;
use crate::money::Money;
use crate::ratio::WelfareWeight;
use crate::terms::{Term, Terms};

/// A table over the scenarios is kept if filling it takes at most this many steps; otherwise entries are recomputed.
const MOST_CACHED: usize = 1 << 25;

/// Whose problem a kernel is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    /// Problem (8)-(9): one matrix plays all three parts.
    Known,
    Seller,
    /// The rival, or known valuations with tolerated envy.
    Optimist,
}

/// `own` of a pair that is worth less than the item costs, and so is never sold.
const FORBIDDEN: Money = Money(-1);

/// `values` less each item's cost and `more`, but at least `least`.
fn net(terms: &Terms, values: &Arc<Matrix>, more: Money, least: Money) -> Arc<Matrix> {
    if more == Money::ZERO && !terms.has(Term::Cost) {
        return values.clone();
    }
    Arc::new(values.less(|item| terms.costs[item] + more, least))
}

#[derive(Clone, Debug)]
enum Envy {
    /// envy(i,k,j) = other_jk - own_ik.
    Separable,
    /// envy(i,k,j) is the greatest x_jk - x_ik over the scenarios.
    ByScenario(Arc<Gaps>),
    /// Separable, with slack(j,m,k) = high_jk - low_jm - the greatest x_jk - x_jm over the scenarios.
    WithHullSlack(Arc<Gaps>),
}

/// Rows of a table over the scenarios, one for each pair, computed on first use.
#[derive(Debug)]
struct Gaps {
    scenarios: Arc<[Arc<Matrix>]>,
    low: Arc<Matrix>,
    high: Arc<Matrix>,
    rows: Vec<OnceLock<Vec<Money>>>,
    row_length: usize,
}

impl Gaps {
    fn new(market: &Market, row_length: usize) -> Arc<Self> {
        let pairs = market.buyers.count() * market.items.count();
        let cached =
            if pairs * row_length * market.valuations.scenarios.len() <= MOST_CACHED { pairs } else { 0 };
        Arc::new(Self {
            scenarios: market.valuations.scenarios.clone(),
            low: market.valuations.low.clone(),
            high: market.valuations.high.clone(),
            rows: vec![OnceLock::new(); cached],
            row_length,
        })
    }

    /// Entry `position` of the pair's row, of which `compute` gives any one.
    fn get(&self, (buyer, item): (Buyer, Item), position: usize, compute: impl Fn(usize) -> Money) -> Money {
        match self.rows.get(item.index() * self.scenarios[0].buyers() + buyer.index()) {
            Some(row) => row.get_or_init(|| (0..self.row_length).map(compute).collect())[position],
            None => compute(position),
        }
    }

    /// The greatest lead of `lead`'s pair over `base`, over the scenarios.
    fn greatest(&self, lead: (Buyer, Item), base: (Buyer, Item)) -> Money {
        self.scenarios.iter().map(|values| values[lead] - values[base]).max().unwrap_or_default()
    }
}

/// One instance of the problem. Clones share their matrices.
#[derive(Clone, Debug)]
pub struct Kernel {
    /// The most items that each buyer takes.
    pub demands: PerBuyer<usize>,
    /// What an item is worth to its buyer.
    pub own: Arc<Matrix>,
    /// The most that an item is worth to a buyer who does not get it.
    pub other: Arc<Matrix>,
    /// What a sale earns before the buyer's utility is taken off.
    pub weight: Arc<Matrix>,
    /// The weight a of welfare.
    pub welfare: WelfareWeight,
    /// The least and the most that each pair can be worth, whoever's problem this is.
    pub low: Arc<Matrix>,
    /// See `low`.
    pub high: Arc<Matrix>,
    terms: Arc<Terms>,
    has_budgets: bool,
    side: Side,
    envy: Envy,
    /// For each item, its buyers by falling `other`, sorted on first use.
    bidders: Arc<PerItem<OnceLock<Ranking>>>,
}

type Ranking = Vec<(Buyer, Money)>;

impl Kernel {
    /// A separable kernel in which a buyer values his own items at `own`, and those of others at `other`.
    fn new(
        market: &Market,
        own: &Arc<Matrix>,
        other: &Arc<Matrix>,
        side: Side,
        welfare: WelfareWeight,
    ) -> Self {
        let terms = &market.terms;
        let margins = |values| net(terms, values, Money::ZERO, Money::ZERO);
        let (weight, has_budgets) = (margins(own), terms.has(Term::Budget));
        let (low, high) = match side {
            Side::Known => (weight.clone(), weight.clone()),
            Side::Seller => (weight.clone(), margins(other)),
            Side::Optimist => (margins(other), weight.clone()),
        };
        Self {
            demands: market.demands.values().iter().map(|&demand| demand.min(own.items())).collect(),
            own: net(terms, own, Money::ZERO, FORBIDDEN),
            other: net(terms, other, terms.tolerance, Money::ZERO),
            weight,
            welfare,
            low,
            high,
            terms: Arc::new(terms.clone()),
            has_budgets,
            side: match side {
                _ if has_budgets => Side::Seller,
                Side::Known if terms.tolerance.is_positive() => Side::Optimist,
                side => side,
            },
            envy: Envy::Separable,
            bidders: Arc::new(PerItem::filled(own.items(), OnceLock::new())),
        }
    }

    /// Problem (8)-(9): the buyers of `market` have exactly these `values`.
    pub fn known(market: &Market, values: Arc<Matrix>, welfare: WelfareWeight) -> Self {
        Self::new(market, &values, &values, Side::Known, welfare)
    }

    /// The seller's side of problem (10): utilities that are envy-free in every scenario.
    pub fn seller(market: &Market, welfare: WelfareWeight) -> Self {
        let (side, envy) = match market.valuations.uncertainty {
            Uncertainty::None => (Side::Known, Envy::Separable),
            Uncertainty::Intervals => (Side::Seller, Envy::Separable),
            Uncertainty::Scenarios => {
                (Side::Seller, Envy::ByScenario(Gaps::new(market, market.buyers.count())))
            }
        };
        Self { envy, ..Self::new(market, &market.valuations.low, &market.valuations.high, side, welfare) }
    }

    /// One price list that is envy-free in every scenario. For intervals this is [`Self::seller`].
    pub fn frozen(market: &Market, welfare: WelfareWeight) -> Self {
        let mut kernel = Self::seller(market, welfare);
        if let Envy::ByScenario(_) = kernel.envy {
            kernel.envy = Envy::WithHullSlack(Gaps::new(market, market.items.count()));
        }
        kernel
    }

    /// The rival, who picks the scenario and then the best solution in it, against a seller who has `sold`.
    pub fn rival(market: &Market, sold: &Allocation, welfare: WelfareWeight) -> Self {
        let kernel =
            Self::new(market, &market.valuations.high, &market.valuations.low, Side::Optimist, welfare);
        Self { weight: kernel.rival_weights(sold), ..kernel }
    }

    /// All that depends on `sold` in the rival's kernel: low on those pairs, and high elsewhere.
    pub fn rival_weights(&self, sold: &Allocation) -> Arc<Matrix> {
        Arc::new(self.high.mixed(&self.low, sold.pairs()))
    }

    /// The kernel of the intervals that enclose a scenario set, if this is one of a set. Its solutions solve this one too.
    pub fn hull(&self) -> Option<Self> {
        (!matches!(self.envy, Envy::Separable)).then(|| Self { envy: Envy::Separable, ..self.clone() })
    }

    /// How many buyers there are.
    #[inline]
    pub fn buyers(&self) -> usize {
        self.own.buyers()
    }

    /// How many items there are.
    #[inline]
    pub fn items(&self) -> usize {
        self.own.items()
    }

    /// Whether this is problem (8)-(9): one matrix plays all three parts.
    pub fn is_known(&self) -> bool {
        self.side == Side::Known
    }

    /// Whether no buyer values an item less as its holder than as an onlooker. Then a best matching in
    /// any scenario between the two can be priced.
    pub fn is_optimistic(&self) -> bool {
        self.side != Side::Seller
    }

    /// Whether envy(i,k,j) = other_jk - own_ik.
    #[inline]
    pub fn is_separable(&self) -> bool {
        !matches!(self.envy, Envy::ByScenario(_))
    }

    /// Whether any hull slack is positive, so that a buyer's items can leave him different utilities.
    #[inline]
    pub fn has_hull_slack(&self) -> bool {
        matches!(self.envy, Envy::WithHullSlack(_))
    }

    /// Whether the buyer can value the item at all. Selling it otherwise earns nothing and cures no envy.
    #[inline]
    pub fn is_wanted(&self, pair: (Buyer, Item)) -> bool {
        self.high[pair].is_positive()
    }

    /// The wanted pairs, item by item.
    pub fn wanted_pairs(&self) -> impl Iterator<Item = (Buyer, Item)> {
        self.high.positive_pairs()
    }

    /// Whether some envy does not count.
    pub fn has_tolerance(&self) -> bool {
        self.terms.tolerance.is_positive()
    }

    /// Whether any buyer has a budget.
    #[inline]
    pub fn has_budgets(&self) -> bool {
        self.has_budgets
    }

    /// The highest price, net of its cost, at which the buyer can afford the item.
    #[inline]
    pub fn affordable_price(&self, (buyer, item): (Buyer, Item)) -> Money {
        match self.has_budgets.then(|| self.terms.budgets[buyer]) {
            Some(Some(budget)) => budget - self.terms.costs[item],
            _ => Money::MAX,
        }
    }

    /// The least utility that a sale leaves its buyer, who cannot pay more than his budget.
    #[inline]
    pub fn least_utility(&self, pair: (Buyer, Item)) -> Money {
        (self.own[pair] - self.affordable_price(pair)).max(Money::ZERO)
    }

    /// The least price at which the buyer, who can bear `borne` of envy, is content without an item that is worth `value` to him.
    #[inline]
    pub fn least_envy_free_price(&self, pair: (Buyer, Item), value: Money, borne: Money) -> Money {
        if self.has_budgets {
            (value - borne).min(self.affordable_price(pair) + Money::TICK)
        } else {
            value - borne
        }
    }

    /// The buyers who may value `item`, with `other`, the keenest first.
    #[inline]
    pub fn bidders(&self, item: Item) -> &[(Buyer, Money)] {
        self.bidders[item].get_or_init(|| {
            let mut bidders: Ranking =
                self.other.listed_of(item).filter(|(_, value)| value.is_positive()).collect();
            bidders.sort_unstable_by_key(|&(buyer, value)| (-value, buyer));
            bidders
        })
    }

    /// Who envies a sale of `pair` that leaves its buyer `utility`, and by how much. Only those
    /// who may value the item above its price can.
    #[inline]
    pub fn enviers(
        &self,
        pair @ (buyer, item): (Buyer, Item),
        utility: Money,
    ) -> impl Iterator<Item = (Buyer, Money)> {
        let price = self.own[pair] - utility;
        self.bidders(item).iter().take_while(move |bidder| bidder.1 > price).filter_map(
            move |&(envier, value)| {
                let envy =
                    if self.is_separable() { value - price } else { utility + self.envy(pair, envier) };
                (envier != buyer && envy.is_positive() && price <= self.affordable_price((envier, item)))
                    .then_some((envier, envy))
            },
        )
    }

    /// envy(i,k,j): how much more utility `envier` needs than the buyer of `pair` has.
    #[inline(always)]
    pub fn envy(&self, pair @ (_, item): (Buyer, Item), envier: Buyer) -> Money {
        match &self.envy {
            Envy::ByScenario(gaps) => gaps.get(pair, envier.index(), |envier| {
                (gaps.greatest((Buyer::at(envier), item), pair) - self.terms.tolerance).max(-self.own[pair])
            }),
            _ => self.other[(envier, item)] - self.own[pair],
        }
    }

    /// slack(j,m,k): how much less the buyer of `held` envies `envied`, because the scenarios in
    /// which he likes `envied` most are not those in which he likes his own item least.
    #[inline]
    pub fn hull_slack(&self, held @ (buyer, _): (Buyer, Item), envied: Item) -> Money {
        let Envy::WithHullSlack(gaps) = &self.envy else { return Money::ZERO };
        gaps.get(held, envied.index(), |envied| {
            let envied = (buyer, Item::at(envied));
            gaps.high[envied] - gaps.low[held] - gaps.greatest(envied, held)
        })
    }
}
