//! Each mistake, with what its message must say.

use super::*;

#[track_caller]
fn all(cases: &[(&str, &[&str])]) {
    cases.iter().for_each(|(text, parts)| says("test.oz", text, parts));
}

#[test]
fn habits_from_other_languages() {
    all(&[
        ("declare X=1 if X>0 && X<2 then skip end", &["`andthen`"]),
        ("declare X=1 if X>0 || X<2 then skip end", &["`orelse`"]),
        ("declare X=1 if X>0 or X<2 then skip end", &["`orelse`"]),
        ("if not true then skip end", &["{Not B}"]),
        ("{Show 1};", &["test.oz:1:9", "`;`"]),
        ("{Show [1, 2]}", &["commas"]),
        ("{Show []}", &["`nil`"]),
        ("// it's a note\n{Show 1}", &["test.oz:1:1", "`%`"]),
        ("declare X = 0 # the counter\n", &["does not start a comment"]),
        ("declare fun {F X}\n  return X\nend", &["`return`", "last expression"]),
        ("if true then skip elif false then skip end", &["`elseif`"]),
        ("declare fun {F X} X end {Show F(1)}", &["`{F X Y}`"]),
        ("declare fun {F X} X end F(1)", &["`{F X Y}`"]),
        ("{Show True}", &["`true`"]),
        ("{Show {Abs -5}}", &["`~5`"]),
        ("{Show 1<2<3}", &["chained"]),
        ("declare L=[1] if L = nil then skip end", &["`==`"]),
        ("case [1 2] of [H|T] then skip end", &["`H|T`"]),
        ("for I in 1 to 3 do skip end", &["1..9"]),
    ]);
}

#[test]
fn missing_and_surplus_keywords_and_brackets() {
    all(&[
        (
            "declare\nfun {F X}\n   case X of a then\n      if X then 1 else 2\n   end\nend",
            &["test.oz:4:7", "this `if` has no `end`"],
        ),
        ("declare\nfun {F X}\n   X\nfun {G X} X end", &["test.oz:2:1", "this `fun` has no `end`"]),
        (
            "declare\nfun {F X}\n   if X then 1\n   else if X then 2\n   else 3\n   end\nend",
            &["test.oz:4:9", "`elseif`"],
        ),
        ("declare fun {F X} if X then raise a else 1 end end", &["this `raise` has no `end`"]),
        (
            "declare fun {F X} case X of a then if X then 1 else 2 [] b then 3 end end",
            &["this `if` has no `end`"],
        ),
        ("{Show {Max 1 2}\n{Show 3}", &["test.oz:1:1", "no `}`"]),
        ("{Show f(1}", &["test.oz:1:8", "no `)`"]),
        ("if true {Show 1} end", &["`then` is missing"]),
        ("case 1 of 1 then skip 2 then skip end", &["`[]`"]),
        ("case true then skip end", &["`of`"]),
        ("declare proc {P} end", &["`skip`"]),
        ("declare proc {P} X X=1 end", &["`in`"]),
        ("{Show 1+}", &["missing after `+`"]),
    ]);
}

#[test]
fn pasted_text() {
    all(&[
        ("{Show 2 − 1}", &["test.oz:1:9", "dash"]),
        ("{Show 1 ≤ 2}", &["`=<`"]),
        ("{Show\u{200b} 1}", &["invisible", "U+200B"]),
        ("1 local X in\n2    X=1\n3 end", &["line numbers"]),
        ("{Show 'a}\n{Show 'b'}", &["test.oz:1:7", "never closed"]),
        ("/* open", &["never closed"]),
    ]);
}

#[test]
fn names() {
    all(&[
        ("{Show Aa} {Show Bb} {Show Aa+Cc}", &["`Aa` is not", "`Bb` is not", "`Cc` is not"]),
        ("{Show {Lenght nil}}", &["did you mean `Length`?"]),
        ("{Show {Take nil 1}}", &["`List.take`"]),
        ("{Show {List.foldl nil Max 0}}", &["`List.foldL`"]),
        ("declare fun {fact N} N end", &["`Fact`"]),
        ("declare fun {F n} 1 end {Show {F 2}}", &["`n` is an atom"]),
        ("Local X in skip end", &["`local`"]),
        ("{Show f(a:1 a:2)}", &["same feature twice"]),
    ]);
}

