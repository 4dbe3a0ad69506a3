//! Environments: looking identifiers up, listing them, and dynamic scoping.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ActivationId;
use super::{Machine, Mappings, Outcome, SemanticStatement};
use crate::oz::kernel::{Binder, Case, Operand, Place, Procedure, header};
use crate::oz::store::{Context, Symbol, Value};
use crate::trace::Scoping;

/// E, as far as a rule needs it: the activation that has a slot for each identifier. Which of them are
/// in scope is known from the statement.
#[derive(Clone, Copy)]
pub struct Environment {
    pub(super) activation: ActivationId,
}

/// What `--scoping dynamic` keeps beside the activations.
#[derive(Clone)]
pub(super) struct DynamicScoping {
    pub is_on: bool,
    /// What each activation inherits from its caller.
    pub inherited: FxHashMap<ActivationId, Mappings>,
    /// What each closure that is still scoped statically inherits from its maker.
    pub remembered: FxHashMap<Value, Mappings>,
}

impl DynamicScoping {
    pub fn new(scoping: Scoping) -> DynamicScoping {
        DynamicScoping {
            is_on: scoping == Scoping::Dynamic,
            inherited: FxHashMap::default(),
            remembered: FxHashMap::default(),
        }
    }
}

impl From<SemanticStatement> for Environment {
    fn from(frame: SemanticStatement) -> Environment {
        Environment { activation: frame.activation }
    }
}

impl Machine {
    /// E(X). It is `ABSENT` for an identifier whose declaration has not run yet.
    #[inline(always)]
    pub fn lookup(&self, env: impl Into<Environment>, operand: &Operand) -> Value {
        let env = env.into();
        match operand.place {
            Place::Slot(slot) => self.slots[env.activation.slot(slot)],
            Place::Constant(value) => value,
            Place::Captured(position) => self.store.captured(self.context_of(env), position),
        }
    }

    /// E|{X1, …, Xn}
    #[inline(always)]
    pub(super) fn restrict(&mut self, env: Environment, identifiers: &[Operand]) -> Context {
        let context = self.store.new_context();
        identifiers.iter().for_each(|identifier| self.store.capture(self.lookup(env, identifier)));
        context
    }

    #[inline(always)]
    pub(super) fn context_of(&self, env: impl Into<Environment>) -> u32 {
        self.slots[env.into().activation.slot(header::CONTEXT)].word()
    }

    /// The closure whose contextual environment a frame has.
    pub(super) fn closure_of(&self, frame: SemanticStatement) -> Option<Value> {
        self.store.closure_with(self.context_of(frame))
    }

    /// What the procedure of a frame has captured. The top level has captured nothing.
    pub fn captured_by(&self, frame: SemanticStatement) -> Vec<(Symbol, Value)> {
        self.external(self.procedure_of(frame), self.context_of(frame))
    }

    /// The values of a closure's external references.
    pub fn captured(&self, closure: Value) -> &[Value] {
        self.store.context(closure, self.code.procedure(self.store.code_of(closure)).external.len())
    }

    /// What a declaration in the frame's own procedure has given its identifier.
    pub fn declared(&self, frame: SemanticStatement, binder: &Binder) -> Value {
        self.slots[frame.activation.slot(binder.slot)]
    }

    /// E + {X → value}, for a `local` or a `catch`.
    #[inline(always)]
    pub(super) fn extend(&mut self, env: Environment, identifier: &Binder, value: Value) -> Environment {
        let slot = env.activation.slot(identifier.slot);
        self.slots[slot..slot + 2].copy_from_slice(&[value, Value::from_word(self.environments)]);
        self.environments += 1;
        env
    }

    /// The environment of a clause, which is a new one if its pattern has identifiers.
    #[inline(always)]
    pub(super) fn enter_clause(&mut self, env: Environment, case: &Case) -> Environment {
        if let Some(serial) = case.serial {
            self.slots[env.activation.slot(serial)] = Value::from_word(self.environments);
            self.environments += 1;
        }
        env
    }

    /// Adds {X → value} to the environment of a call or a clause that has just been entered.
    #[inline(always)]
    pub(super) fn adjoin(&mut self, env: Environment, identifier: &Binder, value: Value) {
        self.slots[env.activation.slot(identifier.slot)] = value;
    }

    /// Environments are numbered in the order of their creation. The first, 0, is empty.
    pub fn environment_number(&self, frame: SemanticStatement) -> u32 {
        let scope = self.code.scope(self.code.statement(frame.statement).scope);
        self.slots[frame.activation.slot(scope.serial)].word()
    }

