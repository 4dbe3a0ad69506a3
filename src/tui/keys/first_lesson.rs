//! The few keys that the help starts with.

use crate::trace::seek::Direction::{Back, Forward};
use crate::tui::state::{Action, MoveTo, View};

/// Each row has its actions, and what they do.
pub const FIRST_LESSON: &[(&[Action], &str)] = &[
    (
        &[Action::Go(MoveTo::Step, Forward), Action::Go(MoveTo::Step, Back)],
        "take one step forward, or one back",
    ),
    (&[Action::Go(MoveTo::Edge, Back), Action::Go(MoveTo::Edge, Forward)], "go to the start, or to the end"),
    (&[Action::Go(MoveTo::Statement, Forward)], "go to the next statement of your program"),
    (&[Action::Go(MoveTo::Over, Forward)], "do the same, but do not enter calls"),
    (&[Action::Play], "play the steps, or pause"),
    (&[Action::Show(View::Machine)], "show the stack, the environment and the store"),
    (&[Action::Show(View::Values)], "show the calls, and pictures of the values"),
    (&[Action::Show(View::Threads)], "show the threads"),
    (&[Action::Translation], "show the program in the kernel language"),
    (&[Action::Explain], "explain an error, or why a thread waits"),
    (
        &[Action::Focus(Forward), Action::Select(Back), Action::Select(Forward)],
        "choose a pane, then a row in it",
    ),
    (&[Action::Open], "show all of the chosen row"),
    (&[Action::Breakpoint, Action::Go(MoveTo::Breakpoint, Forward)], "set a breakpoint, then run to it"),
    (&[Action::Edit], "edit the program"),
    (&[Action::Palette], "find any action by its name"),
    (&[Action::Cancel], "close this help, or anything else"),
];
