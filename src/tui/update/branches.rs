//! Starting a branch, by a feed or by the choice of a thread.

use super::MESSAGE_WIDTH;
use crate::source::Assured;
use crate::trace::seek::{Direction, Goal};
use crate::trace::{Activity, Decision, Presence, ThreadId};
use crate::tui::state::{App, List, Pin};

impl App {
    pub(super) fn fork(&mut self, Decision { step, choice }: Decision) -> Result<(), String> {
        self.check_nothing_pending()?;
        let from = self.session.current;
        let here = self.step;
        // Variables that exist at the fork are the same on the new branch.
        let mut pins = self.pane_state.pins.clone();
        let there = self.session.run.open(step);
        pins.retain(|pin| match there.variable_with(pin.key) {
            Presence::Here(variable) => variable.is_among(there.counts(step).variables),
            other => other == Presence::Collected,
        });
        self.session.fork(step, choice).map_err(|refusal| refusal.render(false, MESSAGE_WIDTH))?;
        self.jumps.push((from, here));
        self.forget_run();
        self.pane_state.pins = pins.into_iter().map(|pin| Pin { variable: None, ..pin }).collect();
        self.seek(Goal::Exactly(step + 1), Direction::Forward, String::new(), false);
        let branch = self.session.current;
        self.say(match step == here {
            true => format!(
                "This is branch {branch}. Press → to go on, B to list branches, Backspace to go back."
            ),
            false => format!(
                "This is branch {branch}, from step {step}, where its names exist. Backspace returns."
            ),
        });
        Ok(())
    }

    pub(super) fn offer_threads(&mut self) {
        let recording = self.recording();
        let runnable: Vec<ThreadId> = recording
            .live_threads(self.step)
            .filter(|&thread| recording.thread(self.step, thread).activity == Activity::Runnable)
            .collect();
        if runnable.len() < 2 {
            return self.say("Fewer than two threads can move at this step, so there is nothing to choose.");
        }
        // The list starts on a thread that would not have moved anyway.
        let usual = recording.next(self.step).map(|next| next.thread);
        let selected = self.scene().thread;
        let other = |wanted: &dyn Fn(ThreadId) -> bool| {
            runnable.iter().position(|&thread| Some(thread) != usual && wanted(thread))
        };
        let start = other(&|thread| thread == selected)
            .or_else(|| other(&|_| true))
            .assured("at most one of them is the usual thread")
            .unwrap_or(0);
        self.list(List::RunnableThreads(runnable), start);
    }
}
