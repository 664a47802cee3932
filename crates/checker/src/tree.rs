//! A tree shows that no solution of a problem has more than some score.

use crate::checked::Checked;
use crate::domain::{CLOSED, Domain};
use crate::lagrangian::Multipliers;
use crate::problem::Problem;
use crate::reader::{MOST, Reader, Verdict, ensure};

/// Every solution that reaches the target, at its least utilities, is in one of the domains. The last is the node at hand.
pub fn check(side: &str, problem: &Problem, score: i128, reader: &mut Reader) -> Verdict {
    let grain = i128::from(problem.grain.max(1));
    let target = ((Checked::of(score.div_euclid(grain)) + 1) * grain).get()?;
    let mut domains = vec![Domain::new(problem)];
    reader.expect(side)?;
    while let Some(domain) = domains.pop() {
        match reader.next_line()?.ok_or("the file ends within a tree")? {
            b"close" => ensure(domain.is_empty, "the node is closed, but is not shown to be empty")?,
            step => domains.extend(apply(step, problem, target, domain, reader)?),
        }
        reader.hold(domains.len().saturating_mul(problem.size() / 4))?;
    }
    Ok(())
}

/// Returns what the step makes of the node: one domain, or two. In a node that is empty already, steps are only read.
pub fn apply(
    step: &[u8],
    problem: &Problem,
    target: i128,
    mut node: Domain,
    reader: &mut Reader,
) -> Verdict<Vec<Domain>> {
    reader.spend(problem.size())?;
    let mut other = None;
    match step {
        b"propagate" => {
            let rounds = reader.number("a number of rounds", 1..=MOST)?;
            for _ in 0..if node.is_empty { 0 } else { rounds } {
                reader.spend(problem.size())?;
                // After a round that changes nothing, no later one would.
                if !node.propagate(problem) {
                    break;
                }
            }
        }
        b"bound" => match Multipliers::read(problem, &node, reader)? {
            _ if node.is_empty => {}
            multipliers => multipliers.apply(&mut node, target, reader)?,
        },
        b"branch" => other = Some(branch(problem, &mut node, reader)?),
        b"settle" => node.is_empty = node.is_empty || is_settled(problem, &node, target, reader)?,
        _ => return Err("expected `propagate`, `bound`, `branch`, `settle` or `close`".into()),
    }
    let mut domains = Vec::from_iter(other.into_iter().chain([node]));
    domains.iter_mut().for_each(|domain| domain.look_for_shortage(problem));
    Ok(domains)
}

/// Leaves in `yes` the solutions for which a statement holds, and returns the others.
fn branch(problem: &Problem, yes: &mut Domain, reader: &mut Reader) -> Verdict<Domain> {
    let (mut no, kind, buyers) = (yes.clone(), reader.word()?, problem.of_buyer.len());
    if kind == b"utility" {
        let (buyer, level) = (reader.index("a buyer", buyers)?, reader.amount(1)?);
        yes.is_filled[buyer] = true;
        yes.narrow(&problem.of_buyer[buyer], (level, MOST));
        no.narrow(&problem.of_buyer[buyer], (0, level - 1));
        return Ok(no);
    }
    ensure(matches!(kind, b"item" | b"pair"), "expected `item`, `pair` or `utility`")?;
    let buyer = (kind == b"pair").then(|| reader.index("a buyer", buyers)).transpose()?;
    let item = reader.index("an item", problem.of_item.len())?;
    yes.is_sold[item] = true;
    for &pair in &problem.of_item[item] {
        let is_meant = buyer.is_none_or(|buyer| problem.pairs[pair].buyer == buyer);
        if is_meant { no.narrow(&[pair], CLOSED) } else { yes.narrow(&[pair], CLOSED) }
    }
    Ok(no)
}

/// Where one allocation is left: whether it has no envy-free prices, or none that reach the target.
fn is_settled(problem: &Problem, node: &Domain, target: i128, reader: &mut Reader) -> Verdict<bool> {
    let is_decided = |(pairs, &is_sold): (&Vec<usize>, &bool)| node.open(pairs).len() == usize::from(is_sold);
    ensure(problem.of_item.iter().zip(&node.is_sold).all(is_decided), "more than one allocation is left")?;
    let sold = Vec::from_iter((0..problem.pairs.len()).filter(|&pair| node.is_open(pair)));
    // The least utilities are longest paths (Bellman and Ford). If they rise after a round for each sale, they would for ever.
    let mut utilities = vec![0; problem.demands.len()];
    for round in 0.. {
        reader.spend(problem.size())?;
        match problem.raised_to_envy(&sold, &utilities) {
            Ok(raised) if raised == utilities => break,
            Ok(raised) if round < sold.len() => utilities = raised,
            _ => return Ok(true),
        }
    }
    let (value, mut is_below) = (problem.value(&sold, &utilities), false);
    for (ceiling, bonuses) in &problem.cuts {
        reader.spend(1 + bonuses.len())?;
        let earned = bonuses.iter().filter(|bonus| node.is_open(bonus.0));
        let earned = earned.fold(Checked::of(0), |sum, bonus| sum + bonus.1);
        is_below |= (value + earned * problem.per_earning - *ceiling).get()? < target;
    }
    Ok(is_below)
}
