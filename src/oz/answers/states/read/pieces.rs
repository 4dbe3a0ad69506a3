//! Goes through the lines of an answer, and cuts them into stacks, whole states, environments and other text.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Bracket, Kind, stem};
use super::names::Names;
use super::nodes::{Node, after_separators, anywhere, lines, range, trimmed};
use super::shapes::{FrameText, Shape, StackItem, Stacks};
use super::words::{STACK_LABELS, STORE_LABELS, Words, is_among, says_empty};

/// States are looked for inside this many pairs of brackets that are no part of a state.
const MOST_WRAPPINGS: usize = 3;
/// A label stands among the first few nodes of its text.
const LATEST_LABEL: usize = 8;

pub enum Content<'n> {
    State(Stacks<'n>, &'n [Node]),
    Stacks {
        stacks: Stacks<'n>,
        /// The word before it, such as `ST` or `T1`.
        label: Option<&'n str>,
        /// Whether brackets show where it starts and ends.
        is_enclosed: bool,
        /// Whether an arrow or a number before it says that a new state starts.
        is_new: bool,
    },
    Environment(&'n [Node]),
    Text(&'n [Node]),
}

pub struct Piece<'n> {
    pub content: Content<'n>,
    pub range: Range<usize>,
    /// The number of line ends before it, outside all brackets.
    pub row: usize,
}

struct Cutter<'a, 'n> {
    words: &'a Words<'a>,
    names: &'a Names<'n>,
    pieces: Vec<Piece<'n>>,
    row: usize,
    /// The stems of the words that stand before stacks.
    stack_labels: FxHashSet<String>,
    /// How often each word stands at the start of a line, before `:` or `=`.
    line_labels: FxHashMap<&'n str, usize>,
}

pub fn pieces<'n>(answer: &'n [Node], words: &Words, names: &Names<'n>) -> Vec<Piece<'n>> {
    let stack_labels = STACK_LABELS.iter().map(|&label| label.to_owned()).collect();
    let mut cutter =
        Cutter { words, names, pieces: Vec::new(), row: 0, stack_labels, line_labels: FxHashMap::default() };
    cutter.cut(answer, 0);
    // Now that the labels are known, the text that is left may hold stacks that do not look like any.
    let mut first_cut = std::mem::take(&mut cutter.pieces).into_iter().peekable();
    while let Some(piece) = first_cut.next() {
        cutter.row = piece.row;
        match piece.content {
            Content::Text(text) => cutter.recut(text, first_cut.peek()),
            _ => cutter.pieces.push(piece),
        }
    }
    cutter.pieces
}

/// The nodes without the numbers, bullets and arrows at their start: `3.`, `b)`, `(iv)`, `=>`.
fn after_lead(nodes: &[Node]) -> &[Node] {
    let is_mark = |node: &Node| match node.kind {
        Kind::Group(Bracket::Round) => node.inside.len() == 1,
        Kind::Word | Kind::Label | Kind::Group(_) | Kind::Empty | Kind::Quoted | Kind::Dots => false,
        _ => true,
    };
    let is_letter = matches!(nodes, [_, close, ..] if close.kind == Kind::Close(Bracket::Round));
    let nodes = &nodes[usize::from(is_letter)..];
    &nodes[nodes.iter().take_while(|node| is_mark(node)).count()..]
}

fn starts_state(before: &[Node]) -> bool {
    before.iter().any(|node| matches!(node.kind, Kind::Arrow | Kind::Number))
}

/// The word that the nodes end with, before a `:` or `=`.
fn label_before(nodes: &[Node]) -> Option<&Node> {
    match nodes {
        [.., label, sign] if sign.is_defining() => Some(label).filter(|it| it.kind == Kind::Word),
        [.., label] => Some(label).filter(|it| is_among(it, &STACK_LABELS)),
        [] => None,
    }
}

