//! The end of a chapter: the machine stays in its state, and loses its garbage and its past.
//!
//! First all that the run can still use is marked (`live`), then the little of its past that the state
//! still speaks of (`past`). What is marked is copied in its order. Names, stamps and the numbers of steps,
//! threads, entities, waits and triggers stay as they were.

mod live;
mod notes;
mod past;

use std::hash::Hasher;

use rustc_hash::FxHashMap;

use super::dataflow::Watch;
use super::history::VariableSites;
use super::{
    Dataflow, DynamicScoping, Machine, Mappings, Reason, Scratch, SemanticStatement, State, Suspension,
    Thread, ThreadValues, Transcript, Trigger,
};
use crate::oz::kernel::header;
use crate::oz::machine::ActivationId;
use crate::oz::store::{Bits, Moves, Value, Variable};
use crate::trace::{Collection, Step, ThreadId, reuse_memory};
use live::{Activations, Tracer};
use notes::Notes;
use past::Past;

/// Where the marked values and activations come to lie.
struct Copier<'m> {
    old: &'m Machine,
    values: Moves<'m>,
    activations: Activations,
    /// All the slots of those activations.
    slots: Bits,
}

impl Machine {
    /// Collects the garbage between two steps. It does nothing if more than `most` bytes would be left.
    pub fn collect(&mut self, is_full: bool, most: usize) -> Option<Collection> {
        let most = most.checked_sub(self.surely_kept_bytes())?;
        // Under dynamic scoping a closure has mappings outside the store, which only a full collection finds.
        let mut tracer = Tracer::new(self, is_full || self.dynamic.is_on, Notes::digest());
        tracer.most_activation_bytes = most;
        let live = tracer.reach_live();
        let digest = tracer.notes.finish();
        if !(is_full || self.dynamic.is_on) {
            tracer.reach_from_old();
        }
        tracer.reach_all(self.output.held().iter().copied());
        if tracer.bytes() + self.output.unsettled_bytes() > most {
            return None;
        }
        let output = self.settled_output();
        tracer.reach_all(output.held().iter().copied());
        let past = tracer.keep_past();
        let copier = Copier::new(tracer);
        let old = copier.values.marks().old.variables;
        let next = copier.machine(past, output);
        let changed = copier.old_variables();
        let watches = copier.watches(&next);

        let mut retired = std::mem::replace(self, next);
        self.store.restore_old_part(std::mem::take(&mut retired.store));
        self.reuse_table_memory(retired, old);
        for (variable, entry, sites) in changed {
            *self.store.variable_mut(variable) = entry;
            self.history.variable_sites[variable.index()] = sites;
        }
        watches.into_iter().for_each(|(variable, watch)| self.watch(variable, watch));
        let mappings = self.dynamic.inherited.values().chain(self.dynamic.remembered.values());
        self.store.loose_bytes += mappings.map(|all| size_of_val(&all[..]) + 64).sum::<usize>();
        let copied =
            self.own_bytes() - self.store.arena_bytes() - size_of_val(&self.history.variable_sites[..]);
        Some(Collection { copied, live, digest })
    }

    /// All that decides what the run does from here on, without names, stamps or addresses.
    pub fn canonical_state(&self) -> Vec<u32> {
        let mut tracer = Tracer::new(self, true, Notes::exact());
        tracer.reach_live();
        tracer.notes.into_list()
    }

    /// Moves into the memory of a machine that is no longer needed.
    pub fn reuse_memory_of(&mut self, mut retired: Machine) {
        self.store.reuse_memory_of(std::mem::take(&mut retired.store));
        self.reuse_table_memory(retired, 0);
    }

    fn reuse_table_memory(&mut self, retired: Machine, old_variables: usize) {
        reuse_memory(&mut self.dataflow.watched, retired.dataflow.watched, 0);
        reuse_memory(&mut self.slots, retired.slots, 0);
        reuse_memory(&mut self.dataflow.watchers, retired.dataflow.watchers, 0);

        self.history.reuse_memory(retired.history, old_variables);
        self.threads.reuse_memory(retired.threads);
        self.dataflow.suspensions.reuse_memory(retired.dataflow.suspensions);
        self.dataflow.triggers.reuse_memory(retired.dataflow.triggers);
    }
}

