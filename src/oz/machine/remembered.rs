//! Which steps of earlier chapters can still be asked about.

use super::History;
use crate::trace::Step;

impl History {
    pub fn remembers(&self, step: Step) -> bool {
        step > self.first || self.earlier.binary_search_by_key(&step, |earlier| earlier.step).is_ok()
    }
}
