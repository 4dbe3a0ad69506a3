//! The tree of calls, built a little at a time. It has all the calls of one chapter, and of the others those
//! that their summaries name.
//!
//! The levels of the tree are those of the stack. A *chain* is a call with the last calls that replace it,
//! one after another. They all have the level of the first. They are listed as its children only so that they
//! fold with it.

use super::run::Run;
use super::{Raised, Recording, Step};

/// A call, or at index 0 the program itself. It refers to other calls by their indices, and 0 means none.
#[derive(Clone, Copy, Default)]
struct CallNode {
    step: Step,
    parent: u32,
    first_child: u32,
    last_child: u32,
    next_sibling: u32,
    previous_sibling: u32,
    /// How many calls wait under it. None if the tree lacks some of them.
    level: Option<u32>,
    /// The parent of a last call is the start of its chain, if the tree has that.
    is_last_call: bool,
    /// For the start of a chain: the step whose exception ends the chain, if that step has been read.
    ended_by: Option<Step>,
}

/// Where a call stands on the stack of its thread.
#[derive(Clone, Copy)]
enum StackPlace {
    /// No call of its thread has led to it.
    Outermost,
    /// It is over the call that made it, which waits.
    Over(Step),
    /// It has replaced the call that made it.
    InPlaceOf(Step),
}

impl StackPlace {
    fn of(recording: &dyn Recording, call: Step) -> StackPlace {
        let own = recording.transition(call);
        match (own.call != Step::TOP_LEVEL).then(|| recording.transition(own.call)) {
            Some(caller) if caller.thread != own.thread => StackPlace::Outermost,
            Some(caller) if caller.depth == own.depth => StackPlace::InPlaceOf(own.call),
            Some(_) => StackPlace::Over(own.call),
            None => StackPlace::Outermost,
        }
    }
}

pub struct CallTree {
    /// The calls, in order of step.
    nodes: Vec<CallNode>,
    pub scanned: Step,
    /// The chapter of which the tree has every call.
    pub chapter: usize,
}

impl Default for CallTree {
    fn default() -> CallTree {
        CallTree::around(0)
    }
}

impl CallTree {
    pub fn around(chapter: usize) -> CallTree {
        CallTree { nodes: vec![CallNode::default()], scanned: Step::START, chapter }
    }

    /// Reads about `most` more steps. Its own chapter must be the one on show.
    pub fn advance(&mut self, run: &mut Run, mut most: u32) {
        while self.scanned < run.last() && most > 0 {
            let chapter = run.chapter_of(self.scanned + 1);
            let last = *run.states(chapter).end();
            if let Some(summary) = run.summary(chapter).filter(|_| chapter != self.chapter) {
                self.add_long_calls(run, chapter, &summary.calls);
                most = most.saturating_sub(summary.calls.len() as u32);
                self.scanned = last;
                continue;
            }
            let recording = run.open(last);
            let end = last.min(self.scanned.saturating_add(most));
            for step in
                Step::all(self.scanned + 1..=end).filter(|&step| recording.transition(step).makes_call)
            {
                self.add(step, StackPlace::of(recording, step));
            }
            let raises = recording.recorded().exceptions;
            let [from, to] = [self.scanned, end].map(|state| raises.partition_point(|&step| step <= state));
            for raised in raises[from..to].iter().filter_map(|&step| recording.raised(step)) {
                self.end_calls(recording, raised);
            }
            most -= end - self.scanned;
            self.scanned = end;
        }
    }

    /// Adds some of the calls in a chapter's summary: those of the top level, and those that the nearest
    /// later chapter in memory remembers. The summary alone does not say where a call is on its stack.
    fn add_long_calls(&mut self, run: &Run, chapter: usize, calls: &[(Step, Step)]) {
        let [_, checkpoint] = run.around(chapter);
        let is_shown_nearer = chapter < self.chapter && run.shown().first() < checkpoint.first();
        let later = if is_shown_nearer { run.shown() } else { checkpoint };
        for &(call, caller) in &calls[calls.partition_point(|&(call, _)| call <= self.scanned)..] {
            if caller == Step::TOP_LEVEL {
                self.add(call, StackPlace::Outermost);
            } else if later.call(later.first(), call, 0).is_some() {
                self.add(call, StackPlace::of(later, call));
            }
        }
    }

