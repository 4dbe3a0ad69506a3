//! Who moves next. Every choice follows from the options and the decisions, so a run repeats exactly.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::rc::Rc;

use super::ActivationId;
use super::endless::Reviews;
use super::{Cause, Interrupt, Machine, Rule, SemanticStatement, Stack, State, Visibility};
use crate::oz::kernel::{Code, ProcedureId, StatementId, header};
use crate::oz::store::{Store, Value};
use crate::trace::{Choice, Decision, Limit, Options, Schedule, Step, ThreadId, Turn};

pub const TIME_SLICE: u32 = 1000;
pub const STEPS_PER_MILLISECOND: u64 = 10_000;
const STEPS_AFTER_EXIT: u32 = 10_000;
/// The limits of memory and work are checked at least this often.
pub(super) const STEPS_PER_CHECK: u32 = 256;

#[derive(Clone)]
pub struct Scheduler {
    /// The runnable threads, apart from the current one.
    queue: VecDeque<ThreadId>,
    /// The thread whose turn it is, and how many steps it has left.
    current: Option<(ThreadId, u32)>,
    /// The step with which the running thread must hand back control.
    pub(super) stop_at: Step,
    next_check: Step,
    /// The threads in a `Delay`, ordered by the time when they wake, then by the step when they fell asleep.
    sleepers: BinaryHeap<Reverse<(u64, Step, ThreadId)>>,
    /// The milliseconds that the clock has jumped.
    skipped: u64,
    due_triggers: VecDeque<u32>,
    sections: VecDeque<StatementId>,
    section_threads: Vec<ThreadId>,
    section_steps: Vec<Step>,
    /// A thread whose busy wait lets the next section or feed start with the next step.
    busy_waiter: Option<ThreadId>,
    fed: Vec<ThreadId>,
    turns: VecDeque<Turn>,
    misfit: Option<(Step, ThreadId)>,
    decisions: VecDeque<Decision>,
    feeds: VecDeque<String>,
    random: fastrand::Rng,
    /// How often the program has read the clock, and whether it has ever slept.
    clock_readings: u64,
    has_slept: bool,
}

/// A statement that the machine's owner must translate and hand to [`Machine::feed`].
pub struct Feed {
    pub text: String,
    /// The frame whose environment it gets, counted from the top of that thread's stack.
    pub thread: ThreadId,
    pub frame: u32,
}

impl Scheduler {
    pub(super) fn new(sections: Vec<StatementId>, options: &Options) -> Scheduler {
        Scheduler {
            queue: VecDeque::new(),
            current: None,
            stop_at: Step::START,
            next_check: Step::START,
            sleepers: BinaryHeap::new(),
            skipped: 0,
            due_triggers: VecDeque::new(),
            sections: sections.into(),
            section_threads: Vec::new(),
            section_steps: Vec::new(),
            busy_waiter: None,
            fed: Vec::new(),
            turns: options.replay.0.iter().copied().collect(),
            misfit: None,
            clock_readings: 0,
            has_slept: false,
            decisions: VecDeque::new(),
            feeds: options.feeds.iter().cloned().collect(),
            random: fastrand::Rng::with_seed(options.seed),
        }
    }

    /// A queue goes round all of its room, so all of that counts.
    pub(super) fn bytes(&self) -> usize {
        self.queue.capacity() * size_of::<ThreadId>()
            + self.sleepers.len() * size_of::<(u64, Step, ThreadId)>()
    }

    pub(super) fn enqueue(&mut self, thread: ThreadId) {
        self.queue.push_back(thread);
    }

    pub(super) fn withdraw(&mut self, thread: ThreadId) {
        if let Some(position) = self.queue.iter().position(|&other| other == thread) {
            self.queue.remove(position);
        }
        self.stop_at = Step::START;
    }

    pub(super) fn fire_next(&mut self, trigger: u32) {
        self.due_triggers.push_back(trigger);
        self.stop_at = Step::START;
    }

    fn preempt(&mut self) {
        self.current = self.current.map(|(thread, _)| (thread, 0));
        self.stop_at = Step::START;
    }

    fn choose(&mut self, thread: ThreadId, steps: u32) {
        self.queue.extend(self.current.take().map(|(other, _)| other));
        self.withdraw(thread);
        self.current = Some((thread, steps));
    }