impl<'n> Cutter<'_, 'n> {
    fn push(&mut self, content: Content<'n>, nodes: &[Node]) {
        if !nodes.is_empty() {
            self.pieces.push(Piece { content, range: range(nodes), row: self.row });
        }
    }

    fn push_stacks(&mut self, stacks: Stacks<'n>, before: &'n [Node], nodes: &[Node], is_enclosed: bool) {
        let label = label_before(before).and_then(Node::word);
        self.push(Content::Stacks { stacks, label, is_enclosed, is_new: starts_state(before) }, nodes);
    }

    fn cut(&mut self, nodes: &'n [Node], wrappings: usize) {
        for line in lines(nodes) {
            self.row += 1;
            if let [label, sign, ..] = after_lead(line)
                && sign.is_defining()
            {
                *self.line_labels.entry(&label.text).or_default() += 1;
            }
            let mut text_start = 0;
            let mut at = 0;
            while at < line.len() {
                let length = self.piece_at(&line[text_start..at], &line[at..], wrappings);
                at += length.max(1);
                if length > 0 {
                    text_start = at;
                }
            }
            self.push(Content::Text(&line[text_start..]), &line[text_start..]);
        }
    }

    /// Takes the piece that `nodes` start with, after the text `before` it. Returns how many nodes it has taken.
    fn piece_at(&mut self, before: &'n [Node], nodes: &'n [Node], wrappings: usize) -> usize {
        let words = self.words;
        let first = &nodes[0];
        if self.names.stands_for_frames(first) && nodes.get(1).is_some_and(Node::is_defining) {
            self.push(Content::Text(before), before);
            return nodes.len();
        }
        let is_value = matches!(before, [.., name, sign] if sign.is_binding() && words.is_variable(name));
        if is_value
            || (first.is_attached
                && before.last().is_some_and(|label| label.kind == Kind::Word && !words.is_foreign(label)))
        {
            return 0;
        }
        if let Some(length) = self.names.environment_defined_at(first) {
            self.push(Content::Text(before), before);
            self.push(
                Content::Environment(&nodes[..length.min(nodes.len())]),
                &nodes[..length.min(nodes.len())],
            );
            return length.min(nodes.len());
        }
        let (stacks, length, is_enclosed) = match words.shape(first, 0) {
            Shape::State(stacks, stores) => {
                self.push(Content::Text(before), before);
                self.push(Content::State(stacks, stores), &nodes[..1]);
                return 1;
            }
            Shape::Stacks(stacks) if !stacks.is_empty() || !first.inside.is_empty() => (stacks, 1, true),
            Shape::Frame(_) => {
                let (items, length) = words.frames_at(nodes, 1);
                // A sentence may speak of a frame.
                let latest = &before[before.len().saturating_sub(LATEST_LABEL)..];
                let is_mention = words.count_prose(latest) > 0
                    && label_before(before).is_none()
                    && !before.last().is_some_and(|it| it.is_separator() || it.is_sign(&[":", "."]));
                if is_mention && !words.starts_store(&nodes[length..]) {
                    return 0;
                }
                (Stacks::of(items), length, first.kind == Kind::Group(Bracket::Square) && length == 1)
            }
            _ => {
                let is_state = |node: &Node| matches!(words.shape(node, 0), Shape::State(..));
                if wrappings == MOST_WRAPPINGS || !first.inside.iter().any(is_state) {
                    return 0;
                }
                self.push(Content::Text(before), before);
                self.cut(&first.inside, wrappings + 1);
                return 1;
            }
        };
        self.stack_labels.extend(label_before(before).map(|label| stem(&label.text)));
        self.push(Content::Text(before), before);
        self.push_stacks(stacks, before, &nodes[..length], is_enclosed);
        length
    }

    fn is_stack_label(&self, node: &Node) -> bool {
        node.word().is_some_and(|word| self.stack_labels.contains(&stem(word)))
            && !self.words.is_variable(node)
    }

    /// Looks for a stack that is empty, or whose frames have no brackets.
    fn recut(&mut self, text: &'n [Node], next: Option<&Piece<'n>>) {
        let is_labelled = |at: &usize| {
            let has_sign = text.get(at + 1).is_some_and(Node::is_defining);
            self.is_stack_label(&text[*at]) && (has_sign || text.get(at + 1).is_some_and(Node::is_empty_set))
        };
        let label = (0..text.len().min(LATEST_LABEL)).find(is_labelled);
        let start = match label {
            Some(at) => at + 1 + usize::from(text[at + 1].is_defining()),
            None => self.start_of_unlabelled(text),
        };
        let (before, body) = text.split_at(start);
        let Some((stacks, length, is_enclosed)) = self.bare_stack(before, body, label.is_some(), next) else {
            return self.push(Content::Text(text), text);
        };
        self.push(Content::Text(before), before);
        self.push_stacks(stacks, before, &body[..length], is_enclosed);
        self.push(Content::Text(&body[length..]), &body[length..]);
    }

    /// Where a stack may start in a text that has no label for it.
    fn start_of_unlabelled(&self, text: &[Node]) -> usize {
        let is_empty_stack = |at: &usize| {
            let is_value = *at >= 2 && text[at - 1].is_binding() && self.words.is_variable(&text[at - 2]);
            let is_empty = text[*at].is_empty_set()
                && matches!(text[*at].kind, Kind::Group(Bracket::Square | Bracket::Angle));
            is_empty && !is_value && self.words.starts_store(&text[at + 1..])
        };
        let rest = match after_lead(text) {
            [label, mark, rest @ ..]
                if self.words.is_prose(label)
                    && !says_empty(label)
                    && matches!(mark.kind, Kind::Number | Kind::Bar) =>
            {
                after_lead(rest)
            }
            [label, sign, rest @ ..]
                if self.words.is_prose(label)
                    && sign.is_sign(&[":"])
                    && rest.len() > 1
                    && !is_among(label, &STORE_LABELS) =>
            {
                rest
            }
            rest => rest,
        };
        (0..text.len()).find(is_empty_stack).unwrap_or(text.len() - rest.len())
    }

    /// The stack that `body` starts with, the number of its nodes, and whether it has brackets.
    fn bare_stack(
        &self,
        before: &[Node],
        body: &'n [Node],
        has_label: bool,
        next: Option<&Piece<'n>>,
    ) -> Option<(Stacks<'n>, usize, bool)> {
        let words = self.words;
        let (first, rest) = body.split_first()?;
        let is_square = first.kind == Kind::Group(Bracket::Square);
        let is_alone = after_separators(rest)
            .first()
            .is_none_or(|it| words.is_foreign(it) || it.kind == Kind::Sign || words.starts_store(rest));
        let is_list_sign = first.is_empty_set() && (is_square || first.kind == Kind::Group(Bracket::Angle));
        let is_nothing =
            first.is_empty_set() || says_empty(first) || (first.is_sign(&["-"]) && rest.is_empty());
        let is_nil = first.word() == Some("nil")
            && rest.first().is_some_and(Node::is_separator)
            && words.starts_store(rest);
        if is_nil || (is_alone && (is_list_sign || (has_label && is_nothing))) {
            return Some((Stacks::of(Vec::new()), 1, !first.is_sign(&["-"])));
        } else if is_square
            && (has_label || (rest.first().is_some_and(Node::is_separator) && words.starts_store(rest)))
        {
            return Some((Stacks::of(words.stack_items(&first.inside, 1)), 1, true));
        }
        let is_code = |node: &Node| match node.kind {
            Kind::Word => !words.is_foreign(node) || self.names.is_label(node),
            Kind::Sign => !node.is_sign(&[","]),
            _ => node.kind != Kind::Bar,
        };
        let code = trimmed(&body[..body.iter().take_while(|node| is_code(node)).count()]);
        let is_statement =
            anywhere(code, &mut |nodes| nodes.iter().any(|it| matches!(it.kind, Kind::Word | Kind::Label)));
        if !is_statement || words.starts_store(code) {
            let is_remark = has_label
                && (1..=3).contains(&words.count_prose(&body[..body.len().min(4)]))
                && words.is_prose(first);
            return is_remark.then(|| (Stacks::unknown(), 1, true));
        }
        let after = after_separators(&body[code.len()..]);
        let frame = |environment| {
            Stacks::of(vec![StackItem::Frame(FrameText { statement: code, environment, range: range(code) })])
        };
        let environment = words.environment_at(after).filter(|&(_, length)| {
            after.len() < body.len() - code.len()
                && after.get(length).is_none_or(|it| it.is_separator() || it.is_group() || it.is_sign(&["←"]))
        });
        if let Some((_, length)) = environment {
            return Some((frame(Some(&after[..length])), body.len() - after.len() + length, false));
        }
        // The environment may follow as a piece of its own. On a later line, only a label that comes back shows that.
        let is_repeated = label_before(before)
            .is_some_and(|label| self.line_labels.get(&*label.text).is_some_and(|&count| count > 2));
        let has_environment = next.is_some_and(|next| {
            matches!(next.content, Content::Environment(_))
                && ((next.row == self.row && code.len() < body.len())
                    || (next.row == self.row + 1 && is_repeated))
        });
        match after {
            [] if has_environment => Some((frame(None), body.len(), false)),
            _ if has_label => {
                let end = (1..body.len())
                    .find(|&at| body[at - 1].is_separator() && words.starts_store(&body[at..]));
                let end = end.unwrap_or(body.len());
                Some((Stacks::of(words.stack_items(&body[..end], 1)), end, false))
            }
            _ => None,
        }
    }
}
