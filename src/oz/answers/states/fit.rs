//! Whether a written state is one state of the machine, under names that stay the same from state to state.

use rustc_hash::FxHashMap;

use super::read::normalised_word;
use super::stacks::Texts;
use super::vocabulary::Vocabulary;
use super::written::{self, Item, Set, Stack, State, Written};
use crate::oz::compile::Compiled;
use crate::oz::kernel::Base;
use crate::oz::machine::{Machine, SemanticStatement};
use crate::oz::store::{Symbol, Tag, Value};
use crate::source::text::counted;
use crate::source::{Assured, Span, descend};
use crate::trace::Step;

/// The stages in which a state is compared, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Threads,
    Frames,
    Statement,
    Environment,
    Store,
}

#[derive(Clone)]
pub struct Misfit {
    pub stage: Stage,
    /// How many things had already fitted.
    pub fitted: usize,
    pub span: Span,
    pub why: Why,
}

#[derive(Clone)]
pub enum Why {
    Sentence(String),
    /// What the value at the misfit's span is in the machine. It follows "this is", or "x is" if it has a name.
    ValueIs(String),
}

impl Why {
    pub fn text(self) -> String {
        match self {
            Why::Sentence(sentence) => sentence,
            Why::ValueIs(what) => format!("this is {what}"),
        }
    }
}

pub type Fit = Result<(), Misfit>;

/// What the written names stand for. Names are added in order, and the latest ones can be removed again.
#[derive(Default)]
pub struct Naming {
    pub order: Vec<(String, Value)>,
    pub values: FxHashMap<String, Value>,
    pub names: FxHashMap<Value, String>,
}

impl Naming {
    pub fn truncate(&mut self, count: usize) {
        for (name, value) in self.order.drain(count..) {
            self.values.remove(&name);
            self.names.remove(&value);
        }
    }

    pub(super) fn add(&mut self, name: &str, value: Value) {
        self.order.push((name.to_owned(), value));
        self.values.insert(name.to_owned(), value);
        self.names.insert(value, name.to_owned());
    }
}

pub struct Fitter<'a> {
    pub compiled: &'a Compiled,
    pub vocabulary: &'a Vocabulary,
    /// Whether each environment lists only the identifiers of its statement.
    pub are_environments_trimmed: bool,
    pub machine: &'a Machine,
    pub step: Step,
    pub naming: &'a mut Naming,
    pub texts: &'a mut Texts,
    /// The variables that the state has used so far, each with a place. The store of the state must list
    /// them.
    pub used: Vec<(String, Span)>,
    pub fitted: usize,
    /// How many more things may be compared. At 0 nothing fits.
    pub fuel: &'a mut usize,
}

