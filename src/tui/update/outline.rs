//! Opening the outline, and its keys.

use super::parts::HORIZON;
use crate::trace::Heading;
use crate::tui::state::{Action, App, List, Overlay};

impl App {
    pub(super) fn open_outline(&mut self) {
        self.session.run.record(HORIZON);
        let headings = self.recording().outline();
        let here = self.cursor_line();
        if headings.is_empty() {
            return self.say("This program has no sections.");
        }
        let starts_before = |heading: &Heading| heading.span.start <= here.end;
        self.list(List::Outline(headings.clone()), headings.iter().rposition(starts_before).unwrap_or(0));
    }

    /// Handles a key in the outline. After a skip the outline opens again, to show how the sections end now.
    pub(super) fn outline_key(&mut self, heading: &Heading, selected: usize, action: Action) {
        self.act_on(heading, action);
        if action == Action::Skip && self.modes.overlay().is_none() {
            self.open_outline();
            if let Some(Overlay::List { selected: now, list: List::Outline(headings) }) =
                self.modes.overlay_mut()
            {
                *now = selected.min(headings.len() - 1);
            }
        }
    }
}
