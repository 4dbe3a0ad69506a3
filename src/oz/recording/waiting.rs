//! Why a thread waits for ever.

use super::binders::{MOST_SEARCHED, PossibleBinder, PossibleBinders};
use super::stores::{THREAD, node};
use super::{MOST_EXPLAINED, OzRecording};
use crate::oz::kernel::{Form, Operand, Statement};
use crate::oz::machine::{Cause, Reason, Rule, Suspension};
use crate::oz::store::{Entity, Value};
use crate::source::text::{counted, listed};
use crate::source::{Assured, Diagnostic, Severity, Span};
use crate::trace::reach::Reach;
use crate::trace::{Node, Recording, Step, ThreadId, VariableId};

/// How much of the store is searched for an explanation.
const MOST_NODES: usize = 200_000;

impl OzRecording {
    /// The messages for the threads that wait at the end. The thread of a section gets an error, and any
    /// other thread gets a note.
    pub(super) fn waiting_at_end(&self) -> Vec<Diagnostic> {
        let machine = &self.machine;
        let mut waiting: Vec<&Suspension> =
            machine.threads(Step::MAX).filter_map(|thread| self.wait_of(thread)).collect();
        let is_section =
            |suspension: &Suspension| machine.scheduler().section_threads().contains(&suspension.thread);
        waiting.sort_by_cached_key(|suspension| !is_section(suspension));
        let binders = if waiting.is_empty() { PossibleBinders::default() } else { self.binders() };
        let mut report = Vec::new();
        let mut explained = Vec::new();
        for suspension in &waiting {
            if report.len() < MOST_EXPLAINED
                && (is_section(suspension) || !explained.contains(&suspension.thread))
            {
                let mut diagnostic = self.endless_wait(suspension, &binders, &mut explained);
                if !is_section(suspension) {
                    diagnostic.severity = Severity::Note;
                    diagnostic.help = None;
                }
                report.push(diagnostic);
            }
        }
        match waiting.iter().filter(|suspension| !explained.contains(&suspension.thread)).count() {
            0 => {}
            more => report.push(Diagnostic::new(
                Severity::Note,
                format!("{} also waiting at the end", counted(more, "other thread")),
            )),
        }
        report
    }

    pub(super) fn wait_message(&self, index: usize) -> Diagnostic {
        let suspension = self.machine.suspension(index as u32);
        if !self.machine.is_stopped() && !self.machine.can_move() {
            return self.endless_wait(suspension, &self.binders(), &mut Vec::new());
        }
        let title = format!(
            "{} still waits for {} at step {}",
            self.thread_in_message(suspension.thread),
            self.awaited_text(suspension),
            self.machine.now()
        );
        Diagnostic::new(Severity::Note, title)
            .at(self.waiting_place(suspension))
            .note("other threads could still move when the recording stopped")
    }

    fn endless_wait(
        &self,
        suspension: &Suspension,
        binders: &PossibleBinders,
        explained: &mut Vec<ThreadId>,
    ) -> Diagnostic {
        let thread = suspension.thread;
        let awaited = self.awaited_text(suspension);
        explained.push(thread);
        let title = |why: &str| {
            Diagnostic::error(format!("{} waits for ever for {awaited}", self.thread_in_message(thread)))
                .because(why)
                .label(self.waiting_place(suspension), "it waits here")
        };
        let variables = self.awaited_variables(suspension);
        let is_stream_end = self.is_at_end_of_port(suspension);
        let mut diagnostic = if suspension.reason == Reason::Need {
            title("nothing ever needs it")
        } else if suspension.reason == Reason::ReadOnly {
            let owner = variables.first().filter(|_| !is_stream_end);
            let owner = owner.map_or_else(
                || "its port".to_owned(),
                |source| format!("a binding of {}", self.machine.store().variable_name(source.index())),
            );
            title(&format!("it is read-only, so only {owner} can give it a value"))
                .help("bind the variable of which it is a view, or `Send` to the port")
        } else if is_stream_end && self.binder_for(suspension, binders).is_none() {
            title("it is the end of a port's stream, and nothing more is sent")
        } else if let Some(cycle) = self.cycle(thread, binders) {
            explained.extend(cycle.iter().map(|binder| binder.thread));
            let threads = listed(cycle.iter().rev().map(|binder| self.thread_in_message(binder.thread)));
            let mut deadlock = title(&format!("{threads} wait for each other, in a cycle (a deadlock)"));
            for (waiter, binder) in
                [thread].into_iter().chain(cycle.iter().map(|binder| binder.thread)).zip(&cycle).take(8)
            {
                let [wanted, needs] = [waiter, binder.thread].map(|thread| {
                    let wait = self.wait_of(thread).assured("each thread of a cycle waits");
                    wait.map(|wait| self.awaited_text(wait)).unwrap_or_default()
                });
                let name = self.thread_in_message(binder.thread);
                let label = match self.wait_of(waiter).and_then(|wait| self.wanted_lock(wait)) {
                    Some(_) => format!("{name} holds {wanted}, and waits here for {needs}"),
                    None => format!("{name} would give {wanted} here, but waits for {needs}"),
                };
                deadlock = deadlock.label(binder.span, label);
            }
            deadlock
        } else if let Some(binder) = self.binder_for(suspension, binders) {
            self.wait_with_binder(binder, thread, title)
        } else {
            self.wait_without_binder(thread, &variables, title)
        };
        diagnostic.notes.extend(
            self.call_chain_at(self.machine.history().popped(suspension.step), Some(self.machine.now())),
        );
        diagnostic
    }

