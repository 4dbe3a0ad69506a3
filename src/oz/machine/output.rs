//! What the program prints, and values as it prints them.

use std::rc::Rc;

use super::Machine;
use crate::oz::store::Value;
use crate::oz::store::print::{Printer, Variables};
use crate::source::Assured;
use crate::source::text::cut;
use crate::trace::{Log, Step};

/// At the end of a chapter, a printed value is replaced by its text if the text is no longer than `SHORT`.
/// To bound the work, that stops after `CHARACTERS_PER_STEP` characters for each step of the chapter.
const SHORT: usize = 400;
const CHARACTERS_PER_STEP: usize = 8;
/// What a shared text takes beside its characters.
const BYTES_PER_TEXT: usize = 32;
/// How many lines of standard error are kept.
const MOST_ERROR_LINES: usize = 200;

#[derive(Clone, Debug)]
pub enum Output {
    /// It is printed as it was at its step.
    Shown(Value),
    /// It is printed as it is in the state being looked at.
    Browsed(Value),
    /// It has no line break in it.
    Text(Rc<str>),
    /// The text of a value that can no longer change.
    Settled(Rc<str>),
}

/// One piece of output. A value of an earlier chapter moves with each collection, so the piece keeps only
/// the value's position in [`Transcript::held`].
#[derive(Clone)]
struct Piece {
    step: Step,
    output: Output,
    held: Option<u32>,
}

#[derive(Clone, Default)]
pub struct Transcript {
    parts: Log<Piece>,
    held: Vec<Value>,
    /// The first piece of each line.
    lines: Log<u32>,
    is_open: bool,
    error_output: String,
    /// How much memory all the pieces take, and how much those of earlier chapters take.
    bytes: usize,
    shared_bytes: usize,
}

impl Transcript {
    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    fn part(&self, index: usize) -> (Step, Output) {
        let Piece { step, output, held } = self.parts.get(index);
        match (held.map(|at| self.held[at as usize]), output) {
            (Some(value), Output::Shown(_)) => (step, Output::Shown(value)),
            (Some(value), _) => (step, Output::Browsed(value)),
            (None, output) => (step, output),
        }
    }

    /// What the steps after a state have printed.
    pub fn after(&self, step: Step) -> impl Iterator<Item = (Step, Output)> {
        (self.parts.count_while(|part| part.step <= step)..self.parts.len()).map(|index| self.part(index))
    }

    pub fn line_count(&self, step: Step) -> usize {
        self.lines.count_while(|first| self.parts.get(first as usize).step <= step)
    }

    /// The pieces of a line, each with the step that printed it.
    pub fn line(&self, line: usize) -> impl Iterator<Item = (Step, Output)> {
        let start = |line: usize| {
            if line < self.lines.len() { self.lines.get(line) as usize } else { self.parts.len() }
        };
        (start(line)..start(line + 1)).map(|index| self.part(index))
    }

    /// Whether the last line still lacks its line break.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// The first lines that the program wrote to standard error.
    pub fn error_output(&self) -> impl Iterator<Item = &str> {
        self.error_output.lines().take(MOST_ERROR_LINES)
    }

    pub(super) fn held(&self) -> &[Value] {
        &self.held
    }

    pub(super) fn moved(mut self, moved: impl Fn(Value) -> Value) -> Transcript {
        self.held.iter_mut().for_each(|value| *value = moved(*value));
        self
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.error_output.len() + size_of_val(&self.held[..])
    }

    /// About how much the chapter's own pieces will take once they are settled, with the values that they hold.
    pub(super) fn unsettled_bytes(&self) -> usize {
        2 * (self.bytes - self.shared_bytes)
    }

    pub(super) fn shared_bytes(&self) -> usize {
        self.shared_bytes
    }
}

impl Machine {
    pub fn emit(&mut self, output: Output, ends_line: bool) {
        if !self.visibilities.is_shown() {
            return;
        }
        let transcript = &mut self.output;
        if !transcript.is_open {
            transcript.lines.push(transcript.parts.len() as u32);
        }
        transcript.bytes += size_of::<Piece>()
            + size_of::<u32>()
            + if let Output::Text(text) = &output { text.len() + BYTES_PER_TEXT } else { 0 };
        transcript.parts.push(Piece { step: self.now, output, held: None });
        transcript.is_open = !ends_line;
    }

    pub fn write_error(&mut self, text: &str) {
        if self.visibilities.is_shown() && self.output.error_output.lines().nth(MOST_ERROR_LINES).is_none() {
            self.output.error_output.push_str(text);
        }
    }

    /// The transcript for the next chapter.
    pub(super) fn settled_output(&self) -> Transcript {
        let old = &self.output;
        let mut held = self.output.held.clone();
        let mut bytes = self.output.bytes;
        let mut room = ((self.now - self.history.first()) as usize * CHARACTERS_PER_STEP).max(SHORT);
        let parts = old.parts.passed_on(|part| {
            let (value, state, is_browsed) = match part.output {
                Output::Shown(value) => (self.store.resolve_at(value, part.step), part.step, false),
                Output::Browsed(value) => (self.store.resolve(value), self.now, true),
                Output::Text(_) | Output::Settled(_) => return part.clone(),
            };
            if self.store.is_lasting(value) {
                return Piece { output: Output::Shown(value), ..*part };
            }
            let text = (room > 0).then(|| self.anonymous_text(value, state, SHORT));
            // To find that a value is long costs far more than its first characters.
            room = room.saturating_sub(
                text.as_ref().map_or(0, |text| if text.len() < SHORT { text.len() } else { 64 * SHORT }),
            );
            // A text that may have been cut, or may still change, cannot stand for the value. An atom that has
            // one of these signs only keeps its value alive, which is never wrong.
            match text.filter(|text| {
                !(text.contains('…') || text.contains("<integer") || (is_browsed && text.contains('_')))
            }) {
                Some(text) => {
                    bytes += text.len() + BYTES_PER_TEXT;
                    Piece { output: Output::Settled(text.into()), ..*part }
                }
                None => {
                    held.push(value);
                    Piece { held: Some(held.len() as u32 - 1), ..part.clone() }
                }
            }
        });
        let lines = old.lines.passed_on(|&first| first);
        let error_output = old.error_output.clone();
        Transcript { parts, held, lines, is_open: old.is_open, error_output, bytes, shared_bytes: bytes }
    }

    /// A value as `Show` would print it in the state at `step`.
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
        let arity = self.arity(procedure).assured("the value is a procedure").unwrap_or(0);
        format!("<P/{arity}{name}>")
    }

    pub fn line_text(&self, line: usize, step: Step, most: usize) -> String {
        let mut text = String::new();
        for (written, output) in self.output.line(line).take_while(|part| part.0 <= step) {
            if text.len() > most {
                break;
            }
            match output {
                Output::Shown(value) if text.is_empty() => text = self.anonymous_text(value, written, most),
                Output::Shown(value) => text.push_str(&self.anonymous_text(value, written, most)),
                Output::Browsed(value) => text.push_str(&self.anonymous_text(value, step, most)),
                Output::Text(part) if part.len() > most => {
                    text.extend([&part[..part.floor_char_boundary(most)], "…"])
                }
                Output::Text(part) => text.push_str(&part),
                Output::Settled(part) => text.push_str(&cut(&part, most)),
            }
        }
        text
    }
}
