//! The calls between all instances, and what they do to the stack.
//!
//! The stack can grow without bound only where calls go round in a circle, inside one thread, and at
//! least one of them leaves work under it.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::{Evaluator, InstanceId, Target};
use super::known::Known;
use super::reading::CallId;
use crate::oz::kernel::{Below, Position, ProcedureId};
use crate::oz::machine::Builtin;
use crate::source::Assured;

/// What a call does to the stack. Several calls in a row do the greatest of what each does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Way {
    Last,
    /// Work waits under it.
    Waiting,
    /// It runs on another stack.
    NewThread,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub from: InstanceId,
    pub call: CallId,
    pub way: Way,
    /// It is None if it is not known which body runs.
    pub to: Option<InstanceId>,
    /// The callee may be known although the body is not, as in `{self Message}`.
    pub has_known_callee: bool,
}

#[derive(Clone, Default)]
pub struct Node {
    pub calls: Vec<Edge>,
    /// Whether it can grow the stack of the thread that calls it.
    pub grows: bool,
    /// Whether it can grow that stack or the stack of a thread that it starts.
    pub grows_any: bool,
    /// Whether it can come to a callee that is not known.
    pub is_in_doubt: bool,
    callers: Vec<Edge>,
    /// No instance reaches one with a higher number.
    component: usize,
}

pub struct Graph {
    nodes: Vec<Node>,
    /// The instance that knows nothing of its arguments, for each procedure of the program and each library
    /// procedure that the program calls. A method knows that `self` is an object of its own class.
    general: FxHashMap<ProcedureId, InstanceId>,
    instances: FxHashMap<ProcedureId, Vec<InstanceId>>,
}

/// The keys are the instances that lead to some procedure, with each way in which they do so. The value is a
/// call on that way that leaves work on the stack, if there is one.
pub type WaysBack = FxHashMap<(InstanceId, Way), Option<Edge>>;

impl Way {
    fn of(position: Position) -> Way {
        match position.below {
            _ if position.in_thread => Way::NewThread,
            Below::Statement(_) => Way::Waiting,
            Below::Body | Below::Nothing => Way::Last,
        }
    }
}

impl Graph {
    pub fn new(evaluator: &mut Evaluator) -> Graph {
        let mut graph =
            Graph { nodes: Vec::new(), general: FxHashMap::default(), instances: FxHashMap::default() };
        let starts = graph.starting_points(evaluator);
        graph.follow_calls(starts, evaluator);
        graph.find_growth();
        graph
    }

    pub fn node(&self, id: InstanceId) -> &Node {
        &self.nodes[id.0]
    }

    pub fn general(&self, procedure: ProcedureId) -> InstanceId {
        self.general[&procedure]
    }

    /// Whether a procedure grows the stack even when nothing is known of its arguments.
    pub fn grows_by_itself(&self, procedure: ProcedureId) -> bool {
        self.general.get(&procedure).is_none_or(|&general| self.node(general).grows)
    }

    pub fn instances(&self, procedure: ProcedureId) -> &[InstanceId] {
        self.instances
            .get(&procedure)
            .assured("each procedure has its general instance")
            .map_or(&[], Vec::as_slice)
    }

    /// The general instances, and one of each method for each class that inherits it.
    fn starting_points(&mut self, evaluator: &mut Evaluator) -> Vec<InstanceId> {
        let reading = evaluator.reading;
        let mut starts = Vec::new();
        for &procedure in &reading.procedures {
            let body = reading.body(procedure);
            let outer = body.outer.map(|outer| self.general[&outer]);
            let instance =
                *self.general.entry(procedure).or_insert_with(|| evaluator.enter(procedure, outer, &[]));
            starts.push(instance);
            for &call in &body.calls {
                let callee = evaluator.value(reading.call(call).callee, instance);
                if evaluator.builtin(&callee) != Some(Builtin::NewClass) {
                    continue;
                }
                let class = Known::Class(call, instance);
                let found = evaluator.class(&class);
                let object = [Known::Object(class.into())];
                for (position, method) in found.own.iter().chain(found.methods.values()).enumerate() {
                    let Some((method, outer)) = evaluator.closure(method) else { continue };
                    let start = evaluator.enter(method, outer, &object);
                    starts.push(start);
                    if position < found.own.len() && outer == Some(instance) {
                        self.general.entry(method).or_insert(start);
                    }
                }
            }
        }
        starts
    }

