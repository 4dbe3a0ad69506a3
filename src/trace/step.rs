//! The numbers of steps. A distance between two is a plain `u32`.

use std::num::ParseIntError;
use std::ops::{Add, AddAssign, Bound, Range, RangeBounds, Sub};
use std::str::FromStr;

super::id_type! {
    /// A step, or the state that it leads to. A call is known by the step that made it.
    #[derive(Default)]
    Step
}

impl Step {
    /// The state before the first step.
    pub const START: Step = Step(0);
    /// It stands where a call is expected, for code that runs outside any call.
    pub const TOP_LEVEL: Step = Step::START;
    /// A number that is later than any step of a run.
    pub const MAX: Step = Step(u32::MAX);

    /// The steps of a range. [`Step::MAX`] is never one of them.
    #[inline]
    pub fn all(range: impl RangeBounds<Step>) -> StepRange {
        let start = match range.start_bound() {
            Bound::Included(&step) => step,
            Bound::Excluded(&step) => step.saturating_add(1),
            Bound::Unbounded => Step::START,
        };
        let end = match range.end_bound() {
            Bound::Included(&step) => step.saturating_add(1),
            Bound::Excluded(&step) => step,
            Bound::Unbounded => Step::MAX,
        };
        StepRange(start.0..end.0)
    }

    #[inline(always)]
    pub fn saturating_add(self, steps: u32) -> Step {
        Step(self.0.saturating_add(steps))
    }

    #[inline(always)]
    pub fn saturating_sub(self, steps: u32) -> Step {
        Step(self.0.saturating_sub(steps))
    }

    /// The state before it. The start has none.
    pub fn previous(self) -> Option<Step> {
        self.0.checked_sub(1).map(Step)
    }

    /// How many steps lie between the two, in either order.
    pub fn distance(self, other: Step) -> u32 {
        self.0.abs_diff(other.0)
    }

    #[inline(always)]
    pub fn is_multiple_of(self, stride: u32) -> bool {
        self.0.is_multiple_of(stride)
    }

    /// The first later step whose number is a multiple of `stride`.
    #[inline(always)]
    pub fn multiple_after(self, stride: u32) -> Step {
        Step((self.0 / stride + 1).saturating_mul(stride))
    }
}

/// It can skip steps in constant time, which `step_by` needs. A mapped range cannot.
#[derive(Clone)]
pub struct StepRange(Range<u32>);

impl Iterator for StepRange {
    type Item = Step;

    #[inline]
    fn next(&mut self) -> Option<Step> {
        self.0.next().map(Step)
    }

    fn nth(&mut self, skipped: usize) -> Option<Step> {
        self.0.nth(skipped).map(Step)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for StepRange {
    #[inline]
    fn next_back(&mut self) -> Option<Step> {
        self.0.next_back().map(Step)
    }

    fn nth_back(&mut self, skipped: usize) -> Option<Step> {
        self.0.nth_back(skipped).map(Step)
    }
}

impl From<Step> for u64 {
    fn from(step: Step) -> u64 {
        step.0.into()
    }
}

impl FromStr for Step {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Step, ParseIntError> {
        text.parse().map(Step)
    }
}

impl Add<u32> for Step {
    type Output = Step;

    #[inline(always)]
    fn add(self, steps: u32) -> Step {
        Step(self.0 + steps)
    }
}

impl Sub<u32> for Step {
    type Output = Step;

    #[inline(always)]
    fn sub(self, steps: u32) -> Step {
        Step(self.0 - steps)
    }
}

/// How many steps lead from an earlier state to this one.
impl Sub for Step {
    type Output = u32;

    #[inline(always)]
    fn sub(self, earlier: Step) -> u32 {
        self.0 - earlier.0
    }
}

impl AddAssign<u32> for Step {
    #[inline(always)]
    fn add_assign(&mut self, steps: u32) {
        self.0 += steps;
    }
}
