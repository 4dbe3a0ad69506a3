//! Values as structures: what each is, and what it is made of.

use super::OzRecording;
use super::stacks::semantic;
use crate::oz::kernel::{Procedure, Purpose};
use crate::oz::store::print::{Variables, is_pair};
use crate::oz::store::{Entity, Keyed, Tag, Value};
use crate::oz::syntax::Author;
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::{Data, Datum, Frame, Kind, Label, Step, Structure, VariableId, Versions, Wording, Work};

const LONGEST_ATOM: usize = 60;
/// An anonymous procedure is shown whole if its text is no longer than this.
const LONGEST_CODE: usize = 36;
/// A larger dictionary is only counted, since its keys would have to be sorted.
const LARGEST_TABLE: usize = 5000;
/// How many parts of a value are searched for a cycle. A summary has room for far fewer.
const PARTS_SURVEYED: usize = 200;

pub fn datum(value: Value) -> Datum {
    Datum(value.word())
}

impl OzRecording {
    pub(super) fn abridged(&self, value: Value, step: Step, most: usize) -> String {
        self.summary(step, datum(value), most, Wording::Plain)
    }

    /// `{Name X Y}`, with the parameters that were written.
    fn head(&self, procedure: &Procedure) -> String {
        let symbols = &self.machine.store().symbols;
        let parameters = procedure.parameters.iter().filter_map(|binder| match binder.purpose {
            Purpose::Written => Some(format!(" {}", symbols.text(binder.name))),
            Purpose::Holds(span) if span != Span::NONE => Some(format!(" {}", self.excerpt(span))),
            _ => None,
        });
        format!("{{{}{}}}", procedure.name.as_deref().unwrap_or("$"), parameters.take(20).collect::<String>())
    }

    fn procedure_title(&self, procedure: &Procedure) -> String {
        let code = self.machine.code();
        let text = self.excerpt(procedure.span);
        // The body of a lazy function is shown with the head of that function.
        let lazy = || {
            let around = |other: &&Procedure| {
                other.function
                    && other.span.start < procedure.span.start
                    && procedure.span.end <= other.span.end
            };
            code.procedures.iter().filter(around).max_by_key(|other| other.span.start)
        };
        match procedure.author {
            Author::Generated if let Some(function) = lazy() => self.head(function),
            _ if procedure.name.is_none() && text.chars().count() <= LONGEST_CODE => text,
            _ => format!("{} {}", if procedure.function { "fun" } else { "proc" }, self.head(procedure)),
        }
    }

    fn table_parts(&self, table: &Keyed, step: Step, most: usize) -> (Vec<(Label, Datum)>, usize) {
        let count = table.items(step).take(LARGEST_TABLE + 1).count();
        let items = if count > LARGEST_TABLE || most == 0 {
            Vec::new()
        } else {
            table.sorted(step, self.machine.store())
        };
        (
            self.labelled(items.into_iter().take(most), step),
            if count > LARGEST_TABLE { table.len() } else { count },
        )
    }

    fn labelled(&self, items: impl Iterator<Item = (Value, Value)>, step: Step) -> Vec<(Label, Datum)> {
        let label = |key: Value| match self.machine.store().as_i64(key) {
            Some(number) => Label::Position(number),
            None => Label::Key(self.abridged(key, step, LONGEST_ATOM)),
        };
        items.map(|(key, value)| (label(key), datum(value))).collect()
    }

    /// Adds what an entity holds to its structure. Returns how many parts the entity has in all.
    fn add_contents(&self, entity: &Entity, step: Step, most: usize, structure: &mut Structure) -> usize {
        let store = self.machine.store();
        let mut content = |versions: &Versions<Value>, label: Label| {
            let &(written, value) = versions.at(step)?;
            structure.changed = structure.changed.max(written);
            structure.parts.push((label, datum(value)));
            versions.before(step).map(|&(_, old)| old)
        };
        let count = match entity {
            Entity::Cell(versions) => {
                let old = content(versions, Label::None);
                structure.remark =
                    old.map(|old| format!("was {}", self.abridged(old, step, 16))).unwrap_or_default();
                1
            }
            Entity::Port(versions) => {
                content(versions, Label::Words("whose stream ends in"));
                1
            }
            Entity::Dictionary(table) => {
                let count;
                (structure.parts, count) = self.table_parts(table, step, most);
                count
            }
            Entity::Array(array) => {
                let element = |key: Value| (key, array.written.at(key, step).unwrap_or(array.initial));
                structure.parts = self.labelled(
                    (array.low..=array.high).filter_map(Value::small).take(most).map(element),
                    step,
                );
                usize::try_from(array.high - array.low + 1).unwrap_or(0)
            }
            Entity::Object(object) => {
                let (attributes, count) = self.table_parts(&object.attributes, step, most);
                let features = store.items(object.features);
                structure.parts =
                    [attributes, self.labelled(features.iter().copied().take(most), step)].concat();
                count + features.len()
            }
            Entity::Chunk(record) => {
                structure.parts.push((Label::None, datum(*record)));
                1
            }
            Entity::Lock(versions) => {
                let holder = versions.at(step).and_then(|(_, holder)| *holder);
                structure.remark = holder.map_or_else(
                    || "free".to_owned(),
                    |(thread, _)| format!("held by {}", self.thread_name(thread)),
                );
                0
            }
            _ => return 0,
        };
        let class = store
            .object(Value::from_word(structure.identity.0))
            .and_then(|object| store.class(object.class)?.name);
        let class = class.and_then(|name| store.atom_text(name)).unwrap_or_default();
        structure.kind = Kind::Mutable;
        structure.title = format!("{} {class}", entity.kind().to_lowercase()).trim_end().to_owned();
        let last = self.machine.history().last_written(step);
        let written = last
            .filter(|&(_, entity)| datum(entity) == structure.identity)
            .map_or(Step::START, |(written, _)| written);
        structure.changed = structure.changed.max(written);
        count
    }

