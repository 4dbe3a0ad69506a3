//! The store without its garbage. What is kept stays in its order, with its names and stamps.
//!
//! A partial collection assumes that all that the last collection kept is still alive, and leaves it in place.

use std::ops::Range;
use std::rc::Rc;

use super::{Array, Bits, Class, Entity, Keyed, Number, Object, Store, Tag, Value, Variable};
use crate::source::Assured;
use crate::trace::{Step, VariableId, Versions, reuse_memory};

/// What the code refers to. It stays where it is.
#[derive(Clone, Default)]
pub(super) struct Pinned {
    words: usize,
    numbers: usize,
    entities: Vec<Range<u32>>,
}

/// How much of each arena has outlived a collection.
#[derive(Clone, Copy, Default)]
pub struct Old {
    pub variables: usize,
    words: usize,
    numbers: usize,
    /// How much memory those numbers take outside their arena.
    number_bytes: usize,
}

/// The values that are to be kept, each with all that it refers to.
pub struct Marks<'s> {
    store: &'s Store,
    pub old: Old,
    variables: Bits,
    records: Bits,
    closures: Bits,
    numbers: Bits,
    entities: Bits,
    /// The closures whose contexts an activation still needs. They do not keep what they have captured alive.
    contexts: Bits,
}

/// Where the marked values come to lie.
pub struct Moves<'s> {
    marks: Marks<'s>,
    words: Bits,
    /// The words that hold values, and not the number of a shape or of code.
    fields: Bits,
    numbers: Bits,
}

impl Store {
    /// Whatever `make` adds to the store is a constant of the code.
    pub fn pinning<T>(&mut self, make: impl FnOnce(&mut Store) -> T) -> T {
        let words = self.words.len();
        let numbers = self.numbers.len();
        let entities = self.entities.count();
        let made = make(self);
        if self.words.len() > words {
            self.pinned.words = self.words.len();
        }
        if self.numbers.len() > numbers {
            self.pinned.numbers = self.numbers.len();
        }
        self.pinned.entities.push(entities..self.entities.count());
        made
    }

    /// Marks all that the store holds so far as constants of the code.
    pub fn pin(&mut self) {
        let entities = Vec::from_iter(Some(0..self.entities.count()));
        self.pinned = Pinned { words: self.words.len(), numbers: self.numbers.len(), entities };
    }

    /// The entities that the last collection has kept.
    pub fn old_entities(&self) -> impl Iterator<Item = Value> {
        self.entities.old().iter().map(|&number| Value::new(Tag::Entity, number as usize))
    }

    pub fn constant_entities(&self) -> impl Iterator<Item = Value> {
        self.pinned.entities.iter().cloned().flatten().map(|number| Value::new(Tag::Entity, number as usize))
    }

    /// A store from [`Moves::store`] lacks its old part. This takes that part, and the memory, from the earlier store.
    pub fn restore_old_part(&mut self, retired: Store) {
        let old = self.old;
        reuse_memory(&mut self.variables, retired.variables, old.variables);
        reuse_memory(&mut self.words, retired.words, old.words);
        reuse_memory(&mut self.numbers, retired.numbers, old.numbers);
        self.old = Old {
            variables: self.variables.len(),
            words: self.words.len(),
            numbers: self.numbers.len(),
            ..old
        };
        reuse_memory(&mut self.bindings, retired.bindings, 0);
        self.entities.reuse_memory(retired.entities);
    }

    /// Moves a whole store into the memory of another.
    pub fn reuse_memory_of(&mut self, retired: Store) {
        self.old = Old { number_bytes: self.old.number_bytes, ..Old::default() };
        self.restore_old_part(retired);
    }

    /// How much memory those arenas take whose old part a collection can leave in place.
    pub fn arena_bytes(&self) -> usize {
        size_of_val(&self.variables[..])
            + size_of_val(&self.words[..])
            + size_of_val(&self.numbers[..])
            + self.old.number_bytes
    }

    /// Whether the word means the same in every chapter. A name is nothing but its number.
    #[inline(always)]
    pub fn is_lasting(&self, value: Value) -> bool {
        match value.tag() {
            Tag::Variable | Tag::Record | Tag::Closure => false,
            Tag::Number => value.index() >= self.numbers.len(),
            Tag::Entity => self.is_name(value),
            Tag::Atom | Tag::Primitive | Tag::Special | Tag::Small => true,
        }
    }
}