    /// Whether a thread waits for the end of a port's stream, in the last state.
    pub(super) fn is_at_end_of_port(&self, suspension: &Suspension) -> bool {
        let variables = self.awaited_variables(suspension);
        let entities = self.machine.history().mutable(Step::MAX).iter();
        entities.filter_map(|&(_, it)| self.machine.store().entity(it)).any(|entity| match entity {
            Entity::Port(ends) => ends.latest().is_some_and(|end| variables.contains(end)),
            _ => false,
        })
    }

    fn wait_with_binder(
        &self,
        binder: PossibleBinder,
        thread: ThreadId,
        title: impl Fn(&str) -> Diagnostic,
    ) -> Diagnostic {
        let other = binder.thread;
        let name = self.thread_in_message(other);
        let verb = if binder.sure { "would" } else { "could" };
        let is_for_lock = self.wait_of(thread).is_some_and(|wait| self.wanted_lock(wait).is_some());
        match self.wait_of(other) {
            _ if other == thread && binder.on_top => {
                title("this statement needs its own result").help("give the new value a new identifier")
            }
            Some(wait) if other == thread => {
                let later = title(&format!("what {verb} bind it stands later in the same thread"))
                    .label(binder.span, format!("this {verb} bind it, but is never reached"));
                match self.call_before(wait, binder) {
                    Some(call) => later
                        .label(call, "this call must return first")
                        .help("put that call in `thread … end`, or bind the variable before it"),
                    None => later.help(
                        "bind it before it is needed, or put the statement that waits in `thread … end`",
                    ),
                }
            }
            Some(wait) if is_for_lock => {
                title(&format!("{name} holds it, but waits for {} itself", self.awaited_text(wait)))
                    .label(binder.span, format!("{name} never gets past this"))
            }
            Some(wait) => {
                title(&format!("{name} {verb} give it, but waits for {} itself", self.awaited_text(wait)))
                    .label(binder.span, format!("{name} never gets past this"))
            }
            None => title(&format!("{name} {verb} have given it, but failed first"))
                .label(binder.span, if binder.on_top { "it failed here" } else { "this was never done" }),
        }
    }

    /// The call that a thread waits inside, made by the procedure that has the binder. The answer is None if
    /// the thread waits in that procedure itself.
    fn call_before(&self, wait: &Suspension, binder: PossibleBinder) -> Option<Span> {
        let machine = &self.machine;
        let top = machine.history().popped(wait.step);
        let own = machine.call_of(binder.frame);
        let calls = (self as &dyn Recording).callers(machine.call_of(top));
        let frame = machine.history().popped(calls.take_while(|&call| call > own).last()?);
        let span = machine.site(frame);
        (machine.call_of(frame) == own && span != self.waiting_place(wait)).then_some(span)
    }

