//! Amounts as each country writes them.

use crate::advice::assert_offers;
use crate::roles::read_lines;
use crate::surveys::{assert_reads, assert_refused};

#[test]
fn forints_and_a_dash_for_no_cents_are_amounts() {
    for (cell, range) in [
        ("1 200 Ft", "1200"),
        ("950Ft", "950"),
        ("150,- Kč", "150"),
        ("1 050,– Kč", "1050"),
        ("1.200,- Ft", "1200"),
        ("€ 12,--", "12"),
        ("CHF 1'200.–", "1200"),
        ("100,- - 150,- Kč", "100,150"),
        ("100–150,- Kč", "100,150"),
        ("100,-–150,-", "100,150"),
        ("10.-12.", "10,12"),
    ] {
        assert_eq!(
            read_lines(&format!("buyer;x / A;{cell}"), "").map(|read| read.0),
            Ok(format!("A,x,{range}")),
            "{cell}"
        );
    }
    assert!(read_lines("buyer;x;y / A;5 Ft;6 HUF / B;7 Ft;8", "").is_ok());
    for cell in ["12 ft", "150,- or so", "5 Ft-6 Kč"] {
        assert!(read_lines(&format!("buyer;x / A;{cell}"), "").is_err(), "{cell}");
    }
}

#[test]
fn one_columns_commas_do_not_settle_anothers_points() {
    let both: &[&str] = &["--decimal point", "--decimal comma"];
    let fuel = "buyer;petrol;diesel / A;1.659;1,5 / B;1.729;1,625";
    assert_offers(&[
        (fuel, both),
        ("buyer,tea,pot / A,\"2,5\",1.250 / B,3,2", both),
        ("buyer;x;y / A;1.659;900,5 / B;2;800", both),
    ]);
    assert_reads(&[
        (fuel, "--decimal point", "A,petrol,1.659 A,diesel,1.5 B,petrol,1.729 B,diesel,1.625", ""),
        ("buyer;x / A;1.200 / B;9,5", "", "A,x,1200 B,x,9.5", ""),
        ("buyer;x;y / A;1.200;950,50", "", "A,x,1200 A,y,950.5", "--decimal point reads it as 1.2"),
        ("buyer;x;y / A;1.200;2,5 / B;850;3", "", "A,x,1200 A,y,2.5 B,x,850 B,y,3", "was read as 1200"),
    ]);
    assert_refused(&[
        ("buyer;x;y / A;1.5;1,5", "", "another decimal mark"),
        ("buyer;x;y / A;1.5;1,5", "--decimal point", "another decimal mark"),
    ]);
}

#[test]
fn a_mark_in_an_amount_without_cents_groups_its_digits() {
    for amount in ["4.419.- Ft", "4.419,- Ft", "4,419.-", "4.419 Ft", "4,419 Ft"] {
        assert_eq!(crate::files::read(format!("buyer;x\nA;{amount}"), "").unwrap().0, "A,x,4419", "{amount}");
    }
    assert_eq!(crate::files::read("buyer;x\nA;12,5 Ft", "").unwrap().0, "A,x,12.5");
}
