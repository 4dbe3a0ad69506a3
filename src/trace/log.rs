//! What accumulates over time: the versions of something that changes, and a log that chapters share.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::{Step, bisect};

/// The values that something has had, each with the step that wrote it.
#[derive(Clone, Debug)]
pub struct Versions<T>(SmallVec<[(Step, T); 2]>);

impl<T> Default for Versions<T> {
    fn default() -> Self {
        Versions(SmallVec::new())
    }
}

impl<T> FromIterator<(Step, T)> for Versions<T> {
    fn from_iter<I: IntoIterator<Item = (Step, T)>>(versions: I) -> Self {
        Versions(versions.into_iter().collect())
    }
}

impl<T> Versions<T> {
    #[inline(always)]
    pub fn new(step: Step, value: T) -> Self {
        let mut versions = Versions::default();
        versions.set(step, value);
        versions
    }

    #[inline(always)]
    pub fn set(&mut self, step: Step, value: T) {
        self.0.push((step, value));
    }

    /// The version in force in a state.
    #[inline]
    pub fn at(&self, step: Step) -> Option<&(Step, T)> {
        self.0
            .last()
            .filter(|latest| latest.0 <= step)
            .or_else(|| self.0[..self.0.partition_point(|&(written, _)| written <= step)].last())
    }

    /// The version that the one in force in a state replaced.
    pub fn before(&self, step: Step) -> Option<&(Step, T)> {
        self.at(self.at(step)?.0.previous()?)
    }

    /// The version in force in a state, and those after it.
    pub fn since(&self, step: Step) -> &[(Step, T)] {
        &self.0[self.0.partition_point(|&(written, _)| written <= step).saturating_sub(1)..]
    }

    /// See [`reuse_memory`].
    pub fn reuse_memory(&mut self, mut unneeded: Versions<T>) {
        unneeded.0.clear();
        unneeded.0.append(&mut self.0);
        *self = unneeded;
    }

    pub fn latest(&self) -> Option<&T> {
        self.0.last().map(|(_, value)| value)
    }
}

/// A list that only grows. The chapters of a run hold one copy of it between them, and each knows how
/// much of that was there at its start.
#[derive(Clone)]
pub struct Log<T> {
    shared: Rc<RefCell<Vec<T>>>,
    known: usize,
    own: Vec<T>,
}

impl<T> Default for Log<T> {
    fn default() -> Self {
        Log { shared: Rc::default(), known: 0, own: Vec::new() }
    }
}

impl<T: Clone> Log<T> {
    pub(crate) fn len(&self) -> usize {
        self.known + self.own.len()
    }

    pub fn push(&mut self, item: T) {
        self.own.push(item);
    }

    pub fn get(&self, index: usize) -> T {
        index
            .checked_sub(self.known)
            .map_or_else(|| self.shared.borrow()[index].clone(), |at| self.own[at].clone())
    }

    /// How many items there are before the first for which `before` is false.
    pub fn count_while(&self, before: impl Fn(T) -> bool) -> usize {
        bisect(self.len(), |index| before(self.get(index)))
    }

    /// Returns the log of the next chapter. The items that this chapter has added become shared, in the form
    /// that `settle` gives them. They replace any that an earlier pass or another branch has put there.
    pub fn passed_on(&self, settle: impl FnMut(&T) -> T) -> Log<T> {
        let own: Vec<T> = self.own.iter().map(settle).collect();
        let mut shared = self.shared.borrow_mut();
        let replaced = self.known..self.len().min(shared.len());
        shared.splice(replaced, own);
        Log { shared: self.shared.clone(), known: self.len(), own: Vec::new() }
    }
}

const LARGE: usize = 1 << 16;
const ROOMY: usize = 4 << 20;

/// Moves a list into the memory of one that is no longer needed, after the first `kept` items of that. This
/// is faster than to touch fresh memory.
pub fn reuse_memory<T>(list: &mut Vec<T>, mut unneeded: Vec<T>, kept: usize) {
    unneeded.truncate(kept);
    // A list that grows by doubling is moved many times. Room that is never touched costs no memory.
    if kept > 0 && (LARGE..ROOMY).contains(&(unneeded.capacity() * size_of::<T>())) {
        unneeded.reserve_exact(ROOMY / size_of::<T>() + 1);
    }
    unneeded.append(list);
    *list = unneeded;
}
