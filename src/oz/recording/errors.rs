//! Exceptions explained in the terms of the source.

use super::OzRecording;
use crate::oz::kernel::origin::{Construct, Role};
use crate::oz::kernel::{Form, Operand, Place};
use crate::oz::machine::{Builtin, Fault, SemanticStatement};
use crate::oz::store::{Entity, Tag, Value};
use crate::source::text::{counted, listed, nearest};
use crate::source::{Diagnostic, Span};
use crate::trace::{Look, Recording, Step};

const MOST_CALLS: usize = 6;

impl OzRecording {
    pub(super) fn uncaught(&self, fault: &Fault) -> Diagnostic {
        let history = self.machine.history();
        let mut diagnostic = self.explain(fault.origin, history.fault(fault.origin).unwrap_or(fault));
        diagnostic.notes.extend(self.call_chain(history.popped(fault.origin)));
        diagnostic
    }

    /// The calls under way in a frame, innermost first. Repeats of one call are counted.
    pub(super) fn call_chain(&self, frame: SemanticStatement) -> Vec<String> {
        self.call_chain_at(frame, None)
    }

    /// Like [`Self::call_chain`], but shows the arguments as they are in `state`. Without a state, it shows
    /// them as they were at each call.
    pub(super) fn call_chain_at(&self, frame: SemanticStatement, state: Option<Step>) -> Vec<String> {
        let machine = &self.machine;
        let mut groups: Vec<(Step, usize)> = Vec::new();
        for call in (self as &dyn Recording).callers(machine.call_of(frame)) {
            match groups.last_mut() {
                _ if machine.code().statement(machine.history().popped(call).statement).span
                    == Span::NONE => {}
                Some((first, more))
                    if machine.history().popped(*first).statement
                        == machine.history().popped(call).statement =>
                {
                    *more += 1
                }
                _ => groups.push((call, 0)),
            }
            if let Some((_, more)) = groups.last_mut() {
                *more += machine.history().skipped(call) as usize;
            }
        }
        let line = |&(call, more): &(Step, usize)| {
            let text = self.call_text(call, state.unwrap_or(call), 60).unwrap_or_default();
            let (span, library) = self.machine.place(machine.history().popped(call));
            let place = if library {
                "by the library".to_owned()
            } else {
                format!("at {}", self.sources.place(span))
            };
            let repeats = if more > 0 {
                format!(", inside {} from there", counted(more, "more call"))
            } else {
                String::new()
            };
            format!("in {text}, called {place}{repeats}")
        };
        match groups.split_last() {
            Some((outermost, inner)) if inner.len() > MOST_CALLS => {
                inner[..MOST_CALLS - 1].iter().map(line).chain(["…".to_owned(), line(outermost)]).collect()
            }
            _ => groups.iter().map(line).collect(),
        }
    }

