//! Prices that were shown are not values, in any layout and language. Prices that people stated still are.

use crate::advice::assert_offers;
use crate::files::offers;
use crate::roles::read_lines;
use crate::surveys::{YES_NO, assert_reads, assert_refused};

const PRICES: [usize; 4] = [4, 8, 12, 20];

/// What the person of this number would pay.
fn value(person: usize) -> usize {
    2 + 7 * person % 22
}

/// How keen they are at `price`, from 0 to 4. From 3 on they would buy.
fn keenness(person: usize, price: usize) -> usize {
    ((value(person) + 12).saturating_sub(price) / 4).min(4)
}

/// A row for each of 24 people and each price. `row` makes it of their numbers and the keenness.
fn long(header: &str, row: impl Fn(usize, usize, usize) -> String) -> String {
    let rows = (0..24).flat_map(|person| PRICES.map(|price| row(person, price, keenness(person, price))));
    format!("{header} / {}", Vec::from_iter(rows).join(" / "))
}

/// The market of those people, from their values.
fn market() -> String {
    let range = |person: usize| {
        let (low, high) = (
            PRICES.into_iter().rfind(|&price| price <= value(person)),
            PRICES.into_iter().find(|&price| price > value(person)),
        );
        format!("p{person},item,{},{}", low.unwrap_or(0), high.unwrap_or(40))
    };
    Vec::from_iter((0..24).map(range)).join(" ")
}

const SCALES: [[&str; 5]; 10] = [
    ["Definitely not", "Probably not", "Might or might not", "Probably would", "Definitely would"],
    ["Very unlikely", "Unlikely", "Not sure", "Likely", "Very likely"],
    ["1", "2", "3", "4", "5"],
    ["5", "4", "3", "2", "1"],
    ["绝不", "不太会", "说不准", "大概会", "一定会"],
    ["2", "2", "2", "1", "1"],
    ["ei", "ei", "ei", "kyllä", "kyllä"],
    ["no", "no", "no", "sì", "sì"],
    ["nei", "nei", "nei", "ja", "ja"],
    ["auf keinen Fall", "eher nicht", "vielleicht", "wahrscheinlich", "sicher"],
];

#[test]
fn the_only_reading_offered_for_a_scale_of_intent_is_the_right_one() {
    for scale in SCALES {
        let answer = |person: usize, price: usize| scale[keenness(person, price)];
        let wide = (0..24)
            .map(|person| format!("p{person},{}", PRICES.map(|price| answer(person, price)).join(",")));
        for file in [
            long("respondent,price,answer", |person, price, _| {
                format!("p{person},{price},{}", answer(person, price))
            }),
            long("rating,age,bid,id", |person, price, _| {
                format!("{},{},{price},p{person}", answer(person, price), 20 + person)
            }),
            format!("id,$4,$8,$12,$20 / {}", Vec::from_iter(wide).join(" / ")),
        ] {
            for flags in ["", YES_NO] {
                let refusal = read_lines(&file, flags).expect_err(&file);
                let offered = offers(&refusal);
                assert!(
                    refusal.contains("scale of intent")
                        && offered.iter().skip(1).all(|flags| *flags == "--form matrix"),
                    "{refusal}"
                );
                assert_eq!(
                    read_lines(&file, offered.first().expect(&refusal)).unwrap().0,
                    market(),
                    "{refusal}"
                );
            }
        }
    }
    let pairs = (0..88).map(|person| {
        let price = PRICES[person / 22];
        format!(
            "p{person},{price},{},{},{}",
            1 + keenness(person, price),
            price + 9,
            1 + keenness(person, price + 9)
        )
    });
    let file = format!("id,price_1,rating_1,price_2,rating_2 / {}", Vec::from_iter(pairs).join(" / "));
    assert_offers(&[(&file, &["--form yes-no --yes 5,4"])]);
    let file = long("vastaaja,hinta,vastaus", |person, price, keen| {
        format!("p{person},{price},{}", SCALES[6][keen])
    });
    assert_offers(&[(&file, &["--form yes-no --value-column hinta,vastaus --yes kyllä"])]);
    let file =
        long("id,value,response", |person, price, keen| format!("p{person},{price},{}", u8::from(keen > 2)));
    assert_offers(&[(&file, &["--form yes-no --value-column value,response"])]);
}

