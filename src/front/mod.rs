//! What the front ends share: the built-in examples, the way from a program's texts to its run, and the
//! screen for a program that was refused. Nothing here touches the outside.

pub mod examples;
pub mod grade;
mod loaded;
mod pack;
pub mod refused;

pub use loaded::{Loaded, has_extension};
