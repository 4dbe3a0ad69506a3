//! Gives every identifier its place, finds each procedure's external references, and finds the
//! identifiers that nothing declares.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Base, Below, Binder, Code, Form, Operand, Pattern, Place, Position, ProcedureId, Scope, ScopeId,
    StatementId, Term, header,
};
use crate::oz::store::{Store, Symbol, Value};
use crate::oz::syntax::Author;
use crate::source::text::nearest;
use crate::source::{Assured, Span, descend};

/// Looking for a likely spelling reads every name in scope, so it is done for the first few only.
const SUGGESTIONS: usize = 30;

#[derive(Clone)]
pub struct Undeclared {
    pub name: String,
    pub span: Span,
    /// A name in scope that is spelt much like it.
    pub alike: Option<String>,
}

pub struct Resolver<'a> {
    pub code: &'a mut Code,
    pub store: &'a mut Store,
    pub base: &'a mut dyn Base,
    /// The first occurrence of each identifier that is not declared.
    pub undeclared: Vec<Undeclared>,
    reported: FxHashSet<Symbol>,
    dynamic: bool,
    /// For each name, its declarations in scope: how many procedures deep, and in which slot.
    visible: FxHashMap<Symbol, Vec<(usize, u32)>>,
    body: Body,
    outer: Vec<Body>,
}

/// The procedure whose body is being resolved.
#[derive(Default)]
struct Body {
    procedure: ProcedureId,
    scope: Option<ScopeId>,
    position: Position,
    next_slot: u32,
    external: Vec<Operand>,
    positions: FxHashMap<Symbol, u32>,
    /// Whether it, or a procedure around it, looks in its caller's environment.
    sees_caller: bool,
    library: bool,
}

