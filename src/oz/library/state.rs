//! The modules Cell, Port, Array, Dictionary, Chunk and Lock.

use super::records::{build, items, list_of, pair};
use crate::oz::machine::{Change, Effects as E, Machine, Outcome, Primitive as P, Rule};
use crate::oz::store::{Array, Entity, Keyed, Value};
use crate::trace::Versions;

pub const PRIMITIVES: &[P] = &[
    P::function("Cell.is IsCell", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Cell(_)))
    }),
    P::function("Cell.new NewCell", 1, E::NEW_STATE, |m, a| Ok(m.new_cell(a[0]))).by(Rule::NewCell),
    P::function("Cell.access Access", 1, E::READER, |m, a| m.exchange(a[0], None)).by(Rule::Exchange),
    P::procedure("Cell.assign Assign", 2, E::WRITER, |m, a| m.exchange(a[0], Some(a[1])))
        .making(Change::Content(1)),
    P::procedure("Cell.exchange Exchange", 3, E::WRITER.and(E::UNIFY), |m, a| {
        swap(m, a[1], |m| m.exchange(a[0], Some(a[2])))
    })
    .making(Change::Content(2)),
    P::function("Port.is IsPort", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Port(_)))
    }),
    P::function("Port.new NewPort", 1, E::PEEK.and(E::NEW_STATE).and(E::NEW_VARIABLES), |m, a| {
        m.new_port(a[0])
    })
    .by(Rule::NewPort),
    P::procedure("Port.send Send", 2, E::WRITER.and(E::NEW_VARIABLES), |m, a| {
        m.send(a[0], a[1]).map(|()| Value::UNIT)
    })
    .by(Rule::Send),
    P::function("Array.is IsArray", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Array(_)))
    }),
    P::function("Array.new NewArray", 3, E::WAIT.and(E::NEW_STATE), |m, a| {
        let low = m.integer(a[0])?;
        let high = m.integer(a[1])?;
        new_array(m, Array { low, high, initial: a[2], written: Keyed::default() })
    })
    .by(Rule::NewCell),
    P::function("Array.low", 1, E::WAIT, |m, a| {
        array(m, a[0], |array| array.low).map(|low| m.store_mut().integer(low))
    }),
    P::function("Array.high", 1, E::WAIT, |m, a| {
        array(m, a[0], |array| array.high).map(|high| m.store_mut().integer(high))
    }),
    P::function("Array.get Get", 2, E::READER, |m, a| {
        array(m, a[0], |_| ()).and_then(|()| m.select(a[0], a[1]))
    })
    .by(Rule::Exchange),
    P::procedure("Array.put Put", 3, E::WRITER, |m, a| {
        array(m, a[0], |_| ()).and_then(|()| m.put(a[0], a[1], a[2]))
    })
    .making(Change::Entry { key: 1, value: 2 }),
    P::procedure("Array.exchange", 4, E::WRITER.and(E::UNIFY), |m, a| {
        swap(m, a[2], |m| m.put(a[0], a[1], a[3]))
    })
    .making(Change::Entry { key: 1, value: 3 }),
    P::function("Array.clone", 1, E::READER.and(E::NEW_STATE), |m, a| {
        let now = m.now();
        let old = array(m, a[0], Array::clone)?;
        let mut written = Keyed::default();
        old.written.items(now).for_each(|(key, value)| written.set(key, value, now));
        new_array(m, Array { written, ..old })
    }),
    P::function("Array.toRecord", 2, E::READER, array_to_record),
    P::function("Tuple.toArray", 1, E::WAIT.and(E::NEW_STATE), |m, a| {
        let items = items(m, a[0])?;
        let high = items.len() as i64;
        let written = table(m, items)?;
        new_array(m, Array { low: 1, high, initial: Value::UNIT, written })
    }),
    P::function("Dictionary.is IsDictionary", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Dictionary(_)))
    }),
    P::function("Dictionary.new NewDictionary", 0, E::NEW_STATE, |m, _| new_dictionary(m, Vec::new()))
        .by(Rule::NewCell),
    P::function("Record.toDictionary", 1, E::WAIT.and(E::NEW_STATE), |m, a| {
        items(m, a[0]).and_then(|items| new_dictionary(m, items))
    }),
    P::function("Dictionary.clone", 1, E::READER.and(E::NEW_STATE), |m, a| {
        entries(m, a[0]).and_then(|entries| new_dictionary(m, entries))
    }),
    P::function("Dictionary.get", 2, E::READER, |m, a| lookup(m, a).and_then(|_| m.select(a[0], a[1])))
        .by(Rule::Exchange),
    P::function("Dictionary.condGet", 3, E::READER, |m, a| Ok(lookup(m, a)?.unwrap_or(a[2])))
        .by(Rule::Exchange),
    P::function("Dictionary.member", 2, E::READER, |m, a| Ok(Value::boolean(lookup(m, a)?.is_some()))),
    P::procedure("Dictionary.put", 3, E::WRITER, |m, a| lookup(m, a).and_then(|_| m.put(a[0], a[1], a[2])))
        .making(Change::Entry { key: 1, value: 2 }),
    P::procedure("Dictionary.remove", 2, E::WRITER, |m, a| {
        lookup(m, a).and_then(|_| m.put(a[0], a[1], Value::ABSENT))
    })
    .making(Change::Removal { key: 1 }),
    P::procedure("Dictionary.exchange", 4, E::WRITER.and(E::UNIFY), |m, a| {
        swap(m, a[2], |m| m.select(a[0], a[1]).and_then(|_| m.put(a[0], a[1], a[3])))
    })
    .making(Change::Entry { key: 1, value: 3 }),
    P::procedure("Dictionary.condExchange", 5, E::WRITER.and(E::UNIFY), |m, a| {
        let old = lookup(m, a)?.unwrap_or(a[2]);
        swap(m, a[3], |m| m.put(a[0], a[1], a[4]).map(|_| old))
    })
    .making(Change::Entry { key: 1, value: 4 }),
    P::procedure("Dictionary.removeAll", 1, E::WRITER, |m, a| {
        entries(m, a[0])?.into_iter().try_fold(Value::UNIT, |_, (key, _)| m.put(a[0], key, Value::ABSENT))
    }),
    P::function("Dictionary.isEmpty", 1, E::READER, |m, a| {
        dictionary(m, a[0], |m, table| Value::boolean(table.items(m.now()).next().is_none()))
    }),
    P::function("Dictionary.keys", 1, E::READER, |m, a| {
        entries(m, a[0]).and_then(|all| list_of(m, all, |_, key, _| key))
    }),
    P::function("Dictionary.items", 1, E::READER, |m, a| {
        entries(m, a[0]).and_then(|all| list_of(m, all, |_, _, item| item))
    }),
    P::function("Dictionary.entries", 1, E::READER, |m, a| {
        entries(m, a[0]).and_then(|all| list_of(m, all, pair))
    }),
    P::function("Dictionary.toRecord", 2, E::READER, |m, a| {
        let label = m.literal(a[0])?;
        let entries = entries(m, a[1])?;
        build(m, label, entries)
    }),
    P::function("Chunk.is IsChunk", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| {
            matches!(entity, Entity::Chunk(_) | Entity::Object(_) | Entity::Class(_) | Entity::Lock(_))
        })
    }),
    P::function("Chunk.new NewChunk", 1, E::WAIT, |m, a| {
        m.labelled(a[0]).map(|(record, _)| m.store_mut().new_entity(Entity::Chunk(record)))
    }),
    P::function("Lock.is IsLock", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Lock(_)))
    }),
    P::function("Lock.new NewLock", 0, E::NEW_STATE, |m, _| Ok(new_lock(m))),
    P::function("`lock`", 1, E::WRITER, |m, a| m.lock(a[0]).map(Value::boolean)),
    P::procedure("`unlock`", 2, E::WRITER, |m, a| {
        if m.boolean(a[1])? {
            m.unlock(a[0]);
        }
        Ok(Value::UNIT)
    }),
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
    machine.store_mut().loose_bytes += array.loose_bytes();
    Ok(machine.create(array))
}

