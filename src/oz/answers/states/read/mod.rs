//! Finds the execution states in a text that was written for a person, and reads each by its shape.
//!
//! `lexer` and `nodes` turn the text into words, signs and brackets. `words` and `names` learn what the answer's own
//! words mean. `pieces` finds the stacks by their `shapes`, and `drafts` gives each its store. At last `statements`,
//! `sets` and `values` read the parts. Each stage takes time in step with the length of the text.

mod drafts;
mod lexer;
mod names;
mod nodes;
mod pieces;
mod sets;
mod shapes;
mod statements;
mod values;
mod words;

use std::cell::{Cell, RefCell};
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::written::{Frame, Item, Set, Stack, State, Token, Value, Written};
use crate::source::{File, Span, descend};
use drafts::{Draft, Drafts};
use lexer::{Comments, Kind, lex};
pub use lexer::{normalised_word, stem};
use names::{Names, Place};
use nodes::{Node, nest, range};
use shapes::{FrameText, Shape, StackItem};
pub use statements::tokens_of;
use words::Words;
pub use words::{ProgramWords, is_short_name};

/// How many definitions a name is followed through.
const MOST_DEFINITIONS: usize = 200;
/// Names may repeat what they stand for. All of that is at most so many items for each byte of the text.
const ITEMS_PER_BYTE: usize = 4;
const LEAST_ITEMS: usize = 200_000;

/// A part of a state that could not be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unread {
    Text(Span),
    /// The name of an environment that has no definition.
    Undefined(Span),
}

impl Unread {
    pub fn span(self) -> Span {
        let (Unread::Text(span) | Unread::Undefined(span)) = self;
        span
    }
}

#[derive(Default)]
pub struct Reading {
    pub states: Vec<State>,
    /// In the order of the text.
    pub unread: Vec<Unread>,
    /// The lines with some text, of which nothing was read.
    pub passed_over: Vec<usize>,
}

struct Reader<'a, 'n> {
    file: &'a File,
    words: &'a Words<'a>,
    names: &'a Names<'n>,
    /// How many more items may be copied from definitions, and how many definitions are being followed.
    fuel: Cell<usize>,
    followed: Cell<usize>,
    unread: RefCell<Vec<Unread>>,
    /// For each line, whether something on it was read.
    read_lines: RefCell<Vec<bool>>,
}

impl ProgramWords {
    pub fn add_text(&mut self, text: &str) {
        let words = lex(text, Comments::Skipped).into_iter().filter(|it| it.kind == Kind::Word);
        self.all.extend(words.map(|word| word.text));
    }
}

/// If the text has hardly a state outside its comments, those are read.
pub fn read(file: &File, program: &ProgramWords) -> Reading {
    let with_comments = nest(lex(&file.text, Comments::Read));
    let plain = read_nodes(file, &nest(lex(&file.text, Comments::Skipped)), &with_comments, program);
    if plain.states.len() > 1 {
        return plain;
    }
    let commented = read_nodes(file, &with_comments, &[], program);
    if commented.states.len() > plain.states.len() { commented } else { plain }
}

fn read_nodes(file: &File, answer: &[Node], comments: &[Node], program: &ProgramWords) -> Reading {
    let words = Words::of(answer, program);
    let mut names = Names::of(answer, &words);
    names.add_from_comments(Names::of(comments, &Words::of(comments, program)));
    let Drafts { states: drafts, unread } =
        drafts::drafts(pieces::pieces(answer, &words, &names), &words, &names);
    let reader = Reader {
        file,
        words: &words,
        names: &names,
        fuel: Cell::new(LEAST_ITEMS + ITEMS_PER_BYTE * file.text.len()),
        followed: Cell::new(0),
        unread: RefCell::new(unread.into_iter().map(|range| Unread::Text(file.span(range))).collect()),
        read_lines: RefCell::new(vec![false; file.line_count() + 2]),
    };
    let mut states: Vec<State> = Vec::new();
    let mut previous = None;
    for (at, draft) in drafts.iter().enumerate() {
        let next = drafts.get(at + 1).map_or(file.text.len(), |next| next.range.start).max(draft.range.end);
        let paragraph_end =
            file.text[draft.range.end..next].find("\n\n").map_or(next, |blank| draft.range.end + blank);
        let place = Place::State(draft.range.start..paragraph_end);
        let state = reader.state(draft, previous.map(|at: usize| &states[at].store), at == 0, &place);
        previous = if draft.store.is_empty() || draft.is_store_mentioned { previous } else { Some(at) };
        states.push(state);
    }
    let mut unread = reader.unread.take();
    unread.sort_by_key(|it| it.span());
    unread.dedup();
    unread.iter().for_each(|it| reader.mark_lines(file.range(it.span())));
    let mut undefined = FxHashSet::default();
    unread.retain(|&it| matches!(it, Unread::Text(_)) || undefined.insert(&file.text[file.range(it.span())]));
    let read_lines = reader.read_lines.take();
    let has_text = |line: usize| file.text[file.line_range(line)].contains(char::is_alphanumeric);
    let passed_over = (0..file.line_count())
        .filter(|&line| !read_lines[line] && has_text(line))
        .map(|line| line + 1)
        .collect();
    Reading { states, unread, passed_over }
}

