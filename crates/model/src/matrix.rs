//! An amount for every pair of a buyer and an item, stored in full or as a list of the few that matter.

use std::borrow::Cow;
use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use crate::index::{Buyer, Id, Item};
use crate::money::Money;

/// A listed amount takes a search to find, so a list is kept only for a market of at least this many pairs,
/// of which at most one in that many has a value.
const FEWEST_PAIRS: usize = 1 << 15;
const PAIRS_PER_LISTED: usize = 8;

/// An amount for every pair of a buyer and an item.
///
/// It is stored item by item, since a sale is judged by what all buyers think of one item. A sparse matrix
/// lists only some pairs. Those that it leaves out share one amount for each item, which is never positive.
#[derive(Clone, Debug)]
pub struct Matrix {
    buyers: usize,
    items: usize,
    /// The amounts of the listed pairs; then, if there is a listing, that of each item's other pairs.
    cells: Vec<Money>,
    /// None where every pair is listed.
    listing: Option<Arc<Listing>>,
}

/// The pairs of a sparse matrix.
#[derive(Debug, PartialEq, Eq)]
struct Listing {
    /// Where each item's buyers start, and where the last one's end.
    starts: Vec<usize>,
    buyers: Vec<Buyer>,
    /// A bit for each pair, buyer by buyer, so that code which visits them all needs no search for the others.
    is_listed: Vec<u64>,
}

impl Listing {
    fn of(&self, item: Item) -> Range<usize> {
        self.starts[item.index()]..self.starts[item.index() + 1]
    }

    /// The cell that holds the pair's amount.
    #[inline]
    fn cell(&self, pair @ (_, item): (Buyer, Item)) -> usize {
        let (word, bit) = self.bit(pair);
        if self.is_listed[word] & bit == 0 { self.buyers.len() + item.index() } else { self.find(pair) }
    }

    #[inline]
    fn bit(&self, (buyer, item): (Buyer, Item)) -> (usize, u64) {
        let position = buyer.index() * (self.starts.len() - 1) + item.index();
        (position / 64, 1 << (position % 64))
    }

    #[inline(never)]
    fn find(&self, (buyer, item): (Buyer, Item)) -> usize {
        let range = self.of(item);
        range.start + self.buyers[range].partition_point(|&listed| listed < buyer)
    }
}

impl Matrix {
    /// All zeros.
    pub fn zeros(buyers: usize, items: usize) -> Self {
        Self { buyers, items, cells: vec![Money::ZERO; buyers * items], listing: None }
    }

    /// The amounts of all pairs, item by item.
    pub(crate) fn of_cells(buyers: usize, items: usize, cells: Vec<Money>) -> Self {
        assert_eq!(cells.len(), buyers * items);
        Self { buyers, items, cells, listing: None }
    }

    /// All zeros, in the least memory that holds an amount for each of `pairs`.
    pub fn zeros_for(buyers: usize, items: usize, pairs: impl Iterator<Item = (Buyer, Item)>) -> Self {
        if buyers * items < FEWEST_PAIRS {
            return Self::zeros(buyers, items);
        }
        let most = buyers * items / PAIRS_PER_LISTED;
        let pairs: Vec<_> = pairs.take(most + 1).collect();
        if pairs.len() > most { Self::zeros(buyers, items) } else { Self::sparse(buyers, items, pairs) }
    }

    /// All zeros, with only `pairs` listed however many they are.
    pub fn sparse(buyers: usize, items: usize, mut pairs: Vec<(Buyer, Item)>) -> Self {
        pairs.sort_unstable_by_key(|&(buyer, item)| (item, buyer));
        pairs.dedup();
        let starts = (0..=items).map(|item| pairs.partition_point(|pair| pair.1.index() < item)).collect();
        let is_listed = vec![0; (buyers * items).div_ceil(64)];
        let mut listing = Listing { starts, buyers: pairs.iter().map(|pair| pair.0).collect(), is_listed };
        for &pair in &pairs {
            let (word, bit) = listing.bit(pair);
            listing.is_listed[word] |= bit;
        }
        let cells = vec![Money::ZERO; pairs.len() + items];
        Self { buyers, items, cells, listing: Some(Arc::new(listing)) }
    }

    /// How many buyers it covers.
    pub fn buyers(&self) -> usize {
        self.buyers
    }

    /// How many items it covers.
    pub fn items(&self) -> usize {
        self.items
    }

    /// Whether it leaves pairs out.
    pub fn is_sparse(&self) -> bool {
        self.listing.is_some()
    }

    /// The listed buyers of one item in order, with their amounts. Every positive amount is among them.
    #[inline]
    pub fn listed_of(&self, item: Item) -> impl Iterator<Item = (Buyer, Money)> + Clone {
        let (range, buyers) = match &self.listing {
            None => (item.index() * self.buyers..(item.index() + 1) * self.buyers, &[][..]),
            Some(listing) => (listing.of(item), &listing.buyers[listing.of(item)]),
        };
        let buyer = move |position| buyers.get(position).copied().unwrap_or(Buyer::at(position));
        self.cells[range].iter().enumerate().map(move |(position, &amount)| (buyer(position), amount))
    }

