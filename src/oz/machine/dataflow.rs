//! What follows from a binding: threads wake, need spreads, triggers fire and read-only views get their values.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Cause, Descent, Interrupt, Machine, Outcome, Rule, SemanticStatement, State};
use crate::oz::kernel::{StatementId, header};
use crate::oz::store::{Entity, Numbered, Tag, Value, Variable};
use crate::trace::{Limit, Step, ThreadId};

/// Who waits for which variable.
#[derive(Clone)]
pub(super) struct Dataflow {
    pub suspensions: Numbered<Suspension>,
    /// The trigger store τ, with the triggers that have left it.
    pub triggers: Numbered<Trigger>,
    pub watchers: Vec<Watcher>,
    /// The variables that have had a watcher.
    pub watched: Vec<Value>,
}

impl Dataflow {
    /// No variable is watched yet.
    pub fn new(suspensions: Numbered<Suspension>, triggers: Numbered<Trigger>) -> Dataflow {
        Dataflow { suspensions, triggers, watchers: vec![Watcher::NONE], watched: Vec::new() }
    }
}

/// What a thread waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Value,
    /// It waits for a value, but does not make the variable needed.
    Quiet,
    /// It waits for any binding of the variables, even of one to another.
    Equality,
    /// It would have to bind a read-only view, so it waits for the view's value.
    ReadOnly,
    Need,
    /// The variable is bound when the lock is released.
    Lock(Value),
}

#[derive(Clone, Debug)]
pub struct Suspension {
    pub step: Step,
    pub thread: ThreadId,
    pub reason: Reason,
    pub variables: SmallVec<[Value; 2]>,
    pub woken: Option<Step>,
}

/// trig(p, y)
#[derive(Clone, Copy, Debug)]
pub struct Trigger {
    pub procedure: Value,
    pub variable: Value,
    pub created: Step,
    /// The step at which it left τ.
    pub fired: Option<Step>,
    /// The [series](Descent::series) to which its thread will belong.
    pub series: Step,
    /// The thread that has made its variable needed. The trigger is then due.
    pub(super) needed_by: Option<ThreadId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Watch {
    Suspension(u32),
    Trigger(u32),
    /// A read-only view of this variable.
    View(Value),
    /// The variable of which this one is a view.
    Source(Value),
}

impl Watch {
    pub fn moved(self, moved: impl Fn(Value) -> Value) -> Watch {
        match self {
            Watch::View(view) => Watch::View(moved(view)),
            Watch::Source(source) => Watch::Source(moved(source)),
            Watch::Suspension(_) | Watch::Trigger(_) => self,
        }
    }
}

/// The watchers of an unbound variable form a ring. The variable has the index of the newest, and the next
/// after the newest is the oldest. Index 0 stands for no watcher.
#[derive(Clone, Copy, Debug)]
pub struct Watcher {
    watch: Watch,
    next: u32,
}

impl Watcher {
    const NONE: Watcher = Watcher { watch: Watch::Trigger(0), next: 0 };
}

/// A place in a ring of watchers. It borrows nothing, so the machine can change during a walk round the ring.
#[derive(Clone, Copy)]
struct Watches {
    after: u32,
    newest: u32,
}

impl Watches {
    /// Gives the oldest watch first, because threads wake in that order.
    #[inline(always)]
    fn next(&mut self, machine: &Machine) -> Option<Watch> {
        let link = machine.dataflow.watchers[(self.after != 0).then_some(self.after)? as usize].next;
        self.after = if link == self.newest { 0 } else { link };
        Some(machine.dataflow.watchers[link as usize].watch)
    }
}

impl Machine {
    /// The activation condition: the value, or a wait for it.
    #[inline(always)]
    pub fn determined(&mut self, value: Value) -> Outcome<Value> {
        match self.store.resolve(value) {
            value if value.is(Tag::Variable) || value.is(Tag::Entity) => self.determined_slowly(value),
            value => Ok(value),
        }
    }

