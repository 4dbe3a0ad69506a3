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
    let waits = machine.scheduler.section_threads().iter().zip(starts.iter().skip(1));
    let waits = waits.filter_map(|(&thread, &next)| machine.wait_of(next - 1, thread));
    let phrases = waits.filter_map(|wait| machine.voices().at(wait.step).phrase());
    let unfinished = starts.len().checked_sub(1).map(|last| origins[last]);
    Probe {
        waiting: phrases.map(|PhraseId(position)| position as usize).collect(),
        unknown_from: items.iter().position(|item| Some(item.section) == unfinished).unwrap_or(0),
    }
}
