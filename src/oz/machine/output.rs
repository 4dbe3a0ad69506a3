//! What the program prints, and values as it prints them.

use super::Machine;
use crate::oz::store::Value;
use crate::oz::store::print::{Printer, Variables};
use crate::trace::Step;

#[derive(Clone, Debug)]
pub enum Output {
    /// Printed as it was at its step.
    Shown(Value),
    /// Printed as it is in the state being looked at.
    Browsed(Value),
    /// It has no line break in it.
    Text(Box<str>),
}

#[derive(Clone, Default)]
pub struct Transcript {
    parts: Vec<(Step, Output)>,
    /// The first part of each line.
    lines: Vec<u32>,
    is_open: bool,
    complaints: String,
}

impl Transcript {
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// What the steps after a state have printed.
    pub fn after(&self, step: Step) -> impl Iterator<Item = (Step, Output)> {
        self.parts[self.parts.partition_point(|part| part.0 <= step)..].iter().cloned()
    }

    pub fn line_count(&self, step: Step) -> usize {
        self.lines.partition_point(|&first| self.parts[first as usize].0 <= step)
    }

    /// The parts of a line, each with the step that printed it.
    pub fn line(&self, line: usize) -> impl Iterator<Item = (Step, Output)> {
        let start = |line: usize| self.lines.get(line).map_or(self.parts.len(), |&at| at as usize);
        self.parts[start(line)..start(line + 1)].iter().cloned()
    }

    /// Whether the last line still lacks its line break.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// What the program wrote to standard error.
    pub fn complaints(&self) -> &str {
        &self.complaints
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.parts[..])
    }
}

impl Machine {
    pub fn emit(&mut self, output: Output, ends_line: bool) {
        if self.is_quiet() {
            return;
        }
        let transcript = &mut self.output;
        if !transcript.is_open {
            transcript.lines.push(transcript.parts.len() as u32);
        }
        if let Output::Text(text) = &output {
            self.store.loose_bytes += text.len() + 16;
        }
        transcript.parts.push((self.now, output));
        transcript.is_open = !ends_line;
    }

    pub fn complain(&mut self, text: &str) {
        self.store.loose_bytes += text.len();
        if !self.is_quiet() {
            self.output.complaints.push_str(text);
        }
    }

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

    pub fn line_text(&self, line: usize, step: Step, most: usize) -> String {
        let mut text = String::new();
        for (written, output) in self.output.line(line).take_while(|part| part.0 <= step) {
            if text.len() > most {
                break;
            }
            match output {
                Output::Shown(value) => text.push_str(&self.anonymous_text(value, written, most)),
                Output::Browsed(value) => text.push_str(&self.anonymous_text(value, step, most)),
                Output::Text(part) if part.len() > most => {
                    text.extend([&part[..part.floor_char_boundary(most)], "…"])
                }
                Output::Text(part) => text.push_str(&part),
            }
        }
        text
    }
}
