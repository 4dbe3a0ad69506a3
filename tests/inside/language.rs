//! What programs print. Each is also run through its printed kernel.

use super::kernel::survives_printing;
use super::mistakes::with_messages;
use super::*;
use ozstep::harness::trace::Scoping;

#[track_caller]
fn gives(text: &str, expected: &str) {
    prints(text, expected);
    survives_printing(text);
}

#[test]
fn inner_scopes_do_not_capture_the_target() {
    gives("local X in X = local X in X=1 X+1 end {Show X} end", "2");
    gives("local Y in Y = case [1] of Y|_ then Y+1 end {Show Y} end", "2");
    gives("local E in E = try raise a end catch E then f(E) end {Show E} end", "f(a)");
    gives(
        "declare fun {F X} case X of f(X g(_)) then X [] X then other(X) end end {Show {F f(1 2)}}",
        "other(f(1 2))",
    );
}

#[test]
fn a_pattern_may_hide_the_module_of_its_subject() {
    gives("case List.map of f(List) then {Show List} else {Show other} end", "other");
    gives("case List.length of List then {Show {List [a b]}} end", "2");
    gives("case List.length of f(List) then skip [] P then {Show {P [a]}} end", "1");
}

#[test]
fn patterns() {
    gives("declare X=1 {Show case f(1 2) of f(!X X) then X end}", "2");
    gives(
        "for P in [f(1 1) f(1 2)] do {Show case P of f(X X) then same else differ end} end",
        "same\ndiffer",
    );
    gives("declare L=f K=k {Show case f(k:1 2) of L(K:V ...) then V end}", "1");
    gives("{Show case 3 of X andthen X<1 orelse X>2 then out end}", "out");
    gives("{Show if false then a elsecase 1 of 2 then b [] 1 then c else d end}", "c");
    gives("{Show case f of f(...) then yes end}", "yes");
    gives("declare local Hidden=1 in fun {Get} Hidden end end {Show {Get}}", "1");
}

#[test]
fn literals_and_printing() {
    gives(
        r#"{Show ['a\nb' &\n &\x41 "\101" 0XfF ~0b11 1. 1.5E~2 1.0e16 1.0e~5]}"#,
        r"['a\nb' 10 65 [65] 255 ~3 1.0 0.015 1.0e16 1.0e~5]",
    );
    gives("declare X=f(X) Y=1|Y {Show X#Y}", "(R1=f(R1))#(R2=1|R2)");
    gives("declare Ñandú=canción {Show Ñandú#'\\033[0m'}", "canción#'\\033[0m'");
    gives("{Show r(100000000000000000000:a).(10000000000*10000000000)}", "a");
    prints(
        "declare fun {F X} X end {Show [F Show {NewCell 0} {NewPort _} {NewName}]}",
        "[<P/2 F> <P/1 Show> <Cell> <Port> <Name>]",
    );
}

#[test]
fn entailment_answers_as_soon_as_it_can() {
    gives("declare A {Show f(A A) == f(1 2)}", "false");
    gives("declare A B R=thread A==B end in {Delay 1} A=B {Wait R} {Show R}", "true");
}

#[test]
fn assignment_into_a_field_or_a_cell() {
    gives("declare R=r(c:{NewCell 1}) D={NewDictionary} (R.c) := 2 D.c := 3 {Show @(R.c)#D.c}", "2#3");
}

#[test]
fn loops() {
    gives("{Show for X in [1 2] append:A prepend:P do {A [X]} {P [~X]} end}", "[~2 ~1 1 2]");
    gives("{Show [for I in 1..4 sum:S do {S I} end for I in 1..4 maximize:M do {M I mod 3} end]}", "[10 2]");
    gives("{Show for I in 1..9 return:R default:none do if I*I > 9 then {R I} end end}", "4");
    gives("for I in (1; I<9; I+1) continue:C while:I<4 do if I==2 then {C} end {Show I} end", "1\n3");
    gives("declare By=~2 I=5 for I in I..1;By until:I==3 do {Show I} end", "5\n3");
    gives("{Show {List.take for I in 1;I+1 yield:Y do {Y I} end 3}}", "[1 2 3]");
    gives(
        "declare C={NewCell 0} for X from fun {$} C := @C+1 end break:B do if X==2 then {B} end {Show X} end",
        "0\n1",
    );
}

