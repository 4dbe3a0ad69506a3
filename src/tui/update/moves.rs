//! Moving through time.

use crate::trace::calls::CallTree;
use crate::trace::census::Census;
use crate::trace::run::{Awaited, Pursuit};
use crate::trace::seek::{Direction, Goal, Seek};
use crate::trace::{EventKind, Query, Status, Step, VariableKey};
use crate::tui::state::{
    App, Filter, Job, List, MoveTo, Overlay, Pane, PaneSizes, Search, Sections, View, WaitEnd,
};

const MOST_JUMPS: usize = 1000;

impl App {
    pub(super) fn go(&mut self, move_to: MoveTo, direction: Direction) {
        let forward = direction == Direction::Forward;
        let search = self.search.clone();
        let none = |what: &str| {
            format!("There is no {what} {} this step.", if forward { "after" } else { "before" })
        };
        let edge = if forward { "This is the last step." } else { "This is the start." }.to_owned();
        let (goal, otherwise) = match move_to {
            MoveTo::Step if self.view == View::Values => (Goal::Change(self.pane_state.opened.clone()), edge),
            MoveTo::Step => (Goal::Step, edge),
            MoveTo::Statement => (Goal::Statement, edge),
            MoveTo::Over => (Goal::Over, edge),
            MoveTo::Edge => return self.jump(if forward { Step::MAX } else { Step::START }),
            MoveTo::Out => (Goal::Out, "This step is not inside a call.".to_owned()),
            MoveTo::Breakpoint if self.pane_state.breakpoints.is_empty() => {
                return self.say("No line has a breakpoint: select one with ↑↓, then press b.");
            }
            MoveTo::Breakpoint => {
                (Goal::Lines(self.breakpoint_lines()), none("statement that starts on a breakpoint's line"))
            }
            MoveTo::Suspension => (Goal::Suspension, none("suspension")),
            MoveTo::Output => (Goal::Output, none("output")),
            MoveTo::Exception => (Goal::Exception, none("exception")),
            MoveTo::ThreadSwitch => (Goal::ThreadSwitch, none("thread switch")),
            MoveTo::Match if let Some(Search::Text(text)) = &search => {
                return self.find_text(text, direction).unwrap_or_else(|why| self.say(why));
            }
            MoveTo::Match if let Some(Search::Steps(word, query)) = search => {
                (Goal::Matching(query), none(&format!("step with {word}")))
            }
            MoveTo::Match if let Some(Search::Mistakes(steps)) = &search => {
                let beyond = steps.iter().filter(|&&step| step != self.step && (step > self.step) == forward);
                return match beyond.min_by_key(|step| step.distance(self.step)) {
                    Some(&step) => self.jump(step),
                    None => self.say(none("mistake of the quiz")),
                };
            }
            MoveTo::Match => return self.say("Press / and search for something first."),
            MoveTo::Bookmark => return self.go_to_bookmark(direction),
        };
        self.seek(goal, direction, otherwise, !matches!(move_to, MoveTo::Step | MoveTo::Statement));
    }

    pub(super) fn seek(&mut self, goal: Goal, direction: Direction, otherwise: String, jump: bool) {
        self.start_job(Job::Seek { seek: self.new_seek(goal, direction), otherwise, jump, selects: None });
    }

    fn new_seek(&self, goal: Goal, direction: Direction) -> Seek {
        Seek::new(self.recording(), goal, direction, self.step, self.scene().thread, self.settings.library)
    }

    /// A short job is finished at once, so that the next key acts on the new state.
    pub(super) fn start_job(&mut self, job: Job) {
        self.modes.set_job(job);
        self.work_on_job();
    }

    pub fn jump(&mut self, step: Step) {
        self.jump_and_select(step, None);
    }

    pub(super) fn jump_and_select(&mut self, step: Step, selects: Option<VariableKey>) {
        let seek = self.new_seek(Goal::Exactly(step), Direction::Forward);
        self.start_job(Job::Seek { seek, otherwise: String::new(), jump: true, selects });
    }

    /// Goes to a state of any branch. Backspace leads back.
    pub(super) fn jump_to_branch(&mut self, branch: usize, step: Step) {
        self.remember_jump();
        self.switch_to(branch, step);
    }

    fn switch_to(&mut self, branch: usize, step: Step) {
        if branch != self.session.current {
            self.session.branches[self.session.current].position = self.step;
            self.session.switch(branch);
            self.forget_run();
        }
        self.seek(Goal::Exactly(step), Direction::Forward, String::new(), false);
    }

