//! Which statements the steps of a chapter have run, and how often.

use super::history::STATEMENT;
use super::{Machine, Rule, SemanticStatement};
use crate::oz::kernel::StatementId;
use crate::trace::{Step, ThreadId};

pub struct Tally {
    /// How often each statement was popped. There is a row for each thread asked about, and a last row for all others.
    pub counts: Vec<Vec<u32>>,
    /// A bit for each rule.
    pub rules: u32,
    pub has_switches: bool,
}

impl Machine {
    /// The records of each stretch of steps that one thread takes without a break.
    fn stretches(&self, until: Step) -> impl Iterator<Item = (ThreadId, &[SemanticStatement])> {
        let history = &self.history;
        let runs = &self.history.runs;
        let mut rest = &history.steps[1..=(until - history.first) as usize];
        let ends = runs.iter().skip(1).map(|&(first, _)| first - 1).chain([until]);
        runs.iter().zip(ends).map(move |(&(_, thread), end)| {
            let own;
            (own, rest) = rest.split_at(rest.len() - (until - end.min(until)) as usize);
            (thread, own)
        })
    }

    /// Counts the steps up to state `until`.
    pub fn tally(&self, threads: &[ThreadId], until: Step) -> Tally {
        let mut counts = vec![Vec::new(); threads.len() + 1];
        let mut rules = 0;
        for (thread, records) in self.stretches(until) {
            let counts =
                &mut counts[threads.iter().position(|&other| other == thread).unwrap_or(threads.len())];
            if counts.is_empty() {
                *counts = vec![0; self.code.statements.len()];
            }
            let counts = &mut counts[..];
            for record in records {
                match counts.get_mut(record.statement.index()) {
                    Some(count) => *count += 1,
                    None => rules |= count_named(record.statement, counts),
                }
            }
        }
        let mut tally = Tally { counts, rules, has_switches: self.history.runs.len() > 1 };
        tally.rules |=
            tally.statements().fold(0, |all, id| all | 1 << Rule::of(&self.code.statement(id).form) as u32);
        tally
    }
}

/// Counts a record that names its rule, and gives the bit of that rule.
#[cold]
#[inline(never)]
fn count_named(record: StatementId, counts: &mut [u32]) -> u32 {
    let Some(rule) = Rule::named_in(record) else { return 0 };
    counts[(record.0 & STATEMENT) as usize] += u32::from(!rule.only_pushes());
    1 << rule as u32
}

impl Tally {
    /// The statements that have been popped. A statement may come more than once.
    pub fn statements(&self) -> impl Iterator<Item = StatementId> {
        self.counts.iter().flat_map(|counts| {
            (0..).zip(counts).filter(|&(_, &count)| count > 0).map(|(id, _)| StatementId(id))
        })
    }
}
