//! One market in every layout, with columns that are no items added at random, never reads as another market.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use robust_pricing_model::Market;

use crate::files::{Grid, ods, options, parse_market, text, xlsx};

const BUYERS: [&str; 7] = ["Ines", "Omar", "Pia", "Zoë", "Иван", "李明", "Ann Lee"];
const ITEMS: [&str; 4] = ["loft", "barn", "red shed", "café"];
const LAYOUTS: usize = 17;

/// The low and the high of each buyer and item.
type Values = Vec<Vec<[u32; 2]>>;

#[derive(Clone, Debug)]
struct Case {
    values: Values,
    corner: &'static str,
    index: Option<(&'static str, bool, usize)>,
    date: Option<(&'static str, bool, &'static str)>,
    total: Option<&'static str>,
    has_total_row: bool,
    file: usize,
}

fn cases() -> impl Strategy<Value = Case> {
    let pick = |choices: &'static [&'static str]| prop::sample::select(choices);
    let range = (20..900u32, 1..30u32).prop_map(|(low, width)| [low, low + width]);
    let values = (3..=7usize, 2..=4usize).prop_flat_map(move |(buyers, items)| {
        prop::collection::vec(prop::collection::vec(range.clone(), items), buyers)
    });
    (
        values,
        pick(&["buyer", "Customer", "Name", "Firma"]),
        prop::option::of((pick(&["", "No.", "Unnamed: 0", "index", "#", "Lfd"]), any::<bool>(), 0..2usize)),
        prop::option::of((
            pick(&["date", "Timestamp", "Eingang"]),
            any::<bool>(),
            pick(&["2026-03-0", "4/3/2026 10:0", "2026030"]),
        )),
        prop::option::of(pick(&["Total", "All", "Razem"])),
        any::<bool>(),
        0..5usize,
    )
        .prop_map(|(values, corner, index, date, total, has_total_row, file)| Case {
            values,
            corner,
            index,
            date,
            total,
            has_total_row,
            file,
        })
}

/// Rows of the header, and rows below it.
struct Part(Grid, Grid);

fn row<T: ToString>(first: &str, rest: impl IntoIterator<Item = T>) -> Vec<String> {
    [first.to_owned()].into_iter().chain(rest.into_iter().map(|cell| cell.to_string())).collect()
}

impl Case {
    fn market(&self, items: usize, has_names: bool, only_item: Option<&str>) -> Market {
        let mut builder = Market::builder();
        for (position, values) in self.values.iter().enumerate() {
            let buyer = if has_names { BUYERS[position].to_owned() } else { (position + 1).to_string() };
            for (item, [low, high]) in ITEMS.iter().zip(values).take(items) {
                builder =
                    builder.interval(&buyer, only_item.unwrap_or(item), i64::from(*low), i64::from(*high));
            }
        }
        builder.build().unwrap()
    }

    /// The names and values of a matrix, with its margins.
    fn with_margins(&self) -> (Vec<&str>, Vec<&str>, Values) {
        let sum = |cells: Vec<[u32; 2]>| [0, 1].map(|end| cells.iter().map(|cell| cell[end]).sum());
        let (mut buyers, mut items) =
            (BUYERS[..self.values.len()].to_vec(), ITEMS[..self.values[0].len()].to_vec());
        let mut values = self.values.clone();
        if let Some(total) = self.total {
            items.push(total);
            values.iter_mut().for_each(|row| row.push(sum(row.clone())));
            if self.has_total_row {
                buyers.push(total);
                values.push(
                    (0..items.len()).map(|item| sum(values.iter().map(|row| row[item]).collect())).collect(),
                );
            }
        }
        (buyers, items, values)
    }

    fn matrix(&self, header: Grid, cells: impl Fn(&[[u32; 2]]) -> Vec<String>) -> Part {
        let (buyers, _, values) = self.with_margins();
        Part(header, buyers.iter().zip(&values).map(|(buyer, values)| row(buyer, cells(values))).collect())
    }

