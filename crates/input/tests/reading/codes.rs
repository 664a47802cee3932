//! Digits in a question's code are no price, and prices in columns pair with their answers.

use crate::roles::read_lines;
use crate::surveys::{YES_NO, assert_reads, assert_refused};

#[test]
fn digits_that_number_the_questions_give_no_prices() {
    let titles = [
        "R1,R2",
        "buy_1,buy_2",
        "1,2",
        "wtp0,wtp1",
        "choice_7,choice_12",
        "wybor_7,wybor_8",
        "V12,V17",
        "A6Bid,A9Bid",
        "Frage 3,Frage 8",
        "decision1,decision2,decision4,decision5",
    ];
    for titles in titles {
        let refusal = read_lines(&format!("id,{titles} / a,1,0 / b,1,1"), YES_NO).expect_err(titles);
        assert!(refusal.contains("number the questions") && !refusal.contains("--"), "{refusal}");
    }
    assert_refused(&[
        ("id,Q6Bid,Q7Bid / a,1,0", YES_NO, "no answers"),
        ("id,choice_5 / a,1", YES_NO, "number the questions"),
    ]);
}

#[test]
fn other_digits_in_a_title_still_do() {
    assert_reads(&[
        ("id,$1,$2,$3 / a,1,1,0", YES_NO, "a,item,2,3", ""),
        ("id,buy_1,buy_2,buy_5 / a,1,1,0", YES_NO, "a,item,2,5", ""),
        ("id,buy_6,buy_7 / a,1,0", YES_NO, "a,item,6,7", ""),
        ("id,tea_1,tea_2,tea_4,tea_8 / a,1,1,0,0", YES_NO, "a,tea,2,4", ""),
        ("id,6,7 / a,1,0", YES_NO, "a,item,6,7", ""),
        ("id,X3,X12 / a,1,0", YES_NO, "a,item,3,12", ""),
        ("id,tea_3,tea_6 / a,1,0", YES_NO, "a,tea,3,6", ""),
        ("id,answer_5,answer_10 / a,1,0", YES_NO, "a,item,5,10", ""),
        ("id,$5,$10,R1,R2 / a,1,0,1,1", YES_NO, "a,item,5,10", "ignored columns: `R1`, `R2`"),
        ("id,buy_1,buy_2 / a,1,0", "--form yes-no --keep buy_1,buy_2", "a,item,1,2", ""),
    ]);
}

#[test]
fn any_number_of_pairs_reads_alike_in_any_order() {
    for (price, reply) in [
        ("price_#", "buy_#"),
        ("BL#", "R#"),
        ("Q#Bid", "Q#Vote"),
        ("kwota#", "odp#"),
        ("cost #", "Would you pay? #"),
    ] {
        for pairs in 2..=12 {
            // The buyer would pay 15, and question n asks 10 n.
            let column = |title: &str, number: usize, cell: usize| {
                (title.replace('#', &number.to_string()), cell.to_string())
            };
            let prices = (1..=pairs).map(|number| column(price, number, 10 * number));
            let replies = (1..=pairs).map(|number| column(reply, number, usize::from(number == 1)));
            let in_turns = prices.clone().zip(replies.clone()).flat_map(<[_; 2]>::from).collect();
            let in_blocks: Vec<_> = replies.rev().chain(prices).collect();
            for columns in [in_turns, in_blocks] {
                let (titles, cells): (Vec<String>, Vec<String>) = Vec::into_iter(columns).unzip();
                let file = format!("id,{},female / a,{},1", titles.join(","), cells.join(","));
                assert_eq!(
                    read_lines(&file, YES_NO).map(|read| read.0),
                    Ok("a,item,10,20".to_owned()),
                    "{file}"
                );
            }
        }
    }
    assert_refused(&[("id,Betrag,Antwort / a,5,1 / b,9,0", YES_NO, "give --value-column Betrag,Antwort if")]);
}

#[test]
fn pairs_that_name_different_goods_get_a_note() {
    let notes = |titles: &str| read_lines(&format!("id,{titles} / a,5,1,9,0"), YES_NO).unwrap().1;
    assert!(notes("tea price,buy tea,jam price,buy jam").contains("about one good"));
    assert!(!notes("tea price 1,buy tea 1,tea price 2,buy tea 2").contains("about one good"));
}
