//! The multistack: threads, and what happens during one thread's turn.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Interrupt, Machine, Rule, SemanticStatement, Stack, Visibility};
use crate::oz::kernel::{Code, StatementId};
use crate::oz::store::{Entity, Value};
use crate::source::Assured;
use crate::trace::{Step, ThreadId, Versions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Runnable,
    /// It waits at the suspension with this index.
    Waiting(u32),
    /// It is in a `Delay`, or `Thread.suspend` holds it.
    Sleeping,
    Ended,
    Failed,
}

impl State {
    pub fn is_over(self) -> bool {
        matches!(self, State::Ended | State::Failed)
    }
}

/// Where a thread comes from. The machine never reads this to take a step.
#[derive(Clone, Copy, Debug)]
pub struct Descent {
    /// The code that it was made for: the body of a `thread`, of a section, or of a trigger's procedure.
    pub body: StatementId,
    /// The step that made it. A lazy producer is a series of threads, of which each makes the trigger for the
    /// next. They all have the step that made the first trigger.
    pub series: Step,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It runs a section of the file, or a statement that was fed.
    TopLevel,
    /// A `thread` statement of this thread made it.
    Fork(ThreadId),
    /// It computes a value that this thread has needed, if that is known.
    Need(Option<ThreadId>),
}

#[derive(Clone, Debug)]
pub struct Thread {
    /// Its stack now.
    pub top: SemanticStatement,
    pub created: Step,
    pub descent: Descent,
    /// Whether a statement of another thread made it, and not a step of its own.
    pub is_forked: bool,
    pub(super) states: Versions<State>,
    /// The first step of each stretch of steps that it takes without a break.
    pub(super) runs: SmallVec<[Step; 4]>,
    /// The exception that another thread has given it to raise, or `ABSENT`.
    pub(super) injected: Value,
    /// Whether `Thread.suspend` holds it.
    pub held: bool,
    /// Whether it is in a `Delay`, which may have been its last statement.
    pub delayed: bool,
    pub visibility: Visibility,
    /// The position of the section that it works for: its own, or that of the thread that made it.
    pub section: u32,
}

/// The values that the `Thread` module keeps for threads.
#[derive(Clone, Default)]
pub(super) struct ThreadValues {
    pub priorities: FxHashMap<ThreadId, Value>,
    /// The value that stands for each thread that has been asked for one.
    pub handles: FxHashMap<ThreadId, Value>,
}

impl Thread {
    #[inline(always)]
    pub fn state(&self) -> State {
        self.states.latest().copied().assured("a thread is made with a state").unwrap_or(State::Ended)
    }
}

impl Machine {
    /// The thread must not have been collected.
    #[inline(always)]
    pub fn thread(&self, thread: ThreadId) -> &Thread {
        &self.threads[thread.index()]
    }

    #[inline(always)]
    pub(super) fn thread_mut(&mut self, thread: ThreadId) -> &mut Thread {
        &mut self.threads[thread.index()]
    }

    #[inline(always)]
    pub(super) fn set_state(&mut self, thread: ThreadId, state: State) {
        let now = self.now;
        self.thread_mut(thread).states.set(now, state);
    }

    #[inline(always)]
    fn add_thread(&mut self, top: SemanticStatement, created: Step, descent: Descent) -> ThreadId {
        let section = self.section_of(self.running()).unwrap_or_else(|| self.latest_section());
        self.threads.push(Thread {
            top,
            created,
            descent,
            is_forked: created == self.now,
            states: Versions::default(),
            runs: SmallVec::new(),
            injected: Value::ABSENT,
            held: false,
            delayed: false,
            visibility: self.visibilities.inherited(),
            section,
        });
        let thread = ThreadId(self.threads.count());
        self.make_runnable(thread, created);
        thread
    }

    /// Adds a thread during the step being taken.
    pub(super) fn spawn(&mut self, stack: Stack, cause: Cause) -> ThreadId {
        self.add_thread(
            stack.frame,
            self.now,
            Descent { body: stack.frame.statement, series: self.now, cause },
        )
    }

    /// Adds a thread for a lazy value, during the step being taken.
    pub(super) fn spawn_lazy(&mut self, top: SemanticStatement, descent: Descent) {
        self.add_thread(top, self.now, descent);
    }

    /// Takes a step that starts a thread for a section, or for a statement that was fed.
    pub(super) fn start_top_level(&mut self, top: SemanticStatement, rule: Rule) -> ThreadId {
        self.start_thread(
            top,
            rule,
            Descent { body: top.statement, series: self.now + 1, cause: Cause::TopLevel },
        )
    }

    /// Takes a step that does nothing but start a thread.
    #[inline(always)]
    pub(super) fn start_thread(&mut self, top: SemanticStatement, rule: Rule, descent: Descent) -> ThreadId {
        let thread = self.add_thread(top, self.now + 1, descent);
        self.record_push(thread, top, rule);
        thread
    }

