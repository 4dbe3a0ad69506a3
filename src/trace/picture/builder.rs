//! Turns values into figures, within the room that each is given.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FIGURES, Figure, Framing, MOST_PARTS, Picture, SUMMARY, Section, Shape};
use crate::source::text::listed;
use crate::source::{Assured, descend};
use crate::trace::{Datum, Kind, Label, Promise, Recording, Step, Structure, Traffic, Wording};

/// Once a picture has this many figures, further values are only summarised.
const MOST_FIGURES: usize = 400;
/// A longer list shows its first and last pairs, and a gap.
const WHOLE_LIST: usize = 12;
const LIST_END: usize = 4;
/// The end of a list is looked for this far.
const LONGEST_WALK: usize = 3000;
/// Parts without structure go in a title while it stays this short.
const LONGEST_TITLE: usize = 36;

#[derive(Clone)]
pub struct Builder<'a> {
    pub recording: &'a dyn Recording,
    pub step: Step,
    pub framing: Framing<'a>,
    /// A list with more pairs than this has a gap.
    pub whole_list: usize,
    pub traffic: Rc<Traffic>,
    pub drawn: Vec<Datum>,
    /// For each value in `drawn`, whether it has been met again.
    pub seen: FxHashMap<Datum, bool>,
    /// For the title of each kind of tree that has been met, the fields that hold its branches.
    pub branches: FxHashMap<String, Vec<Label>>,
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
}

impl<'a> Builder<'a> {
    pub fn new(recording: &'a dyn Recording, step: Step, framing: Framing<'a>) -> Builder<'a> {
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

    pub fn finish(self, sections: Vec<Section>) -> Picture {
        let shared = self.drawn.iter().copied().filter(|datum| self.seen[datum]);
        Picture { sections, marks: shared.zip(1..).collect(), spelling: self.framing.spelling }
    }

    /// Draws a value. `room` is how many more figures may be drawn.
    pub fn figure(&mut self, handle: Datum, room: &mut usize) -> Figure {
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
    pub fn foresee(&self, figure: &mut Figure, mut room: usize) {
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
