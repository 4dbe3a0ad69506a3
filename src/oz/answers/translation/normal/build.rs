//! Puts kernel code into its normal form.

use std::mem::swap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::form::procedure_for;
use super::{Action, Kind, Normal, Term, Tested, Variable, VariableInfo, touches_state};
use crate::oz::flow::Flow;
use crate::oz::kernel::{
    Binder, Case, Code, Form, Operand, Pattern, Place, Purpose, StatementId, Term as Built,
};
use crate::oz::machine::Program;
use crate::oz::store::print::{Printer, Variables};
use crate::oz::store::{ShapeId, Store, Symbol, Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::{Assured, Span, descend};
use crate::trace::Step;

/// Larger programs are not put into normal form.
const MOST_STATEMENTS: usize = 5000;
const MOST_WORK: usize = 5_000_000;

impl Normal {
    /// Returns None if the program is too large. `is_shared` tells which top-level names both programs know.
    pub fn of(program: &Program, is_shared: &dyn Fn(&str) -> bool) -> Option<Normal> {
        let code = &*program.code;
        let store = &program.store;
        let mut order = Order::default();
        program.sections.iter().for_each(|&section| order.number(code, section));
        if order.ends.len() > MOST_STATEMENTS {
            return None;
        }
        let blocks = vec![Block { end: usize::MAX, ..Block::default() }];
        let mut builder = Builder {
            program,
            store,
            is_shared,
            order,
            normal: Normal::default(),
            scope: FxHashMap::default(),
            variable_of_local: FxHashMap::default(),
            generations: FxHashMap::default(),
            blocks,
            flow: Flow::new(),
            block_count: 0,
            work: 0,
        };
        program.sections.iter().for_each(|&section| builder.statement(section));
        let actions = builder.blocks.pop()?.actions;
        (builder.work <= MOST_WORK).then_some(Normal { actions, ..builder.normal })
    }
}

/// The statements numbered in the order of the text.
#[derive(Default)]
struct Order {
    /// For each statement, the number of the last statement inside it.
    ends: FxHashMap<StatementId, usize>,
    /// The number of the last statement that uses what each `local` declares.
    last_use: FxHashMap<StatementId, usize>,
    scope: FxHashMap<Symbol, Vec<StatementId>>,
    next: usize,
}

impl Order {
    fn number(&mut self, code: &Code, id: StatementId) {
        self.next += 1;
        let form = &code.statement(id).form;
        for name in form.operands().iter().filter_map(|operand| operand.name) {
            if let Some(&local) = self.scope.get(&name).and_then(|all| all.last()) {
                self.last_use.insert(local, self.next);
            }
        }
        // Parameters and fields are not tracked. If one hides an outer identifier, that identifier only seems
        // to be used for longer, which does no harm.
        if let Form::Local { binder, .. } = form {
            self.scope.entry(binder.name).or_default().push(id);
        }
        descend(|| code.parts(id).for_each(|part| self.number(code, part)));
        if let Form::Local { binder, declare: false, .. } = form {
            self.scope.get_mut(&binder.name).and_then(Vec::pop);
        }
        self.ends.insert(id, self.next);
    }
}

#[derive(Default)]
struct Block {
    id: usize,
    actions: Vec<Action>,
    /// A declaration can move into the block if its variable is not used after the statement with this
    /// number.
    end: usize,
    depth: usize,
    /// The declarations that have moved here.
    declarations: Vec<StatementId>,
    /// The test that leads here, if the block is a branch of a `case`.
    test: Option<Test>,
}

struct Test {
    subject: Term,
    pattern: Tested,
    outcome: Match,
}

#[derive(Clone)]
enum Match {
    /// The pattern matches, and these are its fields.
    Yes(Vec<Term>),
    No,
}

#[derive(Clone)]
enum Meaning {
    Term(Term),
    /// A `local`, and how many blocks were open there. It gets its variable where it is first used.
    Declared(StatementId, usize),
}

struct Builder<'a> {
    program: &'a Program,
    store: &'a Store,
    is_shared: &'a dyn Fn(&str) -> bool,
    order: Order,
    normal: Normal,
    scope: FxHashMap<Symbol, Vec<Meaning>>,
    variable_of_local: FxHashMap<StatementId, Variable>,
    generations: FxHashMap<Symbol, usize>,
    blocks: Vec<Block>,
    flow: Flow,
    block_count: usize,
    work: usize,
}

