//! The one table of keys. It drives dispatch, the footer, the list of actions, the help and the manual.

mod first_lesson;
mod other_words;

pub use first_lesson::FIRST_LESSON;

use super::input::Code::{
    self, BackTab, Backspace, Char, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use super::input::Key;
use super::state::{Action, MoveTo, View};
use crate::source::Assured;
use crate::trace::FrontEnd;
use crate::trace::seek::Direction::{Back, Forward};

pub struct Binding {
    keys: &'static [Code],
    /// One more key for the action, pressed with Control or Shift.
    chord: Option<Key>,
    action: Action,
    /// The keys that do the same thing in the other direction.
    back: &'static [Code],
    /// The text for the help. Where the two directions differ, it is written `{this|that}`.
    words: &'static str,
}

/// One action, as the list of actions offers it.
pub struct Command {
    pub name: String,
    pub keys: String,
    pub action: Action,
}

const fn key(keys: &'static [Code], action: Action, words: &'static str) -> Binding {
    Binding { keys, chord: None, action, back: &[], words }
}

const fn go(keys: &'static [Code], back: &'static [Code], move_to: MoveTo, words: &'static str) -> Binding {
    key(keys, Action::Go(move_to, Forward), words).or_back(back)
}

pub const GROUPS: &[(&str, &[Binding])] = &[
    (
        "Views",
        &[
            key(&[Char('1')], Action::Show(View::Machine), "Machine: stack, environment and store"),
            key(&[Char('2')], Action::Show(View::Values), "Values: the running calls, and pictures of data"),
            key(&[Char('3')], Action::Show(View::Calls), "Calls: the tree of all calls"),
            key(
                &[Char('4'), Char('l')],
                Action::Show(View::Threads),
                "Threads: who told whom, and when each one ran",
            ),
            key(&[Char('5'), Char('g')], Action::Show(View::Plot), "Plot: stack depth and live store"),
            key(&[], Action::Palette, "list every action by name").or_control('p'),
        ],
    ),
    (
        "Moving",
        &[
            go(&[Right, Char(' '), PageDown], &[Left, PageUp], MoveTo::Step, "one step {forward|back}"),
            go(&[End, Char('G')], &[Home], MoveTo::Edge, "go to {the end|the start}"),
            key(&[Char(':')], Action::GoTo, "go to a step by its number"),
            go(&[Char('n'), F(11)], &[Char('N')], MoveTo::Statement, "{next|previous} source statement"),
            go(&[Char('o'), F(10)], &[Char('O')], MoveTo::Over, "{next|previous} statement, skipping calls"),
            go(&[Char('r')], &[Char('R')], MoveTo::Out, "go to {the end|the start} of this call")
                .or_shift(F(11)),
            key(&[Char('b')], Action::Breakpoint, "set or clear a breakpoint on this line"),
            go(&[Char('c')], &[Char('C')], MoveTo::Breakpoint, "{next|previous} breakpoint"),
            go(&[Char('s')], &[Char('S')], MoveTo::Suspension, "{next|previous} suspension"),
            key(&[Char('w')], Action::Woken, "the step that wakes the waiting thread"),
            go(&[Char('p')], &[Char('P')], MoveTo::Output, "{next|previous} output"),
            go(&[Char('x')], &[Char('X')], MoveTo::Exception, "{next|previous} exception"),
            go(&[Char('t')], &[Char('T')], MoveTo::ThreadSwitch, "{next|previous} thread switch"),
            key(&[Char('/')], Action::Search, "search for a name, a method or a rule"),
            go(&[Char('.')], &[Char(',')], MoveTo::Match, "{next|previous} match"),
            key(&[Char('<')], Action::Created, "the step that created the selected variable"),
            key(&[Char('>')], Action::Bound, "the step that bound it, or printed the line"),
            key(&[Backspace], Action::Return, "go back to where you were before a jump"),
            key(&[Char('A')], Action::Play, "play or pause"),
            key(&[Char('+'), Char('=')], Action::Speed(Forward), "play {faster|slower}")
                .or_back(&[Char('-')]),
        ],
    ),
    (
        "Looking",
        &[
            key(&[Tab], Action::Focus(Forward), "{next|previous} pane").or_back(&[BackTab]),
            key(&[Down, Char('j')], Action::Select(Forward), "select the row {below|above}").or_back(&[Up]),
            key(&[Enter], Action::Open, "open the selection in full"),
            key(&[Char('z')], Action::Zoom, "zoom the pane or the chart, or fold a call"),
            key(&[Char('k')], Action::Translation, "show the source or the kernel language"),
            key(&[Char('K')], Action::Notation, "notation: the book's, or substituted"),
            key(&[Char('v')], Action::Occurrences, "mark free and bound identifier occurrences"),
            key(&[Char('y')], Action::Library, "enter or skip library code"),
            key(&[Char('*')], Action::Pin, "pin the selected variable"),
            key(&[Char('F')], Action::Filter, "filter the store by name"),
            key(&[Char('u')], Action::Garbage, "dim, hide, show or count unreachable variables"),
            key(&[Char('i')], Action::Explain, "explain a wait, an error, or this procedure"),
            key(&[Char('L')], Action::Suspensions, "list the suspension points"),
            key(&[Char('a')], Action::Calls, "pick a call from the tree"),
        ],
    ),
    (
        "The file",
        &[
            key(&[Char('0')], Action::Outline, "outline: the sections, and how each ended").or_control('o'),
            key(&[Char('!')], Action::Only, "run only this section, or the whole file again"),
            key(&[Char('Z')], Action::Skip, "skip this section, or run it again"),
            key(&[Char('h')], Action::RunHere, "run to this line"),
            key(&[], Action::GoToLine, "go to a line of the source").or_control('g'),
            key(&[], Action::SearchText, "search the text of the source").or_control('f'),
            key(&[], Action::Page(Forward), "page down in the pane").or_control('d'),
            key(&[], Action::Page(Back), "page up in the pane").or_control('u'),
            key(&[Char('e')], Action::Edit, "edit the file at this line"),
        ],
    ),
    (
        "Changing the run",
        &[
            key(&[Char('f')], Action::Feed, "try an expression; feed a statement or a number"),
            key(&[Char('M')], Action::Choose, "choose the thread that moves next"),
            key(&[Char('B')], Action::Branches, "list the branches, and switch"),
        ],
    ),
    (
        "Teaching",
        &[
            key(&[Char('V'), F(5)], Action::Present, "the layout for a projector"),
            key(&[Char('m')], Action::Bookmark, "bookmark this step, with a note"),
            go(&[Char(']')], &[Char('[')], MoveTo::Bookmark, "{next|previous} bookmark"),
            key(&[Char('\'')], Action::Bookmarks, "list the bookmarks"),
            key(&[Char('W')], Action::Save, "save as a .ozreplay file").or_control('s'),
            key(&[Char('D')], Action::Show(View::Compare), "static and dynamic scoping side by side"),
            key(&[Char('d')], Action::Difference, "the first step at which the scopings differ"),
            key(&[Char('Q')], Action::Quiz, "quiz: predict some steps of the run"),
            key(&[Char('#')], Action::Theme, "next colour theme"),
        ],
    ),
    (
        "Leaving",
        &[
            key(&[Esc], Action::Cancel, "close, cancel, or go back to the machine"),
            key(&[Char('E')], Action::Examples, "the list of files and examples"),
            key(&[Char('?'), F(1)], Action::Help, "help: the list of keys"),
            key(&[Char('q')], Action::Quit, "quit").or_control('c'),
        ],
    ),
];

impl Binding {
    const fn or_back(self, back: &'static [Code]) -> Binding {
        Binding { back, ..self }
    }

    const fn or_control(self, letter: char) -> Binding {
        Binding { chord: Some(Key { code: Char(letter), control: true, alt: false, shift: false }), ..self }
    }

    const fn or_shift(self, code: Code) -> Binding {
        Binding { chord: Some(Key { code, control: false, alt: false, shift: true }), ..self }
    }

    /// A web page has nothing to quit.
    pub fn is_offered(&self, front_end: FrontEnd) -> bool {
        self.action != Action::Quit || front_end == FrontEnd::Command
    }

    /// `n / N`
    pub fn label(&self) -> String {
        self.commands().map(|command| command.keys).collect::<Vec<_>>().join(" / ")
    }

    /// `next, previous pane`
    pub fn help(&self) -> String {
        self.words.replace(['{', '}'], "").replace('|', ", ")
    }

    /// Returns the binding's action, and then the reversed action if there is one.
    fn commands(&self) -> impl Iterator<Item = Command> {
        let (before, rest) = self.words.split_once('{').unwrap_or((self.words, ""));
        let (both, after) = rest.split_once('}').unwrap_or_default();
        let directions = [(self.keys, self.chord, self.action), (self.back, None, self.action.reversed())];
        both.split('|').zip(directions).map(move |(word, (keys, chord, action))| {
            let keys = keys.iter().map(|&code| Key::from(code)).chain(chord).map(Key::name);
            Command { name: [before, word, after].concat(), keys: keys.collect::<Vec<_>>().join(" "), action }
        })
    }
}

fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|(_, bindings)| *bindings)
}

