//! The line on which expressions are tried and statements fed.

use ratatui_textarea::CursorMove;

use super::MESSAGE_WIDTH;
use crate::trace::{Choice, Decision, Options, Tried};
use crate::tui::input::{Code, Key};
use crate::tui::state::{App, Mode, Prompt, PromptKind, Reply};

/// How far the run is looked through for names that are not in scope yet.
const HORIZON: u32 = 1_000_000;

impl Prompt {
    pub(super) fn text(&self) -> String {
        self.input.lines().join("\n")
    }

    pub(super) fn replace(&mut self, text: &str) {
        self.input.select_all();
        self.input.cut();
        self.input.insert_str(text);
    }
}

impl App {
    /// Handles the keys that only this prompt has. Returns whether `key` is one of them.
    pub(super) fn feed_key(&mut self, prompt: &mut Prompt, key: Key) -> bool {
        let row = prompt.input.cursor().0;
        let rows = prompt.input.lines().len();
        let ends_blank = prompt.input.lines().last().is_none_or(|line| line.trim().is_empty());
        match key.code {
            // Enter adds a line to an unfinished text. A second Enter submits it anyway, which shows what is
            // wrong.
            Code::Enter
                if key.alt
                    || (!ends_blank && (self.recording().vocabulary().is_unfinished)(&prompt.text())) =>
            {
                prompt.input.insert_newline()
            }
            Code::Up if row > 0 => prompt.input.move_cursor(CursorMove::Up),
            Code::Down if row + 1 < rows => prompt.input.move_cursor(CursorMove::Down),
            Code::Up | Code::Down => self.recall(prompt, if key.code == Code::Up { 1 } else { -1 }),
            Code::Tab => self.complete(prompt),
            _ => return false,
        }
        true
    }

    fn recall(&self, prompt: &mut Prompt, by: isize) {
        if prompt.recalled == 0 {
            prompt.draft = prompt.text();
        }
        prompt.recalled = prompt.recalled.saturating_add_signed(by).min(self.feed_history.len());
        let text =
            self.feed_history.get(self.feed_history.len() - prompt.recalled).unwrap_or(&prompt.draft).clone();
        prompt.replace(&text);
    }

    /// Completes the name before the cursor as far as all the candidates agree, and lists them if there are
    /// several.
    fn complete(&self, prompt: &mut Prompt) {
        let cursor = prompt.input.cursor();
        let before: String = prompt.input.lines()[cursor.0].chars().take(cursor.1).collect();
        let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.').len();
        let prefix = &before[start..];
        let names = self.recording().completions(self.scene().frame(), prefix);
        if let Some((first, last)) = names.first().zip(names.last()) {
            let common = first.chars().zip(last.chars()).take_while(|(one, other)| one == other);
            prompt.input.insert_str(common.skip(prefix.chars().count()).map(|(c, _)| c).collect::<String>());
        }
        prompt.reply = (names.len() > 1).then_some(Reply::Completions(names));
    }

    pub(super) fn feed(&mut self, text: &str) -> Result<(), String> {
        self.feed_history.retain(|other| other != text);
        self.feed_history.push(text.to_owned());
        self.session.run.record(self.step.saturating_add(HORIZON));
        let scene = self.scene();
        let choice = Choice::Feed {
            text: text.to_owned(),
            thread: scene.thread,
            frame: scene.frame_position() as u32,
        };

        let tried = self.session.run.try_out(Decision { step: self.step, choice });
        match tried.map_err(|refusal| refusal.render(false, MESSAGE_WIDTH))? {
            Tried::Statement(decision) => self.fork(decision)?,
            Tried::Value(evaluated, into) => {
                self.ask(PromptKind::Feed, "");
                if let Some(Mode::Prompt(prompt)) = self.modes.top_mut() {
                    prompt.reply = Some(Reply::Value { text: text.to_owned(), evaluated, into });
                }
            }
        }
        Ok(())
    }

    pub(super) fn step_into(&mut self, text: &str, decision: Option<Decision>) -> Result<(), String> {
        if let Some(decision) = decision {
            return self.fork(decision);
        }
        let alone = Options { only: None, evals: vec![text.to_owned()], ..self.host.options() };
        if self.rerun(alone, "Only this expression runs, with what it needs. Press 0 to go back to the file.")
        {
            self.start_at(None);
        }
        Ok(())
    }
}
