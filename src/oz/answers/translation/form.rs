//! The places in a text that are not kernel language, and how each would be written.

use crate::oz::kernel::print::Writer;
use crate::oz::kernel::{Code, Names, Translator};
use crate::oz::library::{Library, is_system_module};
use crate::oz::store::Store;
use crate::oz::syntax::tokens::scan;
use crate::oz::syntax::{At, Clause, Field, Node, Operator, Phrase, Procedure, Section, Spliced, pieces};
use crate::source::{Diagnostic, File, Span};
use crate::trace::{Layout, Legacy};

const MOST_FAULTS: usize = 50;
const LONGEST_REWRITING: usize = 700;

struct Checker<'a> {
    file: &'a File,
    strict: bool,
}

/// Whether a phrase is kernel language, as courses allow it.
pub fn is_kernel(file: &File, phrase: &Phrase) -> bool {
    Checker { file, strict: false }.problems(phrase).next().is_none()
}

/// Finds the places that are not kernel language, but none in the `ignored` text, which is in order. Without
/// `strict`, this allows what courses allow: several identifiers in a `local`, `proc {P X}`, `?`, operators, and
/// literals as operands.
pub fn departures(file: &File, strict: bool, ignored: &[Span]) -> Vec<Diagnostic> {
    let is_checked = |span: Span| {
        let before = &ignored[..ignored.partition_point(|it| it.start <= span.start)];
        before.last().is_none_or(|last| !last.covers(span))
    };
    let spliced = Spliced::verbatim(file, 0..file.text.len());
    let checker = Checker { file, strict };
    let mut names = Names::default();
    let mut faults = Vec::new();
    for piece in pieces(&spliced) {
        names.avoid(piece.identifiers());
        let sections = piece.parse().map_or_else(|fault| piece.recover(fault), |section| vec![Ok(section)]);
        for Section { declarations, statements, .. } in sections.iter().flatten() {
            let phrases = declarations.iter().filter(|it| it.name().is_none()).chain(statements);
            let problems = phrases
                .flat_map(|phrase| checker.problems(phrase))
                .filter(|&(_, (span, _))| is_checked(span));
            for (phrase, (span, why)) in problems.take(MOST_FAULTS.saturating_sub(faults.len())) {
                let help = format!("in the kernel language:\n{}", checker.rewritten(phrase, &names));
                faults.push(Diagnostic::error(why).label(span, "not kernel language").help(help));
            }
        }
    }
    let marked = scan(&file.text).filter(|token| strict && file.text[..token.start].ends_with('?'));
    let marks = marked.map(|token| (file.span(token.start - 1..token.start), token.text));
    for (span, name) in marks.filter(|&(span, _)| is_checked(span)).take(MOST_FAULTS) {
        let fault = Diagnostic::error("`?` is a comment, and no part of the kernel language");
        faults.push(fault.at(span).help(format!("write `{name}`")));
    }
    faults.sort_by_key(Diagnostic::span);
    faults.truncate(MOST_FAULTS);
    faults
}

/// A member of a library module, such as `List.map`, counts as an identifier.
fn is_identifier(phrase: &Phrase) -> bool {
    match phrase.node() {
        Node::Operation(Operator::Select, parts) => {
            parts[0].name().is_some_and(|name| is_system_module(name)) && parts[1].atom().is_some()
        }
        node => matches!(node, Node::Identifier(_)),
    }
}

fn is_literal(phrase: &Phrase) -> bool {
    matches!(phrase.node(), Node::Literal(_))
}

/// The parts of a record with a literal label and literal features, or of one list pair.
fn parts(phrase: &Phrase) -> Option<Vec<&Phrase>> {
    match phrase.node() {
        Node::Literal(_) => Some(Vec::new()),
        Node::List { heads, tail } => (heads.len() == 1).then(|| vec![&heads[0], tail]),
        Node::Record { label, fields, open: false } => {
            let known =
                is_literal(label) && fields.iter().filter_map(|field| field.feature.as_ref()).all(is_literal);
            known.then(|| fields.iter().map(|Field { value, .. }| value).collect())
        }
        _ => None,
    }
}

