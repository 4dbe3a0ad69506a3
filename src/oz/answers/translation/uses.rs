//! Which statements of an exercise may change places.

use rustc_hash::{FxHashMap, FxHashSet};

use super::normal::{Action, Kind, Normal, Term, Variable, touches_state};
use crate::oz::machine::Effects;
use crate::oz::syntax::Operator;
use crate::source::descend;

/// A library function with no effects but these gives the same result whenever it is called. The procedures
/// that it is given are judged by their own code.
const PURE_EFFECTS: Effects = Effects::WAIT
    .and(Effects::WAIT_SURELY)
    .and(Effects::RAISE)
    .and(Effects::UNIFY)
    .and(Effects::CALL)
    .and(Effects::NEW_VARIABLES);

const SEEN_EFFECTS: Effects = Effects::PRINT.and(Effects::CHANGE).and(Effects::SCHEDULE).and(Effects::EXIT);

/// What a statement of the exercise may wait for and bind.
#[derive(Default)]
pub struct Use {
    needs: FxHashSet<Variable>,
    binds: FxHashSet<Variable>,
    /// Whether it has an effect beyond binding.
    has_effect: bool,
    /// Whether that effect can be seen even if the thread stops right after it: output, or a change of state.
    is_seen: bool,
    raises: bool,
    /// Whether it may wait, or raise an error for a value that does not fit.
    may_stop: bool,
    /// Whether it binds a variable of its caller, for which a thread of the caller may be waiting.
    binds_for_caller: bool,
}

/// What is known of the exercise as a whole.
#[derive(Default)]
pub struct Facts {
    /// Binding a key of this map may bind the variables that it maps to.
    holds: FxHashMap<Variable, Vec<Variable>>,
    /// Reading a key of this map may read the variables that it maps to.
    reads: FxHashMap<Variable, Vec<Variable>>,
    procedures: FxHashSet<Variable>,
    callees: Vec<Variable>,
    /// Whether some procedure is more than a function of its arguments.
    impure: bool,
    /// Whether anything can look at a variable between two statements: another thread, or a handler.
    pub is_observed: bool,
    pub has_handler: bool,
    /// Whether some procedure has an effect that can be seen.
    has_seen_effect: bool,
    /// The procedures that bind their last parameter only when nothing more can wait or raise.
    bind_last: FxHashSet<Variable>,
}

impl Facts {
    pub fn of(exercise: &Normal) -> Facts {
        let mut facts = Facts::default();
        facts.collect(exercise, &exercise.actions, 0);
        facts.impure |=
            facts.is_observed || facts.callees.iter().any(|callee| !facts.procedures.contains(callee));
        let procedures = || exercise.actions.iter().filter(|action| action.kind == Kind::Procedure);
        facts.has_seen_effect = procedures().any(|procedure| facts.holds_seen_effect(exercise, procedure));
        facts.bind_last = procedures().filter_map(|it| exercise.variable(&it.terms[0])).collect();
        while let Some(other) = procedures().find_map(|it| facts.loses_bind_last(exercise, it)) {
            facts.bind_last.remove(&other);
        }
        facts
    }

    /// Whether nothing can see the result of a call before the call has returned.
    pub fn binds_last(&self, normal: &Normal, call: &Action) -> bool {
        normal.variable(&call.terms[0]).is_some_and(|callee| self.bind_last.contains(&callee))
    }

    fn loses_bind_last(&self, normal: &Normal, procedure: &Action) -> Option<Variable> {
        let own = normal.variable(&procedure.terms[0]).filter(|own| self.bind_last.contains(own))?;
        let result = procedure.terms[1..].last().and_then(|last| normal.variable(last));
        (!result.is_some_and(|result| self.is_bound_last(normal, result, &procedure.blocks[0])))
            .then_some(own)
    }

