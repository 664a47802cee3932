//! Who holds what, given a list of sales. The buyers of one row who hold the same are taken together.

use std::ops::Range;

use crate::decimal::Decimal;
use crate::error::Violation;
use crate::index::{Buyer, Item, PerBuyer, PerItem};
use crate::market::Market;
use crate::terms::Supply;

/// A sale to check.
#[derive(Clone, Debug)]
pub struct PricedSale {
    /// Who buys.
    pub buyer: Buyer,
    /// What he buys.
    pub item: Item,
    /// One price for all scenarios, or one for each scenario of a set.
    pub prices: Vec<Decimal>,
    /// How many copies it is of.
    pub copies: u64,
    /// The first and the last of the row's buyers, from 1, who share the copies evenly. Without them a row's
    /// sales fill the demand of its first buyer, then that of the second, and so on.
    pub members: Option<[u64; 2]>,
}

/// Some of a row's buyers, who hold the same.
pub(crate) struct Holder {
    pub buyer: Buyer,
    pub members: u64,
    /// The positions of their sales, and the copies that each of them gets by it.
    pub sales: Vec<(usize, u64)>,
}

/// A sale gives `each` copies to these buyers of a row, which are counted from 0.
#[derive(Clone)]
struct Span {
    members: Range<u64>,
    sale: usize,
    each: u64,
}

/// All buyers, those without anything included. The sales must be within the supplies and the demands.
pub(crate) fn holders(market: &Market, sales: &[PricedSale]) -> Result<Vec<Holder>, Violation> {
    check_supplies(market, sales)?;
    let mut spans = PerBuyer::filled(market.buyers.count(), Vec::new());
    let (mut dealt, wanted) = (PerBuyer::filled(market.buyers.count(), 0u64), market.total_demands());
    for (position, sale) in sales.iter().enumerate() {
        let (buyer, start) = (sale.buyer, dealt[sale.buyer]);
        if let Some(members) = sale.members {
            spans[buyer].push(stated_span(market, sale, position, members)?);
            continue;
        }
        dealt[buyer] = start.saturating_add(sale.copies);
        if dealt[buyer] > wanted[buyer] {
            return Err(beyond_demand(market, sale));
        }
        deal(start..dealt[buyer], market.demands[buyer] as u64, position, &mut spans[buyer]);
    }
    let mut holders = Vec::new();
    for (buyer, spans) in spans.iter() {
        for holder in of_row(buyer, market.terms.counts[buyer], spans.clone()) {
            let held: u128 = holder.sales.iter().map(|&(_, each)| u128::from(each)).sum();
            match holder.sales.last() {
                Some(&(last, _)) if held > market.demands[buyer] as u128 => {
                    return Err(beyond_demand(market, &sales[last]));
                }
                _ => holders.push(holder),
            }
        }
    }
    Ok(holders)
}

fn check_supplies(market: &Market, sales: &[PricedSale]) -> Result<(), Violation> {
    let mut sold = PerItem::filled(market.items.count(), 0u64);
    for sale in sales {
        let item = &market.items[sale.item];
        sold[sale.item] = sold[sale.item].saturating_add(sale.copies);
        return Err(Violation(match market.terms.stock(sale.item) {
            _ if sale.copies == 0 => format!("a sale of `{item}` has no copies"),
            Supply::Copies(1) if sold[sale.item] > 1 => format!("item `{item}` is sold twice"),
            Supply::Copies(copies) if sold[sale.item] > copies => {
                format!("item `{item}` is sold beyond its supply of {}", market.terms.supplies[sale.item])
            }
            _ if sale.prices.len() != 1 && sale.prices.len() != market.scenarios.len().max(1) => {
                format!("item `{item}` needs one price, or one for each scenario")
            }
            _ => continue,
        }));
    }
    Ok(())
}

fn stated_span(
    market: &Market,
    sale: &PricedSale,
    position: usize,
    [first, last]: [u64; 2],
) -> Result<Span, Violation> {
    let count = market.terms.counts[sale.buyer];
    if first == 0 || first > last || last > count || !sale.copies.is_multiple_of(last - first + 1) {
        return Err(Violation(format!(
            "{} copies of `{}` cannot be shared evenly by the members {first} to {last} of `{}`, whose count is {count}",
            sale.copies, market.items[sale.item], market.buyers[sale.buyer]
        )));
    }
    Ok(Span { members: first - 1..last, sale: position, each: sale.copies / (last - first + 1) })
}

/// Of a row's demand, laid end to end, a sale fills the `places`: the rest of one buyer's, whole ones, and a part.
fn deal(mut places: Range<u64>, demand: u64, sale: usize, spans: &mut Vec<Span>) {
    while !places.is_empty() {
        let (member, left) = (places.start / demand, places.end - places.start);
        let each = left.min(demand - places.start % demand);
        let members = if each == demand { left / demand } else { 1 };
        spans.push(Span { members: member..member + members, sale, each });
        places.start += members * each;
    }
}

/// Between two ends of spans, all buyers of a row hold the same.
fn of_row(buyer: Buyer, count: u64, mut spans: Vec<Span>) -> impl Iterator<Item = Holder> {
    let mut ends: Vec<u64> =
        spans.iter().flat_map(|span| [span.members.start, span.members.end]).chain([0, count]).collect();
    ends.sort_unstable();
    ends.dedup();
    spans.sort_by_key(|span| span.members.start);
    let (mut waiting, mut open) = (spans.into_iter().peekable(), Vec::<Span>::new());
    (1..ends.len()).map(move |end| {
        let first = ends[end - 1];
        open.retain(|span| span.members.end > first);
        open.extend(std::iter::from_fn(|| waiting.next_if(|span| span.members.start == first)));
        let sales = open.iter().map(|span| (span.sale, span.each)).collect();
        Holder { buyer, members: ends[end] - first, sales }
    })
}

fn beyond_demand(market: &Market, sale: &PricedSale) -> Violation {
    let (buyer, item, demand) =
        (&market.buyers[sale.buyer], &market.items[sale.item], market.demands[sale.buyer]);
    Violation(match market.terms.counts[sale.buyer] {
        1 => format!("buyer `{buyer}` gets `{item}` beyond a demand of {demand}"),
        count => format!("the {count} buyers of `{buyer}` get `{item}` beyond a demand of {demand} each"),
    })
}
