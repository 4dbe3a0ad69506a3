//! Sentences on the screen and in messages that a reader could take for more than is known.

use super::*;
use crate::driver::Screen;
use ozstep::harness::trace::About;

fn open(text: &str) -> Screen {
    Screen::open("test.oz", text, 100, 30).unwrap()
}

/// The screen in every state of the run, in the Values view.
fn every_screen(text: &str) -> Vec<String> {
    let mut screen = open(text);
    screen.keys("2⇲");
    let last = screen.steps();
    let at = |step| {
        screen.jump(step);
        screen.text().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    (0..=last).map(at).collect()
}

#[track_caller]
fn never_shows(text: &str, part: &str) {
    assert_eq!(every_screen(text).into_iter().find(|screen| screen.contains(part)), None);
}

#[track_caller]
fn once_shows(text: &str, part: &str) {
    let screens = every_screen(text);
    assert!(screens.iter().any(|screen| screen.contains(part)), "no {part:?} in\n{}", screens.join("\n"));
}

#[test]
fn an_error_in_a_thread_belongs_to_the_section_that_made_the_thread() {
    let text = "declare\nthread {Delay 10} {Show 1 div 0} end\ndeclare\n{Delay 50} {Show three}";
    open(text).keys("⇲0").shows(&["1 declare error", "3 declare finished"]);
}

#[test]
fn the_body_of_a_lazy_function_is_not_said_to_run_when_it_is_put_off() {
    let text = "declare\nfun lazy {F X} {Show hi} X+1 end\nY={F 1}";
    once_shows(text, "at making a trigger for {Show hi} X+1");
    never_shows(text, "at {Show hi}");
    never_shows(text, "line 2: {Show hi}");
}

#[test]
fn a_statement_is_done_only_when_its_last_step_is() {
    let text = "declare X=0 in\nif X>1 then {Show a} else {Show b} end\n_ = X|{Abs 1}";
    let done = |screen: &&String| screen.contains("Done line 2: {Show b}");
    assert_eq!(every_screen(text).iter().filter(done).count(), 1);
    once_shows(text, "Done line 2: a step of if");
    never_shows(text, "Done line 2: if");
    never_shows(text, "Done line 3: 0|{Abs 1}");
}

#[test]
fn a_finally_shows_neither_a_finished_statement_nor_a_finished_exception() {
    let screens = every_screen("try raise a end\ncatch a then raise b end\nfinally\n{Show f}\n{Show g}\nend");
    let after = |part: &str| screens.iter().skip(screens.iter().position(|it| it.contains(part)).unwrap());
    assert_eq!(after("line 2 raised b").find(|screen| screen.contains("line 1 raised a")), None);
    assert_eq!(after("Done line 4: {Show f}").find(|screen| screen.contains("at {Show f}")), None);
}

#[test]
fn the_value_of_a_guard_is_not_taken_for_the_result() {
    let text = "declare fun {Id X} X end\nfun {K X} case X of A andthen {Id A}>2 then big else small end end\n_={K 1}";
    once_shows(text, "then □>2 …");
}

#[test]
fn an_identifier_of_a_loops_translation_is_not_among_the_values() {
    never_shows("for I in 1..2 continue:C do {Show I} end", "Tag");
}

#[test]
fn a_wait_names_the_lazy_computation_that_has_failed() {
    let text = "declare fun lazy {F X} raise bad end end Y={F 1} {Show Y+1}";
    insta::assert_snapshot!(messages("a.oz", text));
}

#[test]
fn a_binding_in_a_handler_is_not_sure() {
    insta::assert_snapshot!(messages("a.oz", "declare X in try {Wait X} catch _ then X=1 end"));
}

#[test]
fn the_calls_of_a_wait_have_their_arguments_as_they_are_now() {
    insta::assert_snapshot!(messages("a.oz", "declare S thread S=a|_ end {ForAll S Show}"));
}

#[test]
fn a_part_that_goes_on_with_an_earlier_definition_says_so() {
    let text = "declare fun {G X} X*2 end\ndeclare fun {G X} X+ end\ndeclare {Show {G 7}}";
    let options = Options { only: Some("3".parse().unwrap()), keep_going: true, ..Options::default() };
    let report = record("a.oz", text, options).messages(About::Run);
    assert_eq!(report[0].title, "this uses an earlier `G`, because the one at a.oz:2:9 has an error");
}
