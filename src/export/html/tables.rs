//! The two ways in which the page's data avoids saying anything twice.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::source::text::printable;
use crate::trace::rows::{Row, Tone};
use crate::trace::{Recording, Syntax};

/// At most this many lists in a row may each build on the one before.
const LONGEST_CHAIN: usize = 50;

/// For each key, its versions as `[state index, value]`. Null means that it is not there.
#[derive(Default, serde::Serialize)]
pub struct Timelines(Vec<Vec<(usize, Value)>>);

impl Timelines {
    /// Returns a new key.
    pub fn add(&mut self) -> usize {
        self.0.push(Vec::new());
        self.0.len() - 1
    }

    pub fn set(&mut self, key: usize, index: usize, value: Value) {
        self.0.resize(self.0.len().max(key + 1), Vec::new());
        let versions = &mut self.0[key];
        versions.pop_if(|(last, _)| *last == index);
        if *versions.last().map_or(&Value::Null, |(_, last)| last) != value {
            versions.push((index, value));
        }
    }

    pub fn clear(&mut self, index: usize) {
        (0..self.0.len()).for_each(|key| self.set(key, index, Value::Null));
    }
}

/// Rows, parts of drawings and lists of those, each stored once and known by its index.
#[derive(Default)]
pub struct Pool {
    pub items: Vec<Value>,
    index: FxHashMap<String, usize>,
    /// The last list of each pane.
    lists: FxHashMap<&'static str, List>,
}

struct List {
    /// The index of the list in the pool.
    id: usize,
    items: Vec<usize>,
    /// How many earlier lists it builds on.
    depth: usize,
}

impl Pool {
    pub fn add(&mut self, item: Value) -> usize {
        *self.index.entry(item.to_string()).or_insert_with(|| {
            self.items.push(item);
            self.items.len() - 1
        })
    }

    /// A row is a list of texts, each after a letter that tells its class.
    pub fn row(&mut self, recording: &dyn Recording, row: &Row) -> usize {
        let mut pieces: Vec<(char, String)> = Vec::new();
        let mut put = |class: char, text: &str| match pieces.last_mut() {
            _ if text.is_empty() => {}
            Some((last, before)) if *last == class || text.trim().is_empty() => before.push_str(text),
            _ => pieces.push((class, text.to_owned())),
        };
        for (text, tone) in &row.0 {
            let mut at = 0;
            for (range, syntax) in if *tone == Tone::Code { recording.highlight(text) } else { Vec::new() } {
                put('p', &text[at..range.start]);
                at = range.end;
                put(syntax_class(syntax), &text[range]);
            }
            put(tone_class(*tone), &text[at..]);
        }
        self.add(pieces.iter().map(|(class, text)| format!("{class}{}", printable(text))).collect())
    }

    pub fn rows(&mut self, pane: &'static str, recording: &dyn Recording, rows: &[Row]) -> usize {
        let ids = rows.iter().map(|row| self.row(recording, row)).collect();
        self.list(pane, ids)
    }

    /// A list is `[base, parts…]`. A part is an item, or `[start, count]` for a stretch of the list
    /// `base`, which is the one that the same pane had before.
    pub fn list(&mut self, pane: &'static str, ids: Vec<usize>) -> usize {
        let before = self.lists.remove(pane);
        let (id, depth) = match &before {
            Some(list) if list.items == ids => (list.id, list.depth),
            _ => {
                let base = before.as_ref().filter(|list| list.depth < LONGEST_CHAIN);
                let old = base.map_or(&[][..], |base| &base.items);
                let mut parts = vec![json!(base.map(|base| base.id))];
                let mut at = 0;
                while let Some(&id) = ids.get(at) {
                    let start = old.iter().position(|&other| other == id).unwrap_or(old.len());
                    let count =
                        old[start..].iter().zip(&ids[at..]).take_while(|(old, new)| old == new).count();
                    parts.push(if count > 1 { json!([start, count]) } else { json!(id) });
                    at += count.max(1);
                }
                (self.add(Value::Array(parts)), base.map_or(0, |base| base.depth + 1))
            }
        };
        self.lists.insert(pane, List { id, items: ids, depth });
        id
    }
}

pub fn syntax_class(syntax: Syntax) -> char {
    match syntax {
        Syntax::Keyword => 'k',
        Syntax::Identifier => 'p',
        Syntax::Generated => 'g',
        Syntax::Constant | Syntax::Text => 'v',
        Syntax::Comment => 'f',
    }
}

fn tone_class(tone: Tone) -> char {
    match tone {
        Tone::Plain | Tone::Code => 'p',
        Tone::Value => 'v',
        Tone::Faint => 'f',
        Tone::Title => 't',
        Tone::Mark => 'k',
        Tone::Notice => 'n',
        Tone::Changed => 'c',
    }
}
