//! The value of an expression in a general state.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::MOST_CASES;
use super::linear::{Operation, Sum};
use crate::lis::expression::{Expression, Instruction, Operator};

const LARGEST_SUM: u64 = 300;

enum Value {
    Number(Sum),
    Truth(Vec<Outcome>),
}

/// One way in which a test can come out: the comparisons that lead there, and whether the test then holds.
pub type Outcome = (Vec<Comparison>, bool);

/// A sum, its order to 0, and whether the comparison is negated.
type Comparison = (Sum, Ordering, bool);

/// Returns None if the sum grows too large.
pub fn number(expression: &Expression, state: &[Sum]) -> Option<Sum> {
    if let Value::Number(sum) = value(expression, state)? { Some(sum) } else { None }
}

/// Returns None if a sum grows too large, or if there are too many outcomes.
pub fn outcomes(test: &Expression, state: &[Sum]) -> Option<Vec<Outcome>> {
    value(test, state).map(Value::truth)
}

impl Value {
    /// The constants `true` and `false` are stored as numbers.
    fn truth(self) -> Vec<Outcome> {
        match self {
            Value::Truth(ways) => ways,
            Value::Number(sum) => vec![(Vec::new(), sum != Sum::number(BigInt::default()))],
        }
    }
}

fn value(expression: &Expression, state: &[Sum]) -> Option<Value> {
    let mut stack: Vec<Value> = Vec::new();
    for instruction in &expression.code {
        let value = match instruction {
            Instruction::Constant(constant) => Value::Number(Sum::number(constant.big())),
            Instruction::Load(variable) => Value::Number(state[*variable].clone()),
            Instruction::Not => {
                Value::Truth(stack.pop()?.truth().into_iter().map(|(way, holds)| (way, !holds)).collect())
            }
            Instruction::Negate => match stack.pop()? {
                Value::Number(sum) => Value::Number(sum.times(&BigInt::from(-1))),
                Value::Truth(_) => return None,
            },
            Instruction::Binary(operator, _) => {
                let right = stack.pop()?;
                let left = stack.pop()?;
                binary(*operator, left, right)?
            }
        };
        match &value {
            Value::Number(sum) if sum.size > LARGEST_SUM => return None,
            Value::Truth(ways) if ways.len() > MOST_CASES => return None,
            _ => stack.push(value),
        }
    }
    stack.pop()
}

fn binary(operator: Operator, left: Value, right: Value) -> Option<Value> {
    Some(match (operator, left, right) {
        (Operator::And | Operator::Or | Operator::Implies | Operator::Equivalent, left, right) => {
            let right = right.truth();
            let combine = |(way, holds): Outcome| match (operator, holds) {
                (Operator::And, false) | (Operator::Or, true) => vec![(way, holds)],
                (Operator::Implies, false) => vec![(way, true)],
                _ => {
                    let is_negated = operator == Operator::Equivalent && !holds;
                    right
                        .iter()
                        .map(|(more, holds)| ([&way[..], more].concat(), *holds != is_negated))
                        .collect()
                }
            };
            Value::Truth(left.truth().into_iter().flat_map(combine).collect())
        }
        (_, Value::Number(left), Value::Number(right)) => Value::Number(match operator {
            Operator::Compare(order, negated) => {
                let way = |holds: bool| (vec![(left.minus(&right), order, negated == holds)], holds);
                return Some(Value::Truth(vec![way(true), way(false)]));
            }
            Operator::Add => left.plus(&right),
            Operator::Subtract => left.minus(&right),
            Operator::Multiply => left.combined(Operation::Product, &right),
            Operator::Divide => left.combined(Operation::Quotient, &right),
            _ => left.combined(Operation::Remainder, &right),
        }),
        _ => return None,
    })
}
