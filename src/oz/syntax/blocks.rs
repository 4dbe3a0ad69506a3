//! From pest's pairs to phrases: the constructs that close with `end`.

use super::Rule;
use super::build::{Body, Builder, Built, Part, Parts};
use super::precedence::by_precedence;
use super::tree::{
    ACCUMULATORS, At, Author, CONTROLS, Clause, Generator, Loop, LoopFeature, Node, Operator, Phrase,
    Procedure,
};
use crate::source::{Assured, Diagnostic, Span};

/// What a body must be, as far as the construct around it shows.
#[derive(Clone, Copy)]
pub enum Wanted {
    Statement,
    /// The result of a function, or of a method with `$`.
    Result,
    Value,
    /// It depends on where the construct stands.
    Either,
}

impl Wanted {
    fn advice(self) -> &'static str {
        match self {
            Wanted::Statement => "write `skip` for a statement that does nothing",
            Wanted::Result => "write its result here; until you have one, `unit` will do",
            Wanted::Value => "write a value here",
            Wanted::Either => "write a value if one is wanted here, or else `skip`, which does nothing",
        }
    }
}

impl Builder<'_> {
    pub fn block(&self, rule: Rule, at: At, mut parts: Parts) -> Built<Phrase> {
        if rule == Rule::parentheses {
            let inside = self.body(parts.part()?, at.0, Wanted::Value)?;
            return match (parts.next(), inside.node()) {
                (Some(stride), _) => Err(semicolon(self.span(&stride))),
                // The block keeps `(R.c) := V` apart from `R.c := V`.
                (_, Node::Operation(Operator::Select, _)) => Ok(at.block(Vec::new(), vec![inside])),
                (_, Node::Identifier(_)) => Ok(inside),
                _ => Ok(inside.at(at.0)),
            };
        }
        let keyword = parts.part()?;
        let head = self.span(&keyword);
        Ok(at.node(match rule {
            Rule::local => return self.local(at, head, parts.part()?),
            Rule::if_ | Rule::case => return self.conditional(at, head, parts),
            Rule::procedure => self.procedure(keyword.as_rule() == Rule::fun, head, parts)?,
            Rule::for_ => Node::For(Box::new(self.for_loop(head, parts)?)),
            Rule::search => return Ok(At(head).base(&format!("`{}`", keyword.as_str()), Vec::new())),
            Rule::thread => Node::Thread(self.body(parts.part()?, head, Wanted::Either)?),
            Rule::raise => Node::Raise(self.body(parts.part()?, head, Wanted::Value)?),
            Rule::lock => {
                let first = self.body(parts.part()?, head, Wanted::Either)?;
                match parts.after(Rule::then) {
                    Some(body) => {
                        Node::Lock { lock: Some(first), body: self.body(body, head, Wanted::Either)? }
                    }
                    None => Node::Lock { lock: None, body: first },
                }
            }
            _ => Node::Try {
                body: self.body(parts.part()?, head, Wanted::Either)?,
                clauses: parts.after(Rule::catch).map_or(Ok(Vec::new()), |clauses| self.clauses(clauses))?,
                finally: parts
                    .after(Rule::finally)
                    .map(|body| self.body(body, head, Wanted::Statement))
                    .transpose()?,
            },
        }))
    }

    /// If the body is empty, the message points at `owner`.
    pub fn body(&self, pair: Part, owner: Span, wanted: Wanted) -> Built<Phrase> {
        let Body { before, keyword, after } = self.split_body(pair)?;
        let (declarations, mut phrases) =
            if keyword.is_some() { (before, after) } else { (Vec::new(), before) };
        let Some(last) = phrases.last() else {
            let fault = Diagnostic::error("there is nothing inside this").at(keyword.unwrap_or(owner));
            return Err(fault.help(wanted.advice()));
        };
        let span = declarations.first().unwrap_or(&phrases[0]).span.to(last.span);
        Ok(if declarations.is_empty() && phrases.len() == 1 {
            phrases.remove(0)
        } else {
            At(span).block(declarations, phrases)
        })
    }

    fn local(&self, at: At, head: Span, body: Part) -> Built<Phrase> {
        let inside = self.body(body, head, Wanted::Either)?;
        Ok(if matches!(inside.node(), Node::Block { .. }) { inside.at(at.0) } else { inside })
    }

    fn procedure(&self, function: bool, head: Span, mut parts: Parts) -> Built<Node> {
        let mut lazy = false;
        while let Some(flag) = parts.accept(Rule::atom) {
            match flag.as_str() {
                "lazy" if function => lazy = true,
                "lazy" => {
                    let fault = Diagnostic::error("a `proc` cannot be lazy").at(self.span(&flag));
                    return Err(
                        fault.help("write `fun lazy {Name X}`, or start the body with `{WaitNeeded X}`")
                    );
                }
                "instantiate" | "dynamic" => {}
                word => {
                    let fault = Diagnostic::error(format!("`{word}` cannot stand here")).at(self.span(&flag));
                    return Err(fault.help(
                        "the name goes inside the braces, as in `fun {Name X}` or `fun lazy {Name X}`",
                    ));
                }
            }
        }
        let name = self.phrase(parts.part()?)?;
        let parameters = self.phrases(&mut parts)?;
        let has_result = function || parameters.iter().any(|it| matches!(it.node(), Node::Dollar));
        let body =
            self.body(parts.part()?, head, if has_result { Wanted::Result } else { Wanted::Statement })?;
        Ok(Node::Procedure(Procedure { name, parameters, body, function, lazy, author: Author::Written }))
    }

    /// Each `elseif` or `elsecase` becomes the `else` of the arm before it.
    fn conditional(&self, at: At, head: Span, mut parts: Parts) -> Built<Phrase> {
        let mut arms = vec![(head, parts.part()?)];
        while let Some(keyword) = parts.accept(Rule::elseif).or_else(|| parts.accept(Rule::elsecase)) {
            arms.push((self.span(&keyword), parts.part()?));
        }
        let mut otherwise = match parts.accept(Rule::else_) {
            Some(keyword) => Some(self.body(parts.part()?, self.span(&keyword), Wanted::Either)?),
            None => None,
        };
        for (keyword, arm) in arms.into_iter().rev() {
            let is_if = arm.as_rule() == Rule::if_arm;
            let mut inner = self.parts(arm);
            let subject = self.body(inner.part()?, keyword, Wanted::Value)?;
            let word = self.span(&inner.part()?);
            let subject = check_test(subject, if is_if { "then" } else { "of" })?;
            let node = if is_if {
                Node::If { test: subject, then: self.body(inner.part()?, word, Wanted::Either)?, otherwise }
            } else {
                Node::Case { subject, clauses: self.clauses(inner.part()?)?, otherwise }
            };
            otherwise =
                Some(Phrase::new(Span { start: keyword.start, end: at.0.end.max(keyword.end) }, node));
        }
        Ok(otherwise.assured("there is a first arm").unwrap_or_else(|| at.node(Node::Skip)))
    }

    fn clauses(&self, pair: Part) -> Built<Vec<Clause>> {
        pair.into_inner()
            .filter(|part| part.as_rule() == Rule::clause)
            .map(|clause| self.clause(clause))
            .collect()
    }

    /// Everything after the first `andthen` is the guard, whatever its operators. The guard may be a body
    /// with declarations, which the clause sees too. Only in that case does the guard's block start at its
    /// first declaration, and the translation relies on this.
    fn clause(&self, pair: Part) -> Built<Clause> {
        let mut parts = self.parts(pair);
        let (operands, operators) = self.chain(parts.part()?)?;
        let cut = operators.iter().position(|infix| infix.symbol == "andthen");
        let end = cut.unwrap_or(operators.len());
        let pattern = by_precedence(&operands[..=end], &operators[..end])?;
        let guard = cut.map(|cut| by_precedence(&operands[cut + 1..], &operators[cut + 1..])).transpose()?;
        let Body { before: mut phrases, keyword, after } = self.split_body(parts.part()?)?;
        let guard = match (guard, phrases.first().map(|next| next.span).or(keyword)) {
            (guard, None) => guard,
            (None, Some(next)) => {
                return Err(lacks("then", next).help("the form is `of Pattern then … [] Pattern then … end`"));
            }
            (Some(first), _) => {
                phrases.insert(0, first);
                let start = phrases[0].span;
                let (declarations, tests) =
                    if keyword.is_some() { (phrases, after) } else { (Vec::new(), phrases) };
                let last = tests
                    .last()
                    .ok_or_else(|| Diagnostic::error("a test is missing after this `in`").at(start))?;
                Some(check_test(At(start.to(last.span)).block(declarations, tests), "then")?)
            }
        };
        let then = self.span(&parts.part()?);
        Ok(Clause { pattern, guard, body: self.body(parts.part()?, then, Wanted::Either)? })
    }

    fn for_loop(&self, head: Span, mut parts: Parts) -> Built<Loop> {
        let mut generators = Vec::new();
        let mut features = Vec::new();
        let mut lazy = false;
        while parts.accept(Rule::do_).is_none() {
            let part = parts.part()?;
            match part.as_rule() {
                Rule::generator => generators.push(self.generator(self.parts(part))?),
                Rule::loop_feature => {
                    let mut inner = self.parts(part);
                    let name = inner.part()?;
                    let value = self.phrase(inner.part()?)?;
                    features.push(LoopFeature { name: name.as_str().into(), span: self.span(&name), value });
                }
                _ => lazy = true,
            }
        }
        for LoopFeature { name, .. } in &mut features {
            *name = full_feature_name(name, lazy).into();
        }
        Ok(Loop {
            generators,
            features,
            is_comprehension: false,
            body: self.body(parts.part()?, head, Wanted::Statement)?,
        })
    }

    pub fn generator(&self, mut parts: Parts) -> Built<(Phrase, Generator)> {
        let pattern = self.phrase(parts.part()?)?;
        if let Some(function) = parts.after(Rule::from) {
            return Ok((pattern, Generator::Function(self.phrase(function)?)));
        }
        parts.part()?;
        let source = parts.part()?;
        // In `(first; test; next)` the stride is inside the phrase's one pair of parentheses.
        let mut operands = source.clone().into_inner();
        let enclosed =
            operands.next().filter(|only| only.as_rule() == Rule::parentheses && operands.next().is_none());
        let first = match enclosed.filter(|only| only.clone().into_inner().count() == 2) {
            Some(parentheses) => {
                let span = self.span(&parentheses);
                parts = self.parts(parentheses);
                self.body(parts.part()?, span, Wanted::Value)?
            }
            None => self.phrase(source)?,
        };
        let to = self.optional(parts.after(Rule::range))?;
        let mut stride =
            parts.next().map_or(Ok(Vec::new()), |stride| self.phrases(&mut self.parts(stride)))?;
        let generator = match (to, stride.pop(), stride.pop()) {
            (Some(_), Some(surplus), Some(_)) => {
                return Err(Diagnostic::error("a range takes one step")
                    .at(surplus.span)
                    .help("write `I in 1..9;2`"));
            }
            (Some(to), by, _) => Generator::Range { from: first, to, by },
            (None, Some(next), test) => Generator::Steps { first, test, next },
            (None, None, _) => Generator::List(first),
        };
        Ok((pattern, generator))
    }
}

