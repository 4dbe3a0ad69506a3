//! A file that is one functor, rewritten as one section. As in Mozart, a neighbouring functor is
//! run when its module is first needed, and only once.

use crate::oz::library::is_system_module;
use crate::oz::syntax::{
    At, Author, Field, Functor, Import, Name, Node, Operator, Phrase, Section, Spliced, pieces,
};
use crate::source::{Diagnostic, Files, Origin, Sources, Span, beside};

const MAX_MODULES: usize = 200;

pub struct Linker<'a> {
    sources: &'a mut Sources,
    files: &'a dyn Files,
    /// Each file asked for, with the identifier of its module and where it was first imported.
    modules: Vec<(String, Phrase, Span)>,
    /// Every identifier written in those files.
    pub identifiers: Vec<String>,
}

impl<'a> Linker<'a> {
    pub fn new(sources: &'a mut Sources, files: &'a dyn Files) -> Linker<'a> {
        Linker { sources, files, modules: Vec::new(), identifiers: Vec::new() }
    }

    /// Any other section comes back as it is.
    pub fn link(&mut self, section: Section) -> Result<Section, Diagnostic> {
        let Some(main) = only_functor(&section) else { return Ok(section) };
        let at = At(section.span);
        let main = self.body(at, main, None);
        let mut statements = Vec::new();
        while let Some((name, module, place)) = self.modules.get(statements.len()).cloned() {
            let (section, result) =
                (self.load(&name, place)?, At(Span::NONE).node(Node::Identifier("`export`".into())));
            let refusal = || {
                Diagnostic::error(format!("{name} is not one functor, so it cannot be imported")).at(place)
            };
            let functor = only_functor(&section).ok_or_else(refusal)?;
            let body = self.body(At(section.span), functor, Some(&result));
            statements.push(
                At(place)
                    .base("ByNeed", vec![At(place).procedure(vec![result], body, Author::Generated), module]),
            );
        }
        statements.push(main);
        let declarations = self.modules.iter().map(|(_, module, _)| module.clone()).collect();
        Ok(Section { span: section.span, declarations, statements })
    }

    fn load(&mut self, name: &str, place: Span) -> Result<Section, Diagnostic> {
        let refuse = |why: &str| Diagnostic::error(format!("cannot import {name}: it {why}")).at(place);
        if self.modules.len() > MAX_MODULES {
            return Err(refuse(&format!("makes more than {MAX_MODULES} functors")));
        }
        let text = self.files.read(name).map_err(|why| {
            refuse(&why).note("a compiled `.ozf` is read from its source, the `.oz` beside it")
        })?;
        let file = self.sources.add(name, &text, Origin::Program);
        let spliced = Spliced::expand(&file, self.sources, self.files);
        let pieces = pieces(&spliced);
        let [only] = &pieces[..] else { return Err(refuse("is not one functor")) };
        self.identifiers.extend(only.identifiers().map(str::to_owned));
        only.parse()
    }

    /// The imports, then the definitions, then the record of exports if there is a `result` for it.
    fn body(&mut self, at: At, functor: &Functor, result: Option<&Phrase>) -> Phrase {
        let imports = functor.imports.iter().flat_map(|import| self.import(import)).collect();
        let (mut declarations, mut statements) = (functor.declarations.clone(), functor.statements.clone());
        declarations.extend(functor.exports.iter().map(|export| export.value.clone()));
        let exports =
            at.node(Node::Record { label: at.atom("export"), fields: functor.exports.clone(), open: false });
        statements.extend(result.map(|result| at.unify(result, exports)));
        at.block(imports, vec![at.block(declarations, statements)])
    }

    fn import(&mut self, import: &Import) -> Vec<Phrase> {
        let (at, written) = (At(import.module.span), import.module.name().map_or("", |name| name));
        let place = import.at.as_deref().unwrap_or(written);
        let stem = place.rsplit('/').next().unwrap_or(place).trim_end_matches(".ozf");
        let system = place.starts_with("x-oz:") || (import.at.is_none() && is_system_module(written));
        let source = if system { at.node(Node::Identifier(stem.into())) } else { self.module(place, at.0) };
        let mut declarations = Vec::new();
        // A system module under its own name is in the base environment already.
        if source.name() != import.module.name() {
            declarations.push(at.unify(&import.module, source.clone()));
        }
        for Field { feature, value } in &import.aliases {
            let (at, feature) = (At(value.span), feature.as_ref().unwrap_or(value));
            declarations.push(match system {
                true => at.unify(value, at.operation(Operator::Select, &source, feature)),
                false => at.unify(value, at.base("Value.byNeedDot", vec![source.clone(), feature.clone()])),
            });
        }
        declarations
    }

    fn module(&mut self, place: &str, span: Span) -> Phrase {
        let importer = self.sources.file(span).map_or("", |file| &file.name);
        let name =
            beside(importer, &format!("{}.oz", place.trim_end_matches(".ozf").trim_end_matches(".oz")));
        if let Some((_, module, _)) = self.modules.iter().find(|(other, ..)| *other == name) {
            return module.clone();
        }
        let short: String = name
            .rsplit('/')
            .next()
            .unwrap_or("")
            .chars()
            .filter(|c| c.is_alphanumeric() || *c == '.')
            .collect();
        let identifier: Name = format!("`{short} {}`", self.modules.len() + 1).into();
        let module = At(Span::NONE).node(Node::Identifier(identifier));
        self.modules.push((name, module.clone(), span));
        module
    }
}

fn only_functor(section: &Section) -> Option<&Functor> {
    match (&section.declarations[..], &section.statements[..]) {
        ([], [only]) | ([only], []) if let Node::Functor(functor) = only.node() => Some(functor),
        _ => None,
    }
}
