//! The rules of the kernel language, as in sections 2.4, 2.7 and 4.1 of the book.
//!
//! Each rule takes the stack, whose top is the semantic statement (⟨s⟩, E) to run, and returns the
//! stack that it leaves. A rule that must wait or raise returns an [`Interrupt`] instead.

use super::{Arguments, Interrupt, Machine, Outcome, SemanticStatement};
use crate::oz::kernel::{Binder, Case, Code, Form, Operand, Pattern, ProcedureId, StatementId, Term};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::descend;

type Stack = SemanticStatement;

impl Machine {
    #[inline(always)]
    pub(super) fn step(&mut self, code: &Code, stack: Stack) -> Outcome<Stack> {
        let statement = code.statement(stack.statement);
        match &statement.form {
            Form::Sequence(first, _) | Form::Try(first, _) => return Ok(self.sequence(stack, *first)),
            Form::Local { binder, body, .. } => return Ok(self.local(stack, binder, *body)),
            Form::If { test, then, otherwise } => return self.conditional(stack, test, *then, *otherwise),
            Form::Case(case) => return self.case(stack, case),
            Form::Apply { callee, arguments, .. } => return self.apply(code, stack, callee, arguments),
            Form::Raise(exception) => return Err(Interrupt::Raise(self.lookup(stack, exception))),
            // With no exception under way, a `catch` frame does nothing.
            Form::Skip | Form::Catch { .. } => {}
            Form::Bind(left, right) => self.bind_variables(stack, left, right)?,
            Form::Value(target, term) => self.create_value(stack, target, term)?,
            Form::Procedure(target, procedure) => self.create_procedure(code, stack, target, *procedure)?,
            Form::Operation { operator, operands, result } => {
                self.builtin(stack, *operator, operands, result)?
            }
            Form::Thread(body) => self.create_thread(stack, *body),
        }
        Ok(self.under(stack, statement))
    }

    /// `⟨s1⟩ ⟨s2⟩` pushes (⟨s2⟩, E), then (⟨s1⟩, E).
    /// `try ⟨s1⟩ catch X then ⟨s2⟩ end` does the same, with the `catch` statement as the second.
    /// That ⟨s2⟩ lies under ⟨s1⟩ is known from the text, so only the top has to be named.
    #[inline(always)]
    fn sequence(&self, stack: Stack, first: StatementId) -> Stack {
        stack.replace(first)
    }

    /// `local X in ⟨s⟩ end` creates a variable x and pushes (⟨s⟩, E + {X → x}).
    #[inline(always)]
    fn local(&mut self, stack: Stack, binder: &Binder, body: StatementId) -> Stack {
        let variable = self.store.new_variable(binder.stem, self.now);
        self.extend(stack, binder, variable);
        stack.replace(body)
    }

    /// `X = Y` unifies E(X) and E(Y).
    #[inline(always)]
    fn bind_variables(&mut self, stack: Stack, left: &Operand, right: &Operand) -> Outcome<()> {
        self.unify(self.lookup(stack, left), self.lookup(stack, right))
    }

    /// `X = ⟨v⟩` builds the value, with E(Y) for each identifier Y in it, and unifies it with E(X).
    #[inline(always)]
    fn create_value(&mut self, stack: Stack, target: &Operand, term: &Term) -> Outcome<()> {
        let value = self.build(stack, term);
        self.unify(self.lookup(stack, target), value)
    }

    /// `X = proc {$ …} ⟨s⟩ end` stores the code with its contextual environment: E cut down to the
    /// external references.
    fn create_procedure(
        &mut self,
        code: &Code,
        stack: Stack,
        target: &Operand,
        id: ProcedureId,
    ) -> Outcome<()> {
        let closure = Value::new(Tag::Closure, self.store.words.len());
        self.store.words.push(Value::from_word(id));
        for reference in &code.procedure(id).external {
            self.store.words.push(self.lookup(stack, reference));
        }
        if self.dynamic {
            self.remember_maker(stack, closure);
        }
        self.unify(self.lookup(stack, target), closure)
    }

    /// `{X Y1 … Yn}` waits until E(X) is determined, then pushes the procedure's body with
    /// CE + {Z1 → E(Y1), …, Zn → E(Yn)}.
    #[inline(always)]
    fn apply(
        &mut self,
        code: &Code,
        stack: Stack,
        callee: &Operand,
        arguments: &[Operand],
    ) -> Outcome<Stack> {
        let callee = self.determined(self.lookup(stack, callee))?;
        match self.closure(code, callee).filter(|procedure| procedure.parameters.len() == arguments.len()) {
            Some(procedure) => {
                Ok(self.enter(code, stack, callee, procedure, |this, at| this.lookup(stack, &arguments[at])))
            }
            None => {
                let arguments = arguments.iter().map(|argument| self.lookup(stack, argument)).collect();
                self.apply_other(code, stack, callee, arguments)
            }
        }
    }

