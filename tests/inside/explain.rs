//! What `explain` says of the stack, beside what the machine does.

use proptest::prelude::*;

use super::{oz, render, seeded};
use ozstep::harness::front::Loaded;
use ozstep::harness::oz::explain;
use ozstep::harness::trace::{Options, Scoping, Status, Step};

/// The greatest depth of any thread's stack.
fn deepest(text: &str) -> usize {
    let recording = oz(text);
    assert_eq!(recording.status(), Status::Finished, "{text}");
    let depth = |step| recording.stack(step, recording.thread_in_focus(step)).count();
    Step::all(Step::START..recording.last()).map(depth).max().unwrap()
}

/// What is said of one procedure.
struct Said {
    headline: String,
    whole: String,
    tail_recursive: Option<bool>,
    grows_stack: Option<bool>,
}

fn said_with(definitions: &str, name: &str, options: Options) -> Said {
    let compiled = Loaded::text("test.oz", &format!("declare\n{definitions}"), options).compiled().unwrap();
    let all = explain(&compiled);
    let found = all.iter().find(|it| it.name == name).unwrap_or_else(|| panic!("no {name} in {definitions}"));
    Said {
        headline: found.message().title,
        whole: render(&[found.message()], &compiled.sources, false, 200),
        tail_recursive: found.tail_recursive,
        grows_stack: found.grows_stack,
    }
}

fn said(definitions: &str, name: &str) -> Said {
    said_with(definitions, name, Options::default())
}

/// Checks the headline for `name`, and that `call` with a small and a large `Size` agrees with it.
#[track_caller]
fn agrees(definitions: &str, name: &str, call: &str, headline: &str) -> Said {
    let said = said(definitions, name);
    assert_eq!(said.headline, headline, "{definitions}");
    let strict = said_with(definitions, name, Options { strict: true, ..Options::default() });
    assert_eq!(strict.headline, headline, "with --strict: {definitions}");
    let [small, large] =
        [4, 32].map(|size| deepest(&format!("declare\n{definitions}\nSize = {size} in {call}")));
    assert_eq!(said.grows_stack, Some(large > small), "from {small} to {large} in {definitions}");
    said
}

#[track_caller]
fn function(definitions: &str, headline: &str) -> Said {
    agrees(definitions, "F", "{Wait {F Size}}", &format!("{{F N}} {headline}"))
}

#[track_caller]
fn procedure(definitions: &str, headline: &str) -> Said {
    agrees(definitions, "P", "{P Size}", &format!("{{P N}} {headline}"))
}

/// Of the method `m` of the class `C`, in an object of `class`.
#[track_caller]
fn method(definitions: &str, class: &str, headline: &str) -> Said {
    agrees(definitions, "C,m", &format!("_ = {{New {class} m(Size)}}"), &format!("{{C,m N}} {headline}"))
}

impl Said {
    /// Adds the whole message to the text of a snapshot.
    fn add_to(self, shown: &mut String) {
        *shown += &format!("{}\n\n", self.whole.trim_end());
    }

    #[track_caller]
    fn tail_recursive(self, expected: Option<bool>) -> Said {
        assert_eq!(self.tail_recursive, expected, "{}", self.whole);
        self
    }
}

const TAIL: &str = "does not grow the stack: it is tail recursive";
const NOT_TAIL: &str = "grows the stack: it is recursive, but not tail recursive";
const NOT_RECURSIVE: &str = "does not grow the stack: it is not recursive";
const SUM: &str = "fun {Sum N} if N == 0 then 0 else N+{Sum N-1} end end";

fn through(callee: &str) -> String {
    format!("grows the stack: it calls itself through `{callee}`, and work waits on the way")
}

#[test]
fn plain_recursion() {
    let mut shown = String::new();
    function("fun {F N} N+1 end", NOT_RECURSIVE).tail_recursive(None);
    function("fun {F N} if N == 0 then 0 else {F N-1} end end", TAIL).tail_recursive(Some(true));
    function("fun {F N} if N == 0 then nil else N|{F N-1} end end", TAIL);
    function("fun {F N} if N == 0 then 0 else N+{F N-1} end end", NOT_TAIL)
        .tail_recursive(Some(false))
        .add_to(&mut shown);
    let clauses = "case N#a of 0#_ then 0 [] X#b andthen X > 1 then 1";
    function(&format!("fun {{F N}} {clauses} else X = N-1 Y = X Z = Y in {{F Z+0*Y*X}} end end"), TAIL);
    insta::assert_snapshot!(shown);
}

