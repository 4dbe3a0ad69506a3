//! Whose output is shown when only a part of a file is wanted.
//!
//! What runs for the part's sake takes the steps that it takes in the whole file, but its output is dropped.
//! If it has started a thread, that thread's output is shown from the moment that the thread notices something
//! that the part has done. A step whose output would be shown is called a shown step.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ActivationId;
use super::{Effects, Machine, SemanticStatement};
use crate::oz::kernel::{Form, Operand, StatementId};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::Operator;
use crate::trace::{Log, Step, ThreadId};

/// A top-level phrase, by its position in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PhraseId(pub u32);

/// Whether a thread's output is shown. If it is not, this names the phrase for which the thread runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visibility {
    Shown,
    /// It runs for a phrase before the part. Its output is dropped until it notices the part.
    Earlier(PhraseId),
    /// It runs for a phrase after the part's start that is not wanted. Its output is always dropped.
    Unwanted(PhraseId),
}

impl Visibility {
    /// The phrase that is not wanted, if it runs for one.
    pub fn phrase(self) -> Option<PhraseId> {
        match self {
            Visibility::Shown => None,
            Visibility::Earlier(phrase) | Visibility::Unwanted(phrase) => Some(phrase),
        }
    }
}

/// The visibility with which each section and each top-level phrase starts. It is empty if all output is shown.
pub type VisibilityPlan = FxHashMap<StatementId, Visibility>;

#[derive(Clone)]
pub struct VisibilityLog {
    plan: Rc<VisibilityPlan>,
    has_unwanted: bool,
    /// The first step of each change of visibility.
    changes: Log<(Step, Visibility)>,
    /// The visibility of the step being taken, or of the last one.
    current: Visibility,
    has_been_shown: bool,
    /// The first step of the part.
    start: Option<Step>,
}

impl VisibilityLog {
    pub(super) fn new(plan: Rc<VisibilityPlan>) -> VisibilityLog {
        VisibilityLog {
            has_unwanted: plan.values().any(|visibility| matches!(visibility, Visibility::Unwanted(_))),
            start: plan.is_empty().then_some(Step::START),
            plan,
            changes: Log::default(),
            current: Visibility::Shown,
            has_been_shown: false,
        }
    }

    /// A copy for the next chapter.
    pub(super) fn passed_on(&self) -> VisibilityLog {
        VisibilityLog { plan: self.plan.clone(), changes: self.changes.passed_on(|&change| change), ..*self }
    }

    pub(super) fn bytes(&self) -> usize {
        self.changes.len() * size_of::<(Step, Visibility)>()
    }

    pub fn at(&self, step: Step) -> Visibility {
        let count = self.changes.count_while(|(first, _)| first <= step);
        count.checked_sub(1).map_or(Visibility::Shown, |last| self.changes.get(last).1)
    }

    /// The first step of the part, if the run has come there.
    pub fn start(&self) -> Option<Step> {
        self.start
    }

    pub(super) fn is_shown(&self) -> bool {
        self.current == Visibility::Shown
    }

    pub(super) fn of_section(&self, section: StatementId) -> Visibility {
        self.plan.get(&section).copied().unwrap_or(Visibility::Shown)
    }

    /// The visibility of a thread that the present step starts, or whose trigger it sets off.
    #[inline(always)]
    pub(super) fn inherited(&self) -> Visibility {
        self.current.phrase().map_or(Visibility::Shown, Visibility::Earlier)
    }

    fn change(&mut self, step: Step, visibility: Visibility) {
        if std::mem::replace(&mut self.current, visibility) != visibility {
            self.changes.push((step, visibility));
        }
        self.has_been_shown |= visibility == Visibility::Shown;
    }
}

impl Machine {
    pub fn visibilities(&self) -> &VisibilityLog {
        &self.visibilities
    }

    /// Says that a thread's turn starts. Returns whether its visibility can change during the turn.
    #[inline(always)]
    pub(super) fn take_visibility(&mut self, thread: ThreadId) -> bool {
        if self.visibilities.plan.is_empty() {
            return false;
        }
        let visibility = self.thread(thread).visibility;
        self.visibilities.change(self.now + 1, visibility);
        visibility != Visibility::Shown || self.visibilities.has_unwanted || self.visibilities.start.is_none()
    }