/// The library's procedure for an operator.
pub fn procedure_for(operator: Operator) -> String {
    use Operator::{Access, Add, Assign, Div, Divide, Mod, Multiply, Negate, Put, Subtract};
    let module = match operator {
        Access => return "Access".to_owned(),
        Assign => return "Assign".to_owned(),
        Put => return "Put".to_owned(),
        Add | Subtract | Multiply | Negate => "Number",
        Div | Mod => "Int",
        Divide => "Float",
        _ => "Value",
    };
    format!("{module}.'{}'", operator.symbol().replace('\\', "\\\\"))
}

/// A place, and what is wrong with it.
type Problem = (Span, &'static str);

impl Checker<'_> {
    fn text(&self, span: Span) -> &str {
        &self.file.text[self.file.range(span)]
    }

    /// The keyword or other token with which a phrase is written, inside any parentheses.
    fn first_token(&self, phrase: &Phrase) -> Option<&str> {
        let mut tokens = scan(self.text(phrase.span)).filter(|token| !token.is_comment());
        tokens.find(|token| token.text != "(").map(|token| token.text)
    }

    fn is_chained(&self, otherwise: &Phrase) -> bool {
        matches!(self.first_token(otherwise), Some("elseif" | "elsecase"))
    }

    /// Each statement in a phrase that is not kernel language, with its problem.
    fn problems<'p>(&self, phrase: &'p Phrase) -> impl Iterator<Item = (&'p Phrase, Problem)> {
        let mut pending = vec![phrase];
        let checked = move || {
            let phrase = pending.pop()?;
            let mut inner = Vec::new();
            let problem = self.problem(phrase, &mut inner);
            pending.extend(inner.into_iter().rev());
            Some(problem.map(|problem| (phrase, problem)))
        };
        std::iter::from_fn(checked).flatten()
    }

    /// Checks the statement itself, and adds the statements inside it to `inner`.
    fn problem<'p>(&self, phrase: &'p Phrase, inner: &mut Vec<&'p Phrase>) -> Option<Problem> {
        let span = phrase.span;
        let head = |word: &str| phrase.span.first(word.len() as u32);
        let chained = |otherwise: &Option<Phrase>| {
            let chained = otherwise.as_ref().filter(|it| self.is_chained(it));
            chained.map(|it| {
                (
                    it.span.first(6),
                    "`elseif` and `elsecase` are short for `else` with another `if` or `case` inside",
                )
            })
        };
        match phrase.node() {
            Node::Skip => None,
            Node::Block { declarations, phrases } => {
                inner.extend(phrases);
                match (declarations.iter().find(|it| it.name().is_none()), declarations.get(1)) {
                    (Some(other), _) => {
                        Some((other.span, "a `local` declares identifiers only; binding comes after `in`"))
                    }
                    _ if !declarations.is_empty() && self.first_token(phrase) != Some("local") => {
                        Some((declarations[0].span, "identifiers are declared by `local … in … end`"))
                    }
                    (_, Some(second)) if self.strict => {
                        Some((second.span, "a `local` declares one identifier"))
                    }
                    _ => None,
                }
            }
            Node::Unify(left, right) if is_identifier(left) => self.value(right, inner),
            Node::Unify(left, _) => Some((left.span, "only an identifier can stand left of `=`")),
            Node::Call(callee, arguments) => {
                let callee =
                    (!is_identifier(callee)).then_some((callee.span, "what is called must be an identifier"));
                callee.or_else(|| arguments.iter().find_map(|argument| self.operand(argument)))
            }
            Node::Operation(_, operands) => self.operation(span, operands),
            Node::Procedure(procedure) => self.procedure(span, procedure, inner).or_else(|| {
                self.strict.then_some((
                    procedure.name.span,
                    "a procedure is a value, which is bound to its identifier",
                ))
            }),
            Node::If { test, then, otherwise } => {
                inner.extend([then].into_iter().chain(otherwise));
                let test = (!is_identifier(test))
                    .then_some((test.span, "the test of an `if` must be an identifier"));
                test.or(otherwise.is_none().then_some((head("if"), "an `if` must have an `else`")))
                    .or(chained(otherwise))
            }
            Node::Case { subject, clauses, otherwise } => {
                inner.extend(clauses.iter().map(|clause| &clause.body).chain(otherwise));
                let subject =
                    (!is_identifier(subject)).then_some((subject.span, "a `case` must test an identifier"));
                subject.or_else(|| clause(clauses)).or(chained(otherwise))
            }
            Node::Try { body, clauses, finally } => {
                inner.extend(
                    [body].into_iter().chain(clauses.iter().map(|clause| &clause.body)).chain(finally),
                );
                match (&clauses[..], finally) {
                    ([Clause { pattern, guard: None, .. }], None) if is_identifier(pattern) => None,
                    ([first, ..], None) => {
                        Some((first.pattern.span, "`catch` takes one identifier; a `case` inside tests it"))
                    }
                    _ => Some((head("try"), "the kernel's `try` has one `catch` and no `finally`")),
                }
            }
            Node::Raise(exception) => self.operand(exception),
            Node::Thread(body) => {
                inner.push(body);
                None
            }
            // A functor is how some courses hand in a file.
            Node::Functor(functor) if functor.name.is_none() && !self.strict => {
                inner.extend(
                    functor.declarations.iter().filter(|it| it.name().is_none()).chain(&functor.statements),
                );
                None
            }
            Node::For(_) => Some((head("for"), "the kernel language has no loops; a procedure calls itself")),
            _ => Some((span, "this is an abstraction that is translated into the kernel language")),
        }
    }

    /// Checks the phrase on the right of `=`.
    fn value<'p>(&self, phrase: &'p Phrase, inner: &mut Vec<&'p Phrase>) -> Option<Problem> {
        match (phrase.node(), parts(phrase)) {
            _ if is_identifier(phrase) => None,
            (_, Some(parts)) => parts.into_iter().find_map(|part| self.operand(part)),
            (Node::Procedure(procedure), _) => self.procedure(phrase.span, procedure, inner),
            (Node::Operation(_, operands), _) => self.operation(phrase.span, operands),
            (Node::Call(..), _) => {
                Some((phrase.span, "a call is a statement, and its result is its last argument"))
            }
            (Node::List { .. }, _) => Some((phrase.span, "a list is built one pair at a time")),
            (Node::Record { .. }, _) => {
                Some((phrase.span, "the label and the features of a record must be literals"))
            }
            _ => Some((phrase.span, "only an identifier, a value or one operation can stand right of `=`")),
        }
    }

    fn operation(&self, span: Span, operands: &[Phrase]) -> Option<Problem> {
        let nested = operands.iter().find_map(|operand| self.operand(operand));
        nested.or(self.strict.then_some((span, "an operator is short for a call of a library procedure")))
    }

    fn procedure<'p>(
        &self,
        span: Span,
        procedure: &'p Procedure,
        inner: &mut Vec<&'p Phrase>,
    ) -> Option<Problem> {
        if procedure.function {
            return Some((
                span.first(3),
                "a function is a procedure with one more parameter, for its result",
            ));
        }
        let pattern = procedure.parameters.iter().find(|parameter| !is_identifier(parameter));
        inner.extend(pattern.is_none().then_some(&procedure.body));
        pattern.map(|pattern| (pattern.span, "a parameter must be an identifier"))
    }

    fn operand(&self, phrase: &Phrase) -> Option<Problem> {
        Some((
            phrase.span,
            match phrase.node() {
                _ if is_identifier(phrase) => return None,
                Node::Literal(_) if !self.strict => return None,
                Node::Literal(_) => "a literal must be bound to an identifier first",
                Node::Wildcard => "`_` is short for a new identifier, which must be declared",
                Node::Call(..) => "a call cannot be nested: its result needs an identifier",
                _ => "an expression cannot be nested: its value needs an identifier",
            },
        ))
    }

    /// The translation of a statement, with `…` for the statements inside it that are checked by themselves.
    fn rewritten(&self, phrase: &Phrase, names: &Names) -> String {
        let at = At(phrase.span);
        let hole = || at.call(&at.node(Node::Identifier("…".into())), Vec::new());
        let holes = |clauses: &[Clause]| {
            clauses.iter().map(|clause| Clause { body: hole(), ..clause.clone() }).collect()
        };
        let outline = match phrase.node() {
            Node::If { test, otherwise, .. } => {
                let inner = otherwise.as_ref().map(|it| match it.node() {
                    Node::If { test, .. } if self.is_chained(it) => {
                        at.if_then_else(test.clone(), hole(), Some(hole()))
                    }
                    _ => hole(),
                });
                at.if_then_else(test.clone(), hole(), inner)
            }
            Node::Case { subject, clauses, otherwise } => at.node(Node::Case {
                subject: subject.clone(),
                clauses: holes(clauses),
                otherwise: otherwise.as_ref().map(|_| hole()),
            }),
            Node::Try { clauses, finally, .. } => at.node(Node::Try {
                body: hole(),
                clauses: holes(clauses),
                finally: finally.as_ref().map(|_| hole()),
            }),
            Node::Block { declarations, .. } if self.strict && declarations.iter().all(is_identifier) => {
                declarations
                    .iter()
                    .take(20)
                    .rfold(hole(), |body, identifier| at.block(vec![identifier.clone()], vec![body]))
            }
            Node::Block { declarations, .. } => at.block(declarations.clone(), vec![hole()]),
            Node::Procedure(procedure)
                if !procedure.function && procedure.parameters.iter().all(is_identifier) =>
            {
                at.node(Node::Procedure(Procedure { body: hole(), ..procedure.clone() }))
            }
            Node::Unify(result, right)
                if self.strict
                    && let Node::Operation(operator, operands) = right.node() =>
            {
                at.base(&procedure_for(*operator), operands.iter().chain([result]).cloned().collect())
            }
            Node::Operation(operator, operands) if self.strict => {
                at.base(&procedure_for(*operator), operands.clone())
            }
            _ => phrase.clone(),
        };
        let mut code = Code::default();
        let mut store = Store::new();
        let library = Library::new(Legacy::None);
        let mut names = names.clone();
        let mut translator = Translator::new(&mut code, &mut store, &library, &mut names);
        translator.strict = true;
        let statement =
            translator.section(&Section { span: at.0, declarations: Vec::new(), statements: vec![outline] });
        let mut writer = Writer::new(&code, &store, Layout::Indented, LONGEST_REWRITING);
        writer.statement(statement);
        writer.finish().replace("{…}", "…")
    }
}

fn clause(clauses: &[Clause]) -> Option<Problem> {
    let Clause { pattern, guard, .. } = clauses.first()?;
    // A pattern with `...` is accepted, because the kernel language has no other way to write it.
    let closed = match pattern.node() {
        Node::Record { label, fields, .. } => {
            &At(pattern.span).node(Node::Record { label: label.clone(), fields: fields.clone(), open: false })
        }
        _ => pattern,
    };
    let nested =
        parts(closed).map_or(Some(pattern), |parts| parts.into_iter().find(|part| !is_identifier(part)));
    let nested = nested.map(|part| match part.node() {
        Node::Wildcard => (part.span, "`_` is short for an identifier that is not used"),
        _ => (part.span, "a pattern is a literal, or one record with an identifier in each field"),
    });
    let second = clauses.get(1).map(|second| {
        (second.pattern.span, "a `case` has one pattern; the next goes in a `case` after `else`")
    });
    nested.or(guard.as_ref().map(|guard| (guard.span, "a guard is an `if` inside the branch"))).or(second)
}
