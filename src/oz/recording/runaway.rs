//! The message for a run that has been stopped. It says "for ever" only if the machine has proved that.

use super::OzRecording;
use super::recursion::{Kind, Recursion};
use crate::oz::machine::Round;
use crate::source::text::{grouped, listed};
use crate::source::{Diagnostic, Span};
use crate::trace::{Limit, Step};

/// A recursion of fewer calls is not a likely reason for a limit, unless each call multiplies an integer's
/// length.
const NOTABLE: usize = 100;
const NOTABLE_FOR_INTEGER: usize = 8;
/// A recursion of this many calls is probably a mistake, so a higher limit would not help.
const SUSPECT: usize = 10_000;
const MOST_THREADS: usize = 8;
const CALL_WIDTH: usize = 56;

const CHECK_THE_CALLS: &str = "check that each call comes nearer to a case that ends the recursion";

impl OzRecording {
    pub(super) fn stopped_by(&self, limit: Limit) -> Diagnostic {
        let machine = &self.machine;
        let frame = machine.history().popped(machine.now());
        let mut plain = limit.diagnostic(self, machine.site(frame));
        if limit == Limit::Interrupt {
            plain.notes.extend(self.call_chain(frame));
            return plain;
        }
        let depth = |round: &&Round| machine.depth(machine.thread(round.thread).top);
        let rounds = machine.endless_rounds().unwrap_or_default();
        if let Some(round) = rounds.iter().rev().max_by_key(depth) {
            return self.never_ends(limit, round);
        }
        if limit == Limit::Loop {
            if machine.scheduler().has_sections() {
                plain.title = format!(
                    "the program loops, so the next section cannot start: at step {} it is in a state that it has been in",
                    machine.now()
                );
            }
            return plain;
        }
        let least = if limit == Limit::Integer { NOTABLE_FOR_INTEGER } else { NOTABLE };
        match self.longest_recursion().filter(|recursion| recursion.count >= least) {
            Some(recursion) => self.may_not_end(limit, &recursion, plain),
            None => plain,
        }
    }

    fn longest_recursion(&self) -> Option<Recursion> {
        let machine = &self.machine;
        let mut threads = machine.scheduler().active_threads(MOST_THREADS).unwrap_or_default();
        if machine.now() > Step::START && !threads.contains(&machine.running()) {
            threads.push(machine.running());
        }
        // A thread that only takes what a recursion produces has made as many calls, but has no deep stack.
        let tops = threads.into_iter().map(|thread| (thread, machine.thread(thread).top));
        // Between two calls, a lazy function has no thread. Its last call has left a trigger.
        let made = machine.triggers(machine.now()).next_back().map(|(_, trigger)| trigger.created);
        let maker = made.map(|step| (machine.history().thread(step), machine.history().popped(step)));
        let recursions = tops.chain(maker).filter_map(|(thread, frame)| self.recursion(thread, frame, None));
        recursions.max_by_key(|it| (it.kind == Kind::Nested && it.count >= SUSPECT, it.count))
    }

    fn never_ends(&self, limit: Limit, round: &Round) -> Diagnostic {
        let machine = &self.machine;

        let frame = machine.history().popped(round.next_call);
        let recursion = self.recursion(round.thread, machine.thread(round.thread).top, Some(frame.statement));
        let mut fault = match &recursion {
            Some(recursion) => self.endless_recursion(round, recursion),
            None => {
                let mut fault = Diagnostic::error("the program loops for ever")
                    .label(self.step_site(round.next_call), "this never ends");
                fault.notes.extend(self.call_chain(frame));
                fault
            }
        };
        let cause = match (round.test, round.poll) {
            (Some(test), _) => {
                Some((self.step_site(test), "from here on, this test always gives the same answer"))
            }
            (None, Some(poll)) if round.branches && !round.writes => {
                Some((self.step_site(poll), "nothing that can run will change this"))
            }
            _ => None,
        };
        if let Some((span, text)) = cause.filter(|&(span, _)| span != fault.span()) {
            fault = fault.label(span, text);
        }
        let advice = match round.test {
            _ if recursion.is_none() => None,
            Some(_) => {
                Some("the calls never reach a case that ends the recursion: check the test and the arguments")
            }
            None if round.branches && round.poll.is_some() && !round.writes => {
                Some("the calls themselves, or another thread, must change what it looks at")
            }
            None if !round.branches && round.builds => {
                Some("no case ends the recursion; for a stream that has no end, write `fun lazy`")
            }
            None if !round.branches => {
                Some("nothing is tested before this call: first check, with `if` or `case`, whether to stop")
            }
            None if round.repeats => Some("each call must come nearer to a case that ends the recursion"),
            None => Some("what it tests does not change, so it never reaches a case that ends the recursion"),
        };
        let useless =
            limit.flag(self.machine.options()).map(|flag| format!("a higher {flag} would not help"));
        let help: Vec<&str> = advice.into_iter().chain(useless.as_deref()).collect();
        fault.help = (!help.is_empty()).then(|| help.join("; "));
        fault.note(if limit == Limit::Loop { Limit::Endless } else { limit }.title(self))
    }

