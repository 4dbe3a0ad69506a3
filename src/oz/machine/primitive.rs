//! What a primitive is, and how it reads its arguments.

use num_bigint::BigInt;

use super::{Effects, Expected, Machine, Outcome, Rule};
use crate::oz::store::{Entity, Tag, Value};

type Run = fn(&mut Machine, &[Value]) -> Outcome<Value>;

/// A library procedure that takes one step. It must not change anything before its last wait.
pub struct Primitive {
    /// Its names in the base environment, with spaces between. The last is the one to show.
    pub names: &'static str,
    pub inputs: usize,
    /// Whether one more argument follows, which is unified with what `run` gives.
    pub result: bool,
    pub rule: Rule,
    pub effects: Effects,
    pub change: Option<Change>,
    pub builtin: Option<Builtin>,
    pub run: Run,
}

/// The primitives that other code must recognise, because their effects do not say enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    NewClass,
    NewObject,
    NewName,
    NewRecord,
    StaticCall,
    ByNeed,
    /// It raises as a `case` without `else` does, where one list has ended before another.
    UnevenLists,
}

/// Which arguments of a primitive say how it changes an entity, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The entity holds this from now on.
    Content(usize),
    Entry {
        key: usize,
        value: usize,
    },
    Removal {
        key: usize,
    },
}

impl Primitive {
    pub const fn function(names: &'static str, inputs: usize, effects: Effects, run: Run) -> Primitive {
        Primitive {
            names,
            inputs,
            result: true,
            rule: Rule::Builtin,
            effects,
            change: None,
            builtin: None,
            run,
        }
    }

    pub const fn procedure(names: &'static str, inputs: usize, effects: Effects, run: Run) -> Primitive {
        Primitive { result: false, ..Primitive::function(names, inputs, effects, run) }
    }

    pub const fn by(self, rule: Rule) -> Primitive {
        Primitive { rule, ..self }
    }

    pub const fn known_as(self, builtin: Builtin) -> Primitive {
        Primitive { builtin: Some(builtin), ..self }
    }

    /// Says that the primitive makes this change, and that its step shows as the `exchange` rule.
    pub const fn making(self, change: Change) -> Primitive {
        assert!(self.effects.contains(Effects::CHANGE));
        Primitive { rule: Rule::Exchange, change: Some(change), ..self }
    }

    pub fn arity(&self) -> usize {
        self.inputs + usize::from(self.result)
    }

    pub fn name(&self) -> &'static str {
        self.names.rsplit_once(' ').map_or(self.names, |(_, last)| last)
    }
}

impl Machine {
    /// Waits for a value, and reads it as `read` does or raises a type error.
    pub fn expect<T>(
        &mut self,
        value: Value,
        expected: &str,
        read: impl FnOnce(&Machine, Value) -> Option<T>,
    ) -> Outcome<T> {
        let value = self.determined(value)?;
        read(self, value).ok_or_else(|| self.type_error(expected, value))
    }

    /// Waits for a value, and answers a question about it.
    pub fn test(&mut self, value: Value, test: impl FnOnce(&Machine, Value) -> bool) -> Outcome<Value> {
        let value = self.determined(value)?;
        Ok(Value::boolean(test(self, value)))
    }

    pub fn test_entity(&mut self, value: Value, test: fn(&Entity) -> bool) -> Outcome<Value> {
        self.test(value, |machine, value| machine.store.entity(value).is_some_and(test))
    }

    pub fn boolean(&mut self, value: Value) -> Outcome<bool> {
        self.expect(value, "true or false", |_, value| value.as_boolean())
    }

    pub fn big_integer(&mut self, value: Value) -> Outcome<BigInt> {
        let big = self.expect(value, Expected::Integer.words(), |machine, value| {
            machine.store.as_big(value).map(|big| big.into_owned())
        })?;
        self.work += big.bits() / 256;
        Ok(big)
    }