    fn list(&self, titles: &[&str], cells: impl Fn(usize, [u32; 2]) -> Vec<String>) -> Part {
        let mut rows = Vec::new();
        for (buyer, values) in BUYERS.iter().zip(&self.values) {
            rows.extend(values.iter().enumerate().map(|(item, &ends)| row(buyer, cells(item, ends))));
        }
        Part(vec![row(self.corner, titles)], rows)
    }

    /// Adds the columns of an index and of dates.
    fn dress(&self, Part(header, body): Part) -> Grid {
        let mut grid = [header.clone(), body].concat();
        let mut add = |title: &str, is_first: bool, cell: &dyn Fn(usize) -> String| {
            for (position, row) in grid.iter_mut().enumerate() {
                let titled = || if position + 1 == header.len() { title.to_owned() } else { String::new() };
                let cell = position.checked_sub(header.len()).map_or_else(titled, cell);
                row.insert(if is_first { 0 } else { row.len() }, cell);
            }
        };
        if let Some((title, is_first, start)) = self.date {
            add(title, is_first, &|position| format!("{start}{}", position % 9 + 1));
        }
        if let Some((title, is_first, from)) = self.index {
            add(title, is_first, &|position| (position + from).to_string());
        }
        grid
    }

    /// The sheets, the flags that this layout needs, and the market.
    fn lay_out(&self, layout: usize) -> (Vec<(&'static str, Grid)>, &'static str, Market) {
        let (buyers, items, values) = self.with_margins();
        let (corner, count) = (self.corner, self.values[0].len());
        let range = |[low, high]: [u32; 2]| format!("{low}..{high}");
        let ranges = |values: &[[u32; 2]]| values.iter().copied().map(range).collect();
        let pairs = |values: &[[u32; 2]]| values.iter().flatten().map(u32::to_string).collect();
        let end = |end: usize| {
            move |values: &[[u32; 2]]| values.iter().map(|ends| ends[end].to_string()).collect::<Vec<_>>()
        };
        let blocks = |values: &[[u32; 2]]| [end(0)(values), end(1)(values)].concat();
        let titled =
            |titles: fn(&str) -> [String; 2]| vec![row(corner, items.iter().flat_map(|item| titles(item)))];
        let (plain, ends) = (vec![row(corner, &items)], ["low", "high"].repeat(items.len()));
        let spaced = || items.iter().flat_map(|item| [item, ""]);
        let both_ends = |item: usize, [low, high]: [u32; 2]| row(ITEMS[item], [low, high]);
        let (mut flags, mut market) = ("", self.market(count, true, None));
        let part = match layout {
            0 => self.list(&["item", "low", "high"], both_ends),
            1 => self.list(&["Slot", "WTP"], |item, ends| row(ITEMS[item], [range(ends)])),
            2 => {
                let Part(header, mut body) = self.list(&["Product", "min", "max"], both_ends);
                body.iter_mut().filter(|row| row[1] != ITEMS[0]).for_each(|row| row[0].clear());
                Part(header, body)
            }
            3 => self.matrix(plain, ranges),
            4 => self.matrix(plain, |values| {
                values.iter().map(|[low, high]| format!("({low}, {high}]")).collect()
            }),
            5 => self.matrix(titled(|item| [format!("{item}_low"), format!("{item}_high")]), pairs),
            6 => self.matrix(titled(|item| [format!("min.{item}"), format!("max.{item}")]), pairs),
            7 => self.matrix(titled(|item| [format!("{item} (lower)"), format!("{item} (upper)")]), pairs),
            8 => self.matrix(vec![row("", spaced()), row(corner, &ends)], pairs),
            9 => self.matrix(vec![row(corner, spaced()), row("", &ends)], pairs),
            10 => {
                let ends = ["low", "high"].into_iter().flat_map(|end| vec![end; items.len()]);
                let header =
                    vec![row("", ends), row("item", items.repeat(2)), row(corner, vec![""; 2 * items.len()])];
                self.matrix(header, blocks)
            }
            11 => {
                let half = |side: usize| self.dress(self.matrix(plain.clone(), end(side)));
                return (vec![("Max", half(1)), ("Min", half(0))], flags, market);
            }
            12 => {
                let notes = crate::files::grid("Assumption|Value\nYear|2027\nVAT|20");
                return (
                    vec![("First", notes), ("Second", self.dress(self.matrix(plain, ranges)))],
                    flags,
                    market,
                );
            }
            13 => {
                flags = "--transpose";
                let rows = items
                    .iter()
                    .enumerate()
                    .map(|(item, name)| row(name, values.iter().map(|row| range(row[item]))));
                return (
                    vec![("Sheet", [vec![row("room", &buyers)], rows.collect()].concat())],
                    flags,
                    market,
                );
            }
            14 => {
                market = self.market(1, true, Some("item"));
                let Part(header, mut body) =
                    self.list(&["lower", "upper"], |_, ends| row(&ends[0].to_string(), [ends[1]]));
                body = body.into_iter().step_by(count).collect();
                Part(header, body)
            }
            15 => {
                (flags, market) = ("--buyer-column none", self.market(count, false, None));
                let without_total_row = Self { has_total_row: false, ..self.clone() };
                let Part(header, body) = without_total_row.matrix(plain, ranges);
                let strip = |grid: Grid| grid.into_iter().map(|row| row[1..].to_vec()).collect();
                Part(strip(header), strip(body))
            }
            _ => {
                let Part(mut header, body) = self.matrix(plain, ranges);
                header[0].remove(0);
                return (vec![("R", [header, body].concat())], flags, market);
            }
        };
        (vec![("Sheet", self.dress(part))], flags, market)
    }

    fn save(&self, sheets: &[(&str, Grid)]) -> Vec<u8> {
        match (sheets, self.file) {
            ([("R", grid)], _) => {
                let quoted =
                    |cell: &String| if cell.contains("..") { cell.clone() } else { format!("\"{cell}\"") };
                let delimiter = [" ", "\t", ","][self.file % 3];
                grid.iter()
                    .map(|row| row.iter().map(quoted).collect::<Vec<_>>().join(delimiter) + "\n")
                    .collect::<String>()
                    .into()
            }
            ([(_, grid)], 0..3) => text(grid, [",", ";", "\t"][self.file]).into(),
            (_, 0 | 3) => xlsx(sheets).save_to_buffer().unwrap(),
            _ => ods(sheets),
        }
    }
}

#[test]
fn every_layout_gives_the_same_market_or_a_refusal() {
    const CASES: u32 = 300;
    let config = ProptestConfig {
        cases: CASES,
        rng_seed: RngSeed::Fixed(9),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    for layout in 0..LAYOUTS {
        let refusals = std::cell::RefCell::new(Vec::new());
        let outcome = TestRunner::new(config.clone()).run(&cases(), |case| {
            let (sheets, flags, market) = case.lay_out(layout);
            match parse_market(&case.save(&sheets), &options(flags)) {
                Ok(loaded) => prop_assert!(
                    loaded.value == market,
                    "{}\n{}",
                    loaded.summary,
                    text(&sheets[sheets.len() - 1].1, ",")
                ),
                Err(fault) => {
                    refusals.borrow_mut().push(format!("{fault}\n{}", text(&sheets[sheets.len() - 1].1, ",")))
                }
            }
            Ok(())
        });
        assert!(outcome.is_ok(), "layout {layout}: {}", outcome.unwrap_err());
        // Refusing everything would be no reader.
        let refusals = refusals.into_inner();
        assert!(
            refusals.len() <= CASES as usize / 10,
            "layout {layout}: {} refusals, as {}",
            refusals.len(),
            refusals[0]
        );
    }
}
