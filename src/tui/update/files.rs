//! Saving a replay, editing the program, and leaving it.

use crate::trace::{FrontEnd, Refusal};
use crate::tui::state::{App, Ending, PromptKind, Request};

impl App {
    pub(super) fn save(
        &mut self,
        destination: &str,
        then: Option<Ending>,
        confirmed: bool,
    ) -> Result<(), String> {
        if !confirmed && self.host.would_overwrite(destination) {
            self.ask(PromptKind::Overwrite(destination.to_owned(), then), "");
            return Ok(());
        }
        self.check_nothing_pending()?;
        let notes = self.session.notes(self.step);
        let name = self.host.save(destination, self.session.run.head().sources(), notes)?;
        self.unsaved = false;
        self.request = then.map(Request::End);
        self.say(format!("Saved as {name}."));
        Ok(())
    }

    pub(super) fn leave(&mut self, ending: Ending) {
        // The page keeps the bookmarks by itself.
        if self.unsaved && self.settings.front_end == FrontEnd::Command {
            self.ask(PromptKind::Abandon(ending), "")
        } else {
            self.request = Some(Request::End(ending))
        }
    }

    pub(super) fn edit(&mut self) {
        let (file, line) = self.cursor();
        let (name, line) =
            self.file_refusal.as_ref().and_then(Refusal::place).unwrap_or((file.name.clone(), line + 1));
        match self.host.check_editable(&name) {
            Ok(()) => self.request = Some(Request::Edit(name, line)),
            Err(why) => self.say(format!("Cannot edit: {why}.")),
        }
    }
}
