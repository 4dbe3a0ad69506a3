//! Cuts a section down to an excerpt, before it is translated.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::oz::kernel::declared_by;
use crate::oz::syntax::{At, Node, Phrase, Section};
use crate::source::{Span, descend};
use crate::trace::Excerpt;

pub struct Cutter<'a> {
    left_out: FxHashSet<Span>,
    aliases: FxHashMap<Span, &'a str>,
}

impl<'a> Cutter<'a> {
    pub fn new(excerpt: &'a Excerpt) -> Cutter<'a> {
        let aliases = excerpt.aliases.iter().map(|(span, alias)| (*span, alias.as_str())).collect();
        Cutter { left_out: excerpt.left_out.iter().copied().collect(), aliases }
    }

    pub fn section(&self, section: Section) -> Section {
        if self.left_out.is_empty() && self.aliases.is_empty() {
            return section;
        }
        let mut aliases = Vec::new();
        let declarations = self.phrases(&section.declarations, true, &mut aliases);
        let statements = self.phrases(&section.statements, false, &mut aliases);
        Section { declarations: [aliases, declarations].concat(), statements, ..section }
    }

    /// The aliases that it uses are added to `aliases`. A declaration that is left out still declares.
    fn phrases(&self, phrases: &[Phrase], are_declarations: bool, aliases: &mut Vec<Phrase>) -> Vec<Phrase> {
        let mut kept = Vec::new();
        for phrase in phrases {
            let at = At(phrase.span);
            let declared = || declared_by(std::slice::from_ref(phrase));
            match phrase.node() {
                _ if self.left_out.contains(&phrase.span) && are_declarations => kept.extend(declared()),
                _ if self.left_out.contains(&phrase.span) => kept.push(at.node(Node::Skip)),
                Node::Block { declarations, phrases } => descend(|| {
                    let declarations = self.phrases(declarations, true, aliases);
                    kept.push(at.block(declarations, self.phrases(phrases, are_declarations, aliases)));
                }),
                _ => {
                    kept.push(phrase.clone());
                    if let Some(&alias) = self.aliases.get(&phrase.span)
                        && let [name] = &declared()[..]
                    {
                        let alias = at.node(Node::Identifier(alias.into()));
                        kept.push(at.unify(name, alias.clone()));
                        aliases.push(alias);
                    }
                }
            }
        }
        kept
    }
}
