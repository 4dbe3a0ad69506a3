//! Mistakes that students make, each with its whole message.

use super::*;

/// Each program above what it writes to standard error, for a snapshot.
pub fn with_messages(programs: &[impl AsRef<str>]) -> String {
    let entry = |text: &str| format!("{text}\n\n{}\n\n{}\n\n", messages("test.oz", text), "=".repeat(40));
    programs.iter().map(|text| entry(text.as_ref())).collect()
}

#[test]
fn habits_from_other_languages() {
    let programs = [
        "declare X=1 if X>0 && X<2 then skip end",
        "declare X=1 if X>0 || X<2 then skip end",
        "declare X=1 if X>0 or X<2 then skip end",
        "if not true then skip end",
        "{Show 1};",
        "{Show [1, 2]}",
        "{Show []}",
        "// it's a note\n{Show 1}",
        "declare X = 0 # the counter\n",
        "declare fun {F X}\n  return X\nend",
        "if true then skip elif false then skip end",
        "declare fun {F X} X end {Show F(1)}",
        "declare fun {F X} X end F(1)",
        "{Show True}",
        "{Show {Abs -5}}",
        "{Show 1<2<3}",
        "declare L=[1] if L = nil then skip end",
        "case [1 2] of [H|T] then skip end",
        "for I in 1 to 3 do skip end",
    ];
    insta::assert_snapshot!(with_messages(&programs));
}

#[test]
fn missing_and_surplus_keywords_and_brackets() {
    let programs = [
        "declare\nfun {F X}\n   case X of a then\n      if X then 1 else 2\n   end\nend",
        "declare\nfun {F X}\n   X\nfun {G X} X end",
        "declare\nfun {F X}\n   if X then 1\n   else if X then 2\n   else 3\n   end\nend",
        "declare fun {F X} if X then raise a else 1 end end",
        "declare fun {F X} case X of a then if X then 1 else 2 [] b then 3 end end",
        "{Show {Max 1 2}\n{Show 3}",
        "{Show f(1}",
        "if true {Show 1} end",
        "case 1 of 1 then skip 2 then skip end",
        "case true then skip end",
        "declare proc {P} end",
        "declare proc {P} X X=1 end",
        "{Show 1+}",
    ];
    insta::assert_snapshot!(with_messages(&programs));
}

#[test]
fn pasted_text() {
    let programs = [
        "{Show 2 − 1}",
        "{Show 1 ≤ 2}",
        "{Show\u{200b} 1}",
        "1 local X in\n2    X=1\n3 end",
        "{Show 'a}\n{Show 'b'}",
        "/* open",
    ];
    insta::assert_snapshot!(with_messages(&programs));
}

#[test]
fn names() {
    let programs = [
        "{Show Aa} {Show Bb} {Show Aa+Cc}",
        "{Show {Lenght nil}}",
        "{Show {Take nil 1}}",
        "{Show {List.foldl nil Max 0}}",
        "declare fun {fact N} N end",
        "declare fun {F n} 1 end {Show {F 2}}",
        "Local X in skip end",
        "{Show f(a:1 a:2)}",
    ];
    insta::assert_snapshot!(with_messages(&programs));
}

#[test]
fn what_is_out_of_scope_is_never_a_typo() {
    let programs = [
        "{FD.int 1#9 _}",
        "{Search.base.one _ _}",
        "choice skip [] skip end",
        "_={New Open.file init}",
        "{OS.system a _}",
        "declare X in X::1#9",
    ];
    let said = with_messages(&programs);
    assert!(!said.contains("did you mean"), "{said}");
    insta::assert_snapshot!(said);
}

#[test]
fn run_time_errors() {
    let programs = [
        "declare proc {P X} skip end {Show {P 1}}",
        "declare fun {F X Y} X end {Show {F 1}}",
        "{ForAll [1] fun {$ X} X end}",
        "{Show 1/2}",
        "{Show {Sqrt 4}}",
        "{Show point(width:1).widht}",
        "{Show {Length 5}}",
        "declare C={NewCell 0} {Show C+1}",
        "declare X in\nX=1\nX=2",
    ];
    insta::assert_snapshot!(with_messages(&programs));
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
    let message = |text: &str| format!("{}\n\n", messages("a.oz", text));
    insta::assert_snapshot!(mistakes.map(message).concat());
}

#[test]
fn an_error_shows_its_chain_of_calls_even_through_finally() {
    let text = "declare fun {Down N} if N==0 then 1 div N else {Down N-1} end end\nproc {Go} try {Show {Down 3}} finally skip end end\n{Go}";
    insta::assert_snapshot!(with_messages(&[text]));
}

#[test]
fn a_refused_file_says_that_other_sections_are_sound() {
    insta::assert_snapshot!(with_messages(&["declare X=1 declare Y=( declare Z=Y"]));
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
