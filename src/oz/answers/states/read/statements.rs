//! Reads a statement as a run of tokens, since it may be cut short anywhere.

use super::lexer::{Bracket, Comments, Kind, lex, stem};
use super::names::Place;
use super::nodes::{Node, nest};
use super::words::{is_short_name, says_line};
use super::{Reader, Token};

/// Labels are replaced by what they stand for, this many levels deep, until a statement has this many tokens.
const DEEPEST_LABEL: usize = 6;
const LONGEST_EXPANSION: usize = 300;
/// The words that only group. Without them, `local X Y in` is the same as `local X in local Y in`.
const GROUPING: [&str; 8] = ["local", "declare", "in", "end", "?", ";", ",", "$"];
const NEED_END: [&str; 10] = ["local", "if", "case", "try", "proc", "fun", "thread", "raise", "lock", "for"];

/// The tokens of a statement of the program.
pub fn tokens_of(text: &str) -> Vec<Token> {
    let mut tokens = Tokens::default();
    tokens.add_all(&nest(lex(text, Comments::Skipped)), &mut |_, _, _| false);
    tokens.all
}

#[derive(Default)]
struct Tokens {
    all: Vec<Token>,
    /// How many constructs lack their `end`.
    unended: isize,
}

/// Adds what the node at a position stands for, if it is a label. Returns whether it is one.
type AddLabel<'a> = dyn FnMut(&mut Tokens, &[Node], usize) -> bool + 'a;

impl Tokens {
    fn text(&mut self, text: &str) {
        self.all.push(Token::Text(text.to_owned()));
    }

    fn anything(&mut self) {
        self.all.extend((self.all.last() != Some(&Token::Anything)).then_some(Token::Anything));
    }

    fn add_all(&mut self, nodes: &[Node], add_label: &mut AddLabel) {
        for (at, node) in nodes.iter().enumerate() {
            let is_first_catch = node.text == "catch" && self.all.is_empty();
            self.unended += isize::from(NEED_END.contains(&&*node.text) || is_first_catch)
                - isize::from(node.text == "end");
            match (node.kind, &*node.text) {
                _ if add_label(self, nodes, at) => {}
                (Kind::Group(Bracket::Square), _) => self.enclosed(["[", "]"], node, add_label),
                (Kind::Group(Bracket::Angle), _) => self.enclosed(["<", ">"], node, add_label),
                // A call is often written without its braces, and no label stands in one.
                (Kind::Group(_), _) if node.inside.len() > 1 => {
                    self.add_all(&node.inside, &mut |_, _, _| false)
                }
                (Kind::Group(_), _) => self.add_all(&node.inside, add_label),
                (Kind::Dots | Kind::Label, _) => self.anything(),
                (Kind::Open(Bracket::Square), _) => self.text("["),
                (Kind::Newline | Kind::Open(_) | Kind::Close(_), _) => {}
                (_, word) if GROUPING.contains(&word) => {}
                (_, "skip") if self.all.last() == Some(&Token::Text("else".to_owned())) => {
                    drop(self.all.pop())
                }
                (_, "≥") => [">", "="].into_iter().for_each(|sign| self.text(sign)),
                (_, "≤") => ["=", "<"].into_iter().for_each(|sign| self.text(sign)),
                (_, text)
                    if nodes.get(at + 1).is_some_and(|next| next.kind == Kind::Dots && next.is_attached) =>
                {
                    // A sign or a quotation that is cut says nothing sure.
                    self.all.extend(
                        matches!(node.kind, Kind::Word | Kind::Number).then(|| Token::Start(text.to_owned())),
                    )
                }
                (_, text) => self.text(text),
            }
        }
    }

    fn enclosed(&mut self, [open, close]: [&str; 2], group: &Node, add_label: &mut AddLabel) {
        self.text(open);
        self.add_all(&group.inside, add_label);
        self.text(close);
    }
}

