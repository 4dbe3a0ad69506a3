//! Pairs the brackets of a text. One that has no partner stays a sign, since people number with `1)` and cut
//! statements short.

use std::ops::Range;

use super::lexer::{Bracket, Kind, Lexeme};

/// Brackets that lie deeper stay signs.
const DEEPEST: usize = 200;
/// A closing bracket looks for its partner among this many open ones.
const MOST_UNCLOSED: usize = 12;

pub struct Node {
    pub kind: Kind,
    pub text: String,
    pub start: usize,
    pub end: usize,
    /// Whether it follows the node before it without a space.
    pub is_attached: bool,
    /// What a group holds.
    pub inside: Vec<Node>,
}

impl Node {
    pub fn is_sign(&self, signs: &[&str]) -> bool {
        self.kind == Kind::Sign && signs.contains(&&*self.text)
    }

    pub fn word(&self) -> Option<&str> {
        (self.kind == Kind::Word).then_some(&self.text)
    }

    pub fn is_group(&self) -> bool {
        matches!(self.kind, Kind::Group(_))
    }

    pub fn is_capitalised(&self) -> bool {
        self.word().is_some_and(|word| word.starts_with(char::is_uppercase))
    }

    /// `∅`, or brackets with nothing in them.
    pub fn is_empty_set(&self) -> bool {
        let is_blank = |node: &Node| matches!(node.kind, Kind::Newline | Kind::Empty);
        self.kind == Kind::Empty || (self.is_group() && self.inside.iter().all(is_blank))
    }

    pub fn is_comma(&self) -> bool {
        self.is_sign(&[",", ";"])
    }

    /// Whatever may stand between two parts of a state.
    pub fn is_separator(&self) -> bool {
        matches!(self.kind, Kind::Newline | Kind::Bar | Kind::Open(_) | Kind::Close(_))
            || self.is_sign(&[",", ";", "::", "|", "&"])
    }

    /// Whether it may stand between a name and what that is a name for.
    pub fn is_defining(&self) -> bool {
        self.is_sign(&["=", ":", ":=", "≡", "=="])
    }

    /// Whether it may stand between a variable and its value.
    pub fn is_binding(&self) -> bool {
        self.is_defining() || self.kind == Kind::Arrow || self.is_sign(&["←"])
    }
}

pub fn range(nodes: &[Node]) -> Range<usize> {
    nodes.first().zip(nodes.last()).map_or(0..0, |(first, last)| first.start..last.end)
}

/// The nodes without the separators at their start.
pub fn after_separators(nodes: &[Node]) -> &[Node] {
    &nodes[nodes.iter().take_while(|node| node.is_separator()).count()..]
}

/// The nodes without the separators at both ends.
pub fn trimmed(nodes: &[Node]) -> &[Node] {
    let nodes = after_separators(nodes);
    &nodes[..nodes.len() - nodes.iter().rev().take_while(|node| node.is_separator()).count()]
}

/// What stands between the commas, if it is not nothing.
pub fn parts(nodes: &[Node]) -> impl DoubleEndedIterator<Item = &[Node]> {
    nodes.split(Node::is_comma).map(trimmed).filter(|part| !part.is_empty())
}

pub fn lines(nodes: &[Node]) -> impl Iterator<Item = &[Node]> {
    nodes.split(|node| node.kind == Kind::Newline)
}

/// Whether a test holds for some run of nodes: these, or those inside a group among them.
pub fn anywhere(nodes: &[Node], test: &mut impl FnMut(&[Node]) -> bool) -> bool {
    test(nodes) || nodes.iter().any(|node| node.is_group() && anywhere(&node.inside, test))
}

struct Opener {
    position: usize,
    bracket: Bracket,
    /// Whether it holds the fields of a record.
    is_record: bool,
    has_comma: bool,
}

pub fn nest(lexemes: Vec<Lexeme>) -> Vec<Node> {
    let brackets = paired(&lexemes);
    let mut open: Vec<Node> = Vec::new();
    let mut top = Vec::new();
    let mut previous_end = usize::MAX;
    for (Lexeme { kind, text, start, end }, bracket) in lexemes.into_iter().zip(brackets) {
        let mut node =
            Node { kind, text, start, end, is_attached: start == previous_end, inside: Vec::new() };
        previous_end = end;
        match bracket {
            Some(Kind::Open(bracket)) => {
                open.push(Node { kind: Kind::Group(bracket), ..node });
                continue;
            }
            Some(_) => node = open.pop().map_or(node, |group| with_arrows(Node { end, ..group })),
            None => {}
        }
        open.last_mut().map_or(&mut top, |group| &mut group.inside).push(node);
    }
    top
}

