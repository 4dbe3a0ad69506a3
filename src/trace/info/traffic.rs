//! The answer of [`Dataflow::traffic`](crate::trace::Dataflow::traffic): what passes between threads.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::trace::{Datum, Promise, Step, ThreadId};

#[derive(Default)]
pub struct Traffic {
    /// Who waits for each unbound variable and who will bind it, by the variable's identity.
    /// With very many threads or triggers, only some are looked at.
    pub promises: FxHashMap<Datum, Promise>,
    /// The streams of this state, oldest first, and how many more are left out.
    pub streams: Vec<Stream>,
    pub more_streams: usize,
    /// The events before and after this state.
    pub events: Rc<Events>,
    /// Threads that wait for each other in this state. Each waits for the next, and the last for the first.
    pub deadlock: Vec<Blocked>,
}

/// What threads have done to each other in a stretch of steps.
#[derive(Default)]
pub struct Events {
    /// In order of step.
    pub all: Vec<Event>,
    /// Every step after `first` has been read, up to `last`. Outside them, only the nearest messages and waits have.
    pub first: Step,
    pub last: Step,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub step: Step,
    /// The step from which the event is a fact. A binding is an event only once another thread has read it.
    pub known: Step,
    pub kind: EventKind,
    pub from: Party,
    pub to: Option<Party>,
    pub phrase: Phrase,
    /// Whether it only repeats what its thread does in every round, such as waiting for the next message.
    pub is_routine: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// A message to this port. The receiver is the thread that reads the port's stream.
    Message(Datum),
    Binding,
    Need,
    Start,
    /// A wait at the suspension point with this index.
    Wait(usize),
    Sleep,
    /// The state in which an agent turns to its next message.
    State,
    /// Anything else that a thread does by itself, such as printing or taking a lock.
    Action,
}

/// A thread, or a lazy producer with the thread that works for it at that moment.
#[derive(Clone, Copy, Debug)]
pub struct Party {
    /// The step that made it. No other party has the same.
    pub birth: Step,
    /// It is equal for parties that run the same code.
    pub kind: u32,
    pub thread: ThreadId,
    pub is_lazy: bool,
}

/// Some words with values in them. Their text is made only when they are shown.
#[derive(Clone, Debug, Default)]
pub struct Phrase(pub Vec<Piece>);

#[derive(Clone, Debug)]
pub enum Piece {
    Words(Cow<'static, str>),
    /// A value as it is in a state.
    Value(Datum, Step),
    /// A cell, a port or the like, by its name.
    Holder(Datum),
    /// A line of output as it is in a state.
    Output(usize, Step),
}

impl Phrase {
    pub fn of(words: impl Into<Cow<'static, str>>) -> Phrase {
        Phrase::default().words(words)
    }

    pub fn words(self, words: impl Into<Cow<'static, str>>) -> Phrase {
        self.and(Piece::Words(words.into()))
    }

    pub fn and(mut self, piece: Piece) -> Phrase {
        self.0.push(piece);
        self
    }
}

/// A list that one thread writes for others, in one state.
#[derive(Clone, Debug)]
pub struct Stream {
    /// The identifier that holds it, or its port.
    pub name: Option<String>,
    /// Its first pair that is known, and its port if that is known.
    pub start: Datum,
    pub port: Option<Datum>,
    /// Some of its elements in a row, each with the step that put it there.
    pub elements: Vec<(Datum, Step)>,
    /// Whether it has elements before those.
    pub has_earlier: bool,
    /// What follows them. It is None if more elements do.
    pub end: Option<Datum>,
    /// How many elements it has, if its start and its end are both known.
    pub length: Option<usize>,
    pub source: Source,
    /// The newest element and who gave it its value, if that is not the thread that put it in the stream.
    pub filled: Option<(Datum, String)>,
    /// The furthest comes first.
    pub readers: Vec<Reader>,
}

#[derive(Clone, Debug)]
pub enum Source {
    Port,
    Thread(String),
    Lazy(Producer),
    /// It was written in an earlier chapter.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Producer {
    pub name: String,
    /// The newest element, and who needed it.
    pub newest: Option<(Datum, String)>,
    /// The call that will make the next element, while nobody needs that.
    pub next_call: Option<String>,
    /// Who needs the element that is being made.
    pub next_for: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Reader {
    pub name: String,
    pub thread: ThreadId,
    /// How many elements it has not read. If `is_counted` is false, there are more than that.
    pub behind: usize,
    pub is_counted: bool,
    /// Whether it waits for the next element.
    pub waits: bool,
    /// The last few elements that it has read, each with its writer if that is known. Then the first few that it
    /// has not read.
    pub read: Vec<(Datum, Option<String>)>,
    pub unread: Vec<Datum>,
    /// For the reader of a port: what it keeps from one message to the next, and what it kept before that.
    pub state: Option<Phrase>,
    pub old_state: Option<Phrase>,
}

/// A thread that cannot go on.
#[derive(Clone, Debug)]
pub struct Blocked {
    pub thread: ThreadId,
    pub name: String,
    /// What it keeps from the others, such as `holds Fork`. It may be empty.
    pub keeps: String,
    /// Such as `wants Knife`.
    pub wants: String,
    pub line: Option<usize>,
}
