//! σ, τ, μ and the output.

use super::OzRecording;
use super::data::datum;
use crate::oz::kernel::{Form, Purpose, StatementId};
use crate::oz::machine::ActivationId;
use crate::oz::machine::{Output, SemanticStatement};
use crate::oz::store::print::{Printer, Variables};
use crate::oz::store::{Entity, Symbol, Tag, Value};
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::{
    Binding, Entry, Layout, Look, Node, OutputLine, Presence, Step, Stores, Table, ThreadId, VariableId,
    VariableInfo, VariableKey,
};

// The kinds of node.
const VARIABLE: u8 = 0;
const RECORD: u8 = 1;
const CLOSURE: u8 = 2;
const ENTITY: u8 = 3;
/// The frame under the body of an activation.
const FRAME: u8 = 4;
pub const THREAD: u8 = 5;

pub fn node(value: Value) -> Option<Node> {
    let kind = match value.tag() {
        Tag::Variable => VARIABLE,
        Tag::Record => RECORD,
        Tag::Closure => CLOSURE,
        Tag::Entity => ENTITY,
        _ => return None,
    };
    Some(Node { kind, index: value.index() as u32 })
}

impl OzRecording {
    pub(super) fn with_printer<T>(
        &self,
        step: Step,
        variables: Variables,
        most: usize,
        print: impl FnOnce(Printer) -> T,
    ) -> T {
        let procedure = &|procedure| self.machine.procedure_text(procedure);
        print(Printer { store: self.machine.store(), step, variables, most, procedure })
    }

    fn printed(&self, value: Value, step: Step, variables: Variables, most: usize) -> String {
        self.with_printer(step, variables, most, |printer| printer.text(value))
    }

    /// The text of a value, with the names of its variables. The variables that `look` hides are replaced by
    /// their values.
    fn named(&self, value: Value, step: Step, look: Look) -> String {
        let is_followed = |index: usize| {
            (!look.library
                && self.machine.store().variable(Value::variable(VariableId::at(index))).in_library())
                || (look.inline && self.can_inline(step, VariableId::at(index)))
        };
        self.with_printer(step, Variables::Named(&is_followed), look.most, |printer| {
            if look.inline { printer.abridged(value) } else { printer.text(value) }
        })
    }

    /// What an identifier that translation made stands for.
    pub(super) fn meaning(&self, purpose: Purpose) -> Option<String> {
        Some(match purpose {
            Purpose::Written => return None,
            Purpose::Result => "the result".to_owned(),
            Purpose::Object => "self".to_owned(),
            Purpose::Holds(Span::NONE) => String::new(),
            Purpose::Holds(span) => format!("for {}", self.excerpt(span)),
            Purpose::Rest(span) => format!("for the rest of {}", self.excerpt(span)),
        })
    }

    /// Why the variable was declared, if it was.
    fn purpose(&self, variable: VariableId) -> Purpose {
        match self.machine.code().statement(self.machine.declaration(Value::variable(variable))).form {
            Form::Local { binder, .. } => binder.purpose,
            _ => Purpose::Holds(Span::NONE),
        }
    }

    pub(super) fn can_inline(&self, step: Step, id: VariableId) -> bool {
        let binding = self.machine.store().variable(Value::variable(id)).binding(step);
        // The point of the strict kernel is that every part has a variable.
        !self.machine.options().strict
            && binding.is_some_and(|value| !value.is(Tag::Closure))
            && self.purpose(id) != Purpose::Written
    }

    /// The text of a value, with each bound variable replaced by its value. An unbound variable is `_` when
    /// it stands alone, and has its name inside a record.
    pub(super) fn value_text(&self, value: Value, step: Step, look: Look) -> String {
        match self.machine.store().resolve_at(value, step) {
            unbound if unbound == value && value.is(Tag::Variable) => "_".to_owned(),
            closure if closure.is(Tag::Closure) && look.layout == Layout::Indented => {
                self.closure_text(closure, step, look)
            }
            value => self.printed(value, step, Variables::Followed, look.most),
        }
    }

    /// A variable's name, or a value with its variables named.
    pub(super) fn entity_text(&self, value: Value, step: Step, look: Look) -> String {
        match value.is(Tag::Variable) {
            true => self.machine.store().variable_name(value.index()),
            false => self.named(value, step, look),
        }
    }

    /// A short text for a sentence.
    pub(super) fn brief(&self, value: Value, step: Step) -> String {
        self.printed(value, step, Variables::Followed, 48)
    }