fn array<T>(machine: &mut Machine, value: Value, read: impl FnOnce(&Array) -> T) -> Outcome<T> {
    machine.expect(value, "an array", |machine, value| match machine.store().entity(value)? {
        Entity::Array(array) => Some(read(array)),
        _ => None,
    })
}

fn array_to_record(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let label = machine.literal(arguments[0])?;
    let indices = array(machine, arguments[1], |array| array.low..=array.high)?;
    machine.reserve(indices.clone().count() * 16)?;
    let item = |index| {
        let index = machine.store_mut().integer(index);
        Ok((machine.feature(index)?, machine.select(arguments[1], index)?))
    };
    let items = indices.map(item).collect::<Outcome<_>>()?;
    build(machine, label, items)
}

pub fn table(machine: &mut Machine, entries: Vec<(Value, Value)>) -> Outcome<Keyed> {
    machine.reserve(Keyed::bytes_with(entries.len()))?;
    let mut table = Keyed::with_room_for(entries.len());
    machine.store_mut().loose_bytes += table.bytes();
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
    machine.expect(value, "a dictionary", |machine, value| match machine.store().entity(value)? {
        Entity::Dictionary(table) => Some(read(machine, table)),
        _ => None,
    })
}

fn entries(machine: &mut Machine, value: Value) -> Outcome<Vec<(Value, Value)>> {
    dictionary(machine, value, |machine, table| table.sorted(machine.now(), machine.store()))
}

/// What the dictionary in the first argument has for the key in the second.
fn lookup(machine: &mut Machine, arguments: &[Value]) -> Outcome<Option<Value>> {
    dictionary(machine, arguments[0], |_, _| ())?;
    machine.find(arguments[0], arguments[1])
}
