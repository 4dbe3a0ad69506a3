//! One sentence for each step, with its real names and values.

use super::OzRecording;
use crate::oz::kernel::{Binder, Case, Form, Operand, StatementId};
use crate::oz::library::unsupported;
use crate::oz::machine::{Change, Effects, Fault, Output, Reason, Rule, SemanticStatement, Visibility};
use crate::oz::store::print::Variables;
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::text::{counted, cut, listed};
use crate::source::{Assured, Span};
use crate::trace::{Look, Step, ThreadId, Timeline, VariableId};

/// A step that is being described.
pub struct Describer<'a> {
    pub run: &'a OzRecording,
    pub step: Step,
    pub frame: SemanticStatement,
    /// The top of the thread's stack after the step.
    pub after: SemanticStatement,
}

impl OzRecording {
    pub(super) fn describer(&self, step: Step) -> Describer<'_> {
        let history = self.machine.history();
        Describer {
            run: self,
            step,
            frame: history.popped(step),
            after: self.machine.stack(step, history.thread(step)),
        }
    }
}

impl Describer<'_> {
    pub fn sentence(&self) -> String {
        let machine = &self.run.machine;
        let step = self.step;
        let main = match (machine.history().fault(step), self.run.machine.rule(step)) {
            (Some(fault), _) => self.raised(fault),
            _ if step == machine.now() && machine.limit().is_some() && self.after == self.frame => {
                let lacking =
                    machine.lacking().map(|name| unsupported(name, Span::NONE).title + ", so the run ends");
                lacking.unwrap_or_else(|| "this would go past the memory limit".to_owned())
            }
            (_, Rule::Suspend) => self.suspension(),
            (_, Rule::Trigger) => self.trigger(),
            (_, Rule::Declare) => format!("the next section goes on the stack of thread {}", self.thread()),
            (_, Rule::Feed) => format!(
                "thread {} starts with the fed statement {}",
                self.thread(),
                self.code(self.frame.statement)
            ),
            (_, rule) => self.statement(rule),
        };
        let woken: Vec<String> = machine.history().woken(step).map(|thread| thread.to_string()).collect();
        let wakes = match woken.len() {
            0 => String::new(),
            count => format!("; that wakes thread{} {}", if count > 1 { "s" } else { "" }, listed(woken)),
        };
        let ended = self.run.recorded().uses.threads && machine.ended_in(step, self.thread());
        format!(
            "{main}{wakes}{}.",
            if ended { format!("; thread {} ends", self.thread()) } else { String::new() }
        )
    }

    fn statement(&self, rule: Rule) -> String {
        let environment = self.run.environment_name(self.after);
        match self.form() {
            Form::Skip => "skip does nothing, and is popped".to_owned(),
            Form::Sequence(first, _) => {
                format!("the sequence is split, and {} goes on top of the rest", self.code(*first))
            }
            Form::Local { binder, .. } => {
                let name = self.run.machine.store().symbols.text(binder.name);
                let variable = self.run.machine.declared(self.frame, binder);
                let variable = self.entity(variable);
                format!(
                    "{variable} is created, unbound, and {environment} = {} + {{{name} → {variable}}}",
                    self.run.environment_name(self.frame)
                )
            }
            Form::Bind(left, _) | Form::Value(left, _) => self.bindings().unwrap_or_else(|| {
                format!("both sides are already {}, so nothing changes", self.before(left))
            }),
            Form::Procedure(target, _) => {
                let context = self.run.machine.contextual_environment(
                    self.run.machine.store().resolve_at(self.lookup(target), self.step),
                );
                let context = self.run.mappings_text(&context, self.step, Look::line(40));
                format!(
                    "{} is bound to a procedure value with CE = {context}",
                    self.entity(self.lookup(target))
                )
            }
            Form::Apply { callee, .. } if rule == Rule::Apply => self.application(callee, &environment),
            Form::Apply { arguments, .. } => self.primitive(rule, arguments),
            Form::Operation { operator, operands, result } => {
                self.operation(*operator, operands, result.as_ref())
            }
            Form::If { test, then, .. } => {
                let branch = if self.after.statement == *then { "then" } else { "else" };
                format!("{}, so the {branch} branch is pushed with {environment}", self.name_and_value(test))
            }
            Form::Case(case) => self.case(case, &environment),
            Form::Try(..) => "a catch frame is pushed, and the body of the try on top of it".to_owned(),
            Form::Catch { .. } => "nothing was raised, so the catch frame is dropped".to_owned(),
            Form::Thread(body) => {
                format!(
                    "thread {} is created, with {} on its stack",
                    self.run.machine.thread_count(self.step),
                    self.code(*body)
                )
            }
            Form::Raise(exception) => format!("{} is raised", self.before(exception)),
        }
    }

    fn application(&self, callee: &Operand, environment: &str) -> String {
        let procedure = self.run.machine.procedure_of(self.after);
        let parameter = |binder: &Binder| (binder.name, self.run.machine.declared(self.after, binder));
        let parameters: Vec<_> = procedure.parameters.iter().map(parameter).collect();
        let start = if procedure.dynamic { self.run.environment_name(self.frame) } else { "CE".to_owned() };
        let added = match parameters.is_empty() {
            true => String::new(),
            false => format!(" + {}", self.run.mappings_text(&parameters, self.step, Look::line(30))),
        };
        let name = procedure.name.as_deref().map_or_else(|| self.entity(self.lookup(callee)), str::to_owned);
        format!("the body of {name} is pushed with {environment} = {start}{added}")
    }

    fn primitive(&self, rule: Rule, arguments: &[Operand]) -> String {
        let machine = &self.run.machine;
        let step = self.step;
        let primitive = machine.primitive_called(self.frame, step);
        let has = |effects| primitive.is_some_and(|primitive| primitive.effects.contains(effects));
        let shown = |position: usize| {
            arguments.get(position).map_or_else(String::new, |argument| self.before(argument))
        };
        let named = |position: usize| {
            arguments.get(position).map_or_else(String::new, |argument| self.entity(self.lookup(argument)))
        };
        let holder = || self.holder(arguments.first()?);
        let name = self.run.callee_name(step);
        let bindings = self.bindings();
        let and = bindings.as_ref().map(|bindings| format!(", and {bindings}")).unwrap_or_default();
        let written = machine.history().written(step).next().map(|entity| self.run.brief(entity, step));
        match (rule, machine.output().after(step - 1).next().filter(|&(printed, _)| printed == step), written)
        {
            (_, Some((_, Output::Browsed(value))), _) => {
                format!("the browser shows {}", machine.anonymous_text(value, step, 48))
            }
            (_, Some((_, Output::Shown(value))), _) => {
                format!("{name} prints {}", machine.anonymous_text(value, step, 48))
            }
            (_, Some((_, Output::Text(text) | Output::Settled(text))), _) => {
                format!("{name} prints \"{}\"", cut(&text, 48))
            }
            (Rule::ByNeed, ..)
                if self.run.machine.thread_count(step) > self.run.machine.thread_count(step - 1) =>
            {
                format!(
                    "{} is wanted already, so thread {} starts at once to compute it",
                    named(1),
                    self.run.machine.thread_count(step)
                )
            }
            (Rule::ByNeed, ..) => format!(
                "trig({}, {}) is added to τ; nothing is computed until {1} is needed",
                named(0),
                named(1)
            ),
            (Rule::NewPort, _, Some(port)) => {
                format!("{port} is added to μ with the stream {}{and}", named(0))
            }
            (Rule::NewCell, _, Some(cell)) if arguments.len() == 2 => {
                format!("{cell} is added to μ holding {}{and}", shown(0))
            }
            (Rule::NewCell, _, Some(entity)) => format!("{entity} is added to μ{and}"),
            (Rule::Send, _, Some(port)) => {
                format!("{} is sent to {}{and}", shown(1), holder().unwrap_or(port))
            }
            (Rule::Exchange, _, Some(entity)) if let Some(change) = primitive.and_then(|it| it.change) => {
                let effect = match change {
                    Change::Content(value) => format!("now holds {}", shown(value)),
                    Change::Entry { key, value } => format!("now holds {} at {}", shown(value), shown(key)),
                    Change::Removal { key } => format!("loses {}", shown(key)),
                };
                format!("{} {effect}{and}", holder().unwrap_or(entity))
            }
            _ if has(Effects::PRINT) && machine.visibilities().at(step) != Visibility::Shown => {
                format!("{name} prints nothing here, because it is not in the part that was chosen")
            }
            _ if has(Effects::SLEEP) => {
                format!("thread {} sleeps for {} ms of virtual time", self.thread(), shown(0))
            }
            _ => {
                let call = self
                    .run
                    .call_text(step, step - 1, 48)
                    .assured("a primitive is called")
                    .unwrap_or_default();
                bindings.map_or_else(
                    || format!("{call} is done"),
                    |bindings| format!("{call} runs, and {bindings}"),
                )
            }
        }
    }

    /// The operation with its operands' values, such as `3 >= 5`.
    pub fn expression(&self, operator: Operator, operands: &[Operand]) -> String {
        let shown = |operand| {
            let text = self.before(operand);
            let infix =
                text.split(['(', '[', '\'', '<']).next().is_some_and(|head| head.contains(['|', '#', '=']));
            if infix { format!("({})", cut(&text, 28)) } else { cut(&text, 28).to_string() }
        };
        operands
            .iter()
            .enumerate()
            .map(|(index, operand)| operator.before(index).concat() + &shown(operand))
            .collect()
    }

    fn operation(&self, operator: Operator, operands: &[Operand], result: Option<&Operand>) -> String {
        let effect = self.bindings().unwrap_or_else(|| "nothing changes".to_owned());
        let and = result.map(|_| format!(", and {effect}")).unwrap_or_default();
        let shown = |position: usize| self.before(&operands[position]);
        let value = result.map(|result| self.run.brief(self.lookup(result), self.step)).unwrap_or_default();
        let holder = || self.holder(&operands[0]).unwrap_or_else(|| shown(0));
        match operator {
            Operator::Assign => format!("{} now holds {}{and}", holder(), shown(1)),
            Operator::Put => format!("{} now holds {} at {}{and}", holder(), shown(2), shown(1)),
            Operator::Access => format!("{} holds {value}, so {effect}", holder()),
            Operator::ReadOnly => format!("a read-only view of {} is made{and}", shown(0)),
            _ => format!("{} is {value}, so {effect}", self.expression(operator, operands)),
        }
    }

    fn case(&self, case: &Case, environment: &str) -> String {
        let mut writer = self.run.writer(Look::line(30));
        writer.pattern(&case.pattern);
        let subject = self.before(&case.subject);
        let pattern = writer.finish();
        if self.after.statement != case.then {
            return format!(
                "{subject} does not match {pattern}, so the else branch is pushed with {environment}"
            );
        }
        let found =
            case.pattern.binders().map(|binder| (binder.name, self.run.machine.declared(self.after, binder)));
        let added = match self.run.mappings_text(&found.collect::<Vec<_>>(), self.step, Look::line(24)) {
            added if case.serial.is_some() => {
                format!(" = {} + {added}", self.run.environment_name(self.frame))
            }
            _ => String::new(),
        };
        format!("{subject} matches {pattern}, so that branch is pushed with {environment}{added}")
    }

    fn suspension(&self) -> String {
        let all = self.run.machine.suspensions();
        let own = &all[all.partition_point(|suspension| suspension.step < self.step)];
        let names = listed(own.variables.iter().map(|&variable| self.entity(variable)));
        let thread = own.thread;
        let mut statement = self.run.statement_text(self.frame.statement, Look::line(48));
        if let (Form::If { .. } | Form::Case(_), Some((head, _))) =
            (self.form(), statement.split_once(" then "))
        {
            statement = format!("{head} …");
        }
        match own.reason {
            Reason::Value => {
                format!("{statement} needs the value of {names}, which is unbound, so thread {thread} waits")
            }
            Reason::Equality => {
                format!("{statement} cannot be decided without {names}, so thread {thread} waits")
            }
            Reason::ReadOnly => {
                format!("{names} is read-only, so thread {thread} waits until its owner binds it")
            }
            Reason::Quiet => format!("thread {thread} waits for {names}, without making it needed"),
            Reason::Need => format!("nothing needs {names} yet, so thread {thread} waits"),
            Reason::Lock(lock) => {
                let holder = self.form().operands().get(1).and_then(|operand| self.holder(operand));
                let lock = holder.unwrap_or_else(|| self.run.brief(lock, self.step));
                format!("another thread holds {lock}, so thread {thread} waits")
            }
        }
    }

    fn trigger(&self) -> String {
        let operands = self.form().operands();
        let [procedure, variable] = [0, 1].map(|position| self.entity(self.lookup(&operands[position])));
        format!(
            "{variable} is needed, so trig({procedure}, {variable}) leaves τ and thread {} starts to compute it",
            self.thread()
        )
    }

    fn raised(&self, fault: &Fault) -> String {
        let cause = match self.run.machine.rule(self.step) {
            Rule::Raise => format!("{} is raised", self.run.brief(fault.exception, self.step)),
            _ => self.run.explain(self.step, fault).title.replace('`', ""),
        };
        // A unification keeps the bindings that it made before the clash.
        let kept = self.bindings().filter(|_| matches!(self.form(), Form::Bind(..) | Form::Value(..)));
        let cause = cause + &kept.map(|kept| format!(", but before that {kept}")).unwrap_or_default();
        let dropped = match fault.discarded {
            0 => String::new(),
            count => format!(" after {} discarded", counted(count as usize, "frame")),
        };
        match self.after.is_empty() {
            true => format!("{cause}; nothing catches it, so thread {} ends", self.thread()),
            false => format!("{cause}; a catch frame takes it{dropped}"),
        }
    }

    /// What the step bound, if anything.
    fn bindings(&self) -> Option<String> {
        let store = self.run.machine.store();
        let bound = store.bound_in(self.step);
        let phrase = |&index: &u32| {
            let name = store.variable_name(index as usize);
            let value = store
                .variable(Value::variable(VariableId(index)))
                .binding(self.step)
                .assured("the step has bound it")
                .unwrap_or(Value::UNIT);
            match value.is(Tag::Variable) {
                true => format!("{name} and {} become one variable", self.entity(value)),
                false => {
                    let look = Look { inline: true, ..Look::line(40) };
                    format!("{name} is bound to {}", self.run.entity_text(value, self.step, look))
                }
            }
        };
        let more = (bound.len() > 3).then(|| format!("{} more are bound", bound.len() - 3));
        (!bound.is_empty()).then(|| listed(bound.iter().take(3).map(phrase).chain(more)))
    }

    /// `the cell C`, if an operand is a cell, a port or the like. An identifier that `declare` introduced is
    /// preferred to the one in the statement, since it is the same in every step.
    fn holder(&self, operand: &Operand) -> Option<String> {
        let store = self.run.machine.store();
        let value = store.resolve_at(self.lookup(operand), self.step);
        let kind = store.entity(value)?.kind().to_lowercase();
        let name = self.run.global_name(value, self.step).map(str::to_owned);
        Some(format!("the {kind} {}", name.or_else(|| self.run.written_name(self.frame, operand))?))
    }

    fn name_and_value(&self, operand: &Operand) -> String {
        let value = self.lookup(operand);
        let name = operand
            .name
            .filter(|_| !value.is(Tag::Variable))
            .map(|name| self.run.machine.store().symbols.text(name).to_owned());
        format!("{} is {}", name.unwrap_or_else(|| self.entity(value)), self.before(operand))
    }

    /// The form of the statement that the step popped.
    pub fn form(&self) -> &Form {
        &self.run.machine.code().statement(self.frame.statement).form
    }

    pub fn lookup(&self, operand: &Operand) -> Value {
        self.run.machine.lookup(self.frame, operand)
    }

    pub fn before(&self, operand: &Operand) -> String {
        self.run.with_printer(self.step - 1, Variables::Followed, 40, |printer| {
            printer.abridged(self.lookup(operand))
        })
    }

    pub fn entity(&self, value: Value) -> String {
        self.run.entity_text(value, self.step, Look::line(40))
    }

    fn code(&self, statement: StatementId) -> String {
        self.run.statement_text(statement, Look::line(30))
    }

    fn thread(&self) -> ThreadId {
        self.run.machine.history().thread(self.step)
    }
}
