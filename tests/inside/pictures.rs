//! Whole screens, on programs of the size that students write. `INSTA_UPDATE=always` rewrites the snapshots.

use crate::driver::{Screen, snapshot};
use ozstep::harness::front::Loaded;
use ozstep::harness::trace::active_calls::active_calls;
use ozstep::harness::trace::{Options, Step, ThreadId, Wording};
use ozstep::harness::tui::Settings;

macro_rules! programs {
    ($($name:literal at $step:literal),*) => {
        [$(($name, include_str!(concat!("../programs/", $name, ".oz")), $step)),*]
    };
}

/// Each with a step in the middle of its run.
pub const PROGRAMS: [(&str, &str, u32); 7] = programs![
    "accumulator" at 107,
    "closures" at 120,
    "lazy-merge" at 224,
    "pipeline" at 120,
    "queue-object" at 110,
    "search-tree" at 116,
    "two-sums" at 33
];

pub fn midway(name: &str, (width, height): (u16, u16)) -> Screen {
    let (_, text, step) = PROGRAMS.iter().find(|(other, ..)| *other == name).unwrap();
    let mut screen = Screen::open(&format!("{name}.oz"), text, width, height).unwrap();
    screen.keys(&format!(":{step}⏎"));
    screen
}

/// One snapshot holds a program's screens after each of these runs of keys.
fn snapshot_midway(name: &str, size: (u16, u16), keys: &[&str]) {
    let screens: Vec<String> = keys.iter().map(|keys| midway(name, size).keys(keys).text()).collect();
    snapshot(&format!("{name}-{}x{}", size.0, size.1), &screens);
}

#[test]
fn every_program_in_mid_run() {
    for (name, ..) in PROGRAMS {
        snapshot_midway(name, (80, 24), &["", "2", "V"]);
        snapshot_midway(name, (120, 36), &["", "2"]);
    }
}

#[test]
fn whatever_opens_over_the_panes() {
    snapshot_midway("pipeline", (100, 28), &["a", "l", "g", "D", "L", "?", "⇥⇥⇥⏎", "Q", "Q1", "fX=⏎"]);
}

fn values(text: &str) -> Screen {
    let mut screen = Screen::open("test.oz", text, 80, 24).unwrap();
    screen.keys("2⇲");
    screen
}

/// A program, over the pane of values at its end.
fn drawn(text: &str) -> String {
    format!("{text}\n{}", values(text).pane("Values"))
}

/// The Values view of a program at one step.
fn values_at(text: &str, step: u32) -> Screen {
    let mut screen = Screen::open("test.oz", text, 100, 30).unwrap();
    screen.keys(&format!("2:{step}⏎"));
    screen
}

/// What the frames of the first thread say, in the order of the run and without repeats: those that wait
/// under a call, or else the one that runs.
fn works(text: &str, waits: bool) -> Vec<String> {
    let recording = super::oz(text);
    let work = |step| {
        let calls = active_calls(&*recording, step, ThreadId::MAIN, 2);
        Some(recording.work(step, calls.get(usize::from(waits))?.frames[0], waits).text)
    };
    let mut all: Vec<String> =
        Step::all(Step::START..recording.last()).filter_map(work).filter(|it| !it.is_empty()).collect();
    all.dedup();
    all
}

/// Checks the work of the call that waits for `{G}`, or for `{P}`.
#[track_caller]
fn waits_with(body: &str, expected: &str) {
    let text = format!("declare fun {{G}} 1 end proc {{P}} skip end fun {{F}} {body} end X={{F}}");
    assert_eq!(works(&text, true).first().map(String::as_str), Some(expected), "{body}");
}

