//! The abstract machine. It keeps every state that it passes through in one chapter of a run.

mod calls;
mod collect;
mod dataflow;
mod effects;
mod endless;
mod environment;
mod expected;
mod faults;
mod history;
mod mutable;
mod operators;
mod output;
mod places;
mod primitive;
mod questions;
mod remembered;
mod rules;
mod scheduler;
mod stack;
mod tally;
mod threads;
mod unify;
mod voices;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use dataflow::{Reason, Suspension, Trigger};
pub use effects::Effects;
pub use endless::Round;
pub use environment::Environment;
pub use expected::Expected;
pub use faults::Fault;
pub use history::{History, Rule};
pub use output::{Output, Transcript};
pub use primitive::{Builtin, Change, Primitive};
pub use scheduler::{Feed, STEPS_PER_MILLISECOND, Scheduler, TIME_SLICE};
pub use stack::SemanticStatement;
use stack::Stack;
pub use threads::{State, Thread};
use voices::Voices;
pub use voices::{PhraseId, Script, Voice};

use crate::oz::kernel::{Code, ProcedureId, StatementId};
use crate::oz::store::{INDEX_LIMIT, Numbered, Stem, Store, Symbol, Value};
use crate::trace::{Limit, Options, Scoping, Status, Step, ThreadId};

/// A program that is ready to run.
#[derive(Clone)]
pub struct Program {
    pub code: Rc<Code>,
    /// It holds the program's literals and the base environment, but no variable.
    pub store: Store,
    pub sections: Vec<StatementId>,
    pub script: Rc<Script>,
    /// The procedure whose one activation the sections share.
    pub main: ProcedureId,
    /// `proc {$ X Y} {X Y} end`, with which a trigger's thread starts.
    pub triggered: ProcedureId,
    pub primitives: Rc<[&'static Primitive]>,
}

/// Why a rule did not run to its end.
#[derive(Clone, Copy, Debug)]
pub enum Interrupt {
    /// For the variables in [`Machine::awaited`].
    Wait(Reason),
    Raise(Value),
    Stop(Limit),
}

pub type Outcome<T> = Result<T, Interrupt>;
type Arguments = SmallVec<[Value; 8]>;
type Mappings = Rc<[(Symbol, Value)]>;

#[derive(Clone)]
pub struct Machine {
    pub code: Rc<Code>,
    pub store: Store,
    /// The activations, one after another.
    slots: Vec<Value>,
    pub history: History,
    pub output: Transcript,
    now: Step,
    threads: Numbered<Thread>,
    pub scheduler: Scheduler,
    suspensions: Numbered<Suspension>,
    /// The trigger store τ, with those that have left it.
    triggers: Numbered<Trigger>,
    pub options: Rc<Options>,
    primitives: Rc<[&'static Primitive]>,
    triggered: ProcedureId,
    sections: Rc<[StatementId]>,
    voices: Voices,
    reviews: endless::Reviews,
    limit: Option<Limit>,
    lacking: Option<Rc<str>>,
    /// The unsupported names from which the program has selected a member.
    lacking_modules: Vec<Rc<str>>,
    exit: Option<(i64, Step)>,
    random: fastrand::Rng,
    priorities: FxHashMap<ThreadId, Value>,
    /// The value that stands for each thread that has been asked for one.
    handles: FxHashMap<ThreadId, Value>,
    watchers: Vec<dataflow::Watcher>,
    /// The variables that have had any.
    watched: Vec<Value>,
    awaited: Vec<Value>,
    /// The two sides of the unification that has just failed.
    clash: Option<[Value; 2]>,
    /// The call with which a primitive asks to be replaced.
    tail_call: Option<(Value, Arguments)>,
    environments: u32,
    /// How many elements and words the steps have visited, beyond a few each.
    work: u64,
    dynamic: bool,
    /// Under dynamic scoping: what each activation inherits from its caller, and each static closure from its maker.
    inherited: FxHashMap<u32, Mappings>,
    remembered: FxHashMap<Value, Mappings>,
    stems: Stems,
    /// What the tables of the store took at the start. Every chapter shares that much.
    shared_bytes: usize,
}

/// For the variables that no identifier declares.
#[derive(Clone, Copy)]
struct Stems {
    hidden: Stem,
    stream: Stem,
    view: Stem,
}

impl Machine {
    pub fn new(program: Program, options: Rc<Options>) -> Machine {
        let Program { code, mut store, sections, script, main, triggered, primitives } = program;
        let stems = Stems {
            hidden: store.stem("X", true),
            stream: store.stem("S", false),
            view: store.stem("V", false),
        };
        store.pin();
        let mut machine = Machine {
            shared_bytes: store.interned_bytes(),
            sections: sections.as_slice().into(),
            store,
            slots: Vec::new(),
            history: History::new(sections.first().copied().unwrap_or(0)),
            output: Transcript::default(),
            now: 0,
            threads: Numbered::default(),
            scheduler: Scheduler::new(sections, &options),
            suspensions: Numbered::default(),
            triggers: Numbered::default(),
            primitives,
            voices: Voices::new(script),
            triggered,
            reviews: endless::Reviews::after(0),
            limit: None,
            lacking: None,
            lacking_modules: Vec::new(),
            exit: None,
            random: fastrand::Rng::with_seed(!options.seed),
            priorities: FxHashMap::default(),
            handles: FxHashMap::default(),
            watchers: vec![dataflow::Watcher::NONE],
            watched: Vec::new(),
            awaited: Vec::new(),
            clash: None,
            tail_call: None,
            environments: 0,
            work: 0,
            dynamic: options.scoping == Scoping::Dynamic,
            inherited: FxHashMap::default(),
            remembered: FxHashMap::default(),
            stems,
            options,
            code: code.clone(),
        };
        machine.activate(code.procedure(main), 0);
        machine.begin();
        machine
    }

