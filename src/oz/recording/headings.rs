//! Calls in the words of the source, with the values of their arguments: `{Sum [3 4]}`.

use super::OzRecording;
use super::work::LONGEST_VALUE;
use crate::oz::kernel::{Binder, Form, Operand, Place, Procedure, Purpose};
use crate::oz::machine::SemanticStatement;
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::tokens::{Kind, scan};
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::Step;

/// If the arguments need the room, a procedure's name is shortened, but not below this length.
const SHORTEST_NAME: usize = 8;
const MOST_ARGUMENTS: usize = 12;
const LONGEST_FIELD: usize = 24;
/// How many frames from the top of a stack are searched for a call of the library.
const FRAMES_SEARCHED: usize = 100;

impl OzRecording {
    /// The name to show for a procedure, a class or an object, since a name says more than such a value. It
    /// is the procedure's own name, the identifier that was written for it, or one that `declare` introduced.
    fn known_as(&self, frame: SemanticStatement, operand: &Operand, step: Step) -> Option<String> {
        let store = self.machine.store();
        let value = store.resolve_at(self.machine.lookup(frame, operand), step);
        if self.machine.arity(value).is_none() && !value.is(Tag::Entity) {
            return None;
        }
        let written = operand.name.filter(|_| operand.span != Span::NONE && !self.is_in_library(frame));
        let identifier =
            written.map(|name| store.symbols.text(name)).or_else(|| self.global_name(value, step));
        let name = self.machine.procedure_name(value).or(identifier);
        name.or_else(|| self.short_source(frame, operand)).map(str::to_owned)
    }

    /// The name under which the user has given a procedure to the library, which now calls it.
    fn given_as(&self, frame: SemanticStatement, callee: &Operand, step: Step) -> Option<String> {
        let machine = &self.machine;
        let value = |frame, operand| machine.store().resolve_at(machine.lookup(frame, operand), step);
        let call = Some(machine.call_of(frame))
            .filter(|&call| call != Step::TOP_LEVEL && self.is_in_library(frame))?;
        let (outer, Form::Apply { arguments, .. }) = self.popped(call) else { return None };
        let given = arguments.iter().find(|argument| value(outer, argument) == value(frame, callee))?;
        self.known_as(outer, given, step)
    }

    /// The newest identifier that `declare` has introduced for a value.
    pub(super) fn global_name(&self, value: Value, step: Step) -> Option<&str> {
        let store = self.machine.store();
        let (name, _) =
            self.globals(step).into_iter().rfind(|&(_, other)| store.resolve_at(other, step) == value)?;
        Some(store.symbols.text(name))
    }

    /// The field that a temporary stands for, as it was written, such as `Gates.orG`.
    pub(super) fn short_source(&self, frame: SemanticStatement, operand: &Operand) -> Option<&str> {
        let Purpose::Holds(span) = self.purpose_in(frame, operand.name?) else { return None };
        let text = self.sources.text(span);
        let is_field = scan(text)
            .all(|it| matches!(it.kind, Kind::Variable | Kind::Atom | Kind::Number) || it.text == ".");
        (is_field && (1..=LONGEST_FIELD).contains(&text.len()) && !self.is_in_library(frame)).then_some(text)
    }

    /// A call in at most `most` characters, as it was made.
    pub(super) fn call_heading(&self, call: Step, step: Step, most: usize) -> String {
        self.heading_with(call, step, most, &[])
    }

    /// A call of the library, with the arguments of the round that its recursion has come to.
    pub(super) fn library_progress(&self, call: Step, step: Step, most: usize) -> Option<String> {
        let machine = &self.machine;
        let (frame, Form::Apply { callee, .. }) = self.popped(call) else { return None };
        let callee = machine.store().resolve_at(machine.lookup(frame, callee), step);
        let procedure = machine.closure(machine.code(), callee).filter(|procedure| procedure.library)?;
        let (looping, positions) = self.delegate_of(procedure);
        let frames =
            machine.frames(machine.stack(step, machine.history().thread(call))).take(FRAMES_SEARCHED);
        let mut own = frames.filter(|&it| machine.call_of(it) == call);
        let round = own.find(|&it| std::ptr::eq(machine.procedure_of(it), looping))?;
        let value =
            |position: Option<usize>| Some(machine.declared(round, looping.parameters.get(position?)?));
        Some(self.heading_with(call, step, most, &positions.into_iter().map(value).collect::<Vec<_>>()))
    }

    /// A procedure of the library may only pass its work on, as `List.take` does. Gives the procedure that does the
    /// work, and the position that each parameter has there.
    fn delegate_of<'a>(&'a self, procedure: &'a Procedure) -> (&'a Procedure, Vec<Option<usize>>) {
        let code = self.machine.code();
        let mut last = procedure.body;
        while let Form::Local { body: next, .. } | Form::Sequence(_, next) = code.statement(last).form {
            last = next;
        }
        if let Form::Apply { callee: Operand { place: Place::Constant(callee), .. }, arguments, .. } =
            &code.statement(last).form
            && let Some(delegate) = self.machine.closure(code, self.machine.store().resolve(*callee))
        {
            let position =
                |binder: &Binder| arguments.iter().position(|it| it.place == Place::Slot(binder.slot));
            return (delegate, procedure.parameters.iter().map(position).collect());
        }
        (procedure, (0..procedure.parameters.len()).map(Some).collect())
    }

    /// `present` has the values that have taken the place of the call's arguments, if any have. Short arguments are
    /// always shown whole. If there is too little room, the name is shortened first, and then the long arguments
    /// share what is left.
    fn heading_with(&self, call: Step, step: Step, most: usize, present: &[Option<Value>]) -> String {
        let (frame, Form::Apply { callee, arguments, for_result }) = self.popped(call) else {
            return String::new();
        };
        let given = arguments[..arguments.len() - usize::from(*for_result)].iter().take(MOST_ARGUMENTS);
        let (values, mut texts): (Vec<Value>, Vec<String>) = given
            .enumerate()
            .map(|(position, argument)| {
                let first = self.machine.lookup(frame, argument);
                let value = present.get(position).copied().flatten().unwrap_or(first);
                let name = (value == first).then(|| self.known_as(frame, argument, step)).flatten();
                (value, name.unwrap_or_else(|| self.abridged(value, step, most)))
            })
            .unzip();
        let length = |text: &String| text.chars().count();
        let name = self.name_of_callee(frame, callee, call).map(str::to_owned);
        let name = name
            .or_else(|| self.known_as(frame, callee, step))
            .or_else(|| self.given_as(frame, callee, step));
        let name = name.unwrap_or_else(|| self.callee_name(call));
        if let ("`,`", [class, _, message]) = (&*name, &texts[..]) {
            return cut(&format!("{class},{message}"), most).into_owned();
        }
        let needed: usize = texts.iter().map(|text| length(text).min(LONGEST_VALUE + 4) + 1).sum();
        let least = length(&name).min(most.saturating_sub(needed + 2).max(SHORTEST_NAME));
        let mut left = most.saturating_sub(least + 2 + texts.len());
        let mut order: Vec<usize> = (0..texts.len()).collect();
        order.sort_by_key(|&at| length(&texts[at]));
        for (done, at) in order.into_iter().enumerate() {
            let share = (left / (values.len() - done)).max(3);
            if length(&texts[at]) > share {
                texts[at] = self.abridged(values[at], step, share);
            }
            left = left.saturating_sub(length(&texts[at]));
        }
        format!(
            "{{{}{}}}",
            cut(&name, least + left),
            texts.iter().flat_map(|text| [" ", text]).collect::<String>()
        )
    }
}
