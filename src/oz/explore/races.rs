//! Reads a finished run for the bindings whose timing mattered.
//!
//! Threads that only wait for variables and bind them cannot tell schedules apart. They can when one
//! peeks (`IsDet`, `Show`) or fails at a binding of another, unless that binding had to come first.
//! What had to come first is found with vector clocks.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::access::Access;
use super::marks::{Marks, Race};
use crate::oz::kernel::Form;
use crate::oz::machine::{Effects, Machine, Output, Reason, Rule};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::Operator;
use crate::trace::{Step, ThreadId};

/// For each other thread, its last step that must have come before.
type Clock = Rc<FxHashMap<ThreadId, Step>>;

struct Run<'m> {
    machine: &'m Machine,
    /// One clock for each step.
    clocks: Vec<Clock>,
}

impl Marks {
    /// Returns whether the run showed anything new.
    pub fn learn(&mut self, machine: &Machine) -> bool {
        if self.everything || !machine.has_threads() {
            return false;
        }
        let mut run = Run { machine, clocks: Vec::new() };
        self.everything = run.needs_full_search();
        let mut racing = Vec::new();
        if machine.exit().is_some() {
            racing.extend(machine.history().fault_steps().iter().map(|&step| (step, Race::Seen)));
        }
        for ([observer, binding], race) in run.races() {
            racing.push((binding, race));
            racing.extend((race == Race::Clash).then_some((observer, race)));
        }
        let mut new = self.everything;
        for (step, race) in racing {
            let statement = machine.history().popped(step).statement;
            if self.statements.get(&statement).is_none_or(|&known| known < race) {
                new = true;
                self.statements.insert(statement, race);
            }
        }
        new
    }
}

/// Tells which steps of a run had to come before which, through the starts of threads and through dataflow.
pub struct Order<'m> {
    run: Run<'m>,
    /// Each step that has looked at a variable or failed on it, with a binding that raced with it.
    pub races: Vec<[Step; 2]>,
}

impl<'m> Order<'m> {
    pub fn of(machine: &'m Machine) -> Order<'m> {
        let mut run = Run { machine, clocks: Vec::new() };
        let races = run.races().into_iter().map(|(steps, _)| steps).collect();
        run.build_clocks(false);
        Order { run, races }
    }

    pub fn is_fixed(&self, one: Step, other: Step) -> bool {
        self.run.are_ordered(one, other)
    }
}

impl Run<'_> {
    fn are_ordered(&self, one: Step, other: Step) -> bool {
        let history = self.machine.history();
        let early = one.min(other);
        let late = one.max(other);
        history.thread(early) == history.thread(late)
            || self.clocks[late.0 as usize].get(&history.thread(early)).is_some_and(|&known| known >= early)
    }

