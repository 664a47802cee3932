//! Checks a proof that envy-free prices are optimal. `docs/proofs.md` gives the format and the reason for each rule.
//!
//! It trusts nothing in the file, and uses no other crate. Read `reader`, `statement`, `problem`, `cut`, `domain`, `lagrangian`
//! and `tree` in that order. Amounts are from 0 to 2^61, and no `i64` holds more than three of them. All other sums are `Checked`.

#![forbid(unsafe_code, clippy::float_arithmetic)]

mod checked;
mod cut;
mod domain;
mod lagrangian;
mod problem;
mod reader;
mod statement;
mod tree;

use checked::Checked;
use cut::Cut;
use problem::Problem;
use reader::{Reader, Verdict, ensure};
pub use statement::{Pair, Statement};

/// Returns what `proof` proves, or the line and the reason of its rejection. If it `is_limited`, time and memory stay in
/// proportion to its size.
pub fn check(proof: &[u8], is_limited: bool) -> Result<Statement, String> {
    let mut reader = Reader::new(proof, is_limited);
    check_all(&mut reader).map_err(|reason| format!("line {}: {reason}", reader.line))
}

fn check_all(reader: &mut Reader) -> Verdict<Statement> {
    let version = reader.expect("robust-pricing-proof")?.number("a version", 1..=u32::MAX)?;
    ensure(version <= 2, "this checker reads versions 1 and 2; upgrade it to read a later one")?;
    let statement = Statement::read(reader)?;
    let (mut seller, mut rival) = (Problem::seller(&statement), Problem::rival(&statement));
    let (value, claim) = (seller.solution(&statement.sales, reader)?.0, statement.claim);
    if !statement.is_regret {
        ensure(value == claim, "the solution is not worth what is claimed")?;
        tree::check("seller", &seller, value, reader)?;
    } else {
        while reader.is_next("cut")? {
            let mut cut = Cut::read(&statement, &rival, reader)?;
            if version > 1 && reader.is_next("second")? {
                cut.read_second_choices(&statement, &rival, reader)?;
            }
            cut.add_to(&mut seller);
        }
        // The max regret of the solution is at most the claim.
        rival.aim_at(&statement);
        tree::check("rival", &rival, (Checked::of(value) + claim).get()?, reader)?;
        // No solution has less. None has less than 0, since the rival can copy the seller.
        if claim > 0 {
            tree::check("seller", &seller, -claim, reader)?;
        }
    }
    reader.expect("end")?;
    ensure(reader.next_line()?.is_none(), "there is more after `end`")?;
    Ok(statement)
}