#[test]
fn mutual_recursion_is_judged_as_a_whole() {
    let mut shown = String::new();
    let even = "fun {F N} if N == 0 then true else {Odd N-1} end end";
    function(&format!("{even} fun {{Odd N}} N > 0 andthen {{F N-1}} end"), TAIL);
    function(&format!("{even}\nfun {{Odd N}} {{Not {{F N-1}}}} end"), &through("Odd"))
        .tail_recursive(Some(false))
        .add_to(&mut shown);
    insta::assert_snapshot!(shown);
}

#[test]
fn a_callee_that_grows_the_stack_counts() {
    function(&format!("{SUM} fun {{F N}} {{Sum N}} end"), "grows the stack: it calls `Sum`, which does")
        .tail_recursive(None);
    procedure(
        &format!("{SUM} proc {{P N}} if N > 0 then _ = {{Sum N}} {{P N-1}} end end"),
        "grows the stack: it is tail recursive, but it calls `Sum`, which does",
    )
    .tail_recursive(Some(true));
    let numbers = "{List.number 1 N 1}";
    function(
        &format!("fun {{F N}} {{FoldR {numbers} Max 0}} end"),
        "grows the stack: it calls `FoldR`, which does",
    );
    function(
        &format!("fun {{F N}} {{Sort {numbers} Value.'<'}} end"),
        "grows the stack: it calls `Sort`, which does",
    );
    function(
        &format!("{SUM} fun {{F N}} {{Map [N] Sum}} end"),
        "grows the stack: what it gives to `Map` makes the stack grow",
    );
    function(&format!("fun {{F N}} {{FoldL {{Map {numbers} Abs}} Max 0}} end"), NOT_RECURSIVE);
}

#[test]
fn recursion_through_a_higher_order_procedure() {
    let mut shown = String::new();
    let less = "if N == 0 then nil else [N-1] end";
    function(&format!("fun {{F N}} {{Map {less} F}} end"), &through("Map")).add_to(&mut shown);
    function(&format!("fun {{F N}} {{FoldL {less} fun {{$ A X}} {{F X}} end 0}} end"), &through("FoldL"));
    function(&format!("fun {{F N}} {{Record.map {{List.toTuple t {less}}} F}} end"), &through("Record.map"));
    procedure(&format!("proc {{P N}} {{ForAll {less} P}} end"), &through("ForAll"));
    procedure("proc {P N} if N > 0 then {Procedure.apply P [N-1]} end end", TAIL);
    let own = "fun {F N} if N == 0 then 0 else {Apply F N-1} end end";
    function(&format!("fun {{Apply G X}} {{G X}} end {own}"), TAIL);
    function(&format!("fun {{Apply G X}} {{G X}}+1 end {own}"), &through("Apply"));
    insta::assert_snapshot!(shown);
}

#[test]
fn two_uses_of_one_higher_order_procedure_are_kept_apart() {
    let rows = "fun {Row N} {Map {List.number 1 N 1} fun {$ X} X*N end} end";
    function(&format!("{rows} fun {{F N}} {{Map [N N] Row}} end"), NOT_RECURSIVE);
    let other = format!("{SUM} fun {{Apply G X}} {{G X}} end fun {{Other N}} {{Apply Sum N}} end");
    function(&format!("{other} fun {{F N}} {{Apply Abs N}} end"), NOT_RECURSIVE);
}

#[test]
fn loops() {
    let mut shown = String::new();
    procedure("proc {P N} for I in 1..N do for J in [I] do _ = I*J end end end", NOT_RECURSIVE);
    for feature in ["collect", "sum", "maximize", "return"] {
        function(&format!("fun {{F N}} for I in 1..N {feature}:C break:B do {{C I}} end end"), NOT_RECURSIVE);
    }
    function("fun {F N} [I*I suchthat I in 1..N] end", NOT_RECURSIVE);
    procedure("proc {P N} for I in N..N do if I > 0 then {P I-1} end end end", NOT_TAIL).add_to(&mut shown);
    procedure("proc {P N} for I in N..N break:B do if I > 0 then {P I-1} end end end", NOT_TAIL)
        .add_to(&mut shown);
    function("fun {F N} [{F I-1} suchthat I in N..N if I > 0] end", NOT_TAIL).add_to(&mut shown);
    procedure("proc {P N} for I in 1..2 do skip end if N > 0 then {P N-1} end end", TAIL);
    insta::assert_snapshot!(shown);
}

#[test]
fn handlers_and_locks_stay_on_the_stack() {
    let mut shown = String::new();
    function("fun {F N} if N == 0 then 0 else try {F N-1} catch _ then 0 end end end", NOT_TAIL)
        .add_to(&mut shown);
    procedure("proc {P N} if N > 0 then try {P N-1} finally skip end end end", NOT_TAIL).add_to(&mut shown);
    procedure("L = {NewLock} proc {P N} if N > 0 then lock L then {P N-1} end end end", NOT_TAIL)
        .add_to(&mut shown);
    procedure("proc {P N} try if N > 0 then raise again end end catch again then {P N-1} end end", TAIL);
    insta::assert_snapshot!(shown);
}

