//! The outcomes that different schedules give.
//!
//! The search runs the program again for each path of a depth-first walk, and reduces it in two ways.
//! A step that no other thread can tell from a later or earlier one is taken at once, without a
//! choice. Among the rest, sleep sets skip the orders that only swap steps which commute.
//!
//! Binding a variable is such a private step until a run shows that another thread races with it
//! (see `races`). Its statement is then marked, and the search starts again.

mod access;
mod causes;
mod marks;
mod races;
mod story;

use rustc_hash::FxHashMap;

use super::OzRecording;
use super::machine::{STEPS_PER_MILLISECOND, State, TIME_SLICE};
use crate::trace::{Options, Schedule, Status, Step, Stores, ThreadId, Timeline, Turn, Turns};
use access::Access;
use causes::{Evidence, Shared};
use marks::Marks;
pub use story::{Moment, Story};

/// How long one run may be, unless the user has set a limit.
pub const STEPS_PER_RUN: u32 = 200_000;
/// The whole search may take this many steps for each run that it is allowed.
const AVERAGE_STEPS: u64 = 500;
/// A thread that has taken this many steps in a row is tried last, so that a busy wait lets others on.
const LONGEST_STREAK: u32 = 200;
/// A depth-first walk that is cut short has varied only the ends of runs, so some random runs follow it.
const RANDOM_RUNS: u64 = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outcome {
    pub output: Vec<String>,
    pub status: Status,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Runs,
    Steps,
    /// Steps moved the clock while a thread slept, so steps that otherwise commute may not.
    Clock,
}

pub struct Exploration {
    /// In order of output.
    pub outcomes: Vec<(Outcome, Turns)>,
    pub runs: u64,
    /// None if the search was exhaustive.
    pub bound: Option<Bound>,
    causes: Vec<Shared>,
}

impl Exploration {
    /// Runs the schedule of one outcome again, and tells it.
    pub fn story(&self, recording: &mut OzRecording, schedule: &Turns) -> Story {
        recording.restart_with(Options { replay: schedule.clone(), ..recording.machine.options().clone() });
        Story::record(recording, &self.causes)
    }
}

struct Fork {
    threads: Vec<ThreadId>,
    taken: usize,
}

/// Who takes the next step of a run.
enum Move {
    Thread(ThreadId),
    /// The step is the machine's own: a trigger fires, or a section starts.
    Machine,
    /// Every thread that could move is in the sleep set, so the run would only repeat another.
    Repetition,
}

struct Search<'a> {
    recording: &'a mut OzRecording,
    marks: Marks,
    evidence: Evidence,
    path: Vec<Fork>,
    random: Option<fastrand::Rng>,
    found: FxHashMap<Outcome, Vec<Turn>>,
    runs: u64,
    steps: u64,
    bound: Option<Bound>,
}

/// Without `reduce`, every step that touches the store is a choice. `progress` is told the runs and
/// outcomes so far.
pub fn explore(
    recording: &mut OzRecording,
    max_runs: u64,
    reduce: bool,
    progress: &mut dyn FnMut(u64, usize),
) -> Exploration {
    let mut search = Search {
        recording,
        marks: Marks::new(!reduce),
        evidence: Evidence::default(),
        path: Vec::new(),
        random: None,
        found: FxHashMap::default(),
        runs: 0,
        steps: 0,
        bound: None,
    };
    let budget = max_runs.saturating_mul(AVERAGE_STEPS);
    search.run_as_usual();
    while search.run() {
        progress(search.runs, search.found.len());
        if search.runs >= max_runs || search.steps >= budget {
            search.bound = search.bound.or(Some(Bound::Runs));
            search.random = Some(fastrand::Rng::with_seed(0));
            for _ in 0..RANDOM_RUNS.min(max_runs / 10) {
                if search.steps < budget + budget / 4 {
                    search.run();
                }
            }
            break;
        }
    }
    let mut found: Vec<_> = std::mem::take(&mut search.found).into_iter().collect();
    found.sort_by(|(left, _), (right, _)| {
        (&left.output, left.status.name()).cmp(&(&right.output, right.status.name()))
    });
    let shortened = |(outcome, turns): (Outcome, Vec<Turn>)| {
        let turns = search.shorten(&outcome, turns);
        (outcome, Turns(turns))
    };
    Exploration {
        outcomes: found.into_iter().map(shortened).collect(),
        runs: search.runs,
        bound: search.bound,
        causes: search.evidence.causes(),
    }
}

