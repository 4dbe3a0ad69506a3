//! The first-order parts of the modules Record and Tuple.

use super::values::first_determined;
use crate::oz::machine::{Builtin, Effects as E, Machine, Outcome, Primitive as P};
use crate::oz::store::{Value, Variable};

type Items = Vec<(Value, Value)>;

pub const PRIMITIVES: &[P] = &[
    P::function("Record.is IsRecord", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, value| m.store().label(value).is_some())
    }),
    P::function("Record.label Label", 1, E::WAIT, |m, a| label_of(m, a[0])),
    P::function("Record.width Width", 1, E::WAIT, |m, a| {
        m.labelled(a[0]).map(|(record, _)| Value::count(m.store().fields(record).len()))
    }),
    P::function("Record.arity Arity", 1, E::WAIT, |m, a| {
        items(m, a[0]).and_then(|items| list_of(m, items, |_, feature, _| feature))
    }),
    P::function("Record.toList", 1, E::WAIT, |m, a| {
        items(m, a[0]).and_then(|items| list_of(m, items, |_, _, field| field))
    }),
    P::function("Record.toListInd", 1, E::WAIT, |m, a| {
        items(m, a[0]).and_then(|items| list_of(m, items, pair))
    }),
    P::function("Record.make MakeRecord", 2, E::WAIT.and(E::NEW_VARIABLES), |m, a| {
        let label = m.literal(a[0])?;
        let features = features(m, a[1])?;
        with_unbound_fields(m, label, features)
    }),
    P::function("Record.clone", 1, E::WAIT.and(E::NEW_VARIABLES), |m, a| {
        let label = label_of(m, a[0])?;
        let items = items(m, a[0])?;
        with_unbound_fields(m, label, items.into_iter().map(|(feature, _)| feature).collect())
    }),
    P::function("Record.adjoin Adjoin", 2, E::WAIT, |m, a| {
        let old = items(m, a[0])?;
        let new = items(m, a[1])?;
        let label = label_of(m, a[1])?;
        build(m, label, [old, new].concat())
    }),
    P::function("Record.adjoinAt AdjoinAt", 3, E::WAIT, |m, a| {
        let new = vec![(m.feature(a[1])?, a[2])];
        adjoined(m, a[0], new)
    }),
    P::function("Record.adjoinList AdjoinList", 2, E::WAIT, |m, a| {
        m.pairs(a[1], false).and_then(|new| adjoined(m, a[0], new))
    }),
    P::function("Record.subtract", 2, E::WAIT, |m, a| {
        m.feature(a[1]).and_then(|feature| without(m, a[0], &[feature]))
    }),
    P::function("Record.subtractList", 2, E::WAIT, |m, a| {
        features(m, a[1]).and_then(|features| without(m, a[0], &features))
    }),
    P::function("Record.waitOr", 1, E::WAIT.and(E::PEEK), |m, a| {
        let (features, fields): (Vec<_>, Vec<_>) = items(m, a[0])?.into_iter().unzip();
        match fields.is_empty() {
            true => Err(m.type_error("a record with fields", a[0])),
            false => first_determined(m, &fields).map(|position| features[position]),
        }
    }),
    P::function("List.toRecord `record`", 2, E::WAIT, distinct_record).known_as(Builtin::NewRecord),
    P::function("List.toTuple", 2, E::WAIT, |m, a| {
        let label = m.literal(a[0])?;
        let fields = m.list(a[1])?;
        Ok(m.store_mut().tuple(label, &fields))
    }),
    P::function("Tuple.is IsTuple", 1, E::WAIT, |m, a| m.test(a[0], is_tuple)),
    P::function("Tuple.make MakeTuple", 2, E::WAIT.and(E::NEW_VARIABLES), |m, a| {
        let label = m.literal(a[0])?;
        let width = m.natural(a[1])?;
        let fields = variables(m, width)?;
        Ok(m.store_mut().tuple(label, &fields))
    }),
    P::function("Tuple.append", 2, E::WAIT, |m, a| {
        let mut fields = Vec::new();
        for &tuple in a {
            fields.extend(m.expect(tuple, "a tuple", |m, value| {
                is_tuple(m, value).then(|| m.store().fields(value).to_vec())
            })?);
        }
        m.reserve(fields.len() * 8)?;
        label_of(m, a[1]).map(|label| m.store_mut().tuple(label, &fields))
    }),
    P::function("`matches`", 4, E::WAIT, |m, a| {
        let value = m.determined(a[0])?;
        let label = m.literal(a[1])?;
        let wanted = features(m, a[2])?;
        let open = m.boolean(a[3])?;
        let all = wanted.iter().all(|&feature| m.store().field(value, feature).is_some());
        Ok(Value::boolean(
            m.store().label(value) == Some(label)
                && all
                && (open || m.store().fields(value).len() == wanted.len()),
        ))
    }),
];

