//! The chart as a Mermaid `sequenceDiagram`.

use super::Sheet;

/// Mermaid gives a meaning to many signs. Each is written by its number, which Mermaid turns back into the sign.
fn escaped(text: &str) -> String {
    let piece = |c: char| match c {
        c if c.is_alphanumeric() || " ()[]{}|_.,=+-/@…×".contains(c) => c.to_string(),
        c => format!("#{};", u32::from(c)),
    };
    let text: String = text.trim().chars().map(piece).collect();
    if text.is_empty() { "#32;".to_owned() } else { text }
}

pub fn diagram(sheet: &Sheet) -> String {
    let mut lines = vec!["sequenceDiagram".to_owned()];
    for (at, column) in sheet.chart.columns.iter().enumerate() {
        lines.push(format!("    participant T{at} as {}", escaped(&column.title())));
    }
    for row in &sheet.chart.rows {
        let text = escaped(&row.text);
        lines.push(match row.arrow {
            Some(arrow) => format!(
                "    T{}{}T{}: {text}",
                row.from,
                if arrow.is_solid { "->>" } else { "-->>" },
                arrow.to
            ),
            None => format!("    Note over T{}: {text}", row.from),
        });
    }
    lines.join("\n")
}
