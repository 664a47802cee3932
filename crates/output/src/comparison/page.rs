//! A comparison as one self-contained page. The decision comes first, and then what it rests on.

use std::collections::HashSet;
use std::io::{self, Write};

use robust_pricing_mechanisms::{Approach, Choice, PriceCurve, price_curves};
use robust_pricing_model::text::{counted, grouped};
use robust_pricing_solvers::{Settings, SolveError};

use super::answer::ComparedChoices;
use super::lines::{Line, asks, is_public};
use super::lists::SideBySide;
use super::{charts, decision};
use crate::markup::as_markup;
use crate::sales::{Assigned, by_item};
use crate::table::list;
use crate::typical::measure;

const STYLE: &str = include_str!("page.css");
/// A price list shows this many lines; its command prints all.
const MOST_LINES: usize = 500;

fn write_paragraphs(out: &mut dyn Write, texts: &[String]) -> io::Result<()> {
    texts.iter().try_for_each(|text| writeln!(out, "<p>{}</p>", as_markup(text)))
}

impl ComparedChoices<'_> {
    /// The page. Its charts need profit curves around the leading list, which are computed here.
    pub fn page(&self, settings: &Settings) -> Result<String, SolveError> {
        let curves = price_curves(self.market, &self.leading_list(), self.comparison.work, settings)?;
        let mut page = Vec::new();
        self.write_page(&curves, &mut page).expect("writing to memory cannot fail");
        Ok(String::from_utf8_lossy(&page).into_owned())
    }

    fn write_page(&self, curves: &[PriceCurve], out: &mut dyn Write) -> io::Result<()> {
        let (name, market, lines) = (as_markup(self.title), self.market, &self.lines());
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
        writeln!(out, "<title>Pricing {name}</title>\n<style>\n{STYLE}</style>")?;
        let (buyers, items) =
            (counted(market.population() as usize, "buyer"), counted(market.item_names().len(), "item"));
        let answers = market.terms().sample.as_ref().map(|sample| counted(sample.size() as usize, "answer"));
        let buyers = answers.map_or(buyers.clone(), |answers| format!("{answers}, standing for {buyers},"));
        writeln!(out, "<h1>Pricing {name} <small>{buyers} and {items}</small></h1>")?;
        self.write_decision(lines, out)?;
        self.write_lists(lines, out)?;
        self.write_table(lines, out)?;
        self.write_trade_off(lines, out)?;
        self.write_curves(lines, curves, out)?;
        if let Some(chart) = charts::envy(&self.comparison.choices, measure(market)) {
            writeln!(
                out,
                "<h2>What tolerated envy earns</h2>\n{chart}\n<p>Only the dots are computed; the line joins them.</p>"
            )?;
        }
        writeln!(out, "<h2>Commands, and who gets what</h2>")?;
        for (position, line) in lines.iter().enumerate() {
            writeln!(out, r#"<h3 id="choice-{position}">{}</h3>"#, line.title())?;
            writeln!(out, "<code>{}</code>", as_markup(line.command))?;
            if !is_public(line.choice) {
                self.write_offers(line.choice, out)?;
            }
        }
        writeln!(out, "<h2>How to read this</h2>")?;
        write_paragraphs(out, &self.remarks(lines))?;
        writeln!(out, "<p>Written by robust-pricing {}.</p>\n</html>", env!("CARGO_PKG_VERSION"))
    }

    fn write_decision(&self, lines: &[Line], out: &mut dyn Write) -> io::Result<()> {
        let sentences = decision::sentences(lines, self.market, self.comparison);
        let Some((verdict, trades)) = sentences.split_first() else { return Ok(()) };
        writeln!(out, r#"<p class="verdict">{}</p><ul>"#, as_markup(verdict))?;
        trades.iter().try_for_each(|trade| writeln!(out, "<li>{}</li>", as_markup(trade)))?;
        writeln!(out, "</ul>")
    }

    fn write_trade_off(&self, lines: &[Line], out: &mut dyn Write) -> io::Result<()> {
        let measure = measure(self.market);
        // On a sample, chance may put a list into that corner.
        let has_corner =
            !self.market.is_sample() && lines.iter().any(|line| line.choice.approach == Approach::Current);
        let Some(chart) = charts::trade_off(lines, measure, has_corner) else { return Ok(()) };
        let corner = if has_corner { " Lists in the shaded corner beat yours on both." } else { "" };
        writeln!(
            out,
            "<figure>{chart}\n<figcaption>The guarantee is the least that a list earns, and the typical {measure} an estimate of its average.{corner}</figcaption></figure>"
        )
    }

    fn write_lists(&self, lines: &[Line], out: &mut dyn Write) -> io::Result<()> {
        let lists = SideBySide::of(self.market, lines, MOST_LINES);
        if lists.labels.is_empty() {
            return Ok(());
        }
        writeln!(
            out,
            "<h2>The prices</h2>\n<p>Below each price are the copies that it typically sells.</p>"
        )?;
        writeln!(out, r#"<div class="wide"><table><tr><th>Item</th>"#)?;
        lists.labels.iter().try_for_each(|label| writeln!(out, r#"<th class="number">{label}</th>"#))?;
        for (item, quotes) in &lists.rows {
            writeln!(out, "</tr><tr><td>{}</td>", as_markup(item))?;
            for quote in quotes {
                match quote {
                    Some([price, copies]) => writeln!(
                        out,
                        r#"<td class="number"><strong>{price}</strong><small>{copies}</small></td>"#
                    )?,
                    None => writeln!(out, r#"<td class="number"><small>withheld</small></td>"#)?,
                }
            }
        }
        writeln!(out, "</tr></table></div>")?;
        write_paragraphs(out, &lists.remarks)
    }

    fn write_table(&self, lines: &[Line], out: &mut dyn Write) -> io::Result<()> {
        let measure = measure(self.market);
        writeln!(out, "<h2>What each way of selling is worth</h2>")?;
        writeln!(
            out,
            r#"<div class="wide"><table class="choices"><tr><th>Choice, and what it asks of buyers</th>"#
        )?;
        writeln!(
            out,
            r#"<th class="number">Guaranteed {measure}</th><th class="number">Typical {measure}</th><th class="number">Sold for sure</th></tr>"#
        )?;
        for (position, line) in lines.iter().enumerate() {
            let (title, asks, mark) =
                (line.title(), asks(line.choice), if line.is_unproven() { " *" } else { "" });
            writeln!(
                out,
                r##"<tr><td><a href="#choice-{position}">{title}</a>{mark}<small>{asks}</small></td>"##
            )?;
            for figure in self.figures(line.choice) {
                // A margin of error goes on a line of its own.
                let figure = figure
                    .split_once(' ')
                    .map_or(figure.clone(), |(figure, margin)| format!("{figure} <small>{margin}</small>"));
                writeln!(out, r#"<td class="number">{figure}</td>"#)?;
            }
            writeln!(out, "</tr>")?;
        }
        writeln!(out, "</table></div>")
    }

    fn write_curves(&self, lines: &[Line], curves: &[PriceCurve], out: &mut dyn Write) -> io::Result<()> {
        let top = curves
            .iter()
            .flat_map(|curve| &curve.points)
            .map(|point| point.typical.to_f64())
            .fold(0.0, f64::max);
        let Some(leading) = decision::leading(lines).filter(|_| top > 0.0) else { return Ok(()) };
        let (measure, list) = (measure(self.market), leading.name());
        writeln!(out, "<h2>If you change one price</h2>")?;
        writeln!(
            out,
            "<p>Each chart starts from the {list}, and moves one price while the others stay. The band reaches from the guaranteed {measure} of the whole list, the solid line, to its typical {measure}, the dashed one. The upright line marks the price in the list. The lines join computed points, and take no account of price rules.</p>"
        )?;
        writeln!(out, r#"<div class="charts">"#)?;
        for curve in curves {
            let price = curve.price.map_or("withheld".to_owned(), |price| format!("at {}", grouped(price)));
            let (item, chart) = (as_markup(&curve.item), charts::band(curve, top, measure));
            writeln!(
                out,
                "<figure><figcaption><strong>{item}</strong>, {price}</figcaption>\n{chart}</figure>"
            )?;
        }
        writeln!(out, "</div>")?;
        if curves.len() < self.market.item_names().len() {
            writeln!(
                out,
                "<p>These are {} of the {} items.</p>",
                curves.len(),
                grouped(self.market.item_names().len())
            )?;
        }
        Ok(())
    }

    /// A line for each item and price, with the buyers who get it.
    fn write_offers(&self, choice: &Choice, out: &mut dyn Write) -> io::Result<()> {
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
        writeln!(
            out,
            r#"<div class="wide"><table><tr><th>Item</th><th class="number">Price</th><th>For</th></tr>"#
        )?;
        for [item, price, _, buyers] in lines.iter().take(MOST_LINES) {
            let (item, buyers) = (as_markup(item), as_markup(buyers));
            writeln!(out, r#"<tr><td>{item}</td><td class="number">{price}</td><td>{buyers}</td></tr>"#)?;
        }
        writeln!(out, "</table></div>")?;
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
            let reason = match choice.envy {
                Some(_) => "no sale was found that adds to the guarantee within this limit on envy",
                None => "no buyer is left who would surely pay more than the cost",
            };
            writeln!(out, "<p>Withheld: {}, since {reason}.</p>", as_markup(&list(&withheld)))?;
        }
        Ok(())
    }
}