#[test]
fn classes() {
    let classes = "declare
        class A prop locking attr n:1 Secret:s feat f
           meth init(n:N<=5 ...)=M n := N self.f = {Width M} end
           meth Hidden($) @Secret end
           meth get($) lock @n#{self Hidden($)}#self.f end end
           meth swap(N $) n := N end
        end
        class B from BaseObject meth who($) b end end
        class C from A B meth get($) c(A,get($)) end end ";
    gives(
        &format!(
            "{classes} O={{New C init(x:1)}} {{O noop}} {{Show {{O swap(6 $)}}#{{O get($)}}#{{O who($)}}}}"
        ),
        "5#c(6#s#1)#b",
    );
    let mistakes = ["{{New C init} gte(_)}", "class D meth who($) d end end class E from B D end"];
    let message = |mistake| messages("test.oz", &format!("{classes}\n{mistake}"));
    insta::assert_snapshot!(mistakes.map(message).join("\n\n"));
}

#[test]
fn functors_as_values() {
    gives(
        "declare functor F import System export Twice define fun {Twice X} 2*X end end [M]={Module.apply [F]} {Show {M.twice 2}}",
        "4",
    );
}

#[test]
fn dynamic_scoping_uses_the_callers_environment() {
    let run =
        |text| output(&*record("test.oz", text, Options { scoping: Scoping::Dynamic, ..Options::default() }));
    assert_eq!(run("declare fun {Get} N end proc {Mid} {Show {Get}} end local N=7 in {Mid} end"), ["7"]);
    assert_eq!(
        run(
            "declare fun {Add X} X+F end local F=1 in {Show {Map [1] Add}} for I in [5] do {Show {Add I}} end end"
        ),
        ["[2]", "6"]
    );
    let closure = "declare fun {Adder N} fun {$ X} X+N end end try {Show {{Adder 1} 2}} catch error(kernel(missing N) ...) then {Show N} end";
    assert_eq!(run(closure), ["'N'"]);
}

#[test]
fn a_section_waits_for_a_delay_of_the_one_before_it_only() {
    gives("declare thread {Delay 50} {Show c} end {Delay 10} {Show a} declare {Show b}", "a\nb\nc");
}

