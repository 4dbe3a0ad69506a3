//! Moving through the text of the source.

use std::rc::Rc;

use crate::source::text::counted;
use crate::source::{File, TextOrigin};
use crate::trace::seek::Direction;
use crate::tui::state::{App, Pane, Search, View};

impl App {
    /// A file of the program and a line in it, counted from 0. It is the line under the cursor, or the place
    /// of the selected frame if the pane shows other text.
    pub(super) fn cursor(&self) -> (Rc<File>, usize) {
        let scene = self.scene();
        let sources = self.recording().sources();
        let (shown, _) = scene.text();
        let site = scene
            .frame()
            .map(|frame| self.recording().frame(frame).site)
            .and_then(|span| Some((sources.file(span)?, span)));
        match site.filter(|(file, _)| file.origin == TextOrigin::Program) {
            _ if shown.origin == TextOrigin::Program => (shown, scene.current(Pane::Source).unwrap_or(0)),
            Some((file, span)) => (file.clone(), file.line_of(span)),
            None => (sources.files()[0].clone(), 0),
        }
    }

    pub(super) fn show_line(&mut self, file: Rc<File>, line: usize) {
        if !matches!(self.view, View::Machine | View::Values) || self.pane_state.focus != Pane::Source {
            self.set_view(self.view.with_source());
        }
        self.pane_state.file = Some(file);
        self.pane_state.translated = false;
        self.pane_state.focus = Pane::Source;
        self.pane_state.selected.insert(Pane::Source, line);
    }

    pub(super) fn go_to_line(&mut self, text: &str) -> Result<(), String> {
        let (file, _) = self.cursor();
        let line = text.parse().ok().filter(|line| (1..=file.line_count()).contains(line));
        let line: usize = line.ok_or(format!("{} has {}.", file.name, counted(file.line_count(), "line")))?;
        self.show_line(file, line - 1);
        Ok(())
    }

    pub(super) fn page(&mut self, direction: Direction) {
        let pane = self.selecting_pane();
        let rows = self.scene().room(pane).height.saturating_sub(1).max(1) as isize;
        self.select(pane, if direction == Direction::Forward { rows } else { -rows });
    }

    /// Goes to the next line that contains the text, in any file, and starts again after the last. Case
    /// matters only if the text has a capital.
    pub(super) fn find_text(&mut self, text: &str, direction: Direction) -> Result<(), String> {
        let exact = text.contains(char::is_uppercase);
        let holds = |line: &str| if exact { line.contains(text) } else { line.to_lowercase().contains(text) };
        let files = self.recording().sources().files();
        let (shown, cursor) = self.cursor();
        let here = (files.iter().position(|file| Rc::ptr_eq(file, &shown)).unwrap_or(0), cursor);
        let mut found = Vec::new();
        for (number, file) in files.iter().enumerate().filter(|(_, file)| file.origin == TextOrigin::Program)
        {
            found.extend(
                file.text.lines().enumerate().filter(|(_, line)| holds(line)).map(|(line, _)| (number, line)),
            );
        }
        let index = match direction {
            _ if found.is_empty() => return Err(format!("No line of the source has {text}.")),
            Direction::Forward => found.partition_point(|&place| place <= here),
            Direction::Back => found.partition_point(|&place| place < here) + found.len() - 1,
        } % found.len();
        let (number, line) = found[index];
        self.show_line(files[number].clone(), line);
        self.search = Some(Search::Text(text.to_owned()));
        self.say(format!(
            "Line {}: match {} of {} in the text. Press . for the next, or h to run to here.",
            line + 1,
            index + 1,
            found.len()
        ));
        Ok(())
    }
}
