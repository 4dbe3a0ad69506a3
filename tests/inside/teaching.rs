//! Presenting, comparing, bookmarks and the quiz.

use super::screen::example;
use super::*;
use crate::driver::{Screen, snapshot};
use ozstep::harness::front::examples::{EXAMPLES, Example};
use ozstep::harness::trace::Topic;

use ozstep::harness::trace::quiz::round;
use ozstep::harness::tui::{Palette, Settings};

#[test]
fn presenting_shows_the_slides_notation_and_its_labels() {
    snapshot("teaching-projector", &[example("scope").after("V:5⏎")]);
}

#[test]
fn the_projector_never_tells_the_future() {
    let mut screen = example("dataflow");
    let timeline = screen
        .keys("sV")
        .lacks("Woken")
        .lacks("Next")
        .text()
        .lines()
        .find(|line| line.contains('●'))
        .unwrap()
        .to_owned();
    assert!(!timeline.split_once('●').unwrap().1.contains('•'), "{timeline}");
    screen.keys("2").lacks("Woken").keys("V").shows(&["Woken at step"]);
}

#[test]
fn on_the_projector_only_the_change_is_bold() {
    let mut screen = example("max");
    screen.keys("V:15⏎").draw();
    let cells = screen.terminal.backend().buffer().content.iter();
    let bold: String = cells
        .filter(|cell| cell.modifier.contains(ratatui::style::Modifier::BOLD))
        .map(|cell| cell.symbol())
        .collect();
    assert_eq!(bold, "t₁ = true");
}

#[test]
fn the_environment_can_be_substituted_into_the_statement() {
    let mut screen = super::pictures::midway("two-sums", (80, 24));
    let machine = screen.after("←K");
    screen.lacks("R = X");
    snapshot("teaching-substituted", &[machine, screen.after("V"), screen.after("K")]);
}

#[test]
fn ascii_and_monochrome_hold_on_every_stage() {
    for name in ["lazy-list", "division", "exception"] {
        let Example { file, text } = Example::find(name).unwrap();
        let settings = Settings { ascii: true, palette: Palette::Mono, ..Settings::default() };
        let mut screen = Screen::of(Loaded::text(file, text, Options::default()), settings, 100, 30).unwrap();
        for keys in [":9⏎", "x", "u", "V", "2", "V", "3", "g", "l", "D", "⎋a", "⎋?", "⎋L", "⎋Q1"] {
            let text = screen.keys(keys).text();
            assert!(text.is_ascii(), "{text}");
            assert!(
                screen
                    .terminal
                    .backend()
                    .buffer()
                    .content
                    .iter()
                    .all(|cell| (cell.fg, cell.bg) == Default::default())
            );
        }
    }
}

#[test]
fn the_comparison_jumps_to_the_first_difference() {
    snapshot("teaching-comparison", &[example("static-dynamic").after("d")]);
    example("scope").keys("d").shows(&["means the same variable"]);
}

#[test]
fn bookmarks_are_walked_like_slides_across_branches() {
    let mut screen = example("suspension");
    screen.keys(":3⏎mfirst⏎smwaits⏎fHeight=1⏎⇲mlast⏎⇤");
    screen
        .keys("]")
        .shows(&["step 3 of", "first (1 of 3)"])
        .keys("]]")
        .shows(&["branch 1", "last (3 of 3)"])
        .keys("[")
        .shows(&["waits (2 of 3)"]);
    screen.keys("q").shows(&["unsaved"]).keys("n'd").lacks("waits");
}

#[test]
fn an_anchor_finds_its_statement_when_steps_are_numbered_differently() {
    let text = "declare proc {Count N} if N>0 then {Show f(N 1)} {Count N-1} end end {Count 3}";
    let [mut first, mut other] = [false, true]
        .map(|strict| run("test.oz", text, Options { strict, ..Options::default() }, Pace::COMMAND));
    let old = first.head();
    let second = Step::all(Step::START..old.last())
        .filter(|&step| {
            old.next(step).is_some_and(|next| {
                next.begins_statement && old.sources().text(next.span).starts_with("{Count N")
            })
        })
        .nth(1)
        .unwrap();
    let last = old.last();
    let [found, end] = [second, last].map(|step| resolve(&Anchor::at(&mut first, step), &mut other));
    let new = other.head();
    assert_ne!(found, second);
    assert_eq!(
        (new.sources().text(new.next(found).unwrap().span), new.counts(found).lines),
        ("{Count N-1}", 2)
    );
    assert_eq!(end, new.last());
}

