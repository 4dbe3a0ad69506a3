//! The states that the lectures show, in order.

use super::*;
use ozstep::harness::trace::notation::{Notation, Room};
use ozstep::harness::trace::{Layout, Look, ThreadId};

fn state(recording: &dyn Recording, step: Step) -> String {
    Notation::of(recording, step, Room { frames: 9, items: 99, look: Look::line(999), only: None }, None)
        .tuple(usize::MAX)[0]
        .text()
}

#[track_caller]
fn passes_through(text: &str, expected: &[&str]) {
    let recording = oz(text);
    let all: Vec<String> =
        Step::all(Step::START..=recording.last()).map(|step| state(&*recording, step)).collect();
    let mut rest = all.iter();
    for wanted in expected {
        assert!(rest.any(|state| state == wanted), "no state {wanted} in\n{}", all.join("\n"));
    }
}

const MAX: &str = "local Max A B C in
    Max = proc {$ X Y Z} local T in T = (X >= Y) if T then Z=X else Z=Y end end end
    A = 3  B = 5  {Max A B C} end";

#[test]
fn max_takes_sixteen_steps_by_the_rules_of_the_book() {
    let recording = oz(MAX);
    let rules: Vec<_> =
        Step::all(Step(1)..=recording.last()).map(|step| recording.transition(step).rule).collect();
    let expected = "local local local local sequence procedure sequence value sequence value apply local sequence builtin if bind";
    assert_eq!(rules.join(" "), expected);
}

#[test]
fn max() {
    let closure = "max₁ = (proc {$ X Y Z} ⟨s⟩₅ end, ∅)";
    passes_through(
        MAX,
        &[
            "([(⟨s⟩, ∅)], ∅)",
            "([(⟨s⟩₄, {Max → max₁, A → a₁, B → b₁, C → c₁})], {max₁, a₁, b₁, c₁})",
            &format!(
                "([({{Max A B C}}, {{Max → max₁, A → a₁, B → b₁, C → c₁}})], {{{closure}, a₁ = 3, b₁ = 5, c₁}})"
            ),
            &format!("([(⟨s⟩₅, {{X → a₁, Y → b₁, Z → c₁}})], {{{closure}, a₁ = 3, b₁ = 5, c₁}})"),
            &format!(
                "([(⟨s⟩₇, {{X → a₁, Y → b₁, Z → c₁, T → t₁}})], {{{closure}, a₁ = 3, b₁ = 5, c₁, t₁ = false}})"
            ),
            &format!(
                "([(Z = Y, {{X → a₁, Y → b₁, Z → c₁, T → t₁}})], {{{closure}, a₁ = 3, b₁ = 5, c₁, t₁ = false}})"
            ),
            &format!("([], {{{closure}, a₁ = 3, b₁ = 5, c₁ = 5, t₁ = false}})"),
        ],
    );
}

#[test]
fn literal_arguments_get_variables() {
    let closure = "max₁ = (proc {$ X Y Z} ⟨s⟩₃ end, ∅)";
    passes_through(
        "local Max C in Max = proc {$ X Y Z} if X>=Y then Z=X else Z=Y end end {Max 3 5 C} end",
        &[
            "([(⟨s⟩₂, {Max → max₁, C → c₁})], {max₁, c₁})",
            &format!("([(⟨s⟩₆, {{Max → max₁, C → c₁}})], {{{closure}, c₁}})"),
            &format!("([(⟨s⟩₃, {{X → a₁, Y → b₁, Z → c₁}})], {{{closure}, c₁, a₁ = 3, b₁ = 5}})"),
            &format!("([], {{{closure}, c₁ = 5, a₁ = 3, b₁ = 5, t₁ = false}})"),
        ],
    );
}

#[test]
fn lower_bound_keeps_its_external_reference() {
    let store = "lb₁ = (proc {$ X Z} ⟨s⟩₅ end, {Y → y₁}), y₁ = 5";
    passes_through(
        "local LB Y C in Y = 5 proc {LB X Z} if X>=Y then Z=X else Z=Y end end {LB 3 C} end",
        &[
            &format!("([({{LB A C}}, {{LB → lb₁, Y → y₁, C → c₁, A → a₁}})], {{{store}, c₁, a₁ = 3}})"),
            &format!("([(⟨s⟩₅, {{Y → y₁, X → a₁, Z → c₁}})], {{{store}, c₁, a₁ = 3}})"),
            &format!("([(Z = Y, {{Y → y₁, X → a₁, Z → c₁, T → t₁}})], {{{store}, c₁, a₁ = 3, t₁ = false}})"),
            &format!("([], {{{store}, c₁ = 5, a₁ = 3, t₁ = false}})"),
        ],
    );
}

#[test]
fn nested_x() {
    passes_through(
        "local X in X=1 local X in X=2 {Browse X} end {Browse X} end",
        &[
            "([(⟨s⟩₂, {X → x₁})], {x₁ = 1})",
            "([(⟨s⟩₃, {X → x₁}), ({Browse X}, {X → x₁})], {x₁ = 1})",
            "([(⟨s⟩₄, {X → x₂}), ({Browse X}, {X → x₁})], {x₁ = 1, x₂})",
            "([({Browse X}, {X → x₂}), ({Browse X}, {X → x₁})], {x₁ = 1, x₂ = 2})",
        ],
    );
}

#[test]
fn a_match_maps_identifiers_to_values_and_adds_no_variable() {
    passes_through(
        "local L in L = [1 2] case L of H|T then skip end end",
        &["([(skip, {L → l₁, H → 1, T → [2]})], {l₁ = [1 2]})"],
    );
}

#[test]
fn sentences_have_the_real_names_and_values() {
    let recording = oz(MAX);
    assert_eq!(
        recording.describe(Step(11)),
        "the body of Max is pushed with E₅ = CE + {X → a₁, Y → b₁, Z → c₁}."
    );
    assert_eq!(recording.describe(Step(14)), "3 >= 5 is false, so t₁ is bound to false.");
    assert_eq!(recording.describe(Step(15)), "t₁ is false, so the else branch is pushed with E₆.");
}

#[test]
fn occurrences_are_free_or_bound_with_respect_to_the_statement() {
    let recording = oz("local X in local Y in Y = X end end");
    let frame = recording.thread(Step(1), ThreadId::MAIN).top.unwrap();
    assert_eq!(
        recording.statement(recording.last(), frame, Look::line(99).with_layout(Layout::Line)),
        "local Y in Y = X end"
    );
    let marked: Vec<_> = recording
        .occurrences(frame, false)
        .iter()
        .map(|it| (recording.sources().text(it.span), it.free))
        .collect();
    assert_eq!(marked, [("Y", false), ("Y", false), ("X", true)]);
}
