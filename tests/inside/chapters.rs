//! A run in chapters of a few steps tells all that one unbroken chapter does, apart from garbage.

use std::fmt::Write;

use proptest::prelude::*;

use super::*;
use ozstep::harness::front::examples::EXAMPLES;
use ozstep::harness::source::Span;
use ozstep::harness::trace::active_calls::{Detail, Outline};
use ozstep::harness::trace::call_end::{CallEnd, Exit};
use ozstep::harness::trace::calls::CallTree;
use ozstep::harness::trace::picture::{Framing, Picture};
use ozstep::harness::trace::reach::Reach;
use ozstep::harness::trace::run::{Awaited, Pursuit};
use ozstep::harness::trace::seek::{Direction, Goal, Seek, SeekResult};
use ozstep::harness::trace::{
    About, Choice, Decision, Kind, Look, Query, Schedule, Scoping, Table, ThreadId, VariableInfo, Wording,
};

const LOOK: Look = Look::line(999).with_library(true);

/// All that a reader can learn of a state and of the step that led to it, without the unreachable variables.
fn state(recording: &dyn Recording, step: Step) -> String {
    let mut text = String::new();
    if step > Step::START {
        let changed: Vec<_> = recording
            .changes(step)
            .variables
            .iter()
            .map(|&id| recording.variable(step, id).name.to_string())
            .collect();
        writeln!(
            text,
            "{:?} {} {changed:?} {:?}",
            recording.transition(step),
            recording.describe(step),
            recording.thread(step - 1, recording.transition(step).thread).top.map(|top| recording
                .operands(step - 1, top)
                .into_iter()
                .map(|it| (it.identifier, it.entity))
                .collect::<Vec<_>>())
        )
        .unwrap();
    }
    writeln!(text, "{:?} {:?} {:?}", recording.status_at(step), recording.next(step), recording.aside(step))
        .unwrap();
    let threads: Vec<_> = recording.live_threads(step).collect();
    for &thread in &threads {
        writeln!(
            text,
            "{thread} {:?} {:?}",
            recording.thread(step, thread).activity,
            recording.awaited(step, thread)
        )
        .unwrap();
        for frame in recording.stack(step, thread) {
            let mappings = recording.environment(step, frame, 0..999, LOOK).mappings.into_iter();
            let mappings: Vec<_> =
                mappings.map(|it| (it.identifier, it.entity, it.value, it.generated)).collect();
            writeln!(
                text,
                "  {} {} {:?} {mappings:?}",
                frame.depth,
                recording.statement(step, frame, LOOK),
                recording.frame(frame)
            )
            .unwrap();
        }
    }
    let reach = Reach::within(recording, step, usize::MAX).unwrap();
    let count = recording.counts(step).variables;
    for id in reach.variables(0..count) {
        // The datum is a handle, which holds only within one chapter.
        let VariableInfo { name, key, created, bound, library, datum: _ } = recording.variable(step, id);
        writeln!(
            text,
            "{} {:?} {:?}",
            recording.store_line(step, id, LOOK),
            (name, key, created, bound, library),
            recording.binding(step, id, LOOK).generated
        )
        .unwrap();
    }
    let triggers: Vec<_> = recording
        .entries(step, Table::Triggers)
        .into_iter()
        .map(|id| recording.entry(step, Table::Triggers, id, LOOK))
        .collect();
    let output: Vec<_> = (0..recording.counts(step).lines)
        .map(|line| recording.output(step, line, 999))
        .map(|line| (line.text, line.step))
        .collect();
    writeln!(text, "{} {triggers:?} {output:?}", recording.counts(step).collected + u64::from(count))
        .unwrap();
    text
}

