//! Everything that a user can ask for.

use crate::trace::seek::Direction;
pub use crate::trace::session::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Go(MoveTo, Direction),
    GoTo,
    GoToLine,
    Search,
    SearchText,
    Page(Direction),
    Outline,
    Only,
    Skip,
    RunHere,
    Woken,
    Created,
    Bound,
    Return,
    Play,
    Speed(Direction),
    Breakpoint,
    Focus(Direction),
    Select(Direction),
    Open,
    Zoom,
    Translation,
    Notation,
    Occurrences,
    Library,
    Pin,
    Filter,
    Garbage,
    Explain,
    /// Goes to a view.
    Show(View),
    /// Goes to a view, or back to the machine if that view is already shown.
    Toggle(View),
    Present,
    Calls,
    Difference,
    Suspensions,
    Feed,
    Choose,
    Branches,
    Bookmark,
    Bookmarks,
    Save,
    Edit,
    Quiz,
    Theme,
    Examples,
    Help,
    Palette,
    Cancel,
    Quit,
}

/// What a move looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MoveTo {
    Step,
    Edge,
    Statement,
    Over,
    Out,
    Breakpoint,
    Suspension,
    Output,
    Exception,
    ThreadSwitch,
    Match,
    Bookmark,
}

impl Action {
    /// The same action in the other direction.
    pub fn reversed(self) -> Action {
        match self {
            Action::Go(move_to, _) => Action::Go(move_to, Direction::Back),
            Action::Speed(_) => Action::Speed(Direction::Back),
            Action::Focus(_) => Action::Focus(Direction::Back),
            Action::Select(_) => Action::Select(Direction::Back),
            other => other,
        }
    }
}

impl View {
    /// The views, in the order of their keys.
    pub const TABS: [(View, &str); 5] = [
        (View::Machine, "Machine"),
        (View::Values, "Values"),
        (View::Calls, "Calls"),
        (View::Threads, "Threads"),
        (View::Plot, "Plot"),
    ];

    /// This view if it has a layout for the projector, and otherwise the machine.
    pub fn projected(self) -> View {
        if self == View::Threads { self } else { self.with_source() }
    }

    /// This view if it shows the source, and otherwise the machine.
    pub fn with_source(self) -> View {
        if self == View::Values { View::Values } else { View::Machine }
    }
}
