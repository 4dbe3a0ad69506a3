//! Builds a program from pest's pairs.

use std::cmp::Ordering;

use pest::iterators::{Pair, Pairs};
use rustc_hash::FxHashSet;

use super::expression::{Expression, Instruction, Integer, Operator, Variable};
use super::grammar::Rule;
use super::program::{Command, CommandId, Program};
use super::tokens::{Kind, scan};
use crate::source::{Assured, Diagnostic, File, Severity, Sources, Span, descend};
use crate::trace::Look;

const MOST_WARNINGS: usize = 5;

type Built<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Integer,
    Boolean,
}

/// How tightly an operator binds, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Equivalence,
    Implication,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Negation,
}

/// An operator whose right operand has not been read to its end.
struct PendingOperator {
    level: Precedence,
    instruction: Instruction,
    span: Span,
}

struct Builder<'a> {
    file: &'a File,
    program: Program,
}

pub fn build(mut pairs: Pairs<Rule>, file: &File, sources: Sources) -> Built<Program> {
    let starts: FxHashSet<usize> = scan(&file.text).map(|token| token.start).collect();
    let variables = pairs
        .clone()
        .flatten()
        .filter(|pair| pair.as_rule() == Rule::variable && starts.contains(&pair.as_span().start()));
    let mut names: Vec<String> = variables.map(|pair| pair.as_str().to_owned()).collect();
    names.sort_unstable();
    names.dedup();
    let mut builder =
        Builder { file, program: Program { sources, commands: Vec::new(), names, warnings: Vec::new() } };
    builder.command(next_child(&mut next_child(&mut pairs)?.into_inner())?)?;
    // In `x--1` the two signs are a comment.
    let like_subtraction = scan(&file.text).filter(|token| {
        token.kind == Kind::Comment && token.text[2..].starts_with(|c: char| c.is_ascii_digit() || c == '(')
    });
    let joined = like_subtraction
        .filter(|token| file.text[..token.start].ends_with(|c: char| c.is_alphanumeric() || c == ')'));
    let warning = |span: Span| {
        Diagnostic::new(Severity::Warning, "`--` starts a comment")
            .at(span.first(2))
            .help("to subtract a negative number, write `x - -1`")
    };
    builder
        .program
        .warnings
        .extend(joined.take(MOST_WARNINGS).map(|token| warning(file.span(token.range()))));
    Ok(builder.program)
}

/// The next child that is not a keyword. The grammar promises one.
fn next_child<'i>(pairs: &mut Pairs<'i, Rule>) -> Built<Pair<'i, Rule>> {
    let wanted = |pair: &Pair<Rule>| {
        matches!(pair.as_rule(), Rule::program | Rule::commands | Rule::expression | Rule::variable)
    };
    pairs.find(wanted).ok_or_else(|| Diagnostic::error("something is missing"))
}

