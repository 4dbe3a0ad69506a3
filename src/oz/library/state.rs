//! The modules Cell, Port, Array, Dictionary, Chunk and Lock.

use super::records::{build, items, listed, pair};
use crate::oz::machine::Sharing::{Peeks, Reads, Writes};
use crate::oz::machine::{Machine, Outcome, Primitive as P, Rule};
use crate::oz::store::{Array, Entity, Keyed, Value};
use crate::trace::Versions;

pub const PRIMITIVES: &[P] = &[
    P::function("Cell.is IsCell", 1, |m, a| m.test_entity(a[0], |entity| matches!(entity, Entity::Cell(_)))),
    P::function("Cell.new NewCell", 1, |m, a| Ok(m.new_cell(a[0]))).by(Rule::NewCell),
    P::function("Cell.access Access", 1, |m, a| m.exchange(a[0], None)).by(Rule::Exchange).that(Reads),
    P::procedure("Cell.assign Assign", 2, |m, a| m.exchange(a[0], Some(a[1])))
        .by(Rule::Exchange)
        .that(Writes),
    P::procedure("Cell.exchange Exchange", 3, |m, a| swap(m, a[1], |m| m.exchange(a[0], Some(a[2]))))
        .by(Rule::Exchange)
        .that(Writes),
    P::function("Port.is IsPort", 1, |m, a| m.test_entity(a[0], |entity| matches!(entity, Entity::Port(_)))),
    P::function("Port.new NewPort", 1, |m, a| m.new_port(a[0])).by(Rule::NewPort).that(Peeks),
    P::procedure("Port.send Send", 2, |m, a| m.send(a[0], a[1]).map(|()| Value::UNIT))
        .by(Rule::Send)
        .that(Writes),
    P::function("Array.is IsArray", 1, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Array(_)))
    }),
    P::function("Array.new NewArray", 3, |m, a| {
        let (low, high) = (m.integer(a[0])?, m.integer(a[1])?);
        new_array(m, Array { low, high, initial: a[2], written: Keyed::default() })
    })
    .by(Rule::NewCell),
    P::function("Array.low", 1, |m, a| array(m, a[0], |array| array.low).map(|low| m.store.integer(low))),
    P::function("Array.high", 1, |m, a| array(m, a[0], |array| array.high).map(|high| m.store.integer(high))),
    P::function("Array.get Get", 2, |m, a| array(m, a[0], |_| ()).and_then(|()| m.select(a[0], a[1])))
        .by(Rule::Exchange)
        .that(Reads),
    P::procedure("Array.put Put", 3, |m, a| array(m, a[0], |_| ()).and_then(|()| m.put(a[0], a[1], a[2])))
        .by(Rule::Exchange)
        .that(Writes),
    P::procedure("Array.exchange", 4, |m, a| swap(m, a[2], |m| m.put(a[0], a[1], a[3])))
        .by(Rule::Exchange)
        .that(Writes),
    P::function("Array.clone", 1, |m, a| {
        let now = m.now();
        let (old, mut written) = (array(m, a[0], Array::clone)?, Keyed::default());
        old.written.items(now).for_each(|(key, value)| written.set(key, value, now));
        new_array(m, Array { written, ..old })
    })
    .that(Reads),
    P::function("Array.toRecord", 2, array_to_record).that(Reads),
    P::function("Tuple.toArray", 1, |m, a| {
        let items = items(m, a[0])?;
        let (high, written) = (items.len() as i64, table(m, items)?);
        new_array(m, Array { low: 1, high, initial: Value::UNIT, written })
    }),
    P::function("Dictionary.is IsDictionary", 1, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Dictionary(_)))
    }),
    P::function("Dictionary.new NewDictionary", 0, |m, _| new_dictionary(m, Vec::new())).by(Rule::NewCell),
    P::function("Record.toDictionary", 1, |m, a| items(m, a[0]).and_then(|items| new_dictionary(m, items))),
    P::function("Dictionary.clone", 1, |m, a| {
        entries(m, a[0]).and_then(|entries| new_dictionary(m, entries))
    })
    .that(Reads),
    P::function("Dictionary.get", 2, |m, a| lookup(m, a).and_then(|_| m.select(a[0], a[1])))
        .by(Rule::Exchange)
        .that(Reads),
    P::function("Dictionary.condGet", 3, |m, a| Ok(lookup(m, a)?.unwrap_or(a[2])))
        .by(Rule::Exchange)
        .that(Reads),
    P::function("Dictionary.member", 2, |m, a| Ok(Value::boolean(lookup(m, a)?.is_some()))).that(Reads),
    P::procedure("Dictionary.put", 3, |m, a| lookup(m, a).and_then(|_| m.put(a[0], a[1], a[2])))
        .by(Rule::Exchange)
        .that(Writes),
    P::procedure("Dictionary.remove", 2, |m, a| lookup(m, a).and_then(|_| m.put(a[0], a[1], Value::ABSENT)))
        .by(Rule::Exchange)
        .that(Writes),
    P::procedure("Dictionary.exchange", 4, |m, a| {
        swap(m, a[2], |m| m.select(a[0], a[1]).and_then(|_| m.put(a[0], a[1], a[3])))
    })
    .by(Rule::Exchange)
    .that(Writes),
    P::procedure("Dictionary.condExchange", 5, |m, a| {
        let old = lookup(m, a)?.unwrap_or(a[2]);
        swap(m, a[3], |m| m.put(a[0], a[1], a[4]).map(|_| old))
    })
    .by(Rule::Exchange)
    .that(Writes),
    P::procedure("Dictionary.removeAll", 1, |m, a| {
        entries(m, a[0])?.into_iter().try_fold(Value::UNIT, |_, (key, _)| m.put(a[0], key, Value::ABSENT))
    })
    .that(Writes),
    P::function("Dictionary.isEmpty", 1, |m, a| {
        dictionary(m, a[0], |m, table| Value::boolean(table.items(m.now()).next().is_none()))
    })
    .that(Reads),
    P::function("Dictionary.keys", 1, |m, a| {
        entries(m, a[0]).and_then(|all| listed(m, all, |_, key, _| key))
    })
    .that(Reads),
    P::function("Dictionary.items", 1, |m, a| {
        entries(m, a[0]).and_then(|all| listed(m, all, |_, _, item| item))
    })
    .that(Reads),
    P::function("Dictionary.entries", 1, |m, a| entries(m, a[0]).and_then(|all| listed(m, all, pair)))
        .that(Reads),
    P::function("Dictionary.toRecord", 2, |m, a| {
        let (label, entries) = (m.literal(a[0])?, entries(m, a[1])?);
        build(m, label, entries)
    })
    .that(Reads),
    P::function("Chunk.is IsChunk", 1, |m, a| {
        m.test_entity(a[0], |entity| {
            matches!(entity, Entity::Chunk(_) | Entity::Object(_) | Entity::Class(_) | Entity::Lock(_))
        })
    }),
    P::function("Chunk.new NewChunk", 1, |m, a| {
        m.labelled(a[0]).map(|(record, _)| m.store.new_entity(Entity::Chunk(record)))
    }),
    P::function("Lock.is IsLock", 1, |m, a| m.test_entity(a[0], |entity| matches!(entity, Entity::Lock(_)))),
    P::function("Lock.new NewLock", 0, |m, _| Ok(new_lock(m))),
    P::function("`lock`", 1, |m, a| m.lock(a[0]).map(Value::boolean)).that(Writes),
    P::procedure("`unlock`", 2, |m, a| {
        if m.boolean(a[1])? {
            m.unlock(a[0]);
        }
        Ok(Value::UNIT)
    })
    .that(Writes),
];

