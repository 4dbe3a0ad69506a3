//! The modes of the screen. The mode on top receives the keys.

use super::overlays::Overlay;
use super::prompt::Prompt;
use super::quiz::Quiz;
use crate::trace::Step;
use crate::trace::VariableKey;
use crate::trace::call_end::CallEnd;
use crate::trace::run::Pursuit;
use crate::trace::seek::Seek;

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

/// Long work that ends in a move. Any key cancels it.
pub enum Job {
    /// A search for a state. `otherwise` is shown if there is none. `jump` says whether Backspace should lead
    /// back.
    Seek {
        seek: Seek,
        otherwise: String,
        jump: bool,
        /// The variable to select there.
        selects: Option<VariableKey>,
    },
    /// A search for the step that ends a wait, or binds a variable. It goes on as a jump there.
    Follow {
        pursuit: Pursuit,
        otherwise: String,
        selects: Option<VariableKey>,
    },
    /// The same, for the result of a call.
    FollowCall(Box<CallEnd>),
    Difference {
        checked: Step,
    },
}
