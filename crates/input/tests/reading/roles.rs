//! What columns and rows are taken for, what is said of it, and whether the advice is good.

use robust_pricing_input::parse_prices;
use robust_pricing_model::Market;

use crate::files::{options, read};

const PLAIN: &str = "A,x,50 A,y,30 B,x,40 B,y,45";
const NUMBERED: &str = "1,x,50 1,y,30 2,x,40 2,y,45";
const RANGES: &str = "A,x,50,52 A,y,30,32 B,x,40,42 B,y,45,47";

/// Reads a file whose lines are divided by slashes.
pub fn read_lines(lines: &str, flags: &str) -> Result<(String, String), String> {
    read(lines.replace(" / ", "\n"), flags)
}

#[test]
fn following_a_refusal_gives_the_right_market() {
    let cases = [
        ("x,y / 50,30 / 40,45", "--buyer-column none", NUMBERED),
        ("x,y,Firma / 50,30,A / 40,45,B", "--buyer-column Firma", PLAIN),
        ("Kunden-Nr,x / 37,50 / 21,40", "--buyer-column Kunden-Nr", "37,x,50 21,x,40"),
        ("room,A,B / x,50,40 / y,30,45", "--transpose", PLAIN),
        ("No.,item,A,B / 1,x,50,40 / 2,y,30,45", "--transpose", PLAIN),
        ("house,x,y / A,50,30 / B,40,45", "--buyer-column house", PLAIN),
        ("Zimmer,A,B / x,50,40 / budget,45,60", "--transpose", "A,x,50,45 B,x,40,60"),
        ("Zimmer,A,B,stock level,supply / x,50,40,,2", "--transpose", "A,x,50,2 B,x,40,2 stock level,x,0,2"),
        ("id,Ding,value / A,x,50 / A,y,30 / B,x,40 / B,y,45", "--item-column Ding", PLAIN),
        ("buyer,Ding,Gebot / A,x,50 / A,y,30 / B,x,40 / B,y,45", "--item-column Ding", PLAIN),
        ("buyer,Tag,Gebot / A,7,50 / A,8,30 / B,7,40", "--item-column Tag", "A,7,50 A,8,30 B,7,40 B,8,0"),
        (
            "Firma,Platz,low,high / A,x,1,2 / B,x,3,4",
            "--buyer-column Firma --item-column Platz",
            "A,x,1,2 B,x,3,4",
        ),
        (
            "id,kids,lower,upper / 1,3,10,20 / 2,0,30,40",
            "--value-column lower,upper",
            "1,item,10,20 2,item,30,40",
        ),
        ("buyer,low,mid,high / A,1,2,3", "--form matrix", "A,low,1 A,mid,2 A,high,3"),
        ("buyer,item,a,b / A,x,1,2", "--value-column a,b", "A,x,1,2"),
        ("buyer,item,max bid / A,x,5", "--value-column 'max bid'", "A,x,5"),
        ("item,value / x,5 / x,7", "--buyer-column none", "1,x,5 2,x,7"),
        ("A,50,30 / B,40,45", "--no-header", "A,column2,50 A,column3,30 B,column2,40 B,column3,45"),
        ("Firma,101,102 / A,50,30", "--form matrix", "A,101,50 A,102,30"),
        ("name,x,y / A,50,30 / A,40,45", "--buyer-column none", NUMBERED),
        (
            "buyer,x,y,Jahr / A,50,30,2026 / B,40,45,2026 / C,0,0,2026",
            "--ignore Jahr",
            "A,x,50 A,y,30 B,x,40 B,y,45 C,x,0 C,y,0",
        ),
        ("buyer,x,y,memo / A,50,30,call me / B,40,45,7", "--ignore memo", PLAIN),
        ("buyer,x,y, / A,50,30,7 / B,40,45,9", "--ignore column4", PLAIN),
        ("buyer,x_low,x_mid,x_high / A,1,2,3", "--ignore x_mid", "A,x,1,3"),
        ("buyer,x,supplies / A,1,2", "--keep supplies", "A,x,1 A,'supplies,2"),
        ("buyer,item,value,qty / A,x,5,1 / A,y,5,2 / B,x,5,3", "--ignore qty", "A,x,5 A,y,5 B,x,5 B,y,0"),
        ("buyer,item,value,currency / A,x,5,EUR / B,x,6,USD", "--ignore currency", "A,x,5 B,x,6"),
    ];
    for (file, advice, market) in cases {
        let refusal = read_lines(file, "").expect_err(file);
        assert!(refusal.contains(advice), "{file}: {refusal}");
        assert_eq!(read_lines(file, advice).map(|read| read.0).as_deref(), Ok(market), "{file}");
    }
}

