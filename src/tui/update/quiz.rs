//! The keys of the quiz. The state does not change until its question has been answered.

use crate::trace::Step;
use crate::trace::quiz::{HORIZON, round};
use crate::trace::seek::Direction;
use crate::tui::input::{Code, Key};
use crate::tui::keys;
use crate::tui::state::{Action, App, List, Mistake, Mode, MoveTo, Postponed, Quiz, Search, View};

pub(super) const LONGEST_ANSWER: usize = 40;

impl App {
    pub fn start_quiz(&mut self) {
        if self.postpone(Postponed::Quiz) {
            return;
        }
        // A move that is under way would lead away from the question.
        self.modes.take_job();
        self.session.run.record(HORIZON + 1);
        self.rounds += 1;
        let round = round(self.session.run.open(Step::START), self.rounds);
        let Some(first) = round.first().map(|asked| asked.step) else {
            return self.say("This run has no step to ask about.");
        };
        self.settings.present = false;
        self.set_view(View::Machine);
        self.remember_jump();
        self.modes.enter(Mode::Quiz(Quiz {
            round,
            index: 0,
            typing: String::new(),
            given: None,
            mistakes: Vec::new(),
        }));
        self.show_step(first - 1);
    }

    fn next_question(&mut self) {
        let Some(Mode::Quiz(quiz)) = self.modes.top_mut() else { return };
        let Some(step) = quiz.round.get(quiz.index + 1).map(|asked| asked.step) else {
            return self.close_round();
        };
        quiz.index += 1;
        quiz.typing = String::new();
        quiz.given = None;
        self.show_step(step - 1);
    }

    fn close_round(&mut self) {
        let Mode::Quiz(quiz) = self.modes.leave() else { return };
        let score = format!("Score: {} of {}", quiz.answered() - quiz.mistakes.len(), quiz.answered());
        if quiz.mistakes.is_empty() {
            return self.show(
                "Quiz",
                &format!("{score}.\n\nPress Q for another round, or Esc to look at the steps."),
            );
        }
        self.search = Some(Search::Mistakes(quiz.mistakes.iter().map(|mistake| mistake.step).collect()));
        self.list(List::Mistakes(score, quiz.mistakes), 0);
    }

    pub(super) fn choose_answer(&mut self, answer: usize) {
        let asked = self.modes.quiz().map(Quiz::asked).filter(|asked| !asked.typed);
        if let Some(chosen) = asked.and_then(|asked| asked.answers.get(answer)) {
            self.give_answer(chosen.text.clone());
        }
    }

    fn give_answer(&mut self, answer: String) {
        if let Some(Mode::Quiz(quiz)) = self.modes.top_mut()
            && quiz.given.is_none()
        {
            let asked = quiz.asked();
            let mistake = asked.judge(&answer).map(|_| Mistake {
                step: asked.step - 1,
                prompt: asked.prompt.clone(),
                right: asked.right().to_owned(),
            });
            quiz.mistakes.extend(mistake);
            quiz.given = Some(answer);
        }
    }

    /// Handles a key during the quiz.
    pub(super) fn quiz_key(&mut self, key: Key) {
        let Some(Mode::Quiz(quiz)) = self.modes.top_mut() else { return };
        let open = quiz.given.is_none();
        let typed = quiz.asked().typed && quiz.given.is_none();
        match (key.code, keys::action(key)) {
            // Until the answer has begun, a key that cannot start a value keeps its meaning.
            (Code::Char(c), action)
                if typed
                    && !key.is_chord()
                    && (!quiz.typing.is_empty()
                        || "tfTF".contains(c)
                        || !action.is_some_and(stays_in_quiz)) =>
            {
                quiz.typing.extend((quiz.typing.len() < LONGEST_ANSWER).then_some(c))
            }
            (Code::Backspace, _) if typed => drop(quiz.typing.pop()),
            (Code::Enter, _) if typed && !quiz.typing.is_empty() => {
                let answer = quiz.typing.clone();
                self.give_answer(answer)
            }
            (Code::Char(digit @ '1'..='9'), _) => self.choose_answer(digit as usize - '1' as usize),
            (_, Some(Action::Open | Action::Go(MoveTo::Step, Direction::Forward))) if !open => {
                self.next_question()
            }
            (_, Some(Action::Cancel | Action::Quiz)) => self.close_round(),
            (_, Some(action)) if stays_in_quiz(action) => self.act(action),
            _ => {}
        }
    }
}

/// Whether an action works during the quiz. None of them shows another state.
fn stays_in_quiz(action: Action) -> bool {
    use Action::{Focus, Help, Occurrences, Page, Quit, Quiz, Select, Theme, Translation, Zoom};
    matches!(
        action,
        Focus(_) | Select(_) | Page(_) | Zoom | Translation | Occurrences | Theme | Help | Quit | Quiz
    )
}
