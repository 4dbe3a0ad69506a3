//! A picture in text: lists as chains, records as trees.

use super::picture::{Figure, Picture, Shape};
use super::rows::{Row, Tone};
use super::{Datum, HOLE, Kind, Label, Recording, Step};
use crate::source::text::{circled, cut};
use crate::source::{Assured, descend};

/// Longer names do not widen their column.
const WIDEST_NAME: usize = 10;
/// A value gets at least this many columns, however deeply it is nested.
const NARROWEST: usize = 12;
/// The spaces between two identifiers on one row.
const GAP: usize = 3;

/// A row, with the value that Enter opens there.
#[derive(Clone, Default)]
pub struct Line {
    pub row: Row,
    pub datum: Option<Datum>,
    /// Whether that value is folded.
    pub folded: bool,
    /// How the row's identifier or field refers to its value.
    pub handle: Option<Datum>,
    /// The handles of the identifiers that start on this row. Short values may share one.
    pub identifiers: Vec<Datum>,
}

impl Line {
    fn of(figure: &Figure, row: Row) -> Line {
        let folded = figure.shape == Shape::Folded;
        Line {
            row,
            datum: Some(figure.identity),
            folded,
            handle: Some(figure.handle),
            identifiers: Vec::new(),
        }
    }

    /// Whether it names the call to which the rows under it belong.
    pub fn is_title(&self) -> bool {
        self.row.0.first().is_some_and(|&(_, tone)| tone == Tone::Title)
    }

    fn after(self, lead: Row) -> Line {
        Line { row: lead.then(self.row), ..self }
    }
}

