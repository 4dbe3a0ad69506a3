//! The answers of [`Stores`](crate::trace::Stores): variables, the tables beside them, and the output.

use std::fmt;

use crate::source::text::subscript;
use crate::trace::{Datum, Step, VariableId};

/// What identifies a variable in every chapter. The language chooses the two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableKey(pub u32, pub u32);

/// Whether a chapter has a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    NotYet,
    Here(VariableId),
    Collected,
}

impl Presence {
    pub fn variable(self) -> Option<VariableId> {
        if let Presence::Here(variable) = self { Some(variable) } else { None }
    }
}

/// What is known of a variable without producing text.
#[derive(Clone, Copy, Debug)]
pub struct VariableInfo<'a> {
    pub name: VariableName<'a>,
    pub key: VariableKey,
    pub datum: Datum,
    pub created: Step,
    /// The step that gave it the binding that it has in the state asked about.
    pub bound: Option<Step>,
    pub library: bool,
}

/// The parts of a variable's name. It is written `x₁`, or `x′₁` for one of the library's.
#[derive(Clone, Copy, Debug)]
pub struct VariableName<'a> {
    pub stem: &'a str,
    pub is_primed: bool,
    /// Its number among the variables with that stem, in a language that has several.
    pub serial: Option<u32>,
}

impl fmt::Display for VariableName<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.stem)?;
        out.write_str(if self.is_primed { "′" } else { "" })?;
        self.serial.map_or(Ok(()), |serial| out.write_str(&subscript(serial)))
    }
}

/// A variable's row of the store, apart from its name.
#[derive(Clone, Debug)]
pub struct Binding {
    /// What it is bound to, with other variables by name.
    pub text: Option<String>,
    /// Something more to show beside it, such as the values that it hides.
    pub remark: Option<String>,
    /// For a variable that no identifier of the user's declared: what it stands for, if that can be said.
    pub generated: Option<String>,
}

/// The reasons for which a short list of the store may leave a variable out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Folding {
    /// A [look](Look::inline) may write its value wherever it is a part of another.
    pub can_inline: bool,
    /// It holds a procedure that has a name and has captured no data.
    pub is_definition: bool,
}

/// A variable's whole value, and the variables that it refers to.
#[derive(Clone, Debug, Default)]
pub struct Inspection {
    /// Its value, with other variables followed.
    pub value: String,
    /// The first few variables that its binding names.
    pub references: Vec<VariableId>,
}

/// The stores beside σ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    Triggers,
    Mutable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// It is empty if the table is a set, and not a map.
    pub key: String,
    pub text: String,
    pub written: Step,
}

impl Entry {
    pub fn line(&self) -> String {
        if self.key.is_empty() { self.text.clone() } else { format!("{} : {}", self.key, self.text) }
    }
}

#[derive(Clone, Debug)]
pub struct OutputLine {
    pub text: String,
    /// The step that began the line.
    pub step: Step,
    /// Whether the text may be different in a later state.
    pub live: bool,
    /// Whether it is the last line recorded, and still lacks its line break.
    pub is_open: bool,
}

/// A node of the graph of references. Kind 0 is a variable; the language numbers the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub kind: u8,
    pub index: u32,
}
