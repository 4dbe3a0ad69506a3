//! Fits a written stack to one of the machine's.
//!
//! People split a sequence into frames sooner or later than the machine does. So the machine's stack is taken as
//! a run of single statements, and each written frame stands for the next few of them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fit::{Fit, Fitter, Stage};
use super::read::{normalised_word, tokens_of};
use super::written::{Frame, Stack, Token};
use crate::oz::kernel::print::Writer;
use crate::oz::kernel::{Form, Pattern, StatementId};
use crate::oz::machine::SemanticStatement;
use crate::oz::store::{Symbol, Value};
use crate::oz::syntax::tokens::is_keyword;
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::Layout;

/// Of a longer statement, only the start is compared.
pub const LONGEST_TEXT: usize = 20_000;
/// Of a longer sequence, the rest counts as one statement.
const MOST_SPLIT: usize = 24;
/// A written stack may have this many frames fewer than the machine's.
const MOST_JOINED: usize = 8;

/// The two ways in which a statement may be written.
pub struct Text {
    kernel: Vec<Token>,
    source: Vec<Token>,
}

pub type Texts = FxHashMap<StatementId, Rc<Text>>;

/// One statement of a frame of the machine.
#[derive(Clone, Copy)]
struct Atom {
    statement: StatementId,
    frame: SemanticStatement,
    ends_frame: bool,
}

/// A written stack and the machine's, while they are compared.
struct Comparison<'a> {
    stack: &'a Stack,
    atoms: &'a [Atom],
    with_environments: bool,
    /// The pairs of a written frame and an atom from which the rest does not fit.
    failed: FxHashSet<(usize, usize)>,
}

