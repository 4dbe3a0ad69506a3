//! A set of positions in an arena, and where each comes to lie when the others are taken out.

pub struct Bits {
    words: Vec<u64>,
    /// How many members lie before each word.
    ranks: Vec<u32>,
}

impl Bits {
    /// For positions up to `last`.
    pub fn new(last: usize) -> Bits {
        Bits { words: vec![0; last / 64 + 1], ranks: Vec::new() }
    }

    pub fn has(&self, at: usize) -> bool {
        self.words[at / 64] >> (at % 64) & 1 == 1
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, at: usize) -> bool {
        let is_new = !self.has(at);
        self.words[at / 64] |= 1 << (at % 64);
        is_new
    }

    pub fn remove(&mut self, at: usize) {
        self.words[at / 64] &= !(1 << (at % 64));
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let present = |word: u64| Some(word).filter(|&word| word != 0);
        self.words.iter().enumerate().filter(|&(_, &word)| word != 0).flat_map(move |(at, &word)| {
            let rests = std::iter::successors(present(word), move |rest| present(rest & (rest - 1)));
            rests.map(move |rest| at * 64 + rest.trailing_zeros() as usize)
        })
    }

    /// Makes it ready for [`Bits::rank`]. Nothing may be added afterwards.
    pub fn close(&mut self) {
        let before = |count: &mut u32, word: &u64| Some(std::mem::replace(count, *count + word.count_ones()));
        self.ranks = self.words.iter().scan(0, before).collect();
    }

    /// How many members lie before a position.
    pub fn rank(&self, at: usize) -> usize {
        (self.ranks[at / 64] + (self.words[at / 64] & ((1 << (at % 64)) - 1)).count_ones()) as usize
    }
}

impl Extend<usize> for Bits {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, positions: I) {
        positions.into_iter().for_each(|at| self.words[at / 64] |= 1 << (at % 64));
    }
}
