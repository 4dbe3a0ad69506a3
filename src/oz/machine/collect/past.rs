//! The steps of earlier chapters that a state still speaks of: the calls under way and those that led to
//! them, the waits, the triggers' makers and the exceptions.
//!
//! They must keep no garbage alive, since the call that consumes a stream has the stream's start for its
//! argument. So a value that only such a step refers to is kept if it is small, and is `GONE` otherwise.

use rustc_hash::FxHashMap;

use super::Copier;
use super::live::Tracer;
use crate::oz::kernel::Place;
use crate::oz::machine::faults::RECENT_FAULTS;
use crate::oz::machine::history::Earlier;
use crate::oz::machine::{ActivationId, Fault, History, SemanticStatement};
use crate::oz::store::{Bits, Entity, Tag, Value};
use crate::source::Span;
use crate::trace::Step;

/// A value that is garbage is kept only if it has at most so many parts.
const SMALL: usize = 100;
/// The recent exceptions, and `FAULTS` uncaught ones, each keep `FRAMES` frames of their stacks.
const FAULTS: usize = 24;
const FRAMES: usize = 100;
/// Of a chain of last calls, the `NEAREST` and the `OUTERMOST` are kept. Between them, only the latest call
/// from each place is kept. At most `LONGEST` calls are kept in all.
const NEAREST: usize = 8;
const LONGEST: usize = 24;
const OUTERMOST: usize = 7;

#[derive(Clone, Copy)]
struct Link {
    call: Step,
    frame: SemanticStatement,
    /// The position of the step in the history.
    position: u32,
    caller: Step,
}

#[derive(Default)]
pub struct Past {
    /// The steps to keep, each with the number of calls that are left out between it and its caller.
    steps: Vec<(Step, u32)>,
    faults: Vec<Step>,
    /// For an activation whose call is left out, the nearest call that is kept.
    pub callers: FxHashMap<ActivationId, Step>,
}

impl Past {
    pub fn has(&self, step: Step) -> bool {
        self.steps.binary_search_by_key(&step, |&(step, _)| step).is_ok()
    }
}

