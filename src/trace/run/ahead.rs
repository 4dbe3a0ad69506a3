//! Follows a wait, a variable or a result into later chapters, if it is still open at the end of its own.

use super::Run;
use crate::trace::{Activity, Recording, Returned, Step, ThreadId, VariableKey};

impl Run {
    /// Opens the first chapter, from that of `from` on, at whose end `is_open` is false. If there is none, it
    /// is the head. The checkpoints narrow the search, so `is_open` must stay false once it is.
    fn follow(&mut self, from: Step, is_open: impl Fn(&dyn Recording, Step) -> bool) -> &dyn Recording {
        let own = self.chapter_of(from);
        let later: Vec<_> = (own + 1..self.entries.len())
            .filter_map(|at| Some((at, self.entries[at].checkpoint.as_deref()?)))
            .collect();
        let still = later.partition_point(|&(_, checkpoint)| is_open(checkpoint, checkpoint.first()));
        let start = later[..still].last().map_or(own, |&(at, _)| at);
        let sure = later.get(still).map_or(self.entries.len(), |&(at, _)| at) - 1;
        let closes = |run: &mut Run, chapter: usize| {
            let end = *run.states(chapter).end();
            !is_open(run.open(end), end)
        };
        let chapter = (start..sure).find(|&chapter| closes(self, chapter)).unwrap_or(sure);
        self.open(*self.states(chapter).end())
    }

    /// The step that ends a wait, and the thread that takes that step. At `step`, `thread` must be waiting at
    /// suspension point `index`.
    pub fn waking(&mut self, step: Step, thread: ThreadId, index: usize) -> Option<(Step, ThreadId)> {
        let chapter = self.follow(step, |recording, state| {
            recording.thread(state, thread).activity == Activity::Waiting(index)
        });
        let woken = chapter.suspension(index).woken?;
        Some((woken, chapter.transition(woken).thread))
    }

    /// The step that binds a variable of a state, in any chapter.
    pub fn binding(&mut self, step: Step, key: VariableKey) -> Option<Step> {
        let bound = |recording: &dyn Recording, state| {
            Some(recording.variable(state, recording.variable_with(key).variable()?).bound)
        };
        let chapter = self.follow(step, |recording, state| bound(recording, state) == Some(None));
        bound(chapter, chapter.last())?
    }

    /// The result of the call that a step makes, as it is at the end of the chapter that determines it.
    pub fn returned(&mut self, call: Step, most: usize) -> Option<Returned> {
        let mut returned = self.open(call).returned(call, most)?;
        let mut from = call;
        // An unbound result can become one with another variable, which is followed next.
        while let Some(key) = returned.awaited {
            let result = |recording: &dyn Recording, most| {
                let variable = recording.variable_with(key).variable()?;
                Some(recording.result(recording.variable(recording.last(), variable).datum, most))
            };
            let chapter = self
                .follow(from, |recording, _| result(recording, 0).is_some_and(|it| it.awaited == Some(key)));
            match result(chapter, most).filter(|later| later.awaited != Some(key)) {
                Some(later) => {
                    returned = later;
                    from = chapter.last();
                }
                None => break,
            }
        }
        Some(returned)
    }
}
