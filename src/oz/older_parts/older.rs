//! The run of format version 2, taken to be today's run without some of its phrases.

use super::counts::{Counts, Owner, Visits};
use crate::oz::compile::Compiled;
use crate::oz::machine::{PhraseId, Rule};
use crate::oz::notebook::Role;
use crate::oz::recording::rule_words;
use crate::source::Assured;
use crate::trace::anchor::{Anchor, Landmark};
use crate::trace::session::Notes;
use crate::trace::{Choice, Options, Step, ThreadId};

/// This many phrases in doubt are tried one by one. The others are tried as one group.
const MOST_TRIED: usize = 10;
/// The error, in steps, that is counted for a place in the wrong thread, and for a place that is not found.
const WRONG_THREAD: u64 = 1_000_000;
const NOT_THERE: u64 = 100_000_000;
/// A place can be missing with the right choice too, if another phrase now forces the lazy value that it is in.
/// So a contradiction counts for more.
const IMPOSSIBLE: u64 = 1000 * NOT_THERE;

pub struct OlderRun<'a> {
    counts: &'a Counts,
    compiled: &'a Compiled,
    absent: Vec<PhraseId>,
    /// The number of the part's own thread. It had one if a phrase before it was waiting.
    part_thread: Option<ThreadId>,
    /// Whether the part is the text of `--eval`.
    has_expression: bool,
}

/// Where a landmark of the older run is in today's.
struct Found {
    thread: ThreadId,
    visit: u32,
    /// The step that began that visit in the older run, and its owner, if the run was followed so far.
    begun: Option<(Step, Owner)>,
}

