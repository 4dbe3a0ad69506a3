//! Values with an identity. Whatever can change keeps its versions.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Store, Tag, Value};
use crate::trace::{Step, ThreadId, Versions};

#[derive(Clone, Debug)]
pub enum Entity {
    Name,
    Cell(Versions<Value>),
    /// The end of its stream.
    Port(Versions<Value>),
    Array(Box<Array>),
    Dictionary(Box<Keyed>),
    Chunk(Value),
    /// Who holds it, with the variable that is bound when they let go.
    Lock(Versions<Option<(ThreadId, Value)>>),
    Class(Rc<Class>),
    Object(Box<Object>),
    Thread(ThreadId),
    ByteString(Rc<str>),
    /// It raises its exception in any thread that needs it.
    Failed(Value),
    /// A part of Mozart that ozstep does not support, by its name. The run ends when a thread needs it.
    Unsupported(Rc<str>),
}

/// A table whose keys are features.
#[derive(Clone, Debug, Default)]
pub struct Keyed(FxHashMap<Value, Versions<Value>>);

#[derive(Clone, Debug)]
pub struct Array {
    pub low: i64,
    pub high: i64,
    pub initial: Value,
    pub written: Keyed,
}

#[derive(Clone, Debug, Default)]
pub struct Class {
    pub name: Option<Value>,
    /// Each member has the class that defines it. A value is `ABSENT` where there is no initial one.
    pub methods: FxHashMap<Value, (Value, Value)>,
    pub attributes: FxHashMap<Value, (Value, Value)>,
    pub features: FxHashMap<Value, (Value, Value)>,
    pub locking: bool,
    pub is_final: bool,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub class: Value,
    /// A record.
    pub features: Value,
    pub attributes: Keyed,
    pub lock: Option<Value>,
}

impl Keyed {
    pub fn get(&self, key: Value) -> Option<Value> {
        self.0.get(&key)?.latest().copied().filter(|&value| value != Value::ABSENT)
    }

    pub fn at(&self, key: Value, step: Step) -> Option<Value> {
        self.0.get(&key)?.at(step).map(|&(_, value)| value).filter(|&value| value != Value::ABSENT)
    }

    /// Writing `ABSENT` removes the key.
    pub fn set(&mut self, key: Value, value: Value, step: Step) {
        self.0.entry(key).or_default().set(step, value);
    }

    pub fn with_room_for(keys: usize) -> Keyed {
        Keyed(FxHashMap::with_capacity_and_hasher(keys, Default::default()))
    }

    /// Its memory, without the earlier values of its keys.
    pub fn bytes(&self) -> usize {
        Keyed::bytes_with(self.0.capacity())
    }

    pub fn bytes_with(keys: usize) -> usize {
        (keys + keys / 7 + 1) * (size_of::<(Value, Versions<Value>)>() + 1) + 96
    }

    /// Whether it must move to a table of twice its size to take this key.
    pub fn is_full_for(&self, key: Value) -> bool {
        self.0.len() == self.0.capacity() && !self.0.contains_key(&key)
    }

    /// How many keys it has ever had.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The keys and values in a state, in no particular order.
    pub fn items(&self, step: Step) -> impl Iterator<Item = (Value, Value)> {
        let present = move |(&key, versions): (&Value, &Versions<Value>)| {
            versions.at(step).map(|&(_, value)| (key, value))
        };
        self.0.iter().filter_map(present).filter(|&(_, value)| value != Value::ABSENT)
    }

    pub fn sorted(&self, step: Step, store: &Store) -> Vec<(Value, Value)> {
        let mut items: Vec<_> = self.items(step).collect();
        items.sort_by(|left, right| store.compare_features(left.0, right.0));
        items
    }
}

impl Array {
    pub fn length(&self) -> usize {
        usize::try_from(self.high.saturating_sub(self.low).saturating_add(1)).unwrap_or(0)
    }
}

