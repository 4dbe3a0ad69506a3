//! The rules of the kernel language, as in sections 2.4, 2.7 and 4.1 of the book.
//!
//! A step pops a semantic statement (⟨s⟩, E). The rule for ⟨s⟩ gets E and the rest of the stack, and
//! returns the stack that it leaves. A rule that must wait or raise returns an [`Interrupt`] instead.

use super::{Arguments, Cause, Environment, Interrupt, Machine, Outcome, Stack};
use crate::oz::kernel::{Binder, Case, Code, Form, Operand, Pattern, ProcedureId, StatementId, Term};
use crate::oz::store::Value;
use crate::oz::syntax::Operator;
use crate::source::{Assured, descend};

impl Machine {
    #[inline(always)]
    pub(super) fn step(&mut self, code: &Code, stack: Stack) -> Outcome<Stack> {
        let (statement, env, stack) = stack.pop();
        match &code.statement(statement).form {
            Form::Sequence(first, second) => return Ok(self.sequence(stack, env, *first, *second)),
            Form::Local { binder, body, .. } => return Ok(self.local(stack, env, binder, *body)),
            Form::If { test, then, otherwise } => {
                return self.conditional(stack, env, test, *then, *otherwise);
            }
            Form::Case(case) => return self.case(stack, env, case),
            Form::Apply { callee, arguments, .. } => return self.apply(code, stack, env, callee, arguments),
            Form::Try(body, catch) => return Ok(self.attempt(stack, env, *body, *catch)),
            Form::Raise(exception) => return Err(Interrupt::Raise(self.lookup(env, exception))),
            // The rest push nothing. With no exception under way, a `catch` frame is like `skip`.
            Form::Skip | Form::Catch { .. } => {}
            Form::Bind(left, right) => self.bind_variables(env, left, right)?,
            Form::Value(target, term) => self.create_value(env, target, term)?,
            Form::Procedure(target, procedure) => self.create_procedure(code, env, target, *procedure)?,
            Form::Operation { operator, operands, result } => {
                self.builtin(env, *operator, operands, result)?
            }
            Form::Thread(body) => self.create_thread(env, *body),
        }
        Ok(stack)
    }

    /// `⟨s1⟩ ⟨s2⟩` pushes (⟨s2⟩, E), then (⟨s1⟩, E).
    #[inline(always)]
    fn sequence(&self, stack: Stack, env: Environment, first: StatementId, second: StatementId) -> Stack {
        let stack = self.push(stack, second, env);
        self.push(stack, first, env)
    }

    /// `local X in ⟨s⟩ end` creates a variable x and pushes (⟨s⟩, E + {X → x}).
    #[inline(always)]
    fn local(&mut self, stack: Stack, env: Environment, identifier: &Binder, body: StatementId) -> Stack {
        let variable = self.store.new_variable(identifier.stem, self.now);
        let inner = self.extend(env, identifier, variable);
        self.push(stack, body, inner)
    }

    /// `X = Y` unifies E(X) and E(Y).
    #[inline(always)]
    fn bind_variables(&mut self, env: Environment, left: &Operand, right: &Operand) -> Outcome<()> {
        self.unify(self.lookup(env, left), self.lookup(env, right))
    }

    /// `X = ⟨v⟩` builds the value, with E(Y) for each identifier Y in it, and unifies it with E(X).
    #[inline(always)]
    fn create_value(&mut self, env: Environment, target: &Operand, term: &Term) -> Outcome<()> {
        let value = self.build(env, term);
        self.unify(self.lookup(env, target), value)
    }

    /// `X = proc {$ …} ⟨s⟩ end` stores the code with its contextual environment: E cut down to the
    /// external references.
    #[inline(never)]
    fn create_procedure(
        &mut self,
        code: &Code,
        env: Environment,
        target: &Operand,
        id: ProcedureId,
    ) -> Outcome<()> {
        let contextual_environment = self.restrict(env, &code.procedure(id).external);
        let closure = self.store.closure(id, contextual_environment);
        if self.dynamic.is_on {
            self.remember_maker(closure);
        }
        self.unify(self.lookup(env, target), closure)
    }

    /// `{X Y1 … Yn}` waits until E(X) is determined, then pushes the procedure's body with
    /// CE + {Z1 → E(Y1), …, Zn → E(Yn)}.
    #[inline(always)]
    fn apply(
        &mut self,
        code: &Code,
        stack: Stack,
        env: Environment,
        callee: &Operand,
        arguments: &[Operand],
    ) -> Outcome<Stack> {
        let callee = self.determined(self.lookup(env, callee))?;
        match self.closure(code, callee) {
            Some(procedure) if procedure.parameters.len() == arguments.len() => {
                let inner = self.enter(code, stack, callee, procedure);
                for (parameter, argument) in procedure.parameters.iter().zip(arguments) {
                    self.adjoin(inner, parameter, self.lookup(env, argument));
                }
                Ok(self.push(stack, procedure.body, inner))
            }
            // A primitive, an object, or an error.
            _ => {
                let body = self.apply_other(code, stack.frame, callee, arguments)?;
                Ok(body.map_or(stack, |body| self.push(stack, body.statement, body.into())))
            }
        }
    }

