//! The screen on a student's own file: the outline, the source, and trying a call.

use insta::assert_snapshot;

use super::*;
use crate::driver::Screen;
use ozstep::harness::cli::load::Opened;
use ozstep::harness::trace::Lines;
use ozstep::harness::tui::input::Event;
use ozstep::harness::tui::{App, Settings};

const SHEET: &str = "\
%%% Exercise 1: squares %%%
declare
% N times itself
fun {Square N} N*N end
{Browse {Square 2}}

% Exercise 2
declare
{Browse 1 div 0}

% Exercise 3
declare Never
{Browse Never+1}

% Exercise 4
declare
fun {Count N} {Count N+1} end
{Browse {Count 0}}

% Exercise 5
declare
fun {Cube N} N*{Square N} end
{Browse {Cube 3}}
";

fn open(text: &str) -> Screen {
    Screen::of(Loaded::text("sheet.oz", text, limited(50_000)), Settings::default(), 100, 30).unwrap()
}

#[test]
fn the_outline_tells_how_each_section_ended() {
    assert_snapshot!(open(SHEET).keys("0").text());
}

#[test]
fn a_section_that_is_not_reached_runs_alone_and_the_whole_comes_back() {
    let mut screen = open(SHEET);
    screen.keys("nnmmine⏎0⇲⏎").shows(&["▶22 fun {Cube N}", "one part"]);
    assert_eq!(screen.printed(), ["27"]);
    screen.keys("0").shows(&["squares needed in part", "Exercise 4 left out"]).keys("⇤⏎]").shows(&["mine"]);
    assert_eq!(screen.printed(), ["4"]);
}

#[test]
fn the_source_skips_a_section_runs_only_one_and_runs_to_a_line() {
    let mut screen = open(SHEET);
    screen.chord('g').keys("15⏎Z");
    assert_eq!(screen.printed(), ["4", "27"]);
    screen.chord('g').keys("23⏎h").shows(&["▶23 {Browse {Cube 3}}"]).keys("!");
    assert_eq!(screen.printed(), ["27"]);
    screen.keys("!").chord('g').keys("17⏎Z");
    assert_eq!(screen.printed(), ["4"]);
    screen.chord('g').keys("23⏎h").shows(&["does not reach that place"]);
    screen.chord('g').keys("99⏎").shows(&["sheet.oz has 23 lines"]);
}

#[test]
fn what_is_left_out_is_dimmed() {
    let mut screen = open(SHEET);
    let mut colours = |keys| {
        let row =
            screen.keys(keys).text().lines().position(|line| line.contains("{Browse {Square 2}}")).unwrap();
        [7, 20].map(|column| screen.terminal.backend().buffer()[(column, row as u16)].fg)
    };
    let before = colours("");
    let after = colours("0⇲⏎⇤");
    assert!(before[0] != before[1] && after[0] == after[1], "{before:?} {after:?}");
}

#[test]
fn the_text_is_searched_and_paged() {
    let mut screen =
        open(&(1..=200).map(|line| format!("{{Show {line}}} % no. {line};\n")).collect::<String>());
    screen.chord('f').keys("NO. 15⏎").shows(&["No line of the source has"]).chord('u');
    screen.keys("no. 15⏎..,").shows(&["Line 150: match 2 of 11", "no. 151;"]);
    screen.keys("/180;⏎").shows(&["Line 180"]).chord('d').lacks("no. 180;").shows(&["no. 189;"]).chord('u');
    screen.shows(&["no. 180;"]);
}

#[test]
fn an_expression_shows_its_value_and_leaves_no_branch() {
    let mut screen =
        open("declare fun {Twice N} N+N end\nC = {NewCell 1} R = r(f:Twice)\n{Browse {Twice 21}}");
    screen.keys("/apply⏎fN*100⏎").shows(&["2100"]);
    for (text, value) in [
        ("{Twice 333}", "666"),
        ("{R.f 444}", "888"),
        ("{Show hi} C := 5 @C*111", "hi 555"),
        ("@C+776", "777"),
    ] {
        screen.keys(text).keys("⏎").shows(&[value]);
    }
    screen.keys("1 div 0⏎").shows(&["error:"]).keys("{Twice _}⏎").shows(&["it waits for"]);
    assert_eq!((screen.app.session.branches.len(), screen.printed()), (1, vec!["42".to_owned()]));
    screen.keys("{Twice 4}⏎⏎").shows(&["branch 1"]);
    assert_eq!(screen.printed(), ["8", "42"]);
}

