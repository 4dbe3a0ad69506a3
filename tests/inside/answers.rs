//! Translations into the kernel language, checked.

use proptest::prelude::*;

use super::*;
use ozstep::harness::oz::Recompile;
use ozstep::harness::oz::answers::Verdict::{self, CannotTell, Right, Wrong};
use ozstep::harness::oz::answers::{Judgement, check_translation};

pub fn program(name: &str, text: &str) -> Recompile {
    Loaded::text(name, text, Options::default()).recompiler().unwrap()
}

pub fn rendered(judgement: Judgement) -> (Verdict, String) {
    (judgement.verdict, render(&judgement.messages, &judgement.sources, false, 200))
}

pub fn translation(answer: &str, exercise: Option<&str>, strict: bool) -> (Verdict, String) {
    let exercise = exercise.map(|text| program("e.oz", text));
    rendered(
        check_translation(
            &program("a.oz", answer),
            exercise.as_ref(),
            &Options { strict, ..Options::default() },
        )
        .unwrap(),
    )
}

#[track_caller]
pub fn is((verdict, said): (Verdict, String), expected: Verdict, about: &str) {
    assert!(verdict == expected, "{about}\nis {verdict:?}, with\n{said}");
}

/// Checks the verdict, and gives the case as a snapshot shows it.
#[track_caller]
pub fn checked((verdict, said): (Verdict, String), expected: Verdict, about: &str) -> String {
    let shown = format!("{about}\n=> {verdict:?}\n{said}").trim_end().to_owned() + "\n\n";
    is((verdict, said), expected, about);
    shown
}

#[test]
fn each_abbreviation_is_marked_and_written_out() {
    let mut shown = String::new();
    for text in [
        "fun {F X} X end",
        "R = {F X}",
        "{F {G X}}",
        "R = X + Y * Z",
        "R = f(g(X))",
        "R = [X Y]",
        "if X > Y then skip else skip end",
        "if X then skip end",
        "if X then skip elseif Y then skip else skip end",
        "case X of a then skip [] b then skip end",
        "case X of f(g(Y)) then skip end",
        "local X = 1 in skip end",
        "proc {P} X in X = 1 end",
        "(/* local */ X in X = 1)",
        "proc {P f(X)} skip end",
        "try skip catch e then skip end",
        "for X in Xs do skip end",
        "{P _}",
    ] {
        shown += &checked(translation(text, None, false), Wrong, text);
    }
    for text in
        ["local X Y in skip end", "proc {P X} skip end", "P = proc {$ ?X} skip end", "Z = X + Y", "{P 1}"]
    {
        is(translation(text, None, false), Right, text);
        shown += &checked(translation(text, None, true), Wrong, &format!("with --strict: {text}"));
    }
    is(translation("local P in P = proc {$ X Y} {Number.'+' X X Y} end end", None, true), Right, "pure");
    insta::assert_snapshot!(shown);
}