pub fn semicolon(span: Span) -> Diagnostic {
    Diagnostic::error("Oz does not separate things with `;`")
        .at(span.first(1))
        .help("remove it: a space is enough")
}

/// The full name of a feature of `for`. The start of a name is enough, if no other name starts so.
fn full_feature_name(name: &str, lazy: bool) -> &str {
    let mut longer = ACCUMULATORS.iter().chain(CONTROLS).filter(|whole| whole.starts_with(name));
    match (longer.next().filter(|_| longer.next().is_none()).map_or(name, |whole| whole), lazy) {
        ("collect", true) => "yield",
        ("append", true) => "yieldAppend",
        ("add", _) => "sum",
        (other, _) => other,
    }
}

/// Refuses a test that has a value before its last phrase. That is more often a mistake than a statement
/// before the test.
fn check_test(test: Phrase, wanted: &str) -> Built<Phrase> {
    let Node::Block { declarations, phrases } = test.node() else { return Ok(test) };
    let is_value = |phrase: &Phrase| match phrase.node() {
        Node::Operation(operator, _) => !matches!(operator, Operator::Assign | Operator::Put),
        node => matches!(
            node,
            Node::Identifier(_)
                | Node::Literal(_)
                | Node::Record { .. }
                | Node::List { .. }
                | Node::AndThen(..)
                | Node::OrElse(..)
        ),
    };
    match (&declarations[..], &phrases[..], phrases.windows(2).find(|pair| is_value(&pair[0]))) {
        (.., Some(pair)) => Err(lacks(wanted, pair[1].span)),
        ([element], [list], _)
            if element.span.start == test.span.start && is_value(element) && is_value(list) =>
        {
            let fault =
                Diagnostic::error("`in` ends declarations; it does not ask whether a list has an element");
            Err(fault.at(test.span).help("write `{Member X Xs}`"))
        }
        _ => Ok(test),
    }
}

fn lacks(wanted: &str, next: Span) -> Diagnostic {
    let fault = Diagnostic::error(format!("`{wanted}` is missing, or something before it is wrong"));
    fault
        .label(next, format!("`{wanted}` should come before this"))
        .help("tests are joined with `andthen` and `orelse`, and a call is written `{F X}`")
}
