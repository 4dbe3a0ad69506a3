//! What the screen knows. Nothing here handles an event or draws.

mod action;
mod app;
mod calls;
mod chart;
mod dialogue;
mod drawn;
mod ending;
mod environment;
mod host;
mod mode;
mod overlays;
mod panes;
mod prompt;
mod quiz;
mod rows;
mod scene;
mod settings;
mod sizes;
mod store;
mod values;

pub use action::{Action, MoveTo, View};
pub use app::{
    App, Comparison, FIRST_SLICE_STEPS, LONGEST_TEXT, PLAY_INTERVALS, PendingSession, Postponed, Search,
    WaitEnd,
};
pub use calls::Calls;
pub use dialogue::{Answer, Dialogue, Listed, Topic};
pub use drawn::{Colours, Drawn, Target, Token};
pub use ending::Sections;
pub use host::{Ending, Host, Request};
pub use mode::{Job, Mode};
pub use overlays::{List, Overlay};
pub use panes::{Breakpoint, CallText, Filter, Garbage, Outcome, Pane, PaneState, Pin};
pub use prompt::{Prompt, PromptKind, Reply};
pub use quiz::{Mistake, Quiz};
pub use rows::Rows;
pub use scene::Scene;
pub use settings::Settings;
pub use sizes::PaneSizes;
pub use values::{CallRows, Drawing};
