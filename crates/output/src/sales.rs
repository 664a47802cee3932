//! Copies that go to named buyers, summed up by item for people.

use std::collections::HashMap;

use robust_pricing_model::text::{grouped, list};
use robust_pricing_model::{Decimal, Market};

use crate::table::{align, same_decimals};

/// With more different prices than this, each item gets one line with the range of its own.
const MOST_LINES: usize = 40;
const MOST_NAMED: usize = 4;

/// Some copies of an item for one row of buyers.
#[derive(Clone, Copy)]
pub(crate) struct Assigned<'a> {
    pub buyer: &'a str,
    pub item: &'a str,
    pub price: Decimal,
    /// In the parts that the market counts in.
    pub copies: u64,
}

/// So many of the parts that `market` counts in, as copies. A fraction has two decimals, and is rounded down.
pub(crate) fn in_copies(market: &Market, parts: u64) -> Decimal {
    Decimal::new(i128::from(parts) * 100 / i128::from(market.terms().parts()), 2)
}

/// Whether some item goes out more than once, or in fractions.
pub(crate) fn has_copies(market: &Market, assigned: &[Assigned]) -> bool {
    let mut seen = std::collections::HashSet::new();
    assigned.iter().any(|entry| entry.copies != 1 || market.terms().parts() > 1 || !seen.insert(entry.item))
}

/// For each item, in the market's order: its name, its price, its copies and who gets them.
pub(crate) fn by_item(market: &Market, assigned: &[Assigned]) -> Vec<[String; 4]> {
    let positions: HashMap<&str, usize> = market.item_names().iter().map(String::as_str).zip(0..).collect();
    let mut sorted = assigned.to_vec();
    sorted.sort_by_key(|entry| (positions.get(entry.item), entry.price));
    let shares_price = |a: &Assigned, b: &Assigned| (a.item, a.price) == (b.item, b.price);
    let is_short = sorted.chunk_by(shares_price).nth(MOST_LINES).is_none();
    let show = same_decimals(assigned.iter().map(|entry| entry.price));
    let line = |alike: &[Assigned]| {
        let (least, greatest) = (alike[0].price, alike[alike.len() - 1].price);
        let price =
            if least == greatest { show(least) } else { format!("{} to {}", show(least), show(greatest)) };
        [alike[0].item.to_owned(), price, grouped(in_copies(market, copies(alike))), buyers(market, alike)]
    };
    sorted.chunk_by(|a, b| if is_short { shares_price(a, b) } else { a.item == b.item }).map(line).collect()
}

/// Those lines under a header, whose last title is `to`.
pub(crate) fn table(market: &Market, assigned: &[Assigned], to: &str) -> Vec<String> {
    let mut rows = vec![["Item", "Price", "Copies", to].map(String::from)];
    rows.extend(by_item(market, assigned));
    let figures = align(&Vec::from_iter(rows.iter().map(|row| row[..3].to_vec())), 1);
    figures.iter().zip(&rows).map(|(figures, row)| format!("{figures}  {}", row[3])).collect()
}

fn copies(assigned: &[Assigned]) -> u64 {
    assigned.iter().map(|entry| entry.copies).sum()
}

/// "Ann (3), Bob and 17 more".
fn buyers(market: &Market, assigned: &[Assigned]) -> String {
    let named = |own: &[Assigned]| match in_copies(market, copies(own)) {
        one if one == Decimal::from(1) => own[0].buyer.to_owned(),
        several => format!("{} ({})", own[0].buyer, grouped(several)),
    };
    list(&Vec::from_iter(assigned.chunk_by(|a, b| a.buyer == b.buyer).map(named)), MOST_NAMED)
}
