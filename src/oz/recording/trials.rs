//! Expressions and statements that are tried on a copy of the run.

use std::any::Any;

use rustc_hash::FxHashMap;

use super::OzRecording;
use super::feeds::FeedPoint;
use crate::oz::doubt::obstacle;
use crate::oz::feeding::browsing;
use crate::oz::kernel::{Base, Purpose};
use crate::oz::library::public_names;
use crate::oz::machine::{ActivationId, SemanticStatement};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::tokens::{Kind, scan};
use crate::source::{Span, TextOrigin};
use crate::trace::{
    Chapter, Choice, Decision, Frame, Options, Recording, Refusal, Scoping, Status, Step, ThreadId, Timeline,
    Trials, Tried,
};

/// How many steps an expression may take.
pub(super) const MOST_STEPS: u32 = 5_000_000;
/// How many steps of a statement are run, to see whether it is a call that lacks its result.
const FIRST_STEPS: u32 = 200_000;

/// A state in which the names that a text lacks are in scope.
struct Candidate {
    point: FeedPoint,
    /// The values of those names.
    values: Vec<Value>,
    rank: Rank,
}

/// How good a candidate is. The first field counts most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_top_level: bool,
    is_determined: bool,
}

impl FeedPoint {
    fn feeding(self, text: &str) -> Decision {
        Decision {
            step: self.step,
            choice: Choice::Feed { text: text.to_owned(), thread: self.thread, frame: self.frame },
        }
    }
}

impl Trials for OzRecording {
    fn try_out(
        &self,
        start: &dyn Recording,
        decisions: &[Decision],
        asked: Decision,
    ) -> Result<Tried, Refusal> {
        match (start as &dyn Any).downcast_ref() {
            Some(start) => self.trial(start, decisions, asked),
            None => Err(Refusal::plain("the checkpoint is of another language")),
        }
    }

    fn completions(&self, frame: Option<Frame>, prefix: &str) -> Vec<String> {
        self.names_from(frame.map(super::stacks::semantic), prefix)
    }

    fn counterpart(&self) -> Option<(Box<dyn Recording>, [&'static str; 2])> {
        let (scoping, names) = match self.machine.options().scoping {
            Scoping::Static => (Scoping::Dynamic, ["static scoping", "dynamic scoping"]),
            Scoping::Dynamic => (Scoping::Static, ["dynamic scoping", "static scoping"]),
        };
        let options = Options { scoping, ..self.machine.options().clone() };
        let compiled = (self.recompile)(&options).ok()?;
        Some((Box::new(OzRecording::new(compiled, options, self.recompile.clone())), names))
    }
}

impl OzRecording {
    fn trial(&self, start: &OzRecording, decisions: &[Decision], asked: Decision) -> Result<Tried, Refusal> {
        let Choice::Feed { text, thread, frame } = &asked.choice else { return Ok(Tried::Statement(asked)) };
        let mut point = FeedPoint { step: asked.step, thread: *thread, frame: *frame };
        // If the program has its own `Browse`, the name in backquotes still means the library's.
        let own = self.compiled.contents.defined().any(|name| name == "Browse");
        let shown = browsing(text, if own { "`Browse`" } else { "Browse" });
        let both = |point| [self.compiles(point, text), self.compiles(point, &shown)];
        let mut forms = both(point);
        let mut missing = self.redefined(point, text);
        let mut refusal = None;
        if let [Err((statement, names)), Err((expression, more))] = &forms {
            let (why, names) =
                if more.is_empty() || !names.is_empty() { (statement, names) } else { (expression, more) };
            missing.extend_from_slice(names);
            refusal = Some(why.clone());
        }
        missing.sort_unstable();
        missing.dedup();
        match self.state_with(&missing, point.step).map(|there| (there, both(there))) {
            Some((there, again)) if again.iter().any(Result::is_ok) => {
                point = there;
                forms = again;
            }
            _ if let Some(tried) = (!missing.is_empty()).then(|| self.evaluate_alone(text)).flatten() => {
                return Ok(tried);
            }
            _ if let Some(refusal) = refusal => return Err(refusal),
            _ => {}
        }
        if point.step == self.last() && self.machine.is_stopped() {
            return Ok(self.evaluate_alone(text).unwrap_or(Tried::Statement(asked)));
        }
        let [statement, expression] = forms.map(|form| form.is_ok());
        let lacks_result =
            || start.copy_fed(decisions, point.feeding(text), FIRST_STEPS).has_wrong_arity(point.step);
        if statement && !(expression && lacks_result()) {
            return Ok(Tried::Statement(point.feeding(text)));
        }
        let copy = start.copy_fed(decisions, point.feeding(&shown), MOST_STEPS);
        Ok(Tried::Value(
            Box::new(copy.evaluated(copy.last_fed_thread(), point.step)),
            Some(point.feeding(&shown)),
        ))
    }

