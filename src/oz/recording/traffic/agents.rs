//! The state of an agent: what the thread that reads a port keeps from one message to the next.

use crate::oz::kernel::Purpose;
use crate::oz::machine::SemanticStatement;
use crate::oz::recording::OzRecording;
use crate::oz::recording::data::datum;
use crate::oz::store::{Entity, Keyed, Symbol, Tag, Value};
use crate::trace::{Phrase, Piece, Step};

/// How many values of its environment, and of the procedures there, are searched for cells and objects.
const MOST_SEARCHED: usize = 32;
/// How many parts of a state are shown. A larger table is left out.
const MOST_PARTS: usize = 6;
const LONGEST_KEY: usize = 16;

/// The parts of a state, each with its name if the user gave it one.
#[derive(Clone, Default, PartialEq)]
pub struct AgentState(Vec<(Option<String>, Value)>);

impl AgentState {
    /// `stock(1)`, or `Count = 2, Sum = 7`. An agent without state has no phrase.
    pub fn phrase(&self, step: Step) -> Option<Phrase> {
        let mut phrase = Phrase::default();
        for (position, (name, value)) in self.0.iter().enumerate() {
            let comma = if position > 0 { ", " } else { "" };
            phrase = phrase.words(name.as_ref().map_or(comma.into(), |name| format!("{comma}{name} = ")));
            phrase = phrase.and(Piece::Value(datum(*value), step));
        }
        (!self.0.is_empty()).then_some(phrase)
    }
}

impl OzRecording {
    /// `frame` runs in the procedure that takes the messages. The state is the data that this procedure is given,
    /// and what the cells and objects hold that it can reach.
    pub(super) fn agent_state(
        &self,
        frame: SemanticStatement,
        is_stream: impl Fn(Value) -> bool,
        step: Step,
    ) -> AgentState {
        let machine = &self.machine;
        let store = machine.store();
        let procedure = machine.procedure_of(frame);
        let mut parts = Vec::new();
        // A `thread` statement has the parameters of the procedure around it.
        let has_own_parameters = !machine.code().statement(frame.statement).position.in_thread;
        for binder in
            procedure.parameters.iter().filter(|it| has_own_parameters && it.purpose == Purpose::Written)
        {
            let given = machine.declared(frame, binder);
            let value = store.resolve_at(given, step);
            let is_data = !matches!(value.tag(), Tag::Closure | Tag::Primitive | Tag::Entity | Tag::Variable);
            if is_data && !is_stream(given) {
                parts.push(((!procedure.library).then(|| store.symbols.text(binder.name).to_owned()), value));
            }
        }
        for (name, entity) in self.entities_in_reach(frame, step) {
            let name = store.symbols.text(name);
            match store.entity(entity) {
                Some(Entity::Cell(versions)) => {
                    parts.extend(versions.at(step).map(|&(_, it)| (Some(format!("@{name}")), it)))
                }
                Some(Entity::Object(object)) => parts.extend(self.entries_of("@", &object.attributes, step)),
                Some(Entity::Dictionary(table)) => {
                    parts.extend(self.entries_of(&format!("{name}."), table, step))
                }
                Some(Entity::Array(array)) => {
                    parts.extend(self.entries_of(&format!("{name}."), &array.written, step))
                }
                _ => {}
            }
        }
        parts.truncate(MOST_PARTS);
        parts.iter_mut().for_each(|(_, value)| *value = store.resolve_at(*value, step));
        AgentState(parts)
    }

    fn entries_of(&self, prefix: &str, table: &Keyed, step: Step) -> Vec<(Option<String>, Value)> {
        let entries =
            if table.len() <= 2 * MOST_PARTS { table.sorted(step, self.machine.store()) } else { Vec::new() };
        let name = |key: Value| format!("{prefix}{}", self.machine.anonymous_text(key, step, LONGEST_KEY));
        entries.into_iter().map(|(key, value)| (Some(name(key)), value)).collect()
    }

    /// The entities in a frame's environment, and in the environments of the user's procedures there.
    fn entities_in_reach(&self, frame: SemanticStatement, step: Step) -> Vec<(Symbol, Value)> {
        let machine = &self.machine;
        let procedure = machine.procedure_of(frame);
        // A `thread` statement has every identifier around it, whether the agent uses it or not.
        if machine.code().statement(frame.statement).position.in_thread {
            return Vec::new();
        }
        let parameters =
            procedure.parameters.iter().map(|binder| (binder.name, machine.declared(frame, binder)));
        let mut found: Vec<(Symbol, Value)> = Vec::new();
        let add = |found: &mut Vec<(Symbol, Value)>, (name, value): (Symbol, Value)| {
            let value = machine.store().resolve_at(value, step);
            let is_wanted = matches!(value.tag(), Tag::Closure | Tag::Entity) && found.len() < MOST_SEARCHED;
            if is_wanted && found.iter().all(|&(_, other)| other != value) {
                found.push((name, value));
            }
        };
        parameters.chain(machine.captured_by(frame)).for_each(|mapping| add(&mut found, mapping));
        let mut searched = 0;
        while let Some(&(_, value)) = found.get(searched) {
            if machine.closure(machine.code(), value).is_some_and(|procedure| !procedure.library) {
                machine
                    .contextual_environment(value)
                    .into_iter()
                    .for_each(|mapping| add(&mut found, mapping));
            }
            searched += 1;
        }
        found.retain(|(_, value)| value.is(Tag::Entity));
        found
    }
}
