//! Execution states as they are written, before they are compared with the machine.

use crate::source::Span;

/// A word or a sign of a statement.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Text(String),
    /// A word that dots follow at once, so it may have been cut.
    Start(String),
    /// `...` or a label, which stands for any text.
    Anything,
}

#[derive(Clone, Debug)]
pub enum Written {
    /// An atom, a number or a variable. A name is spelt one way however its subscript and primes were typed.
    Word(String),
    Record(String, Vec<(Option<String>, Value)>),
    /// The elements, then the tail.
    List(Vec<Value>),
    Closure(Vec<Token>, Set),
    /// `<Cell 1>`, or `<P/2 Name>`.
    Angled,
    Unbound,
    Anything,
}

impl Written {
    pub fn word(&self) -> Option<&str> {
        if let Written::Word(word) = self { Some(word) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Value {
    pub written: Written,
    pub span: Span,
}

/// An item of an environment or a store.
#[derive(Clone, Debug)]
pub struct Item {
    /// The `X` of `X → x`, or the `c` of `c : x` in μ. An entry of σ has none.
    pub key: Option<Value>,
    /// One value, or several with `=` between them.
    pub values: Vec<Value>,
}

impl Item {
    /// The identifier or the variable that it is about.
    pub fn name(&self) -> Option<&str> {
        self.key.as_ref().or(self.values.first())?.written.word()
    }
}

/// An environment or a store.
#[derive(Clone, Debug, Default)]
pub struct Set {
    pub items: Vec<Item>,
    /// Whether it says that items are left out.
    pub partial: bool,
    pub span: Span,
}

impl Set {
    /// A set of which nothing is said.
    pub fn unknown(span: Span) -> Set {
        Set { items: Vec::new(), partial: true, span }
    }

    /// Adds items. Each hides an older one for the same name.
    pub fn overlay(&mut self, newer: Set) {
        let names: rustc_hash::FxHashSet<&str> = newer.items.iter().filter_map(Item::name).collect();
        self.items.retain(|old| old.name().is_none_or(|name| !names.contains(name)));
        self.items.extend(newer.items);
        self.partial |= newer.partial;
    }
}

#[derive(Clone)]
pub struct Frame {
    pub statement: Vec<Token>,
    /// The line of the program on which the statement starts, if it is given as `lines 4-8`.
    pub line: Option<usize>,
    /// It is None if none is written. Then the variables may stand in the statement, in place of the identifiers.
    pub environment: Option<Set>,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Stack {
    pub frames: Vec<Frame>,
    /// Whether there may be more frames below.
    pub partial: bool,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct State {
    /// Those that are not empty.
    pub stacks: Vec<Stack>,
    /// Whether there may be more stacks than those.
    pub more_threads: bool,
    /// Whether one pair of brackets holds all of it, so that no line beside it can belong to it.
    pub is_one_piece: bool,
    pub store: Set,
    /// Whichever of τ and μ are given.
    pub tables: Vec<Set>,
    pub span: Span,
}
