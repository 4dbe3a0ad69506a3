//! An Oz recording as one chapter of a run.

use super::OzRecording;
use super::events::method_name;
use crate::oz::kernel::{Form, Procedure, ProcedureId, StatementId};
use crate::oz::library::primitives;
use crate::oz::machine::TIME_SLICE;
use crate::oz::store::Symbol;
use crate::trace::{
    Chapter, Collection, Contents, Decision, Limit, Recording, Status, Step, Subject, ThreadId, Timeline,
    Uses, of_same_language,
};

const MOST_CALLS: usize = 32;

impl Chapter for OzRecording {
    fn bytes(&self) -> usize {
        self.machine.own_bytes()
    }

    fn copy(&self) -> Box<dyn Recording> {
        Box::new(self.clone())
    }

    fn run_to_boundary(&mut self) {
        loop {
            if let Some(feed) = self.machine.finish_turn() {
                self.feed(feed);
            }
            let has_room = (self.machine.bytes() as u64) < self.machine.options().max_memory / 2;
            match self.machine.end_of_review().filter(|_| has_room && self.status() == Status::Running) {
                Some(end) => self.record(end.min(self.last().saturating_add(TIME_SLICE))),
                None => return,
            }
        }
    }

    fn start_next_chapter(&mut self, is_full: bool, most: usize) -> Option<Collection> {
        let all_are_explained =
            self.machine.history().uncaught_faults().all(|(step, _)| step <= self.first());
        let explained = if all_are_explained { self.explained.clone() } else { self.first_faults().into() };
        let offers = self.all_offers();
        let collection = self.machine.collect(is_full, most)?;
        self.explained = explained;
        self.inherit_names(offers);
        self.traffic = Default::default();
        Some(collection)
    }

    fn resume(&mut self, decisions: &[Decision], reusable: Option<Box<dyn Recording>>) {
        self.machine.redirect(decisions);
        if let Some(reusable) = of_same_language::<OzRecording>(reusable) {
            self.machine.reuse_memory_of(reusable.machine);
        }
    }

    fn canonical_state(&self) -> Vec<u32> {
        self.machine.canonical_state()
    }

    fn is_endless(&self) -> bool {
        self.machine.endless_rounds().is_some_and(|rounds| rounds.iter().all(|round| !round.prints))
    }

    fn set_later_uses(&mut self, uses: Uses) {
        self.later_uses = uses;
    }

    fn stop(&mut self, limit: Limit) {
        self.machine.stop(limit);
    }

    fn contents(&self, threads: &[ThreadId], until: Step) -> Contents {
        let machine = &self.machine;
        let code = self.machine.code();
        let tally = self.machine.tally(threads, until);
        let tops = machine.tops();
        let mut statements: Vec<StatementId> =
            tally.statements().chain(tops.map(|top| top.statement)).collect();
        statements.sort_unstable();
        statements.dedup();
        statements.shrink_to_fit();
        let visits = |counts: &Vec<u32>| {
            let begun = code
                .statements
                .iter()
                .zip(counts)
                .filter(|&(it, &count)| count > 0 && it.begins && !it.library);
            begun.map(|(statement, &count)| (statement.span.start, count)).collect()
        };
        let all = || statements.iter().map(|&id| code.statement(id));
        let top_level = all().any(|it| {
            code.scope(it.scope).procedure == self.compiled.program.main
                && matches!(it.form, Form::Apply { .. })
        });
        let steps = top_level.then(|| machine.history().top_level_steps(until)).into_iter().flatten();
        Contents {
            begun: all().filter(|it| it.begins).map(|it| it.span.start).collect(),
            rules: tally.rules,
            has_switches: tally.has_switches,
            has_exceptions: !machine.history().fault_steps().is_empty(),
            visits: threads.iter().copied().zip(tally.counts.iter().map(visits)).collect(),
            calls: steps.filter(|&step| self.is_call(step)).take(MOST_CALLS).collect(),
            statements: statements.iter().map(|id| id.0).collect(),
        }
    }
}

impl OzRecording {
    /// If this is false, no step of a chapter with these contents mentions the subject.
    pub(super) fn could_mention(&self, contents: &Contents, subject: Subject) -> bool {
        let code = self.machine.code();
        let is_entered = |procedure: &Procedure| contents.statements.binary_search(&procedure.body.0).is_ok();
        let mut entered = code.procedures.iter().filter(|procedure| is_entered(procedure));
        match subject {
            Subject::Method(id, bare) => {
                entered.any(|it| method_name(it, bare) == method_name(code.procedure(ProcedureId(id)), bare))
            }
            Subject::Identifier(name) => {
                let text = self.machine.store().symbols.text(Symbol(name));
                // A call is known by its procedure's own name too, even if it fails before the body.
                contents.statements.iter().any(|&id| code.statement(StatementId(id)).form.names(Symbol(name)))
                    || entered.any(|it| it.name.as_deref() == Some(text))
                    || (contents.has_exceptions
                        && code.procedures.iter().any(|it| it.name.as_deref() == Some(text)))
                    || primitives().any(|it| it.name() == text)
            }
            Subject::Variable(_) => true,
        }
    }
}
