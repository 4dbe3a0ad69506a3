//! What makes a recording one chapter of a longer [run](super::run::Run).

use std::any::Any;

use super::{Decision, Limit, Recording, Step, ThreadId, Uses};

/// What a run asks. The methods with a default only make it faster or its reports better.
pub trait Chapter: Any {
    /// What it takes, apart from what all the chapters of its run share.
    fn bytes(&self) -> usize;
    fn copy(&self) -> Box<dyn Recording>;
    /// Takes a few more steps, if that comes to a kind of state that is likelier to have been met before, or
    /// keeps together steps that it will want to read together.
    fn run_to_boundary(&mut self) {}
    /// Becomes the next chapter, which starts in its last state less the garbage, unless that would take more
    /// than `most` bytes. Only a full collection must find all the garbage.
    fn start_next_chapter(&mut self, is_full: bool, most: usize) -> Option<Collection>;
    /// Prepares a copy of a checkpoint to run. It will take those of the decisions that come from there on.
    /// `spent` is a chapter of the same run that is no longer needed, whose memory it can use.
    fn resume(&mut self, decisions: &[Decision], spent: Option<Box<dyn Recording>>);
    /// Equal for two states of a run only if it does the same from both, and prints nothing between them.
    fn canonical_state(&self) -> Vec<u32>;
    /// Whether its last steps prove that the run never ends and prints nothing more.
    fn is_endless(&self) -> bool {
        false
    }
    /// Tells it what later chapters use, so that its states are laid out like theirs.
    fn set_later_uses(&mut self, _uses: Uses) {}
    fn stop(&mut self, limit: Limit);
    /// What its steps up to a state have done. Each of `threads` is counted by itself.
    fn contents(&self, threads: &[ThreadId], until: Step) -> Contents;
}

pub struct Collection {
    /// How many bytes the next collection will have to copy again, even if it is not a full one.
    pub copied: usize,
    /// What follows holds only after a full collection: how many variables can be reached.
    pub live: usize,
    /// Equal for two with the same [canonical_state](Chapter::canonical_state).
    pub digest: u64,
}

#[derive(Default)]
pub struct Contents {
    /// The statements that have run or are about to, in the language's own numbering.
    pub statements: Vec<u32>,
    /// Where each of those starts that begins a statement of the source.
    pub begun: Vec<u32>,
    /// A bit for each rule of the vocabulary that may have been applied.
    pub rules: u32,
    pub has_switches: bool,
    pub has_exceptions: bool,
    /// For each thread asked about: where each statement of the program starts that it has begun, and how often.
    pub visits: Vec<(ThreadId, Vec<(u32, u32)>)>,
    /// The first calls that the top level has made.
    pub calls: Vec<Step>,
}

impl Contents {
    /// None for a thread that was not asked about.
    pub fn visits(&self, thread: ThreadId, start: u32) -> Option<u32> {
        let (_, visits) = self.visits.iter().find(|(other, _)| *other == thread)?;
        Some(visits.iter().filter(|&&(other, _)| other == start).map(|&(_, count)| count).sum())
    }
}

/// A chapter as the type of its language, for the sake of its memory. All the chapters of a run have one type.
pub fn of_same_language<T: Any>(spent: Option<Box<dyn Recording>>) -> Option<Box<T>> {
    let own = (spent? as Box<dyn Any>).downcast().ok();
    debug_assert!(own.is_some(), "the chapters of a run are in one language");
    own
}
