//! Gives each phrase its role. `needs` says what the text tells, and trial runs settle what it does not.
//!
//! A phrase is left out only if it is proved not to matter, except by failing or by never ending.

use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::choice::Choice;
use super::dependencies::Dependencies;
use super::probe::{Findings, Probe, Questions};
use super::timing::Timing;
use super::{Item, Notebook, Role};
use crate::oz::flow::GlobalId;
use crate::oz::machine::Effects;
use crate::oz::syntax::tokens::{Kind, scan};
use crate::oz::syntax::{Name, Phrase};
use crate::source::{Diagnostic, Sources};
use crate::trace::Options;

/// After this many runs, no more values are asked about.
const MOST_RUNS: usize = 12;
/// This many phrases together take more steps than any turn has.
const MOST_CANDIDATES: usize = 1000;

/// What decides the role of each phrase, apart from whether it runs.
struct Roles<'a> {
    analysis: &'a Analysis,
    sources: &'a Sources,
    choice: &'a Choice,
    /// For each phrase, whether it declares or binds something that a wanted one uses.
    certain: &'a [bool],
}

impl Notebook<'_> {
    /// Gives each phrase its role. `probe` runs the phrases that have a role so far.
    pub(super) fn slice(
        &mut self,
        analysis: &mut Analysis,
        sources: &Sources,
        options: &Options,
        probe: &dyn Fn(&Notebook, &Questions) -> Probe,
    ) -> Result<(), Diagnostic> {
        let mut choice = self.choice(sources, options)?;
        if (0..choice.last).all(|index| choice.wanted[index] || choice.skipped[index]) {
            let kept = self.with_binders(analysis, &choice, choice.wanted.clone());
            self.assign_roles(&Roles { analysis, sources, choice: &choice, certain: &kept }, &kept);
            return Ok(());
        }
        self.skip_dependants(analysis, &mut choice);
        let may_run: Vec<usize> =
            (0..=choice.last).filter(|&it| self.may_run(analysis, &choice, it)).collect();
        let mut findings = Findings::default();
        for runs in 0.. {
            let Some(dependencies) = Dependencies::of(analysis, &self.items, &may_run, &findings) else {
                self.keep_all(analysis, sources, &choice, &may_run);
                break;
            };
            let timing = Timing { items: &self.items, dependencies: &dependencies, choice: &choice };
            let kept = self.all_that_matters(analysis, &timing, &findings.late);
            let maybe_overtaken = timing.may_be_overtaken(&kept, &findings.late);
            let certain = self.with_sources(analysis, &choice, choice.wanted.clone(), |global| {
                let affecting = dependencies.entries[global].affected_by.iter().copied();
                affecting.filter(|&phrase| analysis.facts[phrase].binds.contains(&global)).collect()
            });
            let long_phrases = timing.take_time(&kept);
            let roles = Roles { analysis, sources, choice: &choice, certain: &certain };
            self.assign_roles(&roles, &kept);
            let questions =
                if runs < MOST_RUNS { self.questions(analysis, &dependencies) } else { Questions::default() };
            if (maybe_overtaken.is_empty() && questions.is_empty())
                || !self.learn(probe(self, &questions), &maybe_overtaken, &mut findings)
            {
                self.try_adding(long_phrases, &kept, &dependencies, &roles, probe);
                break;
            }
        }
        Ok(())
    }

    /// While a long phrase runs, other threads get a turn. So the `candidates` are added, if a run shows that
    /// they end without a fault.
    fn try_adding(
        &mut self,
        mut candidates: Vec<usize>,
        kept: &[bool],
        dependencies: &Dependencies,
        roles: &Roles,
        probe: &dyn Fn(&Notebook, &Questions) -> Probe,
    ) {
        let with = |notebook: &Notebook, added: &[usize]| {
            let mut more = kept.to_vec();
            added.iter().for_each(|&index| more[index] = true);
            notebook.with_affecting(roles.analysis, roles.choice, dependencies, more)
        };
        // The run stops at the part, so it cannot show that a new thread ends.
        let is_new_thread = |(index, runs): (usize, bool)| {
            runs && !kept[index] && dependencies.footprints[index].summary.all.contains(Effects::THREAD)
        };
        candidates.truncate(MOST_CANDIDATES);
        candidates.retain(|&candidate| !with(self, &[candidate]).into_iter().enumerate().any(is_new_thread));
        for _ in 0..MOST_RUNS {
            if candidates.is_empty() {
                break;
            }
            let more = with(self, &candidates);
            let is_added = |index: usize| more[index] && !kept[index];
            self.assign_roles(roles, &more);
            let Probe::Waits(run) = probe(self, &Questions::default()) else { break };
            let faulty: Vec<usize> =
                run.faulty.into_iter().chain(run.phrases).filter(|&it| is_added(it)).collect();
            if faulty.is_empty() && run.has_reached_part {
                return;
            }
            let count = candidates.len();
            candidates.retain(|candidate| !faulty.contains(candidate));
            if candidates.len() == count {
                break;
            }
        }
        self.assign_roles(roles, kept);
    }

    /// A phrase in doubt cannot affect a value that turns out to be finished when it starts.
    fn questions(&self, analysis: &Analysis, dependencies: &Dependencies) -> Questions {
        let places = |&global: &GlobalId| (global, analysis.globals[global].places.clone());
        let question =
            |index: usize| (index, dependencies.footprints[index].affects.iter().map(places).collect());
        let is_asked = |&index: &usize| {
            self.items[index].role == Role::InDoubt && !dependencies.footprints[index].affects.is_empty()
        };
        (0..self.items.len()).filter(is_asked).map(question).collect()
    }

    /// Returns whether the run has shown anything new.
    fn learn(&self, probe: Probe, maybe_overtaken: &[usize], findings: &mut Findings) -> bool {
        match probe {
            Probe::Finished(finished) => {
                for (phrase, global) in finished {
                    findings.finished.entry(phrase).or_default().push(global);
                }
                true
            }
            Probe::Waits(waits) => {
                let count = findings.late.len();
                for &phrase in maybe_overtaken.iter().filter(|&&phrase| waits.may_be_in(phrase)) {
                    findings.late.extend(self.rest_of_section(phrase));
                }
                findings.late.len() > count
            }
        }
    }

    fn rest_of_section(&self, index: usize) -> impl Iterator<Item = usize> {
        let section = self.items[index].section;
        (index + 1..self.items.len()).take_while(move |&next| self.items[next].section == section)
    }

    /// Keeps every phrase that may run. This is for a file of which nothing could be proved.
    fn keep_all(&mut self, analysis: &Analysis, sources: &Sources, choice: &Choice, may_run: &[usize]) {
        let certain = self.with_binders(analysis, choice, choice.wanted.clone());
        let mut kept = certain.clone();
        may_run.iter().for_each(|&index| kept[index] |= !choice.skipped[index]);
        let kept = self.with_binders(analysis, choice, kept);
        self.assign_roles(&Roles { analysis, sources, choice, certain: &certain }, &kept);
    }

    fn assign_roles(&mut self, &Roles { analysis, sources, choice, certain }: &Roles, kept: &[bool]) {
        let running = || self.items.iter().zip(kept).filter(|&(_, &is_kept)| is_kept).map(|(item, _)| item);
        let used: FxHashSet<&Name> =
            running().filter_map(|item| item.phrase.as_ref()).flat_map(Phrase::identifiers).collect();
        // Without `declare`, a definition of one of the library's names fails. If the part uses the name, the
        // user must see that failure.
        let hides_library = |index: usize, item: &Item| {
            let facts = &analysis.facts[index];
            item.is_definition()
                && !item.is_broken()
                && facts.binds.is_empty()
                && facts.uses.is_empty()
                && item.defines.iter().filter_map(Phrase::name).any(|name| used.contains(name))
        };
        // A name may be missing only because an `\insert` has failed.
        let lacks_name = running().any(|item| !item.missing.is_empty());
        // A directive that succeeds leaves no phrase behind.
        let is_failed_directive = |item: &Item| {
            item.is_broken()
                && scan(sources.text(item.span)).next().is_some_and(|it| it.kind == Kind::Directive)
        };
        let explains_fault = |index: usize, item: &Item| {
            hides_library(index, item) || (lacks_name && is_failed_directive(item))
        };
        let role = |(index, item): (usize, &Item)| {
            if choice.wanted[index] {
                Role::Wanted
            } else if certain[index] {
                Role::Needed
            } else if kept[index] {
                Role::InDoubt
            } else if index < choice.last && explains_fault(index, item) {
                Role::Needed
            } else {
                Role::LeftOut
            }
        };
        let roles: Vec<Role> = self.items.iter().enumerate().map(role).collect();
        self.items.iter_mut().zip(roles).for_each(|(item, role)| item.role = role);
    }
}
