//! ozstep shows a program running on the Oz kernel-language abstract machine, or on the machine for LIS.
//!
//! The library is the body of the `ozstep` binary. `docs/architecture.md` describes its layers.

// A browser has no use for what only the commands call.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

#[cfg(not(target_family = "wasm"))]
mod cli;
mod export;
mod front;
#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod harness;
mod lis;
mod oz;
mod source;
mod trace;
mod tui;
#[cfg(any(feature = "harness", feature = "web"))]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use cli::main;
