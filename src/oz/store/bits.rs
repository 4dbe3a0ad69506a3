//! A set of positions in an arena, and where each comes to lie when the others are taken out.

use std::ops::Range;

#[derive(Clone)]
pub struct Bits {
    /// The positions before this one are members for good. They are not counted or listed.
    base: usize,
    words: Vec<u64>,
    /// How many members lie before each word.
    ranks: Vec<u32>,
}

impl Bits {
    /// An empty set for the positions up to `last`.
    pub fn new(last: usize) -> Bits {
        Bits::above(0, last)
    }

    pub fn above(base: usize, last: usize) -> Bits {
        Bits { base, words: vec![0; (last - base) / 64 + 1], ranks: Vec::new() }
    }

    #[inline(always)]
    pub fn has(&self, at: usize) -> bool {
        at.checked_sub(self.base).is_none_or(|at| self.words[at / 64] >> (at % 64) & 1 == 1)
    }

    /// Returns whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, at: usize) -> bool {
        let Some(at) = at.checked_sub(self.base) else { return false };
        let word = &mut self.words[at / 64];
        let bit = 1 << (at % 64);
        std::mem::replace(word, *word | bit) & bit == 0
    }

    #[inline(always)]
    pub fn fill(&mut self, positions: Range<usize>) {
        let mut at = positions.start.saturating_sub(self.base);
        let end = positions.end.saturating_sub(self.base);
        while at < end {
            let count = (end - at).min(64 - at % 64);
            self.words[at / 64] |= u64::MAX >> (64 - count) << (at % 64);
            at += count;
        }
    }

    pub fn remove(&mut self, at: usize) {
        self.words[(at - self.base) / 64] &= !(1 << ((at - self.base) % 64));
    }

    pub fn count(&self) -> usize {
        self.words.iter().filter(|&&word| word != 0).map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> Members<'_> {
        Members { words: &self.words[1..], rest: self.words[0], start: self.base }
    }

    /// Makes it ready for [`Bits::rank`]. Nothing may be added afterwards.
    pub fn close(&mut self) {
        let before = |count: &mut u32, word: &u64| {
            Some(std::mem::replace(count, *count + if *word == 0 { 0 } else { word.count_ones() }))
        };
        self.ranks = self.words.iter().scan(self.base as u32, before).collect();
    }

    /// How many members lie before a position.
    #[inline(always)]
    pub fn rank(&self, at: usize) -> usize {
        let Some(at) = at.checked_sub(self.base) else { return at };
        (self.ranks[at / 64] + (self.words[at / 64] & ((1 << (at % 64)) - 1)).count_ones()) as usize
    }
}

pub struct Members<'b> {
    words: &'b [u64],
    /// What is left of the word that starts at `start`.
    rest: u64,
    start: usize,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.rest == 0 {
            self.rest = *self.words.split_off_first()?;
            self.start += 64;
        }
        let member = self.start + self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some(member)
    }
}
