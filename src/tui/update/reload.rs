//! Following the file on the disk, and carrying the bookmarks and branches over to a new run.
//!
//! That takes a while in a long run, and the old run is shown meanwhile.

use super::MESSAGE_WIDTH;
use crate::source::Sources;
use crate::trace::Recording;
use crate::trace::restore::Restoring;
use crate::trace::run::{Pace, Run};
use crate::trace::session::{Notes, Session};
use crate::tui::state::{App, Host, Mode, PendingSession, Postponed, Settings};

/// The first slices are done at once. They are enough for most programs of a course.
const IMMEDIATE_SLICES: usize = 6;
const IMMEDIATE_SLICE_STEPS: u32 = 1 << 17;

impl App {
    /// Opens the screen on a recording that has no steps yet. If the places of the notes take long to find,
    /// the search goes on while the screen is up.
    pub fn start(
        recording: Box<dyn Recording>,
        notes: Option<Notes>,
        host: Box<dyn Host>,
        settings: Settings,
    ) -> App {
        let session = |recording| Session::new(Run::new(recording, Pace::SCREEN));
        let Some(notes) = notes else { return App::new(session(recording), host, settings) };
        let mut app = App::unrecorded(session(recording.copy()), host, settings);
        app.replace_session(recording, notes, String::new());
        // The session without the notes is needed only if there is something to wait for.
        if app.pending_session.is_some() {
            app.show_first_state();
        }
        app
    }

    /// Starts to restore the notes in a new run. `message` is shown once that run has replaced the present
    /// one.
    pub(super) fn replace_session(&mut self, recording: Box<dyn Recording>, notes: Notes, message: String) {
        let restoring = Box::new(Restoring::new(Run::new(recording, self.run().pace()), notes));
        let postponed =
            self.pending_session.take().map(|pending_session| pending_session.postponed).unwrap_or_default();
        self.pending_session = Some(PendingSession { restoring, message, postponed });
        for _ in 0..IMMEDIATE_SLICES {
            self.restore(IMMEDIATE_SLICE_STEPS);
        }
    }

    /// Does about `most` steps of work on the pending session, and shows it if it is ready. Returns whether
    /// there was one.
    pub(super) fn restore(&mut self, most: u32) -> bool {
        let Some(PendingSession { restoring, message, postponed }) = self.pending_session.take() else {
            return false;
        };
        match restoring.advance(most) {
            Err(restoring) => self.pending_session = Some(PendingSession { restoring, message, postponed }),
            Ok(session) => {
                self.session = session;
                self.modes.keep_prompt();
                if let Some(Mode::Prompt(prompt)) = self.modes.top_mut() {
                    prompt.reply = None;
                }
                self.jumps.clear();
                self.forget_run();
                self.show_step(self.session.branches[self.session.current].position);
                self.message = Some(message).filter(|message| !message.is_empty());
                postponed.into_iter().for_each(|request| self.carry_out(request));
            }
        }
        true
    }

    /// Keeps a request for the session that is about to replace this one. Returns whether there is one.
    pub(super) fn postpone(&mut self, request: Postponed) -> bool {
        let Some(pending_session) = &mut self.pending_session else { return false };
        pending_session.postponed.push(request);
        true
    }

    fn carry_out(&mut self, request: Postponed) {
        match request {
            Postponed::StartAt(lines) => self.start_at(lines),
            Postponed::GoInto(span) => self.go_into(span),
            Postponed::FirstBookmark => self.start_at_first_bookmark(),
            Postponed::Quiz => self.start_quiz(),
        }
    }

    /// Fails while a new session is pending, because a change to the present one would be lost.
    pub(super) fn check_nothing_pending(&self) -> Result<(), String> {
        match self.pending_session {
            Some(_) => Err("The new run is not ready yet; try again in a moment.".to_owned()),
            None => Ok(()),
        }
    }

    /// The texts of the newest run, which may not be on show yet.
    fn latest_sources(&self) -> Sources {
        self.pending_session
            .as_ref()
            .map_or(self.run().head().sources(), |pending_session| pending_session.restoring.sources())
            .clone()
    }

    /// Returns the session's notes, carried over to these texts, and the notes of the bookmarks whose lines
    /// are gone.
    pub fn notes_for(&mut self, texts: &Sources) -> (Notes, Vec<String>) {
        let mut notes = match &self.pending_session {
            Some(pending_session) => pending_session.restoring.notes().clone(),
            None => self.session.notes(self.step),
        };
        let lost = notes.follow_edits(&self.latest_sources(), texts);
        (notes, lost)
    }

    /// Goes to the same place in the run of an edited program. It shows the message `usual` if no bookmark
    /// has lost its line.
    pub fn follow(&mut self, recording: Box<dyn Recording>, usual: &str) {
        let (notes, lost) = self.notes_for(recording.sources());
        self.latest_sources()
            .edits(recording.sources())
            .for_each(|(old, new)| self.move_breakpoints(old, new));
        self.file_refusal = None;
        let message = match &lost[..] {
            [] => usual.to_owned(),
            [note] => format!("Reloaded. Check the bookmark whose line has changed: {note}"),
            _ => format!("Reloaded. Check the bookmarks whose lines have changed: {}", lost.join("; ")),
        };
        self.replace_session(recording, notes, message);
    }

    /// Reloads the program if its files have changed. Returns whether they had.
    pub fn follow_disk(&mut self) -> bool {
        if !self.host.has_changed() {
            return false;
        }
        match self.host.reload() {
            Ok(recording) => self.follow(recording, "The file has changed, and was reloaded."),
            Err(refusal) => {
                self.show(
                    "The changed file has an error. You still see the old run",
                    &refusal.render(false, MESSAGE_WIDTH),
                );
                self.file_refusal = Some(refusal);
            }
        }
        true
    }
}
