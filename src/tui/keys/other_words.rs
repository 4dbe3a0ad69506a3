//! The words that people look for in the list of actions, apart from those in the names of the actions.

use crate::trace::seek::Direction::{Back, Forward};
use crate::tui::state::{Action, MoveTo, View};

/// Whether a word, or the start of one, can mean this action.
pub fn mean(action: Action, start: &str) -> bool {
    words(action).split(' ').any(|word| word.starts_with(start))
}

fn words(action: Action) -> &'static str {
    match action {
        Action::Show(View::Machine) => "state memory variables semantic frames",
        Action::Show(View::Values) => "closure draw diagram heap list record stream tree variables watch",
        Action::Show(View::Calls) => "backtrace history recursion trace",
        Action::Show(View::Threads) => "agent chart concurrency deadlock message port sequence",
        Action::Show(View::Plot) => "graph memory recursion tail",
        Action::Show(View::Compare) => "compare lexical scope",
        Action::Go(MoveTo::Step, Forward) => "into next",
        Action::Go(MoveTo::Step, Back) => "previous reverse undo",
        Action::Go(MoveTo::Edge, Forward) => "finish last result run",
        Action::Go(MoveTo::Edge, Back) => "again beginning first reset restart rewind",
        Action::Go(MoveTo::Statement, _) => "into line step",
        Action::Go(MoveTo::Over, _) => "line over step",
        Action::Go(MoveTo::Out, _) => "finish out return step",
        Action::Go(MoveTo::Breakpoint, _) => "continue resume run",
        Action::Go(MoveTo::Suspension, _) | Action::Suspensions => "blocked hang stuck wait",
        Action::Go(MoveTo::Output, _) => "browse print show",
        Action::Go(MoveTo::Exception, _) => "bug crash error failure raise throw",
        Action::Go(MoveTo::Match, _) | Action::Search | Action::SearchText => "find",
        Action::Go(MoveTo::ThreadSwitch, _) | Action::Choose => "interleaving race scheduler",
        Action::GoTo | Action::GoToLine => "jump",
        Action::Breakpoint => "pause stop",
        Action::Woken => "resume unblock",
        Action::Created => "declared origin where who",
        Action::Bound => "assigned changed watch when where who why",
        Action::Return => "undo",
        Action::Play => "animate automatic run stop",
        Action::Speed(_) => "speed",
        Action::Open => "closure details expand inspect unfold",
        Action::Zoom => "bigger collapse enlarge maximise maximize",
        Action::Translation => "desugar translate translation",
        Action::Occurrences => "captured closure scope",
        Action::Pin => "follow keep track watch",
        Action::Filter => "find variables",
        Action::Garbage => "collection garbage gc",
        Action::Explain => "bug closure crash deadlock failure problem stuck tail warning why wrong",
        Action::RunHere => "cursor until",
        Action::Edit => "change code fix",
        Action::Feed => "bind console evaluate input print repl test watch",
        Action::Branches => "fork",
        Action::Present => "class fullscreen lecture presentation slides",
        Action::Bookmark => "comment remember",
        Action::Save => "download export share",
        Action::Quiz => "exercise practice practise test",
        Action::Theme => "color dark light",
        Action::Examples => "load open programs",
        Action::Help => "manual shortcuts",
        Action::Quit => "exit leave",
        _ => "",
    }
}