    /// `{X → x₁, Y → 2}`, or `∅`.
    pub(super) fn mappings_text(&self, mappings: &[(Symbol, Value)], step: Step, look: Look) -> String {
        let mapping = |&(name, value): &(Symbol, Value)| {
            let entity =
                if look.inline { self.named(value, step, look) } else { self.entity_text(value, step, look) };
            format!("{} → {entity}", self.machine.store().symbols.text(name))
        };
        let shown: Vec<String> = mappings.iter().take(look.most / 6 + 1).map(mapping).collect();
        let more = if shown.len() < mappings.len() { ", …" } else { "" };
        if shown.is_empty() { "∅".to_owned() } else { format!("{{{}{more}}}", shown.join(", ")) }
    }

    /// `(proc {$ X} ⟨s⟩ end, CE)`. If the line is too short, the body is left out so that CE fits.
    fn closure_text(&self, closure: Value, step: Step, look: Look) -> String {
        let context = self.mappings_text(
            &self.machine.contextual_environment(closure),
            step,
            Look { layout: Layout::Line, ..look },
        );
        let code = |whole| {
            let mut writer = self.writer(look);
            writer.procedure(self.machine.store().code_of(closure), whole);
            writer.finish()
        };
        let whole = code(true);
        let fits = look.layout != Layout::Line || whole.len() + context.len() + 4 <= look.most;
        format!("({}, {context})", if fits { whole } else { code(false) })
    }

    fn contents_text(&self, entity: &Entity, step: Step, look: Look) -> String {
        let store = self.machine.store();
        let text = |value| self.entity_text(value, step, look);
        let held = |value: Value| match store.resolve_at(value, step) {
            resolved if resolved != value && store.variable(value).in_library() => {
                self.value_text(value, step, look)
            }
            resolved if resolved != value => {
                format!("{} = {}", text(value), self.value_text(value, step, look))
            }
            _ => text(value),
        };
        let shown = |value| self.printed(value, step, Variables::Followed, look.most);
        let joined = |parts: &mut dyn Iterator<Item = String>| {
            cut(&parts.take(look.most / 2 + 1).collect::<Vec<_>>().join(" "), look.most).into_owned()
        };
        let table = |items: Vec<(Value, Value)>| {
            joined(&mut items.into_iter().map(|(key, value)| format!("{}:{}", shown(key), shown(value))))
        };
        match entity {
            Entity::Cell(versions) | Entity::Port(versions) => {
                versions.at(step).map_or_else(String::new, |&(_, value)| held(value))
            }
            Entity::Dictionary(entries) => format!("({})", table(entries.sorted(step, store))),
            Entity::Object(object) => format!("({})", table(object.attributes.sorted(step, store))),
            Entity::Array(array) => {
                let element = |index| {
                    shown(
                        Value::small(index)
                            .and_then(|key| array.written.at(key, step))
                            .unwrap_or(array.initial),
                    )
                };
                format!(
                    "{}..{} [{}]",
                    array.low,
                    array.high,
                    joined(&mut (array.low..=array.high).map(element))
                )
            }
            Entity::Lock(versions) => match versions.at(step) {
                Some((_, Some((thread, _)))) => format!("held by thread {thread}"),
                _ => "free".to_owned(),
            },
            _ => String::new(),
        }
    }

    /// The values that a determined value refers to.
    pub(super) fn children(&self, value: Value, step: Step) -> Vec<Value> {
        match (value.tag(), self.machine.store().entity(value)) {
            (Tag::Closure, _) => {
                self.machine.contextual_environment(value).into_iter().map(|(_, value)| value).collect()
            }
            (_, Some(entity)) => entity.contents(step),
            _ => self.machine.store().fields(value).to_vec(),
        }
    }

    /// What `declare` has introduced by this step. Later sections and feeds can still name it.
    pub(super) fn globals(&self, step: Step) -> Vec<(Symbol, Value)> {
        let declared = |&id: &StatementId| match &self.machine.code().statement(id).form {
            Form::Local { binder, body, declare: true, .. } => Some((
                (
                    binder.name,
                    self.machine.declared(SemanticStatement::new(id, ActivationId::TOP_LEVEL), binder),
                ),
                *body,
            )),
            _ => None,
        };
        let chain = |section| std::iter::successors(declared(section), move |(_, body)| declared(body));
        let exists = |(_, value): &(Symbol, Value)| {
            value.is(Tag::Variable) && self.machine.store().variable(*value).created <= step
        };
        self.compiled
            .program
            .sections
            .iter()
            .flat_map(chain)
            .map(|(mapping, _)| mapping)
            .filter(exists)
            .collect()
    }

