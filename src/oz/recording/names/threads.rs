//! The names that the program offers for a thread, or for a lazy producer.

use rustc_hash::FxHashMap;

use super::{LONGEST_WORD, MOST_THREADS, Offer, OzRecording, THREADS_OF_A_KIND, ThreadOffer};
use crate::oz::kernel::{Form, Operand, StatementId};
use crate::oz::machine::{Cause, Descent, Rule, SemanticStatement};
use crate::oz::store::{Entity, Tag, Value};
use crate::oz::syntax::Author;
use crate::oz::syntax::tokens::{Kind, Token, scan};
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::{Step, ThreadId};

/// How many statements of a thread's body are read.
const MOST_STATEMENTS: usize = 60;
/// With how many other `thread` statements one is compared.
const MOST_COMPARED: usize = 24;
/// How many arguments, or captured identifiers, a name may have.
const MOST_ARGUMENTS: usize = 3;
/// An expression is the name of its thread if its text is no longer than this.
const LONGEST_BODY: usize = 16;

/// What the step that made a thread tells about it.
struct Birth {
    step: Step,
    body: StatementId,
    /// The call that it was made for, and the call in which it was made.
    made_for: Option<SemanticStatement>,
    made_in: Option<SemanticStatement>,
    /// The identifier for the agent whose work it does.
    agent: Option<String>,
    /// The variable that it computes.
    result: Option<Value>,
    /// The numbers and atoms that it has captured, such as `I=2`.
    captured: Option<String>,
}

impl OzRecording {
    /// The offers for the threads and the lazy producers that this chapter has made.
    pub(super) fn new_thread_offers(&self, earlier: &[ThreadOffer]) -> Vec<ThreadOffer> {
        let machine = &self.machine;
        let threads = machine.threads_after(self.first()).filter(|(_, it)| it.created == it.descent.series);
        let threads = threads.map(|(id, thread)| (Some(id), thread.descent));
        let triggers = machine.own_triggers().iter().filter(|it| it.created == it.series);
        let producers = triggers.map(|trigger| {
            let body = machine.lazy_body(trigger.procedure);
            (None, Descent { body, series: trigger.series, cause: Cause::Need(None) })
        });
        let mut counts = FxHashMap::<StatementId, usize>::default();
        let mut is_among_first = |body: StatementId| {
            let count =
                counts.entry(body).or_insert_with(|| earlier.iter().filter(|it| it.body == body).count());
            *count += 1;
            *count <= THREADS_OF_A_KIND
        };
        let offer = |(thread, Descent { body, series, cause }): (Option<ThreadId>, Descent)| {
            let offer = match cause {
                Cause::TopLevel if machine.rule(series) == Rule::Feed => {
                    Offer { first: "fed".to_owned(), others: Vec::new() }
                }
                Cause::TopLevel => Offer { first: self.line_name(body), others: Vec::new() },
                Cause::Fork(_) => self.offer_for(self.birth_by_fork(series, body)),
                Cause::Need(_) => self.offer_for(self.birth_by_need(series, body)),
            };
            ThreadOffer { body, series, thread: thread.filter(|_| !matches!(cause, Cause::Need(_))), offer }
        };
        let wanted = threads.chain(producers).filter(|(_, descent)| is_among_first(descent.body));
        wanted.take(MOST_THREADS - earlier.len()).map(offer).collect()
    }

    /// `line 7`
    pub(super) fn line_name(&self, body: StatementId) -> String {
        let statement = self.machine.code().statement(body);
        let line = self.sources.line(statement.span).filter(|_| !statement.library);
        line.map_or_else(|| "library".to_owned(), |line| format!("line {line}"))
    }

    fn offer_for(&self, birth: Birth) -> Offer {
        let call =
            |frame: Option<SemanticStatement>, arguments| self.call_name(frame?, birth.step, arguments);
        let statement = self.machine.code().statement(birth.body);
        let is_short = |text: &String| !text.is_empty() && text.chars().count() <= LONGEST_BODY;
        let text = (birth.result.is_some() && !statement.library)
            .then(|| self.excerpt(statement.span))
            .filter(is_short)
            .map(|text| format!("thread {text}"));
        let result = birth.result.and_then(|variable| self.declared_name(variable));
        let line = self.line_name(birth.body);
        let usual =
            [birth.agent.clone(), call(birth.made_for, 0), result.clone(), text, call(birth.made_in, 0)];
        let first = usual.into_iter().flatten().next().or_else(|| self.own_atom(birth.body));
        let first = first.unwrap_or_else(|| line.clone());
        let mut others: Vec<_> =
            (0..=MOST_ARGUMENTS).map(|arguments| call(birth.made_for, arguments)).collect();
        others.extend([call(birth.made_in, 0), call(birth.made_in, MOST_ARGUMENTS), result]);
        others.push(birth.captured.map(|captured| format!("{first} {captured}")));
        others.push(Some(if first == line { line } else { format!("{first} {line}") }));
        Offer { first, others }
    }