#[test]
fn a_call_under_try_waits_with_its_handlers() {
    waits_with("try {G} catch _ then 0 end", "try □ catch _ then 0 end");
    waits_with("try {G}+1 catch E then E end", "try □+1 catch E then E end");
    waits_with("try {P} catch _ then skip end 2", "try □ catch _ then skip end …");
    waits_with("try {G} finally {P} end", "try □ finally {P} end");
    waits_with("try {P} finally skip end 2", "try □ finally skip end …");
    waits_with("try {G} catch bad(X) then X finally {P} end", "try □ catch … finally … end");
    waits_with(
        "try try {G} catch a then 0 end catch b then 1 end",
        "try try □ catch a then 0 end catch b then 1 end",
    );
    let text = "declare fun {G} 1 end fun {F} try {G} catch _ then 0 end end {Browse {F}}";
    values_at(text, 13).shows(&["then try □ catch _ then 0 end"]).keys(":14⏎").shows(&["at the end of try"]);
}

#[test]
fn work_that_is_left_out_leaves_an_ellipsis() {
    waits_with("for I in 1..2 do {Show {G}} end 2", "{Show □} …");
    waits_with("1+if true then {G}*2 else 0 end", "□*2 …");
    waits_with("try {Show {G}} {P} 2 catch _ then 0 end", "try {Show □} … catch _ then 0 end");
    waits_with("{G}*2", "□*2");
}

/// The identifiers of the running frame in each state, as `X=1 Y=2`, without repeats.
fn identifiers(text: &str) -> Vec<String> {
    let recording = super::oz(text);
    let own = |step| {
        let all =
            recording.identifiers(step, Some(recording.thread(step, recording.thread_in_focus(step)).top?));
        let written =
            |(name, datum)| format!("{name}={}", recording.summary(step, datum, 20, Wording::Plain));
        Some(all.into_iter().map(written).collect::<Vec<_>>().join(" ")).filter(|line| !line.is_empty())
    };
    let mut all: Vec<String> = Step::all(Step::START..recording.last()).filter_map(own).collect();
    all.dedup();
    all
}

#[test]
fn an_identifier_of_a_pattern_shows_only_in_its_own_clause() {
    let of = |function: &str| identifiers(&format!("declare fun {{G}} 1 end {function}"));
    assert_eq!(of("fun {F Xs} case Xs of [X] then X else {G} end end {F [3 1] _}"), ["Xs=[3 1]"]);
    assert_eq!(of("fun {F X Xs} case Xs of [X] then X else 0 end end {F 9 [3 1] _}"), ["X=9 Xs=[3 1]"]);
    assert_eq!(
        of("fun {H X T} case T of t(X a) then X [] t(Y b) then X+Y end end {H 100 t(3 b) _}"),
        ["X=100 T=t(3 b)", "X=100 Y=3 T=t(3 b)"]
    );
    assert_eq!(
        of("fun {H T} case T of t(X a) then X [] t(_ b) then 0 [] t(X c) then X end end {H t(3 c) _}"),
        ["T=t(3 c)", "T=t(3 c) X=3"]
    );
    assert_eq!(
        of("fun {H T} case T of t(X) andthen X>5 then X else 0 end end {H t(3) _}"),
        ["T=t(3)", "T=t(3) X=3", "T=t(3)"]
    );
    assert_eq!(
        of("fun {H X T} case T of t(X a) then X [] t(Y b) then X+Y else X end end {H 100 t(3 c) _}"),
        ["X=100 T=t(3 c)", "X=100"]
    );
    assert_eq!(of("fun {F a(X) b(Y)} X+Y end {F a(1) b(2) _}").last().unwrap(), "X=1 Y=2");
}

#[test]
fn a_loop_variable_stays_in_its_loop() {
    assert_eq!(identifiers("for I in 1..2 do skip end"), ["I=1", "I=2"]);
    for head in ["I in 1..2", "I in 1;I<3;I+1", "I in 1..9 while:I<3", "I in 1..9 until:I>2"] {
        values(&format!("for {head} do skip end")).shows(&["(none)"]);
    }
    let text = "declare proc {P} skip end for I in 7..8 do {P} end";
    let recording = super::oz(text);
    let call =
        Step::all(Step(1)..=recording.last()).find(|&step| recording.transition(step).makes_call).unwrap();
    values_at(text, call.0).shows(&["then again for I in 7..8", "I 7"]);
}

