//! The questions about things that a language may lack. Today only Oz has them.
//!
//! Each default says that there is no such thing, so a language without them answers none of these.

use std::ops::Range;
use std::rc::Rc;

use super::picture::Picture;
use super::{
    Call, Datum, Decision, Environment, Folding, Frame, Heading, Inspection, List, Look, Mention, Name,
    Occurrence, Operand, Raised, Recording, Refusal, SectionEnd, Step, ThreadId, ThreadProfile, Traffic,
    VariableId,
};
use crate::source::{File, Span};

/// Procedure calls, their environments, and the exceptions that end them.
pub trait Calls {
    /// The call that step `call` made, as it looks in a state. Its heading has about `most` characters.
    ///
    /// A call of an earlier chapter may be forgotten, but not while it has frames on a stack.
    fn call(&self, _step: Step, _call: Step, _most: usize) -> Option<Call> {
        None
    }
    /// A frame's environment, with only the mappings in `rows`.
    fn environment(&self, _step: Step, _frame: Frame, _rows: Range<usize>, _look: Look) -> Environment {
        Environment::default()
    }
    /// The identifiers that a frame's statement uses anywhere, in the order of their first use.
    /// A very long statement is read only in part.
    fn mentioned(&self, _frame: Frame) -> Vec<Mention> {
        Vec::new()
    }
    /// The identifiers that the frame's own step looks up.
    fn operands(&self, _step: Step, _frame: Frame) -> Vec<Operand> {
        Vec::new()
    }
    /// The exception that a thread has just raised in a state, or whose handler it is running.
    fn current_exception(&self, _step: Step, _thread: ThreadId) -> Option<Raised> {
        None
    }
}

/// Values that have parts, variables that may be unbound, and the threads that share them.
pub trait Dataflow {
    /// What passes between the threads in a state, and in the steps around it.
    fn traffic(&self, _step: Step) -> Rc<Traffic> {
        Rc::default()
    }
    fn profile(&self, _thread: ThreadId) -> ThreadProfile {
        ThreadProfile { name: Name::main(), section: None }
    }
    /// A list, with at most `most` of its links.
    fn list(&self, _step: Step, _list: Datum, _most: usize) -> List {
        List::default()
    }
    fn folding(&self, _step: Step, _variable: VariableId) -> Folding {
        Folding::default()
    }
    fn inspect(&self, _step: Step, _variable: VariableId, _look: Look) -> Option<Inspection> {
        None
    }
}

/// A text whose sections are fed one after another.
pub trait Sections {
    fn outline(&self) -> Vec<Heading> {
        Vec::new()
    }
    /// How a section of the outline has ended, in the steps recorded.
    fn ending(&self, _section: usize) -> SectionEnd {
        SectionEnd::Finished
    }
}

/// A text that is translated before it runs.
pub trait Listings {
    /// The program as the machine runs it, and where the statement of a frame stands in that text.
    fn translation(&self, _frame: Option<Frame>) -> Option<(Rc<File>, Option<Span>)> {
        None
    }
    /// The identifier occurrences of a frame's statement, in the source or in the translation.
    fn occurrences(&self, _frame: Frame, _translated: bool) -> Vec<Occurrence> {
        Vec::new()
    }
}

/// Other runs of the same program, which answer "what if?".
pub trait Trials {
    /// What a text comes to, if it is fed as `asked` says to the run that took `decisions`.
    /// `start` is the chapter's checkpoint.
    fn try_out(
        &self,
        _start: &dyn Recording,
        _decisions: &[Decision],
        asked: Decision,
    ) -> Result<Tried, Refusal> {
        Ok(Tried::Statement(asked))
    }
    /// The identifiers that start with `prefix` and that a text fed in this frame could use, in order.
    fn completions(&self, _frame: Option<Frame>, _prefix: &str) -> Vec<String> {
        Vec::new()
    }
    /// The same program under another semantics, and the names of this semantics and that one.
    fn counterpart(&self) -> Option<(Box<dyn Recording>, [&'static str; 2])> {
        None
    }
}

/// The result of trying a text. Its decision may be for another step than the one asked for, if its names
/// exist only there.
pub enum Tried {
    Statement(Decision),
    /// The text is an expression, and the decision would step into it. There is no decision if no state of
    /// the run has its names. It was then evaluated with only the phrases that it needs.
    Value(Box<Evaluated>, Option<Decision>),
}

/// The result of evaluating an expression.
pub struct Evaluated {
    pub printed: Vec<String>,
    pub value: Option<Picture>,
    /// Why it has no value, or what else happened on the way.
    pub remark: Option<String>,
}
