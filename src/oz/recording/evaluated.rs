//! The outcome of an expression that was fed to a copy of the run, inside a call of `Browse`.

use super::OzRecording;
use super::data::datum;
use super::trials::MOST_STEPS;
use crate::oz::machine::{Output, State};
use crate::source::text::{cut, listed};
use crate::trace::picture::Picture;
use crate::trace::{Evaluated, Recording, Stacks, Step, ThreadId};

const MOST_PRINTED: usize = 8;
const LONGEST_PRINTED: usize = 600;

impl OzRecording {
    /// The outcome of the expression that `thread` has been evaluating since the state `start`.
    pub(super) fn evaluated(&self, thread: ThreadId, start: Step) -> Evaluated {
        let machine = &self.machine;
        let mut printed: Vec<(Step, Output)> = machine
            .output()
            .after(start)
            .filter(|(step, _)| machine.history().thread(*step) == thread)
            .collect();
        let failure = self.why_no_value(thread, start);
        // The `Browse` around the expression is the last thing that its thread does.
        let value = match printed.last() {
            Some(&(step, Output::Browsed(value))) if failure.is_none() => {
                Some(Picture::of_value(self, step, datum(value)))
            }
            _ => None,
        };
        printed.truncate(printed.len() - usize::from(value.is_some()));
        let has_waited = machine.suspensions().iter().any(|wait| wait.thread == thread && wait.step > start);
        let waited = has_waited.then(|| "note: it had to wait, while the other threads ran on".to_owned());
        Evaluated { printed: self.last_printed(&printed), value, remark: failure.or(waited) }
    }

    fn last_printed(&self, printed: &[(Step, Output)]) -> Vec<String> {
        let earlier = printed.len().saturating_sub(MOST_PRINTED);
        let line = |(step, output): &(Step, Output)| match output {
            Output::Browsed(value) | Output::Shown(value) => {
                self.machine.anonymous_text(*value, *step, LONGEST_PRINTED)
            }
            Output::Text(text) | Output::Settled(text) => cut(text, LONGEST_PRINTED).into_owned(),
        };
        let more = (earlier > 0).then(|| format!("… {earlier} more"));
        more.into_iter().chain(printed[earlier..].iter().map(line)).collect()
    }

    /// Why the expression has no value. The answer is None if the thread has ended normally.
    fn why_no_value(&self, thread: ThreadId, start: Step) -> Option<String> {
        let history = self.machine.history();
        let mut faults = history.uncaught_faults();
        if let Some((_, fault)) = faults.find(|&(step, _)| step > start && history.thread(step) == thread) {
            return Some(format!("error: {}", self.uncaught(fault).title));
        }
        if self.machine.lacking().is_some() {
            return self.ending_messages().first().map(|fault| format!("error: {}", fault.title));
        }
        if let State::Waiting(_) = self.machine.thread(thread).state() {
            let awaited = listed((self as &dyn Recording).awaited(self.last(), thread));
            return Some(format!("note: it has no value, because it waits for {awaited}"));
        }
        let steps = (self.last() - start).min(MOST_STEPS);
        self.thread(self.last(), thread).top.map(|_| format!("note: it has no value after {steps} steps"))
    }
}
