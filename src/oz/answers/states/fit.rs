//! Whether a written state is one state of the machine, under names that stay the same from state to state.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{self, Frame, Set, Stack, State, Token, Written, normalised_word, tokens_of};
use crate::oz::compile::Compiled;
use crate::oz::kernel::print::Writer;
use crate::oz::kernel::{Base, Form, StatementId};
use crate::oz::machine::{Machine, SemanticStatement};
use crate::oz::store::{Symbol, Tag, Value};
use crate::source::text::{counted, cut};
use crate::source::{Assured, Span, descend};
use crate::trace::{Layout, Step};

/// Of a longer statement, only the start is compared.
pub const LONGEST_TEXT: usize = 20_000;

/// The stages in which a state is compared, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Threads,
    Frames,
    Statement,
    Environment,
    Store,
}

#[derive(Clone)]
pub struct Misfit {
    pub stage: Stage,
    /// How many things had already fitted.
    pub fitted: usize,
    pub span: Span,
    pub why: Why,
}

#[derive(Clone)]
pub enum Why {
    Sentence(String),
    /// What the value at the misfit's span is in the machine. It follows "this is", or "x is" if it has a name.
    ValueIs(String),
}

impl Why {
    pub fn text(self) -> String {
        match self {
            Why::Sentence(sentence) => sentence,
            Why::ValueIs(what) => format!("this is {what}"),
        }
    }
}

pub type Fit = Result<(), Misfit>;

/// What the written names stand for. Names are added in order, and the latest ones can be removed again.
#[derive(Default)]
pub struct Naming {
    pub order: Vec<(String, Value)>,
    pub values: FxHashMap<String, Value>,
    pub names: FxHashMap<Value, String>,
}

impl Naming {
    pub fn truncate(&mut self, count: usize) {
        for (name, value) in self.order.drain(count..) {
            self.values.remove(&name);
            self.names.remove(&value);
        }
    }

    pub(super) fn add(&mut self, name: &str, value: Value) {
        self.order.push((name.to_owned(), value));
        self.values.insert(name.to_owned(), value);
        self.names.insert(value, name.to_owned());
    }
}

/// The two ways in which a statement may be written.
pub struct Text {
    kernel: Vec<Token>,
    source: Vec<Token>,
}

pub type Texts = FxHashMap<StatementId, Rc<Text>>;

pub struct Fitter<'a> {
    pub compiled: &'a Compiled,
    pub declared: &'a FxHashSet<String>,
    pub machine: &'a Machine,
    pub step: Step,
    pub naming: &'a mut Naming,
    pub texts: &'a mut Texts,
    /// The variables that the state has used so far, each with a place. The store of the state must list
    /// them.
    pub used: Vec<(String, Span)>,
    /// Names for parts of the base environment, such as the `browse` of `Browse → browse`.
    pub library: Vec<String>,
    pub fitted: usize,
}

