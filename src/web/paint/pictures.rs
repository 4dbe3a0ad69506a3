//! The values and the chart of the threads, laid out as in a hand-out.

use crate::export::chart::{LEGEND, MOST_ROWS, Sheet, cleaned_chart, svg};
use crate::export::diagram::{Diagram, Item};
use crate::source::text::printable;
use crate::trace::chart::{ChartPlan, ChartRow, NO_ROWS_YET};
use crate::trace::picture::Framing;
use crate::tui::App;
use crate::tui::page::Content;
use crate::web::protocol::Picture;

/// A chart is at least this many characters wide. A narrower part scrolls it.
const NARROWEST_CHART: usize = 72;
/// The chart's margins take this many characters.
const CHART_MARGINS: usize = 4;

fn clean(text: &str) -> String {
    printable(text).into_owned()
}

/// The picture of a part that is `width` characters wide. The items of the values are also put into `drawn`.
pub fn picture(app: &App, content: Content, width: usize, drawn: &mut Vec<Item>) -> Option<Picture> {
    match content {
        Content::Rows | Content::Prose => None,
        Content::Values { thread, frame, since, opened, selected, words } => {
            let framing = Framing { frame, opened: &opened, ..Framing::of(thread, since) };
            let Diagram { items, width, height } = Diagram::of(app.recording(), app.step, framing, &clean);
            let is_selected = |item: &Item| {
                selected.is_some() && matches!(item, Item::Label { datum, .. } if *datum == selected)
            };
            let selected = items.iter().position(is_selected);
            let json = serde_json::to_string(&items).ok()?;
            *drawn = items;
            Some(Picture::Values { size: [width, height], items: json, selected, words: clean(&words) })
        }
        Content::Chart { has_future, cursor, is_selected } => {
            let plan = ChartPlan::of(app.recording(), app.step, has_future);
            // A long chart moves by half of its rows at a time.
            let stride = MOST_ROWS / 2;
            let first = cursor.saturating_sub(stride / 2) / stride * stride;
            let rows = first..plan.events.len().min(first + MOST_ROWS);
            let chart = cleaned_chart(&plan, rows.clone(), &clean);
            let empty = rows.is_empty().then(|| NO_ROWS_YET.to_owned());
            let notes = empty.into_iter().chain(plan.extent(app.run().last())).chain(plan.left_out(&rows));
            let sheet =
                Sheet { title: String::new(), chart, notes: notes.chain([LEGEND.to_owned()]).collect() };
            let sentence = |row: &ChartRow| {
                let name = |column: usize| sheet.chart.columns[column].title();
                let to = row.arrow.map(|arrow| format!(" to {}", name(arrow.to))).unwrap_or_default();
                format!("Step {}, {}{to}: {}.\n", row.step, name(row.from), row.text)
            };
            Some(Picture::Chart {
                svg: svg::element(&sheet, width.saturating_sub(CHART_MARGINS).max(NARROWEST_CHART)).ok()?,
                words: sheet.chart.rows.iter().map(sentence).collect(),
                cursor: cursor - first,
                is_selected,
                past: plan.past.saturating_sub(first),
                notes: sheet.notes,
            })
        }
    }
}
