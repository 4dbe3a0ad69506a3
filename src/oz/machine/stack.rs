//! Semantic stacks. None is stored: a stack is known from its top frame.
//!
//! Inside a procedure's body, the text says what lies under each statement when it comes to the top. What
//! lies under the body is kept in the activation.

use super::{Environment, Machine};
use crate::oz::kernel::{Below, Code, Position, Statement, StatementId, header};
use crate::trace::id_type;

id_type! {
    /// Where an activation starts among the machine's slots.
    ActivationId
}

impl ActivationId {
    /// The one that all the sections of a program share.
    pub const TOP_LEVEL: ActivationId = ActivationId(0);

    /// The position of one of its slots among the machine's.
    #[inline(always)]
    pub fn slot(self, slot: u32) -> usize {
        (self.0 + slot) as usize
    }
}

/// (⟨s⟩, E). It also stands for the whole stack of which it is the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticStatement {
    pub statement: StatementId,
    pub activation: ActivationId,
}

impl SemanticStatement {
    pub const EMPTY: SemanticStatement =
        SemanticStatement::new(StatementId(u32::MAX), ActivationId::TOP_LEVEL);

    pub const fn new(statement: StatementId, activation: ActivationId) -> SemanticStatement {
        SemanticStatement { statement, activation }
    }

    pub fn is_empty(self) -> bool {
        self.statement == SemanticStatement::EMPTY.statement
    }

    /// The stack with a part of its top statement in that statement's place.
    pub fn replace(self, statement: StatementId) -> SemanticStatement {
        SemanticStatement { statement, ..self }
    }
}

/// A stack while a rule works on it: the one with this frame on top, or what is left under the frame.
#[derive(Clone, Copy)]
pub(super) struct Stack {
    pub frame: SemanticStatement,
    pub is_popped: bool,
}

impl Stack {
    pub const EMPTY: Stack = Stack::of(SemanticStatement::EMPTY);

    pub const fn of(top: SemanticStatement) -> Stack {
        Stack { frame: top, is_popped: false }
    }

    /// The stack must come from [`Stack::of`] or from a push, and not from another pop.
    #[inline(always)]
    pub fn pop(self) -> (StatementId, Environment, Stack) {
        (self.frame.statement, self.frame.into(), Stack { is_popped: true, ..self })
    }
}

impl Machine {
    /// The stack with (⟨s⟩, E) on top. What lies under the new frame needs no record, because a rule pushes
    /// only what the text foretells. The assertion checks this shortcut at every step of every test.
    #[inline(always)]
    pub(super) fn push(&self, stack: Stack, statement: StatementId, env: Environment) -> Stack {
        let top = SemanticStatement::new(statement, env.activation);
        debug_assert_eq!(self.pop(top), self.top_of(&self.code, stack), "a frame lies on what its rule left");
        Stack::of(top)
    }

    #[inline(always)]
    pub(super) fn top_of(&self, code: &Code, stack: Stack) -> SemanticStatement {
        if stack.is_popped {
            self.under(stack.frame, code.statement(stack.frame.statement))
        } else {
            stack.frame
        }
    }

    /// Pops any stack. Gives None if the stack is empty.
    pub(super) fn try_pop(&self, stack: Stack) -> Option<(StatementId, Environment, Stack)> {
        let top = self.top_of(&self.code, stack);
        (!top.is_empty()).then(|| Stack::of(top).pop())
    }

    /// The stack without its top frame, whose statement is `statement`.
    #[inline(always)]
    pub(super) fn under(&self, top: SemanticStatement, statement: &Statement) -> SemanticStatement {
        match statement.position.below {
            Below::Statement(next) => top.replace(next),
            Below::Body => self.under_body(top.activation),
            Below::Nothing => SemanticStatement::EMPTY,
        }
    }

    /// What was left on the stack by the call that made an activation.
    #[inline(always)]
    pub fn under_body(&self, activation: ActivationId) -> SemanticStatement {
        let words = &self.slots[activation.slot(header::BELOW)..][..2];
        SemanticStatement::new(StatementId(words[0].word()), ActivationId(words[1].word()))
    }

    pub fn pop(&self, top: SemanticStatement) -> SemanticStatement {
        self.under(top, self.code.statement(top.statement))
    }

    #[inline(always)]
    pub(super) fn depth_of(&self, top: SemanticStatement, statement: &Statement) -> u32 {
        let Position { depth, in_thread, .. } = statement.position;
        depth + if in_thread { 0 } else { self.slots[top.activation.slot(header::DEPTH)].word() }
    }

    pub fn depth(&self, top: SemanticStatement) -> u32 {
        if top.is_empty() { 0 } else { self.depth_of(top, self.code.statement(top.statement)) }
    }

    pub fn frames(&self, top: SemanticStatement) -> impl Iterator<Item = SemanticStatement> {
        let present = |frame: SemanticStatement| (!frame.is_empty()).then_some(frame);
        std::iter::successors(present(top), move |&frame| present(self.pop(frame)))
    }
}