fn is_tuple(machine: &Machine, value: Value) -> bool {
    machine
        .store()
        .shape_of(value)
        .map_or(machine.store().is_literal(value), |shape| machine.store().shape(shape).is_tuple())
}

fn label_of(machine: &mut Machine, record: Value) -> Outcome<Value> {
    machine.labelled(record).map(|(_, label)| label)
}

pub fn items(machine: &mut Machine, record: Value) -> Outcome<Items> {
    let items = machine.labelled(record).map(|(record, _)| machine.store().items(record))?;
    machine.spend(items.len());
    Ok(items)
}

pub fn features(machine: &mut Machine, list: Value) -> Outcome<Vec<Value>> {
    machine.list(list)?.into_iter().map(|feature| machine.feature(feature)).collect()
}

pub fn pair(machine: &mut Machine, feature: Value, field: Value) -> Value {
    machine.store_mut().tuple(Value::PAIR, &[feature, field])
}

/// A list with one element for each item.
pub fn list_of(
    machine: &mut Machine,
    items: Items,
    element: fn(&mut Machine, Value, Value) -> Value,
) -> Outcome<Value> {
    machine.reserve(items.len() * 24)?;
    let elements: Vec<Value> =
        items.into_iter().map(|(feature, field)| element(machine, feature, field)).collect();
    Ok(machine.store_mut().list(&elements))
}

pub fn build(machine: &mut Machine, label: Value, items: Items) -> Outcome<Value> {
    machine.reserve(items.len() * 8).map(|()| machine.store_mut().record_from(label, items))
}

fn variables(machine: &mut Machine, count: usize) -> Outcome<Vec<Value>> {
    machine.reserve(count.saturating_mul(size_of::<Variable>() + 8))?;
    Ok((0..count).map(|_| machine.hidden_variable()).collect())
}

fn with_unbound_fields(machine: &mut Machine, label: Value, features: Vec<Value>) -> Outcome<Value> {
    let fields = variables(machine, features.len())?;
    build(machine, label, features.into_iter().zip(fields).collect())
}

fn adjoined(machine: &mut Machine, record: Value, new: Items) -> Outcome<Value> {
    let label = label_of(machine, record)?;
    let old = items(machine, record)?;
    build(machine, label, [old, new].concat())
}

fn without(machine: &mut Machine, record: Value, unwanted: &[Value]) -> Outcome<Value> {
    let label = label_of(machine, record)?;
    let mut items = items(machine, record)?;
    let unwanted: rustc_hash::FxHashSet<_> = unwanted.iter().collect();
    items.retain(|(feature, _)| !unwanted.contains(feature));
    build(machine, label, items)
}

fn distinct_record(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let label = machine.literal(arguments[0])?;
    let items = machine.pairs(arguments[1], false)?;
    let count = items.len();
    let record = build(machine, label, items)?;
    if machine.store().fields(record).len() == count {
        Ok(record)
    } else {
        Err(machine.kernel_error("recordConstruction", arguments))
    }
}