/// The names of the threads and of the entities. They are chosen among all that have been recorded, so a later
/// chapter may tell two apart that an earlier one does not.
fn names(recording: &dyn Recording, step: Step) -> Vec<String> {
    let threads = recording.live_threads(step).map(|thread| recording.name(thread));
    let reach = Reach::within(recording, step, usize::MAX).unwrap();
    let values =
        reach.variables(0..recording.counts(step).variables).map(|id| recording.variable(step, id).datum);
    let entities = values.filter(|&datum| recording.structure(step, datum, 0).kind == Kind::Mutable);
    threads.chain(entities.map(|datum| recording.summary(step, datum, 99, Wording::ByName))).collect()
}

/// The rows of the Values view.
fn values(recording: &dyn Recording, step: Step) -> String {
    let mut text = String::new();
    let threads: Vec<_> = recording.live_threads(step).collect();
    let own = recording.thread_in_focus(step);
    let since = step.saturating_sub(1);
    let detail = Detail { calls: 20, replaced: 6, running: true, width: 100 };
    let mut calls = Outline::new(recording, step, since).entries(&threads, own, detail, detail);
    // What a thread waits for is told in the words of its stream, which a chapter knows only from its own steps.
    for entry in calls.iter_mut().filter(|it| !recording.awaited(step, it.thread).is_empty()) {
        entry.title = None;
    }
    let values = Picture::of(recording, step, Framing::of(own, since)).lines(recording, step, 100, false);
    for row in calls
        .iter()
        .flat_map(|entry| entry.title.iter().chain(&entry.exception).chain(&entry.rows))
        .chain(values.iter().map(|line| &line.row))
    {
        writeln!(text, "{} {}", row.text(), row.is_changed()).unwrap();
    }
    text
}

fn mutable(recording: &dyn Recording, step: Step) -> Vec<String> {
    recording
        .entries(step, Table::Mutable)
        .into_iter()
        .map(|id| recording.entry(step, Table::Mutable, id, LOOK).line())
        .collect()
}

fn seek(run: &mut Run, goal: Goal, direction: Direction, from: Step) -> SeekResult {
    let recording = run.open(from);
    let mut seek = Seek::new(recording, goal, direction, from, recording.thread_in_focus(from), false);
    std::iter::repeat_with(|| seek.advance(run, 500)).find(|&sought| sought != SeekResult::NotYet).unwrap()
}

fn goals(run: &Run, random: &mut fastrand::Rng) -> Vec<Goal> {
    let head = run.head();
    let file = run.head().sources().files()[0].clone();
    let line: Span = file.span(file.line_range(random.usize(..file.line_count())));
    let words: Vec<&str> =
        file.text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let rule = random.choice(head.vocabulary().rules).unwrap().0;
    let word = random.choice(&words).unwrap();
    let variable = format!("{}{}", random.choice(&words).unwrap().to_lowercase(), random.u32(1..3));
    let queries =
        [rule, word, &variable].into_iter().filter_map(|word| Query::parse(head, word)).map(Goal::Matching);
    let plain = [
        Goal::Step,
        Goal::Statement,
        Goal::Over,
        Goal::Out,
        Goal::Output,
        Goal::Exception,
        Goal::Suspension,
        Goal::ThreadSwitch,
    ];
    plain.into_iter().chain([Goal::Lines(vec![line])]).chain(queries).collect()
}

