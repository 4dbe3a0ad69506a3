//! Parses LIS text into a program, or gives a message that says what to change.

use pest::Parser;
use pest::error::InputLocation;

use super::build::build;
use super::grammar::{Grammar, Rule};
use super::program::Program;
use super::tokens::{KEYWORDS, Kind, Token, scan};
use crate::source::text::{cut, is_hidden, nearest};
use crate::source::{Assured, Diagnostic, File, MAX_NESTING, Sources, TextOrigin, with_stack_for};
use crate::trace::Refusal;

pub fn parse(name: &str, text: &str) -> Result<Program, Refusal> {
    let mut sources = Sources::default();
    let file = sources.add(name, text, TextOrigin::Program);
    let code: Vec<Token> = scan(text).filter(|token| token.kind != Kind::Comment).collect();
    let parsed = depth(&file, &code).and_then(|depth| {
        with_stack_for(depth, || match Grammar::parse(Rule::program, text) {
            Ok(pairs) => build(pairs, &file, sources.clone()),
            Err(error) => {
                let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                Err(explain(&file, &code, code.partition_point(|token| token.range().end <= at)))
            }
        })
    });
    parsed.map_err(|fault| Refusal { sources, diagnostics: vec![fault], ..Refusal::default() })
}

/// A construct that has begun, and the last of its keywords so far.
#[derive(Clone, Copy)]
struct OpenConstruct<'a> {
    opener: Token<'a>,
    keyword: &'a str,
    /// How deep it is, not counting the links of an `else if` chain.
    nesting: usize,
}

impl OpenConstruct<'_> {
    /// The keyword that must still come. A last body needs no keyword to end it.
    fn missing_keyword(&self) -> Option<&'static str> {
        match self.keyword {
            "(" => Some(")"),
            "if" => Some("then"),
            "then" => Some("else"),
            "while" => Some("do"),
            "newvar" => Some("in"),
            "catchin" => Some("with"),
            _ => None,
        }
    }
}

/// Follows the constructs through one more token.
fn track<'a>(open: &mut Vec<OpenConstruct<'a>>, token: Token<'a>, before: Option<&Token>) {
    let follows = match token.text {
        "(" | "if" | "while" | "newvar" | "catchin" => {
            let chained = token.text == "if" && before.is_some_and(|before| before.text == "else");
            let nesting = open.last().map_or(0, |outer| outer.nesting) + usize::from(!chained);
            return open.push(OpenConstruct { opener: token, keyword: token.text, nesting });
        }
        "end" if token.kind == Kind::Keyword => {
            open.pop_if(|inner| inner.missing_keyword().is_none());
            return;
        }
        ")" => "(",
        "then" => "if",
        "else" => "then",
        "fi" => "else",
        "do" => "while",
        "od" => "do",
        "in" => "newvar",
        "with" => "catchin",
        _ => return,
    };
    while open.pop_if(|inner| inner.keyword != follows && inner.missing_keyword().is_none()).is_some() {}
    if let Some(inner) =
        open.pop_if(|inner| inner.keyword == follows).filter(|_| !matches!(token.text, ")" | "fi" | "od"))
    {
        open.push(OpenConstruct { keyword: token.text, ..inner });
    }
}

/// How deep the parser will recurse.
fn depth(file: &File, code: &[Token]) -> Result<usize, Diagnostic> {
    if code.is_empty() {
        return Err(Diagnostic::error(format!(
            "{} has no program in it, only comments or blank lines",
            file.name
        )));
    }
    let mut open = Vec::new();
    let mut deepest = 0;
    for (index, &token) in code.iter().enumerate() {
        track(&mut open, token, code[..index].last());
        let nesting = open.last().map_or(0, |inner| inner.nesting);
        deepest = deepest.max(nesting + (open.len() - nesting) / 8);
        if nesting > MAX_NESTING {
            return Err(Diagnostic::error(format!(
                "the nesting here is deeper than the limit of {MAX_NESTING} levels"
            ))
            .at(file.span(token.range()))
            .help(
                "a body takes in everything after it: end it with `fi` or `od`, or put it in parentheses",
            ));
        }
    }
    Ok(deepest)
}

