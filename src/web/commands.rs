//! The commands that the page offers: hand-outs and `check`.

use std::io::{self, Write};

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::protocol::News;
use super::workspace::Workspace;
use crate::export::replay::Replay;
use crate::export::{self, Format, MOST_STATES, Selection};
use crate::front::{Loaded, grade};
use crate::oz::answers::Judgement;
use crate::source::decode;
use crate::source::text::grouped;
use crate::trace::run::Pace;
use crate::trace::{Convention, Step};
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

/// All that another worker needs to make a hand-out.
#[derive(Serialize, Deserialize)]
struct Job {
    /// The text of a replay.
    replay: String,
    format: String,
    bookmarks: bool,
    library: bool,
    convention: Convention,
}

pub fn job(replay: &Replay, format: String, bookmarks: bool, settings: Settings) -> Result<News, String> {
    if bookmarks && replay.notes.bookmarks.is_empty() {
        return Err("There are no bookmarks yet. Make one with “Bookmark”.".to_owned());
    }
    let Settings { library, convention, .. } = settings;
    let job = replay
        .to_json()
        .and_then(|replay| serde_json::to_string(&Job { replay, format, bookmarks, library, convention }));
    job.map(|job| News::Job { job }).map_err(|error| error.to_string())
}

/// Makes a hand-out. `report` gets the step of each state before that is written.
pub fn handout(job: &str, report: fn(u32)) -> Result<News, String> {
    let Job { replay, format, bookmarks, library, convention } =
        serde_json::from_str(job).map_err(|error| error.to_string())?;
    let format = Format::from_str(&format, false)?;
    let replay = Replay::read(replay.as_bytes()).map_err(|why| format!("This program {why}."))?;
    let mut workspace = Workspace::new(replay, Vec::new());
    let notes = workspace.loaded.notes.take();
    let mut session = workspace
        .loaded
        .session_with(notes, Pace::of_trace(&workspace.loaded.options))
        .map_err(|_| "There is no hand-out of a program with an error. Correct the error first.")?;
    let selection = Selection { bookmarks, library, convention, ..Selection::ALL };
    let mut out = LimitedBuffer(Vec::new());
    let mut states = 0;
    let mut watch = |step: Step| {
        report(step.0);
        states += 1;
        match format == Format::Html && states > MOST_STATES {
            true => Err(io::Error::other(format!(
                "it would have more than {} states",
                grouped(MOST_STATES as u64)
            ))),
            false => Ok(()),
        }
    };
    export::write_watched(&mut session, format, selection, &mut out, &mut watch).map_err(|error| {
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
