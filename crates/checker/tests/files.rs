//! The example of `docs/proofs.md`, and damaged and hostile files.

use robust_pricing_checker::check;

const EXAMPLE: &str = include_str!("../fuzz/seeds/example.proof");
const EVERY_STEP: &str = include_str!("../fuzz/seeds/every-step.proof");
const SECOND_CHOICE: &str = include_str!("../fuzz/seeds/second-choice.proof");

fn rejection(proof: impl AsRef<[u8]>) -> String {
    check(proof.as_ref(), true).unwrap_err()
}

/// A market in which each of `size` buyers values each of as many items at 5, up to the tree of a true claim.
fn head(size: usize) -> String {
    let pairs = (0..size * size).map(|pair| format!("pair {} {} 5 5\n", pair / size + 1, pair % size + 1));
    let sales = (1..=size).map(|index| format!(" {index} {index} 5"));
    format!(
        "robust-pricing-proof 1\ndecimals 0\ntolerance 0\nweight 0 0\n{}{}{}claim revenue {}\nsolution{}\nseller\n",
        "buyer b 1\n".repeat(size),
        "item i 0\n".repeat(size),
        String::from_iter(pairs),
        5 * size,
        String::from_iter(sales)
    )
}

#[test]
fn the_example_holds_with_any_line_ends_and_comments() {
    assert_eq!(check(EXAMPLE.as_bytes(), true).unwrap().claim, 2);
    assert_eq!(check(EVERY_STEP.as_bytes(), true).unwrap().claim, 90);
    assert!(check(EXAMPLE.replace('\n', " \r\n\n  # a remark\n").as_bytes(), true).is_ok());
}

#[test]
fn no_file_that_is_cut_short_or_goes_on_holds() {
    for length in 0..EXAMPLE.trim_end().len() {
        assert!(rejection(&EXAMPLE[..length]).starts_with("line "));
    }
    assert!(rejection(format!("{EXAMPLE}close\n")).contains("more after"));
    assert!(rejection(EXAMPLE.replace("proof 1", "proof 3")).contains("upgrade"));
    assert!(rejection([0xff, 0, b'\n', 0x80]).contains("line 1"));
}

#[test]
fn every_number_may_have_leading_zeros_but_no_sign_unless_it_is_negative() {
    let words = Vec::from_iter(EVERY_STEP.split_inclusive([' ', '\n']));
    let numbers = Vec::from_iter((0..words.len()).filter(|&at| words[at].trim().parse::<u8>().is_ok()));
    assert!(numbers.len() > 50);
    for at in numbers {
        let with = |prefix: &str| words[..at].concat() + prefix + &words[at..].concat();
        assert!(check(with("00").as_bytes(), true).is_ok(), "{}", with("00"));
        assert!(rejection(with("+")).contains("expected"));
        assert!(words[at].trim() != "0" || rejection(with("-")).contains("expected"));
    }
    assert!(check(EVERY_STEP.replace("-1", "-01").as_bytes(), true).is_ok());
}

#[test]
fn each_forgery_is_named() {
    let huge = i128::MAX;
    for (steps, reason) in [
        ("close".to_owned(), "not shown to be empty"),
        ("settle".to_owned(), "more than one allocation"),
        ("bound".to_owned(), "no cut has a weight"),
        ("bound c 1 1".to_owned(), "a cut from 0 to 0"),
        ("bound c 0 1 d 1 -9".to_owned(), "a multiplier from 0"),
        ("bound c 0 1 i 1 1 1 -9".to_owned(), "a multiplier from 0"),
        ("bound c 0 1 i 1 0 1 9".to_owned(), "an amount from 1"),
        ("bound c 0 1 b 1 1 3 9".to_owned(), "a buyer from 1 to 2"),
        (format!("bound c 0 {huge}"), "128 bits"),
        (format!("bound c 0 1 d 1 {huge} d 2 {huge}"), "128 bits"),
        ("branch item 1\nbound c 0 1\nclose".to_owned(), "expected `propagate`"),
        ("propagate 1 1".to_owned(), "too many words"),
    ] {
        let found = rejection(format!("{}{steps}\nend\n", head(2)));
        assert!(found.contains(reason), "{steps}: {found}");
    }
}

