//! Threads and their frames.

use super::OzRecording;
use crate::oz::kernel::print::Writer;
use crate::oz::kernel::{Purpose, StatementId};
use crate::oz::machine::{ActivationId, SemanticStatement, State};
use crate::oz::store::print::{Inside, Variables};
use crate::oz::store::{Symbol, Tag};
use crate::source::Span;
use crate::source::text::subscript;
use crate::trace::{Activity, Convention, Frame, FrameInfo, Look, Stacks, Step, ThreadId, ThreadInfo};

/// If a value is longer than this, the name of its variable is substituted in its place.
const LONGEST_SUBSTITUTED: usize = 20;

pub fn semantic(frame: Frame) -> SemanticStatement {
    SemanticStatement::new(StatementId(frame.statement), ActivationId(frame.context))
}

fn activity(state: State) -> Activity {
    match state {
        State::Runnable => Activity::Runnable,
        State::Waiting(index) => Activity::Waiting(index as usize),
        State::Sleeping => Activity::Sleeping,
        State::Ended => Activity::Ended,
        State::Failed => Activity::Failed,
    }
}

impl OzRecording {
    fn handle(&self, top: SemanticStatement) -> Option<Frame> {
        (!top.is_empty()).then(|| Frame {
            statement: top.statement.0,
            context: top.activation.0,
            depth: self.machine.depth(top),
        })
    }

    pub(super) fn environment_name(&self, frame: SemanticStatement) -> String {
        match if frame.is_empty() { 0 } else { self.machine.environment_number(frame) } {
            0 => "∅".to_owned(),
            number => format!("E{}", subscript(number)),
        }
    }

    /// Why an identifier of a frame's environment is there.
    pub(super) fn purpose_in(&self, frame: SemanticStatement, name: Symbol) -> Purpose {
        let text = self.machine.store().symbols.text(name);
        match self.compiled.generated.contains(text) || self.machine.code().statement(frame.statement).library
        {
            true if let Some(binder) =
                self.machine.code().binders(frame.statement).find(|it| it.name == name) =>
            {
                binder.purpose
            }
            true if let Some(binder) = self.captured_binder(self.machine.procedure_of(frame), name) => {
                binder.purpose
            }
            // It is an external reference, which has a place in the source only if it was written there.
            true if self
                .machine
                .procedure_of(frame)
                .external
                .iter()
                .all(|it| it.name != Some(name) || it.span == Span::NONE) =>
            {
                Purpose::Holds(Span::NONE)
            }
            _ => Purpose::Written,
        }
    }

    pub(super) fn writer(&self, look: Look) -> Writer<'_> {
        Writer::new(self.machine.code(), self.machine.store(), look.layout, look.most)
    }

    pub(super) fn statement_text(&self, statement: StatementId, look: Look) -> String {
        let mut writer = self.writer(look);
        writer.statement(statement);
        writer.finish()
    }

    /// A frame's statement with its environment substituted into it.
    fn substituted(&self, step: Step, frame: Frame, look: Look) -> String {
        let store = self.machine.store();
        let environment = self.machine.environment(semantic(frame));
        let entity = |name: Symbol, inside: Inside| {
            let &(_, value) = environment.iter().rfind(|(other, _)| *other == name)?;
            let resolved = store.resolve_at(value, step);
            // As in the book, a procedure keeps its identifier.
            if self.machine.arity(resolved).is_some() {
                return None;
            }
            self.with_printer(step, Variables::Followed, LONGEST_SUBSTITUTED, |printer| {
                let whole = printer.whole(resolved, LONGEST_SUBSTITUTED, inside);
                let name = || value.is(Tag::Variable).then(|| store.variable_name(value.index()));
                Some(whole.or_else(name).unwrap_or_else(|| printer.abridged(resolved)))
            })
        };
        let mut writer = self.writer(look);
        writer.focus = Some(semantic(frame).statement);
        writer.substitute = Some(&entity);
        writer.unfolded(semantic(frame).statement);
        writer.finish()
    }
}

impl Stacks for OzRecording {
    fn threads(&self, step: Step) -> Box<dyn Iterator<Item = (ThreadId, Activity)> + '_> {
        Box::new(self.machine.thread_states(step).map(|(thread, state)| (thread, activity(state))))
    }

    fn thread(&self, step: Step, thread: ThreadId) -> ThreadInfo {
        let machine = &self.machine;
        let exists = thread.is_among(machine.thread_count(step));
        let next_step = machine.next_step_of(step, thread);
        ThreadInfo {
            activity: activity(machine.state(step, thread)),
            top: self.handle(machine.stack_before(next_step, thread)).filter(|_| exists),
            next_step,
            is_forked: machine.is_forked(thread),
        }
    }

    fn below(&self, frame: Frame) -> Option<Frame> {
        self.handle(self.machine.pop(semantic(frame)))
    }

    fn frame(&self, frame: Frame) -> FrameInfo {
        let frame = semantic(frame);
        let (span, library) = self.machine.place(frame);
        FrameInfo {
            span,
            library,
            site: self.machine.site(frame),
            environment: self.environment_name(frame),
            call: self.machine.call_of(frame),
        }
    }

    fn statement(&self, step: Step, frame: Frame, look: Look) -> String {
        match look.convention {
            Convention::Book => self.statement_text(semantic(frame).statement, look),
            Convention::Substituted => self.substituted(step, frame, look),
        }
    }
}