impl<'m> Copier<'m> {
    fn new(Tracer { machine: old, values, mut activations, .. }: Tracer<'m>) -> Copier<'m> {
        let mut slots = Bits::new(old.slots.len());
        activations.all.sort_unstable();
        activations.all.iter().for_each(|&(start, size)| slots.fill(start.slot(0)..start.slot(size)));
        slots.close();
        let values = values.close(|closure| old.code.procedure(old.store.code_of(closure)).external.len());
        Copier { old, values, activations, slots }
    }

    fn activation(&self, activation: ActivationId) -> ActivationId {
        ActivationId(self.slots.rank(activation.slot(0)) as u32)
    }

    fn frame(&self, frame: SemanticStatement) -> SemanticStatement {
        SemanticStatement { activation: self.activation(frame.activation), ..frame }
    }

    /// If the call of an activation is forgotten, `callers` has the call that it names instead.
    fn slots(&self, callers: &FxHashMap<ActivationId, Step>) -> Vec<Value> {
        let old = self.old;
        let mut slots = Vec::with_capacity(self.slots.count());
        for &(start, size) in &self.activations.all {
            let word = |offset: u32| old.slots[start.slot(offset)].word();
            let below = match self.activations.plain.has(start.slot(header::BELOW)) {
                true => self.frame(old.under_body(start)),
                false => SemanticStatement::EMPTY,
            };
            let call = callers.get(&start).copied().unwrap_or(Step(word(header::CALL)));
            let context = self.values.context(word(header::CONTEXT));
            slots.extend(Machine::header(context, call, word(header::SERIAL), below, word(header::DEPTH)));
            slots.extend((start.slot(header::SIZE)..start.slot(size)).map(|at| match at {
                at if self.activations.values.has(at) => self.values.value(old.slots[at]),
                at if self.activations.plain.has(at) => old.slots[at],
                _ => Value::ABSENT,
            }));
        }
        slots
    }

    /// The threads that something can still ask about, even if they have ended. They are sorted.
    fn named_threads(&self) -> Vec<ThreadId> {
        let old = self.old;
        let scheduler = &self.old.scheduler;
        let held = old
            .thread_values
            .handles
            .iter()
            .filter(|&(_, &handle)| self.values.keeps(handle))
            .map(|(&thread, _)| thread);
        let mut all: Vec<_> = held.chain([scheduler.section_threads(), scheduler.fed()].concat()).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    fn thread(&self, thread: &Thread, is_named: bool) -> Option<Thread> {
        let old = self.old;
        let is_wanted = is_named || thread.state() != State::Ended || thread.delayed;
        is_wanted.then(|| Thread {
            top: self.frame(thread.top),
            states: thread.states.since(old.now).iter().copied().collect(),
            runs: Default::default(),
            injected: self.values.value(thread.injected),
            ..*thread
        })
    }

    fn suspension(&self, wait: &Suspension) -> Option<Suspension> {
        let moved = |value: Value| self.values.value(value);
        wait.woken.is_none().then(|| Suspension {
            reason: if let Reason::Lock(lock) = wait.reason {
                Reason::Lock(moved(lock))
            } else {
                wait.reason
            },
            variables: wait.variables.iter().copied().map(moved).collect(),
            ..*wait
        })
    }

    fn trigger(&self, trigger: &Trigger) -> Option<Trigger> {
        trigger.fired.is_none().then_some(())?;
        let [procedure, variable] =
            [trigger.procedure, trigger.variable].map(|value| self.values.value(value));
        (procedure != Value::GONE && variable != Value::GONE).then_some(Trigger {
            procedure,
            variable,
            ..*trigger
        })
    }

    fn mappings(&self, mappings: &Mappings) -> Mappings {
        mappings.iter().map(|&(name, value)| (name, self.values.value(value))).collect()
    }

    fn watched(&self) -> impl Iterator<Item = Value> {
        self.old
            .dataflow
            .watched
            .iter()
            .copied()
            .filter(|&it| !self.old.store.variable(it).is_bound() && self.values.keeps(it))
    }

    /// The variables that stay in place but have changed, each with its new entry.
    fn old_variables(&self) -> Vec<(Value, Variable, VariableSites)> {
        let old = self.old;
        let marks = self.values.marks();
        let changed = marks
            .newly_bound()
            .chain(self.watched().filter(|variable| variable.index() < marks.old.variables));
        changed
            .map(|it| (it, old.store.variable(it).moved(|value| self.values.value(value)), old.sites(it)))
            .collect()
    }

    fn watches(&self, next: &Machine) -> Vec<(Value, Watch)> {
        let moved = |value| self.values.value(value);
        let own = |variable| {
            self.old.active_watches(variable).map(move |watch| (moved(variable), watch.moved(moved)))
        };
        let is_kept = |(_, watch): &(Value, Watch)| !matches!(*watch, Watch::Trigger(index) if next.dataflow.triggers.get(index).is_none());
        self.watched().flat_map(own).filter(is_kept).collect()
    }

    /// The machine of the next chapter. It still lacks its watchers, and the old values that stay in place.
    fn machine(&self, past: Past, output: Transcript) -> Machine {
        let old = self.old;
        let named = self.named_threads();
        let newest = named.last().copied().unwrap_or(ThreadId(0));
        let threads = old.threads.kept(|index, thread| {
            self.thread(thread, index < newest.0 && named.binary_search(&ThreadId::from_index(index)).is_ok())
        });
        let is_kept = |thread: ThreadId| threads.get(thread.index()).is_some();
        let of_threads = |all: &FxHashMap<ThreadId, Value>| {
            all.iter()
                .map(|(&thread, &value)| (thread, value))
                .filter(|&(thread, value)| is_kept(thread) && self.values.keeps(value))
                .collect()
        };
        let inherited =
            old.dynamic.inherited.iter().filter(|&(&activation, _)| self.slots.has(activation.slot(0)));
        let remembered = old.dynamic.remembered.iter().filter(|&(&closure, _)| self.values.keeps(closure));
        let dynamic = DynamicScoping {
            is_on: old.dynamic.is_on,
            inherited: inherited.map(|(&at, all)| (self.activation(at), self.mappings(all))).collect(),
            remembered: remembered
                .map(|(&closure, all)| (self.values.value(closure), self.mappings(all)))
                .collect(),
        };
        let thread_values = ThreadValues {
            priorities: of_threads(&old.thread_values.priorities),
            handles: of_threads(&old.thread_values.handles),
        };
        let suspensions = old.dataflow.suspensions.kept(|_, wait| self.suspension(wait));
        let triggers = old
            .dataflow
            .triggers
            .kept(|_, trigger| self.trigger(trigger).filter(|_| past.has(trigger.created)));
        Machine {
            code: old.code.clone(),
            options: old.options.clone(),
            constants: old.constants.clone(),
            store: self.values.store(),
            slots: self.slots(&past.callers),
            history: self.history(past),
            scratch: Scratch::default(),
            threads,
            thread_values,
            scheduler: old.scheduler.clone(),
            dataflow: Dataflow::new(suspensions, triggers),
            output: output.moved(|value| self.values.value(value)),
            visibilities: old.visibilities.passed_on(),
            random: old.random.clone(),
            dynamic,
            ending: old.ending.clone(),
            ..*old
        }
    }
}