/// Makes a change that gives an old value, and unifies that with `old`.
fn swap(
    machine: &mut Machine,
    old: Value,
    change: impl FnOnce(&mut Machine) -> Outcome<Value>,
) -> Outcome<Value> {
    machine.ready_for(Some(old))?;
    let value = change(machine)?;
    machine.unify(old, value).map(|()| value)
}

pub fn new_lock(machine: &mut Machine) -> Value {
    machine.create(Entity::Lock(Versions::new(machine.now(), None)))
}

fn new_array(machine: &mut Machine, array: Array) -> Outcome<Value> {
    let array = Entity::Array(Box::new(array));
    machine.reserve(array.loose_bytes())?;
    machine.store.loose_bytes += array.loose_bytes();
    Ok(machine.create(array))
}

fn array<T>(machine: &mut Machine, value: Value, read: impl FnOnce(&Array) -> T) -> Outcome<T> {
    machine.expect(value, "an array", |machine, value| match machine.store.entity(value)? {
        Entity::Array(array) => Some(read(array)),
        _ => None,
    })
}

fn array_to_record(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let (label, indices) =
        (machine.literal(arguments[0])?, array(machine, arguments[1], |array| array.low..=array.high)?);
    machine.reserve(indices.clone().count() * 16)?;
    let item = |index| {
        let index = machine.store.integer(index);
        Ok((machine.feature(index)?, machine.select(arguments[1], index)?))
    };
    let items = indices.map(item).collect::<Outcome<_>>()?;
    build(machine, label, items)
}

pub fn table(machine: &mut Machine, entries: Vec<(Value, Value)>) -> Outcome<Keyed> {
    let (mut table, bytes) = (Keyed::default(), entries.len() * 40 + 64);
    machine.reserve(bytes)?;
    machine.store.loose_bytes += bytes;
    entries.into_iter().for_each(|(key, value)| table.set(key, value, machine.now()));
    Ok(table)
}

fn new_dictionary(machine: &mut Machine, entries: Vec<(Value, Value)>) -> Outcome<Value> {
    table(machine, entries).map(|table| machine.create(Entity::Dictionary(Box::new(table))))
}

fn dictionary<T>(
    machine: &mut Machine,
    value: Value,
    read: impl FnOnce(&Machine, &Keyed) -> T,
) -> Outcome<T> {
    machine.expect(value, "a dictionary", |machine, value| match machine.store.entity(value)? {
        Entity::Dictionary(table) => Some(read(machine, table)),
        _ => None,
    })
}

fn entries(machine: &mut Machine, value: Value) -> Outcome<Vec<(Value, Value)>> {
    dictionary(machine, value, |machine, table| table.sorted(machine.now(), &machine.store))
}

/// What the dictionary in the first argument has for the key in the second.
fn lookup(machine: &mut Machine, arguments: &[Value]) -> Outcome<Option<Value>> {
    dictionary(machine, arguments[0], |_, _| ())?;
    machine.find(arguments[0], arguments[1])
}
