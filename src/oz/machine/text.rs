//! Values and output as the program itself prints them.

use super::{Machine, Output};
use crate::oz::store::Value;
use crate::oz::store::print::{Printer, Variables};
use crate::trace::Step;

impl Machine {
    /// As `Show` would print it in the state at `step`.
    pub fn anonymous_text(&self, value: Value, step: Step, most: usize) -> String {
        let procedure = &|procedure| self.procedure_text(procedure);
        Printer { store: &self.store, step, variables: Variables::Anonymous, most, procedure }.text(value)
    }

    pub fn procedure_name(&self, procedure: Value) -> Option<&str> {
        let written = self.closure(&self.code, procedure).and_then(|procedure| procedure.name.as_deref());
        written.or_else(|| self.primitive(procedure).map(|primitive| primitive.name()))
    }

    /// `<P/2 Name>`
    pub fn procedure_text(&self, procedure: Value) -> String {
        let name = self.procedure_name(procedure).map(|name| format!(" {name}")).unwrap_or_default();
        format!("<P/{}{name}>", self.arity(procedure).unwrap_or(0))
    }

    /// The outputs that make up a line in the state at `step`.
    pub fn line_parts(&self, line: usize, step: Step) -> impl Iterator<Item = &(Step, Output)> {
        let start =
            |line: usize| self.history.lines.get(line).map_or(self.history.outputs.len(), |&at| at as usize);
        self.history.outputs[start(line)..start(line + 1)]
            .iter()
            .take_while(move |&&(written, _)| written <= step)
    }

    pub fn line_text(&self, line: usize, step: Step, most: usize) -> String {
        let mut text = String::new();
        for (written, output) in self.line_parts(line, step) {
            if text.len() > most {
                break;
            }
            match output {
                Output::Shown(value) => text.push_str(&self.anonymous_text(*value, *written, most)),
                Output::Browsed(value) => text.push_str(&self.anonymous_text(*value, step, most)),
                Output::Text(part) if part.len() > most => {
                    text.extend([&part[..part.floor_char_boundary(most)], "…"])
                }
                Output::Text(part) => text.push_str(part),
            }
        }
        text
    }
}
