//! A message names a setting once, and each front end spells it.

use robust_pricing_model::Value::{Blank, Column, List, On, Repeated};
use robust_pricing_model::{Decimal, Message, Spelling, message, named, set};

fn both(message: impl Into<Message>) -> [String; 2] {
    let message = message.into();
    [Spelling::Flags, Spelling::Keywords].map(|spelling| message.spelt(spelling))
}

#[test]
fn each_kind_of_value_is_spelt_as_it_would_be_typed() {
    assert_eq!(both(set("decimals", Decimal::from(6))), ["--decimals 6", "decimals=6"]);
    assert_eq!(both(set("no_header", On)), ["--no-header", "no_header=True"]);
    assert_eq!(both(named("time_limit")), ["--time-limit", "`time_limit`"]);
    assert_eq!(both(set("population", Blank("N"))), ["--population N", "population=N"]);
    assert_eq!(both(set("keep", "Ann's\n")), ["--keep 'Ann'\\''s\n'", r"keep='Ann\'s\u000a'"]);
    assert_eq!(both(set("ignore", List(vec!["age".into()]))), ["--ignore age", "ignore='age'"]);
    let pair = List(vec!["a b".into(), Column(3)]);
    assert_eq!(both(set("items", pair.clone())), ["--items 'a b,column3'", "items=['a b', 'column3']"]);
    assert_eq!(
        both(set("ascending", Repeated(vec![pair, List(vec!["x".into(), "y".into()])]))),
        ["--ascending 'a b,column3' --ascending x,y", "ascending=[['a b', 'column3'], ['x', 'y']]"]
    );
}

#[test]
fn settings_that_touch_are_given_together_and_a_call_has_its_own() {
    let cure = message!("give {}{}", set("transpose", On), set("form", "long"));
    assert_eq!(
        both(message!("{}, or run {}", cure, Message::call("mechanism", vec![set("family", "posted")]))),
        [
            "give --transpose --form long, or run `robust-pricing mechanism --family posted`",
            "give transpose=True, form='long', or run `rp.mechanism(market, family='posted')`"
        ]
    );
}

#[test]
fn a_users_text_is_never_taken_for_a_setting_or_a_place() {
    let title = "on line 3 --ignore column2";
    let message = message!("`{title}` on {}; give {}", Message::line(3), set("keep", Column(2)));
    assert_eq!(Vec::from_iter(message.settings()), ["keep"]);
    let in_frame = message.relocated(|line| format!("row {}", line - 2), |column| column - 1);
    assert_eq!(both(in_frame)[1], "`on line 3 --ignore column2` on row 1; give keep='column1'");
}
