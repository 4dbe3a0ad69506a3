//! Looking at one state: focus, selection, and opening things in full.

use super::MESSAGE_WIDTH;
use crate::source::Diagnostic;
use crate::trace::drawing::Line;
use crate::trace::seek::Direction;
use crate::trace::{About, Convention, Layout, Look, Status, Table, ThreadId, Wording, render};
use crate::tui::state::{App, Garbage, LONGEST_TEXT, Overlay, Pane, Pin, View};

impl App {
    pub(super) fn move_focus(&mut self, direction: Direction) {
        if self.view == View::Threads {
            self.pane_state.on_lanes ^= true;
            return;
        }
        let panes = self.scene().panes();
        let at = panes.iter().position(|&pane| pane == self.pane_state.focus).unwrap_or(0);
        self.pane_state.focus =
            panes[(at + if direction == Direction::Forward { 1 } else { panes.len() - 1 }) % panes.len()];
    }

    pub(super) fn selecting_pane(&self) -> Pane {
        match self.view {
            View::Machine if self.settings.present => Pane::Source,
            View::Machine | View::Values => self.pane_state.focus,
            View::Threads if self.scene().is_on_lanes() => Pane::Threads,
            View::Threads => Pane::Chart,
            View::Calls => Pane::Tree,
            _ => Pane::Source,
        }
    }

    pub(super) fn select(&mut self, pane: Pane, by: isize) {
        let rows = self.scene().rows(pane);
        if let Some(id) = rows.id(rows.cursor.saturating_add_signed(by).min(rows.count.saturating_sub(1))) {
            self.select_row(pane, id);
        }
    }

    pub(super) fn select_row(&mut self, pane: Pane, id: usize) {
        // To select a call is to select its first frame.
        if pane == Pane::Calls
            && let Some(entry) = self.scene().calls().entries.get(id)
        {
            self.select_row(Pane::Threads, entry.thread.index() as usize);
            self.select_row(Pane::Stack, entry.position);
        }
        if pane == Pane::Chart {
            self.pane_state.thread = self.scene().chart().event(id).map(|event| event.from.thread);
        }
        if pane == Pane::Threads {
            self.pane_state.thread = Some(ThreadId::from_index(id as u32));
            self.pane_state.selected.remove(&Pane::Stack);
        }
        if matches!(pane, Pane::Threads | Pane::Stack) {
            self.pane_state
                .selected
                .retain(|other, _| !matches!(other, Pane::Source | Pane::Environment | Pane::Values));
            self.pane_state.file = None;
        }
        self.pane_state.selected.insert(pane, id);
    }

    pub(super) fn open(&mut self) {
        let scene = self.scene();
        let recording = self.recording();
        let step = self.step;
        let pane = self.selecting_pane();
        let look = scene.look(LONGEST_TEXT);
        let words = recording.vocabulary();
        let row = scene.current(pane);
        let entry = |table| row.map(|row| recording.entry(step, table, row as u32, look).line());
        let (title, text) = match (pane, scene.variable()) {
            (Pane::Environment | Pane::Store, Some(variable)) => {
                return self.open_overlay(Overlay::Value { path: vec![variable], selected: 0, scroll: 0 });
            }
            (Pane::Environment, None) => {
                let mapping = scene.frame().zip(row).and_then(|(frame, row)| {
                    recording.environment(step, frame, row..row + 1, look).mappings.pop()
                });
                ("Value", mapping.map(|mapping| format!("{} → {}", mapping.identifier, mapping.value)))
            }
            (Pane::Values, _) => match row.and_then(|row| scene.values().lines.into_iter().nth(row)) {
                Some(Line { datum: Some(datum), folded: true, .. }) => {
                    return self.pane_state.opened.push(datum);
                }
                line => (
                    "Value",
                    line.and_then(|line| line.datum)
                        .map(|datum| recording.summary(step, datum, LONGEST_TEXT, Wording::Plain)),
                ),
            },
            (Pane::Source | Pane::Stack | Pane::Threads | Pane::Calls, _) => {
                ("Frame", self.frame_in_full(look))
            }
            (Pane::Triggers, _) => (words.triggers, entry(Table::Triggers)),
            (Pane::Mutable, _) => (words.mutable, entry(Table::Mutable)),
            (Pane::Aside, _) => (words.aside.unwrap_or_default(), Some(recording.aside(step).join("\n"))),
            (Pane::Output, _) => {
                (words.output, row.map(|line| recording.output(step, line, LONGEST_TEXT).text))
            }
            (Pane::Chart, _) => match scene.chart_event() {
                Some(event) => return self.jump(event.step),
                None => ("", None),
            },
            (Pane::Tree, _) => return self.go_to_call(false),
            (Pane::Store, None) => ("", None),
        };
        match text {
            Some(text) => self.show(title, &text),
            None => self.say("There is nothing here to open."),
        }
    }

