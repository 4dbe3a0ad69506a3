//! A run with its branches and bookmarks.
//!
//! The run holds one branch at a time. Switching goes on from the last checkpoint that the two have in
//! common, with that branch's decisions, which determinism makes exact.

use serde::{Deserialize, Serialize};

use super::anchor::Anchor;
use super::run::Run;
use super::{Choice, Decision, Refusal, Step};
use crate::source::Sources;

pub struct Session {
    pub run: Run,
    /// The first branch is the run with no decisions. A parent comes before its children.
    pub branches: Vec<Branch>,
    pub current: usize,
    /// The bookmarks, in order of branch and then of step.
    pub bookmarks: Vec<Bookmark>,
}

/// A run that is the same as its parent up to the step of one decision.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    /// Only the first branch has none.
    pub fork: Option<Fork>,
    /// Where the user last was on it.
    pub position: Step,
}

/// Where a branch leaves its parent.
#[derive(Clone, Debug)]
pub struct Fork {
    pub parent: usize,
    pub decision: Decision,
    /// The state in which the decision was taken.
    pub anchor: Anchor,
}

#[derive(Clone, Debug)]
pub struct Bookmark {
    pub branch: usize,
    pub step: Step,
    pub anchor: Anchor,
    pub note: String,
    /// The view in which it was made. The bookmarks of older files have none.
    pub view: Option<View>,
}

/// What fills the middle of the screen. It is named here, because a bookmark and a link keep it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    #[default]
    Machine,
    Values,
    Calls,
    Threads,
    Plot,
    Compare,
}

/// A session without its run and its step numbers: what is saved, or carried over a reload.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notes {
    /// Branch *n* is entry *n* − 1. Branch 0 has none.
    pub branches: Vec<NotedBranch>,
    pub bookmarks: Vec<NotedBookmark>,
    pub position: Place,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NotedBranch {
    pub from: Place,
    pub choice: Choice,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NotedBookmark {
    pub place: Place,
    pub note: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub view: Option<View>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub branch: usize,
    pub at: Anchor,
}

impl Session {
    pub fn new(run: Run) -> Session {
        Session { run, branches: vec![Branch::default()], current: 0, bookmarks: Vec::new() }
    }

    pub fn notes(&mut self, step: Step) -> Notes {
        let branch = |Fork { parent, decision, anchor }: &Fork| NotedBranch {
            from: Place { branch: *parent, at: anchor.clone() },
            choice: decision.choice.clone(),
        };
        let bookmark = |bookmark: &Bookmark| NotedBookmark {
            place: Place { branch: bookmark.branch, at: bookmark.anchor.clone() },
            note: bookmark.note.clone(),
            view: bookmark.view,
        };
        Notes {
            branches: self.branches.iter().filter_map(|each| each.fork.as_ref()).map(branch).collect(),
            bookmarks: self.bookmarks.iter().map(bookmark).collect(),
            position: Place { branch: self.current, at: Anchor::at(&mut self.run, step) },
        }
    }

    /// A branch's own decision, and those of its ancestors that come before it.
    pub fn decisions(&self, mut branch: usize) -> Vec<Decision> {
        let mut decisions: Vec<Decision> = Vec::new();
        while let Some(Fork { parent, decision, .. }) = &self.branches[branch].fork {
            if decisions.last().is_none_or(|later| decision.step < later.step) {
                decisions.push(decision.clone());
            }
            branch = *parent;
        }
        decisions.reverse();
        decisions
    }

    /// Makes a branch the current one. Afterwards the run may be recorded less far than the two branches
    /// agree.
    pub fn switch(&mut self, branch: usize) {
        if branch != self.current {
            self.run.redirect(self.decisions(branch), self.shared_until(branch));
            self.current = branch;
        }
    }

    /// Starts a branch at a recorded state, and switches to it. A refusal changes nothing.
    pub fn fork(&mut self, step: Step, choice: Choice) -> Result<(), Refusal> {
        self.run.open(step).check(step, &choice)?;
        self.branches[self.current].position = step;
        let fork = Fork {
            parent: self.current,
            decision: Decision { step, choice },
            anchor: Anchor::at(&mut self.run, step),
        };
        self.branches.push(Branch { fork: Some(fork), position: step + 1 });
        self.switch(self.branches.len() - 1);
        Ok(())
    }

    /// The last state that a branch has in common with the current one.
    fn shared_until(&self, branch: usize) -> Step {
        let own = self.decisions(self.current);
        let other = self.decisions(branch);
        let same = own.iter().zip(&other).take_while(|(own, other)| own == other).count();
        [own.get(same), other.get(same)]
            .into_iter()
            .flatten()
            .map(|decision| decision.step)
            .min()
            .unwrap_or(Step::MAX)
    }

    /// Whether a bookmark's state is on the current branch.
    pub fn is_here(&self, bookmark: &Bookmark) -> bool {
        bookmark.branch == self.current || bookmark.step <= self.shared_until(bookmark.branch)
    }

    pub fn bookmark_at(&self, step: Step) -> Option<usize> {
        self.bookmarks.iter().position(|bookmark| bookmark.step == step && self.is_here(bookmark))
    }

    /// Adds a bookmark, or changes the note and the view of the one that is there.
    pub fn mark(&mut self, step: Step, note: String, view: View) {
        let view = Some(view);
        match self.bookmark_at(step) {
            Some(index) => {
                self.bookmarks[index].note = note;
                self.bookmarks[index].view = view;
            }
            None => self.bookmarks.push(Bookmark {
                branch: self.current,
                step,
                anchor: Anchor::at(&mut self.run, step),
                note,
                view,
            }),
        }
        self.bookmarks.sort_by_key(|bookmark| (bookmark.branch, bookmark.step));
    }
}

impl Notes {
    /// Whether every place names a branch that comes before it.
    pub fn is_consistent(&self) -> bool {
        let places = self.bookmarks.iter().map(|bookmark| &bookmark.place).chain([&self.position]);
        self.branches.iter().enumerate().all(|(index, branch)| branch.from.branch <= index)
            && places.into_iter().all(|place| place.branch <= self.branches.len())
    }

    pub fn places(&self) -> impl Iterator<Item = &Place> {
        let forks = self.branches.iter().map(|branch| &branch.from);
        forks.chain(self.bookmarks.iter().map(|bookmark| &bookmark.place)).chain([&self.position])
    }

    /// The highest number that a place had when it was noted.
    pub fn furthest_step(&self) -> Step {
        self.places().map(|place| place.at.step).fold(Step::START, Step::max)
    }

    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        let forks = self.branches.iter_mut().map(|branch| &mut branch.from);
        forks.chain(self.bookmarks.iter_mut().map(|bookmark| &mut bookmark.place)).chain([&mut self.position])
    }

    pub fn anchors(&mut self) -> impl Iterator<Item = &mut Anchor> {
        self.places_mut().map(|place| &mut place.at)
    }

    /// Carries every place over to the files' new texts. Returns the notes of the bookmarks whose lines are
    /// gone.
    pub fn follow_edits(&mut self, before: &Sources, after: &Sources) -> Vec<String> {
        let mut lost = Vec::new();
        for (old, new) in before.edits(after) {
            for place in self.branches.iter_mut().map(|branch| &mut branch.from).chain([&mut self.position]) {
                place.at.follow_edit(old, new);
            }
            for bookmark in &mut self.bookmarks {
                lost.extend((!bookmark.place.at.follow_edit(old, new)).then(|| bookmark.note.clone()));
            }
        }
        lost
    }
}