impl Search<'_> {
    /// The outcome of `ozstep run` is always listed, even if a thread that never ends starves the search.
    fn run_as_usual(&mut self) {
        self.recording
            .restart_with(Options { schedule: Schedule::Fifo, ..self.recording.machine.options().clone() });
        self.recording.record(Step::MAX);
        let first = Turn {
            thread: ThreadId::MAIN,
            steps: (self.recording.machine.has_threads()).then_some(TIME_SLICE),
        };
        self.found.insert(outcome(self.recording), vec![first]);
    }

    /// Makes one run. Returns whether another is needed.
    fn run(&mut self) -> bool {
        let turns = self.follow_path();
        self.runs += 1;
        self.steps += u64::from(self.recording.last());
        let limited = self.recording.machine.limit().is_some() && self.recording.machine.lacking().is_none();
        self.bound = self.bound.or(limited.then_some(Bound::Steps));
        // Where a limit cuts a run depends only on the schedule, so one such outcome stands for all.
        if let Some(turns) =
            turns.filter(|_| !limited || !self.found.keys().any(|other| other.status == Status::Limit))
        {
            let outcome = outcome(self.recording);
            self.evidence.add(self.recording, &self.marks, &outcome);
            let kept = self.found.entry(outcome).or_insert_with(|| turns.clone());
            if turns.len() < kept.len() {
                *kept = turns;
            }
        }
        if self.marks.learn(&self.recording.machine) {
            self.path.clear();
            self.evidence = Evidence::default();
            return true;
        }
        while self.path.pop_if(|fork| fork.taken + 1 == fork.threads.len()).is_some() {}
        self.path.last_mut().map(|fork| fork.taken += 1).is_some()
    }

    /// Runs along the current path, and gives the turns taken. Gives None if the run only repeats another.
    fn follow_path(&mut self) -> Option<Vec<Turn>> {
        self.recording.restart();
        let mut turns = Vec::<Turn>::new();
        let mut asleep = Vec::<(ThreadId, Access)>::new();
        let mut depth = 0;
        while self.recording.machine.limit().is_none() && self.recording.machine.can_move() {
            let machine = &mut self.recording.machine;
            machine.settle();
            if machine.scheduler().has_sleepers() && u64::from(machine.now()) >= STEPS_PER_MILLISECOND {
                self.bound = self.bound.or(Some(Bound::Clock));
            }
            let streak = turns.last().and_then(|turn| Some((turn.thread, turn.steps?)));
            let thread = match self.next_move(streak, &mut asleep, &mut depth) {
                Move::Thread(thread) => Some(thread),
                Move::Machine => None,
                Move::Repetition => return None,
            };
            let now = self.recording.last();
            if let Some(thread) = thread {
                self.recording.machine.choose(thread, 1);
            }
            self.recording.record(now + 1);
            let Some(thread) = thread.filter(|_| self.recording.last() > now) else { continue };
            let before = turns
                .pop_if(|turn| turn.thread == thread && turn.steps.is_some())
                .and_then(|turn| turn.steps);
            let goes_on = self.recording.machine.thread(thread).state() == State::Runnable;
            turns.push(Turn { thread, steps: goes_on.then(|| before.unwrap_or(0) + 1) });
        }
        Some(turns)
    }

    fn next_move(
        &mut self,
        streak: Option<(ThreadId, u32)>,
        asleep: &mut Vec<(ThreadId, Access)>,
        depth: &mut usize,
    ) -> Move {
        let machine = &self.recording.machine;
        let access = |thread| Access::of(machine, machine.thread(thread).top, &self.marks);
        let is_asleep = |thread: ThreadId| asleep.iter().any(|&(other, _)| other == thread);
        let private = |&thread: &ThreadId| !is_asleep(thread) && access(thread).is_private();
        if machine.scheduler().candidates().next().is_none() {
            return Move::Machine;
        } else if let Some(thread) =
            streak.map(|(thread, _)| thread).into_iter().chain(machine.scheduler().candidates()).find(private)
        {
            return Move::Thread(thread);
        }
        let mut threads: Vec<ThreadId> =
            machine.scheduler().candidates().filter(|&thread| !is_asleep(thread)).collect();
        threads.sort_by_key(|&thread| match streak {
            Some((same, steps)) if same == thread => {
                if steps < LONGEST_STREAK {
                    0
                } else {
                    u32::MAX
                }
            }
            _ => thread.0,
        });
        if let Some(random) = &mut self.random {
            return random.choice(threads).map_or(Move::Machine, Move::Thread);
        }
        let Some(&(mut thread)) = threads.first() else { return Move::Repetition };
        if threads.len() > 1 {
            if *depth == self.path.len() {
                self.path.push(Fork { threads, taken: 0 });
            }
            let fork = &self.path[*depth];
            asleep.extend(fork.threads[..fork.taken].iter().map(|&tried| (tried, access(tried))));
            thread = fork.threads[fork.taken];
            *depth += 1;
        }
        let taken = access(thread);
        asleep.retain(|(_, other)| taken.commutes_with(other));
        Move::Thread(thread)
    }

    /// Drops the turns at the end that the usual scheduler would take to the same outcome.
    fn shorten(&mut self, wanted: &Outcome, turns: Vec<Turn>) -> Vec<Turn> {
        let options = self.recording.machine.options().clone();
        let mut gives_it = |count: &usize| {
            self.recording
                .restart_with(Options { replay: Turns(turns[..*count].to_vec()), ..options.clone() });
            self.recording.record(Step::MAX);
            outcome(self.recording) == *wanted
        };
        let count = (1..turns.len().min(24)).find(&mut gives_it).unwrap_or(turns.len());
        self.recording.restart_with(options);
        turns[..count].to_vec()
    }
}

fn outcome(recording: &OzRecording) -> Outcome {
    let last = recording.last();
    let output =
        (0..recording.counts(last).lines).map(|line| recording.output(last, line, usize::MAX).text).collect();
    Outcome { output, status: recording.status() }
}