impl<'s> Marks<'s> {
    pub fn new(store: &'s Store, is_full: bool) -> Marks<'s> {
        let old = if is_full { Old::default() } else { store.old };
        let words = || Bits::above(old.words, store.words.len());
        Marks {
            store,
            old,
            variables: Bits::above(old.variables, store.variables.len()),
            records: words(),
            closures: words(),
            numbers: Bits::above(old.numbers, store.numbers.len()),
            entities: Bits::new(store.entities.items().len()),
            contexts: words(),
        }
    }

    /// The old variables that have been bound since the last collection.
    pub fn newly_bound(&self) -> impl Iterator<Item = Value> + use<'s> {
        let old = self.old.variables;
        let bindings = if old == 0 { &[][..] } else { &self.store.bindings };
        bindings
            .iter()
            .filter(move |&&index| (index as usize) < old)
            .map(|&index| Value::variable(VariableId(index)))
    }

    #[inline(always)]
    fn position(&self, value: Value) -> usize {
        let entity = || {
            let position = self.store.entities.position(value.index() as u32);
            position.assured("an entity that is not a name has an entry").unwrap_or(0)
        };
        if value.is(Tag::Entity) { entity() } else { value.index() }
    }

    #[inline(always)]
    fn bits(&mut self, value: Value) -> &mut Bits {
        match value.tag() {
            Tag::Variable => &mut self.variables,
            Tag::Record => &mut self.records,
            Tag::Closure => &mut self.closures,
            Tag::Number => &mut self.numbers,
            _ => &mut self.entities,
        }
    }

    /// Marks a value that is not [lasting](Store::is_lasting). Returns whether it was unmarked.
    #[inline(always)]
    pub fn insert(&mut self, value: Value) -> bool {
        let at = self.position(value);
        self.bits(value).insert(at)
    }

    pub fn remove(&mut self, value: Value) {
        let at = self.position(value);
        self.bits(value).remove(at);
    }

    #[inline(always)]
    pub fn has(&self, value: Value) -> bool {
        match value.tag() {
            Tag::Variable => self.variables.has(value.index()),
            Tag::Record => self.records.has(value.index()),
            Tag::Closure => self.closures.has(value.index()),
            _ if self.store.is_lasting(value) => true,
            Tag::Number => self.numbers.has(value.index()),
            _ => self.entities.has(self.position(value)),
        }
    }

    pub fn keep_context(&mut self, closure: Value) {
        self.contexts.insert(closure.index());
    }

    pub fn variable_count(&self) -> usize {
        self.variables.count()
    }

    /// About how much memory the copy will take.
    pub fn bytes(&self) -> usize {
        (self.variables.count() + self.old.variables) * (size_of::<Variable>() + 12)
            + (self.records.count() + self.closures.count()) * 12
            + self.old.words * 4
            + self.store.entities.bytes_of(self.entities.count())
            + self.entities.iter().map(|at| self.store.entities.items()[at].loose_bytes()).sum::<usize>()
            + self
                .numbers
                .iter()
                .map(|at| size_of::<Number>() + self.store.numbers[at].loose_bytes())
                .sum::<usize>()
    }

    /// `captured` gives the size of a closure's contextual environment.
    pub fn close(mut self, captured: impl Fn(Value) -> usize) -> Moves<'s> {
        let store = self.store;
        let mut words = Bits::above(self.old.words, store.words.len());
        let mut fields = words.clone();
        let records = self.records.iter().map(|at| (at, store.fields(Value::new(Tag::Record, at)).len()));
        let closures = self.closures.iter().chain(self.contexts.iter());
        for (at, width) in records.chain(closures.map(|at| (at, captured(Value::new(Tag::Closure, at))))) {
            words.fill(at..at + 1 + width);
            fields.fill(at + 1..at + 1 + width);
        }
        words.fill(0..store.pinned.words);
        let mut numbers = self.numbers.clone();
        numbers.fill(0..store.pinned.numbers);
        [&mut words, &mut numbers, &mut self.variables].into_iter().for_each(Bits::close);
        Moves { marks: self, words, fields, numbers }
    }
}

