//! Splits the market into regions of buyers, each with a tree of its own.
//!
//! In a sparse market the multipliers fail in a few small places, far apart. One tree would need the product of their branches.
//! But with the multipliers frozen where two regions share an item, the sum of the regions' bounds is a bound too, and the work
//! adds up. A region may then find a list that beats the best one only because its neighbours do not follow it in a shared
//! price. It is *stuck*, and is merged with them, much as in Haller, Swoboda and Savchynskyy (2018).

use robust_pricing_model::{Id, Item, Score};
use robust_pricing_solvers::Stop;

use super::domain::{Domain, PARTS};
use super::factor::Factor;
use super::relaxation::{Relaxation, sorted};
use super::tree::Tree;
use crate::choice::Prices;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;

/// Regions are at first kept to so many factors, and the limit grows by half when that no longer helps.
const FIRST_LIMIT: usize = 16;
/// A region is stuck once its best branch puts less at stake than this share of its gap, or of its disagreement on a shared price.
const GAP_SHARE: f64 = 0.1;
const DISAGREEMENT_SHARE: f64 = 0.03;
/// It is merged at the shared items that have at least this share of its greatest disagreement.
const MERGING_SHARE: f64 = 0.1;

pub(super) struct Region {
    /// Their positions in the root, in order.
    factors: Vec<usize>,
    pub tree: Tree,
    /// The items that other regions have too, in order.
    shared: Vec<Item>,
    /// What its parts had proved before they were merged.
    inherited: Score,
}

impl Region {
    pub fn bound(&self) -> Score {
        self.tree.bound().min(self.inherited)
    }

    pub fn gap(&self) -> Score {
        self.bound() - self.tree.value()
    }

    pub fn size(&self) -> usize {
        self.factors.len()
    }

    /// Whether more branching cannot close its gap.
    pub fn is_stuck(&self) -> bool {
        if !self.tree.has_nodes() {
            return true;
        }
        // Without a leaf its root is still to be tried.
        let Some(leaf) = self.tree.top() else { return false };
        let enough = (GAP_SHARE * self.gap() as f64 / PARTS as f64)
            .max(DISAGREEMENT_SHARE * self.greatest_disagreement());
        !self.shared.is_empty() && (leaf.stake < enough || self.size() == 1)
    }

    /// The shared items at which it should be merged, each with how much it needs that.
    pub fn places_to_merge(&self) -> impl Iterator<Item = (f64, Item)> {
        let least = MERGING_SHARE * self.greatest_disagreement();
        self.disagreements().filter(move |&(disagreement, _)| disagreement >= least)
    }

    fn greatest_disagreement(&self) -> f64 {
        self.disagreements().map(|(disagreement, _)| disagreement).fold(0.0, f64::max)
    }

    /// About its shared prices. Without a leaf, nothing tells them apart.
    fn disagreements(&self) -> impl Iterator<Item = (f64, Item)> {
        let disagreements = self.tree.top().map_or(&[][..], |leaf| &leaf.disagreements);
        let disagreement = move |item: Item| {
            disagreements
                .binary_search_by_key(&item, |disagreement| disagreement.1)
                .map_or(0.0, |at| disagreements[at].0)
        };
        self.shared.iter().map(move |&item| (disagreement(item), item))
    }
}

pub(super) struct Regions<'a> {
    problem: &'a Problem<'a>,
    /// It has a domain for each item, in order.
    root: Relaxation,
    /// For each item, the positions of its factors.
    touching: Vec<Vec<usize>>,
    /// The most factors in a region.
    limit: usize,
    pub all: Vec<Region>,
}

impl<'a> Regions<'a> {
    /// The factors are first joined at the items in `disagreements`, or without any are all one region. One more region has the items without a factor.
    /// None if it was stopped.
    pub fn new(
        problem: &'a Problem,
        root: Relaxation,
        disagreements: Option<Vec<(f64, Item)>>,
        best: &Prices,
        stop: &Stop,
    ) -> Option<Self> {
        let mut touching = vec![Vec::new(); root.domains.len()];
        for (index, factor) in root.factors.iter().enumerate() {
            factor.scope.iter().for_each(|&position| touching[position].push(index));
        }
        let mut regions = Self { problem, root, touching, limit: FIRST_LIMIT, all: Vec::new() };
        let all: Vec<usize> = (0..regions.root.factors.len()).collect();
        let groups = match disagreements {
            Some(disagreements) => regions.joined(&Vec::from_iter(all.chunks(1)), disagreements),
            None => vec![all],
        };
        let groups = groups.into_iter().filter(|group| !group.is_empty()).chain([Vec::new()]).collect();
        let all = stop.map(groups, |factors| regions.region(factors, Score::MAX, best, stop));
        regions.all = all.into_iter().collect::<Option<_>>()?;
        Some(regions)
    }

    pub fn factors(&self) -> usize {
        self.root.factors.len()
    }

