//! LIS with failures: a small-step machine, and the denotational semantics beside it.

mod build;
mod chapters;
mod commentary;
mod data;
pub mod denotation;
mod expression;
mod grammar;
mod machine;
mod program;
mod recording;
mod rules;
mod syntax;
mod tokens;

pub use program::Program;
pub use recording::{LisRecording, zero_division};
pub use syntax::parse;
