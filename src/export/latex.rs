//! The LaTeX handout. It needs only pdflatex and its base packages.
//!
//! States are ragged paragraphs, not displayed formulas, so they break across lines and pages.

use std::io::{self, Write};

use super::handout::{Dress, Entry};
use crate::source::text::script_digit;
use crate::trace::{Recording, Syntax};

const PREAMBLE: &str = r"\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage{textcomp}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\addtolength{\oddsidemargin}{-22mm}\addtolength{\textwidth}{44mm}
\addtolength{\topmargin}{-22mm}\addtolength{\textheight}{36mm}
\raggedright\raggedbottom\frenchspacing
\newcommand{\heading}[1]{\par\penalty-200\medskip{\bfseries #1}\par\nopagebreak}
\newcommand{\code}[1]{{\leftskip1em\hangindent2em\ttfamily\small\strut #1\par}}
\newcommand{\listing}[2]{{\hangindent5em\ttfamily\small\makebox[2em][r]{\rmfamily\scriptsize #1}\quad\strut #2\par}}
\begin{document}
";

/// A word longer than this may break anywhere.
const LONGEST_WORD: usize = 16;

pub struct Latex;

fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => r"\textbackslash{}",
        '{' => r"\{",
        '}' => r"\}",
        '$' => r"\$",
        '&' => r"\&",
        '#' => r"\#",
        '%' => r"\%",
        '_' => r"\_",
        '^' => r"\textasciicircum{}",
        '~' => r"\textasciitilde{}",
        '`' => r"\textasciigrave{}",
        '\'' => r"\textquotesingle{}",
        '"' => r"\textquotedbl{}",
        // These would join the next character in a ligature.
        '<' => "<{}",
        '>' => ">{}",
        '-' => "-{}",
        ',' => ",{}",
        '→' => r"$\to$",
        '←' => r"$\gets$",
        '∅' => r"$\emptyset$",
        '⟨' => r"$\langle$",
        '⟩' => r"$\rangle$",
        '…' => r"\dots{}",
        '≡' => r"$\equiv$",
        'σ' => r"$\sigma$",
        'τ' => r"$\tau$",
        'μ' | 'µ' => r"$\mu$",
        'λ' => r"$\lambda$",
        '′' => r"${}'$",
        '≠' => r"$\neq$",
        '≤' => r"$\leq$",
        '≥' => r"$\geq$",
        '¬' => r"$\neg$",
        '∧' => r"$\wedge$",
        '∨' => r"$\vee$",
        '−' => "$-$",
        '×' => r"$\times$",
        '÷' => r"$\div$",
        '⊥' => r"$\bot$",
        '†' => r"\dag{}",
        _ => return None,
    })
}

/// The letters and signs that every LaTeX installation can set from UTF-8.
fn is_settable(c: char) -> bool {
    matches!(c, ' '..='~' | 'À'..='ÿ')
        || "¡¿«»°ªº£§©–—‘’“”€ĂăĄąĆćČčĎďĐđĘęĚěĞğİıĹĺĽľŁłŃńŇňŐőŒœŔŕŘřŚśŞşŠšŢţŤťŮůŰűŸŹźŻżŽž".contains(c)
}

/// `keywords` are set in bold. Any character that cannot be set is given by its code.
fn escaped(text: &str, keywords: &[std::ops::Range<usize>]) -> String {
    let (mut out, mut word, mut keywords) = (String::new(), 0, keywords.iter().peekable());
    let mut characters = text.char_indices().peekable();
    while let Some((at, c)) = characters.next() {
        if keywords.peek().is_some_and(|keyword| keyword.start == at) {
            out.push_str(r"\textbf{");
        }
        word = if c == ' ' { 0 } else { word + 1 };
        match (script_digit(c), symbol(c)) {
            (Some((mark, digit)), _) => {
                let same =
                    |&(_, next): &(usize, char)| script_digit(next).is_some_and(|(other, _)| other == mark);
                let more =
                    std::iter::from_fn(|| characters.next_if(same).and_then(|(_, next)| script_digit(next)))
                        .map(|(_, digit)| digit);
                out.push_str(&format!("${{}}{mark}{{{digit}{}}}$", more.take(12).collect::<String>()));
            }
            (_, Some(command)) => out.push_str(command),
            // Indentation is kept. A line of the file may end at any space, which keeps TeX's buffer from filling.
            _ if c == ' ' && (at == 0 || text[..at].ends_with(' ')) => out.push_str("\\ "),
            _ if c == ' ' && at % 50 < 8 => out.push('\n'),
            _ if is_settable(c) => out.push(c),
            _ => out.push_str(&format!("{{\\tiny[U+{:04X}]}}", c as u32)),
        }
        if keywords.next_if(|keyword| keyword.end <= at + c.len_utf8()).is_some() {
            out.push('}');
        }
        if word > LONGEST_WORD || at % 2000 == 1999 {
            out.push_str("\\allowbreak%\n{}");
        }
    }
    out
}

fn code(text: &str, recording: &dyn Recording) -> String {
    let keywords = recording
        .highlight(text)
        .into_iter()
        .filter(|(range, syntax)| *syntax == Syntax::Keyword && text[range.clone()].is_ascii());
    escaped(text, &keywords.map(|(range, _)| range).collect::<Vec<_>>())
}

impl Dress for Latex {
    fn begin(
        &self,
        title: &str,
        listings: &[(String, String)],
        recording: &dyn Recording,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(out, "{PREAMBLE}{{\\Large\\bfseries {}\\par}}\\medskip", escaped(title, &[]))?;
        for (index, (name, text)) in listings.iter().enumerate() {
            if index > 0 {
                writeln!(out, "\\heading{{{}}}", escaped(name, &[]))?;
            }
            for (number, line) in (1..).zip(text.lines()) {
                writeln!(out, "\\listing{{{number}}}{{{}}}", code(line, recording))?;
            }
        }
        Ok(())
    }

    fn entry(&self, entry: &Entry, recording: &dyn Recording, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\heading{{{}}}", escaped(&entry.heading, &[]))?;
        entry
            .note
            .iter()
            .try_for_each(|note| writeln!(out, "{{\\itshape {}\\par}}\\nopagebreak", escaped(note, &[])))?;
        entry
            .sentence
            .iter()
            .try_for_each(|sentence| writeln!(out, "{{{}}}\\par\\nopagebreak", escaped(sentence, &[])))?;
        entry.lines.iter().try_for_each(|line| writeln!(out, "\\code{{{}}}", code(line, recording)))
    }

    fn end(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\end{{document}}")
    }
}
