//! The screen, driven by keys.

use crate::driver::{Screen, snapshot};
use ozstep::harness::front::examples::{EXAMPLES, Example};
use ozstep::harness::tui::input::{Code, Event, Key};

pub fn example(name: &str) -> Screen {
    let example = Example::find(name).unwrap();
    Screen::open(example.file, example.text, 80, 24).unwrap()
}

fn program(text: &str) -> Screen {
    Screen::open("test.oz", text, 120, 36).unwrap()
}

#[test]
fn a_step_shows_what_changed_and_what_is_next() {
    snapshot("screen-step", &[example("max").after(":15⏎")]);
}

#[test]
fn a_step_looks_the_same_from_either_side() {
    for name in EXAMPLES.iter().map(Example::name).filter(|name| !matches!(*name, "forever" | "diverge")) {
        let mut screen = example(name);
        screen.keys("y").keys("⎋");
        let forward: Vec<String> = (0..screen.steps()).map(|_| (screen.text(), screen.keys("→")).0).collect();
        forward.iter().rev().for_each(|expected| assert_eq!(&screen.keys("←").text(), expected));
    }
}

#[test]
fn panes_that_are_never_needed_take_no_room() {
    example("max").lacks("─ Threads").lacks("Triggers").lacks("Mutable");
    example("lazy-list").shows(&["─ Threads", "Triggers τ"]).lacks("Mutable");
}

#[test]
fn any_frame_can_be_selected_and_any_value_opened() {
    let mut screen = example("scope");
    snapshot("screen-frames", &[":7⏎⇥", "↓", "k"].map(|keys| screen.after(keys)));
    let mut screen = example("external-references");
    snapshot("screen-opened-value", &[":7⏎⇥⇥⇥⏎", "⏎"].map(|keys| screen.after(keys)));
    screen.keys("⌫").lacks("›").keys("⏎>").shows(&["step 5 of"]);
}

const CALLS: &str = "declare\nfun {Sum N}\n  if N==0 then 0\n  else N+{Sum N-1} end\nend\n{Show {Sum 2}}\n{Show {Length [a b]}}\n{Show done}";

#[test]
fn stepping_by_statement_over_and_out() {
    let mut screen = program(CALLS);
    assert_eq!(screen.keys("nn").at(), "{Show {Sum 2}}");
    assert_eq!(screen.keys("o").at(), "{Show {Length [a b]}}");
    assert_eq!(screen.keys("O").at(), "{Show {Sum 2}}");
    assert_eq!(screen.keys("nn").at(), "N+{Sum N-1}");
    assert_eq!(screen.keys("nR").at(), "{Sum N-1}");
    assert_eq!(screen.keys("r").at(), "{Show {Sum 2}}");
    assert_eq!(screen.keys("⌫").at(), "{Sum N-1}");
}

#[test]
fn library_code_is_passed_over_unless_entered() {
    let mut screen = program("{Show {Length [a b]}}");
    screen.keys("/apply⏎←→").shows(&["{Length [a b]} are skipped"]).lacks("′");
    screen.keys("←y→").shows(&["library/lists.oz"]);
}

#[test]
fn breakpoints_output_and_search() {
    let mut screen = program(CALLS);
    assert_eq!(screen.keys("↓↓↓bcc").shows(&["4●", "N → n₂ 1"]).at(), "N+{Sum N-1}");
    screen
        .keys("C")
        .shows(&["N → n₁ 2"])
        .keys("pp")
        .shows(&["Show prints 2"])
        .keys("P")
        .shows(&["Show prints 3"]);
    screen
        .keys("⇤/t_2⏎")
        .shows(&["t₂ is created"])
        .keys(".")
        .shows(&["t₂ is bound to false"])
        .keys(",")
        .shows(&["t₂ is created"]);
    screen.keys("/Nope⏎").shows(&["No identifier, variable, method or rule is called Nope"]);
    let mut screen = program(CALLS);
    screen.keys("⇲⇥⇥⇥⇥↑>").shows(&["Show prints 2"]);
}

#[test]
fn the_tree_of_calls_leads_to_steps() {
    let mut screen = program(CALLS);
    snapshot("screen-call-list", &["a", "↓⏎"].map(|keys| screen.after(keys)));
}

#[test]
fn the_store_can_be_filtered_pinned_and_rid_of_garbage() {
    let mut screen = example("forever");
    screen.keys(":4000⏎uu").shows(&["count₁ = (proc", "reachable"]).lacks("n₉₉₇");
    screen.keys("uFcount⏎").shows(&["/count"]).keys("⇥⇥⇥*F⌫⌫⌫⌫⌫⏎→").shows(&["count₁ = (proc", "◆", "n₁₀₀₀"]);
}

