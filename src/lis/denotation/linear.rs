//! Integers in a general state, as sums of multiples of unknowns, and what a case assumes of them.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{One, Signed, Zero};

use crate::lis::expression::Variable;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unknown {
    /// σ v
    Start(Variable),
    /// The nth number read, from 1.
    Read(usize),
    /// A product, quotient or remainder that is not linear.
    Other(Operation, Rc<[Sum; 2]>),
}

/// The terms of a sum are written in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operation {
    Remainder,
    Quotient,
    Product,
}

impl Operation {
    fn sign(self) -> char {
        match self {
            Operation::Remainder => '%',
            Operation::Quotient => '/',
            Operation::Product => '×',
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sum {
    terms: BTreeMap<Unknown, BigInt>,
    constant: BigInt,
    /// Roughly how long the sum is when it is written.
    pub size: u64,
}

impl Sum {
    fn new(mut terms: BTreeMap<Unknown, BigInt>, constant: BigInt) -> Sum {
        terms.retain(|_, factor| !factor.is_zero());
        let size = |(unknown, factor): (&Unknown, &BigInt)| {
            1 + factor.bits() / 16
                + if let Unknown::Other(_, parts) = unknown { parts[0].size + parts[1].size } else { 0 }
        };
        Sum { size: 1 + constant.bits() / 16 + terms.iter().map(size).sum::<u64>(), terms, constant }
    }

    pub fn number(constant: BigInt) -> Sum {
        Sum::new(BTreeMap::new(), constant)
    }

    pub fn unknown(unknown: Unknown) -> Sum {
        Sum::new([(unknown, BigInt::one())].into(), BigInt::zero())
    }

    fn as_constant(&self) -> Option<&BigInt> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn times(&self, by: &BigInt) -> Sum {
        Sum::new(
            self.terms.iter().map(|(unknown, factor)| (unknown.clone(), factor * by)).collect(),
            &self.constant * by,
        )
    }

    pub fn plus(&self, other: &Sum) -> Sum {
        let mut terms = self.terms.clone();
        other.terms.iter().for_each(|(unknown, factor)| *terms.entry(unknown.clone()).or_default() += factor);
        Sum::new(terms, &self.constant + &other.constant)
    }

    pub fn minus(&self, other: &Sum) -> Sum {
        self.plus(&other.times(&-BigInt::one()))
    }

    /// Division by zero gives 0.
    pub fn combined(&self, operation: Operation, other: &Sum) -> Sum {
        match (operation, self.as_constant(), other.as_constant()) {
            (Operation::Product, Some(factor), _) => other.times(factor),
            (Operation::Product, _, Some(factor)) => self.times(factor),
            (_, _, Some(zero)) if zero.is_zero() => Sum::number(BigInt::zero()),
            (Operation::Quotient, Some(left), Some(right)) => Sum::number(left.div_floor(right)),
            (_, Some(left), Some(right)) => Sum::number(left.mod_floor(right)),
            _ => Sum::unknown(Unknown::Other(operation, Rc::new([self.clone(), other.clone()]))),
        }
    }

    pub fn text(&self, name: &dyn Fn(&Unknown) -> String) -> String {
        let grouped = |sum: &Sum| match sum.text(name) {
            text if sum.size > 2 || text.contains(['+', '−', '×']) => format!("({text})"),
            text => text,
        };
        let term = |(unknown, factor): (&Unknown, &BigInt)| {
            let (own, scaled) = match unknown {
                Unknown::Other(operation, parts) => {
                    (format!("{} {} {}", grouped(&parts[0]), operation.sign(), grouped(&parts[1])), true)
                }
                _ => (name(unknown), false),
            };
            let own = if scaled && !factor.is_one() { format!("({own})") } else { own };
            (
                factor.is_negative(),
                if factor.abs().is_one() { own } else { format!("{} × {own}", factor.abs()) },
            )
        };
        let mut parts: Vec<(bool, String)> = self.terms.iter().map(term).collect();
        parts.extend(
            (!self.constant.is_zero() || parts.is_empty())
                .then(|| (self.constant.is_negative(), self.constant.abs().to_string())),
        );
        if parts[0].0 {
            parts.sort_by_key(|&(negative, _)| negative);
        }
        let signed = |(index, (negative, text)): (usize, &(bool, String))| {
            [["", "−"], [" + ", " − "]][index.min(1)][usize::from(*negative)].to_owned() + text
        };
        parts.iter().enumerate().map(signed).collect()
    }

    #[cfg(feature = "harness")]
    pub fn evaluate(&self, value: &dyn Fn(&Unknown) -> BigInt) -> BigInt {
        let one = |unknown: &Unknown| match unknown {
            Unknown::Other(operation, parts) => {
                Sum::number(parts[0].evaluate(value))
                    .combined(*operation, &Sum::number(parts[1].evaluate(value)))
                    .constant
            }
            _ => value(unknown),
        };
        self.terms.iter().map(|(unknown, factor)| factor * one(unknown)).sum::<BigInt>() + &self.constant
    }
}

/// The values that a sum may have: from `low` to `high`, except for the `holes`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Range {
    low: Option<BigInt>,
    high: Option<BigInt>,
    holes: BTreeSet<BigInt>,
}

/// The range that a case assumes for each of some sums. Such a sum has no constant, and its first factor is
/// positive.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assumptions(Vec<(Sum, Range)>);

impl Assumptions {
    /// Adds the assumption that `sum` is in this order to 0, or with `negated` that it is not. Returns None if
    /// that contradicts the other assumptions.
    pub fn and(&self, sum: &Sum, order: Ordering, negated: bool) -> Option<Assumptions> {
        let Some(first) = sum.terms.values().next() else {
            return ((sum.constant.cmp(&BigInt::zero()) == order) != negated).then(|| self.clone());
        };
        let (sum, order) = if first.is_negative() {
            (sum.times(&-BigInt::one()), order.reverse())
        } else {
            (sum.clone(), order)
        };
        let bound = -&sum.constant;
        let sum = Sum::new(sum.terms, BigInt::zero());
        let mut all = self.0.clone();
        let at = all.iter().position(|(other, _)| *other == sum).unwrap_or_else(|| {
            all.push((sum, Range::default()));
            all.len() - 1
        });
        let Range { low, high, holes } = &mut all[at].1;
        let (least, most) = match (order, negated) {
            (Ordering::Less, false) => (None, Some(&bound - 1)),
            (Ordering::Less, true) => (Some(bound), None),
            (Ordering::Greater, false) => (Some(&bound + 1), None),
            (Ordering::Greater, true) => (None, Some(bound)),
            (Ordering::Equal, false) => (Some(bound.clone()), Some(bound)),
            (Ordering::Equal, true) => {
                holes.insert(bound);
                (None, None)
            }
        };
        *low = low.take().max(least);
        *high = high.take().into_iter().chain(most).min();
        for (end, inwards) in [(&mut *low, 1), (&mut *high, -1)] {
            while let Some(end) = end.as_mut().filter(|end| holes.contains(&**end)) {
                *end += inwards;
            }
        }
        holes.retain(|hole| {
            low.as_ref().is_none_or(|low| low < hole) && high.as_ref().is_none_or(|high| hole < high)
        });
        let possible = low.as_ref().zip(high.as_ref()).is_none_or(|(low, high)| low <= high);
        possible.then_some(Assumptions(all))
    }

    /// The sum with each unknown replaced by its value, where these assumptions leave it only one.
    pub fn put_into(&self, sum: &Sum) -> Sum {
        let value = |unknown: &Unknown| {
            let alone = Sum::unknown(unknown.clone());
            let range = self.0.iter().find(|(other, _)| *other == alone).map(|(_, range)| range);
            match (range, unknown) {
                (Some(Range { low: Some(low), high: Some(high), .. }), _) if low == high => {
                    Sum::number(low.clone())
                }
                (_, Unknown::Other(operation, parts)) => {
                    self.put_into(&parts[0]).combined(*operation, &self.put_into(&parts[1]))
                }
                _ => alone,
            }
        };
        let terms = sum.terms.iter().map(|(unknown, factor)| value(unknown).times(factor));
        terms.fold(Sum::number(sum.constant.clone()), |all, term| all.plus(&term))
    }

    /// The text is empty if nothing is assumed.
    pub fn text(&self, name: &dyn Fn(&Unknown) -> String) -> String {
        let mut parts = Vec::new();
        for (sum, Range { low, high, holes }) in &self.0 {
            let left = Sum::new(
                sum.terms.clone().into_iter().filter(|(_, factor)| factor.is_positive()).collect(),
                BigInt::zero(),
            );
            let comparison = |sign: &str, bound: &BigInt| {
                format!(
                    "{} {sign} {}",
                    left.text(name),
                    left.minus(sum).plus(&Sum::number(bound.clone())).text(name)
                )
            };
            match (low, high) {
                (Some(low), Some(high)) if low == high => parts.push(comparison("=", low)),
                _ => {
                    parts.extend(low.iter().map(|low| {
                        if low.is_one() { comparison(">", &BigInt::zero()) } else { comparison("≥", low) }
                    }));
                    parts.extend(high.iter().map(|high| {
                        if (-high).is_one() {
                            comparison("<", &BigInt::zero())
                        } else {
                            comparison("≤", high)
                        }
                    }));
                }
            }
            parts.extend(holes.iter().map(|hole| comparison("≠", hole)));
        }
        parts.join(" ∧ ")
    }

    #[cfg(feature = "harness")]
    pub fn hold(&self, value: &dyn Fn(&Unknown) -> BigInt) -> bool {
        self.0.iter().all(|(sum, Range { low, high, holes })| {
            let number = sum.evaluate(value);
            low.iter().all(|low| *low <= number)
                && high.iter().all(|high| number <= *high)
                && !holes.contains(&number)
        })
    }
}
