//! From pest's pairs to phrases: classes and functors.

use super::Rule;
use super::blocks::Wanted;
use super::build::{Builder, Built, Part, Parts};
use super::tree::{At, Class, Field, Functor, Import, Method, Node, Phrase};
use crate::source::Assured;

impl Builder<'_> {
    pub fn class(&self, at: At, mut parts: Parts) -> Built<Phrase> {
        parts.part()?;
        let name = self.optional(parts.accept(Rule::phrase))?.unwrap_or_else(|| at.node(Node::Dollar));
        let mut class = Class {
            name,
            parents: Vec::new(),
            properties: Vec::new(),
            attributes: Vec::new(),
            features: Vec::new(),
            methods: Vec::new(),
        };
        for part in parts.filter(|part| part.as_rule() != Rule::end) {
            let rule = part.as_rule();
            let span = self.span(&part);
            let mut inner = self.parts(part);
            inner.part()?;
            match rule {
                Rule::parents => class.parents.extend(self.phrases(&mut inner)?),
                Rule::properties => class.properties.extend(self.phrases(&mut inner)?),
                Rule::attributes => class.attributes.extend(self.members(inner)?),
                Rule::features => class.features.extend(self.members(inner)?),
                _ => class.methods.push(self.method(At(span), inner)?),
            }
        }
        Ok(at.node(Node::Class(Box::new(class))))
    }

    fn members(&self, parts: Parts) -> Built<Vec<(Phrase, Option<Phrase>)>> {
        parts.map(|member| self.one_or_two(member)).collect()
    }

    fn one_or_two(&self, pair: Part) -> Built<(Phrase, Option<Phrase>)> {
        let mut parts = self.parts(pair);
        Ok((self.term(parts.part()?)?, self.optional(parts.next())?))
    }

    fn method(&self, at: At, mut parts: Parts) -> Built<Method> {
        let head = parts.part()?;
        let written = self.span(&head);
        let mut head = self.parts(head);
        let escaped = head.accept(Rule::escape_mark).is_some();
        let mut label = self.term(head.part()?)?;
        if let Some(name) = label.name().filter(|_| escaped) {
            label = Phrase::new(label.span, Node::Escaped(name.clone()));
        }
        let mut formals = Vec::new();
        while let Some(formal) = head.accept(Rule::formal) {
            let mut inner = self.parts(formal);
            let first = self.term(inner.part()?)?;
            let mut default = self.optional(inner.accept(Rule::phrase))?;
            let field = match self.optional(inner.next())? {
                Some(value) => {
                    default = self.optional(inner.next())?;
                    Field { feature: Some(first), value }
                }
                None => Field { feature: None, value: first },
            };
            formals.push((field, default));
        }
        let open = head.accept(Rule::ellipsis).is_some();
        let message = self.optional(parts.accept(Rule::variable))?;
        let has_result = formals.iter().any(|(formal, _)| matches!(formal.value.node(), Node::Dollar));
        let body = self.body(
            parts.part()?,
            label.span,
            if has_result { Wanted::Result } else { Wanted::Statement },
        )?;
        Ok(Method { span: at.0, head: written, label, formals, open, message, body })
    }

    pub fn functor(&self, at: At, parts: Parts) -> Built<Phrase> {
        let mut functor = Functor::default();
        for part in parts {
            match part.as_rule() {
                Rule::phrase => functor.name = Some(self.phrase(part)?).filter(|name| name.name().is_some()),
                Rule::imports => {
                    for import in part.into_inner().skip(1) {
                        functor.imports.push(self.import(self.parts(import))?);
                    }
                }
                Rule::exports => {
                    for export in part.into_inner().skip(1) {
                        functor.exports.push(self.export(export)?);
                    }
                }
                Rule::body => {
                    let body = self.split_body(part)?;
                    functor.declarations.extend(body.before);
                    functor.statements.extend(body.after);
                }
                _ => {}
            }
        }
        Ok(at.node(Node::Functor(Box::new(functor))))
    }

    fn import(&self, mut parts: Parts) -> Built<Import> {
        let module = self.term(parts.part()?)?;
        let mut aliases = Vec::new();
        while let Some(imported) = parts.accept(Rule::imported) {
            let (feature, alias) = self.one_or_two(imported)?;
            aliases.extend(alias.map(|value| Field { feature: Some(feature), value }));
        }
        let at = self.optional(parts.after(Rule::at))?.and_then(|place| place.atom().cloned());
        Ok(Import { module, aliases, at })
    }

    /// `export Name` is short for `export name:Name`.
    fn export(&self, pair: Part) -> Built<Field> {
        Ok(match self.one_or_two(pair)? {
            (feature, Some(value)) => Field { feature: Some(feature), value },
            (value, None) => {
                let mut letters =
                    value.name().assured("only an identifier is exported").map_or("", |name| name).chars();
                let feature: String =
                    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
                Field { feature: Some(At(value.span).atom(&feature)), value }
            }
        })
    }
}
