//! Classes. A method is a procedure of the object and the message; `` `class` `` puts them in a table.

use super::declarations::declared_by;
use super::temporaries::{Kind, NameHint};
use super::terms::with_features;
use super::{Out, Target, Translator};
use crate::oz::kernel::origin::{Construct, Role};
use crate::oz::syntax::{At, Author, Class, Field, Method, Node, Operator, Phrase};
use crate::source::{Diagnostic, Span};

impl Translator<'_> {
    pub(super) fn class(&mut self, phrase: &Phrase, class: &Class, target: Target, out: &mut Out) {
        let holder = match (class.name.node(), target) {
            (Node::Dollar, Some(target)) => target.clone(),
            (Node::Identifier(_) | Node::Escaped(_), None) => class.name.clone(),
            (Node::Operation(..) | Node::Call(..) | Node::Wildcard, None) => {
                self.named(&class.name, Kind::Value, out)
            }
            _ => return self.misused(phrase, target.is_some()),
        };
        let at = At(if target.is_some() {
            phrase.span.first(5)
        } else {
            phrase.span.first(5).to(class.name.span)
        });
        self.code.written.note_head(at.0, Construct::Class);
        let title = holder.name().filter(|_| holder.span != Span::NONE).map_or("", |name| name);
        let object = self.fresh(NameHint::object());
        let members = |members: &[(Phrase, Option<Phrase>)]| {
            let member = |(name, value): &(Phrase, Option<Phrase>)| match value {
                Some(value) => at.tuple("#", [name.clone(), value.clone()]),
                None => name.clone(),
            };
            at.list(members.iter().map(member).collect())
        };
        let methods = class
            .methods
            .iter()
            .map(|method| (method.label.clone(), Some(self.method(method, title, &object))));
        let methods: Vec<_> = methods.collect();
        let lists = [at.list(class.parents.clone()), at.list(class.properties.clone())];
        let arguments = [at.atom(title)]
            .into_iter()
            .chain(lists)
            .chain([&class.attributes, &class.features, &methods].map(|part| members(part)));
        // A label that is an identifier is a new name, private to the class.
        let labels: Vec<Phrase> = [&class.attributes, &class.features, &methods]
            .into_iter()
            .flatten()
            .map(|(label, _)| label.clone())
            .collect();
        let private: Vec<_> = declared_by(&labels)
            .iter()
            .map(|label| at.unify(label, at.base("NewName", Vec::new())))
            .collect();
        let outer = self.object.replace(object);
        let origin = Construct::Class.origin(Role::SetUp, phrase.span);
        self.block(
            Some(origin),
            phrase.span,
            &private,
            &[at.base("`class`", arguments.collect())],
            Some(&holder),
            out,
        );
        self.object = outer;
    }

    fn method(&mut self, method: &Method, class: &str, object: &Phrase) -> Phrase {
        let at = At(method.head);
        let origin = Construct::Method.origin(Role::Body, method.head);
        self.code.written.note_head(method.head, Construct::Method);
        let message = method.message.clone().unwrap_or_else(|| self.fresh(Kind::Message.called("Msg")));
        let result = self.fresh(NameHint::result());
        let formals: Vec<Phrase> = method.formals.iter().map(|(formal, _)| formal.value.clone()).collect();
        self.code
            .written
            .note_formals(method.span, formals.iter().filter_map(Phrase::name).cloned().collect());
        let (formals, marker) = self.fill_marker(&formals, &result);
        let fields = method
            .formals
            .iter()
            .zip(formals)
            .map(|((formal, _), value)| Field { feature: formal.feature.clone(), value });
        let fields: Vec<Field> = fields.collect();
        let body = if marker.is_some() {
            At(method.body.span).unify(&result, method.body.clone())
        } else {
            method.body.clone()
        };
        let mut required = Vec::new();
        let mut optional = Vec::new();
        let mut declarations = Vec::new();
        for ((feature, formal), (_, default)) in with_features(&fields).zip(&method.formals) {
            let mut value = at.operation(Operator::Select, &message, &feature);
            if default.is_some() {
                value = at.if_then_else(
                    at.base("HasFeature", vec![message.clone(), feature.clone()]),
                    value,
                    default.clone(),
                );
            }
            declarations.push(at.unify(formal, value));
            if default.is_some() { &mut optional } else { &mut required }.push(feature);
        }
        let simple = optional.is_empty() && method.label.name().is_none();
        let check = at.base(
            "`message`",
            vec![message.clone(), at.list(required), at.list(optional), at.boolean(method.open)],
        );
        let body = match simple {
            true => {
                let head = at.node(Node::Record { label: method.label.clone(), fields, open: method.open });
                self.origins
                    .give(origin.with(Role::SubjectTest), at.matching(&message, head, body, Some(check)))
            }
            false => at.block(Vec::new(), vec![check, at.block(declarations, vec![body])]),
        };
        let label = method.label.atom().or(method.label.name()).map_or("", |label| label);
        let author = Author::Method {
            name: format!("{class},{label}").into(),
            class: class.into(),
            label: label.into(),
        };
        self.origins.give(origin, At(method.span).procedure(vec![object.clone(), message], body, author))
    }

    pub(super) fn static_call(
        &mut self,
        at: At,
        class: &Phrase,
        message: &Phrase,
        comma: Span,
        target: Target,
        out: &mut Out,
    ) {
        match self.object.clone() {
            Some(object) => {
                self.phrase(&at.base("`,`", vec![class.clone(), object, message.clone()]), target, out)
            }
            None => {
                let fault = Diagnostic::error("Oz does not separate things with commas").at(comma);
                self.errors.push(fault.help("use a space: `{F X Y}`, `[1 2 3]`, `f(a b)`; a pair is `X#Y`"));
            }
        }
    }

    /// Inside a method, `@` and `:=` reach the object's attributes as well as cells.
    pub(super) fn attribute_operation(
        &self,
        at: At,
        operator: Operator,
        operands: &[Phrase],
        has_value: bool,
    ) -> Option<Phrase> {
        let name = match operator {
            Operator::Access => "`attribute`",
            Operator::Assign if has_value => "`exchangeAttribute`",
            Operator::Assign => "`setAttribute`",
            _ => return None,
        };
        Some(at.base(name, [self.object.as_ref()?].into_iter().chain(operands).cloned().collect()))
    }
}
