//! A walk over all the phrases inside a phrase.

use super::tree::{Clause, Field, Generator, Name, Node, Phrase};

fn of_clause(clause: &Clause) -> impl Iterator<Item = &Phrase> {
    [&clause.pattern, &clause.body].into_iter().chain(&clause.guard)
}

fn of_field(field: &Field) -> impl Iterator<Item = &Phrase> {
    field.feature.iter().chain([&field.value])
}

impl Phrase {
    /// Every occurrence of an identifier in it, bound or free, in no particular order.
    pub fn identifiers(&self) -> impl Iterator<Item = &Name> {
        let mut pending = vec![self];
        let all = std::iter::from_fn(move || pending.pop().inspect(|phrase| phrase.add_parts(&mut pending)));
        all.filter_map(Phrase::name)
    }

    fn add_parts<'p>(&'p self, parts: &mut Vec<&'p Phrase>) {
        match self.node() {
            Node::Identifier(_)
            | Node::Base(_)
            | Node::Escaped(_)
            | Node::Wildcard
            | Node::Dollar
            | Node::SelfObject
            | Node::Skip
            | Node::Literal(_) => {}
            Node::Record { label, fields, .. } => {
                parts.extend(fields.iter().flat_map(of_field).chain([label]))
            }
            Node::List { heads: others, tail: one } | Node::Call(one, others) => {
                parts.extend(others.iter().chain([one]))
            }
            Node::Operation(_, operands) => parts.extend(operands),
            Node::Unify(left, right)
            | Node::AndThen(left, right)
            | Node::OrElse(left, right)
            | Node::Static(left, right, _) => parts.extend([left, right]),
            Node::Block { declarations, phrases } => parts.extend(declarations.iter().chain(phrases)),
            Node::Procedure(procedure) => {
                parts.extend(procedure.parameters.iter().chain([&procedure.name, &procedure.body]))
            }
            Node::If { test, then, otherwise } => parts.extend([test, then].into_iter().chain(otherwise)),
            Node::Case { subject: first, clauses, otherwise: last }
            | Node::Try { body: first, clauses, finally: last } => {
                parts.extend(clauses.iter().flat_map(of_clause).chain([first]).chain(last));
            }
            Node::Raise(inner) | Node::Thread(inner) => parts.push(inner),
            Node::Lock { lock, body } => parts.extend(lock.iter().chain([body])),
            Node::For(for_loop) => {
                parts.extend(for_loop.features.iter().map(|feature| &feature.value).chain([&for_loop.body]));
                for (pattern, generator) in &for_loop.generators {
                    parts.push(pattern);
                    match generator {
                        Generator::List(source) | Generator::Function(source) => parts.push(source),
                        Generator::Range { from: first, to: second, by: third }
                        | Generator::Steps { first, next: second, test: third } => {
                            parts.extend([first, second].into_iter().chain(third));
                        }
                    }
                }
            }
            Node::Class(class) => {
                parts.extend(class.parents.iter().chain(&class.properties).chain([&class.name]));
                parts.extend(
                    class
                        .attributes
                        .iter()
                        .chain(&class.features)
                        .flat_map(|(name, value)| value.iter().chain([name])),
                );
                for method in &class.methods {
                    parts.extend(method.message.iter().chain([&method.label, &method.body]));
                    parts.extend(
                        method.formals.iter().flat_map(|(formal, default)| of_field(formal).chain(default)),
                    );
                }
            }
            Node::Functor(functor) => {
                parts.extend(functor.name.iter().chain(&functor.declarations).chain(&functor.statements));
                parts.extend(functor.exports.iter().flat_map(of_field));
                parts.extend(
                    functor
                        .imports
                        .iter()
                        .flat_map(|import| import.aliases.iter().flat_map(of_field).chain([&import.module])),
                );
            }
        }
    }
}
