//! The screen for a program that was refused. It shows the messages, and asks the user what to do.

use ratatui::buffer::Buffer;

use crate::trace::{Options, Refusal};
use crate::tui::input::Event;
use crate::tui::{Answer, Dialogue, Settings};

pub struct RefusalScreen {
    pub refusal: Refusal,
    /// The footer shows this until the next key.
    pub message: Option<String>,
    editor: Editor,
    /// The first line of the messages that is shown.
    scroll: usize,
}

/// Where the user can edit the program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Editor {
    /// The program is not in a file.
    Unavailable,
    /// A key leads to the editor.
    Available,
}

/// What the front end must do next.
pub enum Reaction {
    /// Translate the program again.
    Retry,
    /// Open the editor, at the file and line of the first error if that has a place.
    Edit(Option<(String, usize)>),
    Back,
    Quit,
}

impl RefusalScreen {
    pub fn new(refusal: Refusal, editor: Editor) -> RefusalScreen {
        RefusalScreen { refusal, message: None, editor, scroll: 0 }
    }

    pub fn draw(&self, buffer: &mut Buffer, settings: Settings) {
        self.dialogue().draw(buffer, settings);
    }

    /// If the user chooses to run the program in spite of its faults, this changes the `options` to allow that.
    pub fn handle(&mut self, event: &Event, options: &mut Options) -> Option<Reaction> {
        let mut dialogue = self.dialogue();
        let answer = dialogue.handle(event);
        let Dialogue { position, message, .. } = dialogue;
        self.scroll = position;
        self.message = message;
        Some(match answer? {
            Answer::KeepGoing => {
                options.keep_going = true;
                Reaction::Retry
            }
            Answer::Fragment => {
                options.open = true;
                Reaction::Retry
            }
            Answer::Edit => Reaction::Edit(self.refusal.place()),
            Answer::Back | Answer::Open(_) => Reaction::Back,
            Answer::Quit => Reaction::Quit,
        })
    }

    fn dialogue(&self) -> Dialogue<'_> {
        let mut dialogue = Dialogue::refused(&self.refusal, self.editor == Editor::Available);
        dialogue.position = self.scroll;
        dialogue.message = self.message.clone();
        dialogue
    }
}
