//! The top-level phrases of a program, also those inside a `local`, and which of them need which.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::oz::compile::Compiled;
use crate::oz::kernel::{self, declared_by};
use crate::oz::syntax::{Author, Name, Node, Phrase};
use crate::source::{Span, descend};
use crate::trace::index_type;

index_type! {
    /// A position in [`Outline::units`].
    UnitId
}

index_type! {
    /// One declaration of an identifier.
    NameId
}

/// These only show their last argument. Any other call may bind it.
const SHOWING: [&str; 4] = ["Browse", "Show", "Inspect", "Print"];

/// A definition of a procedure, or another statement.
pub struct Unit {
    pub phrase: Phrase,
    pub definition: Option<Definition>,
    pub uses: Vec<NameId>,
}

pub struct Definition {
    pub name: Name,
    /// The number of its parameters in the kernel language.
    pub arity: usize,
    pub is_function: bool,
    /// Whether its name is in scope in the sections that follow.
    pub is_declared: bool,
    /// Whether it runs only because `--open` has put a `declare` before it.
    pub is_reopened: bool,
}

pub struct Named {
    pub name: Name,
    /// The definition, or else the first statement that may bind it.
    pub source: Option<UnitId>,
    pub is_declared: bool,
}

#[derive(Default)]
pub struct Outline {
    /// In the order of the text.
    pub units: Vec<Unit>,
    pub names: Vec<Named>,
    /// Each `local` around units, with the positions of those.
    wrappers: Vec<(Span, Range<usize>)>,
}

/// For each unit, whether it belongs to the set.
#[derive(Clone, PartialEq)]
pub struct Units(Vec<bool>);

impl Units {
    pub fn has(&self, unit: UnitId) -> bool {
        self.0[unit.index()]
    }

    pub fn iter(&self) -> impl Iterator<Item = UnitId> {
        (0..self.0.len()).filter(|&at| self.0[at]).map(UnitId::at)
    }
}

struct Reader<'a> {
    outline: Outline,
    scope: FxHashMap<Name, Vec<NameId>>,
    compiled: &'a Compiled,
    is_reopened: bool,
    /// The written procedures, by their place.
    procedures: FxHashMap<Span, &'a kernel::Procedure>,
}

impl Outline {
    pub fn of(compiled: &Compiled) -> Outline {
        let written =
            compiled.program.code.procedures.iter().filter(|it| !it.library && it.author == Author::Written);
        let procedures = written.map(|procedure| (procedure.span, procedure)).collect();
        let mut reader = Reader {
            outline: Outline::default(),
            scope: FxHashMap::default(),
            compiled,
            is_reopened: false,
            procedures,
        };
        for section in compiled.contents.items.chunk_by(|one, next| one.section == next.section) {
            let running = || section.iter().filter(|item| item.runs());
            let declared: Vec<Phrase> = running().flat_map(|item| item.declares.clone()).collect();
            reader.is_reopened = section[0].follows_second_definition();
            reader.declare(&declared_by(&declared), true);
            running().filter_map(|item| item.phrase.as_ref()).for_each(|phrase| reader.phrase(phrase));
        }
        reader.outline
    }

    pub fn unit(&self, id: UnitId) -> &Unit {
        &self.units[id.index()]
    }

    pub fn definition(&self, id: UnitId) -> Option<&Definition> {
        self.unit(id).definition.as_ref()
    }

    pub fn span(&self, id: UnitId) -> Span {
        self.unit(id).phrase.span
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = UnitId> + use<> {
        (0..self.units.len()).map(UnitId::at)
    }

    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = (UnitId, &Definition)> {
        self.ids().filter_map(|id| Some((id, self.definition(id)?)))
    }

    pub fn is_statement(&self, id: UnitId) -> bool {
        self.unit(id).definition.is_none()
    }

    /// The units that give their values to the names that this one uses.
    pub fn sources(&self, id: UnitId) -> impl Iterator<Item = UnitId> {
        self.unit(id).uses.iter().filter_map(|name| self.names[name.index()].source)
    }

    /// These units, and all that they need.
    pub fn needed_by(&self, roots: impl IntoIterator<Item = UnitId>) -> Units {
        let mut needed = vec![false; self.units.len()];
        let mut pending: Vec<UnitId> = roots.into_iter().collect();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut needed[id.index()], true) {
                pending.extend(self.sources(id));
            }
        }
        Units(needed)
    }

    /// The same, with the statements before the last of them that work on their variables and are no tests,
    /// and with any that binds one of those variables again.
    pub fn with_preparation(&self, roots: Vec<UnitId>) -> Units {
        let needed = self.needed_by(roots.iter().copied());
        let prepares = |&id: &UnitId| {
            self.is_statement(id)
                && !is_showing(&self.unit(id).phrase)
                && self.sources(id).all(|source| self.is_statement(source))
                && self.sources(id).any(|source| needed.has(source))
        };
        let binds_again = |&id: &UnitId| {
            let Node::Unify(left, _) = self.unit(id).phrase.node() else { return false };
            let mut used = self.unit(id).uses.iter().map(|name| &self.names[name.index()]);
            self.is_statement(id)
                && used.any(|it| {
                    Some(&it.name) == left.name() && it.source.is_some_and(|source| needed.has(source))
                })
        };
        let before = self.ids().take(roots.iter().map(|root| root.index()).max().unwrap_or(0));
        self.needed_by(
            before.filter(prepares).chain(self.ids().filter(binds_again)).chain(roots.iter().copied()),
        )
    }

    /// The statements that are not `kept`, in groups that share no variable but those which `kept` binds.
    pub fn groups_outside(&self, kept: &Units) -> Vec<Vec<UnitId>> {
        let statements = || self.ids().filter(|&id| self.is_statement(id) && !kept.has(id));
        let is_own = |name: &&NameId| {
            self.names[name.index()].source.is_none_or(|it| self.is_statement(it) && !kept.has(it))
        };
        let mut users = vec![Vec::new(); self.names.len()];
        for id in statements() {
            self.unit(id).uses.iter().filter(is_own).for_each(|name| users[name.index()].push(id));
        }
        let mut is_grouped = vec![false; self.units.len()];
        let group = |first: UnitId| {
            let mut group = Vec::new();
            let mut pending = vec![first];
            while let Some(id) = pending.pop() {
                if !std::mem::replace(&mut is_grouped[id.index()], true) {
                    group.push(id);
                    self.unit(id).uses.iter().for_each(|name| pending.append(&mut users[name.index()]));
                }
            }
            group
        };
        statements().map(group).filter(|group| !group.is_empty()).collect()
    }

    /// The text of the units that are not `kept`, and of each `local` that has only such units.
    pub fn text_outside(&self, kept: &Units) -> Vec<Span> {
        let is_left_out = |units: &Range<usize>| !units.is_empty() && !kept.0[units.clone()].contains(&true);
        let wrappers = self.wrappers.iter().filter(|(_, units)| is_left_out(units)).map(|&(span, _)| span);
        let mut spans: Vec<Span> =
            self.ids().filter(|&id| !kept.has(id)).map(|id| self.span(id)).chain(wrappers).collect();
        spans.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
        spans.dedup_by(|inner, outer| outer.covers(*inner));
        spans
    }
}

