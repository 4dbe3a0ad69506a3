//! The modules Value, Bool, Unit, Name, Literal and Procedure, and the backquoted operators.

use std::cmp::Ordering;

use crate::oz::machine::{
    Builtin, Effects as E, Expected, Interrupt, Machine, Outcome, Primitive as P, Reason, Rule,
};
use crate::oz::store::{Entity, Tag, Value};
use crate::oz::syntax::Operator;

pub const PRIMITIVES: &[P] = &[
    P::procedure("Value.'=' `=`", 2, E::UNIFY.and(E::WAIT), |m, a| m.unify(a[0], a[1]).map(|()| Value::UNIT)),
    P::function("Value.'==' `==`", 2, E::WAIT, |m, a| m.operate(Operator::Equal, a)),
    P::function("Value.'\\\\=' `\\\\=` `\\=`", 2, E::WAIT, |m, a| m.operate(Operator::Unequal, a)),
    P::function("Value.'<' `<`", 2, E::WAIT, |m, a| m.operate(Operator::Less, a)),
    P::function("Value.'=<' `=<`", 2, E::WAIT, |m, a| m.operate(Operator::AtMost, a)),
    P::function("Value.'>' `>`", 2, E::WAIT, |m, a| m.operate(Operator::Greater, a)),
    P::function("Value.'>=' `>=`", 2, E::WAIT, |m, a| m.operate(Operator::AtLeast, a)),
    P::function("Value.'.' `.`", 2, E::READER, |m, a| m.operate(Operator::Select, a)),
    P::function("Value.'!!' Value.readOnly `!!`", 1, E::NEW_VARIABLES, |m, a| {
        m.operate(Operator::ReadOnly, a)
    }),
    P::function("Value.max Max", 2, E::WAIT, |m, a| {
        Ok(a[usize::from(m.compare(a[0], a[1])? == Some(Ordering::Less))])
    }),
    P::function("Value.min Min", 2, E::WAIT, |m, a| {
        Ok(a[usize::from(m.compare(a[0], a[1])? == Some(Ordering::Greater))])
    }),
    P::function("Value.hasFeature HasFeature", 2, E::READER, |m, a| {
        Ok(Value::boolean(m.find(a[0], a[1])?.is_some()))
    }),
    P::function("Value.condSelect CondSelect", 3, E::READER, |m, a| Ok(m.find(a[0], a[1])?.unwrap_or(a[2]))),
    P::procedure("Value.wait Wait", 1, E::WAIT.and(E::WAIT_SURELY), |m, a| m.determined(a[0])),
    P::procedure("Value.waitQuiet", 1, E::WAIT, |m, a| match m.store().resolve(a[0]) {
        variable if variable.is(Tag::Variable) => Err(m.wait(Reason::Quiet, &[variable])),
        value => Ok(value),
    }),
    P::procedure("Value.waitOr WaitOr", 2, E::WAIT.and(E::SCHEDULE), |m, a| {
        first_determined(m, a).map(Value::count)
    }),
    P::procedure("Value.waitNeeded WaitNeeded", 1, E::WAIT.and(E::LAZY), wait_needed),
    P::procedure("Value.makeNeeded", 1, E::WAIT, |m, a| {
        m.need(a[0]);
        Ok(Value::UNIT)
    }),
    P::procedure("Value.byNeed ByNeed", 2, E::LAZY.and(E::THREAD).and(E::CALL), |m, a| {
        m.by_need(a[0], a[1]);
        Ok(Value::UNIT)
    })
    .by(Rule::ByNeed)
    .known_as(Builtin::ByNeed),
    P::function("Value.isDet IsDet", 1, E::PEEK, |m, a| {
        Ok(Value::boolean(status(m, a[0]) == Status::Determined))
    }),
    P::function("Value.isFree IsFree", 1, E::PEEK.and(E::SCHEDULE), |m, a| {
        Ok(Value::boolean(status(m, a[0]) == Status::Free))
    }),
    P::function("Value.isFuture IsFuture", 1, E::PEEK.and(E::SCHEDULE), |m, a| {
        Ok(Value::boolean(status(m, a[0]) == Status::Future))
    }),
    P::function("Value.isFailed IsFailed", 1, E::PEEK, |m, a| {
        Ok(Value::boolean(status(m, a[0]) == Status::Failed))
    }),
    // Without constraints, no variable is ever kinded.
    P::function("Value.isKinded IsKinded", 1, E::NONE, |_, _| Ok(Value::FALSE)),
    P::function("Value.isNeeded IsNeeded", 1, E::LAZY.and(E::SCHEDULE), |m, a| {
        Ok(Value::boolean(m.is_needed(a[0])))
    }),
    P::function("Value.status", 1, E::PEEK.and(E::SCHEDULE), full_status),
    P::function("Value.type", 1, E::WAIT, type_of),
    P::function("Value.byNeedFail Value.failed", 1, E::NONE, |m, a| {
        Ok(m.store_mut().new_entity(Entity::Failed(a[0])))
    }),
    P::function("Bool.is IsBool", 1, E::WAIT, |m, a| m.test(a[0], |_, value| value.as_boolean().is_some())),
    P::function("Bool.'not' Not", 1, E::WAIT, |m, a| Ok(Value::boolean(!m.boolean(a[0])?))),
    P::function("Unit.is IsUnit", 1, E::WAIT, |m, a| m.test(a[0], |_, value| value == Value::UNIT)),
    P::function("Literal.is IsLiteral", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, value| m.store().is_literal(value))
    }),
    P::function("Name.is IsName", 1, E::WAIT, |m, a| m.test(a[0], |m, value| m.store().is_name(value))),
    // The age of names decides their order in an arity.
    P::function("Name.new NewName", 0, E::NEW_NAME, |m, _| Ok(m.store_mut().new_entity(Entity::Name)))
        .known_as(Builtin::NewName),
    P::function("Procedure.is IsProcedure", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, value| m.arity(value).is_some())
    }),
    P::function("Procedure.arity ProcedureArity", 1, E::WAIT, |m, a| {
        m.expect(a[0], Expected::Procedure.words(), Machine::arity).map(Value::count)
    }),
    P::procedure("Procedure.apply", 2, E::WAIT.and(E::CALL).and(E::SCHEDULE), |m, a| {
        let arguments = m.list(a[1])?;
        m.call_instead(a[0], &arguments)
    }),
    P::procedure("`fail`", 0, E::RAISE, |m, _| Err(Interrupt::Raise(m.failure_with(Value::NIL)))),
    P::procedure("`noElse`", 1, E::RAISE, |m, a| Err(m.no_else(a))),
    P::function("`uneven`", 1, E::RAISE, |m, a| Err(m.no_else(a))).known_as(Builtin::UnevenLists),
    P::procedure("`noElseBranch`", 0, E::RAISE, |m, a| Err(m.no_else(a))),
];