    fn is_bound_last(&self, normal: &Normal, result: Variable, block: &[Action]) -> bool {
        let Some((last, before)) = block.split_last() else { return true };
        let is_in = |terms: &[Term]| terms.iter().any(|term| normal.inside(term).contains(&result));
        let ends_so = match last.kind {
            Kind::If | Kind::Case(_) => {
                !is_in(&last.terms)
                    && descend(|| last.blocks.iter().all(|it| self.is_bound_last(normal, result, it)))
            }
            Kind::Call => self.binds_last(normal, last) && !is_in(&last.terms[..last.terms.len() - 1]),
            Kind::Try | Kind::Thread => false,
            _ => true,
        };
        ends_so && !before.iter().any(|action| normal.mentioned(action).contains(&result))
    }

    fn holds_seen_effect(&self, normal: &Normal, action: &Action) -> bool {
        self.is_seen(normal, action)
            || descend(|| action.blocks.iter().flatten().any(|it| self.holds_seen_effect(normal, it)))
    }

    /// A function that comes from the caller is taken to give a result and do nothing else.
    fn is_seen(&self, normal: &Normal, action: &Action) -> bool {
        let may_call_such = self.has_seen_effect || !action.for_result;
        match (&action.kind, action.terms.first().map(|callee| normal.follow(callee))) {
            (Kind::Operation(operator), _) => Effects::of_operator(*operator).intersects(SEEN_EFFECTS),
            (Kind::Call, Some(Term::Library(name))) => {
                let effects = normal.effects.get(name).copied().unwrap_or(Effects::all());
                effects.intersects(SEEN_EFFECTS) || (effects.contains(Effects::CALL) && may_call_such)
            }
            (Kind::Call, _) => may_call_such,
            _ => false,
        }
    }

    fn collect(&mut self, normal: &Normal, actions: &[Action], depth: usize) {
        for action in actions {
            let inside: Vec<Vec<Variable>> = action.terms.iter().map(|term| normal.inside(term)).collect();
            let link = |map: &mut FxHashMap<_, Vec<_>>, from: &[Vec<Variable>], to: &[Vec<Variable>]| {
                from.iter().flatten().for_each(|&one| map.entry(one).or_default().extend(to.iter().flatten()))
            };
            let last = inside.len().saturating_sub(1);
            let head = action.terms.first().map(|term| normal.follow(term));
            match (&action.kind, head) {
                (Kind::Unify, _) => {
                    // A result is bound by one statement alone, so it adds nothing to the value that it is given.
                    let is_result = |side: usize| {
                        normal.variable(&action.terms[side]).is_some_and(|it| normal.variables[it].result)
                    };
                    for (side, other) in [(0, 1), (1, 0)].into_iter().filter(|&(side, other)| {
                        normal.variable(&action.terms[side]).is_some() && !is_result(other)
                    }) {
                        link(&mut self.holds, &inside[side..=side], &inside[other..=other]);
                    }
                    let is_own = |variable: &Variable| {
                        normal.variables[*variable].depth == depth && !normal.variables[*variable].given
                    };
                    self.impure |=
                        depth > 0 && !matches!(head, Some(Term::Variable(target)) if is_own(target));
                }
                (Kind::Operation(Operator::Select), _) => {
                    link(&mut self.holds, &inside[last..], &inside[..1])
                }
                (Kind::Operation(operator), _) => self.impure |= touches_state(*operator),
                (Kind::Call, callee) => {
                    link(&mut self.reads, if action.for_result { &inside[last..] } else { &inside }, &inside);
                    self.impure |= depth > 0 && !action.for_result;
                    match callee {
                        Some(Term::Variable(callee)) => self.callees.push(*callee),
                        Some(Term::Library(name)) => {
                            let effects = normal.effects.get(name).copied().unwrap_or(Effects::all());
                            self.impure |= action.for_result && !PURE_EFFECTS.contains(effects);
                            self.is_observed |= effects.intersects(Effects::LAZY | Effects::THREAD);
                        }
                        _ => {}
                    }
                }
                (Kind::Procedure, _) => {
                    self.procedures.extend(&inside[0]);
                    link(
                        &mut self.reads,
                        &inside[..1],
                        &[normal
                            .mentioned(action)
                            .into_iter()
                            .filter(|&it| normal.variables[it].depth <= depth)
                            .collect()],
                    );
                }
                (Kind::Case(_), _) => link(&mut self.holds, &inside[1..], &inside[..1]),
                (Kind::Try | Kind::Thread, _) => {
                    self.is_observed = true;
                    self.has_handler |= action.kind == Kind::Try;
                }
                (Kind::Raise, _) => self.impure = true,
                (Kind::If | Kind::Not | Kind::NoElse, _) => {}
            }
            let depth = depth + usize::from(action.kind == Kind::Procedure);
            descend(|| action.blocks.iter().for_each(|block| self.collect(normal, block, depth)));
        }
    }