    #[inline(always)]
    pub(super) fn record_push(&mut self, thread: ThreadId, top: SemanticStatement, rule: Rule) {
        self.record_thread(thread);
        self.record(top);
        self.record_rule(rule);
    }

    #[inline(always)]
    pub(super) fn make_runnable(&mut self, id: ThreadId, step: Step) {
        let thread = self.thread_mut(id);
        thread.states.set(step, if thread.held { State::Sleeping } else { State::Runnable });
        if !thread.held {
            self.scheduler.enqueue(id);
        }
    }

    /// Takes steps of one thread until it waits or ends, or the scheduler's `stop_at` is reached. Gives its state then.
    pub(super) fn turn(&mut self, code: &Code, thread: ThreadId) -> State {
        self.record_thread(thread);
        let is_checked = self.take_visibility(thread) || self.dynamic.is_on;
        let uncaught = self.history.uncaught;
        let own = self.thread_mut(thread);
        let top = own.top;
        let top = match std::mem::replace(&mut own.injected, Value::ABSENT) {
            Value::ABSENT if is_checked => self.steps::<true>(code, thread, top),
            Value::ABSENT => self.steps::<false>(code, thread, top),
            exception => {
                self.record(top);
                self.record_rule(Rule::Raise);
                self.throw(code, top, exception)
            }
        };
        let now = self.now;
        let has_failed = self.history.uncaught > uncaught;
        let own = self.thread_mut(thread);
        own.top = top;
        if top.is_empty() {
            own.states.set(now, if has_failed { State::Failed } else { State::Ended });
        }
        own.state()
    }

    /// `CHECKED` steps pay for dynamic scoping and for visibilities. Most runs need neither.
    #[inline(never)]
    fn steps<const CHECKED: bool>(
        &mut self,
        code: &Code,
        thread: ThreadId,
        mut top: SemanticStatement,
    ) -> SemanticStatement {
        loop {
            self.record(top);
            if CHECKED {
                self.follow_visibility(thread, top);
                if self.dynamic.is_on
                    && let Err(missing) = self.check_identifiers(top)
                {
                    return self.interrupted(code, thread, top, missing);
                }
            }
            let left = match self.step(code, Stack::of(top)) {
                Ok(left) => left,
                Err(interrupt) => return self.interrupted(code, thread, top, interrupt),
            };
            top = self.top_of(code, left);
            // A rule that has pushed a frame has not left the stack empty.
            if (left.is_popped && top.is_empty()) || self.now >= self.scheduler.stop_at {
                return top;
            }
        }
    }

    #[inline(never)]
    fn interrupted(
        &mut self,
        code: &Code,
        thread: ThreadId,
        top: SemanticStatement,
        interrupt: Interrupt,
    ) -> SemanticStatement {
        match interrupt {
            Interrupt::Wait(reason) => self.suspend(thread, reason),
            Interrupt::Raise(exception) => return self.throw(code, top, exception),
            Interrupt::Stop(limit) => self.ending.limit = Some(limit),
        }
        top
    }

    /// The position of the section that a thread works for. Gives None if the thread has been collected.
    #[inline(always)]
    pub fn section_of(&self, thread: ThreadId) -> Option<u32> {
        self.threads.get(thread.index()).map(|thread| thread.section)
    }

    pub(super) fn latest_section(&self) -> u32 {
        self.scheduler.section_threads().len().saturating_sub(1) as u32
    }

    /// The thread whose step is being taken.
    pub fn running(&self) -> ThreadId {
        self.history.thread(self.now)
    }

    pub fn handle(&mut self, thread: ThreadId) -> Value {
        *self
            .thread_values
            .handles
            .entry(thread)
            .or_insert_with(|| self.store.new_entity(Entity::Thread(thread)))
    }

    /// A priority is remembered, but the scheduler treats all threads alike.
    pub fn priority(&mut self, thread: ThreadId, new: Option<Value>) -> Option<Value> {
        self.thread_values.priorities.extend(new.map(|new| (thread, new)));
        self.thread_values.priorities.get(&thread).copied()
    }

    /// Does the work of `Thread.suspend`, or of `Thread.resume` if `held` is false.
    pub fn hold(&mut self, id: ThreadId, held: bool) {
        let thread = self.thread_mut(id);
        let was_held = std::mem::replace(&mut thread.held, held);
        match thread.state() {
            State::Runnable if held => {
                self.set_state(id, State::Sleeping);
                self.scheduler.withdraw(id);
            }
            State::Sleeping if was_held && !held && !thread.delayed => self.make_runnable(id, self.now),
            _ => {}
        }
    }

    /// Makes another thread raise an exception in its next step.
    pub fn inject(&mut self, thread: ThreadId, exception: Value) {
        match self.thread(thread).state() {
            _ if self.thread(thread).delayed => self.end_delay(thread),
            State::Waiting(index) => self.wake(index),
            _ => {}
        }
        if !self.thread(thread).top.is_empty() {
            self.thread_mut(thread).injected = exception;
        }
    }
}
