//! Values as Oz source, in the state of any step. Nothing here recurses.

use rustc_hash::FxHashMap;

use super::{Entity, Number, ShapeId, Store, Tag, Value, float_text};
use crate::oz::syntax::tokens::{is_keyword, is_letter};
use crate::source::Assured;
use crate::source::text::{cut, is_hidden};
use crate::trace::Step;

/// How many times records may be printed again before a shared part is cut with `…`,
/// besides [`REPEATS_PER_RECORD`] for each distinct record.
const REPEATS: usize = 250_000;
const REPEATS_PER_RECORD: usize = 16;

/// What to print for a variable.
#[derive(Clone, Copy)]
pub enum Variables<'a> {
    /// Its value, or `_`: what the program's own output shows.
    Anonymous,
    /// The same, but a cell, a port or the like also has the name that this function gives it.
    WithHolders(&'a dyn Fn(Value) -> Option<String>),
    /// Its value, or its name.
    Followed,
    /// Its value if it is bound and this function accepts its index, and otherwise its name.
    Named(&'a dyn Fn(usize) -> bool),
}

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub store: &'a Store,
    pub step: Step,
    pub variables: Variables<'a>,
    /// The text is cut at this many characters.
    pub most: usize,
    /// The text of a procedure, which the store knows only by number.
    pub procedure: &'a dyn Fn(Value) -> String,
}

/// What surrounds a value, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Inside {
    Anything,
    ListHead,
    Pair,
}

enum Task {
    Value(Value, Inside),
    Text(&'static str),
    /// The fields of a record from this position on.
    Fields(Value, usize),
    /// The elements of a list from this pair on, and whether it is in brackets.
    Elements(Value, bool),
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Open,
    Closed,
    Printed,
    /// It contains itself. The number is 0 until it has been given one.
    Cycle(usize),
}

struct Job<'a> {
    printer: &'a Printer<'a>,
    marks: FxHashMap<Value, Mark>,
    tasks: Vec<Task>,
    out: String,
    cycles: usize,
    repeats: usize,
}

