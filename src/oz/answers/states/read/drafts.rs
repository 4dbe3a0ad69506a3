//! Puts the pieces of an answer together: which stacks, environment and store make one state.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::lexer::{Bracket, Kind, stem};
use super::names::Names;
use super::nodes::{Node, after_separators, anywhere, trimmed};
use super::pieces::{Content, Piece};
use super::shapes::{StackItem, Stacks};
use super::words::{STORE_LABELS, TABLE_LABELS, Words, holds_identifiers, is_among, is_union, says_empty};

/// More words than this make a sentence, and not a label or a remark.
const FEW_WORDS: usize = 4;

/// The text of one state.
#[derive(Default)]
pub struct Draft<'n> {
    pub stacks: Stacks<'n>,
    /// The lines of its store. There are none if it has no store.
    pub store: Vec<&'n [Node]>,
    /// Whether a sentence speaks of the store, so that it may give only a part.
    pub is_store_mentioned: bool,
    pub tables: Vec<&'n [Node]>,
    /// Whether the brackets or the layout show that its stacks are written whole.
    pub is_whole: bool,
    pub range: Range<usize>,
    /// The labels of its stacks, and the row of the last one.
    labels: Vec<Option<&'n str>>,
    row: usize,
    is_enclosed: bool,
    certainty: Option<Certainty>,
    /// Whether its store is on the line of a frame. More frames may then follow under that one.
    has_store_beside: bool,
    /// Whether one pair of brackets holds all of it.
    pub is_one_piece: bool,
}

/// How sure it is that a text is a store.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Certainty {
    /// Words such as "the same", or `∅`, where a store is expected.
    Expected,
    /// Entries without brackets or a label.
    Likely,
    Sure,
}

struct StoreText<'n> {
    nodes: &'n [Node],
    certainty: Certainty,
    label: Option<&'n Node>,
    /// The text before the store and its label.
    before: &'n [Node],
}

pub struct Drafts<'n> {
    pub states: Vec<Draft<'n>>,
    /// The texts that look like a part of a state, and are not part of one.
    pub unread: Vec<Range<usize>>,
}

struct Assembler<'a, 'n> {
    words: &'a Words<'a>,
    names: &'a Names<'n>,
    store_labels: FxHashSet<String>,
    /// The rows that seem to have a store.
    store_rows: FxHashSet<usize>,
    drafts: Vec<Draft<'n>>,
    unread: Vec<Range<usize>>,
    /// Whether stores or environments stand before their stacks, and the one that waits for its stack.
    stores_lead: bool,
    environments_lead: bool,
    next_store: Option<StoreText<'n>>,
    next_environment: Option<&'n [Node]>,
    /// The row of the last store, and of the last word for "empty".
    store_row: Option<usize>,
    empty_row: Option<usize>,
    /// Whether the last store was on the line of its stack.
    is_table: bool,
}

pub fn drafts<'n>(pieces: Vec<Piece<'n>>, words: &Words, names: &Names<'n>) -> Drafts<'n> {
    let mut store_labels: FxHashSet<String> = STORE_LABELS.iter().map(|&label| label.to_owned()).collect();
    for piece in &pieces {
        let Content::Text(text) = piece.content else { continue };
        let is_label = |three: &&[Node]| {
            words.is_prose(&three[0])
                && three[1].is_defining()
                && (words.holds_entries(&three[2]) || words.is_variable(&three[2]))
        };
        let labels = text
            .windows(3)
            .take(FEW_WORDS)
            .filter(is_label)
            .filter(|three| !is_among(&three[0], &TABLE_LABELS));
        store_labels.extend(
            labels
                .filter(|three| three[2].is_group() || names.count_defined(&three[0]) > 1)
                .map(|three| stem(&three[0].text)),
        );
    }
    let mut assembler = Assembler {
        words,
        names,
        store_labels,
        store_rows: FxHashSet::default(),
        drafts: Vec::new(),
        unread: Vec::new(),
        stores_lead: false,
        environments_lead: false,
        next_store: None,
        next_environment: None,
        store_row: None,
        empty_row: None,
        is_table: false,
    };
    let has_store = |piece: &&Piece| matches!(piece.content, Content::Text(text) if assembler.store_in(text).is_some() || (text.first().is_some_and(Node::is_separator) && words.count_prose(text) > 0));
    assembler.store_rows = pieces.iter().filter(has_store).map(|piece| piece.row).collect();
    assembler.stores_lead = leads(
        &pieces,
        |content| matches!(content, Content::Text(text) if assembler.store_in(text).is_some_and(|store| store.label.is_some() && store.before.len() < FEW_WORDS)),
    );
    assembler.environments_lead = leads(&pieces, |content| matches!(content, Content::Environment(_)));
    pieces.into_iter().for_each(|piece| assembler.add(piece));
    Drafts { states: assembler.drafts, unread: assembler.unread }
}

