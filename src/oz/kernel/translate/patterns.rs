//! One pattern, as a list of flat tests.

use rustc_hash::FxHashSet;

use super::Translator;
use super::temporaries::Kind;
use super::terms::{feature_of, with_features};
use crate::oz::kernel::origin::Origin;
use crate::oz::kernel::{Case, Form, Pattern, StatementId};
use crate::oz::store::ShapeId;
use crate::oz::syntax::{At, Field, Name, Node, Operator, Phrase};
use crate::source::{Assured, Diagnostic, Span};

pub enum Test {
    Match(Phrase, Pattern),
    Holds(Phrase),
    /// Declares an identifier with a value. It cannot fail.
    Name(Phrase, Phrase),
}

/// The tests of one clause, while they are being found.
struct Plan {
    tests: Vec<(Test, Span)>,
    /// The patterns that are still to be taken apart, with their subjects. The last one is taken next.
    pending: Vec<(Phrase, Phrase)>,
    binds: FxHashSet<Name>,
    bound: FxHashSet<Name>,
    /// How many tests at the start only save identifiers that the pattern will hide.
    saved: usize,
}

impl Translator<'_> {
    pub(super) fn test(
        &mut self,
        test: Test,
        origin: Origin,
        whole: Span,
        span: Span,
        then: StatementId,
        otherwise: Option<StatementId>,
    ) -> StatementId {
        let statements = match test {
            Test::Match(subject, pattern) => {
                let case = Case {
                    subject: self.operand_of(&subject),
                    pattern,
                    then,
                    otherwise,
                    serial: None,
                    whole,
                };
                return self.add_for(Some(origin), Form::Case(Box::new(case)), span);
            }
            Test::Name(identifier, value) => {
                let mut statements =
                    self.with_temporaries(span, |this, out| this.phrase(&value, Some(&identifier), out));
                // It is a step of matching the pattern, wherever the value was written.
                statements.iter().for_each(|&id| self.code.statements[id.index()].span = span);
                statements.push(then);
                let body = self.sequence(&statements, span);
                return self.locals(&[identifier], body, span, false);
            }
            Test::Holds(condition) => self.with_temporaries(span, |this, out| {
                let test = this.named(&condition, Kind::Test, out);
                let otherwise =
                    otherwise.assured("a condition can fail").unwrap_or_else(|| this.add(Form::Skip, span));
                let test = this.operand_of(&test);
                this.emit_for(Some(origin), Form::If { test, then, otherwise }, span, out);
            }),
        };
        self.sequence(&statements, span)
    }

    /// The tests for some patterns, each with its subject, from left to right.
    pub(super) fn plan(
        &mut self,
        mut pending: Vec<(Phrase, Phrase)>,
        identifiers: &[Phrase],
    ) -> Vec<(Test, Span)> {
        let binds = identifiers.iter().filter_map(Phrase::name).cloned().collect();
        pending.reverse();
        let mut plan = Plan { tests: Vec::new(), pending, binds, bound: FxHashSet::default(), saved: 0 };
        while let Some((pattern, subject)) = plan.pending.pop() {
            let at = At(pattern.span);
            let test = match pattern.node() {
                Node::Wildcard => continue,
                Node::Identifier(name) if plan.bound.insert(name.clone()) => {
                    if subject.name() == Some(name) {
                        continue;
                    }
                    Test::Name(pattern.clone(), subject)
                }
                Node::Identifier(_) => Test::Holds(at.operation(Operator::Equal, &subject, &pattern)),
                Node::Escaped(_) => {
                    Test::Holds(at.operation(Operator::Equal, &subject, &self.unhidden(&pattern, &mut plan)))
                }
                Node::Literal(literal) => Test::Match(subject, Pattern::Literal(self.literal_value(literal))),
                Node::Unify(left, right) => {
                    let subject = self.unhidden(&subject, &mut plan);
                    plan.pending.extend([(right.clone(), subject.clone()), (left.clone(), subject)]);
                    continue;
                }
                Node::List { heads, tail } if heads.len() > 1 => {
                    let pair = |tail, head: &Phrase| at.node(Node::List { heads: vec![head.clone()], tail });
                    plan.pending.push((heads.iter().rfold(tail.clone(), pair), subject));
                    continue;
                }
                Node::List { heads, tail } => Test::Match(
                    subject,
                    self.flat(
                        ShapeId::CONS,
                        [(0, Some("Head"), &heads[0]), (1, Some("Tail"), tail)],
                        false,
                        &mut plan,
                    ),
                ),
                Node::Record { label, fields, open: false }
                    if fields.is_empty() && label.name().is_none() =>
                {
                    plan.pending.push((label.clone(), subject));
                    continue;
                }
                Node::Record { label, fields, open } => match self.shape(label, fields) {
                    Some((shape, positions)) => {
                        let fields = positions
                            .into_iter()
                            .zip(fields)
                            .map(|(at, field)| (at, feature_of(field), &field.value));
                        Test::Match(subject, self.flat(shape, fields, *open, &mut plan))
                    }
                    None => self.computed(at, &subject, label, fields, *open, &mut plan),
                },
                _ => {
                    let fault = Diagnostic::error("this cannot be a pattern").at(pattern.span);
                    self.errors.push(fault.help("a pattern is made of records, lists, literals and identifiers; put a test in a guard: `X andthen X > 0`"));
                    continue;
                }
            };
            plan.tests.push((test, pattern.span));
        }
        plan.tests
    }

    /// One level of a pattern. Whatever is nested in it is named, and left for later.
    fn flat<'p>(
        &mut self,
        shape: ShapeId,
        parts: impl IntoIterator<Item = (usize, Option<&'p str>, &'p Phrase)>,
        open: bool,
        plan: &mut Plan,
    ) -> Pattern {
        let mut fields = vec![None; self.store.shape(shape).width];
        let first = plan.pending.len();
        for (position, feature, part) in parts {
            fields[position] = match part.node() {
                Node::Wildcard if !self.strict => None,
                Node::Identifier(name) if plan.bound.insert(name.clone()) => Some(self.binder(part)),
                _ => {
                    let field = self.fresh(Kind::Value.called("Part").after(feature));
                    plan.pending.push((part.clone(), field.clone()));
                    Some(self.binder(&field))
                }
            };
        }
        plan.pending[first..].reverse();
        Pattern::Record { shape, fields: fields.into(), open }
    }

    /// A record whose label or features are known only at run time: one test, then a selection for each field.
    fn computed(
        &mut self,
        at: At,
        subject: &Phrase,
        label: &Phrase,
        fields: &[Field],
        open: bool,
        plan: &mut Plan,
    ) -> Test {
        let subject = self.unhidden(subject, plan);
        let label = self.unhidden(label, plan);
        let first = plan.pending.len();
        let mut features = Vec::new();
        for (feature, part) in with_features(fields) {
            let feature = self.unhidden(&feature, plan);
            let field = self.fresh(Kind::Value.called("Field"));
            plan.pending.push((field.clone(), at.operation(Operator::Select, &subject, &feature)));
            plan.pending.push((part.clone(), field));
            features.push(feature);
        }
        plan.pending[first..].reverse();
        Test::Holds(at.base("`matches`", vec![subject, label, at.list(features), at.boolean(open)]))
    }

    /// The phrase, or a copy made before the pattern hides its identifier.
    fn unhidden(&mut self, phrase: &Phrase, plan: &mut Plan) -> Phrase {
        if !phrase.name().is_some_and(|name| plan.binds.contains(name)) {
            return phrase.clone();
        }
        let copy = self.fresh(Kind::Value.of(phrase));
        plan.tests.insert(plan.saved, (Test::Name(copy.clone(), phrase.clone()), phrase.span));
        plan.saved += 1;
        copy
    }
}
