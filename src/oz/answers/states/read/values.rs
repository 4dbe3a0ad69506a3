//! Reads a value: an atom, a number, a variable, a record, a list or a closure.

use super::lexer::{Bracket, Kind};
use super::names::Place;
use super::nodes::{Node, range, trimmed};
use super::words::{is_short_name, says_procedure};
use super::{Reader, Set, Token, Value, Written};
use crate::source::descend;

const CONSTANTS: [&str; 4] = ["true", "false", "nil", "unit"];

/// A value, and the nodes after it.
pub type Taken<'n> = Option<(Value, &'n [Node])>;

fn starts_procedure(nodes: &[Node]) -> bool {
    matches!(trimmed(nodes).first().and_then(Node::word), Some("proc" | "fun"))
}

fn after_newlines(nodes: &[Node]) -> &[Node] {
    &nodes[nodes.iter().take_while(|node| node.kind == Kind::Newline).count()..]
}

impl<'n> Reader<'_, 'n> {
    /// The value that the nodes start with, as it stands after the `=` of an entry.
    pub(super) fn binding(&self, nodes: &'n [Node], place: &Place) -> Taken<'n> {
        let first = nodes.first()?;
        let span = self.span(&nodes[..1]);
        let described = first.text.trim_start_matches('<');
        let is_description = match first.kind {
            Kind::Word => {
                self.words.is_prose(first)
                    && !is_short_name(described)
                    && !CONSTANTS.contains(&&*described.to_lowercase())
            }
            Kind::Label => !described.starts_with(char::is_uppercase) && described.len() > 4,
            _ => first.kind == Kind::Empty || first.is_sign(&["?", "⊥"]),
        };
        let is_record = nodes
            .get(1)
            .is_some_and(|next| next.is_attached && (next.is_group() || next.is_sign(&["|", "#"])));
        if !is_description || is_record || self.definition_of_value(first, place).is_some() {
            return self.value(nodes, place);
        }
        let written = match first.kind {
            _ if says_procedure(described) => Written::Closure(vec![Token::Anything], Set::unknown(span)),
            Kind::Label if !described.starts_with("un") => Written::Anything,
            _ => Written::Unbound,
        };
        Some((Value { written, span }, &nodes[1..]))
    }

    pub(super) fn value(&self, nodes: &'n [Node], place: &Place) -> Taken<'n> {
        let is_cons = |node: &Node| node.text == "|" && !node.is_group();
        let (parts, rest) = self.joined(nodes, &is_cons, &|nodes| {
            let (fields, rest) = self
                .joined(nodes, &|node| node.is_sign(&["#"]), &|nodes| descend(|| self.term(nodes, place)))?;
            let pair = |fields: Vec<Value>| {
                Written::Record("'#'".to_owned(), fields.into_iter().map(|field| (None, field)).collect())
            };
            Some((one_or(fields, pair)?, rest))
        })?;
        Some((one_or(parts, Written::List)?, rest))
    }

    fn joined(
        &self,
        nodes: &'n [Node],
        is_joint: &dyn Fn(&Node) -> bool,
        part: &dyn Fn(&'n [Node]) -> Taken<'n>,
    ) -> Option<(Vec<Value>, &'n [Node])> {
        let (first, mut rest) = part(nodes)?;
        let mut all = vec![first];
        // In a table, a bar between spaces may be the edge of the cell.
        while let [joint, after @ ..] = rest
            && is_joint(joint)
            && (joint.kind != Kind::Bar
                || after.first().is_some_and(|next| !self.words.is_prose(next) || next.text == "nil"))
        {
            let (next, later) = part(after)?;
            all.push(next);
            rest = later;
        }
        Some((all, rest))
    }

    fn term(&self, nodes: &'n [Node], place: &Place) -> Taken<'n> {
        let nodes = after_newlines(nodes);
        let first = nodes.first()?;
        let next = nodes.get(1);
        let until_comma = || nodes.iter().position(Node::is_comma).unwrap_or(nodes.len());
        let is_cut =
            |node: &Node| matches!(node.kind, Kind::Open(_)) || (node.kind == Kind::Dots && node.is_attached);
        let (written, length) = match first.kind {
            Kind::Word if starts_procedure(nodes) => {
                let end = until_comma();
                let has_context = self.words.environment_at(trimmed(&nodes[end..])).filter(|(_, length)| {
                    let first = &trimmed(&nodes[end..])[0];
                    *length == 1 && first.kind != Kind::Dots && !self.words.holds_entries(first)
                });
                let length = if has_context.is_some() {
                    nodes.len() - super::nodes::after_separators(&nodes[end..]).len() + 1
                } else {
                    end
                };
                (self.closure(&nodes[..length], place)?, length)
            }
            // What dots have cut short says nothing sure.
            _ if matches!(first.kind, Kind::Open(_))
                || next.is_some_and(|next| is_cut(next) && next.is_attached) =>
            {
                (Written::Anything, until_comma())
            }
            Kind::Word | Kind::Label if let Some((body, start)) = self.definition_of_value(first, place) => {
                let (value, _) = self.follow(|| self.value(body, &Place::Definition(start)))?;
                self.mark_read(&body[..1]);
                (value.written, 1)
            }
            Kind::Word | Kind::Quoted
                if let Some(fields) =
                    next.filter(|it| it.kind == Kind::Group(Bracket::Round) && it.is_attached) =>
            {
                let is_closure = starts_procedure(&fields.inside)
                    || (self.words.is_prose(first) && says_procedure(&first.text));
                (
                    if is_closure {
                        self.closure(&fields.inside, place)?
                    } else {
                        Written::Record(first.text.clone(), self.fields(&fields.inside, place)?)
                    },
                    2,
                )
            }
            Kind::Word
                if CONSTANTS.contains(&&*first.text.to_lowercase()) && self.words.is_foreign(first) =>
            {
                (Written::Word(first.text.to_lowercase()), 1)
            }
            Kind::Word | Kind::Quoted | Kind::Number | Kind::Empty => (Written::Word(first.text.clone()), 1),
            Kind::Sign
                if first.text == "-"
                    && let Some(number) = next.filter(|it| it.kind == Kind::Number) =>
            {
                (Written::Word(format!("~{}", number.text)), 2)
            }
            Kind::Sign if first.text == "_" => (Written::Unbound, 1),
            Kind::Sign if first.text == "\"" => {
                let end = nodes[1..].iter().position(|node| node.is_sign(&["\""]))? + 1;
                let code = |c: char| Written::Word(u32::from(c).to_string());
                let span = self.span(&nodes[..=end]);
                let codes = self.file.text[first.end..nodes[end].start]
                    .chars()
                    .map(code)
                    .chain([Written::Word("nil".to_owned())]);
                (
                    one_or(codes.map(|written| Value { written, span }).collect(), Written::List)?.written,
                    end + 1,
                )
            }
            Kind::Label if first.text[1..].starts_with(char::is_uppercase) && first.text.contains(' ') => {
                (Written::Angled, 1)
            }
            Kind::Dots | Kind::Label => (Written::Anything, 1),
            Kind::Group(_) => (self.enclosed(first, place)?, 1),
            _ => return None,
        };
        Some((Value { written, span: self.span(&nodes[..length]) }, &nodes[length..]))
    }

    /// The text of a value such as `PV` after `PV = (proc … end, CE)`, and where that starts.
    fn definition_of_value(&self, name: &Node, place: &Place) -> Option<(&'n [Node], usize)> {
        let definition = self.names.other(name, place).filter(|_| !self.words.is_variable(name))?;
        let holds_procedure = definition.body.iter().take(2).any(|node| starts_procedure(&node.inside));
        (starts_procedure(definition.body) || holds_procedure).then_some((definition.body, definition.start))
    }

    fn enclosed(&self, group: &'n Node, place: &Place) -> Option<Written> {
        let inside = trimmed(&group.inside);
        let is_square = group.kind == Kind::Group(Bracket::Square);
        let has_context = || self.words.frame(inside, range(inside)).is_some() && !is_square;
        if starts_procedure(inside) || has_context() {
            return self.closure(&group.inside, place);
        } else if group.kind == Kind::Group(Bracket::Angle)
            && inside.first().is_some_and(Node::is_capitalised)
        {
            return Some(Written::Angled);
        } else if !is_square {
            let (value, rest) = self.binding(inside, place)?;
            return (self.words.count_prose(rest) == rest.len()).then_some(value.written);
        }
        let mut elements: Vec<Value> =
            self.fields(inside, place)?.into_iter().map(|(_, element)| element).collect();
        match elements.iter().position(|element| matches!(element.written, Written::Anything)) {
            Some(dots) => elements.truncate(dots + 1),
            None => elements.push(Value {
                written: Written::Word("nil".to_owned()),
                span: self.span(std::slice::from_ref(group)),
            }),
        }
        Some(one_or(elements, Written::List)?.written)
    }

    fn fields(&self, nodes: &'n [Node], place: &Place) -> Option<Vec<(Option<String>, Value)>> {
        let mut fields = Vec::new();
        let mut rest = nodes;
        loop {
            rest = &rest[rest.iter().take_while(|it| it.is_comma() || it.kind == Kind::Newline).count()..];
            let (feature, value) = match rest {
                [] => return Some(fields),
                [feature, colon, value @ ..] if colon.is_sign(&[":"]) => (Some(feature.text.clone()), value),
                _ => (None, rest),
            };
            let (value, later) = self.value(value, place)?;
            fields.push((feature, value));
            rest = later;
        }
    }

    /// `proc … end, CE`. Without a comma, nothing is said of the contextual environment.
    fn closure(&self, nodes: &'n [Node], place: &Place) -> Option<Written> {
        let span = self.span(nodes);
        let ends_in_comma = nodes.last().is_some_and(Node::is_comma);
        let nodes = trimmed(nodes);
        let (text, context) = match nodes.iter().position(|node| node.is_sign(&[","])) {
            Some(comma) => (&nodes[..comma], trimmed(&nodes[comma..])),
            None => (nodes, &[][..]),
        };
        let context = match context {
            [] if ends_in_comma => Set { span, ..Set::default() },
            [] => Set::unknown(span),
            [word] if super::words::says_empty(word) => Set { span, ..Set::default() },
            [name]
                if self.words.is_prose(name)
                    || (name.kind == Kind::Word && self.names.environment(name, place).is_none()) =>
            {
                Set::unknown(span)
            }
            _ => self.environment(context, place).ok()?,
        };
        Some(Written::Closure(self.statement(text, place).0, context))
    }
}

/// The only value, or what `several` makes of more.
fn one_or(mut values: Vec<Value>, several: impl FnOnce(Vec<Value>) -> Written) -> Option<Value> {
    let span = values.first()?.span.to(values.last()?.span);
    if values.len() == 1 { values.pop() } else { Some(Value { written: several(values), span }) }
}
