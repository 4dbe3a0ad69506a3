//! The run in words, and the colours and labels of its texts.

use std::ops::Range;

use super::OzRecording;
use super::events::RULES;
use crate::oz::explain::{Explanation, explain};
use crate::oz::kernel::print::label;
use crate::oz::syntax::is_unfinished;
use crate::oz::syntax::tokens::{Kind, scan};
use crate::source::text::script_digit;
use crate::source::{Diagnostic, Span};
use crate::trace::{About, Commentary, Definition, Layout, Look, Question, Step, Syntax, Vocabulary};

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    stack: "Stack ST",
    environment: Some("Environment"),
    store: "Store σ",
    output: "Browser",
    triggers: "Triggers τ",
    mutable: "Mutable store μ",
    aside: None,
    translation: Some("Kernel"),
    feed: "an expression, {Fact 3}, or a statement, Y = 25. Tab completes",
    rules: RULES,
    is_single_assignment: true,
    prints_final_store: false,
    is_unfinished,
};

impl Commentary for OzRecording {
    fn highlight(&self, text: &str) -> Vec<(Range<usize>, Syntax)> {
        let class = |kind, text: &str| match kind {
            Kind::Keyword if matches!(text, "true" | "false" | "unit") => Some(Syntax::Constant),
            Kind::Keyword | Kind::Directive => Some(Syntax::Keyword),
            Kind::Variable if self.compiled.generated.contains(text) => Some(Syntax::Generated),
            Kind::Variable => Some(Syntax::Identifier),
            Kind::Number | Kind::Character | Kind::Atom => Some(Syntax::Constant),
            Kind::String => Some(Syntax::Text),
            Kind::Comment(_) => Some(Syntax::Comment),
            Kind::Symbol | Kind::Unclosed | Kind::Stray => None,
        };
        // Neither the s of a label ⟨s⟩ nor the stem of a variable is an atom.
        let is_stem = |end: usize| text[end..].starts_with(|c| c == '′' || script_digit(c).is_some());
        let tokens = scan(text).filter(|token| !text[..token.start].ends_with('⟨') && !is_stem(token.end()));
        tokens.filter_map(|token| Some((token.range(), class(token.kind, token.text)?))).collect()
    }

    fn describe(&self, step: Step) -> String {
        self.describer(step).sentence()
    }

    fn messages(&self, about: About) -> Vec<Diagnostic> {
        let message = match about {
            About::Run => return self.report(),
            About::Wait(suspension) => Some(self.wait_message(suspension)),
            About::Section(section) => self.section_message(section),
            About::Obstacle => {
                self.obstacle_message().filter(|_| self.machine.visibilities().start().is_none())
            }
            About::Procedure(span) => self.procedure_at(span),
        };
        Vec::from_iter(message)
    }

    fn definitions(&self, text: &str) -> Vec<Definition> {
        let definition = |after: &str| {
            let digits: String = after.chars().map_while(script_digit).map(|(_, digit)| digit).collect();
            let number = if digits.is_empty() { 0 } else { digits.parse().ok()? };
            let statement = *self.machine.code().labels.get(number as usize)?;
            let mut writer = self.writer(Look::line(2000).with_layout(Layout::Labelled));
            writer.unfolded(statement);
            Some(Definition {
                label: label(number),
                text: writer.finish(),
                span: self.machine.code().statement(statement).span,
            })
        };
        text.split(&label(0)).skip(1).filter_map(definition).collect()
    }

    fn questions(&self, step: Step) -> Vec<Question> {
        self.describer(step).questions()
    }
}

impl OzRecording {
    fn procedure_at(&self, span: Span) -> Option<Diagnostic> {
        let procedures = explain(&self.compiled);
        let holding = procedures.iter().rfind(|it| it.span.covers(span));
        let starting = || procedures.iter().find(|it| span.contains(it.span.start));
        starting()
            .or(holding)
            .or_else(|| procedures.iter().rfind(|it| it.span.contains(span.start)))
            .map(Explanation::message)
    }
}
