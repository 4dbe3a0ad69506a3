//! The syntax tree: one kind of phrase for statements, expressions and patterns.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::source::{Span, descend};

pub type Name = Rc<str>;

/// A cheap handle, so that rewriting can share parts of the tree.
#[derive(Clone, Debug)]
pub struct Phrase {
    pub span: Span,
    node: Rc<Node>,
}

#[derive(Debug)]
pub enum Node {
    Identifier(Name),
    /// A library name, whatever the user has declared. Only rewriting makes these.
    Base(Name),
    /// `!X`
    Escaped(Name),
    Wildcard,
    Dollar,
    SelfObject,
    Skip,
    Literal(Literal),
    Record {
        label: Phrase,
        fields: Vec<Field>,
        open: bool,
    },
    /// `a|b|tail`, `[a b]` or a string.
    List {
        heads: Vec<Phrase>,
        tail: Phrase,
    },
    Call(Phrase, Vec<Phrase>),
    Operation(Operator, Vec<Phrase>),
    Unify(Phrase, Phrase),
    AndThen(Phrase, Phrase),
    OrElse(Phrase, Phrase),
    /// `Class,message`, with the place of the comma.
    Static(Phrase, Phrase, Span),
    /// `local D in S end`, `(D in S)`, or the body of any block.
    Block {
        declarations: Vec<Phrase>,
        phrases: Vec<Phrase>,
    },
    Procedure(Procedure),
    If {
        test: Phrase,
        then: Phrase,
        otherwise: Option<Phrase>,
    },
    Case {
        subject: Phrase,
        clauses: Vec<Clause>,
        otherwise: Option<Phrase>,
    },
    Try {
        body: Phrase,
        clauses: Vec<Clause>,
        finally: Option<Phrase>,
    },
    Raise(Phrase),
    Thread(Phrase),
    Lock {
        lock: Option<Phrase>,
        body: Phrase,
    },
    For(Box<Loop>),
    Class(Box<Class>),
    Functor(Box<Functor>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Atom(Name),
    Integer(BigInt),
    Float(f64),
    Boolean(bool),
    Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Negate,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Select,
    ReadOnly,
    Access,
    Assign,
    /// `D.K := V`
    Put,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Div => "div",
            Operator::Mod => "mod",
            Operator::Negate => "~",
            Operator::Less => "<",
            Operator::AtMost => "=<",
            Operator::Greater => ">",
            Operator::AtLeast => ">=",
            Operator::Equal => "==",
            Operator::Unequal => "\\=",
            Operator::Select => ".",
            Operator::ReadOnly => "!!",
            Operator::Access => "@",
            Operator::Assign | Operator::Put => ":=",
        }
    }

    /// What is written before each operand.
    pub fn before(self, operand: usize) -> [&'static str; 3] {
        match (self, operand) {
            (Operator::Negate | Operator::ReadOnly | Operator::Access, _) => ["", self.symbol(), ""],
            (_, 0) => [""; 3],
            (Operator::Select | Operator::Put, 1) => ["", ".", ""],
            _ => [" ", self.symbol(), " "],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    pub feature: Option<Phrase>,
    pub value: Phrase,
}

#[derive(Clone, Debug)]
pub struct Procedure {
    /// The name, or `$` if it has none.
    pub name: Phrase,
    pub parameters: Vec<Phrase>,
    pub body: Phrase,
    pub function: bool,
    pub lazy: bool,
    pub author: Author,
}

/// Who made a procedure. Only a written one is affected by dynamic scoping.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Author {
    Written,
    /// `name` is the one to show, such as `Account,deposit`.
    Method {
        name: Name,
        class: Name,
        label: Name,
    },
    Generated,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub pattern: Phrase,
    pub guard: Option<Phrase>,
    pub body: Phrase,
}

/// The features of a `for` that accumulate a value.
pub const ACCUMULATORS: &[&str] = &[
    "collect",
    "append",
    "prepend",
    "sum",
    "multiply",
    "count",
    "minimize",
    "maximize",
    "yield",
    "yieldAppend",
];
/// The other features of a `for`.
pub const CONTROLS: &[&str] = &["break", "continue", "return", "default", "while", "until"];

#[derive(Debug)]
pub struct Loop {
    /// Whether it stands for a level of a list comprehension.
    pub is_comprehension: bool,
    pub generators: Vec<(Phrase, Generator)>,
    pub features: Vec<LoopFeature>,
    pub body: Phrase,
}

/// A feature of a `for`, such as `collect:C`.
#[derive(Debug)]
pub struct LoopFeature {
    pub name: Name,
    /// The place of the name.
    pub span: Span,
    pub value: Phrase,
}

#[derive(Debug)]
pub enum Generator {
    List(Phrase),
    Range { from: Phrase, to: Phrase, by: Option<Phrase> },
    Steps { first: Phrase, test: Option<Phrase>, next: Phrase },
    Function(Phrase),
}

#[derive(Debug)]
pub struct Class {
    pub name: Phrase,
    pub parents: Vec<Phrase>,
    pub properties: Vec<Phrase>,
    /// The attributes, each with its initial value if it has one.
    pub attributes: Vec<(Phrase, Option<Phrase>)>,
    pub features: Vec<(Phrase, Option<Phrase>)>,
    pub methods: Vec<Method>,
}

