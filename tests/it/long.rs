//! Runs that go on for long, or for ever.

use super::*;

#[test]
fn a_program_that_prints_without_end_is_stopped_with_its_output() {
    let run = Folder::new().with("a.oz", "declare proc {L N} {Show N} {L N+1} end {L 0}").run("run a.oz");
    run.exits(4).says("print without end").says("--max-steps");
    assert!(
        run.out.lines().count() > 500_000 && run.out.lines().zip(0..).all(|(line, n)| line == n.to_string())
    );
}

#[test]
fn a_trace_lists_every_variable_while_it_can_and_counts_those_collected() {
    let folder = Folder::new().with("a.oz", "declare proc {L N} if N>0 then {L N-1} end end {L 60000}");
    let whole = &folder.run("trace a.oz --last --format jsonl").states()[0];
    let short = &folder.run("trace a.oz --last --format jsonl --max-memory 2M").states()[0];
    let listed = |state: &serde_json::Value| state["store"].as_object().unwrap().len() as u64;
    assert_eq!((listed(whole), whole.get("collected")), (120_003, None));
    assert_eq!(
        (listed(short) + short["collected"].as_u64().unwrap(), &short["step"]),
        (120_003, &whole["step"])
    );
    folder.run("trace a.oz --last --max-memory 2M").exits(0).has(" collected, ");
}
