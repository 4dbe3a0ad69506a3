//! One part of a file, fragments, and what is left of a broken file.

use super::*;
use ozstep::harness::source::Severity;
use ozstep::harness::trace::About;

fn shown(text: &str, options: Options) -> String {
    output(&*record("test.oz", text, Options { max_steps: Some(100_000), ..options })).join(" ")
}

fn part(lines: &str) -> Options {
    Options { only: Some(lines.parse().unwrap()), ..limited(100_000) }
}

/// What the last line prints by itself. Nothing endless or faulty may have run.
#[track_caller]
fn last_line(text: &str) -> String {
    let line = text.lines().count();
    let recording = record("test.oz", text, part(&format!("{line}-{line}")));
    assert_eq!(recording.status(), Status::Finished, "{text}");
    output(&*recording).join(" ")
}

const ENDLESS: &str = "declare fun {Spin X} {Spin X} end proc {Whirl X} {Whirl X} end\n";

#[test]
fn what_may_bind_or_change_a_needed_value_runs_and_prints_nothing() {
    for (text, expected) in [
        ("declare X\nX = 5\n{Show X}", "5"),
        ("declare fun lazy {From N} N|{From N+1} end L = {From 0}\n{Wait L.2}\n{Show L}", "0|1|_"),
        ("declare C = {NewCell 0}\nthread {Delay 10} C := 1 end\n{Delay 100}\n{Show @C}", "1"),
        ("declare X proc {P} {Delay 10} {Show noise} X = 1 end\nthread {P} end\n{Show X+1}", "2"),
        (
            "declare proc {Serve S} {Show S.1} {Serve S.2} end S P = {NewPort S}\nthread {Serve S} end {Send P a}\n{Send P b}",
            "b",
        ),
        ("declare X Y in\nX = Y\nX = 5\n{Show Y}", "5"),
        ("declare R = f(_)\nR.1 = 5\n{Show R}", "f(5)"),
        ("declare R proc {Set X} {Show set} X = 1 end\n{Set R}\n{Show R}", "1"),
        ("declare R fun {F} 1 end\n{F R}\n{Show R}", "1"),
        ("declare C = {NewCell 0}\nfor I in 1..3 do {Show I} C := @C+I end\n{Show @C}", "6"),
        (
            "declare fun {New} C = {NewCell 0} in fun {$} C := @C+1 @C end end\nN = {New}\n{Show {N}}\n{Show {N}}",
            "2",
        ),
        (
            "declare class C attr n:0 meth i skip end meth up n := @n+1 end meth n($) @n end end\nO = {New C i}\n{O up}\n{Show {O n($)}}",
            "1",
        ),
        ("declare D = {NewDictionary}\nD.a := 1\n{Dictionary.put D b 2}\n{Show D.a+D.b}", "3"),
        ("declare A\n{Show {List.takeDrop [1 2] 1 A}}\n{Show A}", "[1]"),
        (
            "declare S P = {NewPort S} C = {NewCell 0}\nthread for M in S do {Show M} C := M end end\n{Send P 1} {Delay 9} {Show @C}",
            "1 1",
        ),
        ("declare F\ndeclare\nfun {G} {F} end\n!F = fun {$} 4 end\n{Show {G}}", "4"),
    ] {
        assert_eq!(last_line(text), expected, "{text}");
    }
}

