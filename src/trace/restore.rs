//! Building a session from its notes, a little at a time: each place has to be found in the run.

use super::anchor::Finder;
use super::run::Run;
use super::session::{Bookmark, Branch, Fork, Notes, Session};
use super::{Decision, Step};
use crate::source::Sources;

pub struct Restoring {
    session: Session,
    notes: Notes,
    finder: Finder,
}

impl Restoring {
    /// The notes must be [consistent](Notes::is_consistent).
    pub fn new(run: Run, notes: Notes) -> Restoring {
        Restoring { session: Session::new(run), notes, finder: Finder::default() }
    }

    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The texts of the run in which the notes are being restored.
    pub fn sources(&self) -> &Sources {
        self.session.run.head().sources()
    }

    /// How far the run has been recorded.
    pub fn recorded(&self) -> Step {
        self.session.run.last()
    }

    /// Does about `most` steps of work for each place. Returns the session, or itself as the error if there
    /// is more to do.
    pub fn advance(mut self, most: u32) -> Result<Session, Box<Restoring>> {
        loop {
            let session = &mut self.session;
            let notes = &self.notes;
            let branch = notes.branches.get(session.branches.len() - 1);
            let bookmark = notes.bookmarks.get(session.bookmarks.len());
            let place = branch.map(|it| &it.from).or(bookmark.map(|it| &it.place)).unwrap_or(&notes.position);
            session.switch(place.branch);
            let Some(step) = self.finder.advance(&mut session.run, &place.at, most) else {
                return Err(Box::new(self));
            };
            self.finder = Finder::default();
            match (branch, bookmark) {
                (Some(noted), _) => {
                    let fork = Fork {
                        parent: place.branch,
                        decision: Decision { step, choice: noted.choice.clone() },
                        anchor: place.at.clone(),
                    };
                    session.branches.push(Branch { fork: Some(fork), position: step });
                }
                (None, Some(noted)) => session.bookmarks.push(Bookmark {
                    branch: place.branch,
                    step,
                    anchor: place.at.clone(),
                    note: noted.note.clone(),
                    view: noted.view,
                }),
                (None, None) => {
                    session.branches[place.branch].position = step;
                    session.bookmarks.sort_by_key(|bookmark| (bookmark.branch, bookmark.step));
                    return Ok(self.session);
                }
            }
        }
    }

    pub fn finish(mut self) -> Session {
        loop {
            match self.advance(u32::MAX) {
                Ok(session) => return session,
                Err(rest) => self = *rest,
            }
        }
    }
}