#[test]
fn a_lazy_call_has_only_the_identifiers_of_its_function() {
    let all = identifiers("declare fun lazy {Ints N} N|{Ints N+1} end {Wait {Ints 0}}");
    assert_eq!(all, ["N=0", "N=1"]);
}

#[test]
fn the_running_call_is_at_a_whole_phrase() {
    let is_at = |text: &str, expected: &[&str]| {
        let all = works(text, false);
        expected.iter().for_each(|it| assert!(all.contains(&it.to_string()), "no {it:?} in {all:#?}"));
    };
    is_at(
        "declare fun {H T} case T of t(X a) then X [] t(Y b) then Y end end {H t(3 b) _}",
        &["case t(3 b) of t(X a) then … end", "case t(3 b) of t(Y b) then … end"],
    );
    is_at("try raise b end catch a then skip [] b then skip end", &["catch b then … end"]);
    is_at(
        "declare class A meth init(?N) skip end meth get(X<=1 ...) skip end end {{New A init(1)} get}",
        &["meth init(?N) … end", "meth get(X<=1 ...) … end"],
    );
    is_at("declare N=1 for I in 1..N do skip end", &["for I in 1..N do … end", "the end of for"]);
    is_at("if false then skip elseif false then skip end", &["if false then skip end", "the end of if"]);
    is_at("if true then Y in Y=1 end", &["local Y in Y=1 end"]);
    is_at("declare L={NewLock} lock L then skip end", &["lock L then skip end", "the end of lock"]);
    is_at(
        "declare fun {Sq X} X*X end fun {P N} pair({Sq N} {Sq N+1}) end {P 2 _}",
        &["pair({Sq 2} {Sq 2+1})"],
    );
    waits_with("pair({G} {G}+1)", "pair(□ {G}+1)");
    waits_with("for I in 1..2 do {P} end 2", "again for I in 1..2 …");
    waits_with("for I in 1..{G} do {P} end 2", "for I in 1..□ do … end …");
}

#[test]
fn no_work_is_a_fragment() {
    for (name, text, _) in PROGRAMS {
        for work in [works(text, false), works(text, true)].concat().iter().filter(|it| !it.ends_with('…'))
        {
            let count = |signs: &str| work.chars().filter(|&c| signs.contains(c)).count();
            assert_eq!(count("([{"), count(")]}"), "{name}: {work}");
            assert!(!work.contains(" then ") || work.contains("end"), "{name}: {work}");
        }
    }
}

#[test]
fn an_unbound_variable_tells_who_binds_it_from_who_waits() {
    let text = "declare fun lazy {Next N} N+1 end L={Next 0} {Wait L}";
    let recording = super::oz(text);
    let waits =
        Step::all(Step(1)..=recording.last()).find(|&step| recording.suspensions_until(step) > 0).unwrap();
    let mut screen = Screen::open("test.oz", text, 180, 30).unwrap();
    screen.keys(&format!("2:{waits}⏎")).shows(&["main waits for it; needed now: {Next N} with N = 0"]);
    screen.keys(&format!(":{}⏎", waits + 1)).shows(&["to come from {Next}; main waits for it"]);
}

#[test]
fn a_result_is_built_by_the_call_whose_result_it_is() {
    let text = "declare fun {Sq X} X*X end fun {P N} pair({Sq N} {Sq N+1}) end {Browse {P 2}}";
    let recording = super::oz(text);
    let mut calls =
        Step::all(Step(1)..recording.last()).filter(|&step| recording.transition(step).makes_call);
    let last = calls.rfind(|&step| recording.heading(step, step, 20) == "{Sq 3}").unwrap();
    values_at(text, last.0).shows(&["at 3*3", "being built by {P 2}"]);
}

#[test]
fn ascii_wraps_by_its_own_widths() {
    let in_ascii = |text: &str| {
        let loaded = Loaded::text("test.oz", text, Options::default());
        let settings = Settings { ascii: true, ..Settings::default() };
        let mut screen = Screen::of(loaded, settings, 80, 24).unwrap();
        screen.keys("2⇲");
        screen
    };
    in_ascii("declare A=[1000 2000 3000 4000 5000 6000]")
        .shows(&["[4000]->", "[5000]->", "[6000]->nil"])
        .lacks("...");
    in_ascii("declare A=[1 2 3 4 5 6] B=s(1) C=B").shows(&["(1) s(1)", "^(1) s(1)", "is the same"]);
    let tall = "declare B=s(1) C=B D=t(B B B B B B B B B B B B B B B B B B B B B B)";
    in_ascii(tall).shows(&["^(1) is (1) above v"]);
}

