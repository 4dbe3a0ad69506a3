//! What the text, Markdown and LaTeX traces have in common: the states in the book's notation.

use std::io::{self, Write};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::calls::calls_and_streams;
use super::chart::Sheet;
use super::diagram::Diagram;
use super::{Selection, State, Writer};
use crate::source::text::{ascii, printable};
use crate::source::{Assured, File, TextOrigin, base_name};
use crate::trace::notation::{Notation, Room};
use crate::trace::picture::{Framing, Picture};
use crate::trace::reach::Reach;
use crate::trace::rows::{Row, Spelling, Tone};
use crate::trace::{Look, Recording, Status, Step};

const MOST_FRAMES: usize = 30;
const MOST_ITEMS: usize = 120;
const MOST_CHARACTERS: usize = 400;
const CALLS_WIDTH: usize = 64;
/// With more live data than this, a state lists its newest variables whether they are live or not.
const MOST_REACHED: usize = 20_000;

/// One state, as lines of text.
pub struct Entry {
    pub heading: String,
    pub note: Option<String>,
    pub sentence: Option<String>,
    /// The state, then what its new labels stand for, then its new output.
    pub lines: Vec<Row>,
    /// The boxes and arrows, for a format that can draw them.
    pub picture: Option<Diagram>,
}

/// How one format writes a hand-out. It must keep every text as text.
pub trait Markup {
    /// Whether a large state lists its unreachable variables too.
    const WHOLE_STORE: bool = false;
    /// Whether it can draw boxes and arrows.
    const DRAWS: bool = false;
    const WIDTH: usize = 96;

