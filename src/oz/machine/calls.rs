//! Entering procedures, methods and primitives.

use super::{
    ActivationId, Arguments, Environment, Expected, Machine, Outcome, Primitive, SemanticStatement, Stack,
};
use crate::oz::kernel::{Code, Operand, Procedure, header};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::Author;
use crate::trace::Step;

/// Most activations have no more slots than this.
const USUAL_SLOTS: usize = 24;

impl Machine {
    #[inline(always)]
    pub fn closure<'c>(&self, code: &'c Code, value: Value) -> Option<&'c Procedure> {
        value.is(Tag::Closure).then(|| code.procedure(self.store.code_of(value)))
    }

    pub fn primitive(&self, value: Value) -> Option<&'static Primitive> {
        value.is(Tag::Primitive).then(|| self.constants.primitives[value.index()])
    }

    /// How many arguments a procedure takes.
    pub fn arity(&self, value: Value) -> Option<usize> {
        let written = self.closure(&self.code, value).map(|procedure| procedure.parameters.len());
        written.or_else(|| self.primitive(value).map(Primitive::arity))
    }

    /// Makes the activation with which a thread starts. Its parameters are still to be filled in.
    #[inline(always)]
    pub(super) fn activate(&mut self, procedure: &Procedure, call: Step) -> ActivationId {
        self.activate_over(procedure, 0, call, SemanticStatement::EMPTY, 0)
    }

    #[inline(always)]
    fn activate_over(
        &mut self,
        procedure: &Procedure,
        context: u32,
        call: Step,
        below: SemanticStatement,
        depth: u32,
    ) -> ActivationId {
        let activation = self.slots.len();
        // To add a fixed number of slots and take some back is the fastest way to add a few.
        self.slots.extend_from_slice(&[Value::ABSENT; USUAL_SLOTS]);
        let header = Machine::header(context, call, self.environments, below, depth);
        self.slots[activation..][..header.len()].copy_from_slice(&header);
        self.environments += 1;
        let end = activation + procedure.slots.max(header::SIZE) as usize;
        while self.slots.len() < end {
            self.slots.extend_from_slice(&[Value::ABSENT; USUAL_SLOTS]);
        }
        self.slots.truncate(end);
        ActivationId(activation as u32)
    }

    /// The first slots of an activation, in the order of [`header`].
    #[inline(always)]
    pub(super) fn header(
        context: u32,
        call: Step,
        serial: u32,
        below: SemanticStatement,
        depth: u32,
    ) -> [Value; header::SIZE as usize] {
        [context, call.0, serial, below.statement.0, below.activation.0, depth].map(Value::from_word)
    }

    /// The step that made the call in which a frame runs.
    #[inline(always)]
    pub fn call_of(&self, frame: SemanticStatement) -> Step {
        Step(self.slots[frame.activation.slot(header::CALL)].word())
    }

    /// Calls that translation made, and those inside the library, are part of the call around them.
    #[inline(always)]
    pub fn counts_as_call(code: &Code, caller: SemanticStatement, procedure: &Procedure) -> bool {
        !(matches!(procedure.author, Author::Generated)
            || (procedure.library && code.statement(caller.statement).library))
    }

    /// The environment of a procedure's body, which starts as CE. The call has been popped off the stack.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        code: &Code,
        stack: Stack,
        closure: Value,
        procedure: &Procedure,
    ) -> Environment {
        let frame = stack.frame;
        let caller = code.statement(stack.frame.statement);
        let call =
            if Machine::counts_as_call(code, frame, procedure) { self.now } else { self.call_of(frame) };
        let below = self.under(frame, caller);
        let depth = self.depth_of(frame, caller) - 1;
        let activation = self.activate_over(procedure, self.store.context_of(closure), call, below, depth);
        if self.dynamic.is_on {
            self.inherit(frame, closure, procedure, activation);
        }
        Environment { activation }
    }

    /// Applies a determined value that may be anything. Gives the body to push, if it comes to a procedure.
    #[inline(never)]
    pub(super) fn apply_other(
        &mut self,
        code: &Code,
        call: SemanticStatement,
        mut callee: Value,
        operands: &[Operand],
    ) -> Outcome<Option<SemanticStatement>> {
        let mut arguments = Arguments::new();
        operands.iter().for_each(|operand| arguments.push(self.lookup(call, operand)));
        // `Procedure.apply` can be made to apply itself for ever.
        for _ in 0..1000 {
            if let Some(primitive) = self.primitive(callee).filter(|it| it.arity() == arguments.len()) {
                self.call_primitive(primitive, &arguments)?;
                let Some((next, passed)) = self.scratch.tail_call.take() else {
                    return Ok(None);
                };
                callee = self.determined(next)?;
                arguments = passed;
                continue;
            }
            if let (Some(object), &[message]) = (self.store.object(callee), &arguments[..]) {
                (callee, arguments) = self.dispatch(object.class, callee, message)?;
            }
            match self.arity(callee) {
                Some(arity) if arity == arguments.len() => {}
                None if self.store.object(callee).is_none() => break,
                _ => {
                    let arguments = self.store.list(&arguments);
                    return Err(self.kernel_error("arity", &[callee, arguments]));
                }
            }
            if let Some(procedure) = self.closure(code, callee) {
                self.record_rule(super::Rule::Apply);
                let inner = self.enter(code, Stack::of(call), callee, procedure);
                for (parameter, argument) in procedure.parameters.iter().zip(arguments) {
                    self.adjoin(inner, parameter, argument);
                }
                return Ok(Some(SemanticStatement::new(procedure.body, inner.activation)));
            }
        }
        Err(self.type_error(Expected::Procedure.words(), callee))
    }

    #[inline(always)]
    fn call_primitive(&mut self, primitive: &Primitive, arguments: &[Value]) -> Outcome<()> {
        self.record_rule(primitive.rule);
        let (inputs, result) = arguments.split_at(primitive.inputs);
        self.ready_for(result.first().copied())?;
        let value = (primitive.run)(self, inputs)?;
        result.first().map_or(Ok(()), |&result| self.unify(result, value))
    }

    /// Makes the running primitive end in a call of `callee`.
    pub fn call_instead(&mut self, callee: Value, arguments: &[Value]) -> Outcome<Value> {
        self.scratch.tail_call = Some((callee, arguments.into()));
        Ok(Value::UNIT)
    }

    /// The method of `class` for a message, or its `otherwise`, with the arguments to call it with.
    pub fn dispatch(&mut self, class: Value, object: Value, message: Value) -> Outcome<(Value, Arguments)> {
        let message = self.determined(message)?;
        let label =
            self.store.label(message).ok_or_else(|| self.type_error("a record as its message", message))?;
        let method =
            |this: &Machine, label| this.store.class(class)?.methods.get(&label).map(|&(method, _)| method);
        let (method, message) = match method(self, label) {
            Some(method) => (method, message),
            None => {
                let otherwise = self.store.atom("otherwise");
                let method =
                    method(self, otherwise).ok_or_else(|| self.object_error("lookup", &[class, message]))?;
                (method, self.store.tuple(otherwise, &[message]))
            }
        };
        Ok((self.determined(method)?, [object, message][..].into()))
    }
}
