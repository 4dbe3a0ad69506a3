//! The denotational semantics, as in the course's equations. It shares only expressions with the machine.
//!
//! ⟨out n, ω⟩ is kept as a list of outputs beside ω, since all three extensions pass through it.

mod general_value;
mod linear;
mod symbolic;
mod wording;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

pub use symbolic::derive_symbolically;
#[cfg(feature = "harness")]
pub use symbolic::instance;

use crate::lis::expression::{Evaluator, Expression, Integer, State, Variable};
use crate::lis::machine::numbers;
use crate::lis::program::{Command, CommandId, Program};
use crate::source::{Assured, Span, descend};
use crate::trace::{Options, Status, UNBROKEN_STEPS, WORK_PER_STEP};

/// A derivation shows this many rounds of each loop and this many lines, and says what it leaves out.
const ROUNDS_SHOWN: u64 = 50;
const LINES_SHOWN: usize = 10_000;
/// To find a state that comes back, a loop remembers its first states, and later one state at each power of two.
const STATES_REMEMBERED: u64 = 1024;
/// A symbolic derivation gives up if it has more cases than this.
const MOST_CASES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    State(State),
    Abort(State),
    /// A loop came back to a state without reading or writing.
    Bottom,
    /// A loop came back to a state without reading, and writes on every round.
    Endless,
    /// The limit ran out while Fⁿ⊥ was still undefined, or outside any loop.
    Unknown(Option<u64>),
    /// ⟨in, λn. …⟩, with no input left.
    Input(Variable, State),
}

/// How the meaning of a command is extended to the result of the command before it. See [`star`] and [`plus`].
#[derive(Clone, Copy)]
enum Extension {
    Star,
    Plus,
}

pub struct Denotation<'a> {
    program: &'a Program,
    evaluator: Evaluator,
    input: VecDeque<Integer>,
    output: Vec<Integer>,
    fuel: u64,
    /// The derivation so far, if one is wanted here.
    lines: Option<Vec<String>>,
    depth: usize,
    /// These describe the loop that ended last: how many times F was applied, where its output starts, and
    /// whether it read input.
    rounds: u64,
    first_output: usize,
    has_read: bool,
}

pub struct Derivation {
    pub lines: Vec<String>,
    pub status: Status,
    /// Whether a limit ran out before the meaning was known.
    pub cut_short: bool,
    pub zero_divisions: Vec<Span>,
}

/// ⟦c⟧σ for the whole program.
pub fn derive(program: &Program, options: &Options) -> Derivation {
    let given = options.input.iter().chain(&options.feeds).filter_map(|text| numbers(text)).flatten();
    let mut denotation = Denotation::new(
        program,
        given.collect(),
        options.max_steps.unwrap_or(UNBROKEN_STEPS).into(),
        options.max_integer_bits(),
    );
    denotation.lines = Some(wording::labels(program));
    let start = program.start(options);
    let meaning = denotation.command(program.root(), start.clone());
    let mut lines =
        denotation.lines.take().assured("a loop gives back the lines that it hides").unwrap_or_default();
    if lines.len() >= LINES_SHOWN {
        lines.push(format!("… the derivation is shown up to {LINES_SHOWN} lines"));
    }
    lines.push(format!("⟦c⟧{} {}", program.state_text(&start), denotation.conclusion(&meaning)));
    let status = match meaning {
        Meaning::State(_) => Status::Finished,
        Meaning::Abort(_) => Status::Error,
        Meaning::Input(..) => Status::Suspended,
        Meaning::Bottom | Meaning::Endless | Meaning::Unknown(_) => Status::Limit,
    };
    Derivation {
        lines,
        status,
        cut_short: matches!(meaning, Meaning::Unknown(_)),
        zero_divisions: denotation.evaluator.zero_divisions,
    }
}

