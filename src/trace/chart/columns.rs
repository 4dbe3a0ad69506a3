//! Which threads get a column of the chart, and which share one.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::trace::{Event, Party, Recording, Step, ThreadId};

/// Threads that run the same code share a column if there are more than `MANY`, and each has at most `SHORT` events
/// on average. If the program does not tell them apart, `SEVERAL` are enough.
const MANY: usize = 8;
const SEVERAL: usize = 3;
const SHORT: usize = 8;

pub struct Column {
    pub name: String,
    /// How many threads share it. A lazy producer counts as one.
    pub count: usize,
    /// The step that made the first of them.
    pub birth: Step,
    /// It is None if several threads take turns in the column.
    pub thread: Option<ThreadId>,
}

impl Column {
    /// Its name, with the number of its threads if there are several.
    pub fn title(&self) -> String {
        if self.count > 1 { format!("{} ×{}", self.name, self.count) } else { self.name.clone() }
    }
}

pub(super) struct Columns {
    pub all: Vec<Column>,
    /// The column of each party, by its birth.
    positions: FxHashMap<Step, usize>,
}

/// The parties that run the same code.
#[derive(Default)]
struct Kind {
    members: Vec<Party>,
    events: usize,
    is_folded: bool,
}

impl Columns {
    /// The columns are the same for all rows, if there is room for that. Otherwise only the threads of the rows that
    /// are `shown` get one, and those that are still too many share the last.
    pub fn of(
        recording: &dyn Recording,
        events: &[Event],
        shown: &[&Event],
        latest: Step,
        most: usize,
    ) -> Columns {
        let most = most.max(2);
        let parties = |event: &Event| {
            [Some(event.from), event.to].into_iter().flatten().filter(move |it| it.birth <= latest)
        };
        let mut kinds = kinds(events.iter().flat_map(parties));
        for kind in kinds.iter_mut().filter(|kind| kind.events <= SHORT * kind.members.len()) {
            let is_alike = |party: &Party| recording.profile(party.thread).name.number.is_some();
            kind.is_folded = kind.members.len() > MANY
                || (kind.members.len() >= SEVERAL && kind.members.iter().all(is_alike));
        }
        let mut groups: Vec<&[Party]> = kinds
            .iter()
            .flat_map(|kind| kind.members.chunks(if kind.is_folded { usize::MAX } else { 1 }))
            .collect();
        groups.sort_by_key(|group| group[0].birth);
        let mut positions: FxHashMap<Step, usize> = groups
            .iter()
            .enumerate()
            .flat_map(|(at, group)| group.iter().map(move |party| (party.birth, at)))
            .collect();
        let mut others = Vec::new();
        if groups.len() > most {
            let mut uses = vec![0; groups.len()];
            shown.iter().copied().flat_map(parties).for_each(|party| uses[positions[&party.birth]] += 1);
            let mut used: Vec<usize> = (0..groups.len()).filter(|&at| uses[at] > 0).collect();
            if used.len() > most {
                used.sort_by_key(|&at| Reverse(uses[at]));
                others = used.split_off(most - 1).into_iter().flat_map(|at| groups[at]).copied().collect();
                used.sort_unstable();
            }
            groups = used.into_iter().map(|at| groups[at]).collect();
            let all = groups.iter().copied().chain([&others[..]]).enumerate();
            positions =
                all.flat_map(|(at, group)| group.iter().map(move |party| (party.birth, at))).collect();
        }
        let mut all: Vec<Column> = groups.into_iter().map(|group| column(recording, group)).collect();
        all.extend(
            (!others.is_empty()).then(|| Column { name: "others".to_owned(), ..column(recording, &others) }),
        );
        Columns { all, positions }
    }

    /// The party must be in one of the rows that are shown.
    pub fn position(&self, party: Party) -> usize {
        self.positions[&party.birth]
    }
}

/// Groups the parties by their code. Each is listed once.
fn kinds(parties: impl Iterator<Item = Party>) -> Vec<Kind> {
    let mut kinds = FxHashMap::<u32, Kind>::default();
    let mut seen = rustc_hash::FxHashSet::default();
    for party in parties {
        let kind = kinds.entry(party.kind).or_default();
        kind.events += 1;
        kind.members.extend(seen.insert(party.birth).then_some(party));
    }
    kinds.values_mut().for_each(|kind| kind.members.sort_by_key(|party| party.birth));
    kinds.into_values().collect()
}

fn column(recording: &dyn Recording, members: &[Party]) -> Column {
    let first = members[0];
    let name = recording.profile(first.thread).name;
    Column {
        name: if members.len() > 1 { name.kind } else { name.to_string() },
        count: members.len(),
        birth: members.iter().map(|party| party.birth).fold(first.birth, Step::min),
        thread: (members.len() == 1 && !first.is_lazy).then_some(first.thread),
    }
}
