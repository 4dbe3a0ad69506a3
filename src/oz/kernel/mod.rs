//! The kernel language: its statements, and how programs become them.
//!
//! The kernel has no loops, so one call of a procedure runs each statement of its body at most
//! once. Every identifier of a body can therefore have a slot of its own in that call's
//! *activation*, written once. An environment is then just an activation and a [`Scope`], and a
//! lookup takes the same time however many names there are.

pub mod origin;
pub mod print;
mod resolve;
mod translate;
pub mod written;

use rustc_hash::FxHashMap;

pub use resolve::{Resolver, Undeclared};
pub use translate::{Names, Translator, declared_by, executable_part, functor_body, was_temporary};

pub use crate::oz::store::ProcedureId;
use crate::oz::store::{ShapeId, Stem, Store, Symbol, Value};
use crate::oz::syntax::{Author, Name, Operator};
use crate::source::Span;
use crate::trace::index_type;
use origin::Origin;

index_type! {
    /// A position in [`Code::statements`].
    StatementId
}
index_type! {
    /// A position in [`Code::scopes`].
    ScopeId
}

/// The slots with which every activation starts. Its parameters follow.
pub mod header {
    /// Where the contextual environment starts, in the store's words.
    pub const CONTEXT: u32 = 0;
    /// The step that made the call.
    pub const CALL: u32 = 1;
    /// The number of the environment that the body starts with.
    pub const SERIAL: u32 = 2;
    /// Two slots for the frame under the body, and one for the depth of the stack there.
    pub const BELOW: u32 = 3;
    pub const DEPTH: u32 = 5;
    pub const SIZE: u32 = 6;
}

/// All the kernel code of a program. It only grows.
#[derive(Clone, Default)]
pub struct Code {
    pub statements: Vec<Statement>,
    pub procedures: Vec<Procedure>,
    pub scopes: Vec<Scope>,
    /// The statement that each label ⟨s⟩ᵢ stands for.
    pub labels: Vec<StatementId>,
    pub written: written::Written,
    /// The origins are kept apart from the statements, since the machine never reads them.
    origins: FxHashMap<StatementId, Origin>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub form: Form,
    pub span: Span,
    /// The identifiers that it can see.
    pub scope: ScopeId,
    pub position: Position,
    /// The number of its label ⟨s⟩ᵢ, if it is a compound statement.
    pub label: Option<u32>,
    pub library: bool,
    /// Whether a statement of the source starts here.
    pub begins: bool,
    /// Whether it does the binding of an equation of the source.
    pub equation: bool,
    /// The first part of the sequence, if this statement is the second part.
    pub follows: Option<StatementId>,
}

/// Where a statement stands on the stack when it comes to the top.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub below: Below,
    /// How many frames its procedure's body, or its thread, has on the stack then.
    pub depth: u32,
    pub in_thread: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Below {
    Statement(StatementId),
    /// Whatever is under the body of its procedure.
    Body,
    Nothing,
}

impl Default for Position {
    fn default() -> Position {
        Position { below: Below::Body, depth: 1, in_thread: false }
    }
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Form {
    Skip,
    Sequence(StatementId, StatementId),
    /// `more` says that the body declares the next identifier of the same `local X Y in`.
    Local {
        binder: Binder,
        body: StatementId,
        declare: bool,
        more: bool,
    },
    Bind(Operand, Operand),
    Value(Operand, Term),
    Procedure(Operand, ProcedureId),
    /// `for_result` says that translation added an argument for the result.
    Apply {
        callee: Operand,
        arguments: Box<[Operand]>,
        for_result: bool,
    },
    Operation {
        operator: Operator,
        operands: Box<[Operand]>,
        result: Option<Operand>,
    },
    If {
        test: Operand,
        then: StatementId,
        otherwise: StatementId,
    },
    Case(Box<Case>),
    /// The body, and the `Catch` that is pushed under it.
    Try(StatementId, StatementId),
    Catch {
        binder: Binder,
        handler: StatementId,
    },
    Raise(Operand),
    Thread(StatementId),
}

#[derive(Clone, Debug)]
pub struct Case {
    pub subject: Operand,
    pub pattern: Pattern,
    pub then: StatementId,
    pub otherwise: Option<StatementId>,
    /// The slot for the number of the new environment, if the pattern has identifiers.
    pub serial: Option<u32>,
    /// The whole `case` of the source, of which this may be one clause.
    pub whole: Span,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Literal(Value),
    /// A field without a binder is `_`.
    Record {
        shape: ShapeId,
        fields: Box<[Option<Binder>]>,
        open: bool,
    },
}

/// What `X = ⟨v⟩` builds.
#[derive(Clone, Debug)]
pub enum Term {
    Operand(Operand),
    Record(ShapeId, Box<[Term]>),
    /// The elements, then the tail.
    List(Box<[Term]>),
}

/// An identifier occurrence, or a literal.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub place: Place,
    pub name: Option<Symbol>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Slot(u32),
    /// A position in the contextual environment.
    Captured(u32),
    /// A literal, or something of the base environment.
    Constant(Value),
}

