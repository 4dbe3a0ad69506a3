//! Goes through kernel code, statement by statement, and builds its normal form.

use rustc_hash::FxHashMap;

use super::branches::Test;
use super::order::Order;
use super::terms::{Bindings, Meaning, Scope};
use super::tidy::tidy;
use super::{Action, Kind, Normal, Term, Unfolding, Variable, VariableInfo};
use crate::oz::flow::Flow;
use crate::oz::kernel::{Binder, Form, Operand, ProcedureId, Purpose, StatementId};
use crate::oz::machine::Program;
use crate::oz::store::Symbol;
use crate::source::{Assured, Span, descend};

/// Larger programs are not put into normal form.
const MOST_STATEMENTS: usize = 5000;
pub const MOST_WORK: usize = 5_000_000;
const WORK_PER_STATEMENT: usize = 200;
/// This keeps blocks from lying more than a thousand deep.
const WORK_PER_LEVEL: usize = 10;

/// A statement that is still to be read.
#[derive(Clone, Copy)]
pub struct Task {
    pub statement: StatementId,
    pub scope: Scope,
}

#[derive(Default)]
pub struct Block {
    pub id: usize,
    pub actions: Vec<Action>,
    /// A declaration can move into the block if its variable is not used after the statement with this
    /// number.
    pub end: usize,
    pub depth: usize,
    /// The declarations that have moved here.
    pub declarations: Vec<usize>,
    /// The test that leads here, if the block is a branch of a `case`.
    pub test: Option<Test>,
}

pub struct Builder<'a> {
    pub program: &'a Program,
    pub unfolding: Unfolding,
    is_shared: &'a dyn Fn(&str) -> bool,
    pub order: Order,
    pub normal: Normal,
    pub bindings: Bindings,
    /// What the `declare`s have put in scope so far.
    declared: Scope,
    pub blocks: Vec<Block>,
    /// The local procedures whose bodies take the place of their calls.
    unfolded: FxHashMap<Variable, (ProcedureId, Scope)>,
    /// The statements that are read in another place than their own.
    pub moved: Vec<StatementId>,
    pub flow: Flow,
    block_count: usize,
    pub work: usize,
}

impl Normal {
    /// Returns None if the program is too large. `is_shared` tells which top-level names both programs know.
    pub fn of(program: &Program, unfolding: Unfolding, is_shared: &dyn Fn(&str) -> bool) -> Option<Normal> {
        let mut order = Order::default();
        program.sections.iter().for_each(|&section| order.number(&program.code, section));
        if order.ends.len() > MOST_STATEMENTS {
            return None;
        }
        let mut builder = Builder {
            program,
            unfolding,
            is_shared,
            order,
            normal: Normal::default(),
            bindings: Bindings::default(),
            declared: Scope::default(),
            blocks: vec![Block::default()],
            unfolded: FxHashMap::default(),
            moved: Vec::new(),
            flow: Flow::new(),
            block_count: 0,
            work: 0,
        };
        for &section in &program.sections {
            builder.blocks[0].end = builder.order.ends[&section];
            builder.run(vec![Task { statement: section, scope: builder.declared }]);
        }
        let mut actions = builder.blocks.pop().filter(|_| builder.work <= MOST_WORK)?.actions;
        tidy(&mut actions, &builder.normal);
        Some(Normal { actions, ..builder.normal })
    }
}

