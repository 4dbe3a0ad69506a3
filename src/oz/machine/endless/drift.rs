//! How a value differs from one round of a loop to the next, and what arithmetic makes of that.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::oz::store::{Store, Tag, Value};
use crate::oz::syntax::Operator;
use crate::trace::Step;

/// Two values that have more parts than this are not compared to their end.
const MOST_COMPARED: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Drift {
    /// It is the same in every round.
    Same,
    /// It is an integer to which each round adds this much, which is not zero.
    By(i64),
    /// It is an integer in every round, or a float in every round.
    Number,
    /// Each round has an unbound variable of its own here.
    Fresh,
    /// It is a record of the same shape in every round, and some of its fields differ.
    Fields(Rc<[Drift]>),
    /// Nothing is known, except that one round has passed on a field of what it was given.
    Smaller,
    Unknown,
}

/// A value as it is in some state.
#[derive(Clone, Copy)]
pub struct Sample {
    pub value: Value,
    pub state: Step,
}

impl Sample {
    fn resolved(self, store: &Store) -> Value {
        store.resolve_at(self.value, self.state)
    }
}

impl Drift {
    pub fn by(slope: Option<i64>) -> Drift {
        match slope {
            Some(0) => Drift::Same,
            Some(slope) => Drift::By(slope),
            None => Drift::Number,
        }
    }

    pub fn record(fields: Vec<Drift>) -> Drift {
        if fields.iter().all(|field| *field == Drift::Same) {
            Drift::Same
        } else {
            Drift::Fields(fields.into())
        }
    }

    /// The strongest claim that fits two rounds in a row. It is only a guess until the proof shows that a round keeps it.
    pub fn guess(store: &Store, before: Sample, after: Sample) -> Drift {
        let whole = Drift::guess_whole(store, before, after);
        let old = before.resolved(store);
        let new = after.resolved(store);
        if whole != Drift::Unknown || !old.is(Tag::Record) || store.shape_of(old) != store.shape_of(new) {
            return whole;
        }
        let field = |(&old, &new): (&Value, &Value)| {
            Drift::guess_whole(store, Sample { value: old, ..before }, Sample { value: new, ..after })
        };
        Drift::record(store.fields(old).iter().zip(store.fields(new)).map(field).collect())
    }

    fn guess_whole(store: &Store, before: Sample, after: Sample) -> Drift {
        let old = before.resolved(store);
        let new = after.resolved(store);
        let both = |test: &dyn Fn(Value) -> bool| test(old) && test(new);
        if are_equal(store, before, after) {
            Drift::Same
        } else if both(&|value| value.is(Tag::Variable)) {
            Drift::Fresh
        } else if both(&|value| store.is_integer(value)) {
            Drift::by(store.as_i64(new).zip(store.as_i64(old)).and_then(|(new, old)| new.checked_sub(old)))
        } else if both(&|value| store.as_float(value).is_some()) {
            Drift::Number
        } else if store.fields(old).iter().any(|&field| store.resolve_at(field, after.state) == new) {
            Drift::Smaller
        } else {
            Drift::Unknown
        }
    }

    /// The guess that is left when a round that started with this one has passed on `found`.
    pub fn widened(&self, found: &Drift) -> Drift {
        use Drift::{By, Fields, Number, Same, Smaller, Unknown};
        match (self, found) {
            _ if self == found => self.clone(),
            (Smaller, _) => Smaller,
            (Same | By(_) | Number, Same | By(_) | Number) => Number,
            (Fields(own), Fields(other)) if own.len() == other.len() => {
                Fields(own.iter().zip(other.iter()).map(|(own, other)| own.widened(other)).collect())
            }
            _ => Unknown,
        }
    }

    /// Whether every round has the same values here. A result goes to a new variable each time.
    pub fn repeats(&self) -> bool {
        match self {
            Drift::Same | Drift::Fresh => true,
            Drift::Fields(fields) => fields.iter().all(Drift::repeats),
            Drift::By(_) | Drift::Number | Drift::Smaller | Drift::Unknown => false,
        }
    }

    /// Whether a value that is a number in the recorded round is the same kind of number in every round.
    pub fn is_numeric(&self) -> bool {
        matches!(self, Drift::Same | Drift::By(_) | Drift::Number)
    }

    pub fn slope(&self) -> Option<i64> {
        match *self {
            Drift::Same => Some(0),
            Drift::By(slope) => Some(slope),
            _ => None,
        }
    }

    pub fn field(&self, position: usize) -> Drift {
        match self {
            Drift::Same => Drift::Same,
            Drift::Fields(fields) => fields.get(position).cloned().unwrap_or(Drift::Unknown),
            _ => Drift::Unknown,
        }
    }
}

fn are_equal(store: &Store, before: Sample, after: Sample) -> bool {
    let mut pending = vec![(before.value, after.value)];
    for _ in 0..MOST_COMPARED {
        let Some((old, new)) = pending.pop() else { return true };
        let old = store.resolve_at(old, before.state);
        let new = store.resolve_at(new, after.state);
        if old != new && old.is(Tag::Record) && store.shape_of(old) == store.shape_of(new) {
            pending.extend(store.fields(old).iter().copied().zip(store.fields(new).iter().copied()).rev());
        } else if !store.same_atomic(old, new) {
            return false;
        }
    }
    false
}

/// An operand: how it drifts, and what it is in the recorded round if that is an integer of 64 bits.
pub struct Side {
    pub drift: Drift,
    pub integer: Option<i64>,
}

/// The drift of a result, for numeric operands. Gives None if a later round might divide by zero.
pub fn calculate(operator: Operator, left: &Side, right: &Side) -> Option<Drift> {
    let slopes = left.drift.slope().zip(right.drift.slope());
    Some(match (operator, slopes) {
        (_, Some((0, 0))) => Drift::Same,
        (Operator::Add, Some((left, right))) => Drift::by(left.checked_add(right)),
        (Operator::Subtract, Some((left, right))) => Drift::by(left.checked_sub(right)),
        (Operator::Multiply, Some((slope, 0))) => {
            Drift::by(right.integer.and_then(|it| it.checked_mul(slope)))
        }
        (Operator::Multiply, Some((0, slope))) => {
            Drift::by(left.integer.and_then(|it| it.checked_mul(slope)))
        }
        // A remainder has the sign of the dividend, so that must move away from zero.
        (Operator::Mod, Some((slope, 0)))
            if right.integer.and_then(|divisor| slope.checked_rem(divisor)) == Some(0)
                && left.integer.is_some_and(|dividend| dividend.signum() == slope.signum()) =>
        {
            Drift::Same
        }
        (Operator::Div | Operator::Mod, _) if right.drift != Drift::Same => return None,
        _ => Drift::Number,
    })
}

/// Whether a comparison of two integers gives the same answer in all later rounds. Gives None if that is not known.
pub fn keeps_its_answer(operator: Operator, left: &Side, right: &Side) -> Option<bool> {
    let gap = i128::from(left.integer?) - i128::from(right.integer?);
    let slope = i128::from(left.drift.slope()?) - i128::from(right.drift.slope()?);
    let holds: fn(Ordering) -> bool = match operator {
        _ if slope == 0 => return Some(true),
        Operator::Less | Operator::AtLeast => Ordering::is_lt,
        Operator::AtMost | Operator::Greater => Ordering::is_le,
        // The two sides move apart, or they step past each other.
        _ => return Some(gap.signum() == slope.signum() || gap % slope != 0),
    };
    Some(holds(gap.cmp(&0)) == holds(slope.cmp(&0)))
}
