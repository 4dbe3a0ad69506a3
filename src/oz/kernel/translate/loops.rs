//! `for`, as a recursive procedure with one parameter for each generator.

use num_traits::Signed;

use super::origins::Origins;
use super::temporaries::{Kind, NameHint};
use super::{Out, Target, Translator, name_of};
use crate::oz::kernel::Purpose;
use crate::oz::kernel::origin::{Construct, Origin, Role};
use crate::oz::syntax::{
    ACCUMULATORS, At, Author, CONTROLS, Clause, Generator, Literal, Loop, LoopFeature, Node, Operator, Phrase,
};
use crate::source::{Diagnostic, Span};

/// The accumulators whose list is made only as far as it is needed.
const LAZY_ACCUMULATORS: [&str; 2] = ["yield", "yieldAppend"];

/// What one generator adds to the loop.
struct LoopParameter {
    parameter: Phrase,
    first: Phrase,
    next: Phrase,
    guard: Guard,
}

/// Puts a round of the loop under a generator's test.
type Guard = Box<dyn FnOnce(Phrase, &mut Origins) -> Phrase>;

/// The span of the last phrase of a generator.
fn end_of(generator: &Generator) -> Span {
    match generator {
        Generator::List(last) | Generator::Function(last) | Generator::Steps { next: last, .. } => last.span,
        Generator::Range { to, by, .. } => by.as_ref().unwrap_or(to).span,
    }
}

fn construct_of(for_loop: &Loop) -> Construct {
    if for_loop.is_comprehension { Construct::Comprehension } else { Construct::For }
}