/// The places of identifiers that have not been resolved yet.
impl Place {
    pub const NAMED: Place = Place::Slot(u32::MAX);
    /// The identifier is looked up in the base environment only.
    pub const BASE: Place = Place::Captured(u32::MAX);
}

/// A declaring occurrence. The slot after a `local`'s or a `catch`'s holds the environment's number.
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub name: Symbol,
    pub stem: Stem,
    pub slot: u32,
    pub span: Span,
    pub purpose: Purpose,
}

/// Why an identifier is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Written,
    /// The parameter that takes a function's result.
    Result,
    /// `self`
    Object,
    /// The elements of this list that a `for` has yet to reach.
    Rest(Span),
    /// The translation made it for the value of this text. The span is `Span::NONE` if there is no such text.
    Holds(Span),
}

#[derive(Clone, Debug)]
pub struct Procedure {
    pub name: Option<Name>,
    pub span: Span,
    pub parameters: Box<[Binder]>,
    pub body: StatementId,
    /// Its external references, as seen where it is defined.
    /// Under dynamic scoping, each holds the value to use if the caller has no such identifier.
    pub external: Box<[Operand]>,
    /// The size of an activation.
    pub slots: u32,
    pub function: bool,
    pub author: Author,
    /// What the translation made it for. A `proc` or a `fun` of the source has none.
    pub origin: Option<Origin>,
    pub library: bool,
    pub dynamic: bool,
}

/// The identifiers that one construct adds to the environment.
#[derive(Clone, Debug)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub binders: Box<[Binder]>,
    /// The slot that holds the environment's number.
    pub serial: u32,
    pub procedure: ProcedureId,
}

/// The environment that E, CE and σ do not list.
pub trait Base {
    fn is_module(&self, name: &str) -> bool;
    /// Whether a program could mean something of the system by this name.
    fn has(&self, name: &str) -> bool;
    /// The value of a name. With `from_library`, the library's private helpers can be named too.
    fn value(&mut self, name: &str, from_library: bool, code: &mut Code, store: &mut Store) -> Option<Value>;
}

impl Code {
    pub fn add(&mut self, form: Form, span: Span, library: bool) -> StatementId {
        self.statements.push(Statement {
            form,
            span,
            scope: ScopeId(0),
            position: Position::default(),
            label: None,
            library,
            begins: false,
            equation: false,
            follows: None,
        });
        StatementId::at(self.statements.len() - 1)
    }

    /// Adds a procedure whose body is filled in later.
    pub fn reserve(&mut self) -> ProcedureId {
        self.procedures.push(Procedure::new(Span::NONE, Box::default(), StatementId(0)));
        ProcedureId::at(self.procedures.len() - 1)
    }

    pub fn statement(&self, id: StatementId) -> &Statement {
        &self.statements[id.index()]
    }

    /// What the translation made a statement for, if it does not just do what its text says.
    pub fn origin(&self, id: StatementId) -> Option<Origin> {
        self.origins.get(&id).copied()
    }

    fn set_origin(&mut self, id: StatementId, origin: Option<Origin>) {
        self.origins.extend(origin.map(|origin| (id, origin)));
    }