    /// Settles the visibility of the step that is about to run `top`.
    #[inline(always)]
    pub(super) fn follow_visibility(&mut self, thread: ThreadId, top: SemanticStatement) {
        if top.activation == ActivationId::TOP_LEVEL
            || (self.visibilities.has_been_shown && !self.visibilities.is_shown())
        {
            self.revise_visibility(thread, top);
        }
    }

    #[inline(never)]
    fn revise_visibility(&mut self, thread: ThreadId, top: SemanticStatement) {
        let planned = self.visibilities.plan.get(&top.statement).copied();
        if planned == Some(Visibility::Shown) {
            self.visibilities.start.get_or_insert(self.now);
        }
        let visibility = match (self.visibilities.current, planned) {
            // An earlier section that has noticed the part goes on because of it.
            (Visibility::Shown, Some(Visibility::Earlier(_))) => Visibility::Shown,
            (current, planned) => planned.unwrap_or(current),
        };
        let notices = matches!(visibility, Visibility::Earlier(_))
            && self.visibilities.has_been_shown
            && self.notices(top);
        let visibility = if notices { Visibility::Shown } else { visibility };
        self.thread_mut(thread).visibility = visibility;
        self.visibilities.change(self.now, visibility);
    }

    /// A thread that a shown step wakes has noticed that step.
    #[inline(always)]
    pub(super) fn show_woken(&mut self, thread: ThreadId) {
        if self.visibilities.is_shown() && matches!(self.thread(thread).visibility, Visibility::Earlier(_)) {
            self.thread_mut(thread).visibility = Visibility::Shown;
        }
    }

    /// Whether a statement looks at a binding or a content that a shown step has made.
    fn notices(&self, frame: SemanticStatement) -> bool {
        let is_shown = |step: Step| step > Step::START && self.visibilities.at(step) == Visibility::Shown;
        let is_bound = |value: Value| self.store.chain(value, self.now).any(|(_, bound)| is_shown(bound));
        let is_named = |operand: &Operand| is_bound(self.lookup(frame, operand));
        let resolved = |operand: &Operand| self.store.resolve(self.lookup(frame, operand));
        let (effects, operands) = self.effects(frame, self.now);
        // A unification copies a value, and the copy no longer shows who has bound it.
        let looks_at_binding = match &self.code.statement(frame.statement).form {
            Form::If { test: subject, .. } | Form::Apply { callee: subject, .. } => is_named(subject),
            Form::Case(case) => is_named(&case.subject),
            Form::Bind(left, right) => is_named(left) || is_named(right),
            Form::Value(target, _) => {
                is_named(target) || self.store.fields(resolved(target)).iter().copied().any(is_bound)
            }
            Form::Operation { operator: Operator::Select, operands, .. } => {
                self.store.field(resolved(&operands[0]), resolved(&operands[1])).is_some_and(is_bound)
            }
            _ => false,
        };
        let looks = effects.intersects(Effects::WAIT | Effects::PEEK | Effects::PRINT);
        looks_at_binding
            || (looks && operands.iter().any(is_named))
            || (effects.contains(Effects::READ) && self.last_change(frame, operands).is_some_and(is_shown))
    }

    /// The step that last changed what a statement reads: the entry at a key, or else the whole entity.
    fn last_change(&self, frame: SemanticStatement, operands: &[Operand]) -> Option<Step> {
        let mut values: Vec<Value> = operands.iter().take(2).map(|it| self.lookup(frame, it)).collect();
        let first = self.store.resolve(*values.first()?);
        // `D#K` stands for an entry of D.
        if first.is(Tag::Record) && self.store.label(first) == Some(Value::PAIR) {
            values = self.store.fields(first).to_vec();
        }
        let values: Vec<Value> = values.into_iter().map(|value| self.store.resolve(value)).collect();
        let key = values.get(1).copied().filter(|key| !key.is(Tag::Variable));
        let change = |(&value, key)| self.store.entity(value)?.last_change(key);
        values.iter().zip([key, None]).filter_map(change).max()
    }
}