#[derive(Debug)]
pub struct Method {
    pub span: Span,
    pub head: Span,
    pub label: Phrase,
    /// The formal parameters, each with its default if it has one.
    pub formals: Vec<(Field, Option<Phrase>)>,
    pub open: bool,
    pub message: Option<Phrase>,
    pub body: Phrase,
}

#[derive(Debug, Default)]
pub struct Functor {
    pub name: Option<Phrase>,
    pub imports: Vec<Import>,
    pub exports: Vec<Field>,
    pub declarations: Vec<Phrase>,
    pub statements: Vec<Phrase>,
}

#[derive(Debug)]
pub struct Import {
    pub module: Phrase,
    /// The features that are given a name of their own.
    pub aliases: Vec<Field>,
    pub at: Option<Name>,
}

impl Import {
    /// Whether it is one of the system's modules, and not a file. Without an `at`, its name decides.
    pub fn is_system(&self, by_name: bool) -> bool {
        self.at.as_deref().map_or(by_name, Import::is_system_place)
    }

    pub fn is_system_place(place: &str) -> bool {
        place.starts_with("x-oz:")
    }
}

/// A top-level part of a file: from one `declare` to the next, or what stands before the first.
#[derive(Clone, Debug)]
pub struct Section {
    pub span: Span,
    pub declarations: Vec<Phrase>,
    pub statements: Vec<Phrase>,
}

impl Phrase {
    pub fn new(span: Span, node: Node) -> Phrase {
        Phrase { span, node: Rc::new(node) }
    }

    pub fn node(&self) -> &Node {
        &self.node
    }

    /// The same phrase, as if written at `span`.
    pub fn at(&self, span: Span) -> Phrase {
        Phrase { span, node: self.node.clone() }
    }

    /// The name of a plain or escaped identifier.
    pub fn name(&self) -> Option<&Name> {
        match self.node() {
            Node::Identifier(name) | Node::Escaped(name) => Some(name),
            _ => None,
        }
    }

    pub fn atom(&self) -> Option<&Name> {
        match self.node() {
            Node::Literal(Literal::Atom(atom)) => Some(atom),
            _ => None,
        }
    }
}

impl Drop for Phrase {
    fn drop(&mut self) {
        if let Some(node) = Rc::get_mut(&mut self.node) {
            descend(|| *node = Node::Skip);
        }
    }
}

/// Makes phrases that all have the same span.
#[derive(Clone, Copy)]
pub struct At(pub Span);

impl At {
    pub fn node(self, node: Node) -> Phrase {
        Phrase::new(self.0, node)
    }

    pub fn atom(self, atom: &str) -> Phrase {
        self.node(Node::Literal(Literal::Atom(atom.into())))
    }

    pub fn integer(self, integer: impl Into<BigInt>) -> Phrase {
        self.node(Node::Literal(Literal::Integer(integer.into())))
    }

    pub fn boolean(self, boolean: bool) -> Phrase {
        self.node(Node::Literal(Literal::Boolean(boolean)))
    }

    pub fn list(self, heads: Vec<Phrase>) -> Phrase {
        let tail = self.atom("nil");
        if heads.is_empty() { tail } else { self.node(Node::List { heads, tail }) }
    }

    pub fn tuple(self, label: &str, values: impl IntoIterator<Item = Phrase>) -> Phrase {
        let fields = values.into_iter().map(|value| Field { feature: None, value }).collect();
        self.node(Node::Record { label: self.atom(label), fields, open: false })
    }

    pub fn call(self, callee: &Phrase, arguments: Vec<Phrase>) -> Phrase {
        self.node(Node::Call(callee.clone(), arguments))
    }

    pub fn base(self, name: &str, arguments: Vec<Phrase>) -> Phrase {
        self.call(&self.node(Node::Base(name.into())), arguments)
    }

    pub fn operation(self, operator: Operator, left: &Phrase, right: &Phrase) -> Phrase {
        self.node(Node::Operation(operator, vec![left.clone(), right.clone()]))
    }

    pub fn unify(self, left: &Phrase, right: Phrase) -> Phrase {
        self.node(Node::Unify(left.clone(), right))
    }

    pub fn block(self, declarations: Vec<Phrase>, phrases: Vec<Phrase>) -> Phrase {
        self.node(Node::Block { declarations, phrases })
    }

    pub fn if_then_else(self, test: Phrase, then: Phrase, otherwise: Option<Phrase>) -> Phrase {
        self.node(Node::If { test, then, otherwise })
    }

    /// `case subject of pattern then body`, with an `else` if one is given.
    pub fn matching(
        self,
        subject: &Phrase,
        pattern: Phrase,
        body: Phrase,
        otherwise: Option<Phrase>,
    ) -> Phrase {
        let clauses = vec![Clause { pattern, guard: None, body }];
        self.node(Node::Case { subject: subject.clone(), clauses, otherwise })
    }

    /// An anonymous procedure.
    pub fn procedure(self, parameters: Vec<Phrase>, body: Phrase, author: Author) -> Phrase {
        let name = self.node(Node::Dollar);
        self.node(Node::Procedure(Procedure { name, parameters, body, function: false, lazy: false, author }))
    }
}
