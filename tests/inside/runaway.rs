//! Recursions and loops that do not end, and busy waits that a later section ends.

use std::fmt::Write;

use proptest::prelude::*;

use super::*;
use crate::driver::Screen;
use ozstep::harness::trace::{About, DEFAULT_MAX_MEMORY, Limit};

fn report_of(run: &Run) -> String {
    render(&run.head().messages(About::Run), run.head().sources(), false, 100)
}

fn command(text: &str, options: Options) -> Run {
    run("a.oz", text, options, Pace::COMMAND)
}

/// The whole message of each program, which must be stopped.
fn stopped(programs: &[&str], options: &Options) -> String {
    let mut all = String::new();
    for text in programs {
        let run = command(text, options.clone());
        assert_eq!(run.status(), Status::Limit, "{text}");
        writeln!(all, "{text}\n\n{}\n\n{}\n", report_of(&run), "=".repeat(40)).unwrap();
    }
    all
}

/// The message of a run that meets its memory limit at a fixed step, whatever its values take.
fn out_of_memory(text: &str, max_memory: u64) -> String {
    let options = Options { max_memory, ..Options::default() };
    let mut run = Loaded::text("a.oz", text, options).session(Pace::SCREEN).unwrap().run;
    run.record(Step(300_000));
    run.stop(Limit::Memory);
    format!("{text}\n\n{}\n\n", report_of(&run))
}

const HALVES: &str =
    "declare\nfun {Halves N}\n   if N == 0 then 0 else 1+{Halves N-2} end\nend\n{Browse {Halves 5}}";
const SIZE: &str = "declare\nfun {Size Xs}\n   case Xs of nil then 0\n   [] _|Xr then 1+{Size Xs} end\nend\n{Browse {Size [a b c]}}";

#[test]
fn a_call_that_repeats_is_reported_at_once() {
    let programs = [
        SIZE,
        "declare\nfun {A N} case N of 0 then 0 else 1+{B N+1} end end\nfun {B N} 2*{A N-1} end\n{Show {A 3}}",
        "declare\nfun {Double Xs} case Xs of nil then nil [] X|Xr then 2*X|{Double Xs} end end\n{Show {Double [1]}}",
        "declare\nfun {Sort Xs} case Xs of nil then nil [] X|_ then\n   {Append {Sort {Filter Xs fun {$ Y} Y<X end}}\n    {Sort {Filter Xs fun {$ Y} Y>=X end}}} end\nend\n{Show {Sort [3 1 2]}}",
        "declare\nclass Bag attr items meth init items:=[a] end\n   meth size($) if @items==nil then 0 else 1+{self size($)} end end\nend\nB={New Bag init} {Show {B size($)}}",
        "declare\nproc {Turn N} {Turn (N+1) mod 7} skip end\n{Turn 0}",
        "declare\nfor while:true do skip end",
    ];
    insta::assert_snapshot!(stopped(&programs, &Options::default()));
}

#[test]
fn a_recursion_that_misses_its_end_shows_its_first_calls_and_its_last() {
    let programs = [
        HALVES,
        "declare\nfun {Even N} N==0 orelse {Odd N-1} end\nfun {Odd N} N\\=0 andthen {Even N-1} end\n{Show {Even ~1}}",
        "declare\nfun {Rev Xs Acc} case Xs of nil then Acc [] X|Xr then {Rev Xs X|Acc} end end\n{Show {Rev [1 2] nil}}",
        "declare\nfun {Fact N Acc} if N==0 then Acc else {Fact N+1 Acc*N} end end\n{Show {Fact 5 1}}",
        "declare\nproc {Count N} {Count N+1} end\n{Count 0}",
    ];
    insta::assert_snapshot!(stopped(&programs, &Options::default()));
}

#[test]
fn a_limit_is_worth_raising_only_for_a_recursion_that_may_end() {
    let memory = [
        "declare\nfun {Down N} if N==0 then 0 else 1+{Down N-1} end end\n{Show {Down 1000000}}",
        "declare\nfun {Grow Xs} if Xs.1==0 then 0 else 1+{Grow 2|Xs} end end\n{Show {Grow [3]}}",
        "declare\nfun {Up N} N|{Up N+1} end\nXs={Up 0}",
        "declare\nfun lazy {From N} N|{From N+1} end\nXs={From 1} {Show {Length Xs}}",
    ];
    let steps = [
        "declare\nproc {Loop} {Loop} end\n{Loop}",
        "declare\nfun {Steps N K} if N==1 then K else {Steps N div 2 K+1} end end\n{Show {Steps 0 0}}",
        "declare\nproc {Hop N} if N\\=1 then {Hop (N*N+2) mod 1009} end end\n{Hop 0}",
    ];
    let memory = memory.map(|text| out_of_memory(text, 64 << 20)).concat();
    insta::assert_snapshot!(memory + &stopped(&steps, &limited(5000)));
}

