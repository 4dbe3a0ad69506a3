//! Who has the keys.

use ratatui_textarea::TextArea;

use super::host::Ending;
use crate::trace::quiz::Asked;
use crate::trace::seek::Seek;
use crate::trace::{Decision, Evaluated, Heading, Step, ThreadId, VariableId};

pub enum Mode {
    Stepping,
    Busy(Job),
    Quiz(Quiz),
    Overlay(Overlay),
    Prompt(Box<Prompt>),
}

/// The mode that has the keys, over those that get them back when it ends.
#[derive(Default)]
pub struct Modes(Vec<Mode>);

impl Modes {
    pub fn top(&self) -> &Mode {
        self.0.last().unwrap_or(&Mode::Stepping)
    }

    pub fn top_mut(&mut self) -> Option<&mut Mode> {
        self.0.last_mut()
    }

    /// It takes the place of one of its own kind.
    pub fn enter(&mut self, mode: Mode) {
        self.0.retain(|other| std::mem::discriminant(other) != std::mem::discriminant(&mode));
        self.0.push(mode);
    }

    pub fn leave(&mut self) -> Mode {
        self.0.pop().unwrap_or(Mode::Stepping)
    }

    /// Ends whatever is about a run that has been replaced. What is being typed stays.
    pub fn keep_prompt(&mut self) {
        self.0.retain(|mode| matches!(mode, Mode::Prompt(_)));
    }

    /// Gives the keys to `mode` once the line that is being typed has been answered.
    pub fn enter_under_prompt(&mut self, mode: Mode) {
        let prompt = self.0.pop_if(|top| matches!(top, Mode::Prompt(_)));
        self.enter(mode);
        self.0.extend(prompt);
    }

    pub fn quiz(&self) -> Option<&Quiz> {
        self.0.iter().find_map(|mode| if let Mode::Quiz(quiz) = mode { Some(quiz) } else { None })
    }

    pub fn overlay(&self) -> Option<&Overlay> {
        self.0.iter().find_map(|mode| if let Mode::Overlay(overlay) = mode { Some(overlay) } else { None })
    }

    pub fn overlay_mut(&mut self) -> Option<&mut Overlay> {
        self.0
            .iter_mut()
            .find_map(|mode| if let Mode::Overlay(overlay) = mode { Some(overlay) } else { None })
    }

    pub fn close_overlay_if(&mut self, is_outdated: impl Fn(&Overlay) -> bool) {
        self.0.retain(|mode| !matches!(mode, Mode::Overlay(overlay) if is_outdated(overlay)));
    }

    pub fn take_job(&mut self) -> Option<Job> {
        let at = self.0.iter().position(|mode| matches!(mode, Mode::Busy(_)))?;
        if let Mode::Busy(job) = self.0.remove(at) { Some(job) } else { None }
    }

    /// Work goes on under whatever has been opened meanwhile.
    pub fn set_job(&mut self, job: Job) {
        self.take_job();
        self.0.insert(0, Mode::Busy(job));
    }
}

/// Something over the stage that takes the keys until it is closed.
pub enum Overlay {
    Text {
        title: String,
        lines: Vec<String>,
        scroll: usize,
    },
    Help {
        scroll: usize,
    },
    /// A variable in full. `trail` ends with it, and `selected` is one of its references.
    Value {
        trail: Vec<VariableId>,
        selected: usize,
        scroll: usize,
    },
    List {
        list: List,
        selected: usize,
    },
    Calls,
    /// Every action whose name holds the words typed.
    Palette {
        filter: String,
        selected: usize,
    },
}

pub enum List {
    Suspensions,
    Branches,
    Bookmarks,
    Movers(Vec<ThreadId>),
    Outline(Vec<Heading>),
    /// With the score.
    Mistakes(String, Vec<Mistake>),
}

pub struct Prompt {
    pub asking: Asking,
    pub input: TextArea<'static>,
    /// What stands over the line.
    pub reply: Option<Reply>,
    /// How far back in the history the text is from, and what was being typed before.
    pub recalled: (usize, String),
}

pub enum Reply {
    /// Why the last answer was not accepted.
    Complaint(String),
    Completions(Vec<String>),
    /// What an expression came to, and the decision that steps into it, if the run has its names.
    Value {
        text: String,
        evaluated: Box<Evaluated>,
        into: Option<Decision>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Asking {
    Step,
    Line,
    Search,
    Text,
    Filter,
    Feed,
    Note,
    /// With how to end once it is saved.
    Destination(Option<Ending>),
    // These two are answered with one key.
    Overwrite(String, Option<Ending>),
    Abandon(Ending),
}

pub struct Quiz {
    pub round: Vec<Asked>,
    /// Which of those is on show.
    pub index: usize,
    pub typing: String,
    /// The answer to it, once there is one.
    pub given: Option<String>,
    pub mistakes: Vec<Mistake>,
}

pub struct Mistake {
    /// The state in which it was asked.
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

/// Work towards a move, which any key cancels.
pub enum Job {
    /// With what to say if there is no such state, and whether Backspace should lead back.
    Seek {
        seek: Seek,
        otherwise: String,
        jump: bool,
    },
    Difference {
        checked: Step,
    },
}