    /// The names in a text that the library has and that the program also declares at its top level, but
    /// whose declarations are not in scope here.
    fn redefined(&self, point: FeedPoint, text: &str) -> Vec<String> {
        let program = &self.compiled.program;
        let visible = self.visible(point, text).names;
        let scopes = program.code.scopes.iter().filter(|scope| scope.procedure == program.main);
        let own =
            scopes.flat_map(|scope| &scope.binders[..]).map(|binder| program.store.symbols.text(binder.name));
        let left_out =
            self.compiled.contents.items.iter().flat_map(|item| &item.declares).filter_map(|it| it.name());
        let is_meant = |name: &&str| {
            self.library.has(name)
                && scan(text).any(|token| token.text == *name)
                && visible.iter().all(|other| other != name)
        };
        own.chain(left_out.map(|name| &**name)).filter(is_meant).map(str::to_owned).collect()
    }

    /// Finds a state with these names in scope: after `from` if there is one, or else before it. For names of
    /// the top level, it is the state in which their section has finished with them. For names of a
    /// procedure, it is the first state in which they are bound.
    fn state_with(&self, names: &[String], from: Step) -> Option<FeedPoint> {
        let code = self.machine.code();
        let history = self.machine.history();
        let store = self.machine.store();
        let scheduler = self.machine.scheduler();
        let now = self.last();
        let symbols: Vec<_> = names
            .iter()
            .map(|name| store.symbols.find(name))
            .collect::<Option<_>>()
            .filter(|all: &Vec<_>| !all.is_empty())?;
        let mut known = FxHashMap::default();
        let mut best: Option<Candidate> = None;
        let section_of = |step: Step| scheduler.section_steps().partition_point(|&start| start <= step);
        for step in Step::all(from..now)
            .chain(Step::all(history.first()..from))
            .filter(|&step| !history.only_pushed(step + 1))
        {
            let frame = history.popped(step + 1);
            let statement = code.statement(frame.statement);
            let binders = known.entry(statement.scope).or_insert_with(|| {
                let written = |&name| {
                    code.binders(frame.statement)
                        .find(|it| it.name == name)
                        .filter(|it| it.purpose == Purpose::Written)
                };
                let is_own =
                    self.sources.file(statement.span).is_none_or(|file| file.origin == TextOrigin::Program);
                symbols
                    .iter()
                    .map(written)
                    .collect::<Option<Vec<_>>>()
                    .filter(|_| is_own && !statement.library)
            });
            let Some(binders) = binders else { continue };
            let values: Vec<Value> =
                binders.iter().map(|binder| self.machine.declared(frame, binder)).collect();
            let rank = Rank {
                is_top_level: frame.activation == ActivationId::TOP_LEVEL,
                is_determined: values.iter().all(|&value| !store.resolve_at(value, step).is(Tag::Variable)),
            };
            let is_later_in_section = |best: &Candidate| {
                rank.is_top_level
                    && values == best.values
                    && best.point.step < step
                    && section_of(best.point.step) == section_of(step)
            };
            if best
                .as_ref()
                .is_none_or(|best| rank > best.rank || (rank == best.rank && is_later_in_section(best)))
            {
                let point = FeedPoint { step, thread: history.thread(step + 1), frame: 0 };
                best = Some(Candidate { point, values, rank });
            }
        }
        let Candidate { point, values, .. } = best?;
        let end = match scheduler.section_steps().get(section_of(point.step)) {
            Some(next) => Some(*next - 1),
            None => (self.machine.status() != Status::Running && !self.machine.is_stopped()).then_some(now),
        };
        let is_over = |&end: &Step| {
            self.machine.stack(end, point.thread).is_empty()
                && self
                    .visible(FeedPoint { step: end, ..point }, &names.join(" "))
                    .values
                    .iter()
                    .filter(|it| values.contains(it))
                    .count()
                    == values.len()
        };
        Some(FeedPoint { step: end.filter(is_over).unwrap_or(point.step), ..point })
    }

