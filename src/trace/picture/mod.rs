//! The user's own identifiers with their values, as trees in which whatever is shared stands once.
//!
//! A picture has a bounded number of figures, however large the values are. The terminal draws it in
//! text, and a hand-out as boxes and arrows.

mod roots;
mod trees;

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::active_calls::active_calls;
use super::rows::Spelling;
use super::{Datum, Kind, Label, Promise, Recording, Step, Structure, ThreadId, Traffic, Wording};
use crate::source::text::listed;
use crate::source::{Assured, descend};
use roots::{Root, roots};

/// How many figures one identifier gets, and each folded value that is opened.
const FIGURES: usize = 32;
/// Once a picture has this many figures, further values are only summarised.
const MOST_FIGURES: usize = 400;
const MOST_PARTS: usize = 24;
/// A longer list shows its first and last pairs, and a gap.
const WHOLE_LIST: usize = 12;
const LIST_END: usize = 4;
/// A value that is drawn alone cannot be opened, so it gets this many figures, and as many pairs of a list.
const ALONE: usize = 100;
/// The end of a list is looked for this far.
const LONGEST_WALK: usize = 3000;
/// Parts without structure go in a title while it stays this short.
const LONGEST_TITLE: usize = 36;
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

#[derive(Clone)]
struct Builder<'a> {
    recording: &'a dyn Recording,
    step: Step,
    framing: Framing<'a>,
    /// A list with more pairs than this has a gap.
    whole_list: usize,
    traffic: Rc<Traffic>,
    drawn: Vec<Datum>,
    /// For each value in `drawn`, whether it has been met again.
    seen: FxHashMap<Datum, bool>,
    /// For the title of each kind of tree that has been met, the fields that hold its branches.
    branches: FxHashMap<String, Vec<Label>>,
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
    fn plain(shape: Shape, identity: Datum, title: String, changed: bool) -> Figure {
        Figure {
            shape,
            identity,
            handle: identity,
            title,
            remark: String::new(),
            parts: Vec::new(),
            changed,
            is_node: false,
            later: None,
        }
    }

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

