//! What happened in each step.

use super::OzRecording;
use super::data::datum;
use crate::oz::kernel::{Form, Operand, Place, Procedure, ProcedureId};
use crate::oz::machine::{Reason, Rule, SemanticStatement};
use crate::oz::store::{Symbol, Tag, Value};
use crate::oz::syntax::Author;
use crate::source::Span;
use crate::source::text::script_digit;
use crate::trace::{
    Changes, Look, Query, Step, Steps, Subject, Suspension, Transition, VariableId, VariableKey, Within,
};

/// The name and the description of each rule, in the order of [`Rule`].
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
        let frame = self.machine.history().popped(step);
        (frame, &self.machine.code().statement(frame.statement).form)
    }

    /// The nearest place in the user's own text to the statement that a step popped.
    pub(super) fn step_site(&self, step: Step) -> Span {
        self.machine.site(self.machine.history().popped(step))
    }

    pub(super) fn is_in_library(&self, frame: SemanticStatement) -> bool {
        let (_, library) = self.machine.place(frame);
        library
    }

    /// The best name for the procedure that a step calls. If it has no name, this is its value.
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
        let value = self.machine.store().resolve_at(self.machine.lookup(frame, callee), step);
        let own = self.machine.procedure_name(value).filter(|_| value.is(Tag::Closure));
        // A temporary's name, or one inside the library, would tell the user nothing.
        let is_informative =
            (callee.span != Span::NONE && !self.is_in_library(frame)) || value.is(Tag::Primitive);
        let written =
            callee.name.filter(|_| is_informative).map(|name| self.machine.store().symbols.text(name));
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

    /// The method that a word names. `Queue,put` names one method. `put` names that method of every class,
    /// unless a rule is called so.
    fn method_subject(&self, word: &str) -> Option<Subject> {
        let any_class = !word.contains(',');
        let is_meant = |procedure: &Procedure| method_name(procedure, any_class) == Some(word);
        let found = self.machine.code().procedures.iter().position(is_meant);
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
            self.machine.store().variable_named(bare, serial.parse().ok()?, bare != stem)
        })
    }

    /// Whether a step has entered the body of a procedure. The step must be in this chapter.
    pub(super) fn is_call(&self, step: Step) -> bool {
        let machine = &self.machine;
        self.machine.rule(step) == Rule::Apply
            && machine.call_of(machine.stack(step, machine.history().thread(step))) == step
    }

    fn step_mentions(&self, step: Step, subject: Subject) -> bool {
        let machine = &self.machine;
        let (frame, form) = self.popped(step);
        let store = machine.store();
        match (form, subject) {
            _ if machine.history().only_pushed(step) => false,
            (_, Subject::Method(id, bare)) => {
                let entered = || machine.procedure_of(machine.stack(step, machine.history().thread(step)));
                self.is_call(step)
                    && method_name(entered(), bare)
                        == method_name(machine.code().procedure(ProcedureId(id)), bare)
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
}

impl Steps for OzRecording {
    fn transition(&self, step: Step) -> Transition {
        let machine = &self.machine;
        let frame = self.machine.history().popped(step);
        let rule = self.machine.rule(step);
        let (span, library) = self.machine.place(frame);
        Transition {
            rule: RULES[rule as usize].0,
            thread: machine.history().thread(step),
            span,
            depth: if machine.history().only_pushed(step) { 0 } else { machine.depth(frame) },
            call: machine.call_of(frame),
            library,
            begins_statement: machine.code().statement(frame.statement).begins
                && !machine.history().only_pushed(step),
            // Readers ask about an application of an earlier chapter only if it made a call.
            makes_call: rule == Rule::Apply && (step <= self.first() || self.is_call(step)),
            forgotten_callers: machine.history().skipped(step),
        }
    }

    fn changes(&self, step: Step) -> Changes {
        let store = self.machine.store();
        let history = self.machine.history();
        let created =
            store.variables_until(step.saturating_sub(1)) as u32..store.variables_until(step) as u32;
        let bound = store.bound_in(step).iter().copied().filter(|index| !created.contains(index));
        let entry = |entity: Value| {
            history.mutable(step).partition_point(|(_, other)| other.index() < entity.index()) as u32
        };
        Changes {
            variables: bound.chain(created.clone()).map(VariableId).collect(),
            mutable: history.written(step).map(entry).collect(),
            discarded: history.fault(step).map_or(0, |fault| fault.discarded),
        }
    }

    fn suspension(&self, index: usize) -> Suspension {
        let own = self.machine.suspension(index as u32);
        let awaited = match own.reason {
            Reason::Lock(lock) => vec![self.brief(lock, own.step)],
            _ => own
                .variables
                .iter()
                .take(100)
                .map(|variable| self.machine.store().variable_name(variable.index()))
                .collect(),
        };
        Suspension {
            step: own.step,
            thread: own.thread,
            span: self.step_site(own.step),
            awaited,
            variable: own.variables.first().copied().map(datum),
            lock: self.wanted_lock(own).map(|(lock, holder)| (datum(lock), holder)),
            woken: own.woken,
        }
    }

    fn find(&self, word: &str) -> Option<Query> {
        let may_be_identifier = !word.starts_with(char::is_lowercase);
        let symbol = self.machine.store().symbols.find(word).filter(|_| may_be_identifier);
        let subject =
            || symbol.map(|symbol| Subject::Identifier(symbol.0)).or_else(|| self.method_subject(word));
        self.variable_called(word).map(Query::Variable).or_else(|| subject().map(Query::Subject))
    }

    fn mentions(&self, subject: Subject, within: Within) -> bool {
        match within {
            Within::Step(step) => self.step_mentions(step, subject),
            Within::Chapter(contents) => self.could_mention(contents, subject),
        }
    }
}
