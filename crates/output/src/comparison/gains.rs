//! What a comparison on a sample comes to: whether a list would beat the seller's own with other buyers.

use robust_pricing_mechanisms::{Choice, Comparison, Doubt, Gain, Verdict};
use robust_pricing_model::text::{counted, grouped};
use robust_pricing_model::{Decimal, Market};

use super::lines::Line;
use crate::rows::{Field, Row};
use crate::typical::measure;

/// The columns that a sample adds to the rows of a comparison.
pub(super) const TITLES: [&str; 7] = [
    "verdict",
    "gain_typical",
    "gain_typical_margin",
    "gain_guarantee",
    "gain_guarantee_margin",
    "holds_down_to",
    "answers_needed",
];
/// A survey of more answers than this is no advice.
const MOST_ANSWERS: u64 = 100_000;

pub(super) fn cells(gain: Option<Gain>) -> Row<'static> {
    let Some(gain) = gain else { return vec![Field::from(""); TITLES.len()] };
    vec![
        gain.verdict.name().into(),
        gain.typical.into(),
        gain.typical_margin.into(),
        gain.guarantee.into(),
        gain.guarantee_margin.into(),
        gain.holds_down_to.into(),
        gain.answers_needed.into(),
    ]
}

/// The greatest leads: a better list by the sum of both gains, and any other by its typical gain.
pub(super) fn rank(gain: Gain) -> (u8, f64) {
    match gain.verdict {
        Verdict::Better => (2, gain.typical.to_f64() + gain.guarantee.to_f64()),
        Verdict::Worse => (0, gain.typical.to_f64()),
        _ => (1, gain.typical.to_f64()),
    }
}

/// Why no list could be judged, if so.
pub fn note_on_doubt(comparison: &Comparison) -> Option<&'static str> {
    Some(match comparison.doubt? {
        Doubt::TooFewRefits => {
            "the run ended before it had measured how much the lists owe to chance; allow more time or work for a verdict"
        }
        Doubt::TooFewAnswers => {
            "a verdict needs at least 10 answers; if the rows are segments, give each the count of those who answered, and not a share"
        }
        _ => "a scenario set cannot be resampled, and so gets no verdict",
    })
}

/// The decision, which is about the `leading` list, and then a sentence for each of the `lists`.
pub(super) fn sentences(
    leading: &Line,
    lists: &[&Line],
    current: &Choice,
    market: &Market,
    comparison: &Comparison,
) -> Vec<String> {
    const KEEP: &str = "Too close to call: keep your prices for now.";
    let (Some(gain), Some(sample)) = (leading.choice.gain, &market.terms().sample) else { return Vec::new() };
    if let Some(note) = note_on_doubt(comparison) {
        return vec![format!("{KEEP} {}{}.", note[..1].to_uppercase(), &note[1..])];
    }
    let (name, answers) = (leading.name(), counted(sample.size() as usize, "answer"));
    let decision = match (gain.verdict, gain.answers_needed) {
        (Verdict::Better, _) => {
            format!(
                "The {name} is better than your prices, by about {} in typical {}.",
                about(gain.typical),
                measure(market)
            )
        }
        (Verdict::Worse, _) => "Keep your prices: every list that was found is worse.".to_owned(),
        _ if leading.choice.has_prices_of(current) => {
            "Keep your prices: no list was found that earns more.".to_owned()
        }
        (_, Some(needed @ ..=MOST_ANSWERS)) => format!(
            "{KEEP} About {} answers would tell; you have {}.",
            grouped(needed),
            grouped(sample.size())
        ),
        (_, None) if gain.typical > Decimal::ZERO => format!(
            "{KEEP} The gain needs values at the top of their ranges. More answers would not tell, but narrower ranges would."
        ),
        _ => format!("{KEEP} The difference is too small for any likely survey to tell."),
    };
    let of_list = |line: &&Line| match line.choice.has_prices_of(current) {
        true => Some(format!("The {} has the same prices.", line.name())),
        false => Some(of_gain(&line.name(), line.choice.gain?)),
    };
    let scope = format!(
        "These gains are estimates for other buyers. They allow for the lists having been fitted to these {answers}."
    );
    [decision].into_iter().chain(lists.iter().filter_map(of_list)).chain([scope]).collect()
}

fn of_gain(name: &str, gain: Gain) -> String {
    let verdict = match gain.verdict {
        Verdict::Better => "better",
        Verdict::Worse => "worse",
        _ => "too close to call",
    };
    let overstatement =
        gain.holds_down_to.map_or(String::new(), |factor| match (100.0 * factor.to_f64()).round() {
            100.0 => " It is no longer ahead if people would really pay 5% less than they said.".to_owned(),
            percent => {
                format!(" It stays ahead if people would really pay at least {percent}% of what they said.")
            }
        });
    format!(
        "The {name} is {verdict}: it typically earns {}, and its guarantee is {}.{overstatement}",
        more_or_less(gain.typical, gain.typical_margin, ["more", "less"]),
        more_or_less(gain.guarantee, gain.guarantee_margin, ["higher", "lower"])
    )
}

/// As in "1,200 ± 340 more".
fn more_or_less(gain: Decimal, margin: Option<Decimal>, [more, less]: [&str; 2]) -> String {
    let margin = margin.map_or(String::new(), |margin| format!(" ± {}", about(margin)));
    format!("{}{margin} {}", about(gain), if gain < Decimal::ZERO { less } else { more })
}

/// The size of an estimate, to three digits.
fn about(amount: Decimal) -> String {
    let (size, decimals) = (amount.distance(Decimal::ZERO).unwrap_or_default(), amount.decimals());
    let units = size.units_at(decimals).unwrap_or_default();
    let step = 10i128.pow(units.max(1).ilog10().saturating_sub(2));
    grouped(Decimal::new((units + step / 2) / step * step, decimals))
}
