//! The modes of the screen. The mode on top receives the keys.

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

/// A stack of modes. The top one receives the keys. When it ends, the one below receives them again.
#[derive(Default)]
pub struct Modes(Vec<Mode>);

impl Modes {
    pub fn top(&self) -> &Mode {
        self.0.last().unwrap_or(&Mode::Stepping)
    }

    pub fn top_mut(&mut self) -> Option<&mut Mode> {
        self.0.last_mut()
    }

    /// Puts a mode on top, and removes any other mode of the same kind.
    pub fn enter(&mut self, mode: Mode) {
        self.0.retain(|other| std::mem::discriminant(other) != std::mem::discriminant(&mode));
        self.0.push(mode);
    }

    pub fn leave(&mut self) -> Mode {
        self.0.pop().unwrap_or(Mode::Stepping)
    }

    /// Ends every mode but a prompt, because the others are about a run that has been replaced.
    pub fn keep_prompt(&mut self) {
        self.0.retain(|mode| matches!(mode, Mode::Prompt(_)));
    }

    /// Enters a mode. If a prompt is open, it keeps the keys until it has been answered.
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

    /// Puts the job at the bottom of the stack, so that whatever is open keeps the keys.
    pub fn set_job(&mut self, job: Job) {
        self.take_job();
        self.0.insert(0, Mode::Busy(job));
    }
}

/// Something that covers the view, and receives the keys until it is closed.
pub enum Overlay {
    Text {
        title: String,
        lines: Vec<String>,
        scroll: usize,
    },
    Help {
        scroll: usize,
    },
    /// The last variable of `path`, in full. The user came to it through the earlier ones. `selected` is a
    /// position among its references.
    Value {
        path: Vec<VariableId>,
        selected: usize,
        scroll: usize,
    },
    List {
        list: List,
        selected: usize,
    },
    Calls,
    /// The list of the actions whose names contain the words typed.
    Palette {
        filter: String,
        selected: usize,
    },
}

pub enum List {
    Suspensions,
    Branches,
    Bookmarks,
    RunnableThreads(Vec<ThreadId>),
    Outline(Vec<Heading>),
    /// The score of a round of the quiz, and its mistakes.
    Mistakes(String, Vec<Mistake>),
}

pub struct Prompt {
    pub kind: PromptKind,
    pub input: TextArea<'static>,
    /// The reply that is shown above the line.
    pub reply: Option<Reply>,
    /// How far back in the history the text is from. It is 0 for a new text.
    pub recalled: usize,
    /// The new text that was being typed before an old one was recalled.
    pub draft: String,
}

pub enum Reply {
    /// Why the last answer was not accepted.
    Error(String),
    Completions(Vec<String>),
    /// The value of an expression. `into` is the decision that steps into the expression, if the run has a
    /// state in which its names exist.
    Value {
        text: String,
        evaluated: Box<Evaluated>,
        into: Option<Decision>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PromptKind {
    Step,
    Line,
    Search,
    Text,
    Filter,
    Feed,
    Note,
    /// The name of the file to save. The screen may have to end after saving.
    Destination(Option<Ending>),
    // These two are answered with one key.
    Overwrite(String, Option<Ending>),
    Abandon(Ending),
}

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

/// Long work that ends in a move. Any key cancels it.
pub enum Job {
    /// A search for a state. `otherwise` is shown if there is none. `jump` says whether Backspace should lead
    /// back.
    Seek {
        seek: Seek,
        otherwise: String,
        jump: bool,
    },
    Difference {
        checked: Step,
    },
}
