//! A comparison as one self-contained page: the table, the curve of guarantee against tolerance, and each price list.

use std::collections::HashSet;
use std::io::{self, Write};

use robust_pricing_solvers::{Approach, Choice};

use super::comparison::{ComparedChoices, asks, is_unproven, title};
use super::sales::{Assigned, by_item};
use super::sample::with_margin;
use super::table::list;
use crate::text::{as_markup, counted, grouped};

const STYLE: &str = include_str!("comparison.css");
/// A price list shows this many lines; its command prints all.
const MOST_LINES: usize = 500;
/// The drawing, and the edges of the plot within it.
const SIZE: (f64, f64) = (440.0, 290.0);
const LEFT: f64 = 12.0;
const RIGHT: f64 = 420.0;
const TOP: f64 = 22.0;
const BOTTOM: f64 = 240.0;
const CURVE: &str = r##"stroke="#0072b2" stroke-width="2.5""##;

/// The line for a choice that sets no limit on envy. Dashes tell them apart without colour.
fn stroke(approach: Approach) -> &'static str {
    match approach {
        Approach::ReservedOffers => r##"stroke="#009e73" stroke-width="2" stroke-dasharray="9 4""##,
        Approach::Current => r##"stroke="#555" stroke-width="2" stroke-dasharray="2 3""##,
        _ => r##"stroke="#d55e00" stroke-width="2" stroke-dasharray="8 3 2 3""##,
    }
}

/// Up to six round values from zero, of which the last is at least `most`, each with its label.
fn ticks(most: f64) -> Vec<(f64, String)> {
    let most = if most > 0.0 { most } else { 1.0 };
    let power = 10f64.powf((most / 4.0).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|step| 5.0 * step >= most)
        .unwrap_or(10.0 * power);
    let decimals = (-step.log10()).ceil().max(0.0) as usize;
    let values = (0..=(most / step).ceil() as u32).map(|count| f64::from(count) * step);
    values.map(|value| (value, grouped(format!("{value:.decimals$}")))).collect()
}

