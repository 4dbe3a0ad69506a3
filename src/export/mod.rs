//! A recording written out for people and programs. Nothing here knows a language or a disk.

mod calls;
pub mod chart;
pub mod diagram;
mod handout;
mod html;
mod jsonl;
mod latex;
mod markdown;
pub mod replay;
mod saved_file;
mod text;

use std::io::{self, Write};

#[cfg(any(feature = "harness", feature = "web"))]
pub use html::MOST_STATES;

use crate::trace::session::{Session, View};
use crate::trace::{Convention, Recording, Status, Step};

/// The run is recorded this many steps ahead of the state that is being written. So in a shorter run it is known
/// from the first state on which stores the program uses.
const LOOKAHEAD: u32 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Jsonl,
    Markdown,
    Latex,
    Html,
}

impl Format {
    /// The extensions of its files. The usual one is first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Format::Text => &["txt"],
            Format::Jsonl => &["jsonl"],
            Format::Markdown => &["md"],
            Format::Latex => &["tex"],
            Format::Html => &["html", "htm"],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Grain {
    /// Every step of the machine
    Step,
    /// Only the states in which a source statement is about to start
    Statement,
}

#[derive(Clone, Copy, Debug)]
pub struct Selection {
    pub from: Step,
    pub to: Step,
    pub last: bool,
    pub bookmarks: bool,
    pub grain: Grain,
    /// Whether the states inside library code, and its variables, are wanted.
    pub library: bool,
    pub ascii: bool,
    pub convention: Convention,
    /// Whether a hand-out draws the calls, the data and the chart of the threads too. A page always does.
    pub draw: bool,
}

/// One state to write.
#[derive(Clone, Copy)]
struct State<'a> {
    recording: &'a dyn Recording,
    branch: usize,
    step: Step,
    /// The note of its bookmark, if it has one.
    note: Option<&'a str>,
}

trait Writer {
    fn state(&mut self, state: &State, out: &mut dyn Write) -> io::Result<()>;
    /// Adds the chart of the threads, up to the state that has just been written.
    fn chart(&mut self, _recording: &dyn Recording, _step: Step, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
    fn finish(&mut self, _recording: &dyn Recording, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// Writes the selected states, recording as it goes. Returns how many there were.
pub fn write(
    session: &mut Session,
    format: Format,
    selection: Selection,
    out: &mut dyn Write,
) -> io::Result<usize> {
    write_watched(session, format, selection, out, &mut |_| Ok(()))
}

/// Like [`write`], but calls `watch` before each state. An error from that ends the writing.
pub fn write_watched(
    session: &mut Session,
    format: Format,
    mut selection: Selection,
    out: &mut dyn Write,
    watch: &mut dyn FnMut(Step) -> io::Result<()>,
) -> io::Result<usize> {
    selection.library |= format == Format::Jsonl;
    let mut writer: Box<dyn Writer> = match format {
        Format::Jsonl => Box::new(jsonl::Jsonl { ascii: selection.ascii }),
        Format::Html => Box::new(html::Page::new(selection)),
        Format::Text => Box::new(handout::Handout::new(text::Text, selection)),
        Format::Markdown => Box::new(handout::Handout::new(markdown::Markdown, selection)),
        Format::Latex => Box::new(handout::Handout::new(latex::Latex { draws: selection.draw }, selection)),
    };
    let mut count = 0;
    let mut emit = |writer: &mut dyn Writer, session: &mut Session, step: Step, out: &mut dyn Write| {
        let note = session.bookmark_at(step).map(|index| &*session.bookmarks[index].note);
        count += 1;
        watch(step)?;
        writer.state(&State { recording: session.run.open(step), branch: session.current, step, note }, out)
    };
    let range = selection.from..=selection.to;
    // The state that was written last, if it has no chart yet.
    let mut uncharted = None;
    if selection.bookmarks {
        let bookmarks: Vec<_> =
            session.bookmarks.iter().filter(|it| range.contains(&it.step)).cloned().collect();
        for (at, bookmark) in bookmarks.iter().enumerate() {
            session.switch(bookmark.branch);
            session.run.record(bookmark.step.saturating_add(LOOKAHEAD));
            emit(&mut *writer, session, bookmark.step, out)?;
            let ends_branch = bookmarks.get(at + 1).is_none_or(|next| next.branch != bookmark.branch);
            if ends_branch || bookmark.view == Some(View::Threads) {
                writer.chart(session.run.open(bookmark.step), bookmark.step, out)?;
            }
        }
    } else if selection.last {
        session.run.record(selection.to.saturating_add(1));
        let last = session.run.last().min(selection.to);
        emit(&mut *writer, session, last, out)?;
        uncharted = Some(last);
    } else {
        for step in Step::all(range) {
            if step >= session.run.last() {
                session.run.record(step.saturating_add(LOOKAHEAD));
            }
            if step > session.run.last() {
                break;
            } else if selection.includes(session, step) {
                emit(&mut *writer, session, step, out)?;
                uncharted = Some(step);
            }
        }
    }
    if let Some(step) = uncharted {
        writer.chart(session.run.open(step), step, out)?;
    }
    if count > 0 {
        writer.finish(session.run.head(), out)?;
    }
    Ok(count)
}

impl Selection {
    /// Every state outside the library, in the book's notation.
    #[cfg(any(feature = "harness", feature = "web"))]
    pub const ALL: Selection = Selection {
        from: Step::START,
        to: Step::MAX,
        last: false,
        bookmarks: false,
        grain: Grain::Step,
        library: false,
        ascii: false,
        convention: Convention::Book,
        draw: false,
    };

    fn includes(&self, session: &mut Session, step: Step) -> bool {
        let wanted = |next: crate::trace::Transition| {
            (self.library || !next.library) && (self.grain == Grain::Step || next.begins_statement)
        };
        step == self.from
            || step == self.to
            || session.run.open(step).next(step).is_none_or(wanted)
            || session.bookmark_at(step).is_some()
    }
}

impl State<'_> {
    fn status(&self) -> Status {
        self.recording.status_at(self.step)
    }
}

/// The lines of a derivation, under the program in a hand-out.
pub fn derivation(
    lines: &[String],
    recording: &dyn Recording,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Text => lines.iter().try_for_each(|line| writeln!(out, "{line}")),
        Format::Markdown => handout::derivation(&markdown::Markdown, lines, recording, out),
        Format::Latex => handout::derivation(&latex::Latex { draws: false }, lines, recording, out),
        Format::Jsonl | Format::Html => {
            Err(io::Error::other("a derivation is written as text, markdown or latex"))
        }
    }
}
