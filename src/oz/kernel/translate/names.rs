//! New identifiers: short, and different from every one that the user wrote.

use rustc_hash::FxHashSet;

use crate::oz::syntax::{Name, Node, Phrase};
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum Role {
    Value,
    Test,
    Result,
    Procedure,
    Else,
    Loop,
    Object,
    Message,
}

const ROLES: usize = Role::Message as usize + 1;

#[derive(Clone, Default)]
pub struct Names {
    written: FxHashSet<Name>,
    /// What earlier sections declared.
    global: FxHashSet<Name>,
    /// The names found so far for each role, and how many candidates that took.
    pools: [(Vec<Name>, usize); ROLES],
    /// How many of each pool are in use. A name is free again once its scope has been translated.
    taken: [usize; ROLES],
}

impl Names {
    /// All of these must be known before the first new name is made.
    pub fn avoid<'a>(&mut self, written: impl IntoIterator<Item = &'a str>) {
        for name in written {
            if !self.written.contains(name) {
                self.written.insert(name.into());
            }
        }
    }

    pub fn declare_globally(&mut self, names: impl IntoIterator<Item = Name>) {
        self.global.extend(names);
    }

    pub(super) fn is_global(&self, name: &str) -> bool {
        self.global.contains(name)
    }

    pub(super) fn fresh(&mut self, role: Role) -> Phrase {
        let letters: &[&str] = match role {
            Role::Value => &["A", "B", "C", "D"],
            Role::Test => &["T"],
            Role::Result => &["R"],
            Role::Procedure => &["P"],
            Role::Else => &["Else"],
            Role::Loop => &["Next"],
            Role::Object => &["Self"],
            Role::Message => &["M"],
        };
        let ((pool, tried), taken) = (&mut self.pools[role as usize], &mut self.taken[role as usize]);
        while pool.len() <= *taken {
            let (letter, round) = (letters[*tried % letters.len()], *tried / letters.len());
            let name = if round == 0 { letter.to_owned() } else { format!("{letter}{round}") };
            *tried += 1;
            if !self.written.contains(&*name) {
                pool.push(name.into());
            }
        }
        *taken += 1;
        Phrase::new(Span::NONE, Node::Identifier(pool[*taken - 1].clone()))
    }

    pub(super) fn mark(&self) -> [usize; ROLES] {
        self.taken
    }

    pub(super) fn release(&mut self, mark: [usize; ROLES]) {
        self.taken = mark;
    }
}
