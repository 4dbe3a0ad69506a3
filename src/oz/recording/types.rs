//! A value of the wrong type, and the advice that fits it.

use super::OzRecording;
use crate::oz::kernel::{Form, Purpose};
use crate::oz::machine::{Builtin, Expected};
use crate::oz::store::{Entity, Value};
use crate::oz::syntax::Operator;
use crate::source::Diagnostic;
use crate::source::text::listed;
use crate::trace::Step;

impl OzRecording {
    /// `words` say what was expected.
    pub(super) fn wrong_type(&self, step: Step, words: &str, found: &[Value]) -> Diagnostic {
        let machine = &self.machine;
        let found: Vec<Value> = found.iter().map(|&value| machine.store().resolve(value)).collect();
        let shown = listed(found.iter().map(|&value| self.brief(value, step)));
        let error = |title: String| Diagnostic::error(title).at(self.step_site(step));
        let name = self.operation_name(step);
        // The translation calls this primitive for a record whose label or features are computed.
        let called = machine.primitive_called(machine.history().popped(step), step);
        if called.is_some_and(|primitive| primitive.builtin == Some(Builtin::NewRecord)) {
            return match machine.procedure_name(found[0]) {
                Some(callee) => error(format!("`{callee}(…)` builds a record; it does not call `{callee}`"))
                    .help(format!("a call is written `{{{callee} X Y}}`")),
                None => error(format!("a record needs {words} here, but got {shown}")),
            };
        }
        let expected = Expected::from_words(words);
        let title = match expected {
            Some(Expected::Procedure) => format!("{shown} is not a procedure, so it cannot be called"),
            _ => format!("`{name}` needs {words}, but got {shown}"),
        };
        Diagnostic { help: self.advice_for_type(step, expected, &found), ..error(title) }
    }

    fn advice_for_type(&self, step: Step, expected: Option<Expected>, found: &[Value]) -> Option<String> {
        let machine = &self.machine;
        let store = machine.store();
        let (frame, form) = self.popped(step);
        let operator = match form {
            Form::Operation { operator, .. } if !self.is_in_library(frame) => Some(*operator),
            _ => None,
        };
        let any = |test: &dyn Fn(Value) -> bool| found.iter().any(|&value| test(value));
        let integer = any(&|value| store.is_integer(value));
        let float = any(&|value| store.as_float(value).is_some());
        let hints = self.hints(machine.site(frame));
        let hint = match operator {
            Some(Operator::Select) => hints.selection(),
            Some(Operator::Subtract) if !(integer && float) => hints.operands(),
            _ => None,
        };
        let help = match expected {
            _ if let Some(hint) = hint => hint,
            Some(Expected::Procedure) if let Some(order) = self.order_of_arguments(step) => {
                return Some(order);
            }
            Some(Expected::Procedure) if any(&|value| store.class(value).is_some()) => {
                "a class takes no message: make an object with `{New Class Message}`"
            }
            Some(
                Expected::TwoIntegers | Expected::TwoFloats | Expected::TwoNumbers | Expected::TwoOrdered,
            ) if any(&|value| value != Value::NIL && store.atom_text(value).is_some()) => {
                "a lower-case name is an atom: an identifier starts with a capital letter, and an attribute is read with `@`"
            }
            _ if integer && float => {
                "integers and floats never mix: convert with `{IntToFloat N}` or `{FloatToInt X}`"
            }
            Some(Expected::TwoFloats) if found.iter().all(|&value| store.is_integer(value)) => {
                "divide integers with `div`, or convert them with `{IntToFloat N}`"
            }
            Some(Expected::TwoIntegers) if float && operator == Some(Operator::Div) => {
                "divide floats with `/`, or convert with `{FloatToInt X}`"
            }
            Some(Expected::Float) if integer => "write `2.0` for `2`, or convert with `{IntToFloat N}`",
            Some(Expected::Integer | Expected::TwoIntegers) if float => {
                "write `2` for `2.0`, or convert with `{FloatToInt X}`"
            }
            _ if let Some(help) = found.iter().find_map(|&value| self.advice_for_holder(value)) => {
                return Some(help);
            }
            Some(Expected::Cell) => "make a cell with `{NewCell X}`; a variable is bound with `=`",
            Some(Expected::Table) if any(&|value| store.shape_of(value).is_some()) => {
                "a record never changes: `{AdjoinAt R Feature X}` makes a new one; for a cell in a field, write `(R.feature) := X`"
            }
            Some(Expected::VirtualString) => "`{Show X}` prints any value",
            _ if operator == Some(Operator::Add) && any(&|value| store.as_cons(value).is_some()) => {
                "join lists with `{Append Xs Ys}`, and texts with `#`"
            }
            _ => return None,
        };
        Some(help.to_owned())
    }

    /// The advice for a cell that was written in place of its content, or a function in place of its result.
    pub(super) fn advice_for_holder(&self, value: Value) -> Option<String> {
        let machine = &self.machine;
        let value = machine.store().resolve(value);
        if let Some(Entity::Cell(_)) = machine.store().entity(value) {
            return Some("read a cell's content with `@`".to_owned());
        }
        let function =
            machine.closure(machine.code(), value).filter(|it| it.function && it.parameters.len() == 1)?;
        let name = function.name.as_deref().unwrap_or("F");
        Some(format!("a function gives its result only when it is called, as in `{{{name}}}`"))
    }

    /// The advice for a call of the library that has a procedure among its arguments, but in the wrong
    /// position.
    fn order_of_arguments(&self, step: Step) -> Option<String> {
        let machine = &self.machine;
        let frame = machine.history().popped(step);
        let call = Some(machine.call_of(frame))
            .filter(|&call| call != Step::TOP_LEVEL && self.is_in_library(frame))?;
        let (caller, Form::Apply { callee, arguments, .. }) = self.popped(call) else { return None };
        let value = |operand| machine.store().resolve(machine.lookup(caller, operand));
        arguments.iter().find_map(|argument| machine.arity(value(argument)))?;
        let parameters = machine.closure(machine.code(), value(callee))?.parameters.iter();
        let written = parameters.filter(|parameter| parameter.purpose == Purpose::Written);
        let names: Vec<&str> =
            written.map(|parameter| machine.store().symbols.text(parameter.name)).collect();
        Some(format!(
            "check the order of the arguments: `{{{} {}}}`",
            self.callee_name(call),
            names.join(" ")
        ))
    }
}
