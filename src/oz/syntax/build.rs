//! From pest's pairs to phrases: operators and terms.

use pest::iterators::{Pair, Pairs};

use super::precedence::{Infix, by_precedence};
use super::tree::{At, Field, Literal, Node, Operator, Phrase, Section};
use super::{Piece, Rule, literals};
use crate::source::{Assured, Diagnostic, Span};

pub type Built<T> = Result<T, Diagnostic>;
pub type Part<'i> = Pair<'i, Rule>;

pub struct Builder<'a> {
    pub piece: &'a Piece<'a>,
}

/// The phrases of a body, split at its `in`. If it has no `in`, they are all in `before`.
pub struct Body {
    pub before: Vec<Phrase>,
    /// The place of the `in`.
    pub keyword: Option<Span>,
    pub after: Vec<Phrase>,
}

/// The children of a pair, taken in order.
pub struct Parts<'i> {
    pairs: Pairs<'i, Rule>,
    span: Span,
}

impl<'i> Parts<'i> {
    /// The next child. The grammar must guarantee that there is one.
    pub fn part(&mut self) -> Built<Part<'i>> {
        self.pairs.next().ok_or_else(|| Diagnostic::error("something is missing here").at(self.span))
    }

    /// The next child, if it is of this rule.
    pub fn accept(&mut self, rule: Rule) -> Option<Part<'i>> {
        self.pairs.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| self.pairs.next())
    }

    /// The child after the keyword `rule`, if that keyword comes next.
    pub fn after(&mut self, rule: Rule) -> Option<Part<'i>> {
        self.accept(rule).and_then(|_| self.pairs.next())
    }
}

impl<'i> Iterator for Parts<'i> {
    type Item = Part<'i>;

    fn next(&mut self) -> Option<Part<'i>> {
        self.pairs.next()
    }
}

