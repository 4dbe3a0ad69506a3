//! The names that the program offers for a cell, a port, a lock, an object or a table.

use super::{MOST_ENTITIES, Offer, OzRecording};
use crate::oz::store::{Symbol, Value};
use crate::trace::{Step, VariableId};

/// How many elements of a list, or fields of a record, are searched for an entity.
const MOST_PARTS: usize = 32;

impl OzRecording {
    /// The step that made an entity of μ. Gives None if the entity has been collected.
    pub(in crate::oz) fn creation_of(&self, entity: Value) -> Option<Step> {
        let all = self.machine.history().mutable(Step::MAX);
        let position = all.binary_search_by_key(&entity.index(), |(_, other)| other.index()).ok()?;
        Some(all[position].0)
    }

    /// At most `most` offers, for the first entities that this chapter has made.
    pub(super) fn new_entity_offers(&self, most: usize) -> Vec<(Value, Offer)> {
        let history = self.machine.history();
        let own = &history.mutable(Step::MAX)[history.mutable(self.first()).len()..];
        let globals = if own.is_empty() || most == 0 { Vec::new() } else { self.globals(self.last()) };
        let offer = |&(created, entity): &(Step, Value)| {
            Some((entity, self.entity_offer(entity, created, &globals)?))
        };
        own.iter().take(MOST_ENTITIES).filter_map(offer).take(most).collect()
    }

    fn entity_offer(&self, entity: Value, created: Step, globals: &[(Symbol, Value)]) -> Option<Offer> {
        let store = self.machine.store();
        let history = self.machine.history();
        let callers: Vec<Step> = self.own_callers(history.popped(created), history.thread(created)).collect();
        let results = || callers.iter().filter_map(|&call| self.result_of(call));
        let bound = store.bound_in(created).iter().map(|&index| Value::variable(VariableId(index)));
        // A function may hand the entity on to its caller, whose identifier says more.
        let holders = bound.chain(results()).filter(|&variable| store.resolve(variable) == entity);
        let holder = holders.filter_map(|variable| self.declared_name(variable)).last();
        let path =
            globals.iter().find_map(|&(name, value)| self.path_to(entity, store.symbols.text(name), value));
        let owner = results().filter(|&it| store.resolve(it) != entity).find_map(|it| self.declared_name(it));
        let kind = || store.entity(entity).map(|entity| entity.kind().to_lowercase());
        let part = holder.clone().or_else(kind)?;
        let owned = owner.map(|owner| format!("{part} of {owner}"));
        let made_in =
            callers.first().and_then(|&call| self.call_name(history.popped(call), call, usize::MAX));
        let first = holder.or(path.clone()).or(owned.clone())?;
        Some(Offer { first, others: vec![path, owned, made_in.map(|call| format!("{part} of {call}"))] })
    }

    /// An expression that leads from an identifier to an entity in its value, in one step at most.
    fn path_to(&self, entity: Value, identifier: &str, value: Value) -> Option<String> {
        let store = self.machine.store();
        let value = store.resolve(value);
        let is_it = |part: Value| store.resolve(part) == entity;
        if value == entity {
            return Some(identifier.to_owned());
        } else if store.as_cons(value).is_some() {
            let pairs =
                std::iter::successors(store.as_cons(value), |&(_, tail)| store.as_cons(store.resolve(tail)));
            let position = pairs.take(MOST_PARTS).position(|(head, _)| is_it(head))?;
            return Some(format!("{{Nth {identifier} {}}}", position + 1));
        }
        let position = store.fields(value).iter().take(MOST_PARTS).position(|&field| is_it(field))?;
        let feature = store.shape(store.shape_of(value)?).feature(position);
        Some(format!(
            "{identifier}.{}",
            self.machine.anonymous_text(feature, self.last(), super::LONGEST_WORD)
        ))
    }
}
