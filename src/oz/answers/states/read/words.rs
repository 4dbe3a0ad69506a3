//! What the words of an answer are: the program's, the answer's own names, or those of its sentences.
//!
//! An answer may be in any language. Most words are told by where they stand. The lists here are for the few that
//! cannot be, and a word that is missing from them makes a verdict less sure.

use rustc_hash::FxHashSet;

use super::lexer::{Bracket, Kind, stem};
use super::nodes::{Node, anywhere, parts};
use crate::oz::syntax::tokens::is_keyword;

pub const STACK_LABELS: [&str; 11] =
    ["st", "mst", "stack", "stacks", "pila", "pile", "pilha", "stakk", "stos", "stapel", "keller"];
pub const STORE_LABELS: [&str; 17] = [
    "σ", "sigma", "store", "sas", "memory", "mem", "mém", "mémoire", "memoria", "memória", "almacén",
    "minne", "lager", "pamięć", "pamiec", "geheugen", "speicher",
];
pub const TABLE_LABELS: [&str; 5] = ["τ", "tau", "μ", "µ", "mu"];
const ENVIRONMENT_LABELS: [&str; 14] = [
    "e",
    "ce",
    "ec",
    "env",
    "environment",
    "environnement",
    "entorno",
    "ambiente",
    "miljø",
    "miljö",
    "omgeving",
    "środowisko",
    "γ",
    "ρ",
];
const EMPTY: [&str; 25] = [
    "empty",
    "nil",
    "done",
    "finished",
    "terminated",
    "ended",
    "vide",
    "vacía",
    "vacia",
    "vacío",
    "vacio",
    "vazia",
    "vazio",
    "vuota",
    "vuoto",
    "tom",
    "tomt",
    "pusty",
    "pusta",
    "puste",
    "leer",
    "leeg",
    "ferdig",
    "klar",
    "terminé",
];
const LINE: [&str; 21] = [
    "l", "line", "lines", "ligne", "lignes", "línea", "líneas", "linea", "lineas", "linha", "linhas",
    "linje", "linjer", "rad", "rader", "zeile", "zeilen", "linia", "linie", "regel", "regels",
];
/// The first letters of the words for a procedure value.
const PROCEDURE: [&str; 10] =
    ["proc", "pros", "fun", "clos", "claus", "cierre", "ferm", "domkn", "lukn", "builtin"];

/// What the reader knows of the program.
#[derive(Default)]
pub struct ProgramWords {
    /// Every word of its text, and the identifiers of its translation.
    pub all: FxHashSet<String>,
    pub has_threads: bool,
}

pub struct Words<'a> {
    pub program: &'a ProgramWords,
    /// The answer's names for variables and for environments.
    variables: FxHashSet<String>,
    environments: FxHashSet<String>,
}

pub fn is_among(node: &Node, labels: &[&str]) -> bool {
    node.word().is_some_and(|word| labels.contains(&&*stem(word)))
}

pub fn says_empty(node: &Node) -> bool {
    is_among(node, &EMPTY) || matches!(&node.inside[..], [word] if is_among(word, &EMPTY))
}

pub fn says_line(node: &Node) -> bool {
    is_among(node, &LINE)
}

pub fn says_procedure(word: &str) -> bool {
    PROCEDURE.iter().any(|start| word.to_lowercase().starts_with(start))
}

/// Such as `x`, `ab`, `sum1` or `y'`.
pub fn is_short_name(word: &str) -> bool {
    word.chars().count() <= 2 || word.ends_with(|c: char| c.is_ascii_digit() || c == '\'')
}

/// `X → x`, also with `:`, `=`, `>` or `/` between them.
pub fn is_mapping(nodes: &[Node]) -> bool {
    match nodes {
        [key, arrow, _, ..] if arrow.kind == Kind::Arrow => key.kind == Kind::Word,
        [key, sign, value] => {
            key.is_capitalised()
                && (sign.is_binding()
                    || sign.is_sign(&["/"])
                    || (sign.is_sign(&[">"]) && !value.is_capitalised()))
                && value.word().is_some_and(|word| !value.is_capitalised() || is_short_name(word))
        }
        _ => false,
    }
}