    fn wait_without_binder(
        &self,
        thread: ThreadId,
        variables: &[Value],
        title: impl Fn(&str) -> Diagnostic,
    ) -> Diagnostic {
        let now = self.machine.now();
        let reaches = |roots: Vec<Node>| {
            let mut reach = Reach::from(now, roots);
            !reach.advance(self, MOST_NODES)
                || variables.iter().any(|variable| reach.holds(VariableId::at(variable.index())))
        };
        let others = self
            .machine
            .threads(now)
            .filter(|&other| other != thread)
            .map(|thread| Node { kind: THREAD, index: thread.0 });
        let globals = self.globals(now);
        let own = globals.iter().position(|(_, value)| variables.contains(value));
        if let Some(&(_, again)) =
            own.and_then(|own| globals[own + 1..].iter().find(|(name, _)| *name == globals[own].0))
        {
            return title("a later `declare` made a new variable of that name")
                .label(self.declaration(again), "this declares it again")
                .help("the left of `=` in a declaration part is always new: to bind the old one, put the equation after `in`");
        }
        let diagnostic = if let Some(call) =
            variables.first().and_then(|&variable| self.call_that_left_unbound(variable))
        {
            title(&format!(
                "`{}` returned without binding it, and nothing else can bind it",
                self.callee_name(call)
            ))
            .label(self.step_site(call), format!("this call, made at step {call}, left it unbound"))
        } else if reaches(globals.iter().filter_map(|&(_, value)| node(value)).collect()) {
            title("no statement that is left is seen to bind it")
                .note("it can be reached from a `declare`, so a later section could")
        } else if reaches(others.collect()) {
            title("the only other threads that can reach it are waiting too")
        } else {
            title("nothing else can reach it any more, so the thread is garbage")
        };
        let declared = variables.first().map(|&variable| self.declaration(variable)).unwrap_or_default();
        diagnostic
            .label(declared, "declared here, and never bound")
            .help("bind it before it is needed, or feed a statement that does")
    }

    /// A thread by its number and its name. One that runs a section of the file has only its number.
    pub(super) fn thread_in_message(&self, thread: ThreadId) -> String {
        match self.machine.descent(thread).map(|descent| descent.cause) {
            Some(Cause::TopLevel) => format!("thread {thread}"),
            _ => format!("thread {thread} (`{}`)", self.thread_name(thread).words),
        }
    }

    /// Where the user declared a variable, if they did.
    fn declaration(&self, variable: Value) -> Span {
        match self.machine.code().statement(self.machine.declaration(variable)) {
            Statement { form: Form::Local { binder, .. }, library: false, .. } => binder.span,
            _ => Span::NONE,
        }
    }

    /// The call whose result a temporary was meant to take.
    fn call_that_left_unbound(&self, variable: Value) -> Option<Step> {
        let created = self.machine.store().variable(variable).created;
        if self.declaration(variable) != Span::NONE {
            return None;
        }
        Step::all(created.max(self.machine.history().first() + 1)..=self.machine.now())
            .take(MOST_SEARCHED)
            .find(|&step| match self.popped(step) {
                (frame, Form::Apply { arguments, for_result: true, .. }) => {
                    self.machine.rule(step) == Rule::Apply
                        && arguments.last().is_some_and(|last| self.machine.lookup(frame, last) == variable)
                }
                _ => false,
            })
    }

    /// The operand of the waiting statement that is unbound, if the user wrote one.
    pub(super) fn unbound_operand(&self, suspension: &Suspension) -> Option<Operand> {
        let (frame, form) = self.popped(suspension.step);
        let waited = |operand: &Operand| {
            suspension.variables.contains(
                &self.machine.store().resolve_at(self.machine.lookup(frame, operand), suspension.step),
            )
        };
        form.operands()
            .into_iter()
            .find(waited)
            .filter(|operand| operand.span != Span::NONE && !self.is_in_library(frame))
    }

    fn waiting_place(&self, suspension: &Suspension) -> Span {
        self.unbound_operand(suspension)
            .map_or_else(|| self.step_site(suspension.step), |operand| operand.span)
    }

    fn awaited_text(&self, suspension: &Suspension) -> String {
        let store = self.machine.store();
        let names = listed(suspension.variables.iter().map(|variable| store.variable_name(variable.index())));
        match (suspension.reason, self.unbound_operand(suspension).and_then(|operand| operand.name)) {
            (Reason::Lock(lock), _) => self
                .entity_name(lock)
                .map_or_else(|| self.brief(lock, suspension.step), |name| format!("`{name}`")),
            (_, Some(name)) if suspension.variables.len() == 1 => {
                format!("`{}` ({names})", store.symbols.text(name))
            }
            _ => names,
        }
    }
}
