//! Every public procedure of the library, with a value that it must give.

use super::mistakes::with_messages;
use super::*;
use ozstep::harness::oz::library_procedures;

const PRELUDE: &str = "declare
    Xs = [3 1 2]  R = r(a:1 b:2 c:3)  Add = Number.'+'  Sub = Number.'-'
    fun {Pair A B} A#B end  fun {Triple A B C} A#B#C end
    fun {Before I _} I < 3 end  fun {NotB F _} F \\= b end
    fun {Noted Run} C={NewCell nil} in {Run proc {$ X} C := X|@C end} {Reverse @C} end
    fun {Noted2 Run} {Noted proc {$ P} {Run proc {$ A B} {P A#B} end} end} end
    fun {Both Split} A B in {Split A B} A#B end
    fun {Dict} {Record.toDictionary R} end
    fun {Caught P} try {P} none catch E then E end end
    fun {Text S} {VirtualString.toAtom S} end
    fun {Sleeper} T in thread T={Thread.this} {Delay 100} end {Wait T} T end
    class K attr a:1 meth init skip end meth get($) @a end end
    in";

const CASES: &str = include_str!("library.txt");

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    CASES.lines().filter(|line| !line.is_empty()).map(|line| line.rsplit_once("  ⇒  ").unwrap())
}

#[test]
fn each_case_gives_its_value() {
    for (expression, value) in cases() {
        prints(&format!("{PRELUDE} {{Show ({expression})}}"), &value.replace("\\n", "\n"));
    }
}

#[test]
fn the_cases_name_every_procedure() {
    let words: Vec<&str> = CASES.split([' ', '\n', '{', '}', '[', ']', '#', '(', ')']).collect();
    let untested: Vec<_> = library_procedures()
        .into_iter()
        .filter(|names| !names.iter().any(|name| words.contains(name)))
        .collect();
    assert!(untested.is_empty(), "{untested:?}");
}

#[test]
fn long_and_short_names_are_one_procedure() {
    for names in library_procedures() {
        prints(&format!("{{Show {{All [{}] fun {{$ P}} P == {} end}}}}", names.join(" "), names[0]), "true");
    }
}

#[test]
fn list_procedures_work_on_streams() {
    prints(
        "declare T Ys=thread {Map 1|2|T fun {$ X} X*2 end} end {Delay 1} {Show Ys} {Show {List.take Ys 2}}",
        "2|4|_\n[2 4]",
    );
}

#[test]
fn zip_blames_the_lengths_only_when_both_are_lists() {
    let zipping = |lists: &str| format!("_ = {{List.zip {lists} fun {{$ X _}} X end}}");
    let programs = ["[1 2] [1]", "[1] [1 2]", "[1] 7"].map(zipping);
    insta::assert_snapshot!(with_messages(&programs));
}