    fn determined_slowly(&mut self, value: Value) -> Outcome<Value> {
        match self.store.entity(value) {
            Some(Entity::Failed(exception)) => Err(Interrupt::Raise(*exception)),
            Some(Entity::Unsupported(name)) => Err(self.lack(name.clone())),
            Some(_) => Ok(value),
            None => Err(self.wait(Reason::Value, &[value])),
        }
    }

    /// Ends the run, because the program needs something that ozstep does not support.
    pub fn lack(&mut self, name: Rc<str>) -> Interrupt {
        self.ending.lacking = Some(name);
        Interrupt::Stop(Limit::Unsupported)
    }

    pub fn wait(&mut self, reason: Reason, variables: &[Value]) -> Interrupt {
        self.scratch.awaited.clear();
        self.scratch.awaited.extend_from_slice(variables);
        Interrupt::Wait(reason)
    }

    /// Waits if the result is a read-only view. An operation with an effect does this first, since a later
    /// wait would repeat the effect.
    pub fn ready_for(&mut self, result: Option<Value>) -> Outcome<()> {
        match result.map(|result| self.store.resolve(result)) {
            Some(view) if view.is(Tag::Variable) && self.is_read_only(view) => {
                Err(self.wait(Reason::ReadOnly, &[view]))
            }
            _ => Ok(()),
        }
    }

    /// The `suspend` rule: the statement stays on top, and what it waits for becomes needed.
    pub(super) fn suspend(&mut self, thread: ThreadId, reason: Reason) {
        self.record_rule(Rule::Suspend);
        let index = self.dataflow.suspensions.push(Suspension {
            step: self.now,
            thread,
            reason,
            variables: match self.scratch.awaited[..] {
                [only] => SmallVec::from_buf_and_len([only; 2], 1),
                _ => SmallVec::from_slice(&self.scratch.awaited),
            },
            woken: None,
        });
        self.set_state(thread, State::Waiting(index));
        self.store.loose_bytes += size_of_val(&self.scratch.awaited[..]);
        for position in 0..self.scratch.awaited.len() {
            let variable = self.scratch.awaited[position];
            if !matches!(reason, Reason::Need | Reason::Quiet) {
                self.need(variable);
            }
            self.watch(variable, Watch::Suspension(index));
        }
    }

    #[inline(always)]
    pub(super) fn watch(&mut self, variable: Value, watch: Watch) {
        let newest = self.store.variable(variable).watchers();
        let own = self.dataflow.watchers.len() as u32;
        let next = if newest == 0 {
            self.dataflow.watched.push(variable);
            own
        } else {
            std::mem::replace(&mut self.dataflow.watchers[newest as usize].next, own)
        };
        self.dataflow.watchers.push(Watcher { watch, next });
        self.store.variable_mut(variable).set_watchers(own);
    }

    #[inline(always)]
    fn watches(&self, variable: Value) -> Watches {
        let newest = self.store.variable(variable).watchers();
        Watches { after: newest, newest }
    }

    /// The watches of a variable that a binding would still act on.
    pub(super) fn active_watches(&self, variable: Value) -> impl Iterator<Item = Watch> {
        let mut watches = self.watches(variable);
        std::iter::from_fn(move || watches.next(self)).filter(|watch| match *watch {
            Watch::Suspension(index) => self.dataflow.suspensions[index].woken.is_none(),
            Watch::Trigger(index) => self.dataflow.triggers[index].needed_by.is_none(),
            Watch::View(_) | Watch::Source(_) => true,
        })
    }

    /// Binds an unbound variable to a determined value.
    #[inline(always)]
    pub fn bind(&mut self, variable: Value, value: Value) {
        if self.store.variable(variable).watchers() == 0 {
            self.store.stamp(variable, value, self.now);
        } else {
            self.bind_watched(variable, value);
        }
    }