impl<'a> Builder<'a> {
    fn new(recording: &'a dyn Recording, step: Step, framing: Framing<'a>) -> Builder<'a> {
        Builder {
            recording,
            step,
            framing,
            whole_list: WHOLE_LIST,
            traffic: recording.traffic(step),
            drawn: Vec::new(),
            seen: FxHashMap::default(),
            branches: FxHashMap::default(),
        }
    }

    fn finish(self, sections: Vec<Section>) -> Picture {
        let shared = self.drawn.iter().copied().filter(|datum| self.seen[datum]);
        Picture { sections, marks: shared.zip(1..).collect(), spelling: self.framing.spelling }
    }

    /// Draws a value. `room` is how many more figures may be drawn.
    fn figure(&mut self, handle: Datum, room: &mut usize) -> Figure {
        Figure { handle, ..self.figure_of_value(handle, room) }
    }

    fn figure_of_value(&mut self, datum: Datum, room: &mut usize) -> Figure {
        let opened = self.framing.opened.contains(&self.recording.structure(self.step, datum, 0).identity);
        let structure =
            self.recording.structure(self.step, datum, if opened { MOST_FIGURES } else { MOST_PARTS });
        let identity = structure.identity;
        let changed = structure.changed > self.framing.since;
        let summary = || self.recording.summary(self.step, datum, SUMMARY, Wording::WithoutCycles);
        let is_full =
            !opened && (*room == 0 || self.drawn.len() >= MOST_FIGURES * (1 + self.framing.opened.len()));
        match structure.kind {
            Kind::Atom => Figure {
                remark: structure.remark,
                ..Figure::plain(Shape::Of(Kind::Atom), identity, structure.title, changed)
            },
            Kind::Link if let Some(string) = self.recording.list(self.step, datum, 0).string => {
                Figure::plain(Shape::Of(Kind::Atom), identity, string, changed)
            }
            kind if self.seen.contains_key(&identity) => {
                self.seen.insert(identity, true);
                let title =
                    if matches!(kind, Kind::Link | Kind::Record) { summary() } else { structure.title };
                Figure::plain(Shape::Again, identity, title, changed)
            }
            _ if is_full && !structure.parts.is_empty() => {
                Figure::plain(Shape::Folded, identity, summary(), changed)
            }
            kind => {
                let mut own = FIGURES + structure.parts.len();
                let room = if opened { &mut own } else { room };
                descend(|| {
                    if kind == Kind::Link { self.chain(datum, room) } else { self.compound(structure, room) }
                })
            }
        }
    }

    fn mark_drawn(&mut self, identity: Datum, room: &mut usize) {
        self.drawn.push(identity);
        self.seen.insert(identity, false);
        *room = room.saturating_sub(1);
    }

    /// Notes what an unbound variable will become, drawn with `room` figures.
    fn foresee(&self, figure: &mut Figure, mut room: usize) {
        let last = self.recording.last();
        if self.framing.in_boxes && figure.shape == Shape::Of(Kind::Unbound) && self.step < last {
            let mut future = Builder { step: last, ..self.clone() };
            // The variable itself has just been drawn, and may still be unbound then.
            future.seen.remove(&figure.identity);
            figure.later = Some(Box::new(future.figure(figure.handle, &mut room)));
        }
    }

    /// Each part gets an even share of the room that is left.
    fn parts(&mut self, parts: Vec<(Label, Datum)>, room: &mut usize) -> Vec<(Label, Figure)> {
        let is_compound =
            |&(_, part): &(Label, Datum)| self.recording.structure(self.step, part, 0).kind != Kind::Atom;
        let mut left = parts.iter().filter(|part| is_compound(part)).count();
        let part = |(label, datum)| {
            let share = room.div_ceil(left.max(1));
            let mut unused = share;
            let mut figure = self.figure(datum, &mut unused);
            self.foresee(&mut figure, share);
            // An opened list adds to the room, so more than the share may be left.
            *room = *room - share + unused;
            left -= usize::from(left > 0 && figure.shape != Shape::Of(Kind::Atom));
            (label, figure)
        };
        parts.into_iter().map(part).collect()
    }

    fn compound(&mut self, structure: Structure, room: &mut usize) -> Figure {
        let branches = self.branches_of(&structure);
        let Structure { identity, kind, title, mut remark, mut parts, omitted, changed, .. } = structure;
        self.mark_drawn(identity, room);
        if let Some(Promise { waiters, binder, trigger }) = self.traffic.promises.get(&identity).cloned() {
            let trigger = trigger.map(|trigger| self.recording.structure(self.step, trigger, MOST_PARTS));
            let waiters = match waiters[..] {
                [] => None,
                [one] => Some(format!("{} waits for it", self.recording.name(one))),
                _ => {
                    Some(format!("{} wait for it", listed(waiters.iter().map(|&it| self.recording.name(it)))))
                }
            };
            let binder = binder
                .filter(|_| self.recording.recorded().uses.threads)
                .map(|thread| format!("to come from {}", self.recording.name(thread)));
            let lazily = trigger.as_ref().map(|trigger| {
                format!("{}: {}", if waiters.is_some() { "needed now" } else { "when needed" }, trigger.title)
            });
            // The trigger comes last, next to what it has captured.
            remark = [binder, waiters, lazily].into_iter().flatten().collect::<Vec<_>>().join("; ");
            parts = trigger.map(|trigger| trigger.parts).unwrap_or_default();
        }
        let parts = self.parts(parts, room);
        let plain = Figure::plain(Shape::Of(kind), identity, title, changed > self.framing.since);
        let mut figure = Figure { remark, parts, is_node: !branches.is_empty(), ..plain };
        self.inline_atoms(&mut figure, kind, omitted == 0, &branches);
        let rest = Figure::plain(Shape::Folded, identity, format!("… {omitted} more"), false);
        figure.parts.extend((omitted > 0).then_some((Label::None, rest)));
        figure
    }

    /// Moves the parts that have no structure into the figure's own line, if they are few. The `branches` of a tree stay.
    fn inline_atoms(&self, figure: &mut Figure, kind: Kind, is_whole: bool, branches: &[Label]) {
        let is_plain = |(label, part): &(Label, Figure)| {
            part.shape == Shape::Of(Kind::Atom) && !branches.contains(label)
        };
        let leading = (1..)
            .zip(&figure.parts)
            .take_while(|&(at, part @ (label, _))| is_plain(part) && *label == Label::Position(at))
            .count();
        // A numbered field does not move into the title if an earlier one stays below it.
        let is_numbered = |label: &Label| kind == Kind::Record && matches!(label, Label::Position(_));
        let first_drawn =
            figure.parts.iter().position(|part @ (label, _)| !is_plain(part) && is_numbered(label));
        let later = figure.parts.iter().skip(first_drawn.unwrap_or(usize::MAX));
        let behind: FxHashSet<Label> = later.map(|(label, _)| label.clone()).filter(is_numbered).collect();
        let is_atom = |part @ (label, _): &(Label, Figure)| is_plain(part) && !behind.contains(label);
        let written = |(at, (label, part)): (usize, &(Label, Figure))| match kind {
            Kind::Record if at < leading => part.title.clone(),
            _ => label.before(&part.title),
        };
        let atoms: Vec<String> =
            figure.parts.iter().enumerate().filter(|(_, part)| is_atom(part)).map(written).collect();
        if atoms.is_empty() || atoms.join(" ").chars().count() > LONGEST_TITLE {
            return;
        }
        figure.changed |= figure.parts.iter().filter(|part| is_atom(part)).any(|(_, atom)| atom.changed);
        let is_list =
            |part: &Figure| self.recording.structure(self.step, part.identity, 0).kind == Kind::Link;
        let has_string = figure.parts.iter().filter(|part| is_atom(part)).any(|(_, atom)| is_list(atom));
        figure.parts.retain(|part| !is_atom(part));
        match kind {
            // The printer would spell a string out in numbers.
            Kind::Record if is_whole && figure.parts.is_empty() && has_string && figure.title == "#" => {
                figure.title = atoms.join("#");
            }
            Kind::Record if is_whole && figure.parts.is_empty() && has_string => {
                figure.title += &format!("({})", atoms.join(" "));
            }
            Kind::Record if is_whole && figure.parts.is_empty() => {
                figure.title =
                    self.recording.summary(self.step, figure.identity, 2 * LONGEST_TITLE, Wording::Plain);
            }
            Kind::Procedure => figure.remark = format!("with {}", atoms.join(", ")),
            Kind::Unbound => figure.remark += &format!(" with {}", atoms.join(", ")),
            _ => figure.title += &format!(" {}", atoms.join(" ")),
        }
    }

    fn chain(&mut self, list: Datum, room: &mut usize) -> Figure {
        let mut links = self.recording.list(self.step, list, LONGEST_WALK).links;
        let mut met = FxHashSet::default();
        let is_cut = links.len() == LONGEST_WALK;
        let new =
            links.iter().take_while(|(_, link)| !self.seen.contains_key(link) && met.insert(*link)).count();
        let is_cut = is_cut && new == links.len();
        links.truncate(new);
        let mut parts = Vec::new();
        let mut at = 0;
        let mut shown = self.whole_list - LIST_END;
        let mut tail = list;
        while let Some(&(link, identity)) = links.get(at) {
            let left = links.len() - at;
            if shown == 0 && self.framing.opened.contains(&identity) {
                shown = FIGURES;
                *room += FIGURES;
            } else if shown == 0 && (is_cut || left > LIST_END + 1) {
                let count = if is_cut {
                    format!("over {}", left / 1000 * 1000)
                } else {
                    (left - LIST_END).to_string()
                };
                parts.push((
                    Label::None,
                    Figure::plain(Shape::Folded, identity, format!("… {count} more"), false),
                ));
                at = if is_cut { links.len() } else { links.len() - LIST_END };
                shown = LIST_END;
                continue;
            }
            // An earlier element may have held the rest of the list.
            if self.seen.contains_key(&identity) {
                tail = link;
                break;
            }
            let Structure { parts: mut both, changed, .. } = self.recording.structure(self.step, link, 2);
            tail = both.pop().assured("a pair of a list has a tail").map_or(tail, |(_, tail)| tail);
            self.mark_drawn(identity, &mut 0);
            let mut share = room.div_ceil(left.min(self.whole_list));
            let given = share;
            let head = self.parts(both, &mut share);
            *room = *room - given + share;
            let changed = changed > self.framing.since;
            parts.push((
                Label::None,
                Figure {
                    parts: head,
                    ..Figure::plain(Shape::Of(Kind::Link), identity, String::new(), changed)
                },
            ));
            at += 1;
            shown = shown.saturating_sub(1);
        }
        *room = room.saturating_sub(1);
        if !is_cut || at < links.len() {
            parts.push((Label::None, self.figure(tail, room)));
        }
        Figure {
            parts,
            ..Figure::plain(
                Shape::Chain,
                links.first().map_or(list, |&(_, identity)| identity),
                String::new(),
                false,
            )
        }
    }
}