#[test]
fn names_declarations_and_independent_order_are_free() {
    let fib = "fun {Fib N} if N<2 then N else {Fib N-1}+{Fib N-2} end end";
    let map = "fun {Map Xs F} case Xs of nil then nil [] X|Xr then {F X}|{Map Xr F} end end";
    let two = "fun {Two Xs} case Xs of [X] then X [] X|Y|_ then X+Y else 0 end end";
    let mut shown = String::new();
    for (exercise, answer, verdict) in [
        (
            fib,
            "proc {Fib K R} local B P Q U V W in B=K<2 if B then K=R else Q=K-2 P=K-1 {Fib Q V} {Fib P U} W=V+U R=W end end end",
            Right,
        ),
        (
            fib,
            "local Fib T in T=2 Fib=proc {$ K R} local B P Q U V in {Value.'<' K T B} if B then R=K else P=K-1 {Fib P U} Q=K-T {Fib Q V} R=U+V end end end end",
            Right,
        ),
        (
            fib,
            "proc {Fib K R} local B P Q U V in B=K<2 if B then R=K else P=K-1 Q=K-2 {Fib P U} R=U+V {Fib Q V} end end end",
            Wrong,
        ),
        (
            fib,
            "local P in proc {Fib K R} local B Q U V in B=K<2 if B then R=K else P=K-1 Q=K-2 {Fib P U} {Fib Q V} R=U+V end end end end",
            Wrong,
        ),
        (
            fib,
            "proc {Fib K R} local B Q U V in B=K<2 if B then R=K else P=K-1 Q=K-2 {Fib P U} {Fib Q V} R=U+V end end end",
            Wrong,
        ),
        (fib, "proc {Fob K R} R=K end", Wrong),
        (
            map,
            "proc {Map L F R} case L of nil then R=nil else case L of H|T then local A B in R=A|B {F H A} {Map T F B} end else raise no end end end end",
            Right,
        ),
        (
            map,
            "proc {Map L F R} case L of nil then R=nil else case L of H|T then local A B in R=A|B {Map T F B} {F H A} end end end end",
            Wrong,
        ),
        (
            two,
            "proc {Two L R} case L of X|T then case T of nil then R=X else case L of A|U then case U of B|V then R=A+B else R=0 end else R=0 end end else R=0 end end",
            Right,
        ),
        (fib, "local Fib in proc {Fib K R} R=K end end", Wrong),
        (
            "fun {S F} try {F} catch _ then 0 end end",
            "proc {S F R} try {F R} catch E then R=0 end end",
            CannotTell,
        ),
        (
            "fun {S F} try {F} catch _ then 0 end end",
            "proc {S F R} try local T in {F T} R=T end catch E then R=0 end end",
            Right,
        ),
        ("proc {Ask Q A R} Q=ready R=A*2 end", "proc {Ask Q A R} R=A*2 Q=ready end", CannotTell),
        (
            "fun {Gen N} if N>5 then nil else N|{Gen N+1} end end",
            "proc {Gen N R} local B K T in B=5<N if B then R=nil else K=N+1 R=N|T {Gen K T} end end end",
            Right,
        ),
        (
            map,
            "proc {Map L F R} case L of H|T then local A B in {F H A} R=A|B {Map T F B} end else case L of nil then R=nil end end end",
            Right,
        ),
        ("fun {Less N} fun {$ X} X-N end end", "proc {Less N P} P=proc {$ X R} R=N-X end end", Wrong),
        ("fun {Length L} 0 end", "proc {Len L R} {Length L R} end", Wrong),
        (
            "local fun {F} 1 end in {Show {F}} end",
            "local G A in proc {G R} R=1 end {G A} {Show A} end",
            Right,
        ),
        ("{Show 1} {Show 2}", "{Show 2} {Show 1}", Wrong),
        (
            "fun {F X} X*X end",
            "proc {F X R} local B in B=X==1234 if B then R=0 else R=X*X end end end",
            CannotTell,
        ),
    ] {
        let about = format!("exercise: {exercise}\nanswer: {answer}");
        shown += &checked(translation(answer, Some(exercise), false), verdict, &about);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn the_translations_of_the_book_are_right() {
    let finally = "proc {P A B} try {A} finally {B} end end";
    for (exercise, answer) in [
        ("fun lazy {F X} X+1 end", "proc {F X R} thread {WaitNeeded R} R=X+1 end end"),
        ("fun lazy {F X} X+1 end", "proc {F X R} local P in proc {P V} V=X+1 end {ByNeed P R} end end"),
        (
            "fun {Z Xs Ys} case Xs#Ys of nil#_ then 0 [] _#nil then 1 [] (X|Xr)#(_|_) then X|Xr end end",
            "proc {Z Xs Ys R} case Xs of nil then R=0 else case Ys of nil then R=1 else \
             case Xs of X|Xr then case Ys of Y|Yr then R=Xs end end end end end",
        ),
        (finally, "proc {P A B} try {A} catch E then {B} raise E end end {B} end"),
        (
            finally,
            "proc {P A B} local F Y in try {A} F=false catch E then F=true Y=E end {B} if F then raise Y end else skip end end end",
        ),
        (
            "fun {F N} case N of 0 then a else b end end",
            "proc {F N R} local B in B=N==0 if B then R=a else R=b end end end",
        ),
        (
            "fun {F N M} if N\\=M then a else b end end",
            "proc {F N M R} local B in B=N==M if B then R=b else R=a end end end",
        ),
        (
            "fun {F N} if N=<1 then a else b end end",
            "proc {F N R} local B in B=N>1 if B then R=b else R=a end end end",
        ),
        ("fun {F B} if {Not B} then a else b end end", "proc {F B R} if B then R=b else R=a end end"),
        (
            "fun {F N} if N>0 andthen N<9 then a else b end end",
            "proc {F N R} local A B in A=N>0 if A then B=N<9 if B then R=a else R=b end else R=b end end end",
        ),
        (
            "fun {F N} if N==0 then 1 else N*{F N-1} end end",
            "proc {F N R} local B M T in B=N==0 M=N-1 if B then R=1 else {F M T} R=N*T end end end",
        ),
        (
            "proc {Set C X} {Show @C} C:=X end",
            "proc {Set C X} local A B in {Exchange C A A} {Show A} {Exchange C B X} end end",
        ),
        (
            "fun {D X} 6 div X end fun {S X} try {D X} catch _ then 0 end end",
            "proc {D X R} R=6 div X end proc {S X R} try {D X R} catch E then R=0 end end",
        ),
    ] {
        is(translation(answer, Some(exercise), false), Right, &format!("{exercise}\n{answer}"));
    }
}

#[test]
fn what_only_some_calls_show_is_wrong() {
    let mut shown = String::new();
    for (exercise, answer) in [
        ("fun {Inc X} {Browse waiting} X+1 end", "proc {Inc X R} R=X+1 {Browse waiting} end"),
        ("fun {Div C X} C:=0 6 div X end", "proc {Div C X R} R=6 div X C:=0 end"),
        (
            "C={NewCell 0} fun {Div X} N=@C in C:=N+1 N+6 div X end",
            "declare C in {NewCell 0 C} proc {Div X R} local N M Q in N=@C M=N+1 Q=6 div X C:=M R=N+Q end end",
        ),
        (
            "fun {Hd Xs} case Xs of H|_ then H end end\nfun {Safe Xs} try {Hd Xs} catch empty then 0 end end",
            "proc {Hd Xs R} case Xs of H|T then R=H else raise empty end end end\n\
             proc {Safe Xs R} try {Hd Xs R} catch E then case E of empty then R=0 else raise E end end end end",
        ),
        ("fun {F X} X*X+1 end", "local T in proc {F X R} T=X*X R=T+1 end end"),
        ("fun {F X} if X==0 then raise zero end else X end end", "proc {F X R} R=X end"),
        ("fun lazy {F X} X+1 end", "proc {F X R} thread {WaitNeeded R} R=X+2 end end"),
        (
            "fun {F X} if X==0 then 0 else 6 div X end end",
            "proc {F X R} local B Q in B=X==0 Q=6 div X if B then R=0 else R=Q end end end",
        ),
        ("declare X=f(1 g(2))", "declare X in local Y in Y=g(1) X=f(2 Y) end"),
    ] {
        let about = format!("exercise: {exercise}\nanswer: {answer}");
        shown += &checked(translation(answer, Some(exercise), false), Wrong, &about);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn each_procedure_gets_a_verdict_and_the_rest_is_ignored() {
    let one = "declare\nfun {Sum Xs} case Xs of nil then 0 [] X|Xr then X+{Sum Xr} end end";
    let two = format!("{one}\nfun {{Twice Xs}} 2*{{Sum Xs}} end\n{{Browse {{Twice [1 2]}}}}");
    let sum = "proc {A Xs R} case Xs of nil then R=0 else case Xs of X|Xr then local T in {A Xr T} R=X+T end end end end";
    let twice = "proc {B Xs R} local T in {A Xs T} R=2*T end end";
    let mut shown = String::new();
    for (exercise, answer, verdict) in [
        (one, format!("{one}\n{sum}\n{{Browse {{A [1]}}=={{Sum [1]}}}}"), Right),
        (one, format!("{one}\n{}", sum.replace("{A Xr", "{Sum Xr")), Wrong),
        (one, format!("declare\n{sum}\ndeclare fun {{Other X}} if X then end"), Right),
        (one, format!("declare\n{}", sum.replace("R=0", "R=1*1+0")), Wrong),
        (&two, format!("declare\n{twice}\n{sum}"), Right),
        (&two, format!("declare\n{}\n{twice}", sum.replace("X+T", "X-T")), Wrong),
        (&two, format!("declare\n{sum}"), Wrong),
        (&two, format!("declare\n{sum}\n{twice}\nlocal L R in L=nil {{B L R}} {{Browse R}} end"), CannotTell),
    ] {
        shown += &checked(translation(&answer, Some(exercise), false), verdict, &answer);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn nothing_that_changes_the_meaning_of_the_file_is_ignored() {
    let double = "declare fun {F X} 2*X end";
    let mut shown = String::new();
    for (exercise, answer, verdict) in [
        (
            "declare fun {Add A B} A+B end fun {Sub A B} A-B end",
            "declare proc {AddK A B R} R=A-B end proc {SubK A B R} R=A+B end",
            CannotTell,
        ),
        (double, "declare F in F=proc {$ X R} R=0 end\nF=proc {$ X R} R=2*X end", CannotTell),
        (double, "declare proc {F X R} R=2*X end\ndeclare fun {F X} X end", CannotTell),
        (double, "declare proc {F X R} R=2*X end\ndeclare fun {F X} 2*X end", Right),
        ("declare K=10 fun {F X} X+K end", "declare K F in K=10 F=proc {$ X R} R=X+K end K=11", Wrong),
        (
            "declare K=10 fun {F X} X+K end",
            "declare K F in K=10 F=proc {$ X R} R=X+K end\ndeclare K in K=11",
            Right,
        ),
        ("declare X proc {Init} X=5 end {Init}", "declare X Init in Init=proc {$} X=5 end", CannotTell),
        (
            "proc {P A B} try {A} finally {B} end end",
            "proc {P A B} try {A} catch E then {B} raise E end end end",
            Wrong,
        ),
    ] {
        let about = format!("exercise: {exercise}\nanswer: {answer}");
        shown += &checked(translation(answer, Some(exercise), false), verdict, &about);
    }
    insta::assert_snapshot!(shown);
}

/// Each row of `labels.tsv` in a folder of `tests/answers`: the answer, its exercise and its label.
#[expect(clippy::disallowed_methods)]
pub fn labelled(folder: &str) -> Vec<[String; 3]> {
    let text = |name: &str| {
        std::fs::read_to_string(format!("{}/tests/answers/{folder}/{name}", env!("CARGO_MANIFEST_DIR")))
            .unwrap()
    };
    let row = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        [text(fields[0]), text(fields[1]), fields[2].to_owned()]
    };
    text("labels.tsv").lines().map(row).collect()
}

#[test]
fn translations_as_students_write_them_get_their_verdicts() {
    for [answer, exercise, label] in labelled("translations") {
        let (verdict, said) = translation(&answer, Some(&exercise), false);
        let (expected, has_sugar) = match &*label {
            "right" => (Right, false),
            "unproved" => (CannotTell, false),
            "sugar" => (Wrong, true),
            _ => (Wrong, said.contains("not kernel language")),
        };
        assert_eq!(said.contains("not kernel language"), has_sugar, "{answer}\n{said}");
        assert_eq!(
            said.contains("other behaviour") || said.contains(", where the exercise"),
            label == "wrong",
            "{answer}\n{said}"
        );
        is((verdict, said), expected, &answer);
    }
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["N", "K", "1", "2", "7"][..]).prop_map(str::to_owned);
    leaf.prop_recursive(3, 12, 3, |inner| {
        (inner.clone(), inner.clone(), inner, 0..9u8).prop_map(|(a, b, c, form)| match form {
            0 => format!("({a} - {b})"),
            1 => format!("({a} * {b} + {c})"),
            2 => format!("if {a} < {b} then {c} else {a} end"),
            3 => format!("case p({a} {b}) of p(1 K) then K [] p(N _) then {c} end"),
            4 => format!("local K = {} in {b} end", a.replace('K', "N")),
            5 => format!("{{fun {{$ K}} {a} end {b}}}"),
            6 => format!("{{Length {a}|{b}|nil}}"),
            7 => format!("try if {a} == 2 then raise e({b}) end else 3 end catch e(K) then {c} end"),
            _ => format!("thread {a} end"),
        })
    })
}

pub fn exercise() -> impl Strategy<Value = String> {
    (expression(), expression()).prop_map(|(a, b)| {
        format!(
            "declare fun {{F N K}} if N =< 0 then {a} else {b} - {{F N-1 K+1}} end end {{Show {{F 1 2}}}}"
        )
    })
}

fn kernel(text: &str) -> String {
    Loaded::text("e.oz", text, Options { strict: true, ..Options::default() }).compiled().unwrap().kernel()
}

/// Applies `change` to each run of letters, digits and subscripts.
pub fn rewritten(text: &str, mut change: impl FnMut(&str) -> String) -> String {
    let letters: Vec<char> = text.chars().collect();
    let is_word = |c: &char| c.is_alphanumeric() || *c == '′';
    letters
        .chunk_by(|one, next| is_word(one) && is_word(next))
        .map(|word| change(&word.iter().collect::<String>()))
        .collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn its_own_kernel_text_is_right_under_any_names(text in exercise()) {
        let own = kernel(&text);
        let renamed = rewritten(&own, |word| {
            let is_renamed = word.starts_with(char::is_uppercase) && !["F", "Show", "Length"].contains(&word);
            if is_renamed { format!("Z{}", word.chars().rev().collect::<String>()) } else { word.to_owned() }
        });
        for answer in [own, renamed] {
            is(translation(&answer, Some(&text), false), Right, &format!("{text}\n{answer}"));
        }
    }

    #[test]
    fn a_mutation_that_changes_a_result_is_never_right(text in exercise(), changes in prop::collection::vec((any::<usize>(), any::<usize>(), 0..4u8), 6)) {
        let own = kernel(&text);
        let results = |text: &str| {
            let mut recording = Loaded::text("a.oz", &format!("{text} {{Show {{F 0 1}}#{{F 2 7}}#{{F 3 ~4}}}}"), limited(20_000)).recording().ok()?;
            recording.record(Step::MAX);
            Some((output(&*recording), recording.status()))
        };
        let expected = results(&text);
        let words = own.split(|c: char| !c.is_alphanumeric()).filter(|word| word.starts_with(|c: char| !c.is_lowercase())).collect::<Vec<_>>();
        let mut tried = std::collections::HashSet::new();
        for (place, other, kind) in changes {
            let mut lines: Vec<String> = own.lines().map(str::to_owned).collect();
            let simple: Vec<usize> = (0..lines.len()).filter(|&at| lines[at].contains([ '=', '{']) && !lines[at].contains("proc")).collect();
            let at = simple[place % simple.len()];
            match kind {
                0 => lines.swap(at, simple[(place + 1) % simple.len()]),
                1 => lines[at] = "skip".to_owned(),
                2 => lines[at] = lines[at].replace(" - ", " + ").replace(" < ", " =< ").replace(" * ", " - "),
                _ => lines[at] = lines[at].rsplit_once(' ').map(|(start, end)| format!("{start} {}{}", words[other % words.len()], end.trim_start_matches(char::is_alphanumeric))).unwrap(),
            }
            let answer = lines.join("\n");
            if tried.insert(answer.clone()) && results(&answer) != expected {
                // The normal forms alone must tell, so the trial runs are given nothing to find.
                let hidden = |text: &str| format!("local Hidden in Hidden = proc {{$}} {} end end end", text.replacen("declare F in", "local F in", 1).replacen("declare fun", "local F in fun", 1));
                prop_assert_ne!(translation(&hidden(&answer), Some(&hidden(&text)), false).0, Right, "{}\n{}", text, answer);
                prop_assert_ne!(translation(&answer, Some(&text), false).0, Right, "{}\n{}", text, answer);
            }
        }
    }
}

#[test]
fn a_word_in_an_atom_decides_nothing() {
    let answer = "proc {F X R} local E in E = waits raise E end end end";
    insta::assert_snapshot!(checked(translation(answer, Some("fun {F X} X end"), false), Wrong, answer));
    let (_, said) = translation("if X then skip else elsewhere = Y end", None, false);
    assert!(!said.contains("`elseif`"), "{said}");
}