impl Printer<'_> {
    pub fn text(&self, value: Value) -> String {
        self.text_inside(value, Inside::Anything)
    }

    pub fn text_inside(&self, value: Value, inside: Inside) -> String {
        if let atomic = self.follow(value)
            && !atomic.is(Tag::Record)
        {
            let text = self.atomic(atomic);
            return if text.len() <= self.most { text } else { cut(&text, self.most).into_owned() };
        }
        let marks = self.survey(value);
        let repeats = REPEATS + REPEATS_PER_RECORD * marks.len();
        let tasks = vec![Task::Value(value, inside)];
        let mut job = Job { printer: self, marks, tasks, out: String::new(), cycles: 0, repeats };
        let mut characters = 0;
        while let Some(task) = job.tasks.pop() {
            let before = job.out.len();
            job.perform(task);
            characters += job.out[before..].chars().count();
            if characters > self.most {
                return cut(&job.out, self.most).into_owned();
            }
        }
        job.out
    }

    pub(super) fn follow(&self, mut value: Value) -> Value {
        while value.is(Tag::Variable) {
            let variable = &self.store.variables[value.index()];
            let wanted = match self.variables {
                Variables::Named(is_followed) => is_followed(value.index()),
                _ => true,
            };
            match variable.binding(self.step).filter(|_| wanted) {
                Some(binding) => value = binding,
                None => break,
            }
        }
        value
    }

    /// Finds the records that contain themselves, among those that there is room to print.
    fn survey(&self, value: Value) -> FxHashMap<Value, Mark> {
        let mut marks = FxHashMap::default();
        let mut path: Vec<(Value, usize)> = Vec::new();
        let mut next = Some(value);
        for _ in 0..self.most.saturating_mul(4) {
            if let Some(record) = next.map(|value| self.follow(value)).filter(|value| value.is(Tag::Record)) {
                match marks.get(&record) {
                    None => {
                        marks.insert(record, Mark::Open);
                        path.push((record, 0));
                    }
                    Some(Mark::Open) => drop(marks.insert(record, Mark::Cycle(0))),
                    Some(_) => {}
                }
            }
            let Some((record, position)) = path.last_mut() else { break };
            next = self.store.fields(*record).get(*position).copied();
            *position += 1;
            if next.is_none() {
                marks
                    .entry(*record)
                    .and_modify(|mark| *mark = if *mark == Mark::Open { Mark::Closed } else { *mark });
                path.pop();
            }
        }
        marks
    }

    fn atomic(&self, value: Value) -> String {
        let store = self.store;
        match (value.tag(), store.number(value), store.entity(value)) {
            (Tag::Variable, ..)
                if matches!(self.variables, Variables::Anonymous | Variables::WithHolders(_)) =>
            {
                "_".to_owned()
            }
            (Tag::Variable, ..) => store.variable_name(value.index()),
            (Tag::Atom, ..) => {
                atom(store.atom_text(value).assured("the value is an atom").unwrap_or_default())
            }
            (Tag::Closure | Tag::Primitive, ..) => (self.procedure)(value),
            (_, Some(Number::Float(float)), _) => float_text(*float),
            // Finding the digits of a huge integer takes long, and there is no room for them.
            (_, Some(Number::Big(big)), _) if big.bits() / 4 > self.most.max(5000) as u64 => {
                format!("<integer of about {} digits>", big.bits() * 30103 / 100_000)
            }
            (_, Some(Number::Big(big)), _) => big.to_string().replace('-', "~"),
            (_, _, Some(Entity::ByteString(text))) => format!("<ByteString {}>", quoted(text, '"')),
            (_, _, Some(entity)) if matches!(self.variables, Variables::Anonymous) => {
                format!("<{}>", entity.kind())
            }
            (_, _, Some(entity)) if let Variables::WithHolders(holder) = self.variables => {
                format!(
                    "<{}{}>",
                    entity.kind(),
                    holder(value).map(|name| format!(" {name}")).unwrap_or_default()
                )
            }
            (_, _, Some(Entity::Thread(thread))) => format!("<Thread {thread}>"),
            (_, _, Some(entity)) => format!("<{} {}>", entity.kind(), value.index() + 1),
            _ => match (store.as_i64(value), value.as_boolean()) {
                (Some(integer @ 0..), _) => integer.to_string(),
                (Some(integer), _) => format!("~{}", integer.unsigned_abs()),
                (_, Some(boolean)) => boolean.to_string(),
                _ if value == Value::UNIT => "unit".to_owned(),
                _ if value == Value::GONE => "…".to_owned(),
                _ => "(missing)".to_owned(),
            },
        }
    }
}

