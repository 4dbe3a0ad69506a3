//! The words for a frame's work rest on what the translation recorded, however the construct is written.

use super::oz;
use ozstep::harness::trace::{Step, ThreadId};

const PRELUDE: &str = "declare L = {NewLock} fun {G} 1 end proc {P} skip end fun {Stop} raise stop end end";

/// All that the running frame says while `body` runs as the body of a procedure.
fn works(body: &str) -> Vec<String> {
    let recording = oz(&format!("{PRELUDE} proc {{Test}} {body} end {{Test}}"));
    let work = |step| Some(recording.work(step, recording.thread(step, ThreadId::MAIN).top?, false).text);
    Step::all(Step::START..recording.last()).filter_map(work).collect()
}

#[track_caller]
fn shows(body: &str, expected: &[&str]) {
    let all = works(body);
    for text in expected {
        assert!(all.iter().any(|it| it == text), "{body} never says {text:?}: {all:#?}");
    }
}

/// The constructs whose end is shown, without repeats.
fn ends(body: &str) -> Vec<String> {
    let mut all: Vec<_> =
        works(body).iter().filter_map(|it| Some(it.strip_prefix("the end of ")?.to_owned())).collect();
    all.dedup();
    all
}

#[test]
fn parentheses_do_not_hide_a_construct() {
    assert_eq!(ends("_ = (try {G} catch _ then 0 end)"), ["try"]);
    assert_eq!(ends("(try {P} finally {P} end)"), ["try"]);
    assert_eq!(ends("(lock L then {P} end)"), ["lock"]);
    assert_eq!(ends("(for X in [1] do {P} end)"), ["for"]);
    shows("(for X in [1] do {P} end)", &["for X in [1] do … end"]);
    shows("(lock L then {P} end)", &["lock … end"]);
    shows("(if {G} == 0 then {P} elseif false then skip end)", &["if false then skip end"]);
}

#[test]
fn what_a_loop_is_made_of_is_shown_as_the_loop() {
    assert_eq!(ends("for X from Stop do {P} end"), ["for"]);
    assert_eq!(ends("for X in 1..3 break:B do {B} end"), [""; 0]);
    assert_eq!(ends("_ = [X suchthat X in 1..2]"), ["the list comprehension"]);
    shows("_ = [X suchthat X in [1]]", &["X in [1]"]);
}

#[test]
fn a_body_that_declares_is_a_local_whatever_it_starts_with() {
    shows("X Y in X = Y", &["local X Y in X = Y end"]);
    shows("(X#Y) = 1#2 in skip", &["local (X#Y) = 1#2 in skip end"]);
    shows("class C end X in skip", &["local class C end X in skip end"]);
    shows("for I in nil do skip end X in skip", &["local for I in nil do skip end X in skip end"]);
    shows("_ = for I in nil sum:S do skip end", &["for I in nil sum:S do skip end"]);
}

#[test]
fn the_defaults_of_a_method_belong_to_its_head() {
    let all = works("class C meth m(X<=1) skip end end in _ = {New C m}");
    assert!(all.contains(&"meth m(X<=1) … end".to_owned()), "{all:#?}");
    assert!(!all.contains(&"m(X<=1)".to_owned()), "{all:#?}");
}