#[test]
fn following_a_note_gives_the_other_reading() {
    let cases = [
        ("buyer,x,age / A,5,61", "A,x,5", "--keep age", "A,x,5 A,age,61"),
        ("buyer,x / A,5 / Total,7", "A,x,5", "--keep Total", "A,x,5 Total,x,7"),
        ("buyer,x / A,5 / Reserve price,3", "A,x,5,3", "--keep 'Reserve price'", "A,x,5 'Reserve price,x,3"),
        ("buyer,x,Monthly budget / A,5,4", "A,x,5,4", "--ignore 'Monthly budget'", "A,x,5"),
        ("buyer,x,score / A,5,4 / B,6,3", "A,x,5 A,score,4 B,x,6 B,score,3", "--ignore score", "A,x,5 B,x,6"),
        (
            "x,y / 5000,3 / 4000,4",
            "5000,y,3 4000,y,4",
            "--buyer-column none",
            "1,x,5000 1,y,3 2,x,4000 2,y,4",
        ),
        (
            "buyer,Deck lower,Deck upper / A,5,7",
            "A,Deck,5,7",
            "--form matrix",
            "A,Deck lower,5 A,Deck upper,7",
        ),
        (
            "buyer,Low season,High season / A,5,7",
            "A,Low season,5 A,High season,7",
            "--value-column 'Low season,High season'",
            "A,item,5,7",
        ),
        (
            "buyer,Platz,Gebot / A,x,5 / B,y,7",
            "A,Gebot,5 B,Gebot,7",
            "--item-column Platz",
            "A,x,5 A,y,0 B,x,0 B,y,7",
        ),
        (
            "buyer,x / A,5 / Source: a survey,",
            "A,x,5 Source: a survey,x,0",
            "--ignore 'Source: a survey'",
            "A,x,5",
        ),
    ];
    for (file, first, advice, second) in cases {
        let (market, notes) = read_lines(file, "").unwrap();
        assert!(market == first && notes.contains(advice), "{file}: {market}\n{notes}");
        assert_eq!(read_lines(file, advice).map(|read| read.0).as_deref(), Ok(second), "{file}");
    }
}

#[test]
fn layouts_and_cells_need_no_flag() {
    let cases = [
        ("id,name,x,y / 1,A,50,30 / 2,B,40,45", NUMBERED),
        ("No.,Name,x,y / 1,A,50,30 / 2,B,40,45", PLAIN),
        ("Region,Name,x,y / north,A,50,30 / south,B,40,45", PLAIN),
        ("Nummer,x,y / 1,50,30 / 2,40,45", NUMBERED),
        ("Year,2026 / VAT,20 / Firma,x,y / A,50,30 / B,40,45", PLAIN),
        ("Firma,x,y / ,€,€ / A,50,30 / B,40,45 /  / Source: us", PLAIN),
        ("buyer,x,y / ,-,- / A,50,30 / B,40,45", PLAIN),
        ("item,x,y / buyer,, / A,50,30 / B,40,45 / Mean,45,37.5 / Asking price,9,9", PLAIN),
        ("Respondent ID,What would you pay?, / ,x,y / A,50,30 / B,40,45", PLAIN),
        ("\"buyer\" \"item\" \"value\" / \"1\" \"A\" \"x\" 50 / \"2\" \"A\" \"y\" 30", "A,x,50 A,y,30"),
        ("    x   y / A  50  30 / B  40  45", PLAIN),
        ("buyer,x,y / A,５０,３０ / B,4０,٤٥", PLAIN),
        ("buyer,bound,x,y / A,low,50,30 / A,high,52,32 / B,low,40,45 / B,high,42,47", RANGES),
        ("buyer,xMin,xMax,yMin,yMax / A,50,52,30,32 / B,40,42,45,47", RANGES),
        ("buyer,Low x,High x,Low y,High y / A,50,52,30,32 / B,40,42,45,47", RANGES),
        ("buyer,x,y / A,(50, 52],[30, 32) / B,between 40 and 42,45～47", RANGES),
        (",low,,high, / item,x,y,x,y / Firma,,,, / A,50,30,52,32 / B,40,45,42,47", RANGES),
        ("buyer,item,floor,ceiling / A,x,1,2", "A,x,1,2"),
        ("buyer,item,offer_lo,offer_hi / A,x,1,2", "A,x,1,2"),
        ("buyer,x,y,z / A,<10,Up to $9,8 or less", "A,x,0,10 A,y,0,9 A,z,0,8"),
        ("left,right / 1,2 / 3,4", "1,item,1,2 2,item,3,4"),
        ("buyer,Good,Better,Best / A,1,2,4", "A,Good,1 A,Better,2 A,Best,4"),
        ("Name,Pro,Max,ticket,power supply / A,1,2,4,9", "A,Pro,1 A,Max,2 A,ticket,4 A,power supply,9"),
        (
            "buyer,x,y,z / A,1,2,3 / B,2,2,4 / C,3,2,5",
            "A,x,1 A,y,2 A,z,3 B,x,2 B,y,2 B,z,4 C,x,3 C,y,2 C,z,5",
        ),
        ("buyer,x / A,1 / Stock,2 / Total,3 / B,4", "A,x,1 Stock,x,2 Total,x,3 B,x,4"),
        ("scenario,buyer,x / s,A,1 / ,B,2 / t,A,3 / ,B,4", "s,A,x,1 s,B,x,2 t,A,x,3 t,B,x,4"),
    ];
    for (file, market) in cases {
        assert_eq!(read_lines(file, "").map(|read| read.0).as_deref(), Ok(market), "{file}");
    }
}

