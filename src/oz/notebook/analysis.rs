//! Translates each phrase by itself, to learn its faults and which declarations it uses.

use rustc_hash::FxHashMap;

use super::{Item, Notebook};
use crate::oz::flow::{Flow, GlobalId, Unit};
use crate::oz::kernel::{Code, Names, Resolver, StatementId, Translator, Undeclared};
use crate::oz::library::Library;
use crate::oz::store::Store;
use crate::oz::syntax::{Name, Phrase, Section};
use crate::source::{Diagnostic, Sources, Span};
use crate::trace::{Options, Scoping};

/// What each phrase declares, binds and uses. A phrase is identified by its position in the notebook.
pub struct Analysis {
    pub globals: Vec<Global>,
    /// One for each phrase.
    pub facts: Vec<Facts>,
    /// The phrases as they were translated here, with the library's definitions that they name.
    pub code: Code,
    pub store: Store,
    pub flow: Flow,
    pub is_dynamic: bool,
}

/// One top-level declaration of an identifier.
#[derive(Default)]
pub struct Global {
    name: Name,
    /// Each occurrence that declares it.
    pub places: Vec<Span>,
    pub declarers: Vec<usize>,
    /// The phrases that declare it, and those that bind it directly.
    pub binders: Vec<usize>,
    pub users: Vec<usize>,
    /// Whether the phrase that should bind it is broken.
    pub lost: bool,
}

#[derive(Default)]
pub struct Facts {
    /// The globals that it uses, each with its first occurrence.
    pub uses: Vec<(GlobalId, Span)>,
    pub binds: Vec<GlobalId>,
    /// It is None if the phrase only declares, or could not be translated.
    pub code: Option<(StatementId, Unit)>,
}

struct Analyser<'a> {
    resolver: Resolver<'a>,
    names: Names,
    /// The declarations of each name so far, oldest first.
    scope: FxHashMap<Name, Vec<GlobalId>>,
    globals: Vec<Global>,
    facts: Vec<Facts>,
    flow: Flow,
    /// The globals that are used in place of a later, lost one. Each maps to the broken phrase that defines
    /// the later one.
    substitutes: FxHashMap<GlobalId, usize>,
    /// Every free identifier, by phrase.
    free: Vec<(usize, Name, Span)>,
    keep_going: bool,
    is_dynamic: bool,
}

impl Notebook<'_> {
    /// Also stores the faults of each phrase in its `Item`.
    pub(super) fn analyse(&mut self, names: &Names, options: &Options) -> Analysis {
        let mut code = Code::default();
        let mut store = Store::new();
        let mut library = Library::new(options.legacy);
        let main = code.reserve();
        let is_dynamic = options.scoping == Scoping::Dynamic;
        let mut resolver = Resolver::new(&mut code, &mut store, &mut library, is_dynamic);
        resolver.begin_program(main);
        let mut analyser = Analyser {
            resolver,
            names: names.clone(),
            scope: FxHashMap::default(),
            globals: Vec::new(),
            facts: Vec::new(),
            flow: Flow::new(),
            substitutes: FxHashMap::default(),
            free: Vec::new(),
            keep_going: options.keep_going,
            is_dynamic,
        };
        let mut first = 0;
        while let Some(Item { section, .. }) = self.items.get(first) {
            let end = first + self.items[first..].iter().take_while(|item| item.section == *section).count();
            let earlier = analyser.globals.len();
            analyser.declare(&self.items[first..end]);
            for index in first..end {
                let faults = analyser.examine(&mut self.items, index);
                let item = &mut self.items[index];
                if let Some(faults) = self.pieces[item.piece].first_faults(faults) {
                    item.faults = faults;
                }
            }
            let mut pending: Vec<usize> = (first..end).rev().collect();
            while let Some(index) = pending.pop() {
                let lost = analyser.mark_lost(&mut self.items, index);
                pending.extend(
                    lost.into_iter()
                        .flat_map(|global| &analyser.globals[global].users)
                        .filter(|&&user| user >= first),
                );
            }
            analyser.forget_lost(earlier);
            first = end;
        }
        // Under dynamic scoping, a free identifier of a procedure may mean any declaration of its name.
        for (index, name, span) in std::mem::take(&mut analyser.free).into_iter().filter(|_| is_dynamic) {
            for global in analyser.scope.get(&name).cloned().unwrap_or_default() {
                analyser.note_use(index, global, span);
            }
        }
        let Analyser { globals, facts, flow, .. } = analyser;
        let completed = library.complete(&mut code, &mut store, &mut Sources::default());
        debug_assert!(completed.is_ok(), "the library has a fault");
        Analysis { globals, facts, code, store, flow, is_dynamic }
    }
}