impl Builder<'_> {
    pub fn depth(&self) -> usize {
        self.blocks.last().assured("the outermost block is always open").map_or(0, |block| block.depth)
    }

    /// Reads a block that has the properties of `like`. Its `end` is 0 if no declaration can move into it.
    pub fn block(&mut self, like: Block, read: impl FnOnce(&mut Self)) -> Vec<Action> {
        self.block_count += 1;
        self.work += WORK_PER_LEVEL * self.blocks.len();
        self.blocks.push(Block { id: self.block_count, ..like });
        descend(|| read(self));
        let block = self.blocks.pop().assured("the block was pushed above").unwrap_or_default();
        block.declarations.iter().for_each(|&declaration| self.bindings.forget(declaration));
        block.actions
    }

    /// A block that takes the declarations which are not used after `last`.
    pub fn until(&self, last: StatementId) -> Block {
        Block { end: self.order.ends[&last], depth: self.depth(), ..Block::default() }
    }

    /// Reads the tasks, from the last one to the first.
    pub fn run(&mut self, mut pending: Vec<Task>) {
        while let Some(task) = pending.pop().filter(|_| self.work <= MOST_WORK) {
            self.work += WORK_PER_STATEMENT;
            let count_actions = |this: &Self| this.blocks.last().map_or(0, |block| block.actions.len());
            let before = count_actions(self);
            if !self.moved.contains(&task.statement) {
                self.statement(task, &mut pending);
            }
            let raises =
                self.last_action().is_some_and(|last| matches!(last.kind, Kind::Raise | Kind::NoElse));
            if raises && count_actions(self) > before {
                return;
            }
        }
    }

    fn statement(&mut self, task: Task, pending: &mut Vec<Task>) {
        let code = &*self.program.code;
        let scope = task.scope;
        let form = &code.statement(task.statement).form;
        let span = code.statement(task.statement).span;
        match form {
            Form::Skip | Form::Catch { .. } => {}
            Form::Sequence(first, second) => {
                pending.extend([*second, *first].map(|statement| Task { statement, scope }))
            }
            Form::Local { binder, body, declare, .. } => {
                let is_global = self.blocks.len() == 1
                    && binder.purpose == Purpose::Written
                    && (self.is_shared)(self.program.store.symbols.text(binder.name));
                let meaning = self.bindings.declare(task.statement, self.blocks.len(), is_global);
                let scope = self.bindings.bind(scope, binder.name, meaning);
                if *declare {
                    self.declared = scope;
                }
                pending.push(Task { statement: *body, scope });
            }
            Form::Bind(..) => {
                let terms = self.operands(form, scope);
                self.unify(&terms[0], &terms[1], span)
            }
            Form::Value(left, right) => {
                let left = self.operand(left, scope);
                let right = self.term(right, scope);
                self.unify(&left, &right, span)
            }
            Form::Procedure(target, procedure) => self.procedure(target, *procedure, scope, span),
            Form::Apply { for_result, .. } => {
                let terms = self.operands(form, scope);
                if let Some(body) = self.body_of(&terms[0], &terms[1..]) {
                    pending.push(body);
                } else if !self.lazy_thread(&terms, span) {
                    self.call(terms, *for_result, span);
                }
            }
            Form::Operation { operator, .. } => {
                let terms = self.operands(form, scope);
                self.operation(*operator, terms, span)
            }
            Form::If { test, then, otherwise } => {
                let test = self.operand(test, scope);
                self.condition(test, [*then, *otherwise], task, pending)
            }
            Form::Case(case) => self.case(case, task, pending),
            Form::Try(body, catch) => self.attempt(*body, *catch, task, pending),
            Form::Raise(_) => {
                let terms = self.operands(form, scope);
                self.emit(Kind::Raise, terms, Vec::new(), span);
            }
            Form::Thread(body) => {
                let body = vec![Task { statement: *body, scope }];
                let body = self.block(self.until(task.statement), |this| this.run(body));
                self.emit(Kind::Thread, Vec::new(), vec![body], span);
            }
        }
    }

    /// A variable whose value comes from outside, or a result if `binder` says so.
    pub fn given(&mut self, binder: Option<&Binder>, depth: usize) -> Term {
        let given = binder.is_none_or(|binder| binder.purpose != Purpose::Result);
        Term::Variable(self.variable(VariableInfo {
            depth,
            given,
            result: !given,
            ..VariableInfo::default()
        }))
    }

    pub fn with(&mut self, scope: Scope, bound: impl IntoIterator<Item = (Symbol, Term)>) -> Scope {
        bound
            .into_iter()
            .fold(scope, |scope, (name, term)| self.bindings.bind(scope, name, Meaning::Term(term)))
    }

    fn procedure(&mut self, target: &Operand, id: ProcedureId, scope: Scope, span: Span) {
        let procedure = self.program.code.procedure(id);
        let depth = self.depth() + 1;
        let target = self.operand(target, scope);
        let parameters: Vec<Term> =
            procedure.parameters.iter().map(|it| self.given(Some(it), depth)).collect();
        let body = vec![self.body(id, scope, &parameters)];
        let body = self.block(Block { depth, ..Block::default() }, |this| this.run(body));
        // Those of the top level are paired with the exercise's instead.
        let is_local = depth > 1 || procedure.origin.is_some();
        if let Some(variable) = self.temporary(&target)
            && is_local
            && self.unfolding == Unfolding::Unfolded
            && !body.iter().any(|action| self.normal.mentioned(action).contains(&variable))
        {
            self.normal.variables[variable].is_unfolded = true;
            self.unfolded.insert(variable, (id, scope));
        }
        self.emit(Kind::Procedure, [vec![target], parameters].concat(), vec![body], span);
    }

    fn body(&mut self, id: ProcedureId, scope: Scope, arguments: &[Term]) -> Task {
        let procedure = self.program.code.procedure(id);
        let bound =
            procedure.parameters.iter().map(|parameter| parameter.name).zip(arguments.iter().cloned());
        Task { statement: procedure.body, scope: self.with(scope, bound) }
    }

    /// What takes the place of a call, if its procedure is unfolded.
    fn body_of(&mut self, callee: &Term, arguments: &[Term]) -> Option<Task> {
        let &(id, scope) = self.unfolded.get(&self.normal.variable(callee)?)?;
        // A procedure that is given a procedure could be given itself.
        let is_plain =
            |term: &Term| self.normal.inside(term).iter().all(|it| !self.unfolded.contains_key(it));
        let fits = self.program.code.procedure(id).parameters.len() == arguments.len()
            && arguments.iter().all(is_plain);
        fits.then(|| self.body(id, scope, arguments))
    }

    /// Reads `{ByNeed P X}` as `thread {WaitNeeded X} {P X} end`. Returns whether the call is such.
    fn lazy_thread(&mut self, terms: &[Term], span: Span) -> bool {
        let [callee, procedure, needed] = terms else { return false };
        if !self.is_library(callee, "ByNeed") {
            return false;
        }
        let body = self.body_of(procedure, std::slice::from_ref(needed));
        let Some((body, wait)) = body.zip(self.primitive("WaitNeeded")) else { return false };
        let body = self.block(Block { depth: self.depth(), ..Block::default() }, |this| {
            this.emit(Kind::Call, vec![wait, needed.clone()], Vec::new(), span);
            this.run(vec![body]);
        });
        self.emit(Kind::Thread, Vec::new(), vec![body], span);
        true
    }
}
