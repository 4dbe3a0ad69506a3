//! Sentences on the screen and in messages that a reader could take for more than is known.

use super::*;
use crate::harness::Screen;

fn open(text: &str) -> Screen {
    Screen::open("test.oz", text, 100, 30).unwrap()
}

/// The screen in every state of the run, in the Values view.
fn every_screen(text: &str) -> Vec<String> {
    let mut screen = open(text);
    screen.keys("2⇲");
    let last = screen.steps();
    let at = |step| {
        screen.jump(step);
        screen.text().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    (0..=last).map(at).collect()
}

#[track_caller]
fn never_shows(text: &str, part: &str) {
    assert_eq!(every_screen(text).into_iter().find(|screen| screen.contains(part)), None);
}

#[track_caller]
fn once_shows(text: &str, part: &str) {
    let screens = every_screen(text);
    assert!(screens.iter().any(|screen| screen.contains(part)), "no {part:?} in\n{}", screens.join("\n"));
}

#[test]
fn an_error_in_a_thread_belongs_to_the_section_that_made_the_thread() {
    let text = "declare\nthread {Delay 10} {Show 1 div 0} end\ndeclare\n{Delay 50} {Show three}";
    open(text).keys("⇲0").shows(&["1 declare error", "3 declare finished"]);
}
