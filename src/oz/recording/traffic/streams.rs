//! The streams of one state: their elements, their writers and their readers.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::scan::Scan;
use super::trails::{Read, Stop, Trail};
use crate::oz::machine::{Cause, Trigger};
use crate::oz::recording::OzRecording;
use crate::oz::recording::data::datum;
use crate::oz::store::{Tag, Value};
use crate::trace::{Datum, EventKind, Party, Producer, Promise, Reader, Source, Step, Stream};

const MOST_STREAMS: usize = 16;
const MOST_ELEMENTS: usize = 40;
const MOST_READERS: usize = 6;
const MOST_READ: usize = 3;
const MOST_UNREAD: usize = 8;
/// How many of the latest reads of a stream, events or triggers are searched.
const MOST_SEARCHED: usize = 4000;
const LONGEST_CALL: usize = 30;

/// A trail in one state.
struct View<'a> {
    run: &'a OzRecording,
    scan: &'a Scan,
    index: usize,
    trail: &'a Trail,
    step: Step,
    /// How many of its pairs are there.
    count: usize,
}

impl OzRecording {
    /// The streams to show, and how many more there are. If there are too many, the finished ones go first.
    pub(super) fn streams(
        &self,
        scan: &Scan,
        step: Step,
        promises: &FxHashMap<Datum, Promise>,
    ) -> (Vec<Stream>, usize) {
        let trails = scan.trails.all.iter().enumerate().filter(|(_, it)| it.is_stream && it.since <= step);
        let view = |(index, trail): (usize, _)| View::of(self, scan, index, trail, step);
        let mut views: Vec<View> = trails.map(view).collect();
        views.retain(|view| view.trail.stop != Stop::Joins || view.trail.has_start || view.is_being_read());
        // A port whose reader is far behind has one trail at the reader, and one at its end.
        let read_ports: Vec<Value> = views
            .iter()
            .filter(|it| it.end().is_none() && !it.trail.reads.is_empty())
            .filter_map(|it| it.trail.port)
            .collect();
        views.retain(|it| {
            !it.trail.reads.is_empty() || it.trail.port.is_none_or(|port| !read_ports.contains(&port))
        });
        let more = views.len().saturating_sub(MOST_STREAMS);
        if more > 0 {
            views.sort_by_key(|view| (view.is_closed(), Reverse(view.latest_change())));
            views.truncate(MOST_STREAMS);
        }
        views.sort_by_key(|view| (view.trail.since.min(view.trail.ready[0]), view.index));
        (views.iter().map(|view| view.stream(promises)).collect(), more)
    }
}

impl<'a> View<'a> {
    fn of(run: &'a OzRecording, scan: &'a Scan, index: usize, trail: &'a Trail, step: Step) -> View<'a> {
        let count = trail.ready.partition_point(|&ready| ready <= step).min(trail.handles.len() - 1);
        View { run, scan, index, trail, step, count }
    }

    fn resolved(&self, at: usize) -> Value {
        self.run.machine.store().resolve_at(self.trail.handles[at], self.step)
    }

    /// What follows the pairs that are known, unless that is one more pair.
    fn end(&self) -> Option<Value> {
        Some(self.resolved(self.count)).filter(|&end| self.run.machine.store().as_cons(end).is_none())
    }

    fn is_closed(&self) -> bool {
        self.end().is_some_and(|end| !end.is(Tag::Variable))
    }

    fn element(&self, at: usize) -> Option<Datum> {
        let pair = (at < self.count).then(|| self.resolved(at))?;
        self.run.machine.store().as_cons(pair).map(|(head, _)| datum(head))
    }

    fn reads(&self) -> &'a [Read] {
        &self.trail.reads[..self.trail.reads.partition_point(|read| read.step <= self.step)]
    }

    fn latest_change(&self) -> Step {
        let written = self.trail.ready[..self.count].last().copied();
        written.max(self.reads().last().map(|read| read.step)).unwrap_or(self.trail.since)
    }

    /// The index of the first pair that a read has not taken.
    fn next_of(&self, read: &Read) -> usize {
        ((read.next - self.trail.origin) as usize).min(self.count)
    }

    fn is_being_read(&self) -> bool {
        !self.latest_reads().is_empty()
    }

