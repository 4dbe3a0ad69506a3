//! The one table of keys. It drives dispatch, the footer, the help and the manual.

use crossterm::event::KeyCode::{
    self, BackTab, Backspace, Char, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::app::Stage;
use crate::trace::seek::Direction::{self, Back, Forward};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Go(Landmark, Direction),
    GoTo,
    Search,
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
    Occurrences,
    Library,
    Pin,
    Filter,
    Garbage,
    Explain,
    Show(Stage),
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
    Cancel,
    Quit,
}

/// What a move looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Landmark {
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

pub struct Binding {
    keys: &'static [KeyCode],
    action: Action,
    /// These do the same thing the other way.
    back: &'static [KeyCode],
    pub help: &'static str,
    /// Its word in the footer, if it is common enough to be there.
    pub footer: &'static str,
}

const fn key(keys: &'static [KeyCode], action: Action, help: &'static str) -> Binding {
    Binding { keys, action, back: &[], help, footer: "" }
}

const fn go(
    keys: &'static [KeyCode],
    back: &'static [KeyCode],
    landmark: Landmark,
    help: &'static str,
) -> Binding {
    key(keys, Action::Go(landmark, Forward), help).or_back(back)
}

pub const GROUPS: &[(&str, &[Binding])] = &[
    (
        "Moving",
        &[
            go(&[Right, Char(' '), PageDown], &[Left, PageUp], Landmark::Step, "one step forward, back")
                .listed("step"),
            go(&[End], &[Home], Landmark::Edge, "the end, the start"),
            key(&[Char(':')], Action::GoTo, "go to a step by its number"),
            go(&[Char('n')], &[Char('N')], Landmark::Statement, "next, previous source statement")
                .listed("statement"),
            go(&[Char('o')], &[Char('O')], Landmark::Over, "the same, over calls").listed("over"),
            go(&[Char('r')], &[Char('R')], Landmark::Out, "out of this call: after it, before it"),
            key(&[Char('b')], Action::Breakpoint, "set or clear a breakpoint on this line"),
            go(&[Char('c')], &[Char('C')], Landmark::Breakpoint, "next, previous breakpoint"),
            go(&[Char('s')], &[Char('S')], Landmark::Suspension, "next, previous suspension")
                .listed("suspension"),
            key(&[Char('w')], Action::Woken, "the step that wakes the waiting thread"),
            go(&[Char('p')], &[Char('P')], Landmark::Output, "next, previous output"),
            go(&[Char('x')], &[Char('X')], Landmark::Exception, "next, previous exception"),
            go(&[Char('t')], &[Char('T')], Landmark::ThreadSwitch, "next, previous thread switch"),
            key(&[Char('/')], Action::Search, "find an identifier, variable, rule or procedure")
                .listed("search"),
            go(&[Char('.')], &[Char(',')], Landmark::Match, "next, previous match"),
            key(&[Char('<')], Action::Created, "the step that created the selected variable"),
            key(&[Char('>')], Action::Bound, "the step that bound it, or wrote the selected output"),
            key(&[Backspace], Action::Return, "return from a jump"),
            key(&[Char('A')], Action::Play, "play or pause"),
            key(&[Char('+'), Char('=')], Action::Speed(Forward), "play faster, slower").or_back(&[Char('-')]),
        ],
    ),
    (
        "Looking",
        &[
            key(&[Tab], Action::Focus(Forward), "next, previous pane").or_back(&[BackTab]).listed("pane"),
            key(&[Down], Action::Select(Forward), "select a row, and scroll").or_back(&[Up]),
            key(&[Enter], Action::Open, "open the selection in full, and follow its references"),
            key(&[Char('z')], Action::Zoom, "zoom the pane or the chart").listed("zoom"),
            key(&[Char('k')], Action::Translation, "source or kernel text").listed("kernel"),
            key(&[Char('v')], Action::Occurrences, "mark free and bound identifier occurrences"),
            key(&[Char('y')], Action::Library, "enter or pass over library code"),
            key(&[Char('*')], Action::Pin, "pin the selected variable"),
            key(&[Char('F')], Action::Filter, "filter the store by name"),
            key(&[Char('u')], Action::Garbage, "dim, hide or show unreachable variables"),
            key(&[Char('i')], Action::Explain, "explain a wait, an error or the warnings"),
            key(&[Char('L')], Action::Suspensions, "list the suspension points"),
            key(&[Char('l')], Action::Show(Stage::Lanes), "chart with a lane for each thread"),
            key(&[Char('g')], Action::Show(Stage::Plot), "plot of stack depth and store size"),
            key(&[Char('a')], Action::Calls, "tree of calls"),
        ],
    ),
    (
        "Changing the run",
        &[
            key(&[Char('f')], Action::Feed, "feed a statement or a number").listed("feed"),
            key(&[Char('M')], Action::Choose, "choose the thread that moves next"),
            key(&[Char('B')], Action::Branches, "list the branches, and switch"),
            key(&[Char('e')], Action::Edit, "open the file in $EDITOR at this line"),
        ],
    ),
    (
        "Teaching",
        &[
            key(&[Char('V'), F(5)], Action::Show(Stage::Present), "the layout for a projector"),
            key(&[Char('m')], Action::Bookmark, "bookmark this step, with a note"),
            go(&[Char(']')], &[Char('[')], Landmark::Bookmark, "next, previous bookmark"),
            key(&[Char('\'')], Action::Bookmarks, "list the bookmarks"),
            key(&[Char('W')], Action::Save, "save as a .ozreplay file (also Ctrl+S)"),
            key(&[Char('D')], Action::Show(Stage::Compare), "static and dynamic scoping side by side"),
            key(&[Char('d')], Action::Difference, "the first step at which they differ"),
            key(&[Char('Q')], Action::Quiz, "quiz: predict the next steps"),
            key(&[Char('#')], Action::Theme, "next colour theme"),
        ],
    ),
    (
        "Leaving",
        &[
            key(&[Esc], Action::Cancel, "close, cancel, or go back to the panes"),
            key(&[Char('E')], Action::Examples, "the list of examples"),
            key(&[Char('?')], Action::Help, "this list of keys"),
            key(&[Char('q')], Action::Quit, "quit (also Ctrl+C)").listed("quit"),
        ],
    ),
];

