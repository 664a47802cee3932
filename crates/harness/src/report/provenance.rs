//! The last part of `report.html`: where its figures came from, and how to cite them.

use robust_pricing_library::build::VERSION;
use robust_pricing_model::text::counted;
use robust_pricing_output::as_markup;

use crate::plan::Plan;

const UNKNOWN: &str = "not recorded by the release that ran it";

pub(super) fn html(plan: &Plan) -> String {
    let mut facts = Vec::new();
    for machine in &plan.machines {
        let highs = machine.highs.as_ref().map_or(String::new(), |version| format!(" with HiGHS {version}"));
        let (version, threads) = (&machine.version, counted(machine.threads, "thread"));
        let fact = format!(
            "robust-pricing {version}{highs}, on {}; {threads}, each with one run at a time",
            machine.processor
        );
        facts.push(("Computed by", fact));
    }
    facts.extend(plan.machines.is_empty().then(|| ("Computed by", UNKNOWN.to_owned())));
    facts.push(("Fingerprint of the solver", plan.code.clone()));
    facts.push(("Report written by", format!("robust-pricing {VERSION}")));
    let facts = String::from_iter(
        facts.iter().map(|(name, fact)| format!("<dt>{name}</dt><dd>{}</dd>\n", as_markup(fact))),
    );
    let text = plan.text.as_deref().map_or(format!("<p>Its text was {UNKNOWN}.</p>\n"), verbatim);
    let citations = verbatim(&bibtex(plan.machines.first().map_or(VERSION, |machine| &machine.version)));
    format!(
        "<h2>Where this came from</h2>\n<dl>\n{facts}</dl>\n<h3>The experiment</h3>\n{text}<h3>How to cite</h3>\n{citations}"
    )
}

fn verbatim(text: &str) -> String {
    let line = |line: &str| Vec::from_iter(line.split('\t').map(as_markup)).join("\t");
    format!("<pre>\n{}</pre>\n", Vec::from_iter(text.lines().map(line)).join("\n"))
}

/// As in CITATION.cff.
fn bibtex(version: &str) -> String {
    format!(
        "@misc{{robust-pricing,
  author = {{{{The robust-pricing authors}}}},
  title  = {{{{robust-pricing}}: Envy-free prices of least maximum regret for substitutable goods}},
  note   = {{Software, version {version}}}
}}

@misc{{drwal-robust-mechanisms,
  author = {{Drwal, Maciej}},
  title  = {{Optimal Design of Robust Combinatorial Mechanisms for Substitutable Goods}}
}}"
    )
}
