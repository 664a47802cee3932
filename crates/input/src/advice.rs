//! Advice is tried before it is given. A refusal offers only flags with which the file then reads, and shows what it becomes.

use robust_pricing_model::message;

use crate::error::{ReadError, Result};
use crate::options::ReadOptions;
use crate::way::Way;

const MOST_OFFERS: usize = 3;
const MOST_TRIALS: usize = 40;
/// A way that rests on more conditions is no advice.
const MOST_STEPS: usize = 6;

/// These leave a part of the file unread.
const LOSSY: [&str; 4] = ["missing", "drop_invalid", "ignore", "repeats"];

struct Offer<T> {
    start: usize,
    way: Way,
    content: T,
    shown: String,
}

/// Where a way stands in the search: how far it has strayed from the likeliest cure of each later refusal, and which
/// cure of the first refusal it starts with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    detours: usize,
    start: usize,
}

/// `fault` with those of its ways that work. A trial that is refused goes on with the ways of that refusal, the likeliest
/// first: a limited discrepancy search (Harvey and Ginsberg, 1995). `read` gives the content, and words that show it.
pub(crate) fn tried<T: PartialEq>(
    mut fault: ReadError,
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> Result<(T, String)>,
) -> ReadError {
    let (mut open, mut found, mut obstacle) = (Vec::new(), Vec::<Offer<T>>::new(), None);
    for (start, step) in fault.ways.drain(..).enumerate() {
        open.extend(Way::default().then(step, options).map(|way| (Rank { detours: 0, start }, way)));
    }
    for _ in 0..MOST_TRIALS {
        open.retain(|(rank, way)| is_worth_trying(rank.start, way, &found));
        let Some(next) = (0..open.len()).min_by_key(|&position| open[position].0) else { break };
        let (rank, way) = open.remove(next);
        match way.applied_to(options).map(|options| read(&options)) {
            Some(Ok((content, shown))) if found.iter().all(|offer| offer.content != content) => {
                found.push(Offer { start: rank.start, way, content, shown });
            }
            Some(Err(mut further)) if way.conditions.len() < MOST_STEPS => {
                let steps = std::mem::take(&mut further.ways);
                obstacle = obstacle.or(steps.is_empty().then_some(further));
                for (detours, step) in (rank.detours..).zip(steps) {
                    open.extend(way.then(step, options).map(|way| (Rank { detours, ..rank }, way)));
                }
            }
            _ => {}
        }
    }
    while found.len() > MOST_OFFERS {
        let is_second =
            |&position: &usize| found[..position].iter().any(|offer| offer.start == found[position].start);
        found.remove((0..found.len()).rfind(is_second).unwrap_or(found.len() - 1));
    }
    found.sort_by_key(|offer| offer.start);
    let sentence = |Offer { way, shown, .. }: &Offer<T>| {
        options.spell(&message!("give {} if {}: {shown}", way.typed(), way.conditions.join(", and ")))
    };
    fault.offers = found.iter().map(sentence).collect();
    match obstacle {
        Some(obstacle) if found.is_empty() => fault.with_obstacle(obstacle.spelt(options)),
        _ => fault,
    }
}

/// Each cure of the first refusal is offered once, before any is offered twice. One that goes on to lose what the
/// likeliest reading keeps is only forcing the file.
fn is_worth_trying<T>(start: usize, way: &Way, found: &[Offer<T>]) -> bool {
    let Some(best) = found.first() else { return true };
    let is_forced =
        |(name, _): &(&str, _)| LOSSY.contains(name) && best.way.flags.iter().all(|flag| flag.0 != *name);
    (found.len() < MOST_OFFERS || found.iter().all(|offer| offer.start != start))
        && (start == best.start || way.conditions.len() == 1 || !way.flags.iter().any(is_forced))
}
