//! The names of temporaries. A temporary is named after what it holds.

use num_traits::ToPrimitive;

use crate::oz::kernel::Purpose;
use crate::oz::syntax::{Literal, Name, Node, Operator, Phrase};
use crate::source::Span;

const NUMBERS: [&str; 11] =
    ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten"];
const POSITIONS: [&str; 3] = ["First", "Second", "Third"];
/// A longer name would leave too little room for the values beside it.
const LONGEST_WORD: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Value,
    Test,
    Result,
    Procedure,
    Else,
    Loop,
    Object,
    Message,
}

/// How a temporary should be called.
#[derive(Clone)]
pub enum Word {
    /// This word, with a number if the word is taken.
    Plain(String),
    /// The first of these words that the program does not use for something else.
    OneOf(&'static [&'static str]),
    /// `R1`, `R2`, …, since `R` is a function's own result.
    Returned,
    /// `A`, `B`, `C`, `D`, `A1`, …, as on the slides.
    Letter,
}

pub const RESULTS: &[&str] = &["R", "Res", "Result"];

#[derive(Clone)]
pub struct NameHint {
    pub kind: Kind,
    pub word: Word,
    pub purpose: Purpose,
}

impl Kind {
    /// The names of format version 1, which the feeds of its replays may use.
    pub fn letters(self) -> &'static [&'static str] {
        match self {
            Kind::Value => &["A", "B", "C", "D"],
            Kind::Test => &["T"],
            Kind::Result => &["R"],
            Kind::Procedure => &["P"],
            Kind::Else => &["Else"],
            Kind::Loop => &["Next"],
            Kind::Object => &["Self"],
            Kind::Message => &["M"],
        }
    }

    /// The hint for a temporary that holds the value of a phrase.
    pub fn of(self, phrase: &Phrase) -> NameHint {
        let word = if self == Kind::Test { TEST } else { word(phrase) };
        NameHint { kind: self, word, purpose: Purpose::Holds(phrase.span) }
    }

    /// The hint for a temporary whose value has no text in the source.
    pub fn called(self, word: &str) -> NameHint {
        NameHint { kind: self, word: Word::Plain(word.to_owned()), purpose: Purpose::Holds(Span::NONE) }
    }
}

const TEST: Word = Word::OneOf(&["T", "Test"]);

impl NameHint {
    pub fn result() -> NameHint {
        NameHint { kind: Kind::Result, word: Word::OneOf(RESULTS), purpose: Purpose::Result }
    }

    pub fn object() -> NameHint {
        NameHint { purpose: Purpose::Object, ..Kind::Object.called("Self") }
    }

    /// Names the temporary after a feature or an identifier instead, if that makes a valid word.
    pub fn after(self, name: Option<&str>) -> NameHint {
        match name.and_then(capitalised) {
            Some(word) => NameHint { word: Word::Plain(word), ..self },
            None => self,
        }
    }

    /// Names the temporary of an argument after its parameter. The parameters `X`, `Y` and `Z` say nothing
    /// about what they hold, so a number gets a letter there, as in `{Max 3 5 C}` on the slides.
    pub fn passed(self, argument: &Phrase, parameter: Option<&str>) -> NameHint {
        match (argument.node(), parameter) {
            (Node::Literal(Literal::Integer(_)), Some("X" | "Y" | "Z")) => {
                NameHint { word: Word::Letter, ..self }
            }
            (Node::Operation(Operator::Select, operands), _) if operands[1].atom().is_some() => self,
            _ => self.after(parameter),
        }
    }
}

/// Whether format version 1 could have made this identifier.
pub fn was_temporary(identifier: &str) -> bool {
    use Kind::{Else, Loop, Message, Object, Procedure, Result, Test, Value};
    let stem = identifier.trim_end_matches(|c: char| c.is_ascii_digit());
    [Value, Test, Result, Procedure, Else, Loop, Object, Message]
        .iter()
        .any(|kind| kind.letters().contains(&stem))
}

/// `left` gives `Left`, and `Acc2` gives `Acc`.
fn capitalised(name: &str) -> Option<String> {
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.len() <= LONGEST_WORD
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    plain.then(|| name[..1].to_ascii_uppercase() + &name[1..])
}

fn word(mut phrase: &Phrase) -> Word {
    while let Node::Thread(inner) | Node::Unify(_, inner) = phrase.node() {
        phrase = inner;
    }
    let after = |name: Option<&Name>, otherwise: &str| {
        Word::Plain(name.and_then(|name| capitalised(name)).unwrap_or_else(|| otherwise.to_owned()))
    };
    let counted = |phrase: &Phrase, words: &[&'static str], first: usize| match phrase.node() {
        Node::Literal(Literal::Integer(number)) => words.get(number.to_usize()?.checked_sub(first)?).copied(),
        _ => None,
    };
    let word = match phrase.node() {
        Node::Identifier(name) | Node::Escaped(name) => return after(Some(name), "Copy"),
        Node::Wildcard => "Unused",
        Node::Literal(Literal::Atom(atom)) => return after(Some(atom), "Atom"),
        Node::Literal(Literal::Integer(_) | Literal::Float(_)) => {
            counted(phrase, &NUMBERS, 0).unwrap_or("Num")
        }
        Node::Literal(Literal::Boolean(true)) => "True",
        Node::Literal(Literal::Boolean(false)) => "False",
        Node::Literal(Literal::Unit) => "Unit",
        Node::Record { label, .. } if label.atom().is_some_and(|label| &**label == "#") => "Pair",
        Node::Record { label, .. } => return after(label.atom(), "Record"),
        Node::List { .. } => "List",
        Node::Procedure(procedure) if procedure.function => "Fun",
        Node::Procedure(_) => "Proc",
        Node::Class(_) => "Class",
        Node::Functor(_) => "Functor",
        Node::AndThen(..) | Node::OrElse(..) => return TEST,
        Node::Operation(operator, operands) => match operator {
            Operator::Add => "Sum",
            Operator::Subtract => "Diff",
            Operator::Multiply => "Product",
            Operator::Divide | Operator::Div => "Quotient",
            Operator::Mod => "Remainder",
            Operator::Negate => "Negated",
            Operator::Select => {
                return after(operands[1].atom(), counted(&operands[1], &POSITIONS, 1).unwrap_or("Field"));
            }
            Operator::Access => return after(operands[0].atom(), "Content"),
            Operator::ReadOnly => "View",
            Operator::Assign | Operator::Put => "Old",
            Operator::Less
            | Operator::AtMost
            | Operator::Greater
            | Operator::AtLeast
            | Operator::Equal
            | Operator::Unequal => return TEST,
        },
        _ => return Word::Returned,
    };
    Word::Plain(word.to_owned())
}
