//! Definitions and calls. A function is a procedure with one more argument, for its result.

use rustc_hash::FxHashSet;

use super::declarations::bound_by;
use super::temporaries::{Kind, NameHint};
use super::{Out, Target, Translator};
use crate::oz::kernel::origin::{Construct, Role};
use crate::oz::kernel::{self, Form, ProcedureId};
use crate::oz::syntax::{At, Author, Field, Node, Phrase, Procedure};
use crate::source::{Diagnostic, Span, descend};

impl Translator<'_> {
    pub(super) fn call(
        &mut self,
        span: Span,
        callee: &Phrase,
        arguments: &[Phrase],
        target: Target,
        out: &mut Out,
    ) -> Form {
        if let Node::Literal(_) | Node::List { .. } | Node::Record { .. } = callee.node() {
            self.not_callable(callee);
        }
        // `fail` never returns, so it gets no argument for a result.
        let target = target.filter(|_| !matches!(callee.node(), Node::Base(name) if &**name == "`fail`"));
        let stand_in = target.cloned().unwrap_or_else(|| At(span).node(Node::Wildcard));
        let (arguments, marked) = self.fill_marker(arguments, &stand_in);
        if let Some(marker) = marked.filter(|_| target.is_none()) {
            let fault =
                Diagnostic::error("`$` makes this call an expression, but nothing uses its value").at(marker);
            self.errors.push(fault.help("write `_` to ignore the result, or `X = {…}` to keep it"));
        }
        // A backquoted name is an operator, so its arguments are operands.
        let operator =
            matches!(callee.node(), Node::Identifier(name) | Node::Base(name) if name.starts_with('`'));
        let written = callee;
        let callee = self.identifier(callee, out);
        let mut operands = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let parameter = self.names.parameter(written, position).map(str::to_owned);
            operands.push(if operator {
                self.operand(argument, out)
            } else {
                self.argument(argument, parameter.as_deref(), out)
            });
        }
        let result = target.filter(|_| marked.is_none());
        operands.extend(result.map(|result| self.operand_of(result)));
        Form::Apply { callee, arguments: operands.into(), for_result: result.is_some() }
    }

    /// The phrases with `$` replaced by `result`, and where it stood.
    pub(super) fn fill_marker(&mut self, phrases: &[Phrase], result: &Phrase) -> (Vec<Phrase>, Option<Span>) {
        let mut markers = Vec::new();
        let filled = phrases.iter().map(|phrase| filled(phrase, result, &mut markers)).collect();
        if let [first, second, ..] = markers[..] {
            self.errors.push(
                Diagnostic::error("there can be only one `$` here").at(second).label(first, "the first"),
            );
        }
        (filled, markers.first().copied())
    }

    pub(super) fn definition(
        &mut self,
        phrase: &Phrase,
        procedure: &Procedure,
        target: Target,
        out: &mut Out,
    ) -> Form {
        let anonymous = matches!(procedure.name.node(), Node::Dollar);
        let holder = match target {
            Some(target) if anonymous => target.clone(),
            None if !anonymous && procedure.name.atom().is_none() => {
                self.named(&procedure.name, Kind::Procedure, out)
            }
            _ => {
                self.misused(phrase, target.is_some());
                return Form::Skip;
            }
        };
        let id = self.code.reserve();
        self.procedure(id, phrase.span, procedure);
        self.code.procedures[id.index()].origin = self.origins.of(phrase);
        let name = &mut self.code.procedures[id.index()].name;
        *name = name.take().or(holder.name().filter(|_| holder.span != Span::NONE).cloned());
        Form::Procedure(self.operand_of(&holder), id)
    }

    /// Fills in the procedure reserved as `id`.
    pub fn procedure(&mut self, id: ProcedureId, span: Span, procedure: &Procedure) {
        let mark = self.names.mark();
        let result = self.fresh(NameHint::result());
        let (mut patterns, marker) = self.fill_marker(&procedure.parameters, &result);
        let returns = procedure.function || marker.is_some();
        if !returns {
            self.names.release(mark);
        } else if marker.is_none() {
            patterns.push(result.clone());
        }
        self.check_distinct(&patterns);
        let plain = |pattern: &Phrase| matches!(pattern.node(), Node::Identifier(_));
        let parameters: Vec<Phrase> = patterns
            .iter()
            .map(|pattern| if plain(pattern) { pattern.clone() } else { self.fresh(Kind::Value.of(pattern)) })
            .collect();
        let mut body = procedure.body.clone();
        for (pattern, parameter) in patterns.iter().zip(&parameters).rev() {
            if !plain(pattern) && !matches!(pattern.node(), Node::Wildcard) {
                let origin = Construct::Parameter.origin(Role::SubjectTest, pattern.span);
                body = self
                    .origins
                    .give(origin, At(pattern.span).matching(parameter, pattern.clone(), body, None));
            }
        }
        let mut target = returns.then_some(&result);
        if procedure.lazy {
            let at = At(procedure.body.span);
            let value = self.fresh(NameHint::result());
            let thunk = at.procedure(vec![value.clone()], at.unify(&value, body), Author::Generated);
            let thunk = self.origins.give(Construct::LazyFunction.origin(Role::Body, span), thunk);
            let by_need = at.base("ByNeed", vec![thunk, result.clone()]);
            body = self.origins.give(Construct::LazyFunction.origin(Role::Trigger, span), by_need);
            target = None;
        }
        let body = self.within(&parameters, |this| this.branch(&body, target));
        self.names.release(mark);
        let parameters = parameters.iter().map(|parameter| self.binder(parameter)).collect();
        let name = match &procedure.author {
            Author::Method { name, .. } => Some(name.clone()),
            _ => procedure.name.name().filter(|_| procedure.name.span != Span::NONE).cloned(),
        };
        let function = procedure.function;
        let author = procedure.author.clone();
        let library = self.library;
        self.code.procedures[id.index()] = kernel::Procedure {
            name,
            function,
            author,
            library,
            ..kernel::Procedure::new(span, parameters, body)
        };
    }

    fn check_distinct(&mut self, patterns: &[Phrase]) {
        let mut seen = FxHashSet::default();
        for identifier in patterns.iter().flat_map(bound_by) {
            if let Some(name) = identifier.name().filter(|&name| !seen.insert(name.clone())) {
                let fault =
                    Diagnostic::error(format!("two parameters are called `{name}`")).at(identifier.span);
                self.errors.push(fault.help("give each a name of its own, and compare them with `==`"));
            }
        }
    }
}

/// `$` counts wherever a pattern could stand: alone, or inside records and lists.
fn filled(phrase: &Phrase, result: &Phrase, markers: &mut Vec<Span>) -> Phrase {
    let at = At(phrase.span);
    descend(|| match phrase.node() {
        Node::Dollar => {
            markers.push(phrase.span);
            result.clone()
        }
        Node::Record { label, fields, open } => {
            let field = |field: &Field| Field {
                feature: field.feature.clone(),
                value: filled(&field.value, result, markers),
            };
            at.node(Node::Record {
                label: label.clone(),
                fields: fields.iter().map(field).collect(),
                open: *open,
            })
        }
        Node::List { heads, tail } => {
            let heads = heads.iter().map(|head| filled(head, result, markers)).collect();
            at.node(Node::List { heads, tail: filled(tail, result, markers) })
        }
        _ => phrase.clone(),
    })
}
