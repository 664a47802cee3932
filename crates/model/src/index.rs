//! Buyers and items as distinct index types, and the tables that they index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::money::Money;

/// A position among a market's buyers or items.
pub trait Id: Copy {
    /// The one at this position.
    fn at(position: usize) -> Self;
    /// Its position, from 0.
    fn index(self) -> usize;
    /// The first `count`, in order.
    fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::at)
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl Id for $name {
            #[inline]
            fn at(position: usize) -> Self {
                Self(position as u32)
            }
            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(
    /// A buyer, by position in the market.
    Buyer
);
id!(
    /// An item, by position in the market.
    Item
);

/// One `T` for each buyer, or for each item.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Per<I, T>(Vec<T>, PhantomData<I>);

/// One `T` for each buyer.
pub type PerBuyer<T> = Per<Buyer, T>;
/// One `T` for each item.
pub type PerItem<T> = Per<Item, T>;

impl<I: Id, T> Per<I, T> {
    /// `count` copies of `value`.
    pub fn filled(count: usize, value: T) -> Self
    where
        T: Clone,
    {
        vec![value; count].into()
    }

    /// How many buyers or items there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The entries with their indices.
    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.0.iter().enumerate().map(|(position, value)| (I::at(position), value))
    }

    /// The entries in order.
    pub fn values(&self) -> &[T] {
        &self.0
    }

    /// The entries in order, to change.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<I, T> From<Vec<T>> for Per<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<I, T> FromIterator<T> for Per<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<I: Id, T> Index<I> for Per<I, T> {
    type Output = T;
    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Per<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// An amount for every pair of a buyer and an item.
///
/// It is stored item by item, since a sale is judged by what all buyers think of one item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    buyers: usize,
    items: usize,
    cells: Vec<Money>,
}

impl Matrix {
    /// All zeros.
    pub fn zeros(buyers: usize, items: usize) -> Self {
        Self { buyers, items, cells: vec![Money::ZERO; buyers * items] }
    }

    /// How many buyers it covers.
    pub fn buyers(&self) -> usize {
        self.buyers
    }

    /// How many items it covers.
    pub fn items(&self) -> usize {
        self.items
    }

    /// Every buyer's amount for one item.
    #[inline]
    pub fn of_item(&self, item: Item) -> &[Money] {
        &self.cells[item.index() * self.buyers..][..self.buyers]
    }

    /// All amounts, item by item.
    pub fn cells(&self) -> &[Money] {
        &self.cells
    }

    /// The greatest amount, or zero.
    pub fn greatest(&self) -> Money {
        self.cells.iter().copied().max().unwrap_or_default()
    }

    /// Applies `change` to every amount.
    pub fn map(&self, change: impl FnMut(Money) -> Money) -> Self {
        Self { cells: self.cells.iter().copied().map(change).collect(), ..*self }
    }

    /// Combines the amounts of two matrices of one shape.
    pub fn zip(&self, other: &Self, mut combine: impl FnMut(Money, Money) -> Money) -> Self {
        let cells = self.cells.iter().zip(&other.cells).map(|(&a, &b)| combine(a, b));
        Self { cells: cells.collect(), ..*self }
    }

    /// This matrix, with the amounts of `other` on `pairs`.
    pub fn mixed(&self, other: &Self, pairs: impl Iterator<Item = (Buyer, Item)>) -> Self {
        let mut mixed = self.clone();
        for pair in pairs {
            mixed[pair] = other[pair];
        }
        mixed
    }
}

impl Index<(Buyer, Item)> for Matrix {
    type Output = Money;
    #[inline]
    fn index(&self, (buyer, item): (Buyer, Item)) -> &Money {
        &self.cells[item.index() * self.buyers + buyer.index()]
    }
}

impl IndexMut<(Buyer, Item)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (buyer, item): (Buyer, Item)) -> &mut Money {
        &mut self.cells[item.index() * self.buyers + buyer.index()]
    }
}