impl<'n> Reader<'_, 'n> {
    fn span(&self, nodes: &[Node]) -> Span {
        self.file.span(range(nodes))
    }

    /// Returns whether there is room for so many more items.
    fn spend(&self, items: usize) -> bool {
        let left = self.fuel.get().checked_sub(items + 1);
        self.fuel.set(left.unwrap_or(0));
        left.is_some()
    }

    /// Reads what a name stands for, unless names go round in a circle.
    fn follow<T>(&self, read: impl FnOnce() -> Option<T>) -> Option<T> {
        let depth = self.followed.get();
        self.followed.set(depth + 1);
        let meaning = (depth < MOST_DEFINITIONS && self.spend(1)).then(|| descend(read)).flatten();
        self.followed.set(depth);
        meaning
    }

    fn report(&self, unread: Unread) {
        self.unread.borrow_mut().push(unread);
    }

    fn mark_read(&self, nodes: &[Node]) {
        if self.spend(nodes.iter().map(|node| 1 + (node.end - node.start) / 8).sum()) {
            self.mark_lines(range(nodes));
        }
    }

    fn mark_lines(&self, range: Range<usize>) {
        if !range.is_empty() {
            self.read_lines.borrow_mut()[self.file.line_at(range.start)..=self.file.line_at(range.end - 1)]
                .fill(true);
        }
    }

    fn state(&self, draft: &Draft<'n>, previous: Option<&Set>, is_first: bool, place: &Place) -> State {
        let span = self.file.span(draft.range.clone());
        self.mark_lines(draft.range.start..draft.range.start + 1);
        draft.frame_ranges().for_each(|range| self.mark_lines(range));
        draft.store.iter().chain(&draft.tables).for_each(|line| self.mark_lines(range(line)));
        let stack = |items: &Vec<StackItem<'n>>| {
            let mut stack = Stack { partial: !draft.is_whole, span, ..Stack::default() };
            self.add_frames(&mut stack, items, is_first, place);
            stack.span = stack
                .frames
                .first()
                .zip(stack.frames.last())
                .map_or(span, |(top, last)| top.span.to(last.span));
            Some(stack).filter(|stack| !stack.frames.is_empty() || (stack.partial && !items.is_empty()))
        };
        let mut store = if draft.store.is_empty() {
            Set::unknown(span)
        } else {
            self.store(&draft.store, previous, place)
        };
        store.partial |= draft.is_store_mentioned;
        State {
            stacks: draft.stacks.all.iter().filter_map(stack).collect(),
            more_threads: draft.stacks.has_more || !draft.is_whole,
            is_one_piece: draft.is_one_piece,
            store,
            tables: draft.tables.iter().map(|table| self.table(table, place)).collect(),
            span,
        }
    }

    /// Returns None once the rest of the stack is left out.
    fn add_frames(
        &self,
        stack: &mut Stack,
        items: &[StackItem<'n>],
        is_first: bool,
        place: &Place,
    ) -> Option<()> {
        for item in items {
            match item {
                StackItem::Frame(frame) => stack.frames.push(self.frame(frame, is_first, place)),
                StackItem::Rest(name) => {
                    let definition = self
                        .names
                        .other(name, place)
                        .filter(|it| self.names.stands_for_frames(name) && self.spend(it.body.len()));
                    let named =
                        definition.map(|it| match it.body.first().map(|first| self.words.shape(first, 1)) {
                            Some(Shape::Stacks(stacks)) => stacks.all.concat(),
                            _ => self.words.frames_at(it.body, 1).0,
                        });
                    let named = named.filter(|items| !items.is_empty());
                    let is_whole = named
                        .and_then(|items| self.follow(|| self.add_frames(stack, &items, is_first, place)));
                    definition.iter().for_each(|it| self.mark_read(it.body));
                    stack.partial |= is_whole.is_none();
                    is_whole?
                }
            }
        }
        Some(())
    }

    /// The first state may have an `E` that is never defined, for whatever the program starts with.
    fn frame(&self, frame: &FrameText<'n>, is_first: bool, place: &Place) -> Frame {
        let span = self.file.span(frame.range.clone());
        let (statement, line) = self.statement(frame.statement, place);
        let read = |nodes: &'n [Node]| {
            self.mark_read(nodes);
            let set = self.environment(nodes, place).unwrap_or_else(|unread| {
                if !(is_first && matches!(unread, Unread::Undefined(_))) {
                    self.report(unread);
                }
                Set::unknown(span)
            });
            Set { span: if nodes.is_empty() { span } else { set.span }, ..set }
        };
        Frame { statement, line, environment: frame.environment.map(read), span }
    }
}
