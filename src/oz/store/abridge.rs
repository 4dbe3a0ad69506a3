//! Printing a value in little room. Plain printing cuts off the end. This leaves out inner parts and keeps the shape.

use super::print::{Inside, Printer, is_pair, is_positional};
use super::{Tag, Value};
use crate::source::Assured;
use crate::source::text::cut;

/// The end of a list is looked for this far.
const LONGEST_WALK: usize = 2000;
/// With less room, a part is left out altogether. It also bounds the recursion.
const LEAST_ROOM: usize = 7;
/// With more room than this, cutting the text loses little.
const MOST_ROOM: usize = 300;

fn length(text: &str) -> usize {
    text.chars().count()
}

impl Printer<'_> {
    pub fn abridged(&self, value: Value) -> String {
        if self.most > MOST_ROOM { self.text(value) } else { self.within(value, self.most, Inside::Anything) }
    }

    /// The whole text, if it has at most `room` characters.
    pub fn whole(&self, value: Value, room: usize, inside: Inside) -> Option<String> {
        Some(Printer { most: room + 1, ..*self }.text_inside(value, inside))
            .filter(|text| length(text) <= room)
    }

    pub fn within(&self, value: Value, room: usize, inside: Inside) -> String {
        let value = self.follow(value);
        let text = match self.whole(value, room, inside) {
            Some(whole) => whole,
            None if self.store.as_cons(value).is_some() => self.short_list(value, room, inside),
            None if value.is(Tag::Record) && !is_pair(self.store, value) => self.short_record(value, room),
            None => Printer { most: room, ..*self }.text_inside(value, inside),
        };
        cut(&text, room).into_owned()
    }

    fn short_list(&self, list: Value, room: usize, inside: Inside) -> String {
        let pairs = || {
            std::iter::successors(self.store.as_cons(list), |&(_, tail)| {
                self.store.as_cons(self.follow(tail))
            })
        };
        let end = pairs().take(LONGEST_WALK).last().map_or(list, |(_, tail)| self.follow(tail));
        let (mut text, joint, close, within) = match self.whole(end, room / 3, Inside::ListHead) {
            _ if end == Value::NIL => ("[".to_owned(), " ", "…]".to_owned(), Inside::Anything),
            end => {
                let (open, close) = if inside == Inside::Anything { ("", "") } else { ("(", ")") };
                (
                    open.to_owned(),
                    "|",
                    format!("…{}{close}", end.map(|end| format!("|{end}")).unwrap_or_default()),
                    Inside::ListHead,
                )
            }
        };
        for (index, (head, _)) in pairs().enumerate().take(room) {
            let left = room.saturating_sub(length(&text) + length(&close) + 1);
            let short = || (index == 0 && left >= LEAST_ROOM).then(|| self.within(head, left, within));
            let Some(head) = self.whole(head, left, within).or_else(short) else { break };
            text.extend([&head, joint]);
        }
        text + &close
    }

    /// Fields without structure come first, and the others share what room is left.
    fn short_record(&self, record: Value, room: usize) -> String {
        let store = self.store;
        let shape = self.store.shape_of(record);
        let atom = |value| Printer { most: room, ..*self }.text(value);
        let label = atom(store.label(record).assured("a record has a label").unwrap_or(Value::NIL));
        let field = |(position, &field): (usize, &Value)| {
            let named = shape.filter(|&shape| !is_positional(store, shape, position));
            (
                named.map(|shape| atom(store.shape(shape).feature(position)) + ":").unwrap_or_default(),
                self.follow(field),
            )
        };
        let fields: Vec<(String, Value)> =
            store.fields(record).iter().enumerate().take(room).map(field).collect();
        let mut texts: Vec<Option<String>> = vec![None; store.fields(record).len().min(room + 1)];
        let mut left = room.saturating_sub(length(&label) + "(…)".chars().count());
        let mut compound = fields.iter().filter(|(_, field)| field.is(Tag::Record)).count();
        for nested in [false, true] {
            for ((feature, field), text) in
                fields.iter().zip(&mut texts).filter(|((_, field), _)| field.is(Tag::Record) == nested)
            {
                let share = if nested { (left / compound).max(left.min(2 * LEAST_ROOM)) } else { left };
                let share = share.saturating_sub(length(feature) + 1);
                let short =
                    || (nested && share >= LEAST_ROOM).then(|| self.within(*field, share, Inside::Anything));
                *text = self
                    .whole(*field, share, Inside::Anything)
                    .or_else(short)
                    .map(|text| format!("{feature}{text}"));
                left = left.saturating_sub(text.as_deref().map_or(0, |text| length(text) + 1));
                compound -= usize::from(nested);
            }
        }
        // A field that is known by its position must not seem to be an earlier one.
        let gap = texts.iter().position(Option::is_none).unwrap_or(texts.len());
        let kept = texts
            .iter()
            .zip(&fields)
            .enumerate()
            .filter(|(at, (_, (feature, _)))| *at < gap || !feature.is_empty());
        let mut shown: Vec<&str> = kept.filter_map(|(_, (text, _))| text.as_deref()).collect();
        shown.extend((gap < texts.len()).then_some("…"));
        format!("{label}({})", shown.join(" "))
    }
}
