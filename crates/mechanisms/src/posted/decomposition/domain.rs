//! The prices that an item may still have, in cells.

use robust_pricing_model::{Item, Money, Score};

use crate::judging::problem::Problem;
use crate::rules::allowed::Grid;

/// The exact bound counts in so many parts of a tick.
pub(super) const PARTS: Score = 1 << 16;
/// An item starts with up to about so many cells.
const FIRST_CELLS: usize = 12;

/// The allowed prices from `lower` to `upper`, which both are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub lower: Money,
    pub upper: Money,
}

impl Cell {
    pub fn width(self) -> f64 {
        (self.upper - self.lower).0 as f64
    }

    pub fn middle(self, grid: Grid) -> Money {
        grid.down(self.lower + Money((self.upper - self.lower).0 / 2))
    }

    /// The part above `price`, and the part up to it.
    pub fn split(self, price: Money, grid: Grid) -> [Self; 2] {
        [Self { lower: price + grid.step, ..self }, Self { upper: price, ..self }]
    }

    pub fn contains(self, price: Money) -> bool {
        (self.lower..=self.upper).contains(&price)
    }
}

/// A domain's new cells, each with the position of the old cell that holds it.
pub(super) type Recut = Vec<(Cell, usize)>;

/// Buyers for whom only one item is left, and who are so *single-minded*. They take `copies` of it at any price up to `limit`.
#[derive(Clone, Copy)]
pub(super) struct SingleMinded {
    pub limit: Money,
    pub copies: u64,
}

#[derive(Clone)]
pub(super) struct Domain {
    pub item: Item,
    /// The dearest first. There may be gaps between them.
    pub cells: Vec<Cell>,
    /// What other regions of the market pay this one for each cell, in parts of a tick.
    pub offsets: Vec<Score>,
    pub single_minded: Vec<SingleMinded>,
}

impl Domain {
    pub fn new(item: Item, cells: Vec<Cell>) -> Self {
        Self { item, offsets: vec![0; cells.len()], cells, single_minded: Vec::new() }
    }

    /// All allowed prices. A cell ends where one of the item's bidders stops being sure to accept it.
    pub fn whole(problem: &Problem, item: Item) -> Self {
        let (allowed, bidders) = (&problem.allowed, &problem.bidders[item]);
        let some = bidders.iter().step_by(bidders.len().div_ceil(FIRST_CELLS).max(1));
        let mut uppers = vec![allowed.highest[item]];
        uppers.extend(some.map(|bidder| allowed.clamp(item, bidder.1)));
        uppers.dedup();
        let lowers = uppers[1..].iter().map(|&next| next + allowed.grid.step).chain([allowed.lowest[item]]);
        Self::new(item, lowers.zip(&uppers).map(|(lower, &upper)| Cell { lower, upper }).collect())
    }

    /// From its least price to its greatest.
    pub fn hull(&self) -> Cell {
        Cell { lower: self.cells[self.cells.len() - 1].lower, upper: self.cells[0].upper }
    }

    /// The copies that single-minded buyers may take in a cell.
    pub fn single_minded_copies(&self, cell: Cell) -> u64 {
        self.single_minded
            .iter()
            .filter(|buyers| buyers.limit >= cell.lower)
            .map(|buyers| buyers.copies)
            .sum()
    }

    /// The most that single-minded buyers pay above the cost at a price in `cell`.
    pub fn single_minded_profit(&self, problem: &Problem, cell: Cell) -> Score {
        let cost = problem.costs[self.item];
        // They stand by falling limit, so each limit in the cell is tried with all who would pay it.
        let (mut copies, mut most) = (0, 0);
        for buyers in self.single_minded.iter().take_while(|buyers| buyers.limit >= cell.lower) {
            copies += buyers.copies;
            most = most.max((buyers.limit.min(cell.upper) - cost).wide() * Score::from(copies));
        }
        most
    }

    /// The most that each cell earns apart from the factors, in parts of a tick.
    pub fn worths(&self, problem: &Problem) -> Vec<Score> {
        let worth = |(&cell, offset)| PARTS * self.single_minded_profit(problem, cell) + offset;
        self.cells.iter().zip(&self.offsets).map(worth).collect()
    }

    /// Sorts the single-minded, takes those together whom no cell tells apart, and drops those who cannot buy.
    pub fn tidy_single_minded(&mut self) {
        let hull = self.hull();
        self.single_minded.retain_mut(|buyers| {
            buyers.limit = buyers.limit.min(hull.upper);
            buyers.limit >= hull.lower
        });
        self.single_minded.sort_unstable_by_key(|buyers| -buyers.limit);
        self.single_minded.dedup_by(|next, kept| {
            let is_same = next.limit == kept.limit;
            kept.copies += if is_same { next.copies } else { 0 };
            is_same
        });
    }
}
