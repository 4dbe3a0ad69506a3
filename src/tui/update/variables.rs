//! Following the selected variable to the steps that created and bound it.

use crate::trace::{Datum, Step, VariableId, VariableInfo};
use crate::tui::state::{App, Pane, View};

impl App {
    pub(super) fn go_to_creation(&mut self) {
        match self.scene().variable() {
            Some(variable) => {
                self.jump_with(variable, self.recording().variable(self.step, variable).created)
            }
            None => self.say(self.why_no_variable()),
        }
    }

    pub(super) fn go_to_binding(&mut self) {
        let scene = self.scene();
        let line = scene.current(Pane::Output).filter(|_| self.selecting_pane() == Pane::Output);
        match (line, scene.variable()) {
            (Some(line), _) => self.jump(self.recording().output(self.step, line, 0).step),
            (None, Some(variable)) if self.view == View::Values => self.go_to_value_of(variable),
            (None, Some(variable)) => self.go_to_binding_of(variable),
            (None, None) => self.say(self.why_no_variable()),
        }
    }

    fn why_no_variable(&self) -> &'static str {
        match (self.view, self.pane_state.focus) {
            (View::Machine, _) => "Select a variable first: Tab goes to the environment and the store.",
            (View::Values, Pane::Values) => "This row has no variable of its own.",
            (View::Values, _) => "Select a value first: Tab goes from pane to pane.",
            _ => "Select a variable first: 1 and 2 show them.",
        }
    }

    /// Goes to the step that gave the variable its present binding, or else to the step that will bind it.
    pub(super) fn go_to_binding_of(&mut self, variable: VariableId) {
        let VariableInfo { key, bound, .. } = self.recording().variable(self.step, variable);
        match bound.or_else(|| self.session.run.binding(self.step, key)) {
            Some(step) => self.jump_with(variable, step),
            None => {
                let name = self.recording().variable(self.step, variable).name;
                self.say(format!("{name} is not bound in any step recorded."))
            }
        }
    }

    /// Goes to the step that gives the variable a value. To be bound to another variable is not enough,
    /// because the Values view still draws it as unbound.
    fn go_to_value_of(&mut self, variable: VariableId) {
        if !self.recording().vocabulary().is_single_assignment {
            return self.go_to_binding_of(variable);
        }
        match self.step_that_determines(variable) {
            Some(step) => self.jump_with(variable, step),
            None => self.say("It gets no value in the steps recorded."),
        }
    }

    fn step_that_determines(&mut self, variable: VariableId) -> Option<Step> {
        let mut result = self.recording().result(self.recording().variable(self.step, variable).datum, 0);
        let mut from = self.step;
        // The loop ends, because each pass ends in a later chapter than the one before.
        while let Some(key) = result.awaited {
            from = self.session.run.binding(from, key)?;
            let chapter = self.session.run.open(from);
            let variable = chapter.variable_with(key).variable()?;
            result = chapter.result(chapter.variable(from, variable).datum, 0);
        }
        result.step
    }

    /// Goes to a step, and selects the variable there.
    pub(super) fn jump_with(&mut self, variable: VariableId, step: Step) {
        let key = self.recording().variable(self.step, variable).key;
        self.session.run.open(step);
        self.jump(step);
        let Some(variable) = self.recording().variable_with(key).variable() else { return };
        if self.view == View::Values {
            return self.select_variable_among_values(variable);
        }
        self.pane_state.selected.insert(Pane::Store, variable.index());
        if self.pane_state.focus == Pane::Environment {
            self.pane_state.focus = Pane::Store;
        }
    }

    fn select_variable_among_values(&mut self, variable: VariableId) {
        let is_that_variable =
            |handle: Datum| self.recording().structure(self.step, handle, 0).variable == Some(variable);
        match self.scene().values().lines.iter().position(|line| line.handle.is_some_and(is_that_variable)) {
            Some(row) => self.select_row(Pane::Values, row),
            None => {
                let name = self.recording().variable(self.step, variable).name;
                self.say(format!("Its variable is {name}, which has no row at this step. 1 shows the store."))
            }
        }
    }
}
