//! The commands that the page offers: hand-outs and `check`.

use std::io::{self, Write};

use clap::ValueEnum;

use super::protocol::News;
use super::workspace::Workspace;
use crate::export::{self, Format, Selection};
use crate::front::{Loaded, grade};
use crate::oz::answers::Judgement;
use crate::source::decode;
use crate::trace::run::Pace;
use crate::trace::session::Notes;
use crate::tui::Settings;

const WIDTH: usize = 84;
const LARGEST_HANDOUT: usize = 32 << 20;

struct LimitedBuffer(Vec<u8>);

impl Write for LimitedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > LARGEST_HANDOUT {
            return Err(io::Error::other(format!("it would be larger than {} MiB", LARGEST_HANDOUT >> 20)));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn handout(
    workspace: &Workspace,
    notes: Notes,
    format: &str,
    bookmarks: bool,
    settings: Settings,
) -> Result<News, String> {
    let format = Format::from_str(format, false)?;
    if bookmarks && notes.bookmarks.is_empty() {
        return Err("There are no bookmarks yet; m makes one.".to_owned());
    }
    let loaded = &workspace.loaded;
    let mut session = loaded
        .session_with(Some(notes), Pace::of_trace(&loaded.options))
        .map_err(|_| "There is no hand-out of a program with a fault.")?;
    let Settings { library, ascii, convention, .. } = settings;
    let selection = Selection { bookmarks, library, ascii, convention, ..Selection::ALL };
    let mut out = LimitedBuffer(Vec::new());
    export::write(&mut session, format, selection, &mut out).map_err(|error| {
        format!("This hand-out cannot be made: {error}. Bookmark some states, and download only those.")
    })?;
    Ok(News::Download {
        name: workspace.name_with(format.extensions()[0]),
        text: String::from_utf8_lossy(&out.0).into_owned(),
    })
}

pub fn check(exercise: &Loaded, answer: &str, states: bool) -> News {
    let name = if states { "states.txt" } else { "answer.oz" };
    let judged = |program| grade::judge(name, decode(answer.as_bytes()), Some(&program), &exercise.options);
    let judgement = exercise.recompiler().and_then(judged).unwrap_or_else(Judgement::from);
    News::Verdict { verdict: judgement.verdict, text: grade::report(name, &judgement, false, WIDTH) }
}
