//! The machine on a projector: the source, and the live state in the notation of the slides.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::{split_bottom, split_top};
use super::canvas::Canvas;
use super::layout::GUTTER;
use super::source;
use crate::trace::notation::{Notation, Room};
use crate::trace::rows::{Row, Tone};
use crate::trace::{Definition, Look, Recording, bisect};
use crate::tui::state::{Colours, PaneSizes, Scene};

/// The levels of detail, from the most to the least. The first that fits is used. Each has the numbers of
/// frames of a stack, of their environments, and of items of a set. At every level but the first, the
/// translation's variables are replaced by their values.
const DETAILS: [(usize, usize, usize); 13] = [
    (20, 20, 40),
    (20, 20, 40),
    (20, 4, 24),
    (12, 2, 16),
    (8, 2, 12),
    (8, 1, 12),
    (6, 1, 10),
    (4, 1, 8),
    (3, 1, 6),
    (3, 0, 6),
    (2, 0, 4),
    (1, 0, 3),
    (1, 0, 1),
];
/// With no more frames than this, other threads show only their top one.
const FEW_FRAMES: usize = 6;
/// The source keeps this many rows, including its title, unless it is shorter.
const LEAST_SOURCE: usize = 5;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene, pane_sizes: &PaneSizes, colours: &mut Colours) {
    let styler = canvas.styler;
    let recording = scene.recording;
    let width = usize::from(area.width.saturating_sub(2));
    let (rest, output) = split_bottom(area, u16::from(recording.recorded().uses.output));
    // The state also needs a row for its title, and rows for the definitions of its labels.
    let spare = usize::from(rest.height)
        .saturating_sub(pane_sizes.sheet + 3)
        .max(LEAST_SOURCE.max(usize::from(rest.height) / 4));
    let source = if scene.pane_state.translated {
        usize::MAX
    } else {
        pane_sizes.source(width.saturating_sub(GUTTER)) + 1
    };
    let (text, state) = split_top(rest, source.min(spare) as u16);
    let room = usize::from(state.height.saturating_sub(1));
    let attempt = |level: usize| {
        let (frames, open, items) = DETAILS[level];
        let look = Look { inline: level > 0, ..scene.look(width.saturating_sub(16)) };
        let notation = Notation::of(
            recording,
            scene.step,
            Room { frames, items, look, only: (frames <= FEW_FRAMES).then_some(scene.thread) },
            scene.reach(),
        );
        let frames = notation.stacks.iter().flat_map(|stack| &stack.frames).map(|frame| &*frame.statement);
        (notation.sheet(recording, scene.step, width, open), frames.collect::<String>())
    };
    // If a frame is shown as a label, one row is kept for its definition, even if the store then gets fewer.
    let fits =
        |(rows, frames): &(Vec<Row>, String)| rows.len() + recording.definitions(frames).len().min(1) <= room;
    let (mut rows, frames) = attempt(bisect(DETAILS.len() - 1, |level| !fits(&attempt(level))));
    let shown = frames + &rows.iter().map(Row::text).collect::<String>();
    let labels = labels(recording, &shown, room.saturating_sub(rows.len()));
    rows.extend(
        labels
            .iter()
            .map(|it| Row::of(&it.label, Tone::Mark).put(" ≡ ", Tone::Faint).put(&it.text, Tone::Code)),
    );
    source::draw(canvas, text, scene, colours, &labels);
    let body = canvas.pane(state, "State", Line::default(), false);
    canvas.lines(
        body,
        rows.iter().map(|row| Line::from(styler.styled_row(recording, &Row::blank(1).then(row.clone())))),
    );

    let count = recording.counts(scene.step).lines;
    let recent =
        (count.saturating_sub(4)..count).map(|line| recording.output(scene.step, line, width / count.min(4)));
    let spans = recent.map(|line| {
        styler.span(
            format!("  {}", line.text),
            if line.step == scene.step { styler.theme.changed } else { styler.theme.strong },
        )
    });
    canvas.line(
        output,
        Line::from_iter(
            [styler.faint(format!(" {}", recording.vocabulary().output))].into_iter().chain(spans),
        ),
    );
}

/// The definitions of the labels in a text, and of the labels inside the first of them. The labels inside the
/// others are added while there is room.
fn labels(recording: &dyn Recording, text: &str, room: usize) -> Vec<Definition> {
    let mut labels = recording.definitions(text);
    let mut seen = rustc_hash::FxHashSet::default();
    let mut opened = 0;
    labels.retain(|label| seen.insert(label.label.clone()));
    while opened < labels.len() && (opened == 0 || labels.len() < room) {
        let inner = recording.definitions(&labels[opened].text);
        labels.extend(inner.into_iter().filter(|label| seen.insert(label.label.clone())));
        opened += 1;
    }
    labels
}
