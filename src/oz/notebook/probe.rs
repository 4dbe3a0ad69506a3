//! The questions that the text cannot answer, and the answers from a run of the phrases before a part.
//!
//! A phrase is identified by its position in the notebook. The run itself is made by `oz::probe`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::oz::flow::GlobalId;
use crate::source::Span;

/// For some phrases: the globals that they may affect, each with the places that declare it.
pub type Questions = FxHashMap<usize, Vec<(GlobalId, Vec<Span>)>>;

pub enum Probe {
    /// When each of these phrases started, the global was plain data with nothing unbound in it.
    Finished(Vec<(usize, GlobalId)>),
    /// None of the globals that were asked about was finished in time.
    Waits(Waits),
}

pub struct Waits {
    /// The phrases in which a section was waiting when the next one started.
    pub phrases: FxHashSet<usize>,
    /// The run was given up before the section of this phrase was over.
    pub unknown_from: usize,
    /// The phrases that have raised an exception. If the run has stopped before the part, this also has the
    /// phrase in which it stopped.
    pub faulty: Vec<usize>,
    pub has_reached_part: bool,
}

impl Waits {
    pub(super) fn may_be_in(&self, phrase: usize) -> bool {
        phrase >= self.unknown_from || self.phrases.contains(&phrase)
    }
}

/// What the runs so far have shown.
#[derive(Default)]
pub(super) struct Findings {
    /// The globals that are plain data from each phrase on.
    pub finished: FxHashMap<usize, Vec<GlobalId>>,
    /// The phrases that a waiting section has yet to run when the next one starts.
    pub late: FxHashSet<usize>,
}
