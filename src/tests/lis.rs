use proptest::prelude::*;

use super::*;
use crate::lis::denotation::{Derivation, derive};

fn denote(text: &str, options: &Options) -> Derivation {
    derive(&crate::lis::parse("test.lis", text).unwrap(), options)
}

fn run(text: &str) -> String {
    output(&*record("test.lis", text, Options::default())).join(", ")
}

#[test]
fn expressions() {
    assert_eq!(
        run("!-7 / 2; !7 % -2; !2 - 3 - 4; !-2 * -3; !99999999999 * 99999999999; !1 % 0"),
        "-4, -1, -5, 6, 9999999999800000000001, 0"
    );
    assert_eq!(run("if not 1 < 2 or true and ¬ false && 1 /= 2 then !1 else !0"), "1");
}

#[test]
fn a_body_reaches_right_until_something_ends_it() {
    assert_eq!(run("if true then skip else x := 1; y := 2"), "x = 0, y = 0");
    assert_eq!(run("if true then skip else x := 1 fi; y := 2"), "x = 0, y = 2");
    says("test.lis", "newvar x := 1 in skip; y := x", &["warning", "read as (skip; y := x)"]);
    assert_eq!(messages("test.lis", "(newvar x := 1 in skip; y := x); while false do skip; skip od"), "");
}

#[test]
fn mistakes() {
    for (text, parts) in [
        ("x = 1", &["test.lis:1:3", "`:=`"][..]),
        ("x := 1\ny := 2", &["test.lis:2:1", "`;` is missing"]),
        ("if x > 0 then skip", &["no `else`"]),
        ("while x do skip", &["a condition is needed"]),
        ("x := (1 + 2", &["no `)`"]),
        ("While true do skip", &["`while`"]),
        ("if x := 1 then skip else skip", &["compare with `=`"]),
        ("x := 1 < 2", &["an integer is needed"]),
    ] {
        says("test.lis", text, parts);
    }
}

#[test]
fn the_chain_of_a_loop() {
    let derivation = |text| denote(text, &limited(1000)).lines.join("\n");
    assert!(
        derivation("while x < 2 do x := x + 1")
            .contains("F²⊥ [x: 0] = ⊥; F³⊥ [x: 0] = [x: 2], first defined at i = 3")
    );
    assert!(derivation("while true do fail").contains("F¹⊥ [] = ⟨abort, []⟩, first defined at i = 1"));
    assert!(derivation("while x < 1 do (!x; x := 1)").contains("F²⊥ [x: 0] = ⟨out 0, [x: 1]⟩"));
    assert!(derivation("while true do x := 1 - x").ends_with("⟦c⟧[x: 0] = ⊥"));
    assert!(derivation("while true do x := x + 1").lines().last().unwrap().contains("undefined up to F"));
    let reading = denote("while true do ?x", &Options { input: vec!["0".into(); 3], ..Options::default() });
    assert!(reading.lines.last().unwrap().contains("⟨in, ") && reading.status == Status::Suspended);
}

fn expression() -> impl Strategy<Value = String> {
    prop::sample::select(&["x", "y", "z", "0", "1", "3"][..]).prop_map(str::to_owned).prop_recursive(
        2,
        6,
        2,
        |inner| {
            (inner.clone(), prop::sample::select(&["+", "-", "/", "%", "* 2 +"][..]), inner)
                .prop_map(|(a, operator, b)| format!("({a} {operator} {b})"))
        },
    )
}

fn command() -> impl Strategy<Value = String> {
    let variable = || prop::sample::select(&["x", "y", "z"][..]);
    let leaf = (variable(), expression(), 0..9u8).prop_map(|(v, e, form)| match form {
        0 => "skip".to_owned(),
        1 => "fail".to_owned(),
        2 => format!("!{e}"),
        3 => format!("?{v}"),
        _ => format!("{v} := {e}"),
    });
    leaf.prop_recursive(4, 20, 2, move |inner| {
        (inner.clone(), inner, variable(), expression(), 0..7u8).prop_map(|(a, b, v, e, form)| match form {
            0 => format!("if {v} < {e} then {a} else {b} fi"),
            1 => format!("while {v} < 3 do {a}; {v} := {v} + 1 od"),
            2 => format!("(newvar {v} := {e} in {a}; {b})"),
            3 => format!("(catchin {a} with {b})"),
            _ => format!("({a}; {b})"),
        })
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_machine_and_the_denotation_agree(command in command()) {
        let text = format!("x := x; y := y; z := z; {command}");
        let options = Options { input: vec!["2".into(), "-1".into()], ..limited(4000) };
        let (recording, meaning) = (record("test.lis", &text, options.clone()), denote(&text, &options));
        prop_assert_eq!(recording.status(), meaning.status);
        let mut written = output(&*recording);
        let state = format!("[{}]", written.split_off(written.len() - 3).join(", ").replace(" =", ":"));
        let end = match meaning.status {
            Status::Finished => state,
            Status::Error => format!("⟨abort, {state}⟩"),
            Status::Suspended => format!("⟨in, λn.[{state}"),
            _ => return Ok(()),
        };
        let outputs: String = written.iter().map(|number| format!("⟨out {number}, ")).collect();
        let (last, expected) = (meaning.lines.last().unwrap(), format!("⟦c⟧[x: 0, y: 0, z: 0] = {outputs}{end}"));
        prop_assert!(last.starts_with(&expected), "{last}\n{expected}");
    }
}
