//! One pass over the kernel code, which finds each procedure's calls and how each variable is bound.

use rustc_hash::FxHashMap;

use crate::oz::compile::own_binders;
use crate::oz::kernel::{
    Binder, Case, Code, Form, Operand, Pattern, Place, ProcedureId, Purpose, StatementId, Term,
};
use crate::oz::machine::Program;
use crate::oz::store::{ShapeId, Store, Symbol, Value};
use crate::oz::syntax::{Author, Operator};
use crate::source::{Span, descend};

/// How many bindings of one variable are kept, and how many tests may stand over one of them.
const MOST_BINDINGS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DeclarationId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CallId(usize);

/// What an operand stands for.
#[derive(Clone, Copy)]
pub enum Source {
    Variable(DeclarationId),
    Constant(Value),
    /// Under dynamic scoping, the caller may decide.
    Unknown,
}

/// One declaration of an identifier.
pub struct Variable {
    pub procedure: ProcedureId,
    /// Its position, if it is a parameter.
    pub parameter: Option<usize>,
    /// The text that it stands for.
    pub span: Span,
    /// A variable has one value, so any of these that is sure to run tells that value.
    pub bindings: Vec<Binding>,
    /// How many branches were open where it was declared.
    branches: usize,
}

pub struct Binding {
    /// The binding runs if all these conditions hold.
    pub conditions: Vec<Condition>,
    pub value: Bound,
}

/// The condition that a value is, or is not, this literal.
#[derive(Clone, Copy)]
pub struct Condition {
    pub subject: Source,
    pub literal: Value,
    pub matches: bool,
}

pub enum Bound {
    Procedure(ProcedureId),
    Built(Built),
    /// A record and a feature.
    Field(Source, Source),
    /// The variable is the last argument of this call.
    Output(CallId),
    Same(Source),
}

/// A [`Term`] whose identifiers have been looked up.
pub enum Built {
    Source(Source),
    Record(ShapeId, Vec<Built>),
    List(Vec<Built>),
}

pub struct Call {
    pub statement: StatementId,
    pub callee: Source,
    pub arguments: Vec<Source>,
}

#[derive(Default)]
pub struct Body {
    /// The procedure in whose text it stands.
    pub outer: Option<ProcedureId>,
    /// The nearest procedure that was written: itself, or one around it.
    pub written: Option<ProcedureId>,
    pub parameters: Vec<DeclarationId>,
    pub calls: Vec<CallId>,
    /// The range of `Reading::constants` that holds its operands from the base environment, and those of the
    /// procedures inside it.
    pub constants: std::ops::Range<usize>,
}

#[derive(Default)]
pub struct Reading {
    /// The procedures of the program, each before those inside it. The first is the main one.
    pub procedures: Vec<ProcedureId>,
    pub constants: Vec<Operand>,
    bodies: Vec<Body>,
    variables: Vec<Variable>,
    calls: Vec<Call>,
}

struct Reader<'a> {
    code: &'a Code,
    store: &'a Store,
    reading: Reading,
    procedure: ProcedureId,
    scope: FxHashMap<Symbol, Vec<DeclarationId>>,
    /// The branches around this place. One without a condition may run or not.
    branches: Vec<Option<Condition>>,
    /// The names that have a declaration of their own until the end of a branch, the innermost last.
    narrowed: Vec<Symbol>,
    /// Under dynamic scoping: how many declarations each name has, and what it means if it has none.
    declarations: FxHashMap<Symbol, usize>,
    defaults: FxHashMap<Symbol, Value>,
}

impl Reading {
    pub fn of(program: &Program) -> Reading {
        let code = &*program.code;
        let mut reader = Reader {
            code,
            store: &program.store,
            reading: Reading::default(),
            procedure: program.main,
            scope: FxHashMap::default(),
            branches: Vec::new(),
            narrowed: Vec::new(),
            declarations: FxHashMap::default(),
            defaults: FxHashMap::default(),
        };
        reader.reading.bodies.resize_with(code.procedures.len(), Body::default);
        reader.reading.procedures.push(program.main);
        reader.note_dynamic_scoping();
        program.sections.iter().for_each(|&section| reader.statement(section));

        reader.scope.clear();
        reader.declarations.clear();
        // A definition of the library is reserved before the procedures inside it.
        for (id, procedure) in (0..).map(ProcedureId).zip(&code.procedures) {
            if procedure.library && reader.reading.body(id).outer.is_none() {
                reader.procedure(id, None);
            }
        }
        reader.reading
    }

