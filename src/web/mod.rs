//! The front end for a browser. The page sends an `Order` and receives `News`, both as JSON. The page's own code
//! is in `page/`.

#[cfg(feature = "web")]
mod bindings;
mod commands;
mod input;
pub mod link;
mod paint;
mod protocol;
mod stepper;
mod upload;
mod workspace;

pub use stepper::Stepper;

// `protocol` takes these from here, because the generator of its TypeScript types has no other layers.
use crate::export::replay::SavedFile;
use crate::oz::answers::Verdict;