#[test]
fn names_that_are_not_in_scope_are_used_where_they_are() {
    let mut screen = open(SHEET);
    screen.keys("f{Square 12}⏎").shows(&["144", "where its names exist"]);
    screen.keys("{Cube 11}⏎").shows(&["1331", "in a separate run"]).keys("⏎").shows(&["{Cube 11}"]);
    assert_eq!(screen.printed(), ["1331"]);
    open("local fun {F} 808 end in skip end {Show 1}")
        .keys("⇲f{F}⏎")
        .shows(&["808", "where its names exist"]);
    open("declare fun {Max A B} 606 end").keys("f{Max 1 2}⏎").shows(&["606", "where its names exist"]);
    open("declare fun {F N} N end _ = {F 1}\ndeclare N = 900 C = {NewCell 1} C := 9")
        .keys("fN+@C⏎")
        .shows(&["909"]);
    open(SHEET).keys("f{Nowhere 1}⏎").shows(&["`Nowhere` is not declared"]);
}

#[test]
fn the_line_recalls_completes_and_continues() {
    let mut screen = open("declare Total = 700 Toll = 7 {Show Total}");
    screen.keys("⇲fTo⇥").shows(&["Toll Total"]).keys("t⇥+1⏎").shows(&["701"]).keys("↑+Tol⇥⏎").shows(&["708"]);
    screen.keys("if true % a remark⏎then {Leng⇥ [a]}+900⏎else 0 end⏎").shows(&["901"]);
    screen.send(Event::Paste("Toll % seven\r\n* 111".to_owned()));
    screen.keys("⏎").shows(&["777"]).keys("{Abs 1⏎⏎").shows(&["has no `}`"]);
}

#[test]
fn the_temporaries_of_a_finished_statement_are_out_of_scope() {
    let text = "declare X = 1 {Browse X+1}";
    let kernel = Loaded::text("a.oz", text, Options::default()).compiled().unwrap().kernel();
    let temporary = kernel.split("{Browse ").nth(1).unwrap().split('}').next().unwrap();
    open(text).keys(&format!("⇲f{{Browse {temporary}}}⏎")).shows(&["is not declared"]);
}

const LONG_SHEET: &str = "\
declare
proc {Spin N} if N>0 then {Spin N-1} end end
{Show first}
{Spin 800000}
{Show last}
";

/// Opens that sheet as a replay whose bookmark takes a while to find.
fn replay_with_a_far_bookmark() -> Screen {
    let mut screen = Screen::open("long.oz", LONG_SHEET, 100, 30).unwrap();
    screen.keys("⇲←mfar⏎");
    let step = screen.app.step;
    let notes = screen.app.session.notes(step);
    let loaded = Loaded::text("long.oz", LONG_SHEET, Options::default());
    let recording = loaded.recording().unwrap();
    screen.app = App::start(recording, Some(notes), Box::new(Opened::from(loaded)), Settings::default());
    screen.shows(&["Finding the bookmarks"]);
    screen
}

fn line(first: usize) -> Option<Lines> {
    Some(Lines { file: 0, first, last: None })
}

#[test]
fn a_quiz_or_a_line_waits_for_the_places_of_a_replay() {
    let mut screen = replay_with_a_far_bookmark();
    screen.app.start_quiz();
    screen.settle();
    screen.shows(&["question 1 of", "end the round"]);

    let mut screen = replay_with_a_far_bookmark();
    screen.app.start_at(line(3));
    screen.settle();
    screen.shows(&["▶ 3 {Show first}"]).keys("]").shows(&["far (1 of 1)"]);
}

#[test]
fn a_line_that_the_run_comes_to_late_is_found() {
    let mut screen = Screen::open("long.oz", LONG_SHEET, 100, 30).unwrap();
    screen.app.start_at(line(5));
    screen.settle();
    screen.shows(&["▶ 5 {Show last}"]).lacks("does not come");
}