#[test]
fn an_open_range_needs_a_cap() {
    for cells in ["60+,", "over 60,", "\"(60, Inf)\",", "60 or more,", "≥60,"] {
        let file = format!("buyer,x, / A,{cells}");
        assert!(read_lines(&file, "").unwrap_err().contains("--cap"), "{file}");
        assert_eq!(read_lines(&file, "--cap 80").unwrap().0, "A,x,60,80");
        assert!(read_lines(&file, "--cap 50").unwrap_err().contains("higher cap"));
    }
    let ends = "buyer,item,low,high / A,x,60,NA / A,y,60,Inf / A,z,,9 / A,w,NA,NA";
    assert_eq!(read_lines(ends, "--cap 80").unwrap().0, "A,x,60,80 A,y,60,80 A,z,0,9 A,w,0,0");
}

#[test]
fn terms_are_read_from_columns_and_rows() {
    let cases = [
        (
            "buyer,x,y,Budget / A,5,6,4.5 / B,7,8, / Stock,unlimited,, / Unit cost,,2,",
            "",
            "A,x,5,unlimited,0,4.5 A,y,6,1,2,4.5 B,x,7,unlimited,0, B,y,8,1,2,",
        ),
        ("buyer,item,value,supply,reserve price / A,x,5,3,2 / B,x,6,,", "", "A,x,5,3,2 B,x,6,3,2"),
        ("buyer,item,value / A,x,5 / Reserve price,x,2", "", "A,x,5,2"),
        ("buyer,x,y / A,5,6 / supply,1,", "--supply 9", "A,x,5,1 A,y,6,9"),
        ("buyer,x,Budget / A,5,4 / Stock,3,", "--ignore supply,budget", "A,x,5"),
        ("buyer,x,y,budget / A,5,6,4", "--items x", "A,x,5,4"),
        // A quantity by item, by buyer, and by both.
        ("buyer,item,value,quantity / A,x,5,2 / A,y,6,3", "", "A,x,5,2 A,y,6,3"),
        ("buyer,item,value,quantity / A,x,5,2 / B,x,6,3", "", "A,x,5,2 B,x,6,3"),
    ];
    for (file, flags, market) in cases {
        assert_eq!(read_lines(file, flags).map(|read| read.0).as_deref(), Ok(market), "{file}");
    }
    let notes = |file| read_lines(file, "").unwrap().1;
    assert!(notes("buyer,item,value,quantity / A,x,5,2 / A,y,6,3").contains("gives the supply"));
    assert!(notes("buyer,item,value,quantity / A,x,5,2 / B,x,6,3").contains("demand"));
    assert!(
        notes("buyer,item,value,capacity / A,x,5,2 / B,x,6,2")
            .contains("both by buyer and by item, and was read as a demand")
    );
    assert!(
        read_lines("buyer,item,value,cost / A,x,5,2 / B,x,6,3", "")
            .unwrap_err()
            .starts_with("line 3, column 4: item `x` has cost 3")
    );
}

