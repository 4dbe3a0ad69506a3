//! Runs the sections before a part, to see which of them are still waiting when the next one starts.

use std::rc::Rc;

use crate::oz::machine::{Machine, PhraseId, Program};
use crate::oz::notebook::{Item, Probe};
use crate::trace::{Options, Status, Step};

/// A longer run is given up on.
const MOST_STEPS: Step = 2_000_000;
/// So few steps are taken at a time that the part itself hardly runs.
const STRIDE: Step = 1000;

/// `origins` has the section of the text that each of the program's comes from.
pub fn probe(program: Program, origins: &[usize], items: &[Item], options: &Options) -> Probe {
    let options = Options { feeds: Vec::new(), max_steps: Some(MOST_STEPS), ..options.clone() };
    let mut machine = Machine::new(program, Rc::new(options));
    while machine.scheduler.section_steps().len() < origins.len() && machine.status() == Status::Running {
        machine.run(machine.now() + STRIDE);
    }
    let starts = machine.scheduler.section_steps();
    let handovers = machine.scheduler.section_threads().iter().zip(starts.iter().skip(1));
    // A busy wait lets the next section start too, so the thread need not be suspended.
    let overtaken = handovers.filter(|&(&thread, &next)| !machine.stack(next - 1, thread).is_empty());
    let last_steps = overtaken
        .filter_map(|(&thread, &next)| (1..next).rfind(|&step| machine.history.thread(step) == thread));
    let phrases = last_steps.filter_map(|step| machine.voices().at(step).phrase());
    let unfinished = starts.len().checked_sub(1).map(|last| origins[last]);
    Probe {
        waiting: phrases.map(|PhraseId(position)| position as usize).collect(),
        unknown_from: items.iter().position(|item| Some(item.section) == unfinished).unwrap_or(0),
    }
}
