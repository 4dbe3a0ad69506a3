//! What the statements that a thread never ran could have bound.
//!
//! They are read in order, with the values that they would find. A call of a known procedure is followed into
//! its body. Where a test is not settled, both of its branches are read.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::oz::kernel::{Case, Form, Operand, Pattern, Place, ProcedureId, StatementId, Term};
use crate::oz::machine::{Effects, Machine, Rule, SemanticStatement};
use crate::oz::store::{Entity, ShapeId, Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::descend;

/// A call on the thread's stack is followed for this many statements.
const MOST_PER_CALL: usize = 1000;
/// A recursive procedure is followed for this many nested calls.
const MOST_NESTED: usize = 2;
/// This many parts of a value are searched for unbound variables, or compared with those of another.
const MOST_PARTS: usize = 200;

/// An unbound variable, and the statement of the thread's own frames that could bind it.
pub struct Binding {
    pub variable: Value,
    pub frame: SemanticStatement,
    /// Whether the statement binds it itself, and not just through a procedure that it calls.
    pub sure: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct NodeId(usize);

/// What is known of a value.
#[derive(Clone)]
enum Node {
    /// An unbound variable, with the variables of the store that it stands for. The list is empty for a
    /// variable that one of the unrun statements declares.
    Unbound(Vec<Value>),
    Alias(NodeId),
    /// A determined value of the store.
    Stored(Value),
    Record(ShapeId, Rc<[NodeId]>),
    Closure(ProcedureId, Rc<[NodeId]>),
    Unknown,
}

/// The identifiers of one activation.
#[derive(Default)]
struct Scope {
    /// The frame that has the values which are not listed here. A call that is followed has none.
    frame: Option<SemanticStatement>,
    slots: FxHashMap<u32, NodeId>,
    captured: Rc<[NodeId]>,
}

struct Reader<'m> {
    machine: &'m Machine,
    nodes: Vec<Node>,
    variables: FxHashMap<Value, NodeId>,
    /// The nodes that have been bound, with what each was before.
    trail: Vec<(NodeId, Node)>,
    /// The statement of the thread's own frames that is being read.
    frame: SemanticStatement,
    /// The calls that are being followed from that statement.
    calls: Vec<ProcedureId>,
    /// A handler runs only if something is raised, so nothing in it is sure.
    is_in_handler: bool,
    left_in_call: usize,
    left: &'m mut usize,
    found: Vec<Binding>,
}

/// What the stack with this top could bind. At most `left` statements are read, and their number is
/// subtracted from `left`.
pub fn bindings(machine: &Machine, top: SemanticStatement, left: &mut usize) -> Vec<Binding> {
    let mut reader = Reader {
        machine,
        nodes: Vec::new(),
        variables: FxHashMap::default(),
        trail: Vec::new(),
        frame: top,
        calls: Vec::new(),
        is_in_handler: false,
        left_in_call: 0,
        left,
        found: Vec::new(),
    };
    for frame in machine.frames(top) {
        if *reader.left == 0 {
            break;
        }
        reader.read(frame.statement, &mut Scope { frame: Some(frame), ..Scope::default() });
    }
    reader.found
}

/// Statements.
impl Reader<'_> {
    fn read(&mut self, id: StatementId, scope: &mut Scope) {
        if *self.left == 0 || (scope.frame.is_none() && self.left_in_call == 0) {
            return;
        }
        *self.left -= 1;
        match scope.frame {
            Some(frame) => {
                self.frame = frame.replace(id);
                self.left_in_call = MOST_PER_CALL;
            }
            None => self.left_in_call -= 1,
        }
        descend(|| self.read_form(id, scope));
    }

    fn read_form(&mut self, id: StatementId, scope: &mut Scope) {
        let code = self.machine.code();
        match &code.statement(id).form {
            Form::Skip | Form::Raise(_) => {}
            Form::Sequence(first, second) | Form::Try(first, second) => {
                self.read(*first, scope);
                self.read(*second, scope);
            }
            Form::Thread(body) => self.read(*body, scope),
            Form::Local { binder, body, .. } => {
                scope.slots.insert(binder.slot, self.add(Node::Unbound(Vec::new())));
                self.read(*body, scope);
            }
            Form::Catch { binder, handler } => {
                scope.slots.insert(binder.slot, self.add(Node::Unknown));
                let was_in_handler = std::mem::replace(&mut self.is_in_handler, true);
                self.read_branches(&[*handler], scope);
                self.is_in_handler = was_in_handler;
            }
            Form::If { test, then, otherwise } => match self.known(scope, test) {
                Some(Value::TRUE) => self.read(*then, scope),
                Some(Value::FALSE) => self.read(*otherwise, scope),
                _ => self.read_branches(&[*then, *otherwise], scope),
            },
            Form::Case(case) => self.read_case(case, scope),
            Form::Bind(left, right) => {
                let sides = [left, right].map(|side| self.operand(scope, side));
                // A later binding of one side binds the other side too, and it may happen in another thread.
                if scope.frame.is_some() && sides.iter().all(|&side| !self.unbound(side).is_empty()) {
                    sides.into_iter().for_each(|side| self.may_bind(side, false));
                }
                self.unify(sides[0], sides[1]);
            }
            Form::Value(target, term) => {
                let value = self.build(scope, term);
                self.bind(scope, target, value);
            }
            Form::Procedure(target, procedure) => {
                let external = code.procedure(*procedure).external.iter();
                let captured = external.map(|it| self.operand(scope, it)).collect();
                let closure = self.add(Node::Closure(*procedure, captured));
                self.bind(scope, target, closure);
            }
            Form::Operation { operator, operands, result } => {
                let value =
                    self.operate(scope, *operator, operands).unwrap_or_else(|| self.add(Node::Unknown));
                if let Some(result) = result {
                    self.bind(scope, result, value);
                }
            }
            Form::Apply { callee, arguments, for_result } => {
                let callee = self.operand(scope, callee);
                let arguments: Vec<NodeId> = arguments.iter().map(|it| self.operand(scope, it)).collect();
                let result = arguments.last().copied().filter(|_| *for_result);
                if let Some(result) = result {
                    self.may_bind(result, self.calls.is_empty());
                }
                let own = result.map_or(0, |result| self.unbound(result).len());
                self.call(callee, &arguments);
                // A function that returns an unbound variable does not bind it.
                if let Some(result) = result.filter(|&result| self.unbound(result).len() <= own) {
                    let unknown = self.add(Node::Unknown);
                    self.unify(result, unknown);
                }
            }
        }
    }

    /// Reads each branch from the same state. Afterwards, the values that any of them has bound are unknown.
    fn read_branches(&mut self, branches: &[StatementId], scope: &mut Scope) {
        let start = self.trail.len();
        let mut bound = Vec::new();
        for &branch in branches {
            self.read(branch, scope);
            for (node, before) in self.trail.split_off(start).into_iter().rev() {
                if self.is_determined(node) {
                    bound.push(node);
                }
                self.nodes[node.0] = before;
            }
        }
        bound.into_iter().for_each(|node| self.set(node, Node::Unknown));
    }

    fn read_case(&mut self, case: &Case, scope: &mut Scope) {
        let subject = self.operand(scope, &case.subject);
        let record = self.record(subject);
        let matches = match (&self.nodes[subject.0], &case.pattern, &record) {
            (&Node::Stored(value), pattern, _) => Some(self.machine.matches(value, pattern)),
            (_, Pattern::Record { shape, open: false, .. }, Some((own, _))) => Some(own == shape),
            (_, Pattern::Literal(_), Some(_)) => Some(false),
            _ => None,
        };
        let fields =
            record.filter(|(own, _)| matches!(case.pattern, Pattern::Record { shape, .. } if shape == *own));
        for (position, binder) in case.pattern.identifiers() {
            let field = fields.as_ref().and_then(|(_, fields)| fields.get(position).copied());
            scope.slots.insert(binder.slot, field.unwrap_or_else(|| self.add(Node::Unknown)));
        }
        match matches {
            Some(true) => self.read(case.then, scope),
            Some(false) if let Some(otherwise) = case.otherwise => self.read(otherwise, scope),
            Some(false) => {}
            None => self.read_branches(&Vec::from_iter([case.then].into_iter().chain(case.otherwise)), scope),
        }
    }

    /// The result of an operation, if it is a part of an operand.
    fn operate(&mut self, scope: &Scope, operator: Operator, operands: &[Operand]) -> Option<NodeId> {
        let store = self.machine.store();
        match (operator, operands) {
            (Operator::Select, [record, feature]) => {
                let feature = self.known(scope, feature)?;
                let record = self.operand(scope, record);
                let (shape, fields) = self.record(record)?;
                let position = (0..fields.len()).find(|&at| store.shape(shape).feature(at) == feature)?;
                Some(fields[position])
            }
            (Operator::Access, [cell]) => match store.entity(self.known(scope, cell)?)? {
                Entity::Cell(contents) => Some(self.stored(*contents.latest()?)),
                _ => None,
            },
            _ => None,
        }
    }

    fn call(&mut self, callee: NodeId, arguments: &[NodeId]) {
        let machine = self.machine;
        let value = match self.nodes[callee.0].clone() {
            Node::Closure(procedure, captured) => return self.enter(procedure, captured, arguments),
            Node::Stored(value) => value,
            _ => return arguments.iter().for_each(|&argument| self.may_bind(argument, false)),
        };
        if value.is(Tag::Closure) {
            let captured = machine.captured(value).iter().map(|&it| self.stored(it)).collect();
            self.enter(machine.store().code_of(value), captured, arguments);
        } else if let Some(primitive) = machine.primitive(value).filter(|it| it.arity() == arguments.len()) {
            let (inputs, result) = arguments.split_at(primitive.inputs);
            if primitive.rule == Rule::Send {
                self.send(inputs[0]);
            }
            // The receiver of a message may answer by binding a variable in it.
            if primitive.rule == Rule::Send || primitive.effects.intersects(Effects::UNIFY | Effects::CALL) {
                inputs.iter().for_each(|&input| self.may_bind(input, false));
            }
            let unknown = self.add(Node::Unknown);
            result.iter().for_each(|&result| self.unify(result, unknown));
        } else if let (Some(method), &[message]) = (self.method(value, arguments), arguments) {
            self.call(method, &[callee, message]);
        } else if machine.store().object(value).is_some() {
            arguments.iter().for_each(|&argument| self.may_bind(argument, false));
        }
    }

    fn method(&mut self, object: Value, arguments: &[NodeId]) -> Option<NodeId> {
        let store = self.machine.store();
        let label = match self.nodes[self.root(*arguments.first()?).0] {
            Node::Stored(message) => store.label(message)?,
            Node::Record(shape, _) => store.shape(shape).label,
            _ => return None,
        };
        let &(method, _) = store.class(store.object(object)?.class)?.methods.get(&label)?;
        Some(self.stored(method))
    }

    fn enter(&mut self, id: ProcedureId, captured: Rc<[NodeId]>, arguments: &[NodeId]) {
        let procedure = self.machine.code().procedure(id);
        let nested = self.calls.iter().filter(|&&other| other == id).count();
        if procedure.parameters.len() != arguments.len() || nested >= MOST_NESTED {
            return;
        }
        let slots = procedure.parameters.iter().map(|it| it.slot).zip(arguments.iter().copied()).collect();
        self.calls.push(id);
        self.read(procedure.body, &mut Scope { frame: None, slots, captured });
        self.calls.pop();
    }

    /// A message binds the end of the port's stream.
    fn send(&mut self, port: NodeId) {
        if let Node::Stored(port) = self.nodes[self.root(port).0]
            && let Some(Entity::Port(ends)) = self.machine.store().entity(port)
            && let Some(&end) = ends.latest()
        {
            self.report(&[end], self.calls.is_empty());
        }
    }
}

