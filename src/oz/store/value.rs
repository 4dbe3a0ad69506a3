//! A value in 32 bits.

use crate::trace::VariableId;

/// An odd word is a 31-bit integer. An even one has three bits of tag and 28 of index.
/// Equal words are the same value; different words may still be equal records or numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Variable,
    Record,
    Atom,
    Closure,
    /// A float, or an integer that is too large for the word.
    Number,
    Entity,
    Primitive,
    /// `true`, `false`, `unit` and the marks.
    Special,
    Small,
}

/// One more than the highest index that a value can hold.
pub const INDEX_LIMIT: usize = 1 << 28;

impl Value {
    pub const FALSE: Value = Value::new(Tag::Special, 0);
    pub const TRUE: Value = Value::new(Tag::Special, 1);
    pub const UNIT: Value = Value::new(Tag::Special, 2);
    /// No value: a slot not yet filled, a removed key, an identifier that dynamic scoping did not find.
    pub const ABSENT: Value = Value::new(Tag::Special, 3);
    /// What has been collected, where a past step that is remembered still refers to it.
    pub const GONE: Value = Value::new(Tag::Special, 4);
    // The first symbols of every store.
    pub const NIL: Value = Value::new(Tag::Atom, 0);
    pub const CONS: Value = Value::new(Tag::Atom, 1);
    pub const PAIR: Value = Value::new(Tag::Atom, 2);

    pub const fn new(tag: Tag, index: usize) -> Value {
        Value((index as u32) << 4 | (tag as u32) << 1)
    }

    /// The variable with this position in the store.
    pub const fn variable(id: VariableId) -> Value {
        Value::new(Tag::Variable, id.0 as usize)
    }

    /// The integer in a word, if it fits.
    pub fn small(integer: i64) -> Option<Value> {
        (-(1 << 30)..1 << 30).contains(&integer).then_some(Value((integer as u32) << 1 | 1))
    }

    /// The integer for a count or a character code. Those always fit in a word.
    pub fn count(count: usize) -> Value {
        Value((count as u32) << 1 | 1)
    }

    pub fn boolean(boolean: bool) -> Value {
        Value::new(Tag::Special, usize::from(boolean))
    }

    pub fn tag(self) -> Tag {
        match self.0 & 15 {
            0 => Tag::Variable,
            2 => Tag::Record,
            4 => Tag::Atom,
            6 => Tag::Closure,
            8 => Tag::Number,
            10 => Tag::Entity,
            12 => Tag::Primitive,
            14 => Tag::Special,
            _ => Tag::Small,
        }
    }

    pub fn is(self, tag: Tag) -> bool {
        if tag == Tag::Small { self.0 & 1 == 1 } else { self.0 & 15 == (tag as u32) << 1 }
    }

    pub fn index(self) -> usize {
        (self.0 >> 4) as usize
    }

    pub fn as_small(self) -> Option<i64> {
        self.is(Tag::Small).then_some(i64::from(self.0 as i32 >> 1))
    }

    pub fn as_boolean(self) -> Option<bool> {
        (self == Value::TRUE || self == Value::FALSE).then_some(self == Value::TRUE)
    }

    /// Arenas of values keep their headers in words of the same type.
    pub const fn from_word(word: u32) -> Value {
        Value(word)
    }

    pub fn word(self) -> u32 {
        self.0
    }
}
