use std::io::Read;

use serde_json::json;

use super::*;

#[test]
fn every_example_is_listed_and_runs_from_any_folder() {
    let listing = ozstep("examples");
    assert_eq!(listing.out.lines().count(), repository().join("examples").read_dir().unwrap().count());
    for name in listing.out.lines().map(|line| line.split(' ').next().unwrap()) {
        let code = match name {
            "failure" => 1,
            "suspension" | "deadlock" => 3,
            "forever" | "diverge" => 4,
            _ => 0,
        };
        ozstep(&format!("run {name} --max-steps 9999")).exits(code);
        assert!(ozstep(&format!("examples {name}")).out.starts_with(['%', '-']));
    }
    ozstep("examples scoep").exits(2).says("did you mean `scope`?");
}

#[test]
fn json_lines_are_as_designed() {
    let run =
        Folder::new().with("a.oz", "local X in\n X=1\n {Browse X}\nend").run("trace a.oz --format jsonl");
    assert!(run.out.lines().all(|line| line.starts_with("{\"step\":")));
    let states = run.states();
    assert_eq!(
        (&states[0]["rule"], &states[0]["thread"], &states[4]["status"]),
        (&json!(null), &json!(null), &json!("finished"))
    );
    let frame = json!({"statement": "{Browse X}", "line": 3, "env": {"X": "x₁"}});
    let threads = json!([{"id": 1, "status": "runnable", "waiting_on": [], "stack": [frame]}]);
    let rest = json!({"step": 3, "rule": "value", "thread": 1, "status": "running", "threads": threads, "store": {"x₁": "1"}, "triggers": [], "mutable": {}, "output": []});
    assert_eq!(states[3], rest);
    let last = &ozstep("trace suspension --last --format jsonl --ascii").exits(3).states()[0];
    assert_eq!(
        (&last["threads"][0]["waiting_on"], &last["store"]["height_1"]),
        (&json!(["height_1"]), &json!(null))
    );
}

#[test]
fn a_trace_can_be_cut_to_a_range_or_a_grain() {
    let steps = |options: &str| {
        ozstep(&format!("trace scope --format jsonl {options}"))
            .states()
            .iter()
            .map(|state| state["step"].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(steps("--from 2 --to 4"), [2, 3, 4]);
    assert_eq!(steps("--grain statement"), [0, 2, 4, 6, 7, 8, 9]);
    ozstep("trace scope --from 99").exits(2).says("the run ends at step 9");
    ozstep("trace scope --from 3 --to 2").exits(2);
}

#[test]
fn without_a_terminal_a_file_gives_its_text_trace() {
    ozstep("scope")
        .exits(0)
        .has("step 0: start\n  ([(⟨s⟩, ∅)], ∅)\n")
        .has("([], {floor₁ = ground, floor₂ = attic})");
    assert!(ozstep("lazy-list --ascii").out.is_ascii());
}

#[test]
fn standard_input_holds_either_language() {
    run_in(repository(), "run -", "{Show 1}").prints("1\n");
    run_in(repository(), "run -", "x := 2").prints("x = 2\n");
    run_in(repository(), "run - --input -3,4 --set z=-1", "?x; ?y; !z").prints("-1\nx = -3\ny = 4\nz = -1\n");
}

#[test]
fn statuses_come_in_the_order_of_the_design() {
    let folder = Folder::new().with(
        "a.oz",
        "declare X proc {L} {L} end thread {Wait X} raise a end end thread {L} end in {Wait _} declare (",
    );
    folder.run("run a.oz --keep-going --max-steps 999").exits(2);
    let folder =
        folder.with("b.oz", "declare proc {L} {L} end thread raise a end end thread {L} end {Wait _}");
    folder.run("run b.oz --max-steps 9999").exits(1);
    folder
        .with("c.oz", "declare proc {L} {L} end thread {L} end {Wait _}")
        .run("run c.oz --max-steps 9999")
        .exits(4);
}

#[test]
fn wrong_calls_are_rejected() {
    for arguments in [
        "run",
        "run max --max-memory lots",
        "run max --replay x",
        "run max --set x=1",
        "denote max",
        "kernel division",
        "run division --feed x",
    ] {
        assert!(!ozstep(arguments).exits(2).prints("").err.is_empty());
    }
    ozstep("run forever --max-memory 1K").exits(4).says("--max-memory");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = Command::new(BINARY)
        .args(["trace", "forever"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn explore_prints_schedules_that_replay() {
    let found = ozstep("explore race");
    found.exits(0).has("2 outcomes. The search was exhaustive");
    for (schedule, result) in found.out.lines().filter(|line| line.contains("--replay")).zip(["1\n", "2\n"]) {
        ozstep(&format!("run race {schedule}")).prints(result);
    }
    let bounded = ozstep("explore race --max-runs 1");
    assert!(!bounded.exits(4).has("hit its bound").out.contains("exhaustive"));
}

#[test]
fn denote_ends_in_the_meaning() {
    assert!(ozstep("denote restore").exits(0).out.ends_with("⟦c⟧[x: 0, y: 0, z: 0] = [x: 1, y: 7, z: 8]\n"));
    assert!(ozstep("denote diverge").exits(4).out.ends_with("= ⊥\n"));
}

#[test]
fn completions_and_the_manual_know_the_commands() {
    ozstep("completions bash").has("--max-steps");
    ozstep("man").has(".TH ozstep").has(".SS trace").has("--grain").has("next, previous suspension");
}

#[test]
fn the_reference_names_every_option() {
    let reference = std::fs::read_to_string(repository().join("docs/commands.md")).unwrap();
    let help = ["--help", "trace --help", "explore --help", "check --help", "denote --help"]
        .map(|arguments| ozstep(arguments).out)
        .concat();
    for option in help.split([' ', '\n', ',', '[']).filter(|word| word.starts_with("--") && *word != "--help")
    {
        assert!(reference.contains(option), "{option}");
    }
}

#[test]
fn explore_tells_each_outcome_in_the_programs_words() {
    let story = |name: &str| {
        run_in(&repository().join("tests/programs/threads"), &format!("explore {name}.oz"), "").out
    };
    insta::assert_snapshot!(story("tickets") + &story("cutlery"));
}
