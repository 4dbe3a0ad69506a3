//! A file of a program, as a replay and the page keep it.
//!
//! The generator of the page's types compiles this module too, so it must use nothing else from this crate.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct SavedFile {
    pub name: String,
    pub text: String,
}
