//! Looking for a state, in either direction, a little at a time.

use super::picture::Picture;
use super::run::Run;
use super::{
    Datum, Presence, Query, Recording, Status, Step, Subject, ThreadId, Transition, VariableId, Within,
    bisect,
};
use crate::source::Span;

/// Looking at the picture of a state costs about as much as looking at this many steps.
const STEPS_PER_PICTURE: u32 = 200;
/// After this many steps, a search first records each chapter to its end. The summary may then show that the
/// chapter need not be read.
const FAR: u32 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
}

#[derive(Clone, Debug)]
pub enum Goal {
    /// The neighbouring state, outside the library unless that is wanted.
    Step,
    /// The neighbouring state that shows other calls or values, with these folded values opened.
    Change(Vec<Datum>),
    /// The start of a source statement.
    Statement,
    /// The start of a statement of the same thread that is not inside a further call.
    Over,
    /// Just after the current call, or just before it.
    Out,
    /// The start of a statement on one of these lines.
    Lines(Vec<Span>),
    Output,
    Exception,
    Suspension,
    ThreadSwitch,
    Matching(Query),
    /// This state, or the last if there are fewer.
    Exactly(Step),
}

impl Run {
    /// The first state recorded, from `from` on, in which a statement inside `span` is about to start.
    pub fn next_in(&mut self, span: Span, from: Step) -> Option<Step> {
        (self.chapter_of(from + 1)..self.chapter_count()).find_map(|chapter| {
            if self
                .summary(chapter)
                .is_some_and(|it| !it.contents.begun.iter().any(|&start| span.contains(start)))
            {
                return None;
            }
            let (first, last) = self.states(chapter).into_inner();
            let recording = self.open(last);
            let begins = |next: Transition| next.begins_statement && span.contains(next.span.start);
            Step::all(first.max(from)..last).find(|&state| begins(recording.transition(state + 1)))
        })
    }
}