    fn begin(
        &self,
        title: &str,
        listings: &[(String, String)],
        recording: &dyn Recording,
        out: &mut dyn Write,
    ) -> io::Result<()>;
    fn chart(&self, sheet: &Sheet, spelling: Spelling, out: &mut dyn Write) -> io::Result<()>;
    fn entry(&self, entry: &Entry, recording: &dyn Recording, out: &mut dyn Write) -> io::Result<()>;
    fn end(&self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

pub fn derivation(
    markup: &impl Markup,
    lines: &[String],
    recording: &dyn Recording,
    out: &mut dyn Write,
) -> io::Result<()> {
    let named = |file: &Rc<File>| {
        let name = base_name(&file.name);
        (printable(name).into_owned(), printable(&file.text.replace('\t', "    ")).into_owned())
    };
    let listings: Vec<_> = recording.sources().files().iter().map(named).collect();
    markup.begin(
        listings.first().assured("a program has a file").map_or("", |(name, _)| name),
        &listings,
        recording,
        out,
    )?;
    let lines = lines.iter().map(|line| Row::of(printable(line), Tone::Plain)).collect();
    markup.entry(
        &Entry { heading: "Derivation".to_owned(), note: None, sentence: None, lines, picture: None },
        recording,
        out,
    )?;
    markup.end(out)
}

pub struct Handout<D> {
    markup: D,
    selection: Selection,
    defined: FxHashSet<String>,
    /// How many lines of output have been shown; None before the first state.
    printed: Option<usize>,
}

impl<D: Markup> Handout<D> {
    pub fn new(markup: D, selection: Selection) -> Handout<D> {
        Handout { markup, selection, defined: FxHashSet::default(), printed: None }
    }

    fn clean(&self, text: &str) -> String {
        let text = printable(text);
        if self.selection.ascii { ascii(&text).into_owned() } else { text.into_owned() }
    }

    /// A small state is written as one tuple, as on the slides. A larger state is written as a sheet.
    fn notation(&self, recording: &dyn Recording, step: Step) -> Vec<Row> {
        let Selection { library, convention, .. } = self.selection;
        let look = Look { convention, ..Look::line(MOST_CHARACTERS).with_library(library) };
        let room = Room { frames: MOST_FRAMES, items: MOST_ITEMS, look, only: None };
        let whole = Notation::of(recording, step, room, None);
        let tuple = whole.tuple(D::WIDTH);
        if tuple.iter().all(|row| row.width() <= D::WIDTH) {
            return tuple;
        }
        let live = (!D::WHOLE_STORE).then(|| Reach::within(recording, step, MOST_REACHED)).flatten();
        live.map_or(whole, |live| {
            Notation::of(recording, step, Room { look: Look { inline: true, ..look }, ..room }, Some(&live))
        })
        .sheet(recording, step, D::WIDTH, MOST_FRAMES)
    }

    /// Each label is defined once: where it first shows, in a state or in another definition.
    fn definitions(&mut self, recording: &dyn Recording, text: &str) -> Vec<String> {
        let mut lines = Vec::new();
        let mut pending = recording.definitions(text);
        pending.reverse();
        while let Some(definition) = pending.pop().filter(|_| lines.len() < MOST_ITEMS) {
            if self.defined.insert(definition.label.clone()) {
                lines.push(format!(
                    "{} {} ≡ {}",
                    if lines.is_empty() { "where" } else { "     " },
                    definition.label,
                    definition.text
                ));
                pending.extend(recording.definitions(&definition.text).into_iter().rev());
            }
        }
        lines
    }
}

impl<D: Markup> Writer for Handout<D> {
    fn state(&mut self, state: &State, out: &mut dyn Write) -> io::Result<()> {
        let State { recording, step, note, .. } = *state;
        if self.printed.is_none() {
            let files = recording.sources().files().iter().filter(|file| file.origin == TextOrigin::Program);
            let listings: Vec<_> = files
                .map(|file| (self.clean(&file.name), self.clean(&file.text.replace('\t', "    "))))
                .collect();
            self.markup.begin(
                listings.first().assured("a program has a file").map_or("", |(name, _)| name),
                &listings,
                recording,
                out,
            )?;
        }
        let mut lines = self.notation(recording, step);
        let definitions = self.definitions(recording, &lines.iter().map(Row::text).collect::<String>());
        lines.extend(definitions.into_iter().map(|line| Row::of(line, Tone::Plain)));
        // The last state repeats all the output, because a line of `Browse` can change after it is written.
        let count = recording.counts(step).lines;
        let ended = state.status() != Status::Running;
        let first = self.printed.replace(count).filter(|_| !ended).unwrap_or(0);
        let name = recording.vocabulary().output.to_lowercase();
        lines.extend((first..count).map(|line| {
            Row::of(
                format!("{name}: {}", recording.output(step, line, MOST_CHARACTERS * 5).text),
                Tone::Plain,
            )
        }));
        let mut picture = None;
        if self.selection.draw {
            let since = recording.state_before(step, self.selection.library);
            let framing = Framing::of(recording.thread_in_focus(step), since);
            let calls = calls_and_streams(recording, step, since, CALLS_WIDTH);
            lines.extend([Row::default()].into_iter().chain(calls));
            // On paper these signs are wider than one character, and the layout must know.
            let respell = |c: char| {
                if c == '…' || ('①'..='⑳').contains(&c) {
                    ascii(&c.to_string()).into_owned()
                } else {
                    c.to_string()
                }
            };
            if D::DRAWS {
                let clean = |text: &str| self.clean(text).chars().map(respell).collect();
                picture = Some(Diagram::of(recording, step, framing, &clean));
            } else {
                let drawn = Picture::of(recording, step, framing).lines(recording, step, D::WIDTH, false);
                lines.extend([Row::default()].into_iter().chain(drawn.into_iter().map(|line| line.row)));
            }
        }

        let last_transition = (step > Step::START).then(|| recording.transition(step));
        let thread = last_transition
            .filter(|_| recording.recorded().uses.threads)
            .map(|transition| format!("thread {}", transition.thread));
        let about = [
            Some(last_transition.map_or("start", |transition| transition.rule).to_owned()),
            thread,
            ended.then(|| match state.status() {
                Status::Error if recording.recorded().exceptions.last() != Some(&step) => {
                    "the end, after an error".to_owned()
                }
                status => status.name().to_owned(),
            }),
        ];
        let entry = Entry {
            heading: format!("step {step}: {}", about.into_iter().flatten().collect::<Vec<_>>().join(", ")),
            note: note.map(|note| self.clean(&note.replace('\n', " "))),
            sentence: last_transition
                .filter(|it| self.selection.library || !it.library)
                .map(|_| self.clean(&recording.describe(step))),
            lines: lines
                .into_iter()
                .map(|line| Row(line.0.into_iter().map(|(text, tone)| (self.clean(&text), tone)).collect()))
                .collect(),
            picture,
        };
        self.markup.entry(&entry, recording, out)
    }

    fn chart(&mut self, recording: &dyn Recording, step: Step, out: &mut dyn Write) -> io::Result<()> {
        let sheet =
            self.selection.draw.then(|| Sheet::of(recording, step, &|text| self.clean(text))).flatten();
        let spelling = if self.selection.ascii { Spelling::Ascii } else { Spelling::Unicode };
        sheet.map_or(Ok(()), |sheet| self.markup.chart(&sheet, spelling, out))
    }

    fn finish(&mut self, _: &dyn Recording, out: &mut dyn Write) -> io::Result<()> {
        self.markup.end(out)
    }
}
