//! Breakpoints on lines of the source.

use crate::source::{File, Span};
use crate::trace::Syntax;
use crate::trace::anchor::follow_line;
use crate::tui::state::{App, Breakpoint, Pane};

impl App {
    /// Sets or clears the breakpoint on a line of the source pane. Without a line, it uses the one under the
    /// cursor.
    pub(super) fn toggle_breakpoint(&mut self, line: Option<usize>) {
        let scene = self.scene();
        let (file, _) = scene.text();
        let Some(line) = line.or(scene.current(Pane::Source)).filter(|_| !scene.shows_translation(&file))
        else {
            return self.say("Breakpoints go on lines of the source: press k first.");
        };
        self.toggle_breakpoint_in(&file, line);
    }

    pub(super) fn toggle_breakpoint_in(&mut self, file: &File, line: usize) {
        let breakpoint = Breakpoint { file: file.name.clone(), line };
        if self.pane_state.breakpoints.contains(&breakpoint) {
            self.pane_state.breakpoints.retain(|other| *other != breakpoint);
        } else if self.has_code(file, line) {
            self.pane_state.breakpoints.push(breakpoint);
            self.say(format!(
                "Breakpoint on line {}. Press c to run to it, or C to run back to it.",
                line + 1
            ));
        } else {
            self.say(format!("Line {} has no code to stop at.", line + 1));
        }
    }

    fn has_code(&self, file: &File, line: usize) -> bool {
        let range = file.line_range(line);
        let mut comments = self.recording().highlight(&file.text);
        comments.retain(|(token, syntax)| {
            *syntax == Syntax::Comment && token.end > range.start && token.start < range.end
        });
        file.text[range.clone()].char_indices().any(|(at, character)| {
            !character.is_whitespace()
                && !comments.iter().any(|(token, _)| token.contains(&(range.start + at)))
        })
    }

    pub(super) fn breakpoint_lines(&self) -> Vec<Span> {
        let files = self.recording().sources().files();
        let line = |Breakpoint { file: name, line }: &Breakpoint| {
            files.iter().find(|file| file.name == *name).map(|file| file.span(file.line_range(*line)))
        };
        self.pane_state.breakpoints.iter().filter_map(line).collect()
    }

    pub(super) fn move_breakpoints(&mut self, old: &File, new: &File) {
        for breakpoint in self.pane_state.breakpoints.iter_mut().filter(|it| it.file == old.name) {
            (breakpoint.line, _) = follow_line(old, new, breakpoint.line);
        }
    }
}
