//! The questions that a recording answers.

use std::ops::Range;
use std::rc::Rc;

use super::*;
use crate::source::{Diagnostic, File, Sources, Span};

/// A chapter of a run, as far as it has been recorded.
pub trait Recording: Progress + Chapter + Stacks + Stores + Data + Events + Commentary {}

impl<T: Progress + Chapter + Stacks + Stores + Data + Events + Commentary> Recording for T {}

/// Making the recording.
pub trait Progress {
    /// The number of the last state recorded.
    fn last(&self) -> Step;
    /// `Running` while more can be recorded.
    fn status(&self) -> Status;
    /// Records until state `until`, or until the run ends.
    fn record(&mut self, until: Step);
    /// Whether a choice could be taken in this state; if not, why.
    fn check(&self, step: Step, choice: &Choice) -> Result<(), Refusal>;
    /// What a text comes to in a frame, if it is fed as `asked` says to the run that took `decisions`.
    /// `start` is the chapter's checkpoint.
    fn try_out(
        &self,
        _start: &dyn Recording,
        _decisions: &[Decision],
        asked: Decision,
    ) -> Result<Tried, Refusal> {
        Ok(Tried::Statement(asked))
    }
    /// The messages for the run so far: skipped parts, faults and how it ended.
    fn report(&self) -> Vec<Diagnostic>;
    /// The same program under another semantics, and the names of this one and that one.
    fn counterpart(&self) -> Option<(Box<dyn Recording>, [&'static str; 2])> {
        None
    }
}

/// Threads, their stacks and environments.
pub trait Stacks {
    /// How many threads have been created.
    fn thread_count(&self, step: Step) -> ThreadId;
    /// Those threads, without any that ended in an earlier chapter.
    fn threads(&self, step: Step) -> Box<dyn Iterator<Item = ThreadId> + '_> {
        Box::new(1..=self.thread_count(step))
    }
    /// Those that have not ended.
    fn live_threads(&self, step: Step) -> Box<dyn Iterator<Item = ThreadId> + '_> {
        Box::new(self.threads(step).filter(move |&thread| !self.activity(step, thread).is_over()))
    }
    /// Whether a statement of another thread made it.
    fn is_forked(&self, _thread: ThreadId) -> bool {
        false
    }
    fn activity(&self, step: Step, thread: ThreadId) -> Activity;
    /// The first step after `step` that the thread takes.
    fn next_step_of(&self, step: Step, thread: ThreadId) -> Option<Step>;
    fn top(&self, step: Step, thread: ThreadId) -> Option<Frame>;
    fn below(&self, frame: Frame) -> Option<Frame>;
    fn frame(&self, frame: Frame) -> FrameInfo;
    fn statement(&self, frame: Frame, look: Look) -> String;
    /// The statement with its environment substituted into it.
    fn substituted(&self, _step: Step, frame: Frame, look: Look) -> String {
        self.statement(frame, look)
    }
    /// The size of a frame's environment, and the mappings in `rows`.
    fn environment(
        &self,
        _step: Step,
        _frame: Frame,
        _rows: Range<usize>,
        _look: Look,
    ) -> (usize, Vec<Mapping>) {
        (0, Vec::new())
    }
    /// In the order of their first use. A very long statement is read only in part.
    fn mentioned(&self, _frame: Frame) -> Vec<Mention> {
        Vec::new()
    }
}

/// Variables, the tables beside them, and output.
pub trait Stores {
    fn variable_count(&self, step: Step) -> VariableId;
    /// How many more there were, in earlier chapters.
    fn collected(&self) -> u64 {
        0
    }
    fn variable_key(&self, variable: VariableId) -> VariableKey;
    /// The variable that a handle is, unless it is the value itself.
    fn variable_of(&self, handle: Datum) -> Option<VariableId>;
    fn variable_with(&self, key: VariableKey) -> Presence;
    /// The variable with this name, if one has been made.
    fn variable_named(&self, word: &str) -> Option<VariableKey>;
    fn variable(&self, step: Step, variable: VariableId) -> VariableInfo;
    fn variable_name(&self, variable: VariableId) -> String;
    /// What the variable is bound to, with other variables by name.
    fn binding(&self, step: Step, variable: VariableId, look: Look) -> Option<String>;
    /// Something more to show beside it, such as the values that it hides.
    fn remark(&self, _step: Step, _variable: VariableId) -> Option<String> {
        None
    }
    /// For a variable that no identifier of the user's declared: what it stands for, if that can be said.
    fn generated(&self, _variable: VariableId) -> Option<String> {
        None
    }
    /// Whether a [look](Look::inline) may write its value wherever it is a part of another.
    fn can_inline(&self, _step: Step, _variable: VariableId) -> bool {
        false
    }
    /// Whether it holds a procedure that has a name and has captured no data.
    fn is_definition(&self, _step: Step, _variable: VariableId) -> bool {
        false
    }
    /// Its value, with other variables followed.
    fn value(&self, step: Step, variable: VariableId, look: Look) -> String;
    /// The first few variables that its binding names.
    fn references(&self, _step: Step, _variable: VariableId, _library: bool) -> Vec<VariableId> {
        Vec::new()
    }
    fn entries(&self, step: Step, table: Table) -> Vec<u32>;
    fn entry(&self, step: Step, table: Table, entry: u32, look: Look) -> Entry;
    fn output_count(&self, step: Step) -> usize;
    fn output(&self, step: Step, line: usize, most: usize) -> OutputLine;
    /// Whether the last line of output still lacks its line break.
    fn output_is_open(&self) -> bool {
        false
    }
    /// Lines that close the output of a whole run.
    fn epilogue(&self) -> Vec<String> {
        Vec::new()
    }
    /// Adds the nodes from which everything still in use can be reached.
    fn roots(&self, step: Step, nodes: &mut Vec<Node>);
    fn edges(&self, _step: Step, _node: Node, _nodes: &mut Vec<Node>) {}
}