#[test]
fn an_answer_is_drawn_as_a_value() {
    let mut screen =
        open("declare D={NewDictionary} D.pen:=3 D.ink:=[1 2] fun {Adder N} fun {$ X} X+N end end");
    screen.keys("⇲fD⏎").shows(&["dictionary pen:3 └ ink: [1]→[2]→nil"]);
    screen.keys("{NewCell {Adder 7}}⏎").shows(&["cell → fun {$ X} X+N end with N = 7"]).lacks("<Cell>");
    screen.keys("{List.number 1 30 1}⏎").shows(&["[15]→"]);
    screen.keys("{Browse first} 1 div 0⏎").shows(&["first error: 1 is divided by zero"]);
    screen.keys("{Map {List.number 1 60 1} fun {$ N} r([N]) end}⏎").shows(&["└ 1: [1]→nil", "more rows"]);
}

/// Its exercises are broken, waiting, failing and sound.
const MIXED_SHEET: &str = "\
declare
fun {Broken X} X + end
declare Never
{Browse Never+1}
declare
{Browse 1 div 0}
declare
{Browse done}
";

#[test]
fn the_end_line_speaks_of_the_section_on_show() {
    let options = Options { keep_going: true, ..Options::default() };
    let mut screen =
        Screen::of(Loaded::text("sheet.oz", MIXED_SHEET, options), Settings::default(), 100, 30).unwrap();
    screen.keys("⇲").shows(&["▶ 4 {Browse Never+1}", "End thread 1 waits for ever for Never", "f to feed."]);
    screen.shows(&["went wrong in 2 other sections"]);
    let explanation = screen.keys("i").text();
    assert!(explanation.lines().nth(2).unwrap().contains("waits for ever"), "{explanation}");
    screen.keys("⎋↓").shows(&["End 1 is divided by zero. Press i to see why."]);
    screen.keys("↓↓").shows(&["End The section at line 7 has finished.", "in 3 other sections"]);
    screen.keys("↑↑↑↑↑").shows(&["End something is missing after +. Press i to see why."]);
}

#[test]
fn a_wait_comes_before_a_skipped_fault_of_the_same_section() {
    let options = Options { keep_going: true, ..Options::default() };
    let loaded = Loaded::text("sheet.oz", "declare Never\n{Browse Nowhere}\n{Browse Never+1}", options);
    Screen::of(loaded, Settings::default(), 100, 30)
        .unwrap()
        .keys("⇲")
        .shows(&["End thread 1 waits for ever"]);
}

#[test]
fn a_run_that_is_cut_short_shows_the_section_that_was_running() {
    let mut screen = open(SHEET);
    screen.keys("⇲").shows(&["▶17 fun {Count N}"]).lacks("divided by zero").lacks("waits for ever");
    screen.chord('g').keys("23⏎").shows(&["End The section at line 21 was not reached."]);
}

const IN_DOUBT: &str = "\
declare
fun lazy {From N} N|{From N+1} end
L = {From 1}
{Browse {Length L}}
declare
Second = L.2.1
{Browse Second}
";

#[test]
fn a_statement_in_doubt_that_does_not_end_is_named_and_can_be_skipped() {
    let mut screen = open(IN_DOUBT);
    assert_snapshot!(screen.keys("0⇲!").text());
    screen.keys("⎋0").shows(&["{Browse {Length L}} it may change the chosen part"]);
    screen.keys("⇲↑Z").shows(&["{Browse {Length L}} skipped"]);
    assert_eq!(screen.printed(), ["2"]);
    screen.keys("Z");
    assert!(screen.printed().is_empty());
}

#[test]
fn a_part_that_is_chosen_by_a_flag_names_its_obstacle_at_once() {
    let options = Options { only: Some("7-7".parse().unwrap()), ..limited(50_000) };
    let mut screen =
        Screen::of(Loaded::text("a.oz", IN_DOUBT, options), Settings::default(), 80, 24).unwrap();
    screen.app.start_at(None);
    assert_snapshot!(screen.text());
}

#[test]
fn a_trial_names_the_statement_in_doubt_that_does_not_end() {
    open(IN_DOUBT).keys("fSecond⏎").shows(&["the statement at sheet.oz:4:1 runs first"]);
}

#[test]
fn a_backquoted_identifier_of_the_users_is_among_the_values() {
    open("declare `my list` = [4 5]").keys("2⇲").shows(&["`my list`"]);
}