impl Builder<'_> {
    pub fn span(&self, pair: &Part) -> Span {
        let base = self.piece.range.start;
        self.piece.spliced.span(base + pair.as_span().start()..base + pair.as_span().end())
    }

    pub fn parts<'i>(&self, pair: Part<'i>) -> Parts<'i> {
        Parts { span: self.span(&pair), pairs: pair.into_inner() }
    }

    pub fn section(&self, pairs: Pairs<Rule>) -> Built<Section> {
        let mut parts = self.parts(Parts { pairs, span: Span::NONE }.part()?);
        let declare = parts.accept(Rule::declare).map(|keyword| self.span(&keyword));
        let Body { before, keyword, after } = self.split_body(parts.part()?)?;
        let (declarations, statements) = match (declare, keyword) {
            (Some(_), _) => (before, after),
            (None, None) => (Vec::new(), before),
            (None, Some(keyword)) => {
                let fault = Diagnostic::error("this `in` belongs to nothing").at(keyword);
                return Err(fault.help("start the declarations with `declare`, or write `local … in … end`"));
            }
        };
        let span = declarations
            .iter()
            .chain(&statements)
            .fold(declare.unwrap_or_default(), |all, one| all.to(one.span));
        Ok(Section { span, declarations, statements })
    }

    pub fn split_body(&self, body: Part) -> Built<Body> {
        let mut parts = self.parts(body);
        let before = self.phrases(&mut parts)?;
        let keyword = parts.accept(Rule::in_).map(|keyword| self.span(&keyword));
        let after = self.phrases(&mut parts)?;
        Ok(Body { before, keyword, after })
    }

    pub fn phrases(&self, parts: &mut Parts) -> Built<Vec<Phrase>> {
        std::iter::from_fn(|| parts.accept(Rule::phrase)).map(|pair| self.phrase(pair)).collect()
    }

    pub fn optional(&self, pair: Option<Part>) -> Built<Option<Phrase>> {
        pair.map(|pair| self.term(pair)).transpose()
    }

    pub fn phrase(&self, pair: Part) -> Built<Phrase> {
        let (operands, operators) = self.chain(pair)?;
        by_precedence(&operands, &operators)
    }

    /// A phrase as operands with the infix operators between them.
    pub fn chain<'i>(&self, pair: Part<'i>) -> Built<(Vec<Phrase>, Vec<Infix<'i>>)> {
        let mut parts = self.parts(pair);
        let mut operands = vec![self.operand(&mut parts)?];
        let mut operators = Vec::new();
        while let Some(infix) = parts.next() {
            operators.push(Infix { symbol: infix.as_str(), span: self.span(&infix) });
            operands.push(self.operand(&mut parts)?);
        }
        Ok((operands, operators))
    }

    fn operand(&self, parts: &mut Parts) -> Built<Phrase> {
        let negations: Vec<Part> = std::iter::from_fn(|| parts.accept(Rule::negate)).collect();
        let mut operand = self.tight(parts)?;
        while let Some(selection) = parts.accept(Rule::selection) {
            let mut inner = self.parts(selection);
            inner.part()?;
            let feature = self.tight(&mut inner)?;
            operand = At(operand.span.to(feature.span)).operation(Operator::Select, &operand, &feature);
        }
        Ok(self.prefixed(&negations, operand))
    }

    fn tight(&self, parts: &mut Parts) -> Built<Phrase> {
        let prefixes: Vec<Part> = std::iter::from_fn(|| parts.accept(Rule::tight_prefix)).collect();
        Ok(self.prefixed(&prefixes, self.term(parts.part()?)?))
    }

    fn prefixed(&self, prefixes: &[Part], operand: Phrase) -> Phrase {
        prefixes.iter().rfold(operand, |operand, prefix| {
            let operator = match prefix.as_str() {
                "~" => Operator::Negate,
                "@" => Operator::Access,
                _ => Operator::ReadOnly,
            };
            Phrase::new(self.span(prefix).to(operand.span), Node::Operation(operator, vec![operand]))
        })
    }

    pub fn term(&self, pair: Part) -> Built<Phrase> {
        let at = At(self.span(&pair));
        let text = pair.as_str();
        let wrong = |why: String| Diagnostic::error(why).at(at.0);
        Ok(match pair.as_rule() {
            Rule::phrase => self.phrase(pair)?,
            Rule::name | Rule::label => self.term(self.parts(pair).part()?)?,
            Rule::variable => at.node(Node::Identifier(text.into())),
            Rule::escaped => at.node(Node::Escaped(self.parts(pair).part()?.as_str().into())),
            Rule::atom if text.starts_with('\'') => at.atom(&unescape(&text[1..text.len() - 1], at.0)?),
            Rule::atom => at.atom(text),
            Rule::constant if text == "unit" => at.node(Node::Literal(Literal::Unit)),
            Rule::constant => at.boolean(text == "true"),
            Rule::integer => at.integer(literals::integer(text).map_err(wrong)?),
            Rule::float => at.node(Node::Literal(Literal::Float(literals::float(text).map_err(wrong)?))),
            Rule::character => {
                let character = unescape(&text[1..], at.0)?.chars().next();
                at.integer(character.assured("a character follows the `&`").map_or(0, u32::from))
            }
            Rule::string => at.list(
                unescape(&text[1..text.len() - 1], at.0)?.chars().map(|c| at.integer(u32::from(c))).collect(),
            ),
            Rule::wildcard => at.node(Node::Wildcard),
            Rule::dollar => at.node(Node::Dollar),
            Rule::self_ => at.node(Node::SelfObject),
            Rule::skip_ => at.node(Node::Skip),
            Rule::fail => at.base("`fail`", Vec::new()),
            Rule::list => self.list(at, self.parts(pair))?,
            Rule::call => {
                let mut parts = self.parts(pair);
                at.node(Node::Call(self.phrase(parts.part()?)?, self.phrases(&mut parts)?))
            }
            Rule::record => self.record(at, self.parts(pair))?,
            Rule::class => self.class(at, self.parts(pair))?,
            Rule::functor => self.functor(at, self.parts(pair))?,
            rule => self.block(rule, at, self.parts(pair))?,
        })
    }

    pub fn field(&self, field: Part) -> Built<Field> {
        let mut inner = self.parts(field);
        let first = self.term(inner.part()?)?;
        Ok(match self.optional(inner.next())? {
            Some(value) => Field { feature: Some(first), value },
            None => Field { feature: None, value: first },
        })
    }

    fn record(&self, at: At, mut parts: Parts) -> Built<Phrase> {
        let label = self.term(parts.part()?)?;
        let mut fields = Vec::new();
        while let Some(field) = parts.accept(Rule::field) {
            fields.push(self.field(field)?);
        }
        Ok(at.node(Node::Record { label, fields, open: parts.accept(Rule::ellipsis).is_some() }))
    }
}

/// `text` starts one byte after the start of `span`.
fn unescape(text: &str, span: Span) -> Built<String> {
    literals::unescape(text).map_err(|offset| {
        let start = span.start + 1 + offset as u32;
        Diagnostic::error("this escape means nothing in Oz")
            .at(Span { start, end: start + 2 })
            .help("write `\\\\` for a backslash; the others are \\n \\t \\r \\a \\b \\f \\v \\' \\\" \\x41 and \\101")
    })
}