fn compare(whole: &mut Run, broken: &mut Run, seed: u64) {
    let text = whole.head().sources().files()[0].text.clone();
    let last = whole.last();
    let mut random = fastrand::Rng::with_seed(seed);
    assert_eq!((whole.chapter_count(), broken.last(), broken.status()), (1, last, whole.status()), "{text}");
    let report = |run: &Run| render(&run.head().messages(About::Run), run.head().sources(), false, 200);
    let thread_names = |run: &Run| {
        Vec::from_iter(
            (0..run.head().counts(last).threads).map(|at| run.head().name(ThreadId::from_index(at))),
        )
    };
    let has_same_names = thread_names(broken) == thread_names(whole);
    assert!(
        !has_same_names || report(broken) == report(whole),
        "{text}\n{}\n{}",
        report(broken),
        report(whole)
    );
    for step in Step::all(Step::START..=last) {
        let mut expected = state(whole.open(step), step);
        let mut found = state(broken.open(step), step);
        if names(whole.open(step), step) == names(broken.open(step), step) {
            expected += &values(whole.open(step), step);
            found += &values(broken.open(step), step);
        }
        let difference = expected.lines().zip(found.lines()).find(|(one, other)| one != other);
        assert!(expected == found, "at step {step} of\n{text}\n{difference:#?}\n{expected}\n{found}");
        let all = mutable(whole.open(step), step);
        assert!(
            mutable(broken.open(step), step).iter().all(|entry| all.contains(entry)),
            "at step {step} of\n{text}"
        );
    }
    let mut tree = CallTree::default();
    tree.advance(whole, u32::MAX);
    for _ in 0..12 {
        let from = Step(random.u32(..=last.0));
        for (goal, direction) in goals(whole, &mut random)
            .into_iter()
            .flat_map(|goal| [(goal.clone(), Direction::Forward), (goal, Direction::Back)])
        {
            let [expected, found] =
                [&mut *whole, &mut *broken].map(|run| seek(run, goal.clone(), direction, from));
            assert_eq!(found, expected, "{goal:?} {direction:?} from {from} in\n{text}");
        }
        let anchor = Anchor::at(broken, from);
        assert_eq!((&anchor, resolve(&anchor, broken)), (&Anchor::at(whole, from), from), "{text}");
        let recording = whole.head();
        for index in recording.recorded().suspensions.filter(|_| random.u8(..8) == 0) {
            let wait = recording.suspension(index);
            assert_eq!(pursued(broken, Awaited::Waking(wait.thread, index), wait.step), wait.woken, "{text}");
        }
        for id in recording
            .changes(from)
            .variables
            .into_iter()
            .filter(|&id| from > Step::START && recording.variable(from, id).bound.is_none())
        {
            assert_eq!(
                pursued(broken, Awaited::Binding(recording.variable(from, id).key), from),
                recording.variable(last, id).bound,
                "at {from} in\n{text}"
            );
        }
        if let Some(call) =
            Step::all(from.max(Step(1))..=last).find(|&step| recording.transition(step).makes_call)
        {
            let start = tree.start_of_chain(tree.find(call));
            let mut search = CallEnd::new(call, tree.step(start), None, 0);
            let facts = finished(|| search.advance(broken, 2));
            let raise = match facts.exit {
                Exit::Raised(step) => Some(step),
                Exit::Returned | Exit::NotYet => None,
            };
            assert_eq!(raise, tree.ended_by(start), "at {call} in\n{text}");
            let [found, expected] =
                [facts.returned, recording.returned(call, 0)].map(|returned| returned.map(|it| it.step));
            assert!(
                raise.is_some() || found == expected,
                "{found:?}, not {expected:?}, at {call} in\n{text}"
            );
        }
    }
}

fn both(name: &str, text: &str, options: Options, steps: u32) -> [Run; 2] {
    [Pace::COMMAND, short_chapters(steps)].map(|pace| run(name, text, options.clone(), pace))
}

