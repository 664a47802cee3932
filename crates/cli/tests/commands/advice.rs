//! Advice works when it is followed: every message that names a flag is provoked, and the flag is given.

use std::path::Path;

use rust_xlsxwriter::Workbook;

use crate::sandbox::{Output, Sandbox};

/// A market, with ` / ` for its line ends; a command; and the values that a user would put for flags that are
/// advised without one.
type Case = (&'static str, &'static str, &'static str);

const READ: &str = "read m.csv";
const SET: &str = "scenario,buyer,item,value / s,A,x,5 / t,A,x,6";
const PLAIN: &str = "buyer,x,y / A,50..52,30 / B,40,45";

#[rustfmt::skip]
const CASES: &[Case] = &[
    // Cells.
    ("buyer,x / A,60+", READ, "--cap 80"),
    ("buyer,x / A,60+", "read m.csv --cap 50", "--cap 80"),
    ("buyer,x / A,0.3333333333333", READ, ""),
    ("buyer;x / A;1,234", READ, ""),
    ("buyer\tx / A\t1.234", READ, ""),
    ("buyer,x / A,1.5", "read m.csv --decimal comma", "--decimal point"),
    ("", "read damaged.csv", "--encoding latin1"),
    ("", "read legacy.csv", "--encoding latin2"),
    (PLAIN, "read m.csv --encoding klingon", "--encoding utf-8"),
    ("buyer,bound,x / A,low,5 / A,high,0", READ, "--cap 9"),
    // Headers.
    ("A,50,30 / B,40,45", READ, ""),
    ("Ann,loft,50 / Ann,barn,30 / Bob,loft,40", READ, ""),
    ("Ann,loft,50..60 / Ann,barn,30", READ, ""),
    ("2026-01-02 10:00,Ann,loft,50,55 / 2026-01-02 10:05,Bob,barn,40,45", READ, ""),
    ("50 / 30 / 20", READ, ""),
    ("buyer,x,y, / A,50,30,7 / B,40,45,9", READ, ""),
    ("buyer,x,x / A,50,30", READ, ""),
    ("buyer,x,x / A,50,30", "read m.csv --value-column x", ""),
    ("buyer,x_low,x_mid,x_high / A,1,2,3", READ, ""),
    ("buyer,x_low,x_high / A,1,3", READ, ""),
    ("buyer,x_low,x_high / A,1,3", "read m.csv --form matrix", ""),
    ("buyer,Low season,High season / A,1,3", READ, ""),
    ("ResponseId,Q1,Q2 / Response ID,Loft,Barn / {\"ImportId\":1},a,b / R1,50,30 / R2,40,45", READ, "--items Q1"),
    // Buyers and items.
    ("x,y / 50,30 / 40,45", READ, ""),
    ("Nr2,x / 1001,50 / 1002,40 / 1003,45", READ, ""),
    ("room,A,B / x,50,40 / y,30,45", READ, ""),
    ("Zimmer,A,B / x,50,40 / budget,45,60", READ, ""),
    ("item,value / x,5 / x,7", READ, ""),
    ("Firma,Platz,value / A,x,5 / B,y,7", READ, ""),
    ("id,kids,lower,upper / 1,3,10,20 / 2,0,30,40", READ, ""),
    ("buyer,Ding,Gebot / A,x,50 / A,y,30 / B,x,40", READ, ""),
    ("buyer,Platz,Gebot / A,x,50 / B,y,30", READ, ""),
    ("buyer,Ding,a,b / A,x,1,2", "read m.csv --form long", "--item-column Ding"),
    ("buyer,item,a,b / A,x,1,2", READ, ""),
    ("buyer,item,max bid / A,x,5", READ, "--value-column column3"),
    ("buyer,item,low,value / A,x,4,5", READ, "--value-column low,value"),
    ("buyer,item,bid,wtp / A,x,4,5", READ, ""),
    ("name,x,y / A,50,30 / A,40,45", READ, ""),
    ("name,x,y / A,50,30 / A,50,30", READ, ""),
    ("buyer,x,y,memo / A,50,30,call me / B,40,45,7", READ, ""),
    ("buyer,x,Jahr / A,50,2026 / B,40,2026 / C,45,2026", READ, ""),
    ("buyer,x,age / A,5,61", READ, ""),
    ("buyer,x,score / A,5,4 / B,6,3", READ, ""),
    ("buyer,score,rating / A,1,1 / B,2,2", READ, "--items score"),
    // Rows.
    ("buyer,x / A,5 / Total,7", READ, ""),
    ("buyer,x / A,5 / Reserve price,3", READ, ""),
    ("buyer,x / A,5 / \"Source: a survey, 2026\", / B,3", READ, ""),
    ("buyer,x / A,5 / - see below, / B,3", READ, ""),
    ("buyer,x / A,5 /  / \"Source: a survey, 2026\"", READ, ""),
    ("buyer,item,value / A,x,5 / A,Total,7 / B,x,4", READ, ""),
    // Terms.
    ("buyer,item,value,quantity / A,x,5,0 / B,x,6,2", READ, ""),
    ("buyer,item,value,quantity / A,x,5,2 / B,x,6,2", READ, "--supply 2"),
    ("buyer,item,value,quantity / A,x,5,1 / A,y,5,2 / B,x,6,1", READ, ""),
    ("buyer,item,value,quantity / A,x,5,1 / B,x,6,2", READ, ""),
    ("buyer,item,value,qty / A,x,5,1 / A,y,5,2 / B,x,5,3", READ, ""),
    ("buyer,item,value,stock / A,x,5,1 / B,x,6,2", READ, ""),
    ("buyer,x,Monthly budget / A,5,4", READ, ""),
    ("buyer,x,supplies / A,1,2", READ, ""),
    ("buyer,item,value,currency / A,x,5,EUR / B,x,6,USD", READ, ""),
    // Surveys.
    ("id,buy_5,buy_10 / a,1,1 / b,0,0", READ, "--cap 30"),
    ("id,$5,$10 / a,1,1 / b,0,0", "read m.csv --form yes-no", "--cap 30"),
    ("id,price,buy / a,5,1 / b,9,0", READ, ""),
    ("id,t1,t2,t3,t4 / a,5,6,7,9 / b,2,4,6,8 / c,3,5,8,9", READ, ""),
    ("buyer,pen,desk / A,2,300 / B,3,250", READ, ""),
    ("buyer;x;y / A;1.200;950,50", READ, ""),
    ("id,p1,p2 / a,1,1 / b,0,0 / c,1,0 / d,1,0", READ, ""),
    ("id,Betrag,Antwort / a,5,1 / b,9,0", "read m.csv --form yes-no", "--value-column Betrag,Antwort"),
    ("id,mug $5,cup $9 / a,1,0", "read m.csv --form yes-no", ""),
    ("id,$5,$10 / a,1,2 / b,2,2", READ, ""),
    ("name,loft,barn,Pay $5? / a,50,30,yes / b,4,3,no", "read m.csv", ""),
    ("segment,count (thousands),basic / A,60,20 / B,45,40", "read m.csv", "--population 105000"),
    ("id,plan,$5 / a,x,1", "read m.csv --form yes-no", ""),
    ("id,cheap,too expensive / a,5,9", READ, ""),
    ("id,q1,q2 / a,5,9", "read m.csv --form van-westendorp", "--value-column q1,q2"),
    ("id,wtp tea,wtp jam,visits / a,5,4,2", READ, ""),
    ("job,wtp / cook,5 / cook,7", "read m.csv --value-column wtp", ""),
    ("bidder,bid,time / A,5,1.5 / A,9,2.5", READ, ""),
    ("buyer,x,y,None / A,20,,3 / B,999,,4", READ, ""),
    ("buyer,x / A,-99 / B,5", READ, ""),
    // Counts.
    ("segment,size,x / A,3,5", READ, ""),
    ("segment,share,x / A,0.6,5 / B,0.4,6", READ, "--population 10"),
    ("buyer,p,x / A,70,5 / B,30,6", READ, "--population 10"),
    ("id,count,x / A,1.5,5", READ, "--population 10"),
    ("id,number of buyers,x / A,2,5", READ, ""),
    ("id,count,segment size,x / A,2,3,5", READ, ""),
    (PLAIN, "solve m.csv --population 9 --objective regret", ""),
    // Sheets and price lists.
    ("", "read two.xlsx", ""),
    ("", "read two.xlsx --sheet none", "--sheet Bids"),
    ("", "read hidden.xlsx", "--ignore B"),
    (PLAIN, "evaluate m.csv two-prices.csv", "--price-column Miete"),
    (PLAIN, "evaluate m.csv no-prices.csv", "--price-column age"),
    (PLAIN, "evaluate m.csv costed.csv", "--terms costed.csv"),
    // Settings that do not suit the market.
    (PLAIN, "solve m.csv --supply 2 --objective regret", ""),
    ("buyer,bound,x / A,low,5 / A,high,6", "solve m.csv --supply 2 --objective regret", ""),
    ("buyer,item,value,quantity / A,x,5,1 / A,y,5,2 / B,x,6,1", "solve m.csv --objective regret", ""),
    ("scenario,buyer,item,value,budget / s,A,x,5,4 / t,A,x,6,4", "solve m.csv", ""),
    (PLAIN, "solve m.csv --method heuristic --worst-case w.csv", ""),
    (PLAIN, "solve m.csv --supply 2 --worst-case w.csv", ""),
    ("buyer,x / A,999999999999.123456 / B,5", "solve m.csv --supply 2 --welfare-weight 0.25", "--decimals 2"),
    (SET, "solve m.csv --proof p", ""),
    (PLAIN, "solve m.csv --proof p --method paper", ""),
    (PLAIN, "solve m.csv --proof p --engine milp", ""),
    (PLAIN, "export m.csv --out models --method paper", ""),
    ("buyer,budget,x / A,4,5", "solve m.csv --proof p", ""),
    ("buyer,budget,x / A,4,5", "export m.csv --out models", ""),
    (PLAIN, "mechanism m.csv --family any --objective revenue", ""),
    (PLAIN, "mechanism m.csv --family priority", ""),
    (PLAIN, "mechanism m.csv --apart 5", "--ascending y,x"),
    (PLAIN, "mechanism m.csv --objective regret", ""),
    (SET, "mechanism m.csv --family posted", ""),
    (SET, "mechanism m.csv --worst-case w.csv", ""),
    (SET, "mechanism m.csv --family posted --objective regret", ""),
    ("buyer,x,demand,budget / A,5,2,4", "mechanism m.csv", ""),
    ("scenario,buyer,item,value,demand,budget / s,A,x,5,2,4 / t,A,x,6,2,4", "mechanism m.csv", ""),
    (PLAIN, "mechanism m.csv --family reserved --step 5", ""),
    (PLAIN, "mechanism m.csv --caution 0.5 --objective regret", ""),
    (PLAIN, "mechanism m.csv --ending 9", "--step 10"),
    (PLAIN, "mechanism m.csv --floor 1000", ""),
    (PLAIN, "verify m.csv copies.json --regret", ""),
    (PLAIN, "verify m.csv posted.json --regret", ""),
    // Experiments.
    (PLAIN, "run g.toml --out taken", "--out free"),
    (PLAIN, "run own.toml", ""),
    (PLAIN, "report shard --out joined", ""),
    (PLAIN, "generate --runs shard/runs.csv --row 99", "--row 1"),
];

/// Pieces of the messages that no case provokes, each with the reason.
const EXEMPT: &[(&str, &str)] = &[
    ("cannot be negative; give 0 or more", "a flag is refused before that"),
    ("a MILP engine counts no work", "its cure takes a flag away, and `stopping` provokes it"),
    ("allow more work with", "the advice has no one value"),
    ("lower --jobs", "the system must refuse a thread"),
    ("cannot be shown in a terminal", "the tests have no terminal"),
    ("copies one by one", "it takes five million sales"),
    ("written by a later robust-pricing", "it takes a later release"),
    ("only hidden sheets", "no spreadsheet saves such a file"),
    ("proofs are of envy-free prices", "it takes a saved mechanism, and `proving` follows it"),
    ("no proof was written", "the advice has no one value, and `proving` provokes it"),
    ("as under --objective revenue", "it is no advice"),
    ("{} takes", "it is no advice"),
    ("{}: {fault}", "it is no advice"),
    ("{} names `{name}`", "it is no advice"),
    ("{} names {name}, which is not there", "it is no advice"),
];

const SWITCHES: [&str; 6] =
    ["--drop-invalid", "--transpose", "--no-header", "--partial", "--allow-commands", "--regret"];
/// What follows a flag in a sentence, where it is not the flag's value.
const NO_VALUES: [&str; 11] =
    ["", "AMOUNT", "with", "a", "one", "NAME", "N", "LOW,HIGH", "says", "leaves", "chooses"];

/// Splits as a shell would, and drops the punctuation after a word.
fn words(text: &str) -> Vec<(String, bool)> {
    let (mut words, mut letters) = (Vec::new(), text.chars().peekable());
    while letters.peek().is_some() {
        let mut word = String::new();
        if letters.next_if_eq(&'\'').is_some() {
            word.extend(letters.by_ref().take_while(|&letter| letter != '\''));
        }
        let rest = String::from_iter(letters.by_ref().take_while(|letter| !letter.is_whitespace()));
        let bare = rest.trim_end_matches([',', ';', '.', ')', ':']);
        words.push((word + bare, bare.len() < rest.len()));
    }
    words
}

/// A flag with its values, or with none if it is to be left out.
type Change = (String, Option<Vec<String>>);

/// Each piece of advice in a message: the flags that stand together. Those in backticks are of another command.
fn advice_in(message: &str, values: &str) -> Vec<Vec<Change>> {
    let words = words(&Vec::from_iter(message.split('`').step_by(2)).join("_"));
    let (mut advice, mut end_of_last) = (Vec::<Vec<Change>>::new(), None);
    for (at, (flag, is_last)) in words.iter().enumerate().filter(|(_, word)| word.0.starts_with("--")) {
        let next = words.get(at + 1).filter(|_| !is_last).map_or("", |word| &word.0);
        let own = values.strip_prefix(&format!("{flag} "));
        let (change, end) = match own {
            _ if words[at - 1].0 == "out" => (None, at),
            _ if SWITCHES.contains(&flag.as_str()) => (Some(Vec::new()), at),
            Some(own) => (Some(vec![own.to_owned()]), at + 1),
            None if NO_VALUES.contains(&next) => continue,
            None => (Some(vec![next.to_owned()]), at + 1),
        };
        if end_of_last != Some(at - 1) {
            advice.push(Vec::new());
        }
        advice.last_mut().unwrap().push((flag.clone(), change));
        end_of_last = Some(end).filter(|&end| !words.get(end).is_some_and(|word| word.1));
    }
    advice
}

fn changed(command: &[String], changes: &[Change]) -> Vec<String> {
    let mut command = command.to_vec();
    for (flag, values) in changes {
        let is_list = ["--ignore", "--keep"].contains(&flag.as_str());
        if let Some(at) = command.iter().position(|word| word == flag).filter(|_| !is_list) {
            command.drain(at..=at + usize::from(!SWITCHES.contains(&flag.as_str())));
        }
        command.extend(values.iter().flat_map(|values| [flag].into_iter().chain(values)).cloned());
    }
    command
}

/// All messages so far, and the advice that did not work.
#[derive(Default)]
struct Log {
    heard: String,
    faults: Vec<String>,
}

/// Follows each piece of advice. None may be refused itself, or bring the same message again. A refusal may lead to
/// another, since much advice starts with "if"; the result says whether any way ends in an answer.
fn follow(sandbox: &Sandbox, command: &[String], values: &str, steps: usize, log: &mut Log) -> bool {
    let Output { status, err, .. } = sandbox.run(command);
    log.heard += &err;
    let mut is_cured = status == 0;
    for message in err
        .lines()
        .filter(|line| steps > 0 && (status == 0 || line.starts_with("error") || line.starts_with("  give")))
    {
        for changes in advice_in(message, values) {
            let next = changed(command, &changes);
            let Output { status: next_status, err, .. } = sandbox.run(&next);
            let is_refused = ["which is not there", "another flag names too", "Usage:", "invalid value"];
            let is_repeated = next_status != 0 && err.contains(message);
            if is_repeated || is_refused.iter().any(|part| err.contains(part)) {
                log.faults.push(format!("{}{next:?}\n{message}\n{err}", sandbox.read("m.csv")));
            }
            is_cured |= status != 0 && follow(sandbox, &next, values, steps - 1, log);
        }
    }
    is_cured
}

fn sandbox_with_files() -> Sandbox {
    let sandbox = Sandbox::new();
    let grid = "[[grid]]\nk = 2\nmin = 1\nmax = 9\ndelta = 1\n";
    let own = format!("methods = ['m']\n[method.m]\ncommand = ['echo', '{{\"sales\": []}}']\n{grid}");
    sandbox
        .write("g.toml", grid)
        .write("own.toml", own)
        .write("taken", "")
        .ok("run g.toml --shard 1/2 --out shard");
    sandbox.write("m.csv", PLAIN.replace(" / ", "\n")).ok("solve m.csv --supply 2 --out copies.json");
    sandbox.ok("mechanism m.csv --family posted --out posted.json");
    sandbox
        .write("damaged.csv", b"buyer,x\nZo\xc3\xab,5\nRen\xe9e,6\n")
        .write("legacy.csv", b"buyer,x\nRen\xe9e,6\n");
    sandbox.write("two-prices.csv", "Flat,Size,Miete\nx,40,5\n").write("no-prices.csv", "item,age\nx,5\n");
    sandbox.write("costed.csv", "item,price,cost\nx,5,1\n");
    let mut book = Workbook::new();
    for (name, corner) in [("Plan", "Quarter"), ("Bids", "buyer")] {
        let rows = [[corner, "x", "y"], ["A", "50", "30"], ["B", "40", "45"]];
        book.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows).unwrap();
    }
    book.save(sandbox.path("two.xlsx")).unwrap();
    book.worksheet_from_index(0).unwrap().write(0, 0, "buyer").unwrap().set_row_hidden(2).unwrap();
    book.save(sandbox.path("hidden.xlsx")).unwrap();
    sandbox
}

