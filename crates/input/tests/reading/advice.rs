//! A refusal offers what works, and all of it at once. That each offer reads as shown is checked wherever a test is refused.

use crate::files::{offers, read};
use crate::roles::read_lines;

/// A file, and the flags of each reading that its refusal offers.
pub fn assert_offers(cases: &[(&str, &[&str])]) {
    let wrong = cases.iter().filter_map(|&(file, expected)| match read_lines(file, "") {
        Err(refusal) if offers(&refusal) == expected => None,
        Err(refusal) => Some(format!("{file}\n{refusal}")),
        Ok(read) => Some(format!("{file}\n{read:?}")),
    });
    let wrong = Vec::from_iter(wrong);
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn a_refusal_shows_the_first_buyer_under_each_reading() {
    assert_eq!(
        read_lines("room,Ann,Bob / loft,50..52,40 / barn,30,45", "").unwrap_err(),
        "line 1, column 1: the rows seem to be items, but a matrix has a row for each buyer
  give --transpose if the columns are the buyers: Ann values loft at 50 to 52, barn at 30 (2 buyers, 2 items)
  give --buyer-column room if `room` names the buyers: loft values Ann at 50 to 52, Bob at 40 (2 buyers, 2 items)"
    );
}

#[test]
fn every_flag_that_it_takes_is_offered_at_once() {
    assert_offers(&[
        (
            "room;A;B / x;60+;1,234",
            &[
                "--transpose --decimal point --cap AMOUNT",
                "--transpose --decimal comma --cap AMOUNT",
                "--buyer-column room --decimal point --cap AMOUNT",
            ],
        ),
        (
            "buyer,x / A,dk / B,5 / C,-9 / D,7",
            &["--missing dk,-9", "--missing dk --drop-invalid", "--drop-invalid"],
        ),
        ("id,weight,$5,$10 / a,1.5,yes,no / b,0.5,no,no", &["--form yes-no"]),
        ("segment,count,x / A,0.5,60+", &["--population N --cap AMOUNT"]),
    ]);
    assert_eq!(
        offers(&read_lines("buyer,x / A,dk / B,5 / C,-9", "--missing dk").unwrap_err())[0],
        "--missing dk,-9"
    );
}

#[test]
fn a_flag_that_would_not_work_or_would_lose_values_is_not_offered() {
    assert_offers(&[
        ("buyer,x / A,lots", &[]),
        ("buyer,x / A,12,50 / B,7,25", &[]),
        ("buyer,x / A,d\u{7}k / B,5", &["--drop-invalid"]),
        ("buyer,x / A,yes / B,5", &["--drop-invalid"]),
        ("buyer,x / A,12k / B,5", &["--drop-invalid"]),
        ("buyer,x / A,12k / B,9k / C,8k / D,5", &[]),
        ("buyer,x,y / A,5,6 / B,7,8 / cost,free,1 / C,60+,1", &[]),
    ]);
    let refusal = read_lines("room,A,B / x,5 €,$6", "").unwrap_err();
    assert!(
        refusal.contains(
            "\n  no option gives a reading, because of this: line 2, column 3: this amount is in $"
        ),
        "{refusal}"
    );
    let regions = String::from_iter(
        (0..60).map(|row| format!("{},{},{}\n", ["north", "south"][row % 2], 20 + row, 90 - row)),
    );
    assert_eq!(offers(&read(format!("Gegend,x,y\n{regions}"), "").unwrap_err()), ["--buyer-column none"]);
}

#[test]
fn a_long_file_is_tried_on_its_first_rows_and_the_one_that_was_refused() {
    let rows =
        String::from_iter((1..5000).map(|row| format!("{row},{},{}\n", 100 + row % 37, 200 + row % 41)));
    let refusal = read(format!("n,x,y\n{rows}5000,-1,9\n"), "").unwrap_err();
    assert_eq!(offers(&refusal), ["--missing -1", "--drop-invalid"]);
    assert!(refusal.ends_with("buyer 1 values x at 101, y at 201 (going by the first rows)"), "{refusal}");
    // Those rows lack the first of these two, and so do not stand for the file.
    let refusal = read(format!("buyer,x,y\n{rows}4999,1,9\n"), "").unwrap_err();
    assert!(
        offers(&refusal)[..2] == ["--repeats highest", "--buyer-column none --ignore buyer"]
            && refusal.contains("(4,999 buyers, 2 items)"),
        "{refusal}"
    );
}
