//! The identifiers that the author of a program would say it has at some point.

use rustc_hash::{FxHashMap, FxHashSet};

use super::OzRecording;
use super::data::datum;
use crate::oz::kernel::{Binder, Form, Operand, Place, Procedure, Purpose};
use crate::oz::machine::SemanticStatement;
use crate::oz::store::{Symbol, Tag, Value};
use crate::oz::syntax::Author;
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::{Datum, Step};

/// How many external references are traced to their declarations.
const MOST_CAPTURED: usize = 60;

impl OzRecording {
    pub(super) fn top_level_identifiers(&self, step: Step) -> Vec<(String, Datum)> {
        let mut globals = self.globals(step);
        let mut seen = FxHashSet::default();
        globals.reverse();
        globals.retain(|&(name, _)| {
            seen.insert(name) && !self.compiled.generated.contains(self.machine.store().symbols.text(name))
        });
        globals.reverse();
        self.worth_showing(globals, step, |_| Purpose::Written)
    }

    pub(super) fn identifiers_of(&self, frame: SemanticStatement, step: Step) -> Vec<(String, Datum)> {
        let machine = &self.machine;
        let statement = self.machine.code().statement(frame.statement);
        match &statement.form {
            _ if self.is_in_library(frame) => Vec::new(),
            // The call that starts a trigger's thread is not in the source, and neither are its identifiers.
            Form::Apply { callee, .. } if statement.span == Span::NONE => {
                self.captured(machine.store().resolve_at(machine.lookup(frame, callee), step), step)
            }
            _ => {
                self.worth_showing(self.source_environment(frame), step, |name| self.purpose_in(frame, name))
            }
        }
    }

    /// The frame's environment as the source has it. The identifiers of other clauses and of a finished loop
    /// are left out, and the identifiers that they hide are put back.
    fn source_environment(&self, frame: SemanticStatement) -> Vec<(Symbol, Value)> {
        let machine = &self.machine;
        let code = self.machine.code();
        let statement = code.statement(frame.statement);
        let first = match statement.form {
            Form::Sequence(first, _) => first,
            _ => frame.statement,
        };
        // A frame that waits also stands for the statement before it.
        let places = || [first].into_iter().chain(statement.follows).map(|id| code.statement(id).span);
        let is_over = self.ends_loop(frame);
        let is_here = |binder: &Binder| places().any(|place| code.written.is_in_scope(binder.span, place));
        let is_meant = |binder: &&Binder| !is_over && is_here(binder);
        let procedure = machine.procedure_of(frame);
        // Later clauses may have become a procedure, which captures the identifiers of a shared test.
        let captured = procedure.external.iter().take(MOST_CAPTURED).filter_map(|reference| reference.name);
        let is_stray = |&name: &Symbol| self.captured_binder(procedure, name).is_some_and(|it| !is_here(it));
        let captured: FxHashSet<Symbol> = captured.filter(is_stray).collect();
        if captured.is_empty() && code.binders(frame.statement).all(|binder| is_meant(&binder)) {
            return machine.environment(frame);
        }
        let own =
            code.binders(frame.statement).filter(is_meant).map(|it| (it.name, machine.declared(frame, it)));
        let outer = procedure.external.iter().enumerate().rev().filter_map(|(at, reference)| {
            let inside = Operand { place: Place::Captured(at as u32), ..*reference };
            Some((reference.name.filter(|name| !captured.contains(name))?, machine.lookup(frame, &inside)))
        });
        let mut seen = FxHashSet::default();
        let mut meant: Vec<_> =
            own.chain(outer).filter(|&(name, value)| value != Value::ABSENT && seen.insert(name)).collect();
        meant.reverse();
        meant
    }

    /// Whether `value` is a procedure or a class, and `name` is the name in its definition.
    fn names_definition(&self, name: Symbol, value: Value, step: Step) -> bool {
        let store = self.machine.store();
        let name = self.machine.store().symbols.text(name);
        let defined = self.cache.defined.get_or_init(|| {
            let own = self.compiled.program.code.procedures.iter().filter(|procedure| !procedure.library);
            let name = |procedure: &Procedure| match &procedure.author {
                Author::Method { class, .. } => Some(class.to_string()),
                _ => procedure.name.as_deref().map(str::to_owned),
            };
            own.filter_map(name).collect::<FxHashSet<_>>()
        });
        match store.resolve_at(value, step) {
            unbound if unbound.is(Tag::Variable) => defined.contains(name),
            value if let Some(class) = store.class(value) => {
                class.name.and_then(|name| store.atom_text(name)) == Some(name)
            }
            value => self.machine.procedure_name(value) == Some(name),
        }
    }

    /// Keeps the mappings that mean something to the author of the program.
    fn worth_showing(
        &self,
        mappings: Vec<(Symbol, Value)>,
        step: Step,
        purpose: impl Fn(Symbol) -> Purpose,
    ) -> Vec<(String, Datum)> {
        let root = |(name, value): (Symbol, Value)| match purpose(name) {
            Purpose::Written => Some((self.machine.store().symbols.text(name).to_owned(), datum(value))),
            Purpose::Object => Some(("self".to_owned(), datum(value))),
            Purpose::Rest(list) => Some((format!("rest of {}", cut(&self.excerpt(list), 12)), datum(value))),
            Purpose::Result | Purpose::Holds(_) => None,
        };
        // A definition that has captured data is worth seeing.
        let is_informative = |&(name, value): &(Symbol, Value)| {
            !self.names_definition(name, value, step)
                || !self.captured(self.machine.store().resolve_at(value, step), step).is_empty()
        };
        mappings.into_iter().filter(is_informative).filter_map(root).collect()
    }

    /// The data in a closure's contextual environment.
    pub(super) fn captured(&self, closure: Value, step: Step) -> Vec<(String, Datum)> {
        let Some(procedure) = self.machine.closure(self.machine.code(), closure).filter(|it| !it.library)
        else {
            return Vec::new();
        };
        let places: FxHashMap<_, _> = procedure.external.iter().map(|it| (it.name, it.span)).collect();
        let mut all = self.machine.contextual_environment(closure);
        all.sort_by_key(|&(name, _)| places.get(&Some(name)).copied());
        all.into_iter()
            .filter(|&(name, value)| {
                places.get(&Some(name)) != Some(&Span::NONE) && !self.names_definition(name, value, step)
            })
            .map(|(name, value)| (self.machine.store().symbols.text(name).to_owned(), datum(value)))
            .collect()
    }
}
