//! What a step touches that another thread could notice.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::marks::{Marks, Race};
use crate::oz::kernel::{Form, Operand};
use crate::oz::machine::{Machine, SemanticStatement, Sharing};
use crate::oz::store::{Entity, Tag, Value};
use crate::oz::syntax::Operator;
use crate::trace::Step;

#[derive(Clone, Default)]
pub struct Access {
    pub entities: SmallVec<[Value; 2]>,
    pub writes: bool,
    global: bool,
    /// Whether it looks at something that is not wholly bound yet.
    peeks: bool,
    race: Option<Race>,
    everything: bool,
}

/// How a statement shares, with its operands, as seen in the state at `step`.
pub fn sharing(machine: &Machine, frame: SemanticStatement, step: Step) -> (Sharing, &[Operand]) {
    match &machine.code.statement(frame.statement).form {
        Form::Operation { operator: Operator::Access | Operator::Select, operands, .. } => {
            (Sharing::Reads, operands)
        }
        Form::Operation { operator: Operator::Assign | Operator::Put, operands, .. } => {
            (Sharing::Writes, operands)
        }
        Form::Apply { callee, arguments, .. } => {
            let primitive = machine.primitive(machine.store.resolve_at(machine.lookup(frame, callee), step));
            (
                primitive
                    .filter(|primitive| primitive.arity() == arguments.len())
                    .map_or(Sharing::Declarative, |it| it.sharing),
                arguments,
            )
        }
        _ => (Sharing::Declarative, &[]),
    }
}

impl Access {
    pub fn of(machine: &Machine, frame: SemanticStatement, marks: &Marks) -> Access {
        let trivial =
            matches!(machine.code.statement(frame.statement).form, Form::Sequence(..) | Form::Local { .. });
        let (sharing, operands) = sharing(machine, frame, machine.now());
        let peeks = matches!(sharing, Sharing::Peeks | Sharing::Shows)
            && !is_ground(machine, machine.lookup(frame, &operands[0]));
        Access {
            global: matches!(sharing, Sharing::Global | Sharing::Shows),
            peeks,
            race: marks.statements.get(&frame.statement).copied(),
            everything: (marks.everything && !trivial)
                || matches!(sharing, Sharing::Exits | Sharing::Anything),
            ..Access::to_entities(machine, frame, machine.now())
        }
    }

    /// Only the part that concerns μ.
    pub fn to_entities(machine: &Machine, frame: SemanticStatement, step: Step) -> Access {
        let (store, (sharing, operands)) = (&machine.store, sharing(machine, frame, step));
        if !matches!(sharing, Sharing::Reads | Sharing::Writes) {
            return Access::default();
        }
        let values =
            operands.iter().take(2).map(|operand| store.resolve_at(machine.lookup(frame, operand), step));
        // `D#K` stands for an entry of D.
        let inner =
            |value: Value| store.fields(value).first().map_or(value, |&first| store.resolve_at(first, step));
        let selects = matches!(
            machine.code.statement(frame.statement).form,
            Form::Operation { operator: Operator::Select, .. }
        );
        let mutable = |value: &Value| match store.entity(*value) {
            Some(Entity::Array(_) | Entity::Dictionary(_)) => true,
            Some(Entity::Cell(_) | Entity::Port(_) | Entity::Lock(_) | Entity::Object(_)) => !selects,
            _ => false,
        };
        Access {
            entities: values.map(inner).filter(mutable).collect(),
            writes: sharing == Sharing::Writes,
            ..Access::default()
        }
    }

    pub fn is_private(&self) -> bool {
        self.entities.is_empty() && !self.global && !self.peeks && self.race.is_none() && !self.everything
    }

    pub fn commutes_with(&self, other: &Access) -> bool {
        let disturbs = |one: &Access, other: &Access| {
            one.everything
                || (one.writes && one.entities.iter().any(|entity| other.entities.contains(entity)))
                || (one.race.is_some() && (other.peeks || other.race == Some(Race::Clash)))
        };
        !((self.global && other.global) || disturbs(self, other) || disturbs(other, self))
    }
}

fn is_ground(machine: &Machine, value: Value) -> bool {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![value]);
    while let Some(value) = pending.pop().map(|value| machine.store.resolve(value)) {
        if value.is(Tag::Variable) {
            return false;
        } else if seen.insert(value) {
            pending.extend(machine.store.fields(value));
        }
    }
    true
}
