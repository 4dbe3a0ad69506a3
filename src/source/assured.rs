//! A way to say that something cannot be missing, without a panic for the user if it is.

/// `items.last().assured("a list has at least its tail").unwrap_or(&nil)` reads: the default is never used.
pub trait Assured {
    /// A debug build, and so every test, asserts that the value is there. A release build does nothing.
    #[must_use]
    fn assured(self, reason: &str) -> Self;
}

impl<T> Assured for Option<T> {
    #[inline(always)]
    #[track_caller]
    fn assured(self, reason: &str) -> Option<T> {
        debug_assert!(self.is_some(), "this should hold: {reason}");
        self
    }
}
