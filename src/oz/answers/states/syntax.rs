//! From the text of execution states to their parts.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use crate::source::text::script_digit;
use crate::source::{Assured, Diagnostic, File, MAX_NESTING, Span, descend, with_stack_for};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/states.pest"]
struct Grammar;

/// How many definitions an environment is followed through.
const MOST_DEFINITIONS: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Text(String),
    /// `...` or a label, which stands for any text.
    Anything,
}

#[derive(Clone, Debug)]
pub enum Written {
    /// An atom, a number or a variable. A name is spelt one way however its subscript and primes were typed.
    Word(String),
    Record(String, Vec<(Option<String>, Value)>),
    /// The elements, then the tail.
    List(Vec<Value>),
    Closure(Vec<Token>, Set),
    /// `<Cell 1>`, or `<P/2 Name>`.
    Angled,
    Unbound,
    Anything,
}

impl Written {
    pub fn word(&self) -> Option<&str> {
        if let Written::Word(word) = self { Some(word) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Value {
    pub written: Written,
    pub span: Span,
}

/// An environment or a store. An item is `X → x`, `c : x`, or one value or several with `=` between them.
#[derive(Clone, Debug, Default)]
pub struct Set {
    pub items: Vec<(Option<Value>, Vec<Value>)>,
    /// Whether it says that items are left out.
    pub partial: bool,
    pub span: Span,
}

pub struct Frame {
    pub statement: Vec<Token>,
    /// It is None if the variables are written in the statement, in place of the identifiers.
    pub environment: Option<Set>,
    pub span: Span,
}

impl Frame {
    /// Whether its statement is written as a trace writes a statement of the library.
    pub fn says_library_code(&self) -> bool {
        matches!(&self.statement[..], [Token::Text(first), Token::Text(second)] if first == "library" && second == "code")
    }
}

#[derive(Default)]
pub struct Stack {
    pub frames: Vec<Frame>,
    pub partial: bool,
    pub span: Span,
}

#[derive(Default)]
pub struct State {
    pub stacks: Vec<Stack>,
    pub more_threads: bool,
    /// σ, then whichever of τ and μ are given.
    pub stores: Vec<Set>,
    pub span: Span,
}

struct Reader<'a> {
    file: &'a File,
    environments: Vec<Definition<'a>>,
    /// How many definitions have been followed for the name that is being looked up.
    followed: usize,
    /// The number of the state that is being read, counted from 1.
    state: usize,
}

/// A line such as `E1 = {X → x}`.
struct Definition<'a> {
    name: String,
    /// The number of the state that it follows.
    state: usize,
    environment: Pair<'a, Rule>,
}

type Read<T> = Result<T, Diagnostic>;

/// `x₁`, `x_1`, `x_{1}` and `x1` are one name, and so are `x′` and `x'`.
pub fn normalised_word(word: &str) -> String {
    let respelt = |c: char| match c {
        '_' | '{' | '}' => String::new(),
        '′' | '’' | '´' => "'".to_owned(),
        '″' => "''".to_owned(),
        '−' | '-' => "~".to_owned(),
        _ => script_digit(c).map_or(c, |(_, digit)| digit).to_string(),
    };
    if word.starts_with(['\'', '`']) { word.to_owned() } else { word.chars().map(respelt).collect() }
}

/// Leaves out the words that only group, so that `local X Y in` is the same as `local X in local Y in`.
fn tokens<'a>(pairs: impl Iterator<Item = Pair<'a, Rule>>) -> Vec<Token> {
    let mut all = Vec::new();
    let mut end = None;
    for pair in pairs {
        match (pair.as_rule(), pair.as_str()) {
            (Rule::square, _) => {
                all.push(Token::Text("[".to_owned()));
                all.extend(descend(|| tokens(pair.clone().into_inner())));
                all.extend(pair.as_str().ends_with(']').then(|| Token::Text("]".to_owned())));
            }
            (Rule::dots | Rule::label, _) => {
                // A text may have been cut in the middle of a word.
                all.pop_if(|_| pair.as_rule() == Rule::dots && end == Some(pair.as_span().start()));
                all.push(Token::Anything);
            }
            (Rule::EOI | Rule::environment, _)
            | (_, "local" | "declare" | "in" | "end" | "(" | ")" | "?" | ";") => {}
            (_, "skip") if all.last() == Some(&Token::Text("else".to_owned())) => drop(all.pop()),
            (Rule::symbol, "≥") => all.extend([">", "="].map(|it| Token::Text(it.to_owned()))),
            (Rule::symbol, "≤") => all.extend(["=", "<"].map(|it| Token::Text(it.to_owned()))),
            (Rule::symbol, text) => all.push(Token::Text(text.to_owned())),
            (_, text) => all.push(Token::Text(normalised_word(text))),
        }
        end = matches!(pair.as_rule(), Rule::word | Rule::number).then(|| pair.as_span().end());
    }
    all
}