    pub fn procedure_of(&self, frame: SemanticStatement) -> &Procedure {
        self.code.procedure(self.code.scope(self.code.statement(frame.statement).scope).procedure)
    }

    /// A frame's whole environment, oldest identifier first, without the base environment.
    pub fn environment(&self, frame: SemanticStatement) -> Vec<(Symbol, Value)> {
        let own =
            self.code.binders(frame.statement).map(|binder| (binder.name, self.declared(frame, binder)));
        let procedure = self.procedure_of(frame);
        let outer = match self.dynamic.inherited.get(&frame.activation).filter(|_| procedure.dynamic) {
            Some(inherited) => inherited.to_vec(),
            None => self.external(procedure, self.context_of(frame)),
        };
        innermost(own.chain(outer.into_iter().rev()))
    }

    /// The contextual environment CE. Under dynamic scoping, a procedure that the user wrote has none.
    pub fn contextual_environment(&self, closure: Value) -> Vec<(Symbol, Value)> {
        let procedure = self.closure(&self.code, closure).filter(|procedure| !procedure.dynamic);
        procedure.map_or_else(Vec::new, |procedure| self.external(procedure, self.store.context_of(closure)))
    }

    fn external(&self, procedure: &Procedure, context: u32) -> Vec<(Symbol, Value)> {
        let named =
            procedure.external.iter().zip((0..).map(|position| self.store.captured(context, position)));
        named
            .filter_map(|(reference, value)| {
                Some((reference.name?, value)).filter(|_| value != Value::ABSENT)
            })
            .collect()
    }

    /// What a procedure called from this frame can see under dynamic scoping. Library and generated
    /// procedures pass on what they were given, so that they hide nothing.
    fn offered(&mut self, frame: SemanticStatement) -> Mappings {
        let inherited = self.dynamic.inherited.get(&frame.activation).cloned().unwrap_or_default();
        if self.procedure_of(frame).library {
            return inherited;
        }
        let all = innermost(self.environment(frame).into_iter().rev().chain(inherited.iter().rev().copied()));
        self.store.loose_bytes += size_of_val(&all[..]) + 64;
        all.into()
    }

    #[cold]
    pub(super) fn remember_maker(&mut self, closure: Value) {
        if self.closure(&self.code, closure).is_some_and(|procedure| !procedure.dynamic && !procedure.library)
        {
            let offered = self.offered(self.history.popped(self.now));
            self.dynamic.remembered.insert(closure, offered);
        }
    }

    /// Gives a new activation its caller's environment, in place of CE if the user wrote the procedure.
    #[cold]
    pub(super) fn inherit(
        &mut self,
        caller: SemanticStatement,
        closure: Value,
        procedure: &Procedure,
        activation: ActivationId,
    ) {
        let offered = self.dynamic.remembered.get(&closure).cloned().unwrap_or_else(|| self.offered(caller));
        if procedure.dynamic {
            let by_name: FxHashMap<Symbol, Value> = offered.iter().copied().collect();
            let find = |reference: &Operand| {
                let found = reference.name.and_then(|name| by_name.get(&name).copied());
                found.unwrap_or_else(|| self.lookup(caller, reference))
            };
            let found: Vec<Value> = procedure.external.iter().map(find).collect();
            let context = self.store.new_context();
            found.into_iter().for_each(|value| self.store.capture(value));
            let holder = self.store.closure(self.store.code_of(closure), context);
            self.slots[activation.slot(header::CONTEXT)] = Value::from_word(self.store.context_of(holder));
        }
        self.dynamic.inherited.insert(activation, offered);
    }

    /// Under dynamic scoping, a statement first checks that its identifiers were found.
    #[cold]
    pub(super) fn check_identifiers(&mut self, frame: SemanticStatement) -> Outcome<()> {
        let operands = self.code.statement(frame.statement).form.operands();
        let missing = operands.iter().find(|operand| self.lookup(frame, operand) == Value::ABSENT);
        let Some(name) = missing.and_then(|operand| operand.name) else { return Ok(()) };
        let name = self.store.symbols.text(name).to_owned();
        let name = self.store.atom(&name);
        Err(self.kernel_error("missing", &[name]))
    }
}

/// Takes mappings from the innermost outwards, and returns those that nothing hides, outermost first.
fn innermost(mappings: impl Iterator<Item = (Symbol, Value)>) -> Vec<(Symbol, Value)> {
    let mut seen = FxHashSet::default();
    let mut visible: Vec<_> = mappings.filter(|&(name, _)| seen.insert(name)).collect();
    visible.reverse();
    visible
}