impl Fitter<'_> {
    pub fn state(&mut self, state: &State) -> Fit {
        let machine = self.machine;
        let threads = machine.threads(self.step);
        let mut tops: Vec<_> =
            threads.map(|thread| machine.stack(self.step, thread)).filter(|top| !top.is_empty()).collect();
        if tops.len() < state.stacks.len() || (tops.len() > state.stacks.len() && !state.more_threads) {
            let why = match (tops.len(), state.stacks.len()) {
                (1, 0) => "the stack is not empty yet".to_owned(),
                (0, _) => "the stack is empty by then".to_owned(),
                (count, _) => format!("the machine has {} here", counted(count, "stack")),
            };
            return self.misfit(Stage::Threads, state.span, why);
        }
        self.threads(&state.stacks, &mut tops, state)
    }

    pub(super) fn misfit(&self, stage: Stage, span: Span, why: impl Into<String>) -> Fit {
        Err(Misfit { stage, fitted: self.fitted, span, why: Why::Sentence(why.into()) })
    }

    pub(super) fn wrong_value(&self, stage: Stage, span: Span, what: String) -> Fit {
        Err(Misfit { stage, fitted: self.fitted, span, why: Why::ValueIs(what) })
    }

    /// Tries the ways in order until one fits. If none does, it gives the misfit of the way that came
    /// furthest. It returns None if there are no ways.
    pub(super) fn any<T>(
        &mut self,
        ways: impl IntoIterator<Item = T>,
        mut fit: impl FnMut(&mut Self, T) -> Fit,
    ) -> Option<Fit> {
        let names = self.naming.order.len();
        let used = self.used.len();
        let fitted = self.fitted;
        let mut best = None::<Misfit>;
        for way in ways {
            let Err(misfit) = descend(|| fit(self, way)) else { return Some(Ok(())) };
            self.naming.truncate(names);
            self.used.truncate(used);
            self.fitted = fitted;
            best = best
                .filter(|best| (best.stage, best.fitted) >= (misfit.stage, misfit.fitted))
                .or(Some(misfit));
        }
        best.map(Err)
    }

    /// The stacks are a set, so each may belong to any thread. With many stacks, only the threads' own order
    /// is tried.
    fn threads(&mut self, stacks: &[Stack], tops: &mut Vec<SemanticStatement>, state: &State) -> Fit {
        let Some((stack, later)) = stacks.split_first() else { return self.stores(state) };
        let ways = if state.stacks.len() > 6 { 1 } else { tops.len() };
        let fit = self.any(0..ways, |this, index| {
            let top = tops.remove(index);
            let fit = this.stack(stack, top).and_then(|()| this.threads(later, tops, state));
            tops.insert(index, top);
            fit
        });
        fit.assured("the machine has a thread for each written stack").unwrap_or(Ok(()))
    }

    fn stack(&mut self, stack: &Stack, top: SemanticStatement) -> Fit {
        let frames: Vec<_> = self.machine.frames(top).take(stack.frames.len() + 1).collect();
        if frames.len() > stack.frames.len() && !stack.partial {
            return self.misfit(
                Stage::Frames,
                stack.span,
                format!("the stack has {} here", counted(self.machine.depth(top) as usize, "frame")),
            );
        }
        // The statements are matched first, since they tell best which state is meant.
        let mut pairs = Vec::new();
        self.statements(&stack.frames, &frames, 0, stack.partial, &mut pairs)?;
        stack.frames.iter().zip(pairs).try_for_each(|(written, frame)| match &written.environment {
            Some(set) => self.environment(set, &self.machine.environment(frame), "environment"),
            None => Ok(()),
        })
    }

    /// A sequence may be written as several frames. The first `done` statements of the first frame are
    /// already matched.
    fn statements(
        &mut self,
        written: &[Frame],
        frames: &[SemanticStatement],
        done: usize,
        partial: bool,
        pairs: &mut Vec<SemanticStatement>,
    ) -> Fit {
        let Some((first, later)) = written.split_first() else { return Ok(()) };
        let Some(&frame) = frames.first() else {
            return self.misfit(Stage::Frames, first.span, "the stack has no frame here");
        };
        let code = self.machine.code();
        let can_split = written.len() > frames.len() || (partial && written.len() < 10);
        let mut atoms = Vec::new();
        let mut pending = vec![frame.statement];
        while let Some(id) = pending.pop() {
            match code.statement(id).form {
                Form::Sequence(first, second) if can_split || done > 0 => pending.extend([second, first]),
                _ => atoms.push(id),
            }
        }

        let ends = [atoms.len()].into_iter().chain((done + 1..atoms.len()).filter(|_| can_split).take(20));
        let count = pairs.len();
        let fit = self.any(ends, |this, end| {
            pairs.truncate(count);
            pairs.push(frame);
            this.statement(first, frame, &atoms[done..end])?;
            this.fitted += 1;
            if end == atoms.len() {
                this.statements(later, &frames[1..], 0, partial, pairs)
            } else {
                this.statements(later, frames, end, partial, pairs)
            }
        });
        fit.assured("the whole frame is always tried").unwrap_or(Ok(()))
    }

    fn texts_of(&mut self, id: StatementId) -> Rc<Text> {
        let machine = self.machine;
        let sources = &self.compiled.sources;
        let made = || {
            let mut writer = Writer::new(machine.code(), machine.store(), Layout::Line, LONGEST_TEXT);
            writer.statement(id);
            let span = match machine.code().statement(id) {
                statement
                    if let Form::Local { binder, .. } = statement.form
                        && statement.span.contains(binder.span.start) =>
                {
                    Span { start: binder.span.start, ..statement.span }
                }
                statement => statement.span,
            };
            Rc::new(Text {
                kernel: tokens_of(&writer.finish()),
                source: tokens_of(&cut(sources.text(span), LONGEST_TEXT)),
            })
        };
        self.texts.entry(id).or_insert_with(made).clone()
    }

    fn statement(&mut self, written: &Frame, frame: SemanticStatement, atoms: &[StatementId]) -> Fit {
        let is_label = matches!(&written.statement[..], [Token::Text(word)] if word != "skip" && !self.is_declared(word))
            || written.statement == [Token::Anything];
        if is_label || (self.machine.code().statement(frame.statement).library && written.says_library_code())
        {
            return Ok(());
        }
        let substituted =
            if written.environment.is_none() { self.machine.environment(frame) } else { Vec::new() };
        let texts: Vec<_> = atoms.iter().map(|&atom| self.texts_of(atom)).collect();
        for in_kernel in [true, false] {
            let text: Vec<&Token> =
                texts.iter().flat_map(|text| if in_kernel { &text.kernel } else { &text.source }).collect();
            if let Some(names) = self.abbreviates(&written.statement, &text, &substituted) {
                return names
                    .into_iter()
                    .try_for_each(|(name, value)| self.maps_to(name, value, written.span, "an identifier"));
            }
        }
        let mut writer = Writer::new(self.machine.code(), self.machine.store(), Layout::Line, 60);
        writer.statement(if let [only] = atoms { *only } else { frame.statement });
        self.misfit(Stage::Statement, written.span, format!("the statement here is `{}`", writer.finish()))
    }

    /// Returns None unless `written` is `text` or an abbreviation of it. Otherwise it gives the variables
    /// that `written` has in place of identifiers of `environment`.
    pub(super) fn abbreviates<'t>(
        &self,
        written: &'t [Token],
        text: &[&Token],
        environment: &[(Symbol, Value)],
    ) -> Option<Vec<(&'t str, Value)>> {
        let symbols = &self.machine.store().symbols;
        let is_label = |token: &Token| match token {
            Token::Anything => true,
            Token::Text(word) => {
                word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').eq_ignore_ascii_case("s")
                    && environment.is_empty()
                    && !text.contains(&token)
            }
        };
        let mut at = 0;
        let mut along = 0;
        // If the tokens stop matching, the latest label takes one more token of the text, and matching starts again there.
        let mut star = None;
        let mut names = Vec::new();
        while along < text.len() {
            let stands_for = |word: &str| {
                environment
                    .iter()
                    .find(|&&(name, _)| normalised_word(symbols.text(name)) == word)
                    .map(|&(_, value)| value)
            };
            match (written.get(at), text[along]) {
                (Some(token), _) if is_label(token) => {
                    at += 1;
                    star = Some((at, along, names.len()));
                }
                (_, Token::Anything) if along + 1 == text.len() => return Some(names),
                (Some(Token::Text(own)), Token::Text(word))
                    if self.compiled.generated.contains(&**word)
                        && own.starts_with(char::is_uppercase)
                        && !self.is_declared(own) =>
                {
                    at += 1;
                    along += 1;
                }
                (Some(one), other) if one == other => {
                    at += 1;
                    along += 1;
                }
                (Some(Token::Text(name)), Token::Text(word))
                    if let Some(value) = stands_for(word)
                        && name.starts_with(char::is_alphanumeric) =>
                {
                    names.push((&**name, value));
                    at += 1;
                    along += 1;
                }
                _ => {
                    let (after, from, known) = star?;
                    names.truncate(known);
                    at = after;
                    along = from + 1;
                    star = Some((after, from + 1, known));
                }
            }
        }
        written[at..].iter().all(is_label).then_some(names)
    }

    pub(super) fn environment(&mut self, set: &Set, mappings: &[(Symbol, Value)], what: &str) -> Fit {
        let symbols = &self.machine.store().symbols;
        let mut seen = Vec::new();
        // The identifiers are counted first, because they tell best which state is meant.
        let is_listed = |name: &str| {
            set.items.iter().any(|(key, _)| {
                key.as_ref()
                    .and_then(|key| key.written.word())
                    .is_some_and(|word| word == normalised_word(name))
            })
        };
        let (listed, mut temporaries): (Vec<_>, Vec<_>) =
            mappings.iter().partition(|&&(name, _)| is_listed(symbols.text(name)));
        self.fitted += listed.len();
        temporaries.retain(|&&(name, _)| self.compiled.generated.contains(symbols.text(name)));
        for (key, values) in &set.items {
            let (Some(syntax::Value { written: Written::Word(identifier), span }), [value]) =
                (key, &values[..])
            else {
                return self.misfit(
                    Stage::Environment,
                    set.span,
                    "an environment maps identifiers to variables, as in X → x; values are in the store",
                );
            };
            match (
                mappings.iter().find(|&&(name, _)| normalised_word(symbols.text(name)) == *identifier),
                &value.written,
            ) {
                (Some(&(_, entity)), Written::Word(name)) => {
                    self.maps_to(name, entity, span.to(value.span), identifier)?
                }
                (Some(&(_, entity)), _) if !entity.is(Tag::Variable) || self.is_library_variable(entity) => {
                    self.value(value, entity, Stage::Environment)?
                }
                (Some(_), _) => {
                    return self.misfit(
                        Stage::Environment,
                        value.span,
                        format!("{identifier} maps to a variable; its value is in the store"),
                    );
                }
                (None, written) if self.compiled.library.has(identifier) && !self.is_declared(identifier) => {
                    self.library.extend(written.word().map(str::to_owned))
                }
                // A temporary may have any name.
                (None, Written::Word(name))
                    if !self.is_declared(identifier)
                        && let Some(fit) = self.any(&temporaries, |this, (_, entity)| {
                            this.maps_to(name, *entity, span.to(value.span), identifier)
                        }) =>
                {
                    fit?
                }
                (None, _) => {
                    return self.misfit(
                        Stage::Environment,
                        *span,
                        format!("{identifier} is not in this {what}"),
                    );
                }
            }
            seen.push(identifier);
            self.fitted += 1;
        }
        let mut names = mappings.iter().map(|&(name, _)| symbols.text(name));
        match names.find(|name| {
            !set.partial
                && !self.compiled.generated.contains(*name)
                && !seen.contains(&&normalised_word(name))
        }) {
            Some(name) => self.misfit(Stage::Environment, set.span, format!("this {what} lacks {name}")),
            None => Ok(()),
        }
    }
}
