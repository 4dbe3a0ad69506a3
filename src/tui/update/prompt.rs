//! Questions asked on the bottom line.

use ratatui::style::Style;
use ratatui_textarea::{Input, TextArea};

use crate::source::text::is_hidden;
use crate::source::unix_lines;
use crate::trace::Step;
use crate::trace::seek::Direction;
use crate::tui::input::{Code, Key};
use crate::tui::state::{App, Ending, Filter, Mode, Prompt, PromptKind, Reply, Request, Search};

const LONGEST_ANSWER: usize = 10_000;

/// Makes pasted text safe for the prompt: hidden characters become spaces. Only a feed keeps its line breaks.
pub(super) fn sanitised(text: &str, kind: &PromptKind) -> String {
    let keeps =
        |c: char| (c == '\n' && *kind == PromptKind::Feed) || !(is_hidden(c) || c == '\n' || c == '\u{a0}');
    unix_lines(text).chars().map(|c| if keeps(c) { c } else { ' ' }).take(LONGEST_ANSWER).collect()
}

fn editor_input(key: Key) -> Input {
    use ratatui_textarea::Key as EditorKey;
    let Key { code, control, alt, shift } = key.character().map_or(key, |c| Code::Char(c).into());
    let key = match code {
        Code::Char(letter) => EditorKey::Char(letter),
        Code::Backspace => EditorKey::Backspace,
        Code::Delete => EditorKey::Delete,
        Code::Left => EditorKey::Left,
        Code::Right => EditorKey::Right,
        Code::Home => EditorKey::Home,
        Code::End => EditorKey::End,
        _ => EditorKey::Null,
    };
    Input { key, ctrl: control, alt, shift }
}

impl App {
    pub(super) fn ask(&mut self, kind: PromptKind, answer: &str) {
        let mut input = TextArea::default();
        input.set_cursor_line_style(Style::new());
        input.insert_str(sanitised(answer, &kind));
        self.modes.enter(Mode::Prompt(Box::new(Prompt {
            kind,
            input,
            reply: None,
            recalled: 0,
            draft: String::new(),
        })));
    }

    pub(super) fn paste(&mut self, text: &str) {
        if let Some(Mode::Prompt(prompt)) = self.modes.top_mut() {
            prompt.input.insert_str(sanitised(text, &prompt.kind));
        }
    }

    pub(super) fn prompt_key(&mut self, key: Key) {
        let Mode::Prompt(mut prompt) = self.modes.leave() else { return };
        if prompt.kind == PromptKind::Feed && self.feed_key(&mut prompt, key) {
            return self.modes.enter(Mode::Prompt(prompt));
        }
        let answered = match (prompt.kind.clone(), key.code) {
            (PromptKind::Abandon(_), _) if key.is_interrupt() => {
                return self.request = Some(Request::End(Ending::Quit));
            }
            _ if key.is_interrupt() => return self.leave(Ending::Quit),
            (_, Code::Esc) | (PromptKind::Abandon(_), Code::Char('n' | 'N')) => return,
            (PromptKind::Abandon(ending), Code::Char('y' | 'Y')) => {
                return self.request = Some(Request::End(ending));
            }
            (PromptKind::Abandon(ending), Code::Char('s' | 'S' | 'W')) => {
                return self.ask(PromptKind::Destination(Some(ending)), &self.host.usual_destination());
            }
            (PromptKind::Overwrite(destination, then), Code::Char('y' | 'Y')) => {
                self.save(&destination, then, true)
            }
            (PromptKind::Overwrite(destination, then), Code::Char('n' | 'N')) => {
                return self.ask(PromptKind::Destination(then), &destination);
            }
            (PromptKind::Abandon(_) | PromptKind::Overwrite(..), _) | (_, Code::Tab) => {
                prompt.reply = None;
                return self.modes.enter(Mode::Prompt(prompt));
            }
            (_, Code::Enter)
                if let Some(Reply::Value { text, into, .. }) = &prompt.reply
                    && prompt.input.is_empty() =>
            {
                self.step_into(text, into.clone())
            }
            (kind, Code::Enter) => self.answer(kind, prompt.text().trim()),
            (_, Code::Char('u')) if key.is_chord() => {
                prompt.input.delete_line_by_head();
                return self.modes.enter(Mode::Prompt(prompt));
            }
            _ => {
                prompt.input.input(editor_input(key));
                if (prompt.kind != PromptKind::Feed && prompt.input.lines().len() > 1)
                    || prompt.input.lines().iter().any(|line| line.contains(is_hidden))
                {
                    prompt.input.undo();
                }
                return self.modes.enter(Mode::Prompt(prompt));
            }
        };
        // A wrong answer stays on the line, so that the user can correct it.
        if let Err(error) = answered {
            prompt.reply = (!error.is_empty()).then_some(Reply::Error(error));
            self.modes.enter(Mode::Prompt(prompt));
        }
    }

    fn answer(&mut self, kind: PromptKind, text: &str) -> Result<(), String> {
        match kind {
            PromptKind::Note => self.bookmark(text),
            PromptKind::Filter => self.pane_state.filter = (!text.is_empty()).then(|| Filter::new(text)),
            PromptKind::Search | PromptKind::Text if text.is_empty() => match self.search.clone() {
                Some(Search::Steps(word, _)) => self.find(&word)?,
                Some(Search::Text(text)) => self.find_text(&text, Direction::Forward)?,
                Some(Search::Mistakes(_)) | None => {}
            },
            _ if text.is_empty() => {}
            PromptKind::Step if text.chars().all(|c| c.is_ascii_digit() || ",_ ".contains(c)) => {
                self.jump(text.replace([',', '_', ' '], "").parse().unwrap_or(Step::MAX));
            }
            PromptKind::Step => {
                return Err("A step is a number, such as 14. Ctrl+G goes to a line.".to_owned());
            }
            PromptKind::Line => self.go_to_line(text)?,
            PromptKind::Text => self.find_text(text, Direction::Forward)?,
            PromptKind::Search => self.find(text)?,
            PromptKind::Feed => self.feed(text)?,
            PromptKind::Destination(then) => self.save(text, then, false)?,
            PromptKind::Overwrite(..) | PromptKind::Abandon(_) => {}
        }
        Ok(())
    }
}
