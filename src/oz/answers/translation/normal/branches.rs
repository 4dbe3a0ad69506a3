//! `if`, `case` and `try` in the normal form.

use std::rc::Rc;

use super::build::{Block, Builder, Task};
use super::terms::Scope;
use super::{Action, Kind, Term, Tested, Unfolding};
use crate::oz::kernel::{Binder, Case, Form, Pattern, Place, StatementId, Term as Built};
use crate::oz::store::Value;
use crate::oz::syntax::Operator;
use crate::source::Span;

/// A test, and the outcome that leads to some block.
pub struct Test {
    subject: Term,
    pattern: Tested,
    outcome: Match,
}

#[derive(Clone)]
enum Match {
    /// The pattern matches, and these are its fields.
    Yes(Vec<Term>),
    No,
}

/// A `case`, or an `if` that compares with a literal.
struct Choice<'a> {
    subject: Term,
    pattern: Tested,
    binders: &'a [Option<Binder>],
    then: StatementId,
    otherwise: Option<StatementId>,
}

impl Builder<'_> {
    /// The comparison that has already bound a variable, which therefore is true or false.
    pub fn test_that_gave(&self, term: &Term) -> Option<&Action> {
        let variable = self.normal.variable(term)?;
        self.blocks.iter().flat_map(|block| &block.actions).find(|action| {
            matches!(action.kind, Kind::Not | Kind::Operation(Operator::Equal | Operator::Less))
                && action.terms.last().is_some_and(|result| self.normal.variable(result) == Some(variable))
        })
    }

    /// Whether a term is a literal, or has been tested by a `case` around this place.
    pub fn is_determined(&self, term: &Term) -> bool {
        matches!(self.normal.follow(term), Term::Literal(_)) || self.tests_of(term).next().is_some()
    }

    fn tests_of(&self, subject: &Term) -> impl Iterator<Item = &Test> {
        let subject = self.normal.variable(subject);
        let tests = self.blocks.iter().filter_map(|block| block.test.as_ref());
        tests.filter(move |test| subject.is_some() && self.normal.variable(&test.subject) == subject)
    }

    /// A record that is put together from the fields of a pattern is the value that has matched it.
    pub fn record(&self, shape: Rc<str>, fields: Rc<[Term]>) -> Term {
        let is_same = |own: &[Term]| own.iter().eq(fields.iter().map(|field| self.normal.follow(field)));
        let matched = self.blocks.iter().filter_map(|block| block.test.as_ref()).find(|test| {
            test.pattern.text == shape
                && !test.pattern.is_open
                && matches!(&test.outcome, Match::Yes(own) if is_same(own))
        });
        matched.map_or_else(|| Term::Record(shape.clone(), fields.clone()), |test| test.subject.clone())
    }

    fn span(&self, task: Task) -> Span {
        self.program.code.statement(task.statement).span
    }

    /// The tasks that each branch takes over.
    fn taken(&self, pending: &mut Vec<Task>) -> Vec<Task> {
        if self.unfolding == Unfolding::Unfolded { std::mem::take(pending) } else { Vec::new() }
    }

    /// Reads a branch of the statement of `whole`, and then `rest`. A missing `else` has no body.
    fn branch(&mut self, whole: Task, test: Option<Test>, body: Option<Task>, rest: &[Task]) -> Vec<Action> {
        let end = match (self.unfolding, &self.blocks[..]) {
            (Unfolding::Folded, _) => self.order.ends[&whole.statement],
            (Unfolding::Unfolded, [section]) => section.end,
            (Unfolding::Unfolded, _) => usize::MAX,
        };
        self.work += rest.len();
        self.block(Block { end, depth: self.depth(), test, ..Block::default() }, |this| match body {
            Some(body) => this.run([rest, &[body]].concat()),
            None => this.emit(Kind::NoElse, Vec::new(), Vec::new(), this.span(whole)),
        })
    }

    /// `arms` are for true and for false.
    pub fn condition(
        &mut self,
        mut test: Term,
        mut arms: [StatementId; 2],
        task: Task,
        pending: &mut Vec<Task>,
    ) {
        // A negation whose operand was not a result when it was read may lead round in a circle.
        while let Some(Action { kind: Kind::Not, terms, is_sure, .. }) = self.test_that_gave(&test) {
            let is_last = !is_sure;
            test = terms[0].clone();
            arms.swap(0, 1);
            if is_last {
                break;
            }
        }
        let arms_here = arms.map(|statement| Task { statement, ..task });
        if let Term::Literal(text) = self.normal.follow(&test)
            && let Some(arm) =
                [true, false].iter().position(|&truth| **text == self.text(Value::boolean(truth)))
        {
            return pending.push(arms_here[arm]);
        }
        if let Some(Action { kind: Kind::Operation(Operator::Equal), terms, .. }) = self.test_that_gave(&test)
            && let (subject, Term::Literal(text)) | (Term::Literal(text), subject) =
                (self.normal.follow(&terms[0]), self.normal.follow(&terms[1]))
        {
            let pattern = Tested { text: text.clone(), is_open: false };
            let choice = Choice {
                subject: subject.clone(),
                pattern,
                binders: &[],
                then: arms[0],
                otherwise: Some(arms[1]),
            };
            return self.choose(choice, task, pending);
        }
        let rest = self.taken(pending);
        let blocks = arms_here.map(|arm| self.branch(task, None, Some(arm), &rest));
        self.emit(Kind::If, vec![test], blocks.into(), self.span(task))
    }

    pub fn case(&mut self, case: &Case, task: Task, pending: &mut Vec<Task>) {
        let subject = self.operand(&case.subject, task.scope);
        let Case { then, otherwise, .. } = *case;
        let (pattern, binders): (Tested, &[Option<Binder>]) = match case.pattern {
            Pattern::Literal(value)
                if let Some(otherwise) = otherwise
                    && let Some(truth) =
                        [true, false].into_iter().find(|&truth| value == Value::boolean(truth))
                    && self.test_that_gave(&subject).is_some() =>
            {
                let arms = if truth { [then, otherwise] } else { [otherwise, then] };
                return self.condition(subject, arms, task, pending);
            }
            Pattern::Literal(value) => (Tested { text: self.text(value).into(), is_open: false }, &[]),
            Pattern::Record { shape, ref fields, open } => {
                (Tested { text: self.shape(shape), is_open: open }, fields)
            }
        };
        self.choose(Choice { subject, pattern, binders, then, otherwise }, task, pending)
    }

    fn choose(&mut self, choice: Choice, task: Task, pending: &mut Vec<Task>) {
        let Choice { subject, pattern, binders, then, otherwise } = choice;
        let matched = |this: &mut Self, fields: &[Term]| {
            let named = binders
                .iter()
                .zip(fields)
                .filter_map(|(binder, field)| Some((binder.as_ref()?.name, field.clone())));
            Task { statement: then, scope: this.with(task.scope, named) }
        };
        let otherwise = otherwise.map(|statement| Task { statement, ..task });
        match (self.known_outcome(&subject, &pattern), otherwise) {
            (Some(Match::Yes(fields)), _) => pending.push(matched(self, &fields)),
            (Some(Match::No), Some(otherwise)) => pending.push(otherwise),
            (Some(Match::No), None) => self.emit(Kind::NoElse, Vec::new(), Vec::new(), self.span(task)),
            (None, _) => {
                let fields: Vec<Term> = binders.iter().map(|_| self.given(None, self.depth())).collect();
                let rest = self.taken(pending);
                let arms =
                    [(Match::Yes(fields.clone()), Some(matched(self, &fields))), (Match::No, otherwise)];
                let blocks = arms.map(|(outcome, body)| {
                    let test = Test { subject: subject.clone(), pattern: pattern.clone(), outcome };
                    self.branch(task, Some(test), body, &rest)
                });
                self.emit(
                    Kind::Case(pattern),
                    [vec![subject], fields].concat(),
                    blocks.into(),
                    self.span(task),
                );
            }
        }
    }

    /// The outcome of a test, if its subject is written out, or a `case` around this place has decided it.
    fn known_outcome(&self, subject: &Term, pattern: &Tested) -> Option<Match> {
        let outcome = |text: &str, fields: &[Term]| {
            (!pattern.is_open)
                .then(|| if *pattern.text == *text { Match::Yes(fields.to_vec()) } else { Match::No })
        };
        match self.normal.follow(subject) {
            Term::Literal(text) => outcome(text, &[]),
            Term::Record(shape, fields) => outcome(shape, fields),
            _ => self.tests_of(subject).find_map(|test| match &test.outcome {
                outcome if test.pattern == *pattern => Some(outcome.clone()),
                Match::Yes(_) if !test.pattern.is_open && !pattern.is_open => Some(Match::No),
                _ => None,
            }),
        }
    }

    pub fn attempt(&mut self, body: StatementId, catch: StatementId, task: Task, pending: &mut Vec<Task>) {
        let Form::Catch { binder, handler } = &self.program.code.statement(catch).form else { return };
        let is_unfolded = self.unfolding == Unfolding::Unfolded;
        let flag = self.flag_of(body, task.scope).filter(|_| is_unfolded);
        let count_moved = self.moved.len();
        self.moved.extend(flag);
        let body = self.block(self.until(body), |this| this.run(vec![Task { statement: body, ..task }]));
        self.moved.truncate(count_moved);

        let exception = self.given(Some(binder), self.depth());
        let handler =
            Task { statement: *handler, scope: self.with(task.scope, [(binder.name, exception.clone())]) };
        let mut rest = self.taken(pending);
        let mut blocks = vec![body, self.branch(task, None, Some(handler), &rest)];
        if is_unfolded {
            rest.extend(flag.map(|statement| Task { statement, ..task }));
            let first = rest.pop();
            blocks.push(first.map_or_else(Vec::new, |first| self.branch(task, None, Some(first), &rest)));
        }
        self.emit(Kind::Try, vec![exception], blocks, self.span(task))
    }

    /// The last statement of the body of a `try`, if it binds a new variable to a literal. That cannot raise, so it
    /// may as well come after the `try`. `finally` is translated with such a flag.
    fn flag_of(&self, body: StatementId, scope: Scope) -> Option<StatementId> {
        let code = &*self.program.code;
        let last = std::iter::successors(Some(body), |&id| match code.statement(id).form {
            Form::Sequence(_, next) | Form::Local { body: next, .. } => Some(next),
            _ => None,
        })
        .last()?;
        let (Form::Bind(flag, value) | Form::Value(flag, Built::Operand(value))) = &code.statement(last).form
        else {
            return None;
        };
        let name = flag.name.filter(|_| matches!(value.place, Place::Constant(_)))?;
        let mut count = 0;
        let mut inside = vec![body];
        while let Some(id) = inside.pop() {
            let form = &code.statement(id).form;
            count += form.operands().iter().filter(|operand| operand.name == Some(name)).count();
            count += usize::from(matches!(form, Form::Local { binder, .. } if binder.name == name));
            inside.extend(code.parts(id));
        }
        let declaration = self.bindings.declaration(scope, name)?;
        // No other call and no other thread can have bound it.
        let is_own = self.blocks.iter().skip(declaration.open_blocks).all(|block| block.end == usize::MAX);
        (count == 1 && declaration.variable.is_none() && is_own).then_some(last)
    }
}
