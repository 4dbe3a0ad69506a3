//! Marking what the run can still use, as in section 2.5 of the book: all that can be reached from the
//! environments on the stacks, and from what `declare` has introduced.
//!
//! A temporary of the translation counts only while a statement on a stack still names it. Otherwise
//! `{Show {Sum {From 1}}}` would hold the whole stream, though its author has no name for it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Notes;
use crate::oz::kernel::{Form, Purpose, StatementId, header};
use crate::oz::machine::ActivationId;
use crate::oz::machine::dataflow::Watch;
use crate::oz::machine::history::Earlier;
use crate::oz::machine::{Fault, Machine, Mappings, Reason, SemanticStatement, State, Suspension, Trigger};
use crate::oz::store::{Bits, Entity, Keyed, Marks, Number, Tag, Value, Variable};
use crate::trace::{Step, ThreadId};

/// So many triggers stay in τ even if nothing can need their variables.
const IDLE_TRIGGERS: usize = 1000;
/// The kind of part that is no value.
const ACTIVATION: u32 = 15;

pub struct Activations {
    /// The start and the size of each.
    pub all: Vec<(ActivationId, u32)>,
    /// The slots whose values are kept, and those that are kept and hold no value.
    pub values: Bits,
    pub plain: Bits,
}

pub struct Tracer<'m> {
    pub machine: &'m Machine,
    pub values: Marks<'m>,
    pub activations: Activations,
    pub notes: Notes,
    /// The values that are marked but not yet followed.
    pub pending: Vec<Value>,
    /// The threads that have not ended. The notes know each by its position here.
    pub threads: Vec<ThreadId>,
    /// τ
    pub triggers: Vec<Trigger>,
    /// For each statement met: the slots of the temporaries in its scope, and whether it names each.
    temporaries: FxHashMap<StatementId, Rc<[(u32, bool)]>>,
    /// The values of the temporaries that no frame names any more.
    pub unused_temporaries: Vec<Value>,
    /// What the kept activations take with their calls. Past the most that they may take, marking is given up.
    activation_bytes: usize,
    pub most_activation_bytes: usize,
}

impl Machine {
    /// What the threads, waits, triggers and uncaught exceptions will take at least. That is known without any marking.
    pub(super) fn surely_kept_bytes(&self) -> usize {
        let dataflow = &self.dataflow;
        let threads = self.threads.items().iter().filter(|it| it.state() != State::Ended || it.delayed);
        let waits = dataflow.suspensions.items().iter().filter(|wait| wait.woken.is_none());
        self.threads.bytes_of(threads.count())
            + self.scheduler.bytes()
            + dataflow.suspensions.bytes_of(waits.count())
            + self.triggers(self.now).count() * size_of::<Trigger>()
            + self.history.uncaught() * (size_of::<Fault>() + 4 * size_of::<Earlier>())
    }
}

