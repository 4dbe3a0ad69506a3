//! What kernel code may do when it runs, found from its text and from the effects that primitives declare.
//!
//! Every answer errs on one side: code may do less than is said here, but never more.

mod complete;
mod read;

use std::ops::{Index, IndexMut};

use rustc_hash::{FxHashMap, FxHashSet};

pub use complete::{Proof, prove};
pub use read::Unit;

use crate::oz::kernel::{Code, Form, ProcedureId, StatementId};
use crate::oz::machine::{Effects, Primitive};
use crate::oz::store::{Store, Value};

/// One top-level declaration of an identifier. They are numbered in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub usize);

impl<T> Index<GlobalId> for Vec<T> {
    type Output = T;

    fn index(&self, global: GlobalId) -> &T {
        &self[global.0]
    }
}

impl<T> IndexMut<GlobalId> for Vec<T> {
    fn index_mut(&mut self, global: GlobalId) -> &mut T {
        &mut self[global.0]
    }
}

/// What an identifier holds, as far as the text tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Procedure(ProcedureId),
    /// The position of the primitive in the library's list.
    Primitive(usize),
    Global(GlobalId),
    Unknown,
}

/// The statements that one thread runs for a phrase, a procedure or a `thread`, apart from their calls.
#[derive(Default)]
struct Body {
    effects: Effects,
    calls: Vec<StatementId>,
    /// The bodies of its `thread` statements.
    threads: Vec<StatementId>,
}

/// The code that has been read so far.
pub struct Flow {
    primitives: Vec<&'static Primitive>,
    /// The key is the outermost statement of the body.
    bodies: FxHashMap<StatementId, Body>,
    /// The callee of each call.
    callees: FxHashMap<StatementId, Callee>,
    /// The library's definitions.
    library: FxHashMap<ProcedureId, Unit>,
    /// The procedure that a global is known to hold.
    definitions: FxHashMap<GlobalId, ProcedureId>,
}

/// What a piece of code may do, with all that it calls.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// The effects in the thread that runs it.
    pub own: Effects,
    /// The effects in any thread.
    pub all: Effects,
}

impl Flow {
    pub fn new() -> Flow {
        Flow {
            primitives: crate::oz::library::primitives().collect(),
            bodies: FxHashMap::default(),
            callees: FxHashMap::default(),
            library: FxHashMap::default(),
            definitions: FxHashMap::default(),
        }
    }

    /// Says that a global holds this procedure from now on.
    pub fn define(&mut self, global: GlobalId, procedure: ProcedureId) {
        self.definitions.insert(global, procedure);
    }

    pub fn forget_definitions(&mut self) {
        self.definitions.clear();
    }

    /// Replaces a global by the procedure that it holds, or by `Unknown`.
    fn resolve(&self, callee: Callee) -> Callee {
        match callee {
            Callee::Global(global) => {
                self.definitions.get(&global).map_or(Callee::Unknown, |&known| Callee::Procedure(known))
            }
            _ => callee,
        }
    }

