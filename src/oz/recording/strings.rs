//! Which lists are strings. The language cannot tell `"Hi"` from `[72 105]`, but the source can: a string
//! is a list of characters that ends in the last pair of a string literal.

use rustc_hash::FxHashSet;

use super::OzRecording;
use crate::oz::kernel::Place;
use crate::oz::store::print::quoted;
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::tokens::{Kind, scan};
use crate::source::text::cut;
use crate::trace::Step;

/// A longer list is not read to its end.
const LONGEST_STRING: usize = 1000;
const MOST_SHOWN: usize = 60;

impl OzRecording {
    pub(super) fn string_of(&self, list: Value, step: Step) -> Option<String> {
        let store = self.machine.store();
        let ends = self.cache.string_ends.get_or_init(|| self.ends_of_literals());
        let mut text = String::new();
        let mut pair = store.resolve_at(list, step);
        for _ in 0..if ends.is_empty() { 0 } else { LONGEST_STRING } {
            let (head, tail) = store.as_cons(pair)?;
            text.push(self.character(store.resolve_at(head, step))?);
            if ends.contains(&pair) {
                let is_text = text.chars().all(|c| !c.is_control() || c.is_ascii_whitespace());
                return is_text.then(|| quoted(&cut(&text, MOST_SHOWN), '"'));
            }
            pair = store.resolve_at(tail, step);
        }
        None
    }

    /// The last pair of each string literal. Constants are built before the run, so the pairs are the same in
    /// every state and every branch. A constant may hold strings at any depth, so its lists are compared with
    /// the strings in its source text.
    fn ends_of_literals(&self) -> FxHashSet<Value> {
        let store = self.machine.store();
        let mut ends = FxHashSet::default();
        let own = self.compiled.program.code.statements.iter().filter(|statement| !statement.library);
        for operand in own.flat_map(|statement| statement.form.operands()).filter(|it| it.name.is_none()) {
            let constant = match operand.place {
                Place::Constant(constant) if constant.is(Tag::Record) => constant,
                _ => continue,
            };
            let strings = scan(self.sources.text(operand.span)).filter(|token| token.kind == Kind::String);
            let written: FxHashSet<&str> = strings.map(|token| token.text).collect();
            let mut pending = if written.is_empty() { Vec::new() } else { vec![constant] };
            while let Some(value) = pending.pop() {
                let pairs =
                    std::iter::successors(Some(value), |&pair| store.as_cons(pair).map(|(_, tail)| tail));
                let pairs: Vec<Value> = pairs.take_while(|&pair| store.as_cons(pair).is_some()).collect();
                let heads = || pairs.iter().filter_map(|&pair| store.as_cons(pair).map(|(head, _)| head));
                let Some(&last) = pairs.last() else {
                    pending.extend(store.fields(value));
                    continue;
                };
                match heads().map(|head| self.character(head)).collect::<Option<String>>() {
                    Some(text) if written.contains(&*quoted(&text, '"')) => drop(ends.insert(last)),
                    _ => pending.extend(heads().chain(store.as_cons(last).map(|(_, tail)| tail))),
                }
            }
        }
        ends
    }

    fn character(&self, code: Value) -> Option<char> {
        char::from_u32(self.machine.store().as_i64(code)?.try_into().ok()?)
    }
}
