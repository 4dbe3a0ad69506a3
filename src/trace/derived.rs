//! What follows from a recording's answers in the same way for every language.

use super::{
    About, Activity, Convention, Datum, Frame, Kind, Layout, Look, Options, Phrase, Piece, Raised, Recording,
    Returned, Status, Step, ThreadId, Transition, VariableId, Vocabulary, Wording,
};
use crate::source::text::cut;
use crate::source::{Diagnostic, Sources};

/// How many library steps are looked through for the last step of the program itself.
pub const MOST_LIBRARY_STEPS: u32 = 10_000;
const MOST_MAPPED: usize = 40;

impl dyn Recording {
    pub fn first(&self) -> Step {
        self.recorded().first
    }

    pub fn last(&self) -> Step {
        self.recorded().last
    }

    pub fn vocabulary(&self) -> &'static Vocabulary {
        self.program().vocabulary
    }

    pub fn sources(&self) -> &Sources {
        self.program().sources
    }

    pub fn options(&self) -> &Options {
        self.program().options
    }

    /// The first of the messages about something. Only the run as a whole has more than one.
    pub fn message(&self, about: About) -> Option<Diagnostic> {
        self.messages(about).into_iter().next()
    }

    /// The threads that have not ended.
    pub fn live_threads(&self, step: Step) -> impl Iterator<Item = ThreadId> {
        self.threads(step).filter(|(_, activity)| !activity.is_over()).map(|(thread, _)| thread)
    }

    /// What the program calls a thread.
    pub fn name(&self, thread: ThreadId) -> String {
        self.profile(thread).name.to_string()
    }

    /// The text of a phrase, with no value later than in state `latest`. Each value gets `most` characters.
    pub fn spell(&self, phrase: &Phrase, latest: Step, most: usize) -> String {
        let text = |piece: &Piece| match *piece {
            Piece::Words(ref words) => words.to_string(),
            Piece::Value(datum, step) => self.summary(step.min(latest), datum, most, Wording::Plain),
            Piece::Holder(datum) => self.summary(latest, datum, most, Wording::ByName),
            Piece::Output(line, step) => cut(&self.output(step, line, most).text, most).into_owned(),
        };
        phrase.0.iter().map(text).collect()
    }

    /// Whether a step of this chapter raised an exception or failed.
    pub fn has_raised(&self, step: Step) -> bool {
        self.recorded().exceptions.binary_search(&step).is_ok()
    }

    /// What a step of this chapter raised, in a language whose exceptions are values.
    pub fn raised(&self, step: Step) -> Option<Raised> {
        self.has_raised(step).then(|| self.current_exception(step, self.transition(step).thread))?
    }

    /// A call as it looks in a state, such as `{Sum [3 4]}`. `call` may be [`Step::TOP_LEVEL`].
    pub fn heading(&self, step: Step, call: Step, most: usize) -> String {
        let made = (call != Step::TOP_LEVEL).then(|| self.call(step, call, most)).flatten();
        debug_assert!(made.is_some() || call == Step::TOP_LEVEL, "the call of step {call} is remembered");
        made.map_or_else(|| "top level".to_owned(), |call| call.heading)
    }

    /// The same for a call that is under way. A call of the library is shown where it is now.
    pub fn present_heading(&self, step: Step, call: Step, most: usize) -> String {
        let made = (call != Step::TOP_LEVEL).then(|| self.call(step, call, most)).flatten();
        made.map_or_else(|| self.heading(step, call, most), |call| call.progress.unwrap_or(call.heading))
    }

    /// The value that a datum has in the last state, and the step that determined it.
    pub fn result(&self, datum: Datum, most: usize) -> Returned {
        let last = self.last();
        let whole = self.structure(last, datum, 0);
        let unbound = (whole.kind == Kind::Unbound).then(|| self.structure(last, whole.identity, 0).variable);
        let awaited = unbound.flatten().map(|variable| self.variable(last, variable).key);
        let value = self.summary(last, datum, most, Wording::Plain);
        Returned { value, step: whole.bound.filter(|_| awaited.is_none()), awaited }
    }

    /// The result of the call that a step makes, if the call has one.
    pub fn returned(&self, call: Step, most: usize) -> Option<Returned> {
        let returned = self.result(self.call(self.last(), call, 0)?.result?, most);
        Some(Returned { step: returned.step.filter(|&bound| bound > call), ..returned })
    }

    /// The lines that close the output of a whole run.
    pub fn epilogue(&self) -> Vec<String> {
        let last = self.last();
        let count = if self.vocabulary().prints_final_store { self.counts(last).variables } else { 0 };
        let line = |variable| {
            let value = self.binding(last, variable, Look::line(usize::MAX)).text?;
            Some(format!("{} = {value}", self.variable(last, variable).name))
        };
        VariableId::all(0..count).filter_map(line).collect()
    }

    /// The frames of a thread's stack, top first.
    pub fn stack(&self, step: Step, thread: ThreadId) -> impl Iterator<Item = Frame> {
        std::iter::successors(self.thread(step, thread).top, |&frame| self.below(frame))
    }

    /// A frame's statement in the look's convention, and the name of its environment if that needs one.
    pub fn written(&self, step: Step, frame: Frame, look: Look) -> (String, String) {
        match look.convention {
            Convention::Book => (self.statement(step, frame, look), self.frame(frame).environment),
            // A label would hide what has been substituted.
            Convention::Substituted if look.layout == Layout::Labelled => {
                (self.statement(step, frame, look.with_layout(Layout::Line)), String::new())
            }
            Convention::Substituted => (self.statement(step, frame, look), String::new()),
        }
    }

    /// ` (thread 2)` for a step of that thread, or nothing in a program without threads.
    pub fn by_thread(&self, step: Step) -> String {
        if self.recorded().uses.threads {
            format!(" (thread {})", self.transition(step).thread)
        } else {
            String::new()
        }
    }

    /// A thread by its number and its name: `thread 2 ({Dine left})`.
    pub fn numbered(&self, thread: ThreadId) -> String {
        format!("thread {thread} ({})", self.profile(thread).name.words)
    }

    /// A step's rule and thread, and what it does.
    pub fn tell(&self, step: Step) -> String {
        format!("{}{}: {}", self.transition(step).rule, self.by_thread(step), self.describe(step))
    }

    /// The step that leads out of a state, if it has been recorded.
    pub fn next(&self, step: Step) -> Option<Transition> {
        (step < self.last()).then(|| self.transition(step + 1))
    }

    /// The thread to show with a state. It is the one that has just raised or begun to wait, or else the next
    /// to move. In the last state it is the one that was stopped before its end, or else one that waits, preferably that
    /// of a section.
    pub fn thread_in_focus(&self, step: Step) -> ThreadId {
        let done = (step > Step::START).then(|| self.transition(step).thread);
        let waits = |&thread: &ThreadId| matches!(self.thread(step, thread).activity, Activity::Waiting(_));
        let is_cut_short = |&thread: &ThreadId| {
            self.status() != Status::Running && self.thread(step, thread).activity == Activity::Runnable
        };
        let waiting = || self.live_threads(step).filter(waits);
        let at_the_end = || {
            let of_section = || waiting().find(|&thread| !self.thread(step, thread).is_forked);
            done.filter(is_cut_short).or_else(of_section).or_else(|| waiting().next())
        };
        done.filter(|thread| waits(thread) || self.has_raised(step))
            .or(self
                .next(step)
                .map(|next| next.thread)
                .filter(|&thread| thread.is_among(self.counts(step).threads)))
            .or_else(|| (step == self.last()).then(at_the_end)?)
            .or(done)
            .unwrap_or(ThreadId::MAIN)
    }

    /// The state so many steps before another, or the first of the chapter.
    pub fn back(&self, step: Step, steps: u32) -> Step {
        step.saturating_sub(steps).max(self.first())
    }

    /// The call in which the top frame of a thread runs, or [`Step::TOP_LEVEL`].
    pub fn innermost_call(&self, step: Step, thread: ThreadId) -> Step {
        self.thread(step, thread).top.map_or(Step::TOP_LEVEL, |top| self.frame(top).call)
    }

    /// A call, the one that made it, and so on up to the top level.
    pub fn callers(&self, call: Step) -> impl Iterator<Item = Step> {
        let present = |call: Step| Some(call).filter(|&call| call != Step::TOP_LEVEL);
        std::iter::successors(present(call), move |&call| present(self.transition(call).call))
    }

    /// The last state before `step` at which stepping stops. If that is too far back, it is the state just
    /// before.
    pub fn state_before(&self, step: Step, library: bool) -> Step {
        let stops = |&state: &Step| library || !self.transition(state + 1).library;
        Step::all(self.back(step, MOST_LIBRARY_STEPS)..step).rfind(stops).unwrap_or(self.back(step, 1))
    }

    /// The status to show with a state: `Running` for all but the last.
    pub fn status_at(&self, step: Step) -> Status {
        if step == self.last() { self.status() } else { Status::Running }
    }

    /// How many suspension points lie at or before `step`.
    pub fn suspensions_until(&self, step: Step) -> usize {
        self.counts(step).suspensions
    }

    /// The variables that the first frames of a thread name in their environments.
    pub fn mapped(&self, step: Step, thread: ThreadId, frames: usize) -> impl Iterator<Item = VariableId> {
        let newest = move |frame| {
            let count = self.environment(step, frame, 0..0, Look::line(0)).size;
            self.environment(step, frame, count.saturating_sub(MOST_MAPPED)..count, Look::line(0)).mappings
        };
        self.stack(step, thread).take(frames).flat_map(newest).filter_map(|mapping| mapping.variable)
    }

    /// The names of what a thread waits for.
    pub fn awaited(&self, step: Step, thread: ThreadId) -> Vec<String> {
        match self.thread(step, thread).activity {
            Activity::Waiting(index) => self.suspension(index).awaited,
            _ => Vec::new(),
        }
    }

    /// A variable as the store lists it: `x₁` or `x₁ = 3`.
    pub fn store_line(&self, step: Step, variable: VariableId, look: Look) -> String {
        let name = self.variable(step, variable).name.to_string();
        let binding = self.binding(step, variable, look);
        let text = binding.text.map(|text| format!(" = {text}"));
        let remark = binding.remark.map(|remark| format!(" ({remark})"));
        [Some(name), text, remark].into_iter().flatten().collect()
    }
}
