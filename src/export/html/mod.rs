//! One self-contained page.
//!
//! All text is made here, and the page's script only puts it in place, as text. Whatever is the same
//! in several states is stored once, so the page grows with the changes.

mod listing;
mod stacks;
mod tables;

use std::io::{self, Write};

use serde_json::{Value, json};

use super::calls::calls_and_streams;
use super::chart::{LEGEND, Sheet, svg};
use super::diagram::Diagram;
use super::{Selection, State, Writer};
use crate::source::Assured;
use crate::source::text::printable;
use crate::trace::notation::{Notation, Room};
use crate::trace::picture::{Framing, Picture};
use crate::trace::reach::Reach;
use crate::trace::{About, Convention, Datum, Look, Recording, Status, Step, render};
use stacks::{PageState, Stacks};
use tables::{Pool, Timelines};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = concat!(include_str!("page.css"), include_str!("pictures.css"));
/// The two modules become one, so the second needs no import.
const SCRIPT: &str = concat!(include_str!("diagram.js"), include_str!("page.js"));
const IMPORT: &str = r#"import { bringIntoView, drawDiagram } from "./diagram.js";"#;

pub const MOST_STATES: usize = 200_000;
/// A store with at most this many variables is listed whole. A larger one lists only its reachable variables.
const SMALL_STORE: u32 = 16;
const MOST_ITEMS: usize = 40;
const MOST_REACHED: usize = 600;
const WIDTH: usize = 64;
const CHART_WIDTH: usize = 150;
/// This many folded values of a state can be opened.
const MOST_OPENED: usize = 4;
/// Up to this many lines of live output are read again in every state.
const LIVE_LINES: usize = 100;

pub struct Page {
    selection: Selection,
    states: Vec<Value>,
    pool: Pool,
    stacks: Stacks,
    output: Timelines,
    last: Option<WrittenState>,
    live_output: Vec<usize>,
    /// The markup of the charts. Each says which is the last state that it is for.
    charts: String,
}

#[derive(Clone, Copy)]
struct WrittenState {
    branch: usize,
    step: Step,
    /// Two states whose values look the same have the same digest.
    digest: u64,
}

impl Writer for Page {
    fn state(&mut self, state: &State, _: &mut dyn Write) -> io::Result<()> {
        let State { recording, branch, step, note } = *state;
        let index = self.states.len();
        if index == MOST_STATES {
            return Err(io::Error::other(format!(
                "a page holds at most {MOST_STATES} states: choose some with --from and --to, --grain or --bookmarks"
            )));
        }
        let digest = Picture::digest(recording, step, &[]);
        let before = self.last.replace(WrittenState { branch, step, digest }).filter(|before| {
            before.branch == branch
                && before.step < step
                && (before.step > recording.first() || recording.first() == Step::START)
        });
        let page_state = PageState { recording, step, since: before.map(|before| before.step), index };
        self.stacks.add_state(page_state, &mut self.pool);
        self.add_output(page_state);
        // A state's `next` is left out where the state after it says the same.
        if let Some(Value::Object(before)) =
            self.states.last_mut().filter(|_| page_state.since == step.previous())
        {
            before.remove("next");
        }
        let since = recording.state_before(step, self.selection.library);
        let calls = calls_and_streams(recording, step, since, WIDTH);
        let draw = |opened: &[Datum]| {
            let framing = Framing { opened, ..Framing::of(recording.thread_in_focus(step), since) };
            Diagram::of(recording, step, framing, &|text| printable(text).into_owned())
        };
        let mut diagram = draw(&[]);
        let folded = diagram.keep_folded(MOST_OPENED);
        // The page cannot lay out values, so it also gets the picture in which the folded ones are open.
        let mut opened = (!folded.is_empty()).then(|| draw(&folded));
        opened.iter_mut().for_each(|opened| drop(opened.keep_folded(0)));
        let ending = || render(&recording.messages(About::Run), recording.sources(), false, 100);
        let mut entry = json!({
            "step": step,
            "thread": recording.thread_in_focus(step),
            "done": (step > Step::START).then(|| recording.tell(step)),
            "next": recording.next(step).map(|_| recording.tell(step + 1)),
            "note": note,
            "end": (state.status() != Status::Running).then(|| [state.status().name().to_owned(), ending()]),
            "stores": self.stores(page_state),
            "calls": self.pool.rows("calls", recording, &calls),
            "diagram": self.add_diagram("diagram", diagram),
            "opened": opened.map(|opened| self.add_diagram("opened", opened)),
            "same": before.is_some_and(|before| before.digest == digest).then_some(true),
        });
        entry.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        self.states.push(entry);
        Ok(())
    }

