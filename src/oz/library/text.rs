//! The modules Char, Atom, String, VirtualString and ByteString.

use crate::oz::machine::{Effects as E, Expected, Interrupt, Machine, Outcome, Primitive as P};
use crate::oz::store::{Entity, Value, float_text};
use crate::oz::syntax::literals;
use crate::trace::Limit;

pub const PRIMITIVES: &[P] = &[
    P::function("Char.is IsChar", 1, E::WAIT, |m, a| {
        m.test(a[0], |_, value| value.as_small().is_some_and(|code| (0..=0x10ffff).contains(&code)))
    }),
    P::function("Char.isLower", 1, E::WAIT, |m, a| is(m, a, char::is_lowercase)),
    P::function("Char.isUpper", 1, E::WAIT, |m, a| is(m, a, char::is_uppercase)),
    P::function("Char.isDigit", 1, E::WAIT, |m, a| is(m, a, |c| c.is_ascii_digit())),
    P::function("Char.isXDigit", 1, E::WAIT, |m, a| is(m, a, |c| c.is_ascii_hexdigit())),
    P::function("Char.isSpace", 1, E::WAIT, |m, a| is(m, a, char::is_whitespace)),
    P::function("Char.isPunct", 1, E::WAIT, |m, a| is(m, a, |c| kind(c) == "punct")),
    P::function("Char.isCntrl", 1, E::WAIT, |m, a| is(m, a, char::is_control)),
    P::function("Char.isAlpha", 1, E::WAIT, |m, a| is(m, a, char::is_alphabetic)),
    P::function("Char.isAlNum", 1, E::WAIT, |m, a| is(m, a, |c| c.is_alphabetic() || c.is_ascii_digit())),
    P::function("Char.isGraph", 1, E::WAIT, |m, a| is(m, a, |c| !c.is_control() && !c.is_whitespace())),
    P::function("Char.isPrint", 1, E::WAIT, |m, a| is(m, a, |c| !c.is_control())),
    P::function("Char.toLower", 1, E::WAIT, |m, a| m.character(a[0]).map(|c| recased(c, c.to_lowercase()))),
    P::function("Char.toUpper", 1, E::WAIT, |m, a| m.character(a[0]).map(|c| recased(c, c.to_uppercase()))),
    P::function("Char.toAtom", 1, E::WAIT, |m, a| {
        m.character(a[0]).map(|c| m.store_mut().atom(&c.to_string()))
    }),
    P::function("Char.type", 1, E::WAIT, |m, a| m.character(a[0]).map(|c| m.store_mut().atom(kind(c)))),
    P::function("Atom.is IsAtom", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, value| m.store().atom_text(value).is_some())
    }),
    P::function("Atom.toString AtomToString", 1, E::WAIT, |m, a| {
        m.atom(a[0]).and_then(|text| m.make_string(&text))
    }),
    P::function("String.is IsString", 1, E::WAIT, |m, a| Ok(Value::boolean(m.maybe_string(a[0])?.is_some()))),
    P::function("String.isAtom", 1, E::WAIT, |m, a| Ok(Value::boolean(!m.string(a[0])?.contains('\0')))),
    P::function("String.isInt", 1, E::WAIT, |m, a| {
        Ok(Value::boolean(flatten(m, a[0])?.is_ok_and(|text| integer(&text).is_some())))
    }),
    P::function("String.isFloat", 1, E::WAIT, |m, a| {
        Ok(Value::boolean(flatten(m, a[0])?.is_ok_and(|text| float(&text).is_some())))
    }),
    P::function("String.toInt StringToInt", 1, E::WAIT, |m, a| {
        integer(&virtual_string(m, a[0])?)
            .map(|big| m.store_mut().big(big))
            .ok_or_else(|| m.kernel_error("stringNoInt", a))
    }),
    P::function("String.toFloat StringToFloat", 1, E::WAIT, |m, a| {
        float(&virtual_string(m, a[0])?)
            .map(|float| m.store_mut().float(float))
            .ok_or_else(|| m.kernel_error("stringNoFloat", a))
    }),
    P::function("VirtualString.is IsVirtualString", 1, E::WAIT, |m, a| {
        Ok(Value::boolean(flatten(m, a[0])?.is_ok()))
    }),
    P::function("VirtualString.toString", 1, E::WAIT, |m, a| {
        virtual_string(m, a[0]).and_then(|text| m.make_string(&text))
    }),
    P::function("VirtualString.toAtom String.toAtom StringToAtom", 1, E::WAIT, |m, a| {
        virtual_string(m, a[0]).map(|text| m.store_mut().atom(&text))
    }),
    P::function("VirtualString.length ByteString.length ByteString.width", 1, E::WAIT, |m, a| {
        Ok(Value::count(virtual_string(m, a[0])?.chars().count()))
    }),
    P::function("VirtualString.changeSign", 2, E::WAIT, |m, a| {
        let text = virtual_string(m, a[0])?.replace('-', &virtual_string(m, a[1])?);
        m.make_string(&text)
    }),
    P::function(
        "VirtualString.toByteString VirtualString.toCompactString ByteString.make",
        1,
        E::WAIT,
        |m, a| {
            let text = virtual_string(m, a[0])?;
            m.store_mut().loose_bytes += text.len();
            Ok(m.store_mut().new_entity(Entity::ByteString(text.into())))
        },
    ),
    P::function("ByteString.is IsByteString", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::ByteString(_)))
    }),
    P::function("ByteString.toString", 1, E::WAIT, |m, a| {
        virtual_string(m, a[0]).and_then(|text| m.make_string(&text))
    }),
    P::function("Value.toVirtualString", 3, E::PEEK, |m, a| {
        let text = m.anonymous_text(a[0], m.now(), usize::MAX);
        m.make_string(&text)
    }),
];

