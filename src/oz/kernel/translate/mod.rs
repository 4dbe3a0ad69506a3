//! From the syntax tree to the kernel language.
//!
//! A phrase is translated with a *target*, the identifier that receives its value, or without one
//! as a statement. The temporaries that one source statement needs are declared together around it.

mod classes;
mod clauses;
mod control;
mod declarations;
mod fallback;
mod functors;
mod loops;
mod misuse;
mod names;
mod origins;
mod patterns;
mod procedures;
mod temporaries;
mod terms;

use rustc_hash::FxHashMap;

pub use declarations::{declared_by, executable_part};
pub use functors::functor_body;
pub use names::Names;
pub use temporaries::was_temporary;

use super::origin::Origin;
use super::{Base, Binder, Code, Form, Operand, Place, Purpose, StatementId};
use crate::oz::store::{Stem, Store, print};
use crate::oz::syntax::{At, Name, Node, Operator, Phrase, Section};
use crate::source::{Assured, Diagnostic, Span, descend};
use origins::Origins;
use temporaries::{Kind, NameHint};

pub struct Translator<'a> {
    code: &'a mut Code,
    store: &'a mut Store,
    base: &'a dyn Base,
    names: &'a mut Names,
    pub strict: bool,
    pub library: bool,
    pub errors: Vec<Diagnostic>,
    /// How many declarations of each name are open, inside the section.
    declared: FxHashMap<Name, u32>,
    /// What `self` means here.
    object: Option<Phrase>,
    origins: Origins,
}

/// The translation of one source statement, while it grows.
#[derive(Default)]
struct Out {
    temporaries: Vec<Phrase>,
    statements: Vec<StatementId>,
}

type Target<'a> = Option<&'a Phrase>;

/// The phrase must be an identifier.
fn name_of(identifier: &Phrase) -> &str {
    identifier.name().assured("the phrase is an identifier").map_or("", |name| name)
}

