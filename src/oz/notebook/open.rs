//! `--open`, which supplies the declarations that a fragment leaves out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, Notebook};
use crate::oz::kernel::{Names, Undeclared};
use crate::oz::library::could_be_variable;
use crate::oz::syntax::{At, Name, Node, Phrase};
use crate::source::text::listed;
use crate::source::{Diagnostic, Severity, Sources};
use crate::trace::{FrontEnd, Options};

const MOST_LISTED: usize = 20;

impl Notebook<'_> {
    /// Courses keep data in a file that is one expression. With `--open`, its value is shown.
    pub(super) fn show_data_files(&mut self, names: &Names, sources: &Sources, options: &Options) {
        for file in sources.files() {
            let mut own = self.items.iter().enumerate().filter(|(_, item)| file.holds(item.span));
            let (Some((index, item)), None) = (own.next(), own.next()) else { continue };
            let Some(phrase) = item.phrase.clone().filter(|_| !item.is_eval && item.declares.is_empty())
            else {
                continue;
            };
            let shown = At(phrase.span).base("Browse", vec![phrase.clone()]);
            if self.is_statement(index, &phrase, names, options)
                || !self.is_statement(index, &shown, names, options)
            {
                continue;
            }
            self.has_data_file = true;
            if options.open {
                self.items[index] =
                    Item { phrase: Some(shown), defines: Vec::new(), ..self.items[index].clone() };
            }
        }
    }

    /// Whether a phrase could stand as a statement in the place of one of the notebook's.
    fn is_statement(&self, index: usize, phrase: &Phrase, names: &Names, options: &Options) -> bool {
        let items = vec![Item { phrase: Some(phrase.clone()), ..self.items[index].clone() }];
        let mut alone = Notebook { pieces: self.pieces, sections: Vec::new(), items, has_data_file: false };
        let analysis = alone.analyse(names, options);
        let translated = analysis.facts[0].code.as_ref();
        translated.is_some_and(|&(statement, _)| !analysis.flow.lacks_result(statement, &analysis.code))
    }

    /// Makes a statement declare what it defines, if that is not declared yet. A second definition of a
    /// procedure begins a new section.
    pub(super) fn declare_definitions(&mut self) {
        // Whether each name in scope has been given a value.
        let mut known: FxHashMap<Name, bool> = FxHashMap::default();
        for items in self.items.chunk_by_mut(|one, next| one.section == next.section) {
            for item in &*items {
                let valued = item.phrase.is_some() || item.is_broken();
                known
                    .extend(item.declares.iter().filter_map(Phrase::name).map(|name| (name.clone(), valued)));
            }
            let mut section = items[0].section;
            for item in items {
                let defines = item.is_definition() || item.is_broken();
                let mut again = false;
                let is_new = |identifier: &&Phrase| {
                    let before = identifier.name().and_then(|name| known.insert(name.clone(), true));
                    again |= defines && before == Some(true);
                    before.is_none_or(|valued| valued && defines)
                };
                if item.declares.is_empty() {
                    item.declares = item.defines.iter().filter(is_new).cloned().collect();
                }
                if again {
                    section = self.sections.len();
                    self.sections.push(item.span);
                }
                item.section = section;
            }
        }
    }

    /// Declares each name that the analysis has found missing, in the first section that uses it.
    pub(super) fn assume_missing(&mut self) {
        let mut items = Vec::new();
        let mut assumed = FxHashSet::default();
        for section in self.by_section() {
            let missing = section.iter().flat_map(|item| &item.missing);
            for Undeclared { name, span, .. } in
                missing.filter(|it| could_be_variable(&it.name) && assumed.insert(&it.name))
            {
                let declares = vec![At(*span).node(Node::Identifier(name.as_str().into()))];
                let Item { section, piece, .. } = section[0];
                items.push(Item { span: *span, section, piece, declares, assumed: true, ..Item::default() });
            }
            items.extend_from_slice(section);
        }
        self.items = items;
    }

    pub fn assumptions(&self, front_end: FrontEnd) -> Option<Diagnostic> {
        let assumed = self.items.iter().filter(|item| item.assumed && item.runs());
        let assumed: Vec<&Phrase> = assumed.flat_map(|item| &item.declares).collect();
        let more = assumed
            .len()
            .checked_sub(MOST_LISTED)
            .filter(|&more| more > 0)
            .map(|more| format!("{more} more"));
        let names =
            assumed.iter().take(MOST_LISTED).filter_map(|it| it.name()).map(|name| format!("`{name}`"));
        let what = if assumed.len() == 1 { "an unbound variable" } else { "unbound variables" };
        let title = format!("{} takes {} as {what}", front_end.open(), listed(names.chain(more)));
        Some(Diagnostic::new(Severity::Note, title).at(assumed.first()?.span))
    }
}