    /// Drops what was known of the run, which has been replaced by another.
    pub(super) fn forget_run(&mut self) {
        self.report = None;
        self.sections = Sections::default();
        self.explained = None;
        self.modes.take_job();
        // Variables are numbered anew, and the search may name one.
        self.search.take_if(|search| {
            matches!(search, Search::Steps(_, Query::Subject(_) | Query::Variable(_)) | Search::Mistakes(_))
        });
        self.pane_state.pins.clear();
        self.wakings.clear();
        self.waking = None;
        self.pane_state.call_end = None;
        self.pane_state.call_texts.clear();
        self.pane_state.census = Census::default();
        self.pane_sizes = PaneSizes::of(&mut self.session.run);
        self.forget_chapter(0);
        self.show_step(Step::START);
        self.renew_comparison();
    }

    /// Drops everything that is valid only in the chapter that has been on show. `next` is the chapter to be
    /// shown.
    fn forget_chapter(&mut self, next: usize) {
        let pane_state = &mut self.pane_state;
        pane_state.tree = CallTree::around(next);
        pane_state.reach = None;
        pane_state.filter = pane_state.filter.take().map(|filter| Filter::new(&filter.text));
        pane_state.opened.clear();
        pane_state.pins.iter_mut().for_each(|pin| pin.variable = None);
        self.modes.close_overlay_if(|overlay| {
            matches!(overlay, Overlay::Value { .. } | Overlay::List { list: List::Suspensions, .. })
        });
    }

    pub(super) fn remember_jump(&mut self) {
        self.jumps.drain(..self.jumps.len().saturating_sub(MOST_JUMPS));
        self.jumps.push((self.session.current, self.step));
    }

    /// Shows a state at once, or the last state if the run is shorter.
    pub fn show_step(&mut self, step: Step) {
        self.session.run.record(step.saturating_add(1));
        self.step = step.min(self.run().last());
        self.session.run.show(self.step);
        if self.run().chapter_of(self.step) != self.pane_state.tree.chapter {
            self.forget_chapter(self.run().chapter_of(self.step));
        }
        for pin in self.pane_state.pins.iter_mut().filter(|pin| pin.variable.is_none()) {
            pin.variable = self.session.run.shown().variable_with(pin.key).variable();
        }
        self.pane_state.thread = None;
        self.pane_state.file = None;
        self.pane_state.selected.clear();
        self.pane_state.folds.clear();
        self.refresh();
    }

    pub(super) fn go_back(&mut self) {
        match self.jumps.pop() {
            Some((branch, step)) => self.switch_to(branch, step),
            None => self.say("There is no jump to return from."),
        }
    }

    pub(super) fn find(&mut self, word: &str) -> Result<(), String> {
        let Some(query) = Query::parse(self.run().head(), word) else {
            let none =
                |_| format!("No identifier, variable, method or rule is called {word}, and no line has it.");
            return self.find_text(word, Direction::Forward).map_err(none);
        };
        self.search = Some(Search::Steps(word.to_owned(), query));
        self.seek(
            Goal::Matching(query),
            Direction::Forward,
            format!("There is no step with {word} after this one; press , to look back."),
            true,
        );
        Ok(())
    }

    pub(super) fn go_to_waking(&mut self) {
        let scene = self.scene();
        let row = scene
            .chart_event()
            .filter(|_| self.view == View::Threads && self.pane_state.selected.contains_key(&Pane::Chart));
        let selected =
            row.and_then(|event| if let EventKind::Wait(index) = event.kind { Some(index) } else { None });
        match selected.or(scene.suspension()).map(|index| (index, self.wait_end(index))) {
            Some((_, WaitEnd::StillWaiting)) if self.run().status() == Status::Running => {
                self.say("It does not wake in the steps recorded so far. Press End to record more.")
            }
            Some((_, WaitEnd::StillWaiting)) => self.explain(),
            Some((index, _)) => self.go_to_waking_of(index),
            None => self.say("This thread is not waiting. Press s to go to the next suspension."),
        }
    }

    pub(super) fn go_to_waking_of(&mut self, index: usize) {
        let wait = self.recording().suspension(index);
        if let Some(step) = wait.woken.or(self.wakings.get(&index).map(|&(step, _)| step)) {
            return self.jump(step);
        }
        let pursuit = Pursuit::new(Awaited::Waking(wait.thread, index), wait.step.max(self.step));
        let otherwise = "It does not wake in the steps recorded.".to_owned();
        self.start_job(Job::Follow { pursuit, otherwise, selects: None });
    }

    /// Takes one step of automatic play. Play pauses at a bookmark.
    pub fn play_step(&mut self) {
        if !self.is_busy() {
            self.go(MoveTo::Step, Direction::Forward);
            self.playing = self.recording().status_at(self.step) == Status::Running
                && self.session.bookmark_at(self.step).is_none();
        }
    }
}
