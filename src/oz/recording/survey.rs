//! What a short walk through the records of a value finds.

use rustc_hash::FxHashSet;

use super::OzRecording;
use crate::oz::store::{Tag, Value};
use crate::trace::Step;

#[derive(Default)]
pub struct Survey {
    /// Whether a record contains itself.
    pub has_cycle: bool,
    /// Whether the walk came to every part, and found each of them bound.
    pub is_complete: bool,
}

impl OzRecording {
    /// The walk looks at no more than `most` parts.
    pub(super) fn survey(&self, value: Value, step: Step, most: usize) -> Survey {
        let store = self.machine.store();
        let mut survey = Survey::default();
        let mut has_unbound = false;
        let mut seen = FxHashSet::default();
        // The records that lead to the part being looked at, each with the fields that it has left.
        let mut path = vec![(Value::NIL, std::slice::from_ref(&value).iter())];
        let mut open = FxHashSet::default();
        for _ in 0..most.saturating_mul(2) {
            let Some((holder, fields)) = path.last_mut() else {
                return Survey { is_complete: !has_unbound, ..survey };
            };
            match fields.next().map(|&field| store.resolve_at(field, step)) {
                None => {
                    open.remove(holder);
                    path.pop();
                }
                Some(part) if !part.is(Tag::Record) => has_unbound |= part.is(Tag::Variable),
                Some(record) if seen.insert(record) => {
                    open.insert(record);
                    path.push((record, store.fields(record).iter()));
                }
                Some(record) => survey.has_cycle |= open.contains(&record),
            }
        }
        survey
    }
}
