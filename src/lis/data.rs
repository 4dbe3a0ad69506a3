//! The variables as values, and the frames as work. A datum is a variable's number.

use super::recording::LisRecording;
use crate::trace::{Data, Datum, Frame, Kind, Look, Stacks, Step, Stores, Structure, Unbound, Work};

const LONGEST_TEXT: usize = 200;

impl Data for LisRecording {
    fn structure(&self, step: Step, datum: Datum, _: usize) -> Structure {
        let changed = self.variable(step, datum.0).bound.unwrap_or(0);
        let old = changed
            .checked_sub(1)
            .map(|before| format!("was {}", self.summary(before, datum, 20, Unbound::Blank)));
        Structure {
            identity: datum,
            kind: Kind::Atom,
            title: self.summary(step, datum, LONGEST_TEXT, Unbound::Blank),
            remark: self.remark(step, datum.0).or(old).unwrap_or_default(),
            parts: Vec::new(),
            omitted: 0,
            changed,
        }
    }

    fn summary(&self, step: Step, datum: Datum, most: usize, _: Unbound) -> String {
        self.value(step, datum.0, Look::line(most))
    }

    fn identifiers(&self, _: Step, frame: Option<Frame>) -> Vec<(String, Datum)> {
        self.program.names.iter().filter(|_| frame.is_none()).cloned().zip((0..).map(Datum)).collect()
    }

    fn work(&self, _: Step, frame: Frame, _: bool) -> Work {
        Work { text: self.statement(frame, Look::line(LONGEST_TEXT)), ..Work::default() }
    }
}