    /// Merges regions at some of the items in `disagreements`. None if there is nothing to merge, or it was stopped.
    #[must_use]
    pub fn merge(&mut self, disagreements: Vec<(f64, Item)>, best: &Prices, stop: &Stop) -> Option<()> {
        let groups = loop {
            let groups = self.joined(
                &Vec::from_iter(self.all.iter().map(|region| &region.factors[..])),
                disagreements.clone(),
            );
            if groups.len() < self.all.len() {
                break groups;
            }
            if self.limit >= self.factors() {
                return None;
            }
            self.limit += self.limit / 2;
        };
        let mut old: Vec<Option<Region>> = self.all.drain(..).map(Some).collect();
        let groups = groups
            .iter()
            .map(|group| group.iter().filter_map(|&index| old[index].take()).collect())
            .collect();
        let all = stop.map(groups, |mut parts: Vec<Region>| match parts.len() {
            1 => parts.pop(),
            _ => {
                let factors = parts.iter().flat_map(|part| part.factors.iter().copied()).collect();
                self.region(factors, parts.iter().map(Region::bound).sum(), best, stop)
            }
        });
        self.all = all.into_iter().collect::<Option<_>>()?;
        Some(())
    }

    /// Measures all regions against a `best` list that has just replaced the one `before`.
    pub fn follow(&mut self, best: &mut Candidate, before: &Prices) {
        // A region that shares no item can keep its prices if they were better, and could never be merged if it did not.
        for Region { tree, .. } in self.all.iter().filter(|region| region.shared.is_empty()) {
            let loss = tree.value() - tree.whole.value(self.problem, &best.prices);
            if loss > 0 {
                tree.whole.domains.iter().for_each(|domain| best.prices[domain.item] = before[domain.item]);
                best.value += loss / PARTS;
            }
        }
        self.all.iter_mut().for_each(|region| region.tree.follow(self.problem, &best.prices));
    }

    /// Joins `parts`, which hold each factor once, at one item after another, the greatest disagreement first, as far as the limit allows.
    /// Returns the positions of the parts in each group.
    fn joined(&self, parts: &[&[usize]], mut disagreements: Vec<(f64, Item)>) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = (0..parts.len()).map(|part| vec![part]).collect();
        let mut group_of = vec![0; self.factors()];
        for (part, factors) in parts.iter().enumerate() {
            factors.iter().for_each(|&factor| group_of[factor] = part);
        }
        disagreements.sort_by(|one, other| other.0.total_cmp(&one.0));
        for (_, item) in disagreements {
            let met = sorted(self.touching[item.index()].iter().map(|&factor| group_of[factor]));
            let size: usize =
                met.iter().flat_map(|&group| &groups[group]).map(|&part| parts[part].len()).sum();
            for &other in met.iter().skip(1).filter(|_| size <= self.limit) {
                for part in std::mem::take(&mut groups[other]) {
                    parts[part].iter().for_each(|&factor| group_of[factor] = met[0]);
                    groups[met[0]].push(part);
                }
            }
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    fn region(
        &self,
        mut factors: Vec<usize>,
        inherited: Score,
        best: &Prices,
        stop: &Stop,
    ) -> Option<Region> {
        factors.sort_unstable();
        let positions = match factors.is_empty() {
            true => (0..self.touching.len()).filter(|&position| self.touching[position].is_empty()).collect(),
            false => {
                sorted(factors.iter().flat_map(|&factor| self.root.factors[factor].scope.iter().copied()))
            }
        };
        let is_inside = |factor: &usize| factors.binary_search(factor).is_ok();
        let renumbered = |&factor: &usize| {
            let factor = &self.root.factors[factor];
            let scope =
                factor.scope.iter().map(|position| positions.partition_point(|other| other < position));
            Factor { scope: scope.collect(), ..factor.clone() }
        };
        let domains = positions.iter().map(|&position| self.domain(position, is_inside)).collect();
        let whole = Relaxation { domains, factors: factors.iter().map(renumbered).collect(), ..self.root };
        // All tolerances together stay below a tick, so regions that are within theirs are a proof.
        let tolerance = (PARTS - 1) * factors.len().max(1) as Score / (self.factors() + 1) as Score;
        let is_shared = |&position: &usize| !self.touching[position].iter().all(is_inside);
        let shared = positions.iter().copied().filter(is_shared).map(Item::at).collect();
        // A region that is the whole market has just been cooled.
        let warmest = if self.problem.is_sparse() { f64::INFINITY } else { self.root.temperature };
        let tree = Tree::new(self.problem, whole, best, tolerance, warmest, stop)?;
        Some(Region { tree, factors, shared, inherited })
    }

    /// An item's domain as one region sees it. The region of its first factor keeps the single-minded buyers, and pays every other region the
    /// frozen shares of that region's factors. So the payments cancel, and the regions' profits add up to the market's.
    fn domain(&self, position: usize, is_inside: impl Fn(&usize) -> bool) -> Domain {
        let (mut domain, touching) = (self.root.domains[position].clone(), &self.touching[position]);
        let is_owner = touching.first().is_none_or(&is_inside);
        if !is_owner {
            domain.single_minded.clear();
        }
        for index in touching.iter().filter(|index| is_inside(index) != is_owner) {
            let factor = &self.root.factors[*index];
            for (_, slots) in factor.members().filter(|member| member.0 == position) {
                for (offset, share) in domain.offsets.iter_mut().zip(factor.exact_shares(slots)) {
                    *offset += if is_owner { -share } else { share };
                }
            }
        }
        domain
    }
}