/// For each text in the source that names a flag, its longest stretch without a placeholder.
fn messages_in(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return std::fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| messages_in(&entry.unwrap().path()))
            .collect();
    }
    let source = std::fs::read_to_string(path).unwrap();
    let code = Vec::from_iter(source.lines().filter(|line| !line.trim_start().starts_with("//"))).join("\n");
    let has_flag = |text: &&str| text.split("--").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    let texts = code.lines().flat_map(|line| line.split('"').skip(1).step_by(2)).filter(has_flag);
    // Below the binary a message does not spell the setting, but takes it as an argument.
    let texts = texts.chain(code.split("message!(").skip(1).filter_map(|rest| {
        let (text, arguments) = rest.trim_start().strip_prefix('"')?.split_once('"')?;
        let arguments = arguments.split(';').next()?.split("message!").next()?;
        (arguments.contains(" set(") || arguments.contains(" named(")).then_some(text)
    }));
    // The reader adds the flag to the words of a note, which are the last to be written before that.
    let calls = [".advise(", ".note(", ".note_items("].into_iter().flat_map(|call| code.match_indices(call));
    let texts = texts.chain(calls.filter_map(|(start, _)| {
        let end = start + code[start..].find(";\n")?;
        code[..end].rsplit('"').skip(1).step_by(2).find(|text| text.contains(' '))
    }));
    let texts = texts.filter(|text| EXEMPT.iter().all(|(piece, _)| !text.contains(piece)));
    texts
        .map(|text| text.split(['{', '}']).step_by(2).max_by_key(|piece| piece.len()).unwrap().to_owned())
        .collect()
}

#[cfg(unix)]
#[test]
fn every_flag_that_a_message_names_works_when_it_is_given() {
    let (sandbox, mut log) = (sandbox_with_files(), Log::default());
    for (market, line, values) in CASES {
        sandbox.write("m.csv", market.replace(" / ", "\n") + "\n");
        let (command, before) = (Vec::from_iter(line.split(' ').map(String::from)), log.heard.len());
        let is_cured = follow(&sandbox, &command, values, 3, &mut log);
        if !is_cured || !log.heard[before..].contains(" --") {
            log.faults
                .push(format!("no advice led to an answer: {market}\n{line}\n{}", &log.heard[before..]));
        }
    }
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let sources = [
        "model/src",
        "solvers/src",
        "mechanisms/src",
        "input/src",
        "library/src",
        "harness/src",
        "cli/src/output.rs",
        "cli/src/commands/pricing.rs",
    ];
    let mut unheard = Vec::from_iter(sources.iter().flat_map(|source| messages_in(&crates.join(source))));
    unheard.retain(|message| !log.heard.contains(message));
    log.faults.extend(unheard.iter().map(|message| format!("add a case for: {message}")));
    assert!(log.faults.is_empty(), "{}", log.faults.join("\n"));
}
