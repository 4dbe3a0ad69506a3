//! The front end for a browser. The page gives orders and hears news, both as JSON; `page/` has its side.

#[cfg(feature = "web")]
mod bindings;
mod commands;
pub mod link;
mod paint;
mod protocol;
mod stepper;
mod upload;
mod workspace;

pub use stepper::Stepper;