    /// An integer that needs more than 64 bits becomes the nearest one that fits.
    pub fn integer(&mut self, value: Value) -> Outcome<i64> {
        let big = self.big_integer(value)?;
        Ok(i64::try_from(&big).unwrap_or(if big > BigInt::ZERO { i64::MAX } else { i64::MIN }))
    }

    pub fn natural(&mut self, value: Value) -> Outcome<usize> {
        usize::try_from(self.integer(value)?)
            .map_err(|_| self.type_error("an integer that is not negative", value))
    }

    pub fn float(&mut self, value: Value) -> Outcome<f64> {
        self.expect(value, Expected::Float.words(), |machine, value| machine.store.as_float(value))
    }

    pub fn character(&mut self, value: Value) -> Outcome<char> {
        self.expect(value, "a character", |_, value| as_character(value))
    }

    pub fn atom(&mut self, value: Value) -> Outcome<String> {
        self.expect(value, "an atom", |machine, value| machine.store.atom_text(value).map(str::to_owned))
    }

    pub fn literal(&mut self, value: Value) -> Outcome<Value> {
        self.expect(value, "an atom or a name", |machine, value| {
            machine.store.is_literal(value).then_some(value)
        })
    }

    /// A record or a literal, with its label.
    pub fn labelled(&mut self, value: Value) -> Outcome<(Value, Value)> {
        self.expect(value, "a record", |machine, value| Some((value, machine.store.label(value)?)))
    }

    /// Waits for the whole list, and gives its elements. Gives None if it does not end in `nil`.
    pub fn spine(&mut self, list: Value) -> Outcome<Option<Vec<Value>>> {
        let mut elements = Vec::new();
        let mut rest = self.determined(list)?;
        // A cycle comes back to the pair seen at the last power of two.
        let mut landmark = rest;
        while let Some((head, tail)) = self.store.as_cons(rest) {
            elements.push(head);
            self.work += 1;
            rest = self.determined(tail)?;
            if rest == landmark {
                return Ok(None);
            } else if elements.len().is_power_of_two() {
                landmark = rest;
            }
        }
        Ok((rest == Value::NIL).then_some(elements))
    }

    pub fn list(&mut self, list: Value) -> Outcome<Vec<Value>> {
        let elements = self.spine(list)?.ok_or_else(|| self.type_error("a list", list))?;
        self.reserve(elements.len() * 32).map(|()| elements)
    }

    /// A list of `Feature#Value`. A bare feature has the value `ABSENT` if `bare` allows one.
    pub fn pairs(&mut self, list: Value, bare: bool) -> Outcome<Vec<(Value, Value)>> {
        let pair = |machine: &mut Machine, element| {
            let element = machine.determined(element)?;
            match (machine.store.label(element), machine.store.fields(element)) {
                (Some(Value::PAIR), &[feature, value]) => Ok((machine.feature(feature)?, value)),
                _ if bare && !element.is(Tag::Record) => Ok((machine.feature(element)?, Value::ABSENT)),
                _ => Err(machine.type_error("a pair Feature#Value", element)),
            }
        };
        self.list(list)?.into_iter().map(|element| pair(self, element)).collect()
    }

    /// Gives None if the value is not a list of characters.
    pub fn maybe_string(&mut self, value: Value) -> Outcome<Option<String>> {
        let Some(elements) = self.spine(value)? else { return Ok(None) };
        elements.into_iter().map(|element| self.determined(element).map(as_character)).collect()
    }

    pub fn string(&mut self, value: Value) -> Outcome<String> {
        self.maybe_string(value)?.ok_or_else(|| self.type_error("a string", value))
    }

    pub fn make_string(&mut self, text: &str) -> Outcome<Value> {
        self.reserve(text.len() * 12).map(|()| self.store.string(text))
    }
}

fn as_character(value: Value) -> Option<char> {
    char::from_u32(u32::try_from(value.as_small()?).ok()?)
}
