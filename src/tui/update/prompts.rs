//! Questions asked on the bottom line.

use ratatui::style::Style;
use ratatui_textarea::{Input, TextArea};

use crate::source::text::is_hidden;
use crate::source::unix_lines;
use crate::trace::Step;
use crate::trace::seek::Direction;
use crate::tui::input::{Code, Key};
use crate::tui::state::{App, Asking, Ending, Filter, Mode, Prompt, Reply, Request, Search};

const LONGEST_ANSWER: usize = 10_000;

/// Makes pasted text safe for the prompt: hidden characters become spaces. Only a feed keeps its line breaks.
fn harmless(text: &str, asking: &Asking) -> String {
    let keeps =
        |c: char| (c == '\n' && *asking == Asking::Feed) || !(is_hidden(c) || c == '\n' || c == '\u{a0}');
    unix_lines(text).chars().map(|c| if keeps(c) { c } else { ' ' }).take(LONGEST_ANSWER).collect()
}

fn typed(key: Key) -> Input {
    use ratatui_textarea::Key as Typed;
    let Key { code, control, alt, shift } = key.character().map_or(key, |c| Code::Char(c).into());
    let key = match code {
        Code::Char(letter) => Typed::Char(letter),
        Code::Backspace => Typed::Backspace,
        Code::Delete => Typed::Delete,
        Code::Left => Typed::Left,
        Code::Right => Typed::Right,
        Code::Home => Typed::Home,
        Code::End => Typed::End,
        _ => Typed::Null,
    };
    Input { key, ctrl: control, alt, shift }
}

impl App {
    pub(super) fn ask(&mut self, asking: Asking, answer: &str) {
        let mut input = TextArea::default();
        input.set_cursor_line_style(Style::new());
        input.insert_str(harmless(answer, &asking));
        self.modes.enter(Mode::Prompt(Box::new(Prompt {
            asking,
            input,
            reply: None,
            recalled: 0,
            draft: String::new(),
        })));
    }

    pub(super) fn paste(&mut self, text: &str) {
        if let Some(Mode::Prompt(prompt)) = self.modes.top_mut() {
            prompt.input.insert_str(harmless(text, &prompt.asking));
        }
    }

    pub(super) fn prompt_key(&mut self, key: Key) {
        let Mode::Prompt(mut prompt) = self.modes.leave() else { return };
        if prompt.asking == Asking::Feed && self.feed_key(&mut prompt, key) {
            return self.modes.enter(Mode::Prompt(prompt));
        }
        let answered = match (prompt.asking.clone(), key.code) {
            (Asking::Abandon(_), _) if key.is_interrupt() => {
                return self.request = Some(Request::End(Ending::Quit));
            }
            _ if key.is_interrupt() => return self.leave(Ending::Quit),
            (_, Code::Esc) | (Asking::Abandon(_), Code::Char('n' | 'N')) => return,
            (Asking::Abandon(ending), Code::Char('y' | 'Y')) => {
                return self.request = Some(Request::End(ending));
            }
            (Asking::Abandon(ending), Code::Char('s' | 'S' | 'W')) => {
                return self.ask(Asking::Destination(Some(ending)), &self.host.usual_destination());
            }
            (Asking::Overwrite(destination, then), Code::Char('y' | 'Y')) => {
                self.save(&destination, then, true)
            }
            (Asking::Overwrite(destination, then), Code::Char('n' | 'N')) => {
                return self.ask(Asking::Destination(then), &destination);
            }
            (Asking::Abandon(_) | Asking::Overwrite(..), _) | (_, Code::Tab) => {
                prompt.reply = None;
                return self.modes.enter(Mode::Prompt(prompt));
            }
            (_, Code::Enter)
                if let Some(Reply::Value { text, into, .. }) = &prompt.reply
                    && prompt.input.is_empty() =>
            {
                self.step_into(text, into.clone())
            }
            (asking, Code::Enter) => self.answer(asking, prompt.text().trim()),
            (_, Code::Char('u')) if key.is_chord() => {
                prompt.input.delete_line_by_head();
                return self.modes.enter(Mode::Prompt(prompt));
            }
            _ => {
                prompt.input.input(typed(key));
                if (prompt.asking != Asking::Feed && prompt.input.lines().len() > 1)
                    || prompt.input.lines().iter().any(|line| line.contains(is_hidden))
                {
                    prompt.input.undo();
                }
                return self.modes.enter(Mode::Prompt(prompt));
            }
        };
        // A wrong answer stays on the line, so that the user can correct it.
        if let Err(complaint) = answered {
            prompt.reply = (!complaint.is_empty()).then_some(Reply::Complaint(complaint));
            self.modes.enter(Mode::Prompt(prompt));
        }
    }

    fn answer(&mut self, asking: Asking, text: &str) -> Result<(), String> {
        match asking {
            Asking::Note => self.bookmark(text),
            Asking::Filter => self.pane_state.filter = (!text.is_empty()).then(|| Filter::new(text)),
            Asking::Search | Asking::Text if text.is_empty() => match self.search.clone() {
                Some(Search::Steps(word, _)) => self.find(&word)?,
                Some(Search::Text(text)) => self.find_text(&text, Direction::Forward)?,
                Some(Search::Mistakes(_)) | None => {}
            },
            _ if text.is_empty() => {}
            Asking::Step if text.chars().all(|c| c.is_ascii_digit() || ",_ ".contains(c)) => {
                self.jump(text.replace([',', '_', ' '], "").parse().unwrap_or(Step::MAX));
            }
            Asking::Step => return Err("A step is a number, such as 14. Ctrl+G goes to a line.".to_owned()),
            Asking::Line => self.go_to_line(text)?,
            Asking::Text => self.find_text(text, Direction::Forward)?,
            Asking::Search => self.find(text)?,
            Asking::Feed => self.feed(text)?,
            Asking::Destination(then) => self.save(text, then, false)?,
            Asking::Overwrite(..) | Asking::Abandon(_) => {}
        }
        Ok(())
    }
}