/// The tokens of a statement of the program.
pub fn tokens_of(text: &str) -> Vec<Token> {
    let words = Grammar::parse(Rule::words, text).ok().and_then(|mut pairs| pairs.next());
    words.map_or_else(|| vec![Token::Anything], |words| tokens(words.into_inner()))
}

pub fn parse(file: &File) -> Read<Vec<State>> {
    let mut depth = 0usize;
    let mut deepest = 0;
    for (at, c) in file.text.char_indices() {
        // Only values and lists nest, and a comma ends whatever was left open in one.
        depth = match c {
            '(' | '[' => depth + 1,
            ')' | ']' => depth.saturating_sub(1),
            ',' if !file.text[..at].ends_with(['\'', '`']) && file.text[..at].ends_with(['…', '.']) => {
                depth.min(4)
            }
            _ => depth,
        };
        deepest = deepest.max(depth);
        if deepest > MAX_NESTING {
            return Err(Diagnostic::error(format!(
                "the nesting here is deeper than the limit of {MAX_NESTING} levels"
            ))
            .at(file.span(at..at + 1)));
        }
    }
    with_stack_for(deepest, || {
        let mut pairs = Grammar::parse(Rule::file, &file.text).map_err(|error| {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let fault = Diagnostic::error("this cannot be read as part of a state").at(file.span(at..at));
            fault.help("write a state as ([(X=1, {X -> x}), (<s>2, {X -> x})], {x, y=2}), and start a comment with %")
        })?;
        let parts: Vec<_> = pairs.next().into_iter().flat_map(Pair::into_inner).collect();
        Reader { file, environments: Vec::new(), followed: 0, state: 0 }.states(&parts)
    })
}

fn is_store(name: &str) -> bool {
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').to_lowercase();
    ["σ", "sigma", "store", "τ", "tau", "μ", "µ", "mu"].contains(&&*name)
}

