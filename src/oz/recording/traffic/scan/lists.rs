//! Which lists are streams, and how far their readers come.

use rustc_hash::FxHashMap;

use super::super::agents::AgentState;
use super::super::hearing::last_binding;
use super::super::trails::{Place, Read, Stop};
use super::{Now, Scanner};
use crate::oz::kernel::{Form, Pattern};
use crate::oz::machine::{Cause, Reason, Rule, SemanticStatement, Suspension};
use crate::oz::recording::OzRecording;
use crate::oz::recording::data::datum;
use crate::oz::store::{Entity, ShapeId, Value};
use crate::trace::{EventKind, Party, Step};

/// How many of the threads, and of the lazy calls, that a stretch of steps makes are asked for their results.
const MOST_RESULTS: usize = 200;
/// How many entities are searched for the port of a stream.
const MOST_ENTITIES: usize = 200;

impl Scanner<'_> {
    /// A step has looked at a value that may be a pair of a stream, or its `nil`.
    pub(super) fn read_list(&mut self, now: Now, handle: Value) {
        let value = self.store.resolve_at(handle, now.step - 1);
        let is_pair = self.store.as_cons(value).is_some();
        if !is_pair && value != Value::NIL {
            return;
        }
        let place =
            self.trails.visit(self.store, handle).or_else(|| is_pair.then(|| self.discover(now, handle))?);
        if let Some(place) = place {
            self.advance(now, Place { position: place.position + i64::from(is_pair), ..place }, false);
        }
    }

    /// Follows a list whose pair another thread has made.
    fn discover(&mut self, now: Now, handle: Value) -> Option<Place> {
        let machine = &self.run.machine;
        let (variable, bound) = last_binding(self.store, handle, now.step)?;
        let writer = self.run.party_of_step(bound);
        if writer.is_some_and(|writer| writer.birth == now.party.birth) {
            return None;
        }
        let place = self.trails.add(self.store, handle, now.step)?;
        if self.trails.all[place.trail].is_stream {
            return Some(place);
        }
        let completion = self.trails.completion(self.store, place.trail);
        let is_in_message = self.hearing.is_reply(variable) || self.hearing.is_inner(variable);
        let trail = &mut self.trails.all[place.trail];
        match writer {
            Some(_) if machine.rule(bound) == Rule::Send => {
                trail.port = machine.history().written(bound).next();
                trail.is_mailbox = true;
            }
            Some(_) if is_in_message => trail.is_stream = completion.is_none(),
            Some(writer) => {
                trail.is_stream =
                    !self.run.is_top_level(writer.thread) || completion.is_none_or(|it| it > now.step)
            }
            // The steps of an earlier chapter are gone, but it is known which statement made the variable.
            None if self.run.is_end_of_port(variable) => trail.is_mailbox = true,
            None => {
                let is_long_and_new = trail.stop == Stop::Cut
                    && bound > now.party.birth
                    && !self.run.is_top_level(now.party.thread);
                trail.is_stream = is_long_and_new || completion.is_none_or(|it| it > now.step);
            }
        }
        trail.is_stream |= trail.is_mailbox;
        if writer.is_some_and(|writer| self.run.is_top_level(writer.thread)) && trail.is_stream {
            trail.argument_name = self.run.argument_name(now.frame, handle, now.step);
        }
        Some(place)
    }

    /// A step has begun to wait, perhaps at the end of a stream. Returns whether that is a port's stream.
    pub(super) fn wait_at_list(&mut self, now: Now, form: &Form, wait: &Suspension) -> bool {
        let (Reason::Value, &[end]) = (wait.reason, &wait.variables[..]) else { return false };
        let has_list_pattern = match form {
            Form::Case(case) => {
                matches!(
                    case.pattern,
                    Pattern::Literal(Value::NIL) | Pattern::Record { shape: ShapeId::CONS, .. }
                )
            }
            _ => false,
        };
        let becomes_list = self.store.as_cons(self.store.resolve_at(end, self.horizon)).is_some();
        let place = self.trails.visit(self.store, end).or_else(|| {
            let place =
                (has_list_pattern || becomes_list).then(|| self.trails.add(self.store, end, now.step))??;
            let is_stream =
                !self.hearing.is_reply(end) || self.trails.completion(self.store, place.trail).is_none();
            let trail = &mut self.trails.all[place.trail];
            trail.is_stream |= is_stream;
            trail.port = trail.port.or_else(|| self.run.port_that_ends_in(end, now.step));
            trail.is_mailbox |= trail.port.is_some();
            Some(place)
        });
        place.is_some_and(|place| {
            self.advance(now, place, true);
            self.trails.all[place.trail].is_mailbox
        })
    }

    /// A reader has come to a place.
    fn advance(&mut self, now: Now, place: Place, waits: bool) {
        let trail = &self.trails.all[place.trail];
        let key = (place.trail, now.party.birth);
        let before = self.latest_reads.get(&key).map(|&index| &trail.reads[index]);
        let is_further = before
            .is_none_or(|before| place.position > before.next || (waits && place.position == before.next));
        if !trail.is_stream || !is_further {
            return;
        }
        let state = match trail.is_mailbox {
            true => {
                let is_stream =
                    |value| self.trails.place(self.store, value).is_some_and(|it| it.trail == place.trail);
                self.run.agent_state(now.frame, is_stream, now.step.max(self.run.first()))
            }
            false => AgentState::default(),
        };
        if let Some(phrase) =
            state.phrase(now.step).filter(|_| before.is_none_or(|before| before.state != state))
        {
            self.note(now, EventKind::State, phrase);
        }
        let reads = &mut self.trails.all[place.trail].reads;
        self.latest_reads.insert(key, reads.len());
        reads.push(Read { step: now.step, reader: now.party, frame: now.frame, next: place.position, state });
    }

    /// A step has made a port.
    pub(super) fn open_mailbox(&mut self, step: Step) {
        let Some(port) = self.run.machine.history().written(step).next() else { return };
        if let Some(place) = self.mailbox(port, step) {
            self.trails.all[place.trail].has_start = true;
        }
    }

    /// The place of the message that a step has sent.
    pub(super) fn deliver(&mut self, step: Step, port: Value) -> Option<Place> {
        self.mailbox(port, step - 1)
    }

    /// The place at which a port's stream ends in a state.
    fn mailbox(&mut self, port: Value, state: Step) -> Option<Place> {
        let Entity::Port(ends) = self.store.entity(port)? else { return None };
        let &(_, end) = ends.at(state)?;
        let place = self.trails.visit(self.store, end).or_else(|| self.trails.add(self.store, end, state))?;
        let trail = &mut self.trails.all[place.trail];
        trail.is_stream = true;
        trail.is_mailbox = true;
        trail.port = Some(port);
        Some(place)
    }

    /// The list that a thread or a lazy call was made to compute is a stream, even if no thread reads it.
    pub(super) fn add_results(&mut self, first: Step, last: Step) {
        let machine = &self.run.machine;
        let threads =
            machine.threads_after(first).take(MOST_RESULTS).take_while(|(_, it)| it.created <= last);
        let forks = threads.filter(|(_, thread)| matches!(thread.descent.cause, Cause::Fork(_))).filter_map(
            |(id, thread)| {
                Some((
                    self.run.computed_by_fork(thread.created, thread.descent.body)?,
                    thread.created,
                    self.run.party(id),
                ))
            },
        );
        let triggers = machine.own_triggers();
        let triggers = triggers[triggers.partition_point(|it| it.created <= first)..]
            .iter()
            .take_while(|it| it.created <= last);
        let lazy = triggers
            .filter(|it| it.created == it.series)
            .take(MOST_RESULTS)
            .map(|it| (it.variable, it.created, None));
        let mut results: Vec<(Value, Step, Option<Party>)> = forks.chain(lazy).collect();
        results.sort_by_key(|&(_, made, _)| made);
        for (result, made, maker) in results {
            let is_list = self.store.as_cons(self.store.resolve_at(result, self.horizon)).is_some();
            let known = self.trails.place(self.store, result);
            let Some(place) = known.or_else(|| is_list.then(|| self.trails.add(self.store, result, made))?)
            else {
                continue;
            };
            let trail = &mut self.trails.all[place.trail];
            // A thread that only walks along another's stream gives a later place of that one.
            if place.position == trail.origin && !trail.has_start && (trail.is_stream || known.is_none()) {
                trail.handles[0] = result;
                trail.is_stream = true;
                trail.has_start = true;
                trail.since = trail.since.min(made);
                trail.maker = maker;
            }
        }
    }

    /// A message goes to the thread that reads it, or else to the one that reads its port.
    pub(super) fn find_receivers(&mut self) {
        let mut readers = FxHashMap::default();
        for trail in &self.trails.all {
            readers.extend(trail.port.map(datum).zip(trail.reads.last().map(|read| read.reader)));
        }
        let mut first_readers = FxHashMap::default();
        for (index, trail) in self.trails.all.iter().enumerate().filter(|(_, trail)| trail.is_mailbox) {
            first_readers.extend(trail.reads.iter().rev().map(|read| ((index, read.next - 1), read.reader)));
        }
        for &(position, place) in &self.messages {
            let event = &mut self.events[position];
            let EventKind::Message(port) = event.kind else { continue };
            let own = place.and_then(|place| first_readers.get(&(place.trail, place.position)));
            event.to = own.or(readers.get(&port)).copied();
        }
    }
}

