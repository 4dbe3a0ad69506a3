//! The translation into the kernel language, and the text that is printed for it.

use std::fmt::Write;

use proptest::prelude::*;

use super::*;
use ozstep::harness::front::examples::EXAMPLES;
use ozstep::harness::trace::{Legacy, VariableId};

fn kernel(text: &str, strict: bool) -> String {
    Loaded::text("test.oz", text, Options { strict, ..Options::default() }).compiled().unwrap().kernel()
}

#[track_caller]
pub fn survives_printing(text: &str) {
    let run = |text: &str, strict| record("test.oz", text, Options { strict, ..limited(200_000) });
    let original = run(text, false);
    for strict in [false, true] {
        let printed = kernel(text, strict);
        for again in [run(&printed, false), run(text, strict)] {
            assert_eq!(
                (output(&*again), again.status()),
                (output(&*original), original.status()),
                "{printed}"
            );
        }
    }
}

#[test]
fn the_kernel_of_each_example_runs_the_same() {
    EXAMPLES
        .iter()
        .filter(|example| example.file.ends_with(".oz"))
        .for_each(|example| survives_printing(example.text));
}

#[test]
fn the_default_follows_the_slides_and_strict_names_every_literal() {
    let text = "local X in X = f(1 g(X)) end";
    assert_eq!(kernel(text, false), "local X in\n   X = f(1 g(X))\nend\n");
    assert_eq!(
        kernel(text, true),
        "local X in\n   local One G in\n      One = 1\n      G = g(X)\n      X = f(One G)\n   end\nend\n"
    );
}

#[test]
fn generated_calls_reach_the_library_whatever_the_user_declares() {
    let text = "declare ByNeed=1 `ByNeed`=2 NewName=3 `record`=4 A=a R=5 T=6
        fun lazy {F X} X+R+T end
        {Show {F 1}+0} for I in 1..3 break:B do {Show A(I)} {B} end";
    prints(text, "12\na(1)");
    survives_printing(text);
}

