use super::*;
use ozstep::harness::front::examples::EXAMPLES;
use ozstep::harness::trace::notation::{Notation, Room};
use ozstep::harness::trace::{Look, Schedule, Table, VariableId};

/// All that can be asked of one state.
fn state(recording: &dyn Recording, step: Step) -> String {
    let look = Look::line(999).with_library(true);
    let notation = Notation::of(recording, step, Room { frames: 999, items: 9999, look, only: None }, None);
    let entries = [Table::Triggers, Table::Mutable].map(|table| {
        recording
            .entries(step, table)
            .into_iter()
            .map(|entry| recording.entry(step, table, entry, look))
            .collect::<Vec<_>>()
    });
    let output: Vec<_> =
        (0..recording.counts(step).lines).map(|line| recording.output(step, line, 999).text).collect();
    format!("{:?} {:?} {entries:?} {output:?}", notation.stacks, notation.stores[0])
}

const STATEFUL: &str = "declare D={NewDictionary} A={NewArray 1 2 0} L={NewLock} X V=!!X
    for I in 1..2 do thread lock L then D.I := I {Delay 5} A.I := V end end end
    try {Dictionary.remove D 1} raise up end finally X=7 end
    declare {Delay 20} {Browse {Map [1 2] fun {$ I} A.I end}}";

#[test]
fn a_past_state_equals_the_state_of_a_run_stopped_there() {
    for (name, text) in
        EXAMPLES.iter().map(|example| (example.file, example.text)).chain([("state.oz", STATEFUL)])
    {
        for schedule in [Schedule::Fifo, Schedule::Random] {
            let options = |steps| Options { schedule, ..limited(steps) };
            let whole = record(name, text, options(400));
            for step in Step::all(Step::START..=whole.last()) {
                assert_eq!(
                    state(&*whole, step),
                    state(&*record(name, text, options(step.0)), step),
                    "{name} at {step}"
                );
            }
        }
    }
}

#[test]
fn recording_a_step_at_a_time_gives_the_same_run() {
    let whole = oz(STATEFUL);
    let mut pieced = Loaded::text("test.oz", STATEFUL, Options::default()).recording().unwrap();
    Step::all(Step(1)..=whole.last() + 1).for_each(|step| pieced.record(step));
    assert_eq!((pieced.last(), pieced.status()), (whole.last(), Status::Error));
    Step::all(Step::START..=whole.last())
        .for_each(|step| assert_eq!(state(&*whole, step), state(&*pieced, step)));
}

#[test]
fn a_frames_depth_is_the_length_of_its_stack() {
    for example in EXAMPLES {
        let recording = record(example.file, example.text, limited(400));
        for (step, thread) in Step::all(Step::START..=recording.last())
            .flat_map(|step| recording.live_threads(step).map(move |thread| (step, thread)))
        {
            assert_eq!(
                recording.thread(step, thread).top.unwrap().depth as usize,
                recording.stack(step, thread).count(),
                "{}",
                example.file
            );
        }
    }
}

#[test]
fn a_failure_keeps_the_bindings_made_before_it() {
    prints("declare X Y in try f(X 1 Y) = f(a 2 b) catch failure(...) then {Show X#Y} end", "a#_");
}

#[test]
fn chains_of_aliases_stay_short() {
    let names: Vec<String> = (0..512).map(|number| format!("X{number}")).collect();
    let equations: String = names.windows(2).rev().map(|pair| format!("{}={} ", pair[1], pair[0])).collect();
    let recording = oz(&format!("declare {} in {equations}", names.join(" ")));
    let next = |&variable: &VariableId| {
        recording.inspect(recording.last(), variable, Look::line(0))?.references.first().copied()
    };
    assert!((0..512).all(|variable| std::iter::successors(Some(VariableId(variable)), next).count() <= 10));
}