/// Whether such a piece stands before the first stack, and none after the last one that has a frame or a store.
fn leads(pieces: &[Piece], is_such: impl Fn(&Content) -> bool) -> bool {
    let is_stack = |piece: &Piece| matches!(piece.content, Content::Stacks { .. });
    let Some((first, last)) = pieces.iter().position(is_stack).zip(pieces.iter().rposition(is_stack)) else {
        return false;
    };
    let is_near = |piece: &&Piece| piece.row + 2 >= pieces[first].row && piece.row <= pieces[last].row + 2;
    let has_such = |pieces: &[Piece]| pieces.iter().filter(is_near).any(|piece| is_such(&piece.content));
    let second = pieces[first + 1..].iter().position(is_stack).map_or(first, |at| first + 1 + at);
    let before_last = pieces[..last].iter().rposition(is_stack).unwrap_or(last);
    let ends_bare = matches!(&pieces[last].content, Content::Stacks { stacks, .. } if stacks.is_empty());
    let follows_last = pieces[before_last..last].iter().any(|piece| {
        is_such(&piece.content)
            && piece.row <= pieces[before_last].row + 1
            && piece.row + 2 < pieces[last].row
    });
    has_such(&pieces[..first])
        && has_such(&pieces[first..second])
        && !has_such(&pieces[last..])
        && !(ends_bare && follows_last)
}

