//! `case` with many clauses, nested patterns and guards, as a chain of flat tests.
//!
//! Clauses that begin with the same flat pattern share its test, so that a guard which fails goes
//! straight on to the next of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::bound_by;
use super::patterns::Test;
use super::temporaries::Kind;
use super::terms::feature_of;
use super::{Out, Target, Translator};
use crate::oz::kernel::origin::{Construct, Origin, Role};
use crate::oz::kernel::written::Match;
use crate::oz::kernel::{Pattern, StatementId};
use crate::oz::store::{ShapeId, Tag, Value};
use crate::oz::syntax::{At, Clause, Name, Node, Phrase};
use crate::source::{Assured, Span};
use crate::trace::Legacy;

/// The first test of a pattern. No value passes two different ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Literal(Value),
    Record(ShapeId),
}

/// A pattern under a head, in the order of the source.
struct Part {
    position: usize,
    feature: Option<String>,
    pattern: Phrase,
}

struct Member<'c> {
    clause: &'c Clause,
    span: Span,
    parts: Vec<Part>,
}

/// Clauses with one head, or one clause that has none.
struct Group<'c> {
    head: Option<Head>,
    members: Vec<Member<'c>>,
}

/// What all the clauses of one `case` have in common.
#[derive(Clone, Copy)]
struct CaseContext<'s> {
    whole: Span,
    /// The origin of the first test of each clause.
    origin: Origin,
    subject: &'s Phrase,
    target: Target<'s>,
}

impl Member<'_> {
    /// Whether it may still fail once its head has matched.
    fn can_fail(&self) -> bool {
        let mut seen = FxHashSet::default();
        self.clause.guard.is_some()
            || !self.parts.iter().all(|part| match part.pattern.node() {
                Node::Identifier(name) => seen.insert(name),
                node => matches!(node, Node::Wildcard),
            })
    }
}

impl Group<'_> {
    fn can_fail(&self) -> bool {
        self.head.is_some() && self.members.last().is_some_and(Member::can_fail)
    }
}

