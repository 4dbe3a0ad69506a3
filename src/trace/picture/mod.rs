//! The user's own identifiers with their values, as trees in which whatever is shared stands once.
//!
//! A picture has a bounded number of figures, however large the values are. The terminal draws it in
//! text, and a hand-out as boxes and arrows.

mod builder;
mod roots;
mod trees;

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::active_calls::active_calls;
use super::rows::Spelling;
use super::{Datum, Kind, Label, Recording, Step, ThreadId};
use crate::source::descend;
use builder::Builder;
use roots::{Root, roots};

/// How many figures one identifier gets, and each folded value that is opened.
const FIGURES: usize = 32;
const MOST_PARTS: usize = 24;
/// A value that is drawn alone cannot be opened, so it gets this many figures, and as many pairs of a list.
const ALONE: usize = 100;
const SUMMARY: usize = 20;
/// How many calls show their identifiers, if there is room.
pub const CALLS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Of(Kind),
    /// Its parts are the links of a list, then what follows the last.
    Chain,
    /// It refers to a figure that is drawn earlier.
    Again,
    /// A value, or a stretch of a list, that has not been drawn.
    Folded,
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub shape: Shape,
    pub identity: Datum,
    /// How its identifier or its field refers to it. That may be through a variable.
    pub handle: Datum,
    pub title: String,
    pub remark: String,
    pub parts: Vec<(Label, Figure)>,
    pub changed: bool,
    /// Whether it is a node of a tree whose branches are all among its parts. Only a picture in boxes has such.
    pub is_node: bool,
    /// What an unbound variable will become. A picture in boxes keeps room for that.
    pub later: Option<Box<Figure>>,
}

/// The identifiers of one call, or of the top level.
#[derive(Clone)]
pub struct Section {
    pub call: Step,
    pub roots: Vec<(String, Figure)>,
}

#[derive(Clone)]
pub struct Picture {
    /// The sections, with the outermost call first.
    pub sections: Vec<Section>,
    /// The figures that are referred to again, numbered from 1 in the order of drawing.
    pub marks: FxHashMap<Datum, usize>,
    pub spelling: Spelling,
}

/// What a picture is of.
#[derive(Clone, Copy)]
pub struct Framing<'a> {
    pub thread: ThreadId,
    /// The position of a frame, counted from the top. The picture has `calls` calls, from the one that holds
    /// this frame downwards.
    pub frame: usize,
    pub calls: usize,
    /// How many values are folded to a row each, from the first on. Those of the innermost call never are.
    pub folded: usize,
    /// What came after this state counts as a change.
    pub since: Step,
    /// The folded values that the reader has opened.
    pub opened: &'a [Datum],
    /// Whether the streams are drawn elsewhere. The top level's identifiers for them are then left out.
    pub without_streams: bool,
    /// Whether it will be drawn as boxes and arrows, and not as text.
    pub in_boxes: bool,
    pub spelling: Spelling,
}

impl Framing<'_> {
    pub fn of(thread: ThreadId, since: Step) -> Self {
        Framing {
            thread,
            frame: 0,
            calls: CALLS,
            folded: 0,
            since,
            opened: &[],
            without_streams: false,
            in_boxes: false,
            spelling: Spelling::Unicode,
        }
    }
}

impl Figure {
    /// Hashes all that the reader can see of the figure, except the mark of a change.
    fn digest(&self, hasher: &mut FxHasher) {
        (self.shape, &self.title, &self.remark, self.parts.len()).hash(hasher);
        for (label, part) in &self.parts {
            label.hash(hasher);
            descend(|| part.digest(hasher));
        }
    }
}

