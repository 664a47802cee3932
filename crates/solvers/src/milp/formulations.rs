//! The kernel written out as linear constraints, in three ways.
//!
//! On a grid coarser than the valuations, what a sale earns or allows is rounded up and what it
//! requires is rounded down. Any solution, with its utilities rounded down, then stays one and is
//! worth no less, so the program's bound is a bound on the kernel.

use good_lp::{Expression, Variable, VariableDefinition, variable};
use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem};
use robust_pricing_numerics::{Grid, MOST_NONZEROS, Program};

use crate::goal::Goal;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Formulation {
    Printed,
    Tight,
}

/// The error says that the model would not fit into memory.
pub(crate) fn check_size(kernel: &Kernel, formulation: Formulation) -> Result<(), String> {
    let (buyers, items) = (kernel.buyers(), kernel.items());
    let per_pair = buyers + if kernel.has_hull_slack() { 5 * items } else { 0 };
    let copies = if formulation == Formulation::Tight && !kernel.is_separable() { 3 } else { 1 };
    if buyers * items * per_pair * copies > MOST_NONZEROS {
        return Err(format!("{buyers} buyers and {items} items are too many for a MILP"));
    }
    Ok(())
}

/// The name of a variable, with the numbers from 1 of its buyer, its item, or both.
fn named(name: &str, indices: &[usize]) -> VariableDefinition {
    variable().name(indices.iter().fold(name.to_owned(), |name, index| format!("{name}_{}", index + 1)))
}

/// The part that all formulations share: the matrix Q with its supply and demand rows.
pub(crate) struct Model<'a> {
    goal: &'a Goal,
    kernel: &'a Kernel,
    grid: Grid,
    program: Program,
    sells: PerItem<PerBuyer<Variable>>,
}

impl<'a> Model<'a> {
    pub fn new(goal: &'a Goal, grid: Grid) -> Self {
        let kernel = &goal.kernel;
        let mut program = Program::default();
        // Nobody buys what is worth less to him than it costs.
        let most = |pair| f64::from(kernel.own[pair] >= Money::ZERO);
        let mut column = |item: Item| {
            Buyer::all(kernel.buyers())
                .map(|buyer| {
                    program.add(
                        named("sell", &[buyer.index(), item.index()]).integer().clamp(0, most((buyer, item))),
                    )
                })
                .collect()
        };
        let sells = Item::all(kernel.items()).map(&mut column).collect();
        let mut model = Self { goal, kernel, grid, program, sells };
        for item in model.items() {
            model.program.require(model.sold(item).leq(1));
        }
        for buyer in model.buyers() {
            model.program.require(model.bought(buyer).leq(kernel.demands[buyer] as f64));
        }
        model
    }

    /// Adds the rows of `formulation`, and returns the kernel's objective.
    pub fn state(&mut self, formulation: Formulation) -> Expression {
        match formulation {
            _ if self.kernel.has_hull_slack() => self.frozen(),
            Formulation::Printed => self.printed(),
            Formulation::Tight => self.tight(),
        }
    }

    /// Equations (8)-(9) and step 2, corrected to skip i = j.
    fn printed(&mut self) -> Expression {
        let utilities = self.utilities();
        let mut objective = self.weights();
        for i in self.buyers() {
            let demand = self.kernel.demands[i];
            // A positive utility comes with the whole demand.
            objective.add_mul(-self.kernel.welfare.cost_of_utility() * demand as f64, utilities[i]);
            for j in self.buyers().filter(|&j| j != i) {
                let envy = |k: Item| self.grid.down(self.kernel.envy((i, k), j));
                if demand == 1 {
                    // (9). It also holds where i buys nothing, since his least utility is then 0.
                    let envies: Expression = self.items().map(|k| envy(k) * self.sells[k][i]).sum();
                    self.program.require((utilities[j] - utilities[i]).geq(envies));
                    continue;
                }
                let most = self.grid.up(self.most_utility(i));
                let rows: Vec<_> = self
                    .items()
                    .map(|k| (utilities[j] - utilities[i] + most).geq((envy(k) + most) * self.sells[k][i]))
                    .collect();
                for row in rows {
                    self.program.require(row);
                }
            }
        }
        objective
    }

