//! The course of the search: the multipliers of the whole market, and then rounds of work on regions and windows.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use robust_pricing_model::{Item, Score};
use robust_pricing_solvers::{Stop, Work};

use super::cooling::{Cooling, Schedule};
use super::domain::PARTS;
use super::regions::{Region, Regions};
use super::relaxation::Relaxation;
use super::rounding::{adopt, rounded};
use super::windows;
use crate::allotments::DECOMPOSITION;
use crate::costs;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;
use crate::record::Record;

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
/// The leaves of all trees keep multipliers for so many slots: 80 MB.
const MOST_KEPT: usize = 10_000_000;

const BRANCHING: &str = "branch_and_bound";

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
    /// While twice the work closes a good part of the gap.
    WhileItPays,
    Endless,
}

/// Improves the list and the bound of the `record`.
pub(crate) fn search(problem: &Problem, record: &Record, patience: Patience, stop: &Stop) {
    let (best, bound, rng) = (record.best(), record.bound() * PARTS, Xoshiro256PlusPlus::seed_from_u64(0));
    let mut search = Search { problem, record, best, bound, stop, rng, credit: 0.0, in_vain: 0 };
    let Some(mut regions) = search.root() else { return };
    let (start, mut reviewed_gap) = (stop.spent(), f64::INFINITY);
    let mut review_at = match patience {
        Patience::Brief => DECOMPOSITION.brief,
        Patience::WhileItPays => DECOMPOSITION.first_review,
        Patience::Endless => Work::MAX,
    };
    while search.round(&mut regions).is_some_and(|step| search.keep(step)) {
        if stop.spent() - start >= review_at {
            let gap = (record.bound() - record.value()) as f64;
            if patience == Patience::Brief || gap > DECOMPOSITION.most_left * reviewed_gap {
                return;
            }
            (review_at, reviewed_gap) = (review_at.saturating_mul(2), gap);
        }
    }
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    record: &'a Record<'a>,
    best: Candidate,
    /// In parts of a tick.
    bound: Score,
    stop: &'a Stop,
    rng: Xoshiro256PlusPlus,
    /// The work that windows may still take, and how many have failed since the best list last changed.
    credit: f64,
    in_vain: usize,
}

impl<'a> Search<'a> {
    /// A checkpoint. Returns whether to go on.
    fn keep(&self, step: &'static str) -> bool {
        self.record.keep(step, Some(&self.best), Some(self.bound / PARTS), self.stop)
    }

