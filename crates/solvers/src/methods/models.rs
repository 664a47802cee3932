//! The seller's and the rival's problem as files for any MILP solver, in the formulation of the engine `milp-tight`.

use std::sync::Arc;

use good_lp::variable;
use robust_pricing_model::{Decimal, Id, Kernel, Market, Message, Score, Term, message, set};
use robust_pricing_numerics::{Grid, MOST_STEPS, ModelFile};

use super::run::{Answer, Run};
use crate::goal::Goal;
use crate::interface::named::named;
use crate::interface::settings::{Method, Objective};
use crate::milp::formulations::{Formulation, Model, check_size};

/// Every whole number up to this is exact in the floating point of a solver.
const MOST_EXACT: Score = 1_000_000_000_000_000;

named! {
    /// A file format for mixed-integer programs.
    ModelFormat {
        /// The LP format of CPLEX.
        Lp = "lp",
        /// Free MPS.
        Mps = "mps",
    }
}

/// One mixed-integer program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExportedModel {
    /// The name of its file, such as `seller.lp`.
    pub name: String,
    /// The content of its file.
    pub text: String,
    /// What its optimum is, in words.
    pub meaning: String,
    /// Its optimum is at least this.
    pub least: Decimal,
    /// Its optimum is at most this. The two are equal if the solve ended with a proof.
    pub greatest: Decimal,
}

/// One side's problem, and what is known of its optimum.
struct Side {
    name: &'static str,
    meaning: String,
    goal: Goal,
    /// Whether it minimises the regret, which is minus the goal.
    is_regret: bool,
    /// What is added to the goal.
    constant: Score,
    optimum: [Score; 2],
}

/// Refuses, before any work, what cannot be exported.
pub(super) fn check(run: &Run, objective: Objective) -> Result<(), Message> {
    let market = run.market;
    market.terms().refuse_all_but(&[Term::Cost], "`export`")?;
    let kernel =
        if objective == Objective::Revenue { Kernel::frozen } else { Kernel::seller }(market, run.welfare);
    check_size(&kernel, Formulation::Tight).map_err(|fault| format!("{fault}; export a smaller market"))?;
    let fault = match () {
        () if run.method != Method::Exact => {
            message!(
                "only the exact method has the cuts that an exported model needs; give {}",
                set("method", "exact")
            )
        }
        () if steps(market) * kernel.items() as Score * run.welfare.per_revenue() > MOST_EXACT => {
            "the values have more digits than a solver's floating point can hold; round them".into()
        }
        () => return Ok(()),
    };
    Err(fault)
}

/// The greatest valuation, in grains.
fn steps(market: &Market) -> Score {
    market.valuations().high.greatest().wide() / market.grain().wide()
}

pub(super) fn of_answer(
    run: &Run,
    answer: &Answer,
    objective: Objective,
    format: ModelFormat,
) -> Vec<ExportedModel> {
    sides(run, answer, objective).iter().map(|side| side.model(run, format)).collect()
}

fn sides(run: &Run, answer: &Answer, objective: Objective) -> Vec<Side> {
    let (market, (lower, upper)) = (run.market, (answer.lower, answer.upper));
    let seller = |meaning: &str, is_regret, optimum| Side {
        name: "seller",
        meaning: meaning.to_owned(),
        goal: run.sellers_goal(answer),
        is_regret,
        constant: 0,
        optimum,
    };
    let greatest = "the greatest guaranteed profit + weight x welfare";
    let Some(worst) = answer.worst.as_ref().filter(|_| objective == Objective::Regret) else {
        return vec![seller(greatest, false, [lower, upper])];
    };
    let rivals = [worst.rival, worst.own + upper];
    if market.is_known() {
        return vec![seller(greatest, false, rivals)];
    }
    let (kernel, constant) = match market.is_scenario_set() {
        true => (Kernel::known(market, Arc::new(worst.values.clone()), run.welfare), 0),
        // His kernel leaves out the widths of the pairs that both sell, which lift the two alike.
        false => (run.rival_kernel(&answer.priced), worst.own - answer.priced.value),
    };
    let meaning = format!("what the rival earns where the seller earns {}", run.amount(worst.own));
    let goal = Goal::new(market, kernel);
    let rival = Side { name: "rival", meaning, goal, is_regret: false, constant, optimum: rivals };
    let least = if lower == upper { "the least max regret" } else { "a lower bound on the least max regret" };
    vec![seller(least, true, [lower, upper]), rival]
}

impl Side {
    fn model(&self, run: &Run, format: ModelFormat) -> ExportedModel {
        let mut model = Model::new(&self.goal, Grid::exact(self.goal.grain));
        let objective = model.state(Formulation::Tight);
        let (mut program, mut objective) = model.with_cuts(objective);
        if self.is_regret {
            // The loop ends at a regret of 0 without the cut that shows it.
            program.require(objective.clone().leq(0));
            objective *= -1;
        }
        objective *= run.market.amount(self.goal.grain).to_f64();
        if self.constant != 0 {
            let constant = run.amount(self.constant).to_f64();
            objective += program.add(variable().name("lift").clamp(constant, constant));
        }
        let ([least, greatest], comment) = (self.optimum.map(|score| run.amount(score)), self.comment(run));
        let file = ModelFile::new(&program, &objective, !self.is_regret, &comment);
        let text = if format == ModelFormat::Lp { file.lp() } else { file.mps() };
        let name = format!("{}.{format}", self.name);
        ExportedModel { name, text, meaning: self.meaning.clone(), least, greatest }
    }

    fn comment(&self, run: &Run) -> Vec<String> {
        let (market, [least, greatest]) = (run.market, self.optimum.map(|score| run.amount(score)));
        let mut lines = vec![
            format!("The {}'s problem, written by robust-pricing. docs/proofs.md explains it.", self.name),
            if least == greatest {
                format!("Expected optimum: {least}")
            } else {
                format!("Expected optimum: from {least} to {greatest}, as the solve was cut short")
            },
            format!("That is {}. Solve it with a relative gap of 0.", self.meaning),
            format!(
                "Tolerated envy: {}. Welfare weight: {}.",
                market.amount(market.terms().tolerance.wide()),
                run.welfare.value()
            ),
            format!(
                "The objective is in the market's unit. The rows count in steps of {}, net of costs.",
                market.amount(self.goal.grain)
            ),
            "sell_i_k is 1 if buyer i gets item k, and share_i_k is the utility that this leaves him."
                .to_owned(),
        ];
        if steps(market) > MOST_STEPS {
            lines.push(
                "The values have more than five digits, so a solver's tolerances may move the optimum."
                    .to_owned(),
            );
        }
        lines.extend(
            market.buyers().iter().map(|(buyer, name)| format!("buyer {}: {name}", buyer.index() + 1)),
        );
        lines.extend(market.items().iter().map(|(item, name)| format!("item {}: {name}", item.index() + 1)));
        lines
    }
}