impl Entity {
    /// The step that last changed it. For a table, that is the last change at `key` if there is one.
    pub fn last_change(&self, key: Option<Value>) -> Option<Step> {
        let last = |versions: &Versions<Value>| versions.at(Step::MAX).map(|&(step, _)| step);
        let Keyed(table) = match self {
            Entity::Cell(versions) => return last(versions),
            Entity::Array(array) => &array.written,
            Entity::Dictionary(table) => &**table,
            Entity::Object(object) => &object.attributes,
            _ => return None,
        };
        match key {
            Some(key) => table.get(&key).and_then(last),
            None => table.values().filter_map(last).max(),
        }
    }

    /// How much memory it takes outside its entry. Only written elements are stored, but an array counts at its full size.
    pub fn loose_bytes(&self) -> usize {
        match self {
            Entity::Array(array) => array.length().saturating_mul(8).saturating_add(array.written.bytes()),
            Entity::Dictionary(table) => table.bytes(),
            Entity::Object(object) => object.attributes.bytes(),
            Entity::Class(class) => {
                (class.attributes.len() + class.features.len() + class.methods.len()) * 16 + 200
            }
            Entity::ByteString(text) => text.len(),
            _ => 0,
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Entity::Name => "Name",
            Entity::Cell(_) => "Cell",
            Entity::Port(_) => "Port",
            Entity::Array(_) => "Array",
            Entity::Dictionary(_) => "Dictionary",
            Entity::Chunk(_) => "Chunk",
            Entity::Lock(_) => "Lock",
            Entity::Class(_) => "Class",
            Entity::Object(_) => "Object",
            Entity::Thread(_) => "Thread",
            Entity::ByteString(_) => "ByteString",
            Entity::Failed(_) => "Failed",
            Entity::Unsupported(_) => "Unsupported",
        }
    }

    /// The values that it refers to in a state.
    pub fn contents(&self, step: Step) -> Vec<Value> {
        let values = |table: &Keyed| table.items(step).map(|(_, value)| value).collect::<Vec<_>>();
        match self {
            Entity::Cell(versions) | Entity::Port(versions) => {
                versions.at(step).map(|held| held.1).into_iter().collect()
            }
            Entity::Array(array) => [values(&array.written), vec![array.initial]].concat(),
            Entity::Dictionary(table) => values(table),
            Entity::Chunk(value) | Entity::Failed(value) => vec![*value],
            Entity::Object(object) => {
                [values(&object.attributes), vec![object.class, object.features]].concat()
            }
            Entity::Class(class) => [&class.methods, &class.attributes, &class.features]
                .iter()
                .flat_map(|members| members.values().map(|&(value, _)| value))
                .collect(),
            Entity::Name
            | Entity::Lock(_)
            | Entity::Thread(_)
            | Entity::ByteString(_)
            | Entity::Unsupported(_) => Vec::new(),
        }
    }
}

impl Store {
    pub fn new_entity(&mut self, entity: Entity) -> Value {
        let value = self.next_entity();
        self.entities.push(entity);
        value
    }

    /// The value that the next new entity will be.
    pub fn next_entity(&self) -> Value {
        Value::new(Tag::Entity, self.entities.count() as usize)
    }

    /// A collection keeps no entry for a name.
    #[inline(always)]
    pub fn entity(&self, value: Value) -> Option<&Entity> {
        value.is(Tag::Entity).then(|| self.entities.get(value.index() as u32).unwrap_or(&Entity::Name))
    }

    #[inline(always)]
    pub fn entity_mut(&mut self, value: Value) -> Option<&mut Entity> {
        value.is(Tag::Entity).then(|| self.entities.get_mut(value.index() as u32))?
    }

    pub fn class(&self, value: Value) -> Option<&Rc<Class>> {
        match self.entity(value) {
            Some(Entity::Class(class)) => Some(class),
            _ => None,
        }
    }

    pub fn object(&self, value: Value) -> Option<&Object> {
        match self.entity(value) {
            Some(Entity::Object(object)) => Some(object),
            _ => None,
        }
    }
}
