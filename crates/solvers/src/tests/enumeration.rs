//! All solutions of a small market with costs and a tolerance, from the definitions. It shares nothing with the checker or
//! the solvers.

use robust_pricing_checker::Statement;

type Values = Vec<Vec<i64>>;

/// Pairs of a buyer and an item, and each buyer's utility.
#[derive(Clone, Debug, PartialEq)]
pub struct Priced {
    pub sold: Vec<(usize, usize)>,
    pub utilities: Vec<i64>,
}

pub struct Enumeration<'a> {
    market: &'a Statement,
    low: Values,
    high: Values,
    /// Each solution of the rival's, its value, and the scenario that is high on its pairs and low elsewhere.
    replies: Vec<(Priced, i128, Values)>,
}

impl<'a> Enumeration<'a> {
    pub fn of_statement(market: &'a Statement) -> Self {
        let zeros = vec![vec![0; market.items.len()]; market.buyers.len()];
        let mut new = Self { market, low: zeros.clone(), high: zeros, replies: Vec::new() };
        for pair in &market.pairs {
            (new.low[pair.buyer][pair.item], new.high[pair.buyer][pair.item]) = (pair.low, pair.high);
        }
        let reply = |sold: Priced| {
            let mut values = new.low.clone();
            sold.sold.iter().for_each(|&(i, k)| values[i][k] = new.high[i][k]);
            let priced = new.without_envy(sold, &values, &values)?;
            Some((priced.clone(), new.value(&priced, &values), values))
        };
        new.replies = new.allocations().filter_map(reply).collect();
        new
    }

    /// Each at its least utilities.
    pub fn of_the_seller(&self) -> Vec<Priced> {
        self.allocations().filter_map(|sold| self.without_envy(sold, &self.low, &self.high)).collect()
    }

    pub fn of_the_rival(&self) -> impl Iterator<Item = &Priced> {
        self.replies.iter().map(|reply| &reply.0)
    }

    /// Whether nobody envies in any scenario.
    pub fn is_robust(&self, solution: &Priced) -> bool {
        self.without_envy(solution.clone(), &self.low, &self.high).as_ref() == Some(solution)
    }

    pub fn max_regret(&self, solution: &Priced) -> i128 {
        self.replies.iter().map(|(_, rivals, values)| rivals - self.value(solution, values)).max().unwrap()
    }

    pub fn value_at_the_lows(&self, solution: &Priced) -> i128 {
        self.value(solution, &self.low)
    }

    fn value(&self, Priced { sold, utilities }: &Priced, values: &Values) -> i128 {
        let (one, weight) = (10i128.pow(self.market.weight.1), i128::from(self.market.weight.0));
        let worth = |&(i, k): &(usize, usize)| {
            i128::from(values[i][k] - utilities[i] - self.market.items[k].1) * one
                + i128::from(utilities[i]) * weight
        };
        sold.iter().map(worth).sum()
    }

    /// Each with no utility.
    fn allocations(&self) -> impl Iterator<Item = Priced> + use<> {
        let (buyers, items) = (self.market.buyers.len(), self.market.items.len());
        (0..(buyers + 1).pow(items as u32)).map(move |code| {
            let holders = (0..items).map(|k| (code / (buyers + 1).pow(k as u32) % (buyers + 1), k));
            Priced { sold: holders.filter(|sale| sale.0 < buyers).collect(), utilities: vec![0; buyers] }
        })
    }

    /// Raises the utilities until nobody envies, if that can be done.
    fn without_envy(
        &self,
        Priced { sold, mut utilities }: Priced,
        own: &Values,
        other: &Values,
    ) -> Option<Priced> {
        let Statement { buyers, items, tolerance, .. } = self.market;
        loop {
            let before = utilities.clone();
            for (&(i, k), j) in sold.iter().flat_map(|sale| (0..buyers.len()).map(move |j| (sale, j))) {
                let (price, held) =
                    (own[i][k] - utilities[i], sold.iter().filter(|sale| sale.0 == j).count());
                if j != i {
                    utilities[j] = utilities[j].max(other[j][k] - price - tolerance);
                }
                let demand = (buyers[j].1 as usize).min(items.len());
                if price < items[k].1 || held > demand || (held < demand && utilities[j] > 0) {
                    return None;
                }
            }
            if utilities == before {
                return Some(Priced { sold, utilities });
            }
        }
    }
}
