//! What a step touches that another thread could notice.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::marks::{Marks, Race};
use crate::oz::kernel::Form;
use crate::oz::machine::{Effects, Machine, SemanticStatement};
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

/// All threads share the output, the random numbers and the supply of names.
const GLOBAL: Effects = Effects::PRINT.and(Effects::RANDOM).and(Effects::NEW_NAME);

impl Access {
    pub fn of(machine: &Machine, frame: SemanticStatement, marks: &Marks) -> Access {
        let trivial =
            matches!(machine.code().statement(frame.statement).form, Form::Sequence(..) | Form::Local { .. });
        let (effects, operands) = machine.effects(frame, machine.now());
        let peeks =
            effects.contains(Effects::PEEK) && !is_ground(machine, machine.lookup(frame, &operands[0]));
        Access {
            global: effects.intersects(GLOBAL),
            peeks,
            race: marks.statements.get(&frame.statement).copied(),
            everything: (marks.everything && !trivial)
                || effects.intersects(Effects::EXIT | Effects::SCHEDULE),
            ..Access::to_entities(machine, frame, machine.now())
        }
    }

    /// The access of a step to the mutable store μ, and nothing else.
    pub fn to_entities(machine: &Machine, frame: SemanticStatement, step: Step) -> Access {
        let store = machine.store();
        let (effects, operands) = machine.effects(frame, step);
        if !effects.intersects(Effects::READ | Effects::CHANGE) {
            return Access::default();
        }
        let values =
            operands.iter().take(2).map(|operand| store.resolve_at(machine.lookup(frame, operand), step));
        // `D#K` stands for an entry of D.
        let inner =
            |value: Value| store.fields(value).first().map_or(value, |&first| store.resolve_at(first, step));
        let selects = matches!(
            machine.code().statement(frame.statement).form,
            Form::Operation { operator: Operator::Select, .. }
        );
        let mutable = |value: &Value| match store.entity(*value) {
            Some(Entity::Array(_) | Entity::Dictionary(_)) => true,
            Some(Entity::Cell(_) | Entity::Port(_) | Entity::Lock(_) | Entity::Object(_)) => !selects,
            _ => false,
        };
        Access {
            entities: values.map(inner).filter(mutable).collect(),
            writes: effects.contains(Effects::CHANGE),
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
    let mut seen = FxHashSet::default();
    let mut pending = vec![value];
    while let Some(value) = pending.pop().map(|value| machine.store().resolve(value)) {
        if value.is(Tag::Variable) {
            return false;
        } else if seen.insert(value) {
            pending.extend(machine.store().fields(value));
        }
    }
    true
}