    /// The threads that could take the next step. None can while a trigger or a section is due.
    pub fn candidates(&self) -> impl Iterator<Item = ThreadId> {
        let all = self.current.iter().map(|&(thread, _)| thread).chain(self.queue.iter().copied());
        all.filter(|_| self.due_triggers.is_empty() && self.busy_waiter.is_none())
    }

    /// The threads that are runnable or in a `Delay`. Gives None if there are more than `most`, or a trigger is due.
    pub fn active_threads(&self, most: usize) -> Option<Vec<ThreadId>> {
        let sleepers = self.sleepers.iter().map(|&Reverse((.., thread))| thread);
        let mut all: Vec<ThreadId> = self.candidates().chain(sleepers).take(most + 1).collect();
        all.sort_unstable();
        (all.len() <= most && self.due_triggers.is_empty() && self.busy_waiter.is_none()).then_some(all)
    }

    /// The milliseconds that the clock has jumped, because every thread slept or waited.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// Whether a section has yet to start.
    pub fn has_sections(&self) -> bool {
        !self.sections.is_empty()
    }

    /// Whether a section or a statement of the options has yet to start.
    pub(super) fn has_more_to_start(&self) -> bool {
        self.has_sections() || !self.feeds.is_empty()
    }

    /// Lets the next section or feed start, although a thread in a busy wait can still move.
    pub(super) fn start_beside(&mut self, busy_waiter: ThreadId) {
        self.busy_waiter = Some(busy_waiter);
    }

    pub(super) fn has_decisions(&self) -> bool {
        !self.decisions.is_empty()
    }

    /// The thread of each section that has started.
    pub fn section_threads(&self) -> &[ThreadId] {
        &self.section_threads
    }

    /// The step that started each of those sections.
    pub fn section_steps(&self) -> &[Step] {
        &self.section_steps
    }

    /// The threads that the `feed` rule has made.
    pub fn fed(&self) -> &[ThreadId] {
        &self.fed
    }

    /// The first turn of a replayed schedule whose thread could not move.
    pub fn misfit(&self) -> Option<(Step, ThreadId)> {
        self.misfit
    }

    /// How many statements of the options have yet to be fed.
    pub fn unfed(&self) -> usize {
        self.feeds.len()
    }

    pub fn has_sleepers(&self) -> bool {
        !self.sleepers.is_empty()
    }
}

impl Machine {
    /// The start state, ([(⟨s⟩, ∅)], ∅).
    pub(super) fn begin(&mut self) {
        if let Some(first) = self.scheduler.sections.pop_front() {
            let main = self
                .spawn(Stack::of(SemanticStatement::new(first, ActivationId::TOP_LEVEL)), Cause::TopLevel);
            self.thread_mut(main).visibility = self.visibilities.of_section(first);
            self.scheduler.section_threads.push(main);
            self.scheduler.section_steps.push(Step::START);
        }
    }

    /// Ends the running thread's turn with this step.
    pub fn preempt(&mut self) {
        self.scheduler.preempt();
    }

    /// Gives a runnable thread the next turn, of so many steps.
    pub fn choose(&mut self, thread: ThreadId, steps: u32) {
        self.scheduler.choose(thread, steps);
    }

    /// Replaces the machine's decisions. Those for earlier steps are ignored.
    pub fn redirect(&mut self, decisions: &[Decision]) {
        self.scheduler.decisions =
            decisions.iter().filter(|decision| decision.step >= self.now).cloned().collect();
    }

    /// Virtual time, in milliseconds.
    fn clock(&self) -> u64 {
        self.scheduler.skipped.saturating_add(u64::from(self.now) / STEPS_PER_MILLISECOND)
    }

    /// Gives the time to the program, and counts that it has asked.
    pub fn read_clock(&mut self) -> u64 {
        self.scheduler.clock_readings += 1;
        self.clock()
    }

