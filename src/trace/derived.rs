//! What follows from a recording's answers in the same way for every language.

use super::*;

/// How many library steps are looked through for the last step of the program itself.
pub const LONGEST_DETOUR: Step = 10_000;
const MOST_MAPPED: usize = 40;

impl dyn Recording {
    /// The frames of a thread's stack, top first.
    pub fn stack(&self, step: Step, thread: ThreadId) -> impl Iterator<Item = Frame> {
        std::iter::successors(self.top(step, thread), |&frame| self.below(frame))
    }

    /// A frame's statement in the look's convention, and the name of its environment if that needs one.
    pub fn written(&self, step: Step, frame: Frame, look: Look) -> (String, String) {
        match look.convention {
            Convention::Book => (self.statement(frame, look), self.frame(frame).environment),
            // A label would hide what has been substituted.
            Convention::Substituted if look.layout == Layout::Labelled => {
                (self.substituted(step, frame, look.with_layout(Layout::Line)), String::new())
            }
            Convention::Substituted => (self.substituted(step, frame, look), String::new()),
        }
    }

    /// ` (thread 2)` for a step of that thread, or nothing in a program without threads.
    pub fn by_thread(&self, step: Step) -> String {
        if self.uses().threads {
            format!(" (thread {})", self.transition(step).thread)
        } else {
            String::new()
        }
    }

    /// A step's rule and thread, and what it does.
    pub fn tell(&self, step: Step) -> String {
        format!("{}{}: {}", self.transition(step).rule, self.by_thread(step), self.describe(step))
    }

    /// The step that leads out of a state, if it has been recorded.
    pub fn next(&self, step: Step) -> Option<Transition> {
        (step < self.last()).then(|| self.transition(step + 1))
    }

    /// The thread that a state is about: one that has just stopped to wait or raised, or else the next to move.
    /// At the end it is the one that was cut short, or else one that waits, and by choice that of a section.
    pub fn thread_in_focus(&self, step: Step) -> ThreadId {
        let done = (step > 0).then(|| self.transition(step).thread);
        let waits = |&thread: &ThreadId| matches!(self.activity(step, thread), Activity::Waiting(_));
        let is_cut_short = |&thread: &ThreadId| {
            self.status() != Status::Running && self.activity(step, thread) == Activity::Runnable
        };
        let waiting = || self.live_threads(step).filter(waits);
        let at_the_end = || {
            let of_section = || waiting().find(|&thread| !self.is_forked(thread));
            done.filter(is_cut_short).or_else(of_section).or_else(|| waiting().next())
        };
        done.filter(|thread| waits(thread) || self.exceptions().binary_search(&step).is_ok())
            .or(self.next(step).map(|next| next.thread).filter(|&thread| thread <= self.thread_count(step)))
            .or_else(|| (step == self.last()).then(at_the_end)?)
            .or(done)
            .unwrap_or(1)
    }

    /// The state so many steps before another, or the first of the chapter.
    pub fn back(&self, step: Step, steps: Step) -> Step {
        step.saturating_sub(steps).max(self.first())
    }

    /// A call, the one that made it, and so on up to the top level.
    pub fn callers(&self, call: Step) -> impl Iterator<Item = Step> {
        let present = |call: Step| Some(call).filter(|&call| call != 0);
        std::iter::successors(present(call), move |&call| present(self.transition(call).call))
    }

    /// The last state before `step` that stepping stops at, as far as that is worth looking for.
    pub fn state_before(&self, step: Step, library: bool) -> Step {
        let stops = |&state: &Step| library || !self.transition(state + 1).library;
        (self.back(step, LONGEST_DETOUR)..step).rfind(stops).unwrap_or(self.back(step, 1))
    }

    /// The status to show with a state: `Running` for all but the last.
    pub fn status_at(&self, step: Step) -> Status {
        if step == self.last() { self.status() } else { Status::Running }
    }

    /// How many suspension points lie at or before `step`.
    pub fn suspensions_until(&self, step: Step) -> usize {
        let own = self.suspensions();
        own.start + bisect(own.len(), |index| self.suspension_step(own.start + index) <= step)
    }

    /// The variables that the first frames of a thread name in their environments.
    pub fn mapped(&self, step: Step, thread: ThreadId, frames: usize) -> impl Iterator<Item = VariableId> {
        let newest = move |frame| {
            let count = self.environment(step, frame, 0..0, Look::line(0)).0;
            self.environment(step, frame, count.saturating_sub(MOST_MAPPED)..count, Look::line(0)).1
        };
        self.stack(step, thread).take(frames).flat_map(newest).filter_map(|mapping| mapping.variable)
    }

    /// The names of what a thread waits for.
    pub fn awaited(&self, step: Step, thread: ThreadId) -> Vec<String> {
        match self.activity(step, thread) {
            Activity::Waiting(index) => self.suspension(index).awaited,
            _ => Vec::new(),
        }
    }

    /// A variable as the store lists it: `x₁` or `x₁ = 3`.
    pub fn store_line(&self, step: Step, variable: VariableId, look: Look) -> String {
        let name = self.variable_name(variable);
        let binding = self.binding(step, variable, look).map(|binding| format!(" = {binding}"));
        let remark = self.remark(step, variable).map(|remark| format!(" ({remark})"));
        [Some(name), binding, remark].into_iter().flatten().collect()
    }
}
