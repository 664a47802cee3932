//! Follows the readings that the refusal of a file offers.

use std::collections::HashMap;

/// Splits as a shell would.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut is_quoted) = (vec![String::new()], false);
    for letter in text.replace(r"'\''", "\0").chars() {
        match letter {
            '\'' => is_quoted = !is_quoted,
            ' ' if !is_quoted => words.push(String::new()),
            _ => words.last_mut().unwrap().push(if letter == '\0' { '\'' } else { letter }),
        }
    }
    words
}

/// Each flag with its values.
fn flags(words: &[String]) -> impl Iterator<Item = &[String]> {
    words.chunk_by(|_, next| !next.starts_with("--")).filter(|flag| flag[0].starts_with("--"))
}

/// The flags of each offer, with its blanks filled in, and its line.
pub fn offers(err: &str) -> Vec<(Vec<String>, &str)> {
    let offer = |line| {
        let flags = str::strip_prefix(line, "  give ")?.split_once(" if ")?.0;
        Some((
            words(
                &flags.replace("--cap AMOUNT", "--cap 7654321").replace("--population N", "--population 77"),
            ),
            line,
        ))
    };
    err.lines().filter_map(offer).collect()
}

/// With the flags of each offer, `read` must give the first buyer who was shown, and `evaluate` the price.
pub fn follow_all(
    command: &[String],
    status: i32,
    err: &str,
    run: impl Fn(&[String]) -> (i32, String, String),
) {
    for (offered, line) in
        offers(err).into_iter().filter(|_| status == 2 && command[0] != "run" && command[0] != "generate")
    {
        let is_of_prices = line.contains(" costs ");
        let (operands, help) =
            (command.iter().take_while(|word| !word.starts_with("--")), run(&words("read --help")).1);
        let is_kept = |flag: &&[String]| {
            let name = flag[0].split('=').next().unwrap();
            !offered.contains(&name.to_owned())
                && !["--out", "--spread", "--scale"].contains(&name)
                && (is_of_prices || help.contains(&format!("{name} ")))
        };
        let mut next = if is_of_prices {
            operands.cloned().collect()
        } else {
            vec!["read".to_owned(), command[1].clone()]
        };
        next.extend(flags(command).filter(is_kept).flatten().chain(&offered).cloned());
        let (status, out, again) = run(&next);
        assert_eq!(status, 0, "{err}{next:?}\n{again}");
        let first: Option<HashMap<String, String>> = csv::Reader::from_reader(out.as_bytes())
            .deserialize()
            .next()
            .filter(|_| !is_of_prices)
            .map(Result::unwrap);
        let Some(first) = first.filter(|first| !first.contains_key("scenario")) else { continue };
        let [low, high] = ["low", "high"].map(|end| first.get(end).unwrap_or_else(|| &first["value"]));
        let range =
            if low == high { low.clone() } else { format!("{low} to {}", high.replace("7654321", "AMOUNT")) };
        let shown =
            [",", " ("].map(|end| format!("{} values {} at {range}{end}", first["buyer"], first["item"]));
        assert!(first["item"].len() > 40 || shown.iter().any(|shown| line.contains(shown)), "{err}{out}");
    }
}
