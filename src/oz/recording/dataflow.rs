//! Where variables and lists lead, and who waits for the values that are missing.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::OzRecording;
use super::data::datum;
use crate::oz::kernel::{Form, Purpose};
use crate::oz::machine::{SemanticStatement, State};
use crate::oz::store::{Tag, Value};
use crate::source::Span;
use crate::trace::{
    Dataflow, Datum, Folding, Inspection, List, Look, Promise, Step, ThreadId, ThreadProfile, Traffic,
    VariableId,
};

/// How many threads, frames of each thread, and triggers are searched for variables that they will bind.
const THREADS_ASKED: usize = 64;
const FRAMES_ASKED: usize = 8;
const TRIGGERS_ASKED: usize = 200;
const MOST_REFERENCES: usize = 64;

impl Dataflow for OzRecording {
    fn traffic(&self, step: Step) -> Rc<Traffic> {
        self.traffic_at(step)
    }

    fn profile(&self, thread: ThreadId) -> ThreadProfile {
        ThreadProfile { name: self.thread_name(thread), section: self.section_at(self.last(), thread) }
    }

    fn list(&self, step: Step, list: Datum, most: usize) -> List {
        List { string: self.string_of(Value::from_word(list.0), step), links: self.pairs(step, list, most) }
    }

    fn folding(&self, step: Step, id: VariableId) -> Folding {
        Folding { can_inline: self.can_inline(step, id), is_definition: self.is_definition(step, id) }
    }

    fn inspect(&self, step: Step, id: VariableId, look: Look) -> Option<Inspection> {
        Some(Inspection {
            value: self.value_text(Value::variable(id), step, look),
            references: self.references(step, id, look.library),
        })
    }
}

impl OzRecording {
    pub(super) fn promises(&self, step: Step) -> FxHashMap<Datum, Promise> {
        let machine = &self.machine;
        let mut promises = FxHashMap::<Datum, Promise>::default();
        let unbound = |value: Value| {
            Some(machine.store().resolve_at(value, step)).filter(|it| it.is(Tag::Variable)).map(datum)
        };
        let live = machine.live_threads(step).map(|thread| (thread, machine.state(step, thread)));
        for (thread, state) in live.take(THREADS_ASKED) {
            if let State::Waiting(index) = state {
                for variable in machine
                    .suspension(index)
                    .variables
                    .iter()
                    .take(THREADS_ASKED)
                    .filter_map(|&it| unbound(it))
                {
                    promises.entry(variable).or_default().waiters.push(thread);
                }
            }
            let frames = machine.frames(machine.stack(step, thread)).take(FRAMES_ASKED);
            for variable in frames.flat_map(|frame| self.results(frame)).filter_map(unbound) {
                promises.entry(variable).or_default().binder.get_or_insert(thread);
            }
        }
        for (_, trigger) in machine.triggers(step).rev().take(TRIGGERS_ASKED) {
            if let Some(variable) = unbound(trigger.variable) {
                promises.entry(variable).or_default().trigger = Some(datum(trigger.procedure));
            }
        }
        promises
    }

    /// The variables that a frame's call is to bind as its result.
    fn results(&self, frame: SemanticStatement) -> impl Iterator<Item = Value> {
        let machine = &self.machine;
        let statement = machine.code().statement(frame.statement);
        let passed = match &statement.form {
            Form::Apply { arguments, for_result, .. } if *for_result || statement.span == Span::NONE => {
                arguments.last()
            }
            _ => None,
        };
        let own =
            machine.procedure_of(frame).parameters.iter().filter(|binder| binder.purpose == Purpose::Result);
        own.filter(move |_| !statement.position.in_thread)
            .map(move |binder| machine.declared(frame, binder))
            .chain(passed.map(|argument| machine.lookup(frame, argument)))
    }

    fn pairs(&self, step: Step, list: Datum, most: usize) -> Vec<(Datum, Datum)> {
        let store = self.machine.store();
        let link = |handle: Value| {
            let pair = store.resolve_at(handle, step);
            store.as_cons(pair).map(|(_, tail)| (handle, pair, tail))
        };
        let links = std::iter::successors(link(Value::from_word(list.0)), |&(.., tail)| link(tail));
        links.take(most).map(|(handle, pair, _)| (datum(handle), datum(pair))).collect()
    }

    fn is_definition(&self, step: Step, id: VariableId) -> bool {
        let binding = self.machine.store().variable(Value::variable(id)).binding(step);
        binding.is_some_and(|value| {
            self.machine.procedure_name(value).is_some() && self.captured(value, step).is_empty()
        })
    }

    fn references(&self, step: Step, id: VariableId, library: bool) -> Vec<VariableId> {
        let store = self.machine.store();
        let mut found = Vec::new();
        let mut pending = Vec::from_iter(store.variable(Value::variable(id)).binding(step));
        for _ in 0..MOST_REFERENCES * 8 {
            let Some(value) = pending.pop().filter(|_| found.len() < MOST_REFERENCES) else { break };
            if !value.is(Tag::Variable) {
                pending.extend(self.children(value, step).into_iter().take(MOST_REFERENCES).rev());
            } else if let Some(hidden) =
                store.variable(value).binding(step).filter(|_| !library && store.variable(value).in_library())
            {
                pending.push(hidden);
            } else if !found.contains(&VariableId::at(value.index())) {
                found.push(VariableId::at(value.index()));
            }
        }
        found
    }
}
