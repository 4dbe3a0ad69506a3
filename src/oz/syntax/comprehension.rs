//! Lists, and list comprehensions as the loops that they stand for.

use super::Rule;
use super::blocks::Wanted;
use super::build::{Builder, Built, Parts};
use super::tree::{At, Field, Generator, Loop, LoopFeature, Node, Phrase};
use crate::source::{Diagnostic, Span};

/// One `suchthat` of a comprehension. It becomes one loop.
struct Level {
    /// The place of the word `suchthat`.
    at: At,
    generators: Vec<(Phrase, Generator)>,
    lazy: bool,
    condition: Option<Phrase>,
}

impl Builder<'_> {
    /// `[E suchthat X in Xs if C]` is `for collect:Collect X in Xs do if C then {Collect E} end end`.
    /// Several outputs make a record of lists.
    pub fn list(&self, at: At, mut parts: Parts) -> Built<Phrase> {
        let mut outputs = Vec::new();
        while let Some(field) = parts.accept(Rule::field) {
            outputs.push((self.field(field)?, self.condition(&mut parts)?));
        }
        let mut levels = Vec::new();
        while let Some(level) = parts.accept(Rule::level) {
            let mut inner = self.parts(level);
            let mut generators = Vec::new();
            let mut lazy = false;
            let at = At(self.span(&inner.part()?));
            while let Some(part) = inner.accept(Rule::generator).or_else(|| inner.accept(Rule::loop_flag)) {
                match part.as_rule() {
                    Rule::generator => generators.push(self.generator(self.parts(part))?),
                    _ => lazy = true,
                }
            }
            levels.push(Level { at, generators, lazy, condition: self.condition(&mut inner)? });
        }
        if levels.is_empty() {
            let extra =
                outputs.iter().find_map(|(field, condition)| field.feature.as_ref().or(condition.as_ref()));
            if let Some(extra) = extra {
                let title = "a list has only elements: no features, and no `if` without its `then`";
                return Err(Diagnostic::error(title).at(extra.span));
            }
            return Ok(at.list(outputs.into_iter().map(|(field, _)| field.value).collect()));
        }
        let named = |word: &str, index: usize| {
            At(Span::NONE).node(Node::Identifier(format!("`{word}{}`", index + 1).into()))
        };
        let only_if = |condition: Option<Phrase>, then: Phrase| match condition {
            Some(test) => At(test.span).if_then_else(test, then, None),
            None => then,
        };
        let mut round: Vec<Phrase> = parts
            .after(Rule::do_)
            .map(|body| self.body(body, at.0, Wanted::Statement))
            .transpose()?
            .into_iter()
            .collect();
        for (index, (Field { value, .. }, condition)) in outputs.iter().enumerate() {
            round.push(only_if(
                condition.clone(),
                At(value.span).call(&named("Collect", index), vec![value.clone()]),
            ));
        }
        let alone = matches!(outputs[..], [(Field { feature: None, .. }, _)]);
        let lazy = levels.iter().any(|level| level.lazy);
        if lazy && !alone {
            let fault =
                Diagnostic::error("a lazy comprehension with a record of outputs is not supported").at(at.0);
            return Err(fault.help("write one comprehension for each list"));
        }
        let kind = if lazy { "yield" } else { "collect" };
        let collecting =
            |index| vec![LoopFeature { name: kind.into(), span: at.0, value: named("Collect", index) }];
        let mut body = at.block(Vec::new(), round);
        for (depth, Level { at, generators, condition, .. }) in levels.into_iter().enumerate().rev() {
            let features = if alone && depth == 0 { collecting(0) } else { Vec::new() };
            body = at.node(Node::For(Box::new(Loop {
                generators,
                features,
                is_comprehension: true,
                body: only_if(condition, body),
            })));
        }
        if alone {
            return Ok(body.at(at.0));
        }
        for index in 0..outputs.len() {
            let generators = vec![(at.node(Node::Wildcard), Generator::List(at.list(vec![at.integer(1)])))];
            body = at.unify(
                &named("List", index),
                at.node(Node::For(Box::new(Loop {
                    generators,
                    features: collecting(index),
                    is_comprehension: true,
                    body,
                }))),
            );
        }
        let lists = (0..outputs.len()).map(|index| named("List", index));
        let fields = outputs
            .into_iter()
            .zip(lists.clone())
            .map(|((field, _), value)| Field { value, ..field })
            .collect();
        Ok(at.block(
            lists.collect(),
            vec![body, at.node(Node::Record { label: at.atom("#"), fields, open: false })],
        ))
    }

    fn condition(&self, parts: &mut Parts) -> Built<Option<Phrase>> {
        parts.accept(Rule::condition).map(|condition| self.phrase(self.parts(condition).part()?)).transpose()
    }
}