    pub fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.index()]
    }

    pub fn scope(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.index()]
    }

    /// The declarations that a statement can see inside its own procedure, innermost first.
    pub fn binders(&self, id: StatementId) -> impl Iterator<Item = &Binder> {
        let scopes = std::iter::successors(Some(self.statement(id).scope), |&id| self.scope(id).parent);
        scopes.flat_map(|id| self.scope(id).binders.iter().rev())
    }

    /// The slots of the translation's temporaries that a statement can see, and whether it names each.
    pub fn temporaries(&self, id: StatementId) -> Vec<(u32, bool)> {
        let mut named: FxHashMap<u32, bool> = self
            .binders(id)
            .filter(|it| matches!(it.purpose, Purpose::Holds(_)))
            .map(|it| (it.slot, false))
            .collect();
        let mut pending = if named.is_empty() { Vec::new() } else { vec![id] };
        while let Some(id) = pending.pop() {
            let form = &self.statement(id).form;
            let mut operands = form.operands();
            match *form {
                Form::Procedure(_, procedure) => operands.extend(&self.procedure(procedure).external),
                _ => pending.extend(self.parts(id)),
            }
            for operand in operands {
                if let Place::Slot(slot) = operand.place {
                    named.entry(slot).and_modify(|is_named| *is_named = true);
                }
            }
        }
        named.into_iter().collect()
    }

    /// The statements directly inside one, a procedure's body included.
    pub fn parts(&self, id: StatementId) -> impl DoubleEndedIterator<Item = StatementId> {
        let parts = match self.statement(id).form {
            Form::Sequence(first, second) | Form::Try(first, second) => [Some(first), Some(second)],
            Form::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Form::Case(ref case) => [Some(case.then), case.otherwise],
            Form::Local { body, .. } | Form::Catch { handler: body, .. } | Form::Thread(body) => {
                [Some(body), None]
            }
            Form::Procedure(_, procedure) => [Some(self.procedure(procedure).body), None],
            _ => [None; 2],
        };
        parts.into_iter().flatten()
    }
}

impl Procedure {
    /// A procedure that the user did not write.
    pub fn new(span: Span, parameters: Box<[Binder]>, body: StatementId) -> Procedure {
        Procedure {
            name: None,
            span,
            parameters,
            body,
            external: Box::default(),
            slots: 0,
            function: false,
            author: Author::Generated,
            origin: None,
            library: false,
            dynamic: false,
        }
    }
}

impl Form {
    pub fn is_compound(&self) -> bool {
        use Form::{Case, If, Local, Sequence, Thread, Try};
        matches!(self, Sequence(..) | Local { .. } | If { .. } | Case(_) | Try(..) | Thread(_))
    }

    /// Whether it declares or uses an identifier itself.
    pub fn names(&self, name: Symbol) -> bool {
        match self {
            Form::Local { binder, .. } => binder.name == name,
            Form::Case(case) if case.pattern.binders().any(|binder| binder.name == name) => true,
            _ => self.operands().iter().any(|operand| operand.name == Some(name)),
        }
    }

    /// Its own operands, not those of the statements inside it.
    pub fn operands(&self) -> Vec<Operand> {
        match self {
            Form::Bind(left, right) => vec![*left, *right],
            Form::Value(target, term) => {
                let mut all = vec![*target];
                let mut terms = vec![term];
                while let Some(term) = terms.pop() {
                    match term {
                        Term::Operand(operand) => all.push(*operand),
                        Term::Record(_, parts) | Term::List(parts) => terms.extend(parts.iter().rev()),
                    }
                }
                all
            }
            Form::Apply { callee, arguments, .. } => [callee].into_iter().chain(arguments).copied().collect(),
            Form::Operation { operands, result, .. } => operands.iter().chain(result).copied().collect(),
            Form::Procedure(only, _) | Form::If { test: only, .. } | Form::Raise(only) => vec![*only],
            Form::Case(case) => vec![case.subject],
            _ => Vec::new(),
        }
    }
}

impl Pattern {
    /// The identifiers of the pattern, each with the position of its field.
    #[inline(always)]
    pub fn identifiers(&self) -> impl Iterator<Item = (usize, &Binder)> {
        let fields: &[Option<Binder>] = match self {
            Pattern::Record { fields, .. } => fields,
            Pattern::Literal(_) => &[],
        };
        fields.iter().enumerate().filter_map(|(position, field)| Some((position, field.as_ref()?)))
    }

    pub fn binders(&self) -> impl Iterator<Item = &Binder> {
        self.identifiers().map(|(_, binder)| binder)
    }
}
