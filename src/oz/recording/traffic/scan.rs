//! Reads a stretch of steps for what its threads do to each other.

mod bindings;
mod lists;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::accesses::{Access, Deed};
use super::hearing::Hearing;
use super::trails::{Place, Trails};
use crate::oz::kernel::{Form, StatementId};
use crate::oz::machine::{Cause, Effects, Output, Reason, Rule, SemanticStatement, Suspension};
use crate::oz::recording::OzRecording;
use crate::oz::recording::data::datum;
use crate::oz::store::{Store, Tag, Value};
use crate::oz::syntax::Operator;
use crate::trace::{Event, EventKind, Events, Party, Phrase, Piece, Step, ThreadId};

/// How many steps of each notable sort are read on each side of the stretch.
const NOTABLE_OUTSIDE: usize = 30;
/// How many of the threads that wait at the start of the stretch are asked what for.
const MOST_WAITING: usize = 32;
/// How many of the threads that one step wakes get an event.
const MOST_WOKEN: usize = 200;
/// How many users of one entity are remembered.
const MOST_USERS: usize = 4;

pub struct Scan {
    pub events: Rc<Events>,
    pub trails: Trails,
}

/// A step that is being read.
#[derive(Clone, Copy)]
struct Now {
    step: Step,
    party: Party,
    frame: SemanticStatement,
}

struct Scanner<'a> {
    run: &'a OzRecording,
    store: &'a Store,
    /// The last state that may be looked at.
    horizon: Step,
    events: Vec<Event>,
    trails: Trails,
    hearing: Hearing,
    /// The statements at which each party, known by its birth, has waited or slept.
    pauses: FxHashSet<(Step, StatementId)>,
    /// For each trail and party, the index of its latest read.
    latest_reads: FxHashMap<(usize, Step), usize>,
    /// The position of each message among the events, and its place in its port's stream.
    messages: Vec<(usize, Option<Place>)>,
    accesses: Vec<(Access, Party)>,
    /// For each entity: the birth of some of its users, and their latest access.
    users: FxHashMap<Value, Vec<[Step; 2]>>,
}

impl Scan {
    /// Reads the steps after the state `first`, up to `last`.
    pub fn of(run: &OzRecording, first: Step, last: Step) -> Scan {
        let machine = &run.machine;
        let waits = machine
            .live_threads(first)
            .take(MOST_WAITING)
            .filter_map(|thread| machine.wait_of(first, thread));
        let mut outside: Vec<Step> = waits
            .map(|wait| wait.step)
            .chain(machine.notable_outside(first, last, NOTABLE_OUTSIDE))
            .collect();
        outside.sort_unstable();
        outside.dedup();
        let (before, after) = outside.split_at(outside.partition_point(|&step| step <= first));
        let horizon = after.last().copied().unwrap_or(last);
        let mut scanner = Scanner {
            run,
            store: machine.store(),
            horizon,
            events: Vec::new(),
            trails: Trails::new(horizon),
            hearing: Hearing::default(),
            pauses: FxHashSet::default(),
            latest_reads: FxHashMap::default(),
            messages: Vec::new(),
            accesses: Vec::new(),
            users: FxHashMap::default(),
        };
        before
            .iter()
            .copied()
            .chain(Step::all(first + 1..=last))
            .chain(after.iter().copied())
            .for_each(|step| scanner.read(step));
        scanner.add_results(first, last);
        scanner.find_receivers();
        scanner.add_shared_accesses();
        scanner.trails.finish(scanner.store);
        // A wait of an earlier chapter has told where its thread is in a stream, but it is no event of this one.
        scanner.events.retain(|event| event.step > run.first());
        scanner.events.sort_by_key(|event| event.step);
        Scan { events: Rc::new(Events { all: scanner.events, first, last }), trails: scanner.trails }
    }
}

