//! The program's text: colours, labels, the kernel listing and identifier occurrences.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::OzRecording;
use super::events::RULES;
use crate::oz::explain::{Explanation, explain};
use crate::oz::kernel::StatementId;
use crate::oz::kernel::print::{Mention, label};
use crate::oz::syntax::is_unfinished;
use crate::oz::syntax::tokens::{Kind, scan};
use crate::source::text::script_digit;
use crate::source::{Diagnostic, File, Sources, Span};
use crate::trace::{
    Commentary, Definition, Frame, Heading, Layout, Look, Occurrence, Question, SectionEnd, Step, Syntax,
    ThreadId, Vocabulary,
};

const VOCABULARY: Vocabulary = Vocabulary {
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
};

const WHOLE: Look = Look::line(usize::MAX).with_layout(Layout::Indented);

/// The kernel text of the program, and where each statement stands in it.
pub struct Listing {
    file: Rc<File>,
    ranges: FxHashMap<StatementId, Range<usize>>,
}

impl OzRecording {
    fn listing(&self) -> &Listing {
        self.known.listing.get_or_init(|| {
            let mut writer = self.writer(WHOLE);
            writer.ranges = Some(FxHashMap::default());
            writer.program(&self.compiled.program.sections);
            Listing {
                ranges: writer.ranges.take().unwrap_or_default(),
                file: Rc::new(File::detached("kernel", writer.finish())),
            }
        })
    }
}

impl Commentary for OzRecording {
    fn vocabulary(&self) -> &'static Vocabulary {
        &VOCABULARY
    }

    fn sources(&self) -> &Sources {
        &self.sources
    }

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
        self.telling(step).sentence()
    }

    fn why_waiting(&self, suspension: usize) -> Diagnostic {
        self.why(suspension)
    }

    fn definitions(&self, text: &str) -> Vec<Definition> {
        let definition = |after: &str| {
            let digits: String = after.chars().map_while(script_digit).map(|(_, digit)| digit).collect();
            let number = if digits.is_empty() { 0 } else { digits.parse().ok()? };
            let statement = *self.machine.code.labels.get(number as usize)?;
            let mut writer = self.writer(Look::line(2000).with_layout(Layout::Labelled));
            writer.unfolded(statement);
            Some(Definition {
                label: label(number),
                text: writer.finish(),
                span: self.machine.code.statement(statement).span,
            })
        };
        text.split(&label(0)).skip(1).filter_map(definition).collect()
    }

    fn questions(&self, step: Step) -> Vec<Question> {
        self.telling(step).questions()
    }

    fn procedure_at(&self, span: Span) -> Option<Diagnostic> {
        let procedures = explain(&self.compiled);
        let holding = procedures.iter().rfind(|it| it.span.covers(span));
        let starting = || procedures.iter().find(|it| span.contains(it.span.start));
        starting()
            .or(holding)
            .or_else(|| procedures.iter().rfind(|it| it.span.contains(span.start)))
            .map(Explanation::message)
    }

    fn outline(&self) -> Vec<Heading> {
        self.headings()
    }

    fn ending(&self, section: usize) -> SectionEnd {
        self.section_end(section)
    }

    fn why_ended(&self, section: usize) -> Option<Diagnostic> {
        self.section_message(section)
    }

    fn section_of(&self, thread: ThreadId) -> Option<usize> {
        self.section_at(self.machine.now(), thread)
    }

    fn obstacle(&self) -> Option<Diagnostic> {
        self.doubt().filter(|_| self.machine.voices().start().is_none())
    }

    fn left_out(&self) -> &[Span] {
        &self.compiled.contents.left_out
    }

    fn is_unfinished(&self, text: &str) -> bool {
        is_unfinished(text)
    }

    fn completions(&self, frame: Option<Frame>, prefix: &str) -> Vec<String> {
        self.names_from(frame.map(super::stacks::semantic), prefix)
    }

    fn translation(&self) -> Option<Rc<File>> {
        Some(self.listing().file.clone())
    }

    fn translated(&self, frame: Frame) -> Option<Span> {
        let listing = self.listing();
        listing.ranges.get(&frame.statement).map(|range| listing.file.span(range.clone()))
    }

    fn occurrences(&self, frame: Frame, translated: bool) -> Vec<Occurrence> {
        let mut writer = self.writer(WHOLE);
        writer.focus = Some(frame.statement);
        if translated {
            writer.program(&self.compiled.program.sections)
        } else {
            writer.statement(frame.statement)
        }
        let place = |mention: &Mention| {
            if translated { self.listing().file.span(mention.printed.clone()) } else { mention.source }
        };
        let written = |occurrence: &Occurrence| {
            translated
                || self.sources.text(occurrence.span).starts_with(|c: char| c.is_uppercase() || c == '`')
        };
        let all =
            writer.mentions.iter().map(|mention| Occurrence { span: place(mention), free: mention.free });
        let mut all: Vec<_> = all.filter(written).collect();
        all.sort_by_key(|occurrence| occurrence.span);
        all
    }
}
