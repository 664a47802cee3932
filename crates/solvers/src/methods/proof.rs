//! Writes the proof of an answer that the search has found optimal. `docs/proofs.md` has the format.

use robust_pricing_model::{Matrix, Message, Score, Term, message, named, set};

use super::run::{Answer, Run};
use crate::cut::{Cut, CutSale};
use crate::goal::Goal;
use crate::interface::settings::{Engine, Method, Objective};
use crate::search::log::{Log, number};
use crate::search::replay::replay;

/// Refuses, before any work, what has no proof.
pub(super) fn check(run: &Run) -> Result<(), Message> {
    let fault = match () {
        () if run.market.is_scenario_set() => {
            message!(
                "proofs are for intervals and known values, and this is a scenario set; leave out {}",
                named("proof")
            )
        }
        () if run.method != Method::Exact => {
            message!("only the exact method writes a proof; give {}", set("method", "exact"))
        }
        () if run.engine != Engine::Search => {
            message!("a MILP engine writes no proof; give {}", set("engine", "search"))
        }
        () => return run.market.terms().refuse_all_but(&[Term::Cost], "a proof"),
    };
    Err(fault)
}

/// The proof that `answer.upper` is the optimum; none if the run was stopped.
pub(super) fn write(run: &Run, answer: &Answer, objective: Objective) -> Option<String> {
    let (market, claim) = (run.market, answer.upper);
    let seller = run.sellers_goal(answer);
    let mut proof = statement(run, objective, claim);
    proof.line(format_args!("solution{}", triples(&CutSale::all(&answer.priced), &market.valuations().low)));
    if objective == Objective::Revenue {
        proof.line("seller");
        proof.text += &replay(&seller, claim, run.stop)?.text;
    } else {
        let rival = Goal::new(market, run.rival_kernel(&answer.priced));
        // A max regret is never negative, so 0 needs no lower bound.
        let searches =
            [Some((&rival, answer.priced.value + claim)), (claim > 0).then_some((&seller, -claim))];
        let trees = run
            .stop
            .map(searches.into_iter().flatten().collect(), |(goal, optimum)| replay(goal, optimum, run.stop));
        let trees: Vec<Log> = trees.into_iter().collect::<Option<_>>()?;
        for &position in trees.iter().flat_map(|tree| &tree.cuts) {
            write_cut(&mut proof, &seller.cuts[position], &market.valuations().high);
        }
        for (side, tree) in ["rival", "seller"].into_iter().zip(trees) {
            proof.line(side);
            proof.text += &tree.text;
        }
    }
    proof.line("end");
    Some(proof.text)
}

fn statement(run: &Run, objective: Objective, claim: Score) -> Log {
    let (market, mut proof) = (run.market, Log::default());
    proof.line("robust-pricing-proof 2");
    proof.line(format_args!("decimals {}", market.decimals()));
    proof.line(format_args!("tolerance {}", market.terms().tolerance.0));
    proof.line(format_args!("weight {} {}", run.welfare.per_welfare(), run.welfare.value().decimals()));
    for (buyer, name) in market.buyers().iter() {
        proof.line(format_args!("buyer {} {}", name_in_proof(name), market.demands()[buyer]));
    }
    for (item, name) in market.items().iter() {
        proof.line(format_args!("item {} {}", name_in_proof(name), market.terms().costs[item].0));
    }
    let mut pairs = Vec::from_iter(market.valued_pairs());
    pairs.sort_unstable();
    for pair @ (buyer, item) in pairs {
        let (low, high) = (market.valuations().low[pair].0, market.valuations().high[pair].0);
        proof.line(format_args!("pair {} {} {low} {high}", number(buyer), number(item)));
    }
    proof.line(format_args!("claim {objective} {claim}"));
    proof
}

fn write_cut(proof: &mut Log, cut: &Cut, highs: &Matrix) {
    proof.line(format_args!("cut{}", triples(cut.sales(), highs)));
    let choice = |sale: &CutSale| {
        Some(format!(" {} {} {}", number(sale.buyer), number(sale.item), number(sale.second?)))
    };
    let choices = String::from_iter(cut.sales().iter().filter_map(choice));
    if !choices.is_empty() {
        proof.line(format_args!("second{choices}"));
    }
}

/// Each sale with a space before it, at the price that its utility leaves of `values`.
fn triples(sales: &[CutSale], values: &Matrix) -> String {
    let triple = |&CutSale { buyer, item, utility, .. }: &CutSale| {
        format!(" {} {} {}", number(buyer), number(item), (values[(buyer, item)] - utility).0)
    };
    sales.iter().map(triple).collect()
}

/// A name as one word of ASCII, by percent-encoding. Different names give different words.
pub fn name_in_proof(name: &str) -> String {
    let encoded = |byte: u8| match byte.is_ascii_graphic() && byte != b'%' {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    if name.is_empty() { "%".to_owned() } else { name.bytes().map(encoded).collect() }
}
