//! Places in a run that do not depend on how its steps are numbered.

use serde::{Deserialize, Serialize};

use super::run::Run;
use super::{Lines, Status, Step, ThreadId, Transition};
use crate::source::{File, Sources, Span, TextOrigin};

const STEPS_AHEAD: u32 = 1 << 16;
/// A state that lies further than this after the start of a statement is known by its number alone.
const FURTHEST: u32 = 1 << 18;
/// A statement is followed for twice the steps that it took in the old run, and this many more.
const SLACK: u32 = 100;
/// How many lines above a changed line are tried, to find where it has moved.
const CONTEXT: usize = 20;

/// A state, described by the source: it is some steps after a thread began a statement for the nth time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Anchor {
    /// Its number when the anchor was made, used only if the statement is not found.
    pub step: Step,
    /// Whether it is the last state of the run, wherever that now is.
    #[serde(default)]
    pub end: bool,
    #[serde(default)]
    pub statement: Option<Landmark>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Landmark {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub thread: ThreadId,
    /// Which start of that statement by that thread it is, counted from 1.
    pub visit: u32,
    /// How many steps, of any thread, lie between that start and the state.
    pub after: u32,
    /// The rule of the last of those steps, and how many of them have that rule.
    #[serde(default)]
    pub rule: Option<(String, u32)>,
}

/// A statement of the source, as one thread runs it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Visited {
    thread: ThreadId,
    /// The offset at which the statement starts.
    start: u32,
}

/// The statement of the source that a step begins, if it begins one.
fn begun(transition: Transition) -> Option<Visited> {
    (transition.begins_statement && !transition.library)
        .then_some(Visited { thread: transition.thread, start: transition.span.start })
}

/// How often a statement was begun in a whole chapter, if the chapter's summary has counted that.
fn summarised_visits(run: &Run, chapter: usize, Visited { thread, start }: Visited) -> Option<u32> {
    let summary = run.summary(chapter)?;
    if !thread.is_among(summary.thread_count) { Some(0) } else { summary.contents.visits(thread, start) }
}

impl Anchor {
    pub fn at(run: &mut Run, step: Step) -> Anchor {
        let end = step == run.last() && run.status() != Status::Running;
        let mut steps = Step::all(step.saturating_sub(FURTHEST) + 1..=run.last().min(step + 1)).rev();
        let latest = steps.find_map(|first| {
            let visited = begun(run.transition(first))?;
            is_in_program(run.head().sources(), visited.start).then_some((first, visited))
        });
        Anchor {
            step,
            end,
            statement: latest.and_then(|(first, visited)| Landmark::of(run, first, visited, step)),
        }
    }

    /// Moves the anchor to the same place in a file whose text has changed. Returns false if its line is no
    /// longer there.
    pub fn follow_edit(&mut self, old: &File, new: &File) -> bool {
        let Some(landmark) = self.statement.as_mut().filter(|it| it.file == old.name) else { return true };
        let before = landmark.line.saturating_sub(1);
        let (after, same) = follow_line(old, new, before);
        let indent = |file: &File, line| {
            file.text
                .lines()
                .nth(line)
                .map_or(0, |text| text.chars().take_while(|c| c.is_whitespace()).count())
        };
        landmark.line = after.saturating_add(1);
        landmark.column =
            landmark.column.saturating_add(indent(new, after)).saturating_sub(indent(old, before));
        same
    }
}

/// Where a line of `old` is in `new`, and whether its text is the same there. Lines count from 0.
///
/// A line that is gone keeps its distance from the nearest line above it that is still there.
pub fn follow_line(old: &File, new: &File, line: usize) -> (usize, bool) {
    let find = |line: usize| {
        let wanted = old.text.lines().nth(line).map(str::trim).filter(|text| !text.is_empty())?;
        let same = new.text.lines().enumerate().filter(|(_, other)| other.trim() == wanted);
        same.map(|(number, _)| number).min_by_key(|number| number.abs_diff(line))
    };
    (0..=line.min(CONTEXT)).find_map(|up| Some((find(line - up)? + up, up == 0))).unwrap_or((line, false))
}

impl Lines {
    /// Moves the range to the same lines in a file whose text has changed.
    pub fn follow_edit(&mut self, old: &File, new: &File) {
        let follow = |line: usize| follow_line(old, new, line.saturating_sub(1)).0 + 1;
        let first = follow(self.first).min(new.line_count());
        // The line after a range marks its end better than its own last line, which is often just `end`.
        let end = |last: usize| if last < old.line_count() { follow(last + 1) - 1 } else { new.line_count() };
        self.first = first;
        self.last = self.last.map(|last| end(last).max(first));
    }
}

impl Landmark {
    /// Describes the state at `step` by the statement that step `first` begins. Returns None if that
    /// statement's visits were not counted.
    fn of(run: &mut Run, first: Step, visited: Visited, step: Step) -> Option<Landmark> {
        let Visited { thread, start } = visited;
        let before: Option<u32> =
            (0..run.chapter_of(first)).map(|chapter| summarised_visits(run, chapter, visited)).sum();
        let visit = before? + run.open(first).contents(&[thread], first).visits(thread, start)?;
        let rule = (first <= step).then(|| {
            let rule = run.transition(step).rule;
            (
                rule.to_owned(),
                Step::all(first..=step).filter(|&each| run.transition(each).rule == rule).count() as u32,
            )
        });
        let span = Span { start, end: start };
        let file = run.head().sources().file(span)?;
        let line = file.line_of(span);
        let column = file.text[file.line_range(line).start..file.range(span).start].chars().count();
        Some(Landmark {
            file: file.name.clone(),
            line: line + 1,
            column: column + 1,
            thread,
            visit,
            after: step + 1 - first,
            rule,
        })
    }