impl<'n> Assembler<'_, 'n> {
    fn add(&mut self, piece: Piece<'n>) {
        let Piece { content, range, row } = piece;
        match content {
            Content::State(stacks, stores) => {
                let (store, tables) = self.store_and_tables(stores);
                let certainty = Some(Certainty::Sure);
                self.drafts.push(Draft {
                    stacks,
                    store: vec![store],
                    tables,
                    is_one_piece: true,
                    is_whole: true,
                    range,
                    row,
                    certainty,
                    ..Draft::default()
                });
                self.store_row = None;
            }
            Content::Stacks { stacks, label, is_enclosed, is_new } => {
                let has_threads = self.words.program.has_threads;
                let leads = self.next_store.is_some();
                let open = self.drafts.last_mut().filter(|last| {
                    let is_other = label.is_none() || !last.labels.contains(&label);
                    (last.store.is_empty()
                        || self.stores_lead
                        || (row == last.row && last.certainty == Some(Certainty::Expected))
                        || (!last.is_enclosed
                            && !is_enclosed
                            && row == last.row + 1
                            && last.has_store_beside
                            && !self.store_rows.contains(&row)))
                        && !leads
                        && (row == last.row || (!is_new && row <= last.row + 2))
                        && is_other
                });
                match open {
                    Some(last) if has_threads && (is_enclosed || label.is_some()) => {
                        last.stacks.all.extend(stacks.all);
                        last.stacks.has_more |= stacks.has_more;
                    }
                    Some(Draft { is_enclosed: false, stacks: Stacks { all, .. }, .. }) if !all.is_empty() => {
                        let top = all.len() - 1;
                        all[top].extend(stacks.all.into_iter().flatten())
                    }
                    _ => self.start(stacks, range.clone()),
                }
                let Some(last) = self.drafts.last_mut() else { return };
                last.labels.truncate(FEW_WORDS * 16);
                last.labels.push(label);
                last.row = row;
                last.is_enclosed = is_enclosed;
                last.is_whole |= is_enclosed;
                last.range.end = range.end;
            }
            Content::Environment(nodes) if self.environments_lead => self.next_environment = Some(nodes),
            Content::Environment(nodes) => {
                if let Some(last) = self.drafts.last_mut().filter(|last| row <= last.row + 2)
                    && last.stacks.give_environment(nodes)
                {
                    last.row = row;
                }
            }
            Content::Text(text) => self.add_text(text, range, row),
        }
    }

    fn start(&mut self, stacks: Stacks<'n>, range: Range<usize>) {
        let mut draft = Draft { stacks, range, ..Draft::default() };
        if let Some(environment) = self.next_environment.take() {
            draft.stacks.give_environment(environment);
        }
        if let Some(store) = self.next_store.take() {
            draft.store = vec![store.nodes];
            draft.is_whole = true;
        }
        self.drafts.push(draft);
    }

    /// In `σ, τ, μ`, each has its own brackets.
    fn store_and_tables(&self, stores: &'n [Node]) -> (&'n [Node], Vec<&'n [Node]>) {
        let stores = trimmed(stores);
        let is_set = |part: &[Node]| matches!(trimmed(part).last(), Some(last) if last.kind == Kind::Group(Bracket::Curly) || last.kind == Kind::Empty);
        let mut all = stores.split(Node::is_comma).map(trimmed).filter(|part| !part.is_empty());
        match all.next() {
            Some(first) if is_set(first) && !self.words.is_variable(&first[0]) && all.clone().all(is_set) => {
                (first, all.collect())
            }
            _ => (stores, Vec::new()),
        }
    }

    fn add_text(&mut self, text: &'n [Node], range: Range<usize>, row: usize) {
        let words = self.words;
        let is_short = words.count_prose(text) <= FEW_WORDS;
        if text.iter().take(2 * FEW_WORDS).any(says_empty) {
            self.empty_row = Some(row);
        }
        if let Some(last) = self.drafts.last_mut() {
            match after_separators(text) {
                [label, sign, table @ ..] if is_among(label, &TABLE_LABELS) && sign.is_defining() => {
                    return last.tables.push(table);
                }
                [dots, count, ..]
                    if dots.kind == Kind::Dots && count.kind == Kind::Number && last.store.is_empty() =>
                {
                    return last.stacks.has_more = true;
                }
                [first, ..]
                    if self.store_row == Some(row - 1)
                        && words.is_variable(first)
                        && words.starts_store(text)
                        && is_short
                        && !last.store.iter().any(|line| line.iter().any(|it| words.holds_entries(it))) =>
                {
                    self.store_row = Some(row);
                    last.range.end = range.end;
                    return last.store.push(text);
                }
                _ => {}
            }
        }
        let store = self.store_in(text).or_else(|| self.expected_store(text, row));
        if !store.is_some_and(|store| self.add_store(store, range.clone(), row))
            && self.looks_like_state(text)
        {
            self.unread.push(range);
        }
    }

    /// Returns whether the store has found a state.
    fn add_store(&mut self, store: StoreText<'n>, range: Range<usize>, row: usize) -> bool {
        let is_mention = self.words.count_prose(store.before) >= FEW_WORDS - 1;
        if self.stores_lead && !is_mention {
            self.next_store = Some(store);
            return true;
        }
        let Some(last) = self.drafts.last_mut() else { return false };
        if last.certainty.is_none_or(|own| store.certainty > own && row <= last.row + 3) && !self.stores_lead
        {
            if store.certainty < Certainty::Sure && row > last.row + 2 + FEW_WORDS {
                return false;
            }
            self.is_table = row == last.row && store.label.is_none();
            last.has_store_beside = row == last.row;
            self.store_row = Some(row);
            last.store = vec![store.nodes];
            last.certainty = Some(store.certainty);
            last.is_whole = true;
            last.range.end = range.end;
            return true;
        }
        // This store has no stack. It may be the meaning of a name that a state uses.
        let is_empty = self.empty_row.is_some_and(|empty| empty + 1 >= row && empty > last.row);
        if store.label.is_some_and(|label| self.names.is_used(label)) && !is_empty {
            return true;
        } else if store.certainty < Certainty::Sure && !(is_empty && (store.label.is_some() || self.is_table))
        {
            return false;
        }
        let stacks = if is_empty { Stacks::of(Vec::new()) } else { Stacks::unknown() };
        let is_store_mentioned = !is_empty && (is_mention || store.label.is_none());
        let certainty = Some(store.certainty);
        self.drafts.push(Draft {
            stacks,
            store: vec![store.nodes],
            is_store_mentioned,
            is_whole: true,
            range,
            row,
            certainty,
            ..Draft::default()
        });
        self.store_row = Some(row);
        true
    }

    fn is_store_label(&self, node: &Node) -> bool {
        node.word().is_some_and(|word| self.store_labels.contains(&stem(word)))
            && !self.words.is_variable(node)
    }

    /// The store in a text, if it has a label, brackets or entries that show it.
    fn store_in(&self, text: &'n [Node]) -> Option<StoreText<'n>> {
        let words = self.words;
        let is_value = |at: usize| {
            at > 0
                && (text[at].is_attached && text[at - 1].kind == Kind::Word
                    || (at >= 2 && text[at - 1].is_binding() && words.is_variable(&text[at - 2])))
        };
        let set = (0..text.len()).find(|&at| words.holds_entries(&text[at]) && !is_value(at));
        let entry = (0..text.len()).find(|&at| {
            words.starts_store(&text[at..=(at + 1).min(text.len() - 1)]) && words.is_variable(&text[at])
        });
        let set = set.filter(|&set| {
            text[set].kind == Kind::Group(Bracket::Curly) || entry.is_none_or(|entry| set < entry)
        });
        let label =
            text[..set.or(entry).unwrap_or(text.len())].iter().position(|node| self.is_store_label(node));
        if let Some(at) = label {
            let has_sign = text.get(at + 1).is_some_and(Node::is_defining);
            let is_name = text.get(at + 1).is_none_or(|next| is_union(next) || next.is_separator())
                && (at > 0 || text.len() > 1);
            let start = if is_name { at } else { at + 1 + usize::from(has_sign) };
            let is_listed = set.is_some() || entry.is_some_and(|entry| has_sign && entry == start);
            let is_label = has_sign || words.count_prose(&text[..at]) <= 1;
            let certainty = if is_listed { Certainty::Sure } else { Certainty::Expected };
            if is_listed || (is_label && words.count_prose(&text[start..]) <= 2 * FEW_WORDS) {
                // In `the store is {x}`, the words before the brackets say nothing.
                let start = set
                    .filter(|&set| {
                        !is_union(&text[set - 1])
                            && !has_sign
                            && words.count_prose(&text[start..set]) <= 1
                            && is_label == (at > FEW_WORDS)
                    })
                    .unwrap_or(start);
                return Some(StoreText {
                    nodes: &text[start..],
                    certainty,
                    label: Some(&text[at]),
                    before: &text[..at],
                });
            }
        }
        let start = match (set, entry) {
            (Some(set), _) if set >= 2 && is_union(&text[set - 1]) => set - 2,
            (Some(set), _) => set,
            (None, Some(entry))
                if words.count_prose(&text[..entry]) <= usize::from(entry + 1 < text.len())
                    && !text[..entry].iter().any(|it| it.is_capitalised() && !words.is_foreign(it)) =>
            {
                entry
            }
            _ => return None,
        };
        let is_curly = set.is_some_and(|set| text[set].kind == Kind::Group(Bracket::Curly));
        let certainty = if is_curly { Certainty::Sure } else { Certainty::Likely };
        Some(StoreText { nodes: &text[start..], certainty, label: None, before: &text[..start] })
    }

    /// `∅`, or a few words such as "the same", in the place of a store.
    fn expected_store(&self, text: &'n [Node], row: usize) -> Option<StoreText<'n>> {
        let last = self.drafts.last()?;
        let nodes = after_separators(text);
        let cell = &nodes[..nodes.iter().position(Node::is_separator).unwrap_or(nodes.len())];
        let is_cell =
            row == last.row && nodes.len() < text.len() && (self.is_table || self.drafts.len() == 1);
        let is_store = match cell {
            [only] if only.is_empty_set() => row <= last.row + 1,
            [first, ..] => {
                is_cell
                    && cell.len() <= FEW_WORDS
                    && (self.words.is_prose(first) || first.is_sign(&["\"", "=", "-"]))
            }
            [] => false,
        };
        is_store.then_some(StoreText {
            nodes: cell,
            certainty: Certainty::Expected,
            label: None,
            before: &[],
        })
    }

    /// Whether a text that is part of no state may have been meant as one.
    fn looks_like_state(&self, text: &[Node]) -> bool {
        let words = self.words;
        let is_bracket = |node: &Node| node.is_group() || matches!(node.kind, Kind::Open(_));
        let Some(start) = text.iter().position(|node| is_bracket(node) && node.inside.len() != 1) else {
            return false;
        };
        let is_defined = matches!(&text[..start], [.., name, sign] if sign.is_defining() && self.names.is_used(name))
            || text[start].inside.first().and_then(Node::word) == Some("proc");
        let has_state_part = |nodes: &[Node]| {
            let opens_stack =
                nodes.windows(2).any(|two| two[0].kind == Kind::Open(Bracket::Square) && is_bracket(&two[1]));
            let is_stack = |node: &Node| {
                node.kind == Kind::Group(Bracket::Square)
                    && node.inside.first().is_some_and(|it| it.kind == Kind::Group(Bracket::Round))
            };
            let has_environment = nodes
                .windows(2)
                .any(|two| two[0].is_comma() && (holds_identifiers(&two[1]) || two[1].is_empty_set()));
            let has_mapping = nodes.windows(2).any(|two| {
                two[0].is_capitalised() && !words.is_foreign(&two[0]) && two[1].kind == Kind::Arrow
            });
            opens_stack || has_environment || has_mapping || nodes.iter().any(is_stack)
        };
        let is_remark = words.count_prose(&text[start].inside) >= FEW_WORDS - 1
            && text[start].inside.first().is_some_and(|it| !it.is_group());
        !is_defined
            && !is_remark
            && words.count_prose(&text[..start]) < FEW_WORDS - 1
            && anywhere(&text[start..], &mut |nodes| has_state_part(nodes))
    }
}

impl Draft<'_> {
    /// Where its frames stand.
    pub fn frame_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.stacks.all.iter().flatten().map(|item| match item {
            StackItem::Frame(frame) => frame.range.clone(),
            StackItem::Rest(node) => node.start..node.end,
        })
    }
}