impl<'a> Translator<'a> {
    pub fn new(
        code: &'a mut Code,
        store: &'a mut Store,
        base: &'a dyn Base,
        names: &'a mut Names,
    ) -> Translator<'a> {
        Translator {
            code,
            store,
            base,
            names,
            strict: false,
            library: false,
            errors: Vec::new(),
            declared: FxHashMap::default(),
            object: None,
            origins: Origins::default(),
        }
    }

    pub fn section(&mut self, section: &Section) -> StatementId {
        let identifiers = declarations::declared_by(&section.declarations);
        let body = self.body(&identifiers, &section.declarations, &section.statements, None);
        self.names.declare_globally(identifiers.iter().filter_map(Phrase::name).cloned());
        let body = self.sequence(&body, section.span);
        let whole = self.locals(&identifiers, body, section.span, true);
        self.code.statements[whole.index()].begins = true;
        whole
    }

    fn phrase(&mut self, phrase: &Phrase, target: Target, out: &mut Out) {
        descend(|| self.dispatch(phrase, target, out));
    }

    fn dispatch(&mut self, phrase: &Phrase, target: Target, out: &mut Out) {
        let span = phrase.span;
        let at = At(span);
        let form = match (phrase.node(), target) {
            (Node::Skip, None) => Form::Skip,
            (Node::Unify(left, right), _) => return self.unification(span, left, right, target, out),
            (Node::Call(callee, arguments), _) => self.call(span, callee, arguments, target, out),
            (Node::Block { declarations, phrases }, _) => {
                let origin = declarations::bare_origin(span, declarations, phrases);
                return self.block(origin, span, declarations, phrases, target, out);
            }
            (Node::Procedure(procedure), _) => self.definition(phrase, procedure, target, out),
            (Node::If { test, then, otherwise }, _) => {
                self.conditional(phrase, test, then, otherwise.as_ref(), target, out)
            }
            (Node::Case { subject, clauses, otherwise }, _) => {
                return match self.without_declaring_guards(at, subject, clauses, otherwise.as_ref()) {
                    Some(plain) => self.phrase(&plain, target, out),
                    None => self.case(phrase, subject, clauses, otherwise.as_ref(), target, out),
                };
            }
            (Node::Try { body, clauses, finally }, _) => {
                return self.try_block(phrase, body, clauses, finally.as_ref(), target, out);
            }
            (Node::Raise(exception), _) => Form::Raise(self.identifier(exception, out)),
            (Node::Thread(body), _) => Form::Thread(self.branch(body, target)),
            (Node::Lock { lock, body }, _) => return self.lock_block(at, lock.as_ref(), body, target, out),
            (Node::For(for_loop), _) => return self.for_loop(phrase, for_loop, target, out),
            (Node::Class(class), _) => return self.class(phrase, class, target, out),
            (Node::Functor(functor), _) => return self.functor(phrase, functor, target, out),
            (Node::Static(class, message, comma), _) => {
                return self.static_call(at, class, message, *comma, target, out);
            }
            (Node::Operation(operator @ (Operator::Assign | Operator::Put), operands), _)
            | (Node::Operation(operator, operands), Some(_))
                if !self.is_member(phrase) =>
            {
                return self.operation(span, *operator, operands, target, out);
            }
            (Node::AndThen(left, right), Some(_)) => {
                self.conditional(phrase, left, right, Some(&at.boolean(false)), target, out)
            }
            (Node::OrElse(left, right), Some(_)) => {
                self.conditional(phrase, left, &at.boolean(true), Some(right), target, out)
            }
            (Node::Wildcard, Some(_)) => return,
            (Node::Literal(_) | Node::Record { .. } | Node::List { .. }, Some(target)) => {
                return self.value(span, phrase, target, out);
            }
            (_, Some(target)) if let Some(other) = self.name_operand(phrase) => {
                Form::Bind(self.operand_of(target), other)
            }
            _ => return self.misused(phrase, target.is_some()),
        };
        self.emit_for(self.origins.of(phrase), form, span, out);
    }

    fn unification(&mut self, span: Span, left: &Phrase, right: &Phrase, target: Target, out: &mut Out) {
        let first = out.statements.len();
        match (target, left.name(), right.name()) {
            (Some(target), ..) => {
                [left, right].into_iter().for_each(|side| self.phrase(side, Some(target), out))
            }
            (None, Some(_), _) => self.phrase(right, Some(left), out),
            (None, _, Some(_)) => self.phrase(left, Some(right), out),
            (None, None, None) => {
                let both = self.temporary(Kind::Value.of(left), out);
                self.unification(span, left, right, Some(&both), out);
            }
        }
        // The statement that does the binding stands for the whole equation.
        for &id in out.statements[first..].iter().filter(|_| target.is_none()) {
            let statement = &mut self.code.statements[id.index()];
            if (statement.span == right.span || statement.span == left.span) && !statement.form.is_compound()
            {
                statement.span = span;
                statement.equation = true;
            }
        }
    }

    fn operation(
        &mut self,
        span: Span,
        operator: Operator,
        operands: &[Phrase],
        target: Target,
        out: &mut Out,
    ) {
        if let Some(call) = self.attribute_operation(At(span), operator, operands, target.is_some()) {
            return self.phrase(&call, target, out);
        }
        let operands = operands.iter().map(|operand| self.operand(operand, out)).collect();
        let result = target.map(|target| self.operand_of(target));
        self.emit(Form::Operation { operator, operands, result }, span, out);
    }

    /// Translates one source statement, and declares its temporaries around it.
    fn source_statement(&mut self, phrase: &Phrase, target: Target) -> Vec<StatementId> {
        let statements = self.with_temporaries(phrase.span, |this, out| this.phrase(phrase, target, out));
        if let Some(&first) = statements.first() {
            self.code.statements[first.index()].begins = true;
        }
        statements
    }

    fn with_temporaries(
        &mut self,
        span: Span,
        translate: impl FnOnce(&mut Self, &mut Out),
    ) -> Vec<StatementId> {
        let mark = self.names.mark();
        let mut out = Out::default();
        translate(self, &mut out);
        self.names.release(mark);
        if out.temporaries.is_empty() {
            return out.statements;
        }
        let body = self.sequence(&out.statements, span);
        vec![self.locals(&out.temporaries, body, span, false)]
    }

    fn branch(&mut self, phrase: &Phrase, target: Target) -> StatementId {
        let statements = self.source_statement(phrase, target);
        self.sequence(&statements, phrase.span)
    }

    /// `a b c` is `a (b c)`.
    fn sequence(&mut self, statements: &[StatementId], span: Span) -> StatementId {
        let Some((&last, before)) = statements.split_last() else { return self.add(Form::Skip, span) };
        before.iter().rfold(last, |second, &first| {
            let span = self.code.statement(first).span.to(self.code.statement(second).span);
            self.add(Form::Sequence(first, second), span)
        })
    }

    fn locals(
        &mut self,
        identifiers: &[Phrase],
        body: StatementId,
        span: Span,
        declare: bool,
    ) -> StatementId {
        identifiers.iter().enumerate().rfold(body, |body, (index, identifier)| {
            let mut binder = self.binder(identifier);
            let name = name_of(identifier);
            binder.stem = self.store.stem(self.names.made(name).map_or(name, |(stem, _)| stem), self.library);
            self.add(Form::Local { binder, body, declare, more: index + 1 < identifiers.len() }, span)
        })
    }

    fn binder(&mut self, identifier: &Phrase) -> Binder {
        let text = name_of(identifier);
        let purpose = match self.names.made(text) {
            Some(&(_, purpose)) => purpose,
            None if identifier.span == Span::NONE => Purpose::Holds(Span::NONE),
            None => Purpose::Written,
        };
        Binder {
            name: self.store.symbols.intern(text),
            stem: Stem::default(),
            slot: 0,
            span: identifier.span,
            purpose,
        }
    }

    /// Translates with these identifiers in scope.
    fn within<T>(&mut self, identifiers: &[Phrase], translate: impl FnOnce(&mut Self) -> T) -> T {
        let names = || identifiers.iter().filter_map(Phrase::name);
        names().for_each(|name| *self.declared.entry(name.clone()).or_default() += 1);
        let result = translate(self);
        names().for_each(|name| *self.declared.entry(name.clone()).or_default() -= 1);
        result
    }

    /// A target that still means the same variable inside the scope of `identifiers`.
    fn unhidden_target(
        &mut self,
        target: Target,
        identifiers: &[Phrase],
        span: Span,
        out: &mut Out,
    ) -> Option<Phrase> {
        let target = target?;
        if !identifiers.iter().any(|identifier| identifier.name() == target.name()) {
            return Some(target.clone());
        }
        let alias = self.temporary(Kind::Value.of(target), out);
        let form = Form::Bind(self.operand_of(&alias), self.operand_of(target));
        self.emit(form, span, out);
        Some(alias)
    }

    fn fresh(&mut self, hint: NameHint) -> Phrase {
        self.names.fresh(hint, self.base)
    }

    fn temporary(&mut self, hint: NameHint, out: &mut Out) -> Phrase {
        let identifier = self.fresh(hint);
        out.temporaries.push(identifier.clone());
        identifier
    }

    /// An identifier for the phrase's value: its own, or a temporary.
    fn named(&mut self, phrase: &Phrase, kind: Kind, out: &mut Out) -> Phrase {
        self.named_as(phrase, kind.of(phrase), out)
    }

    fn named_as(&mut self, phrase: &Phrase, hint: NameHint, out: &mut Out) -> Phrase {
        if self.name_operand(phrase).is_some() {
            return phrase.clone();
        }
        self.in_temporary(phrase, hint, out)
    }

    fn in_temporary(&mut self, phrase: &Phrase, hint: NameHint, out: &mut Out) -> Phrase {
        let temporary = self.temporary(hint, out);
        self.phrase(phrase, Some(&temporary), out);
        temporary
    }

    fn identifier(&mut self, phrase: &Phrase, out: &mut Out) -> Operand {
        self.argument(phrase, None, out)
    }

    /// The identifier that is passed for a parameter of this name.
    fn argument(&mut self, phrase: &Phrase, parameter: Option<&str>, out: &mut Out) -> Operand {
        let kind = if matches!(phrase.node(), Node::Procedure(_)) { Kind::Procedure } else { Kind::Value };
        let named = self.named_as(phrase, kind.of(phrase).passed(phrase, parameter), out);
        self.operand_of(&named)
    }

    /// Like [`Self::identifier`], but a literal may stand for itself.
    fn operand(&mut self, phrase: &Phrase, out: &mut Out) -> Operand {
        match phrase.node() {
            Node::Literal(literal) if !self.strict => self.literal(literal, phrase.span),
            _ => self.identifier(phrase, out),
        }
    }

    fn operand_of(&mut self, identifier: &Phrase) -> Operand {
        self.name_operand(identifier).assured("the phrase is a name").unwrap_or(Operand {
            place: Place::NAMED,
            name: None,
            span: identifier.span,
        })
    }

    /// The operand for a phrase that is just a name.
    fn name_operand(&mut self, phrase: &Phrase) -> Option<Operand> {
        let (name, place) = match phrase.node() {
            Node::Identifier(name) | Node::Escaped(name) => (self.store.symbols.intern(name), Place::NAMED),
            Node::Base(name) => (self.store.symbols.intern(name), Place::BASE),
            Node::SelfObject => return self.name_operand(&self.object.clone()?),
            _ => (self.member(phrase).map(|member| self.store.symbols.intern(&member))?, Place::BASE),
        };
        Some(Operand { place, name: Some(name), span: phrase.span })
    }

    /// `List.map` is one name of the base environment, unless the user has a `List`.
    fn member(&self, phrase: &Phrase) -> Option<String> {
        let Node::Operation(Operator::Select, operands) = phrase.node() else { return None };
        let module = operands[0].name()?;
        let feature = operands[1].atom()?;
        let hidden =
            self.declared.get(module).is_some_and(|&count| count > 0) || self.names.is_global(module);
        (!hidden && self.base.is_module(module)).then(|| format!("{module}.{}", print::atom(feature)))
    }

    /// The `List` of a [member](Self::member) such as `List.map`.
    fn module_of<'p>(&self, phrase: &'p Phrase) -> Option<&'p Name> {
        let Node::Operation(Operator::Select, operands) = phrase.node() else { return None };
        operands[0].name().filter(|_| self.is_member(phrase))
    }

    fn is_member(&self, phrase: &Phrase) -> bool {
        self.member(phrase).is_some()
    }

    fn add(&mut self, form: Form, span: Span) -> StatementId {
        self.code.add(form, span, self.library)
    }

    fn emit(&mut self, form: Form, span: Span, out: &mut Out) {
        out.statements.push(self.add(form, span));
    }

    fn add_for(&mut self, origin: Option<Origin>, form: Form, span: Span) -> StatementId {
        let id = self.add(form, span);
        self.code.set_origin(id, origin);
        id
    }

    fn emit_for(&mut self, origin: Option<Origin>, form: Form, span: Span, out: &mut Out) {
        out.statements.push(self.add_for(origin, form, span));
    }
}
