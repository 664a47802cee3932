//! Surveys as they are asked: yes or no, four prices, one good among other answers, dirty cells, and counts.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::files::{grid, read, xlsx};
use crate::roles::read_lines;

/// A file, its flags, its market, and a part of its notes.
type Case = (&'static str, &'static str, &'static str, &'static str);

pub fn assert_reads(cases: &[Case]) {
    let mut faults = Vec::new();
    for (file, flags, market, note) in cases {
        match read_lines(file, flags) {
            Ok((found, notes)) if found == *market && notes.contains(note) => {}
            other => faults.push(format!("{file} {flags}: {other:?}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

pub fn assert_refused(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().map(|case| (case, read_lines(case.0, case.1)));
    let wrong: Vec<_> =
        wrong.filter(|(case, found)| !found.as_ref().is_err_and(|fault| fault.contains(case.2))).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

pub const YES_NO: &str = "--form yes-no";

#[test]
fn titles_and_codes_that_would_be_misread_are_read_rightly_or_named() {
    assert_reads(&[
        ("id,iPhone 15 $500,iPhone 15 $700 / a,Yes,No", YES_NO, "a,iPhone 15,500,700", ""),
        ("id,64GB at $5,64GB at $7,128GB at $9 / a,1,0,0", YES_NO, "a,64 GB,5,7 a,128 GB,0,9", ""),
        ("id,Buy the mug for $5?,Still buy it for $10? / a,1,0", YES_NO, "a,mug,5,10", ""),
        ("id,$5,$10 / a,Checked,Unchecked", YES_NO, "a,item,5,10", ""),
        (
            "id,bid1,bidh,bidl,R1,R2 / a,10,20,5,1,0 / b,10,20,5,0,1 / c,10,20,5,0,0",
            YES_NO,
            "a,item,10,20 b,item,5,10 c,item,0,5",
            "",
        ),
        ("id,$2,$3 / a,1,0", YES_NO, "a,item,2,3", "only for those who answered"),
        ("id,mug $5,cup $9 / a,1,0", YES_NO, "a,mug,5,10 a,cup,0,9", "--item-column none"),
        (
            "name,loft,barn,Pay $5 for parking? / a,50,30,yes / b,4,3,no",
            "",
            "a,loft,50 a,barn,30 b,loft,4 b,barn,3",
            "--form yes-no",
        ),
        ("id,vw1,vw2,vw3,vw4 / a,1,2,3,4", "--form van-westendorp", "a,item,2,4", ""),
    ]);
    assert_refused(&[
        ("id,$750,$1k / a,1,0", YES_NO, "has a unit"),
        ("id,Pay 50p?,Pay £1? / a,1,0", YES_NO, "has a unit"),
        ("id,$5,$10 / a,1,2 / b,2,2", "", "--yes 1"),
        ("id,$5,$10 / a,1,2 / b,2,2", YES_NO, "--yes 1"),
        ("id,bid,R1,R2 / a,10,1,0 / b,20,0,0", YES_NO, "number the questions"),
        ("bid,yes,no / 5,80,20 / 10,60,40", YES_NO, "counts answers"),
        ("id;Preis;gekauft / 1;5,00;ja / 2;10,00;nein", "", "--form yes-no"),
        ("segment,Accounts,basic / A,600,20 / B,450,40", "", "--count-column Accounts"),
        ("segment,count (thousands),basic / A,60,20 / B,45,40", "", "have a unit"),
    ]);
}

#[test]
fn answers_of_yes_or_no_become_ranges_and_are_refused_without_the_flag() {
    let cases: &[Case] = &[
        (
            "id,buy_5,buy_10 / a,1,0 / b,1,1 / c,0,",
            YES_NO,
            "a,item,5,10 b,item,10,20 c,item,0,5",
            "twice the highest",
        ),
        (
            "id,$5,$10,$15 / a,Yes,No,Yes / b,no,yes,no",
            "--form yes-no --cap 50",
            "a,item,5,50 b,item,0,15",
            "2 ranges had a yes",
        ),
        ("5,10 / 1,0 / 0,0", YES_NO, "1,item,5,10 2,item,0,5", ""),
        ("name;4,99 €;9,99 € / a;ja;nein", YES_NO, "a,item,4.99,9.99", ""),
        (
            "id,Would you buy the mug at $5?,And the mug at $12.50?,over_18 / a,Y,N,Y",
            YES_NO,
            "a,mug,5,12.5",
            "`over_18`",
        ),
        ("id,tea_5,tea_10,coffee_5,coffee_20 / a,1,0,1,1", YES_NO, "a,tea,5,10 a,coffee,20,40", ""),
        (
            "id,Buy plan A at $5,Buy plan A at $9,Buy plan 2 at $20 / a,1,0,0",
            YES_NO,
            "a,plan A,5,9 a,plan 2,0,20",
            "",
        ),
        ("id,Q3_1 pay 5 EUR,Q3_2 pay 8 EUR / a,TRUE,FALSE", YES_NO, "a,item,5,8", ""),
        (
            "Respondent ID,Would you buy it at this price?, / ,$5,$10 / 1,Yes,No / 2,No,No",
            YES_NO,
            "1,item,5,10 2,item,0,5",
            "",
        ),
        ("$5,$10 / ,yes / no,no", YES_NO, "1,item,10,20 2,item,0,5", ""),
        ("buy_5,buy_10 / Would buy,Would not buy", YES_NO, "1,item,5,10", ""),
        ("id,product,$5,$10 / a,tea,1,0 / a,jam,0,0", YES_NO, "a,tea,5,10 a,jam,0,5", ""),
        (
            "id,item,price,buy / a,tea,5,1 / a,tea,9,0 / b,jam,4,0",
            YES_NO,
            "a,tea,5,9 a,jam,0,8 b,tea,0,18 b,jam,0,4",
            "2 ranges had no answer",
        ),
        ("price,bought,female / 5,1,0 / 9,0,1", YES_NO, "1,item,5,18 2,item,0,9", "`female`"),
        ("Teilnehmer,price,kauft / a,5,1 / a,9,0", YES_NO, "a,item,5,9", ""),
        ("id,bid1,R1,bid2,R2 / a,10,1,20,0 / b,10,0,5,1", YES_NO, "a,item,10,20 b,item,5,10", ""),
        ("id,bid1,bid2,answers / a,10,20,yn / b,10,5,nn", YES_NO, "a,item,10,20 b,item,0,5", ""),
        (
            "id,bidl,bid1,bidh,answers / a,,10,20,Yes-No / b,5,10,,No-Yes",
            YES_NO,
            "a,item,10,20 b,item,5,10",
            "",
        ),
        ("segment,count,$5,$10 / a,60,1,0 / b,0,0,0", YES_NO, "a,item,5,10,60", ""),
        (
            "id,weight,$5,$10 / a,1.5,1,0 / b,0.5,0,0",
            "--form yes-no --population 8",
            "a,item,5,10,6,1 b,item,0,5,2,1",
            "",
        ),
        ("id,$5,$99 / a,1,99 / b,1,0", "--form yes-no --missing 99", "a,item,5,198 b,item,5,99", ""),
        (
            "id,$5,$10 / a,1,maybe / b,1,0 / c,0,0",
            "--form yes-no --drop-invalid",
            "b,item,5,10 c,item,0,5",
            "neither yes nor no (line 2)",
        ),
    ];
    assert_reads(cases);
    assert_refused(&Vec::from_iter(
        cases.iter().filter(|case| case.1 == YES_NO).map(|case| (case.0, "", YES_NO)),
    ));
    assert_reads(&[
        ("id,Betrag,Antwort,x / a,5,1,0", "--form yes-no --value-column Betrag,Antwort", "a,item,5,10", ""),
        ("buyer,i1,i2 / A,1,0 / B,0,1", "", "A,i1,1 A,i2,0 B,i1,0 B,i2,1", ""),
        ("buyer,9:00,10:00 / A,1,0", "", "A,9:00,1 A,10:00,0", ""),
        ("bidder,item,bid,won / A,x,5,1 / B,x,4,0", "", "A,x,5 B,x,4", "`won`"),
    ]);
    assert_refused(&[
        ("id,$5,$10 / a,1,2 / b,1,0", YES_NO, "line 2, column 3: `2` is no answer"),
        ("id,$5,€10 / a,1,0", YES_NO, "one currency"),
        ("id,Q1,Q2 / a,1,0", YES_NO, "no answers of yes or no"),
        ("id,buy_4_99,buy_9_99 / a,1,0", YES_NO, "two numbers"),
        ("id,$5,$10 / a,1,1", "--form yes-no --cap 7", "higher cap"),
        ("id,price,buy / a,,1 / b,5,1", YES_NO, "has no price"),
    ]);
    let book = xlsx(&[("Answers", grid("id|5|7.5\na|1|0"))]).save_to_buffer().unwrap();
    assert_eq!(read(book, YES_NO).unwrap().0, "a,item,5,7.5");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Whoever answers from a true value gets the narrowest range that holds it, from a ladder as from a row for each question.
    #[test]
    fn truthful_answers_enclose_the_value_in_both_layouts(people in vec((0..30u32, vec(any::<bool>(), 5)), 1..6)) {
        let (mut ladder, mut long, mut market) = ("id,$5,$10,$15,$20,$25".to_owned(), "id,price,buy".to_owned(), Vec::new());
        for (person, (value, is_asked)) in people.iter().enumerate() {
            let asked = || (1..=5).map(|step| 5 * step).zip(is_asked).map(|(price, &is_asked)| (price, is_asked || price == 15));
            ladder += &format!(" / p{person}");
            for (price, is_asked) in asked() {
                let answer = if is_asked { u8::from(price <= *value).to_string() } else { String::new() };
                ladder += &format!(",{answer}");
                long += &format!(" / p{person},{price},{answer}");
            }
            let prices = || asked().filter(|question| question.1).map(|question| question.0);
            let (low, high) = (prices().filter(|price| price <= value).max(), prices().find(|price| price > value));
            market.push(format!("p{person},item,{},{}", low.unwrap_or(0), high.unwrap_or(40)));
        }
        for file in [ladder, long] {
            prop_assert_eq!(read_lines(&file, "--form yes-no --cap 40").map(|read| read.0), Ok(market.join(" ")));
        }
    }
}

#[test]
fn van_westendorps_questions_give_the_bargain_price_and_the_last() {
    const FORM: &str = "--form van-westendorp";
    let cases: &[Case] = &[
        (
            "id,too cheap,bargain,expensive,too expensive / a,2,5,9,14 / b,9,8,7,30 / c,1,,3,4",
            FORM,
            "a,item,5,14",
            "2 buyers: 1 with an answer missing (line 4), 1 with answers out of order",
        ),
        ("TooExpensive,Expensive,Cheap,TooCheap,age / 14,9,5,5,30", FORM, "1,item,5,14", "`age`"),
        ("tch,ch,ex,tex / 2,5,9,14", FORM, "1,item,5,14", ""),
        (
            "id,tea cheap,tea too expensive,jam cheap,jam too expensive / a,5,9,, / b,4,8,2,3",
            FORM,
            "a,tea,5,9 a,jam,0,0 b,tea,4,8 b,jam,2,3",
            "",
        ),
        ("id,product,cheap,too expensive / a,tea,5,9 / a,jam,2,3", FORM, "a,tea,5,9 a,jam,2,3", ""),
        (
            "id,too cheap,bargain,expensive,too expensive / a,2,5,9,14 / b,6,5,9,14",
            "--form van-westendorp --value-column bargain,expensive",
            "a,item,5,9",
            "out of order",
        ),
    ];
    assert_reads(cases);
    assert_refused(&Vec::from_iter(cases.iter().map(|case| (case.0, "", FORM))));
    assert_refused(&[
        ("id,q1,q2 / a,5,9", FORM, "--value-column q1,q2"),
        ("id,cheap,too expensive / a,9,5", FORM, "no buyer remains"),
    ]);
}

#[test]
fn one_good_needs_at_most_the_name_of_its_column() {
    assert_reads(&[
        (
            "How much would you pay? / 12 / 30",
            "",
            "1,How much would you pay?,12 2,How much would you pay?,30",
            "",
        ),
        ("Our survey / price / 12..15", "", "1,price,12,15", ""),
        ("Preis / 12,50 / 30", "", "1,Preis,12.5 2,Preis,30", ""),
        ("my price / 12 € / 30 €", "", "1,my price,12 2,my price,30", ""),
        ("price,count / 5,10 / 8,4", "", "1,price,5,10 2,price,8,4", ""),
        (
            "job,town,p,kids / cook,A,5,1 / cook,A,7,0 / vet,B,6,2",
            "--value-column p",
            "1,p,5 2,p,7 3,p,6",
            "--item-column job",
        ),
        ("Name,email,p / ,x,5 / ,x,7", "--value-column p", "1,p,5 2,p,7", ""),
        ("buyer,x,y,z / A,5,, / B,6,,", "", "A,x,5 B,x,6", "--keep y,z"),
        ("buyer,x,y / A,5, / cost,,2", "", "A,x,5,0 A,y,0,2", ""),
        ("buyer,x,None / A,5,3", "", "A,x,5 A,None,3", "--ignore None"),
    ]);
    assert_refused(&[
        ("id,wtp_mug,current,visits / a,5,4,2", "", "give --value-column wtp_mug"),
        ("id,fair price,distance / a,5,4", "", "give --value-column 'fair price'"),
        ("id,mug,satisfaction / a,25,4 / b,30,2", "", "give --value-column mug"),
        ("visits,mug wtp / 7,25 / 3,20", "", "none --value-column 'mug wtp'"),
        ("id,wtp tea,wtp jam,visits / a,5,4,2", "", "--items 'wtp tea,wtp jam'"),
        ("id,brand_a,brand_b,price_10 / a,0.4,-0.4,1.2 / b,-1.1,1.1,-0.3", "", "part-worths"),
        ("id,intercept,size / a,2,-1", "", "part-worths"),
        ("id,task,alt,price,chosen / a,1,1,5,1 / a,1,2,9,0", "", "choice tasks"),
        ("id,task,alt,price,chosen / a,1,1,5,1 / a,1,2,9,0", YES_NO, "choice tasks"),
        ("id,price_a,price_b,choice / a,5,9,2 / b,6,7,1", "", "choice tasks"),
    ]);
}

#[test]
fn dirty_answers_are_cured_by_the_flag_that_the_refusal_names() {
    let cases: &[Case] = &[
        (
            "id,x,y / 999,-99,5 / 2,-99.0,6",
            "--missing -99",
            "999,x,0 999,y,5 2,x,0 2,y,6",
            "2 missing values",
        ),
        ("id,wtp,quantity / a,5,dk / b,DK,2", "--missing dk", "a,wtp,5,1 b,wtp,0,2", ""),
        ("bidder,item,bid,demand / A,x,5,1 / A,x,9,2 / A,x,7,3", "--repeats highest", "A,x,9,2", "2 values"),
        ("name,x,y / A,5,8 / A,9,2", "--repeats highest", "A,x,9 A,y,8", ""),
        ("name,x,y / A,5,8 / A,9,2", "--repeats last", "A,x,9 A,y,2", ""),
        ("bidder,bid,time / A,5,1.5 / A,9,2.5", "--repeats highest", "A,bid,9", ""),
        (
            "buyer,item,low,high / A,x,1,2.5 / A,y,4,3 / B,x,1,2 / C,x,-1,2",
            "--drop-invalid",
            "B,x,1,2 B,y,0,0",
            "2 buyers: 1 with a negative",
        ),
        ("wtp / 5 / lots / 7", "--drop-invalid", "1,wtp,5 3,wtp,7", "no amount (line 3)"),
        ("buyer,x / A,5 / ,6", "--drop-invalid", "A,x,5", "no name"),
        (
            "buyer,bound,x / A,low,5 / A,high,4 / B,low,1 / B,high,2 / C,low,?? / C,high,2",
            "--drop-invalid",
            "B,x,1,2",
            "a low above its high",
        ),
    ];
    assert_reads(cases);
    let refusals = cases.iter().filter(|case| !case.0.contains("demand"));
    assert_refused(&Vec::from_iter(refusals.map(|case| (case.0, "", case.1.split(' ').next().unwrap()))));
    assert_reads(&[
        ("id,x / a,20 / b,999 / c,9999", "", "a,x,20 b,x,999 c,x,9999", "--missing 999,9999"),
        ("id,x / 999,20 / b,999", "--missing 999", "999,x,20 b,x,0", ""),
        ("buyer,wtp,quantity / a,0.5,0 / b,3,2", "", "b,wtp,3,2", "not buying: 1 row"),
    ]);
    assert_eq!(read_lines("id,x / a,899 / b,999", "").unwrap().1, "");
    assert_refused(&[
        ("buyer,item,value,cost / A,x,5,free", "--drop-invalid", "`free`"),
        ("buyer,x / A,60+ / B,5", "--drop-invalid", "--cap"),
    ]);
}

#[test]
fn a_count_is_read_as_one_and_what_may_be_one_is_never_silently_an_item() {
    assert_reads(&[
        ("segment,count,x / A,\"1,200\",5 / B,,6 / C,0,7", "", "A,x,5,1200 B,x,6,1", "one buyer each: 1 row"),
        ("x,y,count,segment / 5,6,3,A", "", "A,x,5,3 A,y,6,3", ""),
        ("segment;count;x / A;1.200;5", "", "A,x,5,1200", ""),
        ("segment,# of customers,x / A,3,5", "", "A,x,5,3", "--count-column none"),
        ("segment,item,value,count / A,x,5,3 / A,y,6,3", "", "A,x,5,3 A,y,6,3", ""),
        ("segment,customers,x / A,3,5", "--count-column customers", "A,x,5,3", ""),
        ("plan,A,B / x,5,6 / count,3,4", "--transpose", "A,x,5,3 B,x,6,4", ""),
        ("segment,share,x / A,60%,5 / B,40%,6", "--population 10", "A,x,5,6,1 B,x,6,4,1", ""),
        ("id;Gewicht;x / A;1,5;5 / B;0,5;6", "--population 4", "A,x,5,3,1 B,x,6,1,1", ""),
        ("id,Anteil2,x / A,0.7,5 / B,0.3,6", "--population 10", "A,x,5,7,1 B,x,6,3,1", ""),
        ("id,x / A,5 / B,6", "--population 5", "A,x,5,2.5,1 B,x,6,2.5,1", ""),
        ("id,count,x / A,30,5 / B,10,6", "--population 2", "A,x,5,1.5,30 B,x,6,0.5,10", ""),
        ("id,weight,x / A,30,5 / B,10,6", "--population 2", "A,x,5,1.5,1 B,x,6,0.5,1", ""),
        ("id,count,x,answers in sample / A,30,5,4 / B,10,6,2", "--population 4", "A,x,5,3,4 B,x,6,1,2", ""),
        ("id,wtp,quantity / A,5,1 / B,6,0", "--population 10", "A,wtp,5,5,1 B,wtp,0,5,1", ""),
        (
            "id,bound,weight,x / A,low,1.5,5 / A,high,1.5,6 / B,low,0.5,1 / B,high,0.5,2",
            "--population 4",
            "A,x,5,6,3,1 B,x,1,2,1,1",
            "",
        ),
        ("buyer,count,x / A,3,5", "--count-column none", "A,count,3 A,x,5", ""),
        ("buyer,count,x / A,3,5", "--ignore count", "A,x,5", ""),
        ("buyer,M,N / A,3,5", "", "A,M,3 A,N,5", "--count-column N"),
        ("buyer,p,x / A,70,5 / B,30,6", "", "A,p,70 A,x,5 B,p,30 B,x,6", "--count-column p --population"),
        ("id,survey weight,x / A,1.5,5", "", "A,x,5", "--population"),
        ("buyer,item,value,size / A,x,5,40", "", "A,x,5", "--count-column size"),
        ("buyer,item,value,count / A,x,5,2 / A,y,6,3", "", "A,x,5 A,y,6", "goes with the item"),
    ]);
    assert_refused(&[
        ("segment,N,x / A,3,5", "", "--count-column N"),
        ("type,customers,x / A,30,5 / B,20,6", "", "--count-column customers"),
        ("segment,size,wtp / A,3,5", "", "--count-column size"),
        ("segment,share,x / A,60,5 / B,40,6", "", "--population"),
        ("segment,p,x / A,0.6,5 / B,0.4,6", "", "--population"),
        ("id,count,x / A,1.5,5", "", "line 2, column 2: the count `1.5` is not whole"),
        ("id,share,x / A,0.5,5 / B,,6", "--population 9", "line 3, column 2: this row has no share"),
        ("id,count,x / A,-1,5", "", "negative"),
        ("id,count,x / A,0,5", "", "no buyer remains"),
        ("buyer,item,value,count / A,x,5,2 / A,y,6,3 / B,x,5,7", "", "count 3 here and 2 earlier"),
        ("id,count,demand,x / A,999999999999,5,5", "", "the limit is"),
    ]);
}