impl Picture {
    /// The rows of the picture. If it is `packed`, short values share a row.
    pub fn lines(&self, recording: &dyn Recording, step: Step, width: usize, packed: bool) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for section in &self.sections {
            if section.call != Step::TOP_LEVEL {
                let title = |room| {
                    Row::of(format!("in {}", recording.heading(step, section.call, room)), Tone::Title)
                };
                let row = self.spelling.fitted(width, |room| title(room.saturating_sub(3)));
                lines.push(Line { row, ..Line::default() });
            }
            let widest = section
                .roots
                .iter()
                .map(|(name, _)| self.width(name))
                .filter(|&length| length <= WIDEST_NAME)
                .max();
            let mut open = false;
            for (name, figure) in &section.roots {
                let tone = if *name == HOLE.to_string() {
                    Tone::Notice
                } else {
                    Tone::Plain.or_changed(figure.changed)
                };
                let lead = |column| {
                    self.spelling.of(Row::of(cut(name, width / 2), tone)).padded(column).put(" ", Tone::Plain)
                };
                let column = if packed { 0 } else { widest.unwrap_or(0) + 1 };
                let mut own = self.after_label(lead(column), figure, width);
                own[0].identifiers.push(figure.handle);
                let is_short = packed && own.len() == 1 && !own[0].folded;
                match lines
                    .last_mut()
                    .filter(|last| open && is_short && last.row.width() + GAP + own[0].row.width() <= width)
                {
                    Some(last) => {
                        last.row =
                            std::mem::take(&mut last.row).then(Row::blank(GAP)).then(own[0].row.clone());
                        last.identifiers.push(figure.handle);
                    }
                    None => lines.extend(own),
                }
                open = is_short;
            }
        }
        lines
    }

    /// The values alone, without their names and calls.
    pub fn bare_rows(&self, width: usize) -> Vec<Row> {
        let figures = self.sections.iter().flat_map(|section| &section.roots).map(|(_, figure)| figure);
        figures
            .flat_map(|figure| self.after_label(Row::default(), figure, width))
            .map(|line| line.row)
            .collect()
    }

    /// Draws a figure after a label. Its later rows are aligned with its first, or start further left if the
    /// label is long.
    fn after_label(&self, lead: Row, figure: &Figure, width: usize) -> Vec<Line> {
        let indent = lead.width().min(width / 8).max(2).min(lead.width());
        let room = |used: usize| width.saturating_sub(used).max(NARROWEST);
        let mut lines = descend(|| self.figure(figure, room(lead.width()), room(indent))).into_iter();
        let first = lines.next().assured("a figure has at least one row").unwrap_or_default().after(lead);
        [first].into_iter().chain(lines.map(|line| line.after(Row::blank(indent)))).collect()
    }

    /// `first` is the width of the first row, and `width` that of the others.
    fn figure(&self, figure: &Figure, first: usize, width: usize) -> Vec<Line> {
        if figure.shape == Shape::Chain {
            return self.chain(figure, first, width);
        }
        let line = |row| Line::of(figure, row);
        // A lone part without parts of its own needs no branch.
        if let ([(label, only)], true) = (&figure.parts[..], figure.remark.is_empty())
            && only.parts.is_empty()
            && only.shape != Shape::Folded
        {
            let separator = match (figure.shape, label) {
                (Shape::Of(Kind::Procedure), _) => format!("  with {}", label.before("")),
                (Shape::Of(Kind::Record), Label::Position(1)) => " ".to_owned(),
                _ => format!(" {}", label.before("")),
            };
            let row = self.spelling.of(self.title(figure).put(separator, Tone::Plain).then(self.title(only)));
            if row.width() <= first && only.shape != Shape::Of(Kind::Record) {
                return self.with_remark(row, only, first, width).into_iter().map(line).collect();
            }
        }
        let (rows, last) = wrapped_title(self.title(figure), first, width);
        let room = if rows.is_empty() { first } else { width };
        let mut lines: Vec<Line> =
            rows.into_iter().chain(self.with_remark(last, figure, room, width)).map(line).collect();
        lines.extend(self.branches(labelled(figure).collect(), width));
        lines
    }

    fn title(&self, figure: &Figure) -> Row {
        let tone = |usual: Tone| usual.or_changed(figure.changed);
        self.spelling.of(match figure.shape {
            Shape::Again => Row::of(format!("↑{} ", self.mark(figure).trim_end()), tone(Tone::Mark))
                .put(&figure.title, Tone::Faint),
            Shape::Folded => Row::of(&figure.title, tone(Tone::Faint)).put(" ▸", Tone::Mark),
            Shape::Of(Kind::Atom) => Row::of(&figure.title, tone(Tone::Value)),
            Shape::Of(Kind::Mutable) => {
                Row::of(self.mark(figure), Tone::Mark).put(&figure.title, tone(Tone::Plain))
            }
            _ => Row::of(self.mark(figure), Tone::Mark).put(&figure.title, tone(Tone::Code)),
        })
    }

    fn width(&self, text: &str) -> usize {
        self.spelling.of(Row::of(text, Tone::Plain)).width()
    }

    /// The row with the figure's remark beside it, or under it.
    fn with_remark(&self, row: Row, figure: &Figure, first: usize, width: usize) -> Vec<Row> {
        let tone = match figure.shape {
            Shape::Of(Kind::Unbound) => Tone::Notice,
            Shape::Of(Kind::Procedure) => Tone::Plain,
            _ => Tone::Faint,
        };
        match &figure.remark {
            remark if remark.is_empty() => vec![row],
            remark if row.width() + 2 + self.width(remark) <= first => {
                vec![self.spelling.of(row.put("  ", tone).put(remark, tone))]
            }
            remark => {
                let clauses = remark.replace(" with ", "\nwith ").replace(", ", ",\n").replace("; ", ";\n");
                [
                    vec![row],
                    Row::default().flow(
                        clauses.lines().map(|clause| self.spelling.of(Row::of(clause, tone))),
                        1,
                        width,
                    ),
                ]
                .concat()
            }
        }
    }

    fn mark(&self, figure: &Figure) -> String {
        self.marks.get(&figure.identity).map(|&number| circled(number) + " ").unwrap_or_default()
    }

    fn branches(&self, parts: Vec<(String, &Figure)>, width: usize) -> Vec<Line> {
        let widest = parts.iter().map(|(label, _)| self.width(label)).max().unwrap_or(0).min(WIDEST_NAME);
        let mut lines = Vec::new();
        for (index, (label, part)) in parts.iter().enumerate() {
            let (fork, stem) = if index + 1 == parts.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
            let lead = self
                .spelling
                .of(Row::of(cut(label, width / 2), Tone::Plain))
                .padded(widest)
                .then(Row::blank(widest.min(1)));
            let own = self.after_label(lead, part, width.saturating_sub(2)).into_iter().enumerate();
            lines.extend(
                own.map(|(at, line)| line.after(Row::of(if at == 0 { fork } else { stem }, Tone::Faint))),
            );
        }
        lines
    }

    /// `[1]→[2]→ _`. An element or an end that has parts is drawn under the chain.
    fn chain(&self, chain: &Figure, first: usize, width: usize) -> Vec<Line> {
        let mut rows = Vec::new();
        let mut row = Row::default();
        let mut below = Vec::new();
        let end = chain.parts.last().map(|(_, end)| end).filter(|end| end.shape != Shape::Of(Kind::Link));
        let mut gap = None;
        for (index, (_, part)) in chain.parts.iter().enumerate() {
            let frame = Tone::Faint.or_changed(part.changed);
            let piece = match (part.shape, part.parts.first()) {
                (Shape::Of(Kind::Link), Some((_, head))) => {
                    let inside =
                        if head.parts.is_empty() && head.remark.is_empty() && head.shape != Shape::Folded {
                            self.title(&Figure { changed: head.changed || part.changed, ..head.clone() })
                        } else {
                            let letter = char::from(b'a' + (below.len() % 26) as u8);
                            below.push((format!("‹{letter}›"), head));
                            Row::of(format!("‹{letter}›"), Tone::Plain.or_changed(part.changed))
                        };
                    Row::of(self.mark(part), Tone::Mark)
                        .put("[", frame)
                        .then(inside)
                        .put("]", frame)
                        .put("→", Tone::Faint)
                }
                (Shape::Folded, _) if index + 1 < chain.parts.len() => {
                    gap = Some(part.identity);
                    self.title(part).put(" →", Tone::Faint)
                }
                (Shape::Of(Kind::Atom), _) => self.title(part),
                (shape, _) => {
                    gap = gap.or((shape == Shape::Folded).then_some(part.identity));
                    Row::blank(1).then(self.title(part))
                }
            };
            let piece = self.spelling.of(piece);
            if row.width() > 0 && row.width() + piece.width() > if rows.is_empty() { first } else { width } {
                rows.push(std::mem::take(&mut row));
            }
            row = row.then(piece);
        }
        // The parts of the last tail must not look like parts of the first pair.
        let room = match end.is_some_and(|end| !end.parts.is_empty()) {
            true => 0,
            false if rows.is_empty() => first,
            false => width,
        };
        rows.extend(self.with_remark(
            row,
            end.filter(|end| !end.remark.is_empty()).unwrap_or(chain),
            room,
            width,
        ));
        below.extend(end.into_iter().flat_map(labelled));
        let line =
            |row| Line { datum: gap.or(Some(chain.identity)), folded: gap.is_some(), ..Line::of(chain, row) };
        rows.into_iter().map(line).chain(self.branches(below, width)).collect()
    }
}

/// Breaks a long title at spaces, and indents the later rows. Returns the last row apart from the others.
fn wrapped_title(title: Row, first: usize, width: usize) -> (Vec<Row>, Row) {
    let mut rows = Vec::new();
    let mut row = Row::default();
    for (word, tone) in
        title.0.iter().flat_map(|(text, tone)| text.split_inclusive(' ').map(move |word| (word, *tone)))
    {
        let room = if rows.is_empty() { first } else { width };
        if row.width() > NARROWEST / 2 && row.width() + word.trim_end().chars().count() > room {
            rows.push(std::mem::replace(&mut row, Row::blank(NARROWEST / 2)));
        }
        row = row.put(word, tone);
    }
    // Code is coloured a piece at a time, so its words stay together.
    let joined = |row: Row| {
        let runs = row.0.chunk_by(|one, other| one.1 == other.1);
        Row(runs.map(|run| (run.iter().map(|(text, _)| &**text).collect(), run[0].1)).collect())
    };
    (rows.into_iter().map(joined).collect(), joined(row))
}

fn labelled(figure: &Figure) -> impl Iterator<Item = (String, &Figure)> {
    figure.parts.iter().map(|(label, part)| (label.written(), part))
}
