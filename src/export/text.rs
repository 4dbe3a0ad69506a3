//! The plain-text trace.

use std::io::{self, Write};

use super::chart::Sheet;
use super::handout::{Entry, Markup};
use crate::trace::Recording;
use crate::trace::chart::text::{TextChart, legend};
use crate::trace::rows::{Row, Spelling};

pub struct Text;

impl Markup for Text {
    const WHOLE_STORE: bool = true;

    fn begin(&self, _: &str, _: &[(String, String)], _: &dyn Recording, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn chart(&self, sheet: &Sheet, spelling: Spelling, out: &mut dyn Write) -> io::Result<()> {
        let digits = sheet.chart.rows.last().map_or(0, |row| row.step.to_string().len());
        let text = TextChart::new(&sheet.chart, Text::WIDTH - digits, spelling);
        writeln!(out, "{}\n  {}", sheet.title, legend(spelling))?;
        text.titles().iter().try_for_each(|row| writeln!(out, "  {:digits$}  {}", "", row.text()))?;
        sheet
            .chart
            .rows
            .iter()
            .try_for_each(|row| writeln!(out, "  {:>digits$}  {}", row.step.0, text.row(row).text()))?;
        sheet.notes.iter().try_for_each(|note| writeln!(out, "  {note}"))?;
        writeln!(out)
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
