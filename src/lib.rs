//! ozstep shows a program running on the Oz kernel-language abstract machine, or on the machine for LIS.
//!
//! The library is the body of the `ozstep` binary. `docs/architecture.md` describes its layers.

mod cli;
mod export;
mod front;
#[cfg(any(test, feature = "harness"))]
#[doc(hidden)]
pub mod harness;
mod lis;
mod oz;
mod source;
#[cfg(test)]
mod tests;
mod trace;
mod tui;

pub use cli::main;
