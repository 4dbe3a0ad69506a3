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

/// The texts that may be arguments, in groups of one kind each.
pub fn argument_pools(exercise: &Compiled) -> Vec<Vec<String>> {
    let mut pools: Vec<Vec<String>> =
        ARGUMENTS.iter().map(|pool| pool.iter().map(|&it| it.to_owned()).collect()).collect();
    pools.extend(Some(from_patterns(exercise)).filter(|pool| !pool.is_empty()));
    pools
}

/// Calls as a function, and some as a procedure, the shortest last.
pub fn calls(name: &str, arity: usize, pools: &[Vec<String>], most: usize) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut seen = FxHashSet::default();
    let mut argument = || {
        // Numbers, lists and its own shapes are what an exercise most likely takes.
        let pool = &pools[match random.usize(..pools.len() + 6) {
            extra if extra >= pools.len() => [0, 1, pools.len() - 1][extra % 3],
            pool => pool,
        }];
        format!(" {}", pool[random.usize(..pool.len())])
    };
    let call = |round: usize| match arity.checked_sub(1).filter(|_| !round.is_multiple_of(8)) {
        Some(inputs) => format!("{{{name}{}}}", (0..inputs).map(|_| argument()).collect::<String>()),
        None => format!("({{{name}{}}} unit)", (0..arity).map(|_| argument()).collect::<String>()),
    };
    let mut calls: Vec<String> =
        (0..most * 2).map(call).filter(|call| seen.insert(call.clone())).take(most).collect();
    calls.sort_by_key(|call| Reverse((call.len(), call.clone())));
    calls
}

/// Values of the shapes that the exercise takes apart, with each other and numbers in their fields.
fn from_patterns(compiled: &Compiled) -> Vec<String> {
    let code = &compiled.program.code;
    let store = &compiled.program.store;
    let machine = Machine::new(compiled.program.clone(), Default::default());
    let text = |value: Value| machine.anonymous_text(value, Step::START, 100);
    let mut leaves = Vec::new();
    let mut shapes = Vec::new();
    for statement in code.statements.iter().filter(|statement| !statement.library).take(2000) {
        match &statement.form {
            Form::Case(case) if let Pattern::Literal(value) = case.pattern => leaves.push(text(value)),
            Form::Case(case) if let Pattern::Record { shape, .. } = case.pattern => {
                shapes.push(store.shape(shape))
            }
            _ => {}
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    let mut pool = leaves.clone();
    shapes.retain(|shape| shape.label != Value::CONS && shape.width < 10);
    for shape in shapes.iter().cycle().take(40) {
        // The first fields are most often keys and values, and the others subtrees.
        let numbers = random.usize(..=shape.width);
        let field = |position| {
            let is_subtree = machine
                .store()
                .atom_text(shape.feature(position))
                .map(|name| ["left", "right", "l", "r"].contains(&name));
            let value = match is_subtree.map_or(position < numbers, |subtree| !subtree && numbers > 0)
                || pool.is_empty()
            {
                true => random.u8(1..6).to_string(),
                false => pool[random.usize(..pool.len())].clone(),
            };
            format!("{}:{value}", text(shape.feature(position)))
        };
        let record =
            format!("{}({})", text(shape.label), (0..shape.width).map(field).collect::<Vec<_>>().join(" "));
        pool.extend((record.len() < 200).then_some(record));
    }
    pool
}
