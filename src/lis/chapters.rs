//! A LIS recording as one chapter of a run.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::machine::Role;
use super::program::{Command, CommandId};
use super::recording::LisRecording;
use super::rules::StepRule;
use crate::trace::{
    Chapter, Collection, Contents, Decision, Limit, Recording, Step, ThreadId, of_same_language,
};

impl Chapter for LisRecording {
    fn bytes(&self) -> usize {
        self.machine.bytes()
    }

    fn copy(&self) -> Box<dyn Recording> {
        Box::new(self.clone())
    }

    fn start_next_chapter(&mut self, _: bool, most: usize) -> Option<Collection> {
        let next = Some(self.machine.collected()).filter(|machine| machine.bytes() <= most)?;
        let old = std::mem::replace(&mut self.machine, next);
        self.machine.reuse_memory_of(old);
        Some(Collection {
            copied: self.bytes(),
            live: self.program.names.len(),
            digest: FxBuildHasher.hash_one(self.canonical_state()),
        })
    }

    fn resume(&mut self, decisions: &[Decision], old: Option<Box<dyn Recording>>) {
        self.machine.replace_decisions(decisions);
        if let Some(old) = of_same_language::<LisRecording>(old) {
            self.machine.reuse_memory_of(old.machine);
        }
    }

    fn canonical_state(&self) -> Vec<u32> {
        self.machine.canonical_state()
    }

    fn stop(&mut self, limit: Limit) {
        self.machine.limit.get_or_insert(limit);
    }

    fn contents(&self, threads: &[ThreadId], until: Step) -> Contents {
        let machine = &self.machine;
        let program = &*self.program;
        let mut counts = vec![0; program.commands.len()];
        for frame in Step::all(machine.first()..until).map(|state| machine.top(state)) {
            counts[frame.command as usize] += u32::from(frame.role == Role::Run);
        }
        let is_in_chapter = |step: &&Step| (machine.first() + 1..=until).contains(step);
        for frame in machine.feeds.iter().filter(is_in_chapter).map(|&step| machine.top(step - 1)) {
            counts[frame.command as usize] -= u32::from(frame.role == Role::Run);
        }
        let is_run = |&command: &CommandId| {
            counts[command as usize] > 0
                || machine.frames(until).next().is_some_and(|top| top.command == command)
        };
        let statements: Vec<CommandId> = (0..counts.len() as CommandId).filter(is_run).collect();
        let begun = || {
            statements.iter().filter(|&&command| !matches!(program.command(command), Command::Sequence(..)))
        };
        let visits =
            || begun().map(|&command| (program.span(command).start, counts[command as usize])).collect();
        let has = |steps: &[Step]| steps.iter().any(|step| is_in_chapter(&step));
        let is_applied = |rule: StepRule| match rule {
            StepRule::Feed => has(&machine.feeds),
            StepRule::Suspend => has(&machine.suspensions),
            StepRule::Fail => has(&machine.failures),
            StepRule::Output => {
                machine.output.count_while(|(step, _)| step <= machine.first()) < machine.output.len()
            }
            _ => true,
        };
        Contents {
            begun: begun().map(|&command| program.span(command).start).collect(),
            rules: StepRule::ALL
                .into_iter()
                .enumerate()
                .fold(0, |all, (bit, rule)| all | u32::from(is_applied(rule)) << bit),
            has_exceptions: has(&machine.failures),
            visits: threads
                .iter()
                .map(|&thread| (thread, if thread == ThreadId::MAIN { visits() } else { Vec::new() }))
                .collect(),
            statements,
            ..Contents::default()
        }
    }
}