/// Explains why the grammar stopped at the token with this index. The index may be past the last token.
fn explain(file: &File, code: &[Token], index: usize) -> Diagnostic {
    let span = |token: &Token| file.span(token.range());
    let found = code.get(index);
    let before = code[..index].last();
    if let Some((token, title, help)) = [found, before]
        .into_iter()
        .flatten()
        .find_map(|token| foreign_syntax(token, found).map(|(title, help)| (token, title, help)))
    {
        return Diagnostic::error(title).at(span(token)).help(help);
    }
    let mut open = Vec::new();
    (0..index).for_each(|at| track(&mut open, code[at], code[..at].last()));
    let unfinished = open.iter().rev().find_map(|inner| Some((inner.opener, inner.missing_keyword()?)));
    let ends_term = before.is_some_and(Token::ends_term);
    let is_assigned = |token: &Token| {
        index < 2
            || matches!(
                code[index - 2].text,
                ";" | "(" | "then" | "else" | "do" | "in" | "with" | "catchin" | "newvar"
            ) && token.kind == Kind::Variable
    };
    let nearest_token = found.or(before).assured("a program without tokens is not parsed");
    let place = nearest_token.map(span).unwrap_or_default();
    let instead = |title: &str, help: &str| Diagnostic::error(title).at(place).help(help);
    let percent = code[..index]
        .iter()
        .rev()
        .take(2)
        .find(|token| token.text == "%" && file.line_at(token.start) == file.line_of(place));
    match (found, before, unfinished) {
        (Some(found), _, Some((_, "then" | "do"))) if found.text == ":=" => {
            instead("`:=` assigns, but a condition is needed here", "compare with `=`")
        }
        (Some(found), _, Some((_, lacking @ ("then" | "do"))))
            if matches!(found.text, "then" | "do") && found.text != lacking =>
        {
            instead(
                &format!("this should be `{lacking}`"),
                "the forms are `if b then c else c` and `while b do c`",
            )
        }
        (Some(found), _, Some((_, "then" | "do"))) if found.text == "!" => {
            instead("`!` writes a number; it does not negate", "write `not`")
        }
        (Some(found), Some(before), _)
            if before.kind == Kind::Number
                && found.kind == Kind::Variable
                && before.range().end == found.start =>
        {
            instead("a product needs its sign", "write `2 * y`")
        }
        (Some(found), ..)
            if found.kind == Kind::Variable
                && let Some(percent) = percent =>
        {
            Diagnostic::error("`%` is the remainder; it does not start a comment")
                .at(span(percent))
                .help("a comment starts with `--`")
        }
        (_, Some(before), _) if before.kind == Kind::Variable && is_assigned(before) => {
            let fault =
                Diagnostic::error(format!("`:=` should follow the variable `{}`", cut(before.text, 30)))
                    .at(place);
            fault.help("an assignment is written `x := e`; `=` compares")
        }
        (_, Some(before), _) if !ends_term && before.text != ";" => {
            let missing = |wanted: &str| {
                Diagnostic::error(format!("{wanted} is missing after `{}`", before.text)).at(place)
            };
            match before.text {
                "then" | "else" | "do" | "in" | "with" | "catchin" => {
                    missing("a command").help("the command that does nothing is `skip`")
                }
                "?" | "newvar" => missing("a variable"),
                "(" => missing("a command or an expression"),
                _ => missing("an expression"),
            }
        }
        (Some(found), Some(before), None | Some((_, ")" | "else" | "with")))
            if ends_term && begins_command(found) =>
        {
            Diagnostic::error("a `;` is missing between two commands")
                .label(place, "this starts a command")
                .label(span(before), "put `;` after this")
        }
        (_, _, Some((opener, lacking))) => {
            let help = if lacking == "else" {
                "every `if` has an `else`; write `else skip`".to_owned()
            } else {
                format!("add `{lacking}`")
            };
            let fault = Diagnostic::error(format!("this `{}` has no `{lacking}`", opener.text))
                .at(span(&opener))
                .help(help);
            fault.label(found.map(span).unwrap_or_default(), format!("`{lacking}` should come before this"))
        }
        (Some(found), ..)
            if matches!(found.text, ")" | "fi" | "od" | "end" | "else" | "with" | "then" | "do" | "in") =>
        {
            Diagnostic::error(format!("this `{}` belongs to nothing", found.text))
                .at(place)
                .help("remove it, or add what it should go with")
        }
        _ => Diagnostic::error(format!(
            "`{}` cannot stand here",
            nearest_token.map_or("".into(), |token| cut(token.text, 30))
        ))
        .at(place),
    }
}