#[test]
fn a_new_thread_has_a_stack_of_its_own() {
    let mut shown = String::new();
    let in_thread = "does not grow the stack: it calls itself only in a new thread";
    procedure("proc {P N} if N > 0 then thread {P N-1} end end end", in_thread).tail_recursive(Some(false));
    function("fun {F N} if N == 0 then 0 else thread {F N-1}+1 end end end", in_thread).add_to(&mut shown);
    let lazy = "does not grow the stack: it is lazy, so each call runs in a new thread";
    function("fun lazy {F N} if N == 0 then 0 else N+{F N-1} end end", lazy).tail_recursive(Some(false));
    let elsewhere = "grows the stack of a new thread: it calls `Sum`";
    function(&format!("{SUM} fun {{F N}} thread {{Sum N}} end end"), elsewhere);
    function(&format!("{SUM} fun lazy {{F N}} {{Sum N}} end"), elsewhere);
    insta::assert_snapshot!(shown);
}

#[test]
fn a_procedure_is_followed_under_another_name() {
    let body = |callee| format!("fun {{F N}} if N == 0 then 0 else 1+{{{callee} N-1}} end end");
    function(&format!("G = F {}", body("G")), NOT_TAIL);
    function(&format!("R = table(f:F) {}", body("R.f")), NOT_TAIL);
    function(&format!("fun {{Get}} F end G = {{Get}} {}", body("G")), NOT_TAIL);
    function(&format!("fun {{Wrap H}} fun {{$ X}} {{H X}} end end G = {{Wrap F}} {}", body("G")), NOT_TAIL);
    function("fun {F N} G in if N > 0 then fun {G X} X end {G N} else 0 end end", NOT_RECURSIVE);
    function("fun {F N} F = Abs in 1+{F N} end", NOT_RECURSIVE);
}

#[test]
fn messages() {
    let class = |body: &str| {
        format!("class C meth m(N) if N > 0 then {body} end end meth n(N) {{self m(N)}} skip end end")
    };
    method(&class("{self m(N-1)}"), "C", TAIL);
    method(&class("{self m(N-1)} skip"), "C", NOT_TAIL);
    method(&class("C,m(N-1)"), "C", TAIL);
    method(&class("C,m(N-1) skip"), "C", NOT_TAIL);
    method(&class("{self n(N-1)}"), "C", &through("C,n"));
    method(&class("_ = {New C m(N-1)}"), "C", &through("New"));
    method(&format!("{} O = {{New C m(0)}}", class("{O m(N-1)} skip")), "C", NOT_TAIL);
    method(
        "class C meth m(N) if N > 0 then {self Own(N-1)} end end meth Own(N) {self m(N)} end end",
        "C",
        TAIL,
    );
    method(
        "class C meth m(N) if N > 0 then {self x(N)} end end meth otherwise(M) {self m(M.1-1)} end end",
        "C",
        TAIL,
    );
}

#[test]
fn inherited_and_overridden_methods() {
    let mut shown = String::new();
    let base = "class B from BaseObject meth n(N) if N > 0 then {self m(N-1)} skip end end end";
    method(
        &format!("{base} class C from B meth m(N) {{self noop}} {{self n(N)}} end end"),
        "C",
        &through("B,n"),
    );
    let plain = "class C meth m(N) {self n(N)} end meth n(N) skip end end";
    method(plain, "C", NOT_RECURSIVE);
    let heir = "class D from C meth n(N) if N > 0 then {self m(N-1)} skip end end end";
    method(&format!("{plain} {heir}"), "D", &through("D,n")).add_to(&mut shown);
    // A call of the parent's method of the same name is no recursion.
    method("class B meth m(N) skip end end class C from B meth m(N) B,m(N) skip end end", "C", NOT_RECURSIVE);
    insta::assert_snapshot!(shown);
}

