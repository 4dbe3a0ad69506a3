//! What the web page's own controls ask for.

use std::rc::Rc;

use super::palette::LONGEST_FILTER;
use super::prompt::sanitised;
use super::quiz::LONGEST_ANSWER;
use crate::source::text::is_hidden;
use crate::source::{File, Sources, TextOrigin};
use crate::trace::session::Notes;
use crate::trace::{Datum, Step};
use crate::tui::state::{Action, App, Mode, Overlay, Pane, Target, View};

pub enum Control {
    Act(Action),
    GoTo(Step),
    Focus(Pane),
    /// Scrolls what is at a column and a row by some rows.
    Scroll(u16, u16, isize),
    /// A click on a value of the picture, which may be folded.
    Value {
        datum: Datum,
        is_folded: bool,
    },
    /// A click beside a line of a file. Lines are counted from 0.
    Breakpoint(String, usize),
    SelectLine(String, usize),
    /// The whole text of the open question, as it is now.
    Typed(String),
}

impl App {
    pub fn control(&mut self, control: Control) {
        match control {
            Control::Typed(text) => self.take_typed(&text),
            Control::Focus(pane) if self.view == View::Threads => {
                self.pane_state.on_lanes = pane == Pane::Threads
            }
            Control::Focus(pane) => self.focus_on(pane),
            Control::Scroll(column, row, by) => {
                self.point(Target::at(&self.drawn.targets, column, row), column, by)
            }
            // The rest would show another state, or change the run.
            _ if self.modes.quiz().is_some() => {}
            Control::Act(action) => {
                self.close_overlay();
                self.act(action)
            }
            Control::GoTo(step) => {
                self.close_overlay();
                self.playing = false;
                self.jump(step)
            }
            Control::Value { datum, is_folded: true } => self.pane_state.opened.push(datum),
            Control::Value { datum, .. } => {
                self.focus_on(Pane::Values);
                if let Some(row) =
                    self.scene().values().lines.iter().position(|line| line.datum == Some(datum))
                {
                    self.click(Target::Row(Pane::Values, row));
                }
            }
            Control::Breakpoint(name, line) if let Some(file) = self.file_with_line(&name, line) => {
                self.toggle_breakpoint_in(&file, line)
            }
            Control::SelectLine(name, line) if let Some(file) = self.file_with_line(&name, line) => {
                self.pane_state.focus = Pane::Source;
                if !self.pane_state.translated {
                    self.pane_state.file = Some(file);
                    self.pane_state.selected.insert(Pane::Source, line);
                }
            }
            Control::Breakpoint(..) | Control::SelectLine(..) => {}
        }
        self.refresh();
    }

    /// An open question stays, so that nothing typed is lost.
    fn close_overlay(&mut self) {
        self.message = None;
        self.modes.close_overlay_if(|_| true);
    }

    fn file_with_line(&self, name: &str, line: usize) -> Option<Rc<File>> {
        let mut files = self.recording().sources().files().iter();
        files
            .find(|file| file.origin == TextOrigin::Program && file.name == name && line < file.line_count())
            .cloned()
    }

    fn take_typed(&mut self, text: &str) {
        let one_line = |most| text.chars().filter(|&c| !is_hidden(c) && c != '\n').take(most).collect();
        match self.modes.top_mut() {
            Some(Mode::Prompt(prompt)) => prompt.replace(&sanitised(text, &prompt.kind)),
            Some(Mode::Overlay(Overlay::Palette { filter, selected })) => {
                *filter = one_line(LONGEST_FILTER);
                *selected = 0;
            }
            Some(Mode::Quiz(quiz)) if quiz.given.is_none() => quiz.typing = one_line(LONGEST_ANSWER),
            _ => {}
        }
    }

    /// Replaces the notes of the session. Their places are in `texts`.
    pub fn adopt_notes(&mut self, mut notes: Notes, texts: &Sources) {
        if let Ok(recording) = self.host.reload() {
            notes.follow_edits(texts, recording.sources());
            self.replace_session(recording, notes, String::new());
        }
    }
}
