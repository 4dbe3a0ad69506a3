//! The end of a chapter: the stack and the state, without their past.

use super::{Frame, Machine, Role};
use crate::lis::expression::Integer;
use crate::lis::program::Command;
use crate::trace::{Step, Versions, reuse_memory};

impl Machine {
    pub fn collected(&self) -> Machine {
        let now = self.now();
        let mut frames: Vec<Frame> = self.frames(now).chain([self.frame(0)]).collect();
        frames.reverse();
        frames.iter_mut().for_each(|frame| frame.below = frame.depth.saturating_sub(1));
        // Each variable keeps its value, the value before that, and the values that a frame will restore.
        let mut kept: Vec<Vec<_>> = self
            .versions
            .iter()
            .map(|all| all.before(now).into_iter().chain(all.at(now)).collect())
            .collect();
        for frame in &frames {
            if let (Role::Restore(entered), &Command::Newvar(variable, ..)) =
                (frame.role, self.program.command(frame.command))
            {
                kept[variable].extend(self.versions[variable].at(entered - 1));
            }
        }
        let version_bytes = kept.iter().flatten().map(|(_, value)| 64 + value.bits() as usize / 8).sum();
        let versions = |mut kept: Vec<&(Step, Integer)>| -> Versions<Integer> {
            kept.sort_by_key(|(step, _)| *step);
            kept.dedup_by(|one, other| std::ptr::eq(*one, *other));
            kept.into_iter().cloned().collect()
        };
        Machine {
            program: self.program.clone(),
            options: self.options.clone(),
            first: now,
            tops: vec![frames.len() as u32 - 1],
            frames,
            state: self.state.clone(),
            versions: kept.into_iter().map(versions).collect(),
            output: self.output.passed_on(Clone::clone),
            input: self.input.clone(),
            reads: self.reads.clone(),
            failures: Vec::new(),
            suspensions: self.suspensions.clone(),
            feeds: self.feeds.clone(),
            evaluator: self.evaluator.clone(),
            pending: self.pending.clone(),
            version_bytes,
            ..*self
        }
    }

    /// Moves into the memory of a machine that is no longer needed.
    pub fn reuse_memory_of(&mut self, old: Machine) {
        reuse_memory(&mut self.frames, old.frames, 0);
        reuse_memory(&mut self.tops, old.tops, 0);
        self.versions.iter_mut().zip(old.versions).for_each(|(own, old)| own.reuse_memory(old));
    }

    /// Everything that determines what the run does from here on.
    pub fn canonical_state(&self) -> Vec<u32> {
        let now = self.now();
        let is_fed_later = self.pending.iter().any(|(step, _)| step.is_some());
        let mut words = [self.output.len(), self.reads.len(), self.suspensions.len(), self.pending.len()]
            .map(|count| count as u32)
            .to_vec();
        words.extend([if is_fed_later { now.0 } else { 0 }, self.top(now).depth]);
        words.extend(self.frames(now).flat_map(|frame| [frame.command, u32::from(frame.role == Role::Run)]));
        let restored = self.frames(now).filter_map(|frame| Some(self.restored_by(frame)?.1));
        for value in self.state.iter().cloned().chain(restored) {
            let (sign, digits) = value.big().to_u32_digits();
            words.extend([sign as u32, digits.len() as u32].into_iter().chain(digits));
        }
        words
    }
}