    /// What went wrong in the step that raised an exception.
    pub(super) fn explain(&self, step: Step, fault: &Fault) -> Diagnostic {
        let machine = &self.machine;
        let frame = machine.history().popped(step);
        let text = |value: &Value| self.brief(*value, step);
        let site = self.machine.site(frame);
        if let Some(sides) = fault.clash {
            return self.clash(step, sides, site);
        }
        let error = |title: String| Diagnostic::error(title).at(site);
        let (family, fields) = machine.system_detail(fault.exception).unwrap_or_default();
        let kind = fields.first().and_then(|&kind| machine.store().atom_text(kind)).unwrap_or_default();
        let atom =
            |value: &Value| machine.store().atom_text(machine.store().resolve(*value)).unwrap_or_default();
        match (family, kind, fields.get(1..).unwrap_or_default()) {
            ("kernel", "type", [expected, found @ ..]) if (1..=2).contains(&found.len()) => self.wrong_type(step, atom(expected), found),
            ("kernel", "arity", [callee, _]) => self.wrong_arity(step, *callee),
            ("kernel", "noElse", [subject]) if self.is_in_library(frame) => {
                let builtin = machine.primitive_called(frame, step).and_then(|it| it.builtin);
                let wanted = match machine.store().resolve(*subject) {
                    _ if builtin == Some(Builtin::UnevenLists) => "lists of the same length",
                    Value::NIL => "a longer list",
                    procedure if machine.arity(procedure).is_some() => "the list as its first argument",
                    _ => "a list",
                };
                error(format!("`{}` needs {wanted}, but came to {}", self.operation_name(step), text(subject)))
            }
            ("kernel", "noElse", [subject]) => self.no_match(step, *subject),
            ("kernel", "noElse", []) => error("the test is false, and this `if` has no `else` to give its value".into()).help("add an `else`"),
            ("kernel", "boolCaseType", [found]) => {
                let help = self.advice_for_holder(*found).unwrap_or_else(|| self.hints(site).test().to_owned());
                error(format!("a test must be true or false, but this one is {}", text(found))).help(help)
            }
            ("kernel", "div0", [dividend]) => error(format!("{} is divided by zero", text(dividend))),
            ("kernel", ".", [holder, feature]) => self.no_feature(step, *holder, *feature),
            ("kernel", "array", [array, index]) => error(format!("{} has no index {}", text(array), text(index))),
            ("kernel", "dict", [table, key]) => {
                error(format!("{} has no key {}", text(table), text(key))).help("`{Dictionary.condGet D Key Default}` gives a default")
            }
            ("kernel", "missing", [name]) => error(format!("`{}` is not in the caller's environment", atom(name)))
                .note("under dynamic scoping a procedure sees its caller's identifiers, not those around its definition"),
            ("kernel", "recordConstruction", _) => error("this record would have the same feature twice".into()),
            ("kernel", "stringNoInt" | "stringNoFloat", [found]) => error(format!("the string {} does not spell such a number", text(found))),
            ("object", "lookup", [class, message]) => self.no_method(step, *class, *message),
            ("object", "arityMismatch", [message, required, ..]) => {
                error(format!("the message {} does not fit the method's head", text(message))).note(match machine.store().resolve(*required) {
                        Value::NIL => "the method requires no arguments".to_owned(),
                        _ => format!("the method requires the features {}", text(required)),
                    })
            }
            ("object", "@", [_, name]) => error(format!("there is no attribute {}", text(name))).help("declare it with `attr` in the class"),
            ("object", "conflicts", [class, label]) => {
                error(format!("the class {} inherits {} from two parents", atom(class), text(label))).help("define it again in this class")
            }
            ("object", "final", _) => error("a final class cannot be inherited from".into()),
            ("object", "locking", _) => error("this object has no lock".into()).help("add `prop locking` to its class"),
            ("for", ..) => error("this loop ended without a value".into()).help("give it one with `default:X`"),
            _ => error(format!("uncaught exception {}", self.value_text(fault.exception, step, Look::line(200))))
                .help("catch it with `try … catch Pattern then … end`"),
        }
    }

    fn no_match(&self, step: Step, subject: Value) -> Diagnostic {
        let (frame, form) = self.popped(step);
        let whole = if let Form::Case(case) = form { case.whole } else { self.machine.site(frame) };
        let shown = self.brief(subject, step);
        let origin = self.machine.code().origin(frame.statement);
        let (title, help) = match origin.map(|origin| (origin.construct, origin.role)) {
            Some((Construct::For | Construct::Comprehension, Role::LoopTest)) => (
                format!("this loop needs a list, but came to {shown}"),
                "go through a list with `X in Xs`, or count with `I in 1..9`",
            ),
            Some((Construct::For | Construct::Comprehension | Construct::Parameter, _)) => (
                format!("{shown} does not match this pattern"),
                "to allow other values, name it and use `case`",
            ),
            _ => (format!("no pattern matches {shown}"), "add a clause for it, or an `else`"),
        };
        let better = self.hints(whole).pattern().or_else(|| self.advice_for_holder(subject));
        Diagnostic::error(title).at(whole).help(better.unwrap_or_else(|| help.to_owned()))
    }

    /// The message for a failed unification in which a statement tried to bind a name of the library.
    fn redefinition(&self, step: Step, sides: [Value; 2]) -> Option<Diagnostic> {
        let machine = &self.machine;
        let calls = std::iter::successors(Some(step), |&step| {
            Some(machine.call_of(machine.history().popped(step))).filter(|&call| call != Step::TOP_LEVEL)
        });
        let target = |step: Step| match self.popped(step) {
            (frame, _) if self.is_in_library(frame) => None,
            (_, Form::Procedure(target, _) | Form::Value(target, _) | Form::Bind(target, _)) => Some(*target),
            (_, Form::Operation { result, .. }) => *result,
            (_, Form::Apply { arguments, for_result: true, .. }) => arguments.last().copied(),
            _ => None,
        };
        let is_side = |target: &Operand| {
            target.name.is_some()
                && sides
                    .iter()
                    .any(|&side| target.place == Place::Constant(machine.store().resolve_at(side, step)))
        };
        let target = calls.take(1000).filter_map(target).find(is_side)?;
        let name = machine.store().symbols.text(target.name?);
        let fault = Diagnostic::error(format!(
            "failure: `{name}` is the library's, so it cannot be given another value"
        ));
        Some(fault.at(target.span).help(format!("add `declare` before this, to make a `{name}` of your own")))
    }