/// Each is a section. `#n` stands for a small number.
const PARTS: &[&str] = &[
    "fun {Sum N} if N==0 then 0 else N+{Sum N-1} end end {Show {Sum #n}}",
    "fun {Loop N A} if N==0 then A else {Loop N-1 A+N*1000000007} end end {Show {Loop #n*4 0}}",
    "fun {Even N} N==0 orelse {Odd N-1} end\nfun {Odd N} N\\=0 andthen {Even N-1} end {Browse {Even #n*6}}",
    "fun lazy {From N} N|{From N+1} end Xs={From 1} {Browse Xs} {Show {Nth Xs #n+1}}",
    "fun lazy {Up N} N|{Up N+1} end {Show {List.take {Map {List.take {Up 1} #n} fun {$ X} X*X end} 3}}",
    "X Y thread Y=X+1 end thread {Delay #n} X=#n end {Browse f(X Y)} {Wait Y}",
    "C={NewCell 0} for I in 1..#n do thread C:=@C+I end end {Delay 5} {Show @C}",
    "S P={NewPort S} thread for M in S do {Show M} end end for I in 1..#n do {Send P m(I 1.5)} end",
    "class Counter attr n feat tag:t(_)\nmeth init n:=0 end meth add(K) n:=@n+K end meth get($) @n end end\nO={New Counter init} for I in 1..#n do {O add(I)} end {Show {O get($)}}",
    "proc {Down N} if N==0 then raise bottom(N [a b]) end else {Down N-1} {Show never} end end\ntry try {Down #n} finally {Show {Length [1 2 3]}} end catch bottom(...) then {Show caught} end",
    "proc {Fall N} if N==0 then {Show 1 div N} else {Fall N-1} end end thread try {Fall #n*5} finally {Show {Length [1 2]}} end end",
    "Z=f(#n) {Show {Length [1 2 3]}} thread Z=g end",
    "D={NewDictionary} A={NewArray 1 3 0} N={NewName} D.N:=a D.10000000000:=b for I in 1..#n do D.I:=[I] A.2:=I end {Dictionary.remove D 1} {Show {Dictionary.items D}#A.2#D.10000000000}",
    "L={NewLock} for I in 1..2 do thread lock L then {Delay #n} {Show I} end end end",
    "X V=!!X W U thread {Show V+W} end W=U {Show {Length [1]}} U=1 X=#n",
    "X Y thread {Wait X} Y=1 end thread {Wait Y} X=1 end",
    "T thread T={Thread.this} {Wait _} end {Delay 1} {Show {Thread.state T}} {Thread.terminate T} {Delay 1} {Show {Thread.state T}}",
    "X={ByNeed fun {$} #n end} Y={ByNeed fun {$} X+1 end} {Show {Length [1 2]}} {Show Y+1}",
    "fun {Adder K} fun {$ X} X+K end end R=r(R {Adder #n}) {Show {R.1.2 {Pow 7 30}}} {System.showInfo \"a\"#{OS.rand} mod 9} {Print R.2}",
];

fn programs() -> impl Strategy<Value = String> {
    let part = (0..PARTS.len(), 1..6u32)
        .prop_map(|(part, n)| format!("declare {}\n", PARTS[part].replace("#n", &n.to_string())));
    prop::collection::vec(part, 1..4).prop_map(|parts| parts.concat())
}

fn schedules() -> impl Strategy<Value = Schedule> {
    prop::sample::select(&[Schedule::Fifo, Schedule::RoundRobin, Schedule::Random][..])
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn chapters_change_nothing(text in programs(), schedule in schedules(), steps in 1..14u32, seed: u64, dynamic in 0..6) {
        let scoping = if dynamic == 0 { Scoping::Dynamic } else { Scoping::Static };
        // Little memory makes it drop checkpoints.
        let max_memory = if seed % 2 == 0 { 1 << 20 } else { 1 << 30 };
        let options = Options { schedule, scoping, seed, max_memory, ..limited(1500) };
        let [mut whole, mut broken] = both("test.oz", &text, options, steps);
        prop_assert!(broken.chapter_count() > 1 || whole.last() < Step(30));
        compare(&mut whole, &mut broken, seed);
    }

    #[test]
    fn a_branch_goes_on_from_a_checkpoint(text in programs(), steps in 1..14u32, seed: u64) {
        let [mut whole, mut broken] = both("test.oz", &text, limited(1500), steps);
        let step = Step(fastrand::Rng::with_seed(seed).u32(..=whole.last().0.min(1400)));
        let fed = "local Q = q(\"text\" 2.5) in {Show Q#{Reverse [1 2 3]}#{Label Time}#Q} end".to_owned();
        let choice = Choice::Feed { text: fed, thread: whole.head().thread_in_focus(step), frame: 0 };
        for run in [&mut whole, &mut broken] {
            run.redirect(vec![Decision { step, choice: choice.clone() }], step);
            prop_assert!(run.last() <= step && (run.pace().steps > steps || step - run.last() <= 40 * steps));
            run.record(Step::MAX);
        }
        prop_assert!(output(whole.head()).iter().any(|line| line.contains("[3 2 1]")) || whole.status() == Status::Limit);
        compare(&mut whole, &mut broken, seed);
    }
}

