//! Proves that a phrase leaves no unbound variable in the values that it makes.
//!
//! A value is *complete* if no variable in it is unbound, not even in the environment of a closure. Nobody
//! can bind such a value further, force it or wait for it. A complete value stays complete, so a statement
//! that is not understood can be passed over: it only fails to prove something. The one danger is state,
//! since a cell can be given a value that is not complete. That is called a *leak*.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Callee, Flow, GlobalId, Unit};
use crate::oz::kernel::{Code, Form, Operand, Place, ProcedureId, StatementId};
use crate::oz::machine::{Effects, Primitive};
use crate::oz::syntax::Operator;
use crate::source::descend;

/// After this much work on one phrase, nothing is proved of it.
const MOST_WORK: usize = 500_000;

/// What holds once a phrase has run to its end.
pub struct Proof {
    /// These globals are bound, and have nothing unbound in them but what other globals have.
    pub complete: Vec<GlobalId>,
    /// Whether it may have put a value that is not complete into a cell or other mutable entity.
    pub leaks: bool,
    /// About how many statements it took to find out.
    pub work: usize,
}

/// The place of a variable in its activation.
type Slot = u32;
/// A set of parameters, with one bit for each position.
type Positions = u64;

/// What is known of a variable that may not be complete.
#[derive(Clone)]
enum Partial {
    Unbound,
    /// It is a record that has these variables inside it.
    Record(Vec<Slot>),
    /// It is bound, and is complete once these are. It is a closure, or holds some.
    Closure(Vec<Slot>),
}

/// The variables of one activation. Those that it does not list are complete.
#[derive(Clone, Default)]
struct Variables {
    partial: FxHashMap<Slot, Partial>,
}

/// What a call leaves behind.
#[derive(Clone, Copy, Default, PartialEq)]
struct Outcome {
    /// The arguments that may still not be complete.
    open: Positions,
    leaks: bool,
}

struct Prover<'a> {
    flow: &'a Flow,
    code: &'a Code,
    passed: &'a [Callee],
    /// Each procedure that is called, with the arguments that are not complete in that call.
    calls: Vec<(ProcedureId, Positions)>,
    /// An outcome starts as the best one, and gets worse until all the bodies agree with it.
    outcomes: FxHashMap<(ProcedureId, Positions), Outcome>,
    leaks: bool,
    work: usize,
}

/// `is_complete` tells which globals are complete before the phrase. A callee that is not known is one
/// of `passed`.
pub fn prove(
    flow: &Flow,
    code: &Code,
    phrase: StatementId,
    unit: &Unit,
    passed: &[Callee],
    is_complete: &dyn Fn(GlobalId) -> bool,
) -> Proof {
    let open = || unit.slots.iter().filter(|&(_, &global)| !is_complete(global));
    let start = Variables::unbound(open().map(|(&slot, _)| slot));
    let mut prover = Prover {
        flow,
        code,
        passed,
        calls: Vec::new(),
        outcomes: FxHashMap::default(),
        leaks: false,
        work: 0,
    };
    while prover.work <= MOST_WORK {
        prover.leaks = false;
        let end = prover.statement(phrase, start.clone());
        let leaks = prover.leaks;
        if !prover.revise_outcomes() && prover.work <= MOST_WORK {
            // A phrase that always raises has bound nothing for sure.
            let end = end.unwrap_or_else(|| start.clone());
            let is_bound = |slot: Slot| !matches!(end.partial.get(&slot), Some(Partial::Unbound));
            let is_done = |slot: Slot| {
                is_bound(slot) && end.unbound_in(slot, true).iter().all(|part| unit.slots.contains_key(part))
            };
            let complete = open().filter(|&(&slot, _)| is_done(slot)).map(|(_, &global)| global).collect();
            return Proof { complete, leaks, work: prover.work };
        }
    }
    Proof { complete: Vec::new(), leaks: true, work: prover.work }
}

fn slot_of(operand: &Operand) -> Option<Slot> {
    match operand.place {
        Place::Slot(slot) => Some(slot),
        // The prover enters a closure only if it is complete, so what it has captured is complete.
        Place::Captured(_) | Place::Constant(_) => None,
    }
}

impl Variables {
    fn unbound(slots: impl Iterator<Item = Slot>) -> Variables {
        Variables { partial: slots.map(|slot| (slot, Partial::Unbound)).collect() }
    }