    fn clash(&self, step: Step, sides: [Value; 2], site: Span) -> Diagnostic {
        let machine = &self.machine;
        let frame = self.machine.history().popped(step);
        let first_link = |side: Value| {
            machine
                .store()
                .chain(side, step)
                .last()
                .map(|(last, bound)| (side, bound, machine.binding_site(last)))
        };
        let environment = machine.environment(frame);
        let written = |side: Value| {
            let operands = machine.code().statement(frame.statement).form.operands();
            operands
                .iter()
                .any(|operand| operand.span != Span::NONE && machine.lookup(frame, operand) == side)
        };
        let [old, new] = if !written(sides[0]) && written(sides[1]) && first_link(sides[1]).is_some() {
            [sides[1], sides[0]]
        } else {
            sides
        };
        let [was, wanted] = [old, new].map(|side| self.brief(side, step));
        // A temporary of this same equation does not count as an earlier binding.
        let earlier = |&(side, _, place): &(Value, Step, Span)| written(side) || !site.contains(place.start);
        let hint = self.hints(site).equation();
        if let Some(fault) = self.redefinition(step, sides) {
            return fault;
        } else if self.is_in_library(frame) {
            let title =
                format!("failure: in `{}`, {was} and {wanted} cannot be unified", self.operation_name(step));
            return Diagnostic::error(title)
                .at(site)
                .note("an argument that it binds had another value already");
        }
        let Some((variable, bound, place)) = first_link(old)
            .filter(earlier)
            .or_else(|| first_link(new).filter(earlier))
            .filter(|_| hint.is_none())
        else {
            return Diagnostic {
                help: hint,
                ..Diagnostic::error(format!("failure: {was} and {wanted} cannot be unified")).at(site)
            };
        };
        let (was, wanted) = if variable == old { (was, wanted) } else { (wanted, was) };
        let store_name = machine.store().variable_name(variable.index());
        let name =
            match environment.iter().rfind(|&&(_, value)| value == variable).filter(|_| written(variable)) {
                Some(&(identifier, _)) => {
                    format!("`{}` ({store_name})", machine.store().symbols.text(identifier))
                }
                None => store_name,
            };
        let help = match machine.store().entity(machine.store().resolve(variable)) {
            Some(Entity::Cell(_)) => "`=` binds a variable only once; to change a cell's content, write `:=`",
            _ => "a variable is bound only once: use a new identifier, or a cell and `:=`",
        };
        Diagnostic::error(format!("failure: {name} is {was}, so it cannot also be {wanted}"))
            .at(site)
            .label(place, format!("it was bound here, at step {bound}"))
            .help(help)
    }

    /// The name of the operator or procedure that the user wrote, and that a step is a part of.
    pub(super) fn operation_name(&self, step: Step) -> String {
        let (frame, form) = self.popped(step);
        match (form, self.machine.call_of(frame)) {
            (_, call) if call != Step::TOP_LEVEL && self.is_in_library(frame) => self.callee_name(call),
            (Form::Operation { operator, .. }, _) => operator.symbol().to_owned(),
            _ => self.callee_name(step).replace('`', ""),
        }
    }

