//! Standard error, and what the user's terminal can show.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::ColorChoice;

use super::MESSAGE_WIDTH;
use super::args::Cli;
use crate::export::Format;
use crate::source::text::ascii;
use crate::source::{Diagnostic, Sources};
use crate::trace::render;

pub struct Console {
    colour: bool,
    pub colours_output: bool,
    /// Whether text that goes to the terminal is written in ASCII. See [`Console::is_ascii`] for documents.
    pub ascii: bool,
    pub asked_for_ascii: bool,
    /// Whether the terminal is unable to move its cursor.
    pub is_dumb: bool,
    /// Whether a line on standard error can be written over.
    pub shows_progress: bool,
}

fn setting(name: &str) -> Option<String> {
    std::env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(|value| value.to_string_lossy().to_lowercase())
}

impl Console {
    pub fn new(cli: &Cli) -> Console {
        let is_dumb = setting("TERM").is_some_and(|name| name == "dumb");
        let unwanted =
            is_dumb || setting("NO_COLOR").is_some() || setting("CLICOLOR").is_some_and(|it| it == "0");
        let colours = |terminal: bool| {
            cli.color == ColorChoice::Always || (cli.color == ColorChoice::Auto && terminal && !unwanted)
        };
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(setting);
        Console {
            colour: colours(io::stderr().is_terminal()),
            colours_output: colours(io::stdout().is_terminal()),
            ascii: cli.ascii || locale.is_some_and(|name| !name.replace('-', "").contains("utf8")),
            asked_for_ascii: cli.ascii,
            is_dumb,
            shows_progress: io::stderr().is_terminal() && !is_dumb,
        }
    }

    /// A file, a hand-out and JSON are UTF-8 in any locale.
    pub fn is_ascii(&self, format: Format, output: Option<&Path>) -> bool {
        let is_printed = format == Format::Text && output.is_none_or(|path| path.as_os_str() == "-");
        if is_printed { self.ascii } else { self.asked_for_ascii }
    }

    pub fn respell<'a>(&self, text: &'a str) -> Cow<'a, str> {
        respell(text, self.ascii)
    }

    /// If standard error is closed, there is nowhere left to say so.
    pub fn write_error(&self, text: &str) {
        let _ = io::stderr().write_all(self.respell(text).as_bytes());
    }

    pub fn report(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        if !diagnostics.is_empty() {
            self.write_error(&(render(diagnostics, sources, self.colour, MESSAGE_WIDTH) + "\n"));
        }
    }
}

pub fn respell(text: &str, is_ascii: bool) -> Cow<'_, str> {
    if is_ascii { ascii(text) } else { text.into() }
}