    fn bind_watched(&mut self, variable: Value, value: Value) {
        let mut next = Some(variable);
        let mut views = Vec::new();
        while let Some(variable) = next {
            if !self.store.variable(variable).is_bound() {
                let mut watches = self.watches(variable);
                self.store.stamp(variable, value, self.now);
                while let Some(watch) = watches.next(self) {
                    match watch {
                        Watch::Suspension(index) => self.wake(index),
                        Watch::Trigger(index) => self.make_due(index),
                        Watch::View(view) => views.push(view),
                        Watch::Source(_) => {}
                    }
                }
            }
            next = views.pop();
        }
    }

    /// Makes two unbound variables one. The lower in rank, or else the younger, points to the other,
    /// which keeps the chains of aliases short. A chain is never compressed, since earlier states still need it.
    pub(super) fn alias(&mut self, left: Value, right: Value) {
        let flags = |variable: Value| self.store.variable(variable).flags();
        let weight =
            |variable: Value| (flags(variable) & !Variable::NEEDED, std::cmp::Reverse(variable.index()));
        let (child, root) = if weight(left) < weight(right) { (left, right) } else { (right, left) };
        let child_flags = flags(child);
        let root_flags = flags(root);
        let rank = (root_flags & Variable::RANK).max((child_flags & Variable::RANK) + 1).min(Variable::RANK);
        self.store.variable_mut(root).set_flags(root_flags & !Variable::RANK | rank);
        let watches = self.watches(child);
        self.store.stamp(child, root, self.now);
        let mut moved = watches;
        while let Some(watch) = moved.next(self) {
            match watch {
                Watch::Suspension(index) if self.dataflow.suspensions[index].reason == Reason::Equality => {
                    self.wake(index)
                }
                _ => self.watch(root, watch),
            }
        }
        if root_flags & Variable::NEEDED != 0 {
            let mut sources = Vec::new();
            self.spread_need(watches, &mut sources);
            sources.into_iter().for_each(|source| self.need(source));
        } else if child_flags & Variable::NEEDED != 0 {
            self.need(root);
        }
    }

    pub fn is_needed(&self, value: Value) -> bool {
        let value = self.store.resolve(value);
        !value.is(Tag::Variable) || self.store.variable(value).has(Variable::NEEDED)
    }

    /// Makes a variable needed for good. The need passes from a view to its source.
    #[inline]
    pub fn need(&mut self, variable: Value) {
        let mut next = Some(variable);
        let mut sources = Vec::new();
        while let Some(variable) = next.map(|variable| self.store.resolve(variable)) {
            if !self.is_needed(variable) {
                let entry = self.store.variable_mut(variable);
                entry.set_flags(entry.flags() | Variable::NEEDED);
                self.spread_need(self.watches(variable), &mut sources);
            }
            next = sources.pop();
        }
    }

    /// Acts on the watches of a variable that has become needed. Adds the sources that become needed next.
    #[inline(always)]
    fn spread_need(&mut self, mut watches: Watches, sources: &mut Vec<Value>) {
        while let Some(watch) = watches.next(self) {
            match watch {
                Watch::Suspension(index) if self.dataflow.suspensions[index].reason == Reason::Need => {
                    self.wake(index)
                }
                Watch::Trigger(index) => self.make_due(index),
                Watch::Source(source) => sources.push(source),
                Watch::Suspension(_) | Watch::View(_) => {}
            }
        }
    }

    #[inline(always)]
    pub(super) fn wake(&mut self, index: u32) {
        let suspension = &mut self.dataflow.suspensions[index];
        if suspension.woken.is_none() {
            suspension.woken = Some(self.now);
            let thread = suspension.thread;
            self.history.wakes.push((self.now, thread));
            self.show_woken(thread);
            self.make_runnable(thread, self.now);
        }
    }