/// What happened in each step. Steps count from 1.
pub trait Events {
    fn transition(&self, step: Step) -> Transition;
    fn changes(&self, step: Step) -> Changes;
    fn uses(&self) -> Uses;
    /// The steps that raised an exception or failed, in order.
    fn exceptions(&self) -> &[Step];
    /// What one of those steps raised, in a language whose exceptions are values.
    fn raised(&self, _step: Step) -> Option<Raised> {
        None
    }
    /// That exception in at most `most` characters.
    fn exception_text(&self, _step: Step, _most: usize) -> String {
        String::new()
    }
    /// The exception that a thread has just raised in a state, or whose handler it is running.
    fn exception_in_hand(&self, _step: Step, _thread: ThreadId) -> Option<Raised> {
        None
    }
    /// The same exception as its handler raises it again, if that is in the steps recorded.
    fn raised_again(&self, _raised: Raised) -> Option<Raised> {
        None
    }
    /// The numbers of the suspension points, which are in order of step. One that is still waiting at the start
    /// of the chapter can be asked about as well.
    fn suspensions(&self) -> Range<usize>;
    fn suspension_step(&self, index: usize) -> Step;
    fn suspension(&self, index: usize) -> Suspension;
    /// Whether the step calls a procedure, so that later steps may name it as their `call`.
    fn is_call(&self, _step: Step) -> bool {
        false
    }
    /// The result of the call that the step makes, as it is in the last state, if the call has one.
    fn returned(&self, _step: Step, _most: usize) -> Option<Returned> {
        None
    }
    /// Whether a call of an earlier chapter can be asked about. One that has frames on a stack always can.
    fn remembers(&self, _call: Step) -> bool {
        false
    }
    /// How many calls lie between one of an earlier chapter and the caller that it names, and are forgotten.
    fn calls_skipped(&self, _call: Step) -> usize {
        0
    }
    /// A variable as a result, in the last state.
    fn result(&self, _variable: VariableId, _most: usize) -> Option<Returned> {
        None
    }
    /// An identifier or a method.
    fn subject(&self, _word: &str) -> Option<Subject> {
        None
    }
    fn mentions(&self, step: Step, subject: Subject) -> bool;
    /// Each identifier that the step looks up, with what it finds.
    fn lookups(&self, _step: Step) -> Vec<(String, String)> {
        Vec::new()
    }
}

/// The program's text, and the run in words.
pub trait Commentary {
    fn vocabulary(&self) -> &'static Vocabulary;
    fn sources(&self) -> &Sources;
    fn highlight(&self, text: &str) -> Vec<(Range<usize>, Syntax)>;
    /// One sentence on what a step does, with its real names and values.
    fn describe(&self, step: Step) -> String;
    /// Why the wait at a suspension point has not ended by the last state.
    fn why_waiting(&self, suspension: usize) -> Diagnostic;
    /// What the labels in `text` stand for.
    fn definitions(&self, text: &str) -> Vec<Definition>;
    /// Questions about what a step does, for someone who sees the state before it.
    fn questions(&self, step: Step) -> Vec<Question>;
    /// The commentary that the vocabulary calls `aside`, for a state.
    fn aside(&self, _step: Step) -> Vec<String> {
        Vec::new()
    }
    /// What can be said from its text of the innermost procedure that reaches into `span`.
    fn procedure_at(&self, _span: Span) -> Option<Diagnostic> {
        None
    }
    fn outline(&self) -> Vec<Heading> {
        Vec::new()
    }
    /// How a section of the outline has ended, in the steps recorded.
    fn ending(&self, _section: usize) -> SectionEnd {
        SectionEnd::Finished
    }
    /// The message for what went wrong in a section, once the run has ended.
    fn why_ended(&self, _section: usize) -> Option<Diagnostic> {
        None
    }
    /// The section that a thread works for in the last state.
    fn section_of(&self, _thread: ThreadId) -> Option<usize> {
        None
    }
    /// The statement that keeps the chosen part from starting, if it runs only because it may matter.
    fn obstacle(&self) -> Option<Diagnostic> {
        None
    }
    /// The text that takes no part in the run, in order.
    fn left_out(&self) -> &[Span] {
        &[]
    }
    /// Whether a text that is being typed has a bracket or block still open.
    fn is_unfinished(&self, _text: &str) -> bool {
        false
    }
    /// The identifiers that start with `prefix` and that a text fed in this frame could use, in order.
    fn completions(&self, _frame: Option<Frame>, _prefix: &str) -> Vec<String> {
        Vec::new()
    }
    fn translation(&self) -> Option<Rc<File>> {
        None
    }
    /// Where a frame's statement stands in the translation.
    fn translated(&self, _frame: Frame) -> Option<Span> {
        None
    }
    /// The identifier occurrences of a frame's statement, in the source or in the translation.
    fn occurrences(&self, _frame: Frame, _translated: bool) -> Vec<Occurrence> {
        Vec::new()
    }
}

/// A text that was fed for a trial. A decision may be for another step than the one asked for, where its names exist.
pub enum Tried {
    Statement(Decision),
    /// An expression. The decision would step into it. There is none if the run has no state with its names,
    /// so that it was evaluated with just what it needs.
    Value(Box<Evaluated>, Option<Decision>),
}

/// What came of an expression.
pub struct Evaluated {
    pub printed: Vec<String>,
    pub value: Option<picture::Picture>,
    /// Why it has no value, or what else happened on the way.
    pub remark: Option<String>,
}
