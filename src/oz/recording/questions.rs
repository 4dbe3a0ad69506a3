//! Questions about a step. Each wrong answer is a mistake that students make.
//!
//! No question has an answer that is right for every step of its kind, since that one could be given without looking.

use super::describe::Describer;
use crate::oz::kernel::{Below, Form, Operand, StatementId};
use crate::oz::machine::Rule;
use crate::oz::store::{Symbol, Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::text::listed;
use crate::trace::{Look, Question, ThreadId, Topic, VariableId};

fn question(
    topic: Topic,
    prompt: String,
    right: String,
    wrong: impl IntoIterator<Item = (String, &'static str)>,
) -> Question {
    Question {
        topic,
        typed: false,
        prompt,
        right,
        wrong: wrong.into_iter().map(|(answer, why)| (answer, why.to_owned())).collect(),
    }
}

impl Describer<'_> {
    pub fn questions(&self) -> Vec<Question> {
        let rule = self.run.machine.rule(self.step);
        let form = self.form();
        let failed = self.run.machine.history().fault(self.step).is_some();
        let mut questions = Vec::new();
        match form {
            _ if self.run.machine.history().only_pushed(self.step) => return questions,
            _ if rule == Rule::Suspend || rule == Rule::ByNeed => {}
            _ if failed => questions.extend(self.unwinding(rule)),
            Form::Procedure(target, _) => questions.push(self.capture(target)),
            Form::Apply { .. }
                if rule == Rule::Apply && !self.run.machine.procedure_of(self.after).library =>
            {
                questions.extend([self.body_environment()].into_iter().chain(self.last_call()))
            }
            Form::If { then, .. } => questions.push(self.branch(*then, "the then branch")),
            Form::Case(case) => questions.push(self.branch(case.then, "the branch of the pattern")),
            _ => questions.extend(self.outcome(form)),
        }
        if rule == Rule::Suspend || (failed && rule != Rule::Raise) || self.has_unbound_input(form) {
            questions.push(self.progress(form, rule == Rule::Suspend, failed));
        }
        questions.extend(self.waking());
        questions
    }

    fn last_call(&self) -> Option<Question> {
        let machine = &self.run.machine;
        let caller = machine.procedure_of(self.frame);
        let position = machine.code().statement(self.frame.statement).position;
        let name = caller
            .name
            .as_deref()
            .filter(|_| std::ptr::eq(caller, machine.procedure_of(self.after)) && !position.in_thread)?;
        let mut answers = vec![
            (
                format!("No: nothing of this call of {name} stays on the stack"),
                "Some of this call's body is still under the statement on top.",
            ),
            (
                format!("Yes: the rest of this call of {name} waits under the next"),
                "The frames below belong to earlier calls; this one has nothing left to do.",
            ),
        ];
        let (right, _) = answers.remove(usize::from(!matches!(position.below, Below::Body)));
        Some(question(
            Topic::LastCall,
            format!("{name} calls itself. Does that make the stack grow?"),
            right,
            answers,
        ))
    }

    fn waking(&self) -> Option<Question> {
        let machine = &self.run.machine;
        let woken: Vec<_> = machine.history().woken(self.step).collect();
        let waits = |&thread: &ThreadId| machine.wait_of(self.step - 1, thread).is_some();
        let waiting: Vec<ThreadId> =
            machine.threads(self.step).take(100).filter(|_| !woken.is_empty()).filter(waits).collect();
        let named = |threads: &[ThreadId]| {
            let mut threads = threads.to_vec();
            threads.sort_unstable();
            format!(
                "thread{} {}",
                if threads.len() > 1 { "s" } else { "" },
                listed(threads.iter().take(8).map(ThreadId::to_string))
            )
        };
        let only = "A thread wakes only when the variable that it waits for is bound.";
        let others = waiting
            .iter()
            .filter(|thread| !woken.contains(thread))
            .take(1)
            .map(|&thread| (named(&[thread]), only));
        let wrong = [
            ("none".to_owned(), "This step binds a variable that a thread waits for."),
            (named(&waiting), only),
        ]
        .into_iter()
        .chain(others);
        let leaves_some = waiting.iter().any(|thread| !woken.contains(thread));
        leaves_some.then(|| {
            question(Topic::WakeUp, "Which threads does this step wake?".to_owned(), named(&woken), wrong)
        })
    }

    fn unwinding(&self, rule: Rule) -> Option<Question> {
        let fault =
            self.run.machine.history().fault(self.step).filter(|it| rule == Rule::Raise && it.caught)?;
        let wrong = [
            (
                (fault.discarded + 1).to_string(),
                "Count only the frames between the raise and the nearest catch.",
            ),
            (
                (fault.discarded + 2).to_string(),
                "Count only the frames between the raise and the nearest catch.",
            ),
        ];
        let prompt = "How many frames between the raise and its catch are thrown away?".to_owned();
        Some(Question {
            typed: true,
            ..question(Topic::Exception, prompt, fault.discarded.to_string(), wrong)
        })
    }

    /// Whether a student might expect the statement to wait.
    fn has_unbound_input(&self, form: &Form) -> bool {
        let unbound = |operand: &Operand| {
            self.run.machine.store().resolve_at(self.lookup(operand), self.step - 1).is(Tag::Variable)
        };
        match form {
            Form::If { .. } | Form::Case(_) | Form::Operation { .. } => {
                self.run.machine.suspension_count(self.run.machine.now()) > 0
            }
            Form::Bind(left, right) => unbound(left) && unbound(right),
            Form::Apply { .. } | Form::Value(..) => form.operands().iter().skip(1).any(unbound),
            _ => false,
        }
    }

    fn progress(&self, form: &Form, suspends: bool, fails: bool) -> Question {
        let mut answers = vec![
            (
                "No: it runs".to_owned(),
                if suspends {
                    "It needs a value that is not there yet."
                } else {
                    "What it is asked to do is impossible."
                },
            ),
            (
                "Yes: it waits for a variable".to_owned(),
                match form {
                    Form::If { .. } | Form::Case(_) | Form::Operation { .. } => {
                        "All that it must inspect has a value already."
                    }
                    _ => {
                        "A statement waits only for what it must inspect; passing or unifying an unbound variable needs no value."
                    }
                },
            ),
            (
                "No: it raises an exception".to_owned(),
                "An unbound variable is never an error in itself; only values that clash, or have the wrong type, are.",
            ),
        ];
        let (position, topic) = if suspends {
            (1, Topic::Wait)
        } else if fails {
            (2, Topic::Exception)
        } else {
            (0, Topic::NoWait)
        };
        let (right, _) = answers.remove(position);
        question(topic, "Does the statement on top suspend?".to_owned(), right, answers)
    }

    fn mappings(&self, mappings: &[(Symbol, Value)]) -> String {
        self.run.mappings_text(mappings, self.step, Look::line(40))
    }

    fn capture(&self, target: &Operand) -> Question {
        let machine = &self.run.machine;
        let closure = machine.store().resolve_at(self.lookup(target), self.step);
        let context = machine.contextual_environment(closure);
        let whole = machine.environment(self.frame);
        let frozen: Vec<_> = context
            .iter()
            .map(|&(name, value)| (name, machine.store().resolve_at(value, self.step - 1)))
            .collect();
        let parameters =
            machine.closure(machine.code(), closure).map_or(&[][..], |procedure| &procedure.parameters);
        let names: Vec<_> = parameters
            .iter()
            .map(|parameter| format!("{} → ?", machine.store().symbols.text(parameter.name)))
            .collect();
        let wrong = [
            (
                self.mappings(&whole),
                "CE is not all of E: it keeps only the identifiers that are free in the body.",
            ),
            (self.mappings(&[]), "The body uses identifiers from outside, and CE must keep them."),
            (self.mappings(&frozen), "CE keeps the variables themselves, not copies of their values."),
            (
                format!("{{{}}}", names.join(", ")),
                "Parameters are added at each call; they are no part of CE.",
            ),
        ];
        let wrong = wrong.into_iter().filter(|(answer, _)| answer != "{}");
        question(
            Topic::Closure,
            "What does the closure capture: what is its CE?".to_owned(),
            self.mappings(&context),
            wrong,
        )
    }

    fn body_environment(&self) -> Question {
        let machine = &self.run.machine;
        let body = machine.environment(self.after);
        let count = machine.procedure_of(self.after).parameters.len();
        let (context, parameters) = body.split_at(body.len().saturating_sub(count));
        let mut dynamic = machine.environment(self.frame);
        dynamic.retain(|(name, _)| parameters.iter().all(|(other, _)| other != name));
        let wrong = [
            (
                self.mappings(&[&dynamic[..], parameters].concat()),
                "That is dynamic scoping. The body starts from the procedure's own CE.",
            ),
            (self.mappings(parameters), "The external references in CE are there too."),
            (self.mappings(context), "The parameters are added, mapped to the arguments' variables."),
            (
                self.mappings(&machine.environment(self.frame)),
                "The body does not run in the caller's environment.",
            ),
        ];
        question(
            Topic::Call,
            "In which environment will the body run?".to_owned(),
            self.mappings(&body),
            wrong,
        )
    }

    fn branch(&self, then: StatementId, name: &str) -> Question {
        let mut answers = vec![name.to_owned(), "the else branch".to_owned()];
        let right = answers.remove(usize::from(self.after.statement != then));
        let wrong = [
            (answers.remove(0), "Look the tested identifier up in E, then its variable in σ."),
            ("both, one on top of the other".to_owned(), "Only one branch is ever pushed."),
        ];
        question(Topic::Branch, "What is pushed on the stack?".to_owned(), right, wrong)
    }

    fn outcome(&self, form: &Form) -> Option<Question> {
        let store = self.run.machine.store();
        let index = *store.bound_in(self.step).first()? as usize;
        let value = store.variable(Value::variable(VariableId::at(index))).binding(self.step)?;
        let prompt = format!("What does {} become?", store.variable_name(index));
        // A value that is not computed stands in the statement or in the store, where it can be read off.
        let Form::Operation { operator, operands, .. } = form else { return None };
        let is_computed = !matches!(operator, Operator::Select | Operator::Access | Operator::Assign);
        let mut wrong = vec![(
            self.expression(*operator, operands),
            "An operation is computed at once; the store holds values, not expressions.",
        )];
        wrong.extend(
            value
                .as_boolean()
                .map(|boolean| ((!boolean).to_string(), "Compare the values that the variables have in σ.")),
        );
        let is_short =
            value.as_boolean().is_some() || value.as_small().is_some_and(|number| number.abs() < 1000);
        (is_computed && is_short).then(|| Question {
            typed: true,
            ..question(Topic::Value, prompt, self.run.brief(value, self.step), wrong)
        })
    }
}
