//! The store σ and everything that its values are made of.
//!
//! Within a chapter every arena only grows, and whatever changes is stamped with its step, so this one
//! store is also the store of every earlier state of the chapter.

mod abridge;
mod bits;
mod compact;
mod entities;
mod numbered;
mod numbers;
pub mod print;
mod records;
mod value;
mod variables;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use bits::Bits;
pub use compact::{Marks, Moves};
pub use entities::{Array, Class, Entity, Keyed, Object};
pub use numbered::Numbered;
pub use numbers::{Number, float_text};
pub use records::ShapeId;
pub use value::{INDEX_LIMIT, Tag, Value};
pub use variables::{Stem, Variable};

crate::trace::index_type! {
    /// The position of a procedure in the program's code. It is all that the store knows of code.
    #[derive(Default)]
    ProcedureId
}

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
    shapes: Rc<records::Shapes>,
    numbers: Vec<Number>,
    large_features: Rc<numbers::LargeFeatures>,
    entities: Numbered<Entity>,
    pinned: compact::Pinned,
    old: compact::Old,
    /// How many variables have been collected.
    collected: u64,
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

    /// Starts a contextual environment. Nothing else may be added to the store until it is part of a closure.
    #[inline(always)]
    pub fn new_context(&mut self) -> Context {
        self.words.push(Value::ABSENT);
        Context(self.words.len() - 1)
    }

    #[inline(always)]
    pub fn capture(&mut self, value: Value) {
        self.words.push(value);
    }

    /// A procedure value: the number of its code, and its contextual environment.
    #[inline(always)]
    pub fn closure(&mut self, procedure: ProcedureId, Context(start): Context) -> Value {
        self.words[start] = Value::from_word(procedure.0);
        Value::new(Tag::Closure, start)
    }

    /// The number of a closure's code.
    #[inline(always)]
    pub fn code_of(&self, closure: Value) -> ProcedureId {
        ProcedureId(self.words[closure.index()].word())
    }

    /// Where a closure's contextual environment starts.
    #[inline(always)]
    pub fn context_of(&self, closure: Value) -> u32 {
        closure.index() as u32 + 1
    }

    /// The closure that has a context. An activation that no closure has made has the context 0, which gives None.
    pub fn closure_with(&self, context: u32) -> Option<Value> {
        context.checked_sub(1).map(|index| Value::new(Tag::Closure, index as usize))
    }

    pub fn context(&self, closure: Value, size: usize) -> &[Value] {
        &self.words[closure.index() + 1..][..size]
    }

    #[inline(always)]
    pub fn captured(&self, context: u32, position: u32) -> Value {
        self.words[(context + position) as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.variables[..])
            + size_of_val(&self.bindings[..])
            + size_of_val(&self.serials[..])
            + size_of_val(&self.words[..])
            + size_of_val(&self.numbers[..])
            + self.entities.bytes()
            + self.interned_bytes()
            + self.loose_bytes
    }

    /// How much memory the tables take that are never collected. Copies of a store share them until one adds to them.
    pub fn interned_bytes(&self) -> usize {
        self.symbols.0.bytes + self.shapes.bytes + self.large_features.bytes
    }

    pub fn collected(&self) -> u64 {
        self.collected
    }

    /// The length of the longest arena that values point into.
    pub fn longest(&self) -> usize {
        self.words
            .len()
            .max(self.variables.len())
            .max(self.numbers.len() * 2)
            .max(self.entities.count() as usize)
    }
}

/// A contextual environment that is being made.
pub struct Context(usize);

/// The text's own header, its place in the list, and its place in a table that doubles.
const BYTES_PER_SYMBOL: usize = 144;

/// An interned text: an atom or an identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

#[derive(Clone, Default)]
pub struct Symbols(Rc<Texts>);

#[derive(Clone, Default)]
struct Texts {
    texts: Vec<Rc<str>>,
    index: FxHashMap<Rc<str>, Symbol>,
    bytes: usize,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let table = Rc::make_mut(&mut self.0);
            let symbol = Symbol(table.texts.len() as u32);
            let text = Rc::<str>::from(text);
            table.bytes += text.len() + BYTES_PER_SYMBOL;
            table.texts.push(text.clone());
            table.index.insert(text, symbol);
            symbol
        })
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.0.index.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.0.texts[symbol.0 as usize]
    }
}
