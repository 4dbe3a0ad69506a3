//! Cells and messages, as the page shows them.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::protocol::{Mark, MarkSeverity, News, Run, Theme};
use crate::source::text::{cut, printable};
use crate::source::{Diagnostic, Severity, Sources, TextOrigin};
use crate::tui::{Palette, Settings};

const CLASSES: [(Modifier, &str); 5] = [
    (Modifier::BOLD, "bold"),
    (Modifier::DIM, "dim"),
    (Modifier::ITALIC, "italic"),
    (Modifier::UNDERLINED, "underlined"),
    (Modifier::REVERSED, "reversed"),
];
const MOST_MARKS: usize = 100;

pub fn changes(old: &Buffer, new: &Buffer, settings: Settings) -> News {
    let width = usize::from(new.area.width).max(1);
    let mut before = old.content.chunks(width).filter(|_| old.area == new.area);
    let rows = (0..).zip(new.content.chunks(width)).filter(|&(_, cells)| before.next() != Some(cells));
    let theme = match settings.palette {
        Palette::Dark => Theme::Dark,
        Palette::Light => Theme::Light,
        Palette::Terminal | Palette::Mono => Theme::System,
    };
    let rows = rows.map(|(row, cells)| (row, runs(cells))).collect();
    News::Screen { height: new.area.height, rows, theme, projector: settings.present }
}

/// Joins cells of the same style. A sign that may come from another font gets a run of its own, so that its width
/// cannot shift the other cells.
fn runs(cells: &[Cell]) -> Vec<Run> {
    let is_monospaced = |cell: &Cell| cell.symbol().is_ascii() || matches!(cell.symbol(), "─" | "━");
    let mut runs = Vec::<Run>::new();
    let mut at = 0;
    let mut previous = None::<&Cell>;
    while let Some(cell) = cells.get(at) {
        let width = cell.symbol().width().max(1);
        let joins = previous.is_some_and(|other| {
            other.style() == cell.style() && is_monospaced(other) && is_monospaced(cell)
        });
        match runs.last_mut().filter(|_| joins) {
            Some(run) => {
                run.text += cell.symbol();
                run.cells += width;
            }
            None => {
                let classes = CLASSES.iter().filter(|(modifier, _)| cell.modifier.contains(*modifier));
                runs.push(Run {
                    text: cell.symbol().to_owned(),
                    cells: width,
                    front: colour(cell.fg),
                    back: colour(cell.bg),
                    classes: classes
                        .map(|(_, name)| *name)
                        .chain((!is_monospaced(cell)).then_some("sign"))
                        .collect::<Vec<_>>()
                        .join(" "),
                })
            }
        }
        at += width;
        previous = Some(cell);
    }
    runs
}

/// The themes use only a terminal's cube of colours and its greys.
fn colour(colour: Color) -> Option<String> {
    let [red, green, blue] = match colour {
        Color::Indexed(grey @ 232..) => [8 + 10 * (grey - 232); 3],
        Color::Indexed(index @ 16..) => {
            [36, 6, 1].map(|unit| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / unit % 6)])
        }
        _ => return None,
    };
    Some(format!("#{red:02x}{green:02x}{blue:02x}"))
}

pub fn marks(diagnostics: &[Diagnostic], sources: &Sources) -> Vec<Mark> {
    let mark = |diagnostic: &Diagnostic| {
        let is_own = |span| sources.file(span).filter(|file| file.origin == TextOrigin::Program);
        let (file, span, label) =
            diagnostic.labels.iter().find_map(|(span, label)| Some((is_own(*span)?, *span, label)))?;
        let line = file.line_range(file.line_of(span));
        let range = file.range(span);
        let [from, to] =
            [range.start, range.end].map(|at| file.text[line.start..at.min(line.end)].encode_utf16().count());
        let parts =
            [&diagnostic.title, label].into_iter().chain(&diagnostic.help).filter(|part| !part.is_empty());
        let message =
            parts.map(|part| printable(&cut(part, 400)).into_owned()).collect::<Vec<_>>().join("\n");
        let severity = match diagnostic.severity {
            Severity::Error => MarkSeverity::Error,
            Severity::Warning => MarkSeverity::Warning,
            Severity::Note => MarkSeverity::Info,
        };
        Some(Mark { file: file.name.clone(), line: file.line_of(span) + 1, from, to, severity, message })
    };
    diagnostics.iter().filter_map(mark).take(MOST_MARKS).collect()
}