    /// The pairs with a positive amount, item by item.
    pub fn positive_pairs(&self) -> impl Iterator<Item = (Buyer, Item)> {
        Item::all(self.items).flat_map(move |item| {
            self.listed_of(item).filter(|entry| entry.1.is_positive()).map(move |(buyer, _)| (buyer, item))
        })
    }

    /// Every amount that occurs. A positive one comes once for each of its pairs.
    pub fn amounts(&self) -> &[Money] {
        &self.cells
    }

    /// The greatest amount, or zero.
    pub fn greatest(&self) -> Money {
        self.cells.iter().copied().fold(Money::ZERO, Money::max)
    }

    /// The greatest amount of one item, or zero.
    pub fn greatest_of(&self, item: Item) -> Money {
        self.listed_of(item).map(|(_, amount)| amount).fold(Money::ZERO, Money::max)
    }

    /// The same amounts, with every pair listed.
    pub fn in_full(&self) -> Cow<'_, Self> {
        let Some(listing) = &self.listing else { return Cow::Borrowed(self) };
        let mut full = Self::zeros(self.buyers, self.items);
        for (item, cells) in Item::all(self.items).zip(full.cells.chunks_mut(self.buyers)) {
            cells.fill(self.cells[listing.buyers.len() + item.index()]);
            for (buyer, amount) in self.listed_of(item) {
                cells[buyer.index()] = amount;
            }
        }
        Cow::Owned(full)
    }

    /// Applies `change` to every amount. It is called in the order of the pairs only where all are listed.
    pub fn map(&self, mut change: impl FnMut(Money) -> Money) -> Self {
        self.zip(self, |amount, _| change(amount))
    }

    /// Combines the amounts of two matrices of one shape.
    pub fn zip(&self, other: &Self, mut combine: impl FnMut(Money, Money) -> Money) -> Self {
        let mut zip_alike = |one: &Self, other: &Self| {
            let cells = one.cells.iter().zip(&other.cells).map(|(&a, &b)| combine(a, b)).collect();
            Self { cells, listing: one.listing.clone(), ..*one }
        };
        if self.listing == other.listing {
            let zipped = zip_alike(self, other);
            if !zipped.unlisted().iter().any(|amount| amount.is_positive()) {
                return zipped;
            }
        }
        zip_alike(&self.in_full(), &other.in_full())
    }

    /// Takes `charge`, which is not negative, off every amount of an item, but leaves at least `least`.
    pub fn less(&self, charge: impl Fn(Item) -> Money, least: Money) -> Self {
        let mut net = self.clone();
        for item in Item::all(self.items) {
            let (listed, unlisted) = match &self.listing {
                None => (item.index() * self.buyers..(item.index() + 1) * self.buyers, None),
                Some(listing) => (listing.of(item), Some(listing.buyers.len() + item.index())),
            };
            for cell in listed.chain(unlisted) {
                net.cells[cell] = (self.cells[cell] - charge(item)).max(least);
            }
        }
        net
    }

    /// This matrix, with the amounts of `other` on `pairs`.
    pub fn mixed(&self, other: &Self, pairs: impl Iterator<Item = (Buyer, Item)>) -> Self {
        let mut mixed = self.clone();
        for pair in pairs.filter(|&pair| self[pair] != other[pair]) {
            mixed[pair] = other[pair];
        }
        mixed
    }

    fn unlisted(&self) -> &[Money] {
        self.listing.as_ref().map_or(&[], |listing| &self.cells[listing.buyers.len()..])
    }

    #[inline]
    fn cell(&self, pair @ (buyer, item): (Buyer, Item)) -> usize {
        match &self.listing {
            None => item.index() * self.buyers + buyer.index(),
            Some(listing) => listing.cell(pair),
        }
    }
}

impl Index<(Buyer, Item)> for Matrix {
    type Output = Money;
    #[inline]
    fn index(&self, pair: (Buyer, Item)) -> &Money {
        &self.cells[self.cell(pair)]
    }
}

impl IndexMut<(Buyer, Item)> for Matrix {
    /// A change to a pair that is not listed makes the matrix list them all.
    #[inline]
    fn index_mut(&mut self, pair: (Buyer, Item)) -> &mut Money {
        if self.listing.as_ref().is_some_and(|listing| listing.cell(pair) >= listing.buyers.len()) {
            *self = self.in_full().into_owned();
        }
        let cell = self.cell(pair);
        &mut self.cells[cell]
    }
}

/// Two matrices are equal if their amounts are, however those are stored.
impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        let is_listed_alike = self.listing == other.listing;
        let agree_on = |item: Item| {
            let is_equal = |buyer: Buyer| self[(buyer, item)] == other[(buyer, item)];
            match &self.listing {
                Some(listing) if is_listed_alike => {
                    let unlisted = listing.buyers.len() + item.index();
                    self.cells[listing.of(item)] == other.cells[listing.of(item)]
                        && (listing.of(item).len() == self.buyers
                            || self.cells[unlisted] == other.cells[unlisted])
                }
                _ => Buyer::all(self.buyers).all(is_equal),
            }
        };
        (self.buyers, self.items) == (other.buyers, other.items) && Item::all(self.items).all(agree_on)
    }
}

impl Eq for Matrix {}
