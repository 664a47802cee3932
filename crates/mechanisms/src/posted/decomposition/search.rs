//! The course of the search: the multipliers of the whole market, and then rounds of work on regions and windows.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use robust_pricing_model::{Item, Score};
use robust_pricing_solvers::Stop;

use super::cooling::{Cooling, Schedule};
use super::domain::PARTS;
use super::regions::{Region, Regions};
use super::relaxation::Relaxation;
use super::rounding::{adopt, rounded};
use super::windows;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;

/// A wanted pair takes up to 4 kB, and a menu compares each of a buyer's bids with each other.
const MOST_PAIRS: usize = 150_000;
const MOST_COMPARISONS: usize = 30_000_000;
/// The first temperature, as a share of the mean margin.
const HEAT: f64 = 0.05;
/// Regions freeze the multipliers of the whole market, so where there will be several those must be good.
const FINE: Schedule = Schedule { passes: 40, ratio: 0.7, precision: 0.01, gain: 0.02, width: 3.0 };
const ROUGH: Schedule = Schedule { passes: 20, ratio: 0.5, precision: 0.015, gain: 0.05, width: 4.0 };
/// An item starts out inside a region if the disagreement on its price is so many times the last temperature.
const LEAST_DISAGREEMENT: f64 = 30.0;
/// A round branches so many times, or searches so many windows, side by side. The course does not depend on the cores.
const AT_ONCE: usize = 4;
/// A region waits while its gap is below this share of what its size would give it.
const NEGLIGIBLE_SHARE: f64 = 0.05;
/// Each region is ranked as if it had had this much work already.
const FIRST_WORK: usize = 100_000;
/// Once so many windows have failed for each item, windows get half as much work as the trees.
const WINDOWS_PER_ITEM: f64 = 0.25;
/// The work of a brief search, about a second; and that after which a search first asks whether it pays, about half a minute.
const BRIEF_WORK: usize = 100_000_000;
const FIRST_REVIEW: usize = 4_000_000_000;
/// The leaves of all trees keep multipliers for so many slots: 100 MB.
const MOST_KEPT: usize = 12_000_000;

/// Whether the market is small enough.
pub(crate) fn is_in_reach(problem: &Problem) -> bool {
    let comparisons: usize = problem.segments().map(|(_, segment)| segment.bids.len().pow(2)).sum();
    problem.size() <= MOST_PAIRS && comparisons <= MOST_COMPARISONS
}

/// How long a search goes on without a proof, if it is not stopped.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patience {
    /// Long enough for a good list.
    Brief,
    /// While twice the work halves the gap.
    WhileItPays,
    Endless,
}

