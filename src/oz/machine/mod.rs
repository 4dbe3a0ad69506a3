//! The abstract machine. It keeps every state that it passes through in one chapter of a run.

mod calls;
mod collect;
mod dataflow;
mod effects;
mod ending;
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
mod rules;
mod scheduler;
mod stack;
mod tally;
mod threads;
mod unify;
mod visibility;

use std::rc::Rc;

use smallvec::SmallVec;

use dataflow::Dataflow;
pub use dataflow::{Reason, Suspension, Trigger};
pub use effects::Effects;
use ending::Ending;
pub use endless::Round;
use environment::DynamicScoping;
pub use environment::Environment;
pub use expected::Expected;
pub use faults::Fault;
pub use history::{History, Rule};
pub use output::{Output, Transcript};
pub use primitive::{Builtin, Change, Primitive};
pub use scheduler::{Feed, STEPS_PER_MILLISECOND, Scheduler, TIME_SLICE};
use stack::Stack;
pub use stack::{ActivationId, SemanticStatement};
use threads::ThreadValues;
pub use threads::{Cause, Descent, State, Thread};
use visibility::VisibilityLog;
pub use visibility::{PhraseId, Visibility, VisibilityPlan};

use crate::oz::kernel::{Code, ProcedureId, StatementId};
use crate::oz::store::{INDEX_LIMIT, Numbered, Stem, Store, Symbol, Value};
use crate::trace::{Limit, Options, Step};

/// A program that is ready to run.
#[derive(Clone)]
pub struct Program {
    pub code: Rc<Code>,
    /// It holds the program's literals and the base environment, but no variable.
    pub store: Store,
    pub sections: Vec<StatementId>,
    pub plan: Rc<VisibilityPlan>,
    /// The procedure whose one activation the sections share.
    pub main: ProcedureId,
    /// `proc {$ X Y} {X Y} end`, with which a trigger's thread starts.
    pub triggered: ProcedureId,
    pub primitives: Rc<[&'static Primitive]>,
}

/// Why a rule did not run to its end.
#[derive(Clone, Copy, Debug)]
pub enum Interrupt {
    /// The step must wait for the variables in [`Scratch::awaited`].
    Wait(Reason),
    Raise(Value),
    Stop(Limit),
}

pub type Outcome<T> = Result<T, Interrupt>;
type Arguments = SmallVec<[Value; 8]>;
type Mappings = Rc<[(Symbol, Value)]>;

#[derive(Clone)]
pub struct Machine {
    // What stays the same. The code only grows when a statement is fed.
    code: Rc<Code>,
    options: Rc<Options>,
    constants: Constants,

    // What nearly every step changes.
    now: Step,
    history: History,
    store: Store,
    /// The activations, one after another.
    slots: Vec<Value>,
    /// How many environments have been made.
    environments: u32,
    /// How many elements and words the steps have visited, beyond a few each.
    work: u64,
    scratch: Scratch,

    // What changes when a thread starts, waits, wakes or ends.
    threads: Numbered<Thread>,
    thread_values: ThreadValues,
    scheduler: Scheduler,
    dataflow: Dataflow,

    // What the program gives to the outside, and takes from it.
    output: Transcript,
    visibilities: VisibilityLog,
    random: fastrand::Rng,

    // What only a few runs need.
    dynamic: DynamicScoping,
    reviews: endless::Reviews,
    ending: Ending,
}

/// The parts of the program that every chapter shares.
#[derive(Clone)]
struct Constants {
    primitives: Rc<[&'static Primitive]>,
    /// See [`Program::triggered`].
    triggered: ProcedureId,
    sections: Rc<[StatementId]>,
    stems: Stems,
    /// How much memory the tables of the store took at the start.
    shared_bytes: usize,
}

/// What one part of a step leaves for a later part of the same step.
#[derive(Clone, Default)]
struct Scratch {
    /// The variables for which the step must wait.
    awaited: Vec<Value>,
    /// The two sides of the unification that has just failed.
    clash: Option<[Value; 2]>,
    /// The call with which a primitive asks to be replaced.
    tail_call: Option<(Value, Arguments)>,
}

/// The stems for the names of variables that no identifier declares.
#[derive(Clone, Copy)]
struct Stems {
    hidden: Stem,
    stream: Stem,
    view: Stem,
}

impl Machine {
    pub fn new(program: Program, options: Rc<Options>) -> Machine {
        let Program { code, mut store, sections, plan, main, triggered, primitives } = program;
        let stems = Stems {
            hidden: store.stem("X", true),
            stream: store.stem("S", false),
            view: store.stem("V", false),
        };
        store.pin();
        let constants = Constants {
            primitives,
            triggered,
            sections: sections.as_slice().into(),
            stems,
            shared_bytes: store.interned_bytes(),
        };
        let mut machine = Machine {
            code: code.clone(),
            constants,
            now: Step::START,
            history: History::new(sections.first().copied().unwrap_or(StatementId(0))),
            store,
            slots: Vec::new(),
            environments: 0,
            work: 0,
            scratch: Scratch::default(),
            threads: Numbered::default(),
            thread_values: ThreadValues::default(),
            scheduler: Scheduler::new(sections, &options),
            dataflow: Dataflow::new(Numbered::default(), Numbered::default()),
            output: Transcript::default(),
            visibilities: VisibilityLog::new(plan),
            random: fastrand::Rng::with_seed(!options.seed),
            dynamic: DynamicScoping::new(options.scoping),
            reviews: endless::Reviews::after(Step::START),
            ending: Ending::default(),
            options,
        };
        machine.activate(code.procedure(main), Step::START);
        machine.begin();
        machine
    }

    pub fn code(&self) -> &Rc<Code> {
        &self.code
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Primitives need this to make values.
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    pub fn scheduler(&self) -> &Scheduler {
        &self.scheduler
    }

    pub fn output(&self) -> &Transcript {
        &self.output
    }

    /// How much memory the chapter takes so far.
    pub fn bytes(&self) -> usize {
        self.store.bytes()
            + self.history.bytes()
            + self.output.bytes()
            + self.visibilities.bytes()
            + size_of_val(&self.slots[..])
            + self.threads.bytes()
            + self.scheduler.bytes()
            + self.dataflow.suspensions.bytes()
            + size_of_val(&self.dataflow.watched[..])
            + self.dataflow.triggers.bytes()
            + size_of_val(&self.dataflow.watchers[..])
    }

    /// The same, without the memory that all the chapters of a run share.
    pub fn own_bytes(&self) -> usize {
        self.bytes() - self.constants.shared_bytes - self.output.shared_bytes() + size_of::<Machine>()
    }

    /// Stops the run if `bytes` more would not fit.
    pub fn reserve(&self, bytes: usize) -> Outcome<()> {
        let fits = self.bytes().saturating_add(bytes) as u64 <= self.options.memory_for_run(self.now)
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

    /// Makes a variable that belongs to the library.
    pub fn hidden_variable(&mut self) -> Value {
        self.store.new_variable(self.constants.stems.hidden, self.now)
    }
}