impl Analyser<'_> {
    fn translate(
        &mut self,
        declarations: Vec<Phrase>,
        statements: Vec<Phrase>,
    ) -> Result<StatementId, Vec<Diagnostic>> {
        let Resolver { code, store, base, .. } = &mut self.resolver;
        let mut translator = Translator::new(code, store, *base, &mut self.names);
        let statement = translator.section(&Section { span: Span::NONE, declarations, statements });
        if !translator.errors.is_empty() {
            return Err(translator.errors);
        }
        self.resolver.section(statement);
        Ok(statement)
    }

    fn declare(&mut self, section: &[Item]) {
        let identifiers: Vec<Phrase> = section.iter().flat_map(|item| item.declares.clone()).collect();
        let first = self.globals.len();
        for (name, place) in identifiers.iter().filter_map(|it| Some((it.name()?, it.span))) {
            let declarations = self.scope.entry(name.clone()).or_default();
            let global = declarations.last().copied().filter(|last| last.0 >= first).unwrap_or_else(|| {
                declarations.push(GlobalId(self.globals.len()));
                self.globals.push(Global { name: name.clone(), ..Global::default() });
                GlobalId(self.globals.len() - 1)
            });
            self.globals[global].places.extend((place != Span::NONE).then_some(place));
        }
        drop(self.translate(identifiers, Vec::new()));
    }

    fn global(&self, name: &str) -> Option<GlobalId> {
        self.scope.get(name)?.last().copied()
    }

    fn globals(&self, identifiers: &[Phrase]) -> Vec<GlobalId> {
        identifiers.iter().filter_map(|identifier| self.global(identifier.name()?)).collect()
    }

    fn note_use(&mut self, index: usize, global: GlobalId, span: Span) {
        self.facts[index].uses.push((global, span));
        self.globals[global].users.push(index);
    }

    fn note_binder(&mut self, index: usize, global: GlobalId) {
        self.facts[index].binds.push(global);
        self.globals[global].binders.push(index);
    }

    /// Gives the faults of the phrase's translation.
    fn examine(&mut self, items: &mut [Item], index: usize) -> Vec<Diagnostic> {
        self.facts.push(Facts::default());
        items[index].lost.clear();
        items[index].outdated.clear();
        for global in self.globals(&items[index].declares) {
            self.globals[global].declarers.push(index);
            self.globals[global].binders.push(index);
        }
        let statement =
            match items[index].phrase.clone().map(|phrase| self.translate(Vec::new(), vec![phrase])) {
                Some(Ok(statement)) => statement,
                Some(Err(faults)) => return faults,
                None => return Vec::new(),
            };
        items[index].missing = std::mem::take(&mut self.resolver.undeclared);
        let Resolver { code, store, .. } = &self.resolver;
        let global = |name| self.scope.get(store.symbols.text(name))?.last().copied();
        let unit = self.flow.read_phrase(statement, &global, self.is_dynamic, code, store);
        let mut free: Vec<(Span, Name)> =
            unit.free.iter().map(|(&name, &span)| (span, store.symbols.text(name).into())).collect();
        free.sort_unstable();
        for (span, name) in free {
            if let Some(global) = self.global(&name) {
                if unit.binds.contains(&global) {
                    self.note_binder(index, global);
                }
                self.note_use(index, global, span);
                items[index].outdated.extend(self.substitutes.get(&global).map(|&broken| (span, broken)));
            }
            self.free.push((index, name, span));
        }
        self.facts[index].code = Some((statement, unit));
        Vec::new()
    }

    /// A phrase that uses a lost definition is broken, and what it defines is lost too. Returns the globals
    /// that are newly lost.
    fn mark_lost(&mut self, items: &mut [Item], index: usize) -> Vec<GlobalId> {
        let Analyser { globals, facts, .. } = &*self;
        let item = &mut items[index];
        if !item.is_broken() {
            let lost = facts[index].uses.iter().filter(|&&(global, _)| globals[global].lost);
            item.lost.extend(lost.map(|&(global, span)| Undeclared {
                name: globals[global].name.to_string(),
                span,
                alike: None,
            }));
        }
        let mut lost = if item.is_broken() { self.globals(&item.defines) } else { Vec::new() };
        let has_sound_binder = |global: &Global| {
            global.binders.iter().any(|&binder| items[binder].phrase.is_some() && !items[binder].is_broken())
        };
        lost.retain(|&global| !globals[global].lost && !has_sound_binder(&globals[global]));
        for &global in &lost {
            self.globals[global].lost = true;
            self.note_binder(index, global);
        }
        lost
    }

    /// Under `--keep-going`, later sections see the earlier definition of a name whose redefinition is lost.
    fn forget_lost(&mut self, first: usize) {
        for Global { name, binders, .. } in
            self.globals[first..].iter().filter(|it| it.lost && self.keep_going)
        {
            let Some(declarations) = self.scope.get_mut(name).filter(|all| all.len() > 1) else { continue };
            declarations.pop();
            self.substitutes.extend(declarations.last().copied().zip(binders.last().copied()));
        }
    }
}
