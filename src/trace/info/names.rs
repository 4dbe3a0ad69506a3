//! What the program calls its threads.

use std::fmt;

/// A name that is taken from the program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// Such as `Store`, `{Without 2}` or `line 7`.
    pub words: String,
    /// A number that tells it from others, if the program does not.
    pub number: Option<u32>,
    /// The words that it shares with the others of its kind, such as `{Without}`.
    pub kind: String,
}

/// What is true of a thread in every state.
#[derive(Clone, Debug)]
pub struct ThreadProfile {
    /// All the threads of one lazy producer have the same name.
    pub name: Name,
    /// The section that it works for in the last state.
    pub section: Option<usize>,
}

impl Name {
    pub fn plain(words: impl Into<String>) -> Name {
        let words = words.into();
        Name { kind: words.clone(), words, number: None }
    }

    /// The name of the thread with which a run starts.
    pub fn main() -> Name {
        Name::plain("main")
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.words)?;
        self.number.map_or(Ok(()), |number| write!(out, " ({number})"))
    }
}