/// Improves `best`, and returns a bound on all guarantees that is at most `bound`. `report` is shown the value and the bound as they
/// close in.
pub(crate) fn search(
    problem: &Problem,
    best: &mut Candidate,
    bound: Score,
    patience: Patience,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Score {
    let rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut search =
        Search { problem, best, bound: bound * PARTS, stop, rng, credit: 0.0, in_vain: 0, work: 0 };
    let Some(mut regions) = search.root(report) else { return search.bound / PARTS };
    let mut review_at = match patience {
        Patience::Brief => BRIEF_WORK,
        Patience::WhileItPays => FIRST_REVIEW / 2,
        Patience::Endless => usize::MAX,
    };
    let mut reviewed_gap = Score::MAX;
    while !search.is_over() && search.round(&mut regions).is_some() {
        report(search.best.value, search.bound / PARTS);
        if search.work >= review_at {
            let gap = search.bound / PARTS - search.best.value;
            if patience == Patience::Brief || gap > reviewed_gap / 2 {
                break;
            }
            (review_at, reviewed_gap) = (2 * search.work, gap);
        }
    }
    search.bound / PARTS
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    best: &'a mut Candidate,
    /// In parts of a tick.
    bound: Score,
    stop: &'a Stop,
    rng: Xoshiro256PlusPlus,
    /// The work that windows may still take, and how many have failed since the best list last changed.
    credit: f64,
    in_vain: usize,
    /// On the trees.
    work: usize,
}

impl<'a> Search<'a> {
    fn is_over(&self) -> bool {
        self.bound / PARTS <= self.best.value || self.stop.is_due()
    }

    /// Cools the relaxation of the whole market. Returns its regions, unless the search is over.
    fn root(&mut self, report: &impl Fn(Score, Score)) -> Option<Regions<'a>> {
        let (problem, stop) = (self.problem, self.stop);
        let mut root = Relaxation::around(problem, &self.best.prices, &Vec::from_iter(problem.items()));
        root.temperature = HEAT * (self.bound / PARTS) as f64 / root.copies();
        let mut cooling =
            Cooling::new(problem, if problem.is_sparse() { FINE } else { ROUGH }, root, self.bound);
        // The best list, and all that are as good, stay within the cells, so that each region can tell what it earns there.
        let floor = |best: &Candidate| best.value * PARTS - 1;
        while !self.is_over() {
            let has_lists = cooling.stage(floor(self.best), &self.best.prices, stop)?;
            assert!(has_lists, "a bound is never below the best list");
            self.bound = cooling.bound;
            let Cooling { relaxation, beliefs, .. } = &cooling;
            self.best.keep_better(rounded(problem, &relaxation.domains, beliefs, &self.best.prices, stop));
            report(self.best.value, self.bound / PARTS);
            if !self.is_over() && !cooling.goes_on(floor(self.best)) {
                let (mut root, prices) = (cooling.relaxation, &self.best.prices);
                let mut disagreements = root.disagreements(problem, &cooling.beliefs, prices);
                disagreements
                    .retain(|&(disagreement, _)| disagreement > LEAST_DISAGREEMENT * root.temperature);
                root.shelve();
                let joins = problem.is_sparse().then_some(disagreements);
                return Regions::new(problem, root, joins, prices, stop);
            }
        }
        None
    }

    /// Searches windows if they have credit, or else branches, or else merges. None if nothing is left to do, or it was stopped.
    fn round(&mut self, regions: &mut Regions) -> Option<()> {
        let before = self.best.clone();
        let fair_share = (self.bound - before.value * PARTS) as f64 / (regions.factors() + 1) as f64;
        let is_open = |region: &Region| {
            region.bound() > region.tree.floor()
                && region.gap() as f64 > NEGLIGIBLE_SHARE * fair_share * region.size() as f64
        };
        let open: Vec<usize> = (0..regions.all.len()).filter(|&index| is_open(&regions.all[index])).collect();
        let active: Vec<usize> =
            open.iter().copied().filter(|&index| !regions.all[index].is_stuck()).collect();
        if self.credit > 0.0 && !open.is_empty() {
            self.search_windows(&Vec::from_iter(open.iter().map(|&index| &regions.all[index])), &before);
        } else if !active.is_empty() {
            self.branch(regions, active, &before)?;
        } else {
            let disagreements = open.iter().flat_map(|&index| regions.all[index].places_to_merge()).collect();
            regions.merge(disagreements, &before.prices, self.stop)?;
        }
        if self.best.value > before.value {
            self.in_vain = 0;
            regions.follow(self.best, &before.prices);
        }
        self.bound = self.bound.min(regions.all.iter().map(Region::bound).sum());
        Some(())
    }

    /// In those of the `active` regions that have the most gap for the work that they have had.
    fn branch(&mut self, regions: &mut Regions, mut active: Vec<usize>, before: &Candidate) -> Option<()> {
        let (problem, stop) = (self.problem, self.stop);
        let (factors, regions) = (regions.factors(), &mut regions.all);
        let promise =
            |index: usize| regions[index].gap() as f64 / (regions[index].tree.work + FIRST_WORK) as f64;
        active.sort_by(|&one, &other| promise(other).total_cmp(&promise(one)));
        let mut nodes = Vec::new();
        for &index in active.iter().cycle().take(AT_ONCE) {
            nodes.extend(regions[index].tree.take_nodes(problem).into_iter().map(|node| (index, node)));
        }
        let outcomes = stop.map(nodes, |(index, node)| {
            (index, regions[index].tree.work_on(problem, node, &before.prices, stop))
        });
        for (index, outcome) in outcomes {
            let (size, tree) = (regions[index].size(), &mut regions[index].tree);
            let work_before = tree.work;
            if let Some(found) = tree.take_back(outcome?) {
                adopt(problem, self.best, before, found);
            }
            self.work += tree.work - work_before;
            tree.keep_within(MOST_KEPT * (size + 1) / (factors + 1));
            // Windows get as much work as the trees while they find better lists, and ever less while they do not.
            if windows::suit(problem) {
                self.credit += (tree.work - work_before) as f64
                    / (1.0 + self.in_vain as f64 / (WINDOWS_PER_ITEM * problem.items().count() as f64));
            }
        }
        Some(())
    }

    /// Around items of the `open` regions, each as often as it has gap.
    fn search_windows(&mut self, open: &[&Region], before: &Candidate) {
        let (problem, stop, rng) = (self.problem, self.stop, &mut self.rng);
        let mut window = || {
            let region = open.choose_weighted(rng, |region| region.gap() as f64).ok()?;
            Some(windows::around(problem, region.tree.whole.domains.choose(rng)?.item, rng))
        };
        let windows: Vec<Vec<Item>> = (0..AT_ONCE).filter_map(|_| window()).collect();
        self.in_vain += AT_ONCE;
        self.credit -= problem.size() as f64;
        for (found, work) in
            stop.map(windows, |window| windows::improve(problem, &window, before, stop)).into_iter().flatten()
        {
            self.credit -= work as f64;
            adopt(problem, self.best, before, found);
        }
    }
}
