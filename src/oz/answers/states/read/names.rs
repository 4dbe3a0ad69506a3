//! The names that an answer defines: for environments, statements, stores, values and frames.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Bracket, Kind, stem};
use super::nodes::{Node, lines, parts};
use super::shapes::{Shape, Term};
use super::words::{
    STACK_LABELS, STORE_LABELS, Words, holds_identifiers, holds_mappings, is_among, is_short_name, is_union,
};

pub struct Definition<'n> {
    /// Where its name stands.
    pub start: usize,
    /// For an environment, its nodes. Otherwise the rest of the line.
    pub body: &'n [Node],
    /// Whether the text seems to go on in the next line.
    pub goes_on: bool,
}

/// The definitions of one name, in order.
#[derive(Default)]
struct Meanings<'n> {
    environments: Vec<Definition<'n>>,
    others: Vec<Definition<'n>>,
    /// Where the name is first and last used, without being defined.
    uses: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Names<'n> {
    meanings: FxHashMap<&'n str, Meanings<'n>>,
    /// How many nodes the definition of an environment has, by the place of its name.
    lengths: FxHashMap<usize, usize>,
    /// The names that stand alone among the frames of a stack.
    for_frames: FxHashSet<&'n str>,
}

/// Where a name is looked up.
#[derive(Clone)]
pub enum Place {
    /// In a state, whose paragraph has this range.
    State(Range<usize>),
    /// In the definition that starts here.
    Definition(usize),
}

impl<'n> Names<'n> {
    pub fn of(answer: &'n [Node], words: &Words) -> Names<'n> {
        let mut names = Names::default();
        names.add_environments(answer, words, false);
        let all: Vec<&[Node]> = lines(answer).collect();
        for (at, line) in all.iter().enumerate() {
            let next = all.get(at + 1).and_then(|next| next.first());
            let goes_on = next.is_some_and(|it| {
                it.kind == Kind::Group(Bracket::Curly) || (it.kind == Kind::Word && !words.is_foreign(it))
            });
            for (at, name) in
                line.iter().enumerate().filter(|(_, it)| matches!(it.kind, Kind::Word | Kind::Label))
            {
                if line.get(at + 1).is_some_and(Node::is_defining) && !names.lengths.contains_key(&name.start)
                {
                    let definition = Definition { start: name.start, body: &line[at + 2..], goes_on };
                    names.meanings.entry(&name.text).or_default().others.push(definition);
                }
            }
        }
        names
    }

    /// Takes the environments that are defined nowhere else from the comments.
    pub fn add_from_comments(&mut self, comments: Names<'n>) {
        for (name, meanings) in comments.meanings {
            let own = &mut self.meanings.entry(name).or_default().environments;
            if own.is_empty() {
                *own = meanings.environments;
            }
        }
    }

    fn add_environments(&mut self, nodes: &'n [Node], words: &Words, is_enclosed: bool) {
        let mut defined_until = 0;
        for (at, node) in nodes.iter().enumerate() {
            if let Some(body) = environment_defined(&nodes[at..], words).filter(|_| at >= defined_until) {
                defined_until = at + body.end;
                self.lengths.insert(node.start, body.end);
                let body = &nodes[at..][body];
                // It has two names in `Environment: E = {X → x}` and in `E = {X → x} = E1`.
                let inner_name = body.first().filter(|_| {
                    body.len() > 2
                        && body[1].is_defining()
                        && !body[2..].iter().any(|it| it.text == body[0].text)
                });
                let later_name = body.last().filter(|_| body.len() > 2 && body[body.len() - 2].is_defining());
                for name in [Some(node), inner_name, later_name]
                    .into_iter()
                    .flatten()
                    .filter(|name| name.kind == Kind::Word)
                {
                    let definition = Definition { start: node.start, body, goes_on: false };
                    self.meanings.entry(&name.text).or_default().environments.push(definition);
                }
            } else if matches!(node.kind, Kind::Word | Kind::Label)
                && (is_enclosed
                    || at.checked_sub(1).is_some_and(|before| {
                        nodes[before].is_separator() && nodes[before].kind != Kind::Newline
                    }))
                && !nodes.get(at + 1).is_some_and(Node::is_defining)
            {
                let uses = &mut self.meanings.entry(&node.text).or_default().uses;
                uses.get_or_insert(node.start..node.end).end = node.end;
            }
            if node.is_group() {
                if node.inside.first().is_some_and(|first| matches!(words.shape(first, 1), Shape::Frame(_)))
                    && node.kind == Kind::Group(Bracket::Square)
                {
                    let alone = parts(&node.inside)
                        .filter_map(|part| if let [name] = part { name.word() } else { None });
                    self.for_frames
                        .extend(alone.filter(|name| !STACK_LABELS.contains(&&*name.to_lowercase())));
                }
                self.add_environments(&node.inside, words, true);
            }
        }
    }

    /// If the definition of an environment starts with this node, the number of its nodes.
    pub fn environment_defined_at(&self, name: &Node) -> Option<usize> {
        self.lengths.get(&name.start).copied()
    }

    pub fn stands_for_frames(&self, name: &Node) -> bool {
        self.for_frames.contains(&*name.text)
    }

    pub fn is_used(&self, name: &Node) -> bool {
        self.meanings.get(&*name.text).is_some_and(|it| it.uses.is_some())
    }

    pub fn count_defined(&self, name: &Node) -> usize {
        self.meanings.get(&*name.text).map_or(0, |it| it.others.len())
    }

    /// Whether a word that is not the program's may stand for a statement: `s`, `S2`, or one that is defined once.
    pub fn is_label(&self, name: &Node) -> bool {
        name.kind == Kind::Label
            || (name.kind == Kind::Word
                && (stem(&name.text) == "s" || (self.count_defined(name) == 1 && self.is_used(name))))
    }

    pub fn environment(&self, name: &Node, place: &Place) -> Option<&Definition<'n>> {
        let meanings = self.meanings.get(&*name.text)?;
        meanings.find(&meanings.environments, place)
    }

