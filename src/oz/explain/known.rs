//! What is known of a value before the program runs.
//!
//! Only what decides a call is kept: procedures, classes, objects, and the records that hold or name them.

use std::rc::Rc;

use super::evaluate::InstanceId;
use super::reading::CallId;
use crate::oz::kernel::ProcedureId;
use crate::oz::store::{Store, Tag, Value};

/// Only this many levels of nested records are known.
const MOST_LEVELS: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Known {
    Nothing,
    /// A literal, or something of the base environment.
    Constant(Value),
    /// The new name that this call makes. It may be the label of a private method.
    Name(CallId),
    /// A procedure, with the instance that defined it.
    Closure(ProcedureId, InstanceId),
    /// The class that this call makes in this instance.
    Class(CallId, InstanceId),
    /// An object of this class.
    Object(Rc<Known>),
    Record(Rc<Record>),
    /// A whole list. A class gets its parents and its methods in such lists.
    List(Rc<[Known]>),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Record {
    label: Known,
    /// The fields of which something is known, each with its feature.
    fields: Vec<(Value, Known)>,
    levels: usize,
}

impl Known {
    pub fn record(label: Known, fields: impl IntoIterator<Item = (Value, Known)>) -> Known {
        let is_kept =
            |field: &Known| !matches!(field, Known::Nothing | Known::List(_)) && field.levels() < MOST_LEVELS;
        let fields: Vec<_> = fields.into_iter().filter(|(_, field)| is_kept(field)).collect();
        let levels = 1 + fields.iter().map(|(_, field)| field.levels()).max().unwrap_or(0);
        Known::Record(Rc::new(Record { label: label.literal(), fields, levels }))
    }

    pub fn list(elements: impl IntoIterator<Item = Known>) -> Known {
        let flat = |element| if let Known::List(_) = element { Known::Nothing } else { element };
        Known::List(elements.into_iter().map(flat).collect())
    }

    fn levels(&self) -> usize {
        if let Known::Record(record) = self { record.levels } else { 0 }
    }

    fn literal(self) -> Known {
        if let Known::Constant(_) | Known::Name(_) = self { self } else { Known::Nothing }
    }

    pub fn label(&self, store: &Store) -> Known {
        match self {
            Known::Constant(value) => store.label(*value).map_or(Known::Nothing, Known::Constant),
            Known::Name(_) => self.clone(),
            Known::Record(record) => record.label.clone(),
            _ => Known::Nothing,
        }
    }

    pub fn field(&self, feature: Value, store: &Store) -> Known {
        let found = match self {
            Known::Constant(record) if feature.is(Tag::Small) || store.is_literal(feature) => {
                store.field(*record, feature).map(Known::Constant)
            }
            Known::Record(record) => {
                record.fields.iter().find(|(other, _)| *other == feature).map(|(_, field)| field.clone())
            }
            _ => None,
        };
        found.unwrap_or(Known::Nothing)
    }

    /// The elements of a list, if all of them are there.
    pub fn elements(&self, store: &Store) -> Option<Vec<Known>> {
        match *self {
            Known::List(ref elements) => Some(elements.to_vec()),
            Known::Constant(mut rest) => {
                let mut elements = Vec::new();
                while let Some((head, tail)) = store.as_cons(rest) {
                    elements.push(Known::Constant(head));
                    rest = tail;
                }
                (rest == Value::NIL).then_some(elements)
            }
            _ => None,
        }
    }

    /// The same value without its plain data, so that two calls which differ only in data count as one.
    pub fn without_data(&self, store: &Store) -> Known {
        let is_code = |value: &Value| matches!(value.tag(), Tag::Closure | Tag::Primitive | Tag::Entity);
        match self {
            Known::Constant(value) if is_code(value) => self.clone(),
            // A module of the library is a record of procedures.
            Known::Constant(value) if value.is(Tag::Record) && store.fields(*value).iter().any(is_code) => {
                self.clone()
            }
            Known::Closure(..) | Known::Class(..) | Known::Object(_) => self.clone(),
            Known::Record(record) => {
                let fields =
                    record.fields.iter().map(|(feature, field)| (*feature, field.without_data(store)));
                match Known::record(record.label.clone(), fields) {
                    Known::Record(rest) if rest.fields.is_empty() => Known::Nothing,
                    rest => rest,
                }
            }
            Known::Nothing | Known::Constant(_) | Known::Name(_) | Known::List(_) => Known::Nothing,
        }
    }

    /// The instances whose variables it can reach directly.
    pub fn instances(&self) -> Vec<InstanceId> {
        match self {
            Known::Closure(_, instance) | Known::Class(_, instance) => vec![*instance],
            Known::Object(class) => class.instances(),
            Known::Record(record) => record.fields.iter().flat_map(|(_, field)| field.instances()).collect(),
            Known::List(elements) => elements.iter().flat_map(Known::instances).collect(),
            Known::Nothing | Known::Constant(_) | Known::Name(_) => Vec::new(),
        }
    }
}
