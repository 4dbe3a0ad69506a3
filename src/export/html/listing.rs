//! The program's text, and places in it, as the page wants them.

use serde_json::{Value, json};

use super::tables::syntax_class;
use crate::source::text::printable;
use crate::source::{File, Span, TextOrigin};
use crate::trace::Recording;

/// `[file, first line, first column, last line, last column]`, with columns in UTF-16 units.
pub fn place(recording: &dyn Recording, span: Span) -> Value {
    let Some((index, file)) =
        recording.sources().files().iter().enumerate().find(|(_, file)| file.holds(span))
    else {
        return Value::Null;
    };
    let [(first_line, first_column), (last_line, last_column)] =
        [file.range(span).start, file.range(span).end].map(|offset| {
            let line = file.line_at(offset);
            (line, file.text[file.line_range(line).start..offset].encode_utf16().count())
        });
    json!([index, first_line, first_column, last_line, last_column])
}

/// A file as rows. A file of the library is left empty.
pub fn listing(recording: &dyn Recording, file: &File) -> Value {
    let text = if file.origin == TextOrigin::Library { "" } else { &file.text };
    let mut lines = vec![Vec::new()];
    let mut at = 0;
    let coloured = recording.highlight(text).into_iter().map(|(range, syntax)| (range, syntax_class(syntax)));
    for (range, class) in coloured
        .filter(|(_, class)| *class != 'p')
        .chain([(text.trim_end().len()..text.trim_end().len(), 'p')])
    {
        for (class, run) in [('p', text.get(at..range.start).unwrap_or("")), (class, &text[range.clone()])] {
            for (number, piece) in run.split('\n').enumerate() {
                lines.extend((number > 0).then(Vec::new));
                let shown: String = piece.split('\t').map(printable).collect::<Vec<_>>().join("\t");
                lines
                    .last_mut()
                    .into_iter()
                    .filter(|_| !piece.is_empty())
                    .for_each(|line| line.push(json!(format!("{class}{shown}"))));
            }
        }
        at = range.end;
    }
    json!({ "name": file.name, "lines": lines })
}