impl Job<'_> {
    fn perform(&mut self, task: Task) {
        match task {
            Task::Text(text) => self.out.push_str(text),
            Task::Value(value, inside) => match self.printer.follow(value) {
                record if record.is(Tag::Record) => self.record(record, inside),
                value => self.out.push_str(&self.printer.atomic(value)),
            },
            Task::Fields(record, position) => self.field(record, position),
            Task::Elements(pair, brackets) => self.element(pair, brackets),
        }
    }

    /// Counts the printing of a record. Gives false if it has been repeated too often.
    fn afford(&mut self, record: Value) -> bool {
        match self.marks.get_mut(&record) {
            Some(Mark::Printed) if self.repeats == 0 => return false,
            Some(Mark::Printed) => {
                self.repeats = self.repeats.saturating_sub(self.printer.store.fields(record).len() / 2 + 1)
            }
            Some(mark @ (Mark::Open | Mark::Closed)) => *mark = Mark::Printed,
            _ => {}
        }
        true
    }

    fn is_cycle(&self, record: Value) -> bool {
        matches!(self.marks.get(&record), Some(Mark::Cycle(_)))
    }

    fn parenthesize(&mut self) {
        self.out.push('(');
        self.tasks.push(Task::Text(")"));
    }

    fn record(&mut self, record: Value, mut inside: Inside) {
        match self.marks.get(&record) {
            Some(Mark::Cycle(0)) => {
                if inside != Inside::Anything {
                    self.parenthesize();
                }
                inside = Inside::Anything;
                self.cycles += 1;
                self.marks.insert(record, Mark::Cycle(self.cycles));
                self.out.push_str(&format!("R{}=", self.cycles));
            }
            Some(Mark::Cycle(number)) => return self.out.push_str(&format!("R{number}")),
            _ => {}
        }
        if !self.afford(record) {
            return self.out.push('…');
        }
        let store = self.printer.store;
        if store.shape_of(record) == Some(ShapeId::CONS) {
            let brackets = self.ends_in_nil(record);
            if brackets {
                self.out.push('[');
            } else if inside >= Inside::ListHead {
                self.parenthesize();
            }
            return self.tasks.push(Task::Elements(record, brackets));
        }
        if !is_pair(store, record) {
            self.out.push_str(
                &self
                    .printer
                    .atomic(store.label(record).assured("a record has a label").unwrap_or(Value::NIL)),
            );
            self.parenthesize();
        } else if inside == Inside::Pair {
            self.parenthesize();
        }
        self.tasks.push(Task::Fields(record, 0));
    }

    /// A list too long to walk is shown with bars, which is right however it ends.
    fn ends_in_nil(&self, mut list: Value) -> bool {
        for _ in 0..self.printer.most.max(2000) {
            let Some((_, tail)) = self.printer.store.as_cons(list) else { return list == Value::NIL };
            list = self.printer.follow(tail);
            if self.is_cycle(list) {
                break;
            }
        }
        false
    }

    fn element(&mut self, pair: Value, brackets: bool) {
        let Some((head, tail)) = self.printer.store.as_cons(pair) else { return };
        let tail = self.printer.follow(tail);
        let goes_on = self.printer.store.as_cons(tail).is_some() && !self.is_cycle(tail);
        if goes_on && self.afford(tail) {
            self.tasks.extend([Task::Elements(tail, brackets), Task::Text(if brackets { " " } else { "|" })]);
        } else if brackets {
            self.tasks.push(Task::Text(if goes_on { " …]" } else { "]" }));
        } else {
            self.tasks.extend([Task::Value(tail, Inside::ListHead), Task::Text("|")]);
        }
        self.tasks.push(Task::Value(head, if brackets { Inside::Anything } else { Inside::ListHead }));
    }

    fn field(&mut self, record: Value, position: usize) {
        let store = self.printer.store;
        let (Some(&field), Some(shape)) = (store.fields(record).get(position), store.shape_of(record)) else {
            return;
        };
        let pair = is_pair(store, record);
        if position > 0 {
            self.out.push(if pair { '#' } else { ' ' });
        }
        let feature = store.shape(shape).feature(position);
        if !is_positional(store, shape, position) {
            self.out.push_str(&self.printer.atomic(feature));
            self.out.push(':');
        }
        self.tasks.push(Task::Fields(record, position + 1));
        self.tasks.push(Task::Value(field, if pair { Inside::Pair } else { Inside::Anything }));
    }
}

pub fn is_pair(store: &Store, record: Value) -> bool {
    store.shape_of(record).is_some_and(|shape| is_pair_shape(store, shape))
}

/// Whether records of this shape are written with `#` between their fields.
pub fn is_pair_shape(store: &Store, shape: ShapeId) -> bool {
    let shape = store.shape(shape);
    shape.label == Value::PAIR && shape.is_tuple() && shape.width > 1
}

/// Whether a field is written without its feature.
pub fn is_positional(store: &Store, shape: ShapeId, position: usize) -> bool {
    let shape = store.shape(shape);
    shape.feature(0) == Value::count(1) && shape.feature(position) == Value::count(position + 1)
}

pub fn atom(text: &str) -> String {
    let bare =
        text.starts_with(pest::unicode::LOWERCASE_LETTER) && text.chars().all(is_letter) && !is_keyword(text);
    if bare { text.to_owned() } else { quoted(text, '\'') }
}

pub fn quoted(text: &str, quote: char) -> String {
    let mut out = String::from(quote);
    for c in text.chars() {
        match c {
            '\x07'..='\r' => out.extend(['\\', char::from(b"abtnvfr"[c as usize - 7])]),
            c if c == quote || c == '\\' => out.extend(['\\', c]),
            c if (is_hidden(c) || c == '\u{a0}') && c <= '\u{ff}' => {
                out.push_str(&format!("\\{:03o}", c as u32))
            }
            c => out.push(c),
        }
    }
    out.push(quote);
    out
}