#[test]
fn the_examples_are_the_same_in_chapters() {
    for (example, steps) in EXAMPLES.iter().flat_map(|example| [(example, 1), (example, 7)]) {
        let options = Options { input: vec!["3".to_owned()], ..limited(500) };
        let options = if example.file.ends_with(".lis") { options } else { limited(500) };
        let [mut whole, mut broken] = both(example.file, example.text, options, steps);
        if !broken.head().messages(About::Run).iter().any(|fault| fault.title.contains("loops for ever")) {
            compare(&mut whole, &mut broken, steps.into());
        }
    }
}

#[test]
fn lis_is_the_same_in_chapters() {
    let text = "?n; (while n > 0 do ((newvar x := n in ((newvar x := x * 9999999999999 * 99999999 in (!x; catchin (y := y + x; fail) with skip)); !x)); n := n - 1)); ?m; !m; ?m";
    for steps in 1..8 {
        let options =
            Options { input: vec!["4".to_owned()], feeds: vec!["7".to_owned()], ..Options::default() };
        let [mut whole, mut broken] = both("test.lis", text, options, steps);
        assert_eq!((whole.status(), output(whole.head()).len()), (Status::Suspended, 13));
        compare(&mut whole, &mut broken, steps.into());
    }
}

fn finished<T>(mut advance: impl FnMut() -> std::task::Poll<T>) -> T {
    loop {
        if let std::task::Poll::Ready(result) = advance() {
            return result;
        }
    }
}

fn pursued(run: &mut Run, awaited: Awaited, from: Step) -> Option<Step> {
    let mut pursuit = Pursuit::new(awaited, from);
    finished(|| pursuit.advance(run, 2))
}

const DEEP: &str = "declare fun {Len N} if N==0 then 0 else 1+{Len N-1} end end {Browse {Len 300000}}";

fn on_screen(text: &str, max_memory: u64) -> Run {
    let options = Options { max_memory, ..Options::default() };
    let mut run =
        Loaded::text("a.oz", text, options).session(Pace { unbroken: 0, ..Pace::SCREEN }).unwrap().run;
    run.record(Step(20_000_000));
    run
}

#[test]
fn a_large_chapter_is_not_run_again_for_a_jump() {
    let mut run = on_screen(DEEP, 1 << 30);
    let largest = (0..run.chapter_count() - 1)
        .map(|chapter| run.states(chapter))
        .max_by_key(|it| *it.end() - *it.start());
    assert!(run.prepare(*largest.unwrap().end(), 0));
}

#[test]
fn stepping_to_and_fro_over_an_edge_runs_no_chapter_again() {
    let mut run = on_screen("declare proc {Count N} {Count N+1} end {Count 0}", 16 << 20);
    let edge = *run.states(20).end();
    run.show(edge);
    run.show(edge + 1);
    (30..60).for_each(|chapter| assert!(run.open(*run.states(chapter).end()).last() > edge));
    assert!(run.prepare(edge, 0) && run.prepare(edge + 1, 0));
}

#[test]
fn the_summaries_count_towards_the_memory_limit() {
    let options = Options { max_memory: 1 << 20, ..Options::default() };
    let loaded = Loaded::text("a.oz", "declare proc {Count N} {Count N+1} end {Count 0}", options);
    let mut run = loaded.session(short_chapters(100)).unwrap().run;
    run.record(Step(2_000_000));
    assert_eq!(run.status(), Status::Limit);
    assert!((500..5000).contains(&run.chapter_count()), "{}", run.chapter_count());
}