    pub fn body(&self, id: ProcedureId) -> &Body {
        &self.bodies[id.index()]
    }

    pub fn variable(&self, id: DeclarationId) -> &Variable {
        &self.variables[id.0]
    }

    pub fn call(&self, id: CallId) -> &Call {
        &self.calls[id.0]
    }
}

impl Reader<'_> {
    fn note_dynamic_scoping(&mut self) {
        let code = self.code;
        if !code.procedures.iter().any(|procedure| procedure.dynamic) {
            return;
        }
        for binder in own_binders(code) {
            *self.declarations.entry(binder.name).or_default() += 1;
        }
        for reference in code.procedures.iter().flat_map(|procedure| &procedure.external) {
            if let (Some(name), Place::Constant(value)) = (reference.name, reference.place) {
                self.defaults.extend((value != Value::ABSENT).then_some((name, value)));
            }
        }
    }

    fn source(&self, operand: &Operand) -> Source {
        let name = match (operand.place, operand.name) {
            (Place::Constant(value), _) => return Source::Constant(value),
            (_, Some(name)) => name,
            (_, None) => return Source::Unknown,
        };
        let Some(&id) = self.scope.get(&name).and_then(|declared| declared.last()) else {
            let default = self.defaults.get(&name).filter(|_| !self.declarations.contains_key(&name));
            return default.map_or(Source::Unknown, |&value| Source::Constant(value));
        };
        let declared_in = self.reading.variable(id).procedure;
        let is_own = self.reading.body(declared_in).written == self.reading.body(self.procedure).written;
        let may_be_another = self.declarations.get(&name).is_some_and(|&count| count > 1);
        if may_be_another && !is_own { Source::Unknown } else { Source::Variable(id) }
    }

    fn built(&self, term: &Term) -> Built {
        let all = |parts: &[Term]| descend(|| parts.iter().map(|part| self.built(part)).collect());
        match term {
            Term::Operand(operand) => Built::Source(self.source(operand)),
            Term::Record(shape, parts) => Built::Record(*shape, all(parts)),
            Term::List(parts) => Built::List(all(parts)),
        }
    }

    fn declare(&mut self, binder: &Binder, parameter: Option<usize>) -> DeclarationId {
        let span = if let Purpose::Holds(text) = binder.purpose { text } else { binder.span };
        self.add_variable(binder.name, span, parameter)
    }

    fn add_variable(&mut self, name: Symbol, span: Span, parameter: Option<usize>) -> DeclarationId {
        let id = DeclarationId(self.reading.variables.len());
        self.reading.variables.push(Variable {
            procedure: self.procedure,
            parameter,
            span,
            bindings: Vec::new(),
            branches: self.branches.len(),
        });
        self.scope.entry(name).or_default().push(id);
        id
    }

    fn forget(&mut self, binder: &Binder) {
        self.scope.get_mut(&binder.name).and_then(Vec::pop);
    }

    /// Notes a binding, unless it is impossible to tell whether the binding runs.
    fn bind(&mut self, target: Source, value: Bound) {
        let Source::Variable(id) = target else { return };
        let variable = &mut self.reading.variables[id.0];
        let branches = &self.branches[variable.branches..];
        if variable.bindings.len() < MOST_BINDINGS
            && branches.len() < MOST_BINDINGS
            && let Some(conditions) = branches.iter().copied().collect()
        {
            variable.bindings.push(Binding { conditions, value });
        }
    }

    fn branch(&mut self, condition: Option<Condition>, read: impl FnOnce(&mut Self)) {
        let outside = self.narrowed.len();
        self.branches.push(condition);
        read(self);
        self.branches.pop();
        for name in self.narrowed.split_off(outside) {
            self.scope.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// A binding in a branch may not run, but the rest of that branch can rely on it. So the identifier gets
    /// a new variable for the rest of the branch.
    fn bind_for_branch(&mut self, target: &Operand, value: Bound) {
        let outer = self.source(target);
        let (Source::Variable(id), Some(name)) = (outer, target.name) else { return };
        let variable = self.reading.variable(id);
        if variable.branches < self.branches.len() {
            let inner = Source::Variable(self.add_variable(name, variable.span, None));
            self.narrowed.push(name);
            self.bind(inner, value);
            self.bind(inner, Bound::Same(outer));
        }
    }

    fn statement(&mut self, id: StatementId) {
        let form = &self.code.statement(id).form;
        let is_constant =
            |operand: &Operand| operand.name.is_some() && matches!(operand.place, Place::Constant(_));
        self.reading.constants.extend(form.operands().into_iter().filter(is_constant));
        descend(|| self.form(id, form));
    }

    fn form(&mut self, id: StatementId, form: &Form) {
        match form {
            Form::Skip | Form::Raise(_) => {}
            Form::Sequence(..) | Form::Thread(_) => self.code.parts(id).for_each(|part| self.statement(part)),
            Form::If { .. } | Form::Try(..) => {
                self.code.parts(id).for_each(|part| self.branch(None, |this| this.statement(part)))
            }
            Form::Local { binder, body, declare, .. } => {
                self.declare(binder, None);
                self.statement(*body);
                if !declare {
                    self.forget(binder);
                }
            }
            Form::Catch { binder, handler } => {
                self.declare(binder, None);
                self.statement(*handler);
                self.forget(binder);
            }
            Form::Case(case) => self.case(case),
            Form::Bind(left, right) => {
                self.bind(self.source(left), Bound::Same(self.source(right)));
                self.bind(self.source(right), Bound::Same(self.source(left)));
            }
            Form::Value(target, term) => self.bind(self.source(target), Bound::Built(self.built(term))),
            Form::Procedure(target, procedure) => {
                self.bind(self.source(target), Bound::Procedure(*procedure));
                self.bind_for_branch(target, Bound::Procedure(*procedure));
                self.procedure(*procedure, Some(self.procedure));
            }
            Form::Operation { operator: Operator::Select, operands, result: Some(result) }
                if let [record, feature] = &operands[..] =>
            {
                self.bind(self.source(result), Bound::Field(self.source(record), self.source(feature)));
            }
            Form::Operation { .. } => {}
            Form::Apply { callee, arguments: operands, for_result } => {
                let call = CallId(self.reading.calls.len());
                let arguments: Vec<Source> = operands.iter().map(|argument| self.source(argument)).collect();
                if let Some(&last) = arguments.last() {
                    self.bind(last, Bound::Output(call));
                }
                self.reading.calls.push(Call { statement: id, callee: self.source(callee), arguments });
                self.reading.bodies[self.procedure.index()].calls.push(call);
                if let Some(result) = operands.last().filter(|_| *for_result) {
                    self.bind_for_branch(result, Bound::Output(call));
                }
            }
        }
    }

    fn case(&mut self, case: &Case) {
        let subject = self.source(&case.subject);
        let condition = |matches| match case.pattern {
            Pattern::Literal(literal) => Some(Condition { subject, literal, matches }),
            Pattern::Record { .. } => None,
        };
        let then = |this: &mut Self| {
            if let Pattern::Record { shape, .. } = case.pattern {
                for (position, binder) in case.pattern.identifiers() {
                    let feature = Source::Constant(this.store.shape(shape).feature(position));
                    let variable = this.declare(binder, None);
                    this.bind(Source::Variable(variable), Bound::Field(subject, feature));
                }
            }
            this.statement(case.then);
            case.pattern.binders().for_each(|binder| this.forget(binder));
        };
        match case.otherwise {
            Some(otherwise) => {
                self.branch(condition(true), then);
                self.branch(condition(false), |this| this.statement(otherwise));
            }
            // It matches or it raises, so its one branch is as sure as any statement.
            None => then(self),
        }
    }

    fn procedure(&mut self, id: ProcedureId, outer: Option<ProcedureId>) {
        let procedure = self.code.procedure(id);
        let written = match procedure.author {
            Author::Generated => outer.and_then(|outer| self.reading.body(outer).written),
            _ => Some(id),
        };
        self.reading.procedures.extend((!procedure.library).then_some(id));
        self.reading.bodies[id.index()] = Body { outer, written, ..Body::default() };
        let around = std::mem::replace(&mut self.procedure, id);
        let first_constant = self.reading.constants.len();
        self.branch(None, |this| {
            let parameters = procedure.parameters.iter().enumerate();
            let parameters = parameters.map(|(position, it)| this.declare(it, Some(position))).collect();
            this.reading.bodies[id.index()].parameters = parameters;
            this.statement(procedure.body);
            procedure.parameters.iter().for_each(|parameter| this.forget(parameter));
        });
        self.reading.bodies[id.index()].constants = first_constant..self.reading.constants.len();
        self.procedure = around;
    }
}

/// A term can be thousands of levels deep.
impl Drop for Built {
    fn drop(&mut self) {
        if let Built::Record(_, parts) | Built::List(parts) = self {
            descend(|| parts.clear());
        }
    }
}
