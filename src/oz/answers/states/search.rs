//! Looks for a run of the machine that passes through the written states, in their order.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::fit::{Fitter, Misfit, Naming, Stage};
use super::stacks::Texts;
use super::vocabulary::Vocabulary;
use super::written::State;
use crate::oz::compile::Compiled;
use crate::oz::machine::{Machine, Rule};
use crate::source::descend;
use crate::trace::{Status, Step, ThreadId};

/// How many steps may lie between two written states, and in the whole run.
const LONGEST_GAP: u32 = 5000;
const LONGEST_RUN: u32 = 100_000;
/// How many things are compared in one search, and how much is copied to try other schedules.
const MOST_WORK: usize = 30_000_000;
const WORK_PER_STATE: usize = 20;
const MOST_COPIED_BYTES: usize = 300 << 20;

/// A state of one run. `ahead` is the machine `origin` after it has run on under the usual scheduler.
#[derive(Clone)]
pub struct Point {
    origin: Rc<Machine>,
    pub ahead: Rc<Machine>,
    step: Step,
}

impl Point {
    pub fn at(origin: Machine) -> Point {
        let mut ahead = origin.clone();
        ahead.run(Step(LONGEST_RUN));
        Point { step: origin.now(), origin: Rc::new(origin), ahead: Rc::new(ahead) }
    }
}

/// The written state that could not be found, and how it differs from the most similar state of the machine.
pub struct Nearest {
    pub index: usize,
    pub misfit: Misfit,
    /// The rule that leads to that state.
    pub rule: Option<Rule>,
}

pub enum Found {
    /// A run, and the step at which it is in each written state.
    Run(Rc<Machine>, Vec<Step>),
    Misfit(Nearest),
    /// Some states of the machine were left untried.
    CutShort(Option<Nearest>),
}

struct Search<'a> {
    compiled: &'a Compiled,
    vocabulary: &'a Vocabulary,
    are_environments_trimmed: bool,
    states: &'a [State],
    naming: Naming,
    texts: Texts,
    nearest: Option<Nearest>,
    failed: FxHashSet<(usize, Vec<u32>)>,
    fuel: usize,
    copied: usize,
    cut_short: bool,
    /// The steps of the written states that have been found so far, and the run once all have.
    steps: Vec<Step>,
    run: Option<Rc<Machine>>,
}

pub fn search(
    states: &[State],
    start: &Point,
    compiled: &Compiled,
    vocabulary: &Vocabulary,
    are_environments_trimmed: bool,
) -> Found {
    let mut search = Search {
        compiled,
        vocabulary,
        are_environments_trimmed,
        states,
        naming: Naming::default(),
        texts: Texts::default(),
        nearest: None,
        failed: FxHashSet::default(),
        fuel: MOST_WORK,
        copied: 0,
        cut_short: false,
        steps: Vec::new(),
        run: None,
    };
    search.from(0, start);
    match (search.run, search.nearest) {
        (Some(run), _) => Found::Run(run, search.steps),
        (None, Some(nearest)) if !search.cut_short && search.fuel > 0 => Found::Misfit(nearest),
        (None, nearest) => Found::CutShort(nearest),
    }
}

/// Two runs with the same key are in the same state. Each thread has taken the same number of steps in both,
/// and the threads have used cells, ports and thread numbers in the same order.
fn key(machine: &Machine, step: Step) -> Vec<u32> {
    let mut taken = vec![0; machine.thread_count(step) as usize];
    let mut order = Vec::new();
    for earlier in Step::all(Step(1)..=step) {
        let thread = machine.history().thread(earlier);
        let rule = machine.rule(earlier);
        taken[thread.index() as usize] += u32::from(rule != Rule::Suspend);
        order.extend(matches!(rule, Rule::Exchange | Rule::Send | Rule::Thread).then_some(thread));
    }
    let waits = |thread| machine.wait_of(step, thread).is_some();
    let places = taken
        .iter()
        .zip((0..).map(ThreadId::from_index))
        .map(|(taken, thread)| taken * 2 + u32::from(waits(thread)));
    places.chain([u32::MAX]).chain(order.into_iter().map(|thread| thread.0)).collect()
}

