//! Amounts as each country writes them.

use crate::roles::read_lines;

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