    /// All that decides who moves from now on: the threads in their order, other facts, and the triggers that are due.
    pub(super) fn schedule_state(
        &self,
        is_alone: bool,
    ) -> (Vec<ThreadId>, Vec<u64>, impl Iterator<Item = u32>) {
        let own = &self.scheduler;
        let now = u64::from(self.now);
        let mut sleepers: Vec<_> = own.sleepers.iter().map(|sleeper| sleeper.0).collect();
        sleepers.sort_unstable();
        let threads = own.current.iter().map(|&(thread, _)| thread).chain(own.queue.iter().copied());
        let lengths =
            [own.sections.len(), own.turns.len(), own.feeds.len(), own.queue.len(), own.due_triggers.len()];
        let mut facts = vec![
            own.current.map_or(0, |(_, left)| left.into()),
            own.clock_readings,
            if own.decisions.is_empty() { 0 } else { now },
            // Chance and the clock order threads, so they do not matter while there is just one, and no new one.
            if is_alone && self.options.schedule == Schedule::Random {
                self.threads.count().into()
            } else {
                own.random.get_seed()
            },
            if own.has_slept && self.has_threads() { now % STEPS_PER_MILLISECOND } else { 0 },
        ];
        facts.extend(lengths.map(|length| length as u64));
        facts.extend(sleepers.iter().map(|&(time, ..)| time.saturating_sub(self.clock())));
        (
            threads.chain(sleepers.iter().map(|&(.., thread)| thread)).collect(),
            facts,
            own.due_triggers.iter().copied(),
        )
    }

    /// Lets the running thread use up its time slice.
    pub fn finish_turn(&mut self) -> Option<Feed> {
        let (thread, left) = self.scheduler.current.filter(|&(_, left)| left <= TIME_SLICE)?;
        let end = self.now + left;
        while self.scheduler.current.is_some_and(|(own, _)| own == thread)
            && self.now < end
            && self.ending.limit.is_none()
            && self.can_move()
        {
            // It may wait or end before that, so it goes a step at a time.
            if let Some(feed) = self.run(self.now + 1) {
                return Some(feed);
            }
        }
        None
    }

    #[inline(always)]
    pub fn can_move(&self) -> bool {
        (self.ending.exit.is_none() && (self.scheduler.current.is_some() || !self.scheduler.queue.is_empty()))
            || self.has_more_to_do()
    }

    fn has_more_to_do(&self) -> bool {
        let Scheduler { queue, current, sleepers, due_triggers, sections, decisions, feeds, .. } =
            &self.scheduler;
        let fed =
            |decision: &Decision| decision.step == self.now && matches!(decision.choice, Choice::Feed { .. });
        if let Some(end) = self.exit_deadline() {
            return self.now < end && !(current.is_none() && queue.is_empty() && due_triggers.is_empty());
        }
        current.is_some()
            || !(queue.is_empty() && sleepers.is_empty() && due_triggers.is_empty() && sections.is_empty())
            || decisions.front().is_some_and(fed)
            || (!feeds.is_empty() && self.first_waiting().is_some())
    }

    /// `Application.exit` stops its own thread at once. Those that are ready get a last turn, as they do in Mozart.
    pub fn exit_with(&mut self, status: i64) {
        let thread = self.running();
        self.ending.exit = self.ending.exit.or(Some((status, self.now)));
        self.hold(thread, true);
    }

    /// The step with which an exit ends the run, if nothing has ended it before.
    fn exit_deadline(&self) -> Option<Step> {
        self.ending.exit.map(|(_, step)| step.saturating_add(STEPS_AFTER_EXIT))
    }

    /// Runs until state `until`, the end, or a feed. Stopping and going on changes nothing.
    pub fn run(&mut self, until: Step) -> Option<Feed> {
        let code = self.code.clone();
        let limit = self.options.step_limit();
        while self.ending.limit.is_none() && self.can_move() {
            if self.now >= limit {
                self.ending.limit = Some(Limit::Steps);
            } else if self.now >= self.reviews.next {
                self.review();
            } else if self.now >= until {
                break;
            } else if let Err(Interrupt::Stop(limit)) = self.check_limits() {
                self.ending.limit = Some(limit);
            } else if let Some(feed) = self.advance(&code, until.min(limit)) {
                return Some(feed);
            }
        }
        None
    }

    fn check_limits(&mut self) -> Result<(), Interrupt> {
        if self.now < self.scheduler.next_check {
            return Ok(());
        }
        self.scheduler.next_check = self.now + STEPS_PER_CHECK;
        if self.work > self.options.max_work(self.now) {
            Err(Interrupt::Stop(Limit::Work))
        } else {
            self.reserve(0)
        }
    }

