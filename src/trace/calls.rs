//! The tree of calls, built a little at a time.

use super::{Recording, Step};

/// A call, or at index 0 the program itself. Links are indices, and 0 is none.
#[derive(Clone, Copy, Default)]
struct Link {
    step: Step,
    parent: u32,
    first_child: u32,
    last_child: u32,
    next_sibling: u32,
    depth: u32,
}

pub struct CallTree {
    /// In order of step.
    links: Vec<Link>,
    pub scanned: Step,
}

impl Default for CallTree {
    fn default() -> CallTree {
        CallTree { links: vec![Link::default()], scanned: 0 }
    }
}

impl CallTree {
    /// Reads up to `most` more steps. Returns whether it has read all that are recorded.
    pub fn advance(&mut self, recording: &dyn Recording, most: Step) -> bool {
        let end = recording.last().min(self.scanned.saturating_add(most));
        for step in (self.scanned + 1..=end).filter(|&step| recording.is_call(step)) {
            let (index, parent) = (self.links.len() as u32, self.find(recording.transition(step).call));
            let above = &mut self.links[parent as usize];
            let (depth, before) = (above.depth + 1, std::mem::replace(&mut above.last_child, index));
            match before {
                0 => above.first_child = index,
                _ => self.links[before as usize].next_sibling = index,
            }
            self.links.push(Link { step, parent, depth, ..Link::default() });
        }
        self.scanned = end;
        end == recording.last()
    }

    /// The call made at `step`, or 0.
    pub fn find(&self, step: Step) -> u32 {
        self.links.binary_search_by_key(&step, |link| link.step).unwrap_or(0) as u32
    }

    pub fn step(&self, call: u32) -> Step {
        self.links[call as usize].step
    }

    pub fn parent(&self, call: u32) -> u32 {
        self.links[call as usize].parent
    }

    pub fn depth(&self, call: u32) -> u32 {
        self.links[call as usize].depth
    }

    pub fn has_children(&self, call: u32) -> bool {
        self.links[call as usize].first_child != 0
    }

    pub fn count(&self) -> usize {
        self.links.len() - 1
    }

    /// The calls in outline order, with the children of those that are `open`.
    pub fn outline(&self, open: impl Fn(u32) -> bool) -> Vec<u32> {
        let (mut rows, mut call) = (Vec::new(), self.links[0].first_child);
        while call != 0 {
            rows.push(call);
            let link = self.links[call as usize];
            if link.first_child != 0 && open(call) {
                call = link.first_child;
                continue;
            }
            while call != 0 && self.links[call as usize].next_sibling == 0 {
                call = self.parent(call);
            }
            call = self.links[call as usize].next_sibling;
        }
        rows
    }
}
