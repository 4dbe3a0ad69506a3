//! Right translations with one small change. The machine is the judge: none that behaves differently may be right.

use super::*;
use crate::answers::{is, translation};
use ozstep::harness::oz::answers::Verdict::Right;

/// Many of these are the same, or do not compile.
const MUTANTS_PER_EXERCISE: usize = 2000;
/// The judge's own calls. They are not those of the trial runs.
const ARGUMENTS: [&str; 12] =
    ["0", "1", "4", "~3", "nil", "[7]", "[4 4 9]", "[8 0 6]", "_", "z", "fun {$ X} X*X-2 end", "C"];
const CALLS: usize = 24;

/// Each defines `F`, with so many arguments.
const EXERCISES: [(usize, &str); 24] = [
    (1, "fun {F N} if N=<0 then 1 else N*{F N-1} end end"),
    (1, "fun {F N} case N of 0 then 0 [] 1 then 1 else if N<0 then N else {F N-1}+{F N-2} end end end"),
    (2, "fun {F N A} if N>0 andthen A<50 then {F N-1 A*2+N} else A end end"),
    (2, "fun {F A B} if A\\=B orelse {Not A>0} then A-B else A div B end end"),
    (1, "fun {F Xs} case Xs of nil then 0 [] X|Xr then X+{F Xr} end end"),
    (2, "fun {F Xs G} case Xs of nil then nil [] X|Xr then {G X}|{F Xr G} end end"),
    (
        2,
        "fun {F Xs Ys} case Xs#Ys of nil#_ then Ys [] _#nil then Xs [] (X|Xr)#(Y|Yr) then \
         if X<Y then X|{F Xr Ys} else Y|{F Xs Yr} end end end",
    ),
    (1, "fun {F Xs} case Xs of X|Y|Zs andthen X==Y then {F Y|Zs} [] X|Xr then X|{F Xr} else nil end end"),
    (2, "fun {F X Y} {Show a} local Q=X div Y in {Show Q} Q+X end end"),
    (2, "fun {F N M} if N>0 then {Show N} {F N-1 M+1} else {Show done} M end end"),
    (2, "fun {F C X} C:=@C+1 local Q=8 div X in C:=Q*2 @C-X end end"),
    (1, "S={NewCell 0} fun {F X} S:=@S+1 X*@S end"),
    (2, "fun {F X Y} try if X==0 then raise zero(Y) end else Y div X end catch zero(Z) then Z+1 end end"),
    (2, "fun {F X Y} try {Show X div Y} X+1 finally {Show Y} end end"),
    (1, "fun {H Xs} case Xs of X|_ then X end end fun {F Xs} try {H Xs}+1 catch _ then none end end"),
    (1, "fun lazy {G N} N|{G N+2} end fun {F N} {List.take {G N} 3} end"),
    (2, "fun {F X Y} thread X*2 end + thread Y-X end end"),
    (2, "fun {F N K} fun {L I A} if I>N then A else {L I+1 I|A} end end in {L 1 K} end"),
    (2, "fun {M A} fun {$ B} A*10-B end end fun {F X Y} {{M X} Y}#{{M Y} 1} end"),
    (2, "fun {F X Y} tree(key:X left:leaf(Y) right:[X Y]) end"),
    (2, "fun {F C Xs} case Xs of nil then @C [] X|Xr then C:=@C*2+X {Show @C} {F C Xr} end end"),
    (
        2,
        "proc {P X Y} if X<Y then raise less(X-Y) end else {Show X*Y} end end \
         fun {F X Y} try try {P X Y} X+Y finally {Show X} end catch less(D) then D*2 end end",
    ),
    (
        1,
        "fun {G I N} if I>N then nil else I|{G I+1 N} end end fun {S Xs} case Xs of X|Xr then X+{S Xr} else 0 end end \
         fun {F N} {S thread {G 1 N} end} end",
    ),
    (
        2,
        "fun lazy {M Xs K} case Xs of X|Xr then X*K|{M Xr K+1} else nil end end fun {F Xs K} {FoldL {M Xs K} Max 1} end",
    ),
];

/// What a program prints for each call. A call stands in a thread, since it may wait. After an error of the system
/// the output has only a mark, because the details name variables.
fn behaviour(text: &str, calls: &[String]) -> Option<String> {
    let call = |call: &String| {
        format!(
            "local C={{NewCell 3}} in thread try {{Show {call}}} catch error(...) then {{Show stuck}} \
             [] failure(...) then {{Show stuck}} [] E then {{Show raised(E)}} end end {{Delay 10}} {{Show @C}} end\n"
        )
    };
    let text = format!("{text}\ndeclare Tested in {}", calls.iter().map(call).collect::<String>());
    let mut recording = Loaded::text("a.oz", &text, limited(30_000)).recording().ok()?;
    recording.record(Step::MAX);
    // Which of two things stops a call first is free, and so a wait is like an error.
    Some(output(&*recording).into_iter().filter(|line| line != "stuck").collect::<Vec<_>>().join("\n"))
}

