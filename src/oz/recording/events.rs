//! What happened in each step.

use std::ops::Range;

use super::OzRecording;
use crate::oz::kernel::{Form, Operand, Place, Procedure};
use crate::oz::machine::{Reason, Rule, SemanticStatement};
use crate::oz::store::{Symbol, Tag, Value};
use crate::oz::syntax::Author;
use crate::source::Span;
use crate::source::text::script_digit;
use crate::trace::{
    Changes, Events, Look, Raised, Returned, Step, Subject, Suspension, ThreadId, Transition, Uses,
    VariableId, VariableKey,
};

/// In the order of [`Rule`].
pub const RULES: &[(&str, &str)] = &[
    ("skip", "does nothing"),
    ("sequence", "splits two statements into two frames"),
    ("local", "creates one variable and extends the environment"),
    ("bind", "unifies two identifiers' variables"),
    ("value", "builds a number or record and unifies a variable with it"),
    ("procedure", "stores a procedure's code with its contextual environment"),
    ("apply", "pushes the body of a procedure"),
    ("builtin", "does one built-in operation"),
    ("if", "pushes one of two branches, by a boolean"),
    ("case", "pushes one of two branches, by a pattern"),
    ("try", "pushes a catch frame, then the body"),
    ("raise", "pops frames down to a catch frame"),
    ("catch", "drops a catch frame that was not needed"),
    ("thread", "adds a stack to the multistack"),
    ("by-need", "adds a trigger to τ"),
    ("new-port", "adds a port to μ"),
    ("send", "extends a port's stream"),
    ("new-cell", "adds a cell to μ"),
    ("exchange", "reads or writes μ"),
    ("suspend", "leaves a statement on top because what it needs is unbound"),
    ("trigger", "takes a trigger out of τ and starts its thread"),
    ("declare", "pushes the next section of the file"),
    ("feed", "starts a thread for a statement that was typed in"),
];

pub(super) fn method_name(procedure: &Procedure, bare: bool) -> Option<&str> {
    let Author::Method { name, label, .. } = &procedure.author else { return None };
    Some(if bare { label } else { name })
}

impl OzRecording {
    /// What a step popped, with the form of its statement.
    pub(super) fn popped(&self, step: Step) -> (SemanticStatement, &Form) {
        let frame = self.machine.history.popped(step);
        (frame, &self.machine.code.statement(frame.statement).form)
    }

    /// The name by which a call's procedure is best known, or else its value.
    pub(super) fn callee_name(&self, step: Step) -> String {
        let (frame, Form::Apply { callee, .. }) = self.popped(step) else { return String::new() };
        let value = || self.brief(self.machine.lookup(frame, callee), step);
        self.name_of_callee(frame, callee, step).map_or_else(value, str::to_owned)
    }

    pub(super) fn name_of_callee(
        &self,
        frame: SemanticStatement,
        callee: &Operand,
        step: Step,
    ) -> Option<&str> {
        let value = self.machine.store.resolve_at(self.machine.lookup(frame, callee), step);
        let own = self.machine.procedure_name(value).filter(|_| value.is(Tag::Closure));
        // A temporary's name, or one inside the library, would tell the user nothing.
        let is_telling =
            (callee.span != Span::NONE && !self.machine.place(frame).1) || value.is(Tag::Primitive);
        let written = callee.name.filter(|_| is_telling).map(|name| self.machine.store.symbols.text(name));
        // The library has several names for a procedure, such as `Map` and `List.map`.
        if let Place::Constant(_) = callee.place { written.or(own) } else { own.or(written) }
    }

    pub(super) fn call_text(&self, step: Step, state: Step, most: usize) -> Option<String> {
        let (frame, Form::Apply { arguments, for_result, .. }) = self.popped(step) else { return None };
        let mut values: Vec<Value> =
            arguments.iter().map(|argument| self.machine.lookup(frame, argument)).collect();
        values.pop_if(|_| *for_result);
        let look = Look::line((most / values.len().max(1)).max(12));
        let shown = values.iter().take(20).map(|&value| format!(" {}", self.value_text(value, state, look)));
        Some(format!("{{{}{}}}", self.callee_name(step), shown.collect::<String>()))
    }

