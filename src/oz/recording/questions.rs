//! Questions about a step. Each wrong answer is a mistake that students make.

use super::describe::Telling;
use crate::oz::kernel::{Form, Operand};
use crate::oz::machine::Rule;
use crate::oz::store::{Symbol, Tag, Value};
use crate::trace::{Look, Question};

fn question(
    prompt: String,
    right: String,
    wrong: impl IntoIterator<Item = (String, &'static str)>,
) -> Question {
    Question {
        prompt,
        right,
        wrong: wrong.into_iter().map(|(answer, why)| (answer, why.to_owned())).collect(),
    }
}

impl Telling<'_> {
    pub fn questions(&self) -> Vec<Question> {
        let (rule, form) = (self.run.rule(self.step), self.run.popped(self.step).1);
        let failed = self.run.machine.history.fault(self.step).is_some();
        let specific = match form {
            _ if self.run.machine.history.only_pushed(self.step) || rule == Rule::Suspend || failed => None,
            Form::Procedure(target, _) => Some(self.capture(target)),
            Form::Local { binder, .. } => Some(self.declaration(binder.name, binder.slot)),
            Form::Apply { .. } if rule == Rule::Apply => Some(self.body_environment()),
            Form::If { then, .. } => Some(self.branch(*then, "the then branch")),
            Form::Case(case) => Some(self.branch(case.then, "the branch of the pattern")),
            _ => self.outcome(form),
        };
        let can_stop = !self.run.machine.history.only_pushed(self.step)
            && (rule == Rule::Suspend || (failed && rule != Rule::Raise) || self.has_unbound_input(form));
        specific
            .into_iter()
            .chain(can_stop.then(|| self.progress(form, rule == Rule::Suspend, failed)))
            .collect()
    }

    /// Where a student might expect a wait that does not come.
    fn has_unbound_input(&self, form: &Form) -> bool {
        let unbound = |operand: &Operand| {
            self.run.machine.store.resolve_at(self.lookup(operand), self.step - 1).is(Tag::Variable)
        };
        match form {
            Form::If { .. } | Form::Case(_) | Form::Operation { .. } => true,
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
        let (right, _) = answers.remove(if suspends {
            1
        } else if fails {
            2
        } else {
            0
        });
        question("Does the statement on top suspend?".to_owned(), right, answers)
    }

    fn mappings(&self, mappings: &[(Symbol, Value)]) -> String {
        self.run.mappings_text(mappings, self.step, Look::line(40))
    }

    fn capture(&self, target: &Operand) -> Question {
        let machine = &self.run.machine;
        let closure = machine.store.resolve_at(self.lookup(target), self.step);
        let (context, whole) = (machine.contextual_environment(closure), machine.environment(self.frame));
        let frozen: Vec<_> = context
            .iter()
            .map(|&(name, value)| (name, machine.store.resolve_at(value, self.step - 1)))
            .collect();
        let parameters =
            machine.closure(&machine.code, closure).map_or(&[][..], |procedure| &procedure.parameters);
        let names: Vec<_> = parameters
            .iter()
            .map(|parameter| format!("{} → ?", machine.store.symbols.text(parameter.name)))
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
        question("What does the closure capture: what is its CE?".to_owned(), self.mappings(&context), wrong)
    }

    fn declaration(&self, name: Symbol, slot: u32) -> Question {
        let machine = &self.run.machine;
        let new = self.entity(machine.slots[(self.frame.activation + slot) as usize]);
        let old = machine
            .environment(self.frame)
            .into_iter()
            .find(|&(other, _)| other == name)
            .map(|(_, value)| self.entity(value));
        let mut wrong = vec![(
            format!("{new}, a new variable bound to 0"),
            "A new variable has no value at all until something binds it.",
        )];
        wrong.extend(old.clone().map(|old| {
            (format!("{old}, as before"), "local always makes a new variable, which hides the outer one.")
        }));
        wrong.extend(
            old.map(|old| (format!("{old}, made unbound again"), "A variable never loses its binding.")),
        );
        wrong.push((
            "nothing, until it is bound".to_owned(),
            "The variable exists from its declaration on; only its value comes later.",
        ));
        let prompt = format!("What will {} refer to?", machine.store.symbols.text(name));
        question(prompt, format!("{new}, a new unbound variable"), wrong)
    }

    fn body_environment(&self) -> Question {
        let machine = &self.run.machine;
        let (body, count) =
            (machine.environment(self.after), machine.procedure_of(self.after).parameters.len());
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
        question("In which environment will the body run?".to_owned(), self.mappings(&body), wrong)
    }

    fn branch(&self, then: u32, name: &str) -> Question {
        let mut answers = vec![name.to_owned(), "the else branch".to_owned()];
        let right = answers.remove(usize::from(self.after.statement != then));
        let wrong = [
            (answers.remove(0), "Look the tested identifier up in E, then its variable in σ."),
            ("both, one on top of the other".to_owned(), "Only one branch is ever pushed."),
        ];
        question("What is pushed on the stack?".to_owned(), right, wrong)
    }

    fn outcome(&self, form: &Form) -> Option<Question> {
        let store = &self.run.machine.store;
        let index = *store.bound_in(self.step).first()? as usize;
        let value = store.variables[index].binding(self.step)?;
        if value.is(Tag::Variable) {
            let wrong = [(
                "it waits until one of them has a value".to_owned(),
                "Binding never waits: two unbound variables simply become one.",
            )];
            let right = format!("the same variable as {}", self.entity(value));
            return Some(question(format!("What does {} become?", store.variable_name(index)), right, wrong));
        }
        let mut wrong = vec![(
            "it stays unbound".to_owned(),
            "Everything that the statement needs is there, so it binds now.",
        )];
        if let Form::Operation { operator, operands, .. } = form {
            wrong.push((
                self.expression(*operator, operands),
                "An operation is computed at once; the store holds values, not expressions.",
            ));
        }
        wrong.extend(
            value
                .as_boolean()
                .map(|boolean| ((!boolean).to_string(), "Compare the values that the variables have in σ.")),
        );
        let others = self
            .run
            .machine
            .environment(self.frame)
            .into_iter()
            .rev()
            .map(|(_, other)| store.resolve_at(other, self.step - 1));
        let others = others.filter(|other| other.tag() == value.tag()).take(3);
        wrong.extend(others.map(|other| {
            (self.run.brief(other, self.step), "That is another identifier's value: follow E, then σ.")
        }));
        Some(question(
            format!("What does {} become?", store.variable_name(index)),
            self.run.brief(value, self.step),
            wrong,
        ))
    }
}
