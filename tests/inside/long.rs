//! Runs of many chapters of the usual length.

use super::*;
use crate::driver::{Screen, snapshot};
use ozstep::harness::Code;
use ozstep::harness::trace::About;
use ozstep::harness::trace::census::Census;

const FIB: &str = "declare fun {Fib N} if N<2 then N else {Fib N-1}+{Fib N-2} end end\n";

fn command(name: &str, text: &str, options: Options) -> (Run, String) {
    let run = run(name, text, options, Pace::COMMAND);
    let said = render(&run.head().messages(About::Run), run.head().sources(), false, 200);
    (run, said)
}

#[test]
fn a_state_that_comes_again_ends_the_run() {
    for (name, text, lines) in [
        ("a.oz", "declare C={NewCell 0}\nproc {Flip} C:=1-@C {Flip} end\nthread {Flip} end {Flip}", "line 2"),
        (
            "a.oz",
            "declare\nproc {Make C} {Wait thread @C end} {Make {NewCell f(1.5)}} end\n{Make {NewCell 0}}",
            "line 2",
        ),
        ("a.lis", "x := 1;\nwhile true do\nx := 1 - x", "lines 2-3"),
    ] {
        let (run, said) = command(name, text, Options::default());
        assert!(
            said.contains("loops for ever") && said.contains(&format!("goes through {lines}")),
            "{text}\n{said}"
        );
        assert!(run.status() == Status::Limit && run.last() < Step(20_000_000), "{text}\n{}", run.last());
    }
}

#[test]
fn a_state_that_only_looks_the_same_does_not() {
    for (name, text) in [
        ("a.oz", "declare proc {L} if {OS.rand} mod 900001 \\= 0 then {L} end end {L}"),
        ("a.oz", "declare proc {L} if {Property.get 'time.total'} < 200 then {L} end end {L}"),
        ("a.oz", "declare X proc {L} if {IsFree X} then {L} end end thread {Delay 200} X=1 end {L}"),
        ("a.oz", "declare D={NewDictionary} D.n:=0 proc {L} D.n:=D.n+1 if D.n<200000 then {L} end end {L}"),
        ("a.oz", "declare proc {L X} if X<200000.0 then {L X+1.0} end end {L 0.0}"),
        ("a.oz", "declare proc {L Xs} case Xs of _|T then {L T} else skip end end {L {List.make 300000}}"),
        ("a.lis", "while x < 500000 do x := x + 1"),
    ] {
        let (run, said) = command(name, text, Options::default());
        assert!(
            run.status() == Status::Finished && run.chapter_count() > 3,
            "{text}\n{}\n{said}",
            run.last()
        );
    }
}

#[test]
fn a_limit_names_the_sections_that_did_not_run() {
    let (_, said) = command(
        "a.oz",
        "declare\nproc {Spin} {Spin} end\n{Spin}\ndeclare\n{Show a}\ndeclare\n{Show b}",
        Options::default(),
    );
    snapshot("long-sections-not-run", &[said]);
}

#[test]
fn what_is_garbage_takes_no_memory_and_what_is_not_meets_the_limit() {
    let small = || Options { max_memory: 4 << 20, ..Options::default() };
    let from = "declare fun lazy {From N} N|{From N+1} end ";
    for (text, expected) in [
        (
            "declare fun {Sum N A} if N==0 then A else {Sum N-1 A+N} end end {Show {Sum 300000 0}}"
                .to_owned(),
            "45000150000",
        ),
        (format!("{from} {{Show {{Nth {{From 1}} 100000}}}}"), "100000"),
        (
            format!(
                "{from} proc {{Go Xs}} for X in Xs do if X==70000 then raise X end end end end try {{Go {{From 1}}}} catch X then {{Show X}} end"
            ),
            "70000",
        ),
        (
            "declare for I in 1..40000 do {Wait thread {NewCell {NewName}} end} end {Show done}".to_owned(),
            "done",
        ),
        (
            "declare for I in 1..40000 do try raise e(I) end catch _ then skip end end {Show done}"
                .to_owned(),
            "done",
        ),
    ] {
        let (run, said) = command("a.oz", &text, small());
        assert_eq!(output(run.head()), [expected], "{text}\n{said}");
    }
    for text in [
        "declare fun {Down N} if N==0 then 0 else 1+{Down N-1} end end {Show {Down 1000000}}",
        "declare fun {Up N} N|{Up N+1} end Xs={Up 0}",
    ] {
        let (run, said) = command("a.oz", text, small());
        assert!(run.status() == Status::Limit && said.contains("memory limit of 4 MiB"), "{text}\n{said}");
    }
}