impl Picture {
    pub fn of(recording: &dyn Recording, step: Step, framing: Framing) -> Picture {
        let mut builder = Builder::new(recording, step, framing);
        // An identifier counts as new only if a step of this thread has introduced it.
        let moved =
            framing.since < step && recording.transition(step).thread == framing.thread && framing.frame == 0;
        let known = (moved && framing.thread.is_among(recording.counts(framing.since).threads))
            .then(|| roots(recording, framing.since, Framing { calls: framing.calls + 1, ..framing }));
        let mut all = roots(recording, step, framing);
        if let Some((Step::TOP_LEVEL, top_level)) = all.first_mut().filter(|_| framing.without_streams) {
            let identity = |datum: Datum| recording.structure(step, datum, 0).identity;
            let streams = builder.traffic.streams.iter();
            let drawn: Vec<Datum> =
                streams.flat_map(|it| [Some(it.start), it.port]).flatten().map(identity).collect();
            // Every empty list is the same `nil`.
            let is_atom = |datum: Datum| recording.structure(step, datum, 0).kind == Kind::Atom;
            top_level.retain(|root| !drawn.contains(&identity(root.datum)) || is_atom(root.datum));
        }
        let innermost = all.last().map(|&(call, _)| call);
        let mut to_fold = framing.folded;
        let section = |(call, roots): (Step, Vec<Root>)| {
            let old = |root: &Root| {
                known.as_ref().is_none_or(|known| {
                    known.iter().any(|(other, roots)| *other == call && roots.contains(root))
                })
            };
            let is_running = moved
                && recording
                    .thread(step, framing.thread)
                    .top
                    .is_some_and(|top| recording.frame(top).call == call)
                && (call > framing.since || recording.transition(step).call == call);
            let root = |root: Root| {
                let mut room = if to_fold > 0 && Some(call) != innermost { 0 } else { FIGURES };
                let mut figure = builder.figure(root.datum, &mut room);
                builder.foresee(&mut figure, 0);
                to_fold -= usize::from(to_fold > 0 && figure.shape == Shape::Folded);
                figure.changed |= is_running && root.remark.is_empty() && !old(&root);
                if figure.remark.is_empty() {
                    figure.remark = root.remark;
                }
                (root.name, figure)
            };
            Section { call, roots: roots.into_iter().map(root).collect() }
        };
        let sections = all.into_iter().map(section).collect();
        builder.finish(sections)
    }

    /// A picture of one value with no name, in which nothing counts as changed.
    pub fn of_value(recording: &dyn Recording, step: Step, datum: Datum) -> Picture {
        let framing = Framing::of(recording.thread_in_focus(step), step);
        let mut builder = Builder { whole_list: ALONE, ..Builder::new(recording, step, framing) };
        let mut room = ALONE;
        let figure = builder.figure(datum, &mut room);
        builder.finish(vec![Section { call: Step::TOP_LEVEL, roots: vec![(String::new(), figure)] }])
    }

    /// A hash that is equal for two states whose calls, values, threads and output look the same.
    pub fn digest(recording: &dyn Recording, step: Step, opened: &[Datum]) -> u64 {
        let mut hasher = FxHasher::default();
        let thread = recording.thread_in_focus(step);
        for section in Picture::of(recording, step, Framing { opened, ..Framing::of(thread, step) }).sections
        {
            for (name, figure) in &section.roots {
                (section.call, name).hash(&mut hasher);
                figure.digest(&mut hasher);
            }
        }
        for call in active_calls(recording, step, thread, CALLS) {
            call.call.hash(&mut hasher);
        }
        for stream in &recording.traffic(step).streams {
            stream.elements.last().map(|&(_, written)| written).hash(&mut hasher);
            stream.readers.iter().for_each(|reader| reader.behind.hash(&mut hasher));
        }
        let lines = recording.counts(step).lines;
        let waits = recording.suspensions_until(step);
        let newest = lines.checked_sub(1).map(|line| recording.output(step, line, 200).text);
        (thread, recording.counts(step).threads, lines, newest, waits).hash(&mut hasher);
        recording.recorded().exceptions.partition_point(|&raised| raised <= step).hash(&mut hasher);
        hasher.finish()
    }
}