#[test]
fn a_string_is_drawn_as_it_was_written() {
    let programs = [
        r#"declare S="hi there" L=[104 105] T=S.2 J={Append "oh " S} P=p(name:"Al\n" [7])"#,
        r#"declare P=p("ab" 1)"#,
    ];
    snapshot("values-strings", &programs.map(drawn));
}

#[test]
fn a_cycle_has_one_notation() {
    let pane = drawn("declare L=1|2|L K=k(next:K)");
    assert!(!pane.contains("R1"), "{pane}");
    snapshot("values-cycles", &[pane]);
}

#[test]
fn numbered_fields_stay_in_their_order() {
    snapshot("values-field-order", &[drawn("declare E=plus(n(1) foo) F=plus(foo n(1))")]);
}

#[test]
fn a_feature_cannot_be_read_as_a_value() {
    let programs = [
        "declare T=node(7 node(3 leaf leaf) leaf) E=plus(times(2 3) 4)",
        "declare D={NewDictionary} A={NewArray 5 5 _} R=r(~1:[a] left:[b]) D.7:=[8] D.key:=[9]",
    ];
    snapshot("values-features", &programs.map(drawn));
}

#[test]
fn a_static_call_is_written_with_its_comma() {
    let text = "declare class A meth m skip end end class B from A meth m A,m end end {New B m _}";
    let recording = super::oz(text);
    let calls = Step::all(Step(1)..=recording.last()).filter(|&step| recording.transition(step).makes_call);
    assert_eq!(calls.map(|call| recording.heading(call, call, 40)).next_back().unwrap(), "A,m");
}

#[test]
fn a_thread_says_what_it_waits_for() {
    values("declare A B S=f(_) thread A=B+1 end thread {Wait S.1} end")
        .shows(&["A waits for B", "line 1 waits at {Wait S.1}"]);
}

#[test]
fn large_values_give_way_to_those_of_the_running_call() {
    let text = "declare fun {T N} if N==0 then l else X={T N-1} in t(X X) end end A={T 40}
        proc {P Mine} skip end {P 77}";
    let last = super::oz(text).last();
    let mut screen = Screen::open("test.oz", text, 80, 16).unwrap();
    snapshot("values-folded", &[screen.keys(&format!("2:{}⏎", last - 1)).pane("Values")]);
}

#[test]
fn the_keys_of_the_machine_answer_among_the_values() {
    let mut screen = values("declare X=1");
    screen
        .keys("*")
        .shows(&["pinned in the store; 1 shows it"])
        .keys("K")
        .shows(&["is now substituted; 1 shows it"]);
}

#[test]
fn each_kind_of_value_is_drawn() {
    let text = "declare Loop=1|2|Loop Knot=k(next:Knot) Shared=s(1) Twice=p(Shared Shared) Cell={NewCell 6} Table={NewDictionary}
        Row={NewArray 1 2 0} Stream Port={NewPort Stream} Later={ByNeed fun {$} 1 end} Nested=[t(l:[1]) _]
        Table.a := Shared {Send Port m} thread {Wait Stream.2} end {Delay 1} Cell := 7";
    let mut screen = Screen::open("test.oz", text, 100, 32).unwrap();
    snapshot("kinds", &[screen.keys("2⇲").text()]);
}

#[test]
fn a_call_shows_the_tree_that_its_own_was_made_from() {
    snapshot("values-old-tree", &[midway("search-tree", (80, 24)).keys(":98⏎2").pane("Values")]);
}