impl Tracer<'_> {
    /// Marks what the remembered steps need. All that is live must have been marked.
    pub fn keep_past(&mut self) -> Past {
        let machine = self.machine;
        let history = &self.machine.history;
        let mut past = Past::default();
        let waits = self.threads.iter().filter_map(|&thread| machine.wait_of(Step::MAX, thread));
        let mut steps: Vec<Step> = waits
            .map(|wait| wait.step)
            .chain([machine.now])
            .chain(machine.ending.exit.map(|(_, step)| step))
            .collect();
        // A text that is fed in the library gets the environment of the user's call.
        let tops = self.threads.clone().into_iter().map(|thread| machine.thread(thread).top);
        let frames =
            tops.flat_map(|top| machine.frames(top).take(FRAMES)).chain([history.popped(machine.now)]);
        for frame in frames.filter(|frame| machine.code.statement(frame.statement).library) {
            let call = machine.call_of(frame);
            if call != Step::TOP_LEVEL {
                self.reach_environment(history.popped(call), Tracer::reach_if_small);
            }
        }
        self.keep_faults(&mut past.faults);
        steps.extend(&past.faults);
        steps.iter().for_each(|&step| self.reach_operands(history.popped(step)));
        for (_, cell) in history.mutable(machine.now) {
            if let Some(Entity::Cell(contents)) =
                machine.store.entity(*cell).filter(|_| self.values.has(*cell))
            {
                contents.before(Step::MAX).into_iter().for_each(|&(_, old)| self.reach_if_small(old));
            }
        }
        let unused_temporaries = std::mem::take(&mut self.unused_temporaries);
        unused_temporaries.iter().for_each(|&value| self.reach_if_small(value));
        // Whatever is marked may bring a trigger with it, whose maker's call must be known when it fires.
        let makers: Vec<Step> =
            self.triggers.iter().filter(|it| self.values.has(it.variable)).map(|it| it.created).collect();
        makers.iter().for_each(|&step| self.keep_activation(history.popped(step)));
        past.steps.extend(steps.into_iter().chain(makers).map(|step| (step, 0)));
        self.keep_calls(&mut past);
        // An environment still names the variable, even if its value is gone.
        for variable in unused_temporaries
            .into_iter()
            .filter(|&it| it.is(Tag::Variable) && machine.store.variable(it).is_bound())
        {
            self.values.insert(variable);
        }
        past.steps.sort_unstable_by_key(|&(step, skipped)| (step, std::cmp::Reverse(skipped)));
        past.steps.dedup_by_key(|&mut (step, _)| step);
        past
    }

    /// The exceptions that have ended threads, and those that a `raise` may yet pass on.
    fn keep_faults(&mut self, steps: &mut Vec<Step>) {
        let machine = self.machine;
        let history = &self.machine.history;
        let recent = history.faults().skip(history.faults.len().saturating_sub(RECENT_FAULTS));
        let wanted = recent
            .flat_map(|(step, fault)| [step, fault.origin])
            .chain(history.uncaught_faults().map(|(step, _)| step));
        steps.extend(wanted.filter(|&step| history.fault(step).is_some()));
        for &step in steps.iter().take(2 * RECENT_FAULTS + FAULTS) {
            let Some(fault) = history.fault(step) else { continue };
            fault
                .clash
                .into_iter()
                .flatten()
                .chain([fault.exception])
                .for_each(|value| self.reach_if_small(value));
            let frames: Vec<_> =
                machine.frames(history.popped(step)).take(if fault.caught { 1 } else { FRAMES }).collect();
            frames.iter().for_each(|&frame| self.reach_environment(frame, Tracer::reach_if_small));
            frames.iter().rev().skip(1).for_each(|&frame| self.keep_below(frame));
        }
        steps.sort_unstable();
        steps.dedup();
    }

    /// Follows the callers of each activation kept, up to a call that has been met. Also gives the calls that must
    /// be kept: where a path starts or ends, and on either side of the start of a thread.
    fn paths(&self) -> (Vec<Link>, Bits) {
        let machine = self.machine;
        let history = &self.machine.history;
        let mut links = Vec::new();
        let mut anchors = Bits::new(history.len());
        let mut met = Bits::new(history.len());
        for &(activation, _) in &self.activations.all {
            let mut call = machine.call_of(SemanticStatement { activation, ..SemanticStatement::EMPTY });
            let thread = (call != Step::TOP_LEVEL)
                .then(|| machine.threads.get(history.thread(call).index()))
                .flatten();
            let mut started = thread.map_or(Step::START, |thread| thread.created);
            let mut is_anchor = true;
            while call != Step::TOP_LEVEL {
                let position = history.position(call);
                let frame = history.popped(call);
                let caller = machine.call_of(frame);
                let is_new = met.insert(position);
                let is_first_of_thread = (Step(1)..=started).contains(&caller);
                if is_anchor || is_first_of_thread || !is_new {
                    anchors.insert(position);
                }
                if !is_new {
                    break;
                }
                links.push(Link { call, frame, position: position as u32, caller });
                call = caller;
                is_anchor = is_first_of_thread;
                started = if is_first_of_thread { Step::START } else { started };
            }
        }
        (links, anchors)
    }

    fn keep_calls(&mut self, past: &mut Past) {
        let machine = self.machine;
        let (links, anchors) = self.paths();
        let mut chain = Vec::<(Link, u32)>::new();
        for stretch in links.chunk_by(|_, next| !anchors.has(next.position as usize)) {
            let mut place = None;
            for (position, &link) in stretch.iter().enumerate() {
                let is_outermost = position + OUTERMOST >= stretch.len();
                let is_written = machine.code.statement(link.frame.statement).span != Span::NONE;
                let is_elsewhere =
                    is_written && place.replace(link.frame.statement) != Some(link.frame.statement);
                match (chain.len(), machine.history.skipped(link.call)) {
                    (kept, skipped) if kept < NEAREST || is_elsewhere || is_outermost => {
                        chain.push((link, skipped))
                    }
                    (kept, skipped) => chain[kept - 1].1 += u32::from(is_written) + skipped,
                }
                if chain.len() > LONGEST {
                    let (_, skipped) = chain.remove(LONGEST - OUTERMOST);
                    chain[LONGEST - OUTERMOST - 1].1 += 1 + skipped;
                }
            }
            let mut caller = stretch.last().map_or(Step::TOP_LEVEL, |link| link.caller);
            while let Some((link, skipped)) = chain.pop() {
                self.reach_operands(link.frame);
                past.callers.extend((link.caller != caller).then_some((link.frame.activation, caller)));
                past.steps.push((link.call, skipped));
                caller = link.call;
            }
        }
    }

    fn reach_operands(&mut self, frame: SemanticStatement) {
        self.keep_activation(frame);
        for operand in self.machine.code.statement(frame.statement).form.operands() {
            if let Place::Slot(slot) = operand.place {
                self.activations.values.insert(frame.activation.slot(slot));
            }
            self.reach_if_small(self.machine.lookup(frame, &operand));
        }
    }

    /// Marks the whole of a value, or none of it.
    fn reach_if_small(&mut self, value: Value) {
        self.reach(value);
        let mut followed = 0;
        while followed < self.pending.len() && self.pending.len() <= SMALL {
            self.follow(self.pending[followed]);
            followed += 1;
        }
        if followed < self.pending.len() {
            self.pending.iter().for_each(|&value| self.values.remove(value));
        }
        self.pending.clear();
    }
}

impl Copier<'_> {
    pub(super) fn history(&self, past: Past) -> History {
        let old = &self.old.history;
        let moved = |value| self.values.value(value);
        let earlier = |(step, skipped): (Step, u32)| Earlier {
            step,
            record: self.frame(old.record(step)),
            thread: old.thread(step),
            skipped,
        };
        let fault = |&step: &Step| {
            let fault = old.fault(step)?;
            Some(Fault {
                exception: moved(fault.exception),
                clash: fault.clash.map(|sides| sides.map(moved)),
                ..*fault
            })
        };
        let mut variable_sites = Vec::with_capacity(self.values.marks().variable_count());
        self.values.variables().for_each(|variable| variable_sites.push(self.old.sites(variable)));
        History {
            faults: past.faults.iter().filter_map(fault).collect(),
            fault_steps: past.faults,
            uncaught: old.uncaught,
            mutable: old.mutable.iter().copied().filter(|&(_, entity)| self.values.keeps(entity)).collect(),
            has_mutable: old.has_mutable,
            variable_sites,
            ..History::after(self.old.now, past.steps.into_iter().map(earlier).collect())
        }
    }
}