impl Fitter<'_> {
    pub fn state(&mut self, state: &State) -> Fit {
        let machine = self.machine;
        let threads = machine.threads(self.step);
        let mut tops: Vec<_> =
            threads.map(|thread| machine.stack(self.step, thread)).filter(|top| !top.is_empty()).collect();
        if tops.len() < state.stacks.len() || (tops.len() > state.stacks.len() && !state.more_threads) {
            let why = match (tops.len(), state.stacks.len()) {
                (1, 0) => "the stack is not empty yet".to_owned(),
                (0, _) => "the stack is empty by then".to_owned(),
                (count, _) => format!("the machine has {} here", counted(count, "stack")),
            };
            return self.misfit(Stage::Threads, state.span, why);
        }
        self.threads(&state.stacks, &mut tops, state)
    }

    pub(super) fn misfit(&self, stage: Stage, span: Span, why: impl Into<String>) -> Fit {
        Err(Misfit { stage, fitted: self.fitted, span, why: Why::Sentence(why.into()) })
    }

    pub(super) fn wrong_value(&self, stage: Stage, span: Span, what: String) -> Fit {
        Err(Misfit { stage, fitted: self.fitted, span, why: Why::ValueIs(what) })
    }

    /// Counts some work, and fails if there has been too much.
    pub(super) fn spend(&mut self, work: usize, span: Span) -> Fit {
        *self.fuel = self.fuel.saturating_sub(work);
        if *self.fuel > 0 {
            Ok(())
        } else {
            self.misfit(Stage::Threads, span, "there was no time to compare this")
        }
    }

    /// Tries the ways in order until one fits. If none does, it gives the misfit of the way that came
    /// furthest. It returns None if there are no ways.
    pub(super) fn any<T>(
        &mut self,
        ways: impl IntoIterator<Item = T>,
        mut fit: impl FnMut(&mut Self, T) -> Fit,
    ) -> Option<Fit> {
        let names = self.naming.order.len();
        let used = self.used.len();
        let fitted = self.fitted;
        let mut best = None::<Misfit>;
        for way in ways {
            if let Err(misfit) = self.spend(4, Span::NONE) {
                return Some(Err(misfit));
            }
            let Err(misfit) = descend(|| fit(self, way)) else { return Some(Ok(())) };
            self.naming.truncate(names);
            self.used.truncate(used);
            self.fitted = fitted;
            best = best
                .filter(|best| (best.stage, best.fitted) >= (misfit.stage, misfit.fitted))
                .or(Some(misfit));
        }
        best.map(Err)
    }

    /// The stacks are a set, so each may belong to any thread. With many stacks, only the threads' own order
    /// is tried.
    fn threads(&mut self, stacks: &[Stack], tops: &mut Vec<SemanticStatement>, state: &State) -> Fit {
        let Some((stack, later)) = stacks.split_first() else { return self.stores(state) };
        let ways = if state.stacks.len() > 6 { 1 } else { tops.len() };
        let fit = self.any(0..ways, |this, index| {
            let top = tops.remove(index);
            let fit = this.stack(stack, top).and_then(|()| this.threads(later, tops, state));
            tops.insert(index, top);
            fit
        });
        fit.assured("the machine has a thread for each written stack").unwrap_or(Ok(()))
    }

    pub(super) fn environment(&mut self, set: &Set, mappings: &[(Symbol, Value)], what: &str) -> Fit {
        let symbols = &self.machine.store().symbols;
        self.spend((1 + set.items.len()) * (1 + mappings.len()), set.span)?;
        let mut seen = Vec::new();
        // The identifiers are counted first, because they tell best which state is meant.
        let is_listed = |name: &str| set.items.iter().any(|item| item.name() == Some(&normalised_word(name)));
        let (listed, mut temporaries): (Vec<_>, Vec<_>) =
            mappings.iter().partition(|&&(name, _)| is_listed(symbols.text(name)));
        self.fitted += listed.len();
        temporaries.retain(|&&(name, _)| self.compiled.generated.contains(symbols.text(name)));
        for Item { key, values } in &set.items {
            let (Some(written::Value { written: Written::Word(identifier), span }), [value]) =
                (key, &values[..])
            else {
                return self.misfit(
                    Stage::Environment,
                    set.span,
                    "an environment maps identifiers to variables, as in X → x; values are in the store",
                );
            };
            let named = |fits: &dyn Fn(String) -> bool| {
                mappings.iter().find(|it| fits(normalised_word(symbols.text(it.0))))
            };
            let in_any_case =
                || named(&|name| !self.is_declared(identifier) && name.eq_ignore_ascii_case(identifier));
            let mapping = named(&|name| name == *identifier).or_else(in_any_case);
            seen.extend(mapping.map(|&(name, _)| name));
            match (mapping, &value.written) {
                (Some(_), Written::Anything) => {}
                (Some(&(_, entity)), Written::Word(name)) => {
                    self.maps_to(name, entity, span.to(value.span), identifier)?
                }
                (Some(&(_, entity)), _) if !entity.is(Tag::Variable) || self.is_library_variable(entity) => {
                    self.value(value, entity, Stage::Environment)?
                }
                (Some(_), _) => {
                    return self.misfit(
                        Stage::Environment,
                        value.span,
                        format!("{identifier} maps to a variable; its value is in the store"),
                    );
                }
                (None, _) if self.compiled.library.has(identifier) && !self.is_declared(identifier) => {}
                // A temporary may have any name.
                (None, Written::Word(name))
                    if !self.is_declared(identifier)
                        && let Some(fit) = self.any(&temporaries, |this, (_, entity)| {
                            this.maps_to(name, *entity, span.to(value.span), identifier)
                        }) =>
                {
                    fit?
                }
                (None, _) => {
                    return self.misfit(
                        Stage::Environment,
                        *span,
                        format!("{identifier} is not in this {what}"),
                    );
                }
            }
            self.fitted += 1;
        }
        let mut names =
            mappings.iter().filter(|(name, _)| !seen.contains(name)).map(|&(name, _)| symbols.text(name));
        match names.find(|name| !set.partial && !self.compiled.generated.contains(*name)) {
            Some(name) => self.misfit(Stage::Environment, set.span, format!("this {what} lacks {name}")),
            None => Ok(()),
        }
    }
}