impl Translator<'_> {
    pub(super) fn case(
        &mut self,
        phrase: &Phrase,
        subject: &Phrase,
        clauses: &[Clause],
        otherwise: Option<&Phrase>,
        target: Target,
        out: &mut Out,
    ) {
        let span = phrase.span;
        let origin = self.origins.of(phrase).unwrap_or(Construct::Case.origin(Role::SubjectTest, span));
        // A clause that translation made up has no pattern in the text before its body.
        for clause in clauses.iter().filter(|clause| clause.pattern.span.end <= clause.body.span.start) {
            self.code.written.note(Match {
                construct: origin.construct,
                pattern: clause.pattern.span,
                subject: subject.span,
                whole: span,
            });
        }
        let all: Vec<Phrase> = clauses.iter().flat_map(|clause| bound_by(&clause.pattern)).collect();
        // `List.map` is one name only where `List` is the module, and a pattern may hide that.
        let module = self.module_of(subject);
        let subject = if module.is_some() && all.iter().any(|identifier| identifier.name() == module) {
            self.in_temporary(subject, Kind::Value.of(subject), out)
        } else {
            self.named(subject, Kind::Value, out)
        };
        let target = self.unhidden_target(target, &all, span, out);
        let context = CaseContext { whole: span, origin, subject: &subject, target: target.as_ref() };
        let mut rest = otherwise.map(|otherwise| self.alternative(otherwise, context.target));
        for batch in self.batches(span, clauses).iter().rev() {
            rest = self.batch(context, batch, rest);
        }
        out.statements.extend(rest);
    }

    /// Cuts the clauses into batches. A value can match only one head of a batch, so inside a batch a clause
    /// may move up to join the others that have its head.
    fn batches<'c>(&mut self, whole: Span, clauses: &'c [Clause]) -> Vec<Vec<Group<'c>>> {
        let mut batches = Vec::<Vec<Group>>::new();
        let mut open = FxHashMap::default();
        for (index, clause) in clauses.iter().enumerate() {
            let (head, parts) = self.head(&clause.pattern).unzip();
            let span = if index == 0 { whole } else { clause.pattern.span.to(clause.body.span) };
            let member = Member { clause, span, parts: parts.unwrap_or_default() };
            match batches.last_mut().filter(|batch| head.is_some() && batch[0].head.is_some()) {
                Some(batch) => match open.get(&head).map(|&at: &usize| &mut batch[at]) {
                    Some(group) if group.can_fail() => group.members.push(member),
                    _ => {
                        open.insert(head, batch.len());
                        batch.push(Group { head, members: vec![member] });
                    }
                },
                None => {
                    open = FxHashMap::from_iter([(head, 0)]);
                    batches.push(vec![Group { head, members: vec![member] }]);
                }
            }
        }
        batches
    }

    fn head(&mut self, pattern: &Phrase) -> Option<(Head, Vec<Part>)> {
        let part = |position, feature: Option<&str>, pattern| Part {
            position,
            feature: feature.map(str::to_owned),
            pattern,
        };
        match pattern.node() {
            _ if self.names.legacy != Legacy::None => None,
            // Two equal floats, or large integers, need not be the same word.
            Node::Literal(literal) => Some(self.literal_value(literal))
                .filter(|value| !value.is(Tag::Number))
                .map(|value| (Head::Literal(value), Vec::new())),
            Node::List { heads, tail } => {
                let (first, others) = heads.split_first()?;
                let longer =
                    || At(pattern.span).node(Node::List { heads: others.to_vec(), tail: tail.clone() });
                let tail = if others.is_empty() { tail.clone() } else { longer() };
                Some((
                    Head::Record(ShapeId::CONS),
                    vec![part(0, Some("Head"), first.clone()), part(1, Some("Tail"), tail)],
                ))
            }
            Node::Record { label, fields, open: false } if !fields.is_empty() => {
                let (shape, positions) = self.shape(label, fields)?;
                let parts = positions
                    .into_iter()
                    .zip(fields)
                    .map(|(at, field)| part(at, feature_of(field), field.value.clone()));
                Some((Head::Record(shape), parts.collect()))
            }
            _ => None,
        }
    }

    /// `rest` runs if no clause of the batch matches.
    fn batch(
        &mut self,
        context: CaseContext,
        groups: &[Group],
        rest: Option<StatementId>,
    ) -> Option<StatementId> {
        let chain = |this: &mut Self, fallback: Option<StatementId>| {
            groups.iter().rfold(rest.and(fallback), |missed, group| {
                let mark = this.names.mark();
                let failed = fallback.filter(|_| group.can_fail()).map(|fallback| this.copy(fallback));
                let statement = this.group(context, group, missed, failed);
                this.names.release(mark);
                Some(statement)
            })
        };
        let failing: Vec<&Group> = groups.iter().filter(|group| group.can_fail()).collect();
        if failing.is_empty() {
            return chain(self, rest);
        }
        let members = failing.iter().flat_map(|group| &group.members);
        let hidden: Vec<Phrase> = members.flat_map(|member| bound_by(&member.clause.pattern)).collect();
        let fallback = rest.unwrap_or_else(|| self.no_else(context));
        let first = &groups[0].members[0];
        let uses = failing.len() + usize::from(rest.is_some());
        let spans = [first.span, first.clause.pattern.span];
        Some(self.with_fallback(context.origin, fallback, uses, &hidden, spans, |this, fallback| {
            chain(this, Some(fallback)).assured("a batch has a group").unwrap_or(fallback)
        }))
    }

    /// `missed` runs if the value does not have the group's head. `failed` runs if it has the head, but no
    /// clause matches.
    fn group(
        &mut self,
        context: CaseContext,
        group: &Group,
        missed: Option<StatementId>,
        failed: Option<StatementId>,
    ) -> StatementId {
        let first = &group.members[0];
        let Some(head) = group.head.filter(|_| first.can_fail()) else {
            let whole = vec![(first.clause.pattern.clone(), context.subject.clone())];
            return self.clause(context, first.clause, whole, Some(first.span), missed);
        };
        let fields = self.fields(&group.members);
        let pattern = self.flat_pattern(head, &fields);
        let mut then = failed;
        for member in group.members.iter().rev() {
            let parts = member
                .parts
                .iter()
                .filter_map(|part| Some((part.pattern.clone(), fields[part.position].clone()?)));
            let mark = self.names.mark();
            then = Some(self.clause(context, member.clause, parts.collect(), None, then));
            self.names.release(mark);
        }
        let then = then.assured("a group has a member").unwrap_or_else(|| self.no_else(context));
        let missed = missed.or_else(|| self.strict.then(|| self.no_else(context)));
        let test = Test::Match(context.subject.clone(), pattern);
        self.test(test, context.origin, context.whole, first.span, then, missed)
    }

    fn flat_pattern(&mut self, head: Head, fields: &[Option<Phrase>]) -> Pattern {
        match head {
            Head::Literal(value) => Pattern::Literal(value),
            Head::Record(shape) => {
                let fields = fields.iter().map(|field| field.as_ref().map(|field| self.binder(field)));
                Pattern::Record { shape, fields: fields.collect(), open: false }
            }
        }
    }

    /// An identifier for each field of a shared test. It is one of the user's identifiers, unless a clause
    /// uses that name for something else. A field that every clause ignores gets none.
    fn fields(&mut self, members: &[Member]) -> Vec<Option<Phrase>> {
        // The one field that each name stands for wherever it is used, if there is such a field.
        let mut meanings = FxHashMap::<Name, Option<usize>>::default();
        let mut note = |name: &Name, field: Option<usize>| {
            meanings
                .entry(name.clone())
                .and_modify(|known| *known = known.filter(|_| *known == field))
                .or_insert(field);
        };
        for Member { clause, parts, .. } in members {
            let mut own = FxHashSet::default();
            for Part { position, pattern, .. } in parts {
                match pattern.node() {
                    Node::Identifier(name) => {
                        own.insert(name);
                        note(name, Some(*position));
                    }
                    _ => pattern.identifiers().for_each(|name| note(name, None)),
                }
            }
            if members.len() > 1 {
                let used = clause.guard.iter().chain([&clause.body]).flat_map(Phrase::identifiers);
                used.filter(|name| !own.contains(name)).for_each(|name| note(name, None));
            }
        }
        let mut fields = vec![None; members[0].parts.len()];
        let parts = || members.iter().flat_map(|member| &member.parts);
        for part in parts()
            .filter(|part| part.pattern.name().is_some_and(|name| meanings[name] == Some(part.position)))
        {
            fields[part.position].get_or_insert_with(|| part.pattern.clone());
        }
        for part in parts() {
            if fields[part.position].is_none()
                && (self.strict || !matches!(part.pattern.node(), Node::Wildcard))
            {
                fields[part.position] =
                    Some(self.fresh(Kind::Value.called("Part").after(part.feature.as_deref())));
            }
        }
        fields
    }

    /// Matches each of `patterns` against its subject, tests the guard and runs the body, or else `rest`.
    /// `own` is the place of the first test, if that is not its pattern's.
    fn clause(
        &mut self,
        context: CaseContext,
        clause: &Clause,
        patterns: Vec<(Phrase, Phrase)>,
        own: Option<Span>,
        mut rest: Option<StatementId>,
    ) -> StatementId {
        let identifiers = bound_by(&clause.pattern);
        let shared: FxHashSet<_> =
            patterns.iter().filter(|_| own.is_none()).filter_map(|(_, field)| field.name()).collect();
        let mut hidden = identifiers.clone();
        hidden.retain(|identifier| identifier.name().is_some_and(|name| !shared.contains(name)));
        let mut tests = self.plan(patterns.clone(), &identifiers);
        self.limit_scope(context, clause, &tests, &patterns);
        tests.extend(clause.guard.iter().map(|guard| (Test::Holds(guard.clone()), guard.span)));
        let exits = tests.iter().filter(|(test, _)| !matches!(test, Test::Name(..))).count();
        let direct = exits == 1 && matches!(tests[0], (Test::Match(..), _));
        if rest.is_none() && exits > 0 && (!direct || self.strict) {
            rest = Some(self.no_else(context));
        }
        if let Some(((_, span), own)) = tests.first_mut().zip(own) {
            *span = own;
        }
        let guard = clause.guard.as_ref().map(|_| tests.len() - 1);
        let origin = |position| match position {
            _ if Some(position) == guard => context.origin.with(Role::Guard),
            0 if own.is_some() => context.origin,
            _ => context.origin.with(Role::PartTest),
        };
        let chain = |this: &mut Self, rest: Option<StatementId>| {
            this.within(&identifiers, |this| {
                let body = this.branch(&clause.body, context.target);
                tests.into_iter().enumerate().rfold(body, |then, (position, (test, span))| {
                    let otherwise = rest.filter(|_| !matches!(test, Test::Name(..)));
                    let otherwise = otherwise.map(|rest| if exits > 1 { this.copy(rest) } else { rest });
                    this.test(test, origin(position), context.whole, span, then, otherwise)
                })
            })
        };
        match rest.filter(|_| exits > 0 && !direct) {
            Some(rest) => {
                let spans = [own.unwrap_or(clause.pattern.span.to(clause.body.span)), clause.pattern.span];
                self.with_fallback(context.origin, rest, exits, &hidden, spans, |this, rest| {
                    chain(this, Some(rest))
                })
            }
            None => chain(self, rest),
        }
    }

    /// Notes that the source has a clause's identifiers in scope only in its guard and its body. These are
    /// the identifiers that its own tests declare, and those of a shared test for which it uses the same
    /// name.
    fn limit_scope(
        &mut self,
        context: CaseContext,
        clause: &Clause,
        tests: &[(Test, Span)],
        patterns: &[(Phrase, Phrase)],
    ) {
        let declared = tests.iter().flat_map(|(test, _)| match test {
            Test::Match(_, pattern) => pattern.binders().map(|binder| binder.span).collect(),
            Test::Name(identifier, _) => vec![identifier.span],
            Test::Holds(_) => Vec::new(),
        });
        let is_shared = |(pattern, field): &&(Phrase, Phrase)| {
            pattern.name().is_some() && pattern.name() == field.name() && field.span != context.subject.span
        };
        let own = clause.guard.as_ref().map_or(Span::NONE, |guard| guard.span).to(clause.body.span);
        for identifier in declared.chain(patterns.iter().filter(is_shared).map(|(_, field)| field.span)) {
            self.code.written.limit_scope(identifier, context.whole, Some(own));
        }
    }

    fn no_else(&mut self, context: CaseContext) -> StatementId {
        self.branch(&At(context.whole).base("`noElse`", vec![context.subject.clone()]), None)
    }
}
