//! Facts about patterns and the heads of constructs that the source has, but the kernel code no longer shows.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::origin::Construct;
use crate::oz::syntax::Name;
use crate::source::Span;

#[derive(Clone, Default)]
pub struct Written {
    /// The key is the place that declares the identifier.
    limited_scopes: FxHashMap<Span, LimitedScope>,
    /// The key is the offset at which the pattern starts.
    matches: BTreeMap<u32, Match>,
    /// The texts that only open a construct, such as `for X in Xs`.
    heads: FxHashMap<Span, Construct>,
    /// Each `if` and `case` that is the whole `else` part of another.
    alternatives: FxHashSet<Span>,
    /// For each method, the identifiers that its head gives to the fields of the message.
    formals: FxHashMap<Span, Vec<Name>>,
}

/// The pattern of a clause, of a parameter or of a method.
#[derive(Clone, Copy)]
pub struct Match {
    pub construct: Construct,
    pub pattern: Span,
    /// What it is matched against, if that was written.
    pub subject: Span,
    /// The whole `case`, or the pattern itself if it stands in none.
    pub whole: Span,
}

/// The scope that an identifier has in the source, where its scope in the kernel code is larger.
#[derive(Clone)]
struct LimitedScope {
    construct: Span,
    /// The parts of the construct in which the source has it.
    parts: Vec<Span>,
}

impl Written {
    pub(super) fn note_head(&mut self, head: Span, construct: Construct) {
        self.heads.insert(head, construct);
    }

    /// The construct that a text is the head of. The statements that set the construct up have that text as
    /// their span.
    pub fn opened_by(&self, text: Span) -> Option<Construct> {
        self.heads.get(&text).copied()
    }

    pub(super) fn note_alternative(&mut self, conditional: Span) {
        self.alternatives.insert(conditional);
    }

    /// Whether a text is an `if` or a `case` in the place of an `else`, as every `elseif` and `elsecase` is.
    pub fn is_alternative(&self, text: Span) -> bool {
        self.alternatives.contains(&text)
    }

    pub(super) fn note_formals(&mut self, method: Span, formals: Vec<Name>) {
        self.formals.insert(method, formals);
    }

    pub fn formals(&self, method: Span) -> &[Name] {
        self.formals.get(&method).map_or(&[], Vec::as_slice)
    }

    pub fn note(&mut self, found: Match) {
        self.matches.insert(found.pattern.start, found);
    }

    /// The pattern in which a statement's place starts. The statement is then one of its tests.
    pub fn match_at(&self, place: Span) -> Option<Match> {
        let (_, &found) = self.matches.range(..=place.start).next_back()?;
        found.pattern.contains(place.start).then_some(found)
    }

    /// Notes that, inside `construct`, the source has the identifier in scope only in `part` and in the parts
    /// of other calls.
    pub fn limit_scope(&mut self, identifier: Span, construct: Span, part: Option<Span>) {
        if identifier != Span::NONE {
            let new = || LimitedScope { construct, parts: Vec::new() };
            self.limited_scopes.entry(identifier).or_insert_with(new).parts.extend(part);
        }
    }

    /// Whether the source has an identifier in scope at `place`. The kernel code must have it in scope there.
    pub fn is_in_scope(&self, identifier: Span, place: Span) -> bool {
        self.limited_scopes.get(&identifier).is_none_or(|LimitedScope { construct, parts }| {
            !construct.covers(place) || parts.iter().any(|part| part.covers(place))
        })
    }
}
