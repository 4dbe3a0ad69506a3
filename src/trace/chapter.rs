//! What makes a recording one chapter of a longer [run](super::run::Run).

use std::any::Any;

use super::{Decision, Limit, Recording, Step, ThreadId, Uses};

/// What a run asks of its chapters. The methods that have a default only make the run faster, or its reports
/// better.
pub trait Chapter: Any {
    /// The memory that it takes, without what all the chapters of its run share.
    fn bytes(&self) -> usize;
    fn copy(&self) -> Box<dyn Recording>;
    /// May take a few more steps before the chapter ends. A language does so to reach a state that is more
    /// likely to repeat an earlier one, or to keep together steps that it reads together.
    fn run_to_boundary(&mut self) {}
    /// Turns into the next chapter, which starts in this one's last state without the garbage. Returns None
    /// if that would take more than `most` bytes. Only a full collection must find all the garbage.
    fn start_next_chapter(&mut self, is_full: bool, most: usize) -> Option<Collection>;
    /// Prepares a copy of a checkpoint to run, with those of the decisions that come from there on. `unneeded`
    /// is a chapter of the same run that is no longer needed, so its memory may be used again.
    fn resume(&mut self, decisions: &[Decision], unneeded: Option<Box<dyn Recording>>);
    /// Two states of a run give equal results only if the run does the same from both, and prints nothing
    /// between them.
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
    /// How many variables can be reached. This field and the next are valid only after a full collection.
    pub live: usize,
    /// A hash that is equal for two states with the same [canonical_state](Chapter::canonical_state).
    pub digest: u64,
}

#[derive(Default)]
pub struct Contents {
    /// The statements that have run or are about to, in the language's own numbering.
    pub statements: Vec<u32>,
    /// The offsets in the source of those that begin a statement of the source.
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
    /// How often a thread has begun the statement at an offset. It is None for a thread that was not asked
    /// about.
    pub fn visits(&self, thread: ThreadId, start: u32) -> Option<u32> {
        let (_, visits) = self.visits.iter().find(|(other, _)| *other == thread)?;
        Some(visits.iter().filter(|&&(other, _)| other == start).map(|&(_, count)| count).sum())
    }
}

/// Converts a chapter to the type of its language, so that its memory can be used again. All the chapters of
/// a run have one type.
pub fn of_same_language<T: Any>(unneeded: Option<Box<dyn Recording>>) -> Option<Box<T>> {
    let own = (unneeded? as Box<dyn Any>).downcast().ok();
    debug_assert!(own.is_some(), "the chapters of a run are in one language");
    own
}
