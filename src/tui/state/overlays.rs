//! What can be open over the view.

use super::quiz::Mistake;

use crate::trace::{Heading, ThreadId, VariableId};

/// Something that covers the view, and receives the keys until it is closed.
pub enum Overlay {
    Text {
        title: String,
        lines: Vec<String>,
        scroll: usize,
    },
    Help {
        scroll: usize,
    },
    /// The last variable of `path`, in full. The user came to it through the earlier ones. `selected` is a
    /// position among its references.
    Value {
        path: Vec<VariableId>,
        selected: usize,
        scroll: usize,
    },
    List {
        list: List,
        selected: usize,
    },
    Calls,
    /// The list of the actions whose names contain the words typed.
    Palette {
        filter: String,
        selected: usize,
    },
}

pub enum List {
    Suspensions,
    Branches,
    Bookmarks,
    RunnableThreads(Vec<ThreadId>),
    Outline(Vec<Heading>),
    /// The score of a round of the quiz, and its mistakes.
    Mistakes(String, Vec<Mistake>),
}