#[test]
fn what_only_reads_or_is_unrelated_is_left_out() {
    for (text, expected) in [
        ("Xs = [1 2]\n{Show {Spin Xs}}\n{Whirl Xs}\n{Show Xs}", "[1 2]"),
        ("C = {NewCell 1}\n{Show {Spin C}}\n{Show @C}", "1"),
        ("fun lazy {From N} N|{From N+1} end\n{Show {Length {From 1}}}\n{Show {From 1}.2.1}", "2"),
        ("fun lazy {From N} N|{From N+1} end L = {From 1}\n{Show {Length L}}\n{Show 2}", "2"),
        ("Xs = {Map [1 2] fun {$ X} X*2 end}\n{Whirl Xs}\n{Show Xs}", "[2 4]"),
        ("Xs = {Sort {List.take [3 1 2] 2} Value.'<'}\n{Whirl Xs}\n{Show Xs}", "[1 3]"),
        ("proc {Two A B} A = 1 B = 2 end X Y\n{Two X Y}\n{Whirl X}\n{Show X#Y}", "1#2"),
        ("A#B = {fun {$} 1#[2] end}\n{Whirl B}\n{Show A#B}", "1#[2]"),
        ("fun {F} {G} end fun {G} 1 end X = {F}\n{Whirl F#X}\n{Show X}", "1"),
        ("C = {NewCell 1} D = {NewCell 1}\nC := {Spin 1}\nD := 2\n{Show @D}", "2"),
        ("C = {NewCell nil}\nC := {Append [1] @C}\n{Whirl C}\n{Show @C}", "[1]"),
        ("class K meth i skip end meth m {Whirl K} end end\n{{New K i} m}\n{Show {New K i}}", "<Object>"),
        ("class K meth i skip end end O = {New K i}\n{Whirl 1}\ndeclare\n{O i} {Show 1}", "1"),
        // Only a run can tell that these values are finished.
        ("Xs = {Flatten [[1] [2]]}\n{Whirl Xs}\n{Show Xs}", "[1 2]"),
        ("Xs = [X*2 suchthat X in 1..2] fun {F} Xs end\n{Whirl F}\n{Show {F}}", "[2 4]"),
        ("N = for X in 1..3 sum:Add do {Add X} end\n{Show {Spin N}}\n{Show N}", "6"),
        ("Xs = thread [1] end\ndeclare\n{Whirl Xs}\ndeclare\n{Show Xs}", "[1]"),
        ("X\n{Show X+1}\n{Show 1}", "1"),
        ("proc {Tick} {Delay 5} {Show tick} {Tick} end\nthread {Tick} end\n{Tick}\n{Delay 9} {Show 1}", "1"),
        ("{Whirl {OS.rand}}\n{Application.exit 1}\n{Show 1}", "1"),
        ("X = {Spin 1}\ndeclare X = 2\n{Show X}", "2"),
        ("X = 1\nfun {F} X end\ndeclare X = {Spin 1}\n{Show {F}}", "1"),
        ("fun {F} 1 end\nfun {G} if end\n{Show Nowhere}\n{Show (}\n{Show {F}}", "1"),
    ] {
        assert_eq!(last_line(&format!("{ENDLESS}{text}")), expected, "{text}");
    }
}

#[test]
fn a_broken_definition_that_is_needed_is_the_message() {
    let text = "declare fun {F} 1 end\ndeclare\nfun {F} 1 + end\nfun {G} ( end\ndeclare {Show {F}}";
    let said = Loaded::text("a.oz", text, part("5")).recording().err().unwrap().render(false, 100);
    assert!(!said.contains("a.oz:4"), "{said}");
    insta::assert_snapshot!(said);
}

#[test]
fn an_expression_sees_the_end_of_the_file_and_the_inside_of_a_functor() {
    let asked = |text, evals: &[&str]| {
        shown(
            text,
            Options { evals: evals.iter().map(|it| (*it).to_owned()).collect(), ..Options::default() },
        )
    };
    assert_eq!(asked("declare X = 1 {Show no}\ndeclare X = 2 Browse = 3", &["X", "X*Browse"]), "2 6");
    assert_eq!(asked("functor import System define fun {F} 7 end {System.show no} end", &["{F}"]), "7");
}

#[test]
fn a_definition_of_a_library_name_without_declare_is_not_passed_over() {
    let options = Options { evals: vec!["{Length [1]}".to_owned()], ..Options::default() };
    let recording = record("a.oz", "fun {Length Xs} 42 end", options);
    assert_eq!(recording.status(), Status::Error);
    insta::assert_snapshot!(render(&recording.messages(About::Run), recording.sources(), false, 100));
}

#[test]
fn a_skipped_section_gives_only_its_definitions() {
    let text = format!("{ENDLESS}declare C = {{NewCell 1}} {{Show no}} {{Whirl C}}\ndeclare {{Show @C}}");
    assert_eq!(shown(&text, Options { skip: vec!["2".parse().unwrap()], ..Options::default() }), "1");
}

#[test]
fn a_fragment_declares_what_it_defines() {
    let open = |text| shown(text, Options { open: true, ..Options::default() });
    assert_eq!(open("fun {Length Xs} mine end {Show {Length nil}}"), "mine");
    assert_eq!(open("{Show f(Y)} X = 1 Y = X+1 {Show Y}"), "f(_) 2");
    assert_eq!(open("fun {F} 1 end {Show {F}} fun {F} 2 end {Show {F}}"), "1 2");
    assert_eq!(open("declare F in fun {F} {G} end fun {G} 3 end {Show {F}}"), "3");
    assert_eq!(open("local H = 1 in fun {F} H end end {Show {F}#H}"), "1#_");
}

