//! The chart as TikZ pictures. A long one is broken into several, so that each fits on a page.

use std::io::{self, Write};

use super::{Layout, Sheet};
use crate::trace::chart::{Chart, ChartRow, Life};

/// So many characters of the chart's type fit across the page, and so many rows go in one picture.
const MOST_CHARACTERS: usize = 108;
const ROWS_PER_PICTURE: usize = 20;

/// `escaped` makes a text safe for LaTeX.
pub fn write(sheet: &Sheet, escaped: fn(&str) -> String, out: &mut dyn Write) -> io::Result<()> {
    let layout = sheet.layout(MOST_CHARACTERS);
    for rows in sheet.chart.rows.chunks(ROWS_PER_PICTURE) {
        writeln!(
            out,
            r"\medskip\begin{{tikzpicture}}[x=4.25pt,y=-15pt,>=stealth,font=\ttfamily\footnotesize,inner sep=1pt]"
        )?;
        picture(&sheet.chart, rows, &layout, escaped, out)?;
        writeln!(out, r"\end{{tikzpicture}}\par")?;
    }
    Ok(())
}

fn picture(
    chart: &Chart,
    rows: &[ChartRow],
    layout: &Layout,
    escaped: fn(&str) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (column, line) in layout.lines.iter().enumerate() {
        let title = escaped(&layout.title(chart, column));
        writeln!(
            out,
            r"\node[draw,rounded corners=1pt,anchor=south west,xshift=-3pt] at ({line},0) {{\strut {title}}};"
        )?;
    }
    for (top, row) in rows.iter().enumerate() {
        writeln!(out, r"\node[gray,anchor=west] at (0,{top}.5) {{{}}};", row.step)?;
        for (line, life) in layout.lines.iter().zip(&row.lives) {
            let style = match life {
                Life::NotYet => continue,
                Life::Runs => "thick",
                Life::Shared => "gray",
                Life::Waits => "dotted,thick",
                Life::Sleeps => "dashed",
                Life::Over => "black!15",
            };
            writeln!(out, r"\draw[{style}] ({line},{top}) -- ++(0,1);")?;
        }
        let (start, text) = layout.label(row);
        let middle = if row.arrow.is_some() { 42 } else { 50 };
        writeln!(
            out,
            r"\node[fill=white,inner sep=0pt,anchor=west] at ({start},{top}.{middle}) {{{}}};",
            escaped(&text)
        )?;
        if let Some(arrow) = row.arrow {
            let [from, to] = [row.from, arrow.to].map(|column| layout.lines[column]);
            let style = if arrow.is_solid { "" } else { ",densely dashed" };
            writeln!(out, r"\draw[->{style}] ({from},{top}.82) -- ({to},{top}.82);")?;
        }
    }
    Ok(())
}