    /// The latest read of each reader whose place is known for sure.
    fn latest_reads(&self) -> Vec<&'a Read> {
        let first = self.scan.events.first;
        let has_rested = |read: &Read| {
            let next = self.run.machine.next_step_of(read.step.max(self.run.first()), read.reader.thread);
            !read.reader.is_lazy && next.is_none_or(|next| next > first)
        };
        let mut latest: Vec<&Read> = Vec::new();
        for read in self.reads().iter().rev().take(MOST_SEARCHED) {
            if latest.len() < 2 * MOST_READERS && latest.iter().all(|it| it.reader.birth != read.reader.birth)
            {
                latest.push(read);
            }
        }
        // At the end of a trail that joins another, a reader goes on in that one.
        latest.retain(|read| {
            (read.step > first || has_rested(read))
                && (self.end().is_some() || self.next_of(read) < self.count)
        });
        latest.sort_by_key(|read| (Reverse(read.next), read.reader.birth));
        // Of the threads that the program does not tell apart, the furthest stands for all.
        let mut names = Vec::new();
        latest.retain(|read| {
            let name = self.run.thread_name(read.reader.thread);
            let is_new =
                name.number.is_none() || !names.contains(&name.words) || !self.has_ended(read.reader);
            names.push(name.words);
            is_new
        });
        latest.truncate(MOST_READERS);
        latest
    }

    fn has_ended(&self, party: Party) -> bool {
        !party.is_lazy && self.run.machine.state(self.step, party.thread).is_over()
    }

    fn stream(&self, promises: &FxHashMap<Datum, Promise>) -> Stream {
        let reads = self.latest_reads();
        let end = self.end();
        // If the end is out of sight, the elements at the furthest reader are shown.
        let first = match end {
            Some(_) => self.count.saturating_sub(MOST_ELEMENTS),
            None => reads.first().map_or(0, |read| self.next_of(read).saturating_sub(1)),
        };
        let last = self.count.min(first + MOST_ELEMENTS);
        let has_start = self.trail.has_start || self.scan.events.first == Step::START;
        Stream {
            name: self.name(),
            start: datum(self.trail.handles[0]),
            port: self.trail.port.map(datum),
            elements: (first..last)
                .filter_map(|at| Some((self.element(at)?, self.trail.ready[at])))
                .collect(),
            has_earlier: first > 0 || !has_start,
            end: end.map(datum),
            length: (has_start && end.is_some()).then_some(self.count),
            source: self.source(promises),
            filled: self.filled(),
            readers: reads.into_iter().map(|read| self.reader(read)).collect(),
        }
    }

    /// In a demand-driven stream, one thread adds a pair and another binds its head.
    fn filled(&self) -> Option<(Datum, String)> {
        let store = self.run.machine.store();
        let newest = self.count.checked_sub(1).filter(|_| self.end().is_some())?;
        let (head, _) = store.as_cons(self.resolved(newest))?;
        let written = self.trail.ready[newest];
        let bound =
            store.chain(head, self.step).map(|(_, bound)| bound).max().filter(|&bound| bound > written)?;
        let filler = self.run.party_of_step(bound)?;
        let is_other = filler.birth != self.run.party_of_step(written)?.birth;
        let has_value = !store.resolve_at(head, self.step).is(Tag::Variable);
        (is_other && has_value).then(|| (datum(head), self.run.thread_name(filler.thread).to_string()))
    }

    fn name(&self) -> Option<String> {
        let run = self.run;
        let start = self.trail.handles[0];
        if self.trail.is_mailbox {
            let port = self.trail.port.and_then(|port| run.entity_name(port));
            return port.filter(|name| name.number.is_none()).map(|name| name.to_string());
        }
        let global = || run.global_name(self.resolved(0), self.step).map(str::to_owned);
        run.declared_name(start).or_else(global).or_else(|| self.trail.argument_name.clone())
    }

    fn source(&self, promises: &FxHashMap<Datum, Promise>) -> Source {
        let run = self.run;
        if self.trail.is_mailbox {
            return Source::Port;
        }
        let end = self.end().filter(|end| end.is(Tag::Variable));
        let newest = self.count.checked_sub(1).filter(|_| self.end().is_some());
        let newest_writer = newest.and_then(|at| run.party_of_step(self.trail.ready[at]));
        let needed = newest
            .zip(newest_writer)
            .and_then(|(at, writer)| Some((self.element(at)?, self.needer(writer, self.trail.ready[at])?)));
        if let Some(trigger) = end.and_then(|end| self.trigger_of(end)) {
            let name =
                run.producer_name(run.machine.lazy_body(trigger.procedure), trigger.series).to_string();
            let maker = run.machine.history().popped(trigger.created);
            let call = Some(run.machine.call_of(maker))
                .filter(|&call| call != Step::TOP_LEVEL && run.makes_trigger(maker.statement));
            let next_call = Some(
                call.map_or_else(|| name.clone(), |call| run.call_heading(call, self.step, LONGEST_CALL)),
            );
            return Source::Lazy(Producer { name, newest: needed, next_call, next_for: None });
        }
        let binder =
            end.and_then(|end| promises.get(&datum(end))?.binder).and_then(|thread| run.party(thread));
        let Some(writer) = binder.or(newest_writer).or(self.trail.maker) else { return Source::Unknown };
        let name = run.thread_name(writer.thread).to_string();
        if !writer.is_lazy && needed.is_none() {
            return Source::Thread(name);
        }
        let next_for =
            binder.filter(|binder| binder.is_lazy).and_then(|binder| self.needer(binder, self.step));
        Source::Lazy(Producer { name, newest: needed, next_call: None, next_for })
    }

    fn trigger_of(&self, end: Value) -> Option<&'a Trigger> {
        let machine = &self.run.machine;
        let mut triggers = machine.newest_triggers(self.step, MOST_SEARCHED);
        triggers.find(|trigger| machine.store().resolve_at(trigger.variable, self.step) == end)
    }

    /// Who needed the value that a thread computes in a step.
    fn needer(&self, producer: Party, step: Step) -> Option<String> {
        let thread = match self.run.machine.descent(producer.thread)?.cause {
            Cause::Need(needer) => needer?,
            // A thread can wait for the need itself. It must not have written another element since.
            _ => {
                let events = &self.scan.events.all;
                let previous = self.trail.ready[..self.count].iter().copied().rfind(|&ready| ready < step);
                let earlier = events[..events.partition_point(|event| event.step <= step)]
                    .iter()
                    .rev()
                    .take(MOST_SEARCHED);
                let mut recent = earlier.take_while(|event| Some(event.step) > previous);
                recent
                    .find(|it| {
                        it.kind == EventKind::Need && it.to.is_some_and(|to| to.thread == producer.thread)
                    })?
                    .from
                    .thread
            }
        };
        Some(self.run.thread_name(thread).words)
    }

    fn reader(&self, read: &Read) -> Reader {
        let run = self.run;
        let machine = &run.machine;
        let next = self.next_of(read);
        let wait = machine.wait_of(self.step, read.reader.thread);
        let name = run.thread_name(read.reader.thread);
        let writer =
            |at: usize| Some(run.thread_name(run.party_of_step(self.trail.ready[at])?.thread).to_string());
        let mut reader = Reader {
            name: if self.has_ended(read.reader) { name.words } else { name.to_string() },
            thread: read.reader.thread,
            behind: self.count - next,
            is_counted: self.end().is_some(),
            waits: wait.is_some_and(|wait| wait.step == read.step),
            read: (next.saturating_sub(MOST_READ)..next)
                .filter_map(|at| Some((self.element(at)?, writer(at))))
                .collect(),
            unread: (next..).map_while(|at| self.element(at)).take(MOST_UNREAD).collect(),
            state: None,
            old_state: None,
        };
        if self.trail.is_mailbox {
            // The agent may have called its loop again, without having looked at the stream yet.
            let is_same_loop =
                |top: &_| std::ptr::eq(machine.procedure_of(*top), machine.procedure_of(read.frame));
            let top =
                machine.frames(machine.stack(self.step, read.reader.thread)).next().filter(is_same_loop);
            let store = machine.store();
            let is_stream =
                |value| self.scan.trails.place(store, value).is_some_and(|it| it.trail == self.index);
            let state = run.agent_state(top.unwrap_or(read.frame), is_stream, self.step);
            let own = self
                .reads()
                .iter()
                .rev()
                .take(MOST_SEARCHED)
                .filter(|it| it.reader.birth == read.reader.birth);
            let old = own.into_iter().find(|earlier| earlier.state != state);
            reader.old_state = old.and_then(|old| old.state.phrase(self.step));
            reader.state = state.phrase(self.step);
        }
        reader
    }
}
