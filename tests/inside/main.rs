//! Tests that need the inside of a recording or of the screen. Those of the binary are in `tests/it`.

mod answers;
mod chapters;
mod concurrency;
mod docs;
mod driver;
mod editor;
mod explain;
mod history;
mod kernel;
mod language;
mod library;
mod lis;
mod long;
mod mistakes;
mod mutants;
mod notebook;
mod origins;
mod own_file;
mod parts;
mod pictures;
mod raising;
mod robustness;
mod runaway;
mod screen;
mod slides;
mod states;
mod teaching;
mod threads;
mod truth;
mod web;

use proptest::test_runner::{Config, RngSeed};

use ozstep::harness::front::Loaded;
use ozstep::harness::short_chapters;
use ozstep::harness::trace::anchor::{Anchor, Finder};
use ozstep::harness::trace::run::{Pace, Run};
use ozstep::harness::trace::{About, Options, Recording, Status, Step, render};

/// The same cases on every run, and no files of past failures.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() }
}

fn limited(max_steps: u32) -> Options {
    Options { max_steps: Some(max_steps), ..Options::default() }
}

fn record(name: &str, text: &str, options: Options) -> Box<dyn Recording> {
    let opened = Loaded::text(name, text, options).recording();
    let mut recording = opened.unwrap_or_else(|refusal| panic!("{text}\n{}", refusal.render(false, 100)));
    recording.record(Step::MAX);
    recording
}

fn run(name: &str, text: &str, options: Options, pace: Pace) -> Run {
    let opened = Loaded::text(name, text, options).session(pace);
    let mut run = opened.unwrap_or_else(|refusal| panic!("{text}\n{}", refusal.render(false, 100))).run;
    run.record(Step::MAX);
    run
}

fn resolve(anchor: &Anchor, run: &mut Run) -> Step {
    let mut finder = Finder::default();
    std::iter::repeat_with(|| finder.advance(run, anchor, 50_000)).flatten().next().unwrap()
}

fn oz(text: &str) -> Box<dyn Recording> {
    record("test.oz", text, Options::default())
}

/// What `ozstep run` would print.
fn output(recording: &dyn Recording) -> Vec<String> {
    let last = recording.last();
    let lines = (0..recording.counts(last).lines).map(|line| recording.output(last, line, usize::MAX).text);
    lines.chain(recording.epilogue()).collect()
}

/// Everything that it would write to standard error.
fn messages(name: &str, text: &str) -> String {
    match Loaded::text(name, text, limited(100_000)).recording() {
        Err(refusal) => refusal.render(false, 200),
        Ok(mut recording) => {
            recording.record(Step::MAX);
            render(&recording.messages(About::Run), recording.sources(), false, 200)
        }
    }
}

#[track_caller]
fn prints(text: &str, expected: &str) {
    let recording = oz(text);
    assert_eq!(output(&*recording).join("\n"), expected, "{text}\n{}", messages("test.oz", text));
    assert_eq!(recording.status(), Status::Finished, "{text}\n{}", messages("test.oz", text));
}

#[track_caller]
fn says(name: &str, text: &str, parts: &[&str]) {
    let said = messages(name, text);
    for part in parts {
        assert!(said.contains(part), "for\n{text}\nthe message lacks {part:?}:\n{said}");
    }
}
