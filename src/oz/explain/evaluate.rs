//! Which procedure a call reaches, as far as the text tells.
//!
//! A procedure is looked at once for each different set of procedures and objects that it is given. Each
//! such look is an *instance*. So `{Map Xs F}` reaches `F`, and no other function that is given to `Map`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::classes::Class;
use super::known::Known;
use super::reading::{Binding, Bound, Built, CallId, DeclarationId, Reading, Source};
use crate::oz::kernel::ProcedureId;
use crate::oz::machine::{Builtin, Effects, Primitive, Program};
use crate::oz::store::Tag;
use crate::source::Assured;
use crate::source::descend;

/// At most this many variables are followed in a row to find one value.
const LONGEST_CHAIN: usize = 200;
/// Through how many procedures a value is followed, if each wraps it in a new one.
const MOST_WRAPPERS: usize = 8;
/// If there are more instances than this for each procedure of the program, arguments count as unknown.
const INSTANCES_FOR_EACH: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InstanceId(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instance {
    pub procedure: ProcedureId,
    /// The instance that defined the procedure. A definition of the library has none, nor has the main
    /// program.
    pub outer: Option<InstanceId>,
    pub arguments: Vec<Known>,
}

/// Where a call leads.
#[derive(Clone, Copy)]
pub enum Target {
    /// It takes one step, or raises.
    Nowhere,
    Body(InstanceId),
    NewThread(InstanceId),
    Unknown,
}

pub struct Evaluator<'a> {
    pub program: &'a Program,
    pub reading: &'a Reading,
    pub(super) classes: FxHashMap<Known, Rc<Class>>,
    instances: Vec<Instance>,
    /// For each instance, the procedures whose known arguments it depends on.
    depends_on: Vec<Vec<ProcedureId>>,
    ids: FxHashMap<Instance, InstanceId>,
    values: FxHashMap<(DeclarationId, InstanceId), Known>,
    chain: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, reading: &'a Reading) -> Evaluator<'a> {
        Evaluator {
            program,
            reading,
            classes: FxHashMap::default(),
            instances: Vec::new(),
            depends_on: Vec::new(),
            ids: FxHashMap::default(),
            values: FxHashMap::default(),
            chain: 0,
        }
    }

    pub fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0]
    }

    pub fn count(&self) -> usize {
        self.instances.len()
    }

    /// The instance of a procedure whose first arguments are `given`. Nothing is known of the other
    /// arguments.
    pub fn enter(
        &mut self,
        procedure: ProcedureId,
        outer: Option<InstanceId>,
        given: &[Known],
    ) -> InstanceId {
        let arity = self.program.code.procedure(procedure).parameters.len();
        let passed = |position| given.get(position).map_or(Known::Nothing, |it| self.passed(it, procedure));
        let instance = Instance { procedure, outer, arguments: (0..arity).map(passed).collect() };
        if let Some(&id) = self.ids.get(&instance) {
            return id;
        }
        let reached = instance.arguments.iter().flat_map(Known::instances).chain(outer);
        let mut depends_on: Vec<_> = reached.flat_map(|id| &self.depends_on[id.0]).copied().collect();
        depends_on.extend(instance.arguments.iter().any(|it| *it != Known::Nothing).then_some(procedure));
        depends_on.sort_unstable();
        depends_on.dedup();
        let id = InstanceId(self.count());
        self.ids.insert(instance.clone(), id);
        self.instances.push(instance);
        self.depends_on.push(depends_on);
        id
    }

    /// What a procedure gets to know of an argument.
    fn passed(&self, argument: &Known, procedure: ProcedureId) -> Known {
        let code = &self.program.code;
        let store = &self.program.store;
        let known = argument.without_data(store);
        // A procedure that wraps its argument and passes it to itself would have instances without end.
        let wrappers = |id: &InstanceId| &self.depends_on[id.0];
        let is_wrapped = known
            .instances()
            .iter()
            .map(wrappers)
            .any(|it| it.contains(&procedure) || it.len() > MOST_WRAPPERS);
        match (known, argument) {
            _ if is_wrapped || self.count() > INSTANCES_FOR_EACH * code.procedures.len() => Known::Nothing,
            (known, _) if known != Known::Nothing || !code.procedure(procedure).library => known,
            // Library code chooses its branches by atoms, and `New` passes on a message. So atoms and labels
            // are kept.
            (_, &Known::Constant(value)) if value.is(Tag::Atom) => argument.clone(),
            _ => match argument.label(store) {
                Known::Nothing => Known::Nothing,
                label => Known::record(label, []),
            },
        }
    }

    pub fn target(&mut self, id: CallId, instance: InstanceId) -> Target {
        let call = self.reading.call(id);
        let callee = self.value(call.callee, instance);
        match self.primitive(&callee) {
            _ if callee == Known::Nothing => Target::Unknown,
            Some(primitive) if !primitive.effects.contains(Effects::CALL) => Target::Nowhere,
            _ => {
                let arguments = self.values(&call.arguments, instance);
                self.apply(&callee, &arguments)
            }
        }
    }

    pub(super) fn apply(&mut self, callee: &Known, arguments: &[Known]) -> Target {
        if let Some((procedure, outer)) = self.closure(callee) {
            // A call with the wrong number of arguments is still a call, and its author means it to run.
            let fits = self.program.code.procedure(procedure).parameters.len() == arguments.len();
            return Target::Body(self.enter(procedure, outer, if fits { arguments } else { &[] }));
        }
        match (callee, self.primitive(callee), arguments) {
            (Known::Object(class), _, [message]) => self.send(class, callee, message),
            (_, Some(primitive), _) if !primitive.effects.contains(Effects::CALL) => Target::Nowhere,
            (_, _, [class, object, message]) if self.builtin(callee) == Some(Builtin::StaticCall) => {
                self.send(class, object, message)
            }
            // Any other primitive that calls a procedure takes it as its first argument.
            (_, Some(primitive), [called, ..]) => match self.closure(called) {
                Some((procedure, outer)) if primitive.effects.contains(Effects::THREAD) => {
                    Target::NewThread(self.enter(procedure, outer, &[]))
                }
                Some((procedure, outer)) => Target::Body(self.enter(procedure, outer, &[])),
                None => Target::Unknown,
            },
            _ => Target::Unknown,
        }
    }

    pub(super) fn closure(&self, value: &Known) -> Option<(ProcedureId, Option<InstanceId>)> {
        match *value {
            Known::Closure(procedure, outer) => Some((procedure, Some(outer))),
            Known::Constant(value) if value.is(Tag::Closure) => {
                Some((self.program.store.code_of(value), None))
            }
            _ => None,
        }
    }

    fn primitive(&self, value: &Known) -> Option<&'static Primitive> {
        let Known::Constant(value) = *value else { return None };
        value.is(Tag::Primitive).then(|| self.program.primitives[value.index()])
    }

    pub fn builtin(&self, value: &Known) -> Option<Builtin> {
        self.primitive(value)?.builtin
    }

    pub(super) fn values(&mut self, sources: &[Source], instance: InstanceId) -> Vec<Known> {
        sources.iter().map(|&source| self.value(source, instance)).collect()
    }

    pub fn value(&mut self, source: Source, instance: InstanceId) -> Known {
        let id = match source {
            Source::Variable(id) => id,
            Source::Constant(value) => return Known::Constant(value),
            Source::Unknown => return Known::Nothing,
        };
        let variable = self.reading.variable(id);
        let mut around = std::iter::successors(Some(instance), |&it| self.instance(it).outer);
        let Some(home) = around.find(|&it| self.instance(it).procedure == variable.procedure) else {
            debug_assert!(false, "an instance stands inside one of each procedure around it");
            return Known::Nothing;
        };
        let argument = variable.parameter.map(|position| &self.instance(home).arguments[position]);
        if let Some(known) = argument.filter(|&it| *it != Known::Nothing).or(self.values.get(&(id, home))) {
            return known.clone();
        } else if self.chain == LONGEST_CHAIN {
            return Known::Nothing;
        }
        // While its value is being looked for, nothing is known of it.
        self.values.insert((id, home), Known::Nothing);
        self.chain += 1;
        let known = descend(|| self.first_known(&variable.bindings, home));
        self.chain -= 1;
        self.values.insert((id, home), known.clone());
        known
    }

    /// A binding that makes a value is tried before one that may only use it.
    fn first_known(&mut self, bindings: &[Binding], instance: InstanceId) -> Known {
        let makes = |binding: &&Binding| !matches!(binding.value, Bound::Same(_) | Bound::Output(_));
        let ordered = bindings.iter().filter(makes).chain(bindings.iter().filter(|it| !makes(it)));
        for binding in ordered {
            if self.is_sure(binding, instance)
                && let value = self.bound(&binding.value, instance)
                && value != Known::Nothing
            {
                return value;
            }
        }
        Known::Nothing
    }

    fn is_sure(&mut self, binding: &Binding, instance: InstanceId) -> bool {
        binding.conditions.iter().all(|condition| match self.value(condition.subject, instance) {
            Known::Constant(value) if value.is(Tag::Atom) => {
                (value == condition.literal) == condition.matches
            }
            _ => false,
        })
    }

    fn bound(&mut self, bound: &Bound, instance: InstanceId) -> Known {
        match *bound {
            Bound::Procedure(procedure) => Known::Closure(procedure, instance),
            Bound::Built(ref built) => self.built(built, instance),
            Bound::Same(other) => self.value(other, instance),
            Bound::Field(record, feature) => match self.value(feature, instance) {
                Known::Constant(feature) => self.value(record, instance).field(feature, &self.program.store),
                _ => Known::Nothing,
            },
            Bound::Output(call) => self.output(call, instance),
        }
    }

    fn built(&mut self, built: &Built, instance: InstanceId) -> Known {
        let store = &self.program.store;
        let mut all = |parts: &[Built]| -> Vec<Known> {
            descend(|| parts.iter().map(|part| self.built(part, instance)).collect())
        };
        match built {
            Built::Source(source) => self.value(*source, instance),
            Built::Record(shape, parts) => {
                let shape = store.shape(*shape);
                let features = (0..shape.width).map(|position| shape.feature(position));
                Known::record(Known::Constant(shape.label), features.zip(all(parts)))
            }
            Built::List(parts) => {
                let mut heads = all(parts);
                let tail = heads.pop().and_then(|tail| tail.elements(store));
                tail.map_or(Known::Nothing, |tail| Known::list(heads.into_iter().chain(tail)))
            }
        }
    }

    /// What a call binds its last argument to.
    fn output(&mut self, id: CallId, instance: InstanceId) -> Known {
        let call = self.reading.call(id);
        let callee = self.value(call.callee, instance);
        let inputs = call
            .arguments
            .split_last()
            .assured("the output is an argument")
            .map_or(&[][..], |(_, inputs)| inputs);
        let (procedure, inputs) = match (self.builtin(&callee), inputs) {
            (Some(Builtin::NewClass), _) => return Known::Class(id, instance),
            (Some(Builtin::NewName), _) => return Known::Name(id),
            (Some(Builtin::NewRecord), &[label, _]) => return Known::record(self.value(label, instance), []),
            (Some(Builtin::NewObject), &[class]) => {
                return match self.value(class, instance) {
                    class @ (Known::Class(..) | Known::Constant(_)) => Known::Object(Rc::new(class)),
                    _ => Known::Nothing,
                };
            }
            (Some(Builtin::ByNeed), &[computation]) => (self.value(computation, instance), &[][..]),
            _ => (callee, inputs),
        };
        let Some((procedure, outer)) = self.closure(&procedure) else { return Known::Nothing };
        match self.reading.body(procedure).parameters.split_last() {
            Some((&result, others)) if others.len() == inputs.len() => {
                let inputs = self.values(inputs, instance);
                let inside = self.enter(procedure, outer, &inputs);
                self.value(Source::Variable(result), inside)
            }
            _ => Known::Nothing,
        }
    }
}
