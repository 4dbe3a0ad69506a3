//! Single-assignment variables, stamped with the steps that created and bound them.

use super::{Store, Symbol, Tag, Value};
use crate::trace::{Step, VariableKey, VariableName};

/// A `bound` at or above this is no step: the variable is unbound, and the low bits are flags.
const UNBOUND: u32 = 0xffff_ff00;

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub created: Step,
    bound: u32,
    /// The binding. While there is none, the word is the head of the list of its watchers.
    value: Value,
    stem: Stem,
    /// Its number among the variables of its stem.
    serial: u32,
}

/// The name of a variable without its number. An odd stem is the library's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stem(u32);

impl Variable {
    pub const NEEDED: u32 = 0x80;
    pub const READ_ONLY: u32 = 0x40;
    /// Bounds the length of the chains of aliases that end here.
    pub const RANK: u32 = 0x3f;

    pub fn is_bound(&self) -> bool {
        self.bound < UNBOUND
    }

    pub fn bound_by(&self, step: Step) -> Option<Step> {
        (self.is_bound() && self.bound <= step.0).then_some(Step(self.bound))
    }

    pub fn binding(&self, step: Step) -> Option<Value> {
        self.bound_by(step).map(|_| self.value)
    }

    pub fn in_library(&self) -> bool {
        self.stem.0 & 1 == 1
    }

    /// It is the same in every chapter, and no other variable has it.
    pub fn key(&self) -> VariableKey {
        VariableKey(self.stem.0, self.serial)
    }

    /// A copy for another store.
    pub fn moved(&self, moved: impl Fn(Value) -> Value) -> Variable {
        Variable { value: if self.is_bound() { moved(self.value) } else { Value::from_word(0) }, ..*self }
    }

    // What follows is for unbound variables only.

    pub fn flags(&self) -> u32 {
        self.bound & !UNBOUND
    }

    pub fn has(&self, flag: u32) -> bool {
        self.bound & flag != 0
    }

    pub fn set_flags(&mut self, flags: u32) {
        self.bound = UNBOUND | flags;
    }

    /// The index of its newest watcher, or 0 if it has none.
    pub fn watchers(&self) -> u32 {
        self.value.word()
    }

    pub fn set_watchers(&mut self, head: u32) {
        self.value = Value::from_word(head);
    }
}

impl Store {
    /// The stem of the variables that an identifier declares: its name in lower case.
    pub fn stem(&mut self, identifier: &str, library: bool) -> Stem {
        let symbol = self.symbols.intern(&identifier.trim_matches('`').to_lowercase());
        let stem = symbol.0 * 2 + u32::from(library);
        self.serials.resize(self.serials.len().max(stem as usize + 1), 0);
        Stem(stem)
    }

    #[inline(always)]
    pub fn new_variable(&mut self, stem: Stem, step: Step) -> Value {
        let serial = &mut self.serials[stem.0 as usize];
        *serial = serial.wrapping_add(1);
        let variable =
            Variable { created: step, bound: UNBOUND, value: Value::from_word(0), stem, serial: *serial };
        self.variables.push(variable);
        Value::new(Tag::Variable, self.variables.len() - 1)
    }

    #[inline(always)]
    pub fn variable(&self, variable: Value) -> &Variable {
        &self.variables[variable.index()]
    }

    pub fn variable_mut(&mut self, variable: Value) -> &mut Variable {
        &mut self.variables[variable.index()]
    }

    /// Records a binding. It is the machine that then wakes the variable's watchers.
    #[inline(always)]
    pub fn stamp(&mut self, variable: Value, value: Value, step: Step) {
        let entry = &mut self.variables[variable.index()];
        entry.bound = step.0;
        entry.value = value;
        self.bindings.push(variable.index() as u32);
    }

    /// Follows bindings in the present state, to a value or an unbound variable.
    #[inline(always)]
    pub fn resolve(&self, value: Value) -> Value {
        self.resolve_at(value, Step(UNBOUND - 1))
    }

    #[inline(always)]
    pub fn resolve_at(&self, mut value: Value, step: Step) -> Value {
        while value.is(Tag::Variable) {
            let variable = &self.variables[value.index()];
            if variable.bound > step.0 {
                break;
            }
            value = variable.value;
        }
        value
    }

    /// The bound variables on the way from `value` to what it resolves to.
    pub fn chain(&self, value: Value, step: Step) -> impl Iterator<Item = (Value, Step)> {
        let link = move |value: Value| {
            let variable = value.is(Tag::Variable).then(|| &self.variables[value.index()])?;
            variable.bound_by(step).map(|bound| (value, bound))
        };
        std::iter::successors(link(value), move |&(variable, _)| link(self.variables[variable.index()].value))
    }

    pub fn variables_until(&self, step: Step) -> usize {
        self.variables.partition_point(|variable| variable.created <= step)
    }

    /// The variables that a step bound, in order.
    pub fn bound_in(&self, step: Step) -> &[u32] {
        let until = |step: Step| {
            self.bindings.partition_point(|&index| self.variables[index as usize].bound < step.0)
        };
        &self.bindings[until(step)..until(step + 1)]
    }

    pub fn name_of(&self, variable: &Variable) -> VariableName<'_> {
        VariableName {
            stem: self.symbols.text(Symbol(variable.stem.0 / 2)),
            is_primed: variable.in_library(),
            serial: Some(variable.serial),
        }
    }

    pub fn variable_name(&self, index: usize) -> String {
        self.name_of(&self.variables[index]).to_string()
    }

    /// The key of the variable with this name, if one has been made.
    pub fn variable_named(&self, stem: &str, serial: u32, library: bool) -> Option<VariableKey> {
        Some(VariableKey(self.symbols.find(stem)?.0 * 2 + u32::from(library), serial))
            .filter(|&key| self.has_made(key))
    }

    pub fn has_made(&self, VariableKey(stem, serial): VariableKey) -> bool {
        self.serials.get(stem as usize).is_some_and(|&count| (1..=count).contains(&serial))
    }

    pub fn find_variable(&self, key: VariableKey) -> Option<usize> {
        self.has_made(key).then(|| self.variables.iter().position(|variable| variable.key() == key))?
    }
}
