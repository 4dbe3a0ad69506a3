//! Classes and objects, as in chapter 7 of the book.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::records::{build, features, items, list_of};
use super::state::{new_lock, table};
use crate::oz::machine::{Builtin, Change, Effects as E, Machine, Outcome, Primitive as P, Rule};
use crate::oz::store::{Class, Entity, Object, Value};

/// For each label, its value and the class that defines it.
type Members = FxHashMap<Value, (Value, Value)>;

pub const PRIMITIVES: &[P] = &[
    P::function("Class.is IsClass", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, value| m.store().class(value).is_some())
    }),
    P::function("Class.get", 1, E::WAIT, |m, a| object(m, a[0], |object| object.class)),
    P::function("Class.getAttr", 2, E::WAIT, |m, a| {
        let class = class(m, a[0])?;
        let name = m.feature(a[1])?;
        let initial = class.attributes.get(&name).map(|&(initial, _)| initial);
        initial.filter(|&initial| initial != Value::ABSENT).ok_or_else(|| m.object_error("@", a))
    }),
    P::function("Class.methodNames", 1, E::WAIT, |m, a| {
        let mut methods: Vec<_> = class(m, a[0])?.methods.keys().map(|&label| (label, label)).collect();
        methods.sort_by(|&(left, _), &(right, _)| m.store().compare_features(left, right));
        list_of(m, methods, |_, label, _| label)
    }),
    P::function("Object.is IsObject", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, value| m.store().object(value).is_some())
    }),
    P::function("`class`", 6, E::WAIT, new_class).known_as(Builtin::NewClass),
    P::function("`instance`", 1, E::WAIT.and(E::NEW_STATE).and(E::NEW_VARIABLES), instance)
        .known_as(Builtin::NewObject),
    P::procedure("`,`", 3, E::WAIT.and(E::CALL), |m, a| {
        class(m, a[0])?;
        let (method, arguments) = m.dispatch(m.store().resolve(a[0]), a[1], a[2])?;
        m.call_instead(method, &arguments)
    })
    .known_as(Builtin::StaticCall),
    P::procedure("`message`", 4, E::WAIT, check_message),
    P::function("`attribute`", 2, E::READER, |m, a| attribute(m, a, None)).by(Rule::Exchange),
    P::procedure("`setAttribute`", 3, E::WRITER, |m, a| attribute(m, a, Some(a[2])))
        .making(Change::Entry { key: 1, value: 2 }),
    P::function("`exchangeAttribute`", 3, E::WRITER, |m, a| attribute(m, a, Some(a[2])))
        .making(Change::Entry { key: 1, value: 2 }),
    P::function("`objectLock`", 1, E::WAIT, |m, a| {
        object(m, a[0], |object| object.lock)?.ok_or_else(|| m.object_error("locking", a))
    }),
];

fn class(machine: &mut Machine, value: Value) -> Outcome<Rc<Class>> {
    machine.expect(value, "a class", |machine, value| machine.store().class(value).cloned())
}

fn object<T>(machine: &mut Machine, value: Value, read: impl FnOnce(&Object) -> T) -> Outcome<T> {
    machine.expect(value, "an object", |machine, value| machine.store().object(value).map(read))
}

/// The arguments are its name, parents, properties, attributes, features and methods.
fn new_class(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let name = machine.determined(arguments[0])?;
    let this = machine.store().next_entity();
    let mut new = Class { name: Some(name), ..Class::default() };
    for property in machine.list(arguments[2])? {
        let property = machine.atom(property)?;
        new.locking |= property == "locking";
        new.is_final |= property == "final";
    }
    let mut parents = Vec::new();
    for value in machine.list(arguments[1])? {
        let parent = class(machine, value)?;
        if parent.is_final {
            return Err(machine.object_error("final", &[value, name]));
        }
        new.locking |= parent.locking;
        parents.push(parent);
    }
    let mut merged = |own: Value, part: fn(&Class) -> &Members| {
        let own: Members =
            machine.pairs(own, true)?.into_iter().map(|(label, value)| (label, (value, this))).collect();
        inherit(machine, own, parents.iter().map(|parent| part(parent)), name)
    };
    new.attributes = merged(arguments[3], |class| &class.attributes)?;
    new.features = merged(arguments[4], |class| &class.features)?;
    new.methods = merged(arguments[5], |class| &class.methods)?;
    let new = Entity::Class(Rc::new(new));
    machine.store_mut().loose_bytes += new.loose_bytes();
    Ok(machine.store_mut().new_entity(new))
}

/// Two parents conflict on a member that they have from different classes, even if one overrides the other.
fn inherit<'a>(
    machine: &mut Machine,
    own: Members,
    parents: impl Iterator<Item = &'a Members>,
    name: Value,
) -> Outcome<Members> {
    let mut all = Members::default();
    for (&label, &(value, owner)) in parents.flatten().filter(|(label, _)| !own.contains_key(label)) {
        let &mut (_, first_owner) = all.entry(label).or_insert((value, owner));
        if first_owner != owner {
            return Err(machine.object_error("conflicts", &[name, label]));
        }
    }
    all.extend(own);
    Ok(all)
}

/// An attribute or feature without an initial value is a new variable in each object.
fn instance(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let class = class(machine, arguments[0])?;
    let [features, attributes] = [&class.features, &class.attributes].map(|members| {
        let mut members: Vec<_> = members.iter().map(|(&label, &(initial, _))| (label, initial)).collect();
        members.sort_by(|&(left, _), &(right, _)| machine.store().compare_features(left, right));
        for (_, initial) in members.iter_mut().filter(|(_, initial)| *initial == Value::ABSENT) {
            *initial = machine.hidden_variable();
        }
        members
    });
    let features = build(machine, Value::UNIT, features)?;
    let attributes = table(machine, attributes)?;
    let lock = class.locking.then(|| new_lock(machine));
    let class = machine.store().resolve(arguments[0]);
    Ok(machine.create(Entity::Object(Box::new(Object { class, features, attributes, lock }))))
}

/// `@X` and `X := V` in a method: an attribute if X is a feature, and otherwise a cell.
fn attribute(machine: &mut Machine, arguments: &[Value], new: Option<Value>) -> Outcome<Value> {
    let this = machine.determined(arguments[0])?;
    let place = machine.determined(arguments[1])?;
    let now = machine.now();
    let Some(name) = machine.store_mut().feature(place) else { return machine.exchange(place, new) };
    let old = object(machine, this, |object| object.attributes.get(name))?
        .ok_or_else(|| machine.object_error("@", &[this, name]))?;
    if let (Some(new), Some(Entity::Object(object))) = (new, machine.store_mut().entity_mut(this)) {
        object.attributes.set(name, new, now);
        machine.written(this);
    }
    Ok(old)
}

/// The arguments are a message, the features that it must and may have, and whether it may have others.
fn check_message(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let present: Vec<Value> = items(machine, arguments[0])?.into_iter().map(|(feature, _)| feature).collect();
    let required = features(machine, arguments[1])?;
    let optional = features(machine, arguments[2])?;
    let open = machine.boolean(arguments[3])?;
    let fits = required.iter().all(|feature| present.contains(feature))
        && (open || present.iter().all(|feature| required.contains(feature) || optional.contains(feature)));
    if fits { Ok(Value::UNIT) } else { Err(machine.object_error("arityMismatch", &arguments[..3])) }
}
