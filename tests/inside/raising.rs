//! Exceptions and last calls, as the Values and Calls views tell them.

use super::*;
use crate::driver::{Screen, snapshot};
use ozstep::harness::export::{self, Format, Selection};
use ozstep::harness::tui::Settings;

fn open(text: &str) -> Screen {
    Screen::open("test.oz", text, 80, 24).unwrap()
}

fn in_chapters(text: &str, steps: u32) -> Screen {
    let loaded = Loaded::text("test.oz", text, Options::default());
    Screen::paced(loaded, Settings::default(), short_chapters(steps), 100, 60).unwrap()
}

/// The pane of calls after each run of keys. Each starts from the opened program, and the program stands first.
fn calls_after(text: &str, runs_of_keys: &[&str]) -> Vec<String> {
    let pane = |keys: &&str| format!("After {keys}\n{}", open(text).keys(keys).pane("Calls"));
    [format!("{text}\n")].into_iter().chain(runs_of_keys.iter().map(pane)).collect()
}

/// The columns at which the calls of a procedure start in the tree.
fn columns(screen: &mut Screen, procedure: &str) -> Vec<usize> {
    let text = screen.text();
    let rows = text.lines().filter(|row| row.contains(" step "));
    let mut columns: Vec<usize> =
        rows.filter_map(|row| Some(row[..row.find(procedure)?].chars().count())).collect();
    columns.dedup();
    columns
}

const SUMS: &str = "declare
fun {Square N} N*N end
fun {Loop N Sum} if N==0 then Sum else {Loop N-1 Sum+{Square N}} end end
fun {Deep N} if N==0 then 0 else N+{Deep N-1} end end
{Browse {Loop 2 0}}
{Browse {Deep 13}}";

#[test]
fn last_calls_stand_at_one_level_and_a_depth_is_that_of_the_stack() {
    let mut screen = Screen::open("test.oz", SUMS, 80, 30).unwrap();
    snapshot("last-calls", &[screen.keys("3").text()]);
    screen.keys("z").lacks("{Loop 1 4}").keys(&"↓".repeat(13)).keys("⏎1").shows(&["{Deep 1} ", "14 deep"]);
}

#[test]
fn a_loop_stays_at_one_level_through_any_number_of_chapters() {
    let text = "declare proc {Loop N} if N>0 then {Loop N-1} end end proc {Main} {Loop 300} skip end {Main}";
    for keys in ["3", ":700⏎3", "⇲←←3"] {
        for mut screen in [open(text), in_chapters(text, 100)] {
            screen.keys(keys).keys(if keys == "3" { "z↓z" } else { "" });
            assert_eq!(columns(&mut screen, "{Loop").len(), 1, "{}", screen.text());
            screen.lacks(" deep");
        }
    }
}

#[test]
fn the_first_call_of_a_thread_has_no_call_under_it() {
    let mut screen = open("declare fun lazy {From N} N|{From N+1} end {Wait {Nth {From 1} 15}}");
    assert_eq!(columns(screen.keys("3"), "{From"), [4]);
}

#[test]
fn a_new_raise_of_a_value_that_was_caught_before_has_its_own_place() {
    let again = "try raise oops end catch _ then skip end\nraise oops end";
    says("test.oz", again, &["test.oz:2:1"]);
    let passed_on = "try\ntry raise oops end catch other then skip end\nfinally skip end";
    says("test.oz", passed_on, &["test.oz:2:5"]);
}

const PRICES: &str = "declare
fun {Price Item}
   case Item of pen then 3
   else raise unknown(Item) end end
end
fun {Total Items}
   case Items of nil then 0
   [] I|Is then {Price I}+{Total Is} end
end
fun {Bill Items}
   try {Total Items}
   catch unknown(Item) then no(Item) end
end
{Browse {Bill [pen ink]}}
{Browse {Total [cap]}}";

#[test]
fn an_exception_shows_with_the_calls_that_it_ends_and_its_catch() {
    let screens = ["2x", "2x→", "2⇲", "⇲3"].map(|keys| open(PRICES).keys(keys).text());
    snapshot("raised", &screens);
    open(PRICES).keys("3↓↓↓↓>").shows(&["unknown(ink) is raised"]);
}

#[test]
fn only_the_catch_that_keeps_an_exception_has_caught_it() {
    let text = "declare proc {Fail} raise oops end end
        proc {Other} try {Fail} catch other then skip end end
        proc {Tidy} try {Other} finally skip end end
        try {Tidy} catch oops then skip end";
    snapshot("raised-passed-on", &calls_after(text, &["3", "2x", "2xx"]));
}

#[test]
fn an_exception_ends_no_call_of_another_thread_and_none_that_has_returned() {
    let text = "declare fun {Start} thread raise lost end end started end
        fun {Loop N} if N==0 then 1 div N else {Loop N-1} end end
        {Show {Start}} {Delay 1} {Show {Loop 2}}";
    let panes = calls_after(text, &["3", "2x", "2⇲"]);
    snapshot("raised-in-a-thread", &panes);
    assert!(!panes.iter().any(|pane| pane.contains("ended {Start}") || pane.contains("ended {Loop 1}")));
}

#[test]
fn a_call_is_followed_to_its_exception_in_a_later_chapter() {
    let text = "declare proc {Spin N} if N>0 then {Spin N-1} end end
        proc {Late} {Spin 205} raise late end end
        proc {Fine} {Spin 200} skip end
        {Fine} try {Late} catch late then {Fine} end";
    for keys in ["3", ":1900⏎3", "⇲3"] {
        let mut screen = in_chapters(text, 100);
        screen.keys("⇲⇤").keys(keys).keys(&"↑".repeat(5)).keys("a⇤←↓←⎋");
        screen.shows(&["{Late} raised late, caught on line 4"]).lacks("{Fine} raised");
    }
}

#[test]
fn a_lock_and_a_loop_are_not_called_a_catch() {
    let text = "declare proc {Check X Stop} if X>1 then {Stop} end end
        for X in 1..3 break:Break do {Check X Break} end
        lock {NewLock} then raise locked end end";
    snapshot("raised-lock-and-loop", &calls_after(text, &["3", "2x", "2xx"]));
}

#[test]
fn a_hand_out_tells_of_an_exception_as_the_screen_does() {
    for format in [Format::Markdown, Format::Latex, Format::Html] {
        let mut session = Loaded::text("test.oz", PRICES, Options::default()).session(Pace::COMMAND).unwrap();
        let selection = Selection { draw: true, ..Selection::ALL };
        let mut text = Vec::new();
        export::write(&mut session, format, selection, &mut text).unwrap();
        let text = String::from_utf8(text).unwrap().replace('\n', " ");
        for part in ["line 4 raised", "ended", "reached the catch on line 12", "reached no catch"] {
            assert!(text.contains(part), "{format:?} lacks {part:?}");
        }
    }
}
