//! The state of the screen.

use rustc_hash::FxHashMap;

use super::action::View;
use super::drawn::Drawn;
use super::ending::Sections;
use super::host::{Host, Request};
use super::mode::{Job, Mode, Modes};
use super::overlays::{List, Overlay};
use super::panes::PaneState;
use super::prompt::PromptKind;
use super::scene::Scene;
use super::settings::Settings;
use super::sizes::PaneSizes;
use crate::source::text::grouped;
use crate::source::{Diagnostic, Span};
use crate::trace::restore::Restoring;
use crate::trace::run::{Pursuit, Run};
use crate::trace::seek::Goal;
use crate::trace::session::Session;
use crate::trace::{Activity, Lines, Look, Query, Recording, Refusal, Step, ThreadId, VariableId};

/// The most characters that are shown when a value or a frame is opened in full.
pub const LONGEST_TEXT: usize = 100_000;
/// How many steps one slice of work takes at first. The `Pacer` then adjusts that by timing the slices.
pub const FIRST_SLICE_STEPS: u32 = 20_000;
/// The milliseconds between steps of automatic play, slowest first.
pub const PLAY_INTERVALS: [u64; 8] = [4000, 2000, 1000, 500, 250, 100, 50, 20];

pub struct App {
    pub session: Session,
    pub step: Step,
    pub settings: Settings,
    pub(in crate::tui) host: Box<dyn Host>,
    pub(in crate::tui) pane_state: PaneState,
    pub(in crate::tui) pane_sizes: PaneSizes,
    pub(in crate::tui) view: View,
    pub(in crate::tui) modes: Modes,
    /// How many rounds of the quiz have been started.
    pub(in crate::tui) rounds: u64,
    pub(in crate::tui) comparison: Option<Comparison>,
    /// How many steps one slice of work takes.
    pub(in crate::tui) slice_steps: u32,
    pub(in crate::tui) recording_ahead: bool,
    /// The message that the footer shows until the next key.
    pub(in crate::tui) message: Option<String>,
    /// The branch and the step from which each jump started, oldest first.
    pub(in crate::tui) jumps: Vec<(usize, Step)>,
    pub(in crate::tui) search: Option<Search>,
    /// The texts that have been fed or tried, oldest first.
    pub(in crate::tui) feed_history: Vec<String>,
    pub(in crate::tui) playing: bool,
    /// The position in `PLAY_INTERVALS` of the speed of play.
    pub(in crate::tui) speed: usize,
    pub(in crate::tui) unsaved: bool,
    /// Why the file on the disk was refused. The run of its earlier text is still shown.
    pub(in crate::tui) file_refusal: Option<Refusal>,
    /// The messages of the whole run, once it has ended.
    pub(in crate::tui) report: Option<Vec<Diagnostic>>,
    pub(in crate::tui) sections: Sections,
    /// The last suspension point that was explained, with its explanation.
    pub(in crate::tui) explained: Option<(usize, Diagnostic)>,
    /// For each suspension point whose wait ends in a later chapter: the step that ends it, and that step's
    /// thread.
    pub(in crate::tui) wakings: FxHashMap<usize, (Step, ThreadId)>,
    /// The search for the next of those.
    pub(in crate::tui) waking: Option<Pursuit>,
    pub(in crate::tui) pending_session: Option<PendingSession>,
    pub request: Option<Request>,
    pub(in crate::tui) drawn: Drawn,
}

/// A session that will replace the shown one, as soon as its bookmarks have been found in its run.
pub struct PendingSession {
    pub restoring: Box<Restoring>,
    /// The message to show when it replaces the other.
    pub message: String,
    /// The requests that wait for it, in order.
    pub postponed: Vec<Postponed>,
}

/// A request that would be lost with the session that is about to be replaced.
pub enum Postponed {
    StartAt(Option<Lines>),
    GoInto(Span),
    FirstBookmark,
    Quiz,
}

/// What was last searched for.
#[derive(Clone)]
pub enum Search {
    Steps(String, Query),
    Text(String),
    /// The states in which the last quiz was answered wrongly, in order.
    Mistakes(Vec<Step>),
}

/// How a wait ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WaitEnd {
    Woken(Step, ThreadId),
    /// The wait ends in a later chapter, which has not been read yet.
    WokenLater,
    StillWaiting,
}

pub struct Comparison {
    pub other: Run,
    pub names: [&'static str; 2],
    /// The first step at which an identifier resolves differently, once it is known, and how.
    pub difference: Option<(Step, String)>,
}

impl App {
    /// The screen before anything is recorded. It must not be drawn until it has been brought to a state.
    pub(in crate::tui) fn unrecorded(session: Session, host: Box<dyn Host>, settings: Settings) -> App {
        App {
            pane_sizes: PaneSizes::default(),
            step: session.branches[session.current].position,
            session,
            settings,
            host,
            pane_state: PaneState::default(),
            view: View::Machine,
            modes: Modes::default(),
            rounds: 0,
            comparison: None,
            slice_steps: FIRST_SLICE_STEPS,
            recording_ahead: true,
            message: None,
            jumps: Vec::new(),
            search: None,
            feed_history: Vec::new(),
            playing: false,
            speed: 2,
            unsaved: false,
            file_refusal: None,
            report: None,
            sections: Sections::default(),
            explained: None,
            wakings: FxHashMap::default(),
            waking: None,
            pending_session: None,
            request: None,
            drawn: Drawn::default(),
        }
    }