    /// Splits each utility into shares s_ik = u_i q_ik, which lets envy be stated item by item.
    fn tight(&mut self) -> Expression {
        let utilities = self.utilities();
        let shares = self.shares();
        for i in self.buyers() {
            let total: Expression = self.items().map(|k| shares[k][i]).sum();
            self.program.require(total.eq(self.kernel.demands[i] as f64 * utilities[i]));
        }
        for k in self.items() {
            let (wanting, others): (Vec<Buyer>, Vec<Buyer>) =
                self.buyers().partition(|&i| self.kernel.is_wanted((i, k)));
            for i in others {
                self.program.require(Expression::from(self.sells[k][i]).leq(0));
            }
            self.tight_item(k, &wanting, &utilities, &shares[k]);
        }
        self.worth(&shares)
    }

    /// The envy rows of item `k`. Only those who want it can buy or envy it.
    fn tight_item(
        &mut self,
        k: Item,
        wanting: &[Buyer],
        utilities: &PerBuyer<Variable>,
        shares: &PerBuyer<Variable>,
    ) {
        let (kernel, sells) = (self.kernel, &self.sells[k]);
        let price = self.program.add(named("price", &[k.index()]).min(0));
        let is_sold = self.program.add(named("sold", &[k.index()]).clamp(0, 1));
        let paid: Expression =
            wanting.iter().map(|&i| self.grid.up(kernel.own[(i, k)]) * sells[i] - shares[i]).sum();
        self.program.require(paid.eq(price));
        self.program.require(self.sold(k).eq(is_sold));
        for &j in wanting {
            let envies = || {
                wanting
                    .iter()
                    .filter(|&&i| i != j)
                    .map(|&i| (self.grid.down(kernel.envy((i, k), j)), sells[i]))
            };
            let (own, other) = (self.grid.up(kernel.own[(j, k)]), self.grid.down(kernel.other[(j, k)]));
            // j is left at least what k would give him, whoever holds it.
            let gain = match kernel.is_separable() {
                true => other * (is_sold - sells[j]) + own * sells[j] - price,
                false => {
                    envies().map(|(envy, sells)| envy * sells).sum::<Expression>()
                        + shares.values().iter().sum::<Expression>()
                }
            };
            // The same, without the holder's utility, which only adds to the envy.
            let sure_envy: Expression =
                envies().filter(|envy| envy.0 > 0.0).map(|(envy, sells)| envy * sells).sum();
            self.program.require(gain.leq(utilities[j]));
            self.program.require((sure_envy + shares[j]).leq(utilities[j]));
        }
    }

    /// Frozen prices on a scenario set, where each of a buyer's items has a utility of its own.
    fn frozen(&mut self) -> Expression {
        let shares = self.shares();
        for j in self.buyers() {
            let is_filled = self.is_filled(j);
            for k in self.items() {
                let envied =
                    |i: Buyer| self.grid.down(self.kernel.envy((i, k), j)) * self.sells[k][i] + shares[k][i];
                let envy: Expression = self.buyers().filter(|&i| i != j).map(envied).sum();
                // No price is negative, so no envy exceeds this.
                let most = self.grid.up(self.kernel.other[(j, k)]);
                self.program.require(envy.clone().leq(most * is_filled));
                for m in self.items().filter(|&m| m != k) {
                    let hull_slack = self.grid.up(self.kernel.hull_slack((j, m), k));
                    self.program.require(
                        envy.clone().leq(shares[m][j] + most + (hull_slack - most) * self.sells[m][j]),
                    );
                }
            }
        }
        self.worth(&shares)
    }

