//! The checkpoint at the end of a chapter: the same state in a new machine, without the garbage.
//!
//! First all that the run can still use is marked (`live`), then the little of its past that the state
//! still speaks of (`past`). What is marked is copied in its order. Names, stamps and the numbers of steps,
//! threads, entities, waits and triggers stay as they were.

mod live;
mod notes;
mod past;

use std::hash::Hasher;

use rustc_hash::FxHashMap;

use super::dataflow::{Watch, Watcher};
use super::{Machine, Mappings, Reason, SemanticStatement, State, Suspension, Thread, Transcript, Trigger};
use crate::oz::kernel::header;
use crate::oz::store::{Bits, Moves, Value};
use crate::trace::{Step, ThreadId, rehouse};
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
    /// The new machine, how many of its variables can be reached, and a digest of its [essence](Machine::essence).
    /// None if it would take more than `most` bytes. This one must be between two steps.
    pub fn checkpoint(&self, most: usize) -> Option<(Machine, usize, u64)> {
        let mut tracer = Tracer::new(self, Notes::digest());
        let live = tracer.reach_live();
        let digest = tracer.notes.finish();
        if tracer.bytes() > most {
            return None;
        }
        let output = self.settled_output();
        tracer.reach_all(output.held().iter().copied());
        let past = tracer.recall();
        let copier = Copier::new(tracer);
        let mut machine = copier.machine(past, output);
        for variable in copier.values.variables().filter(|&it| !self.store.variable(it).is_bound()) {
            for watch in self.active_watches(variable) {
                if matches!(watch, Watch::Trigger(index) if machine.triggers.get(index).is_none()) {
                    continue;
                }
                machine.watch(copier.values.value(variable), watch.moved(|value| copier.values.value(value)));
            }
        }
        let mappings = machine.inherited.values().chain(machine.remembered.values());
        machine.store.loose_bytes += mappings.map(|all| size_of_val(&all[..]) + 64).sum::<usize>();
        (machine.own_bytes() <= most).then_some((machine, live, digest))
    }

    /// All that settles what the run does from here on, told without names, stamps or addresses.
    pub fn essence(&self) -> Vec<u32> {
        let mut tracer = Tracer::new(self, Notes::exact());
        tracer.reach_live();
        tracer.notes.into_list()
    }

    /// Moves into the memory of a machine that is no longer needed.
    pub fn rehouse(&mut self, spent: Machine) {
        rehouse(&mut self.slots, spent.slots);
        rehouse(&mut self.watchers, spent.watchers);
        self.store.rehouse(spent.store);
        self.history.rehouse(spent.history);
        self.threads.rehouse(spent.threads);
        self.suspensions.rehouse(spent.suspensions);
        self.triggers.rehouse(spent.triggers);
    }
}

impl<'m> Copier<'m> {
    fn new(Tracer { machine: old, values, mut activations, .. }: Tracer<'m>) -> Copier<'m> {
        let mut slots = Bits::new(old.slots.len());
        activations.all.sort_unstable();
        activations
            .all
            .iter()
            .for_each(|&(start, size)| slots.extend(start as usize..(start + size) as usize));
        slots.close();
        let values = values.close(|closure| old.code.procedure(old.store.code_of(closure)).external.len());
        Copier { old, values, activations, slots }
    }

    fn frame(&self, frame: SemanticStatement) -> SemanticStatement {
        SemanticStatement { activation: self.slots.rank(frame.activation as usize) as u32, ..frame }
    }

    /// `callers` has the call that an activation is to name, where its own is not remembered.
    fn slots(&self, callers: &FxHashMap<u32, Step>) -> Vec<Value> {
        let (old, mut slots) = (self.old, Vec::with_capacity(self.slots.count()));
        for &(start, size) in &self.activations.all {
            let word = |offset: u32| old.slots[(start + offset) as usize].word();
            let below = match self.activations.plain.has((start + header::BELOW) as usize) {
                true => self.frame(old.under_body(start)),
                false => SemanticStatement::EMPTY,
            };
            let call = callers.get(&start).copied().unwrap_or(word(header::CALL));
            let context = self.values.context(word(header::CONTEXT));
            slots.extend(Machine::header(context, call, word(header::SERIAL), below, word(header::DEPTH)));
            slots.extend((start + header::SIZE..start + size).map(|at| match at as usize {
                at if self.activations.values.has(at) => self.values.value(old.slots[at]),
                at if self.activations.plain.has(at) => old.slots[at],
                _ => Value::ABSENT,
            }));
        }
        slots
    }

    /// A thread that has ended is kept only if something can still ask about it.
    fn thread(&self, id: ThreadId, thread: &Thread) -> Option<Thread> {
        let (old, scheduler) = (self.old, &self.old.scheduler);
        let is_wanted = thread.state() != State::Ended
            || thread.delayed
            || id == 1
            || old.handles.get(&id).is_some_and(|&handle| self.values.keeps(handle))
            || [scheduler.section_threads(), scheduler.fed()].iter().any(|threads| threads.contains(&id));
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
        let [procedure, variable] =
            [trigger.procedure, trigger.variable].map(|value| self.values.value(value));
        (trigger.fired.is_none() && procedure != Value::GONE && variable != Value::GONE).then_some(Trigger {
            procedure,
            variable,
            ..*trigger
        })
    }

    fn mappings(&self, mappings: &Mappings) -> Mappings {
        mappings.iter().map(|&(name, value)| (name, self.values.value(value))).collect()
    }

    /// Without its watchers.
    fn machine(&self, past: Past, output: Transcript) -> Machine {
        let old = self.old;
        let threads = old.threads.kept(|index, thread| self.thread(index + 1, thread));
        let is_kept = |thread: ThreadId| threads.get(thread - 1).is_some();
        let of_threads = |all: &FxHashMap<ThreadId, Value>| {
            all.iter()
                .map(|(&thread, &value)| (thread, value))
                .filter(|&(thread, value)| is_kept(thread) && self.values.keeps(value))
                .collect()
        };
        let inherited = old.inherited.iter().filter(|&(&activation, _)| self.slots.has(activation as usize));
        let remembered = old.remembered.iter().filter(|&(&closure, _)| self.values.keeps(closure));
        Machine {
            code: old.code.clone(),
            store: self.values.store(),
            slots: self.slots(&past.callers),
            output: output.moved(|value| self.values.value(value)),
            scheduler: old.scheduler.clone(),
            suspensions: old.suspensions.kept(|_, wait| self.suspension(wait)),
            triggers: old
                .triggers
                .kept(|_, trigger| self.trigger(trigger).filter(|_| past.has(trigger.created))),
            options: old.options.clone(),
            primitives: old.primitives.clone(),
            sections: old.sections.clone(),
            quiet: old.quiet.clone(),
            hushed: old.hushed.iter().copied().filter(|&thread| is_kept(thread)).collect(),
            lacking: old.lacking.clone(),
            random: old.random.clone(),
            priorities: of_threads(&old.priorities),
            handles: of_threads(&old.handles),
            watchers: vec![Watcher::NONE],
            awaited: Default::default(),
            tail_call: None,
            inherited: inherited
                .map(|(&at, all)| (self.slots.rank(at as usize) as u32, self.mappings(all)))
                .collect(),
            remembered: remembered
                .map(|(&closure, all)| (self.values.value(closure), self.mappings(all)))
                .collect(),
            threads,
            history: self.history(past),
            ..*old
        }
    }
}
