//! The phrases that share no value with a part, but can affect it through the clock, the threads' turns or
//! random numbers.

use rustc_hash::FxHashSet;

use super::Item;
use super::choice::Choice;
use super::dependencies::Dependencies;
use crate::oz::flow::GlobalId;
use crate::oz::machine::Effects;

pub(super) struct Timing<'a> {
    pub items: &'a [Item],
    pub dependencies: &'a Dependencies,
    pub choice: &'a Choice,
}

impl Timing<'_> {
    /// Whether a phrase is a statement that is allowed to run in case it matters.
    pub fn may_be_added(&self, index: usize) -> bool {
        index < self.choice.last && !self.choice.skipped[index] && self.items[index].has_effect()
    }

    /// The phrases that are not `kept`, but that can change what those do.
    pub fn also_matter(&self, kept: &[bool]) -> Vec<usize> {
        let footprints = &self.dependencies.footprints;
        let running =
            || (0..=self.choice.last).filter(|&index| kept[index] && self.items[index].has_effect());
        let all = running().fold(Effects::NONE, |all, index| all | footprints[index].summary.all);
        let mut later_running = running().peekable();
        let mut has_sleepers = false;
        let has_other_threads = self.after_threads(|index| kept[index] && self.items[index].has_effect());
        let mut more = Vec::new();
        for (index, footprint) in footprints.iter().enumerate().take(self.choice.last) {
            let section = self.items[index].section;
            if later_running.next_if_eq(&index).is_some() {
                has_sleepers |= footprint.summary.all.contains(Effects::THREAD | Effects::SLEEP);
            } else if !kept[index] && self.may_be_added(index) {
                let is_followed =
                    later_running.peek().is_some_and(|&next| self.items[next].section == section);
                let draws_random = (all & footprint.summary.all).contains(Effects::RANDOM);
                // All the phrases of a section run in one thread, whose priority can be changed and read.
                let sets_priority = all.contains(Effects::SCHEDULE)
                    && footprint.summary.all.contains(Effects::SCHEDULE | Effects::CHANGE);
                let passes_time = footprint.may_sleep() && (has_sleepers || all.contains(Effects::CLOCK));
                let gives_turns = footprint.may_pause() && has_other_threads[index];
                let holds_back = is_followed && self.may_be_released_later(index);
                more.extend(
                    (draws_random || sets_priority || passes_time || gives_turns || holds_back)
                        .then_some(index),
                );
            }
        }
        more
    }

    /// The phrases that are not `kept`, and that matter only if they are long enough to use up their turn.
    pub fn take_time(&self, kept: &[bool]) -> Vec<usize> {
        let has_other_threads = self.after_threads(|index| kept[index]);
        let takes_time = |&index: &usize| {
            has_other_threads[index]
                && !kept[index]
                && !self.may_start_thread(index)
                && self.may_be_added(index)
        };
        (0..self.choice.last).filter(takes_time).collect()
    }

    /// For each phrase before the last wanted one, whether an earlier phrase of its section `runs` and may
    /// start or wake a thread. Such a thread can run until the section is over.
    fn after_threads(&self, runs: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut busy_section = None;
        let mut found = Vec::new();
        for (index, item) in self.items.iter().enumerate().take(self.choice.last) {
            found.push(busy_section == Some(item.section));
            if runs(index) && self.may_start_thread(index) {
                busy_section = Some(item.section);
            }
        }
        found
    }

    fn may_start_thread(&self, index: usize) -> bool {
        self.dependencies.footprints[index].summary.all.contains(Effects::THREAD)
    }

    /// The `kept` phrases whose section may still be waiting in them when the next one starts, and may go
    /// on afterwards. Only a run can tell whether it does.
    pub fn may_be_overtaken(&self, kept: &[bool], late: &FxHashSet<usize>) -> Vec<usize> {
        let has_rest = |index: usize| {
            self.items[index + 1].section == self.items[index].section && !late.contains(&(index + 1))
        };
        let may_still_wait =
            |&index: &usize| kept[index] && has_rest(index) && self.may_be_released_later(index);
        (0..self.choice.last).filter(may_still_wait).collect()
    }

    /// Whether a phrase before the part's section may wait for a sleeper, or for a later section.
    fn may_be_released_later(&self, index: usize) -> bool {
        let footprint = &self.dependencies.footprints[index];
        let is_elsewhere = |other: usize| self.items[other].section != self.items[index].section;
        let is_affected_later = |&global: &GlobalId| {
            self.dependencies.entries[global].affected_by.last().is_some_and(|&it| is_elsewhere(it))
        };
        let has_sleeper = footprint.summary.all.contains(Effects::THREAD | Effects::SLEEP);
        is_elsewhere(self.choice.last)
            && footprint.may_block()
            && (has_sleeper || footprint.awaits.iter().any(is_affected_later))
    }
}