    pub fn status(&self) -> Status {
        let waits = |&thread: &u32| matches!(self.thread(thread).state(), State::Waiting(_));
        if self.limit.is_none() && self.can_move() {
            Status::Running
        } else if self.lacking.is_some() {
            Status::Rejected
        } else if self.history.uncaught() > 0 || self.exit.is_some_and(|(code, _)| code != 0) {
            Status::Error
        } else if self.limit.is_some() {
            Status::Limit
        } else if self.exit.is_none() && self.scheduler.section_threads().iter().any(waits) {
            Status::Suspended
        } else {
            Status::Finished
        }
    }

    /// What the chapter has taken so far.
    pub fn bytes(&self) -> usize {
        self.store.bytes()
            + self.history.bytes()
            + self.output.bytes()
            + self.voices.bytes()
            + size_of_val(&self.slots[..])
            + self.threads.bytes()
            + self.suspensions.bytes() * 2
            + self.triggers.bytes()
            + size_of_val(&self.watchers[..])
    }

    /// What it takes beyond that which it shares with the other chapters of its run.
    pub fn own_bytes(&self) -> usize {
        self.bytes() - self.shared_bytes - self.output.shared_bytes() + size_of::<Machine>()
    }

    pub fn stop(&mut self, limit: Limit) {
        self.limit = self.limit.or(Some(limit));
    }

    /// Stops the run if `bytes` more would not fit.
    pub fn reserve(&self, bytes: usize) -> Outcome<()> {
        let fits = self.bytes().saturating_add(bytes) as u64 <= self.options.max_memory
            && self.store.longest().max(self.slots.len() / 8).saturating_add(bytes / 4)
                < INDEX_LIMIT - (INDEX_LIMIT >> 4);
        if fits { Ok(()) } else { Err(Interrupt::Stop(Limit::Memory)) }
    }

    /// Counts elements or words that a step has visited.
    pub fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }

    pub fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    /// A variable that belongs to the library.
    pub fn hidden_variable(&mut self) -> Value {
        self.store.new_variable(self.stems.hidden, self.now)
    }
}
