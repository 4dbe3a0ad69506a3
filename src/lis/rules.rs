//! The rules of the LIS machine. Each step applies one of them.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepRule {
    Skip,
    Assign,
    Sequence,
    If,
    While,
    Newvar,
    Restore,
    Catchin,
    Fail,
    Handler,
    Output,
    Input,
    Suspend,
    Feed,
}

impl StepRule {
    pub const ALL: [StepRule; 14] = [
        StepRule::Skip,
        StepRule::Assign,
        StepRule::Sequence,
        StepRule::If,
        StepRule::While,
        StepRule::Newvar,
        StepRule::Restore,
        StepRule::Catchin,
        StepRule::Fail,
        StepRule::Handler,
        StepRule::Output,
        StepRule::Input,
        StepRule::Suspend,
        StepRule::Feed,
    ];

    /// The name and the meaning of each rule, in the order of [`StepRule::ALL`].
    pub const DESCRIPTIONS: [(&str, &str); StepRule::ALL.len()] = {
        let mut descriptions = [("", ""); StepRule::ALL.len()];
        let mut index = 0;
        while index < descriptions.len() {
            descriptions[index] = StepRule::ALL[index].name_and_meaning();
            index += 1;
        }
        descriptions
    };

    pub fn name(self) -> &'static str {
        let (name, _) = self.name_and_meaning();
        name
    }

    const fn name_and_meaning(self) -> (&'static str, &'static str) {
        match self {
            StepRule::Skip => ("skip", "does nothing"),
            StepRule::Assign => ("assign", "gives a variable a new value"),
            StepRule::Sequence => ("sequence", "splits two commands into two frames"),
            StepRule::If => ("if", "pushes one of two branches"),
            StepRule::While => ("while", "pushes the body before the loop, or ends the loop"),
            StepRule::Newvar => ("newvar", "sets a local and leaves a frame to restore it"),
            StepRule::Restore => ("restore", "puts back the value that a local hid"),
            StepRule::Catchin => ("catchin", "pushes a handler frame, then the body"),
            StepRule::Fail => ("fail", "unwinds the stack to a handler"),
            StepRule::Handler => ("handler", "drops a handler frame that was not needed"),
            StepRule::Output => ("output", "writes a number"),
            StepRule::Input => ("input", "reads a number into a variable"),
            StepRule::Suspend => ("suspend", "waits, because no input is left"),
            StepRule::Feed => ("feed", "adds a number to the input"),
        }
    }
}
