//! Reads the statements of one phrase, or of one definition of the library, without following its calls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Callee, Flow, GlobalId};
use crate::oz::kernel::{Binder, Code, Form, Operand, Place, ProcedureId, Purpose, StatementId};
use crate::oz::machine::Effects;
use crate::oz::store::{Store, Symbol, Tag, Value};
use crate::source::{Span, descend};

/// What a top-level phrase, or a definition of the library, has to do with the code around it.
#[derive(Default)]
pub struct Unit {
    /// Its free identifiers, each with its first occurrence.
    pub free: FxHashMap<Symbol, Span>,
    /// The globals that it binds directly, outside any procedure.
    pub binds: FxHashSet<GlobalId>,
    /// The globals that it binds to a new procedure, whichever branches it takes.
    pub defines: Vec<(GlobalId, ProcedureId)>,
    /// Where the program's activation has each global that it uses.
    pub(super) slots: FxHashMap<u32, GlobalId>,
    /// The procedures that it treats as values. Anyone who gets hold of one can call it.
    pub(super) passes: Vec<Callee>,
    /// The library's definitions that it names.
    pub(super) library: Vec<ProcedureId>,
}

impl Unit {
    /// Takes note of a value of the library. A module or a class has procedures inside it.
    pub(super) fn name_constant(&mut self, value: Value, is_passed: bool, store: &Store) {
        if let Some(callee) = constant_callee(value, store) {
            if let Callee::Procedure(definition) = callee {
                self.library.push(definition);
            }
            self.passes.extend(is_passed.then_some(callee));
        }
        let methods = store.class(value).into_iter().flat_map(|class| class.methods.values());
        for &member in store.fields(value).iter().chain(methods.map(|(method, _)| method)) {
            self.name_constant(member, true, store);
        }
    }
}

fn constant_callee(value: Value, store: &Store) -> Option<Callee> {
    match value.tag() {
        Tag::Closure => Some(Callee::Procedure(store.code_of(value))),
        Tag::Primitive => Some(Callee::Primitive(value.index())),
        _ => None,
    }
}

/// Two statements are in the same region if one cannot run without the other.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Region(usize);

/// The region in which a phrase starts, and in which the globals are declared.
const OUTERMOST: Region = Region(0);

#[derive(Clone, Copy)]
struct DeclarationId(usize);

struct Declaration {
    /// It is None if the variable comes from elsewhere, as an argument or a part of a record.
    region: Option<Region>,
    /// How many procedures deep it is.
    depth: usize,
    is_result: bool,
    procedure: Option<ProcedureId>,
}

/// What an operand stands for, before all the definitions around it have been read.
#[derive(Clone, Copy)]
enum Meaning {
    Declared(DeclarationId),
    Other(Callee),
}

struct Reader<'a> {
    flow: &'a mut Flow,
    code: &'a Code,
    store: &'a Store,
    global: &'a dyn Fn(Symbol) -> Option<GlobalId>,
    /// Under dynamic scoping, a name does not tell which declaration it means.
    is_dynamic: bool,
    unit: Unit,
    body: Body,
    region: Region,
    region_count: usize,
    depth: usize,
    declarations: Vec<Declaration>,
    scope: FxHashMap<Symbol, Vec<DeclarationId>>,
    calls: Vec<(StatementId, Meaning)>,
    passes: Vec<Meaning>,
}

impl Flow {
    /// Reads a top-level phrase that has been resolved. `global` gives the declaration of a free identifier.
    pub fn read_phrase(
        &mut self,
        statement: StatementId,
        global: &dyn Fn(Symbol) -> Option<GlobalId>,
        is_dynamic: bool,
        code: &Code,
        store: &Store,
    ) -> Unit {
        let mut reader = Reader { is_dynamic, ..Reader::new(self, global, code, store) };
        reader.body_of(statement);
        reader.finish()
    }