impl Fitter<'_> {
    pub(super) fn stack(&mut self, stack: &Stack, top: SemanticStatement) -> Fit {
        let code = self.machine.code();
        let mut atoms = Vec::new();
        for frame in self.machine.frames(top).take(stack.frames.len() + MOST_JOINED) {
            let mut pending = vec![frame.statement];
            let first = atoms.len();
            while let Some(statement) = pending.pop() {
                match code.statement(statement).form {
                    Form::Sequence(one, other) if atoms.len() - first < MOST_SPLIT => {
                        pending.extend([other, one])
                    }
                    _ => atoms.push(Atom { statement, frame, ends_frame: pending.is_empty() }),
                }
            }
        }
        self.spend(atoms.len(), stack.span)?;
        // The statements are matched by themselves first, since they tell best which state is meant.
        [false, true].into_iter().try_for_each(|with_environments| {
            self.frames(
                &mut Comparison { stack, atoms: &atoms, with_environments, failed: FxHashSet::default() },
                0,
                0,
            )
        })
    }

    /// Fits the written frames from `index` on to the atoms from `start` on.
    fn frames(&mut self, comparison: &mut Comparison, index: usize, start: usize) -> Fit {
        let Comparison { stack, atoms, with_environments, .. } = *comparison;
        let (written, first) = match (stack.frames.get(index), atoms.get(start)) {
            (Some(written), Some(first)) => (written, first),
            (Some(written), None) => {
                return self.misfit(Stage::Frames, written.span, "the stack has no frame here");
            }
            (None, Some(more)) if !stack.partial => {
                let why = format!("under this, the stack also has `{}`", self.excerpt(more.statement));
                return self.misfit(
                    Stage::Statement,
                    stack.frames.last().map_or(stack.span, |last| last.span),
                    why,
                );
            }
            (None, _) => return Ok(()),
        };
        let whole = start + atoms[start..].iter().take_while(|atom| !atom.ends_frame).count() + 1;
        // A label at the end must not hide a frame that has been forgotten.
        let may_join = written.statement.len() > 1 && written.statement.last() != Some(&Token::Anything);
        let machine = self.machine;
        let has_same_environment = |end: &usize| {
            may_join && machine.environment(atoms[end - 1].frame) == machine.environment(first.frame)
        };
        let longer: Vec<usize> =
            (whole + 1..=atoms.len()).take(MOST_SPLIT).take_while(has_same_environment).collect();
        let mut ends: Vec<usize> = [whole].into_iter().chain(start + 1..whole).chain(longer).collect();
        ends.retain(|&end| end == whole || !comparison.failed.contains(&(index + 1, end)));
        let fit = self.any(ends, |this, end| {
            this.statement(written, &atoms[start..end])?;
            this.fitted += 1;
            if with_environments {
                this.frame_environment(written, &atoms[start..end])?;
            }
            if !comparison.failed.insert((index + 1, end)) {
                return this.misfit(Stage::Frames, written.span, "the frames under this one do not fit");
            }
            this.frames(comparison, index + 1, end)
        });
        fit.unwrap_or(Ok(()))
    }

    fn frame_environment(&mut self, written: &Frame, atoms: &[Atom]) -> Fit {
        let Some(set) = &written.environment else { return Ok(()) };
        let mut mappings = self.machine.environment(atoms[0].frame);
        if self.are_environments_trimmed {
            let texts: Vec<_> = atoms.iter().map(|atom| self.texts_of(atom.statement)).collect();
            let symbols = &self.machine.store().symbols;
            let is_used = |name| {
                texts
                    .iter()
                    .any(|text| text.kernel.contains(&Token::Text(normalised_word(symbols.text(name)))))
            };
            // An identifier that the statement declares again may or may not be needed.
            let declared = self.declared_in(atoms);
            let is_listed =
                |name| set.items.iter().any(|item| item.name() == Some(&normalised_word(symbols.text(name))));
            mappings.retain(|&(name, _)| is_used(name) && (is_listed(name) || !declared.contains(&name)));
        }
        self.environment(set, &mappings, "environment")
    }

    fn declared_in(&self, atoms: &[Atom]) -> FxHashSet<Symbol> {
        let code = self.machine.code();
        let mut declared = FxHashSet::default();
        let mut pending: Vec<StatementId> = atoms.iter().map(|atom| atom.statement).collect();
        while let Some(statement) = pending.pop() {
            match &code.statement(statement).form {
                Form::Local { binder, .. } | Form::Catch { binder, .. } => declared.extend([binder.name]),
                Form::Procedure(_, procedure) => {
                    declared.extend(code.procedure(*procedure).parameters.iter().map(|it| it.name))
                }
                Form::Case(case) if let Pattern::Record { fields, .. } = &case.pattern => {
                    declared.extend(fields.iter().flatten().map(|it| it.name))
                }
                _ => {}
            }
            pending.extend(code.parts(statement));
        }
        declared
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

    fn excerpt(&self, statement: StatementId) -> String {
        let mut writer = Writer::new(self.machine.code(), self.machine.store(), Layout::Line, 60);
        writer.statement(statement);
        writer.finish()
    }

    fn statement(&mut self, written: &Frame, atoms: &[Atom]) -> Fit {
        let Atom { statement, frame, .. } = atoms[0];
        let line = self.compiled.sources.line(self.machine.code().statement(statement).span);
        if let Some(line) = line.filter(|&line| written.line.is_some_and(|own| own != line)) {
            return self.misfit(
                Stage::Statement,
                written.span,
                format!("the statement here starts on line {line}"),
            );
        } else if written.statement == [Token::Anything] {
            return Ok(());
        }
        let environment = self.machine.environment(frame);
        let texts: Vec<_> = atoms.iter().map(|atom| self.texts_of(atom.statement)).collect();
        for in_kernel in [true, false] {
            let text: Vec<&Token> =
                texts.iter().flat_map(|text| if in_kernel { &text.kernel } else { &text.source }).collect();
            self.spend(environment.len() + text.len() * (1 + written.statement.len() / 16), written.span)?;
            if let Some(names) = self.abbreviates(&written.statement, &text, &environment) {
                return names
                    .into_iter()
                    .try_for_each(|(name, value)| self.maps_to(name, value, written.span, "an identifier"));
            }
        }
        let starts_frame = atoms.len() > 1
            && atoms[atoms.len() - 1].ends_frame
            && self.machine.code().statement(frame.statement).span.start
                == self.machine.code().statement(statement).span.start;
        let shown = self.excerpt(if starts_frame { frame.statement } else { statement });
        self.misfit(Stage::Statement, written.span, format!("the statement here is `{shown}`"))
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
        let is_label = |token: &Token| *token == Token::Anything;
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
                (Some(Token::Text(own) | Token::Start(own)), Token::Text(word))
                    if self.compiled.generated.contains(&**word)
                        && own.starts_with(char::is_uppercase)
                        && (!self.vocabulary.program.all.contains(own)
                            || self.compiled.generated.contains(&**own)) =>
                {
                    at += 1;
                    along += 1;
                }
                (Some(Token::Start(start)), Token::Text(word))
                    if word.starts_with(start)
                        || (stands_for(word).is_some() && !start.starts_with(char::is_uppercase)) =>
                {
                    at += 1;
                    along += 1;
                }
                (Some(one), other) if one == other => {
                    at += 1;
                    along += 1;
                }
                (Some(Token::Text(name)), Token::Text(word))
                    if name.starts_with(|c: char| c.is_alphanumeric() && !c.is_uppercase())
                        && (!is_keyword(name) || ["true", "false", "unit"].contains(&&**name))
                        && (self.vocabulary.variables.contains(name)
                            || !self.vocabulary.program.all.contains(name))
                        && let Some(value) = stands_for(word) =>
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
}