#[test]
fn without_a_proof_the_usual_limit_asks_for_a_look_at_the_calls() {
    let text = "declare\nfun {Slow N} if N*N==2 then 0 else 1+{Slow N+1} end end\n{Show {Slow 0}}";
    insta::assert_snapshot!(out_of_memory(text, DEFAULT_MAX_MEMORY));
}

#[test]
fn slow_steps_are_explained_in_plain_words() {
    let text = "declare Xs={List.number 1 100000 1}\nfor _ in 1..9999 do _={IsString Xs} end";
    insta::assert_snapshot!(report_of(&command(text, limited(3_000_000))));
}

#[test]
fn what_only_looks_endless_runs_to_its_end() {
    for (text, expected) in [
        ("fun {Len N} if N==0 then 0 else 1+{Len N-1} end end {Show {Len 1000000}}", "1000000"),
        ("fun {F N} if N==0 then 0 else 1+{F N+2} end end {Show {F ~60000}}", "30000"),
        ("fun {F N} if N mod 50000==0 then 0 else 1+{F N+1} end end {Show {F 1}}", "49999"),
        ("fun {F A B} if A>B then 0 else 1+{F A+3 B+2} end end {Show {F 0 29999}}", "30000"),
        ("fun {F N D} if N<0 then 0 else 1+{F N+D D-1} end end {Show {F 0 15000}}", "30002"),
        ("fun {F N} (1 div N)+{F N-1} end try _={F 30000} catch _ then {Show zero} end", "zero"),
        ("C={NewCell 0} fun {F} C:=@C+1 if @C>9000 then 0 else 1+{F} end end {Show {F}}", "9000"),
        ("C={NewCell {List.make 9000}} proc {P} case @C of _|T then C:=T {P} else {Show a} end end {P}", "a"),
        ("fun {F} if {OS.rand} mod 5000==0 then a else {F} end end {Show {F}}", "a"),
        ("fun {F} if {Time.time}>0 then a else {Delay 1} {F} end end {Show {F}}", "a"),
        ("X fun {F} if {IsDet X} then X else {F} end end thread {Delay 3} X=a end {Show {F}}", "a"),
        ("X fun {F} if {IsDet X} then X else {F} end end thread _={List.make 3000} X=a end {Show {F}}", "a"),
        ("proc {P} {P} end T thread T={Thread.this} {P} end {Delay 2} {Thread.terminate T} {Show a}", "a"),
        ("fun {F} 1|{F} end Xs=thread {F} end {Show {Nth Xs 3000}} {Application.exit 0}", "1"),
        (
            "fun {F G} if {G}>5000 then a else N={G} in {F fun {$} N+1 end} end end {Show {F fun {$} 0 end}}",
            "a",
        ),
        ("proc {P X} Y in if X.1>5000 then {Show a} else Y=X.1+1 {P r(Y)} end end {P r(0)}", "a"),
    ] {
        let run = command(&format!("declare {text}"), Options::default());
        assert_eq!(
            (run.status(), output(run.head()).concat()),
            (Status::Finished, expected.to_owned()),
            "{text}"
        );
    }
}

/// Each waits for the section that follows, and then prints `done`.
const BUSY_WAITS: &[&str] = &[
    "proc {Spin} if {IsDet X} then {Show done} else {Spin} end end thread {Spin} end",
    "proc {Spin} if {IsDet X} then {Show done} else {Spin} end end {Spin}",
    "proc {Spin N} if {IsDet X} then {Show done} else {Spin N+1} end end thread {Spin 0} end",
    "proc {Spin} if {IsFree X} then {Delay 100} {Spin} else {Show done} end end {Spin}",
    "proc {Spin} if {IsFree X} then {Delay 0} {Spin} else {Show done} end end thread {Spin} end",
    "N={NewCell 0} proc {Spin} if @C==0 then {Show done} else N:=@N+1 {Spin} end end thread {Spin} end",
    "proc {Take} Old in {Exchange C Old 1} if Old==1 then {Take} else {Show done} end end {Take}",
    "thread for while:{Not {IsDet X}} do skip end end for while:@C>0 do skip end {Show done}",
    "proc {Spin} if {IsDet X} then {Show done} else {Thread.preempt {Thread.this}} {Spin} end end {Spin}",
    "class K prop locking attr n meth init n:=0 {self spin(0)} end
     meth spin(I) if lock @C==0 end then {Show done} else n:=@n+1 {self spin(I+1)} end end end _={New K init}",
];

