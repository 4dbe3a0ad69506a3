//! Which other phrases a set of phrases needs. A set has one `bool` for each phrase of the notebook.

use rustc_hash::FxHashSet;

use super::Notebook;
use super::analysis::Analysis;
use super::choice::Choice;
use super::dependencies::Dependencies;
use super::timing::Timing;
use crate::oz::flow::GlobalId;

impl Notebook<'_> {
    /// The wanted phrases, and those that may change their values or their timing.
    pub(super) fn all_that_matters(
        &self,
        analysis: &Analysis,
        timing: &Timing,
        late: &FxHashSet<usize>,
    ) -> Vec<bool> {
        let Timing { dependencies, choice, .. } = timing;
        let mut kept = choice.wanted.clone();
        // If the part wakes a waiting section, what that section prints is output of the part.
        for &index in late.iter().filter(|&&index| timing.may_be_added(index)) {
            kept[index] = true;
        }
        loop {
            kept = self.with_affecting(analysis, choice, dependencies, kept);
            let more = timing.also_matter(&kept);
            if more.is_empty() {
                return kept;
            }
            more.into_iter().for_each(|index| kept[index] = true);
        }
    }

    /// Adds to `kept` the phrases that may affect what the kept phrases use, and so on.
    pub(super) fn with_affecting(
        &self,
        analysis: &Analysis,
        choice: &Choice,
        dependencies: &Dependencies,
        kept: Vec<bool>,
    ) -> Vec<bool> {
        self.with_sources(analysis, choice, kept, |global| {
            let is_allowed =
                |&phrase: &usize| !choice.skipped[phrase] || analysis.facts[phrase].binds.contains(&global);
            let affecting = dependencies.entries[global].affected_by.iter().copied().filter(is_allowed);
            // A second binding changes nothing unless it clashes with the first. It runs, so that the user
            // sees the clash.
            let binders = analysis.globals[global].binders.iter().copied();
            affecting.chain(binders.filter(|&binder| !choice.skipped[binder])).collect()
        })
    }

    /// Adds to `kept` the phrases that declare or directly bind what the kept phrases use, and so on.
    pub(super) fn with_binders(&self, analysis: &Analysis, choice: &Choice, kept: Vec<bool>) -> Vec<bool> {
        self.with_sources(analysis, choice, kept, |global| analysis.globals[global].binders.clone())
    }

    /// Adds to `kept`, for each global that a kept phrase uses, its declaration and the phrases that
    /// `sources_of` gives. It repeats this for the added phrases.
    pub(super) fn with_sources(
        &self,
        analysis: &Analysis,
        choice: &Choice,
        mut kept: Vec<bool>,
        sources_of: impl Fn(GlobalId) -> Vec<usize>,
    ) -> Vec<bool> {
        let items = &self.items;
        let mut is_used = vec![false; analysis.globals.len()];
        let mut pending: Vec<usize> = (0..kept.len()).filter(|&index| kept[index]).collect();
        while let Some(index) = pending.pop() {
            for &(id, _) in &analysis.facts[index].uses {
                if std::mem::replace(&mut is_used[id], true) {
                    continue;
                }
                let global = &analysis.globals[id];
                let is_given = |&binder: &usize| binder <= choice.last && items[binder].phrase.is_some();
                let has_value = global.binders.iter().any(is_given);
                // The part's own section may declare and define it further down.
                let is_in_reach = |&phrase: &usize| {
                    let item = &items[phrase];
                    let is_near = item.section == items[choice.last].section && !item.declares.is_empty();
                    phrase <= choice.last || (is_near && !has_value)
                };
                let is_sound = |&phrase: &usize| global.lost || !items[phrase].is_broken();
                // A broken definition counts too, since its fault is then the message.
                let broken = global.binders.iter().copied().filter(|&binder| items[binder].is_broken());
                let declarers = global.declarers.iter().copied().filter(is_sound);
                let below = declarers.clone().filter(|&declarer| declarer > choice.last);
                let sources = declarers.take(1).chain(below).chain(broken).chain(sources_of(id));
                for source in sources.filter(is_in_reach).filter(is_sound) {
                    if !std::mem::replace(&mut kept[source], true) {
                        pending.push(source);
                    }
                }
            }
        }
        kept
    }

    /// Also skips the phrases in doubt that use the result of a skipped one. Otherwise they would make it run
    /// again.
    pub(super) fn skip_dependants(&self, analysis: &Analysis, choice: &mut Choice) {
        let certain = self.with_binders(analysis, choice, choice.wanted.clone());
        let is_gone =
            |&index: &usize| choice.skipped[index] && !certain[index] && self.items[index].has_effect();
        let mut pending: Vec<usize> = (0..self.items.len()).filter(is_gone).collect();
        while let Some(index) = pending.pop() {
            for &user in
                analysis.facts[index].binds.iter().flat_map(|&global| &analysis.globals[global].users)
            {
                if !certain[user] && !std::mem::replace(&mut choice.skipped[user], true) {
                    pending.push(user);
                }
            }
        }
    }

    /// A phrase that is skipped still gives the globals that it binds their values.
    pub(super) fn may_run(&self, analysis: &Analysis, choice: &Choice, index: usize) -> bool {
        let is_excluded =
            choice.skipped[index] && !choice.wanted[index] && analysis.facts[index].binds.is_empty();
        !is_excluded && !self.items[index].is_broken()
    }
}
