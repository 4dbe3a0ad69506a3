//! The lists that threads read, each with the places of its pairs.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::agents::AgentState;
use crate::oz::machine::SemanticStatement;
use crate::oz::store::{Store, Tag, Value};
use crate::trace::{Party, Step};

/// A list is followed this far beyond the furthest pair that a step has used.
const LOOKAHEAD: usize = 2000;
/// With this many pairs known, no further list is followed.
const MOST_PAIRS: usize = 24_000;

/// A stretch of one list.
#[derive(Default)]
pub struct Trail {
    /// How the list refers to each of its pairs, and at last to what follows them.
    pub handles: VecDeque<Value>,
    /// The position of the first handle. It is below 0 if pairs have been found before those that were known.
    pub origin: i64,
    /// For each handle, the step from which it and all the earlier ones have values.
    pub ready: Vec<Step>,
    pub stop: Stop,
    /// Whether it is shown. A finished list that a thread is only given is not a stream.
    pub is_stream: bool,
    /// Whether the first handle is known to be the start of the list.
    pub has_start: bool,
    /// The step from which it is shown.
    pub since: Step,
    pub is_mailbox: bool,
    pub port: Option<Value>,
    /// The thread that was made to compute it.
    pub maker: Option<Party>,
    /// An identifier that a call has used for it.
    pub argument_name: Option<String>,
    /// In order of step.
    pub reads: Vec<Read>,
}

/// Why a trail is no longer.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Stop {
    /// Its last handle is no pair.
    #[default]
    End,
    /// It has not been followed further.
    Cut,
    /// Its last handle is a pair that is known already.
    Joins,
}

/// A step with which a reader has come further, or has begun to wait.
pub struct Read {
    pub step: Step,
    pub reader: Party,
    pub frame: SemanticStatement,
    /// The position of the first pair that it has not read.
    pub next: i64,
    /// For a mailbox: the state of the agent at that step.
    pub state: AgentState,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub trail: usize,
    pub position: i64,
}

/// The lists are followed as they are in the state `horizon`.
pub struct Trails {
    pub all: Vec<Trail>,
    places: FxHashMap<Value, Place>,
    horizon: Step,
}

impl Trails {
    pub fn new(horizon: Step) -> Trails {
        Trails { all: Vec::new(), places: FxHashMap::default(), horizon }
    }

    /// What stands for a place in a list: its pair, or else its last variable. Many lists end in the same `nil`.
    fn key(&self, store: &Store, handle: Value) -> Option<Value> {
        match store.resolve_at(handle, self.horizon) {
            value if value.is(Tag::Variable) || store.as_cons(value).is_some() => Some(value),
            _ => store.chain(handle, self.horizon).last().map(|(variable, _)| variable),
        }
    }

    pub fn place(&self, store: &Store, handle: Value) -> Option<Place> {
        self.places.get(&self.key(store, handle)?).copied()
    }

    /// The place of a handle that a step uses. If its trail is cut there, the list is followed further.
    pub fn visit(&mut self, store: &Store, handle: Value) -> Option<Place> {
        let place = self.place(store, handle)?;
        let trail = &self.all[place.trail];
        if trail.stop == Stop::Cut && place.position + 1 == trail.origin + trail.handles.len() as i64 {
            let (handles, stop) = self.follow(store, handle, Place { position: place.position + 1, ..place });
            self.all[place.trail].handles.extend(handles);
            self.all[place.trail].stop = stop;
        }
        Some(place)
    }

    /// Adds the list that starts at a handle which has no place yet. If it leads to the start of a known trail, it
    /// becomes a part of that one.
    pub fn add(&mut self, store: &Store, handle: Value, since: Step) -> Option<Place> {
        let key = self.key(store, handle).filter(|_| self.places.len() < MOST_PAIRS)?;
        let own = Place { trail: self.all.len(), position: 0 };
        self.places.insert(key, own);
        let (mut handles, stop) = self.follow(store, handle, Place { position: 1, ..own });
        handles.push_front(handle);
        let met = handles.back().and_then(|&last| self.place(store, last)).filter(|_| stop == Stop::Joins);
        let Some(met) = met.filter(|met| self.all.get(met.trail).is_some_and(|it| it.origin == met.position))
        else {
            self.all.push(Trail { handles, stop, since, ..Trail::default() });
            return Some(own);
        };
        for &earlier in handles.iter().rev().skip(1) {
            let trail = &mut self.all[met.trail];
            trail.handles.push_front(earlier);
            trail.origin -= 1;
            let place = Place { position: trail.origin, ..met };
            self.places.extend(self.key(store, earlier).map(|key| (key, place)));
        }
        Some(Place { position: self.all[met.trail].origin, ..met })
    }

    /// Gives places, from `next` on, to the handles that follow one.
    fn follow(&mut self, store: &Store, mut handle: Value, mut next: Place) -> (VecDeque<Value>, Stop) {
        let mut handles = VecDeque::new();
        while let Some((_, tail)) = store.as_cons(store.resolve_at(handle, self.horizon)) {
            if handles.len() == LOOKAHEAD {
                return (handles, Stop::Cut);
            }
            handle = tail;
            handles.push_back(tail);
            match self.key(store, tail) {
                Some(key) if self.places.contains_key(&key) => return (handles, Stop::Joins),
                key => self.places.extend(key.map(|key| (key, next))),
            }
            next.position += 1;
        }
        (handles, Stop::End)
    }

    /// The step from which all that is known of a trail has its values. It is None if the list ends unbound.
    pub fn completion(&self, store: &Store, trail: usize) -> Option<Step> {
        self.all[trail]
            .handles
            .iter()
            .try_fold(Step::START, |latest, &handle| Some(latest.max(self.determined(store, handle)?)))
    }

    fn determined(&self, store: &Store, handle: Value) -> Option<Step> {
        let bound = store.chain(handle, self.horizon).map(|(_, bound)| bound).max().unwrap_or(Step::START);
        (!store.resolve_at(handle, self.horizon).is(Tag::Variable)).then_some(bound)
    }

    /// Fills in when each handle of a stream is ready.
    pub fn finish(&mut self, store: &Store) {
        for at in 0..self.all.len() {
            let mut latest = Step::START;
            let ready = self.all[at].handles.iter().filter(|_| self.all[at].is_stream).map(|&handle| {
                latest = latest.max(self.determined(store, handle).unwrap_or(Step::MAX));
                latest
            });
            self.all[at].ready = ready.collect();
        }
    }
}
