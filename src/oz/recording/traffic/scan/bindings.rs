//! The events for messages, and for bindings that reach another thread.

use super::super::accesses::Access;
use super::super::hearing::last_binding;
use super::{Now, Scanner};
use crate::oz::machine::{Cause, Reason, Rule};
use crate::oz::recording::data::datum;
use crate::oz::store::{Tag, Value};
use crate::trace::{EventKind, Party, Phrase, Piece, Step, ThreadId};

/// A binding on its way to a thread.
struct News {
    variable: Value,
    bound: Step,
    to: Party,
    /// The state in which that thread sees the value.
    seen: Step,
    known: Step,
}

impl Scanner<'_> {
    pub(super) fn send(&mut self, now: Now, access: Access) {
        let Some(message) = access.value else { return };
        let place = self.deliver(now.step, access.entity);
        self.messages.push((self.events.len(), place));
        let phrase = Phrase::default().and(Piece::Value(datum(message), now.step));
        self.note(now, EventKind::Message(datum(access.entity)), phrase);
        // To bind a variable of a message is to reply, even if the sender never looks at the reply.
        for variable in self.hearing.pass_on(self.store, message, now.step) {
            let is_passed_on = self.hearing.is_reply(variable);
            self.hearing.expect_reply(variable);
            if let Some((variable, bound)) =
                last_binding(self.store, variable, self.horizon).filter(|_| !is_passed_on)
            {
                let next = self.run.machine.next_step_of(bound, now.party.thread);
                self.tell(News {
                    variable,
                    bound,
                    to: now.party,
                    seen: next.unwrap_or(self.horizon),
                    known: bound,
                });
            }
        }
    }

    /// A step has used the value of a handle.
    pub(super) fn read_value(&mut self, now: Now, handle: Value) {
        let Some((variable, bound)) = last_binding(self.store, handle, now.step - 1) else { return };
        let Some(binder) = self.run.party_of_step(bound).filter(|binder| binder.birth != now.party.birth)
        else {
            return;
        };
        let is_data =
            !matches!(self.store.resolve(variable).tag(), Tag::Closure | Tag::Primitive | Tag::Entity);
        // A thread starts with all that its maker knows.
        let cause = self.run.machine.descent(now.party.thread).map(|descent| descent.cause);
        let is_inherited = bound <= now.party.birth
            && (self.run.is_top_level(binder.thread)
                || cause == Some(Cause::Fork(binder.thread))
                || self.run.party_of_step(now.party.birth).is_some_and(|maker| maker.birth == binder.birth));
        if is_data
            && !is_inherited
            && !self.hearing.is_inner(variable)
            && self.run.machine.rule(bound) != Rule::Send
        {
            self.tell(News { variable, bound, to: now.party, seen: now.step, known: now.step });
        }
    }

    /// A step has ended the wait of another thread.
    pub(super) fn wake(&mut self, now: Now, woken: ThreadId) {
        let machine = &self.run.machine;
        let Some((wait, to)) = machine.wait_of(now.step - 1, woken).zip(self.run.party(woken)) else {
            return;
        };
        match wait.reason {
            Reason::Lock(_) => {}
            Reason::Need => {
                self.add(now.step, EventKind::Need, now.party, Some(to), Phrase::of("needs a value"));
            }
            _ => {
                let mut bindings =
                    wait.variables.iter().filter_map(|&it| last_binding(self.store, it, now.step));
                if let Some((variable, bound)) = bindings.next() {
                    let seen = machine.next_step_of(now.step, woken).unwrap_or(now.step);
                    self.tell(News { variable, bound, to, seen, known: now.step });
                }
            }
        }
    }

    fn tell(&mut self, News { variable, bound, to, seen, known }: News) {
        let Some(from) = self.run.party_of_step(bound).filter(|from| from.birth != to.birth) else { return };
        if !self.hearing.hear(variable, to) {
            return;
        }
        let is_in_stream = self
            .trails
            .place(self.store, variable)
            .is_some_and(|place| self.trails.all[place.trail].is_stream);
        let pair = self.store.as_cons(self.store.resolve_at(variable, bound));
        let phrase = match pair.filter(|&(_, tail)| is_in_stream && tail.is(Tag::Variable)) {
            Some((head, _)) => {
                self.hearing.pass_on(self.store, head, seen);
                Phrase::default().and(Piece::Value(datum(head), seen)).words("|_")
            }
            None => {
                let value = self.store.resolve_at(variable, bound);
                self.hearing.pass_on(self.store, value, seen);
                let name = self.name_at_binding(variable, bound).filter(|_| !is_in_stream || pair.is_some());
                Phrase::of(name.map(|name| name + " = ").unwrap_or_default())
                    .and(Piece::Value(datum(value), seen))
            }
        };
        self.add(bound, EventKind::Binding, from, Some(to), phrase).known = known;
    }

    /// The identifier that the binding statement has for a variable, or else the one that declared it.
    fn name_at_binding(&self, variable: Value, bound: Step) -> Option<String> {
        let (frame, form) = self.run.popped(bound);
        let is_it = |value: Value| self.store.resolve_at(value, bound - 1) == variable;
        let operands = form.operands();
        let mut own = operands.iter().filter(|operand| is_it(self.run.machine.lookup(frame, operand)));
        own.find_map(|operand| self.run.written_name(frame, operand))
            .or_else(|| self.run.declared_name(variable))
    }
}