impl<'a> OlderRun<'a> {
    pub fn best_fit(
        counts: &'a Counts,
        compiled: &'a Compiled,
        notes: &Notes,
        options: &Options,
    ) -> OlderRun<'a> {
        let items = (0..).map(PhraseId).zip(&compiled.contents.items);
        let in_doubt: Vec<PhraseId> =
            items.filter(|(_, item)| item.role == Role::InDoubt).map(|(phrase, _)| phrase).collect();
        let has_expression = !options.evals.is_empty();
        let older = |(choice, is_apart): (u32, bool)| {
            let is_absent = |&(position, _): &(usize, &PhraseId)| choice >> position.min(MOST_TRIED) & 1 == 1;
            let absent = in_doubt.iter().rev().enumerate().filter(is_absent).map(|(_, &phrase)| phrase);
            let older =
                OlderRun { counts, compiled, absent: absent.collect(), part_thread: None, has_expression };
            let earlier = counts.threads.iter().filter(|&&owner| owner.is_some() && older.had(owner));
            OlderRun { part_thread: is_apart.then(|| ThreadId(earlier.count() as u32 + 2)), ..older }
        };
        let choices = 0..1 << in_doubt.len().min(MOST_TRIED + 1);
        let all =
            [false, true].into_iter().flat_map(|is_apart| choices.clone().map(move |it| (it, is_apart)));
        older(
            all.min_by_key(|&guess| older(guess).error(notes))
                .assured("there are at least two guesses")
                .unwrap_or_default(),
        )
    }

    /// By how many steps this guess misses the step numbers that were saved with the places.
    pub fn error(&self, notes: &Notes) -> u64 {
        let error = |anchor: &Anchor| {
            let Some(landmark) = &anchor.statement else { return 0 };
            let Some(Found { thread, begun: Some((step, owner)), .. }) = self.find(landmark) else {
                return NOT_THERE;
            };
            // A place in an expression has the last statement before it as its landmark, so no whole
            // phrase lies between the two.
            let end = self.steps_before(owner) + self.counts.steps[&owner];
            if self.has_expression
                && owner.is_some()
                && (end + 1..self.steps_before(None)).contains(&anchor.step)
                && !is_between(landmark)
            {
                return IMPOSSIBLE;
            }
            let kept = anchor.step.saturating_add(1).saturating_sub(landmark.after);
            let penalty = if thread == self.thread(landmark.thread) { 0 } else { WRONG_THREAD };
            u64::from(step.distance(kept)) + penalty
        };
        notes.places().filter(|place| place.branch == 0).map(|place| error(&place.at)).sum()
    }

    /// Gives the options and the notes today's numbers for threads, visits and steps.
    pub fn updated(&self, mut options: Options, mut notes: Notes) -> (Options, Notes) {
        for place in notes.places_mut().filter(|place| place.at.step > Step::START) {
            match self.in_expression(&place.at).filter(|_| place.branch == 0 && self.has_expression) {
                Some(step) => place.at = Anchor { step, statement: None, ..place.at },
                None => self.update(&mut place.at, place.branch == 0),
            }
        }
        for branch in &mut notes.branches {
            let (Choice::Feed { thread, .. } | Choice::Move { thread }) = &mut branch.choice;
            *thread = self.thread(*thread);
        }
        let furthest = notes.furthest_step();
        options.proofs_from = options.proofs_from.max(furthest);
        options.replay.0.iter_mut().for_each(|turn| turn.thread = self.thread(turn.thread));
        (options, notes)
    }

    fn update(&self, anchor: &mut Anchor, was_counted: bool) {
        let added: u32 = self.absent.iter().filter_map(|&it| self.counts.steps.get(&Some(it))).sum();
        anchor.step = anchor.step.saturating_add(added);
        let Some(landmark) = &mut anchor.statement else { return };
        let expected = self.thread(landmark.thread);
        // A branch can have threads and visits that the run without decisions has not.
        let found = self.find(landmark).filter(|found| was_counted || found.thread == expected);
        landmark.visit = found.as_ref().map_or(landmark.visit, |found| found.visit);
        landmark.thread = found.map_or(expected, |found| found.thread);
    }

    /// The text of `--eval` has no landmarks, so a place in it has its landmark in a phrase before it.
    /// Returns today's step of such a place, if more phrases now lie between the two.
    fn in_expression(&self, anchor: &Anchor) -> Option<Step> {
        let (_, owner) = self.find(anchor.statement.as_ref()?)?.begun?;
        let PhraseId(before) = owner?;
        let (start, _) = self.counts.start?;
        // The older run took one more step, to start the section of the expression.
        let inside = anchor.step.0.checked_sub(self.steps_before(None).0 + 1)?;
        self.absent
            .iter()
            .any(|&PhraseId(other)| other > before)
            .then(|| start.saturating_sub(1).saturating_add(inside))
    }

    fn had(&self, owner: Owner) -> bool {
        owner.is_none_or(|phrase| !self.absent.contains(&phrase))
    }

    /// The number that a thread of the older run has now.
    fn thread(&self, old: ThreadId) -> ThreadId {
        let mut new = match self.part_thread {
            Some(part) if old == part => {
                return self.counts.start.map_or(ThreadId::MAIN, |(_, thread)| thread);
            }
            Some(part) if old > part => ThreadId(old.0 - 1),
            _ => old,
        };
        for (thread, &owner) in (2..).map(ThreadId).zip(&self.counts.threads) {
            if thread > new {
                break;
            }
            new.0 = new.0.saturating_add(u32::from(!self.had(owner)));
        }
        new
    }

    /// The step that the older run had reached after the phrases before `owner`.
    fn steps_before(&self, owner: Owner) -> Step {
        let is_before = |other: Owner| other.is_some_and(|other| owner.is_none_or(|own| other.0 < own.0));
        let earlier = self.counts.steps.iter().filter(|&(&other, _)| is_before(other) && self.had(other));
        Step(earlier.map(|(_, steps)| steps).sum())
    }

    fn find(&self, landmark: &Landmark) -> Option<Found> {
        let threads = self.counts.visits.get(&landmark.start(&self.compiled.sources)?)?;
        let expected = self.thread(landmark.thread);
        // Another thread at the same statement is better than no statement at all.
        let (thread, all) = threads.iter().find(|&&(thread, _)| thread == expected).or(threads.last())?;
        let is_part_alone = self.part_thread == Some(landmark.thread);
        let mut found = Found { thread: *thread, visit: landmark.visit, begun: None };
        let mut left = landmark.visit.checked_sub(1)? as usize;
        for Visits { owner, steps } in all {
            if !self.had(*owner) || (is_part_alone && owner.is_some()) {
                found.visit = found.visit.saturating_add(steps.len() as u32);
            } else if let Some(taken) = steps.get(left) {
                found.begun = Some((self.steps_before(*owner) + *taken, *owner));
                break;
            } else {
                left -= steps.len();
            }
        }
        Some(found)
    }
}

/// Whether a place is at the step that leads from one statement of a sequence to the next.
fn is_between(landmark: &Landmark) -> bool {
    landmark.rule.as_ref().is_some_and(|(rule, _)| rule == rule_words(Rule::Sequence).0)
}