    /// `{ByNeed P Y}` adds trig(p, y) to τ, or starts the thread at once if y is determined or needed.
    pub fn by_need(&mut self, procedure: Value, variable: Value) {
        let body = self.lazy_body(procedure);
        let own = self.thread(self.running()).descent;
        let series =
            if matches!(own.cause, Cause::Need(_)) && own.body == body { own.series } else { self.now };
        if self.is_needed(variable) {
            let start = self.triggered_call(procedure, variable, self.now);
            self.spawn_lazy(start, Descent { body, series, cause: Cause::Need(self.first_waiter(variable)) });
        } else {
            self.watch(self.store.resolve(variable), Watch::Trigger(self.dataflow.triggers.count()));
            self.dataflow.triggers.push(Trigger {
                procedure,
                variable,
                created: self.now,
                fired: None,
                series,
                needed_by: None,
            });
        }
    }

    /// The code that stands for a trigger's procedure, which may be unbound or a primitive.
    #[inline(always)]
    pub fn lazy_body(&self, procedure: Value) -> StatementId {
        let closure = self.closure(&self.code, self.store.resolve(procedure));
        closure.unwrap_or_else(|| self.code.procedure(self.constants.triggered)).body
    }

    fn first_waiter(&self, value: Value) -> Option<ThreadId> {
        let variable = Some(self.store.resolve(value)).filter(|it| it.is(Tag::Variable))?;
        self.active_watches(variable).find_map(|watch| match watch {
            Watch::Suspension(index) => Some(self.dataflow.suspensions[index].thread),
            _ => None,
        })
    }

    #[inline(always)]
    fn make_due(&mut self, index: u32) {
        let running = self.running();
        let trigger = &mut self.dataflow.triggers[index];
        if trigger.needed_by.is_none() {
            trigger.needed_by = Some(running);
            self.scheduler.fire_next(index);
        }
    }

    /// The `trigger` rule: the trigger leaves τ, and a new thread runs ({X Y}, {X → p, Y → y}).
    pub(super) fn fire(&mut self, index: u32) {
        let Trigger { procedure, variable, created, series, needed_by, .. } = self.dataflow.triggers[index];
        let start = self.triggered_call(procedure, variable, created);
        let descent = Descent { body: self.lazy_body(procedure), series, cause: Cause::Need(needed_by) };
        self.start_thread(start, Rule::Trigger, descent);
        self.dataflow.triggers[index].fired = Some(self.now);
    }

    #[inline(always)]
    fn triggered_call(&mut self, procedure: Value, variable: Value, created: Step) -> SemanticStatement {
        let code = self.code.clone();
        let maker = self.history.popped(created);
        let triggered = code.procedure(self.constants.triggered);
        let activation = self.activate(triggered, self.call_of(maker));
        self.slots[activation.slot(header::SIZE)..][..2].copy_from_slice(&[procedure, variable]);
        if self.dynamic.is_on {
            self.inherit(maker, Value::ABSENT, triggered, activation);
        }
        SemanticStatement::new(triggered.body, activation)
    }

    /// `!!X`
    pub fn read_only(&mut self, source: Value) -> Value {
        let source = self.store.resolve(source);
        if !source.is(Tag::Variable) {
            return source;
        }
        let view = self.store.new_variable(self.constants.stems.view, self.now);
        self.protect(view);
        self.watch(source, Watch::View(view));
        self.watch(view, Watch::Source(source));
        view
    }

    pub(super) fn protect(&mut self, variable: Value) {
        let entry = self.store.variable_mut(variable);
        entry.set_flags(entry.flags() | Variable::READ_ONLY);
    }

    /// The unbound variable that a view shows, or the variable itself.
    pub fn behind_views(&self, mut variable: Value) -> Value {
        // A view can be made its own source.
        for _ in 0..1000 {
            let source = |watch: Watch| {
                if let Watch::Source(source) = watch { Some(self.store.resolve(source)) } else { None }
            };
            match self.active_watches(variable).find_map(source) {
                Some(source) if source.is(Tag::Variable) => variable = source,
                _ => break,
            }
        }
        variable
    }
}
