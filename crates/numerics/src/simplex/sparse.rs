//! A sparse matrix, line by line.

/// The lines (rows or columns) of a sparse matrix.
#[derive(Default)]
pub(super) struct Sparse {
    ends: Vec<usize>,
    entries: Vec<(u32, f64)>,
}

impl Sparse {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    pub fn push(&mut self, entries: impl Iterator<Item = (u32, f64)>) {
        self.entries.extend(entries);
        self.ends.push(self.entries.len());
    }

    #[inline]
    pub fn line(&self, index: usize) -> &[(u32, f64)] {
        &self.entries[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn transpose_from(&mut self, source: &Self, lines: usize) {
        self.ends.clear();
        self.ends.resize(lines, 0);
        for entry in source.entries.iter() {
            self.ends[entry.0 as usize] += 1;
        }
        let mut total = 0;
        for end in &mut self.ends {
            total += std::mem::replace(end, total);
        }
        self.entries.resize(total, (0, 0.0));
        for index in 0..source.len() {
            for &(line, value) in source.line(index) {
                self.entries[self.ends[line as usize]] = (index as u32, value);
                self.ends[line as usize] += 1;
            }
        }
    }
}
