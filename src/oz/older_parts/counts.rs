//! Counts the steps and the threads of a run, and its visits to statements, by the phrase that they run for.

use rustc_hash::FxHashMap;

use crate::oz::compile::Compiled;
use crate::oz::kernel::Form;
use crate::oz::machine::{ActivationId, Machine, PhraseId, Rule};
use crate::oz::notebook::Role;
use crate::source::Span;
use crate::trace::session::Notes;
use crate::trace::{Step, ThreadId};

/// The phrase that a step is taken for. None stands for the part.
pub type Owner = Option<PhraseId>;

/// Consecutive visits of one thread to one statement, all for the same phrase.
pub struct Visits {
    pub owner: Owner,
    /// For each visit, how many steps had been taken for that phrase.
    pub steps: Vec<u32>,
}

#[derive(Default)]
pub struct Counts {
    pub steps: FxHashMap<Owner, u32>,
    /// The owner of each thread but the first.
    pub threads: Vec<Owner>,
    /// The visits to each statement that a saved place refers to. The key is where the statement starts in
    /// the text, and the threads are in order.
    pub visits: FxHashMap<u32, Vec<(ThreadId, Vec<Visits>)>>,
    /// The first step of the part, and its thread.
    pub start: Option<(Step, ThreadId)>,
}

impl Counts {
    pub fn of(machine: &Machine, compiled: &Compiled, notes: &Notes) -> Counts {
        let mut counts = Counts::default();
        let landmarks = notes.places().filter_map(|place| place.at.statement.as_ref());
        let starts = landmarks.filter_map(|landmark| landmark.start(&compiled.sources));
        counts.visits.extend(starts.map(|start| (start, Vec::new())));
        for step in Step::all(Step(1)..=machine.now()) {
            let owner = owner_of(step, machine, compiled);
            let taken = counts.steps.entry(owner).or_default();
            *taken += 1;
            let statement = machine.code().statement(machine.history().popped(step).statement);
            let is_visit = statement.begins && !statement.library && !machine.history().only_pushed(step);
            if let Some(threads) = counts.visits.get_mut(&statement.span.start).filter(|_| is_visit) {
                add_visit(threads, machine.history().thread(step), owner, *taken);
            }
        }
        let created = machine.threads(Step::MAX).skip(1).map(|thread| machine.thread(thread).created);
        counts.threads = created.map(|step| machine.visibilities().at(step).phrase()).collect();
        counts.start = machine.visibilities().start().map(|step| (step, machine.history().thread(step)));
        counts
    }
}

/// A step that only sets a section up belongs to the phrase without which it would not be taken.
fn owner_of(step: Step, machine: &Machine, compiled: &Compiled) -> Owner {
    let items = &compiled.contents.items;
    let phrase_at = |span: Span| items.iter().position(|item| item.span.contains(span.start));
    let span_of = |id| machine.code().statement(id).span;
    let frame = machine.history().popped(step);
    let served = match machine.code().statement(frame.statement).form {
        _ if machine.rule(step) == Rule::Declare => return machine.visibilities().at(step + 1).phrase(),
        _ if frame.activation != ActivationId::TOP_LEVEL => None,
        Form::Local { binder, declare: true, .. } => phrase_at(binder.span),
        Form::Sequence(first, second) => {
            phrase_at(span_of(second)).filter(|&it| phrase_at(span_of(first)) != Some(it))
        }
        _ => None,
    };
    match served {
        Some(position) => (items[position].role != Role::Wanted).then_some(PhraseId(position as u32)),
        None => machine.visibilities().at(step).phrase(),
    }
}

fn add_visit(threads: &mut Vec<(ThreadId, Vec<Visits>)>, thread: ThreadId, owner: Owner, taken: u32) {
    let at = threads.binary_search_by_key(&thread, |&(thread, _)| thread).unwrap_or_else(|at| {
        threads.insert(at, (thread, Vec::new()));
        at
    });
    let all = &mut threads[at].1;
    match all.last_mut().filter(|visits| visits.owner == owner) {
        Some(visits) => visits.steps.push(taken),
        None => all.push(Visits { owner, steps: vec![taken] }),
    }
}