impl<'a> Reader<'a> {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.file.span(pair.as_span().start()..pair.as_span().start() + pair.as_str().trim_end().len())
    }

    /// A state may be written on several lines. It then starts with a stack, and ends before the first stack
    /// that follows its store.
    fn states(&mut self, parts: &[Pair<'a, Rule>]) -> Read<Vec<State>> {
        let mut groups = Vec::<Vec<&Pair<'a, Rule>>>::new();
        let mut closed = true;
        for part in parts.iter().filter(|part| matches!(part.as_rule(), Rule::state | Rule::definition)) {
            let mut inner = part.clone().into_inner();
            let Some(first) = inner.next().assured("the grammar gives these rules parts") else { continue };
            match (first.as_rule(), normalised_word(first.as_str())) {
                (Rule::word, name) if !is_store(&name) => {
                    self.environments.extend(inner.next().map(|environment| Definition {
                        name,
                        state: groups.len(),
                        environment,
                    }));
                    continue;
                }
                (Rule::word, _) if groups.is_empty() => {
                    return Err(Diagnostic::error("a store must follow its stack").at(self.span(part)));
                }
                (Rule::word, _) => closed = true,
                (rule, _) => {
                    groups.extend((closed || rule == Rule::stacks).then(Vec::new));
                    closed = rule == Rule::stacks;
                }
            }
            if let Some(group) = groups.last_mut() {
                group.push(part);
            }
        }
        let mut states = Vec::new();
        for group in groups {
            self.state += 1;
            let mut state = State { span: self.span(group[0]), ..State::default() };
            for part in group.into_iter().flat_map(|part| part.clone().into_inner()) {
                match part.as_rule() {
                    Rule::stacks => self.stacks(part, &mut state)?,
                    Rule::set | Rule::environment => {
                        let lenient = !state.stores.is_empty();
                        state.stores.push(self.environment(part, lenient)?)
                    }
                    _ => {}
                }
            }
            if state.stores.is_empty() {
                return Err(Diagnostic::error("this state has no store")
                    .at(state.span)
                    .help("add a line such as σ = {x = 1}"));
            }
            states.push(state);
        }
        for line in parts.iter().filter(|part| part.as_rule() == Rule::more_threads) {
            let at = self.span(line).start;
            if let Some(state) = states.iter_mut().rfind(|state| state.span.start < at) {
                state.more_threads = true;
            }
        }
        Ok(states)
    }

    fn stacks(&mut self, pair: Pair<'a, Rule>, state: &mut State) -> Read<()> {
        for part in pair.into_inner() {
            state.more_threads |= part.as_rule() == Rule::more;
            let mut stack = Stack { span: self.span(&part), ..Stack::default() };
            let frames = Some(part)
                .filter(|part| part.as_rule() == Rule::stack)
                .into_iter()
                .flat_map(Pair::into_inner);
            for frame in frames.filter(|frame| frame.as_rule() != Rule::note) {
                let span = self.span(&frame);
                let mut inner = frame.clone().into_inner();
                let environment = inner.clone().find(|part| part.as_rule() == Rule::environment);
                let statement = match frame.as_rule() {
                    Rule::frame => tokens(inner.next().into_iter().flat_map(Pair::into_inner)),
                    _ => tokens(inner),
                };
                if frame.as_rule() == Rule::more || matches!(frame.as_str().trim(), "..." | "…") {
                    stack.partial = true;
                    break;
                }
                let environment = environment.map(|it| self.environment(it, false)).transpose()?;
                stack.frames.push(Frame { statement, environment, span });
            }
            state.stacks.extend((stack.partial || !stack.frames.is_empty()).then_some(stack));
        }
        Ok(())
    }

    /// With `lenient`, an item that cannot be read is passed over.
    fn environment(&mut self, pair: Pair<'a, Rule>, lenient: bool) -> Read<Set> {
        let mut set = Set { span: self.span(&pair), ..Set::default() };
        for part in if pair.as_rule() == Rule::set { vec![pair] } else { pair.into_inner().collect() } {
            if part.as_rule() == Rule::word {
                set = Set { span: set.span, ..self.named(&part)? };
                continue;
            }
            let earlier = set.items.len();
            for item in part.into_inner() {
                let rule = item.as_rule();
                let span = self.span(&item);
                let mut values = match rule {
                    Rule::other if !lenient => {
                        return Err(
                            Diagnostic::error("this cannot be read as a mapping or a binding").at(span)
                        );
                    }
                    Rule::other | Rule::more => vec![Value { written: Written::Anything, span }],
                    _ => item
                        .into_inner()
                        .filter(|it| it.as_rule() != Rule::arrow)
                        .map(|it| self.value(it))
                        .collect::<Read<_>>()?,
                };
                match (rule, &values[..]) {
                    (_, [Value { written: Written::Anything, .. }]) => set.partial = true,
                    (Rule::equation, _) => set.items.push((None, values)),
                    _ => set.items.push((Some(values.remove(0)), values)),
                }
            }
            // In E + {X → x}, the new mapping hides the old.
            let key = |(key, _): &(Option<Value>, _)| {
                key.as_ref().map(|key| self.file.text[self.file.range(key.span)].to_owned())
            };
            let new = set.items.split_off(earlier);
            set.items.retain(|old| !new.iter().any(|new| key(new).is_some() && key(new) == key(old)));
            set.items.extend(new);
        }
        Ok(set)
    }

    /// Looks up a named environment. It takes the definition under this state, or else the last one before
    /// this state, or else the first one after it.
    fn named(&mut self, word: &Pair<'a, Rule>) -> Read<Set> {
        let name = normalised_word(word.as_str());
        let is_around = |pair: &Pair<Rule>| {
            (pair.as_span().start()..pair.as_span().end()).contains(&word.as_span().start())
        };
        let fits = |it: &&Definition| it.name == name && !is_around(&it.environment);
        let (before, after) =
            self.environments.split_at(self.environments.partition_point(|it| it.state <= self.state));
        let found =
            before.iter().rfind(fits).or_else(|| after.iter().find(fits)).map(|it| it.environment.clone());
        let fault = Diagnostic::error(format!("the environment {} is not defined", word.as_str()))
            .at(self.span(word));
        let found = found
            .filter(|_| self.followed < MOST_DEFINITIONS)
            .ok_or(fault.help(format!("add a line such as {} = {{X -> x}}", word.as_str())))?;
        let outermost = self.followed == 0;
        self.followed += 1;
        let set = descend(|| self.environment(found, false));
        if outermost {
            self.followed = 0;
        }
        set
    }

    fn value(&mut self, pair: Pair<'a, Rule>) -> Read<Value> {
        let span = self.span(&pair);
        let rule = pair.as_rule();
        let text = pair.as_str();
        let mut inner = pair.into_inner();
        let written = descend(|| -> Read<Written> {
            Ok(match rule {
                Rule::value | Rule::pairs | Rule::list => {
                    let mut parts: Vec<Value> = inner.map(|part| self.value(part)).collect::<Read<_>>()?;
                    let open = parts.iter().position(|part| matches!(part.written, Written::Anything));
                    match (rule, open) {
                        (Rule::list, Some(at)) => parts.truncate(at + 1),
                        (Rule::list, None) => {
                            parts.push(Value { written: Written::Word("nil".to_owned()), span })
                        }
                        _ => {}
                    }
                    match (rule, parts.len()) {
                        (_, 1) => parts.remove(0).written,
                        (Rule::pairs, _) => Written::Record(
                            "'#'".to_owned(),
                            parts.into_iter().map(|part| (None, part)).collect(),
                        ),
                        _ => Written::List(parts),
                    }
                }
                Rule::record => {
                    let label = normalised_word(
                        inner.next().assured("a record has a label").map_or("", |label| label.as_str()),
                    );
                    let Some(parts) = inner.next() else { return Ok(Written::Word(label)) };
                    let mut fields = Vec::new();
                    let mut feature = None;
                    for part in parts.into_inner() {
                        match part.as_rule() {
                            Rule::feature => feature = Some(normalised_word(part.as_str().trim())),
                            _ => fields.push((feature.take(), self.value(part)?)),
                        }
                    }
                    Written::Record(label, fields)
                }
                Rule::closure => match (inner.next(), inner.next()) {
                    (Some(text), Some(context)) => {
                        Written::Closure(tokens(text.into_inner()), self.environment(context, false)?)
                    }
                    _ => Written::Closure(vec![Token::Anything], Set { span, ..Set::default() }),
                },
                Rule::dots | Rule::label => Written::Anything,
                Rule::angled => Written::Angled,
                Rule::blank => Written::Unbound,
                _ => Written::Word(normalised_word(text)),
            })
        })?;
        Ok(Value { written, span })
    }
}
