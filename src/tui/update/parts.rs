//! Running one part of the program, and going to where it starts.

use super::MESSAGE_WIDTH;
use crate::source::{Diagnostic, File, Span};
use crate::trace::seek::{Direction, Goal};
use crate::trace::{About, Heading, Level, Lines, Options, Status, Step};
use crate::tui::state::{Action, App, Postponed};

/// How far a run is followed to see whether it comes to a part.
pub(super) const HORIZON: Step = Step(1_000_000);

impl App {
    pub(super) fn cursor_line(&self) -> Span {
        let (file, line) = self.cursor();
        file.span(file.line_range(line))
    }

    /// Runs to the line under the cursor, or runs or skips its section. The comments above a section belong
    /// to it.
    pub(super) fn act_at_cursor(&mut self, action: Action) {
        let here = self.cursor_line();
        let mut sections = self.recording().outline();
        sections.retain(|heading| matches!(heading.level, Level::Section(_)));
        match sections.iter().find(|heading| heading.span.end > here.start).or(sections.last()) {
            _ if action == Action::RunHere => self.run_to(here),
            _ if action == Action::Only && self.is_in_chosen_lines() => {
                let whole = Options { only: None, evals: Vec::new(), ..self.host.options() };
                if self.rerun(whole, "The whole program runs.") {
                    self.go_into(here);
                }
            }
            Some(heading) => self.act_on(heading, action),
            None => self.say("This program has no sections."),
        }
    }

    fn is_in_chosen_lines(&self) -> bool {
        let (_, line) = self.cursor();
        self.host
            .options()
            .only
            .is_some_and(|only| only.last.is_some_and(|last| (only.first..=last).contains(&(line + 1))))
    }

    pub(super) fn act_on(&mut self, heading: &Heading, action: Action) {
        let mut options = self.host.options();
        let lines = heading.lines;
        let is_whole = heading.level == Level::File;
        // Any line of a section may have been used to choose it.
        let file = &self.recording().sources().files()[lines.file];
        let own = lines.first..=file.line_at(file.range(heading.span).end) + 1;
        let is_this = |other: &Lines| {
            *other == lines
                || (other.file == lines.file
                    && other.last.or(lines.last).is_none()
                    && own.contains(&other.first))
        };
        let reached =
            self.session.run.next_in(heading.span, Step::START).filter(|_| heading.absence.is_none());
        match action {
            Action::RunHere => return self.run_to(heading.span),
            Action::Open if let Some(step) = reached.filter(|_| !(is_whole && options.chooses_part())) => {
                return self.jump(step);
            }
            Action::Skip if is_whole => return self.say("Select a section or a phrase to skip."),
            Action::Skip if options.skip.iter().any(is_this) => options.skip.retain(|other| !is_this(other)),
            Action::Skip => options.skip.push(lines),
            _ if is_whole => {
                options.only = None;
                options.skip.clear();
                options.evals.clear();
            }
            Action::Only if options.only.as_ref().is_some_and(is_this) => options.only = None,
            _ => {
                options.skip.retain(|other| !is_this(other));
                options.only = Some(lines);
                options.evals = Vec::new();
            }
        }
        let message = match (action, options.only) {
            (Action::Skip, _) if options.skip.contains(&lines) => {
                "It is skipped. Press Z on it again to run it."
            }
            (_, Some(_)) => "Only this part runs, with what it needs. Press ! to run everything again.",
            _ if options.skip.is_empty() => "The whole program runs.",
            _ => "The program runs without the parts that are skipped.",
        };
        if self.rerun(options, message) {
            self.go_into(heading.span);
        }
    }

    /// Runs the program again with other options. Bookmarks and branches keep their places in the source.
    /// `message` is shown once the new run is ready. Returns whether the options were accepted.
    pub(super) fn rerun(&mut self, options: Options, message: &str) -> bool {
        if let Err(why) = self.check_nothing_pending() {
            self.say(why);
            return false;
        }
        let mut notes = self.session.notes(Step::START);
        notes.position.branch = 0;
        match self.host.rerun(options) {
            Ok(recording) => self.replace_session(recording, notes, message.to_owned()),
            Err(refusal) => {
                self.show(
                    "That cannot run. You still see the old run",
                    &refusal.render(false, MESSAGE_WIDTH),
                );
                return false;
            }
        }
        true
    }

    /// Goes to the first step inside `span`, if the run comes there soon.
    pub(super) fn go_into(&mut self, span: Span) {
        if self.postpone(Postponed::GoInto(span)) {
            return;
        }
        match (self.first_step_in(span), self.run().head().message(About::Obstacle)) {
            (Some(step), _) => self.show_step(step),
            (None, Some(obstacle)) => self.show_obstacle(&obstacle),
            (None, None) => {}
        }
    }

    fn show_obstacle(&mut self, obstacle: &Diagnostic) {
        let text = obstacle.render(self.run().head().sources(), false, MESSAGE_WIDTH);
        self.show("The part has not started", &text);
    }

    fn first_step_in(&mut self, span: Span) -> Option<Step> {
        self.session.run.record(HORIZON);
        self.session.run.next_in(span, Step::START)
    }

    /// Goes to the first step on these lines, or else after them. Without lines, it goes to the first
    /// expression that the options ask for.
    pub fn start_at(&mut self, lines: Option<Lines>) {
        if self.postpone(Postponed::StartAt(lines)) {
            return;
        }
        let files = self.recording().sources().files();
        if let Some(lines) = lines
            && let Some(file) = files.get(lines.file).cloned()
        {
            return self.start_at_line(&file, lines.first);
        }
        let asked = files.iter().find(|file| self.host.options().evals.first() == Some(&file.text));
        if let Some(span) = asked.map(|file| file.span(0..file.text.len())) {
            self.go_into(span);
        } else if self.host.options().only.is_some() {
            self.session.run.record(HORIZON);
            if let Some(obstacle) = self.run().head().message(About::Obstacle) {
                self.show_obstacle(&obstacle);
            }
        }
    }

    /// `line` counts from 1.
    fn start_at_line(&mut self, file: &File, line: usize) {
        let range = file.line_range(line.saturating_sub(1));
        let own = file.span(range.clone());
        let onwards = file.span(range.start..file.text.len());
        let otherwise =
            format!("The run does not reach line {line}. Press 0 to choose a part and run only that.");
        match self.first_step_in(own).or_else(|| self.first_step_in(onwards)) {
            Some(step) => self.show_step(step),
            None if let Some(obstacle) = self.run().head().message(About::Obstacle) => {
                self.show_obstacle(&obstacle)
            }
            // The part of the run that is not recorded yet may still come there.
            None if self.run().status() == Status::Running => {
                self.seek(Goal::Lines(vec![onwards]), Direction::Forward, otherwise, false)
            }
            None => self.say(otherwise),
        }
    }

    /// Goes to the next state in which a statement inside `span` starts, or else to the first.
    fn run_to(&mut self, span: Span) {
        let run = &mut self.session.run;
        let step = self.step;
        match run.next_in(span, step + 1).or_else(|| run.next_in(span, Step::START)) {
            Some(step) => self.jump(step),
            None => {
                let otherwise =
                    "The run does not reach that place. Press 0 to choose a part and run only that."
                        .to_owned();
                self.seek(Goal::Lines(vec![span]), Direction::Forward, otherwise, true)
            }
        }
    }
}
