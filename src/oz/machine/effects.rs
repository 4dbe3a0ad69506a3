//! What a piece of code may do, beyond computing its result.

use bitflags::bitflags;

use super::{Machine, Primitive, SemanticStatement};
use crate::oz::kernel::{Form, Operand};
use crate::oz::syntax::Operator;
use crate::trace::Step;

bitflags! {
    /// Each flag but the last says that the code may do something. Without the flag, it never does that.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Effects: u32 {
        /// It makes an argument needed and waits for it, and raises if the value does not fit.
        const WAIT = 1;
        /// It sleeps for as many milliseconds as its first argument says.
        const SLEEP = 1 << 1;
        const PRINT = 1 << 2;
        /// It reads what its first two arguments hold, if they are mutable.
        const READ = 1 << 3;
        /// It changes what they hold.
        const CHANGE = 1 << 4;
        /// It makes something that can be changed, such as a cell.
        const NEW_STATE = 1 << 5;
        /// It leaves new unbound variables in its result or in an argument.
        const NEW_VARIABLES = 1 << 6;
        /// It makes a name. The age of names decides their order in an arity.
        const NEW_NAME = 1 << 7;
        /// It unifies an argument that is not its result.
        const UNIFY = 1 << 8;
        /// It calls a procedure that it is given.
        const CALL = 1 << 9;
        /// It starts a thread, now or later.
        const THREAD = 1 << 10;
        /// It acts when a variable becomes needed, or sees whether one is.
        const LAZY = 1 << 11;
        /// It draws a random number, or changes those that follow.
        const RANDOM = 1 << 12;
        /// It reads the time.
        const CLOCK = 1 << 13;
        /// It sees how far its first argument has been bound, and does not wait for the rest.
        const PEEK = 1 << 14;
        /// It can notice or disturb any step of another thread.
        const SCHEDULE = 1 << 15;
        /// It raises an exception, whatever its arguments are.
        const RAISE = 1 << 16;
        /// It ends the run.
        const EXIT = 1 << 17;
        /// It gives the other threads a turn.
        const YIELD = 1 << 18;
        /// It never returns before its first argument is determined.
        const WAIT_SURELY = 1 << 19;
    }
}

impl Effects {
    pub const NONE: Effects = Effects::empty();
    /// The effects of a procedure that waits for something mutable and reads it.
    pub const READER: Effects = Effects::WAIT.and(Effects::READ);
    /// The effects of a procedure that also changes it.
    pub const WRITER: Effects = Effects::READER.and(Effects::CHANGE);

    /// The same as `|`, which a constant cannot use.
    pub const fn and(self, other: Effects) -> Effects {
        self.union(other)
    }

    pub fn of_operator(operator: Operator) -> Effects {
        match operator {
            Operator::Access | Operator::Select => Effects::READER,
            Operator::Assign | Operator::Put => Effects::WRITER,
            Operator::ReadOnly => Effects::NEW_VARIABLES,
            _ => Effects::WAIT,
        }
    }
}

impl Machine {
    /// What the step of a frame may do, with its operands, as seen in the state at `step`.
    pub fn effects(&self, frame: SemanticStatement, step: Step) -> (Effects, &[Operand]) {
        match &self.code.statement(frame.statement).form {
            Form::Operation { operator, operands, .. } => (Effects::of_operator(*operator), operands),
            Form::Apply { arguments, .. } => {
                (self.primitive_called(frame, step).map_or(Effects::NONE, |it| it.effects), arguments)
            }
            _ => (Effects::NONE, &[]),
        }
    }

    /// The primitive that the step of a frame runs, as seen in the state at `step`.
    pub fn primitive_called(&self, frame: SemanticStatement, step: Step) -> Option<&'static Primitive> {
        let Form::Apply { callee, arguments, .. } = &self.code.statement(frame.statement).form else {
            return None;
        };
        let primitive = self.primitive(self.store.resolve_at(self.lookup(frame, callee), step))?;
        (primitive.arity() == arguments.len()).then_some(primitive)
    }
}