#[test]
fn an_error_far_into_a_run_is_explained_as_in_an_unbroken_one() {
    for text in [
        "declare X=1 proc {L N} if N==0 then X=2 else {L N-1} end end proc {Go} {L 100000} {Show a} end {Go}",
        "declare proc {A N} if N==0 then raise e end else {B N-1} end end proc {B N} {A N} end {A 100000}",
        "declare X Y thread {Show X+1} end thread 1=2 Y=1 end for _ in 1..100000 do skip end {Wait Y}",
    ] {
        let (broken, said) = command("test.oz", text, Options::default());
        let whole = oz(text);
        assert!(broken.chapter_count() > 2 && !said.is_empty());
        assert_eq!(said, render(&whole.messages(About::Run), whole.sources(), false, 200));
    }
}

fn long_screen() -> Screen {
    let text = format!(
        "{FIB}X thread {{Show woken(X+1)}} end\n{{Show {{Fib 25}}}}\nX={{Fib 3}}\ntry raise up end catch up then skip end\n{{Show {{Fib 24}}}}\n"
    );
    Screen::open("long.oz", &text, 120, 36).unwrap()
}

#[test]
fn the_screen_finds_its_way_through_chapters() {
    let mut screen = long_screen();
    screen.keys("⇲").shows(&["finished", "46368", "75025", "woken(3)", "unreachable"]);
    assert!(screen.app.run().chapter_count() > 10);
    screen.keys("X").shows(&["up is raised"]);
    let raised = screen.app.step;
    screen.keys("S").shows(&["waits", "Woken at step"]);
    assert!(screen.app.step < Step(2000));
    screen.keys("w").shows(&["x₁ is bound to 2; that wakes thread 2"]);
    assert!((raised - 40..raised).contains(&screen.app.step));
    screen.keys("⇤/x1⏎").shows(&["x₁ is created"]).keys("*>").shows(&["x₁ is bound to 2", "x₁ = 2 ◆"]);
    screen.keys(":2000000⏎").shows(&["x₁ ◆", "{Fib 25}"]);
}

#[test]
fn the_live_store_falls_as_soon_as_a_deep_recursion_has_returned() {
    let text = "declare fun {Len N} if N==0 then 0 else 1+{Len N-1} end end proc {Loop N} if N>0 then {Loop N-1} end end
                {Show {Len 100000}} {Loop 1000000}";
    let mut run = run("a.oz", text, Options::default(), Pace::SCREEN);
    let mut census = Census::default();
    let last = run.last();
    while census.advance(&mut run, Step::START..=last, 20_000) {}
    assert!(census.most(Step::START..=Step(1_200_000)) > 100_000);
    assert!(census.most(Step(2_000_000)..=Step(2_100_000)) < 10);
}

#[test]
fn the_calls_the_lanes_and_the_plot_tell_of_the_whole_run() {
    let mut screen = long_screen();
    snapshot("long-calls", &[screen.keys("⇲⇤3").pane("Calls")]);
    screen.keys("4");
    let text = screen.text();
    let lane = text.lines().find(|line| line.trim_start().starts_with("2 ")).unwrap();
    assert!((60..75).contains(&lane.matches('░').count()), "{text}");
    screen.keys(":3000000⏎5").shows(&["Live store", "variables made"]);
    let text = screen.text();
    let lowest = text.lines().take_while(|line| !line.contains('▲')).last().unwrap();
    assert!(lowest.matches('█').count() > 100, "{text}");
}

#[test]
fn a_bookmark_and_a_branch_far_into_a_run_are_found_again() {
    let mut screen = long_screen();
    screen.keys(":2000000⏎mhere⏎f{Fib 6}⏎").shows(&["8"]).keys("⎋fX=7⏎").shows(&["branch 1", "step 2000001"]);
    screen.keys("p").shows(&["woken(8)"]);
    let step = screen.app.step;
    let notes = screen.app.session.notes(step);
    let text = screen.app.recording().sources().files()[0].text.clone();
    let fresh =
        Run::new(Loaded::text("long.oz", &text, Options::default()).recording().unwrap(), Pace::COMMAND);
    let session = ozstep::harness::trace::restore::Restoring::new(fresh, notes).finish();
    assert_eq!(
        (session.bookmarks[0].step, session.current, session.branches[1].position),
        (Step(2_000_000), 1, step)
    );
}

#[test]
fn any_key_stops_on_the_way_to_the_end() {
    let mut screen =
        Screen::open("a.oz", "declare proc {Count N} {Count N+1} end {Count 0}", 80, 24).unwrap();
    screen.press(Code::End);
    (0..40).for_each(|_| assert!(screen.app.work()));
    screen.shows(&["Running: step 3,"]).keys("2").shows(&["stopped before the end", "last call: 1000+ gone"]);
    assert!(screen.app.step > Step(3_000_000) && !screen.app.is_busy());
}