#[test]
fn going_on_loses_only_the_faulty_phrase() {
    for (text, expected) in [
        ("declare\nfun {F X}\n   if X then 1\nend\nfun {G} 2 end\n{Show {G}}\n{Show {F true}}", "2"),
        ("declare\nfun {F X}\n   if X then 1 end\n   else 2 end\nend\n{Show 1}", "1"),
        ("declare X = 1 in\n{Show X\n{Show X+1}", "2"),
        ("{Show 1} {Show 2+} {Show 3}", "1 3"),
        ("declare\nfun {F} 1 end\n{Show {F}}\nfun {F} Nowhere end", "1"),
        ("Question: l'arbre\ndeclare\n{Show 1}\ndeclare {Show 'c'}", "1 c"),
        ("{Show 1}\n{Show Nowhere}\n1+1\n{Show 'a}\n{Show 3}", "1 3"),
        ("declare fun {A} {B} end fun {B} Nowhere end {Show {A}} {Show 1}", "1"),
        ("declare F = 1\ndeclare F = 2+\nin {Show own(F)}\ndeclare {Show F}", "1"),
        ("{Show 1}\n\\insert 'gone.oz'\n{Show 2}", "1 2"),
        // With no indentation, nothing tells where the block should have ended.
        ("declare X = 1 in\n{Show 0}\nlocal X in\nX = 2\n{Show X}", "0"),
    ] {
        assert_eq!(shown(text, Options { keep_going: true, ..Options::default() }), expected, "{text}");
    }
}

#[test]
fn a_part_is_not_fooled_by_other_ways_to_the_same_state() {
    for (text, expected) in [
        ("declare Ops = o(f:fun {$ N} N*3 end) R\n{Ops.f 5 R}\n{Show R}", "15"),
        ("declare C = {NewCell 0} P = {NewCell proc {$} C := 7 end}\n{@P}\n{Show @C}", "7"),
        ("declare D = Dictionary T = {D.new}\n{D.put T a 1}\n{Show {Dictionary.keys T}}", "[a]"),
        ("declare X\nif 1 > 2 then X = a end\nproc {Set Y} Y = b end {Set X}\n{Show X}", "b"),
        ("declare C = {NewCell 0} A = {NewCell 0}\nC := A\n@C := 4\n{Show @A}", "4"),
        ("declare C = {NewCell 0}\nC := f(_)\n@C.1 = 4\n{Show @C}", "f(4)"),
        ("declare C = {NewCell 0} P\nthread {P} end\nproc {P} C := 3 end\ndeclare\n{Show @C}", "3"),
        ("declare fun {Same X} X end A B\nA = {Same B}\nB = {Same A}\n{Same 2 A}\n{Show B}", "2"),
        ("declare proc {Idle X Y} skip end Xs = {Map [1] Idle}\nXs.1 = 5\n{Show Xs}", "[5]"),
        (
            "{OS.srand 3} {Show {OS.rand}}\nlocal A = {OS.rand} in {OS.srand 3} {Show A == {OS.rand}} end",
            "false",
        ),
        ("declare class K attr a:({Show noise} 1) end\n{Show {Class.getAttr K a}}", "1"),
        ("{Thread.setThisPriority high}\n{Show {Thread.getThisPriority}}", "high"),
        ("{Delay 2000}\n{Show {Time.time}}", "2"),
        // A thread has not had its turn yet, unless something before the part has waited.
        ("declare X\nthread X = 1 end\n{Show X}", "_"),
        ("declare X\nthread X = 1 end\n{Wait thread unit end}\n{Show X}", "1"),
        ("declare fun lazy {From N} N|{From N+1} end A B\nA|B|_ = {From 0}\n{Delay 1}\n{Show A#B}", "0#1"),
        ("declare X = thread 1 end\nfor _ in 1..500 do skip end\n{Show X}", "1"),
        (
            "declare X = thread 1 end proc {Whirl} {Whirl} end\n{Whirl}\n_ = 1 div 0\nlocal Y in {Wait Y} end\nfor _ in 1..500 do skip end\n{Show X}",
            "1",
        ),
        ("declare H = box(_)\n{Wait H.1}\n{Wait H.1}\ndeclare skip\nH.1 = 1\n{Show H}", "box(1)"),
        (
            "declare L = thread [1] end\ndeclare X = thread 1 end\nfor _ in 1..500 do skip end\n_ = L.1\n{Show X}",
            "1",
        ),
        // The next section does not wait for one that waits.
        (
            "declare C = {NewCell 0} X\n{Wait X}\nC := 1\ndeclare\nC := 2\ndeclare skip in\nX = go\ndeclare\n{Show @C}",
            "1",
        ),
        ("declare C = {NewCell 0}\n{Wait {Alarm 50}}\nC := 1\ndeclare\n{Show @C}", "0"),
    ] {
        assert_eq!(last_line(text), expected, "{text}");
    }
}

