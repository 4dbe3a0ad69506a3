//! Which phrases may affect the value of each global.
//!
//! The phrases are examined in order. If a global is proved complete and holds no state, no phrase can affect
//! it. If it is complete and holds state, a phrase can affect it only by changing that state. If it is not
//! complete, then every phrase that can reach it through the values that it uses may bind it, force it or
//! wait for it.

use rustc_hash::FxHashSet;

use super::Item;
use super::analysis::Analysis;
use super::probe::Findings;
use crate::oz::flow::{GlobalId, Proof, Summary, Unit, prove};
use crate::oz::kernel::StatementId;
use crate::oz::machine::Effects;

/// With more work than this, nothing is proved of the file.
const MOST_WORK: usize = 4_000_000;

/// A phrase is identified by its position in the notebook.
pub struct Dependencies {
    pub entries: Vec<Entry>,
    /// One for each phrase.
    pub footprints: Vec<Footprint>,
}

/// What is known of one global.
#[derive(Clone, Default)]
pub struct Entry {
    /// The phrases that may have bound, changed or forced something in its value, or may wait for it.
    pub affected_by: Vec<usize>,
    /// Whether nothing in it is unbound, apart from what is unbound in the globals that those phrases use.
    is_complete: bool,
    holds_state: bool,
    /// Whether a run has shown that it is complete, and leads to no procedure and no state.
    is_plain_data: bool,
}

/// What one phrase may do.
#[derive(Clone, Default)]
pub struct Footprint {
    /// Its effects, including those of the threads that it may wake and the lazy values that it may force.
    pub summary: Summary,
    /// The globals that it may wait for.
    pub awaits: Vec<GlobalId>,
    /// The globals that it may affect.
    pub affects: Vec<GlobalId>,
}

/// The globals and the phrases that a phrase or a value depends on.
#[derive(Default)]
struct Reach {
    globals: Vec<GlobalId>,
    phrases: Vec<usize>,
}

struct Builder<'a> {
    analysis: &'a mut Analysis,
    dependencies: Dependencies,
    work: usize,
}

impl Dependencies {
    /// Examines the phrases in `may_run`, in order. Returns None if the file is too large.
    pub fn of(
        analysis: &mut Analysis,
        items: &[Item],
        may_run: &[usize],
        findings: &Findings,
    ) -> Option<Dependencies> {
        let entries = vec![Entry::default(); analysis.globals.len()];
        let footprints = vec![Footprint::default(); items.len()];
        analysis.flow.forget_definitions();
        let mut builder = Builder { analysis, dependencies: Dependencies { entries, footprints }, work: 0 };
        for &index in may_run {
            for &global in findings.finished.get(&index).into_iter().flatten() {
                let entry = &mut builder.dependencies.entries[global];
                entry.is_complete = true;
                entry.holds_state = false;
                entry.is_plain_data = true;
            }
            // A late phrase may run at any time after its start.
            let is_late = findings.late.contains(&index);
            if is_late || !items[index].is_procedure() || !builder.enter_definition(index) {
                builder.enter(index, is_late);
            }
            if builder.work > MOST_WORK {
                return None;
            }
        }
        Some(builder.dependencies)
    }
}

