//! The variables as values, and the frames as work. A datum is a variable's number.

use super::recording::LisRecording;
use crate::trace::{
    Data, Datum, Frame, Kind, Look, Stacks, Step, Stores, Structure, VariableId, Wording, Work,
};

const LONGEST_TEXT: usize = 200;

impl Data for LisRecording {
    fn structure(&self, step: Step, datum: Datum, _: usize) -> Structure {
        let bound = self.variable(step, VariableId(datum.0)).bound;
        let changed = bound.unwrap_or(Step::START);
        let old = changed
            .previous()
            .map(|before| format!("was {}", self.summary(before, datum, 20, Wording::Plain)));
        Structure {
            identity: datum,
            variable: Some(VariableId(datum.0)),
            kind: Kind::Atom,
            title: self.summary(step, datum, LONGEST_TEXT, Wording::Plain),
            remark: self.shadowed(step, VariableId(datum.0)).or(old).unwrap_or_default(),
            parts: Vec::new(),
            omitted: 0,
            bound,
            changed,
        }
    }

    fn summary(&self, step: Step, datum: Datum, most: usize, _: Wording) -> String {
        self.machine.value(datum.0 as usize, step).text(most)
    }

    fn identifiers(&self, _: Step, frame: Option<Frame>) -> Vec<(String, Datum)> {
        self.program.names.iter().filter(|_| frame.is_none()).cloned().zip((0..).map(Datum)).collect()
    }

    fn work(&self, step: Step, frame: Frame, _: bool) -> Work {
        Work { text: self.statement(step, frame, Look::line(LONGEST_TEXT)), ..Work::default() }
    }
}
