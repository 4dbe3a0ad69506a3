//! Calls, their environments, and the exceptions that end them.

use std::ops::Range;

use super::OzRecording;
use super::data::datum;
use super::stacks::semantic;
use crate::oz::kernel::{self, Form};
use crate::oz::store::Tag;
use crate::source::Span;
use crate::trace::{
    Call, Calls, Environment, Frame, Look, Mapping, Mention, Operand, Raised, Step, ThreadId, VariableId,
};

/// How long the text of an operand's value may be.
const LONGEST_ENTITY: usize = 40;

impl Calls for OzRecording {
    fn call(&self, step: Step, call: Step, most: usize) -> Option<Call> {
        let is_remembered = self.machine.history().remembers(call);
        let (frame, Form::Apply { arguments, for_result, .. }) = is_remembered.then(|| self.popped(call))?
        else {
            return None;
        };
        let result = arguments.last().filter(|_| *for_result);
        Some(Call {
            heading: self.call_heading(call, step, most),
            progress: self.library_progress(call, step, most),
            result: result.map(|argument| datum(self.machine.lookup(frame, argument))),
        })
    }

    fn environment(&self, step: Step, frame: Frame, rows: Range<usize>, look: Look) -> Environment {
        let all = self.machine.environment(semantic(frame));
        let mappings = all.iter().take(rows.end).skip(rows.start).map(|&(name, value)| Mapping {
            identifier: self.machine.store().symbols.text(name).to_owned(),
            variable: value.is(Tag::Variable).then(|| VariableId::at(value.index())),
            entity: self.entity_text(value, step, look),
            value: self.value_text(value, step, look),
            datum: datum(value),
            generated: self.meaning(self.purpose_in(semantic(frame), name)),
        });
        Environment { size: all.len(), mappings: mappings.collect() }
    }

    fn mentioned(&self, frame: Frame) -> Vec<Mention> {
        self.mentions_of(semantic(frame))
    }

    fn operands(&self, step: Step, frame: Frame) -> Vec<Operand> {
        let frame = semantic(frame);
        let found = |operand: &kernel::Operand| {
            let identifier = self.machine.store().symbols.text(operand.name?).to_owned();
            let value = self.machine.lookup(frame, operand);
            Some(Operand {
                identifier,
                written: (operand.span != Span::NONE).then(|| self.excerpt(operand.span)),
                entity: self.entity_text(value, step, Look::line(LONGEST_ENTITY)),
                datum: datum(value),
            })
        };
        self.machine.code().statement(frame.statement).form.operands().iter().filter_map(found).collect()
    }

    fn current_exception(&self, step: Step, thread: ThreadId) -> Option<Raised> {
        self.raised_at(self.fault_being_handled(step, thread)?)
    }
}
