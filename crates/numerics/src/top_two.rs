//! The two greatest values of a list, so that the greatest beside any one key is known.

/// The two greatest values that have different keys. Neither is below the value that it started at.
#[derive(Clone, Copy)]
pub struct TopTwo<K, V> {
    key: Option<K>,
    first: V,
    second: V,
}

impl<K: Copy + Eq, V: Copy + Ord> TopTwo<K, V> {
    pub const fn at(least: V) -> Self {
        Self { key: None, first: least, second: least }
    }

    /// Starts at `least`, and takes in `entries`, whose keys all differ.
    #[inline]
    pub fn of(least: V, entries: impl Iterator<Item = (K, V)>) -> Self {
        let mut top = Self::at(least);
        for (key, value) in entries {
            if value > top.second {
                top.enter(key, value);
            }
        }
        top
    }

    /// Takes in a value. Of several with one key, the greatest counts.
    #[inline]
    pub fn raise(&mut self, key: K, value: V) {
        if value <= self.second {
            return;
        }
        if self.key == Some(key) {
            self.first = self.first.max(value);
        } else {
            self.enter(key, value);
        }
    }

    /// `value` is above the second, and its key is not that of the first.
    #[inline]
    fn enter(&mut self, key: K, value: V) {
        if value > self.first {
            *self = Self { key: Some(key), first: value, second: self.first };
        } else {
            self.second = value;
        }
    }

    #[inline]
    pub fn first(&self) -> V {
        self.first
    }

    #[inline]
    pub fn second(&self) -> V {
        self.second
    }

    /// The greatest value of any other key.
    #[inline]
    pub fn beside(&self, key: K) -> V {
        if self.key == Some(key) { self.second } else { self.first }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn it_knows_the_greatest_beside_each_key() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for length in (0..8).cycle().take(2000) {
            let entries =
                Vec::from_iter((0..length).map(|_| (rng.random_range(0..4), rng.random_range(-2..6))));
            let mut top = TopTwo::at(0);
            entries.iter().for_each(|&(key, value)| top.raise(key, value));
            let greatest = |key| {
                (key, entries.iter().filter(|entry| entry.0 == key).fold(0, |most, entry| entry.1.max(most)))
            };
            let at_once = TopTwo::of(0, (0..4).map(greatest));
            for key in 0..5 {
                let others = entries.iter().filter(|entry| entry.0 != key).map(|entry| entry.1);
                assert_eq!(
                    [top.beside(key), at_once.beside(key)],
                    [others.fold(0, i32::max); 2],
                    "{entries:?}"
                );
            }
        }
    }
}
