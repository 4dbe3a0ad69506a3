//! How the origin of a made-up phrase reaches the statement that the phrase becomes.
//!
//! A construct such as `for` is first rewritten into simpler phrases, and those are translated later. The
//! syntax tree has no place for an origin, so the translator keeps a table of them beside it.

use std::ptr;

use rustc_hash::FxHashMap;

use crate::oz::kernel::origin::Origin;
use crate::oz::syntax::{Node, Phrase};

/// A phrase is known by the address of its node, which its copies share. The table holds a copy too, so
/// that no other node can get that address.
#[derive(Default)]
pub struct Origins(FxHashMap<*const Node, (Origin, Phrase)>);

impl Origins {
    /// Gives an origin to a phrase that the translation has just made.
    pub fn give(&mut self, origin: Origin, phrase: Phrase) -> Phrase {
        let earlier = self.0.insert(ptr::from_ref(phrase.node()), (origin, phrase.clone()));
        debug_assert!(earlier.is_none(), "a phrase has one origin");
        phrase
    }

    pub fn of(&self, phrase: &Phrase) -> Option<Origin> {
        self.0.get(&ptr::from_ref(phrase.node())).map(|&(origin, _)| origin)
    }
}
