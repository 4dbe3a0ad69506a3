//! The plain data in which a recording answers its readers, grouped like the traits that return it.

mod calls;
mod commentary;
mod look;
mod names;
mod stacks;
mod steps;
mod stores;
mod timeline;
mod traffic;

pub use calls::*;
pub use commentary::*;
pub use look::*;
pub use names::*;
pub use stacks::*;
pub use steps::*;
pub use stores::*;
pub use timeline::*;
pub use traffic::*;
