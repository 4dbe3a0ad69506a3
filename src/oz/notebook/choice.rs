//! Finds the phrases on the lines that the user has chosen or skipped.

use super::{Item, Notebook};
use crate::source::text::counted;
use crate::source::{Diagnostic, Sources};
use crate::trace::{Lines, Options};

/// What the user has asked for. Each list has one entry for each phrase.
pub(super) struct Choice {
    pub wanted: Vec<bool>,
    pub skipped: Vec<bool>,
    /// The last phrase that is wanted.
    pub last: usize,
}

impl Notebook<'_> {
    pub(super) fn choice(&self, sources: &Sources, options: &Options) -> Result<Choice, Diagnostic> {
        let mut wanted = match options.only {
            Some(lines) => self.chosen(lines, sources)?,
            None => vec![options.evals.is_empty(); self.items.len()],
        };
        let mut skipped = vec![false; self.items.len()];
        // If an edit has emptied the lines to skip, nothing is skipped for them.
        for chosen in options.skip.iter().filter_map(|&lines| self.chosen(lines, sources).ok()) {
            skipped.iter_mut().zip(chosen).for_each(|(skipped, chosen)| *skipped |= chosen);
        }
        for (index, item) in self.items.iter().enumerate() {
            wanted[index] = item.is_eval || (wanted[index] && !skipped[index]);
        }
        let last =
            wanted.iter().rposition(|&is| is).ok_or_else(|| Diagnostic::error("nothing is left to run"))?;
        Ok(Choice { wanted, skipped, last })
    }

    fn chosen(&self, Lines { file, first, last }: Lines, sources: &Sources) -> Result<Vec<bool>, Diagnostic> {
        let file =
            sources.files().get(file).ok_or_else(|| Diagnostic::error("the chosen lines are in no file"))?;
        if first > file.line_count() {
            let length = counted(file.line_count(), "line");
            return Err(Diagnostic::error(format!("there is no line {first}: {} has {length}", file.name)));
        }
        let lines = |item: &Item| {
            let range = file.range(item.span);
            file.holds(item.span).then(|| (file.line_at(range.start) + 1, file.line_at(range.end) + 1))
        };
        let chosen: Vec<bool> = if let Some(last) = last {
            let within = |item| lines(item).is_some_and(|(start, end)| start <= last && first <= end);
            self.items.iter().map(within).collect()
        } else {
            // The comments above a section belong to it.
            let mut own = self.items.iter().filter(|item| lines(item).is_some());
            let holder =
                own.clone().find(|item| lines(item).is_some_and(|(_, end)| first <= end)).or(own.next_back());
            self.items
                .iter()
                .map(|item| holder.is_some_and(|holder| holder.section == item.section))
                .collect()
        };
        let empty = || {
            Diagnostic::error(format!(
                "lines {first}-{} of {} hold no phrase",
                last.unwrap_or(first),
                file.name
            ))
        };
        chosen.contains(&true).then_some(chosen).ok_or_else(empty)
    }
}
