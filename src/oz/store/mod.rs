//! The store σ and everything that its values are made of.
//!
//! Every arena only grows, and whatever changes is stamped with its step, so this one store is
//! also the store of every earlier state.

mod abridge;
mod entities;
mod numbers;
pub mod print;
mod records;
mod value;
mod variables;

use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

pub use entities::{Array, Class, Entity, Keyed, Object};
pub use numbers::{Number, float_text};
pub use records::{Shape, ShapeId};
pub use value::{INDEX_LIMIT, Tag, Value};
pub use variables::{Stem, Variable};

#[derive(Clone, Default)]
pub struct Store {
    pub symbols: Symbols,
    variables: Vec<Variable>,
    /// The variables in the order in which they were bound.
    bindings: Vec<u32>,
    /// How many variables each stem has had.
    serials: Vec<u32>,
    /// Records (a shape, then the fields) and closures (a procedure, then its contextual environment).
    words: Vec<Value>,
    shapes: Vec<Rc<Shape>>,
    shape_index: FxHashMap<Rc<Shape>, ShapeId>,
    numbers: Vec<Number>,
    /// The one word for each large integer that has been used as a feature.
    large_features: FxHashMap<BigInt, Value>,
    entities: Vec<Entity>,
    /// Bytes held outside the arenas above.
    pub loose_bytes: usize,
}

impl Store {
    pub fn new() -> Store {
        let mut store = Store::default();
        for atom in ["nil", "|", "#"] {
            store.atom(atom);
        }
        store.tuple_shape(Value::CONS, 2);
        store
    }

    pub fn atom(&mut self, text: &str) -> Value {
        Value::new(Tag::Atom, self.symbols.intern(text).0 as usize)
    }

    pub fn atom_text(&self, value: Value) -> Option<&str> {
        value.is(Tag::Atom).then(|| self.symbols.text(Symbol(value.index() as u32)))
    }

    /// A procedure value: the number of its code, and its contextual environment.
    pub fn closure(&mut self, procedure: u32, context: &[Value]) -> Value {
        let closure = Value::new(Tag::Closure, self.words.len());
        self.words.push(Value::from_word(procedure));
        self.words.extend(context.iter().copied());
        closure
    }

    /// The number of a closure's code.
    #[inline(always)]
    pub fn code_of(&self, closure: Value) -> u32 {
        self.words[closure.index()].word()
    }

    /// Where a closure's contextual environment starts.
    #[inline(always)]
    pub fn context_of(&self, closure: Value) -> u32 {
        closure.index() as u32 + 1
    }

    /// A contextual environment that belongs to no closure.
    pub fn context(&mut self, values: &[Value]) -> u32 {
        self.words.extend(values.iter().copied());
        (self.words.len() - values.len()) as u32
    }

    #[inline(always)]
    pub fn captured(&self, context: u32, position: u32) -> Value {
        self.words[(context + position) as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.variables[..])
            + size_of_val(&self.bindings[..])
            + size_of_val(&self.words[..])
            + size_of_val(&self.numbers[..])
            + size_of_val(&self.entities[..])
            + self.symbols.bytes
            + self.loose_bytes
    }

    /// The length of the longest arena that values point into.
    pub fn longest(&self) -> usize {
        self.words.len().max(self.variables.len()).max(self.numbers.len())
    }
}

/// An interned text: an atom or an identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

#[derive(Clone, Default)]
pub struct Symbols {
    texts: Vec<Rc<str>>,
    index: FxHashMap<Rc<str>, Symbol>,
    bytes: usize,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let (symbol, text) = (Symbol(self.texts.len() as u32), Rc::<str>::from(text));
            self.bytes += text.len() + 64;
            self.texts.push(text.clone());
            self.index.insert(text, symbol);
            symbol
        })
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.index.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }
}
