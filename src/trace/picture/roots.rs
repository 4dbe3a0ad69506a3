//! Which identifiers a picture has, and under which call each stands.

use rustc_hash::FxHashSet;

use super::{Framing, MOST_PARTS, SUMMARY};
use crate::trace::active_calls::{ActiveCall, active_calls, replaced};
use crate::trace::{Datum, Frame, HOLE, Kind, Recording, Step, ThreadId};

const MOST_IDENTIFIERS: usize = 60;

#[derive(PartialEq, Eq, Hash)]
pub struct Root {
    pub name: String,
    pub datum: Datum,
    pub remark: String,
}

pub type Roots = Vec<(Step, Vec<Root>)>;

fn identifiers(recording: &dyn Recording, step: Step, frame: Option<Frame>) -> impl Iterator<Item = Root> {
    recording.identifiers(step, frame).into_iter().map(|(name, datum)| Root {
        name,
        datum,
        remark: String::new(),
    })
}

/// The record that an identifier had in the call that this one replaced. It is shown only if the identifier's
/// present record shares parts with it.
fn previous_record(recording: &dyn Recording, step: Step, call: Step, own: &[Root]) -> Option<Root> {
    let inner = |datum: Datum| {
        let whole =
            Some(recording.structure(step, datum, MOST_PARTS)).filter(|whole| whole.kind == Kind::Record)?;
        let parts = whole.parts.iter().map(|&(_, part)| recording.structure(step, part, 0));
        Some((
            whole.identity,
            parts.filter(|part| part.kind != Kind::Atom).map(|part| part.identity).collect::<Vec<_>>(),
        ))
    };
    let is_source = |old: &Root| {
        let new = own.iter().find(|new| new.name == old.name)?;
        let (old, old_parts) = inner(old.datum)?;
        let (new, new_parts) = inner(new.datum)?;
        Some(old != new && old_parts.iter().any(|part| new_parts.contains(part)))
    };
    let old = identifiers(recording, step, recording.thread(call - 1, recording.transition(call).thread).top)
        .find(|old| is_source(old) == Some(true))?;
    Some(Root { name: format!("old {}", old.name), remark: "in the call before".to_owned(), ..old })
}

/// The result that the call `waiting` waits for, once it is at least partly built. It belongs to the call
/// that `waiting` made. `running` may have replaced that call, and may be building only a part.
fn partial_result(
    recording: &dyn Recording,
    step: Step,
    datum: Datum,
    running: Step,
    waiting: Step,
    thread: ThreadId,
) -> Option<Root> {
    let words = match recording.structure(step, datum, 0).kind {
        Kind::Unbound => return None,
        Kind::Atom => "the result of",
        _ => "being built by",
    };
    let made = replaced(recording, running, thread, waiting).last().unwrap_or(running);
    // The chain of last calls is followed only so far.
    let remark = match replaced(recording, made, thread, waiting).next() {
        None => format!("{words} {}", recording.heading(step, made, SUMMARY)),
        Some(_) => format!("{words} an earlier call"),
    };
    Some(Root { name: HOLE.to_string(), datum, remark })
}

/// The identifiers to draw, by call.
pub fn roots(recording: &dyn Recording, step: Step, framing: Framing) -> Roots {
    let mut calls = active_calls(recording, step, framing.thread, framing.frame + framing.calls + 1);
    // A thread that has ended leaves the identifiers of its last statement on show.
    let last = (calls.is_empty() && step > Step::START)
        .then(|| recording.thread(step - 1, framing.thread).top)
        .flatten();
    calls.extend(
        last.filter(|&frame| recording.frame(frame).call == Step::TOP_LEVEL).map(|frame| ActiveCall {
            call: Step::TOP_LEVEL,
            frames: vec![frame],
            position: 0,
        }),
    );
    let first = calls.iter().rposition(|call| call.position <= framing.frame).unwrap_or(0);
    let mut top_level: Vec<Root> = identifiers(recording, step, None).collect();
    let mut sections = Roots::new();
    for (index, call) in calls.iter().enumerate().rev() {
        if call.call != Step::TOP_LEVEL && !(first..first + framing.calls).contains(&index) {
            continue;
        }
        let outer: FxHashSet<_> = top_level.iter().collect();
        let mut names = FxHashSet::default();
        let all = call.frames.iter().flat_map(|&frame| identifiers(recording, step, Some(frame)));
        let mut own: Vec<Root> =
            all.filter(|root| names.insert(root.name.clone()) && !outer.contains(root)).collect();
        let hole = (index > 0).then(|| recording.work(step, call.frames[0], true).hole).flatten();
        let partial_result = hole.and_then(|hole| {
            partial_result(recording, step, hole, calls[index - 1].call, call.call, framing.thread)
        });
        let below = calls.get(index + 1).map_or(Step::TOP_LEVEL, |below| below.call);
        let before = || {
            replaced(recording, call.call, framing.thread, below)
                .next()
                .and_then(|_| previous_record(recording, step, call.call, &own))
        };
        own.extend(partial_result.or_else(before));
        match call.call {
            Step::TOP_LEVEL => top_level.extend(own),
            call => sections.push((call, own)),
        }
    }
    sections.insert(0, (Step::TOP_LEVEL, top_level));
    for (_, roots) in &mut sections {
        roots.drain(..roots.len().saturating_sub(MOST_IDENTIFIERS));
    }
    sections.retain(|(_, roots)| !roots.is_empty());
    sections
}
