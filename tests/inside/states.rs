//! Execution states written by hand, checked.

use proptest::prelude::*;

use super::*;
use crate::answers::{checked, exercise, is, labelled, program, rendered, rewritten};
use ozstep::harness::export::{self, Format, Selection};
use ozstep::harness::oz::answers::Verdict::{self, CannotTell, Right, Unreadable, Wrong};
use ozstep::harness::oz::answers::{Judgement, check_states, holds_states};
use ozstep::harness::trace::Convention;

fn judged(answer: &str, exercise: &str) -> Judgement {
    check_states("a.txt", answer, &program("e.oz", exercise), &Options::default()).unwrap()
}

fn states(answer: &str, exercise: &str) -> (Verdict, String) {
    rendered(judged(answer, exercise))
}

/// Asserts that all of an answer is read and fits, however little it shows. Gives the number of its states.
#[track_caller]
fn fits(answer: &str, exercise: &str) -> usize {
    let judgement = judged(answer, exercise);
    let count = judgement
        .findings
        .coverage
        .as_ref()
        .filter(|_| judgement.findings.unread.is_empty())
        .map(|it| it.states);
    count.unwrap_or_else(|| panic!("{exercise}\n{answer}\n{}", rendered(judgement).1))
}

const SCALE: &str =
    "local K Scale R in\nK = 3\nScale = proc {$ X Y} Y = X*K end\n{Scale K R}\n{Browse R}\nend";
const SCALE_STATES: &str = "([(<s>, {})], {})
([({Scale K R}, {K->k, Scale->s, R->r}), ({Browse R}, {K->k, Scale->s, R->r})], {k=3, s=(proc ... end, {K->k}), r})
([(Y = X*K, {K->k, X->k, Y->r}), ({Browse R}, {K->k, Scale->s, R->r})], {k=3, s=(proc ... end, {K->k}), r})
([], {k=3, s=(proc ... end, {K->k}), r=9})";

#[test]
fn a_frame_a_stack_and_a_store_may_have_any_brackets() {
    let around = "E = {K->k, Scale->s, R->r}\n";
    for (state, count) in [
        ("([({Browse R}, E)], {k=3, r=9, ...})", 1),
        ("((({Browse R}, E)), (k=3, r=9, s=(...)))", 1),
        ("([[{Browse R}, E]], [k=3, r=9, s=(proc, CE)])", 1),
        ("([{Browse R}, E], k=3, r=9, s=proc ... end)", 1),
        ("({Browse R}, E, {k->3, r->9, s->...})", 1),
        ("⟨[⟨Browse R, E⟩,], {k=3,, r=9, s=…,}⟩", 1),
        ("<[<{Browse R}, E>], {k:3, r:9, s:closure}>", 1),
        ("([({Scale K R}, {Browse R}, E)], {k=3, r, s=(proc ... end, ...)})", 1),
        ("([({Browse R}, K->k, Scale=>s, R→r)], {k=3, r=9, s=..., browse=<builtin>})", 1),
        ("([({Browse R}, {K->k} U {Scale->s, R->r})], {k=3, % the factor\n r=9, /* ( */ s=...})", 1),
        ("([(s1, Φ)], phi) => ([(s2, )], ∅) -> (nil, {r=9}) → ((), {r=9})", 4),
        ("Pila: (lines 4-5, E)\nMemoria: k=3, r, s=proc\n\nPila: vacía\nMemoria: igual, r=9", 2),
        ("([({Browse R}, F)], σ1) där F = E + {R->r}\nσ1 = {k=3, r=9, s=...}", 1),
        ("ST = [Y = X*K, {Browse R}]\nenv = {K->k, X->k, Y->r}\nσ = {k=3, r, ...}", 1),
    ] {
        assert_eq!(fits(&format!("{around}{state}"), SCALE), count, "{state}");
        let changed = state
            .replace("k=3", "k=4")
            .replace("k->3", "k->4")
            .replace("k:3", "k:4")
            .replace("{r=9}", "{r=8}");
        is(states(&format!("{around}{changed}"), SCALE), Wrong, &changed);
    }
}

#[test]
fn the_whole_answer_may_be_a_comment() {
    let marked: String = SCALE_STATES.lines().map(|line| format!("%% {line} % a remark\n")).collect();
    for answer in [marked, format!("{SCALE}\n/* The states:\n{SCALE_STATES}\n*/")] {
        is(states(&answer, SCALE), Right, &answer);
        is(states(&answer.replace("r=9", "r=6"), SCALE), Wrong, &answer);
    }
}

