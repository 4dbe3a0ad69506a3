//! Long work, done in slices between keys.

use std::task::Poll;

use crate::trace::reach::Reach;
use crate::trace::run::{Awaited, Pursuit};
use crate::trace::seek::{Goal, SeekResult};
use crate::trace::{About, Status, Step};
use crate::tui::state::{App, Comparison, Garbage, Job, Sections, View, WaitEnd};

/// The recording is kept about this far ahead of the step on show.
const AHEAD: u32 = 1_000_000;
/// Following a reference, or naming a variable, costs about as much as this many steps.
const STEPS_PER_VISIT: u32 = 8;
/// This many references are followed before a state is first drawn.
const FIRST_VISITS: u32 = 4000;
const CENSUS_PAGE: u16 = 160;

impl App {
    /// Does one slice of the most urgent work. Returns whether there was any.
    pub fn work(&mut self) -> bool {
        let worked = self.work_on_job()
            || self.restore(self.slice_steps)
            || self.find_waking()
            || self.build_calls()
            || self.look_up_call()
            || self.take_census()
            || self.find_reachable(self.slice_steps / STEPS_PER_VISIT + 1)
            || self.apply_filter()
            || self.record_ahead();
        self.refresh();
        worked
    }

    pub(super) fn work_on_job(&mut self) -> bool {
        match self.modes.take_job() {
            Some(Job::Seek { mut seek, otherwise, jump, selects }) => match seek
                .advance(&mut self.session.run, self.slice_steps)
            {
                SeekResult::Found(step) => {
                    if jump && step != self.step {
                        self.remember_jump();
                    }
                    if matches!(seek.goal, Goal::Exactly(wanted) if wanted > step && wanted != Step::MAX) {
                        self.say(format!("The run ends at step {step}."));
                    }
                    self.show_step(step);
                    selects.into_iter().for_each(|key| self.select_variable(key));
                }
                SeekResult::Nowhere => self.say(otherwise),
                SeekResult::NotYet => self.modes.set_job(Job::Seek { seek, otherwise, jump, selects }),
            },
            Some(Job::Follow { mut pursuit, otherwise, selects }) => {
                match pursuit.advance(&mut self.session.run, self.slice_steps) {
                    Poll::Ready(Some(step)) => self.jump_and_select(step, selects),
                    Poll::Ready(None) => self.say(otherwise),
                    Poll::Pending => self.modes.set_job(Job::Follow { pursuit, otherwise, selects }),
                }
            }
            Some(Job::FollowCall(search)) => self.follow_call(search),
            Some(Job::Difference { checked }) => self.look_for_difference(checked),
            None => return false,
        }
        true
    }

    fn find_waking(&mut self) -> bool {
        let scene = self.scene();
        let step = self.step;
        let thread = scene.thread;
        let later = scene.suspension().filter(|&index| self.wait_end(index) == WaitEnd::WokenLater);
        let Some(index) = later else { return false };
        let awaited = Awaited::Waking(thread, index);
        self.waking.take_if(|pursuit| pursuit.awaited != awaited);
        let pursuit = self.waking.get_or_insert_with(|| Pursuit::new(awaited, step));
        let run = &mut self.session.run;
        let Poll::Ready(woken) = pursuit.advance(run, self.slice_steps) else { return true };
        self.waking = None;
        self.wakings.extend(woken.map(|woken| (index, (woken, run.transition(woken).thread))));
        woken.is_some()
    }

    pub(super) fn take_census(&mut self) -> bool {
        if self.view != View::Plot {
            return false;
        }
        // A zoomed chart shows a page of states, whose width only the drawing knows.
        let near = self.scene().charted(CENSUS_PAGE);
        let states = if self.pane_state.zoomed {
            near.start().saturating_sub(CENSUS_PAGE.into())
                ..=self.run().last().min(*near.end() + u32::from(CENSUS_PAGE))
        } else {
            near
        };
        self.pane_state.census.advance(
            &mut self.session.run,
            states,
            (self.slice_steps / STEPS_PER_VISIT + 1).max(FIRST_VISITS * 4) as usize,
        )
    }

    fn find_reachable(&mut self, most: u32) -> bool {
        let recording = self.session.run.shown();
        let wanted = self.view == View::Plot
            || (self.view == View::Machine
                && (self.settings.present || self.pane_state.garbage != Garbage::Shown));
        self.pane_state.reach.take_if(|reach| reach.step != self.step || !wanted);
        if !wanted || self.pane_state.reach.as_ref().is_some_and(Reach::is_complete) {
            return false;
        }
        self.pane_state
            .reach
            .get_or_insert_with(|| Reach::new(recording, self.step))
            .advance(recording, most as usize);
        true
    }

    fn apply_filter(&mut self) -> bool {
        let recording = self.session.run.shown();
        let unfinished = self.pane_state.filter.as_mut().filter(|filter| !filter.is_complete(recording));
        let Some(filter) = unfinished else { return false };
        filter.advance(recording, self.slice_steps / STEPS_PER_VISIT + 1);
        true
    }

    fn record_ahead(&mut self) -> bool {
        let goal = self.step.saturating_add(AHEAD);
        let slice_steps = self.slice_steps;
        let other = self.comparison.as_mut().map(|comparison| &mut comparison.other);
        // Recording starts again only when half of the lead is used, so that the total in the header seldom
        // changes.
        let slack = if self.recording_ahead { 0 } else { AHEAD / 2 };
        let mut short = [Some(&mut self.session.run), other]
            .into_iter()
            .flatten()
            .filter(|it| it.status() == Status::Running && it.last() < goal - slack);
        self.recording_ahead =
            short.next().map(|run| run.record(goal.min(run.last() + slice_steps))).is_some();
        self.recording_ahead
    }

    /// Brings up to date what is too slow to find at each drawing.
    pub(super) fn refresh(&mut self) {
        if self.pane_state.reach.as_ref().is_none_or(|reach| reach.step != self.step) {
            self.find_reachable(FIRST_VISITS);
        }
        if let Some(Comparison { other, .. }) = &mut self.comparison {
            other.show(self.step.min(other.last()));
        }
        if self.run().status() == Status::Running {
            return;
        }
        if self.report.is_none() {
            self.report = Some(self.run().head().messages(About::Run));
            self.sections = Sections::of(self.run().head());
        }
        self.explain_section();
        if let Some(index) =
            self.open_wait().filter(|&index| self.explained.as_ref().is_none_or(|(known, _)| *known != index))
        {
            self.explained = self.run().head().message(About::Wait(index)).map(|why| (index, why));
        }
    }

    /// Adjusts the size of the next slice of work, so that a key never waits long.
    pub fn resize_slice(&mut self, too_slow: bool) {
        self.slice_steps = if too_slow {
            (self.slice_steps / 2).max(16)
        } else {
            (self.slice_steps + self.slice_steps / 4).min(200_000)
        };
    }
}