impl Search<'_> {
    /// Whether the written states from `index` on are found at or after `point`.
    fn from(&mut self, index: usize, point: &Point) -> bool {
        let ahead = &*point.ahead;
        let names = self.naming.order.len();
        self.steps.truncate(index.saturating_sub(1));
        self.steps.extend((index > 0).then_some(point.step));
        if index == self.states.len() {
            self.run = Some(point.ahead.clone());
            return true;
        }
        let has_one_thread = !ahead.has_threads();
        let end = ahead.now().min(point.step + LONGEST_GAP);
        let mut tried = Vec::new();
        for step in Step::all(point.step..=end) {
            if self.fuel == 0 {
                return false;
            }
            if self.fits(index, ahead, step, point.step) {
                // With one thread, a later state under the same names can only do worse.
                let naming = self.naming.order[names..].to_vec();
                let is_new = if has_one_thread {
                    !tried.contains(&naming)
                } else {
                    !self.failed.contains(&(index, key(ahead, step)))
                };
                if is_new && descend(|| self.from(index + 1, &Point { step, ..point.clone() })) {
                    return true;
                } else if !has_one_thread {
                    self.fuel = self.fuel.saturating_sub(step.0 as usize);
                    self.failed.insert((index, key(ahead, step)));
                }
                tried.push(naming);
            }
            self.naming.truncate(names);
        }
        self.cut_short |= tried.is_empty() && (end < ahead.now() || ahead.status() == Status::Running);
        !has_one_thread && self.other_schedules(index, point)
    }

    /// The search is breadth first, so that it finds the nearest state first.
    fn other_schedules(&mut self, index: usize, point: &Point) -> bool {
        let mut first = (*point.origin).clone();
        let names = self.naming.order.len();
        first.run(point.step);
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([first]);
        while let Some(machine) = pending.pop_front() {
            let mut choices: Vec<Option<ThreadId>> = machine.scheduler().candidates().map(Some).collect();
            choices.extend((choices.is_empty() && machine.status() == Status::Running).then_some(None));
            for choice in choices {
                self.copied += machine.bytes() + 2000;
                if self.copied > MOST_COPIED_BYTES || self.fuel == 0 {
                    self.cut_short = true;
                    return false;
                }
                let mut next = machine.clone();
                if let Some(thread) = choice {
                    next.choose(thread, 1);
                }
                next.run(machine.now() + 1);
                let key = key(&next, next.now());
                if !seen.insert(key.clone()) {
                    continue;
                } else if self.fits(index, &next, next.now(), point.step) && self.failed.insert((index, key))
                {
                    let point = Point::at(next.clone());
                    self.copied += point.ahead.bytes();
                    if descend(|| self.from(index + 1, &point)) {
                        return true;
                    }
                }
                self.naming.truncate(names);
                pending.push_back(next);
            }
        }
        false
    }

    /// Whether written state `index` is the machine's state at `step`. The written state before it was found
    /// at `since`.
    fn fits(&mut self, index: usize, machine: &Machine, step: Step, since: Step) -> bool {
        self.fuel = self.fuel.saturating_sub(WORK_PER_STATE);
        if self.fuel == 0 {
            return false;
        }
        let mut fitter = Fitter {
            compiled: self.compiled,
            vocabulary: self.vocabulary,
            are_environments_trimmed: self.are_environments_trimmed,
            machine,
            step,
            naming: &mut self.naming,
            texts: &mut self.texts,
            used: Vec::new(),
            fitted: 0,
            fuel: &mut self.fuel,
        };
        let Err(misfit) = fitter.state(&self.states[index]) else { return true };
        // Until its statements fit some state, the best guess is that the next one was meant.
        let rank = |misfit: &Misfit| {
            if misfit.stage > Stage::Statement {
                (2, Some(misfit.stage), misfit.fitted)
            } else {
                (usize::from(misfit.fitted > 0), None, misfit.fitted)
            }
        };
        let is_previous_state =
            step == since && index > 0 && step < machine.now() && misfit.stage <= Stage::Statement;
        if !is_previous_state
            && self.fuel > 0
            && self.nearest.as_ref().is_none_or(|it| (it.index, rank(&it.misfit)) < (index, rank(&misfit)))
        {
            let rule = (step > Step::START).then(|| machine.rule(step));
            self.nearest = Some(Nearest { index, misfit, rule });
        }
        false
    }
}
