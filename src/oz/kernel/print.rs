//! Kernel statements as text that ozstep can read back.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Binder, Case, Code, Form, Operand, Pattern, Place, ProcedureId, StatementId, Term};
use crate::oz::store::print::{Inside, Printer, Variables, is_pair_shape, is_positional};
use crate::oz::store::{ShapeId, Store, Symbol, Value};
use crate::oz::syntax::Operator;
use crate::source::text::subscript;
use crate::source::{Span, descend};
use crate::trace::{Layout, Step};

/// Deeper code is not indented further, so that the size of the text stays proportional to that of the
/// program.
const DEEPEST_INDENT: usize = 24;

pub fn label(number: u32) -> String {
    if number == 0 { "⟨s⟩".to_owned() } else { format!("⟨s⟩{}", subscript(number)) }
}

/// An identifier occurrence inside the statement in focus.
pub struct Mention {
    pub printed: Range<usize>,
    pub source: Span,
    pub free: bool,
}

/// Gives the text to write in place of an identifier that is free in the focus, or None to keep its name.
pub type Substitute<'a> = &'a dyn Fn(Symbol, Inside) -> Option<String>;

pub struct Writer<'a> {
    code: &'a Code,
    store: &'a Store,
    layout: Layout,
    most: usize,
    indent: usize,
    pub out: String,
    /// Where each statement was printed, if that is wanted.
    pub ranges: Option<FxHashMap<StatementId, Range<usize>>>,
    pub focus: Option<StatementId>,
    pub mentions: Vec<Mention>,
    pub substitute: Option<Substitute<'a>>,
    /// How many declarations of each name are open. It is None outside the focus.
    bound: Option<FxHashMap<Symbol, u32>>,
}

