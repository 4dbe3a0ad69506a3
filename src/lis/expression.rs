//! Expressions, in postfix order so that a long one needs no recursion, and the integers they give.

use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer as _;

use crate::source::Span;

pub type Variable = usize;
/// σ: a value for each variable of the program.
pub type State = Vec<Integer>;

/// Each number has one form: `Big` only if it does not fit in `Small`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Integer {
    Small(i64),
    Big(Rc<BigInt>),
}

impl Integer {
    pub const ZERO: Integer = Integer::Small(0);

    pub fn parse(text: &str) -> Option<Integer> {
        let text = text.trim().replace('−', "-");
        let digits = text.strip_prefix(['-', '+']).unwrap_or(&text);
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok().map(Integer::from_big))?
    }

    fn from_big(big: BigInt) -> Integer {
        i64::try_from(&big).map_or_else(|_| Integer::Big(Rc::new(big)), Integer::Small)
    }

    pub fn big(&self) -> BigInt {
        match self {
            Integer::Small(small) => (*small).into(),
            Integer::Big(big) => (**big).clone(),
        }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Integer::Small(_) => 64,
            Integer::Big(big) => big.bits(),
        }
    }

    /// A number with far more than `most` digits is only described.
    pub fn text(&self, most: usize) -> String {
        match self {
            Integer::Small(small) => small.to_string(),
            Integer::Big(big) if big.bits() / 4 > most.max(200) as u64 => {
                format!("<about {} digits>", big.bits() * 30103 / 100_000)
            }
            Integer::Big(big) => big.to_string(),
        }
    }

    pub fn is_true(&self) -> bool {
        *self != Integer::ZERO
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Tests whether the two operands are in this order. If the flag is set, the result is negated.
    Compare(Ordering, bool),
    And,
    Or,
    Implies,
    Equivalent,
}

impl Operator {
    /// Returns None if the result does not fit in 64 bits, or if a divisor is not positive.
    #[inline(always)]
    fn on_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operator::And => Some((left != 0 && right != 0).into()),
            Operator::Or => Some((left != 0 || right != 0).into()),
            Operator::Implies => Some((left == 0 || right != 0).into()),
            Operator::Equivalent => Some(((left != 0) == (right != 0)).into()),
            Operator::Compare(order, negated) => Some(((left.cmp(&right) == order) != negated).into()),
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => (right > 0).then(|| left.div_euclid(right)),
            Operator::Remainder => (right > 0).then(|| left.rem_euclid(right)),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Instruction {
    /// Booleans are 0 and 1.
    Constant(Integer),
    Load(Variable),
    Negate,
    Not,
    Binary(Operator, Span),
}

pub struct Expression {
    pub code: Vec<Instruction>,
    pub span: Span,
}

/// Evaluates expressions, and records the work done and the divisions by zero.
#[derive(Clone, Default)]
pub struct Evaluator {
    stack: Vec<Integer>,
    max_bits: u64,
    /// The work done so far, counted in operations and in 64-bit words.
    pub work: u64,
    /// Each place that has divided by zero.
    pub zero_divisions: Vec<Span>,
}

impl Evaluator {
    pub fn new(max_bits: u64) -> Evaluator {
        Evaluator { max_bits, ..Evaluator::default() }
    }

    /// ⟦e⟧σ, or None if an integer would be too large.
    #[inline]
    pub fn value(&mut self, expression: &Expression, state: &State) -> Option<Integer> {
        // Most expressions are one operand, or two small ones and an operator.
        let operand = |instruction: &Instruction| match *instruction {
            Instruction::Constant(Integer::Small(small)) => Some(small),
            Instruction::Load(variable) if let Integer::Small(small) = state[variable] => Some(small),
            _ => None,
        };
        let small = match &expression.code[..] {
            [only] => operand(only),
            [left, right, Instruction::Binary(operator, _)] => {
                operand(left).zip(operand(right)).and_then(|(left, right)| operator.on_small(left, right))
            }
            _ => None,
        };
        small.map(Integer::Small).or_else(|| self.any_value(expression, state))
    }

    fn any_value(&mut self, expression: &Expression, state: &State) -> Option<Integer> {
        self.stack.clear();
        for instruction in &expression.code {
            let value = match instruction {
                Instruction::Constant(constant) => constant.clone(),
                Instruction::Load(variable) => state[*variable].clone(),
                Instruction::Not => Integer::Small((!self.stack.pop()?.is_true()).into()),
                Instruction::Negate => self
                    .stack
                    .pop()
                    .and_then(|value| self.binary(Operator::Subtract, &Integer::ZERO, &value))?,
                Instruction::Binary(operator, span) => {
                    let right = self.stack.pop()?;
                    let left = self.stack.pop()?;
                    if matches!(operator, Operator::Divide | Operator::Remainder) && right == Integer::ZERO {
                        self.zero_divisions.extend(
                            (self.zero_divisions.len() < 10 && !self.zero_divisions.contains(span))
                                .then_some(*span),
                        );
                        Integer::ZERO
                    } else {
                        self.binary(*operator, &left, &right)?
                    }
                }
            };
            self.work += value.bits().div_ceil(64);
            self.stack.push(value);
        }
        self.stack.pop()
    }

    fn binary(&self, operator: Operator, left: &Integer, right: &Integer) -> Option<Integer> {
        let small = match (operator, left, right) {
            (_, &Integer::Small(left), &Integer::Small(right)) => operator.on_small(left, right),
            (Operator::Compare(order, negated), ..) => {
                Some(((left.big().cmp(&right.big()) == order) != negated).into())
            }
            _ => None,
        };
        small.map(Integer::Small).or_else(|| {
            Some(Integer::from_big(match operator {
                Operator::Multiply if left.bits() + right.bits() > self.max_bits => return None,
                Operator::Multiply => left.big() * right.big(),
                Operator::Add => left.big() + right.big(),
                Operator::Subtract => left.big() - right.big(),
                Operator::Divide => left.big().div_floor(&right.big()),
                _ => left.big().mod_floor(&right.big()),
            }))
        })
    }
}
