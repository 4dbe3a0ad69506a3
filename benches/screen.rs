//! How long a jump and its redraw take in a recording of ten million steps or more, at 120×36, and how long the
//! redraw takes by itself.

use std::cell::RefCell;

use divan::Bencher;
use ozstep::harness::{Code, Screen};

const PROGRAMS: [(&str, &str); 5] = [
    (
        "a billion steps",
        "declare fun {Fib N} if N<2 then N else {Fib N-1}+{Fib N-2} end end {Show {Fib 37}+{Fib 34}}",
    ),
    ("deep stack", "declare fun {Sum N} if N==0 then 0 else N+{Sum N-1} end end {Show {Sum 1000000}}"),
    (
        "100,000 threads",
        "declare Go proc {Count N} if N>0 then {Count N-1} end end
         for I in 1..100000 do thread {Wait Go} {Count 11} end end {Delay 1000} Go=unit",
    ),
    (
        "a million messages",
        "declare fun {Agent} S in thread {FoldL S fun {$ Sum N} Sum+N end 0 _} end {NewPort S} end
         Counter={Agent} for I in 1..1000000 do {Send Counter I} end",
    ),
    ("long list", "declare Xs={List.number 1 500000 1} {Browse Xs} {Browse {Map Xs fun {$ X} X*X end}}"),
];

const THREADED: [&str; 2] = ["100,000 threads", "a million messages"];

/// Each view, with the keys that show it.
const VIEWS: [(&str, &str); 8] = [
    ("machine", "1"),
    ("values", "2"),
    ("calls", "3"),
    ("threads", "4"),
    ("plot", "5"),
    ("machine projected", "1V"),
    ("values projected", "2V"),
    ("threads projected", "4V"),
];

fn cases() -> impl Iterator<Item = String> {
    PROGRAMS.iter().flat_map(|(program, _)| VIEWS.iter().map(move |(view, _)| format!("{program}, {view}")))
}

/// The program of a case, recorded to its end and shown in its view.
fn recorded(case: &str) -> Screen {
    let program = PROGRAMS.iter().find(|(name, _)| case.starts_with(name));
    let mut screen =
        program.and_then(|(_, text)| Screen::open("bench.oz", text, 120, 36)).expect("the program is sound");
    screen.press(Code::End);
    screen.settle();
    assert!(screen.steps() >= 10_000_000, "{case} has only {} steps", screen.steps());
    let view = VIEWS.iter().find(|(view, _)| case.ends_with(&format!(", {view}")));
    view.into_iter().flat_map(|(_, keys)| keys.chars()).for_each(|key| screen.press(Code::Char(key)));
    screen.settle();
    screen
}

#[divan::bench(args = cases(), sample_count = 200, sample_size = 1)]
fn jump_and_redraw(bencher: Bencher, case: &str) {
    let mut screen = recorded(case);
    let mut random = fastrand::Rng::with_seed(1);
    bencher.bench_local(|| {
        screen.jump(random.u32(..screen.steps()));
        screen.draw();
    });
}

/// The first drawing after a jump finds the streams and the chart.
#[divan::bench(args = cases().filter(|case| THREADED.iter().any(|name| case.starts_with(name))), sample_count = 50, sample_size = 1)]
fn redraw(bencher: Bencher, case: &str) {
    let screen = RefCell::new(recorded(case));
    let mut random = fastrand::Rng::with_seed(1);
    let jump = || {
        let step = random.u32(..screen.borrow().steps());
        screen.borrow_mut().jump(step);
    };
    bencher.with_inputs(jump).bench_local_values(|()| screen.borrow_mut().draw());
}

/// What the other figures are compared with: recording the whole run.
#[divan::bench(args = PROGRAMS.map(|(name, _)| name), sample_count = 1, sample_size = 1)]
fn whole_run(name: &str) -> Screen {
    recorded(&format!("{name}, machine"))
}

/// A move from step 50 of the deep stack, or back from near its end. Most pass the whole run.
#[divan::bench(args = ["r", "ooo", "O", "s", "S", "x", "X", "t", "T", "p", "P"], sample_count = 3, sample_size = 1)]
fn long_move(bencher: Bencher, keys: &str) {
    let screen = RefCell::new(recorded("deep stack, machine"));
    let from = if keys.starts_with(char::is_uppercase) { screen.borrow().steps() - 9 } else { 50 };
    bencher.with_inputs(|| screen.borrow_mut().jump(from)).bench_local_values(|()| {
        let screen = &mut *screen.borrow_mut();
        for key in keys.chars() {
            screen.press(Code::Char(key));
            while screen.app.is_busy() {
                screen.app.work();
            }
        }
    });
}

fn main() {
    divan::main();
}
