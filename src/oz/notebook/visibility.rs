//! Tells the machine which top-level statements belong to which phrase.

use crate::oz::kernel::{Code, Form, StatementId};
use crate::oz::machine::{Visibility, VisibilityPlan};
use crate::source::Span;

/// Adds a section to the plan. `phrases` has the text of each of its phrases, in order, and says whether
/// its output is shown.
pub fn add_section(
    plan: &mut VisibilityPlan,
    section: StatementId,
    phrases: &[(Span, Visibility)],
    code: &Code,
) {
    let Some(&(_, first)) = phrases.first() else { return };
    let mut rest = phrases;
    let mut pending = vec![section];
    while let Some(id) = pending.pop() {
        let statement = code.statement(id);
        match statement.form {
            Form::Local { body, declare: true, .. } => pending.push(body),
            Form::Sequence(first, second) => pending.extend([second, first]),
            _ if let Some(at) = rest.iter().position(|(span, _)| span.contains(statement.span.start)) => {
                rest = &rest[at..];
                let (_, visibility) = rest[0];
                plan.insert(id, visibility);
            }
            _ => {}
        }
    }
    plan.entry(section).or_insert(first);
}