    /// Cools the relaxation of the whole market. Returns its regions, unless the search is over.
    fn root(&mut self) -> Option<Regions<'a>> {
        let (problem, stop) = (self.problem, self.stop);
        (self.record.is_open() && !stop.is_due()).then_some(())?;
        let mut root = Relaxation::around(problem, &self.best.prices, &Vec::from_iter(problem.items()));
        root.temperature = HEAT * (self.bound / PARTS) as f64 / root.copies();
        let mut cooling =
            Cooling::new(problem, if problem.is_sparse() { FINE } else { ROUGH }, root, self.bound);
        // The best list, and all that are as good, stay within the cells, so that each region can tell what it earns there.
        let floor = |best: &Candidate| best.value * PARTS - 1;
        loop {
            let has_lists = cooling.stage(floor(&self.best), &self.best.prices, stop)?;
            assert!(has_lists, "a bound is never below the best list");
            self.bound = cooling.bound;
            let Cooling { relaxation, beliefs, .. } = &cooling;
            self.best.keep_better(rounded(problem, &relaxation.domains, beliefs, &self.best.prices, stop));
            self.keep("decomposition").then_some(())?;
            // Another step may have found a better list meanwhile, which lies within the cells too.
            self.best.keep_better(self.record.best());
            if !cooling.goes_on(floor(&self.best)) {
                let (mut root, prices) = (cooling.relaxation, &self.best.prices);
                let mut disagreements = root.disagreements(problem, &cooling.beliefs, prices);
                disagreements
                    .retain(|&(disagreement, _)| disagreement > LEAST_DISAGREEMENT * root.temperature);
                root.shelve();
                let joins = problem.is_sparse().then_some(disagreements);
                return Regions::new(problem, root, joins, prices, stop);
            }
        }
    }

    /// Searches windows if they have credit, or else branches, or else merges. Returns which; none if nothing is left to do, or it
    /// was stopped.
    fn round(&mut self, regions: &mut Regions) -> Option<&'static str> {
        let (own, recorded) = (self.best.prices.clone(), self.record.best());
        if recorded.value > self.best.value {
            self.best = recorded;
            regions.follow(&mut self.best, &own);
            self.bound = self.bound.min(regions.all.iter().map(Region::bound).sum());
            return Some(BRANCHING);
        }
        self.stop.spend(self.problem.size(), costs::LOOK);
        let before = self.best.clone();
        let fair_share = (self.bound - before.value * PARTS) as f64 / (regions.factors() + 1) as f64;
        let is_open = |region: &Region| {
            region.bound() > region.tree.floor()
                && region.gap() as f64 > DECOMPOSITION.negligible_share * fair_share * region.size() as f64
        };
        let open: Vec<usize> = (0..regions.all.len()).filter(|&index| is_open(&regions.all[index])).collect();
        let active: Vec<usize> =
            open.iter().copied().filter(|&index| !regions.all[index].is_stuck()).collect();
        let step = if self.credit > 0.0 && !open.is_empty() {
            self.search_windows(&Vec::from_iter(open.iter().map(|&index| &regions.all[index])), &before);
            "windows"
        } else if !active.is_empty() {
            self.branch(regions, active, &before)?;
            BRANCHING
        } else {
            let disagreements = open.iter().flat_map(|&index| regions.all[index].places_to_merge()).collect();
            regions.merge(disagreements, &before.prices, self.stop)?;
            "merging"
        };
        if self.best.value > before.value {
            self.in_vain = 0;
            regions.follow(&mut self.best, &before.prices);
        }
        self.bound = self.bound.min(regions.all.iter().map(Region::bound).sum());
        Some(step)
    }

    /// In those of the `active` regions that have the most gap for the work that they have had.
    fn branch(&mut self, regions: &mut Regions, mut active: Vec<usize>, before: &Candidate) -> Option<()> {
        let (problem, stop) = (self.problem, self.stop);
        let (factors, regions) = (regions.factors(), &mut regions.all);
        let promise = |index: usize| {
            regions[index].gap() as f64 / (regions[index].tree.work + DECOMPOSITION.first_work) as f64
        };
        active.sort_by(|&one, &other| promise(other).total_cmp(&promise(one)));
        let mut nodes = Vec::new();
        for &index in active.iter().cycle().take(DECOMPOSITION.at_once) {
            nodes.extend(regions[index].tree.take_nodes(problem).into_iter().map(|node| (index, node)));
            if nodes.iter().map(|(_, node)| node.footprint()).sum::<usize>() > DECOMPOSITION.slots_at_once {
                break;
            }
        }
        let outcomes = stop.map(nodes, |(index, node)| {
            (index, regions[index].tree.work_on(problem, node, &before.prices, stop))
        });
        for (index, outcome) in outcomes {
            let (size, tree) = (regions[index].size(), &mut regions[index].tree);
            let work_before = tree.work;
            if let Some(found) = tree.take_back(outcome?) {
                adopt(problem, &mut self.best, before, found);
            }
            tree.keep_within(MOST_KEPT * (size + 1) / (factors + 1));
            // Windows get as much work as the trees while they find better lists, and ever less while they do not.
            if windows::suit(problem) {
                self.credit += (tree.work - work_before) as f64
                    / (1.0
                        + self.in_vain as f64
                            / (DECOMPOSITION.windows_per_item * problem.items().count() as f64));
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
        let windows: Vec<Vec<Item>> = (0..DECOMPOSITION.at_once).filter_map(|_| window()).collect();
        self.in_vain += DECOMPOSITION.at_once;
        self.credit -= problem.size() as f64;
        for (found, work) in
            stop.map(windows, |window| windows::improve(problem, &window, before, stop)).into_iter().flatten()
        {
            self.credit -= work as f64;
            adopt(problem, &mut self.best, before, found);
        }
    }
}
