//! The choices as people see them: named, and folded where they give the same answer.

use robust_pricing_mechanisms::{Approach, Choice, Comparison, command_of};
use robust_pricing_model::call;
use robust_pricing_model::text::grouped;
use robust_pricing_solvers::{Settings, Status};

/// One line of the table or the page.
pub(crate) struct Line<'a> {
    pub choice: &'a Choice,
    pub command: &'a String,
    /// The later choices that give the same answer.
    pub folded: Vec<&'a Choice>,
    /// Whether it holds all the posted lists.
    is_only_list: bool,
}

pub(crate) fn lines<'a>(choices: &'a [Choice], commands: &'a [String]) -> Vec<Line<'a>> {
    let mut lines: Vec<Line> = Vec::new();
    for (choice, command) in choices.iter().zip(commands) {
        match lines.iter_mut().find(|line| is_same_answer(line.choice, choice)) {
            Some(line) => line.folded.push(choice),
            None => lines.push(Line { choice, command, folded: Vec::new(), is_only_list: false }),
        }
    }
    let lists = lines.iter().filter(|line| is_posted(line.choice)).count();
    for line in &mut lines {
        line.is_only_list = lists == 1 && is_posted(line.choice);
    }
    lines
}

/// More tolerance that earns no more is no other answer, whatever its prices.
fn is_same_answer(first: &Choice, later: &Choice) -> bool {
    match first.envy.and(later.envy) {
        Some(_) => (first.profit, first.sold) == (later.profit, later.sold),
        None => is_posted(first) && is_posted(later) && first.quotes == later.quotes,
    }
}

fn is_posted(choice: &Choice) -> bool {
    choice.caution.is_some()
}

/// Whether it is one price list for everyone.
pub(crate) fn is_public(choice: &Choice) -> bool {
    choice.envy.is_none() && choice.approach != Approach::ReservedOffers
}

pub(super) fn kind(approach: Approach) -> &'static str {
    match approach {
        Approach::EnvyFree => "Envy-free",
        Approach::Tolerant => "Tolerated envy",
        Approach::Priority => "Priority prices",
        Approach::ReservedOffers => "Reserved offers",
        Approach::Current => "Your prices",
        _ => "Posted prices",
    }
}

/// What tells a public list from the others.
pub(super) fn adjective(approach: Approach) -> &'static str {
    match approach {
        Approach::PostedBalanced => "balanced",
        Approach::PostedTypical => "boldest",
        Approach::PostedImproved => "improved",
        Approach::Priority => "priority",
        Approach::Current => "yours",
        _ => "safest",
    }
}

/// What a choice asks of buyers.
pub(crate) fn asks(choice: &Choice) -> String {
    match (choice.approach, choice.envy) {
        (Approach::EnvyFree, _) => "Nothing: nobody prefers another's deal".to_owned(),
        (_, Some(envy)) => format!("Accept a deal up to {} below another's", grouped(envy)),
        (Approach::ReservedOffers, _) => "Take or leave a personal offer, if any".to_owned(),
        (Approach::Priority, _) => "Choose in the order listed".to_owned(),
        _ => "First come, first served".to_owned(),
    }
}

impl Line<'_> {
    pub fn title(&self) -> String {
        match (self.choice.approach, self.choice.envy) {
            (Approach::Tolerant, Some(envy)) => format!("Envy up to {}", grouped(envy)),
            (approach, _) if is_posted(self.choice) && !self.is_only_list => {
                format!("Posted, {}", adjective(approach))
            }
            (approach, _) => kind(approach).to_owned(),
        }
    }

    /// A public list in one word.
    pub fn label(&self) -> String {
        let word = if self.is_only_list { "posted" } else { adjective(self.choice.approach) };
        word[..1].to_uppercase() + &word[1..]
    }

    /// A public list in a sentence.
    pub fn name(&self) -> String {
        format!("{} list", self.label().to_lowercase())
    }

    /// Whether its search ended early, or without the proof that it sought. None is sought for a list that an estimate chooses.
    pub fn is_unproven(&self) -> bool {
        let is_estimated = is_posted(self.choice) && self.choice.approach != Approach::Posted;
        self.choice
            .status
            .is_some_and(|status| status != Status::Optimal && !(is_estimated && status == Status::Unproven))
    }

    /// Says what was folded into it.
    pub fn remark(&self) -> Option<String> {
        let last = self.folded.last()?;
        Some(match last.envy {
            Some(envy) => format!(
                "A tolerance of {} earned no more than one of {}.",
                grouped(envy),
                grouped(self.choice.envy?)
            ),
            None if self.is_only_list => {
                "The safest, the balanced and the boldest posted list are the same.".to_owned()
            }
            None => format!(
                "The {} list is the same as the {}.",
                adjective(last.approach),
                adjective(self.choice.approach)
            ),
        })
    }
}

/// For each choice, the command that prints its prices. Its operands are spelt already: the `market`, or for the seller's own
/// list the market with the `prices`.
pub fn commands(comparison: &Comparison, settings: &Settings, [market, prices]: [&str; 2]) -> Vec<String> {
    let command = |choice: &Choice| {
        let (name, given) = command_of(choice, settings);
        let operands = if choice.approach == Approach::Current { prices } else { market };
        call(name, operands, &given, settings.spelling)
    };
    comparison.choices.iter().map(command).collect()
}
