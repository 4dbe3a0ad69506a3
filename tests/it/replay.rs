use super::*;

/// Saved by the first release. It must open in every later one: never change it.
const VERSION_1: &str = include_str!("../saved/version-1.ozreplay");

fn saved(text: &str) -> Folder {
    Folder::new().with("a.ozreplay", text)
}

#[test]
fn a_file_of_version_1_opens_whole() {
    // The file on the disk has the name of one in the replay, and must not be read.
    let folder = saved(VERSION_1).with("lib/bump.oz", "garbage (");
    folder.run("run a.ozreplay").exits(0).prints("1\n10\n");
    let states = folder.run("trace a.ozreplay --bookmarks --format jsonl").states();
    let marks: Vec<_> = states
        .iter()
        .map(|state| [&state["note"], &state["rule"], &state["status"]].map(|text| text.as_str().unwrap()))
        .collect();
    assert_eq!(
        marks,
        [
            ["one thread has read the cell", "exchange", "running"],
            ["main waits for Scale", "suspend", "suspended"],
            ["the end: señal <b> 100%", "builtin", "finished"]
        ]
    );
}

#[test]
fn marks_and_choices_survive_other_step_numbers() {
    let run = saved(VERSION_1).run("trace a.ozreplay --strict --bookmarks --format jsonl");
    assert_eq!(run.exits(0).states()[2]["output"], serde_json::json!(["1", "10"]));
}

#[test]
fn a_damaged_or_newer_file_gets_a_clear_message() {
    for (text, why) in [
        (VERSION_1[..VERSION_1.len() / 2].to_owned(), "is damaged"),
        ("{}".to_owned(), "not an ozstep replay"),
        (VERSION_1.replace("\"version\": 1", "\"version\": 99"), "newer ozstep"),
        (VERSION_1.replace("\"branch\": 0", "\"branch\": 7"), "a branch that it does not have"),
    ] {
        saved(&text).run("run a.ozreplay").exits(2).says(why);
    }
}

/// Both were saved by the first release, whose guards took other steps and whose temporaries were letters.
const GUARDS: &str = include_str!("../saved/version-1-guards.ozreplay");
const TEMPORARY: &str = include_str!("../saved/version-1-temporary.ozreplay");

/// The step, the rule and the line of each bookmark.
fn places(text: &str) -> serde_json::Value {
    let states = saved(text).run("trace a.ozreplay --bookmarks --format jsonl").states();
    states
        .iter()
        .map(|it| serde_json::json!([it["step"], it["rule"], it["threads"][0]["stack"][0]["line"]]))
        .collect()
}

#[test]
fn bookmarks_of_version_1_stay_on_their_steps_while_temporaries_get_their_new_names() {
    assert_eq!(places(GUARDS), serde_json::json!([[16, "apply", 3], [37, "sequence", 4]]));
    saved(GUARDS).run("kernel a.ozreplay").has("R = X|Tail");
}

#[test]
fn a_feed_of_version_1_can_still_name_a_temporary() {
    saved(TEMPORARY).run("run a.ozreplay").exits(0).prints("[1 2]\n42\n");
    assert_eq!(
        places(TEMPORARY),
        serde_json::json!([[16, "apply", 3], [37, "sequence", 4], [82, "builtin", null]])
    );
}

/// Two files, one section of the second, as a fragment and without its broken phrase, with a feed and a bookmark.
const VERSION_2: &str = include_str!("../saved/version-2.ozreplay");

#[test]
fn a_file_of_version_2_opens_whole() {
    saved(VERSION_2)
        .run("run a.ozreplay")
        .exits(2)
        .prints("42\n")
        .says("--open takes `Factor`")
        .says("has no `)`");
    let states = saved(VERSION_2).run("trace a.ozreplay --bookmarks --format jsonl").states();
    assert_eq!([&states[0]["note"], &states[0]["rule"]], ["waits for Factor", "suspend"]);
}

/// Each was saved by the second release with `--only` or `--eval`, when fewer phrases ran before a part.
const THREADS: &str = include_str!("../saved/version-2-threads.ozreplay");
const OVERTAKEN: &str = include_str!("../saved/version-2-overtaken.ozreplay");
const EXPRESSION: &str = include_str!("../saved/version-2-expression.ozreplay");