const OPERATORS: [Operator; 17] = {
    use Operator::*;
    [
        Add, Subtract, Multiply, Divide, Div, Mod, Negate, Less, AtMost, Greater, AtLeast, Equal, Unequal,
        Select, ReadOnly, Access, Assign,
    ]
};

/// Patterns that exclude each other can be tried in any order, so a chain of them is sorted.
fn sort_cases(mut case: &mut Action, normal: &Normal) {
    while let (Kind::Case(pattern), [then, otherwise]) = (&mut case.kind, &mut case.blocks[..])
        && let [Action { kind: Kind::Case(next), terms, blocks, span, .. }] = &mut otherwise[..]
        && next.text < pattern.text
        && !pattern.is_open
        && !next.is_open
        && matches!((normal.follow(&terms[0]), normal.follow(&case.terms[0])), (Term::Variable(one), Term::Variable(other)) if one == other)
    {
        swap(pattern, next);
        swap(&mut case.terms, terms);
        swap(then, &mut blocks[0]);
        swap(&mut case.span, span);
        case = &mut case.blocks[1][0];
    }
}

fn last_action(blocks: &mut [Block]) -> Option<&mut Action> {
    blocks.last_mut()?.actions.last_mut()
}

impl Builder<'_> {
    fn depth(&self) -> usize {
        self.blocks.last().assured("the outermost block is always open").map_or(0, |block| block.depth)
    }

    fn variable(&mut self, info: VariableInfo) -> Variable {
        self.normal.variables.push(info);
        self.normal.variables.len() - 1
    }

    fn text(&self, value: Value) -> String {
        Printer {
            store: self.store,
            step: Step::START,
            variables: Variables::Anonymous,
            most: usize::MAX,
            procedure: &|_| String::new(),
        }
        .text(value)
    }

    fn shape(&self, id: ShapeId) -> Rc<str> {
        let shape = self.store.shape(id);
        let features = (0..shape.width).map(|position| self.text(shape.feature(position)));
        format!("{}({})", self.text(shape.label), features.collect::<Vec<_>>().join(" ")).into()
    }

    fn constant(&mut self, value: Value) -> Term {
        self.work += MOST_WORK / 20_000;
        match self.store.shape_of(value).filter(|_| self.work <= MOST_WORK) {
            Some(shape) => {
                let fields =
                    descend(|| self.store.fields(value).iter().map(|&field| self.constant(field)).collect());
                Term::Record(self.shape(shape), fields)
            }
            None => Term::Constant(self.text(value).into()),
        }
    }

    /// A primitive gives the same term under each of its names.
    fn of_library(&mut self, value: Value, name: Symbol) -> Term {
        let name: Rc<str> = if value.is(Tag::Primitive) {
            self.program.primitives[value.index()].names.into()
        } else {
            self.store.symbols.text(name).trim_matches('`').into()
        };
        let derive = || self.flow.library_effects(value, &self.program.code, self.store);
        self.normal.effects.entry(name.clone()).or_insert_with(derive);
        Term::Constant(name)
    }

    fn operand(&mut self, operand: &Operand) -> Term {
        let meaning = operand.name.and_then(|name| self.scope.get(&name)?.last().cloned());
        match (operand.place, operand.name, meaning) {
            (Place::Constant(value), None, _) => self.constant(value),
            (Place::Constant(value), Some(name), _) => self.of_library(value, name),
            (_, name, None) => {
                Term::Constant(name.map_or("", |name| self.store.symbols.text(name)).trim_matches('`').into())
            }
            (_, _, Some(Meaning::Term(term))) => term,
            (_, _, Some(Meaning::Declared(local, _)))
                if let Some(&variable) = self.variable_of_local.get(&local) =>
            {
                Term::Variable(variable)
            }
            (_, _, Some(Meaning::Declared(local, open))) => {
                let last =
                    self.order.last_use.get(&local).copied().assured("this operand is a use").unwrap_or(0);
                let home =
                    open - 1 + self.blocks[open..].iter().take_while(|block| last <= block.end).count();
                let Block { id, depth, .. } = self.blocks[home];
                let variable =
                    self.variable(VariableInfo { depth, home: Some(id), ..VariableInfo::default() });
                self.blocks[home].declarations.push(local);
                self.variable_of_local.insert(local, variable);
                Term::Variable(variable)
            }
        }
    }

    fn term(&mut self, term: &Built) -> Term {
        descend(|| match term {
            Built::Operand(operand) => self.operand(operand),
            Built::Record(shape, parts) => {
                Term::Record(self.shape(*shape), parts.iter().map(|part| self.term(part)).collect())
            }
            Built::List(parts) => {
                let parts: Vec<Term> = parts.iter().map(|part| self.term(part)).collect();
                let pair = self.shape(ShapeId::CONS);
                let mut parts = parts.into_iter().rev();
                let tail = parts
                    .next()
                    .assured("a list has at least its tail")
                    .unwrap_or(Term::Constant("nil".into()));
                self.work += parts.len() * (MOST_WORK / 2000);
                parts.take(2001).fold(tail, |tail, head| Term::Record(pair.clone(), [head, tail].into()))
            }
        })
    }

    fn emit(&mut self, kind: Kind, terms: Vec<Term>, blocks: Vec<Vec<Action>>, span: Span) {
        let action = Action { kind, terms, blocks, span, for_result: false, result_was_copied: false };
        if let Some(block) = self.blocks.last_mut() {
            block.actions.push(action);
        }
    }

    /// Reads a block that has the properties of `like`. Its `end` is 0 if no declaration can move into it.
    fn block(
        &mut self,
        like: Block,
        bound: &[(Symbol, Term)],
        body: Option<StatementId>,
        span: Span,
    ) -> Vec<Action> {
        self.block_count += 1;
        self.blocks.push(Block { id: self.block_count, ..like });
        match body {
            Some(body) => self.with(bound, body),
            None => self.emit(Kind::NoElse, Vec::new(), Vec::new(), span),
        }
        let block = self.blocks.pop().assured("the block was pushed above").unwrap_or_default();
        self.variable_of_local.retain(|local, _| !block.declarations.contains(local));
        block.actions
    }

    fn with(&mut self, bound: &[(Symbol, Term)], body: StatementId) {
        for (name, term) in bound {
            self.scope.entry(*name).or_default().push(Meaning::Term(term.clone()));
        }
        self.statement(body);
        for (name, _) in bound {
            self.scope.get_mut(name).and_then(Vec::pop);
        }
    }

    fn given(&mut self, binder: Option<&Binder>, depth: usize) -> Term {
        let given = binder.is_none_or(|binder| binder.purpose != Purpose::Result);
        Term::Variable(self.variable(VariableInfo {
            depth,
            given,
            result: !given,
            ..VariableInfo::default()
        }))
    }

    fn statement(&mut self, id: StatementId) {
        if self.work <= MOST_WORK {
            descend(|| self.form(id));
        }
    }

    fn form(&mut self, id: StatementId) {
        let code = &*self.program.code;
        let depth = self.depth();
        let form = &code.statement(id).form;
        let span = code.statement(id).span;
        let until =
            |builder: &Self, part| Block { end: builder.order.ends[&part], depth, ..Block::default() };
        match form {
            Form::Skip | Form::Catch { .. } => {}
            Form::Sequence(first, second) => {
                self.statement(*first);
                self.statement(*second);
            }
            Form::Local { binder, body, declare, .. } => {
                let name = self.store.symbols.text(binder.name);
                let meaning =
                    if self.blocks.len() == 1 && binder.purpose == Purpose::Written && (self.is_shared)(name)
                    {
                        let generation =
                            self.generations.entry(binder.name).and_modify(|count| *count += 1).or_default();
                        let global = Some((name.into(), *generation));
                        Meaning::Term(Term::Variable(
                            self.variable(VariableInfo { global, ..VariableInfo::default() }),
                        ))
                    } else {
                        Meaning::Declared(id, self.blocks.len())
                    };
                self.scope.entry(binder.name).or_default().push(meaning);
                self.statement(*body);
                self.scope.get_mut(&binder.name).filter(|_| !declare).and_then(Vec::pop);
            }
            Form::Bind(left, right) => {
                let left = self.operand(left);
                let right = self.operand(right);
                self.unify(left, right, span)
            }
            Form::Value(left, right) => {
                let left = self.operand(left);
                let right = self.term(right);
                self.unify(left, right, span)
            }
            Form::Procedure(target, procedure) => {
                let procedure = code.procedure(*procedure);
                let mut terms = vec![self.operand(target)];
                let bound: Vec<_> = procedure
                    .parameters
                    .iter()
                    .map(|it| (it.name, self.given(Some(it), depth + 1)))
                    .collect();
                terms.extend(bound.iter().map(|(_, term)| term.clone()));
                let body = self.block(
                    Block { depth: depth + 1, ..Block::default() },
                    &bound,
                    Some(procedure.body),
                    span,
                );
                self.emit(Kind::Procedure, terms, vec![body], span)
            }
            Form::Apply { for_result, .. } => {
                let terms = form.operands().iter().map(|operand| self.operand(operand)).collect();
                self.call(terms, *for_result, span)
            }
            Form::Operation { operator, .. } => {
                let terms = form.operands().iter().map(|operand| self.operand(operand)).collect();
                self.operation(*operator, terms, span)
            }
            Form::If { test, then, otherwise } => {
                let test = self.operand(test);
                let blocks =
                    [then, otherwise].map(|&part| self.block(until(self, id), &[], Some(part), span));
                self.emit(Kind::If, vec![test], blocks.into(), span)
            }
            Form::Case(case) => self.case(case, self.order.ends[&id], span),
            Form::Try(body, catch) => {
                let Form::Catch { binder, handler } = &code.statement(*catch).form else { return };
                let exception = self.given(Some(binder), depth);
                let body = self.block(until(self, *body), &[], Some(*body), span);
                let handler =
                    self.block(until(self, id), &[(binder.name, exception.clone())], Some(*handler), span);
                self.emit(Kind::Try, vec![exception], vec![body, handler], span)
            }
            Form::Raise(exception) => {
                let exception = self.operand(exception);
                self.emit(Kind::Raise, vec![exception], Vec::new(), span)
            }
            Form::Thread(body) => {
                let body = self.block(until(self, id), &[], Some(*body), span);
                self.emit(Kind::Thread, Vec::new(), vec![body], span)
            }
        }
    }

    fn case(&mut self, case: &Case, end: usize, span: Span) {
        let subject = self.operand(&case.subject);
        let depth = self.depth();
        let (pattern, binders): (Tested, &[Option<Binder>]) = match &case.pattern {
            Pattern::Literal(value) => (Tested { text: self.text(*value).into(), is_open: false }, &[]),
            Pattern::Record { shape, fields, open } => {
                (Tested { text: self.shape(*shape), is_open: *open }, fields)
            }
        };
        let named = |fields: &[Term]| -> Vec<_> {
            binders
                .iter()
                .zip(fields)
                .filter_map(|(binder, field)| Some((binder.as_ref()?.name, field.clone())))
                .collect()
        };
        match (self.known_outcome(&subject, &pattern), case.otherwise) {
            (Some(Match::Yes(fields)), _) => self.with(&named(&fields), case.then),
            (Some(Match::No), Some(otherwise)) => self.statement(otherwise),
            (Some(Match::No), None) => self.emit(Kind::NoElse, Vec::new(), Vec::new(), span),
            (None, _) => {
                let fields: Vec<Term> = binders.iter().map(|_| self.given(None, depth)).collect();
                let branch = |outcome| Block {
                    end,
                    depth,
                    test: Some(Test { subject: subject.clone(), pattern: pattern.clone(), outcome }),
                    ..Block::default()
                };
                let then =
                    self.block(branch(Match::Yes(fields.clone())), &named(&fields), Some(case.then), span);
                let otherwise = self.block(branch(Match::No), &[], case.otherwise, span);
                self.emit(Kind::Case(pattern), [vec![subject], fields].concat(), vec![then, otherwise], span);
                if let Some(case) = last_action(&mut self.blocks) {
                    sort_cases(case, &self.normal);
                }
            }
        }
    }

    /// The outcome of a test, if a `case` around this place has already decided it.
    fn known_outcome(&self, subject: &Term, pattern: &Tested) -> Option<Match> {
        let subject = self.normal.follow(subject);
        let Term::Variable(_) = subject else { return None };
        let tests = self.blocks.iter().filter_map(|block| block.test.as_ref());
        tests.filter(|test| self.normal.follow(&test.subject) == subject).find_map(|test| {
            match &test.outcome {
                outcome if test.pattern == *pattern => Some(outcome.clone()),
                Match::Yes(_) if !test.pattern.is_open && !pattern.is_open => Some(Match::No),
                _ => None,
            }
        })
    }

    fn call(&mut self, mut terms: Vec<Term>, for_result: bool, span: Span) {
        let names =
            if let Term::Constant(names) = self.normal.follow(&terms[0]) { names.clone() } else { "".into() };
        let is = |wanted: &str| names.split(' ').any(|name| name == wanted);
        let operands = |operator| match operator {
            Operator::Negate | Operator::ReadOnly | Operator::Access | Operator::Assign => 2,
            _ => 3,
        };
        match OPERATORS
            .into_iter()
            .find(|&operator| is(&procedure_for(operator)) && terms.len() == operands(operator) + 1)
        {
            Some(operator) => self.operation(operator, terms.split_off(1), span),
            None if is("`noElse`") || is("`noElseBranch`") => {
                self.emit(Kind::NoElse, Vec::new(), Vec::new(), span)
            }
            None => {
                self.emit(Kind::Call, terms, Vec::new(), span);
                if let Some(call) = last_action(&mut self.blocks) {
                    call.for_result = for_result;
                }
            }
        }
    }

    fn operation(&mut self, mut operator: Operator, mut terms: Vec<Term>, span: Span) {
        if let Operator::Greater | Operator::AtLeast = operator {
            terms.swap(0, 1);
            operator = if operator == Operator::Greater { Operator::Less } else { Operator::AtMost };
        }
        // A selection may give another value each time, because it can read an array or a dictionary.
        let repeats = !touches_state(operator) && operator != Operator::Select;
        let simple = |term: &Term| {
            Some(self.normal.follow(term).clone()).filter(|term| !matches!(term, Term::Record(..)))
        };
        let alike = |action: &&Action| {
            let mut operands = action.terms.iter().zip(&terms).rev().skip(1);
            repeats
                && action.kind == Kind::Operation(operator)
                && operands.all(|(one, other)| simple(one).is_some() && simple(one) == simple(other))
        };
        let earlier = self
            .blocks
            .iter()
            .filter(|block| block.depth == self.depth())
            .flat_map(|block| &block.actions)
            .find(alike);
        match earlier.and_then(|action| action.terms.last().cloned()).zip(terms.last().cloned()) {
            Some((earlier, result)) => self.unify(result, earlier, span),
            None => self.emit(Kind::Operation(operator), terms, Vec::new(), span),
        }
    }

    fn unify(&mut self, left: Term, right: Term, span: Span) {
        let [left, right] = [left, right].map(|term| self.normal.follow(&term).clone());
        if !(self.inline_temporary(&left, &right) || self.inline_temporary(&right, &left)) {
            self.emit(Kind::Unify, vec![left, right], Vec::new(), span);
        }
    }

    fn mentions(&self, action: &Action, variable: Variable) -> bool {
        action.terms.iter().any(|term| self.normal.inside(term).contains(&variable))
            || descend(|| action.blocks.iter().flatten().any(|inner| self.mentions(inner, variable)))
    }

    /// Replaces a temporary by its value, if nothing can have seen it unbound. Returns whether it did.
    fn inline_temporary(&mut self, temporary: &Term, value: &Term) -> bool {
        let (&Term::Variable(variable), Some(block)) = (temporary, self.blocks.last()) else { return false };
        if self.normal.variables[variable].home != Some(block.id)
            || self.normal.inside(value).contains(&variable)
        {
            return false;
        }
        let first = block
            .actions
            .iter()
            .position(|action| self.mentions(action, variable))
            .unwrap_or(block.actions.len());
        let is_result = |action: &Action| {
            let Some((last, others)) = action.terms.split_last() else { return false };
            self.normal.follow(last) == temporary
                && !others.iter().any(|term| self.normal.inside(term).contains(&variable))
        };
        let copies_result = match &block.actions[first..] {
            since if since.iter().all(|action| matches!(action.kind, Kind::Unify | Kind::Procedure)) => false,
            [only]
                if matches!(only.kind, Kind::Call | Kind::Operation(_))
                    && only.kind != Kind::Operation(Operator::Assign)
                    && is_result(only)
                    && matches!(value, Term::Variable(_)) =>
            {
                true
            }
            _ => return false,
        };
        self.work += block.actions.len() * 10;
        self.normal.variables[variable].stands_for = Some(value.clone());
        if let Some(action) = last_action(&mut self.blocks).filter(|_| copies_result) {
            action.result_was_copied = action.kind == Kind::Call;
        }
        true
    }
}
