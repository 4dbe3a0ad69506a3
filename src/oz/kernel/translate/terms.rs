//! Literals, records and lists. A record is built before anything inside it is computed.

use rustc_hash::FxHashSet;

use super::temporaries::{Kind, NameHint};
use super::{Out, Translator};
use crate::oz::kernel::{Form, Operand, Place, Term};
use crate::oz::store::{ShapeId, Value};
use crate::oz::syntax::{At, Field, Literal, Node, Phrase};
use crate::source::{Diagnostic, Span, descend};

/// The fields to compute once the record exists, each with the temporary that stands in it.
type Deferred = Vec<(Phrase, Phrase)>;

impl Translator<'_> {
    pub(super) fn value(&mut self, span: Span, phrase: &Phrase, target: &Phrase, out: &mut Out) {
        let mut deferred = Deferred::new();
        self.construct(span, phrase, target, &mut deferred, out);
        for (field, temporary) in deferred {
            self.phrase(&field, Some(&temporary), out);
        }
    }

    fn construct(
        &mut self,
        span: Span,
        phrase: &Phrase,
        target: &Phrase,
        deferred: &mut Deferred,
        out: &mut Out,
    ) {
        match self.term(phrase, deferred, out) {
            Some(term) => {
                let form = Form::Value(self.operand_of(target), term);
                self.emit_for(self.origins.of(phrase), form, span, out);
            }
            None => self.computed_record(phrase, target, deferred, out),
        }
    }

    /// Returns None for a phrase that `X = ⟨v⟩` cannot build.
    fn term(&mut self, phrase: &Phrase, deferred: &mut Deferred, out: &mut Out) -> Option<Term> {
        match phrase.node() {
            Node::Literal(literal) => Some(Term::Operand(self.literal(literal, phrase.span))),
            Node::List { heads, tail } => {
                let mut parts: Vec<Term> = heads
                    .iter()
                    .map(|head| {
                        self.field(head, Some(if heads.len() > 1 { "Item" } else { "Head" }), deferred, out)
                    })
                    .collect();
                parts.push(self.field(tail, Some("Tail"), deferred, out));
                while self.strict && parts.len() > 2 {
                    let pair = Term::List(parts.split_off(parts.len() - 2).into());
                    let rest = self.temporary(Kind::Value.called("Tail"), out);
                    let rest = self.operand_of(&rest);
                    self.emit(Form::Value(rest, pair), phrase.span, out);
                    parts.push(Term::Operand(rest));
                }
                Some(match constants(&parts).as_deref() {
                    Some([heads @ .., tail]) => constant(
                        heads.iter().rfold(*tail, |tail, &head| self.store.cons(head, tail)),
                        phrase.span,
                    ),
                    _ => Term::List(parts.into()),
                })
            }
            Node::Record { label, fields, open: false } => {
                let (shape, positions) = self.shape(label, fields)?;
                let mut parts: Vec<_> = positions
                    .into_iter()
                    .zip(fields)
                    .map(|(at, field)| (at, self.field(&field.value, feature_of(field), deferred, out)))
                    .collect();
                parts.sort_by_key(|&(position, _)| position);
                let parts: Vec<Term> = parts.into_iter().map(|(_, part)| part).collect();
                Some(match constants(&parts) {
                    Some(fields) => constant(self.store.record(shape, &fields), phrase.span),
                    None => Term::Record(shape, parts.into()),
                })
            }
            _ => None,
        }
    }

    fn field(
        &mut self,
        phrase: &Phrase,
        feature: Option<&str>,
        deferred: &mut Deferred,
        out: &mut Out,
    ) -> Term {
        if let Some(operand) = self.name_operand(phrase) {
            return Term::Operand(operand);
        }
        if !self.strict
            && let Some(term) = descend(|| self.term(phrase, deferred, out))
        {
            return term;
        }
        let temporary = self.temporary(part(phrase, feature), out);
        self.fill(phrase, &temporary, deferred, out);
        Term::Operand(self.operand_of(&temporary))
    }

    /// Binds a field's temporary at once if the field needs no computing, and defers it otherwise. As in
    /// Mozart, each side of an equation is treated by itself.
    fn fill(&mut self, phrase: &Phrase, temporary: &Phrase, deferred: &mut Deferred, out: &mut Out) {
        descend(|| match phrase.node() {
            Node::Literal(_) | Node::List { .. } | Node::Record { .. } => {
                self.construct(phrase.span, phrase, temporary, deferred, out)
            }
            Node::Unify(left, right) => {
                [left, right].into_iter().for_each(|side| self.fill(side, temporary, deferred, out))
            }
            Node::Identifier(_) => self.phrase(phrase, Some(temporary), out),
            _ => deferred.push((phrase.clone(), temporary.clone())),
        })
    }

    /// `L(F:X)` is ``{`record` L [F#X]}``.
    fn computed_record(&mut self, phrase: &Phrase, target: &Phrase, deferred: &mut Deferred, out: &mut Out) {
        let Node::Record { label, fields, open } = phrase.node() else { return };
        let at = At(phrase.span);
        if *open {
            return self.phrase(&at.base("`...`", Vec::new()), Some(target), out);
        }
        let pairs =
            with_features(fields).map(|(feature, value)| at.tuple("#", [feature, value.clone()])).collect();
        let list = self.temporary(Kind::Value.called("Fields"), out);
        self.construct(phrase.span, &at.list(pairs), &list, deferred, out);
        self.phrase(&at.base("`record`", vec![label.clone(), list]), Some(target), out);
    }

    /// The shape of a record whose label and features are all literals, and each field's position in it.
    pub(super) fn shape(&mut self, label: &Phrase, fields: &[Field]) -> Option<(ShapeId, Vec<usize>)> {
        let mut known = |phrase: &Phrase| match phrase.node() {
            Node::Literal(literal) => {
                Some(self.literal_value(literal)).and_then(|value| self.store.feature(value))
            }
            _ => None,
        };
        let label = known(label)?;
        let features: Vec<Value> =
            with_features(fields).map(|(feature, _)| known(&feature)).collect::<Option<_>>()?;
        let mut seen = FxHashSet::default();
        if let Some(twice) = features.iter().position(|&feature| !seen.insert(feature)) {
            let place = fields[twice].feature.as_ref().unwrap_or(&fields[twice].value).span;
            let fault =
                Diagnostic::error("this record has the same feature twice").label(place, "the second time");
            self.errors.push(fault.help("fields without a feature are numbered 1, 2, 3 and so on"));
        }
        let mut order: Vec<usize> = (0..fields.len()).collect();
        order.sort_by(|&left, &right| self.store.compare_features(features[left], features[right]));
        let mut positions = vec![0; fields.len()];
        order.iter().enumerate().for_each(|(position, &field)| positions[field] = position);
        Some((
            self.store.record_shape(label, order.iter().map(|&field| features[field]).collect()),
            positions,
        ))
    }

    pub(super) fn literal(&mut self, literal: &Literal, span: Span) -> Operand {
        Operand { place: Place::Constant(self.literal_value(literal)), name: None, span }
    }

    pub(super) fn literal_value(&mut self, literal: &Literal) -> Value {
        match literal {
            Literal::Atom(atom) => self.store.atom(atom),
            Literal::Integer(integer) => self.store.big(integer.clone()),
            Literal::Float(float) => self.store.float(*float),
            Literal::Boolean(boolean) => Value::boolean(*boolean),
            Literal::Unit => Value::UNIT,
        }
    }
}