impl Builder<'_> {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.file.span(pair.as_span().start()..pair.as_span().end())
    }

    fn add(&mut self, command: Command, span: Span) -> CommandId {
        self.program.commands.push((command, span));
        self.program.root()
    }

    fn variable(&self, pair: &Pair<Rule>) -> Built<Variable> {
        self.program
            .variable(pair.as_str())
            .ok_or_else(|| Diagnostic::error("put a space before this name").at(self.span(pair)))
    }

    fn command(&mut self, pair: Pair<Rule>) -> Built<CommandId> {
        descend(|| match pair.as_rule() {
            Rule::commands => self.sequence(pair),
            _ => self.single(pair),
        })
    }

    fn sequence(&mut self, pair: Pair<Rule>) -> Built<CommandId> {
        let parts = pair.into_inner().filter(|part| part.as_rule() != Rule::close);
        let parts = parts.map(|part| self.command(part)).collect::<Built<Vec<_>>>()?;
        let join = |second, first| {
            self.add(Command::Sequence(first, second), self.program.span(first).to(self.program.span(second)))
        };
        parts.into_iter().rev().reduce(join).ok_or_else(|| Diagnostic::error("a command is missing"))
    }

    fn single(&mut self, pair: Pair<Rule>) -> Built<CommandId> {
        let rule = pair.as_rule();
        let whole = self.span(&pair);
        let mut parts = pair.into_inner();
        let closer = parts
            .clone()
            .next_back()
            .filter(|last| matches!(last.as_rule(), Rule::fi | Rule::od | Rule::end))
            .map(|last| self.span(&last));
        let mut next = || next_child(&mut parts);
        let command = match rule {
            Rule::skip_ => Command::Skip,
            Rule::fail => Command::Fail,
            Rule::input => Command::Input(self.variable(&next()?)?),
            Rule::output => Command::Output(self.expression(next()?, Type::Integer)?),
            Rule::assign => {
                Command::Assign(self.variable(&next()?)?, self.expression(next()?, Type::Integer)?)
            }
            Rule::if_ => Command::If(
                self.expression(next()?, Type::Boolean)?,
                self.command(next()?)?,
                self.last_body(next()?, whole, closer)?,
            ),
            Rule::while_ => Command::While(
                self.expression(next()?, Type::Boolean)?,
                self.last_body(next()?, whole, closer)?,
            ),
            Rule::catchin => {
                Command::Catchin(self.command(next()?)?, self.last_body(next()?, whole, closer)?)
            }
            _ => Command::Newvar(
                self.variable(&next()?)?,
                self.expression(next()?, Type::Integer)?,
                self.last_body(next()?, whole, closer)?,
            ),
        };
        // A pair's own span runs on over the comments after it.
        let last = match &command {
            Command::Output(value) | Command::Assign(_, value) => value.span,
            Command::If(.., body)
            | Command::While(_, body)
            | Command::Newvar(.., body)
            | Command::Catchin(_, body) => closer.unwrap_or(self.program.span(*body)),
            _ => whole,
        };
        Ok(self.add(command, Span { start: whole.start, end: last.end }))
    }

    /// Warns if the body has taken in a `;` and nothing closes it.
    fn last_body(&mut self, pair: Pair<Rule>, owner: Span, closer: Option<Span>) -> Built<CommandId> {
        let several = pair.clone().into_inner().filter(|part| part.as_rule() != Rule::close).count() > 1;
        let after = scan(&self.file.text[pair.as_span().end()..]).find(|token| token.kind != Kind::Comment);
        let closed =
            closer.is_some() || after.is_some_and(|token| matches!(token.text, ")" | "fi" | "od" | "end"));
        let body = self.command(pair)?;
        if let Command::Sequence(_, rest) = self.program.command(body)
            && several
            && !closed
            && self.program.warnings.len() < MOST_WARNINGS
        {
            let keyword = scan(self.program.sources.text(owner))
                .next()
                .assured("a command with a body starts with a keyword")
                .map_or("", |token| token.text);
            let warning = Diagnostic::new(
                Severity::Warning,
                format!("the last body of this `{keyword}` takes in what follows the `;`"),
            )
            .at(owner.first(keyword.len() as u32))
            .label(self.program.span(*rest), "this is inside it")
            .note(format!("the body was read as ({})", self.program.text(body, Look::line(100))))
            .help("to say where it ends, use parentheses, `end`, `fi` or `od`");
            self.program.warnings.push(warning);
        }
        Ok(body)
    }

    fn expression(&self, pair: Pair<Rule>, wanted: Type) -> Built<Expression> {
        let mut code = Vec::new();
        let (found, span) = self.postfix(pair, &mut code)?;
        let with_help = |fault: Diagnostic| {
            let word = self.program.sources.text(span).to_lowercase();
            if matches!(&*word, "true" | "false") && wanted == Type::Boolean {
                fault.help(format!("write `{word}`"))
            } else {
                fault
            }
        };
        expect((found, span), wanted).map(|()| Expression { code, span }).map_err(with_help)
    }

    /// Adds an expression to `code` in postfix order. A stack holds the operators that still wait for their right
    /// operand.
    fn postfix(&self, pair: Pair<Rule>, code: &mut Vec<Instruction>) -> Built<(Type, Span)> {
        let start = self.span(&pair).first(0);
        let mut end = Span::NONE;
        let mut operands = Vec::new();
        let mut waiting = Vec::<PendingOperator>::new();
        for part in pair.into_inner() {
            let span = self.span(&part);
            let text = part.as_str();
            end = span;
            let (constant, kind) = match part.as_rule() {
                Rule::close => continue,
                Rule::expression => {
                    operands.push(descend(|| self.postfix(part, code))?);
                    continue;
                }
                Rule::prefix => {
                    waiting.push(if matches!(text, "-" | "−") {
                        PendingOperator {
                            level: Precedence::Negation,
                            instruction: Instruction::Negate,
                            span,
                        }
                    } else {
                        PendingOperator { level: Precedence::Not, instruction: Instruction::Not, span }
                    });
                    continue;
                }
                Rule::infix => {
                    let (level, operator) = infix(text);
                    while let Some(tighter) = waiting.pop_if(|top| {
                        top.level > level || (top.level == level && operator != Operator::Implies)
                    }) {
                        apply(tighter, &mut operands, code)?;
                    }
                    waiting.push(PendingOperator {
                        level,
                        instruction: Instruction::Binary(operator, span),
                        span,
                    });
                    continue;
                }
                Rule::variable => (Instruction::Load(self.variable(&part)?), Type::Integer),
                Rule::boolean => {
                    (Instruction::Constant(Integer::Small((text == "true").into())), Type::Boolean)
                }
                _ => (
                    Instruction::Constant(
                        Integer::parse(text)
                            .assured("the grammar allows only digits")
                            .unwrap_or(Integer::ZERO),
                    ),
                    Type::Integer,
                ),
            };
            code.push(constant);
            operands.push((kind, span));
        }
        waiting.into_iter().rev().try_for_each(|operator| apply(operator, &mut operands, code))?;
        Ok((
            operands.pop().assured("an expression has an operand").map_or(Type::Integer, |(kind, _)| kind),
            start.to(end),
        ))
    }
}