    fn as_result(&self, result: Value, most: usize) -> Returned {
        let store = &self.machine.store;
        let last = self.machine.now();
        let awaited =
            Some(store.resolve(result)).filter(|it| it.is(Tag::Variable)).map(|it| store.variable(it).key());
        let step = store.chain(result, last).map(|(_, bound)| bound).max().filter(|_| awaited.is_none());
        Returned { value: self.abridged(result, last, most), step, awaited }
    }

    /// `Queue,put`, or `put` of any class unless a rule has that name.
    fn method_subject(&self, word: &str) -> Option<Subject> {
        let any_class = !word.contains(',');
        let is_meant = |procedure: &Procedure| method_name(procedure, any_class) == Some(word);
        let found = self.machine.code.procedures.iter().position(is_meant);
        found
            .filter(|_| RULES.iter().all(|&(rule, _)| rule != word))
            .map(|id| Subject::Method(id as u32, any_class))
    }

    pub(super) fn variable_called(&self, word: &str) -> Option<VariableKey> {
        let plain: String = word.chars().map(|c| script_digit(c).map_or(c, |(_, digit)| digit)).collect();
        let digits = plain.len() - plain.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        // In `a12` the stem may be `a` or `a1`.
        (1..=digits).rev().find_map(|digits| {
            let (stem, serial) = plain.split_at(plain.len() - digits);
            let stem = stem.strip_suffix('_').unwrap_or(stem);
            let bare = stem.trim_end_matches(['\'', '′']);
            self.machine.store.variable_named(bare, serial.parse().ok()?, bare != stem)
        })
    }
}

impl Events for OzRecording {
    fn transition(&self, step: Step) -> Transition {
        let machine = &self.machine;
        let frame = self.machine.history.popped(step);
        let rule = self.machine.rule(step);
        let (span, library) = self.machine.place(frame);
        Transition {
            rule: RULES[rule as usize].0,
            thread: machine.history.thread(step),
            span,
            depth: if machine.history.only_pushed(step) { 0 } else { machine.depth(frame) },
            call: machine.call_of(frame),
            library,
            begins_statement: machine.code.statement(frame.statement).begins
                && !machine.history.only_pushed(step),
        }
    }

    fn changes(&self, step: Step) -> Changes {
        let store = &self.machine.store;
        let history = &self.machine.history;
        let created =
            store.variables_until(step.saturating_sub(1)) as u32..store.variables_until(step) as u32;
        let bound = store.bound_in(step).iter().copied().filter(|index| !created.contains(index));
        let entry = |entity: Value| {
            history.mutable(step).partition_point(|(_, other)| other.index() < entity.index()) as u32
        };
        Changes {
            variables: bound.chain(created.clone()).collect(),
            mutable: history.written(step).map(entry).collect(),
            discarded: history.fault(step).map_or(0, |fault| fault.discarded),
        }
    }

    fn uses(&self) -> Uses {
        let machine = &self.machine;
        Uses {
            threads: self.later_uses.threads || machine.has_threads(),
            triggers: self.later_uses.triggers || machine.has_triggers(),
            mutable: self.later_uses.mutable || machine.history.has_mutable(),
            output: self.later_uses.output || machine.output.part_count() > 0,
        }
    }

    fn exceptions(&self) -> &[Step] {
        self.machine.history.fault_steps()
    }

    fn raised(&self, step: Step) -> Option<Raised> {
        self.raised_at(step)
    }

    fn exception_text(&self, step: Step, most: usize) -> String {
        self.machine.history.fault(step).map(|fault| self.fault_text(step, fault, most)).unwrap_or_default()
    }

    fn exception_in_hand(&self, step: Step, thread: ThreadId) -> Option<Raised> {
        self.raised_at(self.fault_in_hand(step, thread)?)
    }