impl Binding {
    const fn or_back(self, back: &'static [KeyCode]) -> Binding {
        Binding { back, ..self }
    }

    const fn listed(self, footer: &'static str) -> Binding {
        Binding { footer, ..self }
    }

    /// `n / N`
    pub fn label(&self) -> String {
        let names = |keys: &[KeyCode]| keys.iter().map(|&key| name(key)).collect::<Vec<_>>().join(" ");
        if self.back.is_empty() {
            names(self.keys)
        } else {
            format!("{} / {}", names(self.keys), names(self.back))
        }
    }

    pub fn short_label(&self) -> String {
        if self.keys[0] == Right { "←→".to_owned() } else { name(self.keys[0]) }
    }

    pub fn action(&self) -> Action {
        self.action
    }
}

fn name(key: KeyCode) -> String {
    match key {
        Right => "→".to_owned(),
        Left => "←".to_owned(),
        Up => "↑".to_owned(),
        Down => "↓".to_owned(),
        PageDown => "PgDn".to_owned(),
        PageUp => "PgUp".to_owned(),
        BackTab => "Shift+Tab".to_owned(),
        Enter => "Enter".to_owned(),
        Backspace => "Backspace".to_owned(),
        other => other.to_string(),
    }
}

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|(_, bindings)| *bindings)
}

pub fn key_list() -> impl Iterator<Item = (String, &'static str)> {
    bindings().map(|binding| (binding.label(), binding.help))
}

pub fn is_interrupt(key: KeyEvent) -> bool {
    key.code == Char('c') && key.modifiers.contains(KeyModifiers::CONTROL)
}

pub fn action(key: KeyEvent) -> Option<Action> {
    // Windows reports AltGr as Control with Alt.
    if key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT) {
        return (key.code == Char('s')).then_some(Action::Save).or(is_interrupt(key).then_some(Action::Quit));
    }
    let binding =
        bindings().find(|binding| binding.keys.contains(&key.code) || binding.back.contains(&key.code))?;
    Some(match binding.action {
        action if binding.keys.contains(&key.code) => action,
        Action::Go(landmark, _) => Action::Go(landmark, Back),
        Action::Speed(_) => Action::Speed(Back),
        Action::Focus(_) => Action::Focus(Back),
        _ => Action::Select(Back),
    })
}
