//! The chart as an SVG element. Each row is a group with the number of its step, which the page's script reads.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::Sheet;
use crate::trace::EventKind;
use crate::trace::chart::Life;

/// In pixels: the size of type, the width of a character, the height of a row, and the room for the titles.
const FONT: f64 = 14.0;
const CHARACTER: f64 = 8.5;
const ROW: usize = 30;
const HEAD: usize = 34;

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// It is about `most` characters wide at most.
pub fn element(sheet: &Sheet, most: usize) -> Result<String, std::fmt::Error> {
    let chart = &sheet.chart;
    let layout = sheet.layout(most);
    let x = |characters: usize| (characters as f64 + 1.0) * CHARACTER;
    let width = x(layout.width + 1);
    let height = HEAD + ROW * chart.rows.len() + 6;
    let mut out = String::new();
    let label = escaped(&sheet.title);
    writeln!(
        out,
        r#"<svg class="picture" viewBox="0 0 {width} {height}" style="width:{:.1}em" role="img" aria-label="{label}"><g class="heads">"#,
        width / FONT
    )?;
    for (column, &line) in layout.lines.iter().enumerate() {
        let title = layout.title(chart, column);
        let length = (title.width() + 1) as f64 * CHARACTER;
        writeln!(out, r#"<rect x="{}" y="4" width="{length}" height="24" rx="4"/>"#, x(line) - CHARACTER)?;
        writeln!(out, r#"<text x="{}" y="16">{}</text>"#, x(line) - CHARACTER / 2.0, escaped(&title))?;
    }
    out += "</g>";
    for (at, row) in chart.rows.iter().enumerate() {
        let top = HEAD + ROW * at;
        let level = top + ROW - 6;
        write!(
            out,
            r#"<g data-step="{}"><rect class="stripe" y="{top}" width="{width}" height="{ROW}"/>"#,
            row.step
        )?;
        write!(out, r#"<text class="number" x="2" y="{}">{}</text>"#, top + ROW / 2, row.step)?;
        for (&line, life) in layout.lines.iter().zip(&row.lives) {
            let class = match life {
                Life::NotYet => continue,
                Life::Runs => "runs",
                Life::Shared => "shared",
                Life::Waits => "waits",
                Life::Sleeps => "sleeps",
                Life::Over => "over",
            };
            write!(out, r#"<path class="{class}" d="M{} {top}v{ROW}"/>"#, x(line))?;
        }
        if let Some(arrow) = row.arrow {
            let [from, to] = [row.from, arrow.to].map(|column| x(layout.lines[column]));
            let barb = if to > from { -8 } else { 8 };
            let class = if arrow.is_solid { "message" } else { "message dashed" };
            write!(out, r#"<path class="{class}" d="M{from} {level}H{to}"/>"#)?;
            write!(out, r#"<path class="message" d="M{to} {level}l{barb} -4M{to} {level}l{barb} 4"/>"#)?;
        }
        let (start, text) = layout.label(row);
        let class = if matches!(row.kind, EventKind::Wait(_)) { "label wait" } else { "label" };
        let middle = if row.arrow.is_some() { top + 13 } else { top + ROW / 2 };
        writeln!(
            out,
            r#"<text class="{class}" x="{}" y="{middle}">{}</text></g>"#,
            x(start),
            escaped(&text)
        )?;
    }
    Ok(out + "</svg>")
}