impl Scanner<'_> {
    fn read(&mut self, step: Step) {
        let machine = &self.run.machine;
        let (frame, form) = self.run.popped(step);
        let rule = machine.rule(step);
        if matches!(rule, Rule::Sequence | Rule::Local | Rule::Apply | Rule::Declare | Rule::Feed) {
            return;
        }
        let Some(party) = self.run.party(machine.history().thread(step)) else { return };
        let now = Now { step, party, frame };
        match (rule, form) {
            (Rule::Suspend, _) => return self.wait(now, form),
            (Rule::Trigger, _) => return self.start(step, party.thread),
            (Rule::Thread | Rule::ByNeed, _)
                if machine.thread_count(step) > machine.thread_count(step - 1) =>
            {
                self.start(step, ThreadId(machine.thread_count(step)))
            }
            (_, Form::If { test, .. }) => self.read_value(now, machine.lookup(frame, test)),
            (_, Form::Case(case)) => {
                self.read_list(now, machine.lookup(frame, &case.subject));
                self.read_value(now, machine.lookup(frame, &case.subject));
            }
            (_, Form::Operation { .. } | Form::Apply { .. }) => self.operate(now, rule, form),
            _ => {}
        }
        for woken in machine.history().woken(step).take(MOST_WOKEN).filter(|_| rule != Rule::Send) {
            self.wake(now, woken);
        }
        if let Some(fault) = machine.history().fault(step).filter(|fault| !fault.caught) {
            self.note(
                now,
                EventKind::Action,
                Phrase::of("fails: ").and(Piece::Value(datum(fault.exception), step)),
            );
        }
    }

    fn operate(&mut self, now: Now, rule: Rule, form: &Form) {
        let machine = &self.run.machine;
        let (effects, operands) = machine.effects(now.frame, now.step);
        let value = |operand| machine.lookup(now.frame, operand);
        if let Form::Operation { operator: Operator::Select, .. } = form {
            self.read_list(now, value(&operands[0]));
        }
        if rule == Rule::NewPort {
            self.open_mailbox(now.step);
        }
        match self.run.access(now.step) {
            Some(access) if access.deed == Deed::Sends => self.send(now, access),
            Some(access) => self.touch(now, access),
            None if effects.intersects(Effects::WAIT | Effects::PRINT) => {
                let inputs =
                    machine.primitive_called(now.frame, now.step).map_or(operands.len(), |it| it.inputs);
                operands[..inputs].iter().for_each(|operand| self.read_value(now, value(operand)));
            }
            None => {}
        }
        if effects.contains(Effects::SLEEP) && machine.history().fault(now.step).is_none() {
            let time = Piece::Value(datum(value(&operands[0])), now.step);
            self.pause(now, EventKind::Sleep, Phrase::of("sleeps ").and(time).words(" ms"), true);
        } else if effects.contains(Effects::PRINT) {
            self.print(now);
        }
    }

    fn add(
        &mut self,
        step: Step,
        kind: EventKind,
        from: Party,
        to: Option<Party>,
        phrase: Phrase,
    ) -> &mut Event {
        let position = self.events.len();
        self.events.push(Event { step, known: step, kind, from, to, phrase, is_routine: false });
        &mut self.events[position]
    }

    fn note(&mut self, now: Now, kind: EventKind, phrase: Phrase) -> &mut Event {
        self.add(now.step, kind, now.party, None, phrase)
    }

    /// A pause is routine if it ends, and its thread has paused at that statement before.
    fn pause(&mut self, now: Now, kind: EventKind, phrase: Phrase, ends: bool) -> &mut Event {
        let is_repeated = !self.pauses.insert((now.party.birth, now.frame.statement));
        let event = self.note(now, kind, phrase);
        event.is_routine = is_repeated && ends;
        event
    }

    fn wait(&mut self, now: Now, form: &Form) {
        let Some((index, wait)) = self.run.machine.wait_begun_by(now.step) else { return };
        let is_idle = self.wait_at_list(now, form, wait);
        let phrase = if is_idle { Phrase::of("waits for a message") } else { self.wait_phrase(wait) };
        let event = self.pause(now, EventKind::Wait(index), phrase, wait.woken.is_some());
        event.is_routine = (event.is_routine || is_idle) && !matches!(wait.reason, Reason::Lock(_));
    }

    fn wait_phrase(&self, wait: &Suspension) -> Phrase {
        match (wait.reason, self.run.awaited_name(wait)) {
            (Reason::Lock(lock), _) => Phrase::of("wants ").and(Piece::Holder(datum(lock))),
            (Reason::Need, name) => {
                Phrase::of(format!("waits until {} is needed", name.as_deref().unwrap_or("its result")))
            }
            (_, Some(name)) => Phrase::of(format!("waits for {name}")),
            _ if wait.variables.iter().any(|&variable| self.hearing.is_reply(variable)) => {
                Phrase::of("waits for a reply")
            }
            _ if wait.variables.iter().any(|&variable| self.trails.place(self.store, variable).is_some()) => {
                Phrase::of("waits for more")
            }
            _ => Phrase::of("waits"),
        }
    }

    /// The threads that the top level starts get no event, since most programs begin with those.
    fn start(&mut self, step: Step, thread: ThreadId) {
        let (kind, starter, words) = match self.run.machine.descent(thread).map(|descent| descent.cause) {
            Some(Cause::Fork(parent)) if !self.run.is_top_level(parent) => {
                (EventKind::Start, parent, "starts")
            }
            Some(Cause::Need(Some(needer))) => (EventKind::Need, needer, "needs a value"),
            _ => return,
        };
        // A lazy call that hands its own result on to the next one meets the same need again.
        let is_repeated = kind == EventKind::Need && self.run.machine.rule(step) == Rule::ByNeed;
        if let Some(from) = self.run.party(starter) {
            self.add(step, kind, from, self.run.party(thread), Phrase::of(words)).is_routine = is_repeated;
        }
    }

    /// To browse an unbound variable shows nothing yet.
    fn print(&mut self, now: Now) {
        let is_empty = match self.run.machine.output().after(now.step - 1).next() {
            Some((_, Output::Browsed(value))) => self.store.resolve_at(value, now.step).is(Tag::Variable),
            _ => false,
        };
        if let Some(phrase) = self.run.print_phrase(now.step, now.step).filter(|_| !is_empty) {
            self.note(now, EventKind::Action, phrase);
        }
    }

    fn touch(&mut self, now: Now, access: Access) {
        if let Some(value) = access.value {
            self.hearing.pass_on(self.store, value, now.step);
        }
        let users = self.users.entry(access.entity).or_default();
        match users.iter().position(|&[birth, _]| birth == now.party.birth) {
            Some(known) => users[known][1] = now.step,
            None => users.extend((users.len() < MOST_USERS).then_some([now.party.birth, now.step])),
        }
        self.accesses.push((access, now.party));
    }

    /// An entity is shared if two threads use it, each after the other has been made.
    fn add_shared_accesses(&mut self) {
        let overlaps =
            |one: &[Step; 2], other: &[Step; 2]| one[0] != other[0] && one[1] > other[0] && other[1] > one[0];
        let is_shared =
            |users: &[[Step; 2]]| users.iter().any(|one| users.iter().any(|other| overlaps(one, other)));
        for (access, party) in std::mem::take(&mut self.accesses) {
            if matches!(access.deed, Deed::Takes | Deed::Frees) || is_shared(&self.users[&access.entity]) {
                self.add(access.step, EventKind::Action, party, None, self.run.access_phrase(access));
            }
        }
    }
}