#[test]
fn a_busy_wait_lets_the_next_section_start() {
    for wait in BUSY_WAITS {
        let text = format!("declare X C={{NewCell 1}} {wait}\ndeclare Y=1\ndeclare in X=Y C:=0");
        let run = command(&text, Options::default());
        assert_eq!(
            (run.status(), output(run.head()).concat()),
            (Status::Finished, "done".to_owned()),
            "{text}"
        );
    }
}

#[test]
fn a_busy_wait_takes_a_fed_statement() {
    let options = Options { feeds: vec!["X=1".to_owned()], ..Options::default() };
    let run = command(&format!("declare X {}", BUSY_WAITS[1]), options);
    assert_eq!((run.status(), output(run.head()).concat()), (Status::Finished, "done".to_owned()));
}

#[test]
fn a_busy_wait_that_nothing_ends_is_reported_after_the_last_section() {
    let text = format!("declare X\n{}\ndeclare {{Show next}}", BUSY_WAITS[0]);
    let run = command(&text, Options::default());
    assert_eq!(output(run.head()), ["next"]);
    insta::assert_snapshot!(report_of(&run));
}

#[test]
fn a_loop_that_ends_by_itself_keeps_the_next_section_back() {
    for first in [
        "proc {L} if @C<30000 then C:=@C+1 {L} end end {L}",
        "proc {L N} if N<30000 andthen {IsFree X} then {L N+1} else C:=N end end thread {L 0} end",
        "proc {L} if {IsFree X} then {L} end end thread {L} end thread {Delay 5} C:=30000 X=1 end",
    ] {
        let text = format!("declare X C={{NewCell 0}} {first}\ndeclare {{Show @C}}");
        assert_eq!(output(command(&text, Options::default()).head()), ["30000"], "{text}");
    }
}

#[test]
fn a_section_starts_at_the_same_step_wherever_the_chapters_end() {
    for length in (0..40).map(|it| 2000 + 487 * it) {
        let text = format!(
            "declare X proc {{Spin N}} if {{IsDet X}} then {{Show N}} else {{Spin N+1}} end end
             _={{List.make {length}}} {{Spin 0}} declare _={{List.make 9000}} in X=1"
        );
        let whole = record("a.oz", &text, Options::default());
        let mut broken = run("a.oz", &text, Options::default(), Pace { steps: 1024, ..Pace::COMMAND });
        assert!(broken.chapter_count() > 3);
        assert_eq!((broken.last(), output(broken.head())), (whole.last(), output(&*whole)), "{text}");
        for step in Step::all(Step(1)..whole.last()).step_by(1024).chain((1023..1027).map(Step)) {
            assert_eq!(broken.transition(step).thread, whole.transition(step).thread, "{step} of {text}");
        }
    }
}

#[test]
fn a_run_that_was_stopped_at_once_can_be_stepped_through() {
    let mut screen = Screen::open("a.oz", SIZE, 80, 24).unwrap();
    insta::assert_snapshot!(screen.keys("⇲").text());
    screen.keys("⇤→→→").shows(&["step 3 of 1024"]);
}

fn arithmetic() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["A", "A", "B", "B", "@C", "1", "2", "~3", "700", "~1500"][..]);
    let operator = prop::sample::select(&["+", "+", "-", "-", "*", " mod ", " div "][..]);
    let small = prop::sample::select(&["1", "2", "~3", "4"][..]);
    prop_oneof![
        leaf.clone().prop_map(str::to_owned),
        (leaf.clone(), operator, small)
            .prop_map(|(left, operator, right)| format!("{left}{operator}{right}")),
        (leaf.clone(), leaf).prop_map(|(left, right)| format!("{left}-{right}")),
    ]
}

proptest! {
    #![proptest_config(seeded(400))]

    /// A limit of steps keeps a run from being stopped by its proof, so a longer run can put that to the test.
    #[test]
    fn what_is_said_never_to_end_does_not(
        terms in prop::array::uniform5(arithmetic()),
        test in prop::sample::select(&["==", "\\=", "<", "=<", ">", ">="][..]),
        start in prop::array::uniform2(-900..900i32),
    ) {
        let [left, right, a, b, c] = terms;
        let start = format!("{} {}", start[0], start[1]).replace('-', "~");
        let text = format!(
            "declare C={{NewCell 5}} proc {{P A B}} if {left}{test}{right} then skip else C:={c} {{P {a} {b}}} end end {{P {start}}}"
        );
        let report = record("a.oz", &text, limited(1100)).messages(About::Run);
        if report.iter().any(|fault| fault.title.contains("for ever")) {
            prop_assert_eq!(record("a.oz", &text, limited(100_000)).status(), Status::Limit, "{}", text);
        }
    }
}