    /// The chapter on show.
    pub fn recording(&self) -> &dyn Recording {
        self.session.run.shown()
    }

    pub fn run(&self) -> &Run {
        &self.session.run
    }

    /// How the wait at a suspension point ends. The chapter on show must know that suspension point.
    pub(in crate::tui) fn wait_end(&self, index: usize) -> WaitEnd {
        let wait = self.recording().suspension(index);
        match (wait.woken, self.wakings.get(&index)) {
            (Some(step), _) => WaitEnd::Woken(step, self.recording().transition(step).thread),
            (None, Some(&(step, thread))) => WaitEnd::Woken(step, thread),
            _ if self.run().head().thread(self.run().last(), wait.thread).activity
                == Activity::Waiting(index) =>
            {
                WaitEnd::StillWaiting
            }
            _ => WaitEnd::WokenLater,
        }
    }

    /// The suspension point at which the selected thread waits, if nothing has woken it.
    pub(in crate::tui) fn open_wait(&self) -> Option<usize> {
        self.scene().suspension().filter(|&index| self.wait_end(index) == WaitEnd::StillWaiting)
    }

    pub(in crate::tui) fn scene(&self) -> Scene<'_> {
        let scene = Scene::new(self.run(), self.step, &self.pane_state, self.settings);
        Scene { view: self.view, areas: &self.drawn.areas, ..scene }
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some(message.into());
    }

    pub(in crate::tui) fn show(&mut self, title: impl Into<String>, text: &str) {
        let lines = text.lines().map(str::to_owned).collect();
        self.modes.enter_under_prompt(Mode::Overlay(Overlay::Text { title: title.into(), lines, scroll: 0 }));
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.modes.top(), Mode::Busy(_))
    }

    /// Whether the user is typing an answer that may have several lines.
    pub fn takes_lines(&self) -> bool {
        matches!(self.modes.top(), Mode::Prompt(prompt) if prompt.kind == PromptKind::Feed)
    }

    /// The milliseconds between two steps of automatic play, if that is on.
    pub fn play_interval(&self) -> Option<u64> {
        self.playing.then_some(PLAY_INTERVALS[self.speed])
    }

    pub(in crate::tui) fn list_length(&self, list: &List) -> usize {
        match list {
            List::Suspensions => self.recording().recorded().suspensions.len(),
            List::Branches => self.session.branches.len(),
            List::Bookmarks => self.session.bookmarks.len(),
            List::RunnableThreads(threads) => threads.len(),
            List::Outline(headings) => headings.len(),
            List::Mistakes(_, mistakes) => mistakes.len(),
        }
    }

    /// The variables that the last variable of `path` refers to.
    pub(in crate::tui) fn references(&self, path: &[VariableId]) -> Vec<VariableId> {
        let look = Look::line(0).with_library(self.settings.library);
        let inspection = path.last().and_then(|&last| self.recording().inspect(self.step, last, look));
        inspection.map_or_else(Vec::new, |it| it.references)
    }

    pub(in crate::tui) fn shows_calls(&self) -> bool {
        self.view == View::Calls || matches!(self.modes.overlay(), Some(Overlay::Calls))
    }

    /// Whether the tree of calls is on show, and has yet to catch up with the recording.
    pub(in crate::tui) fn wants_calls(&self) -> bool {
        self.shows_calls() && self.pane_state.tree.scanned < self.run().last()
    }

    /// The text that says which long work is under way, and how far it has come.
    pub(in crate::tui) fn progress(&self) -> Option<String> {
        Some(match self.modes.top() {
            Mode::Busy(Job::Seek { seek, .. }) if matches!(seek.goal, Goal::Exactly(_)) => {
                format!("Running: step {}", grouped(seek.at.into()))
            }
            Mode::Busy(Job::Seek { seek, .. }) => {
                format!("Searching: step {} of {}", seek.at, self.run().last())
            }
            Mode::Busy(Job::Follow { .. } | Job::FollowCall(_)) => "Searching later steps".to_owned(),
            Mode::Busy(Job::Difference { checked }) => format!("Comparing: step {checked}"),
            Mode::Overlay(Overlay::Calls) if self.wants_calls() => {
                format!("Reading calls: step {} of {}", self.pane_state.tree.scanned, self.run().last())
            }
            _ => format!(
                "Finding the bookmarks in the new run: step {}",
                self.pending_session.as_ref()?.restoring.recorded()
            ),
        })
    }
}