pub fn is_showing(phrase: &Phrase) -> bool {
    matches!(phrase.node(), Node::Call(callee, _) if callee.name().is_some_and(|name| SHOWING.contains(&&**name)))
}

impl Reader<'_> {
    fn declare(&mut self, identifiers: &[Phrase], is_declared: bool) {
        for name in identifiers.iter().filter_map(Phrase::name) {
            self.scope.entry(name.clone()).or_default().push(NameId::at(self.outline.names.len()));
            self.outline.names.push(Named { name: name.clone(), source: None, is_declared });
        }
    }

    fn resolved<'n>(&self, names: impl Iterator<Item = &'n str>) -> Vec<NameId> {
        let mut all: Vec<NameId> = names.filter_map(|name| self.scope.get(name)?.last().copied()).collect();
        all.sort_unstable_by_key(|name| name.index());
        all.dedup();
        all
    }

    fn phrase(&mut self, phrase: &Phrase) {
        match phrase.node() {
            Node::Identifier(_) | Node::Wildcard | Node::Skip => {}
            Node::Block { declarations, phrases } => {
                let first = self.outline.units.len();
                let declared = declared_by(declarations);
                self.declare(&declared, false);
                descend(|| declarations.iter().chain(phrases).for_each(|inner| self.phrase(inner)));
                for name in declared.iter().filter_map(Phrase::name) {
                    self.scope.get_mut(name).and_then(Vec::pop);
                }
                self.outline.wrappers.push((phrase.span, first..self.outline.units.len()));
            }
            _ => {
                let unit = self.definition(phrase).unwrap_or_else(|| self.statement(phrase));
                self.outline.units.push(unit);
            }
        }
    }

    /// It is None also for a second definition of the same variable, which can only fail.
    fn definition(&mut self, phrase: &Phrase) -> Option<Unit> {
        let (name, value) = match phrase.node() {
            Node::Procedure(procedure) => (procedure.name.name()?, phrase),
            Node::Unify(left, right) if matches!(right.node(), Node::Procedure(_)) => (left.name()?, right),
            _ => return None,
        };
        let procedure = *self.procedures.get(&value.span).or(self.procedures.get(&phrase.span))?;
        let id = *self.scope.get(name)?.last()?;
        let named = &self.outline.names[id.index()];
        if named.source.is_some_and(|source| !self.outline.is_statement(source)) {
            return None;
        }
        let definition = Definition {
            name: name.clone(),
            arity: procedure.parameters.len(),
            is_function: procedure.function,
            is_declared: named.is_declared,
            is_reopened: self.is_reopened,
        };
        self.outline.names[id.index()].source = Some(UnitId::at(self.outline.units.len()));
        let symbols = &self.compiled.program.store.symbols;
        let uses =
            self.resolved(procedure.external.iter().filter_map(|operand| Some(symbols.text(operand.name?))));
        Some(Unit { phrase: phrase.clone(), definition: Some(definition), uses })
    }

    fn statement(&mut self, phrase: &Phrase) -> Unit {
        let bound: Vec<&Phrase> = match phrase.node() {
            Node::Unify(left, right) => [left].into_iter().chain(right.name().map(|_| right)).collect(),
            _ if is_showing(phrase) => Vec::new(),
            Node::Call(_, arguments) => {
                arguments.last().filter(|last| last.name().is_some()).into_iter().collect()
            }
            Node::Class(class) => vec![&class.name],
            _ => vec![phrase],
        };
        let id = UnitId::at(self.outline.units.len());
        for name in self.resolved(bound.into_iter().flat_map(Phrase::identifiers).map(|name| &**name)) {
            self.outline.names[name.index()].source.get_or_insert(id);
        }
        let uses = self.resolved(phrase.identifiers().map(|name| &**name));
        Unit { phrase: phrase.clone(), definition: None, uses }
    }
}
