//! The tree of calls, built a little at a time. It has all the calls of one chapter, and of the others those
//! that their summaries name.

use super::Step;
use super::run::Run;

/// A call, or at index 0 the program itself. Links are indices, and 0 is none.
#[derive(Clone, Copy, Default)]
struct Link {
    step: Step,
    parent: u32,
    first_child: u32,
    last_child: u32,
    next_sibling: u32,
    previous_sibling: u32,
    depth: u32,
}

pub struct CallTree {
    /// In order of step.
    links: Vec<Link>,
    pub scanned: Step,
    /// The one that it has whole.
    pub chapter: usize,
}

impl Default for CallTree {
    fn default() -> CallTree {
        CallTree::around(0)
    }
}

impl CallTree {
    pub fn around(chapter: usize) -> CallTree {
        CallTree { links: vec![Link::default()], scanned: 0, chapter }
    }

    /// Reads about `most` more steps.
    pub fn advance(&mut self, run: &mut Run, mut most: Step) {
        while self.scanned < run.last() && most > 0 {
            let chapter = run.chapter_of(self.scanned + 1);
            let last = *run.states(chapter).end();
            if let Some(summary) = run.summary(chapter).filter(|_| chapter != self.chapter) {
                let unread = summary.calls.partition_point(|&(call, _)| call <= self.scanned);
                summary.calls[unread..].iter().for_each(|&(call, caller)| self.add(call, caller));
                (self.scanned, most) = (last, most.saturating_sub(summary.calls.len() as Step));
                continue;
            }
            let (recording, end) = (run.open(last), last.min(self.scanned.saturating_add(most)));
            for step in (self.scanned + 1..=end).filter(|&step| recording.is_call(step)) {
                self.add(step, recording.transition(step).call);
            }
            (self.scanned, most) = (end, most - (end - self.scanned));
        }
    }

    fn add(&mut self, step: Step, caller: Step) {
        let (index, parent) = (self.links.len() as u32, self.find(caller));
        let above = &mut self.links[parent as usize];
        let (depth, before) = (above.depth + 1, std::mem::replace(&mut above.last_child, index));
        match before {
            0 => above.first_child = index,
            _ => self.links[before as usize].next_sibling = index,
        }
        self.links.push(Link { step, parent, depth, previous_sibling: before, ..Link::default() });
    }

    /// The call made at `step`, or 0.
    pub fn find(&self, step: Step) -> u32 {
        self.links.binary_search_by_key(&step, |link| link.step).unwrap_or(0) as u32
    }

    /// The last call made by `step`, or 0.
    pub fn latest(&self, step: Step) -> u32 {
        self.links.partition_point(|link| link.step <= step) as u32 - 1
    }

    /// The call, its caller, and so on.
    pub fn ancestors(&self, call: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(call), |&call| Some(self.parent(call))).take_while(|&call| call != 0)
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

    /// The next call of an outline that shows the children of those that are `open`. The first is after 0.
    pub fn after(&self, mut call: u32, open: impl Fn(u32) -> bool) -> Option<u32> {
        if self.has_children(call) && (call == 0 || open(call)) {
            return Some(self.links[call as usize].first_child);
        }
        while call != 0 && self.links[call as usize].next_sibling == 0 {
            call = self.parent(call);
        }
        Some(self.links[call as usize].next_sibling).filter(|&call| call != 0)
    }

    /// The previous call of that outline. The last is before 0.
    pub fn before(&self, call: u32, open: impl Fn(u32) -> bool) -> Option<u32> {
        let mut above = match self.links[call as usize] {
            link if call == 0 => link.last_child,
            Link { previous_sibling: 0, parent, .. } => return Some(parent).filter(|&parent| parent != 0),
            link => link.previous_sibling,
        };
        while above != 0 && self.has_children(above) && open(above) {
            above = self.links[above as usize].last_child;
        }
        Some(above).filter(|&call| call != 0)
    }
}