#[test]
fn the_rarer_productions_run_and_so_does_their_kernel_text() {
    for (text, expected) in [
        (
            "Y=0 in {Show case f(3) of f(X) andthen Y=X*2 in Y>9 then a(Y) [] f(X) andthen Z=X+Y in {Show Z} Z>1 then b(Z Y) end}",
            "3\nb(3 0)",
        ),
        ("Y=0 in {Show case 1 of X andthen (Y=5 in Y>X) then Y end}", "0"),
        ("in {Show try raise 4 end catch E andthen H=E div 2 in H==2 then H end}", "2"),
        ("in {Show if T=2 in T>1 then yes else no end}", "yes"),
        ("local A=1 B=A+1 end in {Show B}", "2"),
        ("_ X _ in X=r(a:r(b:7)) {Show X^a^b}", "7"),
        ("in {Show [A#B suchthat A in 1..3 if A>1 suchthat B in [x y]]}", "[2#x 2#y 3#x 3#y]"),
        ("in {Show [A if A>1 B suchthat A in 1..2 B in [x y] do {Show A}]}", "1\n2\n[2]#[x y]"),
        (
            "in {Show [[B suchthat B in 1..A] if if A>1 then true else false end suchthat A in 1;A<4;A+1]}",
            "[[1 2] [1 2 3]]",
        ),
        (
            "in {Show {List.take [A*A suchthat lazy A in 1;A+1] 3}#[k:A suchthat A in [1]]}",
            "[1 4 9]#'#'(k:[1])",
        ),
        ("in {Show for lazy append:A I in 1;I+1 do {A [I I]} end.2.2.1}", "2"),
        (
            "C={NewCell 2} in for X from fun {$} if @C==0 then raise over end else C:=@C-1 end end do {Show X} end",
            "2\n1",
        ),
        (
            "in try for X from fun {$} 1 div 0 end do skip end catch error(kernel(K ...) ...) then {Show K} end",
            "div0",
        ),
        ("in {Show for I in 1..3 col:C cont:Next do if I==2 then {Next} end {C I} end}", "[1 3]"),
        ("local Z=1 in X=Z Y end (A B) in Y=2 {Show X+Y}", "3"),
        ("R=f(_) in class R.1 meth i {Show made} end end _={New R.1 i}", "made"),
        ("fun {Link A} A end [M]={Link ['a.ozf']} in {Show M}", "'a.ozf'"),
        ("X in {Show f({IsDet X} X=g({Abs ~1}))}", "f(true g(1))"),
        (
            "proc {Never} choice skip [] fail end or A=1 then skip [] skip end not skip end _::1#9 _=f(a ...) end A in {Show ok}",
            "ok",
        ),
        (
            "[QTk Gone]={Module.link ['x-oz://system/wp/QTk.ozf' 'Gone.ozf']} Build=QTk.build Pid=OS.getPID in {Show ok}",
            "ok",
        ),
    ] {
        let text = format!("declare {text}");
        gives(&text, expected);
    }
}

#[test]
fn the_first_step_that_needs_something_unsupported_ends_the_run() {
    let statements = [
        "_={OS.getPID}",
        "_={Link ['x-oz://boot/OS']}.1",
        "_={New Open.file init}",
        "choice skip [] skip end",
        "or skip [] skip end",
        "if Tk.isColor then skip end",
        "case Error of a then skip else skip end",
        "{Dictionary.markSafe {NewDictionary}}",
        "local S=OS in _={S.getPID} end",
        "_={Property.get 'print.width'}",
        "{M.go}",
    ];
    let programs = statements.map(|statement| {
        format!(
            "declare [M]={{Link ['Gone.ozf']}} in {{Show 1}} try {statement} catch _ then {{Show 2}} finally {{Show 3}} end\ndeclare {{Show 4}}"
        )
    });
    for text in &programs {
        let recording = oz(text);
        assert_eq!(output(&*recording), ["1"], "{text}");
        assert_eq!(recording.status(), Status::Rejected, "{text}");
    }
    insta::assert_snapshot!(with_messages(&programs));
}

#[test]
fn a_message_names_neither_the_librarys_identifiers_nor_text_that_is_no_oz() {
    for text in [
        "_={New BaseObject 1}",
        "_={New 1 init}",
        "3={New BaseObject noop}",
        "{Length [1] 5}",
        "_={New BaseObject init}",
        "_={Map [1] 2}",
        "_={Map [1] fun {$} 1 end}",
        "'|'(1 2)",
        "'two words'",
        "{'a b' 1}",
        "_={Sort [1 2] Max}",
    ] {
        let said = messages("test.oz", text);
        assert!(
            said.contains("error")
                && !["`Made`", "`N`", "`F`", "`Before`", "{| ", "Two words", "A b"]
                    .iter()
                    .any(|it| said.contains(it)),
            "{said}"
        );
    }
    let programs = [
        "declare X=1 if X==1 andThen X==2 then skip end",
        "declare X=1 if X in [1 2] then skip end",
        "{Show [X suchthat X in [1]]}\nif 1==1 andThen true then skip end",
        "{Show (a:X suchthat _:X in r(a:1))}",
        "local X in\ndeclare Y in skip\nend",
    ];
    insta::assert_snapshot!(with_messages(&programs));
    let nested = messages("test.oz", "functor define declare X in skip declare Y in skip end");
    assert_eq!(nested.matches("error").count(), 1);
}
