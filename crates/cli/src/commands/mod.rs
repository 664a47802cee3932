//! The commands. Each returns whether it succeeded, or an error for bad input.

mod compare;
mod experiments;
mod export;
mod generate;
mod pricing;
mod read;
mod verify;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::terminal;

/// Envy-free prices of least maximum regret, for valuations known only as intervals.
#[derive(Parser)]
#[command(
    name = "robust-pricing",
    version,
    max_term_width = 100,
    after_long_help = "\
Examples:
  robust-pricing compare market.csv               what each way of selling guarantees
  robust-pricing solve market.csv                 price a market: buyer,item,low,high
  robust-pricing solve values.xlsx --spread 5%    known values, give or take 5%
  robust-pricing run table1                       reproduce the paper's Table 1

Exit status: 0 for an answer (also at a time limit), 1 for a failed check, run or write, 2 for bad input."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Compare(compare::Compare),
    Solve(pricing::Solve),
    Verify(verify::Verify),
    Export(export::Export),
    Mechanism(pricing::Mechanism),
    Evaluate(pricing::Evaluate),
    Read(read::Read),
    Generate(Box<generate::Generate>),
    Run(experiments::Run),
    Report(experiments::Report),
    /// Print a completion script for a shell
    #[command(after_long_help = "Example:\n  source <(robust-pricing completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub fn execute(self) -> anyhow::Result<bool> {
        match self {
            Self::Verify(command) => return command.execute(),
            Self::Run(command) => return command.execute(),
            Self::Report(command) => return command.execute(),
            Self::Compare(command) => command.execute()?,
            Self::Solve(command) => command.execute()?,
            Self::Export(command) => command.execute()?,
            Self::Mechanism(command) => command.execute()?,
            Self::Evaluate(command) => command.execute()?,
            Self::Read(command) => command.execute()?,
            Self::Generate(command) => command.execute()?,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "robust-pricing", &mut script);
                terminal::print(|out| out.write_all(&script))?;
            }
        }
        Ok(true)
    }
}
