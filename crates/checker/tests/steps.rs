//! No step, however it is chosen, loses a solution that reaches the target. The solutions are enumerated from their definition.

#![allow(
    dead_code,
    reason = "the checker's private modules are compiled here again, and only the steps and cuts are used"
)]

#[path = "../src/checked.rs"]
mod checked;
#[path = "../src/cut.rs"]
mod cut;
#[path = "../src/domain.rs"]
mod domain;
#[path = "../src/lagrangian.rs"]
mod lagrangian;
#[path = "../src/problem.rs"]
mod problem;
#[path = "../src/reader.rs"]
mod reader;
#[path = "../src/statement.rs"]
mod statement;
#[path = "../src/tree.rs"]
mod tree;

use cut::Cut;
use domain::Domain;
use problem::{Problem, View};
use reader::Reader;
use statement::{Pair, Statement};
use tree::apply;

struct Random(u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % count
    }

    fn amount(&mut self, count: usize) -> i64 {
        self.below(count) as i64
    }
}

fn random_problem(random: &mut Random) -> Problem {
    let buyers = Vec::from_iter((0..1 + random.below(3)).map(|_| (String::new(), 1 + random.amount(4) / 3)));
    let items = Vec::from_iter((0..1 + random.below(3)).map(|_| (String::new(), random.amount(4) / 3)));
    let mut pairs = Vec::new();
    for (buyer, item) in (0..buyers.len()).flat_map(|buyer| (0..items.len()).map(move |item| (buyer, item))) {
        let low = random.amount(5);
        pairs.extend((random.below(6) > 0).then_some(Pair {
            buyer,
            item,
            low,
            high: low + random.amount(2),
        }));
    }
    let (tolerance, weight) = (random.amount(4) / 3, [(0, 0), (0, 0), (1, 0), (5, 1)][random.below(4)]);
    let statement = Statement { tolerance, weight, buyers, items, pairs, ..Statement::default() };
    let mut problem = [Problem::seller, Problem::rival][random.below(2)](&statement);
    let widths = (0..problem.pairs.len()).map(|pair| (pair, random.amount(2))).collect();
    problem.cuts.push((random.amount(4).into(), widths));
    problem
}

/// The pairs sold, the utilities and the score.
type Solution = (Vec<usize>, Vec<i64>, i128);

fn solutions(problem: &Problem) -> Vec<Solution> {
    let mut allocations = vec![Vec::new()];
    for pairs in &problem.of_item {
        for sold in allocations.clone() {
            let wanted = pairs.iter().filter(|&&pair| problem.pairs[pair].is_wanted);
            allocations.extend(wanted.map(|&pair| [&sold[..], &[pair]].concat()));
        }
    }
    let (buyers, mut solutions) = (problem.demands.len(), Vec::new());
    for (sold, code) in
        allocations.iter().flat_map(|sold| (0..6i64.pow(buyers as u32)).map(move |code| (sold, code)))
    {
        let utilities = Vec::from_iter((0..buyers as u32).map(|buyer| code / 6i64.pow(buyer) % 6));
        let sales = Vec::from_iter(sold.iter().map(|&pair| &problem.pairs[pair]));
        let is_content = |buyer: usize| {
            let held = sales.iter().filter(|sale| sale.buyer == buyer).count();
            let is_fine = |sale: &&View| {
                let margin = sale.own - utilities[sale.buyer];
                margin >= 0
                    && (sale.buyer == buyer || utilities[buyer] >= problem.other(buyer, sale.item) - margin)
            };
            (held == problem.demands[buyer] || (held < problem.demands[buyer] && utilities[buyer] == 0))
                && sales.iter().all(is_fine)
        };
        if (0..buyers).all(is_content) {
            let value = problem.value(sold, &utilities).get().unwrap();
            let score = |(cut, widths): &(i128, Vec<(usize, i64)>)| {
                let gained: i64 =
                    widths.iter().filter(|entry| sold.contains(&entry.0)).map(|entry| entry.1).sum();
                value + i128::from(gained) * problem.per_earning - cut
            };
            let scores = problem.cuts.iter().map(score);
            solutions.push((sold.clone(), utilities, scores.min().unwrap()));
        }
    }
    solutions
}

