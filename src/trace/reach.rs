//! Which variables can still be reached in a state, found a little at a time.

use super::{Node, Step, Stores, VariableId};

pub struct Reach {
    pub step: Step,
    pending: Vec<Node>,
    /// A bit for each node, by kind.
    marks: Vec<Vec<u64>>,
    pub visited: usize,
}

impl Reach {
    pub fn new(stores: &dyn Stores, step: Step) -> Reach {
        let mut roots = Vec::new();
        stores.roots(step, &mut roots);
        Reach::from(step, roots)
    }

    pub fn from(step: Step, roots: Vec<Node>) -> Reach {
        Reach { step, pending: roots, marks: vec![Vec::new()], visited: 0 }
    }

    /// Visits up to `most` nodes. Returns whether the answer is complete.
    pub fn advance(&mut self, stores: &dyn Stores, most: usize) -> bool {
        for _ in 0..most {
            let Some(node) = self.pending.pop() else { break };
            let (kind, word, bit) =
                (usize::from(node.kind), node.index as usize / 64, 1 << (node.index % 64));
            self.marks.resize(self.marks.len().max(kind + 1), Vec::new());
            let marks = &mut self.marks[kind];
            marks.resize(marks.len().max(word + 1), 0);
            if marks[word] & bit == 0 {
                marks[word] |= bit;
                self.visited += 1;
                stores.edges(self.step, node, &mut self.pending);
            }
        }
        self.is_complete()
    }

    pub fn is_complete(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn holds(&self, variable: VariableId) -> bool {
        self.marks[0].get(variable as usize / 64).is_some_and(|word| word >> (variable % 64) & 1 == 1)
    }
}
