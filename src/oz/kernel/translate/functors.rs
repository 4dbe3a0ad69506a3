//! Functors: the imports, then the definitions, then the record of exports.

use super::temporaries::{Kind, NameHint};
use super::{Out, Target, Translator};
use crate::oz::kernel::origin::{Construct, Role};
use crate::oz::syntax::{At, Author, Field, Functor, Import, Node, Operator, Phrase};
use crate::source::Diagnostic;

impl Translator<'_> {
    /// A functor as a value is a procedure that makes its module, which `Module.apply` calls.
    pub(super) fn functor(&mut self, phrase: &Phrase, functor: &Functor, target: Target, out: &mut Out) {
        let at = At(phrase.span);
        let name = functor
            .name
            .as_ref()
            .filter(|name| target.is_none() && !matches!(name.node(), Node::Dollar | Node::Literal(_)));
        let name = name.map(|name| self.named(name, Kind::Value, out));
        let Some(holder) = target.or(name.as_ref()) else {
            let fault =
                Diagnostic::error("a functor without a name must be the whole file").at(at.0.first(7));
            return self.errors.push(fault.help("move the rest of the file into its `define` part"));
        };
        let result = self.fresh(NameHint::result());
        let body = functor_body(at, functor, Some(&result), &mut |import| {
            let module = import.module.name()?;
            let system = import.is_system(self.base.is_module(module));
            self.errors.extend((!system).then(|| {
                let fault = Diagnostic::error(format!(
                    "importing `{module}` into a functor that is a value is not supported"
                ));
                fault.at(import.module.span).help("make the functor a file of its own")
            }));
            None
        });
        let origin = Construct::Functor.origin(Role::Body, phrase.span);
        let procedure = self.origins.give(origin, at.procedure(vec![result], body, Author::Generated));
        self.phrase(&procedure, Some(holder), out);
    }
}

/// `neighbour` gives the module of an import that is another file, and None for one of the system's.
pub fn functor_body(
    at: At,
    functor: &Functor,
    result: Option<&Phrase>,
    neighbour: &mut dyn FnMut(&Import) -> Option<Phrase>,
) -> Phrase {
    let imports = functor.imports.iter().flat_map(|import| declarations(import, neighbour(import))).collect();
    let mut definitions = functor.declarations.clone();
    let mut statements = functor.statements.clone();
    definitions.extend(functor.exports.iter().map(|export| export.value.clone()));
    let exports =
        at.node(Node::Record { label: at.atom("export"), fields: functor.exports.clone(), open: false });
    statements.extend(result.map(|result| at.unify(result, exports)));
    at.block(imports, vec![at.block(definitions, statements)])
}

fn declarations(import: &Import, neighbour: Option<Phrase>) -> Vec<Phrase> {
    let at = At(import.module.span);
    let source = neighbour.clone().unwrap_or_else(|| {
        import.at.as_deref().map_or(import.module.clone(), |place| system_module(at, place))
    });
    // A system module under its own name is in the base environment already.
    let renamed = (source.name() != import.module.name()).then(|| at.unify(&import.module, source.clone()));
    let alias = |Field { feature, value }: &Field| {
        let at = At(value.span);
        let feature = feature.as_ref().unwrap_or(value);
        match neighbour {
            None => at.unify(value, at.operation(Operator::Select, &source, feature)),
            Some(_) => at.unify(value, at.base("Value.byNeedDot", vec![source.clone(), feature.clone()])),
        }
    };
    renamed.into_iter().chain(import.aliases.iter().map(alias)).collect()
}

/// `x-oz://system/OS.ozf` is `OS`.
fn system_module(at: At, place: &str) -> Phrase {
    let file = place.rsplit_once('/').map_or(place, |(_, file)| file);
    at.node(Node::Identifier(file.trim_end_matches(".ozf").into()))
}
