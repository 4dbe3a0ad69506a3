//! Which bindings are news to the thread that reads them.
//!
//! A thread hears of a value once. The parts of a message, and of a value that it has heard of, are no news.

use rustc_hash::FxHashSet;

use crate::oz::store::{Store, Tag, Value};
use crate::trace::{Party, Step};

/// How many parts of a value are looked at.
const MOST_PARTS: usize = 40;

#[derive(Default)]
pub struct Hearing {
    /// The variables inside the values that have been passed on whole.
    inner: FxHashSet<Value>,
    /// The variables that were unbound in a message.
    replies: FxHashSet<Value>,
    /// Each variable with the birth of a party that has heard of it.
    heard: FxHashSet<(Value, Step)>,
}

/// The last binding on the way from a handle to its value: the variable, and the step.
pub fn last_binding(store: &Store, handle: Value, state: Step) -> Option<(Value, Step)> {
    let is_determined = handle.is(Tag::Variable) && !store.resolve_at(handle, state).is(Tag::Variable);
    is_determined.then(|| store.chain(handle, state).max_by_key(|&(_, bound)| bound))?
}

impl Hearing {
    /// Notes that a value is passed on as it is in a state. Returns the unbound variables in it.
    pub fn pass_on(&mut self, store: &Store, value: Value, state: Step) -> Vec<Value> {
        let mut unbound = Vec::new();
        let mut pending = vec![value];
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { break };
            let resolved = store.resolve_at(part, state);
            if resolved.is(Tag::Variable) {
                unbound.push(resolved);
            } else {
                self.inner.extend(store.chain(part, state).map(|(variable, _)| variable));
                pending.extend(store.fields(resolved).iter().take(MOST_PARTS).rev());
            }
        }
        unbound
    }

    pub fn expect_reply(&mut self, variable: Value) {
        self.replies.insert(variable);
    }

    pub fn is_reply(&self, variable: Value) -> bool {
        self.replies.contains(&variable)
    }

    pub fn is_inner(&self, variable: Value) -> bool {
        self.inner.contains(&variable)
    }

    /// Returns whether this is the first time.
    pub fn hear(&mut self, variable: Value, party: Party) -> bool {
        self.heard.insert((variable, party.birth))
    }
}