    fn endless_recursion(&self, round: &Round, recursion: &Recursion) -> Diagnostic {
        let calling = names_with_verb(recursion, "calls itself", "call each other");
        let place = self.place_of(recursion);
        if !round.repeats || round.writes {
            let title = match recursion.kind {
                Kind::Nested => format!("{calling} for ever: the recursion is {}", depth_text(recursion)),
                _ => format!("{calling} for ever: there have been {} calls", grouped(recursion.count as u64)),
            };
            return self.with_calls(
                Diagnostic::error(title).label(place, "this call is made again and again"),
                recursion,
            );
        }
        let repeated = self.call_shown(round.next_call);
        let mut fault =
            Diagnostic::error(format!("{calling} for ever: {repeated} leads to the same call again"))
                .label(place, "this call is made again with the same values");
        // The calls before it show how the recursion came there.
        let first: Vec<String> = self.first_calls(recursion).collect();
        if self.call_shown(recursion.first_calls[0]) != repeated {
            let until = recursion.first_calls.iter().position(|&call| self.call_shown(call) == repeated);
            fault.notes.extend(first.into_iter().take(until.map_or(usize::MAX, |at| at + 1)));
        }
        fault.notes.extend(stack_note(recursion));
        fault
    }

    fn may_not_end(&self, limit: Limit, recursion: &Recursion, plain: Diagnostic) -> Diagnostic {
        let so_far = match recursion.kind {
            Kind::Nested => format!("{} {}", names_with_verb(recursion, "is", "are"), depth_text(recursion)),
            _ => format!(
                "{} {} times",
                names_with_verb(recursion, "has called itself", "have called each other"),
                grouped(recursion.count as u64 - 1)
            ),
        };
        let is_long = recursion.count >= SUSPECT;
        let help = match limit.flag(self.machine.options()) {
            _ if is_long && recursion.kind == Kind::Lazy => {
                Some("if this lazy stream has no end, check that nothing asks for all of it".to_owned())
            }
            _ if is_long && self.machine.nears_an_end(recursion.thread, recursion.statement) => plain.help,
            Some(flag) if !is_long || limit.is_lowered(self.machine.options()) => {
                Some(format!("{CHECK_THE_CALLS}; if so, raise the limit with {flag}"))
            }
            _ => Some(CHECK_THE_CALLS.to_owned()),
        };
        let fault = Diagnostic { help, ..Diagnostic::error(format!("{}: {so_far}", plain.title)) };
        self.with_calls(fault.label(self.place_of(recursion), "this call is made again and again"), recursion)
    }

    fn place_of(&self, recursion: &Recursion) -> Span {
        self.step_site(recursion.last_call)
    }

    fn call_shown(&self, call: Step) -> String {
        self.call_heading(call, call, CALL_WIDTH)
    }

    fn first_calls(&self, recursion: &Recursion) -> impl Iterator<Item = String> {
        let line = |(number, &call): (usize, &Step)| format!("call {number}: {}", self.call_shown(call));
        (1..).zip(&recursion.first_calls).map(line)
    }

    fn with_calls(&self, mut fault: Diagnostic, recursion: &Recursion) -> Diagnostic {
        fault.notes.extend(self.first_calls(recursion));
        if !recursion.first_calls.contains(&recursion.last_call) {
            let number = grouped(recursion.count as u64);
            fault.notes.push(format!("call {number}, the last: {}", self.call_shown(recursion.last_call)));
        }
        fault.notes.extend(stack_note(recursion));
        fault
    }
}

fn stack_note(recursion: &Recursion) -> Option<String> {
    match recursion.kind {
        Kind::Nested => Some("the calls wait for each other, so the stack grows".to_owned()),
        Kind::LastCalls => Some("these are last calls, so the stack does not grow".to_owned()),
        Kind::Lazy => Some("each call runs when its result is needed".to_owned()),
        Kind::Other => None,
    }
}

/// The procedures of a recursion, with the verb that fits their number.
fn names_with_verb(recursion: &Recursion, one: &str, several: &str) -> String {
    let names = listed(recursion.names.iter().map(|name| format!("`{name}`")));
    match recursion.names.len() {
        0 => format!("a procedure without a name {one}"),
        1 => format!("{names} {one}"),
        _ => format!("{names} {several}"),
    }
}

fn depth_text(recursion: &Recursion) -> String {
    format!("{} calls deep", grouped(recursion.count as u64))
}
