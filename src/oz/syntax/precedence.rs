//! Groups the operands of one phrase by the precedence of its infix operators. The recursion is only as deep
//! as the number of levels, however long the phrase is.

use super::tree::{At, Node, Operator, Phrase};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub struct Infix<'a> {
    pub symbol: &'a str,
    pub span: Span,
}

/// The levels of precedence, from the lowest to the highest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Unify,
    Assign,
    OrElse,
    AndThen,
    Compare,
    Cons,
    Pair,
    Sum,
    Product,
    Comma,
}

impl Infix<'_> {
    fn meaning(self) -> (Level, Option<Operator>) {
        match self.symbol {
            "=" => (Level::Unify, None),
            ":=" | "<-" => (Level::Assign, Some(Operator::Assign)),
            "orelse" => (Level::OrElse, None),
            "andthen" => (Level::AndThen, None),
            "==" => (Level::Compare, Some(Operator::Equal)),
            "\\=" => (Level::Compare, Some(Operator::Unequal)),
            "<" => (Level::Compare, Some(Operator::Less)),
            "=<" => (Level::Compare, Some(Operator::AtMost)),
            ">" => (Level::Compare, Some(Operator::Greater)),
            ">=" => (Level::Compare, Some(Operator::AtLeast)),
            constraint if constraint.ends_with(':') => (Level::Compare, None),
            "|" => (Level::Cons, None),
            "#" => (Level::Pair, None),
            "+" => (Level::Sum, Some(Operator::Add)),
            "-" => (Level::Sum, Some(Operator::Subtract)),
            "*" => (Level::Product, Some(Operator::Multiply)),
            "/" => (Level::Product, Some(Operator::Divide)),
            "div" => (Level::Product, Some(Operator::Div)),
            "mod" => (Level::Product, Some(Operator::Mod)),
            _ => (Level::Comma, None),
        }
    }

    fn join(self, left: Phrase, right: Phrase) -> Phrase {
        let span = left.span.to(right.span);
        let node = match (self.meaning(), left.node()) {
            ((_, Some(Operator::Assign)), Node::Operation(Operator::Select, place))
                if self.symbol == ":=" =>
            {
                Node::Operation(Operator::Put, place.iter().cloned().chain([right]).collect())
            }
            ((_, Some(operator)), _) => Node::Operation(operator, vec![left, right]),
            ((Level::Unify, _), _) => Node::Unify(left, right),
            ((Level::Compare, _), _) => {
                return At(self.span).base(&format!("`{}`", self.symbol), Vec::new()).at(span);
            }
            ((Level::OrElse, _), _) => Node::OrElse(left, right),
            ((Level::AndThen, _), _) => Node::AndThen(left, right),
            _ => Node::Static(left, right, self.span),
        };
        Phrase::new(span, node)
    }
}

/// There is one more operand than there are operators.
pub fn by_precedence(operands: &[Phrase], operators: &[Infix]) -> Result<Phrase, Diagnostic> {
    let Some(level) = operators.iter().map(|infix| infix.meaning().0).min() else {
        return Ok(operands[0].clone());
    };
    let mut parts = Vec::new();
    let mut infixes = Vec::new();
    let mut start = 0;
    for (at, infix) in operators.iter().enumerate().filter(|(_, infix)| infix.meaning().0 == level) {
        parts.push(by_precedence(&operands[start..=at], &operators[start..at])?);
        infixes.push(*infix);
        start = at + 1;
    }
    let last = by_precedence(&operands[start..], &operators[start..])?;
    let whole = At(parts[0].span.to(last.span));
    Ok(match level {
        Level::Cons => whole.node(Node::List { heads: parts, tail: last }),
        Level::Pair => whole.tuple("#", parts.into_iter().chain([last])),
        Level::Compare if infixes.len() > 1 => {
            let fault = Diagnostic::error("comparisons cannot be chained").at(infixes[1].span);
            return Err(fault.help("join two comparisons with `andthen`: `A < B andthen B < C`"));
        }
        Level::Sum | Level::Product => {
            let first = parts[0].clone();
            let rest = parts.into_iter().skip(1).chain([last]);
            infixes.into_iter().zip(rest).fold(first, |left, (infix, right)| infix.join(left, right))
        }
        _ => infixes.into_iter().zip(parts).rfold(last, |right, (infix, left)| infix.join(left, right)),
    })
}
