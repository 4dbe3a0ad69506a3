//! What identifiers and values become in the normal form.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::build::{Builder, MOST_WORK};
use super::{Term, Variable, VariableInfo};
use crate::oz::kernel::{Form, Operand, Place, StatementId, Term as Built};
use crate::oz::store::print::{Printer, Variables};
use crate::oz::store::{ShapeId, Symbol, Tag, Value};
use crate::source::{Assured, descend};
use crate::trace::Step;

/// The newest binding in scope, if there is one.
#[derive(Clone, Copy, Default)]
pub struct Scope(Option<usize>);

#[derive(Clone)]
pub enum Meaning {
    Term(Term),
    /// A position among the declarations.
    Declared(usize),
}

/// A `local` that has been passed. It gets its variable where it is first used.
#[derive(Clone, Copy)]
pub struct Declaration {
    local: StatementId,
    /// How many blocks were open there.
    pub open_blocks: usize,
    is_global: bool,
    pub variable: Option<Variable>,
}

struct Binding {
    name: Symbol,
    meaning: Meaning,
    outer: Scope,
}

#[derive(Default)]
pub struct Bindings {
    all: Vec<Binding>,
    declarations: Vec<Declaration>,
    /// How many global variables each name has had.
    generations: FxHashMap<Symbol, usize>,
}

impl Bindings {
    pub fn bind(&mut self, outer: Scope, name: Symbol, meaning: Meaning) -> Scope {
        self.all.push(Binding { name, meaning, outer });
        Scope(Some(self.all.len() - 1))
    }

    pub fn declare(&mut self, local: StatementId, open_blocks: usize, is_global: bool) -> Meaning {
        self.declarations.push(Declaration { local, open_blocks, is_global, variable: None });
        Meaning::Declared(self.declarations.len() - 1)
    }

    /// The next use of the declaration makes a new variable.
    pub fn forget(&mut self, declaration: usize) {
        self.declarations[declaration].variable = None;
    }

    fn meaning(&self, scope: Scope, name: Symbol) -> Option<&Meaning> {
        let at = |scope: Scope| scope.0.map(|position| &self.all[position]);
        let mut visible = std::iter::successors(at(scope), |binding| at(binding.outer));
        visible.find(|binding| binding.name == name).map(|binding| &binding.meaning)
    }

    pub fn declaration(&self, scope: Scope, name: Symbol) -> Option<Declaration> {
        match self.meaning(scope, name)? {
            Meaning::Declared(position) => Some(self.declarations[*position]),
            Meaning::Term(_) => None,
        }
    }
}

