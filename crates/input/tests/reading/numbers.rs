//! Where the titles say nothing, the numbers do: on both sides of each rule.

use crate::advice::assert_offers;
use crate::roles::read_lines;
use crate::surveys::{assert_reads, assert_refused};

/// Twelve people's four prices, in the columns of `order`. One person has them out of order.
fn four(titles: &str, order: [usize; 4]) -> String {
    let row = |person: usize| {
        let prices = if person == 5 {
            [30, 20, 50, 40]
        } else {
            [11, 19, 31, 47].map(|price| price + person * price % 7)
        };
        format!("r{person},{}", order.map(|question| prices[question].to_string()).join(","))
    };
    format!("id,{titles} / {}", Vec::from_iter((0..12).map(row)).join(" / "))
}

#[test]
fn four_prices_in_order_are_van_westendorps_if_their_titles_are_built_so() {
    const IN_ORDER: [usize; 4] = [0, 1, 2, 3];
    let expected =
        read_lines(&four("too cheap,cheap,expensive,too expensive", IN_ORDER), "--form van-westendorp")
            .unwrap()
            .0;
    for (titles, order) in [
        ("muy barato,ganga,caro,muy caro", IN_ORDER),
        ("liian_kallis,liian_halpa,kallis,edullinen", [3, 0, 2, 1]),
        ("tegoedkoop,koopje,duur,teduur", IN_ORDER),
        ("太便宜,便宜,贵,太贵", IN_ORDER),
        ("高すぎる,高い,安い,安すぎる", [3, 2, 1, 0]),
        ("Q5,Q6,Q7,Q8", IN_ORDER),
    ] {
        assert_offers(&[(&four(titles, order), &["--form van-westendorp", "--form matrix"])]);
        assert_eq!(read_lines(&four(titles, order), "--form van-westendorp").unwrap().0, expected);
        assert!(read_lines(&four(titles, order), &format!("--keep {titles}")).unwrap().1.is_empty());
    }
    for titles in [
        "Basic,Plus,Pro,Pro Max",
        "plan 1,plan 2,plan 3,plan 4",
        "Lite,Standard,Premium,Ultimate",
        "S,M,L,XL",
    ] {
        let (market, notes) = read_lines(&four(titles, IN_ORDER), "").unwrap();
        assert!(
            market.matches("r11,").count() == 4 && notes.contains("--form van-westendorp"),
            "{titles}: {notes}"
        );
    }
    assert_eq!(read_lines(&four("tea,cake,jam,pie", [1, 3, 0, 2]), "").unwrap().1, "");
}

fn rows(header: &str, row: impl Fn(usize) -> String) -> String {
    format!(
        "{header} / {}",
        Vec::from_iter((0..14).map(|person| format!("r{person},{}", row(person)))).join(" / ")
    )
}

#[test]
fn small_whole_numbers_beside_much_larger_amounts_may_be_a_rating() {
    let beside = |small: fn(usize) -> String| {
        rows("id,mały,duży,pewność", |person| {
            format!("{},{},{}", 30 + person, 70 - 2 * person, small(person))
        })
    };
    let rated = beside(|person| (1 + person * 3 % 7).to_string());
    assert_offers(&[
        (&rated, &["--ignore pewność", "--keep pewność"]),
        (
            &rows("id,Q4,kwota,płeć", |person| {
                format!("{},{},{}", 1 + person * 2 % 5, 200 + 9 * person, person % 2)
            }),
            &["--value-column kwota", "--keep Q4,płeć"],
        ),
    ]);
    for (file, flags) in [
        (rated.clone(), "--keep pewność"),
        (rated, "--form matrix"),
        (beside(|person| format!("{}.5", person % 7)), ""),
        (beside(|person| format!("${}", 1 + person % 7)), ""),
        (beside(|person| if person == 3 { "7" } else { "0" }.to_owned()), ""),
        (
            rows("buyer,tea,cake,pie", |person| {
                format!("{},{},{}", 1 + person % 4, 2 + person % 7, 5 + person % 9)
            }),
            "",
        ),
    ] {
        let (market, notes) = read_lines(&file, flags).expect(&file);
        assert!(market.matches("r13,").count() == 3 && notes.is_empty(), "{file}: {notes}");
    }
    assert_reads(&[(
        "buyer,pen,desk / A,2,300 / B,3,250",
        "",
        "A,pen,2 A,desk,300 B,pen,3 B,desk,250",
        "--ignore pen",
    )]);
}

