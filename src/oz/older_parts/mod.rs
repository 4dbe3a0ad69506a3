//! Brings the places in a replay of format version 2 up to date, if it runs a part of a file.
//!
//! That version ran fewer phrases before a part. A place counts threads and visits from the start of the run,
//! so the phrases that run now can shift it. The file does not say which ones ran then, but each place has
//! its old step number. So every choice among the phrases in doubt is tried, and the one that explains those
//! numbers best is taken.

mod counts;
mod older;

use std::rc::Rc;

use counts::Counts;
use older::OlderRun;

use crate::oz::compile::Compiled;
use crate::oz::doubt::{lines_of, obstacle};
use crate::oz::machine::Machine;
use crate::oz::probe::run_in_strides;
use crate::oz::recording::Recompile;
use crate::trace::session::Notes;
use crate::trace::{Options, Step};

/// How far the run is followed to the start of the part, and how far after that.
const MOST_STEPS: u32 = 3_000_000;
const STRIDE: u32 = 10_000;
/// At most this many phrases are skipped because they keep the part from starting.
const MOST_SKIPPED: usize = 8;

pub fn update_places(recompile: &Recompile, options: &mut Options, notes: &mut Notes) {
    let furthest = notes.furthest_step();
    let mut tried = options.clone();
    let mut best: Option<(u64, Options, Notes)> = None;
    for _ in 0..=MOST_SKIPPED {
        let Ok(compiled) = recompile(&tried) else { break };
        let machine = run(&compiled, &tried, furthest);
        let counts = Counts::of(&machine, &compiled, notes);
        let older = OlderRun::best_fit(&counts, &compiled, notes, &tried);
        let error = older.error(notes);
        if best.as_ref().is_none_or(|&(least, ..)| error <= least) {
            let (new_options, new_notes) = older.updated(tried.clone(), notes.clone());
            best = Some((error, new_options, new_notes));
        }
        // A phrase that keeps the part from starting did not run then, unless a place lies inside it.
        let blocker = obstacle(&machine, &compiled.contents.items).filter(|_| counts.start.is_none());
        let Some(lines) = blocker.and_then(|it| lines_of(it.span, &compiled.sources)) else { break };
        tried.skip.push(lines);
    }
    if let Some((_, new_options, new_notes)) = best {
        *options = new_options;
        *notes = new_notes;
    }
}

fn run(compiled: &Compiled, options: &Options, furthest: Step) -> Machine {
    let mut machine = Machine::new(compiled.program.clone(), Rc::new(options.clone()));
    let end = |machine: &Machine| match machine.visibilities().start() {
        Some(start) => start + furthest.0.saturating_mul(2).saturating_add(STRIDE).min(MOST_STEPS),
        None => Step(MOST_STEPS),
    };
    run_in_strides(&mut machine, STRIDE, |machine| machine.now() >= end(machine));
    machine
}