    fn advance(&mut self, code: &Code, until: Step) -> Option<Feed> {
        let slice = if self.options.schedule == Schedule::Fifo { TIME_SLICE } else { 1 };
        let now = self.now;
        let decision = self.scheduler.decisions.pop_front_if(|decision| decision.step <= now);
        // What the user feeds comes before any more virtual time passes.
        if decision.is_none() && self.scheduler.has_sleepers() {
            self.settle();
        }
        match decision.map(|decision| decision.choice) {
            Some(Choice::Feed { text, thread, frame }) => {
                return Some(Feed { text, thread, frame });
            }
            Some(Choice::Move { thread }) if self.is_runnable(thread) => self.scheduler.choose(thread, slice),
            _ if let Some(trigger) = self.scheduler.due_triggers.pop_front() => {
                self.fire(trigger);
                return None;
            }
            _ if self.scheduler.busy_waiter.is_some() => return self.start_more(),
            _ if self.scheduler.current.is_some() => {}
            _ if self.scheduler.queue.is_empty() => return self.start_more(),
            _ => self.pick(slice),
        }
        self.run_current(code, until);
        None
    }

    fn is_runnable(&self, thread: ThreadId) -> bool {
        self.state(Step::MAX, thread) == State::Runnable
    }

    fn pick(&mut self, slice: u32) {
        if let Some(Turn { thread, steps }) = self.scheduler.turns.pop_front() {
            if self.is_runnable(thread) {
                return self.scheduler.choose(thread, steps.unwrap_or(u32::MAX));
            }
            self.scheduler.misfit = Some((self.now, thread));
            self.scheduler.turns.clear();
        }
        let Scheduler { queue, current, random, .. } = &mut self.scheduler;
        let next = match self.options.schedule {
            Schedule::Random => queue.swap_remove_back(random.u32(..queue.len() as u32) as usize),
            Schedule::Fifo | Schedule::RoundRobin => queue.pop_front(),
        };
        *current = next.map(|thread| (thread, slice));
    }

    fn run_current(&mut self, code: &Code, until: Step) {
        let start = self.now;
        let end = self.exit_deadline();
        let scheduler = &mut self.scheduler;
        let Some((thread, left)) = scheduler.current else { return };
        scheduler.stop_at = until.min(start.saturating_add(left)).min(scheduler.next_check);
        if end.is_some() || scheduler.has_sleepers() || !scheduler.decisions.is_empty() {
            let alarm = scheduler.sleepers.peek().map(|&Reverse((time, ..))| {
                u32::try_from(time.saturating_sub(scheduler.skipped).saturating_mul(STEPS_PER_MILLISECOND))
                    .map_or(Step::MAX, Step)
            });
            let decision = scheduler.decisions.front().map(|decision| decision.step);
            scheduler.stop_at =
                [alarm, end, decision].into_iter().flatten().fold(scheduler.stop_at, Step::min);
        }
        let state = self.turn(code, thread);
        let left = self.scheduler.current.take().map_or(0, |(_, left)| left.saturating_sub(self.now - start));
        match state {
            State::Runnable if left > 0 => self.scheduler.current = Some((thread, left)),
            State::Runnable => self.scheduler.enqueue(thread),
            _ => {}
        }
    }

    /// Starts the next section or feeds a statement. It is called when nothing but a busy wait can run.
    fn start_more(&mut self) -> Option<Feed> {
        let busy_waiter = self.scheduler.busy_waiter.take();
        self.reviews = Reviews::after(self.now);
        if let Some(section) = self.scheduler.sections.pop_front() {
            self.declare(SemanticStatement::new(section, ActivationId::TOP_LEVEL));
        } else if let Some(thread) = busy_waiter.or_else(|| self.first_waiting()) {
            return self.scheduler.feeds.pop_front().map(|text| Feed { text, thread, frame: 0 });
        }
        None
    }

    /// Wakes the sleepers whose time has come. If nothing can run, and no section may start, the clock jumps.
    pub fn settle(&mut self) {
        loop {
            self.wake_sleepers();
            let Scheduler { queue, current, due_triggers, sections, section_threads, sleepers, .. } =
                &self.scheduler;
            let may_declare = || {
                !sections.is_empty()
                    && !section_threads.last().is_some_and(|&thread| self.thread(thread).delayed)
            };
            match sleepers.peek() {
                Some(&Reverse((time, ..)))
                    if queue.is_empty() && current.is_none() && due_triggers.is_empty() && !may_declare() =>
                {
                    self.scheduler.skipped += time - self.clock();
                }
                _ => return,
            }
        }
    }

