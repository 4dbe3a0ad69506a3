//! Runs the phrases before a part, to see which values are finished and which sections are left waiting.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::oz::flow::GlobalId;
use crate::oz::machine::{ActivationId, Machine, PhraseId, Program};
use crate::oz::notebook::{Item, Probe, Questions, Waits};
use crate::oz::store::{Tag, Value};
use crate::trace::{Options, Status, Step};

/// A run is stopped after this many steps.
const MOST_STEPS: u32 = 2_000_000;
/// Only a few steps are taken at a time, so that little of the part itself runs.
const STRIDE: u32 = 1000;
/// At most this many parts of values are looked at in one run.
const MOST_PARTS: usize = 1_000_000;

/// For each section of the program, `origins` has the section of the text that it comes from.
pub fn probe(
    program: Program,
    origins: &[usize],
    items: &[Item],
    questions: &Questions,
    options: &Options,
) -> Probe {
    let options = Options { feeds: Vec::new(), max_steps: Some(MOST_STEPS), ..options.clone() };
    let mut machine = Machine::new(program, Rc::new(options));
    let mut inspector = Inspector { questions, latest: None, budget: MOST_PARTS };
    let is_over = |machine: &Machine| {
        machine.visibilities().start().is_some() && machine.scheduler().section_steps().len() == origins.len()
    };
    let mut finished = Vec::new();
    let mut examined = machine.now();
    run_in_strides(&mut machine, STRIDE, |machine| {
        finished.extend(Step::all(examined + 1..=machine.now()).flat_map(|step| inspector.at(machine, step)));
        examined = machine.now();
        !finished.is_empty() || is_over(machine)
    });
    if finished.is_empty() {
        Probe::Waits(waits(&machine, origins, items))
    } else {
        Probe::Finished(finished)
    }
}

/// Takes `stride` steps at a time, until `is_done` says so, the run ends, or it comes to a feed.
pub fn run_in_strides(machine: &mut Machine, stride: u32, mut is_done: impl FnMut(&Machine) -> bool) {
    while !is_done(machine) && machine.status() == Status::Running {
        if machine.run(machine.now() + stride).is_some() {
            break;
        }
    }
}

struct Inspector<'a> {
    questions: &'a Questions,
    /// The position of the last phrase that has started.
    latest: Option<u32>,
    budget: usize,
}

impl Inspector<'_> {
    /// If the step starts a phrase, this gives the globals that are asked about and are plain data before the
    /// step. It gives none if a later phrase has started first, since that one may have finished the value.
    fn at(&mut self, machine: &Machine, step: Step) -> Vec<(usize, GlobalId)> {
        let frame = machine.history().popped(step);
        let phrase = (frame.activation == ActivationId::TOP_LEVEL)
            .then(|| machine.visibilities().at(step).phrase())
            .flatten();
        let Some(PhraseId(position)) = phrase.filter(|&PhraseId(at)| Some(at) > self.latest) else {
            return Vec::new();
        };
        self.latest = Some(position);
        if machine.visibilities().start().is_some_and(|start| start <= step) {
            return Vec::new();
        }
        let mut finished = Vec::new();
        for (global, places) in self.questions.get(&(position as usize)).into_iter().flatten() {
            let mut binders = machine.code().binders(frame.statement);
            let binder = binders.find(|binder| places.contains(&binder.span));
            if binder.is_some_and(|it| self.is_plain_data(machine, machine.declared(frame, it), step - 1)) {
                finished.push((position as usize, *global));
            }
        }
        finished
    }

    /// Whether a value has only records, numbers and literals in it, in the state at `step`.
    fn is_plain_data(&mut self, machine: &Machine, value: Value, step: Step) -> bool {
        let store = machine.store();
        let mut seen = FxHashSet::default();
        let mut pending = vec![value];
        while let Some(value) = pending.pop().map(|value| store.resolve_at(value, step)) {
            let is_plain = value.is(Tag::Record)
                || store.is_literal(value)
                || store.is_integer(value)
                || store.as_float(value).is_some();
            if !is_plain || value == Value::ABSENT || self.budget == 0 {
                return false;
            }
            self.budget -= 1;
            if seen.insert(value) {
                pending.extend(store.fields(value));
            }
        }
        true
    }
}

fn waits(machine: &Machine, origins: &[usize], items: &[Item]) -> Waits {
    let starts = machine.scheduler().section_steps();
    let successions = machine.scheduler().section_threads().iter().zip(starts.iter().skip(1));
    // A busy wait lets the next section start too, so the thread need not be suspended.
    let overtaken = successions.filter(|&(&thread, &next)| !machine.stack(next - 1, thread).is_empty());
    let last_step_of =
        |thread, end: Step| Step::all(Step(1)..end).rfind(|&step| machine.history().thread(step) == thread);
    let last_steps = overtaken.filter_map(|(&thread, &next)| last_step_of(thread, next));
    let phrase_at = |step: Step| machine.visibilities().at(step).phrase().map(|PhraseId(at)| at as usize);
    let has_reached_part = machine.visibilities().start().is_some();
    let last_thread = machine.scheduler().section_threads().last().filter(|_| !has_reached_part);
    let stop = last_thread.and_then(|&thread| last_step_of(thread, machine.now() + 1));
    let faults = machine.history().uncaught_faults().map(|(step, _)| step);
    let unfinished = starts.len().checked_sub(1).map(|last| origins[last]);
    Waits {
        phrases: last_steps.filter_map(phrase_at).collect(),
        faulty: faults.chain(stop).filter_map(phrase_at).collect(),
        has_reached_part,
        unknown_from: items.iter().position(|item| Some(item.section) == unfinished).unwrap_or(0),
    }
}
