//! One part of a file, fragments, and what is left of a broken file.

use proptest::prelude::*;

use super::*;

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
            "1",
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
        ("fun lazy {From N} N|{From N+1} end L = {From 1}\n{Show {Length L}}\n{Show L.2.1}", "2"),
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
    assert!(said.contains("a.oz:3") && said.contains("needs `F`") && !said.contains("a.oz:4"), "{said}");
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
    assert!(
        recording.report()[0].title.contains("`Length` is the library's")
            && recording.status() == Status::Error
    );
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

/// Each phrase is made from a kind and three numbers, and uses only what is in scope and bound.
fn notebook(sections: &[Vec<[usize; 4]>]) -> Vec<String> {
    let (mut numbers, mut functions, mut holes) = (vec!["1".to_owned()], vec!["Abs".to_owned()], Vec::new());
    let mut texts = Vec::new();
    for (section, phrases) in sections.iter().enumerate() {
        let (mut lines, mut taken) = (vec![format!("% {section}\ndeclare")], Vec::new());
        // A name that the section declares again means the new variable all through it.
        let own = |&[kind, name, ..]: &[usize; 4]| {
            format!("{}{}", ["V", "V", "F", "F"].get(kind).unwrap_or(&"-"), name % 3)
        };
        let declared: Vec<String> = phrases.iter().map(own).collect();
        [&mut numbers, &mut functions]
            .into_iter()
            .for_each(|names| names.retain(|name| !declared.contains(name)));
        for (index, (&[kind, _, a, b], name)) in phrases.iter().zip(declared).enumerate() {
            let (x, y, f) =
                (&numbers[a % numbers.len()], &numbers[b % numbers.len()], &functions[b % functions.len()]);
            let (value, hole) = (format!("{{{f} {x}}} + {y}"), format!("H{section}x{index}"));
            lines.push(match kind {
                0..4 if taken.contains(&name) => continue,
                0 => format!("{name} = {value}"),
                1 => format!("{name} = thread {{Show {x}}} {value} end"),
                2 => format!("fun {{{name} N}} {{Show N}} N + {value} end"),
                3 => format!("fun {{{name} N}} if N mod 2 == 0 then {x} else {{{name} N+1}} end end"),
                4 => format!("{hole} = box(_)"),
                5 | 6 if let Some(hole) = holes.pop() => {
                    let line = if kind == 5 {
                        format!("{hole}.1 = {value}")
                    } else {
                        format!("{{{f} {x} {hole}.1}}")
                    };
                    numbers.push(format!("{hole}.1"));
                    lines.push(line);
                    continue;
                }
                _ => format!("{{Show {value}}}"),
            });
            match kind {
                0 | 1 => {
                    lines.push(format!("{{Wait {name}}}"));
                    numbers.push(name.clone());
                }
                2 | 3 => functions.push(name.clone()),
                4 => holes.push(hole),
                _ => {}
            }
            taken.push(name);
        }
        texts.push(lines.join("\n") + "\n{Show over}\n");
    }
    texts
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_section_alone_prints_what_it_prints_in_the_whole_run(
        sections in prop::collection::vec(prop::collection::vec([0..9usize, 0..9usize, 0..99usize, 0..99usize], 0..7), 1..6),
    ) {
        let sections = notebook(&sections);
        let (text, mut line) = (sections.concat(), 1);
        let whole = shown(&text, Options::default());
        prop_assert_eq!(whole.matches("over").count(), sections.len(), "{}", text);
        for (section, expected) in sections.iter().zip(whole.split_inclusive("over")) {
            prop_assert_eq!(shown(&text, part(&line.to_string())), expected.trim(), "line {} of\n{}", line, text);
            line += section.lines().count();
        }
    }
}
