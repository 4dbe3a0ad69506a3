//! What a step has done to a cell, a port, a lock, an object or a table.

use crate::oz::kernel::Form;
use crate::oz::machine::{Effects, Output, Rule};
use crate::oz::recording::OzRecording;
use crate::oz::recording::data::datum;
use crate::oz::store::{Entity, Keyed, Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::text::cut;
use crate::trace::{Phrase, Piece, Step, VariableId};

const LONGEST_SOURCE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed {
    Reads,
    Writes,
    Sends,
    Takes,
    Frees,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub step: Step,
    pub entity: Value,
    pub deed: Deed,
    /// The attribute or the key, if the step uses just one.
    pub key: Option<Value>,
    /// What it reads, writes or sends, if that is one value.
    pub value: Option<Value>,
}

impl OzRecording {
    /// A step that waits or fails has no access.
    pub(in crate::oz) fn access(&self, step: Step) -> Option<Access> {
        let machine = &self.machine;
        let store = machine.store();
        let (frame, form) = self.popped(step);
        let (effects, operands) = machine.effects(frame, step);
        if !effects.intersects(Effects::READ | Effects::CHANGE) {
            return None;
        }
        let inputs =
            machine.primitive_called(frame, step).map_or(operands.len(), |primitive| primitive.inputs);
        let input =
            |position: usize| operands[..inputs].get(position).map(|operand| machine.lookup(frame, operand));
        let first = store.resolve_at(input(0)?, step);
        let is_selection = matches!(form, Form::Operation { operator: Operator::Select, .. });
        let (entity, second) = match *store.fields(first) {
            // `D#K` stands for an entry of D.
            [table, key] if !is_selection => (store.resolve_at(table, step), Some(key)),
            _ => (first, input(1)),
        };
        let contents = store.entity(entity)?;
        if machine.rule(step) == Rule::Suspend || machine.history().fault(step).is_some() {
            return None;
        }
        let is_written = machine.history().written(step).any(|written| written == entity);
        let deed = if is_written { Deed::Writes } else { Deed::Reads };
        let key = second.map(|key| store.resolve_at(key, step)).filter(|key| !key.is(Tag::Variable));
        let entry = |table: &Keyed| table.at(key?, step);
        let (deed, key, value) = match contents {
            Entity::Port(_) if is_written => (Deed::Sends, None, second),
            Entity::Lock(holders) if is_written => {
                (if holders.at(step)?.1.is_some() { Deed::Takes } else { Deed::Frees }, None, None)
            }
            Entity::Cell(versions) if !is_selection => (deed, None, Some(versions.at(step)?.1)),
            Entity::Object(object) if !is_selection => (deed, key, entry(&object.attributes)),
            Entity::Dictionary(table) => (deed, key, entry(table)),
            Entity::Array(array) => (deed, key, key.map(|_| entry(&array.written).unwrap_or(array.initial))),
            _ => return None,
        };
        Some(Access { step, entity, deed, key, value })
    }

    /// The access that a step would have made, had the lock been free.
    pub(in crate::oz) fn wanted_access(&self, step: Step) -> Option<Access> {
        let (_, wait) = self.machine.wait_begun_by(step)?;
        let (entity, _) = self.wanted_lock(wait)?;
        Some(Access { step, entity, deed: Deed::Takes, key: None, value: None })
    }

    /// What a step does that another thread may notice, in the words of the source.
    pub(in crate::oz) fn step_phrase(&self, step: Step) -> Phrase {
        let machine = &self.machine;
        let (frame, form) = self.popped(step);
        let (effects, operands) = machine.effects(frame, step);
        let value = |value: Value| Piece::Value(datum(value), step);
        let bound = machine.store().bound_in(step).first().map(|&index| Value::variable(VariableId(index)));
        let source = || cut(&self.excerpt(self.step_site(step)), LONGEST_SOURCE).into_owned();
        match (self.access(step), self.wanted_access(step), machine.history().fault(step)) {
            (Some(access), ..) => self.access_phrase(access),
            (_, Some(wanted), _) => Phrase::of("wants ").and(Piece::Holder(datum(wanted.entity))),
            (.., Some(_)) => Phrase::of(format!("fails at {}", source())),
            _ if let Some(printed) = self.print_phrase(step, self.last()) => printed,
            _ if effects.contains(Effects::PEEK)
                && operands.len() > 1
                && let Some(result) = bound =>
            {
                Phrase::of(format!("finds that {} is ", source())).and(value(result))
            }
            _ if let Some(variable) = bound => {
                let name = self
                    .declared_name(variable)
                    .or_else(|| self.written_name(frame, form.operands().first()?));
                Phrase::of(format!("binds {} to ", name.as_deref().unwrap_or("a variable")))
                    .and(value(variable))
            }
            _ => Phrase::of(format!("runs {}", source())),
        }
    }

    /// `prints 3`, if a step has printed something. A browsed value is given as it is in the state `seen`.
    pub(super) fn print_phrase(&self, step: Step, seen: Step) -> Option<Phrase> {
        let output = self.machine.output();
        let (_, printed) = output.after(step - 1).next().filter(|&(printed, _)| printed == step)?;
        let verb = if matches!(printed, Output::Browsed(_)) { "browses " } else { "prints " };
        Some(Phrase::of(verb).and(Piece::Output(output.line_count(step) - 1, seen)))
    }

    /// `reads Next: 1`, `sets Next to 2`
    pub(super) fn access_phrase(&self, Access { step, entity, deed, key, value }: Access) -> Phrase {
        let store = self.machine.store();
        let piece = |value: Value| Piece::Value(datum(value), step);
        let place = |before: Phrase| match key {
            Some(key) if store.object(entity).is_some() => {
                before.and(piece(key)).words(" of ").and(Piece::Holder(datum(entity)))
            }
            Some(key) => before.and(Piece::Holder(datum(entity))).words(".").and(piece(key)),
            None => before.and(Piece::Holder(datum(entity))),
        };
        match (deed, value) {
            (Deed::Takes, _) => place(Phrase::of("takes ")),
            (Deed::Frees, _) => place(Phrase::of("frees ")),
            (Deed::Reads, None) => place(Phrase::of("reads ")),
            (Deed::Writes | Deed::Sends, None) => place(Phrase::of("changes ")),
            (Deed::Reads, Some(value)) => place(Phrase::of("reads ")).words(": ").and(piece(value)),
            (Deed::Sends, Some(value)) => place(Phrase::of("sends ").and(piece(value)).words(" to ")),
            (Deed::Writes, Some(value)) => {
                let phrase = place(Phrase::of("sets ")).words(" to ").and(piece(value));
                // An exchange puts an unbound variable in, so what it takes out says more.
                match store.entity(entity).filter(|_| store.resolve_at(value, step).is(Tag::Variable)) {
                    Some(Entity::Cell(versions)) if let Some(&(_, old)) = versions.before(step) => {
                        phrase.words(", from ").and(piece(old))
                    }
                    _ => phrase,
                }
            }
        }
    }
}