fn is(machine: &mut Machine, arguments: &[Value], test: fn(char) -> bool) -> Outcome<Value> {
    Ok(Value::boolean(test(machine.character(arguments[0])?)))
}

fn kind(c: char) -> &'static str {
    match c {
        _ if c.is_lowercase() => "lower",
        _ if c.is_uppercase() => "upper",
        _ if c.is_ascii_digit() => "digit",
        _ if c.is_whitespace() => "space",
        _ if c.is_control() || c.is_alphabetic() => "other",
        _ => "punct",
    }
}

/// A letter whose other case is several letters stays as it is.
fn recased(original: char, mut letters: impl Iterator<Item = char>) -> Value {
    let letter = match (letters.next(), letters.next()) {
        (Some(only), None) => only,
        _ => original,
    };
    Value::count(letter as usize)
}

/// The text with `~` for its sign, if it starts like a number.
fn numeral(text: &str) -> Option<String> {
    let digits = text.strip_prefix(['~', '-']).unwrap_or(text);
    let plain = digits.chars().all(|c| c.is_ascii_alphanumeric() || ".~-".contains(c));
    (plain && digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')).then(|| text.replace('-', "~"))
}

fn integer(text: &str) -> Option<num_bigint::BigInt> {
    let text = numeral(text)?;
    literals::integer(&text).ok().or_else(|| text.replace('~', "-").parse().ok())
}

fn float(text: &str) -> Option<f64> {
    literals::float(&numeral(text)?).ok()
}

pub fn virtual_string(machine: &mut Machine, value: Value) -> Outcome<String> {
    flatten(machine, value)?.map_err(|part| machine.type_error(Expected::VirtualString.words(), part))
}

/// The text of a virtual string, or the first of its parts that is not a virtual string.
fn flatten(machine: &mut Machine, value: Value) -> Outcome<Result<String, Value>> {
    let mut text = String::new();
    let mut pending = vec![value];
    // Parts can be shared or cyclic, so the number of parts that are visited counts against the memory limit
    // too.
    for parts in 0.. {
        let Some(part) = pending.pop() else { break };
        if (text.len() + pending.len() + parts) as u64 > machine.options().max_memory / 64 {
            return Err(Interrupt::Stop(Limit::Memory));
        }
        machine.spend(1);
        let part = machine.determined(part)?;
        let store = machine.store();
        match (store.atom_text(part), store.as_big(part), store.as_float(part), store.entity(part)) {
            (Some("nil" | "#"), ..) => {}
            (Some(atom), ..) => text.push_str(atom),
            (_, Some(integer), ..) => text.push_str(&integer.to_string()),
            (_, _, Some(float), _) => text.push_str(&float_text(float).replace('~', "-")),
            (.., Some(Entity::ByteString(bytes))) => text.push_str(bytes),
            _ if store.label(part) == Some(Value::PAIR) => pending.extend(store.fields(part).iter().rev()),
            _ => match machine.maybe_string(part)? {
                Some(string) => text.push_str(&string),
                None => return Ok(Err(part)),
            },
        }
    }
    machine.spend(text.len());
    Ok(Ok(text))
}
