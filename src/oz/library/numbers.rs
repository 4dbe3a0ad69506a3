//! The modules Number, Int and Float.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use crate::oz::machine::{Effects as E, Expected, Machine, Outcome, Primitive as P};
use crate::oz::store::{Value, float_text};
use crate::oz::syntax::Operator;
use crate::source::Assured;

pub const PRIMITIVES: &[P] = &[
    P::function("Number.is IsNumber", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, x| m.store().is_integer(x) || m.store().as_float(x).is_some())
    }),
    P::function("Number.'+' `+`", 2, E::WAIT, |m, a| m.operate(Operator::Add, a)),
    P::function("Number.'-' `-`", 2, E::WAIT, |m, a| m.operate(Operator::Subtract, a)),
    P::function("Number.'*' `*`", 2, E::WAIT, |m, a| m.operate(Operator::Multiply, a)),
    P::function("Number.'~' `~`", 1, E::WAIT, |m, a| m.operate(Operator::Negate, a)),
    P::function("Number.abs Abs", 1, E::WAIT, absolute),
    P::function("Number.pow Pow", 2, E::WAIT, power),
    P::function("Int.is IsInt", 1, E::WAIT, |m, a| m.test(a[0], |m, value| m.store().is_integer(value))),
    P::function("Int.isNat IsNat", 1, E::WAIT, |m, a| {
        Ok(Value::boolean(!m.big_integer(a[0])?.is_negative()))
    }),
    P::function("Int.isOdd IsOdd", 1, E::WAIT, |m, a| Ok(Value::boolean(m.big_integer(a[0])?.is_odd()))),
    P::function("Int.isEven IsEven", 1, E::WAIT, |m, a| Ok(Value::boolean(m.big_integer(a[0])?.is_even()))),
    P::function("Int.'div' `div`", 2, E::WAIT, |m, a| m.operate(Operator::Div, a)),
    P::function("Int.'mod' `mod`", 2, E::WAIT, |m, a| m.operate(Operator::Mod, a)),
    P::function("Int.toFloat IntToFloat", 1, E::WAIT, |m, a| {
        let float = m.big_integer(a[0])?.to_f64().assured("an integer that is too large gives an infinity");
        Ok(m.store_mut().float(float.unwrap_or(f64::NAN)))
    }),
    P::function("Int.toString IntToString", 1, E::WAIT, |m, a| {
        m.big_integer(a[0]).and_then(|big| m.make_string(&big.to_string().replace('-', "~")))
    }),
    P::function("Float.is IsFloat", 1, E::WAIT, |m, a| {
        m.test(a[0], |m, value| m.store().as_float(value).is_some())
    }),
    P::function("Float.'/' `/`", 2, E::WAIT, |m, a| m.operate(Operator::Divide, a)),
    P::function("Float.toInt FloatToInt", 1, E::WAIT, |m, a| {
        let nearest = |m: &Machine, value| BigInt::from_f64(m.store().as_float(value)?.round_ties_even());
        m.expect(a[0], Expected::Float.words(), nearest).map(|big| m.store_mut().big(big))
    }),
    P::function("Float.toString FloatToString", 1, E::WAIT, |m, a| {
        m.float(a[0]).and_then(|float| m.make_string(&float_text(float)))
    }),
    P::function("Float.sqrt Sqrt", 1, E::WAIT, |m, a| unary(m, a, f64::sqrt)),
    P::function("Float.exp Exp", 1, E::WAIT, |m, a| unary(m, a, f64::exp)),
    P::function("Float.log Log", 1, E::WAIT, |m, a| unary(m, a, f64::ln)),
    P::function("Float.ceil Ceil", 1, E::WAIT, |m, a| unary(m, a, f64::ceil)),
    P::function("Float.floor Floor", 1, E::WAIT, |m, a| unary(m, a, f64::floor)),
    P::function("Float.round Round", 1, E::WAIT, |m, a| unary(m, a, f64::round)),
    P::function("Float.sin Sin", 1, E::WAIT, |m, a| unary(m, a, f64::sin)),
    P::function("Float.cos Cos", 1, E::WAIT, |m, a| unary(m, a, f64::cos)),
    P::function("Float.tan Tan", 1, E::WAIT, |m, a| unary(m, a, f64::tan)),
    P::function("Float.asin Asin", 1, E::WAIT, |m, a| unary(m, a, f64::asin)),
    P::function("Float.acos Acos", 1, E::WAIT, |m, a| unary(m, a, f64::acos)),
    P::function("Float.atan Atan", 1, E::WAIT, |m, a| unary(m, a, f64::atan)),
    P::function("Float.sinh", 1, E::WAIT, |m, a| unary(m, a, f64::sinh)),
    P::function("Float.cosh", 1, E::WAIT, |m, a| unary(m, a, f64::cosh)),
    P::function("Float.tanh", 1, E::WAIT, |m, a| unary(m, a, f64::tanh)),
    P::function("Float.asinh", 1, E::WAIT, |m, a| unary(m, a, f64::asinh)),
    P::function("Float.acosh", 1, E::WAIT, |m, a| unary(m, a, f64::acosh)),
    P::function("Float.atanh", 1, E::WAIT, |m, a| unary(m, a, f64::atanh)),
    P::function("Float.atan2 Atan2", 2, E::WAIT, |m, a| binary(m, a, f64::atan2)),
    P::function("Float.'mod' Float.fMod", 2, E::WAIT, |m, a| binary(m, a, |left, right| left % right)),
    P::function("Float.fPow", 2, E::WAIT, |m, a| binary(m, a, f64::powf)),
    P::function("`inRange`", 3, E::WAIT, |m, a| {
        let test = if m.integer(a[2])? < 0 { Operator::AtLeast } else { Operator::AtMost };
        m.operate(test, &a[..2])
    }),
];

fn unary(machine: &mut Machine, arguments: &[Value], function: fn(f64) -> f64) -> Outcome<Value> {
    machine.float(arguments[0]).map(|float| machine.store_mut().float(function(float)))
}

fn binary(machine: &mut Machine, arguments: &[Value], function: fn(f64, f64) -> f64) -> Outcome<Value> {
    let result = function(machine.float(arguments[0])?, machine.float(arguments[1])?);
    Ok(machine.store_mut().float(result))
}

fn absolute(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let number = machine.determined(arguments[0])?;
    match (machine.store().as_float(number), machine.store().as_big(number).map(|big| big.abs())) {
        (Some(float), _) => Ok(machine.store_mut().float(float.abs())),
        (_, Some(big)) => Ok(machine.store_mut().big(big)),
        _ => Err(machine.type_error(Expected::Number.words(), number)),
    }
}

fn power(machine: &mut Machine, arguments: &[Value]) -> Outcome<Value> {
    let base = machine.determined(arguments[0])?;
    let exponent = machine.determined(arguments[1])?;
    if machine.store().as_float(base).and(machine.store().as_float(exponent)).is_some() {
        return binary(machine, arguments, f64::powf);
    } else if !machine.store().is_integer(base) || !machine.store().is_integer(exponent) {
        return Err(machine.mismatch(Expected::TwoNumbers.words(), base, exponent));
    }
    let base = machine.big_integer(base)?;
    let mut times = machine.natural(exponent)? as u64;
    if base.bits() <= 1 && times > 2 {
        times = 2 + u64::from(machine.big_integer(exponent)?.is_odd());
    }
    machine.reserve_integer(base.bits().saturating_sub(1).saturating_mul(times))?;
    Ok(machine.store_mut().big(base.pow(times as u32)))
}
