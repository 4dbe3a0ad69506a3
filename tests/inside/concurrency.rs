//! Threads: the search of schedules, the reasons for endless waits, and feeds.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::mistakes::with_messages;
use super::*;
use ozstep::harness::oz::explore::{Bound, Exploration, explore};
use ozstep::harness::trace::Schedule;

fn search(text: &str, reduce: bool) -> Exploration {
    let mut recording = Loaded::text("test.oz", text, limited(20_000)).oz().unwrap();
    explore(&mut recording, 10_000, reduce, &mut |_, _| {})
}

/// The outcomes of an exhaustive search, each checked by replaying its schedule.
fn outcomes(text: &str, reduce: bool) -> BTreeSet<String> {
    let found = search(text, reduce);
    assert_eq!(found.bound, None, "{text}");
    for (outcome, schedule) in &found.outcomes {
        let replayed = record(
            "test.oz",
            text,
            Options { replay: schedule.to_string().parse().unwrap(), ..Options::default() },
        );
        assert_eq!(
            (&output(&*replayed), replayed.status()),
            (&outcome.output, outcome.status),
            "{text}\n{schedule}"
        );
    }
    found
        .outcomes
        .iter()
        .map(|(outcome, _)| format!("{} {}", outcome.output.join(","), outcome.status.name()))
        .collect()
}

#[test]
fn a_race_on_a_cell_has_exactly_its_results() {
    let race = |threads: usize| {
        let started = "thread C := @C+1 unit end ".repeat(threads);
        Vec::from_iter(outcomes(
            &format!("declare C={{NewCell 0}} {{ForAll [{started}] Wait}} {{Show @C}}"),
            true,
        ))
    };
    assert_eq!(race(2), ["1 finished", "2 finished"]);
    assert_eq!(race(3), ["1 finished", "2 finished", "3 finished"]);
}

#[test]
fn a_producer_and_a_consumer_have_one_outcome() {
    let producer = "declare fun {Make N} if N>10 then nil else N|{Make N+1} end end S=thread {Make 1} end ";
    assert_eq!(
        Vec::from_iter(outcomes(&format!("{producer} {{Show thread {{FoldL S Number.'+' 0}} end+0}}"), true)),
        ["55 finished"]
    );
    assert_eq!(
        outcomes(&format!("{producer} thread for X in S do {{Wait X}} {{Show X}} end end"), true).len(),
        1
    );
}

#[test]
fn the_reduction_sees_races_through_need_cells_and_views() {
    for threads in [
        "thread {ByNeed fun {$} 1 end X} X=Y end Z = X==Y",
        "thread C := X {Exchange C Z 1} end thread {Exchange C Z 1} end X=1",
        "thread X=1 end thread X=Y end Y=!!X",
    ] {
        let text = format!("declare X Y Z C={{NewCell 0}} in {{Browse X#Y#Z}} {threads}");
        assert_eq!(outcomes(&text, true), outcomes(&text, false));
    }
}

#[test]
fn a_search_that_is_cut_short_says_so_and_still_has_the_usual_outcome() {
    let found = search("declare proc {L} {L} end thread {L} end {Show b}", true);
    assert_eq!(found.bound, Some(Bound::Steps));
    assert!(found.outcomes.iter().any(|(outcome, _)| outcome.output == ["b"]));
}

#[test]
fn each_endless_wait_has_its_reason() {
    let programs = [
        "local A B in\nthread A=B+1 end\nB=A+1 end",
        "local X Y in\n{Wait X}\nX#Y = 1#2 end",
        "local X in {Wait X} end",
        "local X in thread _=1 div 0 X=1 end {Wait X} end",
        "declare X {Wait X} declare X=1",
        "declare X in !!X = 1",
        "declare S P={NewPort S} thread {Wait S} end",
        "declare A={NewLock} B={NewLock} proc {Take X Y} lock X then {Delay 1} lock Y then skip end end end thread {Take A B} end {Take B A}",
    ];
    insta::assert_snapshot!(with_messages(&programs));
}

#[test]
fn a_forgotten_thread_shows_the_statement_that_is_never_reached() {
    let serve = "declare\nproc {Serve Asks} case Asks of A|Ar then A = ok {Serve Ar} end end\n";
    let said = [
        "fun {Ask Asks} A|_ = Asks in A end\nlocal Asks R in\n   {Serve Asks}\n   thread R = {Ask Asks} end\nend",
        "proc {Ask P} {Send P _} end\nlocal S P={NewPort S} in\n   {Serve S}\n   {Ask P}\nend",
        "proc {Stop R} case R of r(_|T) then T=nil end end\nlocal R=r(_|_) in\n   {Serve R.1}\n   {Stop R}\nend",
        "local Xs in\n   {ForAll Xs Show}\n   local proc {Fill} Xs=[1] end in {Fill} end\nend",
        "class C meth init skip end meth fill(X) X=nil end end\nlocal O={New C init} Xs in\n   {Serve Xs}\n   {O fill(Xs)}\nend",
    ];
    insta::assert_snapshot!(said.map(|text| messages("a.oz", &format!("{serve}{text}"))).join("\n\n"));
}