#[test]
fn missing_values_and_near_twins_are_noted() {
    let (market, notes) = read_lines("buyer,x,y / Ann Lee,NA,. / Ann  Lee.,n/a,NaN / Bo,1,", "").unwrap();
    assert!(market.starts_with("Ann Lee,x,0 Ann Lee,y,0"));
    for part in [
        "4 missing values count as 0",
        "1 empty cell counts as 0",
        "differ only in width, spacing or a final stop",
    ] {
        assert!(notes.contains(part), "{notes}");
    }
    assert!(read_lines("buyer,ＡＢ,AB / x,1,2", "").unwrap().1.contains("differ only"));
}

#[test]
fn a_transposed_file_is_refused_at_its_own_place() {
    let refusal = read_lines("Title / room,A,B / x,1,2 / y,3,-4", "--transpose").unwrap_err();
    assert!(refusal.starts_with("line 4, column 3: -4 is negative"), "{refusal}");
}

#[test]
fn legacy_encodings_are_detected() {
    let cases = [
        ("windows-1251", "Иванов Пётр,Ольга,квартира,дом"),
        ("koi8-r", "Иванов,Ольга,квартира,дом"),
        ("gbk", "王伟,李娜,公寓,车位"),
        ("big5", "陳大文,林美玲,公寓,車位"),
        ("shift_jis", "山田太郎,佐藤さくら,倉庫,アパート"),
        ("euc-jp", "山田太郎,佐藤さくら,倉庫,アパート"),
        ("euc-kr", "김민준,이서연,아파트,주차장"),
        ("windows-1250", "Łukasz Wójcik,Małgorzata,garaż,mieszkanie"),
        ("windows-1250", "Jiří Dvořák,Věra Černá,garáž,byt"),
        ("windows-1253", "Γιώργος,Μαρία,διαμέρισμα,αποθήκη"),
        ("windows-1254", "Çağrı,Ayşe Yılmaz,daire,dükkân"),
        ("windows-1252", "Zoë,Ann,café,loft"),
        ("windows-1252", "Søren,Åsa,loft,hus"),
        ("windows-1252", "Hélène,Loïc,pièce,château"),
        ("windows-1252", "Muñoz,João,ático,niño"),
        ("windows-1252", "Niccolò,Ann,città,£5"),
        ("windows-1252", "Müller,Weiß,Büro,m²"),
    ];
    for (label, names) in cases {
        let [a, b, x, y] = names.split(',').collect::<Vec<_>>()[..] else { unreachable!() };
        let file = format!("buyer,{x},{y}\n{a},50,30\n{b},40,45\n");
        let bytes = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&file).0;
        let (market, notes) = read(bytes, "").unwrap();
        assert_eq!(market, read(&file, "").unwrap().0, "{label}");
        assert!(notes.contains("--encoding"));
    }
}

#[test]
fn price_lists_are_read_by_their_content() {
    let market = Market::builder().value("A", "x", 1).value("A", "y", 1).build().unwrap();
    let read = |file: &str, flags: &str| {
        let loaded = parse_prices(file.replace(" / ", "\n").as_bytes(), &market, &options(flags));
        let prices = loaded.map_err(|fault| fault.to_string())?.value;
        Ok::<_, String>(
            prices.iter().map(|(item, price)| format!("{item} {price}")).collect::<Vec<_>>().join(", "),
        )
    };
    for (file, flags) in [
        ("Flat,Asking price / x,5 / y,7", ""),
        ("No.,Wohnung,Miete / 1,x,5 / 2,y,7 / ,Total,12", ""),
        ("Flat,Size,Monthly price / x,40,5 / y,60,7", ""),
        ("x,5 / y,7", ""),
        ("x,y / 5,7", ""),
        (",x,y / price,5,7", ""),
        ("Flat,Size,Miete / x,40,5 / y,60,7", "--price-column Miete"),
        ("Flat,Size,Miete / x,40,5 / y,60,7 / z,1,1", "--ignore Size,z --item-column Flat"),
    ] {
        assert_eq!(read(file, flags).as_deref(), Ok("x 5, y 7"), "{file}");
    }
    assert!(read("Flat,Size,Miete / x,40,5", "").unwrap_err().contains("--price-column"));
    assert!(read("Flat,Miete / X,5 / y,7", "").unwrap_err().contains("write it as `x`"));
    assert!(read("z,5 / y,7", "").is_err());
}
