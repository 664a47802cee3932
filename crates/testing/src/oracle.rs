//! The answers by enumeration. It shares nothing with the solvers or with `Kernel`.

use robust_pricing_model::{Buyer, Id, Item, Market, Matrix, WelfareWeight};

pub type Pairs = Vec<(Buyer, Item)>;

pub struct Oracle<'a> {
    market: &'a Market,
    weight: WelfareWeight,
    pub allocations: Vec<Pairs>,
}

fn total(pairs: &Pairs, values: &Matrix) -> i128 {
    pairs.iter().map(|&pair| values[pair].wide()).sum()
}

impl<'a> Oracle<'a> {
    pub fn new(market: &'a Market, weight: &str) -> Self {
        let mut allocations = vec![Pairs::new()];
        for item in Item::all(market.items().count()) {
            for before in allocations.clone() {
                let has_room = |&(buyer, &demand): &(Buyer, &usize)| {
                    before.iter().filter(|pair| pair.0 == buyer).count() < demand
                };
                allocations.extend(
                    market
                        .demands()
                        .iter()
                        .filter(has_room)
                        .map(|(buyer, _)| [&before[..], &[(buyer, item)]].concat()),
                );
            }
        }
        Self { market, weight: weight.parse().unwrap(), allocations }
    }

    fn is_short(&self, pairs: &Pairs, buyer: Buyer) -> bool {
        pairs.iter().filter(|pair| pair.0 == buyer).count() < self.market.demands()[buyer]
    }

    /// The least welfare under u_j >= u_i + envy(i, k, j), by Bellman-Ford.
    fn welfare(&self, pairs: &Pairs, envy: impl Fn(Buyer, Item, Buyer) -> i128) -> Option<i128> {
        let mut utilities = vec![0; self.market.buyers().count()];
        for _ in 0..=utilities.len() {
            let before = utilities.clone();
            for &(i, k) in pairs {
                for j in Buyer::all(before.len()).filter(|&j| j != i) {
                    utilities[j.index()] = utilities[j.index()].max(utilities[i.index()] + envy(i, k, j));
                }
            }
            if utilities == before {
                let is_valid =
                    Buyer::all(before.len()).all(|j| utilities[j.index()] == 0 || !self.is_short(pairs, j));
                return is_valid.then(|| pairs.iter().map(|pair| utilities[pair.0.index()]).sum());
            }
        }
        None
    }

    /// Revenue + a x welfare, where the sales are worth `worth` to their buyers.
    fn objective(&self, worth: i128, welfare: i128) -> i128 {
        (worth - welfare) * self.weight.per_revenue() + welfare * self.weight.per_welfare()
    }

    /// Problem (8)-(9).
    pub fn optimum(&self, values: &Matrix) -> i128 {
        let value = |pairs| {
            Some(self.objective(
                total(pairs, values),
                self.welfare(pairs, |i, k, j| (values[(j, k)] - values[(i, k)]).wide())?,
            ))
        };
        self.allocations.iter().filter_map(value).max().unwrap()
    }

    /// The least welfare with which `pairs` is envy-free in every scenario.
    fn robust_welfare(&self, pairs: &Pairs) -> Option<i128> {
        let valuations = self.market.valuations();
        self.welfare(pairs, |i, k, j| {
            let by_scenario = valuations.scenarios.iter().map(|values| values[(j, k)] - values[(i, k)]).max();
            by_scenario.unwrap_or(valuations.high[(j, k)] - valuations.low[(i, k)]).wide()
        })
    }

    /// The scenarios of a set; for intervals, those that the worst-case formula allows.
    pub fn critical_scenarios(&self) -> Vec<(Matrix, i128)> {
        let valuations = self.market.valuations();
        if self.market.is_scenario_set() {
            return valuations
                .scenarios
                .iter()
                .map(|values| (Matrix::clone(values), self.optimum(values)))
                .collect();
        }
        let scenario = |rival: &Pairs| {
            let values = valuations.low.mixed(&valuations.high, rival.iter().copied());
            let welfare = self.welfare(rival, |i, k, j| (values[(j, k)] - values[(i, k)]).wide())?;
            let value = self.objective(total(rival, &values), welfare);
            Some((values, value))
        };
        self.allocations.iter().filter_map(scenario).collect()
    }

    /// Every whole-number scenario within the intervals.
    pub fn all_scenarios(&self) -> Vec<(Matrix, i128)> {
        let valuations = self.market.valuations();
        let mut scenarios = vec![Matrix::clone(&valuations.low)];
        for pair in self.market.pairs() {
            for mut scenario in scenarios.clone() {
                while scenario[pair] < valuations.high[pair] {
                    scenario[pair].0 += 1;
                    scenarios.push(scenario.clone());
                }
            }
        }
        scenarios.into_iter().map(|values| (values.clone(), self.optimum(&values))).collect()
    }

    pub fn max_regret(&self, pairs: &Pairs, scenarios: &[(Matrix, i128)]) -> Option<i128> {
        let welfare = self.robust_welfare(pairs)?;
        scenarios
            .iter()
            .map(|(values, optimum)| optimum - self.objective(total(pairs, values), welfare))
            .max()
    }

    pub fn least_max_regret(&self, scenarios: &[(Matrix, i128)]) -> i128 {
        self.allocations.iter().filter_map(|pairs| self.max_regret(pairs, scenarios)).min().unwrap()
    }

    /// The best guaranteed objective at frozen prices.
    pub fn best_frozen(&self) -> i128 {
        let low = &self.market.valuations().low;
        let value = |pairs: &Pairs| match self.market.is_scenario_set() {
            true => self.frozen(pairs),
            false => Some(self.objective(total(pairs, low), self.robust_welfare(pairs)?)),
        };
        self.allocations.iter().filter_map(value).max().unwrap()
    }

    /// Lowers the prices until each buyer likes each of his items best in every scenario.
    fn frozen(&self, pairs: &Pairs) -> Option<i128> {
        let valuations = self.market.valuations();
        let mut prices: Vec<i128> = pairs.iter().map(|&pair| valuations.low[pair].wide()).collect();
        for _ in 0..=pairs.len() {
            let before = prices.clone();
            for (own, &(j, m)) in pairs.iter().enumerate() {
                for (other, &(_, k)) in pairs.iter().enumerate().filter(|(_, pair)| pair.0 != j) {
                    let lead = valuations
                        .scenarios
                        .iter()
                        .map(|values| values[(j, m)] - values[(j, k)])
                        .min()
                        .unwrap();
                    prices[own] = prices[own].min(prices[other] + lead.wide());
                }
            }
            if prices == before {
                let tempts = |j: Buyer| {
                    pairs
                        .iter()
                        .zip(&prices)
                        .any(|(&(i, k), &price)| i != j && valuations.high[(j, k)].wide() > price)
                };
                let is_valid =
                    !Buyer::all(self.market.buyers().count()).any(|j| self.is_short(pairs, j) && tempts(j));
                let worth = valuations.scenarios.iter().map(|values| total(pairs, values)).min().unwrap();
                return is_valid.then(|| self.objective(worth, worth - prices.iter().sum::<i128>()));
            }
        }
        None
    }

    /// W(X).
    pub fn best_matching(&self, values: &Matrix) -> i128 {
        self.allocations.iter().map(|pairs| total(pairs, values)).max().unwrap()
    }
}