    /// Some `thread` statements differ only in their numbers and atoms, as the clients of a server often do. Gives an
    /// atom that only this body has at its place.
    fn own_atom(&self, body: StatementId) -> Option<String> {
        let code = self.machine.code();
        let written = code.statements.iter().filter(|statement| !statement.library);
        let bodies =
            written.filter_map(|it| if let Form::Thread(body) = it.form { Some(body) } else { None });
        let text = |body: StatementId| self.excerpt(code.statement(body).span);
        let others: Vec<String> =
            bodies.filter(|&other| other != body).take(MOST_COMPARED).map(text).collect();
        let own = text(body);
        let own: Vec<Token> = scan(&own).collect();
        let is_alike = |one: &Token, other: &Token| {
            one.text == other.text
                || (one.kind == other.kind && matches!(one.kind, Kind::Atom | Kind::Number))
        };
        let mut others: Vec<Vec<Token>> = others.iter().map(|text| scan(text).collect()).collect();
        others.retain(|other| {
            other.len() == own.len() && own.iter().zip(other).all(|(one, other)| is_alike(one, other))
        });
        let is_unique = |&(at, token): &(usize, &Token)| {
            token.kind == Kind::Atom
                && !others.is_empty()
                && others.iter().all(|other| other[at].text != token.text)
        };
        own.iter().enumerate().find(is_unique).map(|(_, token)| cut(token.text, LONGEST_WORD).into_owned())
    }

    fn birth_by_fork(&self, step: Step, body: StatementId) -> Birth {
        let history = self.machine.history();
        let frame = history.popped(step);
        let callers: Vec<Step> = self.own_callers(frame, history.thread(step)).collect();
        let free = self.free_operands(frame.replace(body), step);
        let result = self.computed_by_fork(step, body);
        let is_named = result.is_some_and(|variable| self.declared_name(variable).is_some());
        Birth {
            step,
            body,
            made_for: self.first_call(frame.replace(body)),
            made_in: callers.first().map(|&call| history.popped(call)),
            agent: if is_named {
                None
            } else {
                self.agent_among(&callers).or_else(|| self.port_among(&free))
            },
            result,
            captured: self.captured_constants(frame, &free, step),
        }
    }

    /// `step` is a call of `ByNeed`.
    fn birth_by_need(&self, step: Step, body: StatementId) -> Birth {
        let history = self.machine.history();
        let (frame, form) = self.popped(step);
        let call = self.own_callers(frame, history.thread(step)).next().map(|call| history.popped(call));
        let is_lazy_function = self.makes_trigger(frame.statement);
        Birth {
            step,
            body,
            made_for: call.filter(|_| is_lazy_function),
            made_in: call.filter(|_| !is_lazy_function),
            agent: None,
            result: form.operands().last().map(|operand| self.machine.lookup(frame, operand)),
            captured: None,
        }
    }

    /// The statements of a body, in the order of the text. Those of procedures and threads inside it are left out.
    /// Those in branches are left out too, unless they are wanted.
    fn statements_of(&self, body: StatementId, with_branches: bool) -> Vec<StatementId> {
        let code = self.machine.code();
        let mut found = Vec::new();
        let mut pending = vec![body];
        while let Some(id) = pending.pop().filter(|_| found.len() < MOST_STATEMENTS) {
            found.push(id);
            match code.statement(id).form {
                Form::Procedure(..) | Form::Thread(_) | Form::Catch { .. } => {}
                Form::If { .. } | Form::Case(_) if !with_branches => {}
                _ => pending.extend(code.parts(id).rev()),
            }
        }
        found
    }

    /// The variable that a `thread` statement's body gives a value to, if there is just one.
    pub(in crate::oz::recording) fn computed_by_fork(&self, step: Step, body: StatementId) -> Option<Value> {
        let store = self.machine.store();
        let frame = self.machine.history().popped(step);
        let target = |id: StatementId| match &self.machine.code().statement(id).form {
            Form::Bind(target, _) | Form::Value(target, _) | Form::Procedure(target, _) => Some(*target),
            Form::Operation { result, .. } => *result,
            Form::Apply { arguments, for_result: true, .. } => arguments.last().copied(),
            _ => None,
        };
        let is_given = |&variable: &Value| {
            variable.is(Tag::Variable)
                && store.variable(variable).created < step
                && store.resolve_at(variable, step).is(Tag::Variable)
        };
        let targets = self.statements_of(body, true).into_iter().filter_map(target);
        let mut variables = targets.map(|operand| self.machine.lookup(frame, &operand)).filter(is_given);
        let first = variables.next()?;
        variables.all(|other| other == first).then_some(first)
    }

    /// The first call in a body of a procedure or an object that the user wrote. Of nested calls it is the outermost.
    fn first_call(&self, body: SemanticStatement) -> Option<SemanticStatement> {
        let machine = &self.machine;
        let span = |id: StatementId| machine.code().statement(id).span;
        let is_own_call = |&id: &StatementId| {
            let Form::Apply { callee, .. } = &machine.code().statement(id).form else { return false };
            let callee = machine.store().resolve(machine.lookup(body, callee));
            let is_own = machine.closure(machine.code(), callee).is_some_and(|procedure| {
                !procedure.library && !matches!(procedure.author, Author::Generated)
            });
            is_own || machine.store().object(callee).is_some()
        };
        let calls = self.statements_of(body.statement, false).into_iter().filter(is_own_call);
        calls
            .reduce(|first, later| if span(later).covers(span(first)) { later } else { first })
            .map(|id| body.replace(id))
    }