impl Moves<'_> {
    /// The value in the next chapter, or `GONE` if it is not kept.
    #[inline(always)]
    pub fn value(&self, value: Value) -> Value {
        let marks = &self.marks;
        let index = value.index();
        match value.tag() {
            Tag::Variable if marks.variables.has(index) => {
                Value::new(Tag::Variable, marks.variables.rank(index))
            }
            Tag::Record if marks.records.has(index) => Value::new(Tag::Record, self.words.rank(index)),
            Tag::Small | Tag::Atom => value,
            _ => self.other_value(value),
        }
    }

    fn other_value(&self, value: Value) -> Value {
        match value.tag() {
            _ if !self.marks.has(value) => Value::GONE,
            Tag::Closure => Value::new(Tag::Closure, self.words.rank(value.index())),
            Tag::Number if !self.marks.store.is_lasting(value) => {
                Value::new(Tag::Number, self.numbers.rank(value.index()))
            }
            _ => value,
        }
    }

    pub fn keeps(&self, value: Value) -> bool {
        self.marks.has(value)
    }

    pub fn context(&self, context: u32) -> u32 {
        self.words.rank(context as usize) as u32
    }

    pub fn marks(&self) -> &Marks<'_> {
        &self.marks
    }

    /// The variables that are copied, in order, with their numbers from before the collection.
    pub fn variables(&self) -> impl Iterator<Item = Value> {
        self.marks.variables.iter().map(|index| Value::variable(VariableId::at(index)))
    }

    /// The store of the next chapter. It still lacks the old part, and its unbound variables have no watchers yet.
    pub fn store(&self) -> Store {
        let old = self.marks.store;
        let stay = self.marks.old;
        let word = |at: usize| if self.fields.has(at) { self.value(old.words[at]) } else { old.words[at] };
        let entity = |number: u32, entity: &Entity| {
            let is_kept =
                !matches!(entity, Entity::Name) && self.keeps(Value::new(Tag::Entity, number as usize));
            is_kept.then(|| self.entity(entity))
        };
        let mut variables = Vec::with_capacity(self.marks.variable_count());
        self.variables().for_each(|it| variables.push(old.variable(it).moved(|value| self.value(value))));
        let mut words = Vec::with_capacity(self.words.count());
        self.words.iter().for_each(|at| words.push(word(at)));
        let numbers: Vec<Number> = self.numbers.iter().map(|at| old.numbers[at].clone()).collect();
        let entities = old.entities.kept(entity);
        let number_bytes = stay.number_bytes + numbers.iter().map(Number::loose_bytes).sum::<usize>();
        Store {
            symbols: old.symbols.clone(),
            collected: old.collected + (old.variables.len() - stay.variables - variables.len()) as u64,
            variables,
            bindings: Vec::new(),
            serials: old.serials.clone(),
            words,
            shapes: old.shapes.clone(),
            loose_bytes: number_bytes + entities.items().iter().map(Entity::loose_bytes).sum::<usize>(),
            old: Old { number_bytes, ..stay },
            numbers,
            large_features: old.large_features.clone(),
            entities,
            pinned: old.pinned.clone(),
        }
    }

    fn versions(&self, versions: &[(Step, Value)]) -> Versions<Value> {
        versions.iter().map(|&(step, value)| (step, self.value(value))).collect()
    }

    fn table(&self, table: &Keyed) -> Keyed {
        let mut kept = Keyed::with_room_for(table.items(Step::MAX).count());
        table.items(Step::MAX).for_each(|(key, value)| kept.set(key, self.value(value), Step::START));
        kept
    }

    fn entity(&self, entity: &Entity) -> Entity {
        let moved = |value: Value| self.value(value);
        match entity {
            // A cell still tells what it held before.
            Entity::Cell(contents) => {
                let before = contents.before(Step::MAX).map_or(Step::MAX, |&(step, _)| step);
                Entity::Cell(self.versions(contents.since(before)))
            }
            Entity::Port(ends) => Entity::Port(self.versions(ends.since(Step::MAX))),
            Entity::Array(array) => Entity::Array(Box::new(Array {
                initial: moved(array.initial),
                written: self.table(&array.written),
                ..**array
            })),
            Entity::Dictionary(table) => Entity::Dictionary(Box::new(self.table(table))),
            Entity::Chunk(record) => Entity::Chunk(moved(*record)),
            Entity::Failed(exception) => Entity::Failed(moved(*exception)),
            Entity::Lock(holders) => {
                let holder = holders.latest().copied().flatten();
                Entity::Lock(Versions::new(
                    Step::START,
                    holder.map(|(thread, released)| (thread, moved(released))),
                ))
            }
            Entity::Class(class) => {
                let mut class = Class { name: class.name.map(moved), ..(**class).clone() };
                for members in [&mut class.methods, &mut class.attributes, &mut class.features] {
                    members.values_mut().for_each(|(value, _)| *value = moved(*value));
                }
                Entity::Class(Rc::new(class))
            }
            Entity::Object(object) => Entity::Object(Box::new(Object {
                features: moved(object.features),
                attributes: self.table(&object.attributes),
                ..**object
            })),
            Entity::Name | Entity::Thread(_) | Entity::ByteString(_) | Entity::Unsupported(_) => {
                entity.clone()
            }
        }
    }
}