impl Builder<'_> {
    /// A phrase has no effects if it only binds a procedure to a global that no earlier phrase has affected.
    /// This records such a phrase, and returns whether the phrase is one.
    fn enter_definition(&mut self, index: usize) -> bool {
        let Some((_, Unit { defines, binds, .. })) = &self.analysis.facts[index].code else { return false };
        let &[(global, _)] = &defines[..] else { return false };
        let is_plain = binds.len() == 1 && self.dependencies.entries[global].affected_by.is_empty();
        if is_plain {
            self.learn_definitions(index);
            self.dependencies.entries[global] =
                Entry { affected_by: vec![index], is_complete: true, ..Entry::default() };
        }
        is_plain
    }

    fn learn_definitions(&mut self, index: usize) {
        let Analysis { facts, flow, is_dynamic, .. } = &mut *self.analysis;
        for &(global, procedure) in facts[index].code.iter().flat_map(|(_, unit)| &unit.defines) {
            if !*is_dynamic && self.dependencies.entries[global].affected_by.is_empty() {
                flow.define(global, procedure);
            }
        }
    }

    fn enter(&mut self, index: usize, is_late: bool) {
        let Some((statement, _)) = self.analysis.facts[index].code else { return };
        self.learn_definitions(index);
        let uses: Vec<GlobalId> = self.analysis.facts[index].uses.iter().map(|&(global, _)| global).collect();
        let reach = self.reach(&uses);
        let (summary, proof) = self.examine(index, statement, &uses, &reach);
        let entries = &mut self.dependencies.entries;
        let is_pending = |entry: &Entry| !entry.is_complete && !entry.affected_by.is_empty();
        let stores = summary.all.intersects(Effects::CHANGE | Effects::NEW_STATE);
        let stores_incomplete = stores && proof.leaks;
        let completed = if stores_incomplete || is_late { Vec::new() } else { proof.complete };
        let awaits = reach.globals.iter().copied().filter(|&global| {
            is_pending(&entries[global]) || !(entries[global].is_complete || completed.contains(&global))
        });
        let awaits: Vec<GlobalId> = awaits.collect();
        // A thread that reads some state can print, later on, what the part has put there.
        let may_affect_state = summary.all.intersects(Effects::CHANGE | Effects::THREAD);
        let mut affects = Vec::new();
        for &global in &reach.globals {
            let entry = &mut entries[global];
            if !entry.is_complete || (entry.holds_state && may_affect_state) {
                affects.push(global);
                entry.affected_by.push(index);
                entry.holds_state |= summary.all.contains(Effects::NEW_STATE);
                entry.is_complete = (entry.is_complete && !stores_incomplete) || completed.contains(&global);
            }
        }
        self.dependencies.footprints[index] = Footprint { summary, awaits, affects };
    }

    /// What a phrase may do, and what it is proved to leave behind.
    fn examine(
        &mut self,
        index: usize,
        statement: StatementId,
        uses: &[GlobalId],
        reach: &Reach,
    ) -> (Summary, Proof) {
        let complete: FxHashSet<GlobalId> = uses.iter().copied().filter(|&it| self.is_complete(it)).collect();
        let Analysis { facts, flow, code, store, is_dynamic, .. } = &mut *self.analysis;
        let unit_of = |phrase: &usize| facts[*phrase].code.as_ref().map(|(_, unit)| unit);
        let passed =
            flow.passed_around(reach.phrases.iter().chain([&index]).filter_map(unit_of), code, store);
        self.work += passed.len();
        let mut summary = flow.summary(statement, &passed, code);
        let entries = &self.dependencies.entries;
        // It may wake a thread or force a value, which then goes on with whatever is within its reach.
        if reach.globals.iter().any(|&it| !entries[it].is_complete && !entries[it].affected_by.is_empty()) {
            let earlier = reach.phrases.iter().map(|&phrase| self.dependencies.footprints[phrase].summary);
            for other in earlier.chain([flow.summary_of_any(&passed, code)]) {
                summary.all |= other.all;
            }
        }
        let needs_proof = complete.len() < uses.len() || summary.all.contains(Effects::CHANGE);
        let proof = match unit_of(&index) {
            Some(unit) if needs_proof && !*is_dynamic => {
                prove(flow, code, statement, unit, &passed, &|global| complete.contains(&global))
            }
            _ => Proof { complete: Vec::new(), leaks: true, work: 0 },
        };
        self.work += proof.work;
        (summary, proof)
    }

    fn is_complete(&mut self, global: GlobalId) -> bool {
        self.reach(&[global]).globals.into_iter().all(|global| self.dependencies.entries[global].is_complete)
    }

    /// Finds these globals, the phrases that may have affected them, the globals that those phrases use, and
    /// so on.
    fn reach(&mut self, from: &[GlobalId]) -> Reach {
        let mut reach = Reach::default();
        let mut seen_globals = FxHashSet::default();
        let mut seen_phrases = FxHashSet::default();
        let mut pending = from.to_vec();
        while let Some(global) = pending.pop() {
            self.work += 1;
            if !seen_globals.insert(global) {
                continue;
            }
            reach.globals.push(global);
            let entry = &self.dependencies.entries[global];
            for &phrase in entry.affected_by.iter().filter(|_| !entry.is_plain_data) {
                self.work += 1;
                if seen_phrases.insert(phrase) {
                    reach.phrases.push(phrase);
                    pending.extend(self.analysis.facts[phrase].uses.iter().map(|&(global, _)| global));
                }
            }
        }
        reach
    }
}

impl Footprint {
    /// Whether it may wait for something that another thread or a later phrase has to do.
    pub fn may_block(&self) -> bool {
        let depends_on_others = self.summary.all.contains(Effects::THREAD) || !self.awaits.is_empty();
        self.summary.own.contains(Effects::WAIT) && depends_on_others
    }

    /// Whether other threads may get a turn while it runs, however short it is.
    pub fn may_pause(&self) -> bool {
        self.may_block() || self.summary.own.intersects(Effects::SLEEP | Effects::YIELD)
    }

    /// Whether time may pass while it runs.
    pub fn may_sleep(&self) -> bool {
        self.summary.all.contains(Effects::SLEEP) && self.may_pause()
    }
}