    fn add(&mut self, step: Step, place: StackPlace) {
        debug_assert!(self.nodes.last().is_some_and(|last| last.step < step), "calls come in order of step");
        let (parent, level) = match place {
            StackPlace::Outermost => (0, Some(0)),
            StackPlace::Over(caller) => {
                let caller = self.find(caller);
                (caller, self.level(caller).map(|level| level + 1))
            }
            StackPlace::InPlaceOf(caller) => {
                let start = self.start_of_chain(self.find(caller));
                (start, self.level(start))
            }
        };
        let index = self.nodes.len() as u32;
        let previous_sibling = std::mem::replace(&mut self.nodes[parent as usize].last_child, index);
        match previous_sibling {
            0 => self.nodes[parent as usize].first_child = index,
            _ => self.nodes[previous_sibling as usize].next_sibling = index,
        }
        let is_last_call = matches!(place, StackPlace::InPlaceOf(_));
        self.nodes.push(CallNode {
            step,
            parent,
            level,
            is_last_call,
            previous_sibling,
            ..CallNode::default()
        });
    }

    fn end_calls(&mut self, recording: &dyn Recording, raised: Raised) {
        // The body of a `thread` runs in the call that made it, which is on another stack.
        if raised.call == Step::TOP_LEVEL || recording.transition(raised.call).thread != raised.thread {
            return;
        }
        let mut call = self.start_of_chain(self.find(raised.call));
        while call != 0 && raised.ends(self.step(call)) {
            self.nodes[call as usize].ended_by = Some(raised.step);
            call = self.start_of_chain(self.parent(call));
        }
    }

    /// The call made at `step`, or 0.
    pub fn find(&self, step: Step) -> u32 {
        self.nodes.binary_search_by_key(&step, |node| node.step).unwrap_or(0) as u32
    }

    /// The last call made by `step`, or 0.
    pub fn latest(&self, step: Step) -> u32 {
        self.nodes.partition_point(|node| node.step <= step) as u32 - 1
    }

    /// The call, its parent, and so on up to the top level.
    pub fn ancestors(&self, call: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(call), |&call| Some(self.parent(call))).take_while(|&call| call != 0)
    }

    pub fn step(&self, call: u32) -> Step {
        self.nodes[call as usize].step
    }

    pub fn parent(&self, call: u32) -> u32 {
        self.nodes[call as usize].parent
    }

    /// How many calls wait under it, if the tree has them all.
    pub fn level(&self, call: u32) -> Option<u32> {
        self.nodes[call as usize].level
    }

    pub fn is_last_call(&self, call: u32) -> bool {
        self.nodes[call as usize].is_last_call
    }

    pub fn start_of_chain(&self, call: u32) -> u32 {
        let parent = self.parent(call);
        if parent != 0 && self.is_last_call(call) { parent } else { call }
    }

    /// The step whose exception ends a call, or the last call that has replaced it.
    pub fn ended_by(&self, call: u32) -> Option<Step> {
        self.nodes[self.start_of_chain(call) as usize].ended_by
    }

    /// The step of the call that waits for this one, or [`Step::TOP_LEVEL`]. It is known only for the start
    /// of a chain that has a level.
    pub fn under(&self, call: u32) -> Option<Step> {
        (!self.is_last_call(call) && self.level(call).is_some()).then(|| self.step(self.parent(call)))
    }

    pub fn has_children(&self, call: u32) -> bool {
        self.nodes[call as usize].first_child != 0
    }

    pub fn count(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The next call in a list that shows the children of the calls that are `open`. The first call comes
    /// after 0.
    pub fn after(&self, mut call: u32, open: impl Fn(u32) -> bool) -> Option<u32> {
        if self.has_children(call) && (call == 0 || open(call)) {
            return Some(self.nodes[call as usize].first_child);
        }
        while call != 0 && self.nodes[call as usize].next_sibling == 0 {
            call = self.parent(call);
        }
        Some(self.nodes[call as usize].next_sibling).filter(|&call| call != 0)
    }

    /// The previous call in that list. The last call comes before 0.
    pub fn before(&self, call: u32, open: impl Fn(u32) -> bool) -> Option<u32> {
        let mut above = match self.nodes[call as usize] {
            node if call == 0 => node.last_child,
            CallNode { previous_sibling: 0, parent, .. } => {
                return Some(parent).filter(|&parent| parent != 0);
            }
            node => node.previous_sibling,
        };
        while above != 0 && self.has_children(above) && open(above) {
            above = self.nodes[above as usize].last_child;
        }
        Some(above).filter(|&call| call != 0)
    }
}