impl<'m> Tracer<'m> {
    pub fn new(machine: &'m Machine, is_full: bool, notes: Notes) -> Tracer<'m> {
        let slots = || Bits::new(machine.slots.len());
        let threads =
            machine.threads.iter().filter(|(_, thread)| !thread.state().is_over() || thread.delayed);
        Tracer {
            machine,
            values: Marks::new(&machine.store, is_full),
            activations: Activations { all: Vec::new(), values: slots(), plain: slots() },
            notes,
            pending: Vec::new(),
            triggers: machine.triggers(machine.now).map(|(_, trigger)| *trigger).collect(),
            temporaries: FxHashMap::default(),
            unused_temporaries: Vec::new(),
            activation_bytes: 0,
            most_activation_bytes: usize::MAX,
            threads: threads.map(|(index, _)| ThreadId::from_index(index)).collect(),
        }
    }

    /// Gives the number of variables that can be reached.
    pub fn reach_live(&mut self) -> usize {
        let machine = self.machine;
        self.notes.fact(self.threads.len());
        for id in self.threads.clone() {
            self.reach_thread(id);
        }
        for &section in machine.constants.sections.iter() {
            let body = |&id: &StatementId| match machine.code.statement(id).form {
                Form::Local { body, declare: true, .. } => Some(body),
                _ => None,
            };
            let declared = std::iter::successors(Some(section), body).last().unwrap_or(section);
            self.reach_environment(SemanticStatement::new(declared, ActivationId::TOP_LEVEL), Tracer::reach);
        }
        for position in 0..self.triggers.len() {
            let trigger = self.triggers[position];
            if position < IDLE_TRIGGERS || trigger.needed_by.is_some() || machine.dynamic.is_on {
                [trigger.procedure, trigger.variable].into_iter().for_each(|value| self.reach(value));
            }
            if machine.dynamic.is_on {
                self.reach_environment(machine.history.popped(trigger.created), Tracer::reach);
            }
        }
        // The first thread may have ended, and yet get another section.
        self.reach_all(
            machine
                .store
                .constant_entities()
                .chain(machine.thread_values.handles.get(&ThreadId::MAIN).copied()),
        );
        let live = self.values.variable_count();
        self.note_schedule();
        // A text that is fed to a thread without frames gets this environment.
        self.reach_environment(machine.history.popped(machine.now), Tracer::reach);
        self.reach_all([]);
        live
    }

    /// Reaches what the values that stay in place have come to refer to.
    pub fn reach_from_old(&mut self) {
        let machine = self.machine;
        let old = self.values.old.variables;
        let watched = machine.dataflow.watched.iter().copied().filter(|variable| variable.index() < old);
        self.values.newly_bound().chain(watched).for_each(|variable| self.follow(variable));
        self.reach_all(machine.store.old_entities());
    }

    /// About how many bytes will be left, beside those that are [surely kept](Machine::surely_kept_bytes).
    pub fn bytes(&self) -> usize {
        let triggers = self.triggers.iter().filter(|trigger| self.values.has(trigger.variable)).count();
        self.values.bytes() + self.activation_bytes + self.machine.dataflow.triggers.bytes_of(2 * triggers)
    }

    pub fn reach_all(&mut self, values: impl IntoIterator<Item = Value>) {
        values.into_iter().for_each(|value| self.reach(value));
        while let Some(value) = self.pending.pop() {
            self.follow(value);
        }
    }

    #[inline]
    pub fn reach(&mut self, value: Value) {
        if self.machine.store.is_lasting(value) {
            return self.notes.fact(value);
        }
        // These numbers differ from the word of every lasting value, so the notes cannot confuse the two.
        self.notes.part(Value::GONE.word() + 16 * (1 + value.tag() as u32), value.word());
        if self.values.insert(value) {
            self.pending.push(value);
        }
    }

    fn reach_thread(&mut self, id: ThreadId) {
        let machine = self.machine;
        let thread = self.machine.thread(id);
        let wait = machine.wait_of(Step::MAX, id);
        self.notes.fact((
            id == ThreadId::MAIN,
            thread.held,
            thread.delayed,
            thread.visibility,
            machine.thread_values.priorities.get(&id),
        ));
        self.notes.fact((
            machine.depth(thread.top),
            wait.map(|wait| (std::mem::discriminant(&wait.reason), wait.variables.len())),
        ));
        for frame in machine.frames(thread.top) {
            if self.activation_bytes > self.most_activation_bytes {
                return;
            }
            self.reach_environment(frame, Tracer::reach);
            self.keep_below(frame);
        }
        if let Some(Suspension { reason, variables, .. }) = wait {
            let lock = if let Reason::Lock(lock) = reason { Some(lock) } else { None };
            variables.iter().chain(lock).for_each(|&value| self.reach(value));
        }
        self.reach_all([
            thread.injected,
            machine.thread_values.handles.get(&id).copied().unwrap_or(Value::ABSENT),
        ]);
    }

    /// Keeps the frame's activation, with none of its slots yet.
    pub fn keep_activation(&mut self, frame: SemanticStatement) {
        if self.activations.plain.insert(frame.activation.slot(header::CALL)) {
            let size = self.machine.procedure_of(frame).slots.max(header::SIZE);
            self.activations.all.push((frame.activation, size));
            self.activation_bytes += size as usize * size_of::<Value>() + 2 * size_of::<Earlier>();
            self.machine.closure_of(frame).into_iter().for_each(|closure| self.values.keep_context(closure));
        }
    }

    /// Keeps the link from a frame to the one under it, which must be kept as well.
    pub fn keep_below(&mut self, frame: SemanticStatement) {
        if self.machine.pop(frame).activation != frame.activation && !self.machine.pop(frame).is_empty() {
            self.activations.plain.insert(frame.activation.slot(header::BELOW));
        }
    }

    /// Passes each value of a frame's environment to `reach`. It skips the scopes that it has met in another frame.
    pub fn reach_environment(&mut self, frame: SemanticStatement, reach: fn(&mut Self, Value)) {
        let machine = self.machine;
        let code = &self.machine.code;
        self.notes.fact(frame.statement);
        self.notes.part(ACTIVATION, frame.activation.0);
        self.keep_activation(frame);
        let temporaries = self
            .temporaries
            .entry(frame.statement)
            .or_insert_with(|| code.temporaries(frame.statement).into())
            .clone();
        for &(slot, is_named) in temporaries.iter() {
            match machine.slots[frame.activation.slot(slot)] {
                // Under dynamic scoping a callee could name it.
                value if is_named || machine.dynamic.is_on => reach(self, value),
                value => self.unused_temporaries.push(value),
            }
        }
        let mut scope = Some(code.statement(frame.statement).scope);
        while let Some(own) = scope.map(|id| code.scope(id)) {
            if !self.activations.plain.insert(frame.activation.slot(own.serial)) {
                return;
            }
            for binder in &own.binders {
                self.activations.values.insert(frame.activation.slot(binder.slot));
                if !matches!(binder.purpose, Purpose::Holds(_)) {
                    reach(self, machine.declared(frame, binder));
                }
            }
            scope = own.parent;
        }
        if let Some(closure) = machine.closure_of(frame) {
            machine.captured(closure).iter().for_each(|&value| reach(self, value));
        }
        self.reach_mappings(machine.dynamic.inherited.get(&frame.activation), reach);
    }

    fn reach_mappings(&mut self, mappings: Option<&Mappings>, reach: fn(&mut Self, Value)) {
        for &(name, value) in mappings.iter().flat_map(|all| all.iter()) {
            self.notes.fact(name);
            reach(self, value);
        }
    }

    /// Reaches what a marked value refers to.
    pub fn follow(&mut self, value: Value) {
        let machine = self.machine;
        let store = &self.machine.store;
        match value.tag() {
            Tag::Variable => match store.variable(value).binding(machine.now) {
                Some(binding) => self.reach(binding),
                None => self.follow_unbound(value),
            },
            Tag::Record => {
                self.notes.fact(store.shape_of(value).map_or(0, |shape| shape.number()));
                store.fields(value).iter().for_each(|&field| self.reach(field));
            }
            Tag::Closure => {
                self.notes.fact(store.code_of(value));
                machine.captured(value).iter().for_each(|&captured| self.reach(captured));
                self.reach_mappings(machine.dynamic.remembered.get(&value), Tracer::reach);
            }
            _ => match (store.number(value), store.entity(value)) {
                (Some(Number::Wide(wide)), _) => self.notes.fact((0, wide)),
                (Some(Number::Float(float)), _) => self.notes.fact((1, float.to_bits())),
                (Some(Number::Big(big)), _) => self.notes.fact((2, big)),
                (None, entity) => entity.into_iter().for_each(|entity| self.follow_entity(entity)),
            },
        }
    }

    fn follow_unbound(&mut self, variable: Value) {
        let machine = self.machine;

        self.notes.fact((
            Value::ABSENT,
            machine.store.variable(variable).flags() & !Variable::RANK,
            machine.active_watches(variable).count(),
        ));
        for watch in machine.active_watches(variable) {
            self.notes.fact(std::mem::discriminant(&watch));
            match watch {
                Watch::Suspension(index) => self.note_thread(machine.suspension(index).thread),
                Watch::Trigger(index) => {
                    self.reach(machine.trigger(index).procedure);
                    self.reach(machine.trigger(index).variable);
                }
                Watch::View(other) | Watch::Source(other) => self.reach(other),
            }
        }
    }

    fn follow_table(&mut self, table: &Keyed) {
        for (key, value) in table.items(Step::MAX) {
            self.notes.fact(key);
            self.reach(value);
        }
        self.notes.fact(Value::ABSENT);
    }

    fn follow_entity(&mut self, entity: &Entity) {
        self.notes.fact(std::mem::discriminant(entity));
        match entity {
            Entity::Cell(versions) | Entity::Port(versions) => {
                versions.latest().into_iter().for_each(|&value| self.reach(value))
            }
            Entity::Chunk(value) | Entity::Failed(value) => self.reach(*value),
            Entity::Dictionary(table) => self.follow_table(table),
            Entity::Array(array) => {
                self.notes.fact((array.low, array.high));
                self.reach(array.initial);
                self.follow_table(&array.written);
            }
            Entity::Object(object) => {
                [object.class, object.features, object.lock.unwrap_or(Value::ABSENT)]
                    .into_iter()
                    .for_each(|value| self.reach(value));
                self.follow_table(&object.attributes);
            }
            Entity::Class(class) => {
                self.notes.fact((class.locking, class.is_final));
                self.reach(class.name.unwrap_or(Value::ABSENT));
                for members in [&class.methods, &class.attributes, &class.features] {
                    self.notes.fact(members.len());
                    for (label, &(value, owner)) in members {
                        self.notes.fact((label, owner));
                        self.reach(value);
                    }
                }
            }
            Entity::Lock(holders) => {
                let (thread, released) =
                    holders.latest().copied().flatten().unwrap_or((ThreadId(0), Value::ABSENT));
                self.note_thread(thread);
                self.reach(released);
            }
            Entity::Thread(thread) => self.note_thread(*thread),
            Entity::ByteString(text) | Entity::Unsupported(text) => self.notes.fact(text),
            Entity::Name => {}
        }
    }

    fn note_thread(&mut self, thread: ThreadId) {
        self.notes.fact(self.threads.binary_search(&thread).map_err(|_| thread));
    }

    /// Notes all else that decides the steps to come. A state after output or a look at the clock is a new state.
    fn note_schedule(&mut self) {
        let machine = self.machine;
        self.notes.fact((
            machine.output.part_count(),
            machine.random.get_seed(),
            machine.ending.exit.map(|_| machine.now),
        ));
        let (threads, facts, due) = machine.schedule_state(self.threads.len() == 1);
        self.notes.fact((threads.len(), facts));
        threads.into_iter().for_each(|thread| self.note_thread(thread));
        due.for_each(|index| self.reach(machine.trigger(index).variable));
    }
}