#[test]
fn each_tampered_second_choice_is_named() {
    assert_eq!(check(SECOND_CHOICE.as_bytes(), true).unwrap().claim, 4);
    let ann_values_the_shed = |range: &str| ("pair 2 1", format!("pair 1 3 {range}\npair 2 1"));
    let second = |words: &str| ("second 2 1 3", words.to_owned());
    for (changes, reason) in [
        (vec![second("")], "not shown to be empty"),
        (vec![("proof 2", "proof 1".to_owned())], "expected `rival`"),
        (vec![second("second 2 1 3\nsecond")], "expected `rival`"),
        (vec![second("second 2 1")], "ends too soon"),
        (vec![second("second 1 1 3")], "for no sale of the cut"),
        (vec![second("second 2 1 3 2 1 3")], "or for one twice"),
        (vec![second("second 2 1 3 2 3 1")], "for no sale of the cut"),
        (vec![second("second 2 1 2")], "is sold"),
        (vec![second("second 2 1 1")], "is sold"),
        (vec![second("second 1 2 3")], "not listed"),
        (vec![ann_values_the_shed("0 1"), second("second 2 1 3 1 2 3")], "chosen twice"),
        (vec![("pair 2 3 1 4", "pair 2 3 1 6".to_owned())], "earns more than the first"),
        (vec![("cut 2 1 5 1 2 8", "cut 2 1 0 1 2 6".to_owned())], "below its cost"),
        (vec![ann_values_the_shed("5 5"), ("1 2 8 2 3 1", "1 2 8".to_owned())], "envies a second choice"),
    ] {
        let proof =
            changes.iter().fold(SECOND_CHOICE.to_owned(), |proof, (from, to)| proof.replace(from, to));
        let found = rejection(&proof);
        assert!(found.contains(reason), "{changes:?}: {found}");
    }
}

/// Selling both items would earn 20, but each buyer would then envy the other.
#[test]
fn settle_closes_only_an_allocation_that_falls_short() {
    let market = "robust-pricing-proof 1\ndecimals 0\ntolerance 0\nweight 0 0\nbuyer A 1\nbuyer B 1\nitem x 0\nitem y 0\n";
    let proof = |width: i64| {
        let pairs = format!("pair 1 1 10 10\npair 1 2 0 {}\npair 2 1 0 10\npair 2 2 10 10\n", 10 + width);
        let others = "bound c 0 1\nclose\n".repeat(2);
        format!(
            "{market}{pairs}claim revenue 10\nsolution 1 1 10\nseller\nbranch pair 1 1\nbranch pair 2 2\nsettle\nclose\n{others}end"
        )
    };
    assert!(check(proof(1).as_bytes(), true).is_ok());
    assert!(rejection(proof(0)).contains("not shown to be empty"));
}

#[test]
fn a_short_file_cannot_ask_for_much_time_or_memory() {
    assert!(check(format!("{}bound c 0 1\nclose\nend", head(60)).as_bytes(), true).is_ok());
    assert!(check(EXAMPLE.replace("close", "propagate 1000000000000000\nclose").as_bytes(), true).is_ok());
    // Each buyer may value every item a tick more than the other pays, so each round takes a tick off the ranges.
    let slow = head(2).replace(" 5 5\n", " 999999999999 1000000000000\n").replace(" 1 1 5 2 2 5", "");
    assert!(
        rejection(slow.replace("revenue 10", "revenue 0") + "propagate 1000000000000000")
            .contains("more time")
    );
    assert!(rejection(head(60) + &"branch item 1\n".repeat(1000)).contains("more memory"));
}

#[test]
fn propagate_ends_at_a_round_that_changes_nothing() {
    let proof = format!("{}propagate {}\nbound c 0 1\nclose\nend", head(60), 1u64 << 61);
    assert!(check(proof.as_bytes(), true).is_ok() && check(proof.as_bytes(), false).is_ok());
}

#[test]
fn it_depends_on_nothing() {
    assert!(!include_str!("../Cargo.toml").contains("dependencies"));
}