/// Each field with its feature. Those written without one are numbered from 1.
pub fn with_features<'a>(
    fields: impl IntoIterator<Item = &'a Field>,
) -> impl Iterator<Item = (Phrase, &'a Phrase)> {
    let mut position = 0;
    fields.into_iter().map(move |Field { feature, value }| {
        position += usize::from(feature.is_none());
        (feature.clone().unwrap_or_else(|| At(value.span).integer(position)), value)
    })
}

pub fn feature_of(field: &Field) -> Option<&str> {
    field.feature.as_ref()?.atom().map(|atom| &**atom)
}

/// A part of a record is named for its feature, and a literal for itself.
fn part(phrase: &Phrase, feature: Option<&str>) -> NameHint {
    Kind::Value.of(phrase).after(feature.filter(|_| !matches!(phrase.node(), Node::Literal(_))))
}

fn constant(value: Value, span: Span) -> Term {
    Term::Operand(Operand { place: Place::Constant(value), name: None, span })
}

/// A record of literals is built once, ahead of the run.
fn constants(parts: &[Term]) -> Option<Vec<Value>> {
    let known = |part: &Term| match part {
        Term::Operand(Operand { place: Place::Constant(value), .. }) => Some(*value),
        _ => None,
    };
    parts.iter().map(known).collect()
}