fn begins_command(token: &Token) -> bool {
    token.kind == Kind::Variable
        || matches!(
            token.text,
            "skip" | "Skip" | "fail" | "Fail" | "if" | "while" | "newvar" | "catchin" | "!" | "?" | "("
        )
}

/// Recognises a token that another language, or a slide, would have here. Returns a title and a help text.
fn foreign_syntax(token: &Token, found: Option<&Token>) -> Option<(String, String)> {
    let lower = token.text.to_lowercase();
    let help = match token.text {
        "=<" => "write `<=`".to_owned(),
        "<>" | "\\=" => "write `!=`".to_owned(),
        "<-" | "←" | "≔" => "write `:=`".to_owned(),
        "++" | "+=" => "write `x := x + 1`".to_owned(),
        "**" | "^" => "there is no power: multiply".to_owned(),
        "//" | "/*" | "#" => "a comment starts with `--`".to_owned(),
        "{" | "}" | "[" | "]" | "begin" => "group with parentheses".to_owned(),
        "endif" | "done" => "end a body with `end`".to_owned(),
        "elif" | "elseif" | "elsif" => "write `else if`".to_owned(),
        "," => "separate commands with `;`".to_owned(),
        "." => "LIS has only integers".to_owned(),
        "~" | "–" | "—" => "write `-`".to_owned(),
        "&" | "|" => "write `and` or `or`".to_owned(),
        "div" | "mod" => "write `/` or `%`".to_owned(),
        "print" | "write" => "write `!e`".to_owned(),
        "for" | "repeat" => "loop with `while b do c od`".to_owned(),
        "\"" | "'" => "LIS has no strings, only integers".to_owned(),
        "read" => "write `?v`".to_owned(),
        "try" | "catch" => "write `catchin c with c`".to_owned(),
        "abort" | "raise" | "throw" => "write `fail`".to_owned(),
        "let" | "var" | "local" => "write `newvar v := e in c`".to_owned(),
        _ if token.kind == Kind::Variable && found.is_none_or(|found| found.text != "=") => {
            let near = KEYWORDS
                .iter()
                .copied()
                .find(|keyword| *keyword == lower)
                .or_else(|| nearest(token.text, KEYWORDS.iter().copied()).filter(|_| lower.len() > 3));
            format!("did you mean `{}`?", near?)
        }
        _ if token.kind == Kind::Symbol
            && token.text.starts_with(|c: char| {
                is_hidden(c) || "'\"‘’“”`$@\\".contains(c) || !(c.is_ascii() || "≠≤≥¬∧∨−×÷⇒⇔".contains(c))
            }) =>
        {
            let code = token.text.chars().next().assured("a token is not empty").map_or(0, u32::from);
            return Some((
                format!("the character U+{code:04X} has no meaning in LIS"),
                "remove it, or put it in a `--` comment".to_owned(),
            ));
        }
        _ => return None,
    };
    Some((format!("`{}` has no such meaning in LIS", token.text), help))
}