    /// A short text for a value that is drawn elsewhere. If the value has a cycle, only its outermost part is
    /// written.
    fn summary_without_cycles(&self, step: Step, datum: Datum, most: usize) -> String {
        if !self.survey(Value::from_word(datum.0), step, PARTS_SURVEYED).has_cycle {
            return self.summary(step, datum, most, Wording::Plain);
        }
        let whole = self.structure(step, datum, 1);
        match (whole.kind, whole.parts.first().map(|&(_, head)| self.structure(step, head, 0))) {
            (Kind::Link, Some(head)) if head.kind == Kind::Atom => format!("{}|…", cut(&head.title, most)),
            (Kind::Link, _) => "…|…".to_owned(),
            _ if is_pair(self.machine.store(), Value::from_word(whole.identity.0)) => "…#…".to_owned(),
            _ => format!("{}(…)", cut(&whole.title, most)),
        }
    }
}

impl Data for OzRecording {
    fn structure(&self, step: Step, handle: Datum, most: usize) -> Structure {
        let machine = &self.machine;
        let store = self.machine.store();
        let handle = Value::from_word(handle.0);
        let value = store.resolve_at(handle, step);
        let bound = store.chain(handle, step).map(|(_, bound)| bound).max();
        let mut structure = Structure {
            identity: datum(value),
            variable: handle.is(Tag::Variable).then(|| VariableId::at(handle.index())),
            kind: Kind::Atom,
            title: String::new(),
            remark: String::new(),
            parts: Vec::new(),
            omitted: 0,
            bound,
            changed: bound.unwrap_or(Step::START),
        };
        let mut count = 0;
        if value.is(Tag::Variable) {
            structure.kind = Kind::Unbound;
            structure.title = "_".to_owned();
        } else if let Some(shape) = store.shape_of(value).map(|shape| store.shape(shape)) {
            let fields =
                store.fields(value).iter().enumerate().map(|(at, &field)| (shape.feature(at), field));
            structure.kind = if store.as_cons(value).is_some() { Kind::Link } else { Kind::Record };
            structure.title = if is_pair(store, value) {
                "#".to_owned()
            } else {
                self.abridged(shape.label, step, LONGEST_ATOM)
            };
            structure.parts = self.labelled(fields.take(most), step);
            count = shape.width;
        } else if let Some(procedure) = machine.closure(machine.code(), value).filter(|it| !it.library) {
            structure.kind = Kind::Procedure;
            if most > 0 {
                let captured = self.captured(value, step).into_iter();
                structure.title = self.procedure_title(procedure);
                structure.parts = captured.map(|(name, part)| (Label::Captured(name), part)).collect();
            }
            count = structure.parts.len();
            structure.parts.truncate(most);
        } else if let Some(name) = store.class(value).and_then(|class| store.atom_text(class.name?)) {
            structure.title = format!("class {name}");
        } else {
            structure.title = self.abridged(value, step, LONGEST_ATOM);
            count =
                store.entity(value).map_or(0, |entity| self.add_contents(entity, step, most, &mut structure));
        }
        Structure { omitted: count.saturating_sub(structure.parts.len()), ..structure }
    }

    fn summary(&self, step: Step, datum: Datum, most: usize, wording: Wording) -> String {
        let value = Value::from_word(datum.0);
        let is_own = value.is(Tag::Variable) && self.machine.store().resolve_at(value, step) == value;
        let holder = |entity: Value| self.entity_name(entity).map(|name| name.words);
        let variables = match wording {
            Wording::ByName
                if let Some(name) = self.entity_name(self.machine.store().resolve_at(value, step)) =>
            {
                return cut(&name.to_string(), most).into_owned();
            }
            Wording::ByName => Variables::Followed,
            Wording::WithoutCycles => return self.summary_without_cycles(step, datum, most),
            Wording::AsException => return self.exception_text(value, step, most),
            Wording::WithNames if !is_own => Variables::Followed,
            Wording::WithNames | Wording::Plain => Variables::WithHolders(&holder),
        };
        self.with_printer(step, variables, most, |printer| printer.abridged(value))
    }

    fn identifiers(&self, step: Step, frame: Option<Frame>) -> Vec<(String, Datum)> {
        frame.map_or_else(
            || self.top_level_identifiers(step),
            |frame| self.identifiers_of(semantic(frame), step),
        )
    }

    fn work(&self, step: Step, frame: Frame, waits: bool) -> Work {
        self.work_of(semantic(frame), step, waits)
    }
}