    fn reach(
        &self,
        from: impl IntoIterator<Item = Variable>,
        reading: bool,
        found: &mut FxHashSet<Variable>,
    ) {
        let mut pending: Vec<_> = from.into_iter().collect();
        while let Some(variable) = pending.pop() {
            if found.insert(variable) {
                pending.extend(
                    self.holds
                        .get(&variable)
                        .into_iter()
                        .chain(self.reads.get(&variable).filter(|_| reading))
                        .flatten(),
                );
            }
        }
    }

    pub fn add_use(&self, normal: &Normal, action: &Action, own: &mut Use) {
        let inside = |terms: &[Term]| terms.iter().flat_map(|term| normal.inside(term)).collect::<Vec<_>>();
        let all = &action.terms[..];
        let last = action.terms.len().saturating_sub(1);
        let (needs, binds) = match action.kind {
            Kind::Unify
                if let &Term::Variable(head) = normal.follow(&all[0])
                    && normal.variables[head].result =>
            {
                return own.binds.extend([head]);
            }
            Kind::Unify => (&[][..], all),
            Kind::Procedure => return own.binds.extend(inside(&all[..1])),
            Kind::Not => all.split_at(last),
            Kind::Operation(operator) if !touches_state(operator) => all.split_at(last),
            Kind::Call if action.for_result && !self.impure => all.split_at(last),
            Kind::If | Kind::Case(_) => (&all[..1], &[][..]),
            _ => {
                own.has_effect = true;
                own.raises |= matches!(action.kind, Kind::Raise | Kind::NoElse) || self.is_observed;
                self.reach(inside(all), true, &mut own.binds);
                (all, &[][..])
            }
        };
        // Two values that are unified may clash, unless one is a variable that only this statement binds.
        let is_from_outside = |variable: &Variable| {
            normal.variables[*variable].given || normal.variables[*variable].global.is_some()
        };
        let may_stop = match action.kind {
            Kind::Unify => all.iter().all(|side| normal.variable(side).is_none_or(|it| is_from_outside(&it))),
            Kind::Thread => false,
            _ => !action.is_sure,
        };
        own.may_stop |= may_stop;
        own.is_seen |= self.is_seen(normal, action);
        // A handler can tell which error came first, and what was bound by then.
        own.raises |= may_stop && self.has_handler;
        own.binds_for_caller |= inside(binds).iter().any(|&variable| normal.variables[variable].given);
        self.reach(inside(needs), true, &mut own.needs);
        self.reach(inside(binds), false, &mut own.binds);
        descend(|| action.blocks.iter().flatten().for_each(|inner| self.add_use(normal, inner, own)));
    }
}

impl Use {
    pub fn size(&self) -> usize {
        self.needs.len() + self.binds.len()
    }

    pub fn affects(&self, other: &Use) -> bool {
        let may_block = |binder: &Use, waiter: &Use| binder.binds_for_caller && !waiter.needs.is_empty();
        may_block(self, other)
            || may_block(other, self)
            || (self.has_effect && other.has_effect)
            || (self.may_stop && other.is_seen)
            || (self.is_seen && other.may_stop)
            || self.raises
            || other.raises
            || !self.needs.is_disjoint(&other.binds)
            || !other.needs.is_disjoint(&self.binds)
    }
}