impl<'a> Denotation<'a> {
    pub fn new(program: &'a Program, input: VecDeque<Integer>, fuel: u64, max_bits: u64) -> Denotation<'a> {
        Denotation {
            program,
            evaluator: Evaluator::new(max_bits),
            input,
            output: Vec::new(),
            fuel,
            lines: None,
            depth: 0,
            rounds: 0,
            first_output: 0,
            has_read: false,
        }
    }

    /// ⟦c⟧σ
    pub fn command(&mut self, id: CommandId, state: State) -> Meaning {
        self.add_line(|this| this.equation(id, &state, &this.program.state_text(&state)));
        self.fuel = self.fuel.saturating_sub(1);
        descend(|| self.meaning(id, state)).unwrap_or(Meaning::Unknown(None))
    }

    /// Returns None if an integer grows too large.
    fn meaning(&mut self, id: CommandId, state: State) -> Option<Meaning> {
        Some(match self.program.command(id) {
            Command::Skip => Meaning::State(state),
            Command::Fail => Meaning::Abort(state),
            Command::Assign(variable, value) => {
                Meaning::State(updated(*variable, self.value(value, &state)?, state))
            }
            Command::If(test, then, otherwise) => {
                let branch = if self.value(test, &state)?.is_true() { then } else { otherwise };
                self.command(*branch, state)
            }
            Command::Sequence(first, second) => {
                let so_far = self.inner(*first, state);
                self.add_extension_line(Extension::Star, *second, &so_far);
                star(|state| self.command(*second, state), so_far)
            }
            Command::Catchin(body, handler) => {
                let so_far = self.inner(*body, state);
                self.add_extension_line(Extension::Plus, *handler, &so_far);
                plus(|state| self.command(*handler, state), so_far)
            }
            Command::Newvar(variable, value, body) => {
                let old = state[*variable].clone();
                let local = self.value(value, &state)?;
                let inside = self.inner(*body, updated(*variable, local, state));
                let before = self.lines.is_some().then(|| self.text(&inside));
                let after = dagger(|state| updated(*variable, old.clone(), state), inside);
                if let Some(before) = before {
                    self.add_line(|this| {
                        format!(
                            "{}† {before} = {}",
                            this.restoring_function(*variable, &old),
                            this.text(&after)
                        )
                    });
                }
                after
            }
            Command::While(test, body) => self.limit_of_chain(test, *body, state),
            Command::Output(value) => {
                let number = self.value(value, &state)?;
                self.output.push(number);
                Meaning::State(state)
            }
            Command::Input(variable) => match self.input.pop_front() {
                Some(number) => Meaning::State(updated(*variable, number, state)),
                None => Meaning::Input(*variable, state),
            },
        })
    }

    /// ⊔ Fⁱ⊥ at σ, where F w σ = w*(⟦c⟧σ) if ⟦b⟧σ, and σ otherwise. Each round applies F once more.
    fn limit_of_chain(&mut self, test: &Expression, body: CommandId, mut state: State) -> Meaning {
        let start = self.lines.is_some().then(|| self.program.state_text(&state));
        let mut seen = FxHashSet::default();
        let mut unread = self.input.len();
        let written = self.output.len();
        let mut rounds = 0u64;
        let mut hidden = None;
        let unread_at_start = unread;
        let meaning = loop {
            if unread != self.input.len() {
                seen = FxHashSet::default();
                unread = self.input.len();
            }
            if seen.contains(&state) {
                break if self.output.len() > written { Meaning::Endless } else { Meaning::Bottom };
            } else if rounds < STATES_REMEMBERED || rounds.is_power_of_two() {
                seen.insert(state.clone());
            }
            let Some(holds) = self.value(test, &state).filter(|_| self.fuel > 0) else {
                break Meaning::Unknown(Some(rounds));
            };
            if rounds == ROUNDS_SHOWN {
                self.add_line(|_| format!("… the rounds after the first {ROUNDS_SHOWN} are not shown"));
                hidden = self.lines.take();
            }
            rounds += 1;
            self.add_line(|this| this.round(test, body, &state, holds.is_true()));
            match if holds.is_true() { self.inner(body, state) } else { break Meaning::State(state) } {
                Meaning::State(next) => state = next,
                Meaning::Unknown(None) => break Meaning::Unknown(Some(rounds - 1)),
                other => break other,
            }
        };
        self.first_output = written;
        self.has_read = self.input.len() < unread_at_start;
        self.rounds = rounds;
        self.lines = hidden.or(self.lines.take());
        if let Some(start) = start {
            self.add_line(|this| this.chain(&start, &meaning).join("; "));
        }
        meaning
    }

    /// Long expressions and large integers use up the limit faster.
    fn value(&mut self, expression: &Expression, state: &State) -> Option<Integer> {
        let value = self.evaluator.value(expression, state);
        self.fuel = self.fuel.saturating_sub(std::mem::take(&mut self.evaluator.work) / WORK_PER_STEP);
        value
    }

    fn inner(&mut self, id: CommandId, state: State) -> Meaning {
        self.depth += 1;
        let meaning = self.command(id, state);
        self.depth -= 1;
        meaning
    }
}

/// [σ | v : n]
fn updated(variable: Variable, value: Integer, mut state: State) -> State {
    state[variable] = value;
    state
}

/// f*: go on unless aborted.
fn star(function: impl FnOnce(State) -> Meaning, meaning: Meaning) -> Meaning {
    match meaning {
        Meaning::State(state) => function(state),
        other => other,
    }
}

/// f+: go on only if aborted.
fn plus(function: impl FnOnce(State) -> Meaning, meaning: Meaning) -> Meaning {
    match meaning {
        Meaning::Abort(state) => function(state),
        other => other,
    }
}

/// f†: change the state, aborted or not.
fn dagger(function: impl FnOnce(State) -> State, meaning: Meaning) -> Meaning {
    match meaning {
        Meaning::State(state) => Meaning::State(function(state)),
        Meaning::Abort(state) => Meaning::Abort(function(state)),
        other => other,
    }
}