#[test]
fn a_large_value_folds_and_opens() {
    let mut screen = values("declare Xs={List.number 1 100 1}");
    screen.shows(&["[8]→", "… 88 more ▸", "[100]→"]).lacks("[9]").keys("⇥⇥⏎").shows(&["[40]", "… 56 more"]);
    screen.keys("⎋").lacks("[9]");
    values("declare Xs={List.number 1 50000 1}").shows(&["… over 2000 more"]);
    values("declare fun {T N} if N==0 then leaf else t({T N-1} {T N-1}) end end Big={T 9}").shows(&["▸"]);
}

#[test]
fn among_the_values_each_step_shows_something_new_and_leads_back() {
    for (name, ..) in PROGRAMS {
        let mut screen = midway(name, (120, 36));
        let mut stops = vec![screen.keys("⇤2").app.step];
        while screen.app.step.0 < screen.steps() {
            stops.push(screen.keys("→").app.step);
        }
        assert!(stops.len() < screen.steps() as usize / 2, "{name} stops {} times", stops.len());
        stops.iter().rev().skip(1).for_each(|&stop| assert_eq!(screen.keys("←").app.step, stop, "{name}"));
    }
    let mut screen = midway("two-sums", (80, 24));
    screen.keys("⇤2→").shows(&["{Sum [3 4 5 6]}"]).keys("→").shows(&["* X 3"]).keys("→").shows(&["then 3+□"]);
}

#[test]
fn lis_has_values_too() {
    let mut screen = super::screen::example("division");
    screen.keys("2→→→").shows(&["* r 12 was 17"]).lacks("Environment");
}

#[test]
fn a_value_is_never_dropped_for_a_name() {
    let text = "local AnIdentifierThatGoesOnAndOnAndOnAndOn=[10 20 30 40 50 60] in {Browse AnIdentifierThatGoesOnAndOnAndOnAndOn} end";
    Screen::open("test.oz", text, 80, 24).unwrap().keys(":3⏎").shows(&["… → [10 20 30 40 50 60]"]);
}

const LATE_VALUES: &str = "declare A B C D E\nA=1\nC=D\nB=b(E)\nE=[e]\nD=4\nskip";

#[test]
fn among_the_values_the_selected_row_leads_to_its_own_variable() {
    let selected = |row: &str| {
        let mut screen = values(LATE_VALUES);
        screen.click(row);
        screen
    };
    selected("A  1").keys(">").shows(&["Done line 2: A=1"]).keys("<").shows(&["step 1 of"]);
    selected("B  b").keys(">").shows(&["Done line 4: B=b(E)"]).keys("<").shows(&["step 2 of"]);
    selected("└ 1:").keys(">").shows(&["Done line 5: E=[e]"]);
    selected("C  4").keys(">").shows(&["Done line 6: D=4"]);
    values(LATE_VALUES).keys("<").shows(&["Select a value first", "finished"]);
    values("declare X Y X=Y").keys("⇥⇥>").shows(&["It gets no value"]);
    super::screen::example("division").keys("2⇲").click("q  3").keys(">1").shows(&["changes q from 2 to 3"]);
}

#[test]
fn values_that_share_a_row_get_their_own_with_the_focus() {
    let text: String = (1..=30).map(|number| format!("V{number}={number}\n")).collect();
    let mut screen = values(&format!("declare\n{text}"));
    screen.shows(&["V1 1 V2 2 V3 3"]).click("V1 1").keys("↓↓>").shows(&["Done line 4: V3=3"]);
}

#[test]
fn a_value_is_not_judged_by_how_it_is_spelt() {
    values("declare A=p('R1=' [1]) B=A").shows(&["↑① p('R1=' [1])"]);
    let recording = super::oz("{Browse a_b} {Browse f(_)} declare L=1|L {Browse L}");
    assert_eq!(
        [0, 1, 2].map(|line| recording.output(recording.last(), line, 100).live),
        [false, true, false]
    );
    let outline =
        super::oz("declare\n% a remark\nfun {Brace &}} 1 end\n% another\nprocess({Abs 1}) = _").outline();
    assert_eq!([&outline[2].title, &outline[3].title], ["fun {Brace &}}", "process({Abs 1}) = _"]);
}