    fn wrong_arity(&self, step: Step, callee: Value) -> Diagnostic {
        let machine = &self.machine;
        let (frame, form) = self.popped(step);
        let fault = |title: String| Diagnostic::error(title).at(self.machine.site(frame));
        let Form::Apply { arguments, for_result, .. } = form else {
            return fault("the number of arguments is wrong".into());
        };
        let callee = machine.store().resolve(callee);
        let name = self.callee_name(step);
        let procedure = machine.closure(machine.code(), callee);
        let function = procedure.is_some_and(|procedure| procedure.function)
            || machine.primitive(callee).is_some_and(|primitive| primitive.result);
        let arity = machine.arity(callee).unwrap_or(1);
        let given = arguments.len() - usize::from(*for_result);
        let wanted = arity.saturating_sub(usize::from(*for_result));
        let passed = |argument: &Operand| machine.store().resolve(machine.lookup(frame, argument));
        let hint = self
            .hints(self.machine.site(frame))
            .operands()
            .or((given > arity && machine.arity(passed(&arguments[0])).is_some())
                .then_some("a call inside another needs its own braces: `{Browse {F X}}`"));
        let diagnostic = if self.is_in_library(frame) {
            let kind =
                format!("a `{}` of {}", if *for_result { "fun" } else { "proc" }, counted(given, "argument"));
            fault(format!(
                "`{}` needs {kind}, but was given {}",
                self.operation_name(step),
                self.brief(callee, step)
            ))
            .note("the number after `P/` counts a function's result too")
        } else if machine.store().object(callee).is_some() {
            fault("an object takes exactly one message".into())
                .help("put the arguments inside it, with `$` for a result: `{Object get(X $)}`")
        } else if let Some(hint) = hint {
            fault(format!("`{name}` takes {}, but this call gives it {given}", counted(wanted, "argument")))
                .help(hint)
        } else if function && !for_result && given + 1 == arity {
            fault(format!("`{name}` is a function, but nothing takes its result"))
                .note("a function has one more argument, for its result, which a call gets only where a value is wanted")
                .help(format!("write `X = {{{name} …}}` or `{{Browse {{{name} …}}}}`, or `_ = {{{name} …}}` to drop it"))
        } else if !function && *for_result && given == arity {
            fault(format!("`{name}` gives no result, but one is wanted here"))
                .note("where a value is wanted, a call gets one more argument, for the result")
                .help("if this call ends a `fun`, put the result after it or use `proc`; otherwise define it with `fun`, or mark the result with `$`")
        } else {
            let result = if function && !for_result { ", counting its result," } else { "," };
            fault(format!(
                "`{name}` takes {}{result} but this call gives it {given}",
                counted(wanted, "argument")
            ))
        };
        diagnostic.label(
            procedure.filter(|procedure| !procedure.library).map_or(Span::NONE, |procedure| procedure.span),
            "defined here",
        )
    }

    fn no_feature(&self, step: Step, holder: Value, feature: Value) -> Diagnostic {
        let store = self.machine.store();
        let title = format!("{} has no feature {}", self.brief(holder, step), self.brief(feature, step));
        let fault = Diagnostic::error(title).at(self.step_site(step));
        let holder = store.resolve(holder);
        let features = store.items(store.object(holder).map_or(holder, |object| object.features));
        let names = features.iter().filter_map(|&(feature, _)| store.atom_text(feature));
        match store.atom_text(store.resolve(feature)).and_then(|wanted| nearest(wanted, names)) {
            Some(near) => fault.help(format!("did you mean `{near}`?")),
            None if holder == Value::NIL => {
                fault.help("the empty list has no head or tail: test for `nil` first")
            }
            None if store.as_cons(holder).is_some() => fault
                .help("a list has only `.1`, its head, and `.2`, its tail; `{Nth Xs N}` gives an element"),
            None if holder.is(Tag::Entity) && store.object(holder).is_some() => fault.help(
                "a method is called as `{Object name}`, and an attribute is read inside a method, with `@`",
            ),
            None if features.is_empty() => fault,
            None => fault.note(format!(
                "it has {}",
                listed(features.iter().map(|&(feature, _)| self.brief(feature, step)))
            )),
        }
    }

    fn no_method(&self, step: Step, class: Value, message: Value) -> Diagnostic {
        let store = self.machine.store();
        let label = store.label(store.resolve(message)).unwrap_or(message);
        let class = store.class(store.resolve(class));
        let name = class.and_then(|class| store.atom_text(class.name?)).unwrap_or_default();
        let fault = Diagnostic::error(format!("the class {name} has no method {}", self.brief(label, step)));
        let mut methods: Vec<&str> = class
            .iter()
            .flat_map(|class| class.methods.keys())
            .filter_map(|&label| store.atom_text(label))
            .collect();
        methods.sort_unstable();
        let fault = fault.at(self.step_site(step));
        match store.atom_text(label).and_then(|wanted| nearest(wanted, methods.iter().copied())) {
            Some(near) => fault.help(format!("did you mean `{near}`?")),
            None if methods.is_empty() => fault,
            None => fault.note(format!("it has {}", listed(methods.into_iter().map(str::to_owned)))),
        }
    }
}