impl<'a> Writer<'a> {
    pub fn new(code: &'a Code, store: &'a Store, layout: Layout, most: usize) -> Writer<'a> {
        Writer {
            code,
            store,
            layout,
            most,
            indent: 0,
            out: String::new(),
            ranges: None,
            focus: None,
            mentions: Vec::new(),
            substitute: None,
            bound: None,
        }
    }

    pub fn finish(mut self) -> String {
        if self.out.len() > self.most {
            self.out.truncate(self.out.floor_char_boundary(self.most));
            self.out.push('…');
        }
        self.out
    }

    pub fn program(&mut self, sections: &[StatementId]) {
        for (index, &section) in sections.iter().enumerate() {
            self.text(if index > 0 { "\n" } else { "" });
            if index > 0 && !matches!(self.code.statement(section).form, Form::Local { declare: true, .. }) {
                self.text("declare in\n");
            }
            self.statement(section);
            self.text("\n");
        }
    }

    pub fn statement(&mut self, id: StatementId) {
        match self.code.statement(id).label {
            Some(number) if self.layout == Layout::Labelled => self.text(&label(number)),
            _ => self.unfolded(id),
        }
    }

    /// Writes the statement itself, even if the layout would write its label.
    pub fn unfolded(&mut self, id: StatementId) {
        if self.out.len() <= self.most {
            self.tracked(id, |this| descend(|| this.form(&this.code.statement(id).form)));
        }
    }

    fn tracked(&mut self, id: StatementId, print: impl FnOnce(&mut Self)) {
        let start = self.out.len();
        let focused = self.focus == Some(id);
        if focused {
            self.bound = Some(FxHashMap::default());
        }
        print(self);
        if focused {
            self.bound = None;
        }
        if let Some(ranges) = &mut self.ranges {
            ranges.insert(id, start..self.out.len());
        }
    }

    fn form(&mut self, form: &'a Form) {
        match form {
            Form::Skip => self.text("skip"),
            Form::Sequence(first, second) | Form::Try(first, second) => {
                if matches!(form, Form::Try(..)) {
                    self.block("try", *first);
                } else {
                    self.statement(*first);
                    self.line();
                }
                self.statement(*second);
            }
            Form::Local { declare, .. } => {
                self.text(if *declare { "declare " } else { "local " });
                self.declared(form);
            }
            Form::Bind(left, right) => self.equation(left, |this| this.operand(right, Inside::Anything)),
            Form::Value(target, term) => self.equation(target, |this| this.term(term, Inside::Anything)),
            Form::Procedure(target, procedure) => {
                self.equation(target, |this| this.procedure(*procedure, true))
            }
            Form::Apply { callee, arguments, .. } => {
                for (index, operand) in [callee].into_iter().chain(arguments).enumerate() {
                    self.text(if index == 0 { "{" } else { " " });
                    self.operand(operand, Inside::Anything);
                }
                self.text("}");
            }
            Form::Operation { operator, operands, result: None } => self.operation(*operator, operands),
            Form::Operation { operator, operands, result: Some(result) } => {
                self.equation(result, |this| this.operation(*operator, operands));
            }
            Form::If { test, then, otherwise } => {
                self.text("if ");
                self.operand(test, Inside::Anything);
                self.block(" then", *then);
                self.last_block("else", *otherwise);
            }
            Form::Case(case) => self.case(case),
            Form::Catch { binder, handler } => {
                self.text("catch ");
                self.binder(binder);
                self.last_block(" then", *handler);
                self.unbind([binder]);
            }
            Form::Raise(exception) => {
                self.text("raise ");
                self.operand(exception, Inside::Anything);
                self.text(" end");
            }
            Form::Thread(body) => self.last_block("thread", *body),
        }
    }

    /// Writes the rest of `local X Y in … end`, starting at one of its identifiers.
    fn declared(&mut self, form: &'a Form) {
        let Form::Local { binder, body, declare, more } = form else { return };
        self.binder(binder);
        if *more && self.layout != Layout::Labelled {
            self.text(" ");
            if self.out.len() <= self.most {
                self.tracked(*body, |this| descend(|| this.declared(&this.code.statement(*body).form)));
            }
        } else if *declare {
            self.text(" in");
            self.line();
            self.statement(*body);
        } else {
            self.last_block(" in", *body);
        }
        self.unbind([binder]);
    }

    /// Without `whole`, the body is left out.
    pub fn procedure(&mut self, id: ProcedureId, whole: bool) {
        let procedure = self.code.procedure(id);
        self.text("proc {$");
        for parameter in &procedure.parameters {
            self.text(" ");
            self.binder(parameter);
        }
        if whole {
            self.last_block("}", procedure.body)
        } else {
            self.text("} … end")
        }
        self.unbind(&procedure.parameters);
    }

    fn case(&mut self, case: &'a Case) {
        self.text("case ");
        self.operand(&case.subject, Inside::Anything);
        self.text(" of ");
        self.pattern(&case.pattern);
        self.block(" then", case.then);
        self.unbind(case.pattern.binders());
        match case.otherwise {
            Some(otherwise) => self.last_block("else", otherwise),
            None => self.text("end"),
        }
    }

    pub fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Literal(value) => self.constant(*value, Inside::Anything),
            Pattern::Record { shape, fields, open } => {
                self.record(*shape, *open, |this, at, _| match &fields[at] {
                    Some(binder) => this.binder(binder),
                    None => this.text("_"),
                })
            }
        }
    }

    fn operation(&mut self, operator: Operator, operands: &[Operand]) {
        for (index, operand) in operands.iter().enumerate() {
            self.text(&operator.before(index).concat());
            // `1.2` would read as a float.
            let needs_parentheses =
                index == 0 && operand.name.is_none() && matches!(operator, Operator::Select | Operator::Put);
            self.text(if needs_parentheses { "(" } else { "" });
            self.operand(operand, Inside::Pair);
            self.text(if needs_parentheses { ")" } else { "" });
        }
    }

    fn term(&mut self, term: &Term, inside: Inside) {
        let (shape, parts) = match term {
            Term::Operand(operand) => return self.operand(operand, inside),
            Term::Record(shape, parts) => (*shape, parts),
            Term::List(parts) => (ShapeId::CONS, parts),
        };
        let nil =
            matches!(parts.last(), Some(Term::Operand(Operand { place: Place::Constant(Value::NIL), .. })));
        let (before, between, after, count) = match inside {
            _ if matches!(term, Term::List(_)) && nil => ("[", " ", "]", parts.len() - 1),
            Inside::ListHead | Inside::Pair if shape == ShapeId::CONS => ("(", "|", ")", parts.len()),
            Inside::Pair if is_pair_shape(self.store, shape) => ("(", "", ")", 0),
            _ => ("", "|", "", parts.len()),
        };
        self.text(before);
        descend(|| match term {
            Term::List(_) => {
                for (index, part) in parts[..count].iter().enumerate() {
                    if self.out.len() > self.most {
                        break;
                    }
                    self.text(if index > 0 { between } else { "" });
                    self.term(part, if nil { Inside::Anything } else { Inside::ListHead });
                }
            }
            _ => self.record(shape, false, |this, at, inside| this.term(&parts[at], inside)),
        });
        self.text(after);
    }

    fn record(&mut self, id: ShapeId, open: bool, field: impl Fn(&mut Self, usize, Inside)) {
        let shape = self.store.shape(id);
        let (between, inside) = match id {
            ShapeId::CONS if !open => ("|", Inside::ListHead),
            _ if !open && is_pair_shape(self.store, id) => ("#", Inside::Pair),
            _ => (" ", Inside::Anything),
        };
        if inside == Inside::Anything {
            self.constant(shape.label, inside);
            self.text("(");
        }
        for position in 0..shape.width {
            self.text(if position > 0 { between } else { "" });
            if !is_positional(self.store, id, position) {
                self.constant(shape.feature(position), Inside::Anything);
                self.text(":");
            }
            field(self, position, inside);
        }
        self.text(if !open {
            ""
        } else if shape.width > 0 {
            " ..."
        } else {
            "..."
        });
        self.text(if inside == Inside::Anything { ")" } else { "" });
    }

    fn equation(&mut self, left: &Operand, right: impl FnOnce(&mut Self)) {
        self.operand(left, Inside::Anything);
        self.text(" = ");
        right(self);
    }

    fn operand(&mut self, operand: &Operand, inside: Inside) {
        match (operand.name, operand.place) {
            (Some(name), Place::Slot(_) | Place::Captured(_))
                if self.is_free(name)
                    && let Some(entity) = self.substitute.and_then(|substitute| substitute(name, inside)) =>
            {
                self.text(&entity)
            }
            (Some(name), _) => self.identifier(name, operand.span),
            (None, Place::Constant(value)) => self.constant(value, inside),
            (None, _) => {}
        }
    }

    fn binder(&mut self, binder: &Binder) {
        if let Some(bound) = &mut self.bound {
            *bound.entry(binder.name).or_default() += 1;
        }
        self.identifier(binder.name, binder.span);
    }

    fn unbind<'b>(&mut self, binders: impl IntoIterator<Item = &'b Binder>) {
        for binder in binders {
            if let Some(count) = self.bound.as_mut().and_then(|bound| bound.get_mut(&binder.name)) {
                *count = count.saturating_sub(1);
            }
        }
    }

    fn identifier(&mut self, name: Symbol, source: Span) {
        let start = self.out.len();
        self.out.push_str(self.store.symbols.text(name));
        if self.bound.is_some() {
            self.mentions.push(Mention { printed: start..self.out.len(), source, free: self.is_free(name) });
        }
    }

    fn is_free(&self, name: Symbol) -> bool {
        self.bound.as_ref().is_some_and(|bound| bound.get(&name).is_none_or(|&count| count == 0))
    }

    fn constant(&mut self, value: Value, inside: Inside) {
        let store = self.store;
        let variables = Variables::Anonymous;
        let printer =
            Printer { store, step: Step::START, variables, most: self.most, procedure: &|_| String::new() };
        self.out.push_str(&printer.text_inside(value, inside));
    }

    fn block(&mut self, keyword: &str, body: StatementId) {
        self.text(keyword);
        self.indent += 1;
        self.line();
        self.statement(body);
        self.indent -= 1;
        self.line();
    }

    fn last_block(&mut self, keyword: &str, body: StatementId) {
        self.block(keyword, body);
        self.text("end");
    }

    fn line(&mut self) {
        if self.layout == Layout::Indented {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n(' ', 3 * self.indent.min(DEEPEST_INDENT)));
        } else {
            self.out.push(' ');
        }
    }

    fn text(&mut self, text: &str) {
        self.out.push_str(text);
    }
}