    pub fn other(&self, name: &Node, place: &Place) -> Option<&Definition<'n>> {
        let meanings = self.meanings.get(&*name.text)?;
        meanings.find(&meanings.others, place)
    }
}

impl<'n> Meanings<'n> {
    /// A name may be defined again for each state, either above it or under it. A definition of another name
    /// uses the last one before it.
    fn find<'a>(&self, all: &'a [Definition<'n>], place: &Place) -> Option<&'a Definition<'n>> {
        let count_before = |offset: usize| all.partition_point(|it| it.start < offset);
        let (before, after) = match place {
            Place::State(paragraph) => {
                let stand_above = self.uses.as_ref().zip(all.first().zip(all.last()));
                let stand_above = stand_above
                    .is_some_and(|(uses, (first, last))| first.start < uses.start && last.start < uses.end);
                let above = count_before(paragraph.start);
                let has_own = !stand_above && all.get(above).is_some_and(|it| it.start < paragraph.end);
                all.split_at(above + usize::from(has_own))
            }
            Place::Definition(start) => (&all[..count_before(*start)], &all[count_before(start + 1)..]),
        };
        before.last().or(after.first())
    }
}

/// If the nodes start with `E1 = …`, the range of those that are the environment.
fn environment_defined(nodes: &[Node], words: &Words) -> Option<Range<usize>> {
    let [name, sign, rest @ ..] = nodes else { return None };
    let is_name = words.is_environment(name) && !is_among(name, &STORE_LABELS);
    // `E1 is {X → x}` has a word in place of the sign.
    let is_verb = words.is_prose(sign)
        && !is_union(sign)
        && rest.first().is_some_and(holds_identifiers)
        && is_short_name(&name.text);
    if !is_name || !(sign.is_defining() || is_verb) {
        return None;
    }
    let start = 2 + usize::from(rest.first()?.kind == Kind::Newline);
    let (terms, length) = words.environment_at(&nodes[start..])?;
    let is_store = holds_mappings(&nodes[start])
        && !holds_identifiers(&nodes[start])
        && !words.is_usual_environment(name);
    (!is_store && !matches!(terms[..], [Term::Anything])).then_some(start..start + length)
}
