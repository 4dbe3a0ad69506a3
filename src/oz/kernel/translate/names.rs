//! New identifiers: different from every one that the user wrote, and from the library's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::temporaries::{Kind, NameHint, RESULTS, Word};
use crate::oz::kernel::{Base, Purpose};
use crate::oz::syntax::{Name, Node, Phrase};
use crate::source::{Assured, Span};
use crate::trace::Legacy;

#[derive(Clone, Default)]
pub struct Names {
    pub legacy: Legacy,
    written: FxHashSet<Name>,
    /// What earlier sections declared.
    global: FxHashSet<Name>,
    /// For each word, the numbers below this one are taken.
    numbers: FxHashMap<Name, usize>,
    /// The names whose scopes are being translated, each with its word and number if it has one.
    taken: Vec<(Name, Option<(Name, usize)>)>,
    in_use: FxHashSet<Name>,
    /// The stem and the purpose that each name was last given.
    made: FxHashMap<Name, (Name, Purpose)>,
    /// The parameters of the procedure that each identifier was last seen to name.
    signatures: FxHashMap<Name, Vec<Option<Name>>>,
}

impl Names {
    pub fn new(legacy: Legacy) -> Names {
        Names { legacy, ..Names::default() }
    }

    /// Keeps new names different from these. They must all be given before the first new name is made.
    pub fn avoid<'a>(&mut self, written: impl IntoIterator<Item = &'a str>) {
        for name in written {
            if !self.written.contains(name) {
                self.written.insert(name.into());
            }
        }
    }

    pub fn declare_globally(&mut self, names: impl IntoIterator<Item = Name>) {
        self.global.extend(names);
    }

    pub(super) fn is_global(&self, name: &str) -> bool {
        self.global.contains(name)
    }

    /// Every identifier that has been made.
    pub fn generated(self) -> FxHashSet<Name> {
        self.made.into_keys().collect()
    }

    /// The stem of the variables of an identifier that was made here, and its purpose. The identifier must be
    /// in scope.
    pub(super) fn made(&self, name: &str) -> Option<&(Name, Purpose)> {
        self.made.get(name)
    }

    /// Notes the parameters of the procedure that a phrase defines, if it defines one.
    pub(super) fn note_definition(&mut self, phrase: &Phrase) {
        let (name, procedure) = match phrase.node() {
            Node::Procedure(procedure) => (&procedure.name, procedure),
            Node::Unify(name, right) if let Node::Procedure(procedure) = right.node() => (name, procedure),
            _ => return,
        };
        let parameters = procedure.parameters.iter().map(|parameter| parameter.name().cloned());
        self.signatures.extend(name.name().map(|name| (name.clone(), parameters.collect())));
    }

    pub(super) fn parameter(&self, callee: &Phrase, position: usize) -> Option<&str> {
        self.signatures.get(callee.name()?)?.get(position)?.as_deref()
    }

    pub(super) fn fresh(&mut self, hint: NameHint, base: &dyn Base) -> Phrase {
        let uses_letters = self.legacy == Legacy::Names;
        let unwritten = |words: &[&'static str]| {
            words.iter().copied().find(|word| !self.written.contains(*word)).unwrap_or(words[0])
        };
        let (words, first) = match &hint.word {
            _ if uses_letters => (hint.kind.letters(), 0),
            Word::Letter => (Kind::Value.letters(), 0),
            Word::Plain(word) => (&[&**word][..], 0),
            Word::OneOf(words) => (&[unwritten(words)][..], 0),
            Word::Returned => (&[unwritten(RESULTS)][..], 1),
        };
        let is_free = |name: &str| {
            !self.written.contains(name) && !self.in_use.contains(name) && (uses_letters || !base.has(name))
        };
        let candidate = |number: usize| match (words[number % words.len()], number / words.len()) {
            (word, 0) => word.to_owned(),
            (word, round) => format!("{word}{round}"),
        };
        let key: Name = words.concat().into();
        let before = self.numbers.get(&key).copied().unwrap_or(1);
        let tried = (first..1).chain(before..);
        let (number, name) = tried
            .map(|number| (number, candidate(number)))
            .find(|(_, name)| is_free(name))
            .assured("the numbers have no end")
            .unwrap_or_default();
        let name = Name::from(name);
        let stem = if uses_letters { name.clone() } else { words[number % words.len()].into() };
        if number > 0 {
            self.numbers.insert(key.clone(), number + 1);
        }
        self.taken.push((name.clone(), (number > 0).then_some((key, number))));
        self.in_use.insert(name.clone());
        self.made.insert(name.clone(), (stem, hint.purpose));
        Phrase::new(Span::NONE, Node::Identifier(name))
    }

    pub(super) fn mark(&self) -> usize {
        self.taken.len()
    }

    /// A name is free again once its scope has been translated.
    pub(super) fn release(&mut self, mark: usize) {
        for (name, number) in self.taken.drain(mark.min(self.taken.len())..).rev() {
            self.in_use.remove(&name);
            self.numbers.extend(number);
        }
    }
}