impl<'n> Reader<'_, 'n> {
    /// The tokens of a written statement, and its line if it is given as `lines 4-8`.
    pub(super) fn statement(&self, nodes: &'n [Node], place: &Place) -> (Vec<Token>, Option<usize>) {
        let nodes = match nodes {
            [only] if matches!(only.kind, Kind::Group(Bracket::Square | Bracket::Round)) => &only.inside,
            _ => nodes,
        };
        let is_description = |node: &Node| {
            self.words.is_prose(node) || matches!(node.kind, Kind::Number | Kind::Sign) && !node.is_defining()
        };
        if let [word, number, rest @ ..] = nodes
            && says_line(word)
            && rest.iter().all(|node| is_description(node) || node.kind == Kind::Dots)
            && let Ok(line) = number.text.parse()
        {
            return (vec![Token::Anything], Some(line));
        }
        let mut tokens = Tokens::default();
        let is_defined = nodes.iter().any(|node| self.names.other(node, place).is_some());
        if nodes.iter().all(is_description) && !is_defined {
            return (vec![Token::Anything], None);
        }
        self.add_statement(&mut tokens, nodes, place, 0);
        if tokens.unended > 0 || tokens.all.is_empty() {
            tokens.anything();
        }
        (tokens.all, None)
    }

    fn add_statement(&self, tokens: &mut Tokens, nodes: &[Node], place: &Place, depth: usize) {
        let is_alone = nodes.len() == 1;
        tokens.add_all(nodes, &mut |tokens, nodes, at| {
            let node = &nodes[at];
            let is_operator = |it: &Node| it.kind == Kind::Sign && !it.is_comma();
            let is_operand =
                nodes.get(at + 1).is_some_and(|it| is_operator(it) || (it.is_group() && it.is_attached))
                    || at.checked_sub(1).is_some_and(|before| is_operator(&nodes[before]));
            let definition =
                self.names.other(node, place).filter(|_| !self.words.is_variable(node) || is_alone);
            let is_label = match node.kind {
                Kind::Label => true,
                Kind::Word if is_alone => {
                    node.text != "skip" && (self.words.is_foreign(node) || node.is_capitalised())
                }
                Kind::Word if self.words.is_variable(node) => {
                    stem(&node.text) == "s" && !is_operand && self.words.is_foreign(node)
                }
                Kind::Word => {
                    self.words.is_foreign(node)
                        && (!is_operand || (definition.is_some() && !is_short_name(&node.text)))
                }
                _ => false,
            };
            match definition {
                _ if !is_label => return false,
                Some(definition)
                    if depth < DEEPEST_LABEL && tokens.all.len() < LONGEST_EXPANSION && self.spend(1) =>
                {
                    let code = self.code_in(definition.body);
                    let before = tokens.unended;
                    self.mark_read(code);
                    self.add_statement(tokens, code, &Place::Definition(definition.start), depth + 1);
                    if code.len() < definition.body.len()
                        || code.is_empty()
                        || definition.goes_on
                        || tokens.unended > before
                    {
                        tokens.anything();
                    }
                    tokens.unended = before;
                }
                _ => tokens.anything(),
            }
            true
        });
    }

    /// The start of a definition's line, as far as it is Oz and not a sentence.
    fn code_in<'b>(&self, body: &'b [Node]) -> &'b [Node] {
        let is_code = |(at, node): &(usize, &Node)| match node.kind {
            Kind::Word if self.words.is_foreign(node) => {
                self.names.is_label(node) && !body.get(at + 1).is_some_and(Node::is_defining)
            }
            Kind::Group(_) => !node
                .inside
                .iter()
                .any(|it| it.is_comma() || (self.words.is_prose(it) && !it.is_capitalised())),
            Kind::Number | Kind::Sign if *at == 0 => false,
            Kind::Arrow | Kind::Bar => false,
            _ => {
                let is_full_stop =
                    node.is_sign(&["."]) && body.get(at + 1).is_none_or(|next| !next.is_attached);
                !(is_full_stop || node.is_sign(&[",", "←"]))
            }
        };
        let code = &body[..body.iter().enumerate().take(LONGEST_EXPANSION).take_while(is_code).count()];
        // In `s1 = if the test holds…` or `s2: A is bound`, a sentence starts with a word of the program.
        let is_sentence = code.len() <= 2
            && code.iter().all(|it| it.kind == Kind::Word)
            && body.get(code.len()).is_some_and(|next| self.words.is_prose(next));
        if is_sentence || !self.spend(code.len()) { &[] } else { code }
    }
}
