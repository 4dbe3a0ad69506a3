//! `for`, as a recursive procedure with one parameter for each generator.

use num_traits::Signed;

use super::temporaries::{Kind, Wish};
use super::{Out, Target, Translator};
use crate::oz::kernel::Purpose;
use crate::oz::syntax::{
    ACCUMULATORS, At, Author, CONTROLS, Clause, Generator, Literal, Loop, Node, Operator, Phrase,
};
use crate::source::{Diagnostic, Span};

/// What one generator adds to the loop.
struct Driver {
    parameter: Phrase,
    first: Phrase,
    next: Phrase,
    /// Puts a round of the loop under the generator's test.
    guard: Box<dyn FnOnce(Phrase) -> Phrase>,
}

/// The last text of a generator.
fn end_of(generator: &Generator) -> Span {
    match generator {
        Generator::List(last) | Generator::Function(last) | Generator::Steps { next: last, .. } => last.span,
        Generator::Range { to, by, .. } => by.as_ref().unwrap_or(to).span,
    }
}

impl Translator<'_> {
    pub(super) fn for_loop(&mut self, phrase: &Phrase, for_loop: &Loop, target: Target, out: &mut Out) {
        let known = |name: &str| ACCUMULATORS.contains(&name) || CONTROLS.contains(&name);
        if let Some((name, span, _)) = for_loop.features.iter().find(|(name, ..)| !known(name)) {
            let fault = Diagnostic::error(format!("a `for` has no feature `{name}`")).at(*span);
            return self.errors.push(fault.help(format!(
                "it has {}, {}",
                ACCUMULATORS.join(", "),
                CONTROLS.join(", ")
            )));
        }
        let feature = |wanted: &str| {
            for_loop.features.iter().find(|(name, ..)| **name == *wanted).map(|(.., value)| value)
        };
        let accumulators: Vec<_> =
            for_loop.features.iter().filter(|(name, ..)| ACCUMULATORS.contains(&&**name)).collect();
        if target.is_some()
            != (!accumulators.is_empty() || feature("return").is_some() || feature("default").is_some())
        {
            return self.misused(phrase, target.is_some());
        }
        let at = At(for_loop
            .generators
            .iter()
            .fold(phrase.span.first(3), |head, (pattern, source)| head.to(pattern.span).to(end_of(source))));
        // A counter takes the value past its range before the test that ends the loop.
        for (counter, _) in for_loop.generators.iter().filter(|(_, it)| matches!(it, Generator::Range { .. }))
        {
            self.code.written.confine(counter.span, at.0, None);
        }
        let drivers: Vec<Driver> =
            for_loop.generators.iter().map(|(pattern, source)| self.driver(pattern, source, out)).collect();
        let default = feature("default").map(|default| self.named(default, Kind::Value, out));
        let mut declarations = Vec::new();
        let mut body = for_loop.body.clone();
        if let Some(name) = feature("continue") {
            body = self.escapable(at, name, body, false, &mut declarations);
        }
        let mut run = self.recursion(at, drivers, body, feature("while"), feature("until"), out);
        if let Some(name) = feature("break") {
            run = self.escapable(at, name, run, false, &mut declarations);
        }
        let default = at.list(default.into_iter().collect());
        if let Some((kind, ..)) = accumulators.first() {
            let total = self.named_as(
                &at.base("`accumulator`", vec![at.atom(kind)]),
                Kind::Value.called("Total"),
                out,
            );
            for (kind, _, name) in &accumulators {
                declarations
                    .push(at.unify(name, at.base("`accumulate`", vec![total.clone(), at.atom(kind)])));
            }
            run = match kind.starts_with("yield") {
                true => at.base("`lazily`", vec![total, at.procedure(Vec::new(), run, Author::Generated)]),
                false => at.block(Vec::new(), vec![run, at.base("`accumulated`", vec![total, default])]),
            };
        } else if target.is_some() {
            run = at.block(Vec::new(), vec![run, at.base("`loopDefault`", vec![default])]);
        }
        if let Some(name) = feature("return") {
            run = self.escapable(at, name, run, true, &mut declarations);
        }
        self.block(phrase.span, &declarations, &[run], target, out);
    }

    fn recursion(
        &mut self,
        at: At,
        drivers: Vec<Driver>,
        body: Phrase,
        test: Target,
        until: Target,
        out: &mut Out,
    ) -> Phrase {
        let name = self.temporary(Kind::Loop.called("Next"), out);
        let each = |part: fn(&Driver) -> &Phrase| drivers.iter().map(part).cloned().collect::<Vec<_>>();
        let (parameters, start) =
            (each(|driver| &driver.parameter), at.call(&name, each(|driver| &driver.first)));
        let mut again = at.call(&name, each(|driver| &driver.next));
        if let Some(until) = until {
            again = At(until.span).choose(until.clone(), at.node(Node::Skip), Some(again));
        }
        let mut round = At(body.span).block(Vec::new(), vec![body, again]);
        if let Some(test) = test {
            round = At(test.span).choose(test.clone(), round, None);
        }
        let round = drivers.into_iter().rfold(round, |round, driver| (driver.guard)(round));
        at.block(Vec::new(), vec![at.unify(&name, at.procedure(parameters, round, Author::Generated)), start])
    }

    /// What a generator starts from is computed here, outside the scope of the loop's identifiers.
    fn driver(&mut self, pattern: &Phrase, source: &Generator, out: &mut Out) -> Driver {
        let (at, pattern) = (At(pattern.span), pattern.clone());
        let plain = matches!(pattern.node(), Node::Identifier(_));
        let element =
            if plain { pattern.clone() } else { self.fresh(Kind::Value.of(&pattern).after(Some("Item"))) };
        let subject = element.clone();
        // A pattern is unified, as in a declaration. An atom is more likely a slip, which matching reports.
        let bind = move |round| match pattern.atom() {
            _ if plain => round,
            Some(_) => at.matching(&subject, pattern, round, None),
            None => at.block(vec![at.unify(&pattern, subject)], vec![round]),
        };
        match source {
            Generator::List(list) => {
                let (first, parameter, next) = (
                    self.once(list, "List", out),
                    self.fresh(Kind::Value.called("Items")),
                    self.fresh(Wish { purpose: Purpose::Rest(list.span), ..Kind::Value.called("Rest") }),
                );
                let (subject, pair) =
                    (parameter.clone(), at.node(Node::List { heads: vec![element], tail: next.clone() }));
                let at = At(at.0.to(list.span));
                let guard = move |round| {
                    let clause = |(pattern, body)| Clause { pattern, guard: None, body };
                    let clauses =
                        [(pair, bind(round)), (at.atom("nil"), at.node(Node::Skip))].map(clause).into();
                    at.node(Node::Case { subject, clauses, otherwise: None })
                };
                Driver { parameter, first, next, guard: Box::new(guard) }
            }
            Generator::Range { from, to, by } => {
                let at = At(at.0.to(to.span));
                let (first, to) = (self.once(from, "From", out), self.once(to, "To", out));
                let by = by.as_ref().map_or_else(|| at.integer(1), |by| self.once(by, "By", out));
                let test = match by.node() {
                    Node::Literal(Literal::Integer(by)) if by.is_negative() => {
                        at.operation(Operator::AtLeast, &element, &to)
                    }
                    Node::Literal(_) => at.operation(Operator::AtMost, &element, &to),
                    _ => at.base("`inRange`", vec![element.clone(), to, by.clone()]),
                };
                let next = at.operation(Operator::Add, &element, &by);
                Driver {
                    parameter: element,
                    first,
                    next,
                    guard: Box::new(move |round| at.choose(test, bind(round), None)),
                }
            }
            Generator::Steps { first, test, next } => {
                let test = test.clone();
                let guard = move |round| match test {
                    Some(test) => bind(At(test.span).choose(test, round, None)),
                    None => bind(round),
                };
                Driver {
                    parameter: element,
                    first: self.once(first, "From", out),
                    next: next.clone(),
                    guard: Box::new(guard),
                }
            }
            Generator::Function(function) => {
                let (first, parameter) =
                    (self.once(function, "From", out), self.fresh(Kind::Procedure.called("Generate")));
                // An exception of the generator ends the loop, unless it is an error or a failure.
                let raised = self.fresh(Kind::Value.called("Raised"));
                let passed_on = |label| {
                    let kind =
                        at.node(Node::Record { label: at.atom(label), fields: Vec::new(), open: true });
                    Clause {
                        pattern: at.unify(&raised, kind),
                        guard: None,
                        body: at.node(Node::Raise(raised.clone())),
                    }
                };
                let none = Clause { pattern: at.node(Node::Wildcard), guard: None, body: at.atom("none") };
                let next = at.node(Node::Try {
                    body: at.tuple("some", [at.call(&parameter, Vec::new())]),
                    clauses: vec![passed_on("error"), passed_on("failure"), none],
                    finally: None,
                });
                let guard = move |round| {
                    at.matching(&next, at.tuple("some", [element]), bind(round), Some(at.node(Node::Skip)))
                };
                Driver { next: parameter.clone(), parameter, first, guard: Box::new(guard) }
            }
        }
    }

    /// A literal, or a temporary that no identifier of the loop can hide.
    fn once(&mut self, phrase: &Phrase, word: &str, out: &mut Out) -> Phrase {
        if let Node::Literal(_) = phrase.node() {
            return phrase.clone();
        }
        let temporary = self.temporary(Kind::Value.of(phrase).after(Some(word)), out);
        self.phrase(phrase, Some(&temporary), out);
        temporary
    }

    /// Declares `name` as a procedure that leaves `body`, by raising a new name; with a value if `valued`.
    fn escapable(
        &mut self,
        at: At,
        name: &Phrase,
        body: Phrase,
        valued: bool,
        declarations: &mut Vec<Phrase>,
    ) -> Phrase {
        let (tag, value) = (self.fresh(Kind::Value.called("Tag")), self.fresh(Kind::Value.called("Carried")));
        let same = tag.name().map_or_else(|| tag.clone(), |name| at.node(Node::Escaped(name.clone())));
        let carried: Vec<Phrase> = valued.then(|| value.clone()).into_iter().collect();
        let exception = |tag: &Phrase| at.tuple("leave", [tag].into_iter().chain(&carried).cloned());
        let leave = at.procedure(carried.clone(), at.node(Node::Raise(exception(&tag))), Author::Generated);
        declarations.extend([at.unify(&tag, at.base("NewName", Vec::new())), at.unify(name, leave)]);
        let clause = Clause {
            pattern: exception(&same),
            guard: None,
            body: if valued { value } else { at.node(Node::Skip) },
        };
        at.node(Node::Try { body, clauses: vec![clause], finally: None })
    }
}
