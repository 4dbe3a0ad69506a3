//! Who is heard when only a part of a file is wanted.
//!
//! What runs for the part's sake takes the steps that it takes in the whole file, but its output is dropped.
//! A thread that it has started is heard from the moment that it notices something that the part has done.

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

/// For whose sake a thread runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Voice {
    Heard,
    /// For a phrase before the part. It is not heard until it notices the part.
    Earlier(PhraseId),
    /// For a phrase after the part's start that is not wanted. It is never heard.
    Unwanted(PhraseId),
}

impl Voice {
    /// The phrase that is not wanted, if it runs for one.
    pub fn phrase(self) -> Option<PhraseId> {
        match self {
            Voice::Heard => None,
            Voice::Earlier(phrase) | Voice::Unwanted(phrase) => Some(phrase),
        }
    }
}

/// The voice with which each section and each top-level phrase starts. It is empty if all are heard.
pub type Script = FxHashMap<StatementId, Voice>;

#[derive(Clone)]
pub struct Voices {
    script: Rc<Script>,
    has_unwanted: bool,
    /// The first step of each change of voice.
    changes: Log<(Step, Voice)>,
    /// Of the step being taken, or of the last one.
    current: Voice,
    has_been_heard: bool,
    /// The first step of the part.
    start: Option<Step>,
}

impl Voices {
    pub(super) fn new(script: Rc<Script>) -> Voices {
        Voices {
            has_unwanted: script.values().any(|voice| matches!(voice, Voice::Unwanted(_))),
            start: script.is_empty().then_some(Step::START),
            script,
            changes: Log::default(),
            current: Voice::Heard,
            has_been_heard: false,
        }
    }

    /// For the next chapter.
    pub(super) fn passed_on(&self) -> Voices {
        Voices { script: self.script.clone(), changes: self.changes.passed_on(|&change| change), ..*self }
    }

    pub(super) fn bytes(&self) -> usize {
        self.changes.len() * size_of::<(Step, Voice)>()
    }

    pub fn at(&self, step: Step) -> Voice {
        let count = self.changes.count_while(|(first, _)| first <= step);
        count.checked_sub(1).map_or(Voice::Heard, |last| self.changes.get(last).1)
    }

    /// The first step of the part, if the run has come there.
    pub fn start(&self) -> Option<Step> {
        self.start
    }

    pub(super) fn is_heard(&self) -> bool {
        self.current == Voice::Heard
    }

    pub(super) fn of_section(&self, section: StatementId) -> Voice {
        self.script.get(&section).copied().unwrap_or(Voice::Heard)
    }

    /// Of a thread that the present step starts, or whose trigger it sets off.
    #[inline(always)]
    pub(super) fn inherited(&self) -> Voice {
        self.current.phrase().map_or(Voice::Heard, Voice::Earlier)
    }

    fn change(&mut self, step: Step, voice: Voice) {
        if std::mem::replace(&mut self.current, voice) != voice {
            self.changes.push((step, voice));
        }
        self.has_been_heard |= voice == Voice::Heard;
    }
}

impl Machine {
    pub fn voices(&self) -> &Voices {
        &self.voices
    }

    /// Says that a thread's turn starts. Returns whether its voice can change during the turn.
    #[inline(always)]
    pub(super) fn take_voice(&mut self, thread: ThreadId) -> bool {
        if self.voices.script.is_empty() {
            return false;
        }
        let voice = self.thread(thread).voice;
        self.voices.change(self.now + 1, voice);
        voice != Voice::Heard || self.voices.has_unwanted || self.voices.start.is_none()
    }

    /// Settles the voice of the step that is about to run `top`.
    #[inline(always)]
    pub(super) fn follow_voice(&mut self, thread: ThreadId, top: SemanticStatement) {
        if top.activation == ActivationId::TOP_LEVEL
            || (self.voices.has_been_heard && !self.voices.is_heard())
        {
            self.revise_voice(thread, top);
        }
    }

    #[inline(never)]
    fn revise_voice(&mut self, thread: ThreadId, top: SemanticStatement) {
        let scripted = self.voices.script.get(&top.statement).copied();
        if scripted == Some(Voice::Heard) {
            self.voices.start.get_or_insert(self.now);
        }
        let voice = match (self.voices.current, scripted) {
            // An earlier section that has noticed the part goes on because of it.
            (Voice::Heard, Some(Voice::Earlier(_))) => Voice::Heard,
            (current, scripted) => scripted.unwrap_or(current),
        };
        let notices = matches!(voice, Voice::Earlier(_)) && self.voices.has_been_heard && self.notices(top);
        let voice = if notices { Voice::Heard } else { voice };
        self.thread_mut(thread).voice = voice;
        self.voices.change(self.now, voice);
    }

    /// A thread that a heard step wakes has noticed that step.
    #[inline(always)]
    pub(super) fn tell_woken(&mut self, thread: ThreadId) {
        if self.voices.is_heard() && matches!(self.thread(thread).voice, Voice::Earlier(_)) {
            self.thread_mut(thread).voice = Voice::Heard;
        }
    }

    /// Whether a statement looks at a binding or a content that a heard step has made.
    fn notices(&self, frame: SemanticStatement) -> bool {
        let is_heard = |step: Step| step > Step::START && self.voices.at(step) == Voice::Heard;
        let is_bound = |value: Value| self.store.chain(value, self.now).any(|(_, bound)| is_heard(bound));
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
            || (effects.contains(Effects::READ) && self.last_change(frame, operands).is_some_and(is_heard))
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