    fn frame_in_full(&self, look: Look) -> Option<String> {
        let frame = self.scene().frame()?;
        let recording = self.recording();
        let mut text = recording.statement(
            self.step,
            frame,
            look.with_layout(Layout::Indented).with_convention(Convention::Book),
        );
        if let Some(word) = recording.vocabulary().environment {
            text += &format!("\n\n{word} {}", recording.frame(frame).environment);
        }
        for mapping in recording.environment(self.step, frame, 0..2000, Look { most: 200, ..look }).mappings {
            let value = mapping.variable.map(|_| format!("   {}", mapping.value)).unwrap_or_default();
            text += &format!("\n  {} → {}{value}", mapping.identifier, mapping.entity);
        }
        Some(text)
    }

    pub(super) fn explain(&mut self) {
        let recording = self.recording();
        let waiting = self.open_wait().filter(|_| recording.status_at(self.step) == Status::Running);
        let recording = self.run().head();
        let text = match (&self.file_refusal, waiting) {
            (Some(refusal), _) => refusal.render(false, MESSAGE_WIDTH),
            (None, Some(index)) => {
                render(&recording.messages(About::Wait(index)), recording.sources(), false, MESSAGE_WIDTH)
            }
            (None, None) => render(&self.ordered_report(), recording.sources(), false, MESSAGE_WIDTH),
        };
        let (file, line) = self.cursor();
        let selected =
            [Pane::Source, Pane::Stack].iter().any(|pane| self.pane_state.selected.contains_key(pane));
        let place = match self.pane_state.selected.contains_key(&Pane::Source) {
            true => Some(file.span(file.line_range(line))),
            false => self.scene().place().map(|span| span.first(1)),
        };
        let procedure = place.and_then(|span| recording.message(About::Procedure(span)));
        let procedure =
            procedure.map(|it| it.render(recording.sources(), false, MESSAGE_WIDTH)).unwrap_or_default();
        let joint = match (selected, text.is_empty() || procedure.is_empty()) {
            (_, true) => "",
            (true, false) => "\n\nAbout the whole run:\n\n",
            (false, false) => "\n\nAbout the procedure that runs here:\n\n",
        };
        let text = if selected { [procedure, text] } else { [text, procedure] }.join(joint);
        let text = text.trim();
        if text.is_empty() {
            self.say("There are no errors or endless waits to explain, and no procedure is selected.")
        } else {
            self.show("Explanation", text)
        }
    }

    /// The messages of the run, with that of the section on show first.
    fn ordered_report(&self) -> Vec<Diagnostic> {
        let mut report = self.run().head().messages(About::Run);
        if let Some(own) = self.section_message() {
            let listed = report.iter().position(|it| it.title == own.title && it.labels == own.labels);
            let first = listed.map_or_else(|| own.clone(), |at| report.remove(at));
            report.insert(0, first);
        }
        report
    }

    pub(super) fn toggle_translation(&mut self) {
        if self.recording().vocabulary().translation.is_none() {
            return self.say("This program runs as it is written: there is no other text to show.");
        }
        self.pane_state.translated = !self.pane_state.translated;
        self.pane_state.file = None;
        self.pane_state.selected.remove(&Pane::Source);
    }

    pub(super) fn toggle_notation(&mut self) {
        self.settings.convention = match self.settings.convention {
            _ if self.recording().vocabulary().environment.is_none() => {
                return self.say("This language has no environments to substitute.");
            }
            Convention::Book => Convention::Substituted,
            Convention::Substituted => Convention::Book,
        };
        if self.view != View::Machine {
            let name =
                if self.settings.convention == Convention::Book { "the book's" } else { "substituted" };
            self.say(format!("The notation of the machine is now {name}; 1 shows it."));
        }
    }

    pub(super) fn toggle_library(&mut self) {
        self.settings.library ^= true;
        self.say(if self.settings.library {
            "Stepping now enters library code."
        } else {
            "Stepping now skips library code."
        });
    }

    pub(super) fn toggle_pin(&mut self) {
        match self.scene().variable() {
            _ if self.view != View::Machine => self.say("Variables are pinned in the store; 1 shows it."),
            variable @ Some(_) if self.pane_state.pins.iter().any(|pin| pin.variable == variable) => {
                self.pane_state.pins.retain(|pin| pin.variable != variable)
            }
            Some(variable) => self.pane_state.pins.push(Pin {
                key: self.recording().variable(self.step, variable).key,
                variable: Some(variable),
            }),
            None => self.say("Select a variable first: Tab goes to the environment and the store."),
        }
    }

    pub(super) fn cycle_garbage(&mut self) {
        let (garbage, word) = match self.pane_state.garbage {
            Garbage::Folded => (Garbage::Dimmed, "dimmed"),
            Garbage::Dimmed => (Garbage::Hidden, "hidden"),
            Garbage::Hidden => (Garbage::Shown, "shown"),
            Garbage::Shown => (Garbage::Folded, "counted when the store does not fit"),
        };
        self.pane_state.garbage = garbage;
        self.pane_state.reach = None;
        self.say(format!("Unreachable variables are {word}."));
    }
}
