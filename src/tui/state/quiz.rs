//! A round of the quiz that is under way.

use crate::trace::Step;
use crate::trace::quiz::Asked;

pub struct Quiz {
    pub round: Vec<Asked>,
    /// The position in `round` of the question on show.
    pub index: usize,
    pub typing: String,
    /// The user's answer to that question, once there is one.
    pub given: Option<String>,
    pub mistakes: Vec<Mistake>,
}

pub struct Mistake {
    /// The state in which the question was asked.
    pub step: Step,
    pub prompt: String,
    pub right: String,
}

impl Quiz {
    pub fn asked(&self) -> &Asked {
        &self.round[self.index]
    }

    pub fn answered(&self) -> usize {
        self.index + usize::from(self.given.is_some())
    }
}