#[test]
fn a_program_that_never_ends_is_recorded_ahead_and_a_long_move_can_be_cancelled() {
    let mut screen = example("forever");
    screen.keys("⎋").shows(&["step 0 of 1000000+"]).press(Code::End);
    screen.shows(&["Running: step", "Esc cancels"]).keys("⎋").shows(&["step 0 of", "Cancelled"]);
    screen.keys(":1500000⏎").shows(&["step 1500000 of"]);
}

#[test]
fn suspensions_say_how_they_end() {
    let mut screen = example("dataflow");
    snapshot("screen-woken", &["ss", "w", "L", "⎋l"].map(|keys| screen.after(keys)));
    let mut screen = example("deadlock");
    snapshot("screen-never-woken", &["s", "i"].map(|keys| screen.after(keys)));
}

#[test]
fn a_feed_starts_a_branch_and_the_old_timeline_stays() {
    let mut screen = example("suspension");
    snapshot("screen-feed", &["s", "fHeigth = 4⏎", "←←←←⌫⌫ht⏎⇲", "B"].map(|keys| screen.after(keys)));
    screen.keys("↑⏎").shows(&["step 9 of 9 suspended"]);
}

#[test]
fn choosing_a_thread_loses_an_update() {
    let mut screen = example("race");
    screen
        .keys("⇲")
        .shows(&["the browser shows 2"])
        .keys("⇤/exchange⏎M⏎⇲")
        .shows(&["branch 1", "the browser shows 1"]);
}

#[test]
fn a_raise_shows_the_frames_that_it_discards() {
    let exception = Example::find("exception").unwrap();
    snapshot("screen-discarded-frames", &[program(exception.text).after("x")]);
}

#[test]
fn the_mouse_selects_and_moves() {
    let mut screen = example("max");
    screen
        .click("→ step")
        .shows(&["step 1 of"])
        .click("* max₁")
        .click("* max₁")
        .shows(&["Created at step 1"])
        .keys("⎋")
        .click("? help")
        .shows(&["To begin with"]);
}

#[test]
fn each_arrow_of_the_footer_steps_its_own_way() {
    example("max").keys(":5⏎").click("←→").shows(&["step 4 of"]).click("→ step").shows(&["step 5 of"]);
    let mut screen = example("max");
    screen.app.settings.ascii = true;
    screen.keys(":5⏎").click("--> step").shows(&["step 4 of"]).click("-> step").shows(&["step 5 of"]);
}

#[test]
fn lis_has_the_same_screen() {
    let mut restore = example("restore");
    let mut division = example("division");
    snapshot("screen-lis", &[restore.after("x←"), division.after(":5⏎")]);
    restore.lacks("Environment");
    division.keys("⇲⇥⇥>").shows(&["changes q from 2 to 3"]);
    let mut reading = Screen::open("test.lis", "?a; !a * 2", 80, 24).unwrap();
    reading.keys("sfx⏎").shows(&["not an integer"]).keys("⌫21⏎⇲").shows(&["finished", "42"]);
}

#[test]
fn a_step_of_the_program_is_told_even_when_library_steps_follow_it() {
    program("{Browse {Map [1 2] fun {$ X} X+3 end}}")
        .keys(":16⏎")
        .lacks("[4 5]")
        .keys("→")
        .shows(&["Done builtin: 1 + 3 is 4", "8 library steps"]);
}

#[test]
fn a_breakpoint_needs_a_line_with_code() {
    program("/* a\n b */\n{Show 1} % c")
        .keys("↑b")
        .shows(&["Line 2 has no code"])
        .keys("↓b")
        .shows(&["Breakpoint on line 3"]);
}

#[test]
fn control_u_clears_the_line() {
    let mut screen = example("max");
    screen.keys(":123").chord('u').keys("4⏎").shows(&["step 4 of"]);
}

#[test]
fn an_open_question_hides_the_equation_that_answers_it() {
    let mut screen = Screen::open("a.lis", "x := 3; y := x + 4", 80, 24).unwrap();
    screen.keys("Q").shows(&["What does y become?"]).lacks("y : 7").keys("7⏎").shows(&["[σ | y : 7]"]);
}

#[test]
fn sentences_tell_all_that_a_step_did() {
    program("declare U f(U 1) = f(2 2)")
        .keys("⇲")
        .shows(&["cannot be unified, but before that u₁ is bound to 2"]);
    program("declare L = 1|2 X = L.2").keys("⇲").shows(&["(1|2).2 is 2"]);
}

