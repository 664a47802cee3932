//! Buyers and items as distinct index types, and the tables that they index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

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
