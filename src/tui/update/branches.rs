//! Other runs of the same program: feeds, choices of thread, and the other scoping.

use super::MESSAGE_WIDTH;
use crate::source::Assured;
use crate::trace::run::Run;
use crate::trace::seek::{Direction, Goal};
use crate::trace::{Activity, Decision, Presence, Step, ThreadId};
use crate::tui::state::{App, Comparison, Job, List, Pane, Pin, View};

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
            true => format!("This is branch {branch}: → goes on. B lists the branches; Backspace returns."),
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

    pub(in crate::tui) fn set_view(&mut self, view: View) {
        self.view = view;
        self.pane_state.zoomed = false;
        if !self.scene().panes().contains(&self.pane_state.focus) {
            self.pane_state.focus = Pane::Source;
        }
        self.renew_comparison();
        self.take_census();
    }

    /// Turns the projector's layout on or off. Only the Machine and Values views have one.
    pub(super) fn present(&mut self, wanted: bool) {
        self.settings.present = wanted;
        self.set_view(self.view.with_source());
    }

    pub(super) fn renew_comparison(&mut self) {
        let counterpart = (self.view == View::Compare).then(|| self.recording().counterpart());
        self.comparison = counterpart.flatten().map(|(other, names)| {
            let mut other = Run::new(other, self.run().pace());
            other.redirect(self.session.decisions(self.session.current), Step::START);
            other.record(Step(self.slice_steps));
            Comparison { other, names, difference: None }
        });
        if self.view == View::Compare && self.comparison.is_none() {
            self.view = View::Machine;
            self.say("This program does not run under another scoping, so there is nothing to compare.");
        }
    }

    pub(super) fn go_to_difference(&mut self) {
        if self.view != View::Compare {
            self.set_view(View::Compare);
        }
        self.look_for_difference(Step::START);
    }

    /// Compares one slice of the steps after `checked`. The two runs take the same steps until an identifier
    /// resolves differently.
    pub(super) fn look_for_difference(&mut self, checked: Step) {
        let Some(Comparison { other, names, difference }) = &mut self.comparison else { return };
        let own = &mut self.session.run;
        let goal = checked + self.slice_steps / 50 + 1;
        own.record(goal);
        other.record(goal);
        let end = goal.min(own.last()).min(other.last());
        let differs = |step: Step| {
            let ((name, here), (_, there)) = lookups(own, step)
                .into_iter()
                .zip(lookups(other, step))
                .find(|(here, there)| here != there)?;
            Some((
                step,
                format!(
                    "In step {step}, {name} is {here} under {}, but {there} under {}.",
                    names[0], names[1]
                ),
            ))
        };
        *difference = Step::all(checked + 1..=end).find_map(differs);
        match difference.as_ref().map(|&(step, _)| step) {
            Some(step) => self.jump(step - 1),
            None if end == goal => self.modes.set_job(Job::Difference { checked: end }),
            None => self.say("Every identifier resolves the same way in both runs."),
        }
    }
}

/// Each identifier that a step looks up, with what it finds.
fn lookups(run: &mut Run, step: Step) -> Vec<(String, String)> {
    let recording = run.open(step);
    let top = recording.thread(step - 1, recording.transition(step).thread).top;
    let operands = top.into_iter().flat_map(|top| recording.operands(step - 1, top));
    operands.map(|operand| (operand.identifier, operand.entity)).collect()
}