/// The position of the first of these that is determined. It waits until one is.
pub fn first_determined(machine: &mut Machine, values: &[Value]) -> Outcome<usize> {
    let values: Vec<Value> = values.iter().map(|&value| machine.store().resolve(value)).collect();
    values
        .iter()
        .position(|value| !value.is(Tag::Variable))
        .ok_or_else(|| machine.wait(Reason::Value, &values))
}

fn wait_needed(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let variable = machine.store().resolve(arguments[0]);
    if machine.is_needed(variable) { Ok(Value::UNIT) } else { Err(machine.wait(Reason::Need, &[variable])) }
}

#[derive(PartialEq, Eq)]
enum Status {
    Free,
    Future,
    Failed,
    Determined,
}

fn status(machine: &Machine, value: Value) -> Status {
    match machine.store().resolve(value) {
        variable if variable.is(Tag::Variable) && machine.is_read_only(variable) => Status::Future,
        variable if variable.is(Tag::Variable) => Status::Free,
        value if matches!(machine.store().entity(value), Some(Entity::Failed(_))) => Status::Failed,
        _ => Status::Determined,
    }
}

fn full_status(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    match status(machine, arguments[0]) {
        Status::Determined => {
            type_of(machine, arguments).map(|kind| machine.store_mut().named_tuple("det", &[kind]))
        }
        Status::Free => Ok(machine.store_mut().atom("free")),
        Status::Future => Ok(machine.store_mut().atom("future")),
        Status::Failed => Ok(machine.store_mut().atom("failed")),
    }
}

fn type_of(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let value = machine.determined(arguments[0])?;
    let store = machine.store_mut();
    let kind = match (value.tag(), store.entity(value)) {
        (_, Some(Entity::ByteString(_))) => "byteString",
        (_, Some(entity)) => &entity.kind().to_lowercase(),
        (Tag::Record, _) if store.shape_of(value).is_some_and(|shape| store.shape(shape).is_tuple()) => {
            "tuple"
        }
        (Tag::Record, _) => "record",
        (Tag::Atom, _) => "atom",
        (Tag::Special, _) => "name",
        (Tag::Closure | Tag::Primitive, _) => "procedure",
        _ if store.is_integer(value) => "int",
        _ => "float",
    };
    Ok(store.atom(kind))
}
