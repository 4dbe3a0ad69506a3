//! Things that keep their numbers when others before them are collected.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::source::Assured;
use crate::trace::reuse_memory;

/// What an item's number and position take, once it has outlived a collection.
const BYTES_PER_OLD: usize = 24;

/// The items are numbered from 0 in the order of their arrival.
#[derive(Clone, Debug)]
pub struct Numbered<T> {
    items: Vec<T>,
    /// The numbers of the first items, which have outlived a collection, and the position of each.
    old: Vec<u32>,
    positions: FxHashMap<u32, u32>,
    /// The number of the item after those.
    first_new: u32,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Numbered { items: Vec::new(), old: Vec::new(), positions: FxHashMap::default(), first_new: 0 }
    }
}

impl<T> Numbered<T> {
    /// How many there have been.
    pub fn count(&self) -> u32 {
        self.first_new + (self.items.len() - self.old.len()) as u32
    }

    /// The number of the first one that has come since the last collection.
    pub fn first_new(&self) -> u32 {
        self.first_new
    }

    /// Counts the items, collected ones too, up to the first new item for which `before` is false.
    pub fn count_while(&self, before: impl Fn(&T) -> bool) -> u32 {
        self.first_new + self.items[self.old.len()..].partition_point(before) as u32
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> u32 {
        self.items.push(item);
        self.count() - 1
    }

    /// Where one is among the [items](Numbered::items), unless it has been collected or is still to come.
    #[inline(always)]
    pub fn position(&self, number: u32) -> Option<usize> {
        match number.checked_sub(self.first_new) {
            Some(new) => Some(self.old.len() + new as usize).filter(|&at| at < self.items.len()),
            // The first few, such as the main thread, have mostly all been kept.
            None if self.old.get(number as usize) == Some(&number) => Some(number as usize),
            None => self.positions.get(&number).map(|&at| at as usize),
        }
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> Option<&T> {
        self.items.get(self.position(number)?)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, number: u32) -> Option<&mut T> {
        self.position(number).map(|at| &mut self.items[at])
    }

    /// The items that have not been collected, in order.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The numbers of those that have outlived a collection.
    pub fn old(&self) -> &[u32] {
        &self.old
    }

    /// The first `count` items, with their numbers.
    pub fn first(&self, count: usize) -> impl DoubleEndedIterator<Item = (u32, &T)> {
        let number = |at: usize| {
            self.old.get(at).copied().unwrap_or_else(|| self.first_new + (at - self.old.len()) as u32)
        };
        self.items[..count].iter().enumerate().map(move |(at, item)| (number(at), item))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (u32, &T)> {
        self.first(self.items.len())
    }

    /// What `keep` gives for each, under the same numbers.
    pub fn kept(&self, mut keep: impl FnMut(u32, &T) -> Option<T>) -> Numbered<T> {
        let (old, items): (Vec<u32>, Vec<T>) =
            self.iter().filter_map(|(number, item)| Some((number, keep(number, item)?))).unzip();
        Numbered { items, positions: old.iter().copied().zip(0..).collect(), old, first_new: self.count() }
    }

    /// The memory of so many items after a collection.
    pub fn bytes_of(&self, count: usize) -> usize {
        count * (size_of::<T>() + BYTES_PER_OLD)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + self.old.len() * BYTES_PER_OLD
    }

    /// See [`reuse_memory`].
    pub fn reuse_memory(&mut self, retired: Numbered<T>) {
        reuse_memory(&mut self.items, retired.items, 0);
    }
}

/// The item must exist, and must not have been collected.
impl<T> Index<u32> for Numbered<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, number: u32) -> &T {
        &self.items[self.position(number).assured("the item has not been collected").unwrap_or(usize::MAX)]
    }
}

impl<T> IndexMut<u32> for Numbered<T> {
    #[inline(always)]
    fn index_mut(&mut self, number: u32) -> &mut T {
        let at = self.position(number).assured("the item has not been collected").unwrap_or(usize::MAX);
        &mut self.items[at]
    }
}