impl OzRecording {
    /// Whether a variable was made as the end of a port's stream. Every other variable of the user's has a `local`.
    fn is_end_of_port(&self, variable: Value) -> bool {
        let declaration = self.machine.code().statement(self.machine.declaration(variable));
        matches!(declaration.form, Form::Apply { .. })
            && !self.machine.store().variable(variable).in_library()
    }

    fn port_that_ends_in(&self, end: Value, step: Step) -> Option<Value> {
        let store = self.machine.store();
        let state = step.max(self.first());
        let ends_there = |&entity: &Value| match store.entity(entity) {
            Some(Entity::Port(ends)) => ends.at(state).is_some_and(|&(_, last)| last == end),
            _ => false,
        };
        let entities = self.machine.history().mutable(state).iter().map(|&(_, entity)| entity);
        entities.take(MOST_ENTITIES).find(ends_there)
    }

    /// The identifier that the outermost call has for a list, among the calls that led to a frame.
    fn argument_name(&self, frame: SemanticStatement, list: Value, step: Step) -> Option<String> {
        let store = self.machine.store();
        let list = store.resolve_at(list, step);
        let name = |call: Step| {
            let (frame, form) = self.popped(call);
            let operands = form.operands();
            let own =
                operands.iter().find(|it| store.resolve_at(self.machine.lookup(frame, it), step) == list)?;
            self.written_name(frame, own)
        };
        self.recent_callers(frame).filter_map(name).last()
    }
}
