//! The titles and rows of the lists from which the user chooses.

use ratatui::text::Line;

use super::styler::{Styler, Text};
use crate::source::text::listed;
use crate::trace::session::Fork;
use crate::trace::{Choice, Convention, Status, Wording};
use crate::tui::state::{App, List, Mistake, WaitEnd};

pub fn title<'a>(app: &App, list: &'a List) -> &'a str {
    match list {
        List::Suspensions if app.run().chapter_count() > 1 => {
            "Suspension points near this step; s and S go to the others"
        }
        List::Suspensions => "Suspension points",
        List::Branches => "Branches",
        List::Bookmarks => "Bookmarks",
        List::Outline(_) => "Outline",
        List::Mistakes(score, _) => score,
        List::RunnableThreads(_) => "Which thread moves next?",
    }
}

pub fn entry(styler: Styler, app: &App, list: &List, row: usize) -> Text {
    let recording = app.recording();
    let session = &app.session;
    let statement = |step, thread| {
        recording
            .thread(step, thread)
            .top
            .map(|frame| {
                recording.statement(app.step, frame, app.scene().look(40).with_convention(Convention::Book))
            })
            .unwrap_or_default()
    };
    let (head, text) = match list {
        List::Suspensions => {
            let index = recording.recorded().suspensions.start + row;
            let wait = recording.suspension(index);
            let wait_end = match app.wait_end(index) {
                WaitEnd::Woken(step, thread) => format!("woken at step {step} by {}", recording.name(thread)),
                WaitEnd::WokenLater => "woken much later".to_owned(),
                WaitEnd::StillWaiting if app.run().status() == Status::Running => {
                    "not woken so far".to_owned()
                }
                WaitEnd::StillWaiting => "never woken".to_owned(),
            };
            let line = recording.sources().line(wait.span).unwrap_or(0);
            let lock = wait.lock.map(|(lock, _)| recording.summary(wait.step, lock, 40, Wording::ByName));
            let awaited = lock.unwrap_or_else(|| listed(wait.awaited));
            (
                format!("step {}", wait.step),
                format!(
                    "{} waits for {awaited} at {} (line {line}); {wait_end}",
                    recording.name(wait.thread),
                    statement(wait.step, wait.thread)
                ),
            )
        }
        List::Branches => {
            let origin = session.branches[row].fork.as_ref().map_or_else(
                || "the program as it runs by itself".to_owned(),
                |Fork { parent, decision, .. }| match &decision.choice {
                    Choice::Feed { text, .. } => {
                        format!("from branch {parent} at step {}: feed {text}", decision.step)
                    }
                    Choice::Move { thread } => {
                        format!("from branch {parent} at step {}: thread {thread} moves", decision.step)
                    }
                },
            );
            (format!("branch {row}"), origin + if row == session.current { "  (this one)" } else { "" })
        }
        List::Bookmarks => {
            let bookmark = &session.bookmarks[row];
            let branch = if session.branches.len() > 1 {
                format!(" of branch {}", bookmark.branch)
            } else {
                String::new()
            };
            (format!("step {}{branch}", bookmark.step), bookmark.note.clone())
        }
        List::Outline(_) => Default::default(),
        List::Mistakes(_, mistakes) => {
            let Mistake { step, prompt, right } = &mistakes[row];
            (format!("{}  step {step}", (row + 1) % 10), format!("{prompt} {right}"))
        }
        List::RunnableThreads(threads) => {
            let thread = threads[row];
            (
                format!("thread {thread}"),
                format!("{}  {}", recording.profile(thread).name.words, statement(app.step, thread)),
            )
        }
    };
    Line::from(vec![styler.accent(format!(" {head:<9} ")), styler.plain(text)])
}