    /// Leaves out `allocation`, with or without sales that nobody wants.
    pub fn exclude(&mut self, allocation: &Allocation) {
        let mut differences = Expression::default();
        for item in self.items() {
            for buyer in self.buyers().filter(|&buyer| self.kernel.is_wanted((buyer, item))) {
                let sells = self.sells[item][buyer];
                differences += if allocation[item] == Some(buyer) { 1 - sells } else { sells.into() };
            }
        }
        self.program.require(differences.geq(1));
    }

    /// Adds step 2's theta, with its sign turned, and its cuts.
    pub fn with_cuts(mut self, objective: Expression) -> (Program, Expression) {
        let margin = self.program.add(named("neg_theta", &[]));
        let per_revenue = self.kernel.welfare.per_revenue() as f64;
        for cut in &self.goal.cuts {
            let bonuses = self.sum(|pair| cut.bonus(pair)) * (self.goal.rate as f64 / per_revenue);
            self.program.require((bonuses - self.grid.down(cut.ceiling) / per_revenue).geq(margin));
        }
        (self.program, objective + margin)
    }

    fn buyers(&self) -> impl Iterator<Item = Buyer> + use<> {
        Buyer::all(self.kernel.buyers())
    }

    fn items(&self) -> impl Iterator<Item = Item> + use<> {
        Item::all(self.kernel.items())
    }

    fn sold(&self, item: Item) -> Expression {
        self.sells[item].values().iter().sum()
    }

    fn bought(&self, buyer: Buyer) -> Expression {
        self.items().map(|item| self.sells[item][buyer]).sum()
    }

    /// The sum of `amount` over the sold pairs.
    fn sum(&self, amount: impl Fn((Buyer, Item)) -> Money) -> Expression {
        let pairs = self.items().flat_map(|item| self.buyers().map(move |buyer| (buyer, item)));
        pairs
            .filter(|&pair| amount(pair).is_positive())
            .map(|(buyer, item)| self.grid.up(amount((buyer, item))) * self.sells[item][buyer])
            .sum()
    }

    fn weights(&self) -> Expression {
        self.sum(|pair| self.kernel.weight[pair])
    }

    fn worth(&self, shares: &PerItem<PerBuyer<Variable>>) -> Expression {
        self.weights()
            - self.kernel.welfare.cost_of_utility()
                * shares.values().iter().flat_map(PerBuyer::values).sum::<Expression>()
    }

    fn most_utility(&self, buyer: Buyer) -> Money {
        self.items().map(|item| self.kernel.own[(buyer, item)]).fold(Money::ZERO, Money::max)
    }

    /// At most 1, and 0 unless the buyer gets his whole demand.
    fn is_filled(&mut self, buyer: Buyer) -> Variable {
        let demand = self.kernel.demands[buyer];
        let filled = named("filled", &[buyer.index()]);
        let is_filled = self.program.add(if demand == 1 { filled.clamp(0, 1) } else { filled.binary() });
        self.program.require(self.bought(buyer).geq(demand as f64 * is_filled));
        is_filled
    }

    /// One utility per buyer, zero for those left short. The paper's square matrix leaves that unsaid.
    fn utilities(&mut self) -> PerBuyer<Variable> {
        let buyers = self.buyers();
        let utility = |buyer: Buyer| {
            let utility = self.program.add(named("utility", &[buyer.index()]).min(0));
            let is_filled = self.is_filled(buyer);
            self.program.require((self.grid.up(self.most_utility(buyer)) * is_filled).geq(utility));
            utility
        };
        buyers.map(utility).collect()
    }

    /// The utility that each pair leaves its buyer: zero unless it is sold, and no price is negative.
    fn shares(&mut self) -> PerItem<PerBuyer<Variable>> {
        let buyers = self.kernel.buyers();
        let items = self.items();
        let mut share = |buyer: Buyer, item: Item| {
            let share = self.program.add(named("share", &[buyer.index(), item.index()]).min(0));
            self.program
                .require((self.grid.up(self.kernel.own[(buyer, item)]) * self.sells[item][buyer]).geq(share));
            share
        };
        items.map(|item| Buyer::all(buyers).map(|buyer| share(buyer, item)).collect()).collect()
    }
}
