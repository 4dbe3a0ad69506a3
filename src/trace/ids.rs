//! The numbers by which readers name things. Each kind has a type of its own, so that they cannot be mixed up.

use std::ops::Range;

/// Declares a type for one kind of number. It is printed and saved as the plain number.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub u32);

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                self.0.fmt(out)
            }
        }
    };
}

/// Declares a type for the positions in one table, which start at 0.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        crate::trace::id_type! { $(#[$doc])* $name }

        impl $name {
            #[inline(always)]
            pub fn at(index: usize) -> $name {
                $name(index as u32)
            }

            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use {id_type, index_type};

id_type! {
    /// Threads are numbered from 1 in the order of their creation.
    ThreadId
}

impl ThreadId {
    /// The thread with which a run starts.
    pub const MAIN: ThreadId = ThreadId(1);

    /// The thread at a position in the order of creation. Positions start at 0.
    #[inline(always)]
    pub fn from_index(index: u32) -> ThreadId {
        ThreadId(index + 1)
    }

    /// Its position in the order of creation. A user may type thread 0, whose position is past every thread.
    #[inline(always)]
    pub fn index(self) -> u32 {
        self.0.wrapping_sub(1)
    }

    /// Whether it is one of the first `count` threads.
    pub fn is_among(self, count: u32) -> bool {
        self.index() < count
    }
}

index_type! {
    /// The variables of a chapter are numbered from 0 in the order of their creation.
    VariableId
}

impl VariableId {
    /// The variables whose numbers are in a range.
    pub fn all(numbers: Range<u32>) -> impl DoubleEndedIterator<Item = VariableId> {
        numbers.map(VariableId)
    }

    /// Whether it is one of the first `count` variables.
    pub fn is_among(self, count: u32) -> bool {
        self.0 < count
    }
}