    fn steps(&self) -> impl Iterator<Item = Step> + use<'_> {
        Step::all(Step(1)..=self.machine.now()).filter(|&step| !self.machine.history().only_pushed(step))
    }

    fn form(&self, step: Step) -> &Form {
        &self.machine.code().statement(self.machine.history().popped(step).statement).form
    }

    fn values(&self, step: Step) -> Vec<Value> {
        let frame = self.machine.history().popped(step);
        self.form(step).operands().iter().map(|operand| self.machine.lookup(frame, operand)).collect()
    }

    /// A step's operands, and what it may have read from μ.
    fn touched(&self, step: Step) -> Vec<Value> {
        let entities =
            Access::to_entities(self.machine, self.machine.history().popped(step), step - 1).entities;
        let held = entities
            .iter()
            .filter_map(|&entity| self.machine.store().entity(entity))
            .flat_map(|entity| entity.contents(step - 1));
        self.values(step).into_iter().chain(held).collect()
    }

    fn effects(&self, step: Step) -> Effects {
        self.machine.effects(self.machine.history().popped(step), step - 1).0
    }

    /// `==` makes variables needed or not according to how far they are bound, and laziness sees that.
    /// A variable that is unified with its own view can be bound before that, but not after.
    fn needs_full_search(&self) -> bool {
        let machine = self.machine;
        let lazy = self.steps().any(|step| self.effects(step).contains(Effects::LAZY));
        let contested = std::cell::LazyCell::new(|| self.contested());
        self.steps().any(|step| match self.form(step) {
            Form::Operation { operator: Operator::ReadOnly, .. } => {
                !self.bindings_behind(self.values(step)).is_disjoint(&contested)
            }
            Form::Operation { operator: Operator::Equal | Operator::Unequal, .. } if lazy => {
                let is_open = |&value: &Value| {
                    matches!(machine.store().resolve_at(value, step - 1).tag(), Tag::Variable | Tag::Record)
                };
                self.values(step)[..2].iter().all(is_open)
            }
            _ => self.effects(step).contains(Effects::SCHEDULE),
        })
    }

    /// Each step that peeks or fails, with a binding that it may have come before or after.
    fn races(&mut self) -> Vec<([Step; 2], Race)> {
        let machine = self.machine;
        let history = self.machine.history();
        let mut observers: Vec<(Step, Vec<Value>, Race)> = Vec::new();
        for step in self.steps() {
            if self.effects(step).contains(Effects::PEEK) {
                observers.push((step, vec![self.values(step)[1]], Race::Seen));
            } else if self.effects(step).contains(Effects::EXIT) {
                let browsed = machine.output().after(Step::START).filter_map(|(_, output)| {
                    if let Output::Browsed(value) = output { Some(value) } else { None }
                });
                observers.push((step, browsed.collect(), Race::Seen));
            }
        }
        let clashes = history.faults().filter(|(_, fault)| fault.clash.is_some()).map(|(step, _)| step);
        let read_only_waits =
            machine.suspensions().iter().filter(|wait| wait.reason == Reason::ReadOnly).map(|wait| wait.step);
        observers.extend(clashes.chain(read_only_waits).map(|step| (step, self.touched(step), Race::Clash)));
        if !observers.is_empty() {
            self.build_clocks(true);
        }
        let mut races = Vec::new();
        for (step, values, race) in observers {
            let racing =
                self.bindings_behind(values).into_iter().filter(|&bound| !self.are_ordered(bound, step));
            races.extend(racing.map(|bound| ([step, bound], race)));
        }
        races
    }

    /// Every step that had a part in giving these values their final form.
    fn bindings_behind(&self, mut pending: Vec<Value>) -> FxHashSet<Step> {
        let store = self.machine.store();
        let mut seen = FxHashSet::default();
        let mut steps = FxHashSet::default();
        while let Some(value) = pending.pop() {
            if !seen.insert(value) {
                continue;
            }
            pending.extend(store.fields(value));
            if let Some((_, bound)) = store.chain(value, Step::MAX).next() {
                pending.extend(store.variable(value).binding(bound));
                // Arithmetic gives a new value, which shares nothing with its operands.
                let selects = matches!(self.form(bound), Form::Operation { operator: Operator::Select, .. });
                if steps.insert(bound) && (selects || self.awaited(bound).len() < 2) {
                    pending.extend(self.touched(bound));
                }
            }
        }
        steps
    }

    /// The values without which a step could not have been taken.
    fn awaited(&self, step: Step) -> Vec<Value> {
        let machine = self.machine;
        let values = self.values(step);
        let wanted = match self.form(step) {
            Form::If { .. } | Form::Case(_) => 1,
            Form::Operation {
                operator: Operator::Equal | Operator::Unequal | Operator::ReadOnly, ..
            } => 0,
            Form::Operation { operator: Operator::Assign | Operator::Put, .. } => 1,
            Form::Operation { operands, .. } => operands.len(),
            Form::Apply { .. } => 1 + usize::from(self.effects(step).contains(Effects::WAIT_SURELY)),
            _ => 0,
        };
        let completed = machine.rule(step) != Rule::Suspend && machine.history().fault(step).is_none();
        values.into_iter().take(if completed { wanted } else { 0 }).collect()
    }

    /// The bindings that some other step would have made, had they not been made already.
    /// Waiting for one of those proves nothing about who made it.
    fn contested(&self) -> FxHashSet<Step> {
        let machine = self.machine;
        let mut values = Vec::new();
        for step in self.steps() {
            let all = self.values(step);
            let is_new = |value: &Value| machine.store().resolve_at(*value, step - 1).is(Tag::Variable);
            let idle = || machine.store().bound_in(step).is_empty() && machine.rule(step) != Rule::Suspend;
            let redundant = match self.form(step) {
                Form::Bind(..) => idle() || !all.iter().any(is_new),
                Form::Value(..) | Form::Procedure(..) => !is_new(&all[0]),
                Form::Operation { result: Some(_), .. } => !all.last().is_some_and(is_new),
                Form::Apply { .. } => {
                    machine.primitive(machine.store().resolve(all[0])).is_some_and(|primitive| {
                        (primitive.result && !all.last().is_some_and(is_new))
                            || primitive.effects.contains(Effects::UNIFY)
                    })
                }
                _ => false,
            };
            values.extend(if redundant { self.touched(step) } else { Vec::new() });
        }
        self.bindings_behind(values)
    }

    /// With `through_state`, a step also comes after the last one that wrote to the same entity.
    fn build_clocks(&mut self, through_state: bool) {
        let machine = self.machine;
        let history = self.machine.history();
        let contested = self.contested();
        let mut latest = vec![Step::START; machine.thread_count(Step::MAX) as usize + 1];
        let mut writers = FxHashMap::<Value, Step>::default();
        self.clocks = vec![Clock::default()];
        for step in Step::all(Step(1)..=machine.now()) {
            let thread = history.thread(step);
            let frame = history.popped(step);
            let own = std::mem::replace(&mut latest[thread.0 as usize], step);
            let mut clock = self.clocks[own.0 as usize].clone();
            let mut causes = Vec::new();
            if history.only_pushed(step) {
                // A section or a feed starts only when nothing else can move.
                let after_all = machine.rule(step) != Rule::Trigger;
                causes.extend(latest.iter().filter(|&&last| after_all && last != Step::START && last < step));
            } else {
                causes.extend(
                    (own == Step::START)
                        .then(|| machine.thread(thread).created)
                        .filter(|&created| created > Step::START),
                );
                let binders = self
                    .awaited(step)
                    .into_iter()
                    .filter_map(|value| machine.store().chain(value, step - 1).last());
                causes.extend(binders.map(|(_, bound)| bound).filter(|bound| !contested.contains(bound)));
                let access = Access::to_entities(machine, frame, step - 1);
                causes.extend(
                    access.entities.iter().filter(|_| through_state).filter_map(|entity| writers.get(entity)),
                );
                writers
                    .extend(access.entities.iter().filter(|_| access.writes).map(|&entity| (entity, step)));
            }
            for cause in causes {
                let cause_thread = history.thread(cause);
                if cause_thread != thread && clock.get(&cause_thread).is_none_or(|&known| known < cause) {
                    let merged = Rc::make_mut(&mut clock);
                    for (&other, &known) in
                        self.clocks[cause.0 as usize].iter().chain([(&cause_thread, &cause)])
                    {
                        merged.entry(other).and_modify(|own| *own = known.max(*own)).or_insert(known);
                    }
                }
            }
            self.clocks.push(clock);
        }
    }
}
