//! Calls in the words of the source, with the values of their arguments: `{Sum [3 4]}`.

use super::OzRecording;
use super::work::LONGEST_VALUE;
use crate::oz::kernel::{Form, Operand, Purpose};
use crate::oz::machine::SemanticStatement;
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::tokens::{Kind, scan};
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::Step;

/// If the arguments need the room, a procedure's name is shortened, but not below this length.
const SHORTEST_NAME: usize = 8;
const MOST_ARGUMENTS: usize = 12;
const LONGEST_FIELD: usize = 24;

impl OzRecording {
    /// The name to show for a procedure, a class or an object, since a name says more than such a value. It
    /// is the procedure's own name, the identifier that was written for it, or one that `declare` introduced.
    fn known_as(&self, frame: SemanticStatement, operand: &Operand, step: Step) -> Option<String> {
        let store = self.machine.store();
        let value = store.resolve_at(self.machine.lookup(frame, operand), step);
        if self.machine.arity(value).is_none() && !value.is(Tag::Entity) {
            return None;
        }
        let written = operand.name.filter(|_| operand.span != Span::NONE && !self.is_in_library(frame));
        let identifier =
            written.map(|name| store.symbols.text(name)).or_else(|| self.global_name(value, step));
        let name = self.machine.procedure_name(value).or(identifier);
        name.or_else(|| self.short_source(frame, operand)).map(str::to_owned)
    }

    /// The newest identifier that `declare` has introduced for a value.
    pub(super) fn global_name(&self, value: Value, step: Step) -> Option<&str> {
        let store = self.machine.store();
        let (name, _) =
            self.globals(step).into_iter().rfind(|&(_, other)| store.resolve_at(other, step) == value)?;
        Some(store.symbols.text(name))
    }

    /// The field that a temporary stands for, as it was written, such as `Gates.orG`.
    pub(super) fn short_source(&self, frame: SemanticStatement, operand: &Operand) -> Option<&str> {
        let Purpose::Holds(span) = self.purpose_in(frame, operand.name?) else { return None };
        let text = self.sources.text(span);
        let is_field = scan(text)
            .all(|it| matches!(it.kind, Kind::Variable | Kind::Atom | Kind::Number) || it.text == ".");
        (is_field && (1..=LONGEST_FIELD).contains(&text.len()) && !self.is_in_library(frame)).then_some(text)
    }

    /// A call in at most `most` characters. Short arguments are always shown whole. If there is too little
    /// room, the name is shortened first, and then the long arguments share what is left.
    pub(super) fn call_heading(&self, call: Step, step: Step, most: usize) -> String {
        let (frame, Form::Apply { callee, arguments, for_result }) = self.popped(call) else {
            return String::new();
        };
        let given = arguments[..arguments.len() - usize::from(*for_result)].iter().take(MOST_ARGUMENTS);
        let (values, mut texts): (Vec<Value>, Vec<String>) = given
            .map(|argument| {
                let value = self.machine.lookup(frame, argument);
                (
                    value,
                    self.known_as(frame, argument, step).unwrap_or_else(|| self.abridged(value, step, most)),
                )
            })
            .unzip();
        let length = |text: &String| text.chars().count();
        let name = self.name_of_callee(frame, callee, call).map(str::to_owned);
        let name =
            name.or_else(|| self.known_as(frame, callee, step)).unwrap_or_else(|| self.callee_name(call));
        if let ("`,`", [class, _, message]) = (&*name, &texts[..]) {
            return cut(&format!("{class},{message}"), most).into_owned();
        }
        let needed: usize = texts.iter().map(|text| length(text).min(LONGEST_VALUE + 4) + 1).sum();
        let least = length(&name).min(most.saturating_sub(needed + 2).max(SHORTEST_NAME));
        let mut left = most.saturating_sub(least + 2 + texts.len());
        let mut order: Vec<usize> = (0..texts.len()).collect();
        order.sort_by_key(|&at| length(&texts[at]));
        for (done, at) in order.into_iter().enumerate() {
            let share = (left / (values.len() - done)).max(3);
            if length(&texts[at]) > share {
                texts[at] = self.abridged(values[at], step, share);
            }
            left = left.saturating_sub(length(&texts[at]));
        }
        format!(
            "{{{}{}}}",
            cut(&name, least + left),
            texts.iter().flat_map(|text| [" ", text]).collect::<String>()
        )
    }
}