pub fn key_list() -> impl Iterator<Item = (String, String)> {
    bindings().map(|binding| (binding.label(), binding.help()))
}

/// The actions that match every word of `filter`. Those that have the words in their own names come first.
pub fn commands(filter: &str, front_end: FrontEnd) -> Vec<Command> {
    let filter = filter.to_lowercase();
    let is_named = |command: &Command, word: &str| command.name.to_lowercase().contains(word);
    let is_meant =
        |command: &Command, word: &str| is_named(command, word) || other_words::mean(command.action, word);
    let offered =
        bindings().filter(|binding| binding.is_offered(front_end) && binding.action != Action::Palette);
    let mut found: Vec<Command> = offered.flat_map(Binding::commands).collect();
    found.retain(|command| filter.split_whitespace().all(|word| is_meant(command, word)));
    found.sort_by_key(|command| !filter.split_whitespace().all(|word| is_named(command, word)));
    found
}

/// The first key of an action.
pub fn first_key(action: Action) -> Key {
    let of_binding = |binding: &Binding| match binding.action {
        own if own == action => binding.keys.first().map(|&code| Key::from(code)).or(binding.chord),
        own => binding.back.first().filter(|_| own.reversed() == action).map(|&code| Key::from(code)),
    };
    bindings().find_map(of_binding).assured("the action is in the table of keys").unwrap_or(Esc.into())
}

pub fn action(key: Key) -> Option<Action> {
    let is_pressed =
        |chord: Key| chord.code == key.code && if chord.control { key.is_chord() } else { key.shift };
    match bindings().find(|binding| binding.chord.is_some_and(is_pressed)) {
        Some(binding) => Some(binding.action),
        None if key.is_chord() => None,
        None => bindings().find_map(|binding| match binding.action {
            // The letter of a view also returns from that view to the machine. Its digit does not.
            Action::Show(view) if binding.keys.contains(&key.code) && matches!(key.code, Char('A'..)) => {
                Some(Action::Toggle(view))
            }
            action if binding.keys.contains(&key.code) => Some(action),
            action => binding.back.contains(&key.code).then(|| action.reversed()),
        }),
    }
}