/// For each bookmark: its rule, the line on top of the thread's stack, and the value of an identifier there.
fn marks(text: &str, identifier: &str) -> Vec<String> {
    let mark = |state: &serde_json::Value| {
        let threads = state["threads"].as_array().unwrap();
        let top = &threads.iter().find(|it| it["id"] == state["thread"]).unwrap()["stack"][0];
        let value = top["env"][identifier].as_str().and_then(|variable| state["store"][variable].as_str());
        format!("{} {} {}", state["rule"].as_str().unwrap(), top["line"], value.unwrap_or("-"))
    };
    saved(text).run("trace a.ozreplay --bookmarks --format jsonl").states().iter().map(mark).collect()
}

#[test]
fn bookmarks_in_a_part_of_version_2_stay_in_their_calls_while_more_runs_before_them() {
    saved(THREADS).run("run a.ozreplay").exits(0).prints("first#3\nagain#4\nsecond#5\n");
    assert_eq!(marks(THREADS, "Who"), ["apply 6 first", "apply 6 again", "local 6 second"]);
    // These are the marks as that release shows them. The part had overtaken a wait, so the three in the
    // sleeping thread came last. Now they come before the part.
    assert_eq!(
        marks(OVERTAKEN, "N").join(", "),
        "local 1 -, sequence 7 -, local 3 1, builtin 7 -, sequence 6 -, apply 3 2, \
         local 3 1, sequence 3 0, sequence 9 -, builtin 3 2, sequence 3 1, local 10 -, \
         sequence 3 4, builtin 3 3, if 3 2, local 3 1, builtin 3 2, value 12 -, \
         apply 3 2, local 3 1, sequence 3 0, sequence 14 -, apply 3 4, local 3 3, \
         sequence 3 2, builtin 3 1, if 3 0, sequence 14 -"
    );
}

#[test]
fn an_expression_of_version_2_still_opens_past_what_now_would_not_end() {
    saved(EXPRESSION).run("run a.ozreplay").exits(0).prints("3\n");
    let marks = marks(EXPRESSION, "N");
    assert!(
        marks.contains(&"local 1 -".to_owned()) && marks.contains(&"sequence 4 2".to_owned()),
        "{marks:?}"
    );
    // The third is told from a lazy call, which an earlier line now forces. It moves there with its statement.
    assert!(marks.iter().any(|mark| mark.starts_with("builtin 4 ")), "{marks:?}");
}

/// One section of a file, with a statement before it skipped, and bookmarks in two threads.
const VERSION_3: &str = include_str!("../saved/version-3.ozreplay");

#[test]
fn a_file_of_version_3_opens_whole() {
    saved(VERSION_3).run("run a.ozreplay").exits(0).prints("first#2\nagain#3\nsecond#4\n");
    assert_eq!(marks(VERSION_3, "Who"), ["sequence 6 first", "local 7 second"]);
}

/// The second release saved it with a bookmark far inside a recursion that is now stopped at once.
const ENDLESS: &str = include_str!("../saved/version-2-endless.ozreplay");

#[test]
fn a_bookmark_of_version_2_inside_an_endless_recursion_is_still_reached() {
    let states = saved(ENDLESS).run("trace a.ozreplay --bookmarks --format jsonl").states();
    assert_eq!(states[0]["step"], 3000);
    saved(ENDLESS).run("run a.ozreplay").exits(4).says("{Size [a b c]} leads to the same call again");
}

/// The second release saved it one step before its memory limit. Today the same limit would stop the run earlier.
const MEMORY: &str = include_str!("../saved/version-2-memory.ozreplay");

#[test]
fn a_bookmark_of_version_2_near_the_memory_limit_is_still_reached() {
    let states = saved(MEMORY).run("trace a.ozreplay --bookmarks --format jsonl").states();
    assert_eq!(states[0]["step"], 1_870_079);
    saved(MEMORY).run("run a.ozreplay").exits(4).says("memory limit of 20 MiB");
}
