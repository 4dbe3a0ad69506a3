//! Which variables can still be reached in a state, found a little at a time.

use std::ops::Range;

use super::{Node, Recording, Step, VariableId};

const MOST_INSPECTED: u32 = 100_000;

pub struct Reach {
    pub step: Step,
    pending: Vec<Node>,
    /// A bit for each node, by kind.
    marks: Vec<Vec<u64>>,
    pub visited: usize,
}

impl Reach {
    pub fn new(recording: &dyn Recording, step: Step) -> Reach {
        let mut roots = Vec::new();
        recording.edges(step, None, &mut roots);
        Reach::from(step, roots)
    }

    /// The whole answer, if it takes no more than `most` visits.
    pub fn within(recording: &dyn Recording, step: Step, most: usize) -> Option<Reach> {
        let mut reach = Reach::new(recording, step);
        reach.advance(recording, most).then_some(reach)
    }

    pub fn from(step: Step, roots: Vec<Node>) -> Reach {
        Reach { step, pending: roots, marks: vec![Vec::new()], visited: 0 }
    }

    /// Visits up to `most` nodes. Returns whether the answer is complete.
    pub fn advance(&mut self, recording: &dyn Recording, most: usize) -> bool {
        for _ in 0..most {
            let Some(node) = self.pending.pop() else { break };
            let kind = usize::from(node.kind);
            let word = node.index as usize / 64;
            let bit = 1 << (node.index % 64);
            self.marks.resize(self.marks.len().max(kind + 1), Vec::new());
            let marks = &mut self.marks[kind];
            marks.resize(marks.len().max(word + 1), 0);
            if marks[word] & bit == 0 {
                marks[word] |= bit;
                self.visited += 1;
                recording.edges(self.step, Some(node), &mut self.pending);
            }
        }
        self.is_complete()
    }

    pub fn is_complete(&self) -> bool {
        self.pending.is_empty()
    }

    /// The variables that have been reached and whose numbers are in a range, oldest first.
    pub fn variables(&self, range: Range<u32>) -> impl DoubleEndedIterator<Item = VariableId> {
        let marks = &self.marks[0];
        let Range { start, end } = range;
        let words =
            (start / 64..end.div_ceil(64).min(marks.len() as u32)).filter(|&word| marks[word as usize] != 0);
        words
            .flat_map(|word| VariableId::all(word * 64..word * 64 + 64))
            .filter(move |&id| (start..end).contains(&id.0) && self.holds(id))
    }

    pub fn variable_count(&self) -> usize {
        self.marks[0].iter().map(|word| word.count_ones() as usize).sum()
    }

    /// How many variables are unreachable. The library's are counted only if `library` is set, or if the
    /// store is too large to tell them apart.
    pub fn unreachable(&self, recording: &dyn Recording, library: bool) -> usize {
        match recording.counts(self.step).variables {
            count if library || count > MOST_INSPECTED => {
                (count as usize).saturating_sub(self.variable_count())
            }
            count => VariableId::all(0..count)
                .filter(|&id| !self.holds(id) && !recording.variable(self.step, id).library)
                .count(),
        }
    }

    pub fn holds(&self, variable: VariableId) -> bool {
        self.marks[0].get(variable.index() / 64).is_some_and(|word| word >> (variable.0 % 64) & 1 == 1)
    }
}
