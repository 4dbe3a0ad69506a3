//! What a type error says was expected, where the advice for the error depends on that.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Integer,
    Float,
    Number,
    TwoIntegers,
    TwoFloats,
    TwoNumbers,
    /// Two values that can be ordered.
    TwoOrdered,
    Procedure,
    Cell,
    Table,
    VirtualString,
}

/// The exception holds these words as an atom, and a program can see them.
const WORDS: [(Expected, &str); 11] = [
    (Expected::Integer, "an integer"),
    (Expected::Float, "a float"),
    (Expected::Number, "a number"),
    (Expected::TwoIntegers, "two integers"),
    (Expected::TwoFloats, "two floats"),
    (Expected::TwoNumbers, "two integers or two floats"),
    (Expected::TwoOrdered, "two integers, two floats or two atoms"),
    (Expected::Procedure, "a procedure"),
    (Expected::Cell, "a cell"),
    (Expected::Table, "an array or a dictionary"),
    (Expected::VirtualString, "a virtual string: atoms, numbers and strings joined by #"),
];

impl Expected {
    pub fn words(self) -> &'static str {
        let (own, words) = WORDS[self as usize];
        debug_assert_eq!(own, self);
        words
    }

    /// The reverse of [`Expected::words`]. A program can raise such an exception too, so the atom is all there is.
    pub fn from_words(atom: &str) -> Option<Expected> {
        WORDS.iter().find(|&&(_, words)| words == atom).map(|&(expected, _)| expected)
    }
}