    pub(super) fn read_library(&mut self, definition: ProcedureId, code: &Code, store: &Store) -> &Unit {
        if !self.library.contains_key(&definition) {
            let mut reader = Reader::new(self, &|_| None, code, store);
            reader.procedure(definition);
            let unit = reader.finish();
            self.library.insert(definition, unit);
        }
        &self.library[&definition]
    }
}

impl<'a> Reader<'a> {
    fn new(
        flow: &'a mut Flow,
        global: &'a dyn Fn(Symbol) -> Option<GlobalId>,
        code: &'a Code,
        store: &'a Store,
    ) -> Reader<'a> {
        Reader {
            flow,
            code,
            store,
            global,
            is_dynamic: false,
            unit: Unit::default(),
            body: Body::default(),
            region: OUTERMOST,
            region_count: 1,
            depth: 0,
            declarations: Vec::new(),
            scope: FxHashMap::default(),
            calls: Vec::new(),
            passes: Vec::new(),
        }
    }

    fn finish(mut self) -> Unit {
        let callee = |meaning| match meaning {
            Meaning::Declared(DeclarationId(number)) => {
                self.declarations[number].procedure.map_or(Callee::Unknown, Callee::Procedure)
            }
            Meaning::Other(callee) => callee,
        };
        self.flow.callees.extend(self.calls.iter().map(|&(call, meaning)| (call, callee(meaning))));
        self.unit.passes.extend(self.passes.iter().map(|&meaning| callee(meaning)));
        self.unit
    }

    fn body_of(&mut self, statement: StatementId) {
        let outer = std::mem::take(&mut self.body);
        self.statement(statement);
        let body = std::mem::replace(&mut self.body, outer);
        self.flow.bodies.insert(statement, body);
    }

    fn statement(&mut self, id: StatementId) {
        let form = &self.code.statement(id).form;
        let is_procedure_first = matches!(form, Form::Apply { .. } | Form::Procedure(..));
        for (position, operand) in form.operands().iter().enumerate() {
            self.mention(operand, position > 0 || !is_procedure_first);
        }
        descend(|| self.form(id, form));
    }

    fn form(&mut self, id: StatementId, form: &Form) {
        match form {
            Form::Skip => {}
            Form::Sequence(first, second) => {
                self.statement(*first);
                self.statement(*second);
            }
            Form::Local { binder, body, .. } => {
                self.within(&[binder], Some(self.region), |this| this.statement(*body));
            }
            Form::Catch { binder, handler } => self.within(&[binder], None, |this| this.statement(*handler)),
            Form::Bind(target, _) | Form::Value(target, _) => self.bind(target),
            Form::Procedure(target, procedure) => {
                self.bind(target);
                self.define(target, *procedure);
                self.procedure(*procedure);
            }
            Form::Apply { callee, arguments, for_result } => {
                self.body.calls.push(id);
                self.calls.push((id, self.meaning(callee)));
                if let Some(result) = arguments.last().filter(|_| *for_result) {
                    self.bind(result);
                }
            }
            Form::Operation { operator, result, .. } => {
                self.body.effects |= Effects::of_operator(*operator);
                result.iter().for_each(|result| self.bind(result));
            }
            Form::If { then: one, otherwise: other, .. } | Form::Try(one, other) => {
                self.body.effects |= Effects::WAIT;
                self.in_new_region(|this| this.statement(*one));
                self.in_new_region(|this| this.statement(*other));
            }
            Form::Case(case) => {
                self.body.effects |= Effects::WAIT;
                let binders: Vec<&Binder> = case.pattern.binders().collect();
                self.within(&binders, None, |this| this.in_new_region(|this| this.statement(case.then)));
                if let Some(other) = case.otherwise {
                    self.in_new_region(|this| this.statement(other));
                }
            }
            Form::Raise(_) => {}
            Form::Thread(body) => {
                self.body.effects |= Effects::THREAD;
                self.body.threads.push(*body);
                self.in_new_region(|this| this.body_of(*body));
            }
        }
    }

    fn procedure(&mut self, id: ProcedureId) {
        let procedure = self.code.procedure(id);
        procedure.external.iter().for_each(|reference| self.capture(reference));
        self.depth += 1;
        let parameters: Vec<&Binder> = procedure.parameters.iter().collect();
        self.within(&parameters, None, |this| this.in_new_region(|this| this.body_of(procedure.body)));
        self.depth -= 1;
    }

    /// Reads statements that may not run when those around them do.
    fn in_new_region(&mut self, read: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.region, Region(self.region_count));
        self.region_count += 1;
        read(self);
        self.region = outer;
    }

    fn within(&mut self, binders: &[&Binder], region: Option<Region>, read: impl FnOnce(&mut Self)) {
        for binder in binders {
            self.scope.entry(binder.name).or_default().push(DeclarationId(self.declarations.len()));
            let is_result = binder.purpose == Purpose::Result;
            self.declarations.push(Declaration { region, depth: self.depth, is_result, procedure: None });
        }
        read(self);
        for binder in binders {
            self.scope.get_mut(&binder.name).and_then(Vec::pop);
        }
    }

    fn meaning(&self, operand: &Operand) -> Meaning {
        let declared = operand.name.and_then(|name| self.scope.get(&name)?.last().copied());
        match (operand.place, declared) {
            (Place::Constant(value), _) => {
                Meaning::Other(constant_callee(value, self.store).unwrap_or(Callee::Unknown))
            }
            (_, Some(declaration)) => Meaning::Declared(declaration),
            (_, None) => {
                Meaning::Other(operand.name.and_then(self.global).map_or(Callee::Unknown, Callee::Global))
            }
        }
    }

    fn mention(&mut self, operand: &Operand, is_passed: bool) {
        let Some(name) = operand.name else { return };
        if let Place::Constant(value) = operand.place {
            return self.unit.name_constant(value, is_passed, self.store);
        }
        let meaning = self.meaning(operand);
        if let Meaning::Other(_) = meaning {
            self.unit.free.entry(name).or_insert(operand.span);
        }
        self.note_slot(operand);
        self.passes.extend(is_passed.then_some(meaning));
    }

    /// Under dynamic scoping, an external reference is the library's value unless the caller has the name.
    fn capture(&mut self, reference: &Operand) {
        match reference.place {
            Place::Constant(value) => self.unit.name_constant(value, true, self.store),
            Place::Slot(_) | Place::Captured(_) => self.note_slot(reference),
        }
    }

    fn note_slot(&mut self, operand: &Operand) {
        if let (0, Place::Slot(slot), Meaning::Other(Callee::Global(global))) =
            (self.depth, operand.place, self.meaning(operand))
        {
            self.unit.slots.insert(slot, global);
        }
    }

    fn bind(&mut self, target: &Operand) {
        let is_own = |declaration: &Declaration| {
            declaration.depth == self.depth && (declaration.region.is_some() || declaration.is_result)
        };
        match self.meaning(target) {
            Meaning::Declared(DeclarationId(number)) if is_own(&self.declarations[number]) => {}
            Meaning::Other(Callee::Global(global)) if self.depth == 0 => {
                self.unit.binds.insert(global);
            }
            _ => self.body.effects |= Effects::UNIFY,
        }
    }

    /// An identifier is known to hold a procedure if the definition runs whenever the declaration does.
    /// Any other value for it would make the program fail.
    fn define(&mut self, target: &Operand, procedure: ProcedureId) {
        match self.meaning(target) {
            Meaning::Declared(DeclarationId(number))
                if !self.is_dynamic
                    && self.declarations[number].region == Some(self.region)
                    && self.declarations[number].procedure.is_none() =>
            {
                self.declarations[number].procedure = Some(procedure);
            }
            Meaning::Other(Callee::Global(global)) if self.region == OUTERMOST => {
                self.unit.defines.push((global, procedure));
            }
            _ => self.unit.passes.push(Callee::Procedure(procedure)),
        }
    }
}
