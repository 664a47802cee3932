//! Reads a proof word by word, and keeps the work in proportion to its size.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The greatest amount.
pub const MOST: i64 = 1 << 61;
/// For each byte of the file, the checker may look at a pair this often, and hold this many for the branches that wait.
const LOOKS_PER_BYTE: usize = 1000;
const HELD_PER_BYTE: usize = 4;
/// A shorter file counts as so many bytes.
const FEWEST_BYTES: usize = 100_000;

/// The error is the reason for a rejection.
pub type Verdict<T = ()> = Result<T, String>;

pub fn ensure(holds: bool, reason: &str) -> Verdict {
    if holds { Ok(()) } else { Err(reason.into()) }
}

pub struct Reader<'a> {
    /// The number of the line at hand, what is left of it, and the lines after it.
    pub line: usize,
    words: &'a [u8],
    rest: &'a [u8],
    bytes: usize,
    looks: usize,
}

impl<'a> Reader<'a> {
    pub fn new(proof: &'a [u8], is_limited: bool) -> Self {
        let bytes = if is_limited { proof.len().max(FEWEST_BYTES) } else { usize::MAX };
        Self { line: 0, words: &[], rest: proof, bytes, looks: 0 }
    }

    /// Goes to the next line that is neither empty nor a comment, and returns its first word.
    pub fn next_line(&mut self) -> Verdict<Option<&'a [u8]>> {
        ensure(!self.has_word(), "the line has too many words")?;
        while let Some(line) = self.rest.split_inclusive(|&byte| byte == b'\n').next() {
            (self.line, self.rest) = (self.line + 1, &self.rest[line.len()..]);
            if line.trim_ascii_start().first().is_some_and(|&first| first != b'#') {
                self.words = line;
                return self.word().map(Some);
            }
        }
        Ok(None)
    }

    /// Goes to the next line only if it starts with `keyword`.
    pub fn is_next(&mut self, keyword: &str) -> Verdict<bool> {
        let is_next = Self { ..*self }.next_line()? == Some(keyword.as_bytes());
        Ok(is_next && self.next_line()?.is_some())
    }

    pub fn expect(&mut self, keyword: &str) -> Verdict<&mut Self> {
        let word = self.next_line()?.ok_or(format!("the file ends where `{keyword}` is expected"))?;
        ensure(word == keyword.as_bytes(), &format!("expected `{keyword}`"))?;
        Ok(self)
    }

    pub fn has_word(&mut self) -> bool {
        self.words = self.words.trim_ascii_start();
        !self.words.is_empty()
    }

    pub fn word(&mut self) -> Verdict<&'a [u8]> {
        ensure(self.has_word(), "the line ends too soon")?;
        let word = self.words.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        self.words = &self.words[word.len()..];
        Ok(word)
    }

    pub fn number<N: FromStr + Ord + Display>(&mut self, what: &str, range: RangeInclusive<N>) -> Verdict<N> {
        // `parse` alone would take `+2`, and `-0` for some types.
        let is_plain = |word: &&str| !word.starts_with('+') && word.trim_end_matches('0') != "-";
        let number = str::from_utf8(self.word()?).ok().filter(is_plain).and_then(|word| word.parse().ok());
        let number = number.filter(|number| range.contains(number));
        number.ok_or_else(|| format!("expected {what} from {} to {}", range.start(), range.end()))
    }

    pub fn amount(&mut self, least: i64) -> Verdict<i64> {
        self.number("an amount", least..=MOST)
    }

    /// The file counts from 1, and the result from 0.
    pub fn index(&mut self, what: &str, count: usize) -> Verdict<usize> {
        Ok(self.number(what, 1..=count)? - 1)
    }

    pub fn spend(&mut self, looks: usize) -> Verdict {
        self.looks = self.looks.saturating_add(looks);
        ensure(self.looks / LOOKS_PER_BYTE <= self.bytes, "it takes more time than its size allows")
    }

    pub fn hold(&self, pairs: usize) -> Verdict {
        ensure(pairs / HELD_PER_BYTE <= self.bytes, "it takes more memory than its size allows")
    }
}
