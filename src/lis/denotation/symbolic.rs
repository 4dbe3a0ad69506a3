//! The meaning of a command in a general state σ, by cases.

use std::collections::VecDeque;

#[cfg(feature = "harness")]
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::general_value::{Outcome, number, outcomes};
use super::linear::{Assumptions, Sum, Unknown};
use super::wording::{brackets, labels};
use super::{Derivation, LINES_SHOWN, MOST_CASES};
use crate::lis::expression::{Expression, Integer};
use crate::lis::program::{Command, CommandId, Program};
use crate::source::descend;
use crate::source::text::{subscript, superscript};
use crate::trace::{Options, Status};

const MOST_COMMANDS: u32 = 50_000;
/// A loop whose test never splits a case is followed for at most this many rounds.
const MOST_ROUNDS: u32 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    State,
    Abort,
    /// A loop has come back to a state, without reading or writing.
    Bottom,
    /// A loop has not ended in the links of its chain that were taken.
    Undecided,
}

#[derive(Clone)]
enum Transfer {
    Input,
    Output(Sum),
}

fn count_inputs(transfers: &[Transfer]) -> usize {
    transfers.iter().filter(|transfer| matches!(transfer, Transfer::Input)).count()
}

#[derive(Clone)]
struct Case {
    assumed: Assumptions,
    /// The input and output so far, in order.
    transfers: Vec<Transfer>,
    state: Vec<Sum>,
    end: End,
}

struct Deriver<'a> {
    program: &'a Program,
    links: u32,
    lines: Vec<String>,
    /// How many loops are being unrolled. Lines are not kept inside a loop.
    open_loops: u32,
    depth: usize,
    fuel: u32,
    explained: FxHashSet<CommandId>,
}

fn cases<'a>(program: &'a Program, options: &Options, links: u32) -> (Deriver<'a>, Case, Option<Vec<Case>>) {
    let mut deriver = Deriver {
        program,
        links,
        lines: labels(program),
        open_loops: 0,
        depth: 0,
        fuel: MOST_COMMANDS,
        explained: FxHashSet::default(),
    };
    let mut start = deriver.general_case();
    for (name, value) in &options.set {
        if let Some((variable, value)) = program.variable(name).zip(Integer::parse(value)) {
            start.state[variable] = Sum::number(value.big());
        }
    }
    let all = deriver.command(program.root(), start.clone());
    (deriver, start, all)
}

/// ⟦c⟧σ for the whole program. Each loop is taken up to F to the power of `links`.
pub fn derive_symbolically(program: &Program, options: &Options, links: u32) -> Derivation {
    let (mut deriver, start, all) = cases(program, options, links);
    let head = format!("⟦c⟧{}", deriver.state(&start));
    deriver.lines.extend(
        (deriver.lines.len() >= LINES_SHOWN)
            .then(|| format!("… the derivation is shown up to {LINES_SHOWN} lines")),
    );
    let last = all.as_ref().map_or_else(
        || vec![format!("{head} has too many cases, or too large ones, to write out")],
        |all| deriver.by_cases(&head, all, false),
    );
    let status = match all.as_deref() {
        None => Status::Limit,
        Some(all) if all.iter().all(|case| case.end == End::Abort) => Status::Error,
        Some(all) if all.iter().all(|case| matches!(case.end, End::Bottom | End::Undecided)) => Status::Limit,
        Some(_) => Status::Finished,
    };
    Derivation {
        lines: [deriver.lines, last].concat(),
        status,
        cut_short: all.is_none(),
        zero_divisions: Vec::new(),
    }
}