impl Builder<'_> {
    pub fn variable(&mut self, info: VariableInfo) -> Variable {
        self.normal.variables.push(info);
        self.normal.variables.len() - 1
    }

    /// The variable that a term is, if all its uses are in the present block.
    pub fn temporary(&self, term: &Term) -> Option<Variable> {
        let here = self.blocks.last()?.id;
        self.normal.variable(term).filter(|&variable| self.normal.variables[variable].home == Some(here))
    }

    pub fn text(&self, value: Value) -> String {
        Printer {
            store: &self.program.store,
            step: Step::START,
            variables: Variables::Anonymous,
            most: usize::MAX,
            procedure: &|_| String::new(),
        }
        .text(value)
    }

    pub fn shape(&self, id: ShapeId) -> Rc<str> {
        let shape = self.program.store.shape(id);
        let features = (0..shape.width).map(|position| self.text(shape.feature(position)));
        format!("{}({})", self.text(shape.label), features.collect::<Vec<_>>().join(" ")).into()
    }

    fn constant(&mut self, value: Value) -> Term {
        let store = &self.program.store;
        self.work += MOST_WORK / 20_000;
        match store.shape_of(value).filter(|_| self.work <= MOST_WORK) {
            Some(shape) => {
                let fields =
                    descend(|| store.fields(value).iter().map(|&field| self.constant(field)).collect());
                Term::Record(self.shape(shape), fields)
            }
            None => Term::Literal(self.text(value).into()),
        }
    }

    /// A primitive gives the same term under each of its names.
    fn of_library(&mut self, value: Value, name: Symbol) -> Term {
        let program = self.program;
        let name: Rc<str> = if value.is(Tag::Primitive) {
            program.primitives[value.index()].names.into()
        } else {
            program.store.symbols.text(name).trim_matches('`').into()
        };
        let derive = || self.flow.library_effects(value, &program.code, &program.store);
        self.normal.effects.entry(name.clone()).or_insert_with(derive);
        Term::Library(name)
    }

    /// The primitive that has this name.
    pub fn primitive(&mut self, name: &str) -> Option<Term> {
        let primitive =
            self.program.primitives.iter().find(|it| it.names.split(' ').any(|own| own == name))?;
        self.normal.effects.entry(primitive.names.into()).or_insert(primitive.effects);
        Some(Term::Library(primitive.names.into()))
    }

    pub fn is_library(&self, term: &Term, name: &str) -> bool {
        matches!(self.normal.follow(term), Term::Library(names) if names.split(' ').any(|own| own == name))
    }

    pub fn operands(&mut self, form: &Form, scope: Scope) -> Vec<Term> {
        form.operands().iter().map(|operand| self.operand(operand, scope)).collect()
    }

    pub fn operand(&mut self, operand: &Operand, scope: Scope) -> Term {
        let name = match (operand.place, operand.name) {
            (Place::Constant(value), None) => return self.constant(value),
            (Place::Constant(value), Some(name)) => return self.of_library(value, name),
            (_, None) => return Term::Library("".into()),
            (_, Some(name)) => name,
        };
        match self.bindings.meaning(scope, name).cloned() {
            None => Term::Library(self.program.store.symbols.text(name).trim_matches('`').into()),
            Some(Meaning::Term(term)) => term,
            Some(Meaning::Declared(position)) => {
                let known = self.bindings.declarations[position].variable;
                let variable = known.unwrap_or_else(|| self.first_use(position, name));
                self.bindings.declarations[position].variable = Some(variable);
                Term::Variable(variable)
            }
        }
    }

    /// Makes the variable of a declaration, in the innermost block that has all its uses.
    fn first_use(&mut self, position: usize, name: Symbol) -> Variable {
        let Declaration { local, open_blocks, is_global, .. } = self.bindings.declarations[position];
        if is_global {
            let generation =
                *self.bindings.generations.entry(name).and_modify(|count| *count += 1).or_default();
            let global = Some((self.program.store.symbols.text(name).into(), generation));
            return self.variable(VariableInfo { global, ..VariableInfo::default() });
        }
        let last = self.order.last_use.get(&local).copied().assured("this operand is a use").unwrap_or(0);
        let count_inner = self.blocks.iter().skip(open_blocks).take_while(|block| last <= block.end).count();
        let home = open_blocks.min(self.blocks.len()) - 1 + count_inner;
        let home = &mut self.blocks[home];
        home.declarations.push(position);
        let info = VariableInfo { depth: home.depth, home: Some(home.id), ..VariableInfo::default() };
        self.variable(info)
    }

    pub fn term(&mut self, term: &Built, scope: Scope) -> Term {
        descend(|| match term {
            Built::Operand(operand) => self.operand(operand, scope),
            Built::Record(shape, parts) => {
                let fields = parts.iter().map(|part| self.term(part, scope)).collect();
                self.record(self.shape(*shape), fields)
            }
            Built::List(parts) => {
                let parts: Vec<Term> = parts.iter().map(|part| self.term(part, scope)).collect();
                let pair = self.shape(ShapeId::CONS);
                let mut parts = parts.into_iter().rev();
                let tail = parts
                    .next()
                    .assured("a list has at least its tail")
                    .unwrap_or(Term::Literal("nil".into()));
                self.work += parts.len() * (MOST_WORK / 2000);
                parts.take(2001).fold(tail, |tail, head| self.record(pair.clone(), [head, tail].into()))
            }
        })
    }
}