#[test]
fn what_the_text_does_not_tell_is_not_claimed() {
    for (definitions, name, headline) in [
        ("fun {F G} {G 1}+1 end", "F", "{F G}: whether the stack grows depends on `G`"),
        ("fun {F R} {R.f 1} end", "F", "{F R}: whether the stack grows depends on `R.f`"),
        ("C = {NewCell F} fun {F} {@C}+1 end", "F", "{F}: whether the stack grows depends on `@C`"),
        (
            "fun {F X} G = if X then F else Not end in {G X} end",
            "F",
            "{F X}: whether the stack grows depends on `G`",
        ),
        ("fun {F Xs G} {Map Xs G} end", "F", "{F Xs G}: whether the stack grows depends on what `Map` calls"),
        (
            "proc {P Xs G} case Xs of X|Xr then {G X} {P Xr G} end end",
            "P",
            "{P Xs G} is tail recursive, but whether the stack grows depends on `G`",
        ),
        (
            "fun {F N K} if N == 0 then {K 1} else {F N-1 fun {$ R} 1+{K R} end} end end",
            "F",
            "{F N K} is tail recursive, but whether the stack grows depends on `K`",
        ),
        ("class C attr o meth m {@o m} end end", "C,m", "{C,m}: whether the stack grows depends on `@o`"),
        (
            "class C meth m(M) {self M} end end",
            "C,m",
            "{C,m M}: whether the stack grows depends on `{self M}`",
        ),
        (
            "fun {Mix B} class C from B meth m {self n} end end in C end",
            "C,m",
            "{C,m}: whether the stack grows depends on `{self n}`",
        ),
    ] {
        let said = said(definitions, name);
        assert_eq!((&*said.headline, said.grows_stack), (headline, None));
    }
}

#[test]
fn under_dynamic_scoping_the_caller_may_choose_the_callee() {
    let dynamic = || Options { scoping: Scoping::Dynamic, ..Options::default() };
    let text = "proc {Q} {Show 1} end proc {P} {Q} end";
    assert_eq!(said_with(text, "P", dynamic()).grows_stack, Some(false));
    assert_eq!(said_with(&format!("{text} proc {{R}} Q = P in {{P}} end"), "P", dynamic()).grows_stack, None);
}

#[test]
fn a_call_with_the_wrong_number_of_arguments_is_still_recursive() {
    said("fun {F N} 1+{F N 1} end", "F").tail_recursive(Some(false));
}

/// Ways in which a function may call the function `G` with `N-1`.
const CALLS: [&str; 18] = [
    "0",
    "{G N-1}",
    "{G N-1}",
    "1+{G N-1}",
    "thread {G N-1} end",
    "thread {G N-1} end+1",
    "{ByNeed fun {$} {G N-1} end}+1",
    "try {G N-1} catch _ then 0 end",
    "try raise a end catch a then {G N-1} end",
    "{FoldL [N-1] fun {$ _ X} {G X} end 0}",
    "{Apply G N-1}",
    "{{Wrap G} N-1}",
    "{r(f:G).f N-1}",
    "for I in [N-1] sum:S do {S {G I}} end",
    "case N#N of 0#a andthen true then 0 else {G N-1} end",
    "{Caller last(G N-1 $)}",
    "{Caller other(G N-1 $)}",
    "local H = G in {H N-1} end",
];

const HELPERS: &str = "fun {Apply H X} {H X} end
    fun {Wrap H} fun {$ X} {H X} end end
    class Calls
        meth init skip end
        meth last(H X $) {H X} end
        meth other(H X $) 1+{self last(H X $)} end
    end
    Caller = {New Calls init}";

proptest! {
    #![proptest_config(seeded(150))]

    /// Each function makes one call, so the text tells all, and the verdict must be the machine's.
    #[test]
    fn the_verdict_is_the_machines(calls in prop::collection::vec((prop::sample::select(&CALLS[..]), 0..3), 3)) {
        let function = |(number, (call, callee)): (usize, &(&str, i32))| {
            format!("fun {{F{number} N}} if N == 0 then 0 else {} end end\n", call.replace('G', &format!("F{callee}")))
        };
        let definitions = calls.iter().enumerate().map(function).collect::<String>() + HELPERS;
        let [small, large] = [12, 24].map(|size| deepest(&format!("declare {definitions} in {{Wait {{F0 {size}}}}}")));
        prop_assert_eq!(said(&definitions, "F0").grows_stack, Some(large > small), "{}", definitions);
    }
}

#[test]
fn the_parameters_of_a_method_are_those_of_its_head() {
    insta::assert_snapshot!(said("Y = 1 class C meth m(A<=f(Y) b:B<=Y _ $) A end end", "C,m").whole);
}

#[test]
fn long_chains_and_endless_wrapping_come_to_an_end() {
    let count = 400;
    let aliases: String = (0..count).map(|n| format!("G{} = G{n} ", n + 1)).collect();
    let text = format!("G0 = Abs {aliases} fun {{F}} {{G{count} 1}} end");
    assert_eq!(said(&text, "F").grows_stack, None);
    let chain: String =
        (0..count).map(|n| format!("fun {{F{n} G}} {{F{} fun {{$}} {{G}} end}} end ", n + 1)).collect();
    let text = format!("{chain} fun {{F{count} G}} 1+{{F{count} r(G G)}} end");
    assert_eq!(said(&text, "F0").grows_stack, Some(true));
}
