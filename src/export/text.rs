//! The plain-text trace.

use std::io::{self, Write};

use super::handout::{Entry, Markup};
use crate::trace::Recording;
use crate::trace::rows::Row;

pub struct Text;

impl Markup for Text {
    const WHOLE_STORE: bool = true;

    fn begin(&self, _: &str, _: &[(String, String)], _: &dyn Recording, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn entry(&self, entry: &Entry, _: &dyn Recording, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", entry.heading)?;
        let note = entry.note.iter().map(|note| format!("bookmark: {note}"));
        for line in note.chain(entry.sentence.clone()).chain(entry.lines.iter().map(Row::text)) {
            writeln!(out, "{}{line}", if line.is_empty() { "" } else { "  " })?;
        }
        writeln!(out)
    }
}
