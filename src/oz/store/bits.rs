//! A set of positions in an arena, and where each comes to lie when the others are taken out.

pub struct Bits {
    /// The positions before this one are members for good. They are not counted or listed.
    base: usize,
    words: Vec<u64>,
    /// How many members lie before each word.
    ranks: Vec<u32>,
}

impl Bits {
    /// For positions up to `last`.
    pub fn new(last: usize) -> Bits {
        Bits::above(0, last)
    }

    pub fn above(base: usize, last: usize) -> Bits {
        Bits { base, words: vec![0; (last - base) / 64 + 1], ranks: Vec::new() }
    }

    #[inline]
    pub fn has(&self, at: usize) -> bool {
        at.checked_sub(self.base).is_none_or(|at| self.words[at / 64] >> (at % 64) & 1 == 1)
    }

    /// Returns whether it is new.
    #[inline]
    pub fn insert(&mut self, at: usize) -> bool {
        let Some(at) = at.checked_sub(self.base) else { return false };
        let (word, bit) = (&mut self.words[at / 64], 1 << (at % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    pub fn remove(&mut self, at: usize) {
        self.words[(at - self.base) / 64] &= !(1 << ((at - self.base) % 64));
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let present = |word: u64| Some(word).filter(|&word| word != 0);
        self.words.iter().enumerate().filter(|&(_, &word)| word != 0).flat_map(move |(at, &word)| {
            let rests = std::iter::successors(present(word), move |rest| present(rest & (rest - 1)));
            rests.map(move |rest| self.base + at * 64 + rest.trailing_zeros() as usize)
        })
    }

    /// Makes it ready for [`Bits::rank`]. Nothing may be added afterwards.
    pub fn close(&mut self) {
        let before = |count: &mut u32, word: &u64| {
            Some(std::mem::replace(count, *count + if *word == 0 { 0 } else { word.count_ones() }))
        };
        self.ranks = self.words.iter().scan(self.base as u32, before).collect();
    }

    /// How many members lie before a position.
    #[inline]
    pub fn rank(&self, at: usize) -> usize {
        let Some(at) = at.checked_sub(self.base) else { return at };
        (self.ranks[at / 64] + (self.words[at / 64] & ((1 << (at % 64)) - 1)).count_ones()) as usize
    }
}

impl Extend<usize> for Bits {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, positions: I) {
        for at in positions {
            self.insert(at);
        }
    }
}