    fn chart(&mut self, recording: &dyn Recording, step: Step, _: &mut dyn Write) -> io::Result<()> {
        let Some(sheet) = Sheet::of(recording, step, &|text| printable(text).into_owned()) else {
            return Ok(());
        };
        let notes = sheet.notes.iter().map(String::as_str).chain([LEGEND]);
        let notes: String = notes.map(|note| format!("<p>{}</p>", svg::escaped(note))).collect();
        let drawing = svg::element(&sheet, CHART_WIDTH).map_err(io::Error::other)?;
        self.charts += &format!("<figure data-last=\"{}\">{drawing}{notes}</figure>", self.states.len() - 1);
        Ok(())
    }

    fn finish(&mut self, recording: &dyn Recording, out: &mut dyn Write) -> io::Result<()> {
        let words = recording.vocabulary();
        let uses = recording.recorded().uses;
        let stores = [(true, words.store), (uses.triggers, words.triggers), (uses.mutable, words.mutable)];
        let data = json!({
            "words": { "stack": words.stack, "environment": words.environment, "output": words.output },
            "stores": stores.iter().filter(|(used, _)| *used).map(|(_, title)| title).collect::<Vec<_>>(),
            "substituted": self.selection.convention == Convention::Substituted,
            "depth": stacks::FRAMES,
            "files": recording.sources().files().iter().map(|file| listing::listing(recording, file)).collect::<Vec<_>>(),
            "states": self.states,
            "stacks": self.stacks,
            "output": self.output,
            "pool": self.pool.items,
        });
        // Without a `<`, nothing in the data can end its element.
        let data = data.to_string().replace('<', "\\u003c");
        let page = TEMPLATE.replace("/*STYLE*/", STYLE).replace("/*SCRIPT*/", &SCRIPT.replace(IMPORT, ""));
        let (head, tail) =
            page.split_once("/*DATA*/").assured("the template has a place for the data").unwrap_or_default();
        let (head, middle) = head
            .split_once("<!--CHARTS-->")
            .assured("the template has a place for the charts")
            .unwrap_or_default();
        write!(out, "{head}{}{middle}{data}{tail}", self.charts)
    }
}

impl Page {
    pub fn new(selection: Selection) -> Page {
        Page {
            selection,
            states: Vec::new(),
            pool: Pool::default(),
            stacks: Stacks::default(),
            output: Timelines::default(),
            last: None,
            live_output: Vec::new(),
            charts: String::new(),
        }
    }

    /// The diagrams of one `series` are stored as changes to each other.
    fn add_diagram(&mut self, series: &'static str, Diagram { items, width, height }: Diagram) -> usize {
        let items: Vec<usize> = items.iter().map(|item| self.pool.add(json!(item))).collect();
        let items = self.pool.list(series, items);
        self.pool.add(json!([width, height, items]))
    }

    /// For σ, τ and μ: the last word of the title, the rows, and how many variables are unreachable.
    fn stores(&mut self, PageState { recording, step, .. }: PageState) -> usize {
        let is_large = recording.counts(step).variables > SMALL_STORE;
        let is_deep = recording.next(step).is_some_and(|next| next.depth as usize > MOST_REACHED / 8);
        let live = (is_large && !is_deep).then(|| Reach::within(recording, step, MOST_REACHED)).flatten();
        let look = Look { inline: is_large, ..Look::line(2 * WIDTH).with_library(self.selection.library) };
        let room = Room { frames: 4, items: MOST_ITEMS, look, only: Some(recording.thread_in_focus(step)) };
        let stores = Notation::of(recording, step, room, live.as_ref()).stores;
        let stores: Vec<_> = stores
            .iter()
            .map(|store| {
                json!([
                    store.symbol,
                    self.pool.rows(store.symbol, recording, &store.items),
                    store.unreachable
                ])
            })
            .collect();
        self.pool.add(json!(stores))
    }

    fn add_output(&mut self, PageState { recording, step, since, index }: PageState) {
        let mut lines = std::mem::take(&mut self.live_output);
        if since.is_none() {
            lines.clear();
            self.output.clear(index);
        }
        lines.extend(since.map_or(0, |since| recording.counts(since).lines)..recording.counts(step).lines);
        for line in lines {
            let output = recording.output(step, line, 1000);
            self.live_output.extend((output.live && self.live_output.len() < LIVE_LINES).then_some(line));
            self.output.set(line, index, json!(printable(&output.text)));
        }
    }
}