#[test]
fn what_is_out_of_scope_is_never_a_typo() {
    for text in [
        "{FD.int 1#9 _}",
        "{Search.base.one _ _}",
        "choice skip [] skip end",
        "_={New Open.file init}",
        "{OS.system a _}",
        "declare X in X::1#9",
    ] {
        let said = messages("test.oz", text);
        assert!(said.contains("not supported") && !said.contains("did you mean"), "{said}");
    }
}

#[test]
fn run_time_errors() {
    all(&[
        ("declare proc {P X} skip end {Show {P 1}}", &["gives no result"]),
        ("declare fun {F X Y} X end {Show {F 1}}", &["takes 2 arguments", "gives it 1", "defined here"]),
        ("{ForAll [1] fun {$ X} X end}", &["`ForAll` needs a `proc`"]),
        ("{Show 1/2}", &["`div`"]),
        ("{Show {Sqrt 4}}", &["IntToFloat"]),
        ("{Show point(width:1).widht}", &["did you mean `width`?"]),
        ("{Show {Length 5}}", &["test.oz:1:7", "`Length` needs a list"]),
        ("declare C={NewCell 0} {Show C+1}", &["`@`"]),
        ("declare X in\nX=1\nX=2", &["`X` (x₁) is 1", "it was bound here"]),
    ]);
}

#[test]
fn the_advice_fits_the_mistake() {
    let mistakes = [
        "declare fun {F X} end",
        "declare fun {F X} Y=1 in end",
        "declare fun {F X} if X then else 2 end end",
        "declare proc {P} end",
        "declare class C meth get($) end end",
        "declare proc {P} raise end end",
        "declare proc lazy {P} skip end",
        "declare X = skip",
        "declare proc {P X} nil end",
        "declare proc {P X} done2 end",
        "declare fun {F X} case X of H|T then H {F T} end end",
        "declare F={New Open.file init(name:a)}",
        "functor import Open define _={New Open.file init} end",
        "{Save 1 2}",
        "{Delay 0.5}",
        "{Show 1.0 div 2.0}",
        "{Show 1.0 mod 2.0}",
        "{Show 1/2}",
        "{Show {Sqrt 4}}",
        "{Show 2^3}",
        "{Show {Pow 2.0 2}}",
        "{Show {Pow a 2}}",
        "{System.showInfo r(1)}",
        "{Show {Map [1] 3}}",
        "{Show {FoldL [1] 0 fun {$ A B} A end}}",
        "declare C={NewCell 0} in C=@C+1",
        "declare C={NewCell true} if C then skip end",
        "declare C={NewCell [1]} case C of _|_ then skip end",
        "declare fun {F} true end if F then skip end",
        "declare fun {F} 1 end {Show F+1}",
        "if 1 then skip end",
        "if 5 % 2 == 0\nthen skip end",
        "declare class C meth init skip end end {C init}",
        "declare R=r(a:1) R.a:=2",
        "for X in 5 do skip end",
        "for X#Y in [5] do skip end",
        "declare fun {F X#Y} X end {Show {F 5}}",
        "case 5 of 1 then skip [] X andthen X>9 then skip end",
    ];
    let told = |text: &str| format!("{}\n\n", messages("a.oz", text));
    insta::assert_snapshot!(mistakes.map(told).concat());
}

#[test]
fn an_error_shows_its_chain_of_calls_even_through_finally() {
    let text = "declare fun {Down N} if N==0 then 1 div N else {Down N-1} end end\nproc {Go} try {Show {Down 3}} finally skip end end\n{Go}";
    says(
        "test.oz",
        text,
        &[
            "test.oz:1:35",
            "in {Down 0}, called at test.oz:1:48, inside 2 more calls",
            "in {Down 3}, called at test.oz:2:21",
            "in {Go}",
        ],
    );
}

#[test]
fn a_refused_file_says_that_other_sections_are_sound() {
    says("test.oz", "declare X=1 declare Y=( declare Z=Y", &["1 sound section", "--keep-going", "needs `Y`"]);
}

#[test]
fn control_characters_never_reach_a_message() {
    for text in
        ["{Show \x1b[31m}", "{Show 'a\x1b\u{9b}'+1} % \x07", "raise \"\x1b\"#'\u{202e}' end", "`a\x1bb` = 1"]
    {
        let said = messages("test.oz", text);
        assert!(
            said.starts_with("error")
                && !said.chars().any(|c| c != '\n' && ozstep::harness::source::text::is_hidden(c)),
            "{said:?}"
        );
    }
}