#[test]
fn an_earlier_thread_prints_what_the_part_makes_it_print() {
    for (text, expected) in [
        ("declare X\n{Show X+1}\n{Show later}\ndeclare skip in\nX = 1", "2 later"),
        (
            "declare S P = {NewPort S}\nthread for M in S do {Delay 5} {Show M} end end {Send P a}\n{Send P b}",
            "b",
        ),
        (
            "declare C = {NewCell 0}\nthread for _ in 1..3 do {Show @C} {Delay 10} end end {Delay 15}\nC := 1",
            "1",
        ),
        ("declare fun lazy {From N} {Show N} N|{From N+1} end L = {From 0}\n{Wait L}\n{Wait L.2}", "1"),
        (
            "declare X proc {Spin} if {IsDet X} then skip else {Spin} end end\n{Spin}\n{Show X}\ndeclare skip in\nX = 1",
            "1",
        ),
        ("declare X\nthread {Show own} {Wait X} {Show X} end\nX = go", "go"),
    ] {
        assert_eq!(last_line(text), expected, "{text}");
    }
}

fn said_of_last_line(text: &str, skip: &[&str]) -> String {
    let line = text.lines().count();
    let skip = skip.iter().map(|lines| lines.parse().unwrap()).collect();
    let recording = record("a.oz", text, Options { skip, ..part(&format!("{line}-{line}")) });
    let notes = recording.messages(About::Run).into_iter().filter(|it| it.severity == Severity::Note);
    output(&*recording).join(" ") + &render(&notes.collect::<Vec<_>>(), recording.sources(), false, 100)
}

#[test]
fn what_runs_in_doubt_and_gets_in_the_way_is_named_with_the_way_to_skip_it() {
    let texts = [
        "declare fun lazy {From N} N|{From N+1} end L = {From 1}\n{Show {Length L}}\n{Show L.1}",
        "declare C = {NewCell 1}\nC := @C div 0\n{Show @C}",
        "declare X\n{Show X+1}\nX = 1 {Show X}",
        "declare C = {NewCell 1}\nif true then {Application.exit 0} C := 2 end\n{Show @C}",
        "declare fun {F} 1 end\nfun {F} 2 end\n{Show {F}}",
    ];
    insta::assert_snapshot!(texts.map(|text| said_of_last_line(text, &[])).join("\n\n"));
    assert_eq!(texts.map(|text| said_of_last_line(text, &["2-2"])), ["1"; 5]);
}

#[test]
fn a_part_that_is_held_up_is_not_told_to_choose_itself() {
    let recording = record("a.oz", &format!("{ENDLESS}X = {{Spin 1}}\ndeclare {{Show X}}"), part("3"));
    let said = render(&recording.messages(About::Run), recording.sources(), false, 100);
    assert!(!said.contains("--only"), "{said}");
    insta::assert_snapshot!(said);
}

#[test]
fn a_skipped_statement_takes_those_in_doubt_that_use_it_along() {
    let text =
        "declare fun lazy {From N} N|{From N+1} end L = {From 1}\nN = {Length L}\n{Show N}\n{Show L.1}";
    assert_eq!(said_of_last_line(text, &["2-2"]), "1");
}

#[test]
fn in_a_file_too_large_for_proofs_everything_before_the_part_runs() {
    let changes = "C := @C+1\n".repeat(2500);
    let text = format!("declare C = {{NewCell 0}}\n{changes}{{Show noise}}\n{{Show @C}}");
    assert_eq!(last_line(&text), "2500");
}

#[test]
fn a_file_that_is_one_expression_shows_its_value() {
    let open = |text| shown(text, Options { open: true, ..Options::default() });
    assert_eq!(open("% data\n[a b]"), "[a b]");
    assert_eq!(open("local Tune = [c d] in twice(Tune) end"), "twice([c d])");
    assert_eq!(open("local fun {Twice Xs} {Append Xs Xs} end in {Twice [a]} end"), "[a a]");
    assert_eq!(open("local X = 1 in {Show X} end"), "1");
    insta::assert_snapshot!(messages("a.oz", "[a b]"));
}
