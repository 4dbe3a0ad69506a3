//! The Markdown handout.

use std::io::{self, Write};

use super::chart::{Sheet, mermaid};
use super::handout::{Entry, Markup};
use crate::trace::Recording;
use crate::trace::rows::{Row, Spelling, Tone};

pub struct Markdown;

/// HTML's own characters become entities, which even a lax renderer leaves as text.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.trim_start().chars() {
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '|' | '$' | '~' | '!' | '{' | '}' => {
                out.extend(['\\', c])
            }
            '-' | '+' | '=' | '.' | ')' if out.chars().all(|c| c.is_ascii_digit()) => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}

/// The fence is longer than any run of backquotes inside it.
fn fenced(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let longest = text.split(|c| c != '`').map(str::len).fold(2, usize::max);
    let fence = "`".repeat(longest + 1);
    writeln!(out, "{fence}text\n{}\n{fence}\n", text.trim_end())
}

impl Markup for Markdown {
    fn begin(
        &self,
        title: &str,
        listings: &[(String, String)],
        _: &dyn Recording,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(out, "# {}\n", escaped(title))?;
        for (index, (name, text)) in listings.iter().enumerate() {
            if index > 0 {
                writeln!(out, "{}:\n", escaped(name))?;
            }
            fenced(text, out)?;
        }
        Ok(())
    }

    fn chart(&self, sheet: &Sheet, _: Spelling, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "## {}\n\n```mermaid\n{}\n```\n", escaped(&sheet.title), mermaid::diagram(sheet))?;
        sheet.notes.iter().try_for_each(|note| writeln!(out, "{}\n", escaped(note)))
    }

    fn entry(&self, entry: &Entry, _: &dyn Recording, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "## {}\n", escaped(&entry.heading))?;
        entry
            .note
            .iter()
            .filter(|note| !note.is_empty())
            .try_for_each(|note| writeln!(out, "> {}\n", escaped(note)))?;
        entry.sentence.iter().try_for_each(|sentence| writeln!(out, "{}\n", escaped(sentence)))?;
        fenced(&entry.lines.iter().map(Row::text).collect::<Vec<_>>().join("\n"), out)?;
        // Nothing can be bold inside a fence.
        let state = entry.lines.iter().take_while(|line| !line.0.is_empty()).flat_map(|line| &line.0);
        let changed: Vec<_> = state
            .filter(|(_, tone)| *tone == Tone::Changed)
            .map(|(text, _)| format!("**{}**", escaped(text)))
            .collect();
        if changed.is_empty() { Ok(()) } else { writeln!(out, "New: {}\n", changed.join(", ")) }
    }
}
