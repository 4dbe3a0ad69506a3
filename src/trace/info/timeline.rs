//! The answers of [`Timeline`](crate::trace::Timeline): which program this is, and how far it has run.

use std::ops::Range;

use crate::source::{Sources, Span};
use crate::trace::{Options, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    Running,
    Finished,
    Error,
    Rejected,
    Suspended,
    Limit,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Running => "running",
            Status::Finished => "finished",
            Status::Error => "error",
            Status::Rejected => "rejected",
            Status::Suspended => "suspended",
            Status::Limit => "limit",
        }
    }
}

/// What is the same in every state of a chapter.
#[derive(Clone, Copy)]
pub struct ProgramInfo<'a> {
    pub vocabulary: &'static Vocabulary,
    pub sources: &'a Sources,
    pub options: &'a Options,
    /// The text that takes no part in the run, in order.
    pub left_out: &'a [Span],
}

/// What a chapter has recorded so far.
pub struct Recorded<'a> {
    /// The state with which it starts. It has the steps after that.
    pub first: Step,
    pub last: Step,
    pub uses: Uses,
    /// The steps that raised an exception or failed, in order.
    pub exceptions: &'a [Step],
    /// The numbers of its suspension points, which are in order of step.
    pub suspensions: Range<usize>,
}

/// How many things there are in one state.
#[derive(Clone, Copy, Debug)]
pub struct Counts {
    /// The threads that have been created, whether they have ended or not.
    pub threads: u32,
    /// The variables that the chapter has, with those of the library and those that cannot be reached.
    pub variables: u32,
    /// The variables of earlier chapters that have been collected.
    pub collected: u64,
    /// The lines of output.
    pub lines: usize,
    /// The suspension points at or before the state.
    pub suspensions: usize,
}

/// What a language calls the parts of its state, and how it treats them. A part without a name does not exist
/// in that language.
#[derive(Debug)]
pub struct Vocabulary {
    pub stack: &'static str,
    pub environment: Option<&'static str>,
    pub store: &'static str,
    pub output: &'static str,
    pub triggers: &'static str,
    pub mutable: &'static str,
    /// A commentary on each step from another point of view.
    pub aside: Option<&'static str>,
    /// The program as the machine runs it.
    pub translation: Option<&'static str>,
    /// The hint that the prompt for a feed shows while it is empty.
    pub feed: &'static str,
    /// Every rule's name, with what it does.
    pub rules: &'static [(&'static str, &'static str)],
    /// Whether a variable starts unbound and is bound once. If not, it always has a value, which may change.
    pub is_single_assignment: bool,
    /// Whether the output of a whole run ends with the value of each variable.
    pub prints_final_store: bool,
    /// Whether a text that is being typed has a bracket or a block still open.
    pub is_unfinished: fn(&str) -> bool,
}

/// Which optional parts of the state the steps recorded so far have used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    pub threads: bool,
    pub triggers: bool,
    pub mutable: bool,
    pub output: bool,
}
