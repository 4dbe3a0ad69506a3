//! An Oz run, as its readers see it. Text is made here, and only for what is asked.

mod binders;
mod calls;
mod chapters;
mod commentary;
mod constructs;
mod data;
mod dataflow;
mod describe;
mod ending;
mod errors;
mod evaluated;
mod events;
mod feeds;
mod headings;
mod hints;
mod identifiers;
mod listing;
mod mentions;
mod names;
mod outline;
mod questions;
mod raised;
mod recursion;
mod runaway;
mod sections;
mod stacks;
mod stores;
mod strings;
mod survey;
pub(super) mod traffic;
mod trials;
mod types;
mod unrun;
mod waiting;
mod work;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::compile::Compiled;
use super::library::Library;
use super::machine::{Machine, Rule, State};
use super::store::Value;
use crate::oz::kernel::StatementId;

use crate::source::{Diagnostic, Sources};
use crate::trace::{
    Choice, Counts, Options, ProgramInfo, Recorded, Recording, Refusal, Status, Step, Timeline, Uses,
};

/// A rule's name, and what it does.
pub(super) fn rule_words(rule: Rule) -> (&'static str, &'static str) {
    events::RULES[rule as usize]
}

/// How many faults, and how many waiting threads, a report explains.
const MOST_EXPLAINED: usize = 4;

/// A function that translates the same program again, under the options that it is given.
pub type Recompile = Rc<dyn Fn(&Options) -> Result<Compiled, Refusal>>;

#[derive(Clone)]
pub struct OzRecording {
    compiled: Rc<Compiled>,
    recompile: Recompile,
    cache: Rc<Cache>,
    pub(super) machine: Machine,
    /// The library and the sources grow when a statement is fed.
    library: Rc<Library>,
    sources: Sources,
    refused_feeds: Vec<Diagnostic>,
    /// The messages for the first uncaught exceptions of earlier chapters. They were written before a
    /// collection could remove the values that they show.
    explained: Rc<[Diagnostic]>,
    later_uses: Uses,
    names: names::Names,
    traffic: traffic::Cache,
}

/// Facts about the program. Each is computed when it is first needed.
#[derive(Default)]
struct Cache {
    listing: OnceCell<listing::Listing>,
    /// The names under which the program defines procedures and classes.
    defined: OnceCell<FxHashSet<String>>,
    /// For each statement of the program, the statement that contains it.
    parents: OnceCell<Vec<Option<StatementId>>>,
    /// The last pair of each string literal.
    string_ends: OnceCell<FxHashSet<Value>>,
}

impl OzRecording {
    /// `recompile` translates the same program under other options.
    pub fn new(compiled: Compiled, options: Options, recompile: Recompile) -> OzRecording {
        OzRecording {
            machine: Machine::new(compiled.program.clone(), Rc::new(options)),
            library: Rc::new(compiled.library.clone()),
            sources: compiled.sources.clone(),
            compiled: Rc::new(compiled),
            recompile,
            cache: Rc::default(),
            refused_feeds: Vec::new(),
            explained: Rc::default(),
            later_uses: Uses::default(),
            names: names::Names::default(),
            traffic: traffic::Cache::default(),
        }
    }

    pub fn first(&self) -> Step {
        self.machine.history().first()
    }

    pub fn last(&self) -> Step {
        self.machine.now()
    }

    /// Forgets every step.
    pub(super) fn restart(&mut self) {
        self.restart_with(self.machine.options().clone());
    }

    pub(super) fn restart_with(&mut self, options: Options) {
        self.machine = Machine::new(self.compiled.program.clone(), Rc::new(options));

        self.library = Rc::new(self.compiled.library.clone());
        self.refused_feeds.clear();
        self.names = names::Names::default();
        self.traffic = traffic::Cache::default();
    }
}

impl Recording for OzRecording {}

impl Timeline for OzRecording {
    fn program(&self) -> ProgramInfo<'_> {
        ProgramInfo {
            vocabulary: &commentary::VOCABULARY,
            sources: &self.sources,
            options: self.machine.options(),
            left_out: &self.compiled.contents.left_out,
        }
    }

    fn recorded(&self) -> Recorded<'_> {
        let machine = &self.machine;
        Recorded {
            first: self.first(),
            last: self.last(),
            uses: Uses {
                threads: self.later_uses.threads || machine.has_threads(),
                triggers: self.later_uses.triggers || machine.has_triggers(),
                mutable: self.later_uses.mutable || machine.history().has_mutable(),
                output: self.later_uses.output || machine.output().part_count() > 0,
            },
            exceptions: machine.history().fault_steps(),
            suspensions: machine.own_suspensions(),
        }
    }

    fn counts(&self, step: Step) -> Counts {
        let machine = &self.machine;
        Counts {
            threads: machine.thread_count(step),
            variables: machine.store().variables_until(step) as u32,
            collected: machine.store().collected(),
            lines: machine.output().line_count(step),
            suspensions: machine.suspension_count(step),
        }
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
}