    /// The operands that a body takes from outside, each with its variable or value. Its loops count as a part of it.
    fn free_operands(&self, body: SemanticStatement, step: Step) -> Vec<(Operand, Value)> {
        let code = self.machine.code();
        let store = self.machine.store();
        let operands = |id: StatementId| match code.statement(id).form {
            Form::Procedure(_, procedure) => code.procedure(procedure).external.to_vec(),
            ref form => form.operands(),
        };
        let outer: Vec<_> = self.machine.environment(self.machine.history().popped(step));
        let is_free = |&(operand, value): &(Operand, Value)| {
            operand.name.is_some_and(|name| outer.contains(&(name, value)))
                && (!value.is(Tag::Variable) || store.variable(value).created < step)
        };
        let all = self.statements_of(body.statement, true).into_iter().flat_map(operands);
        all.map(|operand| (operand, self.machine.lookup(body, &operand))).filter(is_free).collect()
    }

    fn captured_constants(
        &self,
        frame: SemanticStatement,
        free: &[(Operand, Value)],
        step: Step,
    ) -> Option<String> {
        let mut texts = Vec::new();
        for (operand, value) in free {
            let text = self.written_name(frame, operand).zip(self.constant_text(*value, step));
            let text = text.map(|(name, value)| format!("{name}={value}"));
            texts.extend(text.filter(|text| texts.len() < MOST_ARGUMENTS && !texts.contains(text)));
        }
        (!texts.is_empty()).then(|| texts.join(" "))
    }

    /// The identifier for the result of one of these calls, if the result is something to talk to, and not data.
    fn agent_among(&self, callers: &[Step]) -> Option<String> {
        let store = self.machine.store();
        let is_callable = |value: Value| {
            let value = store.resolve(value);
            value.is(Tag::Closure) || matches!(store.entity(value), Some(Entity::Port(_) | Entity::Object(_)))
        };
        let is_agent = |&result: &Value| {
            let value = store.resolve(result);
            is_callable(value)
                || (store.as_cons(value).is_none() && store.fields(value).iter().copied().any(is_callable))
        };
        let results = callers.iter().map_while(|&call| self.result_of(call)).take_while(is_agent);
        results.filter_map(|result| self.declared_name(result)).last()
    }

    /// The identifier of a port whose stream is one of these operands.
    fn port_among(&self, operands: &[(Operand, Value)]) -> Option<String> {
        let store = self.machine.store();
        let history = self.machine.history();
        let own = history.mutable(Step::MAX)[history.mutable(self.first()).len()..].iter();
        own.take(super::MOST_ENTITIES).find_map(|&(created, port)| {
            let Entity::Port(ends) = store.entity(port)? else { return None };
            let start = store.resolve(ends.at(created)?.1);
            operands.iter().any(|&(_, value)| store.resolve(value) == start).then_some(())?;
            let holders = store.bound_in(created).iter();
            holders.filter_map(|&index| self.declared_name(Value::new(Tag::Variable, index as usize))).next()
        })
    }

    /// The text of a number or an atom.
    fn constant_text(&self, value: Value, step: Step) -> Option<String> {
        let value = self.machine.store().resolve_at(value, step);
        let is_constant =
            matches!(value.tag(), Tag::Small | Tag::Number | Tag::Atom) || value.as_boolean().is_some();
        is_constant.then(|| self.machine.anonymous_text(value, step, LONGEST_WORD))
    }

    /// A call with at most `most` of its arguments, such as `{Without 2}`. An argument is a number or an atom if
    /// it is one at `step`, and otherwise what the user wrote.
    pub(super) fn call_name(&self, frame: SemanticStatement, step: Step, most: usize) -> Option<String> {
        let Form::Apply { callee, arguments, for_result } =
            &self.machine.code().statement(frame.statement).form
        else {
            return None;
        };
        let argument = |operand: &Operand| {
            let value = self.machine.lookup(frame, operand);
            // A temporary holds an input, which the thread may compute later.
            let state = if operand.span == Span::NONE { self.last() } else { step };
            self.constant_text(value, state).or_else(|| self.written_name(frame, operand))
        };
        let inputs = &arguments[..arguments.len() - usize::from(*for_result)];
        let mut texts: Vec<Option<String>> =
            inputs.iter().take(most.min(MOST_ARGUMENTS)).map(argument).collect();
        while texts.pop_if(|text| text.is_none()).is_some() {}
        let texts = texts.iter().flat_map(|text| [" ", text.as_deref().unwrap_or("…")]);
        let name =
            self.name_of_callee(frame, callee, self.last()).or_else(|| self.short_source(frame, callee))?;
        Some(format!("{{{name}{}}}", texts.collect::<String>()))
    }
}