/// Turns a set of pairs, `{(X, x), (Y, y)}`, into `{X → x, Y → y}`.
fn with_arrows(mut set: Node) -> Node {
    let is_pair = |node: &Node| {
        matches!(&node.inside[..], [key, comma, value]
            if key.is_capitalised() && comma.is_comma() && value.word().is_some() && !value.is_capitalised())
    };
    if set.kind == Kind::Group(Bracket::Curly)
        && set.inside.iter().all(|node| node.is_separator() || is_pair(node))
    {
        for mut node in std::mem::take(&mut set.inside) {
            match &mut node.inside[..] {
                [_, comma, _] => {
                    comma.kind = Kind::Arrow;
                    comma.text = "→".to_owned();
                    set.inside.append(&mut node.inside);
                }
                _ => set.inside.push(node),
            }
        }
    }
    set
}

/// For each lexeme, whether it opens or closes a pair.
fn paired(lexemes: &[Lexeme]) -> Vec<Option<Kind>> {
    let mut brackets = vec![None; lexemes.len()];
    let mut open: Vec<Opener> = Vec::new();
    for (position, lexeme) in lexemes.iter().enumerate() {
        let previous = position.checked_sub(1).map(|before| &lexemes[before]);
        let next = lexemes.get(position + 1);
        let kind = match (lexeme.kind, &*lexeme.text) {
            (Kind::Sign, "<") if opens_angle(previous, lexeme, next) => Kind::Open(Bracket::Angle),
            (Kind::Sign, ">") if open.last().is_some_and(|top| closes_angle(top, previous, next)) => {
                Kind::Close(Bracket::Angle)
            }
            (kind, _) => kind,
        };
        match kind {
            Kind::Open(bracket) => {
                let has_label = previous
                    .is_some_and(|it| matches!(it.kind, Kind::Word | Kind::Quoted) && it.end == lexeme.start);
                let is_record = bracket == Bracket::Round && has_label && !next.is_some_and(starts_closure);
                open.push(Opener { position, bracket, is_record, has_comma: false });
            }
            Kind::Close(bracket) => {
                if let Some(depth) =
                    open.iter().rev().take(MOST_UNCLOSED).position(|it| it.bracket == bracket)
                {
                    let at = open.len() - 1 - depth;
                    brackets[open[at].position] = Some(Kind::Open(bracket));
                    brackets[position] = Some(kind);
                    open.truncate(at);
                }
            }
            Kind::Sign if lexeme.text == "," => {
                if previous.is_some_and(|it| it.kind == Kind::Dots) {
                    end_cut_records(&mut open);
                }
                open.last_mut().into_iter().for_each(|top| top.has_comma = true);
            }
            _ => {}
        }
    }
    let mut depth = 0;
    for bracket in &mut brackets {
        let Some(kind) = *bracket else { continue };
        depth += usize::from(matches!(kind, Kind::Open(_)));
        bracket.take_if(|_| depth > DEEPEST);
        depth -= usize::from(matches!(kind, Kind::Close(_)));
    }
    brackets
}

/// In `f(a [1 …, y`, the comma ends what the dots have left open.
fn end_cut_records(open: &mut Vec<Opener>) {
    let in_value = open
        .iter()
        .rev()
        .take(DEEPEST)
        .take_while(|it| !it.has_comma && (it.is_record || it.bracket == Bracket::Square));
    let outermost = in_value.enumerate().filter(|(_, it)| it.is_record).last().map(|(depth, _)| depth);
    open.truncate(open.len() - outermost.map_or(0, |depth| depth + 1));
}

fn starts_closure(lexeme: &Lexeme) -> bool {
    lexeme.kind == Kind::Dots || ["proc", "fun"].contains(&&*lexeme.text)
}

fn is_operand(lexeme: &Lexeme) -> bool {
    matches!(lexeme.kind, Kind::Word | Kind::Number)
}

/// `<` is a bracket unless it compares.
fn opens_angle(previous: Option<&Lexeme>, sign: &Lexeme, next: Option<&Lexeme>) -> bool {
    let Some(next) = next else { return false };
    match previous {
        Some(equals) if equals.text == "=" && equals.end == sign.start => {
            starts_closure(next) || !is_operand(next)
        }
        Some(operand) if is_operand(operand) => {
            matches!(next.kind, Kind::Open(_) | Kind::Label) || next.text == "<"
        }
        _ => next.text != "=",
    }
}

fn closes_angle(top: &Opener, previous: Option<&Lexeme>, next: Option<&Lexeme>) -> bool {
    let compares =
        previous.is_some_and(is_operand) && next.is_some_and(|it| is_operand(it) || it.text == "=");
    top.bracket == Bracket::Angle && (top.has_comma || !compares)
}
