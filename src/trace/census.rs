//! How many variables can be reached, over the states of a run. It is measured a little at a time.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Step;
use super::reach::Reach;
use super::run::Run;

/// About this many states of a range are measured.
const SAMPLES: u32 = 256;
/// If a state takes more visits than this, `STEPS_PER_VISIT` steps are skipped for each visit.
const CHEAP: usize = 2000;
const STEPS_PER_VISIT: usize = 4;

#[derive(Default)]
pub struct Census {
    sizes: BTreeMap<Step, usize>,
    /// The pass that is under way measures a state every `stride` steps from `first`, and has come to `next`.
    first: Step,
    stride: u32,
    next: Step,
    reach: Option<Reach>,
}

impl Census {
    /// Makes about `most` visits towards measuring some states. Returns whether there was anything to do.
    pub fn advance(&mut self, run: &mut Run, states: RangeInclusive<Step>, most: usize) -> bool {
        let (first, last) = states.into_inner();
        let stride = ((last - first) / SAMPLES).max(1).next_power_of_two();
        if self.first != first || self.stride != stride {
            self.first = first;
            self.stride = stride;
            self.next = first;
            self.reach = None;
        }
        let mut work_done = 0;
        while self.next <= last && work_done < most {
            let step = self.next;
            let chapter = run.chapter_of(self.next);
            let (start, end) = run.states(chapter).into_inner();
            self.sizes.extend(run.live_at_start(chapter).map(|live| (start, live)));
            // A chapter is not run again if a collection soon after it has counted the live variables.
            let mut soon = (chapter + 1..run.chapter_count())
                .take_while(|&later| *run.states(later).start() - start < 2 * stride);
            let is_counted_soon = soon.any(|later| run.live_at_start(later).is_some());
            let gap = if is_counted_soon {
                end - step + 1
            } else if self.sizes.contains_key(&step) {
                1
            } else if !run.prepare(step, most as u32 * 8) {
                return true;
            } else {
                let recording = run.open(step);
                let mut reach = self.reach.take().unwrap_or_else(|| Reach::new(recording, step));
                if !reach.advance(recording, most) {
                    self.reach = Some(reach);
                    return true;
                }
                self.sizes.insert(step, reach.variable_count());
                work_done += reach.visited + if chapter > 0 { most / 8 } else { 0 };
                if reach.visited > CHEAP { (reach.visited * STEPS_PER_VISIT) as u32 } else { 1 }
            };
            let next = step
                .saturating_add(gap)
                .0
                .checked_next_multiple_of(if is_counted_soon { 1 } else { stride })
                .map_or(Step::MAX, Step);
            self.next = if step < last { next.min(last) } else { next };
            work_done += 1;
        }
        work_done > 0
    }

    /// The highest count among those of the states that have been measured. If none has, the count is
    /// interpolated between their neighbours.
    pub fn most(&self, states: RangeInclusive<Step>) -> usize {
        let first = *states.start();
        let measured = self.sizes.range(states).map(|(_, &size)| size).max();
        measured.unwrap_or_else(|| {
            match (self.sizes.range(..first).next_back(), self.sizes.range(first..).next()) {
                (Some((&from, &before)), Some((&to, &after))) => {
                    let share = f64::from(first - from) / f64::from(to - from);
                    (before as f64 + (after as f64 - before as f64) * share).round() as usize
                }
                _ => 0,
            }
        })
    }
}