fn mutant(text: &str, random: &mut fastrand::Rng) -> String {
    let mut words: Vec<&str> = text.split_inclusive([' ', '\n', '{', '}', '(', ')', '|', '#']).collect();
    let bare = |word: &str| word.trim_end_matches([' ', '\n', '{', '}', '(', ')', '|', '#']).to_owned();
    let is_variable = |word: &String| word.starts_with(char::is_uppercase);
    let at = random.usize(..words.len());
    let word = bare(words[at]);
    let others: Vec<String> = match &*word {
        _ if is_variable(&word) => words.iter().map(|word| bare(word)).filter(is_variable).collect(),
        "+" | "-" | "*" | "div" => ["+", "-", "*", "div", "mod"].map(String::from).into(),
        "<" | ">" | "=<" | "==" | "\\=" => ["<", ">", "=<", ">=", "==", "\\="].map(String::from).into(),
        "true" | "false" | "nil" => ["true", "false", "nil"].map(String::from).into(),
        digits if digits.parse::<u32>().is_ok() => ["0", "1", "2"].map(String::from).into(),
        _ => Vec::new(),
    };
    if let Some(other) = random.choice(others) {
        let changed = format!("{other}{}", &words[at][word.len()..]);
        words[at] = &changed;
        return words.concat();
    }
    let mut lines: Vec<&str> = text.lines().collect();
    let is_simple = |line: &str| line.contains(['=', '{']) && !line.contains("proc");
    let simple: Vec<usize> = (0..lines.len()).filter(|&at| is_simple(lines[at])).collect();
    let at = simple[random.usize(..simple.len())];
    let near = (at + random.usize(..9)).saturating_sub(4).clamp(1, lines.len() - 1);
    match random.u8(..6) {
        0 => lines[at] = "skip",
        1 => lines.insert(near, lines[at]),
        2 => lines.swap(at, simple[random.usize(..simple.len())]),
        _ => {
            let moved = std::mem::replace(&mut lines[at], "skip");
            lines.insert(near, moved);
        }
    }
    lines.join("\n")
}

fn kernel(exercise: &str) -> String {
    let own = Loaded::text("e.oz", exercise, Options { strict: true, ..Options::default() })
        .compiled()
        .unwrap()
        .kernel();
    is(translation(&own, Some(exercise), false), Right, &own);
    own
}

fn check_mutants(exercises: &[(usize, &str)], seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut differing = 0;
    for &(arity, exercise) in exercises {
        let exercise = format!("declare {exercise}");
        let own = kernel(&exercise);
        let mut call = || {
            format!(
                "{{F {}}}",
                (0..arity).map(|_| ARGUMENTS[random.usize(..ARGUMENTS.len())]).collect::<Vec<_>>().join(" ")
            )
        };
        let mut calls: Vec<String> = (0..8 * CALLS).map(|_| call()).collect();
        calls.sort();
        calls.dedup();
        // Half of the calls give a result, if so many do.
        calls.sort_by_cached_key(|call| {
            std::cmp::Reverse(behaviour(&exercise, std::slice::from_ref(call)).unwrap().len())
        });
        let mut rest = calls.split_off(calls.len().min(CALLS / 2));
        random.shuffle(&mut rest);
        calls.extend(rest.into_iter().take(CALLS / 2));
        let expected = behaviour(&exercise, &calls);
        assert_eq!(behaviour(&own, &calls), expected, "{own}");
        let mutants: std::collections::BTreeSet<String> =
            (0..MUTANTS_PER_EXERCISE).map(|_| mutant(&own, &mut random)).collect();
        for mutant in mutants {
            if let Some(found) = behaviour(&mutant, &calls).filter(|found| Some(found) != expected.as_ref()) {
                differing += 1;
                let verdict = translation(&mutant, Some(&exercise), false).0;
                assert_ne!(verdict, Right, "{exercise}\n{mutant}\n{calls:?}\n{expected:?}\n{found:?}");
            }
        }
    }
    println!("{differing} mutants behave differently");
    assert!(differing > 1000, "{differing}");
}

#[test]
fn no_mutant_of_a_plain_procedure_is_right() {
    check_mutants(&EXERCISES[..11], 1);
}

#[test]
fn no_mutant_with_state_exceptions_or_threads_is_right() {
    check_mutants(&EXERCISES[11..], 2);
}
