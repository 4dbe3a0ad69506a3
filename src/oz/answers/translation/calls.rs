//! Makes up the calls with which an answer and its exercise are tried.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::oz::compile::Compiled;
use crate::oz::kernel::{Form, Pattern};
use crate::oz::machine::Machine;
use crate::oz::store::Value;
use crate::trace::Step;

const ARGUMENTS: &[&[&str]] = &[
    &["2", "3", "0", "1", "5", "~1"],
    &["nil", "[1]", "[2 3]", "[3 1 2]", "[1 2 2 5]"],
    &["fun {$ X} X+1 end", "fun {$ X} X>1 end", "fun {$ X Y} 2*X+Y end", "fun {$ X Y} X<Y end"],
    &["true", "false", "a", "2.0", "0.5", "[[1] [2 3]]", "[a b]"],
];

/// An expression that calls a procedure of the exercise.
#[derive(Clone)]
pub struct Call {
    /// The name of that procedure.
    pub callee: String,
    pub text: String,
    /// Whether the value of the expression is the procedure's own result.
    gives_result: bool,
}

/// A value that shows what it is only when it is used.
#[derive(Clone, Copy)]
pub enum Opaque {
    Procedure {
        arity: usize,
    },
    /// It may be a lazy list.
    Unbound,
}

impl Call {
    /// An expression that uses the result of this call.
    pub fn using_result(&self, result: Opaque) -> Option<Call> {
        if !self.gives_result {
            return None;
        }
        let call = &self.text;
        let text = match result {
            Opaque::Procedure { arity: 1 } => format!("local P={call} in {{P}}#{{P}} end"),
            Opaque::Procedure { arity: 2 } => format!("local P={call} in {{P 7}}#{{P 4}} end"),
            Opaque::Procedure { .. } => return None,
            Opaque::Unbound => format!("local L={call} in {{List.take L 3}} end"),
        };
        Some(Call { callee: self.callee.clone(), text, gives_result: false })
    }
}

/// The texts that may be arguments, in groups of one kind each.
pub fn argument_pools(exercise: &Compiled) -> Vec<Vec<String>> {
    let mut pools: Vec<Vec<String>> =
        ARGUMENTS.iter().map(|pool| pool.iter().map(|&it| it.to_owned()).collect()).collect();
    pools.extend(Some(from_patterns(exercise)).filter(|pool| !pool.is_empty()));
    pools
}

/// Most calls use the procedure as a function, and some as a procedure. The shortest call comes last.
pub fn calls(name: &str, arity: usize, pools: &[Vec<String>], most: usize) -> Vec<Call> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut seen = FxHashSet::default();
    let mut argument = || {
        // An exercise most likely takes numbers, lists, or values that match its own patterns.
        let pool = &pools[match random.usize(..pools.len() + 6) {
            extra if extra >= pools.len() => [0, 1, pools.len() - 1][extra % 3],
            pool => pool,
        }];
        format!(" {}", pool[random.usize(..pool.len())])
    };
    let call = |round: usize| {
        let gives_result = arity > 0 && !round.is_multiple_of(8);
        let arguments: String = (0..arity - usize::from(gives_result)).map(|_| argument()).collect();
        let text = if gives_result {
            format!("{{{name}{arguments}}}")
        } else {
            format!("({{{name}{arguments}}} unit)")
        };
        Call { callee: name.to_owned(), text, gives_result }
    };
    let mut calls: Vec<Call> =
        (0..most * 2).map(call).filter(|call| seen.insert(call.text.clone())).take(most).collect();
    calls.sort_by_cached_key(|call| Reverse((call.text.len(), call.text.clone())));
    calls
}

/// Values that match the patterns of the exercise. Their fields hold numbers and other such values.
fn from_patterns(compiled: &Compiled) -> Vec<String> {
    let code = &compiled.program.code;
    let store = &compiled.program.store;
    let machine = Machine::new(compiled.program.clone(), Default::default());
    let text = |value: Value| machine.anonymous_text(value, Step::START, 100);
    let mut pool = Vec::new();
    let mut shapes = Vec::new();
    for statement in code.statements.iter().filter(|statement| !statement.library).take(2000) {
        match &statement.form {
            Form::Case(case) if let Pattern::Literal(value) = case.pattern => pool.push(text(value)),
            Form::Case(case) if let Pattern::Record { shape, .. } = case.pattern => {
                shapes.push(store.shape(shape))
            }
            _ => {}
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    shapes.retain(|shape| shape.label != Value::CONS && shape.width < 10);
    for shape in shapes.iter().cycle().take(40) {
        // The first fields are most often keys and values, and the others subtrees.
        let numbers = random.usize(..=shape.width);
        let field = |position| {
            let is_subtree = machine
                .store()
                .atom_text(shape.feature(position))
                .map(|name| ["left", "right", "l", "r"].contains(&name));
            let is_number = is_subtree.map_or(position < numbers, |subtree| !subtree && numbers > 0);
            let value = if is_number || pool.is_empty() {
                random.u8(1..6).to_string()
            } else {
                pool[random.usize(..pool.len())].clone()
            };
            format!("{}:{value}", text(shape.feature(position)))
        };
        let record =
            format!("{}({})", text(shape.label), (0..shape.width).map(field).collect::<Vec<_>>().join(" "));
        pool.extend((record.len() < 200).then_some(record));
    }
    pool
}
