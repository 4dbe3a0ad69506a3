//! Mistakes that come from other languages, or from text pasted out of slides.

use super::Piece;
use super::blocks::semicolon;
use super::tokens::{Kind, Token, is_keyword, is_letter};
use crate::source::text::{is_hidden, nearest};
use crate::source::{Diagnostic, Span};

/// The message for the first token that cannot be part of any program.
pub fn bad_token(piece: &Piece) -> Option<Diagnostic> {
    let token = piece.tokens.iter().find(|token| matches!(token.kind, Kind::Stray | Kind::Unclosed))?;
    // A comment in the style of another language can hold any character.
    if let Some(comment) = foreign_comment(piece, token.start) {
        return Some(comment);
    }
    let first = token.text.chars().next()?;
    let place = piece.span(token).first(first.len_utf8() as u32);
    let pasted = |what: &str, fix: &str| {
        Diagnostic::error(format!("`{first}` is a typographic {what}"))
            .at(place)
            .help(format!("type {fix} instead"))
    };
    Some(match first {
        '/' => Diagnostic::error("this comment is never closed")
            .at(piece.span(token).first(2))
            .help("end it with `*/`"),
        '\'' | '"' | '`' => runaway_quote(piece, token.start).unwrap_or_else(|| open_quote(piece, token)),
        '‘' | '’' | '´' | '′' | '‚' => pasted("quote", "a straight quote, ',"),
        '“' | '”' | '„' | '«' | '»' | '″' => pasted("quote", "a straight quote, \","),
        '–' | '—' | '−' | '‐' | '‑' => pasted("dash", "`-`, or `~` before a negative number,"),
        '∼' | '˜' => pasted("tilde", "`~`"),
        '…' => placeholder(place),
        '≤' => pasted("sign", "`=<`"),
        '≥' => pasted("sign", "`>=`"),
        '≠' => pasted("sign", "`\\=`"),
        '×' | '∗' | '·' => pasted("sign", "`*`"),
        '÷' => pasted("sign", "`div` or `/`"),
        '∣' | '¦' => pasted("bar", "`|`"),
        '←' => pasted("arrow", "`:=`"),
        '□' | '▯' => pasted("box", "`[]`"),
        '⟨' | '⟩' | '〈' | '〉' => Diagnostic::error("angle brackets mark a placeholder on the slides")
            .at(place)
            .help("put a real statement or identifier here"),
        c if is_hidden(c) || c.is_whitespace() || ('\u{200b}'..='\u{200f}').contains(&c) || c == '\u{ad}' => {
            let fault =
                Diagnostic::error(format!("there is an invisible character here, U+{:04X}", c as u32));
            fault.at(place).help("delete it, or type the line again")
        }
        c => Diagnostic::error(format!("the character `{c}` (U+{:04X}) has no meaning in Oz", c as u32))
            .at(place)
            .help("remove it, or put it inside quotes or a `%` comment"),
    })
}

fn open_quote(piece: &Piece, token: &Token) -> Diagnostic {
    let quote = &token.text[..1];
    if quote == "'" && piece.spliced.text[..token.start].ends_with(is_letter) {
        let fault = Diagnostic::error("this quote is never closed: a name cannot end in a prime")
            .at(piece.span(token).first(1));
        return fault.help("write `Xs1` for `Xs'`; if it should close an atom, add the opening quote");
    }
    let fault = Diagnostic::error("this quote is never closed").at(piece.span(token).first(1));
    fault.help(format!("add the closing {quote}; inside the quotes, write \\{quote}"))
}

/// A quote before `at` that was closed only by one on a later line.
fn runaway_quote(piece: &Piece, at: usize) -> Option<Diagnostic> {
    let mut before = piece.code().take_while(|token| token.start <= at);
    before
        .find(|token| token.kind != Kind::Character && token.text.contains('\n'))
        .map(|token| open_quote(piece, token))
}

fn foreign_comment(piece: &Piece, at: usize) -> Option<Diagnostic> {
    let line = piece.line(at);
    let mut on_line = piece.code().filter(|token| line.contains(&token.start)).enumerate();
    let spaced = |token: &Token| piece.spliced.text[token.end()..].starts_with([' ', '#', '!']);
    let (_, token) = on_line.find(|&(index, token)| match token.text {
        "//" | "--" => token.start <= at || index == 0,
        "#" => spaced(token) && (index == 0 || is_prose(&piece.spliced.text[token.end()..line.end])),
        _ => false,
    })?;
    Some(not_a_comment(token.text, piece.span(token)))
}