    fn raised_again(&self, raised: Raised) -> Option<Raised> {
        self.raised_at(self.fault_after(raised.step)?)
    }

    fn suspensions(&self) -> Range<usize> {
        self.machine.suspension_count(self.machine.history.first())..self.machine.suspension_count(Step::MAX)
    }

    fn suspension_step(&self, index: usize) -> Step {
        self.machine.suspension(index as u32).step
    }

    fn suspension(&self, index: usize) -> Suspension {
        let own = self.machine.suspension(index as u32);
        let awaited = match own.reason {
            Reason::Lock(lock) => vec![self.brief(lock, own.step)],
            _ => own
                .variables
                .iter()
                .take(100)
                .map(|variable| self.machine.store.variable_name(variable.index()))
                .collect(),
        };
        Suspension {
            step: own.step,
            thread: own.thread,
            span: self.machine.site(self.machine.history.popped(own.step)),
            awaited,
            woken: own.woken,
        }
    }

    fn is_call(&self, step: Step) -> bool {
        let machine = &self.machine;
        self.machine.rule(step) == Rule::Apply
            && machine.call_of(machine.stack(step, machine.history.thread(step))) == step
    }

    fn returned(&self, step: Step, most: usize) -> Option<Returned> {
        let (frame, Form::Apply { arguments, for_result, .. }) = self.popped(step) else { return None };
        let returned =
            self.as_result(self.machine.lookup(frame, arguments.last().filter(|_| *for_result)?), most);
        Some(Returned { step: returned.step.filter(|&bound| bound > step), ..returned })
    }

    fn remembers(&self, call: Step) -> bool {
        self.machine.history.remembers(call)
    }

    fn calls_skipped(&self, call: Step) -> usize {
        if call == 0 { 0 } else { self.machine.history.skipped(call) as usize }
    }

    fn result(&self, variable: VariableId, most: usize) -> Option<Returned> {
        Some(self.as_result(Value::variable(variable), most))
    }

    fn subject(&self, word: &str) -> Option<Subject> {
        let identifier = !word.starts_with(char::is_lowercase);
        let symbol = self.machine.store.symbols.find(word).filter(|_| identifier);
        symbol.map(|symbol| Subject::Identifier(symbol.0)).or_else(|| self.method_subject(word))
    }

    fn mentions(&self, step: Step, subject: Subject) -> bool {
        let machine = &self.machine;
        let (frame, form) = self.popped(step);
        let store = &machine.store;
        match (form, subject) {
            _ if machine.history.only_pushed(step) => false,
            (_, Subject::Method(id, bare)) => {
                let entered = || machine.procedure_of(machine.stack(step, machine.history.thread(step)));
                self.is_call(step)
                    && method_name(entered(), bare) == method_name(machine.code.procedure(id), bare)
            }
            (Form::Sequence(..), _) => false,
            (Form::Apply { callee, .. }, Subject::Identifier(name))
                if machine.procedure_name(store.resolve_at(machine.lookup(frame, callee), step))
                    == Some(store.symbols.text(Symbol(name))) =>
            {
                true
            }
            (_, Subject::Identifier(name)) => form.names(Symbol(name)),
            (_, Subject::Variable(id)) => {
                let variable = store.variable(Value::variable(id));
                let used = || {
                    form.operands()
                        .iter()
                        .any(|operand| machine.lookup(frame, operand) == Value::variable(id))
                };
                variable.created == step
                    || variable.bound_by(step) == Some(step)
                    || (variable.created < step && used())
            }
        }
    }

    fn lookups(&self, step: Step) -> Vec<(String, String)> {
        let (frame, form) = self.popped(step);
        let found = |operand: &Operand| {
            let entity = self.entity_text(self.machine.lookup(frame, operand), step - 1, Look::line(40));
            Some((self.machine.store.symbols.text(operand.name?).to_owned(), entity))
        };
        form.operands().iter().filter(|_| !self.machine.history.only_pushed(step)).filter_map(found).collect()
    }
}