/// The kernel text on one line.
fn kernel_line(text: &str) -> String {
    kernel(text, false).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn temporaries_are_named_for_what_they_hold() {
    let definitions = [
        "fun {Sum Xs Acc} {Sum Xs Acc+1} end",
        "fun {F X} X+{F X} end",
        "fun {F X} tree(left:{F X.right}) end",
        "fun {F X} X*X|{F X} end",
        // The program's own R and T, and the library's Length, are left alone.
        "fun {F R T} if R<T then f(length:{F R T}) else 0 end end",
    ];
    let entry = |text, strict| format!("{text}\n\n{}\n", kernel(&format!("declare {text}"), strict));
    let strict = entry("X=t(left:leaf right:nil)", true);
    insta::assert_snapshot!(definitions.map(|text| entry(text, false)).concat() + &strict);
}

#[test]
fn the_digit_of_a_temporary_is_no_part_of_its_variables_name() {
    let recording = oz("declare Acc=0 X1=1 proc {P Acc} skip end {P Acc+1} {P X1+1}");
    let names: Vec<_> = (0..recording.counts(recording.last()).variables)
        .map(|id| recording.variable(recording.last(), VariableId(id)).name.to_string())
        .collect();
    assert_eq!(names, ["acc₁", "x1₁", "p₁", "acc₂", "acc₃"]);
}

#[test]
fn an_ordinary_guard_needs_no_else() {
    for clauses in [
        "X|Xr andthen X>0 then X|{F Xr} [] X|Xr then {F Xr} [] nil then nil",
        "H|T andthen H>0 then H|{F T} [] nil then nil [] _|Rest then {F Rest}",
        "X|Xr andthen X>0 then X+{F Xr} else 1+{F Xs.2} end end fun {G Xs} case Xs of X|_ then X",
        "N andthen N<0 then {F ~N}+1 [] N andthen N>9 then {F N-9}*2 [] N then N",
        "nil then 0 [] [X] then X [] X|Y|Zs then {F X+Y|Zs}",
        "nil#Ys then Ys [] Ys#nil then Ys [] (X|Xr)#(Y|Yr) then X|Y|{F Xr#Yr}",
    ] {
        let printed = kernel_line(&format!("declare fun {{F Xs}} case Xs of {clauses} end end"));
        assert!(!printed.contains("Else "), "{printed}");
    }
    assert!(
        kernel_line("declare fun {F Xs} case Xs of X|Xr andthen X>0 then X [] X|Xr then Xr end end")
            .contains("case Xs of X|Xr then local T in T = X > 0 if T then R = X else R = Xr end end end")
    );
}

fn pattern() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["X", "Y", "S", "_", "!X", "!Y", "nil", "a", "1", "2.0"][..])
        .prop_map(str::to_owned);
    leaf.prop_recursive(2, 6, 2, |inner| {
        (inner.clone(), inner, 0..6).prop_map(|(one, other, form)| match form {
            0 | 1 => format!("({one}|{other})"),
            2 | 3 => format!("f({one} {other})"),
            4 => format!("f(2:{one} ...)"),
            _ => format!("[{one} {other}]"),
        })
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// The translation of format version 1 tries the clauses one by one.
    #[test]
    fn sharing_tests_changes_no_result(
        clauses in prop::collection::vec((pattern(), prop::sample::select(&["", "", "andthen {Try X==1}", "andthen {Try X\\=Y}"][..]),
            prop::sample::select(&["X#Y", "X", "S", "{Id Y}", "0", "{fun {$} X end}"][..])), 1..6),
        otherwise in prop::sample::select(&["", "else X", "else {Id Y}#{Id S}", "else {Id 0}"][..]),
        strict: bool,
    ) {
        let clauses: Vec<_> = (1..).zip(clauses).map(|(n, (pattern, guard, body))| format!("{pattern} {guard} then {n}#({body})")).collect();
        let text = format!(
            "declare X=1 Y=a fun {{Id A}} A end fun {{Try A}} {{Show A}} A end
             fun {{F S}} case S of {} {otherwise} end end
             for V in [nil a 1 2.0 [1] [a] [1 a] [a a] 1|1 f(1 a) f(a 1) f(1 1) f(nil [1]) f([1] f(1 a)) f(1 2.0 3)] do
                {{Show try {{F V}} catch error(kernel(noElse ...) ...) then none end}}
             end",
            clauses.join(" [] ")
        );
        let [shared, plain] = [Legacy::None, Legacy::Steps].map(|legacy| output(&*record("test.oz", &text, Options { legacy, strict, ..Options::default() })));
        prop_assert_eq!(&shared, &plain, "{}", text);
        prop_assert_eq!(output(&*oz(&kernel(&text, strict))), plain, "{}", text);
    }
}

fn deepest(text: &str) -> u32 {
    let recording = oz(text);
    Step::all(Step(1)..=recording.last()).map(|step| recording.transition(step).depth).max().unwrap()
}

#[test]
fn last_calls_keep_the_stack_constant() {
    let count = |n| format!("declare proc {{Loop N}} if N>0 then {{Loop N-1}} end end {{Loop {n}}}");
    let copy = |n| {
        format!(
            "declare fun {{F Xs}} case Xs of nil then nil [] [X] then [X] [] X|Xr then X|{{F Xr}} end end _={{F [{}]}}",
            "1 ".repeat(n)
        )
    };
    let sum = |n| format!("declare fun {{S N}} if N==0 then 0 else N+{{S N-1}} end end _={{S {n}}}");
    assert_eq!(deepest(&count(5)), deepest(&count(500)));
    assert_eq!(deepest(&copy(5)), deepest(&copy(500)));
    assert_eq!(deepest(&sum(500)) - deepest(&sum(5)), 495);
}

#[test]
fn clauses_that_fall_through_grow_the_kernel_in_step() {
    let size = |count| {
        let clauses = (0..count).fold(String::new(), |mut all, n| {
            write!(all, "[] f({n} g(Y)) andthen Y>0 then Y ").map(|()| all).unwrap()
        });
        kernel(&format!("declare fun {{F X}} case X of a then 0 {clauses} end end"), false)
            .split_whitespace()
            .count()
    };
    assert!(size(200) < size(20) * 11);
}