/// Whether a text is several plain words.
fn is_prose(text: &str) -> bool {
    text.split_whitespace().count() > 1
        && text.split_whitespace().all(|word| word.chars().all(char::is_alphabetic) && !is_keyword(word))
}

fn not_a_comment(opener: &str, place: Span) -> Diagnostic {
    let help = match opener {
        "//" => "start a comment with `%`; to divide integers, write `div`",
        _ => "start a comment with `%`, or put it between `/*` and `*/`",
    };
    Diagnostic::error(format!("`{opener}` does not start a comment in Oz")).at(place).help(help)
}

fn placeholder(place: Span) -> Diagnostic {
    Diagnostic::error("these dots stand for something left out")
        .at(place)
        .help("fill it in; only a record pattern ends in three full stops, as in `f(a:X ...)`")
}

/// Whether a pattern and its `then` come next.
fn begins_clause(rest: &[&Token]) -> bool {
    let keyword = rest
        .iter()
        .position(|token| token.kind == Kind::Keyword && !matches!(token.text, "true" | "false" | "unit"));
    keyword.is_some_and(|at| at > 0 && matches!(rest[at].text, "then" | "andthen"))
}

/// The habit that most likely caused a fault at `at`. `unparsed` says that the grammar failed there.
pub fn near(piece: &Piece, at: usize, unparsed: bool) -> Option<Diagnostic> {
    let code: Vec<&Token> = piece.code().collect();
    let here = code.partition_point(|token| token.end() <= at).min(code.len().checked_sub(1)?);
    let line = piece.line(code[here].start);
    let on_line = (code.partition_point(|token| token.start < line.start)..code.len())
        .take_while(|&index| code[index].start < line.end);
    let foreign = |index: usize| foreign_word(piece, &code, index);
    foreign_comment(piece, code[here].start)
        .or_else(|| line_numbers(piece, &code))
        .or_else(|| (0..code.len()).find_map(|index| miscased_keyword(piece, code[index])))
        .or_else(|| {
            unparsed.then(|| {
                (here.saturating_sub(1)..=here).find_map(|index| symbol(piece, &code, index, index == here))
            })?
        })
        .or_else(|| unparsed.then(|| runaway_quote(piece, at))?)
        .or_else(|| {
            on_line
                .clone()
                .find(|&index| code[index].text == "::")
                .and_then(|index| symbol(piece, &code, index, true))
        })
        .or_else(|| on_line.clone().find_map(foreign))
        .or_else(|| unparsed.then(|| (0..here).rev().find_map(foreign))?)
        .or_else(|| unparsed.then(|| percent_as_operator(piece, at))?)
}

/// Lines that start with 1, 2, 3 were pasted with their numbers.
fn line_numbers(piece: &Piece, code: &[&Token]) -> Option<Diagnostic> {
    let number = |line: &str| line.split_whitespace().next()?.parse::<u32>().ok();
    let first = code.iter().take(2).find(|token| token.kind == Kind::Number)?;
    let numbers: Vec<u32> =
        piece.spliced.text[piece.line(first.start).start..].lines().take(3).map_while(number).collect();
    (numbers.len() > 1 && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))).then(|| {
        Diagnostic::error("these look like line numbers, pasted with the program")
            .at(piece.span(first))
            .help("remove them")
    })
}

fn miscased_keyword(piece: &Piece, token: &Token) -> Option<Diagnostic> {
    let lower = token.text.to_lowercase();
    // Nobody would choose these words as identifiers.
    let surely = matches!(&*lower, "local" | "declare" | "then" | "elseif" | "if" | "of");
    // Other keywords count only if no identifier of that name seems to be declared and used.
    let likely = || {
        matches!(&*lower, "in" | "end" | "else" | "proc" | "fun" | "case" | "thread" | "do" | "skip")
            && !piece.tokens.windows(2).any(|pair| {
                let is = |token: &Token, words: &[&str]| words.contains(&token.text);
                (pair[0].text == token.text && is(&pair[1], &["=", "}", ")", "in", "of", ".", "|"]))
                    || (pair[1].text == token.text && is(&pair[0], &["{", "(", "=", "|", ":"]))
            })
    };
    (token.kind == Kind::Variable && is_keyword(&lower) && (surely || likely())).then(|| {
        Diagnostic::error(format!("`{}` is an identifier; the keyword is `{lower}`", token.text))
            .at(piece.span(token))
            .help("keywords are written in lower case")
    })
}