/// The cases that hold for these starting values and input: each as its output, its state, and whether it
/// aborts. A case whose meaning is not defined is None. The whole result is None if the derivation gives up.
#[cfg(feature = "harness")]
#[expect(clippy::type_complexity)]
pub fn instance(
    program: &Program,
    start: &[i64],
    input: &[i64],
) -> Option<Vec<Option<(Vec<BigInt>, Vec<BigInt>, bool)>>> {
    let value = |unknown: &Unknown| match unknown {
        Unknown::Start(variable) => BigInt::from(start[*variable]),
        Unknown::Read(number) => BigInt::from(input[(number - 1) % input.len()]),
        Unknown::Other(..) => BigInt::default(),
    };
    let given = |case: Case| {
        let output = case.transfers.iter().filter_map(|transfer| match transfer {
            Transfer::Output(sum) => Some(sum.evaluate(&value)),
            Transfer::Input => None,
        });
        let state = case.state.iter().map(|sum| sum.evaluate(&value));
        matches!(case.end, End::State | End::Abort)
            .then(|| (output.collect(), state.collect(), case.end == End::Abort))
    };
    let (_, _, all) = cases(program, &Options::default(), 4);
    Some(all?.into_iter().filter(|case| case.assumed.hold(&value)).map(given).collect())
}