impl ComparedChoices<'_> {
    /// Writes the page.
    pub fn write_page(&self, out: &mut dyn Write) -> io::Result<()> {
        let (name, market) = (as_markup(self.title), self.market);
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
        writeln!(out, "<title>Pricing {name}</title>\n<style>\n{STYLE}</style>")?;
        writeln!(out, "<h1>What each way of selling is worth</h1>")?;
        let (buyers, items) =
            (counted(market.buyer_names().len(), "buyer"), counted(market.item_names().len(), "item"));
        writeln!(out, "<p>{name}: {buyers} and {items}.</p>")?;
        self.write_table(out)?;
        self.write_curve(out)?;
        writeln!(out, "<h2>The prices</h2>")?;
        for (position, (choice, command)) in self.choices().enumerate() {
            writeln!(out, r#"<details open id="choice-{position}"><summary>{}</summary>"#, title(choice))?;
            writeln!(out, "<code>{}</code>", as_markup(command))?;
            self.write_prices(choice, out)?;
            writeln!(out, "</details>")?;
        }
        writeln!(out, "</html>")
    }

    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let show = self.show();
        writeln!(out, r#"<table class="choices"><tr><th>Choice, and what it asks of buyers</th>"#)?;
        writeln!(
            out,
            r#"<th class="number">Guaranteed {}</th><th class="number">Sold</th></tr>"#,
            self.measure()
        )?;
        for (position, (choice, _)) in self.choices().enumerate() {
            let (title, asks, mark) =
                (title(choice), asks(choice), if is_unproven(choice) { "*" } else { "" });
            writeln!(out, r##"<tr><td><a href="#choice-{position}">{title}</a><small>{asks}</small></td>"##)?;
            writeln!(
                out,
                r#"<td class="number">{}<span class="mark">{mark}</span></td>"#,
                with_margin(show(choice.profit), choice.margins_of_error.map(|margins| margins.profit))
            )?;
            writeln!(out, r#"<td class="number">{}</td></tr>"#, grouped(choice.sold))?;
        }
        writeln!(out, "</table>")?;
        self.remarks().iter().try_for_each(|remark| writeln!(out, "<p>{}</p>", as_markup(remark)))
    }

    fn write_curve(&self, out: &mut dyn Write) -> io::Result<()> {
        let choices = &self.comparison.choices;
        let points: Vec<(f64, f64)> = choices
            .iter()
            .filter_map(|choice| Some((choice.envy?.to_f64(), choice.profit.to_f64())))
            .collect();
        let Some(&(widest, _)) = points.last() else { return Ok(()) };
        let (across, up) =
            (ticks(widest), ticks(choices.iter().map(|choice| choice.profit.to_f64()).fold(0.0, f64::max)));
        let left = LEFT + 8.0 * up[up.len() - 1].1.len() as f64;
        let x = |envy: f64| left + (RIGHT - left) * envy / across[across.len() - 1].0;
        let y = |profit: f64| BOTTOM - (BOTTOM - TOP) * profit / up[up.len() - 1].0;

        let heading = format!("Guaranteed {} against tolerated envy", self.measure());
        writeln!(
            out,
            r#"<h2>{heading}</h2><svg viewBox="0 0 {} {}" role="img" aria-label="{heading}">"#,
            SIZE.0, SIZE.1
        )?;
        for (value, label) in &up {
            writeln!(out, r##"<path d="M{left} {:.1}H{RIGHT}" stroke="#ddd"/>"##, y(*value))?;
            writeln!(
                out,
                r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#,
                left - 6.0,
                y(*value) + 5.0
            )?;
        }
        for (value, label) in &across {
            writeln!(
                out,
                r#"<text x="{:.1}" y="{}" text-anchor="middle">{label}</text>"#,
                x(*value),
                BOTTOM + 20.0
            )?;
        }
        writeln!(
            out,
            r#"<text x="{}" y="{}" text-anchor="middle">Tolerated envy</text>"#,
            (left + RIGHT) / 2.0,
            BOTTOM + 42.0
        )?;
        let mut legend = vec![(CURVE, "Prices with limited envy".to_owned())];
        for choice in choices.iter().filter(|choice| choice.envy.is_none()) {
            writeln!(
                out,
                r#"<path d="M{left} {:.1}H{RIGHT}" {}/>"#,
                y(choice.profit.to_f64()),
                stroke(choice.approach)
            )?;
            legend.push((stroke(choice.approach), title(choice)));
        }
        let corners: Vec<String> =
            points.iter().map(|&(envy, profit)| format!("{:.1},{:.1}", x(envy), y(profit))).collect();
        writeln!(out, r#"<polyline points="{}" fill="none" {CURVE}/>"#, corners.join(" "))?;
        for &(envy, profit) in &points {
            writeln!(out, r##"<circle cx="{:.1}" cy="{:.1}" r="4" fill="#0072b2"/>"##, x(envy), y(profit))?;
        }
        writeln!(out, r#"</svg><ul class="legend">"#)?;
        for (stroke, label) in legend {
            writeln!(
                out,
                r#"<li><svg viewBox="0 0 28 10" aria-hidden="true"><path d="M0 5H28" {stroke}/></svg>{label}</li>"#
            )?;
        }
        writeln!(out, "</ul><p>Only the dots are computed; the line joins them.</p>")
    }

    /// A line for each item and price, with the buyers who get it.
    fn write_prices(&self, choice: &Choice, out: &mut dyn Write) -> io::Result<()> {
        if choice.quotes.is_empty() {
            return writeln!(out, "<p>Nothing is sold.</p>");
        }
        let quotes = &choice.quotes;
        let assigned = Vec::from_iter(quotes.iter().map(|quote| Assigned {
            buyer: quote.buyer.as_deref().unwrap_or("anyone"),
            item: &quote.item,
            price: quote.price,
            copies: quote.copies.unwrap_or(1),
        }));
        let lines = by_item(self.market, &assigned);
        writeln!(out, r#"<table><tr><th>Item</th><th class="number">Price</th><th>For</th></tr>"#)?;
        for [item, price, _, buyers] in lines.iter().take(MOST_LINES) {
            let (item, buyers) = (as_markup(item), as_markup(buyers));
            writeln!(out, r#"<tr><td>{item}</td><td class="number">{price}</td><td>{buyers}</td></tr>"#)?;
        }
        writeln!(out, "</table>")?;
        if lines.len() > MOST_LINES {
            writeln!(
                out,
                "<p>The command prints the other {}.</p>",
                counted(lines.len() - MOST_LINES, "line")
            )?;
        }
        let offered: HashSet<&String> = quotes.iter().map(|quote| &quote.item).collect();
        let withheld: Vec<String> =
            self.market.item_names().iter().filter(|name| !offered.contains(name)).cloned().collect();
        if !withheld.is_empty() {
            writeln!(out, "<p>Withheld: {}</p>", as_markup(&list(&withheld)))?;
        }
        Ok(())
    }
}