    /// The `declare` rule: the section goes on the main stack if that is empty, else on a new one.
    fn declare(&mut self, section: SemanticStatement) {
        let mut thread = ThreadId::MAIN;
        if self.thread(ThreadId::MAIN).top.is_empty() && !self.thread(ThreadId::MAIN).delayed {
            self.record_push(ThreadId::MAIN, section, Rule::Declare);
            self.thread_mut(ThreadId::MAIN).top = section;
            self.thread_mut(ThreadId::MAIN).held = false;
            self.make_runnable(ThreadId::MAIN, self.now);
        } else {
            thread = self.start_top_level(section, Rule::Declare);
        }
        self.thread_mut(thread).visibility = self.visibilities.of_section(section.statement);
        self.scheduler.section_threads.push(thread);
        self.thread_mut(thread).section = self.latest_section();
        self.scheduler.section_steps.push(self.now);
    }

    /// What the translation of a [`Feed`] adds to, and the options that it follows.
    pub fn open_for_feeding(&mut self) -> (&mut Code, &mut Store, &Options) {
        (Rc::make_mut(&mut self.code), &mut self.store, &self.options)
    }

    /// The `feed` rule: a new thread runs the procedure's body, with `values` for its parameters.
    pub fn feed(&mut self, procedure: ProcedureId, values: &[Value]) {
        let code = self.code.clone();
        let activation = self.activate(code.procedure(procedure), Step::START);
        self.slots[activation.slot(header::SIZE)..][..values.len()].copy_from_slice(values);
        let thread = self
            .start_top_level(SemanticStatement::new(code.procedure(procedure).body, activation), Rule::Feed);
        self.thread_mut(thread).visibility = Visibility::Shown;
        self.thread_mut(thread).section = self.latest_section();
        self.scheduler.fed.push(thread);
        if self.scheduler.candidates().any(|other| other != thread) {
            self.scheduler.choose(thread, TIME_SLICE);
        }
    }

    /// The frame at `position` from the top; for a thread that has none, the last that anyone ran.
    /// A frame of the library gives way to the user's call. Also tells whether the frame has finished.
    pub fn frame_to_feed(&self, step: Step, thread: ThreadId, position: u32) -> (SemanticStatement, bool) {
        let exists = thread.is_among(self.thread_count(step));
        let frame = exists.then(|| self.frames(self.stack(step, thread)).nth(position as usize)).flatten();
        let finished = frame.is_none();
        let frame = frame.unwrap_or_else(|| self.history.popped(step));
        let call = Some(self.call_of(frame))
            .filter(|&call| call != Step::TOP_LEVEL && self.code.statement(frame.statement).library);
        (call.map_or(frame, |call| self.history.popped(call)), finished)
    }

    fn first_waiting(&self) -> Option<ThreadId> {
        self.threads(Step::MAX).find(|&thread| matches!(self.thread(thread).state(), State::Waiting(_)))
    }

    /// `{Delay N}` is over as a statement, but its thread does not run again until the time has passed.
    pub fn delay(&mut self, milliseconds: u64) {
        let thread = self.running();
        self.scheduler.sleepers.push(Reverse((self.clock().saturating_add(milliseconds), self.now, thread)));
        self.thread_mut(thread).delayed = true;
        self.scheduler.has_slept = true;
        self.set_state(thread, State::Sleeping);
        self.scheduler.preempt();
    }

    pub(super) fn end_delay(&mut self, thread: ThreadId) {
        self.scheduler.sleepers.retain(|&Reverse((.., other))| other != thread);
        self.wake_from_delay(thread, self.now);
    }

    fn wake_from_delay(&mut self, thread: ThreadId, step: Step) {
        self.thread_mut(thread).delayed = false;
        if self.thread(thread).state() == State::Sleeping {
            self.make_runnable(thread, step);
        }
    }

    /// Waking takes no step of its own, so it shows from the next state on.
    fn wake_sleepers(&mut self) {
        while let Some(&Reverse((.., thread))) =
            self.scheduler.sleepers.peek().filter(|first| first.0.0 <= self.clock())
        {
            self.scheduler.sleepers.pop();
            self.wake_from_delay(thread, self.now + 1);
        }
    }
}
