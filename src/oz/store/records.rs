//! Records. Label and arity are interned together, so matching a pattern compares one number.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Entity, Store, Tag, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(u32);

impl ShapeId {
    pub const CONS: ShapeId = ShapeId(0);

    pub fn number(self) -> u32 {
        self.0
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub label: Value,
    pub width: usize,
    /// The features, in the order of the arity. A tuple lists none.
    features: Box<[Value]>,
}

impl Shape {
    pub fn is_tuple(&self) -> bool {
        self.features.is_empty()
    }

    pub fn feature(&self, position: usize) -> Value {
        self.features.get(position).copied().unwrap_or_else(|| Value::count(position + 1))
    }
}

#[derive(Clone, Default)]
pub(super) struct Shapes {
    all: Vec<Rc<Shape>>,
    index: FxHashMap<Rc<Shape>, ShapeId>,
    pub bytes: usize,
}

impl Store {
    fn intern(&mut self, shape: Shape) -> ShapeId {
        self.shapes.index.get(&shape).copied().unwrap_or_else(|| {
            let shapes = Rc::make_mut(&mut self.shapes);
            let id = ShapeId(shapes.all.len() as u32);
            let shape = Rc::new(shape);
            shapes.bytes += size_of_val(&*shape.features) + 96;
            shapes.all.push(shape.clone());
            shapes.index.insert(shape, id);
            id
        })
    }

    pub fn tuple_shape(&mut self, label: Value, width: usize) -> ShapeId {
        self.intern(Shape { label, width, features: Box::default() })
    }

    /// The features must be distinct and in order.
    pub fn record_shape(&mut self, label: Value, features: Vec<Value>) -> ShapeId {
        let width = features.len();
        let tuple = features.iter().zip(1..).all(|(&feature, position)| feature == Value::count(position));
        self.intern(Shape { label, width, features: if tuple { Box::default() } else { features.into() } })
    }

    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes.all[id.0 as usize]
    }

    #[inline]
    pub fn shape_of(&self, value: Value) -> Option<ShapeId> {
        value.is(Tag::Record).then(|| ShapeId(self.words[value.index()].word()))
    }

    /// The fields of a record. Any other value has none.
    pub fn fields(&self, value: Value) -> &[Value] {
        self.shape_of(value).map_or(&[], |id| &self.words[value.index() + 1..][..self.shape(id).width])
    }

    /// `position` must be less than the record's width.
    #[inline(always)]
    pub fn field_at(&self, record: Value, position: usize) -> Value {
        self.words[record.index() + 1 + position]
    }

    /// The head and tail of a list pair.
    pub fn as_cons(&self, value: Value) -> Option<(Value, Value)> {
        (self.shape_of(value)? == ShapeId::CONS)
            .then(|| (self.words[value.index() + 1], self.words[value.index() + 2]))
    }

    /// Features with their fields, in the order of the arity.
    pub fn items(&self, value: Value) -> Vec<(Value, Value)> {
        let Some(id) = self.shape_of(value) else { return Vec::new() };
        self.fields(value)
            .iter()
            .enumerate()
            .map(|(at, &field)| (self.shape(id).feature(at), field))
            .collect()
    }

    /// The label of a record or literal.
    pub fn label(&self, value: Value) -> Option<Value> {
        self.shape_of(value)
            .map(|id| self.shape(id).label)
            .or_else(|| self.is_literal(value).then_some(value))
    }

    /// A record with no fields is its label.
    #[inline]
    pub fn record(&mut self, shape: ShapeId, fields: &[Value]) -> Value {
        if fields.is_empty() {
            return self.shape(shape).label;
        }
        let record = Value::new(Tag::Record, self.words.len());
        self.words.push(Value::from_word(shape.0));
        self.words.extend(fields.iter().copied());
        record
    }

    pub fn tuple(&mut self, label: Value, fields: &[Value]) -> Value {
        let shape = self.tuple_shape(label, fields.len());
        self.record(shape, fields)
    }

    pub fn named_tuple(&mut self, label: &str, fields: &[Value]) -> Value {
        let label = self.atom(label);
        self.tuple(label, fields)
    }

    /// Where a feature comes twice, the later field wins.
    pub fn record_from(&mut self, label: Value, mut items: Vec<(Value, Value)>) -> Value {
        items.reverse();
        items.sort_by(|left, right| self.compare_features(left.0, right.0));
        items.dedup_by_key(|item| item.0);
        let (features, fields): (Vec<_>, Vec<_>) = items.into_iter().unzip();
        let shape = self.record_shape(label, features);
        self.record(shape, &fields)
    }

    pub fn cons(&mut self, head: Value, tail: Value) -> Value {
        self.record(ShapeId::CONS, &[head, tail])
    }

    pub fn list(&mut self, elements: &[Value]) -> Value {
        elements.iter().rfold(Value::NIL, |tail, &head| self.cons(head, tail))
    }

    pub fn string(&mut self, text: &str) -> Value {
        text.chars().rfold(Value::NIL, |tail, head| self.cons(Value::count(head as usize), tail))
    }

    /// `feature` must have come through [`Store::feature`].
    pub fn field(&self, record: Value, feature: Value) -> Option<Value> {
        let shape = self.shape(self.shape_of(record)?);
        let position = match &*shape.features {
            [] => usize::try_from(feature.as_small()? - 1).ok()?,
            few if few.len() <= 32 => few.iter().position(|&other| other == feature)?,
            many => many.binary_search_by(|&other| self.compare_features(other, feature)).ok()?,
        };
        self.fields(record).get(position).copied()
    }

    pub fn is_name(&self, value: Value) -> bool {
        value.is(Tag::Special) || matches!(self.entity(value), Some(Entity::Name))
    }

    pub fn is_literal(&self, value: Value) -> bool {
        value.is(Tag::Atom) || self.is_name(value)
    }

    /// The one word for a feature, if the value can be one.
    pub fn feature(&mut self, value: Value) -> Option<Value> {
        if value.is(Tag::Small) || self.is_literal(value) {
            return Some(value);
        }
        self.large_feature(value)
    }

    /// Integers, then atoms in alphabetical order, then names by age.
    pub fn compare_features(&self, left: Value, right: Value) -> Ordering {
        let class = |value: Value| match value.tag() {
            Tag::Small | Tag::Number => 0,
            Tag::Atom => 1,
            Tag::Special => 2,
            _ => 3,
        };
        match (class(left), class(right)) {
            (0, 0) => match (left.as_small(), right.as_small()) {
                (Some(left), Some(right)) => left.cmp(&right),
                _ => self.as_big(left).cmp(&self.as_big(right)),
            },
            (1, 1) => self.atom_text(left).cmp(&self.atom_text(right)),
            (first, second) => (first, left.word()).cmp(&(second, right.word())),
        }
    }
}