/// The message for a symbol that stands where the grammar failed, or just before that place.
fn symbol(piece: &Piece, code: &[&Token], index: usize, at_fault: bool) -> Option<Diagnostic> {
    let token = code[index];
    let next = code.get(index + 1);
    let place = piece.span(token);
    let touches_equals = index > 0 && code[index - 1].text == "=" && code[index - 1].end() == token.start;
    let (meaning, fix) = match token.text {
        "<=" => ("less or equal", "`=<`"),
        "=>" => ("greater or equal", "`>=`, and `then` after a pattern"),
        "!=" | "/=" | "<>" => ("not equal", "`\\=`"),
        "===" => ("equality", "`==`"),
        "||" => ("or", "`orelse`"),
        "&&" | "& " if next.is_some() && index > 0 => ("and", "`andthen`"),
        "->" => ("a branch", "`then`"),
        "**" => ("a power", "`{Pow X N}`"),
        "++" => ("joining lists", "`{Append Xs Ys}`; a cell counts with `C := @C+1`"),
        "+=" | "-=" | "*=" => ("an update", "`C := @C+1`, where C is a cell"),
        "[]" if at_fault && !begins_clause(&code[index + 1..]) => {
            ("the empty list", "`nil`; `[]` separates the clauses of a `case`")
        }
        "[" if next.is_some_and(|next| next.text == "]") => ("the empty list", "`nil`"),
        "!" if touches_equals => ("not equal", "`\\=`"),
        "!" if next.is_some_and(|next| next.kind != Kind::Variable) => ("negation", "`{Not B}`"),
        ";" if at_fault => return Some(semicolon(place)),
        "," => {
            return Some(
                Diagnostic::error("Oz does not separate things with commas").at(place).help("use a space"),
            );
        }
        "-" if at_fault => {
            let operand = next.map_or("1", |next| next.text);
            let fault = Diagnostic::error("`-` subtracts; a negative sign is `~`").at(place);
            return Some(fault.help(format!("write `~{operand}`")));
        }
        "::" | ":::" | "=:" | "\\=:" | "<:" | ">:" | "=<:" | ">=:" => {
            let fault = Diagnostic::error(format!(
                "`{}` is a constraint, and constraints are not supported",
                token.text
            ));
            return Some(fault.at(place).help("to put an element before a list, write `X|Xs`"));
        }
        "choice" | "dis" | "cond" => {
            let fault = Diagnostic::error(format!("`{}` is not supported", token.text)).at(place);
            return Some(
                fault.note(
                    "it is the keyword of search and constraints; for an atom, put it in single quotes",
                ),
            );
        }
        "or" if token.kind == Kind::Keyword => {
            let fault = Diagnostic::error("`or` does not join two tests").at(place).help("write `orelse`");
            return Some(
                fault
                    .note("with an `end`, it is a construct of constraint programs, which are not supported"),
            );
        }
        "*" if index > 0 && code[index - 1].text == "(" => {
            return Some(not_a_comment("(*", piece.span(code[index - 1])));
        }
        "." if at_fault && next.is_some_and(|next| next.kind == Kind::Number) => {
            return Some(
                Diagnostic::error("a float needs a digit before its point")
                    .at(place)
                    .help("write `0.5` for `.5`"),
            );
        }
        "..." if at_fault => return Some(placeholder(place)),
        "not" if token.kind == Kind::Keyword => {
            ("negation", "`{Not B}`; the `not … end` of constraint programs is not supported")
        }
        _ => return None,
    };
    let shown = match token.text {
        "[" => "[ ]",
        "!" if touches_equals => "=!",
        text => text.trim_end(),
    };
    Some(
        Diagnostic::error(format!("Oz does not write {meaning} as `{shown}`"))
            .at(place)
            .help(format!("write {fix}")),
    )
}

/// The innermost bracket that is still open after `code`.
fn enclosing_bracket<'a>(code: &[&'a Token]) -> Option<&'a str> {
    let mut closed = 0;
    code.iter().rev().map(|token| token.text).find(|&text| {
        closed += i64::from(matches!(text, ")" | "]" | "}")) - i64::from(matches!(text, "(" | "[" | "{"));
        closed < 0
    })
}

