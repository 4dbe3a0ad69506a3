//! What the user has chosen to see in the panes, and what has been computed to show it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::source::File;
use crate::trace::call_end::CallEnd;
use crate::trace::calls::CallTree;
use crate::trace::census::Census;
use crate::trace::reach::Reach;
use crate::trace::{Datum, Recording, Step, ThreadId, Transition, VariableId, VariableKey};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pane {
    #[default]
    Source,
    Stack,
    Environment,
    Store,
    Threads,
    Triggers,
    Mutable,
    Aside,
    Output,
    Calls,
    Values,
    /// The tree of all calls.
    Tree,
    /// The sequence chart of the threads.
    Chart,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Garbage {
    /// Unreachable variables are only counted, if the store does not fit.
    #[default]
    Folded,
    Shown,
    Dimmed,
    Hidden,
}

#[derive(Default)]
pub struct PaneState {
    pub focus: Pane,
    pub zoomed: bool,
    /// Whether the lanes have the focus in the Threads view.
    pub on_lanes: bool,
    /// The thread that the user has selected. This field and the next three are cleared at each move, so that
    /// a state looks the same however it was reached.
    pub thread: Option<ThreadId>,
    pub selected: FxHashMap<Pane, usize>,
    /// The file that the user has chosen for the source pane.
    pub file: Option<Rc<File>>,
    /// Whether each call that the user has opened or folded is open.
    pub folds: FxHashMap<u32, bool>,
    pub tree: CallTree,
    /// The texts of those calls in the tree that start or end outside the chapter on show, by their steps.
    pub call_texts: FxHashMap<Step, CallText>,
    /// The search for the next of those.
    pub call_end: Option<CallEnd>,
    pub census: Census,
    pub translated: bool,
    pub occurrences: bool,
    pub breakpoints: Vec<Breakpoint>,
    pub pins: Vec<Pin>,
    pub filter: Option<Filter>,
    pub garbage: Garbage,
    pub reach: Option<Reach>,
    /// The folded values that have been opened.
    pub opened: Vec<Datum>,
}

#[derive(PartialEq, Eq)]
pub struct Breakpoint {
    /// The name of the file.
    pub file: String,
    /// The line, counted from 0.
    pub line: usize,
}

#[derive(Clone, Copy)]
pub struct Pin {
    pub key: VariableKey,
    /// The variable's number in the chapter on show, if that chapter has it.
    pub variable: Option<VariableId>,
}

pub struct CallText {
    pub heading: String,
    /// The step that made the call.
    pub transition: Transition,
    pub outcome: Option<Outcome>,
    /// If the call had not ended when this was looked up: the last step that was recorded then.
    pub open_at: Option<Step>,
}

/// How a call ended, in words.
#[derive(Clone)]
pub enum Outcome {
    Result(String),
    Raised(String),
}

/// The variables whose names contain a text. They are found a little at a time.
pub struct Filter {
    pub text: String,
    pub found: Vec<VariableId>,
    /// How many variables have been looked at.
    pub scanned: u32,
}

impl Filter {
    pub fn new(text: &str) -> Filter {
        Filter { text: text.to_lowercase(), found: Vec::new(), scanned: 0 }
    }

    pub fn is_complete(&self, recording: &dyn Recording) -> bool {
        self.scanned == recording.counts(recording.last()).variables
    }

    pub fn advance(&mut self, recording: &dyn Recording, most: u32) {
        let end = recording.counts(recording.last()).variables.min(self.scanned.saturating_add(most));
        let holds = |&variable: &VariableId| {
            let name = recording.variable(recording.last(), variable).name.to_string().to_lowercase();
            let plain = || crate::source::text::ascii(&name).into_owned();
            name.contains(&self.text)
                || (self.text.ends_with(|c: char| c.is_ascii_digit())
                    && plain().replace('_', "").contains(&self.text.replace('_', "")))
        };
        self.found.extend(VariableId::all(self.scanned..end).filter(holds));
        self.scanned = end;
    }
}