#[test]
fn the_tree_says_there_are_no_calls_only_once_it_has_read_them() {
    let mut screen = example("max");
    screen.press(Code::Char('a'));
    screen.shows(&["Reading calls"]).lacks("There are none");
    example("dataflow").keys("a").shows(&["There are none"]);
}

#[test]
fn the_views_are_tabs_of_one_step() {
    let mut screen = program(CALLS);
    screen
        .keys(":20⏎3")
        .shows(&["step 20 of", "▶ ▾ {Sum 1} = 1"])
        .keys("→")
        .shows(&["step 21 of", "Calls · 4 in"]);
    screen.keys("↑z").lacks("{Sum 0}").keys("z↓↓⏎").shows(&["▶ {Sum 0} = 0"]);
    screen
        .click("Plot")
        .shows(&["Stack depth"])
        .keys("5")
        .shows(&["Stack depth"])
        .keys("g")
        .shows(&["Store σ"]);
}

#[test]
fn any_action_is_found_by_its_name() {
    let mut screen = example("max");
    screen
        .chord('p')
        .keys("the EN")
        .shows(&["go to the end End G"])
        .lacks("breakpoint")
        .keys("D⏎")
        .shows(&["step 18 of 18"]);
    screen
        .chord('p')
        .keys("qqq⏎")
        .shows(&["No action matches"])
        .keys("⌫⌫⌫previous↓↑⏎")
        .shows(&["step 17 of"]);
}

#[test]
fn the_keys_of_other_debuggers_and_editors_work() {
    let mut screen = program(CALLS);
    let mut function = |number, shift| {
        screen.send(Event::Key(Key { shift, ..Code::F(number).into() }));
        screen.at()
    };
    let visited = [(11, false), (11, false), (11, false), (11, true), (10, false)]
        .map(|(number, shift)| function(number, shift));
    assert_eq!(
        [&visited[1], &visited[3], &visited[4]],
        ["{Show {Sum 2}}", "{Show {Sum 2}}", "{Show {Length [a b]}}"]
    );
    screen.keys("jb").shows(&["Breakpoint on line 8"]).keys("G").shows(&["finished"]).press(Code::F(1));
    screen.shows(&["To begin with"]);
}

#[test]
fn a_search_finds_methods() {
    let text = "declare class A meth put skip end meth send skip end end class B meth put skip end end {New A put _} {New B put _} {New A send _}";
    program(text).keys("/put⏎").shows(&["the body of A,put"]).keys(".").shows(&["the body of B,put"]);
    program(text)
        .keys("/B,put⏎")
        .shows(&["the body of B,put"])
        .keys("/A,send⏎")
        .shows(&["the body of A,send"]);
}

#[test]
fn the_footer_offers_what_fits_the_moment() {
    example("suspension").lacks("f feed").keys("s").shows(&["i why f feed"]);
    example("dataflow").keys("s").shows(&["w waking"]).keys("⇲").shows(&["Home start"]).lacks("w waking");
}

/// A program with many identifiers, stopped before its last line.
fn crowded(count: usize, value: &str, last_line: &str) -> Screen {
    let bindings: String =
        (1..=count).map(|n| format!("V{n}={} ", value.replace('N', &format!("{n}00")))).collect();
    let text = format!("declare R {bindings}\n{last_line}");
    let mut screen = Screen::open("test.oz", &text, 80, 24).unwrap();
    screen.keys("↓h");
    screen
}

#[test]
fn what_the_next_statement_reads_is_on_show() {
    for count in [15, 300] {
        crowded(count, "N", "R=V1+V7").shows(&["V1 → v1₁ 100", "V7 → v7₁ 700", "R → r₁ _", "folded"]);
        crowded(count, "N", "if V2>V1 then {Show V3} end").shows(&["V2 → v2₁ 200", "V1 → v1₁ 100"]);
    }
    let all: Vec<String> = (1..=14).map(|n| format!("V{n}")).collect();
    let panes = [
        crowded(15, "N", &format!("R=r({})", all.join(" "))).pane("Environment"),
        crowded(40, "N", "R=V1+V7").keys("V").pane("State"),
        crowded(15, "t([N] [N])", "R=V1#V7").keys("2").pane("Values"),
    ];
    snapshot("screen-crowded", &panes);
}

#[test]
fn the_list_of_actions_knows_the_words_that_people_think_of() {
    for (word, action) in [
        ("why", "explain a wait"),
        ("closure", "open the selection in full"),
        ("restart", "go to the start"),
        ("watch", "pin the selected variable"),
        ("step over", "next statement, skipping calls"),
        ("contin", "next breakpoint"),
    ] {
        example("max").chord('p').keys(word).shows(&[action]);
    }
}