/// The message for a word of another language or a misspelt keyword, which Oz reads as an atom.
fn foreign_word(piece: &Piece, code: &[&Token], index: usize) -> Option<Diagnostic> {
    let token = code[index];
    let before = index.checked_sub(1).map_or("", |at| code[at].text);
    let after = code.get(index + 1).map_or("", |next| next.text);
    if token.text == "suchthat" && enclosing_bracket(&code[..index]) != Some("[") {
        let fault = Diagnostic::error("this form of comprehension is not supported").at(piece.span(token));
        return Some(fault.help("a list comprehension reads `[X*X suchthat X in Xs if X>0]`"));
    }
    let infix = matches!(token.text, "&&" | "and");
    let starts_line =
        piece.spliced.text[..token.start].trim_end_matches([' ', '\t']).ends_with('\n') || index == 0;
    let in_a_term = matches!(
        before,
        "(" | "[" | "[]" | "of" | ":" | "=" | "==" | "." | "#" | "|" | "@" | "meth" | "attr" | "feat"
    ) || matches!(after, ":" | ":=" | "#" | "|" | "}" | ")" | "]" | "end" | "[]" | "else");
    if in_a_term || !(infix || token.kind == Kind::Atom) {
        return None;
    }
    let help = match token.text {
        "&&" | "and" => "write `andthen`".to_owned(),
        "elif" | "elsif" => "write `elseif`".to_owned(),
        "esle" | "els" | "eles" => "did you mean `else`?".to_owned(),
        "to" if code[..index].iter().rev().take(6).any(|token| token.text == "for") => {
            "write `for I in 1..9 do`".to_owned()
        }
        "lazy" if after == "fun" => "write `fun lazy {Name X}`".to_owned(),
        _ if !starts_line && !matches!(before, "then" | "else" | "in" | "}") => return None,
        "return" => "remove it: a function's result is its last expression".to_owned(),
        "def" | "function" | "func" | "fn" => "write `fun {Name X} … end`".to_owned(),
        "procedure" | "void" => "write `proc {Name X} … end`".to_owned(),
        "let" | "var" | "val" | "int" | "const" => {
            "write `local X = 1 in … end`, or `declare X = 1`".to_owned()
        }
        "while" => "loop with a recursive procedure, or with `for while:Test do … end`".to_owned(),
        "match" | "switch" => "write `case X of … end`".to_owned(),
        "print" | "println" | "printf" => "write `{Show X}`".to_owned(),
        "endif" | "fi" | "done" => "write `end`".to_owned(),
        "begin" => "remove it".to_owned(),
        word if word.len() > 3 && after != "(" => {
            format!(
                "did you mean `{}`?",
                nearest(
                    word,
                    [
                        "declare", "local", "proc", "then", "else", "elseif", "thread", "case", "raise",
                        "catch", "finally", "class", "meth", "functor", "define", "import", "skip"
                    ]
                )?
            )
        }
        _ => return None,
    };
    Some(
        Diagnostic::error(format!("`{}` is not a keyword of Oz", token.text))
            .at(piece.span(token))
            .help(help),
    )
}

/// `N % 2 == 0 then` makes a comment of the rest of the line.
fn percent_as_operator(piece: &Piece, at: usize) -> Option<Diagnostic> {
    let looks_like_code = |comment: &Token| {
        let words = comment.text[1..].trim_start();
        words.starts_with(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase())
            && (words.contains("==")
                || words.contains("\\=")
                || words.trim_end().ends_with(['}', ')'])
                || words.trim_end().ends_with(" end"))
    };
    let pair = piece.tokens.windows(2).take_while(|pair| pair[1].start < at).find(|pair| {
        pair[1].text.starts_with('%')
            && matches!(pair[0].kind, Kind::Variable | Kind::Number)
            && pair[1].start <= pair[0].end() + 1
            && !piece.spliced.text[pair[0].end()..pair[1].start].contains('\n')
            && looks_like_code(&pair[1])
    })?;
    let fault = Diagnostic::error("`%` starts a comment, so the rest of this line is ignored")
        .at(piece.span(&pair[1]).first(1));
    Some(fault.help("for a remainder, write `mod`"))
}
