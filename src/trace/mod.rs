//! The interface between a language and the readers of its runs. Nothing here imports a language.
//!
//! State *n* is the state after step *n*, and state 0 is the start. Every question takes the
//! state it is about, so a reader moves through time by changing one number.
//!
//! A [`Recording`] is one chapter, and a [`run::Run`] is a sequence of chapters. A chapter answers for its
//! own states and steps, and for the earlier calls that its frames name. Frames, data, variables and entries
//! are handles that are valid in one chapter. The numbers of steps, threads, lines and suspension points are
//! valid in all.

pub mod active_calls;
pub mod anchor;
pub mod call_end;
pub mod calls;
pub mod census;
mod chapter;
pub mod chart;
mod data;
mod derived;
pub mod drawing;
mod ids;
mod info;
mod limit_messages;
mod limits;
mod log;
pub mod notation;
mod optional;
mod options;
mod outline;
pub mod picture;
pub mod quiz;
pub mod raising;
pub mod reach;
mod recording;
mod refusal;
pub mod restore;
pub mod rows;
pub mod run;
pub mod seek;
pub mod session;
pub mod sheet;
pub mod shorten;
mod step;
pub mod streams;

pub use chapter::*;
pub use data::*;
pub use derived::MOST_LIBRARY_STEPS;
pub use ids::{ThreadId, VariableId};
pub(crate) use ids::{id_type, index_type};
pub use info::*;
pub use limits::*;
pub use log::*;
pub use optional::*;
pub use options::*;
pub use outline::*;
pub use recording::*;
pub use refusal::*;
pub use step::Step;

/// The first index below `count` for which `before` is false, or else `count`. `before` must be true for all
/// the indices before that one, and false for all after it.
pub fn bisect(count: usize, before: impl Fn(usize) -> bool) -> usize {
    let mut low = 0;
    let mut high = count;
    while low < high {
        let middle = low + (high - low) / 2;
        if before(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
