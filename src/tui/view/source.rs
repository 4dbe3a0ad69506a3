//! The source pane.

use std::ops::Range;
use std::rc::Rc;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::areas::under_title;
use super::canvas::Canvas;
use super::styler::{Styler, Text, wrap};
use crate::source::File;
use crate::trace::{Definition, Occurrence, Syntax};
use crate::tui::state::{Colours, Pane, Scene, Target, Token};

const TAB: usize = 8;
/// The column at which labels end, where the pane is wider.
const MARGIN: usize = 80;
/// Of a line longer than this, only the part around the marked statement is shown.
const LONGEST_LINE: usize = 1000;

struct Painter<'a> {
    styler: Styler,
    file: &'a File,
    colours: &'a [Token],
    marked: Option<Range<usize>>,
    occurrences: Vec<Occurrence>,
    translated: bool,
    left_out: &'a [crate::source::Span],
}

/// Draws the pane. Each of `labels` is written in the margin of the line where its statement starts.
pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene, colours: &mut Colours, labels: &[Definition]) {
    let styler = canvas.styler;
    let recording = scene.recording;
    let (file, marked) = scene.text();
    let colours = colours.of(&file, recording);
    let translated = scene.shows_translation(&file);
    let occurrences = scene
        .frame()
        .filter(|_| scene.pane_state.occurrences)
        .map(|frame| recording.occurrences(frame, translated));
    let painter = Painter {
        styler,
        file: &file,
        colours,
        marked: marked.map(|span| file.range(span)),
        occurrences: occurrences.unwrap_or_default(),
        translated,
        left_out: if translated { &[] } else { recording.program().left_out },
    };

    let body = under_title(area);
    let digits = file.line_count().to_string().len().max(2);
    let lines = painter
        .marked
        .as_ref()
        .map(|range| file.line_at(range.start)..=file.line_at(range.end.max(range.start + 1) - 1));
    let width = usize::from(body.width).saturating_sub(digits + 2);
    let first_target = canvas.targets.len();
    let shown = super::rows(canvas, body, scene, Pane::Source, |line| {
        let inside = lines.as_ref().is_some_and(|lines| lines.contains(&line));
        let bar =
            styler.sign(if inside { "┃" } else { " " }, if inside { "|" } else { " " }, styler.theme.accent);
        let sign = if lines.as_ref().is_some_and(|lines| *lines.start() == line) {
            styler.sign("▶", ">", styler.theme.accent)
        } else {
            bar.clone()
        };
        let has_breakpoint = !translated
            && scene.pane_state.breakpoints.iter().any(|it| it.line == line && it.file == file.name);
        let number = styler.span(
            format!("{:>digits$}", line + 1),
            if has_breakpoint { styler.theme.notice } else { styler.theme.faint },
        );
        let gutter = [
            sign,
            number,
            if has_breakpoint { styler.sign("●", "o", styler.theme.notice) } else { styler.plain(" ") },
        ];
        let here = labels
            .iter()
            .filter(|label| !translated && file.holds(label.span) && file.line_of(label.span) == line);
        let margin = Line::from_iter(here.map(|label| styler.accent(format!(" {}", label.label))));
        let text = painter.line(line);
        let indent =
            text.spans.iter().flat_map(|span| span.content.chars()).take_while(|&c| c == ' ').count() + 2;
        let own = if margin.width() > 0 {
            width.min(MARGIN - digits - 2).saturating_sub(margin.width() + 1)
        } else {
            width
        };
        let rows = wrap(&text, own, indent, body.height.into()).into_iter().enumerate();
        let with_gutter = |(index, row): (usize, Text)| match index {
            0 if margin.width() > 0 => styler.left_and_right(
                Line::from([&gutter[..], &row.spans].concat()),
                margin.clone(),
                usize::from(body.width).min(MARGIN),
            ),
            0 => Line::from([&gutter[..], &row.spans].concat()),
            _ => Line::from([&[bar.clone(), styler.plain(" ".repeat(digits + 1))], &row.spans[..]].concat()),
        };
        rows.map(with_gutter).collect()
    });
    for index in first_target..canvas.targets.len() {
        if let (row, Target::Row(_, line)) = canvas.targets[index] {
            canvas
                .targets
                .push((Rect { width: row.width.min(digits as u16 + 2), ..row }, Target::Gutter(line)));
        }
    }
    let title = match recording.vocabulary().translation {
        Some(word) if translated => word.to_owned(),
        _ if Rc::ptr_eq(&file, &recording.sources().files()[0]) => "Source".to_owned(),
        _ => format!("Source · {}", file.name),
    };
    let legend = [
        styler.span("free", painter.occurrence_style(true)),
        styler.plain(" "),
        styler.span("bound", painter.occurrence_style(false)),
    ];
    let aside = if scene.pane_state.occurrences {
        Line::from(legend.to_vec())
    } else {
        Line::from(styler.faint(shown.arrows()))
    };
    canvas.pane(area, &title, aside, scene.is_focused(Pane::Source) && !scene.settings.present);
}

impl Painter<'_> {
    fn occurrence_style(&self, free: bool) -> Style {
        if free {
            self.styler.theme.changed.reversed()
        } else {
            self.styler.theme.constant.underlined().bold()
        }
    }

    fn line(&self, line: usize) -> Text {
        let text = &self.file.text;
        let mut range = self.file.line_range(line);
        // Only the first line of the marked statement is filled in; the gutter shows how far it goes.
        let marked = self
            .marked
            .clone()
            .filter(|marked| range.contains(&marked.start) && self.occurrences.is_empty())
            .unwrap_or_default();
        let mut spans: Vec<Span> = Vec::new();
        if range.len() > LONGEST_LINE {
            let start = text.floor_char_boundary(marked.start.saturating_sub(40).max(range.start));
            spans.extend((start > range.start).then(|| self.styler.faint("…")));
            range = start..text.floor_char_boundary(range.end.min(start + LONGEST_LINE));
        }
        let style = |at: usize| {
            let colour = self.colours[self.colours.partition_point(|(range, _)| range.end <= at)..]
                .first()
                .filter(|(range, _)| range.contains(&at));
            let offset = self.file.span(at..at).start;
            let occurrence = self.occurrences[self.occurrences.partition_point(|it| it.span.end <= offset)..]
                .first()
                .filter(|it| it.span.contains(offset));
            // In source text, a name that looks like one of the translation's was written by hand, as in the
            // library.
            let colour = colour.filter(|(_, syntax)| *syntax != Syntax::Generated || self.translated);
            let base = colour.map_or(Style::new(), |&(_, syntax)| self.styler.theme.syntax(syntax));
            let left_out = self.left_out[..self.left_out.partition_point(|span| span.start <= offset)].last();
            match occurrence {
                _ if left_out.is_some_and(|span| span.contains(offset)) => self.styler.theme.faint,
                Some(occurrence) => self.occurrence_style(occurrence.free),
                None if marked.contains(&at) => base.patch(self.styler.theme.running),
                None => base,
            }
        };
        let mut cells: Vec<(char, Style)> = Vec::new();
        for (at, c) in text[range.clone()].char_indices() {
            let (shown, count) = if c == '\t' { (' ', TAB - cells.len() % TAB) } else { (c, 1) };
            cells.extend(std::iter::repeat_n((shown, style(range.start + at)), count));
        }
        let runs = cells.chunk_by(|one, other| one.1 == other.1);
        spans.extend(
            runs.map(|run| self.styler.span(run.iter().map(|&(c, _)| c).collect::<String>(), run[0].1)),
        );
        Line::from(spans)
    }
}
