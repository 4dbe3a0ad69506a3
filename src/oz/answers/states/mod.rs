//! Execution states written by hand: whether the machine can pass through them, in that order.

mod fit;
mod store;
mod syntax;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Judgement, Verdict};
use crate::oz::compile::{Compiled, own_binders};
use crate::oz::kernel::Purpose;
use crate::oz::machine::{Machine, Rule};
use crate::oz::recording::{Recompile, rule_words};
use crate::source::text::counted;
use crate::source::{Assured, Diagnostic, Severity, Sources, TextOrigin, descend};
use crate::trace::{Options, Refusal, Status, Step, ThreadId};
use fit::{Fitter, Misfit, Naming, Stage, Texts};
use syntax::{State, normalised_word};

/// How many steps may lie between two written states, and in the whole run.
const LONGEST_GAP: u32 = 5000;
const LONGEST_RUN: u32 = 100_000;
/// How many states of the machine are compared with written ones, and how much is copied to try other
/// schedules.
const MOST_FITS: usize = 1_000_000;
const MOST_COPIED_BYTES: usize = 300 << 20;

/// A state of one run. `ahead` is the machine `origin` after it has run on under the usual scheduler.
#[derive(Clone)]
struct Point {
    origin: Rc<Machine>,
    ahead: Rc<Machine>,
    step: Step,
}

/// The written state that could not be found, and how it differs from the most similar state of the machine.
struct Nearest {
    index: usize,
    misfit: Misfit,
    /// The rule that leads to that state.
    rule: Option<Rule>,
}

struct Search<'a> {
    compiled: &'a Compiled,
    declared: FxHashSet<String>,
    states: &'a [State],
    naming: Naming,
    texts: Texts,
    nearest: Option<Nearest>,
    failed: FxHashSet<(usize, Vec<u32>)>,
    fits: usize,
    copied: usize,
    /// Whether some states of the machine were left untried.
    cut_short: bool,
    /// Whether the last written state is one in which nothing can move.
    ended: bool,
}

/// An error means that the program has a fault.
pub fn check_states(
    name: &str,
    text: &str,
    program: &Recompile,
    options: &Options,
) -> Result<Judgement, Refusal> {
    let options = Options { open: true, feeds: Vec::new(), ..options.clone() };
    let compiled = program(&options)?;
    let mut sources = Sources::default();
    let parsed = match syntax::parse(&sources.add(name, text, TextOrigin::Program)) {
        Ok(states) if states.is_empty() => Err(Diagnostic::error(format!("{name} has no state in it"))),
        parsed => parsed,
    };
    let states = match parsed {
        Ok(states) => states,
        Err(fault) => return Ok(Refusal { sources, diagnostics: vec![fault], ..Refusal::default() }.into()),
    };
    let symbols = &compiled.program.store.symbols;
    let written = own_binders(&compiled.program.code).filter(|binder| binder.purpose == Purpose::Written);
    let declared = written.map(|binder| normalised_word(symbols.text(binder.name))).collect();
    let mut search = Search {
        compiled: &compiled,
        declared,
        states: &states,
        naming: Naming::default(),
        texts: Texts::default(),
        nearest: None,
        failed: FxHashSet::default(),
        fits: 0,
        copied: 0,
        cut_short: false,
        ended: false,
    };
    let start = search.point(Machine::new(compiled.program.clone(), Rc::new(options)));
    let found = search.from(0, &start);
    let all = format!(
        "{}, in a run of {}",
        counted(states.len(), "state"),
        counted(start.ahead.now().0 as usize, "step")
    );
    let (verdict, summary, messages) = match search.nearest.filter(|_| !found) {
        None if found && search.ended => {
            (Verdict::Right, format!("the machine passes through its {all}"), Vec::new())
        }
        None if found => (
            Verdict::Right,
            format!("the machine passes through its {all} that goes on after the last"),
            Vec::new(),
        ),
        None => (Verdict::CannotTell, "the search ran out of time".to_owned(), Vec::new()),
        Some(Nearest { index, misfit, rule }) => {
            let line = |index: usize| {
                sources.line(states[index].span).assured("a state is in the file").unwrap_or(0)
            };
            let after = index.checked_sub(1).map_or("is no state of this program".to_owned(), |before| {
                format!("does not follow from the one on line {}", line(before))
            });
            let mut message = Diagnostic::error(format!("the state on line {} {after}", line(index)))
                .at(states[index].span.first(1))
                .label(misfit.span, misfit.why.text());
            message.notes.extend(
                rule.map(rule_words)
                    .map(|(name, does)| format!("the rule that applies is `{name}`: it {does}")),
            );
            if search.cut_short {
                message.severity = Severity::Note;
                (
                    Verdict::CannotTell,
                    format!(
                        "the state on line {} was not found, but the run is too long or has too many schedules to try them all",
                        line(index)
                    ),
                    vec![message],
                )
            } else {
                (Verdict::Wrong, format!("the first wrong state is on line {}", line(index)), vec![message])
            }
        }
    };
    Ok(Judgement { verdict, summary, messages, sources })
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
    fn point(&mut self, origin: Machine) -> Point {
        let mut ahead = origin.clone();
        ahead.run(Step(LONGEST_RUN));
        self.copied += ahead.bytes();
        Point { step: origin.now(), origin: Rc::new(origin), ahead: Rc::new(ahead) }
    }

    /// Whether the written states from `index` on are found at or after `point`.
    fn from(&mut self, index: usize, point: &Point) -> bool {
        let ahead = &*point.ahead;
        let names = self.naming.order.len();
        if index == self.states.len() {
            let only_waits = |step| ahead.rule(step) == Rule::Suspend;
            self.ended =
                Step::all(point.step + 1..=ahead.now()).all(only_waits) && ahead.status() != Status::Running;
            return true;
        }
        let has_one_thread = !ahead.has_threads();
        let end = ahead.now().min(point.step + LONGEST_GAP);
        let mut tried = Vec::new();
        for step in Step::all(point.step..=end) {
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
                    self.fits += step.0 as usize / 20;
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
                if self.copied > MOST_COPIED_BYTES || self.fits > MOST_FITS {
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
                    let point = self.point(next.clone());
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
        self.fits += 1;
        if self.fits > MOST_FITS {
            self.cut_short = true;
            return false;
        }
        let mut fitter = Fitter {
            compiled: self.compiled,
            declared: &self.declared,
            machine,
            step,
            naming: &mut self.naming,
            texts: &mut self.texts,
            used: Vec::new(),
            library: Vec::new(),
            fitted: 0,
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
            && self.nearest.as_ref().is_none_or(|it| (it.index, rank(&it.misfit)) < (index, rank(&misfit)))
        {
            let rule = (step > Step::START).then(|| machine.rule(step));
            self.nearest = Some(Nearest { index, misfit, rule });
        }
        false
    }
}
