//! Questions asked on the bottom line.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::style::Style;
use ratatui_textarea::TextArea;

use crate::source::text::is_hidden;
use crate::trace::Step;
use crate::tui::Ending;
use crate::tui::app::{App, Asking, Prompt, Request};
use crate::tui::keys::is_interrupt;
use crate::tui::lens::Filter;

const LONGEST_ANSWER: usize = 10_000;

fn one_line(text: &str) -> String {
    text.chars().map(|c| if is_hidden(c) || c == '\u{a0}' { ' ' } else { c }).take(LONGEST_ANSWER).collect()
}

impl App {
    pub(super) fn ask(&mut self, asking: Asking, answer: &str) {
        let mut input = TextArea::default();
        input.set_cursor_line_style(Style::new());
        input.insert_str(one_line(answer));
        self.prompt = Some(Prompt { asking, input, complaint: Vec::new() });
    }

    pub(super) fn paste(&mut self, text: &str) {
        if let Some(prompt) = &mut self.prompt {
            prompt.input.insert_str(one_line(text));
        }
    }

    pub(super) fn prompt_key(&mut self, key: KeyEvent) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let answered = match (prompt.asking.clone(), key.code) {
            (Asking::Abandon(_), _) if is_interrupt(key) => {
                return self.request = Some(Request::End(Ending::Quit));
            }
            _ if is_interrupt(key) => return self.leave(Ending::Quit),
            (_, KeyCode::Esc) | (Asking::Abandon(_), KeyCode::Char('n' | 'N')) => return,
            (Asking::Abandon(ending), KeyCode::Char('y' | 'Y')) => {
                return self.request = Some(Request::End(ending));
            }
            (Asking::Abandon(ending), KeyCode::Char('s' | 'S' | 'W')) => {
                return self.ask(Asking::Destination(Some(ending)), &self.host.usual_destination());
            }
            (Asking::Overwrite(destination, then), KeyCode::Char('y' | 'Y')) => {
                self.save(&destination, then, true)
            }
            (Asking::Overwrite(destination, then), KeyCode::Char('n' | 'N')) => {
                return self.ask(Asking::Destination(then), &destination);
            }
            (Asking::Abandon(_) | Asking::Overwrite(..), _) | (_, KeyCode::Tab) => Err(String::new()),
            (asking, KeyCode::Enter) => self.answer(asking, prompt.input.lines().concat().trim()),
            (_, KeyCode::Char('u')) if key.modifiers == KeyModifiers::CONTROL => {
                prompt.input.delete_line_by_head();
                return self.prompt = Some(prompt);
            }
            _ => {
                prompt.input.input(key);
                if prompt.input.lines().len() > 1 || prompt.input.lines()[0].contains(is_hidden) {
                    prompt.input.undo();
                }
                return self.prompt = Some(prompt);
            }
        };
        // A wrong answer stays on the line, to be mended.
        if let Err(complaint) = answered {
            self.prompt =
                Some(Prompt { complaint: complaint.lines().map(str::to_owned).collect(), ..prompt });
        }
    }

    fn answer(&mut self, asking: Asking, text: &str) -> Result<(), String> {
        match asking {
            Asking::Note => self.bookmark(text),
            Asking::Filter => self.lens.filter = (!text.is_empty()).then(|| Filter::new(text)),
            Asking::Search
                if text.is_empty()
                    && let Some((word, _)) = self.search.clone() =>
            {
                self.find(&word)?
            }
            _ if text.is_empty() => {}
            Asking::Step if text.chars().all(|c| c.is_ascii_digit() || ",_ ".contains(c)) => {
                self.jump(text.replace([',', '_', ' '], "").parse().unwrap_or(Step::MAX));
            }
            Asking::Step => return Err("A step is a number, such as 14.".to_owned()),
            Asking::Search => self.find(text)?,
            Asking::Feed => self.feed(text)?,
            Asking::Destination(then) => self.save(text, then, false)?,
            Asking::Overwrite(..) | Asking::Abandon(_) => {}
        }
        Ok(())
    }
}