    /// `X = Y + Z` and its like wait for their operands, then unify E(X) with the result.
    #[inline(always)]
    fn builtin(
        &mut self,
        env: Environment,
        operator: Operator,
        operands: &[Operand],
        result: &Option<Operand>,
    ) -> Outcome<()> {
        let result = result.as_ref().map(|result| self.lookup(env, result));
        let value = match operands {
            [left, right] if operator != Operator::Assign => {
                self.binary(operator, self.lookup(env, left), self.lookup(env, right))?
            }
            _ => {
                self.ready_for(result)?;
                let operand =
                    |at: usize| operands.get(at).map_or(Value::ABSENT, |operand| self.lookup(env, operand));
                self.operate(operator, &[operand(0), operand(1), operand(2)])?
            }
        };
        match result {
            Some(result) => self.unify(result, value),
            None => Ok(()),
        }
    }

    /// `if X then ⟨s1⟩ else ⟨s2⟩ end` waits until E(X) is determined, then pushes one branch.
    #[inline(always)]
    fn conditional(
        &mut self,
        stack: Stack,
        env: Environment,
        test: &Operand,
        then: StatementId,
        otherwise: StatementId,
    ) -> Outcome<Stack> {
        match self.determined(self.lookup(env, test))? {
            Value::TRUE => Ok(self.push(stack, then, env)),
            Value::FALSE => Ok(self.push(stack, otherwise, env)),
            other => Err(self.kernel_error("boolCaseType", &[other])),
        }
    }

    /// `case X of ⟨pattern⟩ then ⟨s1⟩ else ⟨s2⟩ end` waits until E(X) is determined. If label and arity
    /// match, it pushes ⟨s1⟩ with the pattern's identifiers mapped to the fields; otherwise (⟨s2⟩, E).
    #[inline(always)]
    fn case(&mut self, stack: Stack, env: Environment, case: &Case) -> Outcome<Stack> {
        let value = self.determined(self.lookup(env, &case.subject))?;
        if self.matches(value, &case.pattern) {
            let inner = self.enter_clause(env, case);
            for (position, identifier) in case.pattern.identifiers() {
                self.adjoin(inner, identifier, self.field_matched(value, &case.pattern, position));
            }
            Ok(self.push(stack, case.then, inner))
        } else if let Some(otherwise) = case.otherwise {
            Ok(self.push(stack, otherwise, env))
        } else {
            Err(self.no_else(&[value]))
        }
    }

    /// `try ⟨s1⟩ catch X then ⟨s2⟩ end` pushes (`catch X then ⟨s2⟩ end`, E), then (⟨s1⟩, E).
    #[inline(always)]
    fn attempt(&self, stack: Stack, env: Environment, body: StatementId, catch: StatementId) -> Stack {
        let stack = self.push(stack, catch, env);
        self.push(stack, body, env)
    }

    /// `raise X end` pops frames down to the first `catch Y then ⟨s⟩ end`, and pushes ⟨s⟩ with that
    /// frame's environment + {Y → E(X)}. With no such frame the stack ends up empty.
    pub(super) fn raise(&mut self, code: &Code, mut stack: Stack, exception: Value) -> Stack {
        while let Some((statement, env, rest)) = self.try_pop(stack) {
            if let Form::Catch { binder, handler } = &code.statement(statement).form {
                let inner = self.extend(env, binder, exception);
                return self.push(rest, *handler, inner);
            }
            stack = rest;
        }
        Stack::EMPTY
    }

    /// `thread ⟨s⟩ end` adds a stack that holds (⟨s⟩, E) to the multistack.
    fn create_thread(&mut self, env: Environment, body: StatementId) {
        self.spawn(self.push(Stack::EMPTY, body, env), Cause::Fork(self.running()));
    }

    #[inline(always)]
    pub fn matches(&self, value: Value, pattern: &Pattern) -> bool {
        match *pattern {
            Pattern::Literal(literal) => self.store.same_atomic(value, literal),
            Pattern::Record { shape, open: false, .. } => self.store.shape_of(value) == Some(shape),
            Pattern::Record { shape, open: true, .. } => {
                let shape = self.store.shape(shape);
                self.store.label(value) == Some(shape.label)
                    && (0..shape.width)
                        .all(|position| self.store.field(value, shape.feature(position)).is_some())
            }
        }
    }

    /// The field of a record for the one at `position` in a pattern that it matches.
    #[inline(always)]
    fn field_matched(&self, record: Value, pattern: &Pattern, position: usize) -> Value {
        match *pattern {
            Pattern::Record { shape, open: true, .. } => {
                let field = self.store.field(record, self.store.shape(shape).feature(position));
                field.assured("a record that matches has the pattern's features").unwrap_or(Value::ABSENT)
            }
            _ => self.store.field_at(record, position),
        }
    }

    #[inline(always)]
    fn build(&mut self, env: Environment, term: &Term) -> Value {
        match term {
            Term::Operand(operand) => self.lookup(env, operand),
            Term::List(parts) if let [Term::Operand(head), Term::Operand(tail)] = &**parts => {
                self.store.cons(self.lookup(env, head), self.lookup(env, tail))
            }
            _ => self.build_compound(env, term),
        }
    }

    /// It recurses as deep as the source nests, never as deep as the data.
    fn build_compound(&mut self, env: Environment, term: &Term) -> Value {
        let (Term::Record(_, parts) | Term::List(parts)) = term else { return self.build(env, term) };
        let parts: Arguments = descend(|| parts.iter().map(|part| self.build(env, part)).collect());
        match term {
            Term::Record(shape, _) => self.store.record(*shape, &parts),
            _ => {
                let list = parts.into_iter().rev().reduce(|tail, head| self.store.cons(head, tail));
                list.assured("a list has at least its tail").unwrap_or(Value::NIL)
            }
        }
    }
}