impl Query {
    pub fn parse(recording: &dyn Recording, word: &str) -> Option<Query> {
        let rule = recording.vocabulary().rules.iter().find(|(name, _)| *name == word);
        recording.find(word).or(rule.map(|(name, _)| Query::Rule(name)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeekResult {
    Found(Step),
    Nowhere,
    NotYet,
}

pub struct Seek {
    pub goal: Goal,
    pub direction: Direction,
    /// The last state looked at.
    pub at: Step,
    start: Step,
    library: bool,
    thread: ThreadId,
    /// The call whose statements `Over` and `Out` are following.
    call: Step,
    /// For `Change`: the digest of the picture at the start.
    digest: u64,
    /// For `Change`, going back: the earliest state so far with another picture, and the digest of that.
    earliest: Option<(Step, u64)>,
    /// The first state of the chapter that is being searched.
    chapter: Option<Step>,
    /// The last chapter of which it has asked whether it can be skipped.
    asked: Option<usize>,
    /// The number that the variable sought has in that chapter.
    variable: Option<VariableId>,
}

impl Seek {
    /// `thread` is the one that `Over` and `Out` follow.
    pub fn new(
        recording: &dyn Recording,
        goal: Goal,
        direction: Direction,
        from: Step,
        thread: ThreadId,
        library: bool,
    ) -> Seek {
        let call = match (recording.thread(from, thread).next_step, recording.thread(from, thread).top) {
            (Some(step), _) => recording.transition(step).call,
            (None, Some(top)) if recording.status() == Status::Running => recording.frame(top).call,
            _ if from > Step::START => recording.transition(from).call,
            _ => Step::TOP_LEVEL,
        };
        Seek {
            goal,
            direction,
            at: from,
            start: from,
            library,
            thread,
            call,
            digest: 0,
            earliest: None,
            chapter: None,
            asked: None,
            variable: None,
        }
    }

    /// Looks at about `most` states, recording more if it must. The chapter of a state that it finds is open.
    pub fn advance(&mut self, run: &mut Run, most: u32) -> SeekResult {
        let forward = self.direction == Direction::Forward;
        match self.goal {
            Goal::Exactly(step) => return self.go_to_step(run, step, most),
            Goal::Out if self.call == Step::TOP_LEVEL => return SeekResult::Nowhere,
            Goal::Out if !forward => return self.go_to_step(run, self.call - 1, most),
            _ if forward => run.record(self.at.saturating_add(most).saturating_add(2)),
            _ => {}
        }
        if let Goal::Output = self.goal {
            return self.next_output(run, most);
        }
        let mut work_done = 0;
        while work_done < most {
            let next = if forward {
                Some(self.at + 1).filter(|&next| next <= run.last())
            } else {
                self.at.previous()
            };
            let Some(next) =
                next.filter(|&next| !forward || next < run.last() || run.status() != Status::Running)
            else {
                return self.at_edge(run);
            };
            let chapter = run.chapter_of(next);
            let (first, last) = run.states(chapter).into_inner();
            let is_growing = run.summary(chapter).is_none() && run.status() == Status::Running;
            let edge =
                if forward { last - u32::from(is_growing) } else { first + u32::from(first > Step::START) };
            // Asking may take long, so it is done once for a chapter that has ended.
            let is_asked = run.summary(chapter).is_some() && self.asked.replace(chapter) == Some(chapter);
            if !is_asked && self.can_skip(run, chapter) {
                self.at = edge;
                work_done += STEPS_PER_PICTURE;
            } else if is_growing && forward && self.at - self.start > FAR {
                run.record(last.saturating_add(most.saturating_mul(4)));
                break;
            } else if !run.prepare(next, most) {
                break;
            } else if let Some(found) = self.search_chapter(run.open(next), edge, most, &mut work_done) {
                return SeekResult::Found(found);
            }
        }
        SeekResult::NotYet
    }

    fn go_to_step(&mut self, run: &mut Run, step: Step, most: u32) -> SeekResult {
        run.record(step.saturating_add(1).min(run.last().saturating_add(most.saturating_mul(4))));
        self.at = step.min(run.last());
        let is_recorded = step < run.last() || run.status() != Status::Running;
        if is_recorded && run.prepare(self.at, most) {
            SeekResult::Found(self.at)
        } else {
            SeekResult::NotYet
        }
    }

    fn at_edge(&self, run: &Run) -> SeekResult {
        match self.goal {
            _ if self.direction == Direction::Forward && run.status() == Status::Running => {
                SeekResult::NotYet
            }
            Goal::Step | Goal::Change(_) | Goal::Statement | Goal::Over if self.at != self.start => {
                SeekResult::Found(self.at)
            }
            _ => SeekResult::Nowhere,
        }
    }

    /// Finds the neighbouring output. It reads only the last chapter, which has all the output.
    fn next_output(&mut self, run: &mut Run, most: u32) -> SeekResult {
        let head = run.head();
        let last = run.last();
        match self.nearest(head.counts(last).lines, |line| head.output(last, line, 0).step) {
            Some(step) => {
                self.goal = Goal::Exactly(step);
                self.go_to_step(run, step, most)
            }
            None if self.direction == Direction::Forward && run.status() == Status::Running => {
                self.at = last;
                SeekResult::NotYet
            }
            None => SeekResult::Nowhere,
        }
    }

    /// The nearest of `count` sorted steps in the direction of the search.
    fn nearest(&self, count: usize, step_of: impl Fn(usize) -> Step) -> Option<Step> {
        let index = match self.direction {
            Direction::Forward => {
                Some(bisect(count, |index| step_of(index) <= self.start)).filter(|&index| index < count)
            }
            Direction::Back => bisect(count, |index| step_of(index) < self.start).checked_sub(1),
        };
        index.map(step_of)
    }

    /// Whether a chapter's summary and the checkpoints around it show that the goal is not in it.
    fn can_skip(&self, run: &Run, chapter: usize) -> bool {
        let Some(summary) = run.summary(chapter) else { return false };
        let contents = &summary.contents;
        let first = *run.states(chapter).start();
        // Whether the thread spends the whole chapter inside a call that is no older than this one.
        let is_inside = |oldest: Step| {
            let known = summary.outlasting.iter().find(|&&(thread, _)| thread == self.thread);
            let found = || {
                let [_, after] = run.around(chapter);
                after.callers(after.innermost_call(after.first(), self.thread)).find(|&call| call <= first)
            };
            known
                .map(|&(_, call)| call)
                .or_else(found)
                .is_some_and(|call| call >= oldest && call != Step::TOP_LEVEL)
        };
        match &self.goal {
            Goal::Lines(lines) => {
                !contents.begun.iter().any(|&start| lines.iter().any(|line| line.contains(start)))
            }
            Goal::Exception => !contents.has_exceptions,
            Goal::Suspension => summary.suspensions.is_empty(),
            Goal::ThreadSwitch => {
                !contents.has_switches
                    && run.summary(chapter + 1).is_some_and(|next| !next.contents.has_switches)
            }
            Goal::Over => is_inside(self.call + 1),
            Goal::Out => is_inside(self.call),
            Goal::Matching(Query::Rule(rule)) => run
                .head()
                .vocabulary()
                .rules
                .iter()
                .position(|(name, _)| name == rule)
                .is_some_and(|bit| contents.rules >> bit & 1 == 0),
            Goal::Matching(Query::Subject(subject)) => {
                !run.head().mentions(*subject, Within::Chapter(contents))
            }
            Goal::Matching(Query::Variable(key)) => {
                let [before, after] = run.around(chapter);
                after.variable_with(*key) == Presence::NotYet
                    || before.variable_with(*key) == Presence::Collected
            }
            _ => false,
        }
    }

    /// Starts to search a chapter. The handles of another chapter are not valid in it.
    fn enter(&mut self, recording: &dyn Recording) {
        let is_first = self.chapter.replace(recording.first()).is_none();
        if let Goal::Change(opened) = &mut self.goal {
            if !is_first || !(recording.first() + 1..=recording.last()).contains(&self.at.max(Step(1))) {
                opened.clear();
            }
            // The state last looked at is in this chapter too.
            let digest = Picture::digest(recording, self.at, opened);
            match &mut self.earliest {
                Some((_, other)) => *other = digest,
                None => self.digest = digest,
            }
        }
    }

    /// Goes through the states of one chapter up to `edge`.
    fn search_chapter(
        &mut self,
        recording: &dyn Recording,
        edge: Step,
        most: u32,
        work_done: &mut u32,
    ) -> Option<Step> {
        let is_new = self.chapter != Some(recording.first());
        if is_new {
            self.enter(recording);
        }
        let listed = match self.goal {
            Goal::Exception => Some(self.nearest(recording.recorded().exceptions.len(), |index| {
                recording.recorded().exceptions[index]
            })),
            Goal::Suspension => {
                let own = recording.recorded().suspensions;
                Some(self.nearest(own.len(), |index| recording.suspension(own.start + index).step))
            }
            Goal::Matching(Query::Variable(key)) if is_new || self.variable.is_none() => {
                self.variable = recording.variable_with(key).variable();
                self.variable.is_none().then_some(None)
            }
            _ => None,
        };
        if let Some(found) = listed {
            self.at = edge;
            *work_done += most / 4 + 1;
            return found;
        }
        while self.at != edge && *work_done < most {
            self.at = if self.direction == Direction::Forward { self.at + 1 } else { self.at - 1 };
            *work_done += 1;
            if let Goal::Change(opened) = &self.goal
                && recording.next(self.at).is_none_or(|next| self.library || !next.library)
            {
                *work_done += STEPS_PER_PICTURE;
                match (Picture::digest(recording, self.at, opened), self.earliest) {
                    (digest, Some((earliest, other))) if digest != other => return Some(earliest),
                    (digest, None) if digest == self.digest => {}
                    _ if self.direction == Direction::Forward => return Some(self.at),
                    (digest, _) => self.earliest = Some((self.at, digest)),
                }
            }
            if self.is_at_goal(recording) || (matches!(self.goal, Goal::Out) && self.at == recording.last()) {
                return Some(self.at);
            }
        }
        None
    }

    fn is_at_goal(&mut self, recording: &dyn Recording) -> bool {
        let at = self.at;
        let library = self.library;
        let visible = |step: &Transition| library || !step.library;
        // A search stops after the step that it finds; every other goal stops before one.
        if let Goal::Matching(query) = self.goal {
            let matches = |step: Step| match query {
                Query::Rule(rule) => recording.transition(step).rule == rule,
                Query::Subject(subject) => recording.mentions(subject, Within::Step(step)),
                Query::Variable(_) => self
                    .variable
                    .is_some_and(|it| recording.mentions(Subject::Variable(it), Within::Step(step))),
            };
            return at > Step::START
                && matches(at)
                && (matches!(query, Query::Variable(_) | Query::Subject(Subject::Method(..)))
                    || visible(&recording.transition(at)));
        }
        let Some(next) = recording.next(at) else { return false };
        let begins = next.begins_statement && visible(&next);
        match &self.goal {
            Goal::Step => visible(&next),
            Goal::Statement => begins,
            Goal::Lines(lines) => {
                next.begins_statement && lines.iter().any(|line| line.contains(next.span.start))
            }
            Goal::ThreadSwitch => at > Step::START && recording.transition(at).thread != next.thread,

            Goal::Out => {
                let ended = || {
                    recording.transition(at).thread == self.thread
                        && recording.thread(at, self.thread).activity.is_over()
                };
                (next.thread == self.thread && next.call < self.call && visible(&next))
                    || (next.thread != self.thread && ended())
            }
            // Calls are numbered by their steps, so going forward a lower number is a caller.
            Goal::Over if next.thread == self.thread => {
                match self.direction {
                    Direction::Forward => self.call = self.call.min(next.call),
                    Direction::Back if at + 1 == self.call => self.call = next.call,
                    Direction::Back => {}
                }
                begins && next.call == self.call
            }
            Goal::Over => {
                self.direction == Direction::Forward && recording.thread(at, self.thread).activity.is_over()
            }
            _ => false,
        }
    }
}
