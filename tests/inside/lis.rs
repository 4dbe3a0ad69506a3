//! LIS: its syntax, its messages and its denotational semantics.

use insta::assert_snapshot;
use proptest::prelude::*;

use super::*;
use ozstep::harness::lis::denotation::{Derivation, derive, derive_symbolically, instance};
use ozstep::harness::lis::parse;

fn denote(text: &str, options: &Options) -> Derivation {
    derive(&parse("test.lis", text).unwrap(), options)
}

fn run(text: &str) -> String {
    output(&*record("test.lis", text, Options::default())).join(", ")
}

/// Each program, with what `result` gives for it underneath.
fn table(programs: &[&str], result: impl Fn(&str) -> String) -> String {
    programs.iter().map(|text| format!("=== {text}\n{}\n\n", result(text))).collect()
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
    assert_snapshot!(messages("test.lis", "newvar x := 1 in skip; y := x"));
    assert_eq!(messages("test.lis", "(newvar x := 1 in skip; y := x); while false do skip; skip od"), "");
}

#[test]
fn the_spellings_of_the_course() {
    assert_eq!(
        run(
            "if false ⇒ false ⇒ false then !1 else !0 end; if true or false => false ⇔ false then !1 else !0 end"
        ),
        "1, 1"
    );
    assert_eq!(run("while x < 2 do catchin Fail with x := x + 1; end end; !7 ÷ 2 rem 2"), "1, x = 2");
    assert_eq!(
        run("rem := 7; end := rem rem 4; Skip := end; if end > 0 then Skip else Fail end"),
        "Skip = 3, end = 3, rem = 7"
    );
}

#[test]
fn mistakes() {
    let programs = [
        "x = 1",
        "x := 1\ny := 2",
        "if x > 0 then skip",
        "while x do skip",
        "x := (1 + 2",
        "While true do skip",
        "if x := 1 then skip else skip",
        "x := 1 < 2",
        "if x => 1 then skip else skip",
    ];
    assert_snapshot!(table(&programs, |text| messages("test.lis", text)));
}

#[test]
fn the_chain_of_a_loop() {
    let derivation = |text: &str| denote(text, &limited(1000)).lines.join("\n");
    let programs = [
        "while x < 2 do x := x + 1",
        "while true do fail",
        "while x < 1 do (!x; x := 1)",
        "while true do x := 1 - x",
    ];
    assert_snapshot!(table(&programs, derivation));
    assert!(derivation("while true do x := x + 1").lines().last().unwrap().contains("undefined up to F"));
    let reading = denote("while true do ?x", &Options { input: vec!["0".into(); 3], ..Options::default() });
    assert!(reading.lines.last().unwrap().contains("⟨in, ") && reading.status == Status::Suspended);
}

#[test]
fn a_general_state_gives_cases() {
    let programs = [
        "t := x; x := y; y := t",
        "x := x + y; y := x - y; x := x - y",
        "newvar x := 1 in y := x * z * z",
        "if x < y then x := y else fail",
        "?x; !x + 1",
        "while true do skip",
        "while x > 0 do x := x - 1",
    ];
    assert_snapshot!(table(&programs, |text| {
        derive_symbolically(&parse("test.lis", text).unwrap(), &Options::default(), 3).lines.join("\n")
    }));
}

#[test]
fn a_long_command_has_a_label_and_is_never_cut() {
    let lines = denote(
        "counter := 1; while counter < 3 do counter := counter + 1; total := total + counter od",
        &Options::default(),
    )
    .lines;
    assert!(
        lines[0].starts_with("⟨c⟩ ≡ counter := 1; ⟨c⟩") && !lines.iter().any(|line| line.contains("…⟧")),
        "{lines:#?}"
    );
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
            4 => format!("if {v} = {e} => x < 1 <=> y < 1 then {a} else {b} end"),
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
    fn a_symbolic_meaning_given_numbers_is_the_concrete_one(command in command(), start in [-2..5i64, -2..5i64, -2..5i64]) {
        let text = format!("x := x; y := y; z := z; {command}");
        let Some(cases) = instance(&parse("test.lis", &text).unwrap(), &start, &[2, -1]) else { return Ok(()) };
        prop_assert_eq!(cases.len(), 1);
        let Some((output, state, aborts)) = &cases[0] else { return Ok(()) };
        let set = ["x", "y", "z"].iter().zip(start).map(|(name, value)| ((*name).to_owned(), value.to_string())).collect();
        let concrete = denote(&text, &Options { set, input: vec!["2 -1".into(); 500], ..limited(100_000) });
        let state = format!("[x: {}, y: {}, z: {}]", state[0], state[1], state[2]);
        let outputs: String = output.iter().map(|number| format!("⟨out {number}, ")).collect();
        let end = format!(" = {outputs}{}{}", if *aborts { format!("⟨abort, {state}⟩") } else { state }, "⟩".repeat(output.len()));
        prop_assert!(concrete.lines.last().unwrap().ends_with(&end), "{:?}\n{}", concrete.lines.last(), end);
    }

    #[test]
    fn the_machine_and_the_denotation_agree(command in command()) {
        let text = format!("x := x; y := y; z := z; {command}");
        let options = Options { input: vec!["2".into(), "-1".into()], ..limited(4000) };
        let recording = record("test.lis", &text, options.clone());
        let meaning = denote(&text, &options);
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
        let last = meaning.lines.last().unwrap();
        let expected = format!("⟦c⟧[x: 0, y: 0, z: 0] = {outputs}{end}");
        prop_assert!(last.starts_with(&expected), "{last}\n{expected}");
    }
}

#[test]
fn known_values_are_put_in_and_undefined_cases_share_a_line() {
    let meaning = |text: &str| {
        let program = Loaded::text("a.lis", text, Options::default()).lis().ok().unwrap();
        let lines =
            ozstep::harness::lis::denotation::derive_symbolically(&program, &Options::default(), 3).lines;
        let last = lines.iter().rposition(|line| line.starts_with("⟦c⟧σ =")).unwrap();
        lines[last..].join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        meaning("if x = 2 then y := x * z + 1 else skip"),
        "⟦c⟧σ = [σ | y : 2 × σ z + 1] if σ x = 2 σ if σ x ≠ 2"
    );
    assert_eq!(meaning("y := x; if x = 2 then skip else skip"), "⟦c⟧σ = [σ | y : σ x]");
    assert_eq!(
        meaning("if x > 0 then (while true do skip) else if y > 0 then (while true do skip) else x := 1"),
        "⟦c⟧σ = [σ | x : 1] if σ x ≤ 0 ∧ σ y ≤ 0 ⊥ otherwise"
    );
}
