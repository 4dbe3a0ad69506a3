//! What the screen asks of its front end.

use crate::source::Sources;
use crate::trace::session::Notes;
use crate::trace::{Options, Recording, Refusal};

/// What only the front end's loop can do.
pub enum Request {
    End(Ending),
    /// Lets the user edit this file at this line.
    Edit(String, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Quit,
    Examples,
}

/// What the screen needs from the outside world.
pub trait Host {
    /// Whether the program's files have changed since this was last asked.
    fn has_changed(&mut self) -> bool;
    fn reload(&mut self) -> Result<Box<dyn Recording>, Refusal>;
    fn options(&self) -> Options;
    /// Starts a new run of the same text with these options. They stay in force unless they are refused.
    fn rerun(&mut self, options: Options) -> Result<Box<dyn Recording>, Refusal>;
    fn usual_destination(&self) -> String;
    /// Whether saving there would replace a file other than this session's own.
    fn would_overwrite(&self, destination: &str) -> bool;
    /// Saves a replay. Returns the name of the file that it wrote.
    fn save(&mut self, destination: &str, sources: &Sources, notes: Notes) -> Result<String, String>;
    /// Checks that a file can be edited. The error says why it cannot.
    fn check_editable(&self, file: &str) -> Result<(), String>;
}
