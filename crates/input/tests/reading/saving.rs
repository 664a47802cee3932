//! Encodings, separators and spellings change nothing, and a faulty cell is refused at its place.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use robust_pricing_input::{DecimalMark, Form, ReadOptions, parse_prices};
use robust_pricing_library::write_market;
use robust_pricing_model::{Buyer, Decimal, Id, Item, Market};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::files::{Grid, grid, parse_market, text};

type Files = Vec<(&'static str, Vec<u8>)>;

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

/// The same market in the long form and as a matrix.
fn forms() -> [Grid; 2] {
    [
        grid(
            "buyer|item|low|high|demand\nZoë|café|1200.5|1300|2\nZoë|loft|0.3|0.3|2\nLee, Jr|café|7|9.25|1\nLee, Jr|loft|0|0|1",
        ),
        grid("buyer|café|loft|demand\nZoë|1200.5-1300|0.3|2\nLee, Jr|7-9.25|0|1"),
    ]
}

fn expected() -> Market {
    let zoe = Market::builder()
        .interval("Zoë", "café", number("1200.5"), 1300)
        .value("Zoë", "loft", number("0.3"))
        .demand("Zoë", 2);
    zoe.interval("Lee, Jr", "café", 7, number("9.25")).build().unwrap()
}

/// Changes the cells that hold amounts.
fn amounts(grid: &Grid, change: impl Fn(&str) -> String) -> Grid {
    let is_amount = |column: usize, cell: &String| {
        grid[0][column] != "demand" && cell.starts_with(|letter: char| letter.is_ascii_digit())
    };
    let cell = |(column, cell): (usize, &String)| {
        if is_amount(column, cell) {
            cell.split('-').map(&change).collect::<Vec<_>>().join("-")
        } else {
            cell.clone()
        }
    };
    grid.iter().map(|row| row.iter().enumerate().map(cell).collect()).collect()
}

fn workbook(grid: &Grid, offset: u16) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Empty").unwrap();
    let sheet = book.add_worksheet();
    for (row, cells) in grid.iter().zip(0..).map(|(cells, row)| (row + u32::from(offset), cells)) {
        for (cell, column) in cells.iter().zip(offset..) {
            match cell.parse::<f64>() {
                Ok(value) => sheet.write(row, column, value + 0.1 - 0.1).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}

fn ways_to_save(grid: &Grid) -> Files {
    let csv = text(grid, ",");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let rows = |change: &dyn Fn(usize, &mut Vec<String>)| {
        let mut grid = grid.clone();
        grid.iter_mut().enumerate().for_each(|(position, row)| change(position, row));
        text(&grid, ",")
    };
    let grouped = |amount: &str, sign: &str| {
        amount.replace("1200", &format!("1{sign}200")).replace("1300", &format!("1{sign}300"))
    };
    let texts = [
        ("clean", csv.clone()),
        ("tabs", text(grid, "\t")),
        ("byte-order mark", format!("\u{feff}{csv}")),
        ("semicolons and decimal commas", text(&amounts(grid, |amount| amount.replace('.', ",")), ";")),
        ("quoted decimal commas", text(&amounts(grid, |amount| amount.replace('.', ",")), ",")),
        ("declared delimiter", format!("sep=;\n{}", text(grid, ";"))),
        ("dollars", text(&amounts(grid, |amount| format!("${}", grouped(amount, ","))), ",")),
        (
            "euros",
            text(&amounts(grid, |amount| format!("{}\u{a0}€", grouped(&amount.replace('.', ","), "."))), ";"),
        ),
        ("spaces in thousands", text(&amounts(grid, |amount| grouped(amount, "\u{202f}")), ",")),
        (
            "apostrophes in thousands",
            text(&amounts(grid, |amount| format!("CHF {}", grouped(amount, "'"))), ";"),
        ),
        ("float noise", csv.replace("0.3", "0.30000000000000004").replace("9.25", "9.249999999999998")),
        ("exponents", csv.replace("0.3", "3E-1")),
        (
            "letter case",
            csv.replace("buyer", "BUYER")
                .replace("item", "Item")
                .replace("low", "LOW")
                .replace("demand", "Demand"),
        ),
        (
            "synonyms",
            csv.replace("buyer", "Customer")
                .replace("item", "Product")
                .replace("low", "min")
                .replace("high", "max"),
        ),
        (
            "longer names",
            csv.replace("buyer", "buyer_id").replace("low", "Lower bound (€)").replace("high", "upper"),
        ),
        ("padding", text(grid, ";").replace(';', " ;  ")),
        ("padding before quotes", text(grid, "|").replace("Lee, Jr", " \"Lee, Jr\"").replace('|', ", ")),
        ("column order", rows(&|_, row| row.rotate_right(1))),
        ("buyers last", rows(&|_, row| row.rotate_left(1))),
        (
            "extra column",
            rows(&|position, row| row.push(if position == 0 { "Region" } else { "north" }.into())),
        ),
        (
            "index column",
            rows(&|position, row| {
                row.insert(0, if position == 0 { String::new() } else { position.to_string() })
            }),
        ),
        ("trailing delimiters", csv.replace('\n', ",,\n")),
        ("empty rows", csv.replace('\n', "\n\n,,,\n")),
        ("title", format!("Spring sale,,,\nExported,2031-04-01\n\n{csv}")),
        ("total", format!("{csv}Total,,1207.5\n")),
        ("repeated header", format!("{csv}{csv}")),
        ("decomposed accents", csv.replacen('ë', "e\u{308}", 1)),
        ("CRLF", csv.replace('\n', "\r\n")),
        ("CR", csv.replace('\n', "\r")),
        ("no last line end", csv.trim_end().to_owned()),
        ("empty cells", rows(&|_, row| row.iter_mut().filter(|cell| *cell == "0").for_each(String::clear))),
        ("dots", csv.replace('-', "..")),
        ("en dash", csv.replace('-', " – ")),
        ("brackets", csv.replace("1200.5-1300", "\"[1200.5, 1300]\"").replace("7-9.25", "[7, 9.25]")),
    ];
    let binaries = [
        (
            "UTF-16 LE",
            utf16(&format!("\u{feff}{}", text(grid, "\t").replace('\n', "\r\n")), u16::to_le_bytes),
        ),
        ("UTF-16 BE", utf16(&format!("\u{feff}{csv}"), u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(&csv, u16::to_le_bytes)),
        (
            "Windows-1252",
            encoding_rs::WINDOWS_1252
                .encode(&text(&amounts(grid, |amount| format!("€{amount}")), ","))
                .0
                .into_owned(),
        ),
        ("xlsx", workbook(grid, 0)),
        ("xlsx away from the corner", workbook(grid, 3)),
    ];
    texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(binaries).collect()
}

fn read(text: &str) -> Result<Market, String> {
    parse_market(text.as_bytes(), &ReadOptions::default())
        .map(|loaded| loaded.value)
        .map_err(|fault| fault.to_string())
}

#[test]
fn every_way_of_saving_gives_the_same_market() {
    for (form, grid) in forms().iter().enumerate() {
        for (name, bytes) in ways_to_save(grid) {
            assert_eq!(
                parse_market(&bytes, &ReadOptions::default()).map(|loaded| loaded.value),
                Ok(expected()),
                "form {form}: {name}"
            );
        }
    }
}

#[test]
fn a_fault_is_refused_at_its_line_and_column_with_the_cure() {
    let cases = [
        ("buyer,item,low,high\nA,x,1,2\n\n\nB,x,5,4\n", "line 5, column 3: low 5 is above high 4"),
        ("buyer,x,y\r\nA,1,12-10\r\n", "line 2, column 3: low 12 is above high 10"),
        ("buyer,item,value\nA,x,-3\n", "line 2, column 3: -3 is negative"),
        ("buyer,item,value\nA,x,($3)\n", "line 2, column 3: -3 is negative"),
        ("buyer,item,value\n\"A\nB\",x,1\nC,x,12%\n", "line 4, column 3: `12%` is a percentage"),
        ("buyer,x,y\nA,1,#DIV/0!\nB,2,n/a\n", "line 2, column 3: `#DIV/0!` is not a number"),
        ("buyer,item,value\nA,x,\"12\"3\n", "line 2, column 3: text follows the closing quote"),
        ("buyer,x (EUR),y (USD)\nA,1,2\n", "line 1, column 3: this amount is in USD"),
        ("buyer,x,y\nA,1,lots\nB,2,3\n", "line 2, column 3: `lots` is not a number"),
        ("buyer,item,value\nA,x,1\nA,x,2\n", "line 3, column 3: buyer `A` values item `x` twice"),
        ("buyer,x,x\nA,1,2\n", "line 1, column 3: two columns"),
        (
            "buyer,item,value,demand\nA,x,1,2\nA,y,1,3\n",
            "line 3, column 4: buyer `A` has demand 3 here and 2",
        ),
        ("buyer,item,value,demand\nA,x,1,1.5\n", "line 2, column 4: the demand `1.5`"),
        ("buyer,item,value,demand\nA,x,1,200000\n", "line 2, column 4: buyer `A` has demand 200000"),
        ("buyer,item,value\n,x,1\n", "line 2, column 1: the buyer has no name"),
        ("buyer,item,value\nA,x,1,234\n", "line 2, column 4: `234` stands in a column without a name"),
        ("buyer,item,value\nA,\"x,1\nB,y,2\n", "line 2, column 2: a quote opens"),
        ("buyer,item,value\nA,x,\"1,234\"\n", "line 2, column 3: `1,234` is ambiguous"),
        ("buyer;x\nA;1.234\n", "line 2, column 2: `1.234` is ambiguous"),
        ("buyer;x;y\nA;1,5;2.5\n", "line 2, column 3: `2.5` has another decimal mark"),
        ("buyer,x,y\nA,$1,€2\n", "line 2, column 3: this amount is in €"),
        (
            "buyer,x\nA,0.333333333333333\n",
            "line 2, column 2: 0.333333333333333 has more than 9 decimals; round it\n  give --decimals 6",
        ),
        ("buyer,x\nA,1e13\n", "line 2, column 2: 10000000000000 is above the limit"),
        ("scenario,buyer,item,value\ns,A,x,1-2\n", "line 2, column 4: a scenario has one value"),
        ("buyer,item,low\nA,x,1\n", "line 1: the header has no column `high`"),
        ("buyer,item,valeu\n1,2,3\n", "line 1: the header has no column `value`"),
        ("buyer,item,low,low,high\nA,x,1,2,3\n", "line 1, column 4: both"),
        ("A,x,10,12\nB,y,3,4\nC,z,3,4\n", "line 1, column 1: this row looks like values"),
        ("A,1,2\nB,3,4\n", "line 1, column 1: this row looks like values"),
        ("loft,barn\n1.5,2\n3,4\n", "line 1, column 1: `loft` looks like the other columns of values"),
        ("item,Ann,Bob\nloft,1,2\n", "line 1, column 1: the rows seem to be items"),
        ("buyer,item,value\n", "line 1: the market is empty"),
        ("\n\n", "line 1: the market is empty"),
        ("PK\u{3}\u{4}junk", "this is not a readable xlsx"),
    ];
    for (text, start) in cases {
        let fault = read(text).unwrap_err();
        assert!(fault.starts_with(start), "{text:?} gave: {fault}");
    }
}

#[test]
fn options_settle_what_a_file_leaves_open() {
    let value = |bytes: &[u8], change: fn(&mut ReadOptions)| {
        let mut options = ReadOptions::default();
        change(&mut options);
        let market = parse_market(bytes, &options).unwrap().value;
        format!(
            "{} {}",
            market.buyer_names()[0],
            market.amount(market.valuations().low[(Buyer::at(0), Item::at(0))].wide())
        )
    };
    assert_eq!(
        value(b"buyer;x\nA;1,234", |options| options.decimal_mark = Some(DecimalMark::Point)),
        "A 1234"
    );
    assert_eq!(
        value(b"buyer;x\nA;1,234", |options| options.decimal_mark = Some(DecimalMark::Comma)),
        "A 1.234"
    );
    assert_eq!(value(b"buyer,x\nA,0.666666666666667", |options| options.decimals = Some(2)), "A 0.67");
    assert_eq!(
        value(b"buyer,x\n\xa3ucja,1", |options| options.encoding = Some("windows-1250".into())),
        "Łucja 1"
    );
    assert_eq!(value(b"buyer,low,high\nA,3,1", |options| options.form = Some(Form::Matrix)), "A 3");
}

#[test]
fn what_was_assumed_is_noted() {
    let notes =
        parse_market(b"buyer,x,y,notes\nAnn,,2,hi\nann,1,,\n", &ReadOptions::default()).unwrap().notes;
    assert_eq!(
        notes,
        [
            "ignored columns: `notes`",
            "2 empty cells count as 0",
            "`Ann` and `ann` differ only in letter case, and count as two"
        ]
    );
}

#[test]
fn an_interval_that_became_a_date_is_refused() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["buyer", "x"]).unwrap().write(1, 0, "A").unwrap();
    sheet
        .write_with_format(
            1,
            1,
            ExcelDateTime::from_ymd(2031, 10, 12).unwrap(),
            &Format::new().set_num_format("d-mmm"),
        )
        .unwrap();
    let fault = parse_market(&book.save_to_buffer().unwrap(), &ReadOptions::default()).unwrap_err();
    assert!(fault.to_string().starts_with("line 2, column 2: this is a date"), "{fault}");
}

#[test]
fn a_small_file_cannot_ask_for_a_huge_market() {
    let diagonal: String = (0..6000).map(|number| format!("b{number},i{number},1\n")).collect();
    assert!(
        read(&format!("buyer,item,value\n{diagonal}"))
            .unwrap_err()
            .starts_with("line 5002, column 1: the market is too large")
    );
}

#[test]
fn a_price_list_is_read_like_a_market() {
    let read = |text: &str| {
        parse_prices(text.as_bytes(), &expected(), &ReadOptions::default())
            .map(|loaded| loaded.value)
            .map_err(|fault| fault.to_string())
    };
    let cafe = Ok(vec![("café".to_owned(), number("1200.5"))]);
    assert_eq!(read("Our prices\nPrice;Product\n1.200,50 €;café\n;loft\n"), cafe);
    assert_eq!(read(r#"{"sales": [{"item": "café", "price": 1200.5}]}"#), cafe);
    assert!(
        read("item,price\nbarn,1\n")
            .unwrap_err()
            .starts_with("line 2, column 1: the market has no item `barn`")
    );
    assert!(
        read("item,price\nloft,1\nloft,2\n")
            .unwrap_err()
            .starts_with("line 3, column 2: `loft` has another price")
    );
}

fn amount() -> impl Strategy<Value = Decimal> {
    (prop_oneof![0..2000i64, 0..1_000_000_000_000i64], 0..=6u32)
        .prop_map(|(units, scale)| Decimal::new(units.into(), scale))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_written_market_reads_back_the_same(
        names in prop::collection::hash_set("[a-cé日0-9=+@'\"\\[-]([a-c,;|\" .0-9\\]-]{0,5}[a-c\"\\]0-9])?|total|buyer|item|value|cost|low|high|budget", 6),
        cells in prop::collection::vec((0..2usize, 0..3usize, amount(), amount()), 1..8),
        kind in 0..3usize,
        demand in 1..4usize,
    ) {
        let mut names = Vec::from_iter(names);
        names.sort();
        let cells: std::collections::BTreeMap<_, _> = cells.into_iter().map(|(buyer, item, a, b)| ((&names[buyer], &names[2 + item]), (a, b))).collect();
        let builder = cells.iter().fold(Market::builder().demand(&names[0], demand), |builder, (&(buyer, item), &(a, b))| match kind {
            0 => builder.value(buyer, item, a),
            1 => builder.interval(buyer, item, a.min(b), a.max(b)),
            _ => builder.scenario_value(&names[5], buyer, item, a).scenario_value("other", buyer, item, b),
        });
        let (market, mut written) = (builder.build().unwrap(), Vec::new());
        write_market(&market, &mut written).unwrap();
        prop_assert_eq!(read(&String::from_utf8(written.clone()).unwrap()), Ok(market));
        for record in csv::Reader::from_reader(&written[..]).records() {
            prop_assert!(record.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
        }
    }

    #[test]
    fn a_damaged_file_never_causes_a_panic(form in 0..2usize, way in 0..33usize, edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4)) {
        static FILES: std::sync::LazyLock<[Files; 2]> = std::sync::LazyLock::new(|| forms().each_ref().map(ways_to_save));
        let mut bytes = FILES[form][FILES[form].len() - 1 - way].1.clone();
        edits.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        if let Err(fault) = parse_market(&bytes, &ReadOptions::default()) {
            prop_assert!(!fault.to_string().replace("\n  ", "").contains(char::is_control));
        }
    }
}

#[test]
fn a_large_sparse_market_is_written_without_its_zeros_and_reads_back_the_same() {
    let family = robust_pricing_model::Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 2 };
    let instance = robust_pricing_model::Instance {
        family,
        buyers: 1100,
        items: 1000,
        demand: 2,
        seed: 1,
        repetition: 1,
    };
    let (market, mut file) = (instance.generate().unwrap(), Vec::new());
    write_market(&market, &mut file).unwrap();
    assert!(file.iter().filter(|&&byte| byte == b'\n').count() <= 3 * 1100 + 1000);
    assert!(parse_market(&file, &ReadOptions::default()).unwrap().value == market);
}

#[test]
fn the_fences_around_a_copied_table_are_no_rows() {
    assert_eq!(read("```csv\nbuyer,x\nA,5\n```\n").unwrap(), read("buyer,x\nA,5").unwrap());
    assert!(read("```\nbuyer,x\nA,5k\n```").unwrap_err().contains("line 3"));
}
