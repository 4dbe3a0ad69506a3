//! Oz: from text to kernel language to a recorded run. Nothing here knows a terminal or a disk.

pub mod answers;
mod compile;
mod doubt;
mod explain;
pub mod explore;
mod feeding;
mod flow;
mod functors;
mod kernel;
mod library;
mod machine;
mod notebook;
mod older_parts;
mod probe;
mod recording;
mod store;
mod syntax;

pub use compile::{Compiled, compile};
pub use explain::explain;
pub use feeding::names_old_temporary;
#[cfg(feature = "harness")]
pub use library::procedures as library_procedures;
pub use older_parts::update_places;
pub use recording::{OzRecording, Recompile};
