//! The state of the screen.

use std::process::Command;

use ratatui::layout::Rect;
use ratatui_textarea::TextArea;

use super::keys::Action;
use super::lens::{Lens, Pane};
use super::scene::Scene;
use super::view::Colours;
use super::{Ending, Host, Settings};
use crate::source::Diagnostic;
use crate::trace::calls::CallTree;
use crate::trace::quiz::Asked;
use crate::trace::seek::{Query, Seek};
use crate::trace::session::Session;
use crate::trace::{Recording, Refusal, Step, ThreadId, VariableId};

/// How many steps one slice of work takes, until the terminal loop has timed some.
const FIRST_CHUNK: Step = 20_000;
/// The milliseconds between steps of automatic play, slowest first.
pub const PACES: [u64; 8] = [4000, 2000, 1000, 500, 250, 100, 50, 20];

pub struct App {
    pub session: Session,
    pub step: Step,
    pub settings: Settings,
    pub(super) host: Box<dyn Host>,
    pub(super) lens: Lens,
    pub(super) stage: Stage,
    pub(super) overlay: Option<Overlay>,
    pub(super) prompt: Option<Prompt>,
    pub(super) quiz: Option<Quiz>,
    /// How many rounds of the quiz have been started.
    pub(super) rounds: u64,
    pub(super) comparison: Option<Comparison>,
    pub(super) job: Option<Job>,
    pub(super) chunk: Step,
    pub(super) recording_ahead: bool,
    /// It stands in the footer until the next key.
    pub(super) message: Option<String>,
    /// The branch and step that each jump left.
    pub(super) trail: Vec<(usize, Step)>,
    pub(super) search: Option<(String, Query)>,
    pub(super) playing: bool,
    pub(super) pace: usize,
    pub(super) unsaved: bool,
    /// Why the file on the disk is not the one being shown.
    pub(super) broken: Option<Refusal>,
    /// The messages of the whole run, once it has ended.
    pub(super) report: Option<Vec<Diagnostic>>,
    /// The last suspension point that was explained.
    pub(super) explained: Option<(usize, Diagnostic)>,
    pub(super) request: Option<Request>,
    /// What is where, as last drawn.
    pub(super) targets: Vec<(Rect, Target)>,
    pub(super) colours: Colours,
}

/// What fills the middle of the screen. The keys that move work on every stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Panes,
    Present,
    Compare,
    Lanes,
    Plot,
}

/// Something over the stage that takes the keys until it is closed.
pub enum Overlay {
    Text {
        title: String,
        lines: Vec<String>,
        scroll: usize,
    },
    Help {
        scroll: usize,
    },
    /// A variable in full. `trail` ends with it, and `selected` is one of its references.
    Value {
        trail: Vec<VariableId>,
        selected: usize,
        scroll: usize,
    },
    List {
        list: List,
        selected: usize,
    },
    Calls(Box<Calls>),
}

pub enum List {
    Suspensions,
    Branches,
    Bookmarks,
    Movers(Vec<ThreadId>),
}

#[derive(Default)]
pub struct Calls {
    pub tree: CallTree,
    /// By call.
    pub open: Vec<bool>,
    /// None until the tree is built.
    pub rows: Option<Vec<u32>>,
    pub selected: usize,
}

pub struct Prompt {
    pub asking: Asking,
    pub input: TextArea<'static>,
    /// Why the last answer was not accepted.
    pub complaint: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Asking {
    Step,
    Search,
    Filter,
    Feed,
    Note,
    /// With how to end once it is saved.
    Destination(Option<Ending>),
    // These two are answered with one key.
    Overwrite(String, Option<Ending>),
    Abandon(Ending),
}

pub struct Quiz {
    pub asked: Asked,
    pub chosen: Option<usize>,
    pub right: usize,
    pub count: usize,
}

pub struct Comparison {
    pub other: Box<dyn Recording>,
    pub names: [&'static str; 2],
    /// The first step at which an identifier resolves differently, once it is known, and how.
    pub difference: Option<(Step, String)>,
}

/// Work towards a move, which any key cancels.
pub enum Job {
    /// With what to say if there is no such state, and whether Backspace should lead back.
    Seek {
        seek: Seek,
        otherwise: String,
        jump: bool,
    },
    Difference {
        checked: Step,
    },
}

/// What only the terminal loop can do.
pub enum Request {
    End(Ending),
    Edit(Command),
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Pane(Pane),
    Row(Pane, usize),
    Gutter(usize),
    Frame(ThreadId, usize),
    /// A span of steps, laid out from left to right.
    Steps(Step, Step),
    Action(Action),
    /// A row of the overlay, or an answer in the quiz.
    Choice(usize),
}

impl App {
    pub fn new(session: Session, host: Box<dyn Host>, settings: Settings) -> App {
        let mut app = App {
            step: session.branches[session.current].position,
            session,
            settings,
            host,
            lens: Lens::default(),
            stage: if settings.present { Stage::Present } else { Stage::Panes },
            overlay: None,
            prompt: None,
            quiz: None,
            rounds: 0,
            comparison: None,
            job: None,
            chunk: FIRST_CHUNK,
            recording_ahead: true,
            message: None,
            trail: Vec::new(),
            search: None,
            playing: false,
            pace: 2,
            unsaved: false,
            broken: None,
            report: None,
            explained: None,
            request: None,
            targets: Vec::new(),
            colours: Colours::default(),
        };
        app.session.recording.record(app.step.saturating_add(FIRST_CHUNK));
        app.arrive(app.step);
        app
    }

    pub fn recording(&self) -> &dyn Recording {
        &*self.session.recording
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        Scene::new(self.recording(), self.step, &self.lens, self.settings)
    }

    pub(super) fn say(&mut self, message: impl Into<String>) {
        self.message = Some(message.into());
    }

    pub(super) fn show(&mut self, title: impl Into<String>, text: &str) {
        self.overlay = Some(Overlay::Text {
            title: title.into(),
            lines: text.lines().map(str::to_owned).collect(),
            scroll: 0,
        });
    }
}
