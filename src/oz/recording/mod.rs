//! An Oz run, as its readers see it. Text is made here, and only for what is asked.

mod binders;
mod commentary;
mod constructs;
mod data;
mod describe;
mod errors;
mod events;
mod feeds;
mod headings;
mod identifiers;
mod outline;
mod questions;
mod slips;
mod stacks;
mod stores;
mod strings;
mod waiting;
mod work;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::compile::Compiled;
use super::library::{Library, unsupported};
use super::machine::{Machine, Rule, State};
use super::store::Value;
use crate::source::text::counted;
use crate::source::{Diagnostic, Severity, Sources};
use crate::trace::{Choice, Decision, Options, Progress, Recording, Refusal, Scoping, Status, Step, Tried};

/// A rule's name, and what it does.
pub(super) fn rule_words(rule: Rule) -> (&'static str, &'static str) {
    events::RULES[rule as usize]
}

/// How many faults, and how many waiting threads, a report explains.
const MOST_EXPLAINED: usize = 4;

/// Translates one program under any options.
pub type Recompile = Rc<dyn Fn(&Options) -> Result<Compiled, Refusal>>;

pub struct OzRecording {
    compiled: Rc<Compiled>,
    recompile: Recompile,
    pub(super) machine: Machine,
    /// These two grow when a statement is fed.
    library: Library,
    sources: Sources,
    refused_feeds: Vec<Diagnostic>,
    listing: OnceCell<commentary::Listing>,
    /// The names under which the program defines procedures and classes.
    defined: OnceCell<FxHashSet<String>>,
    /// The statement that each of the program's stands in.
    parents: OnceCell<Vec<Option<u32>>>,
    /// The last pair of each string literal.
    string_ends: OnceCell<FxHashSet<Value>>,
}

impl OzRecording {
    /// `recompile` translates the same program under other options.
    pub fn new(compiled: Compiled, options: Options, recompile: Recompile) -> OzRecording {
        OzRecording {
            machine: Machine::new(compiled.program.clone(), Rc::new(options), &[]),
            library: compiled.library.clone(),
            sources: compiled.sources.clone(),
            compiled: Rc::new(compiled),
            recompile,
            refused_feeds: Vec::new(),
            listing: OnceCell::new(),
            defined: OnceCell::new(),
            parents: OnceCell::new(),
            string_ends: OnceCell::new(),
        }
    }

    fn last_words(&self) -> Vec<Diagnostic> {
        let machine = &self.machine;
        if let Some(name) = machine.lacking() {
            let frame = machine.history.popped(machine.now());
            let mut fault = unsupported(name, self.site(frame));
            fault.notes.extend(self.call_chain(frame));
            return vec![fault];
        } else if let Some(limit) = machine.limit() {
            return vec![
                limit.diagnostic(&machine.options, self.site(machine.history.popped(machine.now()))),
            ];
        }
        match machine.exit() {
            None if !machine.can_move() => self.waiting_at_end(),
            None | Some((0, _)) => Vec::new(),
            Some((code, step)) => {
                let place = self.site(machine.history.popped(step));
                vec![Diagnostic::error(format!("the program exited with status {code}")).at(place)]
            }
        }
    }

    fn asides(&self) -> Vec<Diagnostic> {
        let (scheduler, mut asides) = (&self.machine.scheduler, Vec::new());
        if let Some((step, thread)) = scheduler.misfit() {
            let title = format!(
                "the schedule given to --replay does not fit: thread {thread} cannot move at step {step}"
            );
            asides.push(
                Diagnostic::new(Severity::Warning, title).note("the usual scheduler took over from there"),
            );
        }
        if scheduler.unfed() > 0 && !self.machine.can_move() {
            let title = format!("{} given with --feed went unused", counted(scheduler.unfed(), "statement"));
            asides.push(
                Diagnostic::new(Severity::Warning, title)
                    .note("a statement is fed only when a thread waits and nothing can move"),
            );
        }
        if !self.machine.output.complaints().is_empty() {
            let mut written = Diagnostic::new(Severity::Note, "the program wrote to standard error");
            written.notes.extend(self.machine.output.complaints().lines().take(200).map(str::to_owned));
            asides.push(written);
        }
        asides
    }
}

impl Progress for OzRecording {
    fn last(&self) -> Step {
        self.machine.now()
    }

    fn status(&self) -> Status {
        match self.machine.status() {
            Status::Running => Status::Running,
            _ if !self.compiled.skipped.is_empty() || !self.refused_feeds.is_empty() => Status::Rejected,
            status => status,
        }
    }

    fn record(&mut self, until: Step) {
        while let Some(feed) = self.machine.run(until) {
            self.feed(feed);
        }
    }

    fn restart(&mut self, decisions: &[Decision]) {
        self.machine = Machine::new(self.compiled.program.clone(), self.machine.options.clone(), decisions);
        self.library = self.compiled.library.clone();
        self.refused_feeds.clear();
    }

    fn check(&self, step: Step, choice: &Choice) -> Result<(), Refusal> {
        if step == self.last() && self.machine.is_stopped() {
            return Err(Refusal::plain("the run has been stopped here; go back a step first"));
        }
        match choice {
            Choice::Move { thread } if self.machine.state(step, *thread) == State::Runnable => Ok(()),
            Choice::Move { thread } => {
                Err(Refusal::plain(format!("thread {thread} is not runnable at this step")))
            }
            Choice::Feed { text, thread, frame } => self.check_feed(step, *thread, *frame, text),
        }
    }

    fn try_out(&self, decisions: &[Decision], asked: Decision) -> Result<Tried, Refusal> {
        self.trial(decisions, asked)
    }

    fn report(&self) -> Vec<Diagnostic> {
        let history = &self.machine.history;
        let uncaught = history.uncaught_faults();
        let mut report = [&self.compiled.notes[..], &self.compiled.skipped, &self.refused_feeds].concat();
        report.extend(uncaught.take(MOST_EXPLAINED).map(|(step, fault)| self.uncaught(step, fault)));
        if let Some(more @ 1..) = history.uncaught().checked_sub(MOST_EXPLAINED) {
            report.push(Diagnostic::new(
                Severity::Note,
                format!("{} also ended in an exception", counted(more, "other thread")),
            ));
        }
        [report, self.last_words(), self.asides()].concat()
    }

    fn counterpart(&self) -> Option<(Box<dyn Recording>, [&'static str; 2])> {
        let (scoping, names) = match self.machine.options.scoping {
            Scoping::Static => (Scoping::Dynamic, ["static scoping", "dynamic scoping"]),
            Scoping::Dynamic => (Scoping::Static, ["dynamic scoping", "static scoping"]),
        };
        let options = Options { scoping, ..(*self.machine.options).clone() };
        let compiled = (self.recompile)(&options).ok()?;
        Some((Box::new(OzRecording::new(compiled, options, self.recompile.clone())), names))
    }
}
