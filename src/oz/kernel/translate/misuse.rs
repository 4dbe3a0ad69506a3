//! Messages for a phrase that stands where its kind cannot.

use super::Translator;
use crate::oz::syntax::{Node, Operator, Phrase};
use crate::source::{Diagnostic, Span};

impl Translator<'_> {
    /// `has_value` says that a value was wanted here.
    pub(super) fn misused(&mut self, phrase: &Phrase, has_value: bool) {
        let fault = match phrase.node() {
            Node::Dollar => Diagnostic::error("`$` cannot stand here")
                .at(phrase.span)
                .help("it marks the result among a call's arguments, or replaces the name in `proc {$ X}`"),
            Node::SelfObject if self.object.is_none() => {
                Diagnostic::error("`self` means nothing outside a class").at(phrase.span)
            }
            Node::Procedure(procedure) if let Some(atom) = procedure.name.atom() => {
                lower_case(atom, procedure.name.span)
            }
            Node::Class(class) if let Some(atom) = class.name.atom() => lower_case(atom, class.name.span),
            _ if has_value => wanted_expression(phrase),
            _ => wanted_statement(
                phrase,
                phrase.name().is_some_and(|name| self.declared.get(name).is_some_and(|&count| count > 0)),
            ),
        };
        self.errors.push(fault);
    }

    pub(super) fn not_callable(&mut self, callee: &Phrase) {
        let fault = match callee.node() {
            Node::Record { label, .. } if let Some(name) = label.name() => {
                Diagnostic::error(format!("`{name}(…)` is a record, and cannot be called"))
                    .at(callee.span)
                    .help(format!("write the call without parentheses: `{{{name} X Y}}`"))
            }
            _ if let Some(atom) = callee.atom() => lower_case(atom, callee.span),
            _ => Diagnostic::error("this is not a procedure, so it cannot be called")
                .at(callee.span)
                .help("braces make a call; a list is `[1 2 3]`, and parentheses group"),
        };
        self.errors.push(fault);
    }
}

fn lower_case(atom: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("`{atom}` is an atom, not an identifier")).at(span).help(match atom {
        "this" => "the object itself is `self`".to_owned(),
        "print" | "println" => "write `Show` or `Browse`".to_owned(),
        _ if !is_word(atom) => "an identifier is one word, and starts with a capital letter".to_owned(),
        _ => format!("identifiers start with a capital letter: write `{}`", capitalised(atom)),
    })
}

/// Whether it would be an identifier if it had a capital.
fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

fn wanted_expression(phrase: &Phrase) -> Diagnostic {
    let help = match phrase.node() {
        Node::Procedure(_) | Node::Class(_) => {
            "a definition with a name is a statement: put the result after it, with `in` between, or write `$` for the name"
        }
        Node::For(_) => "a `for` has a value only with a feature such as `collect:C` or `return:R`",
        _ => {
            "a value is wanted here, so end with an expression; a `fun` that has no result should be a `proc`"
        }
    };
    Diagnostic::error("this is a statement, but an expression is needed here")
        .label(phrase.span, "it has no value")
        .help(help)
}

/// `is_declared` says that the phrase is an identifier which has been declared around it.
fn wanted_statement(phrase: &Phrase, is_declared: bool) -> Diagnostic {
    let help = match phrase.node() {
        Node::Identifier(name) if is_declared => format!(
            "only the last phrase of a `fun` is its result; show it with `{{Browse {name}}}`, or put it before a list with `{name}|Xs`"
        ),
        Node::Identifier(name) => {
            format!("to declare `{name}`, put `in` after the declarations; to give a result, use `fun` and put it last")
        }
        Node::Record { label, .. } if let Some(name) = label.name().or(label.atom()).filter(|name| is_word(name)) => {
            format!("`{name}(…)` builds a record; a call is written `{{{} X Y}}`", capitalised(name))
        }
        Node::Operation(Operator::Equal, _) => "`==` asks whether two values are equal; to bind, write `=`".to_owned(),
        Node::Procedure(_) | Node::Class(_) => "give it a name in place of `$`, or bind it: `P = proc {$} … end`".to_owned(),
        _ if phrase.atom().is_some_and(|atom| &**atom == "nil") => {
            "write `skip` to do nothing; only the last phrase of a `fun` is its result".to_owned()
        }
        _ if let Some(atom) = phrase.atom().filter(|atom| is_word(atom)) => {
            format!("`{atom}` is an atom: if you meant an identifier, write `{}`; only the last phrase of a `fun` is its result", capitalised(atom))
        }
        _ => "bind it with `X = …`, or show it with `{Browse …}`; only the last phrase of a `fun` is its result".to_owned(),
    };
    Diagnostic::error("this is an expression, but a statement is needed here")
        .label(phrase.span, "nothing uses its value")
        .help(help)
}
