//! Reads environments and stores.

use super::lexer::{Bracket, Kind};
use super::names::Place;
use super::nodes::{Node, after_separators, parts, trimmed};
use super::shapes::Term;
use super::words::{STORE_LABELS, is_among, is_mapping, is_union, says_empty};
use super::{Item, Reader, Set, Unread, Value, Written};

/// A larger environment or store is not read.
const MOST_ITEMS: usize = 2000;
/// With more words than this, a store is a sentence, and is not taken to repeat the one before.
const FEW_WORDS: usize = 5;

/// What a text says of a store.
#[derive(Default)]
struct Entries {
    set: Set,
    /// How many words stand before its first entry, as in `the same, and x = 1`, and how many in all.
    leading_words: usize,
    words: usize,
}

impl<'n> Reader<'_, 'n> {
    pub(super) fn environment(&self, nodes: &'n [Node], place: &Place) -> Result<Set, Unread> {
        let span = self.span(nodes);
        let unread = || Unread::Text(span);
        let mut set = Set { span, ..Set::default() };
        if nodes.is_empty() {
            return Ok(set);
        }
        let (terms, _) = self
            .words
            .environment_at(nodes)
            .filter(|&(_, length)| length == nodes.len())
            .ok_or_else(unread)?;
        for term in terms {
            match term {
                Term::Anything => set.partial = true,
                Term::Only(kept) => set
                    .items
                    .retain(|item| kept.iter().any(|it| it.word().is_some() && it.word() == item.name())),
                Term::Name(name) => {
                    let undefined = Unread::Undefined(self.span(std::slice::from_ref(name)));
                    let definition = self.names.environment(name, place).ok_or(undefined)?;
                    self.mark_read(definition.body);
                    let named = self.follow(|| {
                        Some(self.environment(definition.body, &Place::Definition(definition.start)))
                    });
                    set.overlay(named.ok_or_else(unread)??)
                }
                Term::Mappings(inside)
                    if inside.first().is_some_and(|it| self.words.is_environment(it))
                        && !is_mapping(parts(inside).next().unwrap_or(&[])) =>
                {
                    set.overlay(self.environment(inside, place)?)
                }
                Term::Mappings(inside) => set.overlay(self.mappings(inside, place).ok_or_else(unread)?),
            }
            if set.items.len() > MOST_ITEMS || !self.spend(set.items.len()) {
                return Err(unread());
            }
        }
        Ok(set)
    }

    fn mappings(&self, nodes: &'n [Node], place: &Place) -> Option<Set> {
        let mut set = Set::default();
        let mut rest = after_separators(nodes);
        while let Some(first) = rest.first() {
            let later = if first.kind == Kind::Dots {
                set.partial = true;
                &rest[rest.iter().position(Node::is_comma).unwrap_or(rest.len())..]
            } else {
                let (value, later) =
                    self.value(rest.get(2..).filter(|_| first.kind == Kind::Word)?, place)?;
                let key = Value { written: Written::Word(first.text.clone()), span: self.span(&rest[..1]) };
                set.items.push(Item { key: Some(key), values: vec![value] });
                later
            };
            rest = after_separators(later);
        }
        Some(set)
    }

    /// The store on some lines. It may be told as what has changed since the `previous` one.
    pub(super) fn store(&self, lines: &[&'n [Node]], previous: Option<&Set>, place: &Place) -> Set {
        let mut entries = Entries::default();
        for &line in lines {
            let line = match trimmed(line) {
                [label, sign, rest @ ..]
                    if sign.is_defining()
                        && !self.words.is_variable(label)
                        && (is_among(label, &STORE_LABELS) || self.words.starts_store(rest)) =>
                {
                    rest
                }
                line => line,
            };
            self.add_line(&mut entries, line, place);
        }
        let Entries { mut set, leading_words, words } = entries;
        let is_change = leading_words > 0 && words <= FEW_WORDS + 2 * set.items.len();
        if let Some(previous) = previous.filter(|previous| is_change && self.spend(previous.items.len())) {
            let changes = std::mem::replace(&mut set, previous.clone());
            set.overlay(changes);
        } else {
            set.partial |= words > 0;
        }
        set.span =
            lines.iter().map(|line| self.span(line)).reduce(|first, last| first.to(last)).unwrap_or_default();
        if set.items.len() > MOST_ITEMS {
            self.report(Unread::Text(set.span));
            return Set::unknown(set.span);
        }
        set
    }

    fn add_line(&self, entries: &mut Entries, line: &'n [Node], place: &Place) {
        let words = self.words;
        let is_set = |node: &Node| {
            node.is_empty_set() || node.kind == Kind::Group(Bracket::Curly) || words.holds_entries(node)
        };
        let is_entry = |at: usize| {
            words.is_variable(&line[at])
                && line.get(at + 1).is_none_or(|next| next.is_binding() || next.is_separator())
        };
        let first = (0..line.len()).find(|&at| is_set(&line[at]) || is_entry(at));
        let set = first.filter(|&at| is_set(&line[at]));
        let extends_store = |body: &[Node]| matches!(body, [name, _, added @ ..] if self.names.count_defined(name) > 0 && words.starts_store(added));
        let mut rest = line;
        match line {
            [only, ..] if says_empty(only) && first.is_none() => return,
            // `σ1 ∪ {x}` and `σ1 with x = 1` extend the store of that name.
            [name, after @ ..]
                if name.kind == Kind::Word
                    && !words.is_variable(name)
                    && (after
                        .first()
                        .is_none_or(|it| is_union(it) || it.is_separator() || it.is_attached)
                        || (first == Some(2) && self.names.other(name, place).is_some())) =>
            {
                let definition = self.names.other(name, place).filter(|it| {
                    (words.starts_store(it.body) || extends_store(it.body)) && self.spend(it.body.len())
                });
                if let Some(definition) = definition
                    && let Some(named) = self.follow(|| {
                        Some(self.store(&[definition.body], None, &Place::Definition(definition.start)))
                    })
                {
                    self.mark_read(definition.body);
                    entries.set.overlay(named);
                    rest = after;
                } else if is_among(name, &STORE_LABELS) {
                    entries.set.partial = true;
                    rest = after;
                }
            }
            _ => {}
        }
        let Some(set) = set else { return self.overlay_entries(entries, rest, false, place) };
        // `is {x}` says no more than `{x}`, but `the same + {x}` does.
        let before = &line[line.len() - rest.len()..set];
        let is_added = before.last().is_some_and(|last| is_union(last) || last.is_comma())
            && words.count_prose(before) > 0;
        entries.leading_words += usize::from(is_added);
        entries.words += if is_added { 1 } else { words.count_prose(before) };
        let mut rest = &line[set..];
        while let [set, later @ ..] = rest {
            if !set.is_empty_set() {
                self.overlay_entries(entries, &set.inside, true, place);
            }
            rest = match later {
                [union, next @ ..]
                    if is_union(union)
                        && next.first().is_some_and(is_set)
                        && entries.set.items.len() <= MOST_ITEMS =>
                {
                    next
                }
                _ => &[],
            };
        }
    }

    /// Adds entries that hide the earlier ones for the same variables.
    fn overlay_entries(&self, entries: &mut Entries, nodes: &'n [Node], is_enclosed: bool, place: &Place) {
        let earlier = std::mem::take(&mut entries.set);
        let leading_words = entries.leading_words;
        self.add_entries(entries, nodes, is_enclosed, place);
        if !earlier.items.is_empty() {
            entries.leading_words = leading_words;
        }
        let newer = std::mem::replace(&mut entries.set, earlier);
        entries.set.overlay(newer);
    }

    /// Without brackets, the entries end with their cell, and a remark may follow them.
    fn add_entries(&self, entries: &mut Entries, nodes: &'n [Node], is_enclosed: bool, place: &Place) {
        let words = self.words;
        let mut rest = nodes;
        let mut starts_item = true;
        while let [first, later @ ..] = rest {
            let next = later.first();
            let stands_alone =
                next.is_none_or(|next| next.is_separator() || next.is_group() || words.is_variable(next));
            let is_bound = next.is_some_and(Node::is_binding);
            let is_name = words.is_variable(first)
                || (first.kind == Kind::Word
                    && (is_bound || (is_enclosed && stands_alone && !words.is_prose(first)))
                    && starts_item);
            let is_equal_set = first.kind == Kind::Group(Bracket::Curly) && words.holds_entries(first);
            let is_remark = !is_enclosed
                && !entries.set.items.is_empty()
                && (first.kind == Kind::Bar || first.kind == Kind::Arrow || first.is_sign(&["←", "."]));
            if is_remark {
                return;
            } else if is_equal_set || (is_name && (starts_item || is_bound || stands_alone)) {
                rest = self.add_entry(entries, rest, place);
                starts_item = false;
                continue;
            }
            rest = later;
            match first.kind {
                Kind::Dots => {
                    entries.set.partial = true;
                    rest = &later[later
                        .iter()
                        .position(|it| it.is_comma() || words.is_variable(it))
                        .unwrap_or(later.len())..];
                }
                _ if first.is_separator() || is_union(first) => {}
                // After an entry, words in brackets are a remark on it.
                Kind::Group(_)
                    if words.count_prose(&first.inside) > 0
                        && (is_enclosed || !entries.set.items.is_empty()) => {}
                Kind::Group(_) | Kind::Word
                    if first.kind == Kind::Word || words.count_prose(&first.inside) > 0 =>
                {
                    entries.words += 1;
                    entries.leading_words += usize::from(entries.set.items.is_empty());
                }
                _ if is_enclosed => {
                    self.report(Unread::Text(self.span(std::slice::from_ref(first))));
                    entries.set.partial = true;
                }
                _ => entries.leading_words += usize::from(entries.set.items.is_empty()),
            }
            starts_item = first.is_separator() || is_union(first);
        }
    }

    /// Reads `x`, `x = 1`, `x = y = 1` or `{x, y} = 1`, and returns the nodes after it.
    fn add_entry(&self, entries: &mut Entries, nodes: &'n [Node], place: &Place) -> &'n [Node] {
        let name = |node: &Node| Value {
            written: Written::Word(node.text.clone()),
            span: self.span(std::slice::from_ref(node)),
        };
        let head = &nodes[0];
        let mut values = vec![name(head)];
        let mut rest = &nodes[1..];
        if head.is_group() {
            let mut inner = Entries::default();
            self.add_entries(&mut inner, &head.inside, true, place);
            if inner.set.items.iter().any(|item| item.values.len() > 1) || inner.set.items.is_empty() {
                entries.set.items.extend(inner.set.items);
                return rest;
            }
            values = inner.set.items.into_iter().flat_map(|item| item.values).collect();
        }
        let mut unread = None;
        while let [sign, after @ ..] = rest
            && sign.is_binding()
        {
            let is_operator = |node: &Node| {
                node.is_sign(&["+", "-", "*", "/", "<", ">", "×", "·"])
                    || matches!(node.word(), Some("div" | "mod"))
            };
            let goes_on = |later: &[Node]| matches!(later, [operator, operand, ..] if is_operator(operator) && !self.words.is_prose(operand) && !operand.is_sign(&["-"]));
            match self.binding(after, place) {
                Some((value, later)) if !goes_on(later) => {
                    unread = None;
                    values.push(value);
                    rest = later;
                }
                // In `r = 8*5 = 40`, the last part says the value.
                _ => {
                    let length = after
                        .iter()
                        .position(|it| {
                            it.is_separator() && !matches!(it.kind, Kind::Open(_)) || it.is_sign(&["="])
                        })
                        .unwrap_or(after.len());
                    unread = (length > 0).then(|| self.span(&after[..length]));
                    rest = &after[length..];
                }
            }
        }
        if let Some(span) = unread {
            self.report(Unread::Text(span));
            values.push(Value { written: Written::Anything, span });
        }
        entries.set.items.push(Item { key: None, values });
        rest
    }

    /// τ or μ. Only triggers and the contents of cells and ports are kept.
    pub(super) fn table(&self, nodes: &'n [Node], place: &Place) -> Set {
        let inside = trimmed(nodes).iter().find(|node| node.is_group()).map_or(&[][..], |set| &set.inside);
        let item = |part: &'n [Node]| {
            let (first, rest) = self.value(part, place)?;
            match (rest, &first.written) {
                ([], Written::Record(label, _)) if label == "trig" => {
                    Some(Item { key: None, values: vec![first] })
                }
                ([sign, content @ ..], _) if sign.is_sign(&[":"]) || sign.kind == Kind::Arrow => {
                    Some(Item { key: Some(first), values: vec![self.value(content, place)?.0] })
                }
                _ => None,
            }
        };
        Set {
            items: parts(inside).take(MOST_ITEMS).filter_map(item).collect(),
            partial: true,
            span: self.span(nodes),
        }
    }
}