/// Values.
impl Reader<'_> {
    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    fn set(&mut self, node: NodeId, new: Node) {
        let before = std::mem::replace(&mut self.nodes[node.0], new);
        self.trail.push((node, before));
    }

    fn root(&self, mut node: NodeId) -> NodeId {
        while let Node::Alias(other) = self.nodes[node.0] {
            node = other;
        }
        node
    }

    fn is_determined(&self, node: NodeId) -> bool {
        !matches!(self.nodes[self.root(node).0], Node::Unbound(_))
    }

    /// The variables of the store that a node stands for.
    fn unbound(&self, node: NodeId) -> &[Value] {
        match &self.nodes[self.root(node).0] {
            Node::Unbound(variables) => variables,
            _ => &[],
        }
    }

    fn stored(&mut self, value: Value) -> NodeId {
        match self.machine.store().resolve(value) {
            Value::ABSENT | Value::GONE => self.add(Node::Unknown),
            value if !value.is(Tag::Variable) => self.add(Node::Stored(value)),
            variable if let Some(&node) = self.variables.get(&variable) => self.root(node),
            variable => {
                let node = self.add(Node::Unbound(vec![variable]));
                self.variables.insert(variable, node);
                node
            }
        }
    }

    fn operand(&mut self, scope: &Scope, operand: &Operand) -> NodeId {
        match (operand.place, scope.frame) {
            (Place::Constant(value), _) => self.stored(value),
            (Place::Slot(slot), _) if let Some(&node) = scope.slots.get(&slot) => self.root(node),
            (_, Some(frame)) => self.stored(self.machine.lookup(frame, operand)),
            (Place::Captured(at), None) if let Some(&node) = scope.captured.get(at as usize) => {
                self.root(node)
            }
            _ => self.add(Node::Unknown),
        }
    }

    fn known(&mut self, scope: &Scope, operand: &Operand) -> Option<Value> {
        let node = self.operand(scope, operand);
        if let Node::Stored(value) = self.nodes[node.0] { Some(value) } else { None }
    }

    /// The shape and the fields of a record, unless it has very many fields.
    fn record(&mut self, node: NodeId) -> Option<(ShapeId, Rc<[NodeId]>)> {
        let store = self.machine.store();
        match self.nodes[self.root(node).0].clone() {
            Node::Record(shape, fields) => Some((shape, fields)),
            Node::Stored(value) if store.fields(value).len() <= MOST_PARTS => Some((
                store.shape_of(value)?,
                store.fields(value).iter().map(|&it| self.stored(it)).collect(),
            )),
            _ => None,
        }
    }

    fn build(&mut self, scope: &Scope, term: &Term) -> NodeId {
        let parts = match term {
            Term::Operand(operand) => return self.operand(scope, operand),
            Term::Record(_, parts) | Term::List(parts) => parts,
        };
        let parts: Vec<NodeId> = descend(|| parts.iter().map(|part| self.build(scope, part)).collect());
        if let Term::Record(shape, _) = term {
            return self.add(Node::Record(*shape, parts.into()));
        }
        let list = parts
            .into_iter()
            .rev()
            .reduce(|tail, head| self.add(Node::Record(ShapeId::CONS, [head, tail].into())));
        list.unwrap_or_else(|| self.stored(Value::NIL))
    }

    fn bind(&mut self, scope: &Scope, target: &Operand, value: NodeId) {
        let target = self.operand(scope, target);
        self.unify(target, value);
    }

    fn unify(&mut self, left: NodeId, right: NodeId) {
        let mut pending = vec![(left, right)];
        for _ in 0..MOST_PARTS {
            let Some((left, right)) = pending.pop() else { return };
            let mut sides = [self.root(left), self.root(right)];
            sides.sort_by_key(|&side| self.is_determined(side));
            let [first, second] = sides;
            if first == second {
                continue;
            }
            match (self.nodes[first.0].clone(), self.nodes[second.0].clone()) {
                (Node::Unbound(own), Node::Unbound(other)) => {
                    self.set(second, Node::Unbound(own.into_iter().chain(other).take(MOST_PARTS).collect()));
                    self.set(first, Node::Alias(second));
                }
                (Node::Unbound(own), _) => {
                    self.report(&own, self.calls.is_empty());
                    self.set(first, Node::Alias(second));
                }
                _ => {
                    if let (Some((shape, own)), Some((other_shape, other))) =
                        (self.record(first), self.record(second))
                        && shape == other_shape
                    {
                        pending.extend(own.iter().copied().zip(other.iter().copied()));
                    }
                }
            }
        }
    }

    /// Reports the unbound variables that a value is made of, or that a procedure refers to.
    fn may_bind(&mut self, node: NodeId, sure: bool) {
        let mut pending = vec![node];
        for _ in 0..MOST_PARTS {
            let Some(node) = pending.pop() else { return };
            match self.nodes[self.root(node).0].clone() {
                Node::Unbound(variables) => self.report(&variables, sure),
                Node::Closure(_, captured) => pending.extend(captured.iter()),
                _ => pending.extend(self.record(node).iter().flat_map(|(_, fields)| fields.iter())),
            }
        }
    }

    fn report(&mut self, variables: &[Value], sure: bool) {
        let sure = sure && !self.is_in_handler;
        self.found.extend(variables.iter().map(|&variable| Binding { variable, frame: self.frame, sure }));
    }
}
