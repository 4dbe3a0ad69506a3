//! What the front ends share: the built-in examples, and the way from a program's texts to its run.
//! Nothing here touches the outside.

pub mod examples;
pub mod grade;
mod loaded;
mod pack;

pub use loaded::{Loaded, has_extension};
