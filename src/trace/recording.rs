//! The questions that every language answers, grouped by who asks them.
//!
//! What only some languages have is in [`optional`](super::optional).

use std::ops::Range;

use super::{
    About, Activity, Binding, Calls, Changes, Chapter, Choice, Counts, Data, Dataflow, Definition, Entry,
    Frame, FrameInfo, Listings, Look, Node, OutputLine, Presence, ProgramInfo, Query, Question, Recorded,
    Refusal, Sections, Status, Step, Subject, Suspension, Syntax, Table, ThreadId, ThreadInfo, Transition,
    Trials, VariableId, VariableInfo, VariableKey, Within,
};
use crate::source::Diagnostic;

/// A chapter of a run, as far as it has been recorded.
pub trait Recording:
    Timeline
    + Chapter
    + Steps
    + Stacks
    + Stores
    + Data
    + Commentary
    + Calls
    + Dataflow
    + Sections
    + Listings
    + Trials
{
}

/// What every reader asks: which program this is, and how far it has run.
pub trait Timeline {
    fn program(&self) -> ProgramInfo<'_>;
    fn recorded(&self) -> Recorded<'_>;
    /// It is `Running` while more can be recorded.
    fn status(&self) -> Status;
    /// Records until state `until`, or until the run ends.
    fn record(&mut self, until: Step);
    fn counts(&self, step: Step) -> Counts;
    /// Whether a choice could be taken in this state. If not, the error says why.
    fn check(&self, step: Step, choice: &Choice) -> Result<(), Refusal>;
}

/// What searches and charts ask: what happened in each step.
pub trait Steps {
    fn transition(&self, step: Step) -> Transition;
    fn changes(&self, step: Step) -> Changes;
    /// One of the chapter's [suspension points](Recorded::suspensions), or one that still waits at its start.
    fn suspension(&self, index: usize) -> Suspension;
    /// The variable, identifier or method that a word names.
    fn find(&self, word: &str) -> Option<Query>;
    /// Whether a step or a chapter mentions a subject. For a step, the answer is exact. For a chapter, it may
    /// be true although no step does.
    fn mentions(&self, subject: Subject, within: Within) -> bool;
}

/// What the stack pane and the exports ask: the threads and their frames.
pub trait Stacks {
    /// The threads that have been created, oldest first. Those that ended in an earlier chapter are left out.
    fn threads(&self, step: Step) -> Box<dyn Iterator<Item = (ThreadId, Activity)> + '_>;
    /// A thread that does not exist in the state counts as ended.
    fn thread(&self, step: Step, thread: ThreadId) -> ThreadInfo;
    fn below(&self, frame: Frame) -> Option<Frame>;
    fn frame(&self, frame: Frame) -> FrameInfo;
    /// The frame's statement, in the look's [convention](Look::convention).
    fn statement(&self, step: Step, frame: Frame, look: Look) -> String;
}

/// What the store panes and the exports ask: the variables, the tables beside them, and the output.
pub trait Stores {
    fn variable(&self, step: Step, variable: VariableId) -> VariableInfo<'_>;
    fn variable_with(&self, key: VariableKey) -> Presence;
    fn binding(&self, step: Step, variable: VariableId, look: Look) -> Binding;
    /// The numbers of a table's entries, in order.
    fn entries(&self, step: Step, table: Table) -> Vec<u32>;
    fn entry(&self, step: Step, table: Table, entry: u32, look: Look) -> Entry;
    fn output(&self, step: Step, line: usize, most: usize) -> OutputLine;
    /// Adds the nodes that a node refers to. Without a node, it adds the roots: those that lead to everything
    /// that is still in use.
    fn edges(&self, step: Step, from: Option<Node>, nodes: &mut Vec<Node>);
}

/// What the narration and the quiz ask: the run in words.
pub trait Commentary {
    /// One sentence on what a step does, with its real names and values.
    fn describe(&self, step: Step) -> String;
    /// The lines of the commentary that the vocabulary calls `aside`, for a state.
    fn aside(&self, _step: Step) -> Vec<String> {
        Vec::new()
    }
    fn messages(&self, about: About) -> Vec<Diagnostic>;
    /// Questions about what a step does, for someone who sees the state before it.
    fn questions(&self, step: Step) -> Vec<Question>;
    fn highlight(&self, text: &str) -> Vec<(Range<usize>, Syntax)>;
    /// What the labels in `text` stand for.
    fn definitions(&self, text: &str) -> Vec<Definition>;
}