#[test]
fn every_state_is_found_again_by_its_anchor() {
    for example in EXAMPLES {
        let mut run = run(example.file, example.text, limited(300), Pace::COMMAND);
        Step::all(Step::START..=run.last()).for_each(|step| {
            assert_eq!(resolve(&Anchor::at(&mut run, step), &mut run), step, "{}", example.file)
        });
    }
}

#[test]
fn every_question_has_one_right_answer_and_every_topic_comes_up() {
    let mut topics = std::collections::BTreeSet::new();
    let waiters = ("a.oz", "local X Y in thread {Wait X} end thread {Wait Y} end {Delay 1} X=1 end");
    let programs = EXAMPLES
        .iter()
        .map(|example| (example.file, example.text))
        .chain([waiters, ("a.lis", "x := 1; newvar x := 2 in skip")]);
    for ((file, text), number) in programs.flat_map(|program| (1..4).map(move |number| (program, number))) {
        let round = round(&*record(file, text, limited(300)), number);
        assert!(!round.is_empty() && round.windows(2).all(|pair| pair[0].step < pair[1].step), "{file}");
        for asked in round {
            let distinct: std::collections::BTreeSet<_> =
                asked.answers.iter().map(|answer| &answer.text).collect();
            assert!(
                distinct.len() > 1 && distinct.len() == asked.answers.len(),
                "{}: {distinct:?}",
                asked.prompt
            );
            assert_eq!(asked.answers.iter().filter(|answer| asked.judge(&answer.text).is_none()).count(), 1);
            topics.insert(asked.topic);
        }
    }
    use Topic::*;
    assert_eq!(
        Vec::from_iter(topics),
        [Closure, Call, Shadowing, LastCall, Wait, WakeUp, Exception, Value, NoWait, Branch, Rule]
    );
}

#[test]
fn a_round_reaches_the_end_of_a_long_run() {
    let recording = oz(
        "declare proc {Down N} if N>0 then {Down N-1} end end {Down 5000} try raise late end catch _ then skip end",
    );
    let round = round(&*recording, 1);
    assert!(round.last().is_some_and(|last| last.topic == Topic::Exception && last.step > Step(40_000)));
}

#[test]
fn the_quiz_hides_the_next_state_takes_typed_answers_and_leads_to_its_mistakes() {
    let mut screen = Screen::open("a.oz", "local X Y Z in X = 6 Y = X*7 Z = 2-Y end", 80, 24).unwrap();
    let question = screen.after("Q");
    screen.lacks("Next").lacks("42");
    let later = ["→⇲42⏎", "→41⌫0⏎", "→", "1"].map(|keys| screen.after(keys));
    snapshot("teaching-quiz", &[&[question], &later[..]].concat());
    screen.keys("Q42⏎→-40⏎→").shows(&["Score: 2 of 2"]);
}

#[test]
fn a_typed_answer_may_be_spelt_in_any_plain_way() {
    for (value, spellings) in [
        ("2-5", ["−3", "~3", "- 3", "y = -3.", "-03"]),
        ("2>5", ["False", "FALSE", "f", "false.", "Y=false"]),
    ] {
        for typed in spellings {
            let mut screen = Screen::open("a.oz", &format!("local Y in Y = {value} end"), 80, 24).unwrap();
            screen
                .keys(&format!("Q{typed}"))
                .shows(&[&format!("Type it: {typed}")])
                .keys("⏎")
                .shows(&["Right."]);
        }
        let mut screen = Screen::open("a.oz", &format!("local Y in Y = {value} end"), 80, 24).unwrap();
        screen.keys("Q3⏎").shows(&["Not quite."]);
    }
}