fn holds(problem: &Problem, domain: &Domain, (sold, utilities, _): &Solution) -> bool {
    let sales = || sold.iter().map(|&pair| &problem.pairs[pair]);
    let is_in_range = |&pair: &usize| {
        (domain.ranges[pair].0..=domain.ranges[pair].1).contains(&utilities[problem.pairs[pair].buyer])
    };
    let is_filled =
        |buyer: usize| sales().filter(|sale| sale.buyer == buyer).count() == problem.demands[buyer];
    !domain.is_empty
        && sold.iter().all(is_in_range)
        && (0..utilities.len()).all(|buyer| !domain.is_filled[buyer] || is_filled(buyer))
        && (0..domain.is_sold.len())
            .all(|item| !domain.is_sold[item] || sales().any(|sale| sale.item == item))
}

fn random_step(problem: &Problem, random: &mut Random) -> String {
    let (buyers, items, unit) = (problem.of_buyer.len(), problem.of_item.len(), problem.per_earning as i64);
    let mut draw = || {
        (
            1 + random.below(buyers),
            1 + random.below(buyers),
            1 + random.below(items),
            1 + random.amount(3),
            random.amount(4),
            random.below(8),
        )
    };
    let (buyer, _, item, level, amount, kind) = draw();
    match kind {
        0 => format!("branch item {item}"),
        1 => format!("branch pair {buyer} {item}"),
        2 => format!("branch utility {buyer} {level}"),
        3 => format!("propagate {level}"),
        4 => "settle".to_owned(),
        _ => (0..amount * 2).map(|_| draw()).fold(
            format!("bound c {} 1", kind % 2),
            |line, (buyer, other, item, level, amount, kind)| {
                let multiplier = amount * unit;
                match kind {
                    0 => format!("{line} c {} 1", level % 2),
                    1..4 => format!("{line} d {buyer} {}", multiplier - unit * i64::from(kind == 1)),
                    4..6 => format!("{line} i {buyer} {level} {item} {multiplier}"),
                    _ => format!("{line} b {buyer} {level} {other} {multiplier}"),
                }
            },
        ),
    }
}

#[test]
fn no_step_loses_a_solution_that_reaches_the_target() {
    let (mut random, mut emptied) = (Random(1), 0);
    for _ in 0..1500 {
        let problem = random_problem(&mut random);
        let all = solutions(&problem);
        for _ in 0..20 {
            let target = all.iter().map(|solution| solution.2).max().unwrap()
                - i128::from(random.amount(3)) * problem.per_earning;
            let mut domains = vec![Domain::new(&problem)];
            for _ in 0..16 {
                let (line, node) = (random_step(&problem, &mut random), random.below(domains.len().min(2)));
                let mut reader = Reader::new(line.as_bytes(), false);
                let step = reader.next_line().unwrap().unwrap();
                let Ok(children) = apply(step, &problem, target, domains[node].clone(), &mut reader) else {
                    continue;
                };
                emptied += usize::from(children[0].is_empty && step == b"bound");
                domains.splice(node..=node, children.into_iter().filter(|child| !child.is_empty));
                for solution in all.iter().filter(|solution| solution.2 >= target) {
                    assert!(domains.iter().any(|domain| holds(&problem, domain, solution)), "{line}");
                }
            }
        }
    }
    assert!(emptied > 1000, "the random bounds are too weak to test anything");
}

/// A checker that forgot this would accept every true proof, and some false ones.
#[test]
fn a_buyer_with_room_for_both_choices_has_a_bonus_on_the_second() {
    for (demand, low, expected) in [(1, 2, [1, 0]), (2, 2, [1, 4]), (2, 7, [1, 2])] {
        let statement = Statement {
            buyers: vec![(String::new(), demand)],
            items: vec![(String::new(), 0); 2],
            pairs: vec![
                Pair { buyer: 0, item: 0, low: 5, high: 10 },
                Pair { buyer: 0, item: 1, low, high: 9 },
            ],
            ..Statement::default()
        };
        let (rival, mut seller) = (Problem::rival(&statement), Problem::seller(&statement));
        let mut reader = Reader::new(b"cut 1 1 10\nsecond 1 1 2", false);
        let mut cut = Cut::read(&statement, &rival, reader.expect("cut").unwrap()).unwrap();
        cut.read_second_choices(&statement, &rival, reader.expect("second").unwrap()).unwrap();
        cut.add_to(&mut seller);
        assert_eq!(seller.cuts[1], (10, vec![(0, expected[0]), (1, expected[1])]));
    }
}
