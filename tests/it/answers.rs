//! `explain` and `check`, as a student and a grader use them.

use super::*;

const SUM: &str = "fun {Sum Xs} case Xs of nil then 0 [] X|Xr then X+{Sum Xr} end end";
const RIGHT: &str = "proc {Sum L ?R} case L of nil then R=0 else case L of H|T then local S in {Sum T S} R=H+S end end end end";

#[test]
fn explain_lists_every_procedure() {
    let text = "fun {Sum Xs}\n case Xs of nil then Base [] X|Xr then X+{Sum Xr} end\nend\n\
                fun {All Xs#N}\n fun {Go Ys A} if Ys==nil then A+N else {Go Ys.2 {Max A Ys.1}} end end\n\
                in {List.map Xs fun {$ X} {Go X 0} end} end";
    let folder = Folder::new().with("a.oz", text);
    let listed: serde_json::Value =
        serde_json::from_str(&folder.run("explain a.oz --format json").exits(0).out).unwrap();
    assert_eq!(
        listed,
        serde_json::json!([
            {"name": "Sum", "line": 1, "parameters": ["Xs"], "external": ["Base", "Sum"], "library": [], "tail_recursive": false, "grows_stack": true},
            {"name": "All", "line": 4, "parameters": ["Xs#N"], "external": [], "library": ["Max", "List.map"], "tail_recursive": null, "grows_stack": false},
            {"name": "Go", "line": 5, "parameters": ["Ys", "A"], "external": ["N", "Go"], "library": ["Max"], "tail_recursive": true, "grows_stack": false},
            {"name": "$", "line": 6, "parameters": ["X"], "external": ["Go"], "library": [], "tail_recursive": null, "grows_stack": false},
        ])
    );
    insta::assert_snapshot!(folder.run("explain a.oz").out);
}

#[test]
fn a_class_is_graded_whatever_its_answers_do() {
    let folder = Folder::new()
        .with("sum.oz", SUM)
        .with("right.oz", RIGHT)
        .with("endless.oz", RIGHT.replace("{Sum T S}", "{Sum L S}"))
        .with("sugar.oz", SUM)
        .with("other.oz", RIGHT.replace("R=H+S", "local Z in Z=S-0 R=H+Z end"))
        .with("broken.oz", "proc {")
        .with("greedy.oz", "\\insert 'right.oz'")
        .with("huge.oz", RIGHT.replace("R=H+S", "{NewArray 1 99999999999 0 R}"));
    let run = folder.run("check right.oz endless.oz sugar.oz other.oz broken.oz gone.oz greedy.oz huge.oz --against sum.oz --format json");
    let grades: Vec<serde_json::Value> = serde_json::from_str(&run.exits(2).out).unwrap();
    assert_eq!(
        grades.iter().map(|grade| grade["verdict"].as_str().unwrap()).collect::<Vec<_>>(),
        ["right", "wrong", "wrong", "cannot-tell", "unreadable", "unreadable", "unreadable", "wrong"]
    );
    assert_eq!(
        grades[2]["parts"],
        serde_json::json!([{"name": "Sum", "translation": "Sum", "line": 1, "verdict": "wrong", "is_kernel": false, "behaviour": "same"}])
    );
    let long = Folder::new().with("sum.oz", SUM).with("long.oz", "skip ".repeat(50_000));
    assert!(long.run("check long.oz --against sum.oz").exits(4).out.contains("more than 40,000 words"));
    for (answer, code) in [("right.oz", 0), ("sugar.oz", 1), ("broken.oz", 2), ("other.oz", 4)] {
        folder.run(&format!("check {answer} --against sum.oz")).exits(code);
    }
    folder.run("check right.oz --against broken.oz").exits(2).says("broken.oz:1");
    folder.run("check right.oz --strict").exits(1);
}

#[test]
fn the_command_of_a_witness_shows_the_wrong_result() {
    let folder = Folder::new().with("sum.oz", SUM).with("a.oz", RIGHT.replace("H+S", "H*S"));
    let run = folder.run("check a.oz --against sum.oz");
    insta::assert_snapshot!(run.exits(1).out);
    let command = run.out.lines().find_map(|line| line.split_once("step through it: ozstep ")).unwrap().1;
    folder.run(&format!("run {command}")).exits(0).prints("0\n");
}

#[test]
fn a_derivation_is_written_for_paper() {
    let folder = Folder::new().with("a.lis", "while x > 0 do x := x - 1; y := y * 2; z := z + y od");
    folder.run("denote a.lis --symbolic -o a.tex").exits(0);
    let page = folder.read("a.tex");
    assert!(page.contains(r"\sqcup") && page.is_ascii() && !page.contains("U+"), "{page}");
    folder.run("denote a.lis --format markdown").has("# a.lis").has("⟨c⟩ ≡ while x > 0 do");
    folder.run("denote a.lis --format html").exits(2).says("text, markdown or latex");
}