    /// Every procedure that these units, or the library code that they name, treat as a value. If only these
    /// units have affected a value, then any procedure inside that value is among them.
    pub fn passed_around<'a>(
        &mut self,
        units: impl Iterator<Item = &'a Unit>,
        code: &Code,
        store: &Store,
    ) -> Vec<Callee> {
        let mut passed = Vec::new();
        let mut named = Vec::new();
        for unit in units {
            let is_lost = |&&(global, procedure): &&(GlobalId, ProcedureId)| {
                self.definitions.get(&global) != Some(&procedure)
            };
            passed.extend(unit.defines.iter().filter(is_lost).map(|&(_, lost)| Callee::Procedure(lost)));
            passed.extend(&unit.passes);
            named.extend(&unit.library);
        }
        let mut seen = FxHashSet::default();
        while let Some(definition) = named.pop() {
            if seen.insert(definition) {
                let unit = self.read_library(definition, code, store);
                passed.extend(&unit.passes);
                named.extend(&unit.library);
            }
        }
        let mut distinct = FxHashSet::from_iter([Callee::Unknown]);
        passed.into_iter().map(|callee| self.resolve(callee)).filter(|&it| distinct.insert(it)).collect()
    }

    /// What a body may do, if a callee that is not known is one of `passed`.
    pub fn summary(&self, body: StatementId, passed: &[Callee], code: &Code) -> Summary {
        let mut walk = Walk { flow: self, passed, code, seen: FxHashSet::default(), pending: Vec::new() };
        walk.pending.push((Place::Body(body), true));
        walk.finish()
    }

    /// What any of these procedures may do, when another thread calls it.
    pub fn summary_of_any(&self, passed: &[Callee], code: &Code) -> Summary {
        let pending = vec![(Place::Call(Callee::Unknown), false)];
        Walk { flow: self, passed, code, seen: FxHashSet::default(), pending }.finish()
    }

    /// Whether a phrase ends in a call that is sure to have one argument too few, as an expression does.
    pub fn lacks_result(&self, mut statement: StatementId, code: &Code) -> bool {
        loop {
            statement = match &code.statement(statement).form {
                Form::Local { body: last, .. } | Form::Sequence(_, last) => *last,
                Form::Apply { arguments, .. } => {
                    let arity = match self.resolve(self.callees[&statement]) {
                        Callee::Procedure(procedure) => code.procedure(procedure).parameters.len(),
                        Callee::Primitive(number) => self.primitives[number].arity(),
                        Callee::Global(_) | Callee::Unknown => return false,
                    };
                    return arity == arguments.len() + 1;
                }
                _ => return false,
            };
        }
    }

    /// The effects of a procedure of the library. One that is written in Oz gets them from its code.
    pub fn library_effects(&mut self, value: Value, code: &Code, store: &Store) -> Effects {
        let mut unit = Unit::default();
        unit.name_constant(value, true, store);
        let passed = self.passed_around([&unit].into_iter(), code, store);
        self.summary_of_any(&passed, code).all
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Body(StatementId),
    Call(Callee),
}

/// Goes through everything that some code may call. Each place comes with whether the first thread runs it.
struct Walk<'a> {
    flow: &'a Flow,
    passed: &'a [Callee],
    code: &'a Code,
    seen: FxHashSet<(Place, bool)>,
    pending: Vec<(Place, bool)>,
}

impl Walk<'_> {
    fn finish(mut self) -> Summary {
        let mut summary = Summary::default();
        while let Some((place, is_own)) = self.pending.pop() {
            if !self.seen.insert((place, is_own)) {
                continue;
            }
            let effects = match place {
                Place::Body(body) => {
                    let body = &self.flow.bodies[&body];
                    let called = body.calls.iter().map(|call| Place::Call(self.flow.callees[call]));
                    self.pending.extend(called.map(|place| (place, is_own)));
                    self.pending.extend(body.threads.iter().map(|&thread| (Place::Body(thread), false)));
                    body.effects
                }
                Place::Call(callee) => self.call(callee, is_own),
            };
            summary.all |= effects;
            if is_own {
                summary.own |= effects;
            }
        }
        summary
    }

    /// Gives the effects of the call itself, and notes where it leads.
    fn call(&mut self, callee: Callee, is_own: bool) -> Effects {
        match self.flow.resolve(callee) {
            Callee::Procedure(procedure) => {
                self.pending.push((Place::Body(self.code.procedure(procedure).body), is_own));
                Effects::NONE
            }
            Callee::Primitive(number) => {
                let effects = self.flow.primitives[number].effects;
                if effects.contains(Effects::CALL) {
                    let stays = is_own && !effects.contains(Effects::THREAD);
                    self.pending.push((Place::Call(Callee::Unknown), stays));
                }
                effects
            }
            Callee::Global(_) | Callee::Unknown => {
                self.pending.extend(self.passed.iter().map(|&passed| (Place::Call(passed), is_own)));
                Effects::WAIT | Effects::CALL
            }
        }
    }
}