    /// Runs a copy of this checkpoint up to the feed, and then until the fed thread ends or `most` steps have
    /// been taken.
    fn copy_fed(&self, decisions: &[Decision], feed: Decision, most: u32) -> OzRecording {
        let step = feed.step;
        let mut decisions = decisions.to_vec();
        decisions.retain(|decision| decision.step < step);
        decisions.push(feed);
        let mut copy = self.clone();
        copy.resume(&decisions, None);
        copy.record(step + 1);
        let thread = copy.last_fed_thread();
        let is_over = |copy: &OzRecording| copy.machine.thread(thread).state().is_over();
        while !is_over(&copy) && copy.machine.status() == Status::Running && copy.last() - step < most {
            copy.record(copy.last() + 100);
        }
        copy
    }

    /// The thread of the latest feed, or the main thread if no feed has started one.
    fn last_fed_thread(&self) -> ThreadId {
        self.machine.scheduler().fed().last().copied().unwrap_or(ThreadId::MAIN)
    }

    /// Whether a call in the text that was fed at `step` has failed for its number of arguments.
    fn has_wrong_arity(&self, step: Step) -> bool {
        let history = self.machine.history();
        let code = self.machine.code();
        let is_fed = |span: Span| self.sources.file(span).is_some_and(|file| file.origin == TextOrigin::Made);
        history.faults().any(|(raised, fault)| {
            raised > step
                && fault.origin > history.first()
                && is_fed(code.statement(history.popped(fault.origin).statement).span)
                && self.machine.is_kernel_error(fault.exception, "arity")
        })
    }

    /// Evaluates a text in a new run, as `--eval` would. Returns None if the text is refused there too, or if
    /// it is a statement.
    fn evaluate_alone(&self, text: &str) -> Option<Tried> {
        let evals = vec![text.to_owned()];
        let options = Options {
            only: None,
            evals,
            feeds: Vec::new(),
            replay: Default::default(),
            ..self.machine.options().clone()
        };
        let compiled = (self.recompile)(&options).ok().filter(|compiled| compiled.skipped.is_empty())?;
        let sections = compiled.program.sections.len();
        let mut copy = OzRecording::new(compiled, options, self.recompile.clone());
        copy.record(Step(MOST_STEPS));
        let scheduler = copy.machine.scheduler();
        let start = scheduler.section_threads().get(sections - 1).zip(scheduler.section_steps().last());
        let (thread, step) = start.map_or((ThreadId::MAIN, copy.last()), |(&thread, &step)| (thread, step));
        let mut evaluated = copy.evaluated(thread, step);
        if let Some(found) = obstacle(&copy.machine, &copy.compiled.contents.items)
            && evaluated.value.is_none()
        {
            evaluated.remark = Some(found.remark(&copy.sources));
        }
        (!copy.has_wrong_arity(step)).then(|| Tried::Value(Box::new(evaluated), None))
    }

    /// The program's own names that start with `prefix`. If there are none, the library's names that do.
    fn names_from(&self, frame: Option<SemanticStatement>, prefix: &str) -> Vec<String> {
        let symbols = &self.machine.store().symbols;
        let mapped = frame
            .into_iter()
            .flat_map(|frame| self.machine.environment(frame))
            .map(|(name, _)| symbols.text(name));

        let fits = |name: &&str| {
            name.starts_with(prefix)
                && !self.compiled.generated.contains(*name)
                && scan(name).next().is_some_and(|first| first.kind == Kind::Variable)
                && !name.starts_with('`')
        };
        let mut names: Vec<&str> = mapped.chain(self.compiled.contents.defined()).filter(fits).collect();
        if names.is_empty() && !prefix.is_empty() {
            names = public_names().map(|name| -> &str { name }).collect();
            names.retain(|name| fits(name) && name.contains('.') == prefix.contains('.'));
        }
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(str::to_owned).collect()
    }
}
