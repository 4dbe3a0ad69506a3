//! Joins a program with the functors in its neighbouring files. As in Mozart, each of those is
//! run when its module is first needed, and only once.

use crate::oz::kernel::functor_body;
use crate::oz::library::{MISSING_MODULE, is_system_module};
use crate::oz::syntax::{
    At, Author, Functor, Import, Literal, Name, Node, Operator, Phrase, Piece, Section, Spliced, pieces,
};
use crate::source::{Diagnostic, Files, Found, Sources, Span, TextOrigin, find};

const MAX_MODULES: usize = 200;

pub struct Linker<'a> {
    sources: &'a mut Sources,
    files: &'a dyn Files,
    modules: Vec<Module>,
    /// Every identifier written in those files.
    pub identifiers: Vec<String>,
    pub notes: Vec<Diagnostic>,
    /// Whether `Link` may be the program's own, and not short for `Module.link`.
    has_own_link: bool,
}

/// A file that is imported.
#[derive(Clone)]
struct Module {
    name: String,
    /// The identifier that stands for its module.
    identifier: Phrase,
    /// Where it was first imported.
    place: Span,
}

impl<'a> Linker<'a> {
    pub fn new(sources: &'a mut Sources, files: &'a dyn Files, program: &[Piece]) -> Linker<'a> {
        let has_own_link = program.iter().any(|piece| piece.may_declare("Link"));
        Linker {
            sources,
            files,
            modules: Vec::new(),
            identifiers: Vec::new(),
            notes: Vec::new(),
            has_own_link,
        }
    }

    /// A section that imports nothing comes back as it is.
    pub fn link(&mut self, section: Section) -> Result<Section, Diagnostic> {
        let known = self.modules.len();
        self.with_modules(section, known).inspect_err(|_| self.modules.truncate(known))
    }

    fn with_modules(&mut self, mut section: Section, known: usize) -> Result<Section, Diagnostic> {
        if let Some(main) = only_functor(&section) {
            let main = functor_body(At(section.span), main, None, &mut |import| self.import(import));
            section.declarations = Vec::new();
            section.statements = vec![main];
        }
        for phrase in section.declarations.iter_mut().chain(&mut section.statements) {
            *phrase = self.linked(phrase).unwrap_or_else(|| phrase.clone());
        }
        let mut definitions = Vec::new();
        while let Some(Module { name, identifier, place }) =
            self.modules.get(known + definitions.len()).cloned()
        {
            let loaded = self.load(&name, place)?;
            let result = At(Span::NONE).node(Node::Identifier("`export`".into()));
            let refusal = || {
                Diagnostic::error(format!("{name} is not one functor, so it cannot be imported")).at(place)
            };
            let body = functor_body(
                At(loaded.span),
                only_functor(&loaded).ok_or_else(refusal)?,
                Some(&result),
                &mut |import| self.import(import),
            );
            let at = At(place);
            definitions.push(at.unify(
                &identifier,
                at.base("ByNeed", vec![at.procedure(vec![result], body, Author::Generated)]),
            ));
        }
        section.declarations.splice(0..0, definitions);
        Ok(section)
    }

    /// If the phrase is like `[M] = {Module.link ['M.ozf']}`, this gives it with the modules in place of the
    /// call.
    fn linked(&mut self, phrase: &Phrase) -> Option<Phrase> {
        let Node::Unify(left, right) = phrase.node() else { return None };
        let Node::Call(callee, arguments) = right.node() else { return None };
        let links = match callee.node() {
            Node::Operation(Operator::Select, member) => {
                &**member[0].name()? == "Module" && &**member[1].atom()? == "link"
            }
            _ => &**callee.name()? == "Link" && !self.has_own_link,
        };
        let [list] = &arguments[..] else { return None };
        let Node::List { heads, .. } = list.node() else { return None };
        let places: Vec<String> = heads.iter().map(text).collect::<Option<_>>().filter(|_| links)?;
        let modules = places.iter().map(|place| self.module(place, list.span)).collect();
        Some(At(phrase.span).unify(left, At(right.span).list(modules)))
    }

    fn load(&mut self, name: &str, place: Span) -> Result<Section, Diagnostic> {
        let refuse = |why: &str| Diagnostic::error(format!("cannot import {name}: it {why}")).at(place);
        if self.modules.len() > MAX_MODULES {
            return Err(refuse(&format!("makes more than {MAX_MODULES} functors")));
        }
        let text = self.files.read(name).map_err(|why| refuse(&why))?;
        let file = self.sources.add(name, &text, TextOrigin::Program);
        let spliced = Spliced::expand(&file, self.sources, self.files);
        self.notes.extend(spliced.notes.iter().cloned());
        let pieces = pieces(&spliced);
        let [only] = &pieces[..] else { return Err(refuse("is not one functor")) };
        self.identifiers.extend(only.identifiers().map(str::to_owned));
        only.parse()
    }

    fn import(&mut self, import: &Import) -> Option<Phrase> {
        let written = import.module.name()?;
        let system = import.is_system(is_system_module(written));
        (!system).then(|| self.module(import.at.as_deref().unwrap_or(written), import.module.span))
    }

    fn module(&mut self, place: &str, span: Span) -> Phrase {
        let missing = |name: &str, why: &str| {
            At(span).node(Node::Base(
                format!("{MISSING_MODULE}{}: it {why}`", name.replace(['`', '\\'], "")).into(),
            ))
        };
        if Import::is_system_place(place) {
            let name = file_name(place).trim_end_matches(".ozf");
            return if is_system_module(name) {
                At(span).node(Node::Base(name.into()))
            } else {
                missing(place, "is a part of Mozart that is not supported")
            };
        }
        let importer = self.sources.file(span).map_or("", |file| &file.name);
        let source = format!("{}.oz", place.trim_end_matches(".ozf").trim_end_matches(".oz"));
        let Found { name, note, text } = find(self.files, importer, &source, span);
        if text.is_err() {
            return missing(&source, "is not there, or cannot be read");
        }
        if let Some(module) = self.modules.iter().find(|module| module.name == name) {
            return module.identifier.clone();
        }
        self.notes.extend(note);
        let short: String = file_name(&name).chars().filter(|c| c.is_alphanumeric() || *c == '.').collect();
        let identifier: Name = format!("`{short} {}`", self.modules.len() + 1).into();
        let module = At(Span::NONE).node(Node::Identifier(identifier));
        self.modules.push(Module { name, identifier: module.clone(), place: span });
        module
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

fn only_functor(section: &Section) -> Option<&Functor> {
    match (&section.declarations[..], &section.statements[..]) {
        ([], [only]) if let Node::Functor(functor) = only.node() => Some(functor),
        ([only], []) if let Node::Functor(functor) = only.node() => functor.name.is_none().then_some(functor),
        _ => None,
    }
}

/// The text of an atom or a string.
fn text(phrase: &Phrase) -> Option<String> {
    let character = |code: &Phrase| match code.node() {
        Node::Literal(Literal::Integer(code)) => char::from_u32(code.try_into().ok()?),
        _ => None,
    };
    match phrase.node() {
        Node::List { heads, .. } => heads.iter().map(character).collect(),
        _ => phrase.atom().map(|atom| atom.to_string()),
    }
}