impl Translator<'_> {
    pub(super) fn for_loop(&mut self, phrase: &Phrase, for_loop: &Loop, target: Target, out: &mut Out) {
        let known = |name: &str| ACCUMULATORS.contains(&name) || CONTROLS.contains(&name);
        if let Some(LoopFeature { name, span, .. }) = for_loop.features.iter().find(|it| !known(&it.name)) {
            let fault = Diagnostic::error(format!("a `for` has no feature `{name}`")).at(*span);
            return self.errors.push(fault.help(format!(
                "it has {}, {}",
                ACCUMULATORS.join(", "),
                CONTROLS.join(", ")
            )));
        }
        let feature =
            |wanted: &str| for_loop.features.iter().find(|it| *it.name == *wanted).map(|it| &it.value);
        let accumulators: Vec<_> =
            for_loop.features.iter().filter(|it| ACCUMULATORS.contains(&&*it.name)).collect();
        let gives_value =
            !accumulators.is_empty() || feature("return").is_some() || feature("default").is_some();
        if target.is_some() != gives_value {
            return self.misused(phrase, target.is_some());
        }
        let at = At(for_loop
            .generators
            .iter()
            .fold(phrase.span.first(3), |head, (pattern, source)| head.to(pattern.span).to(end_of(source))));
        let origin = construct_of(for_loop).origin(Role::Round, at.0);
        if origin.construct == Construct::For {
            self.code.written.note_head(at.0, Construct::For);
        }
        // A counter takes the value past its range before the test that ends the loop.
        for (counter, _) in for_loop.generators.iter().filter(|(_, it)| matches!(it, Generator::Range { .. }))
        {
            self.code.written.limit_scope(counter.span, at.0, None);
        }
        let loop_parameters: Vec<LoopParameter> = for_loop
            .generators
            .iter()
            .map(|(pattern, source)| self.loop_parameter(origin, pattern, source, out))
            .collect();
        let default = feature("default").map(|default| self.named(default, Kind::Value, out));
        let mut declarations = Vec::new();
        let mut body = for_loop.body.clone();
        if let Some(name) = feature("continue") {
            body = self.with_exit(origin, name, body, false, &mut declarations);
        }
        let mut run = self.recursion(origin, loop_parameters, body, feature("while"), feature("until"), out);
        if let Some(name) = feature("break") {
            run = self.with_exit(origin, name, run, false, &mut declarations);
        }
        let default = at.list(default.into_iter().collect());
        if let Some(LoopFeature { name: kind, .. }) = accumulators.first() {
            let total = self.named_as(
                &at.base("`accumulator`", vec![at.atom(kind)]),
                Kind::Value.called("Total"),
                out,
            );
            for LoopFeature { name: kind, value: name, .. } in &accumulators {
                declarations
                    .push(at.unify(name, at.base("`accumulate`", vec![total.clone(), at.atom(kind)])));
            }
            run = if LAZY_ACCUMULATORS.contains(&&**kind) {
                let body = at.procedure(Vec::new(), run, Author::Generated);
                at.base("`lazily`", vec![total, self.origins.give(origin.with(Role::Body), body)])
            } else {
                let result = at.base("`accumulated`", vec![total, default]);
                at.block(Vec::new(), vec![run, self.origins.give(origin.with(Role::LoopResult), result)])
            };
        } else if target.is_some() {
            let result = at.base("`loopDefault`", vec![default]);
            run = at.block(Vec::new(), vec![run, self.origins.give(origin.with(Role::LoopResult), result)]);
        }
        if let Some(name) = feature("return") {
            run = self.with_exit(origin, name, run, true, &mut declarations);
        }
        self.block(Some(origin.with(Role::SetUp)), phrase.span, &declarations, &[run], target, out);
    }

    fn recursion(
        &mut self,
        origin: Origin,
        loop_parameters: Vec<LoopParameter>,
        body: Phrase,
        test: Target,
        until: Target,
        out: &mut Out,
    ) -> Phrase {
        let at = At(origin.span);
        let name = self.temporary(Kind::Loop.called("Next"), out);
        let origins = &mut self.origins;
        let each = |part: fn(&LoopParameter) -> &Phrase| {
            loop_parameters.iter().map(part).cloned().collect::<Vec<_>>()
        };
        let parameters = each(|loop_parameter| &loop_parameter.parameter);
        let start = origins.give(
            origin.with(Role::FirstRound),
            at.call(&name, each(|loop_parameter| &loop_parameter.first)),
        );
        let mut again = origins
            .give(origin.with(Role::NextRound), at.call(&name, each(|loop_parameter| &loop_parameter.next)));
        if let Some(until) = until {
            let end = origins.give(origin.with(Role::LoopEnd), at.node(Node::Skip));
            again = origins.give(
                origin.with(Role::LoopTest),
                At(until.span).if_then_else(until.clone(), end, Some(again)),
            );
        }
        let mut round = At(body.span).block(Vec::new(), vec![body, again]);
        if let Some(test) = test {
            round = origins
                .give(origin.with(Role::LoopTest), At(test.span).if_then_else(test.clone(), round, None));
        }
        let round = loop_parameters
            .into_iter()
            .rfold(round, |round, loop_parameter| (loop_parameter.guard)(round, origins));
        let round =
            origins.give(origin.with(Role::Round), at.procedure(parameters, round, Author::Generated));
        at.block(Vec::new(), vec![at.unify(&name, round), start])
    }

    /// What a generator starts from is computed here, outside the scope of the loop's identifiers.
    fn loop_parameter(
        &mut self,
        origin: Origin,
        pattern: &Phrase,
        source: &Generator,
        out: &mut Out,
    ) -> LoopParameter {
        let at = At(pattern.span);
        let pattern = pattern.clone();
        let goes_on = origin.with(Role::LoopTest);
        let ends = origin.with(Role::LoopEnd);
        let plain = matches!(pattern.node(), Node::Identifier(_));
        let element =
            if plain { pattern.clone() } else { self.fresh(Kind::Value.of(&pattern).after(Some("Item"))) };
        let subject = element.clone();
        // A pattern is unified, as in a declaration. An atom is more likely a mistake, so it is matched,
        // which reports it.
        let bind = move |round| match pattern.atom() {
            _ if plain => round,
            Some(_) => at.matching(&subject, pattern, round, None),
            None => at.block(vec![at.unify(&pattern, subject)], vec![round]),
        };
        match source {
            Generator::List(list) => {
                let first = self.evaluated_once(list, "List", out);
                let parameter = self.fresh(Kind::Value.called("Items"));
                let next =
                    self.fresh(NameHint { purpose: Purpose::Rest(list.span), ..Kind::Value.called("Rest") });
                let subject = parameter.clone();
                let pair = at.node(Node::List { heads: vec![element], tail: next.clone() });
                let at = At(at.0.to(list.span));
                let guard = move |round, origins: &mut Origins| {
                    let clause = |(pattern, body)| Clause { pattern, guard: None, body };
                    let end = origins.give(ends, at.node(Node::Skip));
                    let clauses = [(pair, bind(round)), (at.atom("nil"), end)].map(clause).into();
                    origins.give(goes_on, at.node(Node::Case { subject, clauses, otherwise: None }))
                };
                LoopParameter { parameter, first, next, guard: Box::new(guard) }
            }
            Generator::Range { from, to, by } => {
                let at = At(at.0.to(to.span));
                let first = self.evaluated_once(from, "From", out);
                let to = self.evaluated_once(to, "To", out);
                let by = by.as_ref().map_or_else(|| at.integer(1), |by| self.evaluated_once(by, "By", out));
                let test = match by.node() {
                    Node::Literal(Literal::Integer(by)) if by.is_negative() => {
                        at.operation(Operator::AtLeast, &element, &to)
                    }
                    Node::Literal(_) => at.operation(Operator::AtMost, &element, &to),
                    _ => at.base("`inRange`", vec![element.clone(), to, by.clone()]),
                };
                let next = at.operation(Operator::Add, &element, &by);
                LoopParameter {
                    parameter: element,
                    first,
                    next,
                    guard: Box::new(move |round, origins| {
                        origins.give(goes_on, at.if_then_else(test, bind(round), None))
                    }),
                }
            }
            Generator::Steps { first, test, next } => {
                let test = test.clone();
                let guard = move |round, origins: &mut Origins| match test {
                    Some(test) => bind(origins.give(goes_on, At(test.span).if_then_else(test, round, None))),
                    None => bind(round),
                };
                LoopParameter {
                    parameter: element,
                    first: self.evaluated_once(first, "From", out),
                    next: next.clone(),
                    guard: Box::new(guard),
                }
            }
            Generator::Function(function) => {
                let first = self.evaluated_once(function, "From", out);
                let parameter = self.fresh(Kind::Procedure.called("Generate"));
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
                let next = self.origins.give(origin.with(Role::Attempt), next);
                let guard = move |round, origins: &mut Origins| {
                    let end = origins.give(ends, at.node(Node::Skip));
                    origins.give(
                        goes_on,
                        at.matching(&next, at.tuple("some", [element]), bind(round), Some(end)),
                    )
                };
                LoopParameter { next: parameter.clone(), parameter, first, guard: Box::new(guard) }
            }
        }
    }

    /// A literal, or a temporary that no identifier of the loop can hide.
    fn evaluated_once(&mut self, phrase: &Phrase, word: &str, out: &mut Out) -> Phrase {
        if let Node::Literal(_) = phrase.node() {
            return phrase.clone();
        }
        let temporary = self.temporary(Kind::Value.of(phrase).after(Some(word)), out);
        self.phrase(phrase, Some(&temporary), out);
        temporary
    }

    /// Declares `name` as a procedure that leaves `body` by raising a new name. With `has_value`, the
    /// procedure takes the value that `body` then gives.
    fn with_exit(
        &mut self,
        origin: Origin,
        name: &Phrase,
        body: Phrase,
        has_value: bool,
        declarations: &mut Vec<Phrase>,
    ) -> Phrase {
        let at = At(origin.span);
        let tag = self.fresh(Kind::Value.called("Tag"));
        let value = self.fresh(Kind::Value.called("Carried"));
        let same = at.node(Node::Escaped(name_of(&tag).into()));
        let carried: Vec<Phrase> = has_value.then(|| value.clone()).into_iter().collect();
        let exception = |tag: &Phrase| at.tuple("leave", [tag].into_iter().chain(&carried).cloned());
        let leave = at.procedure(carried.clone(), at.node(Node::Raise(exception(&tag))), Author::Generated);
        let leave = self.origins.give(origin.with(Role::Leave), leave);
        declarations.extend([at.unify(&tag, at.base("NewName", Vec::new())), at.unify(name, leave)]);
        let clause = Clause {
            pattern: exception(&same),
            guard: None,
            body: if has_value { value } else { at.node(Node::Skip) },
        };
        let attempt = at.node(Node::Try { body, clauses: vec![clause], finally: None });
        self.origins.give(origin.with(Role::Attempt), attempt)
    }
}
