//! A round of questions. The state stays still until its question has been answered.

use crossterm::event::{KeyCode, KeyEvent};

use crate::trace::Step;
use crate::trace::quiz::ask;
use crate::tui::app::{App, Quiz, Stage};
use crate::tui::keys::{self, Action, Landmark};

pub const QUESTIONS_PER_ROUND: usize = 10;
/// How far ahead a good question is looked for.
const FARTHEST: Step = 2000;

impl App {
    pub fn start_quiz(&mut self) {
        if self.recording().next(self.step).is_none() {
            self.arrive(0);
        }
        self.set_stage(Stage::Panes);
        self.rounds += 1;
        self.pose(self.step, 0, 0);
    }

    /// Asks about the first step after `from` that is worth it: not in the library, and seldom one
    /// that has the rule just asked about or only a name to give.
    fn pose(&mut self, from: Step, right: usize, count: usize) {
        self.session.recording.record(from.saturating_add(FARTHEST + 8));
        let recording = self.recording();
        let previous = (count > 0).then(|| recording.transition(from).rule);
        let mut steps = (from + 1..=recording.last().min(from.saturating_add(FARTHEST)))
            .filter(|&step| !recording.transition(step).library);
        let fresh = |&step: &Step| {
            Some(recording.transition(step).rule) != previous
                && (step % 5 == 0 || !recording.questions(step).is_empty())
        };
        match steps.clone().find(fresh).or_else(|| steps.next()).filter(|_| count < QUESTIONS_PER_ROUND) {
            Some(step) => {
                self.quiz = Some(Quiz {
                    asked: ask(recording, step, self.rounds),
                    chosen: None,
                    right,
                    count: count + 1,
                });
                self.arrive(step - 1);
            }
            None => {
                self.arrive(from);
                self.close_round(right, count);
            }
        }
    }

    fn close_round(&mut self, right: usize, answered: usize) {
        self.quiz = None;
        self.show("Quiz", &format!("Score: {right} of {answered}.\n\nPress Q for another round from here, or Esc to look at the steps."));
    }

    pub(super) fn choose_answer(&mut self, answer: usize) {
        if let Some(quiz) =
            self.quiz.as_mut().filter(|quiz| quiz.chosen.is_none() && answer < quiz.asked.answers.len())
        {
            quiz.chosen = Some(answer);
            quiz.right += usize::from(quiz.asked.answers[answer].1.is_none());
        }
    }

    /// Returns whether the quiz took the key. It lets through only those that look at this state.
    pub(super) fn quiz_key(&mut self, key: KeyEvent) -> bool {
        let Some(&Quiz { chosen, right, count, .. }) = self.quiz.as_ref() else { return false };
        match (key.code, keys::action(key)) {
            (KeyCode::Char(digit @ '1'..='9'), _) => self.choose_answer(digit as usize - '1' as usize),
            (_, Some(Action::Open | Action::Go(Landmark::Step, crate::trace::seek::Direction::Forward)))
                if chosen.is_some() =>
            {
                self.pose(self.step + 1, right, count)
            }
            (_, Some(Action::Cancel | Action::Quiz)) => {
                self.close_round(right, count - usize::from(chosen.is_none()))
            }
            (
                _,
                Some(
                    Action::Focus(_)
                    | Action::Select(_)
                    | Action::Zoom
                    | Action::Translation
                    | Action::Occurrences,
                ),
            ) => return false,
            (_, Some(Action::Theme | Action::Help | Action::Quit)) => return false,
            _ => {}
        }
        true
    }
}
