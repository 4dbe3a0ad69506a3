//! An outcome as a short story: the steps whose order made the difference, and who waits at the end.

use super::causes::{Shared, shared_in};
use super::races::Order;
use crate::oz::OzRecording;
use crate::oz::recording::traffic::accesses::{Access, Deed};
use crate::trace::{Blocked, Recording, Status, Step, ThreadId, Timeline};

/// How many uses of shared things are compared with each other.
const MOST_USES: usize = 400;
const MOST_MOMENTS: usize = 12;
const MOST_BLOCKED: usize = 8;
const LONGEST_VALUE: usize = 32;

pub struct Story {
    pub moments: Vec<Moment>,
    /// Whether later steps have also made a difference.
    pub goes_on: bool,
    /// For a suspended outcome: the first threads that wait, and how many more do.
    pub blocked: Vec<Blocked>,
    pub more_blocked: usize,
}

pub struct Moment {
    pub thread: String,
    /// Such as `reads Next: 1`.
    pub deed: String,
    pub line: Option<usize>,
}

/// A step that prints, or that uses an entity.
struct Use {
    step: Step,
    thread: ThreadId,
    /// It is None for output. A thread that waits for a lock counts as taking it.
    access: Option<Access>,
}

impl Story {
    /// Records a run from its start, and tells it.
    pub(super) fn record(recording: &mut OzRecording, causes: &[Shared]) -> Story {
        let jumps = record_with_jumps(recording);
        let steps = if causes.is_empty() { Vec::new() } else { racing_steps(recording, causes, &jumps) };
        let (blocked, waiting) = match recording.status() {
            Status::Suspended => recording.blocked_at_end(MOST_BLOCKED),
            _ => (Vec::new(), 0),
        };
        Story {
            moments: steps.iter().take(MOST_MOMENTS).map(|&step| Moment::of(recording, step)).collect(),
            goes_on: steps.len() > MOST_MOMENTS,
            more_blocked: waiting - blocked.len(),
            blocked,
        }
    }
}

impl Moment {
    fn of(recording: &OzRecording, step: Step) -> Moment {
        let reader: &dyn Recording = recording;
        let history = recording.machine.history();
        Moment {
            thread: reader.name(history.thread(step)).to_string(),
            deed: reader.spell(&recording.step_phrase(step), step, LONGEST_VALUE),
            line: reader.sources().line(recording.machine.site(history.popped(step))),
        }
    }
}

/// Records a whole run. Gives the steps after which every thread slept or waited, so that the clock jumped.
fn record_with_jumps(recording: &mut OzRecording) -> Vec<Step> {
    let mut jumps = Vec::new();
    loop {
        let now = recording.last();
        let skipped = recording.machine.scheduler().skipped();
        recording.record(now + 1);
        if recording.last() == now {
            return jumps;
        }
        recording.machine.settle();
        jumps.extend((recording.machine.scheduler().skipped() > skipped).then(|| recording.last()));
    }
}

/// The steps that could have come in another order than a step of another thread with which they conflict. What
/// a thread has read before such a write belongs to the story too.
fn racing_steps(recording: &OzRecording, causes: &[Shared], jumps: &[Step]) -> Vec<Step> {
    let order = Order::of(&recording.machine);
    let time = |step: Step| jumps.partition_point(|&jump| jump < step);
    let is_cause = |&step: &Step| shared_in(recording, step).is_some_and(|shared| causes.contains(&shared));
    let steps = Step::all(Step(1)..=recording.last()).filter(is_cause).take(MOST_USES);
    let uses: Vec<Use> = steps.map(|step| Use::of(recording, step)).collect();
    let races_with = |one: &Use, other: &Use| {
        one.conflicts_with(other)
            && time(one.step) == time(other.step)
            && !order.is_fixed(one.step, other.step)
    };
    let racing: Vec<bool> = uses.iter().map(|one| uses.iter().any(|other| races_with(one, other))).collect();
    let leads_to_race = |at: usize| {
        let own = &uses[at];
        let next = (at + 1..uses.len()).find(|&it| uses[it].thread == own.thread && uses[it].is_at(own));
        own.only_reads() && next.is_some_and(|next| racing[next] && !uses[next].only_reads())
    };
    let mut steps: Vec<Step> =
        (0..uses.len()).filter(|&at| racing[at] || leads_to_race(at)).map(|at| uses[at].step).collect();
    if causes.contains(&Shared::Variables) {
        steps.extend(order.races.iter().filter(|&&[one, other]| time(one) == time(other)).flatten());
    }
    steps.sort_unstable();
    steps.dedup();
    steps
}

impl Use {
    fn of(recording: &OzRecording, step: Step) -> Use {
        let access = recording.wanted_access(step).or_else(|| recording.access(step));
        Use { step, thread: recording.machine.history().thread(step), access }
    }

    fn only_reads(&self) -> bool {
        self.access.is_some_and(|access| access.deed == Deed::Reads)
    }

    /// Whether both print, or both use the same entity, or the same part of it.
    fn is_at(&self, other: &Use) -> bool {
        match (self.access, other.access) {
            (Some(one), Some(other)) => {
                one.entity == other.entity && one.key.zip(other.key).is_none_or(|(one, other)| one == other)
            }
            (one, other) => one.is_none() && other.is_none(),
        }
    }

    fn conflicts_with(&self, other: &Use) -> bool {
        self.is_at(other) && !(self.only_reads() && other.only_reads())
    }
}
