//! Arithmetic, comparison and selection.

use std::cmp::Ordering;

use num_traits::Zero;

use super::{Expected, Interrupt, Machine, Outcome};
use crate::oz::store::{Entity, Value};
use crate::oz::syntax::Operator;
use crate::trace::Limit;

impl Machine {
    #[inline(always)]
    pub(super) fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Outcome<Value> {
        let left = self.store.resolve(left);
        let right = self.store.resolve(right);
        if let (Some(left), Some(right)) = (left.as_small(), right.as_small())
            && let Some(value) = self.compute_in_64_bits(operator, left, right)
        {
            return Ok(value);
        }
        self.operate(operator, &[left, right])
    }

    /// Computes with integers of 64 bits. Gives None if the result needs more, or is an error.
    #[inline(always)]
    fn compute_in_64_bits(&mut self, operator: Operator, left: i64, right: i64) -> Option<Value> {
        Some(match operator {
            Operator::Add => self.store.integer(left.checked_add(right)?),
            Operator::Subtract => self.store.integer(left.checked_sub(right)?),
            Operator::Multiply => self.store.integer(left.checked_mul(right)?),
            Operator::Div => self.store.integer(left.checked_div(right)?),
            Operator::Mod => self.store.integer(left.checked_rem(right)?),
            Operator::Less => Value::boolean(left < right),
            Operator::AtMost => Value::boolean(left <= right),
            Operator::Greater => Value::boolean(left > right),
            Operator::AtLeast => Value::boolean(left >= right),
            Operator::Equal => Value::boolean(left == right),
            Operator::Unequal => Value::boolean(left != right),
            _ => return None,
        })
    }

    /// `operands` has at least as many values as the operator takes.
    pub fn operate(&mut self, operator: Operator, operands: &[Value]) -> Outcome<Value> {
        let mut ordered = |wanted: fn(Ordering) -> bool| {
            Ok(Value::boolean(self.compare(operands[0], operands[1])?.is_some_and(wanted)))
        };
        match operator {
            Operator::Less => ordered(Ordering::is_lt),
            Operator::AtMost => ordered(Ordering::is_le),
            Operator::Greater => ordered(Ordering::is_gt),
            Operator::AtLeast => ordered(Ordering::is_ge),
            Operator::Equal => Ok(Value::boolean(self.entailed(operands[0], operands[1])?)),
            Operator::Unequal => Ok(Value::boolean(!self.entailed(operands[0], operands[1])?)),
            Operator::Negate => self.negate(operands[0]),
            Operator::Select => self.select(operands[0], operands[1]),
            Operator::ReadOnly => Ok(self.read_only(operands[0])),
            Operator::Access => self.exchange(operands[0], None),
            Operator::Assign => self.exchange(operands[0], Some(operands[1])),
            Operator::Put => self.put(operands[0], operands[1], operands[2]),
            _ => self.arithmetic(operator, operands[0], operands[1]),
        }
    }

    fn arithmetic(&mut self, operator: Operator, left: Value, right: Value) -> Outcome<Value> {
        let left = self.determined(left)?;
        let right = self.determined(right)?;
        let operands = self.store.as_i64(left).zip(self.store.as_i64(right));
        if let Some(value) = operands.and_then(|(left, right)| self.compute_in_64_bits(operator, left, right))
        {
            return Ok(value);
        }
        let float = match (operator, self.store.as_float(left).zip(self.store.as_float(right))) {
            (Operator::Add, Some((left, right))) => left + right,
            (Operator::Subtract, Some((left, right))) => left - right,
            (Operator::Multiply, Some((left, right))) => left * right,
            (Operator::Divide, Some((left, right))) => left / right,
            (Operator::Divide, _) => return Err(self.mismatch(Expected::TwoFloats.words(), left, right)),
            _ => return self.compute_with_big_integers(operator, left, right),
        };
        Ok(self.store.float(float))
    }

