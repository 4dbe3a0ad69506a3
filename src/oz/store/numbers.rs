//! Numbers that do not fit in a word.

use std::borrow::Cow;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::{INDEX_LIMIT, Store, Tag, Value};

/// Each integer has exactly one form: the smallest that holds it.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Wide(i64),
    Big(Rc<BigInt>),
    Float(f64),
}

impl Number {
    pub(super) fn loose_bytes(&self) -> usize {
        if let Number::Big(big) = self { big.bits() as usize / 8 + 80 } else { 0 }
    }
}

/// The integers beyond a word that have been used as features. Each has one word for good, with an index
/// from `FIRST_FEATURE` on.
#[derive(Clone, Default)]
pub(super) struct LargeFeatures {
    all: Vec<Number>,
    index: FxHashMap<BigInt, Value>,
    pub bytes: usize,
}

const FIRST_FEATURE: usize = INDEX_LIMIT / 2;

impl Store {
    /// Gives None if the value is not an integer.
    pub(super) fn large_feature(&mut self, value: Value) -> Option<Value> {
        let integer = self.as_big(value)?.into_owned();
        let number = self.number(value)?.clone();
        Some(self.large_features.index.get(&integer).copied().unwrap_or_else(|| {
            let table = Rc::make_mut(&mut self.large_features);
            let feature = Value::new(Tag::Number, FIRST_FEATURE + table.all.len());
            table.bytes += number.loose_bytes() + 96;
            table.all.push(number);
            table.index.insert(integer, feature);
            feature
        }))
    }

    fn boxed(&mut self, number: Number) -> Value {
        self.numbers.push(number);
        Value::new(Tag::Number, self.numbers.len() - 1)
    }

    #[inline(always)]
    pub fn integer(&mut self, integer: i64) -> Value {
        Value::small(integer).unwrap_or_else(|| self.boxed(Number::Wide(integer)))
    }

    pub fn big(&mut self, integer: BigInt) -> Value {
        match integer.to_i64() {
            Some(narrow) => self.integer(narrow),
            None => {
                let number = Number::Big(Rc::new(integer));
                self.loose_bytes += number.loose_bytes();
                self.boxed(number)
            }
        }
    }

    pub fn float(&mut self, float: f64) -> Value {
        self.boxed(Number::Float(float))
    }

    pub fn number(&self, value: Value) -> Option<&Number> {
        let feature = || &self.large_features.all[value.index() - FIRST_FEATURE];
        value.is(Tag::Number).then(|| self.numbers.get(value.index()).unwrap_or_else(feature))
    }

    pub fn as_i64(&self, value: Value) -> Option<i64> {
        match self.number(value) {
            Some(Number::Wide(wide)) => Some(*wide),
            _ => value.as_small(),
        }
    }

    pub fn as_big(&self, value: Value) -> Option<Cow<'_, BigInt>> {
        match self.number(value) {
            Some(Number::Big(big)) => Some(Cow::Borrowed(big)),
            _ => self.as_i64(value).map(|narrow| Cow::Owned(narrow.into())),
        }
    }

    pub fn as_float(&self, value: Value) -> Option<f64> {
        match self.number(value) {
            Some(Number::Float(float)) => Some(*float),
            _ => None,
        }
    }

    pub fn is_integer(&self, value: Value) -> bool {
        value.is(Tag::Small) || matches!(self.number(value), Some(Number::Wide(_) | Number::Big(_)))
    }

    /// Whether two values that are not records are the same.
    #[inline(always)]
    pub fn same_atomic(&self, left: Value, right: Value) -> bool {
        left == right
            || (left.is(Tag::Number)
                && matches!((self.number(left), self.number(right)), (Some(left), Some(right)) if left == right))
    }
}

/// The fewest digits that read back as the same float, with `~` for minus.
pub fn float_text(float: f64) -> String {
    let text = match format!("{float:?}") {
        text if float.is_nan() => text.to_lowercase(),
        text if text.contains('.') => text,
        text => text.replace('e', ".0e"),
    };
    text.replace('-', "~")
}
