//! Opens a program, runs it again after each change, and saves its session.

use super::Stepper;
use crate::export::replay::{Replay, SavedFile};
use crate::front::refused::{Editor, RefusalScreen};
use crate::source::{Diagnostic, Severity};
use crate::trace::session::{Notes, Place};
use crate::trace::{Options, Refusal};
use crate::tui::{App, Host, Viewpoint};
use crate::web::link;
use crate::web::paint::Painted;
use crate::web::protocol::News;
use crate::web::workspace::{Workspace, sources_of};

impl Stepper {
    pub(super) fn replace_workspace(&mut self, replay: Replay, viewpoint: Option<Viewpoint>) {
        let news = std::mem::take(&mut self.workspace.borrow_mut().news);
        self.workspace.replace(Workspace::new(replay, news));
        self.app = None;
        self.viewpoint = viewpoint;
    }

    pub(super) fn open(&mut self, replay: Replay, viewpoint: Option<Viewpoint>) {
        self.send(News::Opened { files: replay.files.clone(), fed: replay.fed });
        self.replace_workspace(replay, viewpoint);
        self.refused = None;
        self.is_run_pending = true;
    }

    pub(super) fn edit(&mut self, files: Vec<SavedFile>) {
        self.workspace.borrow_mut().edit(files);
        self.run();
    }

    pub(super) fn run(&mut self) {
        self.changed = true;
        self.is_run_pending = false;
        self.sent_marks = None;
        self.painted = Painted::default();
        self.refused = None;
        let switches = self.workspace.borrow().switches();
        let is_blank = self.workspace.borrow().loaded.is_blank();
        self.send(News::Switches(switches));
        match (self.workspace.reload(), &mut self.app) {
            (Err(_), _) if is_blank => {
                let diagnostics = vec![Diagnostic::new(
                    Severity::Note,
                    "type a program in the editor, or choose an example",
                )];
                self.refused =
                    Some(RefusalScreen::new(Refusal { diagnostics, ..Refusal::default() }, Editor::Available))
            }
            (Err(refusal), _) => self.refused = Some(RefusalScreen::new(refusal, Editor::Available)),
            (Ok(recording), Some(app)) => app.follow(recording, ""),
            (Ok(recording), None) => {
                let notes = self.workspace.borrow_mut().loaded.notes.take();
                let app = self.app.insert(App::start(
                    recording,
                    notes,
                    Box::new(self.workspace.clone()),
                    self.settings,
                ));
                self.viewpoint.take().into_iter().for_each(|viewpoint| app.look_from(viewpoint));
            }
        }
    }

    /// Takes the bookmarks and the branches of another tab's session, but stays at its own step. It takes the
    /// options too, since the bookmarks are places in the run that those give.
    pub(super) fn adopt(&mut self, theirs: Replay) {
        let notes = self.notes();
        let own = self.workspace.borrow().replay(notes);
        let texts = self.workspace.borrow().texts();
        let options = Options { front_end: own.options.front_end, ..theirs.options };
        let mut notes = theirs.notes;
        notes.follow_edits(&sources_of(&theirs.files), &texts);
        let branch = own.notes.position.branch;
        let has_branch = own.notes.branches.get(..branch) == notes.branches.get(..branch);
        notes.position = Place { branch: if has_branch { branch } else { 0 }, ..own.notes.position.clone() };
        if options == own.options && notes == own.notes {
            return;
        }
        self.changed = true;
        let is_same_run = options == own.options && self.refused.is_none();
        if let Some(app) = self.app.as_mut().filter(|_| is_same_run) {
            return app.adopt_notes(notes, &texts);
        }
        let viewpoint = self.present_viewpoint();
        self.replace_workspace(Replay::new(own.files, own.fed, options, notes), viewpoint);
        self.run();
    }

    /// The session's notes, with their places in the editor's texts, even if the app still runs older texts.
    pub(super) fn notes(&mut self) -> Notes {
        let workspace = self.workspace.borrow();
        match &mut self.app {
            Some(app) => app.notes_for(&workspace.texts()).0,
            None => workspace.loaded.notes.clone().unwrap_or_default(),
        }
    }

    /// That of the app, or the one with which the first app will start.
    fn present_viewpoint(&self) -> Option<Viewpoint> {
        self.app.as_ref().map(App::viewpoint).or(self.viewpoint)
    }

    pub(super) fn link(&mut self) -> Result<String, String> {
        let notes = self.notes();
        let viewpoint = self.present_viewpoint();
        link::write(&self.workspace.borrow().replay(notes), viewpoint.unwrap_or_default())
    }
}