    fn compute_with_big_integers(&mut self, operator: Operator, left: Value, right: Value) -> Outcome<Value> {
        let divides = matches!(operator, Operator::Div | Operator::Mod);
        let Some((first, second)) = self.store.as_big(left).zip(self.store.as_big(right)) else {
            return Err(self.mismatch(
                if divides { Expected::TwoIntegers } else { Expected::TwoNumbers }.words(),
                left,
                right,
            ));
        };
        let first = &*first;
        let second = &*second;
        self.reserve_integer(if operator == Operator::Multiply {
            first.bits() + second.bits()
        } else {
            first.bits()
        })?;
        let work = (first.bits() / 64 + 1)
            * (second.bits() / 64 + 1).min(if matches!(operator, Operator::Add | Operator::Subtract) {
                1
            } else {
                300
            });
        let integer = match operator {
            Operator::Add => first + second,
            Operator::Subtract => first - second,
            Operator::Multiply => first * second,
            _ if second.is_zero() => return Err(self.kernel_error("div0", &[left])),
            Operator::Div => first / second,
            _ => first % second,
        };
        self.work += work / 4;
        Ok(self.store.big(integer))
    }

    pub fn reserve_integer(&self, bits: u64) -> Outcome<()> {
        if bits > self.options.max_integer_bits() {
            Err(Interrupt::Stop(Limit::Integer))
        } else {
            self.reserve(bits as usize / 8)
        }
    }

    /// `error(kernel(type Expected Left Right) …)`
    pub fn mismatch(&mut self, expected: &str, left: Value, right: Value) -> Interrupt {
        let expected = self.store.atom(expected);
        self.kernel_error("type", &[expected, left, right])
    }

    fn negate(&mut self, value: Value) -> Outcome<Value> {
        let value = self.determined(value)?;
        match self.store.as_float(value) {
            Some(float) => Ok(self.store.float(-float)),
            None if self.store.is_integer(value) => {
                self.arithmetic(Operator::Subtract, Value::count(0), value)
            }
            None => Err(self.type_error(Expected::Number.words(), value)),
        }
    }

    /// Gives None if one of two floats is NaN.
    pub fn compare(&mut self, left: Value, right: Value) -> Outcome<Option<Ordering>> {
        let left = self.determined(left)?;
        let right = self.determined(right)?;
        let store = &self.store;
        if let Some((left, right)) = store.as_float(left).zip(store.as_float(right)) {
            Ok(left.partial_cmp(&right))
        } else if (store.is_integer(left) && store.is_integer(right))
            || store.atom_text(left).and(store.atom_text(right)).is_some()
        {
            Ok(Some(store.compare_features(left, right)))
        } else {
            Err(self.mismatch(Expected::TwoOrdered.words(), left, right))
        }
    }

    pub fn feature(&mut self, value: Value) -> Outcome<Value> {
        let value = self.determined(value)?;
        self.store
            .feature(value)
            .ok_or_else(|| self.type_error("a feature: an atom, an integer or a name", value))
    }

    /// `X.F`
    pub fn select(&mut self, holder: Value, feature: Value) -> Outcome<Value> {
        // Selecting from an unsupported module does not stop the run. Only using the result does.
        if let Some(Entity::Unsupported(name)) = self.store.entity(self.store.resolve(holder)) {
            if !self.ending.lacking_modules.contains(name) {
                self.ending.lacking_modules.push(name.clone());
            }
            return Ok(holder);
        }
        self.find(holder, feature)?.ok_or_else(|| {
            let kind = match self.store.entity(self.store.resolve(holder)) {
                Some(Entity::Array(_)) => "array",
                Some(Entity::Dictionary(_)) => "dict",
                _ => ".",
            };
            self.kernel_error(kind, &[holder, feature])
        })
    }

    /// What a record, chunk, object, array or dictionary has at a feature.
    pub fn find(&mut self, holder: Value, feature: Value) -> Outcome<Option<Value>> {
        let holder = self.determined(holder)?;
        let feature = self.feature(feature)?;
        Ok(match self.store.entity(holder) {
            Some(Entity::Chunk(record)) => self.store.field(*record, feature),
            Some(Entity::Object(object)) => self.store.field(object.features, feature),
            Some(Entity::Dictionary(table)) => table.get(feature),
            Some(Entity::Array(array)) => {
                let inside =
                    self.store.as_i64(feature).is_some_and(|index| (array.low..=array.high).contains(&index));
                inside.then(|| array.written.get(feature).unwrap_or(array.initial))
            }
            Some(Entity::Class(_) | Entity::Port(_) | Entity::Lock(_)) => None,
            _ if self.store.label(holder).is_some() => self.store.field(holder, feature),
            _ => return Err(self.type_error("a record", holder)),
        })
    }
}