#[test]
fn states_in_an_oz_file_are_told_from_a_translation() {
    let comment = format!("/*\n{SCALE_STATES}\n*/");
    let holds = |text: &str| holds_states("a.oz", text, &program("e.oz", SCALE), &Options::default());
    assert!(holds(&comment) && holds(SCALE_STATES) && holds(&format!("{SCALE}\n{comment}")));
    assert!(!holds(SCALE) && !holds(&format!("local K in K = 3 end\n{comment}")));
}

#[test]
fn an_answer_that_shows_too_little_is_not_right() {
    let product = "local A B R in A=7 B=6 R=A*B end";
    let middle = "([(B=6 R=A*B, {A->a, B->b, R->r})], {a=7, b, r})\n";
    let mut shown = String::new();
    for (answer, verdict) in [
        ("([], {})".to_owned(), CannotTell),
        ("([(<s>, {})], {})\n([], {a=7, b=6, r=42})".to_owned(), CannotTell),
        ("([(<s>, {})], {})\n([], {r=7, a=42, b=6})".to_owned(), Wrong),
        (middle.repeat(6), CannotTell),
        (format!("([(<s>, {{}})], {{}})\n{middle}([], {{...}})"), CannotTell),
        (format!("{middle}([], {{a=7, b=6, r=42}})"), Right),
        ("([(R=A*B, {A->b, B->a, R->r})], {b=7, a=6, r})\n([], {b=7, a=6, r=42})".to_owned(), Right),
    ] {
        shown += &format!("{}\n", judged(&answer, product).summary);
        shown += &checked(states(&answer, product), verdict, &answer);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn a_state_that_cannot_be_read_is_marked_and_the_rest_is_checked() {
    let answer = |line: &str| format!("The run:\n{}", SCALE_STATES.replacen('\n', &format!("\n{line}\n"), 1));
    for line in
        ["([(K=3, K k Scale s R r)] {k s r})", "([(<s>, E7)], {k, s, r})", "([(<s>, {...})], {k=1+2, ...})"]
    {
        let judgement = judged(&answer(line), SCALE);
        assert_eq!(
            (judgement.verdict, &judgement.findings.unread[..], &judgement.findings.passed_over[..]),
            (CannotTell, &[3][..], &[1][..]),
            "{line}"
        );
        is(states(&answer(line).replace("r=9", "r=6"), SCALE), Wrong, line);
    }
    is(states("I have not done this one.", SCALE), Unreadable, "no state");
}

/// The answers are model-written, by a model that had not seen the reader. They are model-labelled too.
#[test]
fn answers_as_students_type_them_get_their_labels() {
    for [answer, program, label] in labelled("states") {
        is(states(&answer, &program), if label == "right" { Right } else { Wrong }, &answer);
    }
}

const BOUND: &str = "local Y P in Y=5 P=proc {$ X Z} if X>=Y then Z=X else Z=Y end end local Y A C in Y=10 A=3 {P A C} {Browse C} end end";

#[test]
fn states_are_read_as_people_write_them() {
    for answer in [
        "([⟨s⟩, ∅], ∅)",
        "STACK: [(B = X>=Y if B then Z=X else Z=Y end, {Y->y, X->a, Z->c, B->b}), ...]\nSTORE: {y=5, a=3, c, b}",
        "1. ([(<s>,{Browse->browse})],{browse})\n2. ([(S1,{Browse->browse,Y->y,P->p})],{y,p,browse=(proc {$ X} ... end, {})})",
        "([({P A C}, {Y ↦ y′, P ↦ lb, A ↦ a, C ↦ c}), ({Browse C}, {Y → y', P → lb, A → a, C → c})],\n \
         {lb = (proc {$ X Z} if X>=Y then Z=X else Z=Y end end, {Y → y}), y' = 10, y = 5, a = 3, c}) →\n\
         ([(if X≥Y then Z=X else Z=Y end, {Y → y, X → a, Z → c}), (…, {Y → y', P → lb, A → a, C → c})], {a=3, y=5, c, ...})",
        "E1 = {Y -> y_1, P -> p}\nE2 = E1 + {Y -> y₂, A -> a, C -> c}\n([(Y=10, E2), (A=3, E2), ({P A C} {Browse C}, E2)], {y2, a, c, p=(..., {Y->y1}), y1=5})"
            .replace("(..., ", "(proc ..., ").as_str(),
        "([{p a c}, {Browse c}], {p=(proc {$ X Z} <s> end, {Y->y}), y=5, a=3, c})\n([], {c=5, y=5})",
    ] {
        fits(answer, BOUND);
    }
}

#[test]
fn the_first_wrong_state_is_named_with_its_fault_and_its_rule() {
    let first = "([({P A C}, {Y->w, P->p, A->a, C->c}), ...], {w=10, y=5, a=3, c, p=(proc ..., {Y->y})})\n";
    let mut shown = String::new();
    for second in [
        "([(if ..., {Y->w, X->a, Z->c}), ...], {...})",
        "([(if ..., {X->a, Z->c}), ...], {...})",
        "([(if ..., {Y->y, X->3, Z->c}), ...], {...})",
        "([(if ..., {Y->y, X->a, Z->c, A->a}), ...], {...})",
        "([(if ..., {Y->y, X->a, Z->c}), ...], {y=5, a=3})",
        "([(Z=X, {Y->y, X->a, Z->c}), ...], {...})",
        "([(<s>, {Y->y, X->c, Z->a}), ...], {...})",
        "([], {c=10})",
        "([], {c=5, q=7})",
        "([], {p=(proc ..., {Y->y, P->p})})",
    ] {
        shown += &checked(states(&format!("{first}{second}"), BOUND), Wrong, second);
    }
    let own_name = "([], {m=(proc ..., {Max->m})})";
    shown += &checked(states(own_name, "local Max in proc {Max} skip end end"), Wrong, own_name);
    insta::assert_snapshot!(shown);
}

#[test]
fn any_legal_schedule_is_right() {
    let race = "local C A B in {NewCell 0 C} thread {Exchange C A 1} end thread {Exchange C B 2} end end";
    for (answer, verdict) in [
        (
            "({[({Exchange C B 2}, {C->c, A->a, B->b})], [({Exchange C A 1}, {C->c, A->a, B->b})]}, {c=n, a, b, z=0}, {c:z})\n({}, {b=0, a=2, c=n}, {c:1})",
            Right,
        ),
        ("({[({Exchange C A 1}, {C->c, A->a, B->b})]}, {c=n, a, b=0})\n({}, {a=2, b=0})", Right),
        ("({[({Exchange C A 1}, {C->c, A->a, B->b})]}, {c=n, a, b=0})\n({}, {a=0, b=1})", Wrong),
        ("({[({Exchange C A 1}, {C->c, A->a, B->b})]}, {c=n, a, b=0}, {c:0})", Wrong),
    ] {
        if verdict == Right {
            fits(answer, race);
        } else {
            is(states(answer, race), verdict, answer)
        }
    }
}

fn trace(text: &str, ascii: bool, convention: Convention) -> String {
    let all = Selection { to: Step(400), ascii, convention, ..Selection::ALL };
    let mut session = Loaded::text("e.oz", text, Options::default()).session(Pace::COMMAND).unwrap();
    let mut out = Vec::new();
    export::write(&mut session, Format::Text, all, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn the_trace_of_each_example_is_right() {
    for example in
        ozstep::harness::front::examples::EXAMPLES.iter().filter(|example| example.file.ends_with(".oz"))
    {
        for ascii in [false, true] {
            let trace = trace(example.text, ascii, Convention::Book);
            assert_eq!(
                fits(&trace, example.text),
                trace.lines().filter(|line| line.starts_with("step ")).count(),
                "{trace}"
            );
            if record("e.oz", example.text, limited(400)).status() != Status::Limit {
                is(states(&trace, example.text), Right, example.file);
            }
        }
    }
}

#[test]
fn a_state_may_leave_threads_out_only_if_it_says_so() {
    let program = "local X in for I in 1..60 do thread {Wait X} end end X=1 end";
    let whole = trace(program, false, Convention::Book);
    fits(&whole, program);
    let silent: Vec<&str> = whole.lines().filter(|line| !line.ends_with("more threads")).collect();
    assert!(judged(&silent.join("\n"), program).findings.coverage.is_none());
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn its_own_trace_is_right_under_any_names(text in exercise(), ascii: bool) {
        let own = trace(&text, false, Convention::Book);
        let is_variable = |word: &str| word.starts_with(char::is_lowercase) && word.contains(|c| ('₀'..='₉').contains(&c));
        let renamed = rewritten(&own, |word| if is_variable(word) { format!("q{word}") } else { word.to_owned() });
        fits(&if ascii { trace(&text, true, Convention::Book) } else { own }, &text);
        fits(&renamed, &text);
    }

    #[test]
    fn mangled_states_get_a_verdict_with_a_place(cuts in prop::collection::vec((any::<usize>(), 0..9usize, "[(){}\\[\\],=…<>'%|#a1 \n]{0,3}"), 1..4)) {
        let mut letters: Vec<char> = trace(BOUND, false, Convention::Book).chars().collect();
        for (at, length, new) in cuts {
            let at = at % (letters.len() - length);
            letters.splice(at..at + length, new.chars());
        }
        let text: String = letters.into_iter().collect();
        ozstep::harness::exercise_states(text.as_bytes());
        let (verdict, said) = states(&text, BOUND);
        prop_assert!(verdict == Right || said.contains("a.txt") || said.contains("too little"), "{}", said);
    }
}