    /// The variables in a value that may be unbound.
    fn unbound_in(&self, slot: Slot, enters_closures: bool) -> Vec<Slot> {
        let mut unbound = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![slot];
        while let Some(slot) = pending.pop() {
            match self.partial.get(&slot).filter(|_| seen.insert(slot)) {
                Some(Partial::Unbound) => unbound.push(slot),
                Some(Partial::Record(parts)) => pending.extend(parts),
                Some(Partial::Closure(parts)) if enters_closures => pending.extend(parts),
                Some(Partial::Closure(_)) | None => {}
            }
        }
        unbound
    }

    fn is_complete(&self, operand: &Operand) -> bool {
        slot_of(operand).is_none_or(|slot| self.unbound_in(slot, true).is_empty())
    }

    /// Whether all that may be unbound in it is in the environments of closures.
    fn is_determined(&self, operand: &Operand) -> bool {
        slot_of(operand).is_none_or(|slot| self.unbound_in(slot, false).is_empty())
    }

    /// Records that an operand has been unified with a complete value.
    fn complete(&mut self, operand: &Operand) {
        let mut pending = Vec::from_iter(slot_of(operand));
        while let Some(slot) = pending.pop() {
            if let Some(Partial::Record(parts)) = self.partial.remove(&slot) {
                pending.extend(parts);
            }
        }
    }

    fn is_unbound(&self, operand: &Operand) -> bool {
        slot_of(operand).is_some_and(|slot| matches!(self.partial.get(&slot), Some(Partial::Unbound)))
    }

    /// Records that a target has been unified with a value made of these parts.
    fn bind(&mut self, target: &Operand, kind: fn(Vec<Slot>) -> Partial, parts: &[Operand]) {
        let open: Vec<Slot> =
            parts.iter().filter_map(slot_of).filter(|it| self.partial.contains_key(it)).collect();
        if open.is_empty() {
            self.complete(target);
        } else if let Some(slot) = slot_of(target).filter(|_| self.is_unbound(target)) {
            self.partial.insert(slot, kind(open));
        }
    }

    fn unify(&mut self, left: &Operand, right: &Operand) {
        for (target, other) in [(left, right), (right, left)] {
            if self.is_complete(other) {
                self.complete(target);
            } else if !self.is_unbound(other) {
                self.bind(target, Partial::Record, &[*other]);
            }
        }
    }

    /// What is known after one of two branches. None stands for one that never comes to its end.
    fn after_either(mut self, branches: [Option<Variables>; 2]) -> Option<Variables> {
        match branches {
            [Some(one), Some(other)] => {
                let is_open = |end: &Variables, slot| !end.unbound_in(slot, true).is_empty();
                self.partial.retain(|&slot, _| is_open(&one, slot) || is_open(&other, slot));
                Some(self)
            }
            [one, other] => one.or(other),
        }
    }
}

