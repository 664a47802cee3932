//! `-h` is a screenful, with the flags that most users need. `--help` has them all, and examples.

use clap::Command;

/// By command, the flags that `-h` shows. Any other command has so few that it shows all.
const USUAL: [(&str, &[&str]); 8] = [
    ("compare", &["prices", "report", "spread", "supply", "population", "out", "time_limit"]),
    ("solve", &["spread", "objective", "envy", "proof", "out", "time_limit"]),
    ("verify", &["verify_regret", "proof", "format"]),
    ("export", &["out", "format", "spread", "objective"]),
    ("mechanism", &["family", "caution", "supply", "population", "out"]),
    ("evaluate", &["spread", "supply", "population", "draws", "format", "out"]),
    ("read", &["form", "buyer_column", "item_column", "value_column", "ignore", "transpose", "out"]),
    ("generate", &["family", "k", "min", "max", "delta", "seed", "out"]),
];

pub fn shortened(mut root: Command) -> Command {
    for (name, usual) in USUAL {
        root = root.mut_subcommand(name, |command| {
            command.after_help("--help shows every flag, and examples.").mut_args(|flag| {
                let is_shown = flag.is_positional() || usual.contains(&flag.get_id().as_str());
                flag.hide_short_help(!is_shown)
            })
        });
    }
    root
}