#[test]
fn a_later_statement_that_only_reads_is_not_said_to_bind() {
    for later in [
        "{Show X}",
        "{Print2 X}",
        "{Show {Twice X}}",
        "{Show {Same X}}",
        "_={Map [X] Twice}",
        "{Print2 r(X)}",
    ] {
        let text = format!(
            "declare proc {{Print2 X}} {{Show X}} {{Show X}} end fun {{Twice X}} 2*X end fun {{Same X}} X end
             local X in {{Wait X}} {later} end"
        );
        says("a.oz", &text, &["nothing else can reach it any more"]);
    }
}

#[test]
fn feeds_run_in_order_and_a_mistyped_one_loses_nothing() {
    let fed = |feeds: &[&str]| {
        let options =
            Options { feeds: feeds.iter().map(|&feed| feed.to_owned()).collect(), ..Options::default() };
        let recording = record(
            "test.oz",
            "declare X Y fun {Plus A} A+1 end {Show a} {Show {Plus X}} {Show {Length Y}}",
            options,
        );
        (output(&*recording).join(" "), recording.status())
    };
    assert_eq!(fed(&["X=1", "Y={Map [1 2] Plus}"]), ("a 2 2".to_owned(), Status::Finished));
    assert_eq!(fed(&["X=", "X=1"]), ("a 2".to_owned(), Status::Rejected));
}

#[test]
fn schedules_differ_but_each_repeats() {
    let text = "thread {Show a} {Show b} end {Show c} {Show d}";
    let run = |schedule, seed| {
        output(&*record("test.oz", text, Options { schedule, seed, ..Options::default() })).concat()
    };
    assert_eq!(run(Schedule::Fifo, 0), "cdab");
    assert_eq!(run(Schedule::RoundRobin, 0), "acbd");
    assert_eq!(run(Schedule::Random, 4), run(Schedule::Random, 4));
    assert!((0..20).map(|seed| run(Schedule::Random, seed)).collect::<BTreeSet<_>>().len() > 2);
}

fn declarative() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![(0..9u8).prop_map(|number| number.to_string()), Just("X".to_owned())];
    leaf.prop_recursive(4, 24, 3, |inner| {
        (inner.clone(), inner.clone(), inner, 0..7u8).prop_map(|(a, b, c, form)| match form {
            0 => format!("(thread {a} end + thread {b} end)"),
            1 => format!("if {a} < {b} then {c} else thread {a} end end"),
            2 => format!("{{fun lazy {{$}} {a} * {b} end}}"),
            3 => format!("{{FoldL thread {{Map [{a} {b}] fun {{$ X}} X + {c} end}} end Max 0}}"),
            4 => format!("local Y Z in thread Z = Y - {a} end thread Y = {b} end Z end"),
            5 => format!("case thread p({a} {b}) end of p(0 X) then X [] p(X _) then {c} end"),
            _ => format!("if f(thread {a} end 1) == f({b} thread 1 end) then 1 else {c} end"),
        })
    })
}

fn tiny() -> impl Strategy<Value = String> {
    const STATEMENTS: &[&str] = &[
        "X=1",
        "X=2",
        "Y=1",
        "X=Y",
        "Z=f(X)",
        "Y=X+1",
        "{Wait X}",
        "{Wait Y}",
        "{Show X}",
        "{Show Z}",
        "{Browse Y}",
        "{IsDet X Y}",
        "C := X",
        "Y=@C",
        "{Exchange C Z 1}",
        "{Send P X}",
        "{Show S}",
        "{WaitNeeded X}",
        "{ByNeed One X}",
        "Z = X==Y",
        "Y=!!X",
    ];
    let thread = prop::collection::vec(prop::sample::select(STATEMENTS), 1..3)
        .prop_map(|statements| statements.join(" "));
    prop::collection::vec(thread, 2..4).prop_map(|threads| {
        let others: String = threads[1..].iter().map(|body| format!("thread {body} end ")).collect();
        format!("declare X Y Z S C={{NewCell 0}} P={{NewPort S}} fun {{One}} 1 end in {{Browse X#Y#Z}} {others} {}", threads[0])
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_declarative_program_gives_one_result_under_every_schedule(expression in declarative(), seed: u64) {
        let text = format!("declare X=thread 5 end {{Browse 0 + {expression}}}");
        let run = |schedule, seed| output(&*record("test.oz", &text, Options { schedule, seed, ..Options::default() }));
        let usual = run(Schedule::Fifo, 0);
        prop_assert!(usual[0].trim_start_matches('~').parse::<u128>().is_ok());
        for (schedule, seed) in [(Schedule::RoundRobin, 0), (Schedule::Random, seed), (Schedule::Random, !seed)] {
            prop_assert_eq!(&run(schedule, seed), &usual);
        }
    }

    #[test]
    fn the_reduced_search_finds_what_a_plain_one_does(text in tiny()) {
        prop_assume!(search(&text, false).bound.is_none());
        prop_assert_eq!(outcomes(&text, true), outcomes(&text, false));
    }
}