impl Prover<'_> {
    /// Goes through the body of each call. Returns whether an outcome has got worse.
    fn revise_outcomes(&mut self) -> bool {
        let mut has_changed = false;
        let mut next = 0;
        while let Some(&(id, open)) = self.calls.get(next).filter(|_| self.work <= MOST_WORK) {
            next += 1;
            let procedure = self.code.procedure(id);
            let parameters = || (0..Positions::BITS).zip(&procedure.parameters);
            let given = parameters().filter(|(position, _)| open >> position & 1 == 1);
            let start = Variables::unbound(given.map(|(_, parameter)| parameter.slot));
            let before = self.outcomes[&(id, open)];
            self.leaks = before.leaks;
            let end = self.statement(procedure.body, start).unwrap_or_default();
            let left = parameters().filter(|(_, parameter)| !end.unbound_in(parameter.slot, true).is_empty());
            let left = left.fold(before.open, |all, (position, _)| all | 1 << position);
            let after = Outcome { open: left, leaks: self.leaks };
            has_changed |= after != before;
            self.outcomes.insert((id, open), after);
        }
        has_changed
    }

    /// What is known after a statement. Returns None if the statement always raises.
    fn statement(&mut self, id: StatementId, known: Variables) -> Option<Variables> {
        self.work += 1 + known.partial.len() / 4;
        if self.work > MOST_WORK {
            return Some(known);
        }
        descend(|| self.form(id, known))
    }

    fn form(&mut self, id: StatementId, mut known: Variables) -> Option<Variables> {
        let form = &self.code.statement(id).form;
        match form {
            Form::Skip => {}
            Form::Sequence(first, second) => {
                let known = self.statement(*first, known)?;
                return self.statement(*second, known);
            }
            Form::Local { binder, body, .. } | Form::Catch { binder, handler: body } => {
                known.partial.insert(binder.slot, Partial::Unbound);
                return self.statement(*body, known);
            }
            Form::Bind(left, right) => known.unify(left, right),
            Form::Value(target, _) if known.is_complete(target) => {
                form.operands().iter().for_each(|part| known.complete(part));
            }
            Form::Value(target, _) => known.bind(target, Partial::Record, &form.operands()[1..]),
            Form::Procedure(target, procedure) => {
                known.bind(target, Partial::Closure, &self.code.procedure(*procedure).external);
            }
            Form::Apply { callee, arguments, .. } => return self.call(id, callee, arguments, known),
            Form::Operation { operator, operands, result } => {
                use Operator::{Access, Assign, Put, ReadOnly, Select};
                let is_complete = operands.iter().all(|operand| known.is_complete(operand));
                self.leaks |= !is_complete && matches!(operator, Assign | Put);
                // The other operators give a number or a truth value.
                if is_complete || !matches!(operator, Access | Assign | Put | ReadOnly | Select) {
                    result.iter().for_each(|result| known.complete(result));
                }
            }
            Form::If { then: one, otherwise: other, .. } | Form::Try(one, other) => {
                let branches = [one, other].map(|&branch| self.statement(branch, known.clone()));
                return known.after_either(branches);
            }
            Form::Case(case) => {
                let mut matched = known.clone();
                if !known.is_complete(&case.subject) {
                    matched
                        .partial
                        .extend(case.pattern.binders().map(|binder| (binder.slot, Partial::Unbound)));
                }
                let then = self.statement(case.then, matched);
                let otherwise = case.otherwise.and_then(|other| self.statement(other, known.clone()));
                return known.after_either([then, otherwise]);
            }
            Form::Raise(_) => return None,
            // Nothing tells how far the thread has come when the phrase ends.
            Form::Thread(_) => self.leaks = true,
        }
        Some(known)
    }

    fn call(
        &mut self,
        call: StatementId,
        callee: &Operand,
        arguments: &[Operand],
        mut known: Variables,
    ) -> Option<Variables> {
        if !known.is_complete(callee) || arguments.len() > Positions::BITS as usize {
            self.leaks = true;
            return Some(known);
        }
        let only = [self.flow.resolve(self.flow.callees[&call])];
        let candidates = if only == [Callee::Unknown] { self.passed } else { &only };
        self.work += candidates.len();
        if let [Callee::Primitive(number)] = only {
            let primitive = self.flow.primitives[number];
            if primitive.effects.contains(Effects::RAISE) {
                return None;
            } else if let Some((result, inputs)) = arguments.split_last()
                && is_plain(primitive)
                && primitive.result
                && inputs.iter().all(|input| known.is_determined(input))
            {
                // This is how a class gets methods that name the class.
                self.leaks |= !inputs.iter().all(|input| known.is_complete(input));
                known.bind(result, Partial::Closure, inputs);
                return Some(known);
            }
        }
        let open = (0..).zip(arguments).filter(|(_, argument)| !known.is_complete(argument));
        let open = open.fold(0, |all, (position, _): (u32, _)| all | 1 << position);
        let mut left = 0;
        for &candidate in candidates {
            let outcome = self.outcome(candidate, arguments.len(), open);
            left |= outcome.open;
            self.leaks |= outcome.leaks;
        }
        let done = (0..).zip(arguments).filter(|&(position, _): &(u32, _)| left >> position & 1 == 0);
        done.for_each(|(_, argument)| known.complete(argument));
        Some(known)
    }

    /// A call with the wrong number of arguments raises, so it leaves nothing behind.
    fn outcome(&mut self, callee: Callee, arity: usize, open: Positions) -> Outcome {
        match callee {
            Callee::Procedure(id) if self.code.procedure(id).parameters.len() == arity => {
                *self.outcomes.entry((id, open)).or_insert_with(|| {
                    self.calls.push((id, open));
                    Outcome::default()
                })
            }
            Callee::Primitive(number) if self.flow.primitives[number].arity() == arity => {
                let primitive = self.flow.primitives[number];
                let has_open_input = open & ((1 << primitive.inputs) - 1) != 0;
                if is_plain(primitive) && !has_open_input {
                    Outcome::default()
                } else {
                    Outcome { open, leaks: true }
                }
            }
            _ => Outcome::default(),
        }
    }
}

/// Whether everything that a primitive returns or stores is complete when its inputs are.
fn is_plain(primitive: &Primitive) -> bool {
    !primitive.effects.intersects(Effects::NEW_VARIABLES | Effects::CALL)
}
