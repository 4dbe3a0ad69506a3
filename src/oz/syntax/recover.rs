//! Finds the correct phrases in a section that does not parse. Brackets and layout show where a faulty phrase
//! ends.

use std::ops::Range;

use super::balance::{Placed, closer, is_closer, placed};
use super::tokens::{Kind, Token};
use super::{At, Node, Phrase, Piece, Section};
use crate::source::{Diagnostic, Span};

/// After this many faults, the rest of the section is treated as one phrase.
const MOST_FAULTS: usize = 50;

/// Text that could not be read.
pub struct Broken {
    pub span: Span,
    pub fault: Box<Diagnostic>,
    /// What it seems to define.
    pub defines: Vec<Phrase>,
    /// Whether it stands among the declarations.
    pub declaring: bool,
}

impl<'a> Piece<'a> {
    /// Parses the section phrase by phrase. At least one of the results is broken. `fault` is what
    /// [`Self::parse`] gave.
    pub fn recover(&self, fault: Diagnostic) -> Vec<Result<Section, Broken>> {
        let tokens = placed(self);
        let mut declaring = tokens.first().is_some_and(|first| first.token.text == "declare");
        let whole = self.broken(&tokens, fault, declaring);
        let directives = self.failed_directives().map(|fault| Broken {
            span: fault.span(),
            fault: Box::new(fault.clone()),
            defines: Vec::new(),
            declaring,
        });
        let mut results: Vec<_> = directives.map(Err).collect();
        let mut rest = &tokens[usize::from(declaring)..];
        let mut faults = 0;
        while let Some(first) = rest.first() {
            if first.token.text == "in" && !declaring {
                return vec![Err(whole)];
            } else if first.token.text == "in" {
                declaring = false;
                rest = &rest[1..];
                continue;
            }
            let (own, after) = rest.split_at(if faults < MOST_FAULTS { length(rest) } else { rest.len() });
            let end = after.first().map_or(self.range.end, |next| next.token.start);
            results.push(match self.part(first.token.start..end).parse_text() {
                Ok(Section { span, statements, .. }) if declaring => {
                    Ok(Section { span, declarations: statements, statements: Vec::new() })
                }
                parsed => parsed.map_err(|fault| self.broken(own, fault, declaring)),
            });
            faults += usize::from(results.last().is_some_and(Result::is_err));
            rest = after;
        }
        if results.iter().all(Result::is_ok) { vec![Err(whole)] } else { results }
    }

    /// The span from the first token to the last.
    pub fn extent(&self) -> Span {
        let mut code = self.code().map(|token| self.span(token));
        code.next().map_or(Span::NONE, |first| first.to(code.next_back().unwrap_or(first)))
    }

    fn part(&self, range: Range<usize>) -> Piece<'a> {
        let [first, end] =
            [range.start, range.end].map(|at| self.tokens.partition_point(|token| token.start < at));
        Piece { spliced: self.spliced, range, tokens: self.tokens[first..end].to_vec() }
    }

    fn broken(&self, tokens: &[Placed], fault: Diagnostic, declaring: bool) -> Broken {
        let tokens =
            &tokens[usize::from(tokens.first().is_some_and(|first| first.token.text == "declare"))..];
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
            return Broken { span: fault.span(), fault: fault.into(), defines: Vec::new(), declaring };
        };
        let outermost =
            |&at: &usize| at == 0 || (tokens[at].starts_line() && tokens[at].indent <= first.indent);
        let defined = |at: usize| {
            let words: Vec<_> = tokens[at..].iter().take(4).map(|it| it.token.text).collect();
            let position = match words[..] {
                ["fun", "lazy", "{", _] => 3,
                ["fun" | "proc", "{", _, ..] => 2,
                ["class" | "fun" | "proc", _, ..] => 1,
                [_, "=", ..] => 0,
                _ => return None,
            };
            let name = Some(&tokens[at + position].token).filter(|name| name.kind == Kind::Variable)?;
            Some(At(self.span(name)).node(Node::Identifier(name.text.into())))
        };
        let defines = (0..tokens.len()).filter(outermost).filter_map(defined).collect();
        Broken {
            span: self.spliced.span(first.token.start..last.token.end()),
            fault: fault.into(),
            defines,
            declaring,
        }
    }
}

/// How many tokens the first phrase has. If its end cannot be found, the count covers the next phrases too.
fn length(tokens: &[Placed]) -> usize {
    let first = tokens[0];
    let apart = |at: usize| can_end(&tokens[at - 1].token) && can_start(&tokens[at].token);
    let outdented = |at: usize| tokens[at].starts_line() && tokens[at].indent <= first.indent;
    let mut open = Vec::new();
    for (at, Placed { token, line, .. }) in tokens.iter().enumerate() {
        if at > 0 && open.is_empty() {
            let beside = *line == first.line && matches!(tokens[at - 1].token.text, "}" | "end");
            if token.text == "in" || (apart(at) && (beside || outdented(at))) {
                return at;
            }
        }
        open.extend(closer(token));
        if is_closer(token) && open.pop() != Some(token.text) {
            break;
        } else if at + 1 == tokens.len() && open.is_empty() {
            return tokens.len();
        }
    }
    // The brackets do not balance, so the layout decides. That does not work if a block's body is indented no
    // more than its head.
    let second = tokens.iter().position(|other| other.line > first.line).unwrap_or(tokens.len());
    let head = &tokens[..second];
    let only_head = matches!(first.token.text, "fun" | "proc" | "class")
        && head.iter().position(|it| it.token.text == "}").is_none_or(|at| at + 1 == second);
    let level = second < tokens.len() && outdented(second);
    if level && (only_head || !apart(second)) && first.token.kind == Kind::Keyword {
        return tokens.len();
    }
    (second..tokens.len()).find(|&at| outdented(at) && apart(at)).unwrap_or(tokens.len())
}

fn can_start(token: &Token) -> bool {
    match token.kind {
        Kind::Keyword => closer(token).is_some() || token.text == "skip",
        Kind::Symbol => closer(token).is_some() || token.text == "_",
        _ => true,
    }
}

fn can_end(token: &Token) -> bool {
    match token.kind {
        Kind::Keyword => matches!(token.text, "end" | "skip" | "true" | "false" | "unit" | "self"),
        Kind::Symbol => is_closer(token) || matches!(token.text, "_" | ";"),
        _ => true,
    }
}
