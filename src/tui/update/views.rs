//! Changing from one view to another.

use crate::tui::state::{App, Pane, View};

impl App {
    pub(in crate::tui) fn set_view(&mut self, view: View) {
        self.view = view;
        self.pane_state.zoomed = false;
        if !self.scene().panes().contains(&self.pane_state.focus) {
            self.pane_state.focus = Pane::Source;
        }
        self.renew_comparison();
        self.take_census();
    }

    /// Turns the projector's layout on or off. Only the Machine, Values and Threads views have one.
    pub(super) fn present(&mut self, wanted: bool) {
        self.settings.present = wanted;
        self.set_view(self.view.projected());
    }
}