/// Whether a node is brackets around mappings, of which some may be left out.
pub fn holds_mappings(node: &Node) -> bool {
    let mut listed = parts(&node.inside).filter(|part| part[0].kind != Kind::Dots).peekable();
    listed.peek().is_some() && listed.all(is_mapping)
}

/// Whether a node is brackets around mappings of identifiers. A store has no capital letters there.
pub fn holds_identifiers(node: &Node) -> bool {
    holds_mappings(node) && parts(&node.inside).any(|part| part[0].is_capitalised())
}

impl<'a> Words<'a> {
    pub fn of(answer: &[Node], program: &'a ProgramWords) -> Words<'a> {
        let mut words =
            Words { program, variables: FxHashSet::default(), environments: FxHashSet::default() };
        anywhere(answer, &mut |nodes| {
            words.learn(nodes);
            false
        });
        words
    }

    fn learn(&mut self, nodes: &[Node]) {
        let is_atom = |word: &str| self.program.all.contains(word) && !is_short_name(word);
        for (at, node) in nodes.iter().enumerate() {
            match &nodes[at..] {
                [key, arrow, value, ..] if self.is_bare_mapping(key, arrow, value) => {
                    self.variables.extend(value.word().map(str::to_owned))
                }
                [name, sign, set, rest @ ..] if sign.is_defining() && !is_among(name, &STORE_LABELS) => {
                    let extends = self.is_environment(set) && rest.first().is_some_and(is_union);
                    let is_named = extends || (holds_identifiers(set) && !name.is_group());
                    self.environments.extend(name.word().filter(|_| is_named).map(str::to_owned));
                }
                _ => {}
            }
            if holds_identifiers(node) {
                let values =
                    parts(&node.inside).filter(|part| is_mapping(part)).filter_map(|part| part[2].word());
                self.variables.extend(
                    values
                        .filter(|word| !is_atom(word) || node.kind == Kind::Group(Bracket::Curly))
                        .map(str::to_owned),
                );
            } else if node.kind == Kind::Group(Bracket::Curly) {
                for part in parts(&node.inside).filter(|part| !part[0].is_capitalised()) {
                    let Some(word) = part[0].word() else { continue };
                    let is_named_after = || self.program.all.iter().any(|own| own.eq_ignore_ascii_case(word));
                    let is_entry = match part.get(1) {
                        Some(next) => next.is_binding(),
                        None => is_short_name(word) || (!self.variables.contains(word) && is_named_after()),
                    };
                    self.variables.extend(is_entry.then(|| word.to_owned()));
                }
            }
        }
    }

    /// `X → x` or `X:x`, for an identifier of the program. It needs no brackets around it.
    pub fn is_bare_mapping(&self, key: &Node, sign: &Node, value: &Node) -> bool {
        let is_tight =
            sign.is_sign(&[":"]) && value.is_attached && value.kind == Kind::Word && !value.is_capitalised();
        key.is_capitalised()
            && !self.is_foreign(key)
            && !value.is_group()
            && (sign.kind == Kind::Arrow || is_tight)
    }

    pub fn is_variable(&self, node: &Node) -> bool {
        node.word().is_some_and(|word| self.variables.contains(word))
    }

    /// A name that the answer gives to an environment, or one that is usual for that: `E`, `E1`, `Ea`, `CE`.
    pub fn is_environment(&self, node: &Node) -> bool {
        node.word().is_some_and(|word| self.environments.contains(word)) || self.is_usual_environment(node)
    }

    pub fn is_usual_environment(&self, node: &Node) -> bool {
        is_among(node, &ENVIRONMENT_LABELS) && !self.is_variable(node)
    }

    /// A word that is neither Oz's nor the program's.
    pub fn is_foreign(&self, node: &Node) -> bool {
        node.word().is_some_and(|word| !self.program.all.contains(word) && !is_keyword(word))
    }

    /// A word that belongs to a sentence.
    pub fn is_prose(&self, node: &Node) -> bool {
        self.is_foreign(node) && !self.is_variable(node) && !self.is_environment(node)
    }

    pub fn count_prose(&self, nodes: &[Node]) -> usize {
        nodes.iter().filter(|node| self.is_prose(node)).count()
    }
}

pub fn is_union(node: &Node) -> bool {
    node.is_sign(&["+", "∪", "⊕", "⊎"]) || matches!(node.word(), Some("U" | "u" | "union"))
}