fn infix(symbol: &str) -> (Precedence, Operator) {
    match symbol {
        "<=>" | "⇔" => (Precedence::Equivalence, Operator::Equivalent),
        "=>" | "⇒" => (Precedence::Implication, Operator::Implies),
        "or" | "||" | "∨" => (Precedence::Or, Operator::Or),
        "and" | "&&" | "∧" => (Precedence::And, Operator::And),
        "=" | "==" => (Precedence::Comparison, Operator::Compare(Ordering::Equal, false)),
        "!=" | "/=" | "≠" => (Precedence::Comparison, Operator::Compare(Ordering::Equal, true)),
        "<" => (Precedence::Comparison, Operator::Compare(Ordering::Less, false)),
        ">=" | "≥" => (Precedence::Comparison, Operator::Compare(Ordering::Less, true)),
        ">" => (Precedence::Comparison, Operator::Compare(Ordering::Greater, false)),
        "<=" | "≤" => (Precedence::Comparison, Operator::Compare(Ordering::Greater, true)),
        "+" => (Precedence::Sum, Operator::Add),
        "-" | "−" => (Precedence::Sum, Operator::Subtract),
        "/" | "÷" => (Precedence::Product, Operator::Divide),
        "%" | "rem" => (Precedence::Product, Operator::Remainder),
        _ => (Precedence::Product, Operator::Multiply),
    }
}

fn apply(
    PendingOperator { level, instruction, mut span }: PendingOperator,
    operands: &mut Vec<(Type, Span)>,
    code: &mut Vec<Instruction>,
) -> Built<()> {
    let count = if matches!(instruction, Instruction::Binary(..)) { 2 } else { 1 };
    for (found, operand) in operands.split_off(operands.len().saturating_sub(count)) {
        expect((found, operand), if level <= Precedence::Not { Type::Boolean } else { Type::Integer })
            .map_err(|fault| match level {
                Precedence::Implication => {
                    fault.help("`=>` is implication; for greater or equal, write `>=`")
                }
                _ => fault,
            })?;
        span = span.to(operand);
    }
    operands.push((if level <= Precedence::Comparison { Type::Boolean } else { Type::Integer }, span));
    code.push(instruction);
    Ok(())
}

fn expect((found, span): (Type, Span), wanted: Type) -> Built<()> {
    let (title, help) = match found {
        _ if found == wanted => return Ok(()),
        Type::Integer => (
            "this is an integer, but a condition is needed here",
            "compare it with something, as in `x != 0`",
        ),
        Type::Boolean => (
            "this is a condition, but an integer is needed here",
            "variables hold only integers, and comparisons are joined with `and`",
        ),
    };
    Err(Diagnostic::error(title).at(span).help(help))
}
