//! Tells from its shape whether some text is an environment, a store, a frame, a stack or a whole state.
//! The kind of bracket never decides alone.

use std::ops::Range;

use super::lexer::{Bracket, Kind};
use super::nodes::{Node, after_separators, parts, range, trimmed};
use super::words::{
    STORE_LABELS, Words, holds_identifiers, holds_mappings, is_among, is_mapping, is_union, says_empty,
};

/// A frame lies at most this deep in a state: in a stack, in a set of stacks, in two pairs of brackets.
const DEEPEST_FRAME: usize = 5;
/// The most nodes in the label of a stack, such as `2 waits for x:`.
const LONGEST_LABEL: usize = 12;
/// The most nodes in a remark after a frame, such as `waits for x, y and z`.
const LONGEST_REMARK: usize = 40;

/// One part of an environment such as `E + {X → x}`.
pub enum Term<'n> {
    Name(&'n Node),
    Mappings(&'n [Node]),
    /// `|{X, Y}` keeps only these identifiers.
    Only(&'n [Node]),
    Anything,
}

#[derive(Clone)]
pub struct FrameText<'n> {
    pub statement: &'n [Node],
    pub environment: Option<&'n [Node]>,
    pub range: Range<usize>,
}

#[derive(Clone)]
pub enum StackItem<'n> {
    Frame(FrameText<'n>),
    /// Dots or a name, which stand for the frames below.
    Rest(&'n Node),
}

#[derive(Clone, Default)]
pub struct Stacks<'n> {
    pub all: Vec<Vec<StackItem<'n>>>,
    /// Whether some stacks are left out.
    pub has_more: bool,
}

impl<'n> Stacks<'n> {
    pub fn of(items: Vec<StackItem<'n>>) -> Stacks<'n> {
        Stacks { all: vec![items], has_more: false }
    }

    pub fn unknown() -> Stacks<'n> {
        Stacks { all: Vec::new(), has_more: true }
    }

    pub fn is_empty(&self) -> bool {
        !self.has_more && self.all.iter().all(Vec::is_empty)
    }

    /// Gives the top frame an environment, if it has none. Returns whether it did.
    pub fn give_environment(&mut self, nodes: &'n [Node]) -> bool {
        match self.all.last_mut().and_then(|items| items.first_mut()) {
            Some(StackItem::Frame(FrameText { environment: own @ None, .. })) => {
                own.insert(nodes).len() == nodes.len()
            }
            _ => false,
        }
    }
}

pub enum Shape<'n> {
    Frame(FrameText<'n>),
    Stacks(Stacks<'n>),
    /// The stacks, and the text of the stores.
    State(Stacks<'n>, &'n [Node]),
    Other,
}

impl Words<'_> {
    /// The terms of the environment that the nodes start with, and how many nodes it takes.
    pub fn environment_at<'n>(&self, nodes: &'n [Node]) -> Option<(Vec<Term<'n>>, usize)> {
        let (first, mut length) = self.term_at(nodes)?;
        let mut terms = vec![first];
        while let Some(next) = nodes.get(length) {
            let joint = nodes[length..]
                .iter()
                .take(3)
                .take_while(|it| it.kind == Kind::Newline || is_union(it) || it.is_comma())
                .count();
            let rest = &nodes[length + joint..];
            let is_joined = nodes[length..length + joint].iter().any(is_union);
            match (self.term_at(rest), rest) {
                (Some((term, own)), _)
                    if is_joined || (own == 3 && joint > 0) || (joint == 0 && holds_mappings(next)) =>
                {
                    terms.push(term);
                    length += joint + own;
                }
                (_, [bar, kept, ..])
                    if joint == 0 && (bar.is_sign(&["|"]) && kept.is_group() && kept.is_attached) =>
                {
                    terms.push(Term::Only(&kept.inside));
                    length += 2;
                }
                // In `E1 = {X → x}` and in `{X → x} = E1`, the name says nothing more.
                (_, [sign, after @ ..])
                    if joint == 0
                        && sign.is_defining()
                        && let Some((term, own)) = self.term_at(after) =>
                {
                    let is_last_name = matches!(term, Term::Name(_)) && !after.get(1).is_some_and(is_union);
                    if !is_last_name || matches!(terms[..], [Term::Name(_)]) {
                        terms = vec![term];
                    }
                    length += 1 + own;
                }
                _ => break,
            }
        }
        Some((terms, length))
    }

    fn term_at<'n>(&self, nodes: &'n [Node]) -> Option<(Term<'n>, usize)> {
        let first = nodes.first()?;
        Some(match nodes {
            [_, arrow, value, ..] if self.is_bare_mapping(first, arrow, value) => {
                (Term::Mappings(&nodes[..3]), 3)
            }
            _ if first.is_empty_set() => (Term::Mappings(&[]), 1),
            _ if holds_mappings(first) => (Term::Mappings(&first.inside), 1),
            _ if self.is_environment(first) => (Term::Name(first), 1),
            _ if first.kind == Kind::Dots
                || matches!(&first.inside[..], [dots] if dots.kind == Kind::Dots) =>
            {
                (Term::Anything, 1)
            }
            // `{E, X → x}` and `{E + X → x}` extend E.
            _ if first.inside.first().is_some_and(|name| self.is_environment(name))
                && self.is_whole_environment(&first.inside) =>
            {
                (Term::Mappings(&first.inside), 1)
            }
            _ => return None,
        })
    }

    pub fn is_whole_environment(&self, nodes: &[Node]) -> bool {
        self.environment_at(nodes).is_some_and(|(_, length)| length == nodes.len())
    }

    /// Whether a node is brackets around the entries of a store.
    pub fn holds_entries(&self, node: &Node) -> bool {
        let is_entry = |part: &[Node]| {
            let is_bound = part.get(1).is_some_and(Node::is_binding)
                && part[0].kind == Kind::Word
                && !part[0].is_capitalised();
            let is_alone = part.get(1).is_none_or(|next| !next.is_capitalised() && !next.is_attached)
                || part[1].is_binding();
            (self.is_variable(&part[0]) && is_alone) || (is_bound && node.kind == Kind::Group(Bracket::Curly))
        };
        let is_filler = |part: &[Node]| part[0].kind == Kind::Dots || self.is_prose(&part[0]);
        let is_nested =
            |part: &[Node]| part[0].kind == Kind::Group(Bracket::Curly) && self.holds_entries(&part[0]);
        let mut all = parts(&node.inside);
        match node.kind {
            _ if holds_identifiers(node) && !parts(&node.inside).all(is_entry) => false,
            Kind::Group(Bracket::Curly) => {
                all.any(|part| is_entry(part) || is_nested(part))
                    || matches!(&node.inside[..], [only] if only.kind == Kind::Dots)
            }
            _ => all.next().is_some_and(is_entry) && all.all(|part| is_entry(part) || is_filler(part)),
        }
    }

    /// Whether the nodes start with a store, in a place where one is expected.
    pub fn starts_store(&self, nodes: &[Node]) -> bool {
        match after_separators(nodes) {
            [] => false,
            [first, ..] if first.is_empty_set() => {
                first.kind != Kind::Group(Bracket::Square) || nodes.len() <= 2
            }
            [first, ..] if is_among(first, &STORE_LABELS) || self.holds_entries(first) => true,
            [_, sign, set, ..] if (sign.is_defining() || is_union(sign)) && self.holds_entries(set) => true,
            [first, rest @ ..] => {
                self.is_variable(first)
                    && rest
                        .first()
                        .is_none_or(|next| next.is_binding() || next.is_separator() || self.is_variable(next))
            }
        }
    }

    /// `depth` counts the brackets around the node that belong to the same state.
    pub fn shape<'n>(&self, node: &'n Node, depth: usize) -> Shape<'n> {
        let Kind::Group(bracket) = node.kind else { return Shape::Other };
        let inside = trimmed(&node.inside);
        if node.is_empty_set() && bracket != Bracket::Curly {
            return Shape::Stacks(Stacks::of(Vec::new()));
        } else if inside.is_empty() || depth > DEEPEST_FRAME {
            return Shape::Other;
        }
        let unlabelled = without_label(inside);
        match self.shape(&unlabelled[0], depth + 1) {
            Shape::Stacks(first) => self.stacks_and_store(first, &unlabelled[1..], depth),
            Shape::Frame(_) => {
                let (items, length) = self.frames_at(unlabelled, depth + 1);
                let rest = &unlabelled[length..];
                if self.starts_store(rest) {
                    Shape::State(Stacks::of(items), rest)
                } else {
                    Shape::Stacks(Stacks::of(self.stack_items(unlabelled, depth + 1)))
                }
            }
            state @ Shape::State(..) if inside.len() == 1 => state,
            Shape::State(..) => Shape::Other,
            Shape::Other => self.shape_of_text(node, bracket, depth),
        }
    }

    /// The shape of brackets that do not start with a frame or a stack.
    fn shape_of_text<'n>(&self, node: &'n Node, bracket: Bracket, depth: usize) -> Shape<'n> {
        let inside = trimmed(&node.inside);
        let (first, rest) = (&without_label(inside)[0], &without_label(inside)[1..]);
        let is_bare_stack = first.kind == Kind::Group(Bracket::Square);
        let is_no_stack = first.is_empty_set() || says_empty(first);
        if depth == 0 && (is_bare_stack || is_no_stack) && rest.first().is_some_and(Node::is_separator) {
            let items = if is_bare_stack { self.stack_items(&first.inside, depth + 1) } else { Vec::new() };
            if let state @ Shape::State(..) = self.stacks_and_store(Stacks::of(items), rest, depth)
                && (is_no_stack
                    || !self.is_whole_environment(after_separators(rest))
                    || self.starts_store(rest))
            {
                return state;
            }
        }
        // `(s, E, σ)` is a state with one frame.
        if depth == 0
            && let Some(comma) = inside.iter().rposition(Node::is_comma)
            && self.starts_store(&inside[comma..])
            && let Some(frame) = self.frame(&inside[..comma], range(&inside[..comma]))
        {
            return Shape::State(Stacks::of(vec![StackItem::Frame(frame)]), &inside[comma..]);
        }
        let is_set = self.holds_entries(node) || (bracket == Bracket::Curly && holds_mappings(node));
        let is_frame = |it: &Node| matches!(self.shape(it, depth + 1), Shape::Frame(_));
        let holds_frames = || bracket == Bracket::Square && inside.iter().any(is_frame);
        match self.frame(&node.inside, node.start..node.end) {
            _ if is_set => Shape::Other,
            _ if holds_frames() => Shape::Stacks(Stacks::of(self.stack_items(inside, depth + 1))),
            Some(frame) => Shape::Frame(frame),
            None if bracket == Bracket::Curly && is_bare_stack && depth == 1 => {
                self.stacks_and_store(Stacks::of(self.stack_items(&first.inside, depth + 1)), rest, depth)
            }
            None => Shape::Other,
        }
    }

    /// Reads on after a first stack: more stacks, and then the stores if there are any.
    fn stacks_and_store<'n>(&self, mut stacks: Stacks<'n>, mut rest: &'n [Node], depth: usize) -> Shape<'n> {
        loop {
            let nodes = without_label(after_separators(rest));
            let Some(next) = nodes.first() else { return Shape::Stacks(stacks) };
            let is_square = next.kind == Kind::Group(Bracket::Square);
            // `… 3 more threads` is not a store.
            if next.kind == Kind::Dots
                && (depth > 0 || nodes.len() > 1)
                && nodes.get(1).is_none_or(|it| it.kind == Kind::Number)
            {
                stacks.has_more = true;
                rest = &nodes[nodes.iter().position(Node::is_separator).unwrap_or(nodes.len())..];
                continue;
            }
            match self.shape(next, depth + 1) {
                Shape::Stacks(more) if !more.is_empty() || depth > 0 || nodes.len() > 1 => {
                    stacks.all.extend(more.all)
                }
                Shape::Other if is_square && !self.starts_store(nodes) => {
                    stacks.all.push(self.stack_items(&next.inside, depth + 1))
                }
                _ => {
                    let rest = after_separators(rest);
                    let environment =
                        self.environment_at(rest).filter(|&(_, length)| self.starts_store(&rest[length..]));
                    let length = environment.map_or(0, |(_, length)| length);
                    let is_taken =
                        length > 0 && (stacks.is_empty() || stacks.give_environment(&rest[..length]));
                    let is_table = |it: &Node| it.is_empty_set() && rest[0].is_empty_set();
                    let is_store = !is_taken
                        || (stacks.is_empty()
                            && after_separators(&rest[length..]).first().is_some_and(is_table));
                    return Shape::State(stacks, if is_store { rest } else { &rest[length..] });
                }
            }
            rest = &nodes[1..];
        }
    }

    /// The nodes as one statement or several, a comma, and an environment.
    pub fn frame<'n>(&self, nodes: &'n [Node], range: Range<usize>) -> Option<FrameText<'n>> {
        let inside = trimmed(nodes);
        let is_cut = |node: &Node| node.is_comma() || node.kind == Kind::Bar;
        // `(s, E, X → x)` has its environment after the first comma that is followed by one, and not after the last.
        let mut comma = inside.iter().rposition(is_cut);
        while let Some(at) = comma
            && is_mapping(trimmed(&inside[at..inside.len().min(at + 4)]))
            && let Some(earlier) = inside[..at].iter().rposition(is_cut)
            && self.is_whole_environment(trimmed(&inside[earlier..at]))
        {
            comma = Some(earlier);
        }
        let split = comma.map(|at| (trimmed(&inside[..at]), trimmed(&inside[at..])));
        let (statement, environment) =
            match split.filter(|(_, environment)| self.is_whole_environment(environment)) {
                Some(both) => both,
                // `(s, )` has nothing for the empty environment.
                None if comma.is_none() && nodes.last().is_some_and(Node::is_comma) => (inside, &inside[..0]),
                None => return None,
            };
        let is_closure = matches!(statement, [word, head, ..] if word.word() == Some("proc") && head.inside.first().is_some_and(|it| it.is_sign(&["$"])));
        let is_statement =
            !statement.is_empty() && !is_closure && statement.get(1).is_none_or(|it| it.kind != Kind::Arrow);
        is_statement.then_some(FrameText { statement, environment: Some(environment), range })
    }

    /// The frames that the nodes start with, and how many nodes they take.
    pub fn frames_at<'n>(&self, nodes: &'n [Node], depth: usize) -> (Vec<StackItem<'n>>, usize) {
        let mut items = Vec::new();
        let mut length = 0;
        for (at, node) in nodes.iter().enumerate() {
            match self.shape(node, depth) {
                Shape::Frame(frame) => items.push(StackItem::Frame(frame)),
                _ if node.kind == Kind::Dots => items.push(StackItem::Rest(node)),
                _ if at > 0
                    && nodes[at - 1].is_sign(&["::", "|"])
                    && (node.word() == Some("nil") || node.is_empty_set()) => {}
                _ if node.is_separator() || node.is_sign(&[":", "+", "·", "."]) => continue,
                _ => break,
            }
            length = at + 1;
        }
        (items, length)
    }

    /// Everything between the brackets of a stack.
    pub fn stack_items<'n>(&self, nodes: &'n [Node], depth: usize) -> Vec<StackItem<'n>> {
        let mut items = Vec::new();
        let mut rest = after_separators(nodes);
        while let Some(first) = rest.first() {
            let (frames, length) = self.frames_at(rest, depth);
            if frames.iter().any(|item| matches!(item, StackItem::Frame(_))) {
                items.extend(frames);
                rest = after_separators(&rest[length..]);
                continue;
            }
            let follows_frame =
                matches!(items.last(), Some(StackItem::Frame(FrameText { environment: Some(_), .. })));
            let ends = |node: &Node| {
                node.is_comma() || (node.kind == Kind::Newline && (follows_frame || self.is_prose(first)))
            };
            let part = trimmed(&rest[..rest.iter().position(ends).unwrap_or(rest.len())]);
            let is_remark = part.len() > 1
                && !items.is_empty()
                && (self.is_prose(first) || first.word() == Some("in") || first.is_sign(&["←", "-"]));
            let mut taken = part.len();
            match part {
                [dots, rest @ ..]
                    if dots.kind == Kind::Dots && rest.first().is_none_or(|it| it.kind == Kind::Number) =>
                {
                    items.push(StackItem::Rest(dots));
                    break;
                }
                [end] if says_empty(end) || end.is_empty_set() => {}
                [name] if follows_frame && !name.is_group() => items.push(StackItem::Rest(name)),
                _ if is_remark && (follows_frame || !first.is_capitalised()) => {
                    taken = rest
                        .iter()
                        .take(LONGEST_REMARK)
                        .position(|node| node.kind == Kind::Newline)
                        .unwrap_or(part.len());
                }
                _ if !follows_frame && !items.is_empty() && self.is_whole_environment(part) => {
                    // `[s1, s2, E]`: the statements before an environment share it.
                    for item in items.iter_mut().rev() {
                        let StackItem::Frame(FrameText { environment: own @ None, .. }) = item else { break };
                        *own = Some(part);
                    }
                }
                _ => items.push(StackItem::Frame(FrameText {
                    statement: part,
                    environment: None,
                    range: range(part),
                })),
            }
            rest = after_separators(&rest[taken.max(1)..]);
        }
        items
    }
}

/// The nodes after a label such as `ST =`, `T1:` or `2 waits for x:`, if brackets follow it.
fn without_label(nodes: &[Node]) -> &[Node] {
    let Some(group) = nodes.iter().take(LONGEST_LABEL).position(Node::is_group).filter(|&at| at >= 2) else {
        return nodes;
    };
    let (label, rest) = nodes.split_at(group);
    let is_named = label.len() == 2 && label[1].is_defining() && !label[0].is_group();
    let is_thread = label[0].kind == Kind::Number && label[group - 1].is_sign(&[":"]);
    // `Xs = [1 2]` is a statement.
    let holds_group =
        rest[0].inside.first().is_none_or(|first| first.is_group() || first.kind == Kind::Newline);
    let is_stack = rest[0].kind == Kind::Group(Bracket::Square)
        && (is_thread || (is_named && holds_group && !is_among(&label[0], &STORE_LABELS)));
    if is_stack { rest } else { nodes }
}
