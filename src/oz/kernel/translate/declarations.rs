//! `local D in S end`, and what the declaration part D declares.

use rustc_hash::FxHashSet;

use super::temporaries::Kind;
use super::{Out, Target, Translator};
use crate::oz::kernel::origin::{Construct, Origin, Role};
use crate::oz::kernel::{Form, StatementId};
use crate::oz::syntax::{At, Clause, Node, Phrase};
use crate::source::{Span, descend};

impl Translator<'_> {
    /// The `local` of each identifier gets `origin`.
    pub(super) fn block(
        &mut self,
        origin: Option<Origin>,
        span: Span,
        declarations: &[Phrase],
        phrases: &[Phrase],
        target: Target,
        out: &mut Out,
    ) {
        if let ([], [only]) = (declarations, phrases) {
            return self.phrase(only, target, out);
        }
        let identifiers = declared_by(declarations);
        let target = self.unhidden_target(target, &identifiers, span, out);
        let body = self.body(&identifiers, declarations, phrases, target.as_ref());
        if identifiers.is_empty() {
            return out.statements.extend(body);
        }
        let body = self.sequence(&body, span);
        let local = self.locals(&identifiers, body, span, false);
        let mut each = local;
        for _ in &identifiers {
            self.code.set_origin(each, origin);
            if let Form::Local { body, .. } = self.code.statement(each).form {
                each = body;
            }
        }
        out.statements.push(local);
    }

    /// Rewrites a `case` whose guards declare identifiers. In the new `case`, a guard that holds passes these
    /// identifiers to its clause in a record. Returns None if no guard declares any.
    pub(super) fn without_declaring_guards(
        &mut self,
        at: At,
        subject: &Phrase,
        clauses: &[Clause],
        otherwise: Target,
    ) -> Option<Phrase> {
        let declaring = |clause: &Clause| match clause.guard.as_ref().map(|guard| (guard.span, guard.node()))
        {
            Some((span, Node::Block { declarations, phrases })) if is_bare(span, declarations) => {
                Some((At(span), declarations.clone(), phrases.clone()))
            }
            _ => None,
        };
        clauses.iter().find_map(declaring)?;
        let handed = self.fresh(Kind::Value.called("Declared"));
        let plain = |clause: &Clause| {
            let Some((at, declarations, mut phrases)) = declaring(clause) else { return clause.clone() };
            let identifiers = declared_by(&declarations);
            let record =
                if identifiers.is_empty() { at.atom("declared") } else { at.tuple("declared", identifiers) };
            let hand_over = at.block(Vec::new(), vec![at.unify(&handed, record.clone()), at.boolean(true)]);
            let test = phrases.pop().map(|test| at.if_then_else(test, hand_over, Some(at.boolean(false))));
            let guard =
                at.block(Vec::new(), vec![at.block(declarations, phrases.into_iter().chain(test).collect())]);
            let origin = Construct::DeclaringGuard.origin(Role::SubjectTest, at.0);
            let body = self.origins.give(origin, at.matching(&handed, record, clause.body.clone(), None));
            Clause { pattern: clause.pattern.clone(), guard: Some(guard), body }
        };
        let case = Node::Case {
            subject: subject.clone(),
            clauses: clauses.iter().map(plain).collect(),
            otherwise: otherwise.cloned(),
        };
        Some(at.block(vec![handed], vec![at.node(case)]))
    }

    /// The statements among the declarations, then the phrases. The last phrase gets the target.
    pub(super) fn body(
        &mut self,
        identifiers: &[Phrase],
        declarations: &[Phrase],
        phrases: &[Phrase],
        target: Target,
    ) -> Vec<StatementId> {
        declarations.iter().chain(phrases).for_each(|phrase| self.names.note_definition(phrase));
        self.within(identifiers, |this| {
            let mut statements = Vec::new();
            for declaration in declarations.iter().filter_map(executable_part) {
                statements.extend(this.source_statement(&declaration, None));
            }
            for (index, phrase) in phrases.iter().enumerate() {
                statements
                    .extend(this.source_statement(phrase, target.filter(|_| index + 1 == phrases.len())));
            }
            statements
        })
    }
}

/// The origin of a block that was written without `local`. A block that the translation made up is recognised
/// by its body, which lies outside the block's span.
pub fn bare_origin(span: Span, declarations: &[Phrase], phrases: &[Phrase]) -> Option<Origin> {
    let is_written = phrases.last().is_some_and(|last| span.covers(last.span));
    (is_written && is_bare(span, declarations))
        .then_some(Construct::Local.origin(Role::BareDeclaration, span))
}

/// Whether the block at `span` starts with its first declaration, and so without `local` or a parenthesis.
fn is_bare(span: Span, declarations: &[Phrase]) -> bool {
    declarations.first().is_some_and(|first| first.span.start == span.start)
}

/// A phrase of a declaration part, without the identifiers that it only declares. Returns None if nothing is
/// left.
pub fn executable_part(declaration: &Phrase) -> Option<Phrase> {
    match declaration.node() {
        Node::Identifier(_) | Node::Wildcard => None,
        Node::Block { declarations, phrases } => {
            let phrases = descend(|| phrases.iter().filter_map(executable_part).collect());
            Some(At(declaration.span).block(declarations.clone(), phrases))
        }
        _ => Some(declaration.clone()),
    }
}

/// The identifiers that a declaration part declares: each once, in order.
pub fn declared_by(declarations: &[Phrase]) -> Vec<Phrase> {
    let mut found = Vec::new();
    declarations.iter().for_each(|declaration| declares(declaration, &mut found));
    distinct(found)
}

/// The identifiers that a pattern binds: each once, in order.
pub fn bound_by(pattern: &Phrase) -> Vec<Phrase> {
    let mut found = Vec::new();
    binds(pattern, &mut found);
    distinct(found)
}

fn distinct(mut identifiers: Vec<Phrase>) -> Vec<Phrase> {
    let mut seen = FxHashSet::default();
    identifiers.retain(|identifier| seen.insert(identifier.name().cloned()));
    identifiers
}

fn declares(declaration: &Phrase, found: &mut Vec<Phrase>) {
    match declaration.node() {
        Node::Identifier(_) => found.push(declaration.clone()),
        Node::Unify(left, _) => binds(left, found),
        Node::Procedure(procedure) => binds(&procedure.name, found),
        Node::Functor(functor) => functor.name.iter().for_each(|name| binds(name, found)),
        Node::Class(class) => binds(&class.name, found),
        // `local Helper in proc {P} … end end` declares P, but not Helper.
        Node::Block { declarations, phrases } => descend(|| {
            let inner: FxHashSet<_> =
                declared_by(declarations).iter().filter_map(Phrase::name).cloned().collect();
            found.extend(
                declared_by(phrases)
                    .into_iter()
                    .filter(|one| one.name().is_some_and(|name| !inner.contains(name))),
            );
        }),
        _ => {}
    }
}

fn binds(pattern: &Phrase, found: &mut Vec<Phrase>) {
    descend(|| match pattern.node() {
        Node::Identifier(_) => found.push(pattern.clone()),
        Node::Record { fields, .. } => fields.iter().for_each(|field| binds(&field.value, found)),
        Node::List { heads, tail } => heads.iter().chain([tail]).for_each(|part| binds(part, found)),
        Node::Unify(left, right) => [left, right].into_iter().for_each(|side| binds(side, found)),
        _ => {}
    });
}