    fn visited(&self, sources: &Sources) -> Option<Visited> {
        Some(Visited { thread: self.thread, start: self.start(sources)? })
    }

    /// Where its statement starts.
    pub fn start(&self, sources: &Sources) -> Option<u32> {
        let file = sources.files().iter().find(|file| file.name == self.file)?;
        let line = file.line_range(self.line.checked_sub(1)?.min(file.line_count()));
        let (offset, _) = file.text[line.clone()].char_indices().nth(self.column.checked_sub(1)?)?;
        Some(file.span(line.start + offset..line.end).start)
    }

    /// Finds the state in a run, given the step that begins the statement there.
    fn state(&self, run: &mut Run, first: Step, horizon: Step) -> Step {
        let target = (first - 1).saturating_add(self.after);
        if self.after > FURTHEST {
            return target.min(horizon);
        }
        let far = target.saturating_add(self.after + SLACK).min(horizon);
        run.record(far);
        let far = far.min(run.last());
        let leaves = |&step: &Step| {
            begun(run.transition(step)).is_some_and(|it| is_in_program(run.head().sources(), it.start))
        };
        let last = Step::all(first + 1..=far).find(leaves).map_or(far, |step| step - 1);
        let by_rule = self.rule.as_ref().and_then(|(rule, times)| {
            let mut same = Step::all(first..=last).filter(|&step| run.transition(step).rule == rule);
            same.nth(times.checked_sub(1)? as usize)
        });
        // If the statement now takes fewer steps, the state stays inside it.
        by_rule.unwrap_or(target.min(last))
    }
}

/// Looks for an anchor's state in a run, a little at a time.
#[derive(Default)]
pub struct Finder {
    /// The steps up to this one have been counted.
    counted: Step,
    visits: u32,
    /// The step of the last visit counted, unless it was in a chapter that was not opened.
    latest: Option<Step>,
    /// How many visits there are in all, if that is fewer than the anchor has.
    fewer: Option<u32>,
    found: Option<Step>,
}

impl Finder {
    /// Records and reads about `most` steps. Returns the state once it is known and recorded.
    pub fn advance(&mut self, run: &mut Run, anchor: &Anchor, most: u32) -> Option<Step> {
        let is_recorded = |run: &mut Run, until: Step| {
            run.record(until.min(run.last().saturating_add(most.saturating_mul(4))));
            (run.last() >= until || run.status() != Status::Running).then_some(())
        };
        // A run that no longer ends, or no longer comes there, is not followed far past the old place.
        let horizon = Step(anchor.step.0.saturating_mul(4)).saturating_add(STEPS_AHEAD);
        if self.found.is_none() {
            is_recorded(
                run,
                if anchor.end {
                    horizon
                } else {
                    anchor.step.max(self.counted.saturating_add(STEPS_AHEAD)).min(horizon)
                },
            )?;
            let landmark =
                anchor.statement.as_ref().and_then(|it| Some((it, it.visited(run.head().sources())?)));
            self.found = Some(match landmark {
                _ if anchor.end && run.status() != Status::Running => run.last(),
                Some((landmark, visited)) => {
                    let first = self.count(run, visited, landmark.visit, horizon, most)?;
                    first.map_or(anchor.step, |first| landmark.state(run, first, horizon))
                }
                None => anchor.step,
            });
        }
        let step = self.found?;
        is_recorded(run, step.saturating_add(1)).map(|()| step.min(run.last()))
    }

    /// Counts the visits up to number `visit`. Returns None while there is more to do. Then it returns the
    /// step of that visit, or of the last one if there are fewer, or `Some(None)` if there is none.
    fn count(
        &mut self,
        run: &mut Run,
        visited: Visited,
        visit: u32,
        horizon: Step,
        most: u32,
    ) -> Option<Option<Step>> {
        let wanted = self.fewer.unwrap_or(visit);
        let end = run.last().min(horizon - 1);
        while self.visits < wanted && self.counted < end {
            let chapter = run.chapter_of(self.counted + 1);
            let (first, last) = run.states(chapter).into_inner();
            let summarised =
                summarised_visits(run, chapter, visited).filter(|_| self.counted == first && last <= end);
            if let Some(visits) = summarised.filter(|&visits| self.visits + visits < wanted) {
                self.counted = last;
                self.visits += visits;
                self.latest = self.latest.filter(|_| visits == 0);
                continue;
            }
            run.prepare(last, most).then_some(())?;
            let recording = run.open(last);
            let until = last.min(end).min(self.counted.saturating_add(most));
            while self.visits < wanted && self.counted < until {
                self.counted += 1;
                if begun(recording.transition(self.counted)) == Some(visited) {
                    self.visits += 1;
                    self.latest = Some(self.counted);
                }
            }
            (self.visits == wanted).then_some(())?;
        }
        if self.visits < wanted && end < horizon - 1 && run.status() == Status::Running {
            return None;
        } else if self.visits > 0 && self.latest.is_none() {
            *self = Finder { fewer: Some(self.visits), ..Finder::default() };
            return None;
        }
        Some(self.latest)
    }
}

fn is_in_program(sources: &Sources, start: u32) -> bool {
    sources.file(Span { start, end: start }).is_some_and(|file| file.origin == TextOrigin::Program)
}