    /// `X = Y + Z` and its like wait for their operands, then unify E(X) with the result.
    #[inline(always)]
    fn builtin(
        &mut self,
        stack: Stack,
        operator: Operator,
        operands: &[Operand],
        result: &Option<Operand>,
    ) -> Outcome<()> {
        let result = result.as_ref().map(|result| self.lookup(stack, result));
        let value = match operands {
            [left, right] if operator != Operator::Assign => {
                self.binary(operator, self.lookup(stack, left), self.lookup(stack, right))?
            }
            _ => {
                let operands: Arguments =
                    operands.iter().map(|operand| self.lookup(stack, operand)).collect();
                self.ready_for(result)?;
                self.operate(operator, &operands)?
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
        test: &Operand,
        then: StatementId,
        otherwise: StatementId,
    ) -> Outcome<Stack> {
        match self.determined(self.lookup(stack, test))? {
            Value::TRUE => Ok(stack.replace(then)),
            Value::FALSE => Ok(stack.replace(otherwise)),
            other => Err(self.kernel_error("boolCaseType", &[other])),
        }
    }

    /// `case X of ⟨pattern⟩ then ⟨s1⟩ else ⟨s2⟩ end` waits until E(X) is determined. If label and arity
    /// match, it pushes ⟨s1⟩ with the pattern's identifiers mapped to the fields; otherwise (⟨s2⟩, E).
    #[inline(always)]
    fn case(&mut self, stack: Stack, case: &Case) -> Outcome<Stack> {
        let value = self.determined(self.lookup(stack, &case.subject))?;
        if !self.matches(value, &case.pattern) {
            return case
                .otherwise
                .map(|otherwise| stack.replace(otherwise))
                .ok_or_else(|| self.no_else(&[value]));
        }
        if let (Pattern::Record { shape, fields, open }, Some(serial)) = (&case.pattern, case.serial) {
            for (position, binder) in fields.iter().enumerate() {
                let Some(binder) = binder else { continue };
                self.slots[(stack.activation + binder.slot) as usize] = match open {
                    false => self.store.words[value.index() + 1 + position],
                    true => self
                        .store
                        .field(value, self.store.shape(*shape).feature(position))
                        .unwrap_or(Value::ABSENT),
                };
            }
            self.number_environment(stack.activation + serial);
        }
        Ok(stack.replace(case.then))
    }

    /// `raise X end` pops frames down to the first `catch Y then ⟨s⟩ end`, and pushes ⟨s⟩ with that
    /// frame's environment + {Y → E(X)}. With no such frame the stack ends up empty.
    pub(super) fn raise(&mut self, code: &Code, stack: Stack, exception: Value) -> Stack {
        let catch =
            self.frames(stack).skip(1).find_map(|frame| match &code.statement(frame.statement).form {
                Form::Catch { binder, handler } => Some((frame, binder, *handler)),
                _ => None,
            });
        let left = catch.map_or(Stack::EMPTY, |(frame, binder, handler)| {
            self.extend(frame, binder, exception);
            frame.replace(handler)
        });
        self.record_fault(exception, stack, left);
        left
    }

    /// `thread ⟨s⟩ end` adds a stack that holds (⟨s⟩, E) to the multistack.
    fn create_thread(&mut self, stack: Stack, body: StatementId) {
        self.spawn(stack.replace(body));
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

    #[inline(always)]
    fn build(&mut self, stack: Stack, term: &Term) -> Value {
        match term {
            Term::Operand(operand) => self.lookup(stack, operand),
            Term::List(parts) if let [Term::Operand(head), Term::Operand(tail)] = &**parts => {
                self.store.cons(self.lookup(stack, head), self.lookup(stack, tail))
            }
            _ => self.build_compound(stack, term),
        }
    }

    /// It recurses as deep as the source nests, never as deep as the data.
    fn build_compound(&mut self, stack: Stack, term: &Term) -> Value {
        let (Term::Record(_, parts) | Term::List(parts)) = term else { return self.build(stack, term) };
        let parts: Arguments = descend(|| parts.iter().map(|part| self.build(stack, part)).collect());
        match term {
            Term::Record(shape, _) => self.store.record(*shape, &parts),
            _ => {
                parts.into_iter().rev().reduce(|tail, head| self.store.cons(head, tail)).unwrap_or(Value::NIL)
            }
        }
    }
}