#[test]
fn each_person_may_be_shown_one_price() {
    let once = |header: &str, scale: [&str; 5]| {
        let rows = (0..88)
            .map(|person| (person, PRICES[person / 22]))
            .map(|(person, price)| format!("p{person},{price},{}", scale[keenness(person, price)]));
        format!("{header} / {}", Vec::from_iter(rows).join(" / "))
    };
    let yes_or_no = ["no", "no", "no", "yes", "yes"];
    assert_offers(&[
        (
            &once("id,price,Q7", SCALES[1]),
            &["--form yes-no --value-column price,Q7 --yes 'Very likely,Likely'"],
        ),
        (&once("id,bid,response", SCALES[2]), &["--form yes-no --yes 5,4"]),
        (&once("id,bid,supports", yes_or_no), &["--form yes-no"]),
        (
            &once("id,Betrag,dafür", yes_or_no),
            &["--form yes-no --value-column Betrag,dafür", "--value-column Betrag"],
        ),
    ]);
}

#[test]
fn double_answers_and_a_code_for_none_are_no_scale() {
    let row = |person: usize, price: usize, _| {
        let said = |price: usize| if value(person) >= price { 'y' } else { 'n' };
        let second = if said(price) == 'y' { 2 * price } else { price / 2 };
        format!("p{person}-{price},{price},{},{},{}{}", 2 * price, price / 2, said(price), said(second))
    };
    assert_offers(&[
        (&long("id,bid1,bidh,bidl,answers", row), &["--form yes-no"]),
        ("id,bid1,bidh,bidl,first,second / a,10,20,5,1,0 / b,8,16,4,0,1", &["--form yes-no"]),
        ("id,$5,$10 / a,yes,9 / b,yes,yes", &["--form yes-no --missing 9", "--form yes-no --drop-invalid"]),
    ]);
}

#[test]
fn yes_lists_the_answers_and_says_what_it_made_of_the_others() {
    let file = "id,price,answer / a,4,\"Yes, surely\" / a,8,Perhaps / a,12, / b,4,Never / b,8,refused";
    assert_reads(&[
        (file, "--yes 'Yes, surely'", "a,item,4,8 b,item,0,4", "count as no: `Never`, `Perhaps`, `refused`"),
        (
            file,
            "--yes perhaps,Yes, surely --missing refused",
            "a,item,8,16 b,item,0,4",
            "count as no: `Never`\n",
        ),
        (file, "--yes Perhaps,Surely", "a,item,0,16 b,item,0,4", "nobody answered `Surely`"),
        ("id,price,intent / a,4,5 / a,5,4.0 / a,9,1", "--yes 4,5", "a,item,5,9", ""),
        ("id,bid1,R1,bid2,R2 / a,10,A,20,B / b,10,B,5,A", "--yes A", "a,item,10,20 b,item,5,10", ""),
    ]);
    assert_refused(&[
        (file, "--yes Surely", "the answers are `Never`"),
        (file, "--yes Never --form matrix", "leave one out"),
    ]);
}

#[test]
fn quantities_ranks_and_choices_are_refused_by_name_and_get_no_advice() {
    let rank = |person: usize, price: usize| {
        (PRICES.iter().position(|&own| own == price).unwrap() + usize::from(person.is_multiple_of(3))) % 4 + 1
    };
    let choices = |header: &str, words: [&str; 2]| {
        let row = |row: usize| {
            format!(
                "p{},{},{},{}",
                row / 9,
                row / 3 % 3,
                10 + row * 7 % 11,
                words[usize::from(row % 3 == row / 3 % 3)]
            )
        };
        format!("{header} / {}", Vec::from_iter((0..54).map(row)).join(" / "))
    };
    for (file, name) in [
        (
            long("id,price,drinks", |person, price, keen| format!("{person},{price},{}", 3 * keen)),
            "quantities",
        ),
        (
            long("buyer,item,price,quantity", |person, price, keen| {
                format!("p{person},tea,{price},{}", keen + 1)
            }),
            "quantities",
        ),
        (long("id,x,y", |person, price, keen| format!("{person},{price},{}", 3 * keen)), "quantities"),
        (
            long("id,price,units", |person, price, keen| format!("{person}-{price},{price},{}", 3 * keen)),
            "quantities",
        ),
        (long("kto,cena,ile", |person, price, keen| format!("p{person},{price},{}", 3 * keen)), "quantities"),
        ("id,$1,$5,$20 / a,12,6,0 / b,8,3,1 / c,20,9,2".to_owned(), "quantities"),
        (
            long("id,price,Platz", |person, price, _| format!("p{person},{price},{}", rank(person, price))),
            "ranks",
        ),
        (
            long("id,price,rank", |person, price, _| {
                format!("p{person},{price},{}", 1 + (person + price) % 3)
            }),
            "ranks",
        ),
        (choices("id,q,price,buy", ["0", "1"]), "choice tasks"),
        (choices("Person,Runde,Kosten,gewählt", ["nein", "ja"]), "choice tasks"),
    ] {
        for flags in ["", YES_NO, "--repeats highest"] {
            let refusal = read_lines(&file, flags).expect_err(&file);
            assert!(refusal.contains(name) && !refusal.contains("--"), "{file}\n{refusal}");
        }
    }
}

