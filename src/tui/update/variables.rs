//! Following the selected variable to the steps that created and bound it.

use crate::trace::run::{Awaited, Pursuit};
use crate::trace::{Datum, Returned, Step, VariableId, VariableInfo, VariableKey};
use crate::tui::state::{App, Job, Pane, View};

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
            _ => "Select a variable first, in the Machine view or the Values view.",
        }
    }

    /// Goes to the step that gave the variable its present binding, or else to the step that will bind it.
    pub(super) fn go_to_binding_of(&mut self, variable: VariableId) {
        let VariableInfo { key, bound, name, .. } = self.recording().variable(self.step, variable);
        if let Some(step) = bound {
            return self.jump_with(variable, step);
        }
        let pursuit = Pursuit::new(Awaited::Binding(key), self.step);
        let otherwise = format!("{name} is not bound in any step recorded.");
        self.start_job(Job::Follow { pursuit, otherwise, selects: Some(key) });
    }

    /// Goes to the step that gives the variable a value. To be bound to another variable is not enough,
    /// because the Values view still draws it as unbound.
    fn go_to_value_of(&mut self, variable: VariableId) {
        if !self.recording().vocabulary().is_single_assignment {
            return self.go_to_binding_of(variable);
        }
        let VariableInfo { key, datum, .. } = self.recording().variable(self.step, variable);
        let otherwise = "It gets no value in the steps recorded.".to_owned();
        match self.recording().result(datum, 0) {
            Returned { awaited: Some(awaited), .. } => {
                let pursuit = Pursuit::new(Awaited::Value(awaited), self.step);
                self.start_job(Job::Follow { pursuit, otherwise, selects: Some(key) })
            }
            Returned { step: Some(step), .. } => self.jump_with(variable, step),
            _ => self.say(otherwise),
        }
    }

    /// Goes to a step, and selects the variable there.
    pub(super) fn jump_with(&mut self, variable: VariableId, step: Step) {
        self.jump_and_select(step, Some(self.recording().variable(self.step, variable).key));
    }

    pub(super) fn select_variable(&mut self, key: VariableKey) {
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
