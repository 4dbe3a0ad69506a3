//! What a walk over the live state meets, in order. If two states give the same exact notes, they differ
//! only in names, and the run does the same from both.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

pub enum Notes {
    /// It costs next to nothing, since it does not tell which parts are shared.
    Digest(FxHasher),
    /// With the number that each part got when it was first met.
    Exact(Vec<u32>, FxHashMap<(u32, u32), u32>),
}

impl Notes {
    pub fn digest() -> Notes {
        Notes::Digest(FxHasher::default())
    }

    pub fn exact() -> Notes {
        Notes::Exact(Vec::new(), FxHashMap::default())
    }

    #[inline(always)]
    pub fn fact(&mut self, fact: impl Hash) {
        fact.hash(self);
    }

    /// A reference to the part of some kind at some address.
    #[inline(always)]
    pub fn part(&mut self, kind: u32, address: u32) {
        self.write_u32(kind);
        if let Notes::Exact(..) = self {
            self.number(kind, address);
        }
    }

    #[cold]
    fn number(&mut self, kind: u32, address: u32) {
        if let Notes::Exact(list, numbers) = self {
            let next = numbers.len() as u32;
            list.push(*numbers.entry((kind, address)).or_insert(next));
        }
    }

    pub fn into_list(self) -> Vec<u32> {
        if let Notes::Exact(list, _) = self { list } else { Vec::new() }
    }
}

impl Hasher for Notes {
    fn finish(&self) -> u64 {
        if let Notes::Digest(hasher) = self { hasher.finish() } else { 0 }
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(4) {
            self.write_u32(chunk.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)));
        }
    }

    #[inline(always)]
    fn write_u32(&mut self, word: u32) {
        match self {
            Notes::Digest(hasher) => hasher.write_u32(word),
            Notes::Exact(list, _) => list.push(word),
        }
    }
}