impl<'a> Resolver<'a> {
    pub fn new(
        code: &'a mut Code,
        store: &'a mut Store,
        base: &'a mut dyn Base,
        dynamic: bool,
    ) -> Resolver<'a> {
        Resolver {
            code,
            store,
            base,
            undeclared: Vec::new(),
            reported: FxHashSet::default(),
            dynamic,
            visible: FxHashMap::default(),
            body: Body::default(),
            outer: Vec::new(),
        }
    }

    /// Starts the one activation that all the sections of a program share.
    pub fn begin_program(&mut self, program: ProcedureId) {
        self.body = Body { procedure: program, next_slot: header::SIZE, ..Body::default() };
        self.enter(&mut [], header::SERIAL);
    }

    /// Resolves a section, and returns whether it has no fault. Only then do its declarations stay in scope.
    pub fn section(&mut self, section: StatementId) -> bool {
        let before = self.body.scope;
        let labels = self.code.labels.len();
        self.reported.clear();
        self.statement(section);
        self.code.procedures[self.body.procedure.index()].slots = self.body.next_slot;
        if !self.reported.is_empty() {
            self.code.labels.truncate(labels);
            while self.body.scope != before {
                self.leave();
            }
        }
        self.reported.is_empty()
    }

    /// Resolves a procedure that is not inside any other code.
    pub fn closed(&mut self, id: ProcedureId) {
        self.procedure(id);
    }

    fn statement(&mut self, id: StatementId) {
        let scope = self.scope();
        let statement = &mut self.code.statements[id.index()];
        let mut form = std::mem::replace(&mut statement.form, Form::Skip);
        statement.scope = scope;
        statement.position = self.body.position;
        if form.is_compound() {
            statement.label = Some(self.code.labels.len() as u32);
            self.code.labels.push(id);
        }
        descend(|| self.form(&mut form));
        self.code.statements[id.index()].form = form;
    }

    fn form(&mut self, form: &mut Form) {
        match form {
            Form::Skip => {}
            Form::Sequence(first, second) | Form::Try(first, second) => {
                let Position { depth, in_thread, .. } = self.body.position;
                self.statement_at(
                    *first,
                    Position { below: Below::Statement(*second), depth: depth + 1, in_thread },
                );
                self.code.statements[second.index()].follows = Some(*first);
                self.statement(*second);
            }
            Form::Local { binder, body, declare, .. } => {
                self.scoped(binder, *body);
                if !*declare {
                    self.leave();
                }
            }
            Form::Catch { binder, handler } => {
                self.scoped(binder, *handler);
                self.leave();
            }
            Form::Bind(left, right) => [left, right].into_iter().for_each(|operand| self.operand(operand)),
            Form::Value(target, term) => {
                self.operand(target);
                self.term(term);
            }
            Form::Procedure(target, procedure) => {
                self.operand(target);
                self.procedure(*procedure);
            }
            Form::Apply { callee, arguments, .. } => {
                [callee].into_iter().chain(arguments).for_each(|operand| self.operand(operand));
            }
            Form::Operation { operands, result, .. } => {
                result.iter_mut().chain(operands).for_each(|operand| self.operand(operand));
            }
            Form::If { test, then, otherwise } => {
                self.operand(test);
                self.branches(|this| this.statement(*then), Some(*otherwise));
            }
            Form::Case(case) => {
                self.operand(&mut case.subject);
                let then = case.then;
                let otherwise = case.otherwise;
                self.branches(|this| case.serial = this.matching_branch(&mut case.pattern, then), otherwise);
            }
            Form::Raise(exception) => self.operand(exception),
            Form::Thread(body) => {
                self.statement_at(*body, Position { below: Below::Nothing, depth: 1, in_thread: true })
            }
        }
    }

    fn statement_at(&mut self, id: StatementId, position: Position) {
        let outer = std::mem::replace(&mut self.body.position, position);
        self.statement(id);
        self.body.position = outer;
    }

    /// Only one branch runs, so the two share their slots.
    fn branches(&mut self, then: impl FnOnce(&mut Self), otherwise: Option<StatementId>) {
        let start = self.body.next_slot;
        then(self);
        let end = std::mem::replace(&mut self.body.next_slot, start);
        if let Some(otherwise) = otherwise {
            self.statement(otherwise);
        }
        self.body.next_slot = self.body.next_slot.max(end);
    }

    fn matching_branch(&mut self, pattern: &mut Pattern, then: StatementId) -> Option<u32> {
        let mut binders: Vec<&mut Binder> = match pattern {
            Pattern::Record { fields, .. } => fields.iter_mut().flatten().collect(),
            Pattern::Literal(_) => Vec::new(),
        };
        let serial = (!binders.is_empty()).then_some(self.body.next_slot);
        if let Some(serial) = serial {
            self.body.next_slot += 1;
            self.enter(&mut binders, serial);
        }
        self.statement(then);
        if serial.is_some() {
            self.leave();
        }
        serial
    }

    fn scoped(&mut self, binder: &mut Binder, body: StatementId) {
        self.enter(&mut [binder], self.body.next_slot + 1);
        self.body.next_slot += 1;
        self.statement(body);
    }

    fn enter(&mut self, binders: &mut [&mut Binder], serial: u32) {
        for binder in binders.iter_mut() {
            binder.slot = self.body.next_slot;
            self.body.next_slot += 1;
            self.visible.entry(binder.name).or_default().push((self.outer.len(), binder.slot));
        }
        self.code.scopes.push(Scope {
            parent: self.body.scope,
            binders: binders.iter().map(|binder| **binder).collect(),
            serial,
            procedure: self.body.procedure,
        });
        self.body.scope = Some(ScopeId::at(self.code.scopes.len() - 1));
    }

    fn scope(&self) -> ScopeId {
        self.body.scope.assured("every body starts with a scope").unwrap_or(ScopeId(0))
    }

    fn leave(&mut self) {
        let scope = &self.code.scopes[self.scope().index()];
        for Binder { name, .. } in &scope.binders {
            self.visible.get_mut(name).and_then(Vec::pop);
        }
        self.body.scope = scope.parent;
    }

    fn procedure(&mut self, id: ProcedureId) {
        let mut procedure = self.code.procedure(id).clone();
        procedure.dynamic = self.dynamic && procedure.author == Author::Written && !procedure.library;
        let sees_caller = procedure.dynamic || self.body.sees_caller;
        let library = procedure.library;
        let inner = Body { procedure: id, next_slot: header::SIZE, sees_caller, library, ..Body::default() };
        self.outer.push(std::mem::replace(&mut self.body, inner));
        self.enter(&mut procedure.parameters.iter_mut().collect::<Vec<_>>(), header::SERIAL);
        self.statement(procedure.body);
        self.leave();
        let outer = self.outer.pop().assured("it was pushed above").unwrap_or_default();
        let mut inner = std::mem::replace(&mut self.body, outer);
        for reference in &mut inner.external {
            match reference.name.filter(|_| procedure.dynamic) {
                Some(name) => {
                    reference.place = Place::Constant(self.base_value(name).unwrap_or(Value::ABSENT))
                }
                None => self.operand(reference),
            }
        }
        procedure.external = inner.external.into();
        procedure.slots = inner.next_slot;
        self.code.procedures[id.index()] = procedure;
    }

    fn term(&mut self, term: &mut Term) {
        match term {
            Term::Operand(operand) => self.operand(operand),
            Term::Record(_, parts) | Term::List(parts) => {
                descend(|| parts.iter_mut().for_each(|part| self.term(part)))
            }
        }
    }

    fn operand(&mut self, operand: &mut Operand) {
        let Some(name) = operand.name else { return };
        let declared = self.visible.get(&name).and_then(|declarations| declarations.last().copied());
        operand.place = match (operand.place, declared) {
            (Place::NAMED, Some((depth, slot))) if depth == self.outer.len() => Place::Slot(slot),
            (Place::NAMED, _) if declared.is_some() || self.body.sees_caller => {
                self.capture(name, operand.span)
            }
            (place, _) => {
                if place == Place::BASE {
                    operand.name = Some(self.unshadowed(name));
                }
                Place::Constant(self.base_value(name).unwrap_or_else(|| self.report(name, operand.span)))
            }
        };
    }

    fn capture(&mut self, name: Symbol, span: Span) -> Place {
        let Body { positions, external, .. } = &mut self.body;
        Place::Captured(*positions.entry(name).or_insert_with(|| {
            external.push(Operand { place: Place::NAMED, name: Some(name), span });
            external.len() as u32 - 1
        }))
    }

    fn base_value(&mut self, name: Symbol) -> Option<Value> {
        let text = self.store.symbols.text(name).to_owned();
        self.base.value(&text, self.body.library, self.code, self.store)
    }

    /// A spelling of a library name that the printed kernel can use here: `` `ByNeed` `` if
    /// the user has a `ByNeed`, then with primes.
    fn unshadowed(&mut self, mut name: Symbol) -> Symbol {
        while self.visible.get(&name).is_some_and(|declarations| !declarations.is_empty()) {
            let text = self.store.symbols.text(name);
            let other =
                text.strip_suffix('`').map_or_else(|| format!("`{text}`"), |start| format!("{start}'`"));
            name = self.store.symbols.intern(&other);
        }
        name
    }

    fn report(&mut self, name: Symbol, span: Span) -> Value {
        if self.reported.insert(name) {
            let text = self.store.symbols.text(name);
            let alike = (self.undeclared.len() < SUGGESTIONS).then(|| {
                let in_scope = self.visible.iter().filter(|(_, declarations)| !declarations.is_empty());
                nearest(text, in_scope.map(|(&other, _)| self.store.symbols.text(other))).map(str::to_owned)
            });
            self.undeclared.push(Undeclared { name: text.to_owned(), span, alike: alike.flatten() });
        }
        Value::ABSENT
    }
}