impl Deriver<'_> {
    fn general_case(&self) -> Case {
        let state =
            (0..self.program.names.len()).map(|variable| Sum::unknown(Unknown::Start(variable))).collect();
        Case { assumed: Assumptions::default(), transfers: Vec::new(), state, end: End::State }
    }

    /// Returns None if there are too many cases, or if they grow too large.
    fn command(&mut self, id: CommandId, case: Case) -> Option<Vec<Case>> {
        self.fuel = self.fuel.checked_sub(1 + (case.state.len() + case.transfers.len()) as u32 / 20)?;
        descend(|| self.meaning(id, case)).filter(|all| all.len() <= MOST_CASES)
    }

    fn inner(&mut self, id: CommandId, case: Case) -> Option<Vec<Case>> {
        self.depth += 1;
        let all = self.command(id, case);
        self.depth -= 1;
        all
    }

    /// Goes on with `next` in the cases that have ended in `end`.
    fn continue_with(&mut self, all: Vec<Case>, end: End, next: CommandId) -> Option<Vec<Case>> {
        let each = |case: Case| {
            if case.end == end {
                self.command(next, Case { end: End::State, ..case })
            } else {
                Some(vec![case])
            }
        };
        Some(all.into_iter().map(each).collect::<Option<Vec<_>>>()?.concat())
    }

    fn meaning(&mut self, id: CommandId, mut case: Case) -> Option<Vec<Case>> {
        let program = self.program;
        let before = case.clone();
        let start = if self.keeps_lines() { self.state(&case) } else { String::new() };
        let of = |part| brackets(program, part);
        match program.command(id) {
            Command::Skip => {}
            Command::Fail => case.end = End::Abort,
            Command::Assign(variable, value) => case.state[*variable] = number(value, &case.state)?,
            Command::Output(value) => case.transfers.push(Transfer::Output(number(value, &case.state)?)),
            Command::Input(variable) => {
                case.transfers.push(Transfer::Input);
                case.state[*variable] = Sum::unknown(Unknown::Read(count_inputs(&case.transfers)));
            }
            Command::Sequence(first, second) | Command::Catchin(first, second) => {
                let (end, sign) = if matches!(program.command(id), Command::Sequence(..)) {
                    (End::State, '*')
                } else {
                    (End::Abort, '+')
                };
                self.add_line(&before, |_| {
                    format!("{}{start} = {}{sign} ({}{start})", of(id), of(*second), of(*first))
                });
                let all = self.inner(*first, case)?;
                return self.continue_with(all, end, *second);
            }
            Command::If(test, then, otherwise) => {
                let mut all = Vec::new();
                for (case, holds) in split(test, &case)? {
                    let branch = if holds { *then } else { *otherwise };
                    self.add_line(&case, |_| format!("{}{start} = {}{start}", of(id), of(branch)));
                    all.extend(self.inner(branch, case)?);
                }
                return Some(all);
            }
            Command::Newvar(variable, value, body) => {
                let local = number(value, &case.state)?;
                let old = std::mem::replace(&mut case.state[*variable], local);
                self.add_line(&before, |this| {
                    let restorer =
                        format!("(λσ′.[σ′ | {} : {}])", program.names[*variable], this.sum(&old, &before));
                    format!("{}{start} = {restorer}† ({}{})", of(id), of(*body), this.state(&case))
                });
                let mut all = self.inner(*body, case)?;
                all.iter_mut().for_each(|case| case.state[*variable] = old.clone());
                return Some(all);
            }
            Command::While(test, body) => {
                self.add_line(&before, |_| format!("{}{start} = (⊔ Fⁱ⊥){start}", of(id)));
                if self.keeps_lines() && self.explained.insert(id) {
                    self.chain(test, *body)?;
                }
                return self.unrolled(test, *body, case, self.links, MOST_ROUNDS);
            }
        }
        self.add_line(&before, |this| {
            format!("{}{start} = {}", of(id), this.ending(&case, before.transfers.len(), false))
        });
        Some(vec![case])
    }

    /// Writes F w σ, and then F¹⊥ to Fⁿ⊥ in a general state.
    fn chain(&mut self, test: &Expression, body: CommandId) -> Option<()> {
        let program = self.program;
        let general_case = self.general_case();
        self.depth += 1;
        self.add_line(&general_case, |_| {
            format!(
                "F w σ = w* ({}σ) if {}, and σ otherwise",
                brackets(program, body),
                program.expression_text(test)
            )
        });
        for link in 1..=self.links {
            let all = self.unrolled(test, body, general_case.clone(), link, link)?;
            for line in self.by_cases(&format!("F{}⊥ σ", superscript(link)), &all, true) {
                self.add_line(&general_case, |_| line);
            }
        }
        self.depth -= 1;
        Some(())
    }

    /// The test is taken at most `rounds` times, and at most `splits` of those may split a case.
    fn unrolled(
        &mut self,
        test: &Expression,
        body: CommandId,
        start: Case,
        splits: u32,
        rounds: u32,
    ) -> Option<Vec<Case>> {
        let mut done = Vec::new();
        let mut pending = VecDeque::from([(start, splits, rounds)]);
        self.open_loops += 1;
        while let Some((case, splits, rounds)) = pending.pop_front() {
            let ways = split(test, &case)?;
            let splits = splits.saturating_sub(u32::from(ways.len() > 1));
            for (case, holds) in ways {
                let transfers = case.transfers.len();
                let state = case.state.clone();
                for next in if holds { self.command(body, case)? } else { vec![case] } {
                    match next.end {
                        End::State if !holds => done.push(next),
                        End::State if next.transfers.len() == transfers && next.state == state => {
                            done.push(Case { end: End::Bottom, ..next })
                        }
                        End::State if splits == 0 || rounds == 1 => {
                            done.push(Case { end: End::Undecided, ..next })
                        }
                        End::State => pending.push_back((next, splits, rounds - 1)),
                        _ => done.push(next),
                    }
                }
            }
            if done.len() + pending.len() > MOST_CASES {
                return None;
            }
        }
        self.open_loops -= 1;
        done.sort_by_key(|case| matches!(case.end, End::Bottom | End::Undecided));
        Some(done)
    }

    fn keeps_lines(&self) -> bool {
        self.open_loops == 0 && self.lines.len() < LINES_SHOWN
    }

    fn add_line(&mut self, case: &Case, line: impl FnOnce(&Self) -> String) {
        if self.keeps_lines() {
            let assumed = case.assumed.text(&|unknown| self.name(unknown));
            let assumed = if assumed.is_empty() { assumed } else { format!(", if {assumed}") };
            self.lines.push(format!("{}{}{assumed}", "  ".repeat(self.depth.min(20)), line(self)));
        }
    }

    fn name(&self, unknown: &Unknown) -> String {
        match unknown {
            Unknown::Start(variable) => format!("σ {}", self.program.names[*variable]),
            Unknown::Read(number) => format!("n{}", subscript(*number as u64)),
            Unknown::Other(..) => String::new(),
        }
    }

    /// The values that the case has fixed are put in.
    fn sum(&self, sum: &Sum, case: &Case) -> String {
        case.assumed.put_into(sum).text(&|unknown| self.name(unknown))
    }

    /// `[σ | x : σ y]`, with only the variables that have changed.
    fn state(&self, case: &Case) -> String {
        let changed = case
            .state
            .iter()
            .enumerate()
            .filter(|&(variable, sum)| *sum != Sum::unknown(Unknown::Start(variable)));
        match changed
            .map(|(variable, sum)| format!(" | {} : {}", self.program.names[variable], self.sum(sum, case)))
            .collect::<String>()
        {
            none if none.is_empty() => "σ".to_owned(),
            changes => format!("[σ{changes}]"),
        }
    }

    /// Writes how a case ends, with its input and output from index `first` on. In a link of a chain, a case that
    /// is undecided is ⊥.
    fn ending(&self, case: &Case, first: usize, in_link: bool) -> String {
        let end = match case.end {
            End::State => self.state(case),
            End::Abort => format!("⟨abort, {}⟩", self.state(case)),
            End::Undecided if !in_link => "…".to_owned(),
            End::Bottom | End::Undecided => "⊥".to_owned(),
        };
        let mut read = count_inputs(&case.transfers[..first]);
        let transfers = case.transfers[first..].iter().map(|transfer| match transfer {
            Transfer::Output(sum) => format!("⟨out {}, ", self.sum(sum, case)),
            Transfer::Input => {
                read += 1;
                format!("⟨in, λ{}.", self.name(&Unknown::Read(read)))
            }
        });
        format!("{}{end}{}", transfers.collect::<String>(), "⟩".repeat(case.transfers.len() - first))
    }

    fn by_cases(&self, head: &str, all: &[Case], in_link: bool) -> Vec<String> {
        let endings: Vec<String> = all.iter().map(|case| self.ending(case, 0, in_link)).collect();
        let remark = |case: &Case| {
            if case.end == End::Undecided && !in_link { " (later links of the chain decide)" } else { "" }
        };
        let in_general =
            |case: &Case| self.ending(&Case { assumed: Assumptions::default(), ..case.clone() }, 0, in_link);
        let general_endings: Vec<String> = all.iter().map(in_general).collect();
        if let Some(same) =
            [&general_endings, &endings].into_iter().find(|all| all.windows(2).all(|pair| pair[0] == pair[1]))
        {
            return vec![format!(
                "{head} = {}{}",
                same.first().map_or("⊥", |it| it),
                all.first().map_or("", remark)
            )];
        }
        let width = endings
            .iter()
            .map(|ending| ending.chars().count())
            .filter(|&width| width < 50)
            .max()
            .unwrap_or(0);
        // The cases without a meaning come last, and those that end alike share a line.
        let (defined, undefined): (Vec<_>, Vec<_>) =
            all.iter().zip(&endings).partition(|(case, _)| matches!(case.end, End::State | End::Abort));
        let mut groups: Vec<(&String, Vec<&Case>)> =
            defined.into_iter().map(|(case, ending)| (ending, vec![case])).collect();
        for (case, ending) in undefined {
            match groups.iter_mut().find(|(other, _)| *other == ending) {
                Some((_, cases)) => cases.push(case),
                None => groups.push((ending, vec![case])),
            }
        }
        let line = |(at, (ending, cases)): (usize, &(&String, Vec<&Case>))| {
            let conditions: Vec<String> =
                cases.iter().map(|case| case.assumed.text(&|unknown| self.name(unknown))).collect();
            let is_the_rest = cases.len() > 1 && at + 1 == groups.len();
            let condition =
                if is_the_rest { "otherwise".to_owned() } else { format!("if {}", conditions.join(" ∨ ")) };
            format!("  {ending:width$}   {condition}{}", remark(cases[0]))
        };
        [format!("{head} =")].into_iter().chain(groups.iter().enumerate().map(line)).collect()
    }
}

/// The cases that a test leaves possible, each with whether it holds there.
fn split(test: &Expression, case: &Case) -> Option<Vec<(Case, bool)>> {
    let possible = |(comparisons, holds): Outcome| {
        let assumed = comparisons.iter().try_fold(case.assumed.clone(), |all, (sum, order, negated)| {
            all.and(&all.put_into(sum), *order, *negated)
        })?;
        Some((Case { assumed, ..case.clone() }, holds))
    };
    Some(outcomes(test, &case.state)?.into_iter().filter_map(possible).collect())
}