    fn follow_calls(&mut self, mut pending: Vec<InstanceId>, evaluator: &mut Evaluator) {
        let reading = evaluator.reading;
        let mut seen = FxHashSet::default();
        let mut edges = Vec::new();
        pending.reverse();
        while let Some(from) = pending.pop() {
            if !seen.insert(from) {
                continue;
            }
            let procedure = evaluator.instance(from).procedure;
            self.instances.entry(procedure).or_default().push(from);
            for &call in &reading.body(procedure).calls {
                let way = Way::of(evaluator.program.code.statement(reading.call(call).statement).position);
                let has_known_callee = evaluator.value(reading.call(call).callee, from) != Known::Nothing;
                let unknown = Edge { from, call, way, to: None, has_known_callee };
                let edge = match evaluator.target(call, from) {
                    Target::Nowhere => continue,
                    Target::Body(to) => Edge { to: Some(to), ..unknown },
                    Target::NewThread(to) => Edge { way: Way::NewThread, to: Some(to), ..unknown },
                    Target::Unknown => unknown,
                };
                pending.extend(edge.to);
                if let Some(called) = edge.to.map(|to| evaluator.instance(to).clone())
                    && called.outer.is_none()
                {
                    let general = evaluator.enter(called.procedure, None, &[]);
                    self.general.insert(called.procedure, general);
                    pending.push(general);
                }
                edges.push(edge);
            }
        }
        self.nodes.resize_with(evaluator.count(), Node::default);
        for edge in edges {
            self.nodes[edge.from.0].calls.push(edge);
            if let Some(to) = edge.to {
                self.nodes[to.0].callers.push(edge);
            }
        }
    }

    fn find_growth(&mut self) {
        let any = |_: &Edge| true;
        let on_one_stack = |edge: &Edge| edge.way != Way::NewThread;
        let edges = || self.nodes.iter().flat_map(|node| &node.calls);
        let circles = self.components(on_one_stack);
        let is_in_circle = |edge: &Edge| edge.to.is_some_and(|to| circles[to.0] == circles[edge.from.0]);
        let growing = || edges().filter(|edge| edge.way == Way::Waiting && is_in_circle(edge));
        let grows = self.leading_to(growing(), on_one_stack);
        let grows_any = self.leading_to(growing(), any);
        let is_in_doubt = self.leading_to(edges().filter(|edge| edge.to.is_none()), any);
        let components = self.components(any);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            node.grows = grows[index];
            node.grows_any = grows_any[index];
            node.is_in_doubt = is_in_doubt[index];
            node.component = components[index];
        }
    }

    /// A number for each instance. Two have the same if each reaches the other, and callees have lower ones.
    fn components(&self, is_followed: impl Fn(&Edge) -> bool) -> Vec<usize> {
        let mut graph = DiGraph::<(), (), usize>::default();
        for _ in &self.nodes {
            graph.add_node(());
        }
        let edges = self.nodes.iter().flat_map(|node| &node.calls).filter(|edge| is_followed(edge));
        graph.extend_with_edges(
            edges.filter_map(|edge| Some((NodeIndex::new(edge.from.0), NodeIndex::new(edge.to?.0)))),
        );
        let mut numbers = vec![0; self.nodes.len()];
        for (number, component) in kosaraju_scc(&graph).into_iter().enumerate() {
            component.into_iter().for_each(|node| numbers[node.index()] = number);
        }
        numbers
    }

    /// For each instance, whether it can come to one of these calls.
    fn leading_to<'e>(
        &self,
        calls: impl Iterator<Item = &'e Edge>,
        is_followed: impl Fn(&Edge) -> bool,
    ) -> Vec<bool> {
        let mut leads = vec![false; self.nodes.len()];
        let mut pending: Vec<InstanceId> = calls.map(|edge| edge.from).collect();
        while let Some(instance) = pending.pop() {
            if !std::mem::replace(&mut leads[instance.0], true) {
                let callers = self.node(instance).callers.iter().filter(|edge| is_followed(edge));
                pending.extend(callers.map(|edge| edge.from));
            }
        }
        leads
    }

    /// How the callees of a procedure can lead back to it.
    pub fn ways_back(&self, procedure: ProcedureId) -> WaysBack {
        let own: FxHashSet<InstanceId> = self.instances(procedure).iter().copied().collect();
        let highest =
            own.iter().map(|&it| self.node(it).component).max().assured("it has an instance").unwrap_or(0);
        let mut pending: Vec<_> = self.instances(procedure).iter().map(|&it| (it, Way::Last)).collect();
        let mut ways: WaysBack = pending.iter().map(|&start| (start, None)).collect();
        while let Some((instance, way)) = pending.pop() {
            let waiting = ways[&(instance, way)];
            for edge in &self.node(instance).callers {
                let longer = (edge.from, way.max(edge.way));
                if self.node(edge.from).component <= highest
                    && !own.contains(&edge.from)
                    && !ways.contains_key(&longer)
                {
                    ways.insert(longer, waiting.or((edge.way == Way::Waiting).then_some(*edge)));
                    pending.push(longer);
                }
            }
        }
        ways
    }
}
