//! Values as structures, and frames as the work that their author wrote.

use super::{Frame, Step, ThreadId, VariableId};

/// The sign for the value that a call is about to give.
pub const HOLE: char = '□';

/// A handle on a value, or on the variable that will hold it. It means the same in every state of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Datum(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// It has no parts, and no identity worth showing.
    Atom,
    Unbound,
    /// A pair of a list. Its parts are the head and the tail.
    Link,
    Record,
    /// Its parts are what it has captured.
    Procedure,
    Mutable,
}

/// What a part is to the value that has it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// It is the only part, or one of a row.
    None,
    /// A feature, a key or an index that is an integer.
    Position(i64),
    /// Any other feature or key.
    Key(String),
    /// The identifier under which a procedure has captured it.
    Captured(String),
    Words(&'static str),
}

impl Label {
    /// The label as it is written before its value. The colon keeps a number or an atom from being read as a
    /// value.
    pub fn written(&self) -> String {
        match self {
            Label::None => String::new(),
            Label::Position(number @ 0..) => format!("{number}:"),
            Label::Position(number) => format!("~{}:", number.unsigned_abs()),
            Label::Key(key) => format!("{key}:"),
            Label::Captured(identifier) => format!("{identifier} ="),
            Label::Words(words) => (*words).to_owned(),
        }
    }

    /// The label and its value on one row.
    pub fn before(&self, value: &str) -> String {
        match self {
            Label::None => format!("→ {value}"),
            Label::Position(_) | Label::Key(_) => format!("{}{value}", self.written()),
            Label::Captured(_) | Label::Words(_) => format!("{} {value}", self.written()),
        }
    }
}

/// One level of a value in one state.
#[derive(Clone, Debug)]
pub struct Structure {
    /// It is equal for two handles if and only if they lead to the very same value.
    pub identity: Datum,
    /// The variable that the handle refers to. It is None if the handle refers directly to a value.
    pub variable: Option<VariableId>,
    pub kind: Kind,
    pub title: String,
    pub remark: String,
    /// The first few parts, each with its label.
    pub parts: Vec<(Label, Datum)>,
    pub omitted: usize,
    /// The last step that bound a variable on the way to it.
    pub bound: Option<Step>,
    /// That step, or a later one that wrote to it.
    pub changed: Step,
}

/// Which threads wait for an unbound variable, and what will bind it.
#[derive(Clone, Debug, Default)]
pub struct Promise {
    pub waiters: Vec<ThreadId>,
    /// The thread that runs the call whose result the variable is.
    pub binder: Option<ThreadId>,
    /// The procedure that will compute it once it is needed.
    pub trigger: Option<Datum>,
}

/// What a frame has still to do, in the words of the source and with the values known so far.
#[derive(Clone, Debug, Default)]
pub struct Work {
    pub text: String,
    /// What [`HOLE`] stands for in the text.
    pub hole: Option<Datum>,
    /// Whether the frame builds a record of which the text has fields that are still to be computed.
    pub leaves_fields: bool,
}

/// The start of a list.
#[derive(Clone, Debug, Default)]
pub struct List {
    /// The string that its author wrote it as, if it is one.
    pub string: Option<String>,
    /// Its first pairs: each as it is referred to, and its identity.
    pub links: Vec<(Datum, Datum)>,
}

/// How a value is written in a [summary](Data::summary).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wording {
    /// An unbound variable is `_`.
    Plain,
    /// A cell, a port or the like is just the identifier that holds it, if it has one.
    ByName,
    /// An unbound variable inside the value has its name.
    WithNames,
    /// The value is drawn elsewhere, so its cycles need no notation here.
    WithoutCycles,
    /// The value is an exception, so the part that tells what went wrong is kept longest.
    AsException,
}

/// What the Values view asks: the program as its author thinks of it.
pub trait Data {
    fn structure(&self, step: Step, datum: Datum, most_parts: usize) -> Structure;
    /// The value in at most `most` characters. Inner parts are left out first.
    fn summary(&self, step: Step, datum: Datum, most: usize, wording: Wording) -> String;
    /// The identifiers that the user wrote, in a frame, or without a frame in the whole program. An
    /// identifier that only names a definition is left out.
    fn identifiers(&self, step: Step, frame: Option<Frame>) -> Vec<(String, Datum)>;
    /// What a frame has still to do. `waits` says that the frames above it have yet to end.
    fn work(&self, step: Step, frame: Frame, waits: bool) -> Work;
}
