//! Making bookmarks, and going from one to the next.

use crate::trace::Step;
use crate::trace::seek::Direction;
use crate::trace::session::Bookmark;
use crate::tui::state::{App, Postponed, PromptKind};

impl App {
    pub(super) fn ask_note(&mut self) {
        let note =
            self.session.bookmark_at(self.step).map(|index| self.session.bookmarks[index].note.clone());
        self.ask(PromptKind::Note, &note.unwrap_or_default());
    }

    pub(super) fn bookmark(&mut self, note: &str) {
        if let Err(why) = self.check_nothing_pending() {
            return self.say(why);
        }
        self.session.mark(self.step, note.to_owned(), self.view);
        self.unsaved = true;
        self.say("Bookmarked. Press [ or ] to visit bookmarks, ' to list them, W to save them.");
    }

    pub(super) fn open_bookmark(&mut self, bookmark: &Bookmark) {
        self.jump_to_branch(bookmark.branch, bookmark.step);
        if let Some(view) = bookmark.view.filter(|&view| view != self.view) {
            self.set_view(view);
        }
    }

    /// A talk starts at its first bookmark, wherever its author was when the file was saved.
    pub fn start_at_first_bookmark(&mut self) {
        if !self.postpone(Postponed::FirstBookmark)
            && let Some(first) = self.session.bookmarks.first().cloned()
        {
            self.open_bookmark(&first);
        }
    }

    /// Bookmarks are in order of branch and then of step, like the slides of one talk.
    pub(super) fn go_to_bookmark(&mut self, direction: Direction) {
        let session = &self.session;
        let step = self.step;
        let all = &session.bookmarks;
        let forward = direction == Direction::Forward;
        let beyond = |other: Step| if forward { other > step } else { other < step };
        let on_this_branch = all
            .iter()
            .filter(|it| session.is_here(it) && beyond(it.step))
            .min_by_key(|it| it.step.distance(step));
        let elsewhere = || match forward {
            true => all.iter().find(|it| it.branch > session.current && !session.is_here(it)),
            false => all.iter().rfind(|it| it.branch < session.current && !session.is_here(it)),
        };
        let found = match session.bookmark_at(step) {
            Some(index) => {
                index.checked_add_signed(if forward { 1 } else { -1 }).and_then(|index| all.get(index))
            }
            None => on_this_branch.or_else(elsewhere),
        };
        match found {
            Some(bookmark) => self.open_bookmark(&bookmark.clone()),
            None if all.is_empty() => self.say("There are no bookmarks yet. Press m to make one."),
            None => self
                .say(format!("There is no bookmark {} this step.", if forward { "after" } else { "before" })),
        }
    }
}