#[test]
fn a_lone_column_of_them_may_be_codes() {
    let lone = |title: &str, step: usize| {
        rows(&format!("id,{title}"), |person| (step * (1 + person * 5 % 9)).to_string())
    };
    assert_offers(&[(&lone("kod_karty", 1), &["--keep kod_karty"]), (&lone("Q12", 1), &["--keep Q12"])]);
    for (title, step, flags, has_note) in [
        ("wtp", 1, "", true),
        ("Kaffee", 1, "", true),
        ("Q12", 1, "--value-column Q12", true),
        ("Q12", 1, "--keep Q12", false),
        ("Q12", 5, "", false),
        ("wtp (€)", 1, "", false),
    ] {
        assert_eq!(
            read_lines(&lone(title, step), flags).unwrap().1.contains("may be codes"),
            has_note,
            "{title} {flags}"
        );
    }
}

#[test]
fn what_looks_like_the_other_answers_is_not_names() {
    assert_offers(&[
        ("thé,café / 1,3 / 2,2 / 4,5 / 5,4", &["--buyer-column none", "--buyer-column thé"]),
        ("max tea,max jam / 1,30 / 2,25 / 3,41", &["--keep 'max tea'", "--buyer-column 'max tea'"]),
        (
            "car price,bike price / 9000,300 / 7000,450",
            &["--buyer-column none", "--buyer-column 'car price'"],
        ),
        ("Ann,5,6 / Bob,7,8", &["--no-header", "--form matrix"]),
    ]);
    assert_refused(&[
        ("x,y / NA,5 / 3,4", "", "--buyer-column none"),
        ("x,y / dk,5 / 3,dk / refused,refused", "", "--buyer-column none"),
        ("Ann,dk,6 / Bob,7,8 / Cy,4,dk", "", "--no-header --missing dk"),
        ("37,50,30 / 21,40,45", "", "--no-header --buyer-column none"),
    ]);
    assert_reads(&[
        ("Nummer,x,y / 1,2,3 / 2,3,1 / 3,1,2", "", "1,x,2 1,y,3 2,x,3 2,y,1 3,x,1 3,y,2", "name the buyers"),
        ("Nummer,x / 1,50 / 2,40 / 4,45", "", "1,x,50 2,x,40 4,x,45", "name the buyers"),
        ("Firma,101,loft / A,5,6", "", "A,101,5 A,loft,6", ""),
    ]);
}

#[test]
fn rows_that_rank_their_columns_are_no_values() {
    let ranks = |ties: usize| {
        rows("id,tea,jam,pie", |person| {
            [0, 1, 2].map(|item| (1 + (person + item * ties) % 3).to_string()).join(",")
        })
    };
    assert_refused(&[(&ranks(1), "", "ranks are no values")]);
    assert!(read_lines(&ranks(1), "--keep tea,jam,pie").is_ok() && read_lines(&ranks(3), "").is_ok());
}

#[test]
fn columns_of_0_and_1_may_be_answers_whatever_their_titles() {
    let ladder = |person: usize| [1, 2, 3, 4].map(|step| u8::from(person % 5 >= step).to_string()).join(",");
    for header in ["id,Q7_1,Q7_2,Q7_3,Q7_4", "id,V21,V22,V23,V24", "id,a,b,c,d"] {
        assert!(read_lines(&rows(header, ladder), "").unwrap().1.contains("only 0 and 1"), "{header}");
    }
    let pairs = rows("id,p1,p2,a1,a2", |person| {
        format!("{},{},{},{}", 20 + person % 2, 40 + person % 3, person % 2, person / 9)
    });
    let refusal = read_lines(&pairs, "").unwrap_err();
    assert_eq!(crate::files::offers(&refusal)[0], "--form yes-no", "{refusal}");
}