#[test]
fn a_price_of_a_whole_auction_is_no_bid() {
    let log = |header: &str| {
        let row = |row: usize| {
            format!(
                "{},w{},{},{}.5,{}",
                700 + row / 4,
                row % 3,
                20 + 10 * (row / 4) + 3 * (row % 4),
                row % 4,
                29 + 10 * (row / 4)
            )
        };
        format!("{header} / {}", Vec::from_iter((0..16).map(row)).join(" / "))
    };
    assert_offers(&[
        (
            &log("sale,bidder,proxy,days,price"),
            &[
                "--value-column proxy --item-column sale --repeats highest",
                "--value-column proxy --repeats highest",
            ],
        ),
        (
            &log("aukcja,bidder,oferta,dni,cena"),
            &[
                "--value-column oferta --item-column aukcja --repeats highest",
                "--value-column oferta --repeats highest",
            ],
        ),
    ]);
    let refusal = read_lines(&log("item,user,max_bid,days,value"), "").unwrap_err();
    assert_eq!(offers(&refusal)[0], "--value-column max_bid --repeats highest", "{refusal}");
    let refusal = read_lines(&log("vente,qui,mise,jours,prix"), "").unwrap_err();
    assert!(offers(&refusal)[0].starts_with("--value-column mise --repeats highest"), "{refusal}");
    // The user's word stands, but our advice does not build on it.
    let file = log("sale,bidder,proxy,days,price");
    let refusal = read_lines(&file, "--value-column price").unwrap_err();
    assert_eq!(offers(&refusal), ["--repeats highest --value-column proxy"]);
    assert!(
        read_lines(&file, "--value-column price --repeats highest")
            .unwrap()
            .1
            .contains("read as told, but `price`")
    );
}

#[test]
fn tallies_are_called_so() {
    for file in [
        "bid,yes,no / 5,80,20 / 10,60,40",
        "answer,$5,$10,$20 / yes,40,31,9 / no,10,19,41",
        "price,share_yes / 5,0.8 / 9,0.4",
        "price,asked,accepted / 5,50,41 / 9,50,22",
        "hinta,kyllä,ei / 5,41,9 / 10,30,22 / 20,19,28 / 50,4,44",
    ] {
        for flags in ["", YES_NO] {
            let refusal = read_lines(file, flags).expect_err(file);
            assert!(refusal.contains("tallies") && !refusal.contains("--"), "{refusal}");
        }
    }
    assert_reads(&[
        ("price,answer,count / 5,yes,80 / 5,no,20", YES_NO, "1,item,5,10,80 2,item,0,5,20", ""),
        ("student,x,y / yes,5,6 / no,7,8", "", "yes,x,5 yes,y,6 no,x,7 no,y,8", ""),
        ("club,x1,x2 / yes,5,6 / no,7,8", "--keep x1,x2", "yes,x1,5 yes,x2,6 no,x1,7 no,x2,8", ""),
        ("buyer,x,yes / A,5,6", "", "A,x,5 A,yes,6", ""),
        (
            "price,count / 5,40 / 10,30 / 20,9 / 40,2",
            "",
            "1,price,5,40 2,price,10,30 3,price,20,9 4,price,40,2",
            "",
        ),
    ]);
}

