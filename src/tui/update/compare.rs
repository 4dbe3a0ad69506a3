//! The comparison with the same program under the other scoping.

use crate::trace::Step;
use crate::trace::run::Run;
use crate::tui::state::{App, Comparison, Job, View};

impl App {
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
            None => self.say("Every identifier means the same variable in both runs."),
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
