//! The LaTeX handout. It needs only pdflatex and its base packages. The chart of the threads needs TikZ too, and
//! is left out where that is missing.
//!
//! States are ragged paragraphs, not displayed formulas, so they break across lines and pages.

mod picture;

use std::io::{self, Write};

use super::chart::{LEGEND, Sheet, tikz};
use super::handout::{Entry, Markup};
use crate::source::text::{ascii, script_digit};
use crate::trace::rows::{Row, Spelling, Tone};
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
\newcommand{\changed}[1]{{\sffamily\bfseries #1}}
\newcommand{\listing}[2]{{\hangindent5em\ttfamily\small\makebox[2em][r]{\rmfamily\scriptsize #1}\quad\strut #2\par}}
";
const LOAD_TIKZ: &str = r"\IfFileExists{tikz.sty}{\usepackage{tikz}}{}";

/// A word longer than this may break anywhere.
const LONGEST_WORD: usize = 16;

pub struct Latex {
    pub draws: bool,
}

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
        '↑' => r"$\uparrow$",
        '□' => r"{\fboxsep0pt\fbox{\phantom{x}}}",
        '▸' => r"$\triangleright$",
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
        '×' | '✗' => r"$\times$",
        '÷' => r"$\div$",
        '⊥' => r"$\bot$",
        '⇒' => r"$\Rightarrow$",
        '⇔' => r"$\Leftrightarrow$",
        '⟦' => r"$[\![$",
        '⟧' => r"$]\!]$",
        '⊔' => r"$\sqcup$",
        'ⁱ' => r"${}^i$",
        '†' => r"\dag{}",
        _ => return None,
    })
}

/// The letters and signs that every LaTeX installation can set from UTF-8.
fn can_be_typeset(c: char) -> bool {
    matches!(c, ' '..='~' | 'À'..='ÿ')
        || "¡¿«»°ªº£§©–—‘’“”€ĂăĄąĆćČčĎďĐđĘęĚěĞğİıĹĺĽľŁłŃńŇňŐőŒœŔŕŘřŚśŞşŠšŢţŤťŮůŰűŸŹźŻżŽž".contains(c)
}

fn escaped(text: &str) -> String {
    emphasised(text, "", &[])
}

/// `command` is applied to the ranges in `keywords`. Any character that cannot be set is given by its code.
fn emphasised(text: &str, command: &str, keywords: &[std::ops::Range<usize>]) -> String {
    let mut out = String::new();
    let mut word = 0;
    let mut keywords = keywords.iter().peekable();
    let mut characters = text.char_indices().peekable();
    while let Some((at, c)) = characters.next() {
        if keywords.peek().is_some_and(|keyword| keyword.start == at && !keyword.is_empty()) {
            out.extend(["\\", command, "{"]);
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
            _ if ('①'..='⑳').contains(&c) => out.push_str(&ascii(&c.to_string())),
            // Indentation is kept. A line of the file may end at any space, which keeps TeX's buffer from filling.
            _ if c == ' ' && (at == 0 || text[..at].ends_with(' ')) => out.push_str("\\ "),
            _ if c == ' ' && at % 50 < 8 => out.push('\n'),
            _ if can_be_typeset(c) => out.push(c),
            _ => out.push_str(&format!("{{\\tiny[U+{:04X}]}}", c as u32)),
        }
        let next = characters.peek().map_or(text.len(), |&(next, _)| next);
        if keywords.next_if(|keyword| keyword.start <= at && keyword.end <= next).is_some() {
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
    emphasised(text, "textbf", &keywords.map(|(range, _)| range).collect::<Vec<_>>())
}

/// Writes a row of a state, with only the changed parts in bold.
fn state(row: &Row) -> String {
    let mut at = 0;
    let mut changed = Vec::new();
    for (text, tone) in &row.0 {
        changed.extend((*tone == Tone::Changed).then_some(at..at + text.len()));
        at += text.len();
    }
    emphasised(&row.text(), "changed", &changed)
}

impl Markup for Latex {
    const DRAWS: bool = true;
    /// An arrow is wider than a letter.
    const WIDTH: usize = 88;

    fn begin(
        &self,
        title: &str,
        listings: &[(String, String)],
        recording: &dyn Recording,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        write!(out, "{PREAMBLE}")?;
        if self.draws {
            writeln!(out, "{LOAD_TIKZ}")?;
        }
        writeln!(out, "\\begin{{document}}\n{{\\Large\\bfseries {}\\par}}\\medskip", escaped(title))?;
        for (index, (name, text)) in listings.iter().enumerate() {
            if index > 0 {
                writeln!(out, "\\heading{{{}}}", escaped(name))?;
            }
            for (number, line) in (1..).zip(text.lines()) {
                writeln!(out, "\\listing{{{number}}}{{{}}}", code(line, recording))?;
            }
        }
        Ok(())
    }

    fn chart(&self, sheet: &Sheet, _: Spelling, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\heading{{{}}}\n\\ifdefined\\tikzpicture", escaped(&sheet.title))?;
        writeln!(out, "{{\\small {LEGEND}\\par}}\\nopagebreak")?;
        tikz::write(sheet, escaped, out)?;
        writeln!(out, "\\else This chart needs the package TikZ.\\par\\fi")?;
        sheet.notes.iter().try_for_each(|note| writeln!(out, "{{{}}}\\par", escaped(note)))
    }

    fn entry(&self, entry: &Entry, _: &dyn Recording, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\heading{{{}}}", escaped(&entry.heading))?;
        entry
            .note
            .iter()
            .try_for_each(|note| writeln!(out, "{{\\itshape {}\\par}}\\nopagebreak", escaped(note)))?;
        entry
            .sentence
            .iter()
            .try_for_each(|sentence| writeln!(out, "{{{}}}\\par\\nopagebreak", escaped(sentence)))?;
        entry.lines.iter().try_for_each(|line| writeln!(out, "\\code{{{}}}", state(line)))?;
        entry.picture.iter().try_for_each(|diagram| picture::write(diagram, out))
    }

    fn end(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\end{{document}}")
    }
}
