//! Finds how a call in any chapter ends, a little at a time.

use std::task::Poll;

use super::run::{Awaited, Pursuit, Run};
use super::{Recording, Returned, Step, ThreadId, Transition, bisect};

/// How a call, with the last calls that replace it, leaves the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// It is ended by the exception that this step raises.
    Raised(Step),
    Returned,
    /// It does not leave the stack in the steps recorded.
    NotYet,
}

/// What is known of a call.
pub struct CallFacts {
    pub heading: String,
    pub transition: Transition,
    pub exit: Exit,
    /// Its result, as it is at the end of the chapter that determines it.
    pub returned: Option<Returned>,
}

pub struct CallEnd {
    pub call: Step,
    /// The first of the last calls that lead to it, or the call itself.
    first_of_chain: Step,
    /// The step that raises the exception that ends it, if that is known already.
    raise: Option<Step>,
    /// The most characters of the heading. The result gets half as many.
    most_text: usize,
    facts: Option<CallFacts>,
    stage: Stage,
}

enum Stage {
    /// The call is still under way at the start of this chapter.
    Exit(usize),
    Result(Pursuit),
    Done,
}

/// Whether a call is `innermost`, or has led to it.
fn leads_to(recording: &dyn Recording, call: Step, innermost: Step) -> bool {
    recording.call(recording.last(), call, 0).is_some()
        && recording.callers(innermost).find(|&other| other <= call) == Some(call)
}

fn is_under_way(recording: &dyn Recording, step: Step, call: Step, thread: ThreadId) -> bool {
    recording.thread(step, thread).top.is_some_and(|top| leads_to(recording, call, recording.frame(top).call))
}

/// How a call ends in a chapter that it reaches, whose last state is `last`.
fn exit_in(recording: &dyn Recording, last: Step, call: Step, thread: ThreadId) -> Exit {
    let later = recording.recorded().exceptions.iter().filter(|&&step| step > call);
    // Take the first exception whose handler is below the call. If that was not raised inside the call,
    // the call had already returned.
    let deep =
        later.filter_map(|&step| recording.raised(step)).find(|it| it.thread == thread && it.ends(call));
    match deep {
        Some(raised) if leads_to(recording, call, raised.call) => Exit::Raised(raised.step),
        None if is_under_way(recording, last, call, thread) => Exit::NotYet,
        _ => Exit::Returned,
    }
}

impl CallEnd {
    pub fn new(call: Step, first_of_chain: Step, raise: Option<Step>, most_text: usize) -> CallEnd {
        CallEnd { call, first_of_chain, raise, most_text, facts: None, stage: Stage::Done }
    }

    /// Works for about as long as it takes to read `most` steps. At the end, the chapter of an exception is open.
    pub fn advance(&mut self, run: &mut Run, most: u32) -> Poll<CallFacts> {
        let Some(facts) = &mut self.facts else {
            if run.prepare(self.call, most) {
                self.start(run);
            }
            return Poll::Pending;
        };
        match &mut self.stage {
            Stage::Exit(chapter) => {
                let last = *run.states(*chapter).end();
                if run.prepare(last, most) {
                    facts.exit = exit_in(run.open(last), last, self.first_of_chain, facts.transition.thread);
                    *chapter += 1;
                    if facts.exit != Exit::NotYet || *chapter == run.chapter_count() {
                        let awaited = facts.returned.as_ref().and_then(|it| it.awaited);
                        let awaited = awaited.filter(|_| !matches!(facts.exit, Exit::Raised(_)));
                        let pursuit =
                            |key| Pursuit::new(Awaited::Value(key), self.call).with_text(self.most_text / 2);
                        self.stage = awaited.map(pursuit).map_or(Stage::Done, Stage::Result);
                    }
                }
            }
            Stage::Result(pursuit) => {
                if pursuit.advance(run, most).is_ready() {
                    facts.returned = pursuit.result.take().or(facts.returned.take());
                    self.stage = Stage::Done;
                }
            }
            Stage::Done if matches!(facts.exit, Exit::Raised(raise) if !run.prepare(raise, most)) => {}
            Stage::Done => return self.facts.take().map_or(Poll::Pending, Poll::Ready),
        }
        Poll::Pending
    }

    /// Reads the call's own chapter. Only the chapters between the two checkpoints around its end are read later.
    fn start(&mut self, run: &mut Run) {
        let recording = run.open(self.call);
        let facts = self.facts.insert(CallFacts {
            heading: recording.heading(recording.last(), self.call, self.most_text),
            transition: recording.transition(self.call),
            exit: self.raise.map_or(Exit::NotYet, Exit::Raised),
            returned: recording.returned(self.call, self.most_text / 2),
        });
        if self.raise.is_none() {
            let own = run.chapter_of(self.first_of_chain);
            let outlasts = |later: usize| {
                let [_, checkpoint] = run.around(own + later);
                is_under_way(checkpoint, checkpoint.first(), self.first_of_chain, facts.transition.thread)
            };
            self.stage = Stage::Exit(own + bisect(run.chapter_count() - 1 - own, outlasts));
        }
    }
}