    fn roots(&self, step: Step, nodes: &mut Vec<Node>) {
        nodes.extend(self.machine.threads(step).map(|thread| Node { kind: THREAD, index: thread.0 }));
        let waiting = self.machine.triggers(step).map(|(_, trigger)| trigger.procedure);
        nodes.extend(self.globals(step).into_iter().map(|(_, value)| value).chain(waiting).filter_map(node));
    }

    fn frame_edges(&self, frame: SemanticStatement, nodes: &mut Vec<Node>) {
        for other in self.machine.frames(frame) {
            if other.activation != frame.activation {
                return nodes.push(Node { kind: FRAME, index: frame.activation.0 });
            }
            nodes.extend(self.machine.environment(other).into_iter().filter_map(|(_, value)| node(value)));
        }
    }
}

impl Stores for OzRecording {
    fn variable_with(&self, key: VariableKey) -> Presence {
        let absent = if self.machine.store().has_made(key) { Presence::Collected } else { Presence::NotYet };
        self.machine.store().find_variable(key).map_or(absent, |index| Presence::Here(VariableId::at(index)))
    }

    fn variable(&self, step: Step, id: VariableId) -> VariableInfo<'_> {
        let store = self.machine.store();
        let variable = store.variable(Value::variable(id));
        VariableInfo {
            name: store.name_of(variable),
            key: variable.key(),
            datum: datum(Value::variable(id)),
            created: variable.created,
            bound: variable.bound_by(step),
            library: variable.in_library(),
        }
    }

    fn binding(&self, step: Step, id: VariableId, look: Look) -> Binding {
        let text = |value: Value| match value.tag() {
            Tag::Closure => self.closure_text(value, step, look),
            _ => self.named(value, step, look),
        };
        let value = self.machine.store().variable(Value::variable(id)).binding(step);
        Binding { text: value.map(text), remark: None, generated: self.meaning(self.purpose(id)) }
    }

    fn entries(&self, step: Step, table: Table) -> Vec<u32> {
        match table {
            Table::Mutable => (0..self.machine.history().mutable(step).len() as u32).collect(),
            Table::Triggers => self.machine.triggers(step).map(|(index, _)| index).collect(),
        }
    }

    fn entry(&self, step: Step, table: Table, entry: u32, look: Look) -> Entry {
        let text = |value| self.entity_text(value, step, look);
        if table == Table::Triggers {
            let trigger = self.machine.trigger(entry);
            let text = format!("trig({}, {})", text(trigger.procedure), text(trigger.variable));
            return Entry { key: String::new(), text, written: trigger.created };
        }
        let (created, value) = self.machine.history().mutable(Step::MAX)[entry as usize];
        Entry {
            key: text(value),
            text: self
                .machine
                .store()
                .entity(value)
                .map(|it| self.contents_text(it, step, look))
                .unwrap_or_default(),
            written: created,
        }
    }

    fn output(&self, step: Step, line: usize, most: usize) -> OutputLine {
        let text = self.machine.line_text(line, step, most);
        let parts = || self.machine.output().line(line);
        let unfinished = |(written, output): (Step, Output)| match output {
            _ if written > step => true,
            Output::Browsed(value) => !self.survey(value, step, text.len() + 2).is_complete,
            _ => false,
        };
        let live = parts().take(most.max(2)).any(unfinished);
        let is_open =
            self.machine.output().is_open() && line + 1 == self.machine.output().line_count(self.last());
        OutputLine { step: parts().next().map_or(Step::START, |(first, _)| first), text, live, is_open }
    }

    fn edges(&self, step: Step, from: Option<Node>, nodes: &mut Vec<Node>) {
        let Some(from) = from else { return self.roots(step, nodes) };
        let machine = &self.machine;
        let index = from.index as usize;
        let children = |tag| self.children(Value::new(tag, index), step).into_iter().filter_map(node);
        match from.kind {
            RECORD => nodes.extend(children(Tag::Record)),
            CLOSURE => nodes.extend(children(Tag::Closure)),
            ENTITY => nodes.extend(children(Tag::Entity)),
            FRAME => self.frame_edges(machine.under_body(ActivationId(from.index)), nodes),
            THREAD => self.frame_edges(machine.stack(step, ThreadId(from.index)), nodes),
            _ => nodes.extend(
                machine.store().variable(Value::variable(VariableId::at(index))).binding(step).and_then(node),
            ),
        }
    }
}