#[test]
fn prices_that_people_stated_are_still_values() {
    let stated = |header: &str| {
        long(header, |person, price, keen| format!("p{person},i{price},{},{}", 5 * (keen + 1), person % 2))
    };
    for (file, flags) in [
        (stated("buyer,item,price,member"), ""),
        (stated("buyer,item,bid,won"), ""),
        (
            long("buyer,item,wtp,price,bought", |person, price, keen| {
                format!("p{person},i{price},{},{price},{}", value(person), u8::from(keen > 2))
            }),
            "",
        ),
        (
            stated("kupujący,towar,cena,klub"),
            "--buyer-column kupujący --item-column towar --value-column cena",
        ),
        (long("buyer,item,price", |person, price, _| format!("p{person},i{price},{price}")), ""),
        (
            long("buyer,days,wtp", |person, price, keen| format!("p{person},{price},{keen}")),
            "--item-column days",
        ),
        (
            long("bidder,bid,time", |person, price, _| format!("p{person},{},{price}", person + price)),
            "--repeats highest",
        ),
        (
            long("id,price,drinks", |person, price, keen| format!("{person},{price},{keen}")),
            "--keep price --value-column price --repeats highest",
        ),
        ("Nr,tea price,jam price / 1,12,4 / 2,12,5 / 3,12,4 / 4,12,4 / 5,12,6".to_owned(), ""),
        (
            long("buyer,slot,bid,won", |person, price, _| {
                format!("p{person},{price},{},{}", 40 - price, (person + price / 4) % 2)
            }),
            "",
        ),
        ("buyer,$10 card,$20 card / a,9,17 / b,8,19".to_owned(), ""),
    ] {
        let notes = read_lines(&file, flags).expect(&file).1;
        assert!(!notes.contains("read as told"), "{notes}");
    }
}

#[test]
fn prices_that_were_dealt_out_evenly_are_answered_in_the_next_column() {
    let once = |header: &str, people: usize, [no, yes]: [&str; 2]| {
        let row = |person: usize| {
            let price = PRICES[person % 4];
            format!(
                "p{person},{price},{},{}",
                if value(person) >= price { yes } else { no },
                900 + 37 * person
            )
        };
        format!("{header} / {}", Vec::from_iter((0..people).map(row)).join(" / "))
    };
    for (header, people, words, flags) in [
        ("persona,monto,acepta,ingreso", 30, ["No", "Sí"], "--form yes-no --value-column monto,acepta"),
        ("id,tax,stance,income", 30, ["against", "for"], "--form yes-no --value-column tax,stance --yes for"),
        ("id,amount,wtp,income", 30, ["2", "1"], "--form yes-no --value-column amount,wtp --yes 1"),
        ("id,cost,decision,income", 30, ["reject", "accept"], "--form yes-no --value-column cost,decision"),
        ("id,bid,ok,income", 12, ["0", "1"], "--form yes-no"),
    ] {
        let file = once(header, people, words);
        let refusal = read_lines(&file, "").expect_err(&file);
        assert_eq!(offers(&refusal).first(), Some(&flags), "{refusal}");
        assert!(read_lines(&file, flags).unwrap().0.starts_with("p0,item,0,4 p1,item,8,40"));
    }
    // The keener are the members, and a title says whose the values are.
    for file in [once("id,tea,club,jam", 30, ["yes", "no"]), once("id,wtp,club,income", 30, ["no", "yes"])] {
        assert!(read_lines(&file, "").map_or_else(|refusal| !refusal.contains("yes-no"), |_| true), "{file}");
    }
}

#[test]
fn small_numbers_that_fall_as_the_number_in_their_title_rises_answer_it() {
    let wide = |cell: fn(usize, usize) -> usize| {
        let row =
            |person| format!("p{person},{}", PRICES.map(|price| cell(person, price).to_string()).join(","));
        format!("id,a_4,a_8,a_12,a_20 / {}", Vec::from_iter((0..24).map(row)).join(" / "))
    };
    assert_offers(&[
        (&wide(|person, price| 1 + keenness(person, price)), &["--form yes-no --yes 5,4", "--form matrix"]),
        (&wide(|person, price| 3 * keenness(person, price)), &["--form matrix"]),
    ]);
    for values in [
        wide(|person, price| 5 - keenness(person, price)),
        wide(|person, price| 20 * keenness(person, price)),
    ] {
        assert!(read_lines(&values, "").unwrap().0.contains("p23,a_20,"));
    }
}
