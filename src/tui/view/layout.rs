//! Where the panes go. The layout depends on the terminal and the program, never on the step.

use ratatui::layout::Rect;

use super::areas::{split_bottom, split_left, split_top};
use crate::tui::state::{Pane, PaneSizes, Scene, View};

/// In a narrower or lower area, only the focused pane is drawn.
const LEAST_WIDTH: u16 = 44;
pub const LEAST_HEIGHT: u16 = 8;
pub const GAP: u16 = 2;
/// The line numbers and signs beside the source.
pub const GUTTER: usize = 5;

/// How many rows of its column a pane asks for, including its title.
#[derive(Clone, Copy)]
struct RowRequest {
    pane: Pane,
    least: u16,
    wanted: u16,
    /// The pane's share of the rows, when there are too few for all.
    weight: u16,
}

/// The web page asks for a layout without the source when its editor shows that.
pub fn arrange(area: Rect, scene: &Scene, pane_sizes: &PaneSizes, has_source: bool) -> Vec<(Pane, Rect)> {
    let used = scene.panes();
    if scene.pane_state.zoomed || area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        return vec![(
            if used.contains(&scene.pane_state.focus) { scene.pane_state.focus } else { Pane::Source },
            area,
        )];
    }
    let mut placed = Vec::new();
    let mut area = area;
    if used.contains(&Pane::Aside) {
        let aside;
        (area, aside) = split_bottom(area, (area.height / 4).max(4));
        placed.push((Pane::Aside, aside));
    }
    // The source gets the width of its longest line, but about half of the screen at most.
    let widest =
        pane_sizes.lines.iter().max().map_or(0, |widest| widest + GUTTER).min(u16::MAX.into()) as u16;
    let share = |percent: u32| (u32::from(area.width) * percent / 100) as u16;
    let left_width = match (scene.view, has_source) {
        (View::Values, true) => widest.clamp(share(45), share(47)),
        (_, true) => widest.clamp(share(45), share(50)),
        (View::Values, false) => share(34),
        (_, false) => share(52),
    };
    let (left, right) = split_left(area, left_width, GAP);
    let request = |pane: Pane| request(pane, scene, pane_sizes, left.width);
    let main: [&[Pane]; 2] = match scene.view {
        View::Values if !has_source => [&[Pane::Calls], &[Pane::Values]],
        View::Values => [&[Pane::Source, Pane::Calls], &[Pane::Values]],
        _ if !has_source && used.contains(&Pane::Environment) => {
            [&[Pane::Stack, Pane::Environment], &[Pane::Store]]
        }
        _ if !has_source => [&[Pane::Stack], &[Pane::Store]],
        _ if used.contains(&Pane::Environment) => {
            [&[Pane::Source, Pane::Store], &[Pane::Stack, Pane::Environment]]
        }
        _ => [&[Pane::Source], &[Pane::Stack, Pane::Store]],
    };
    let mut columns = main.map(|panes| panes.iter().copied().map(request).collect::<Vec<_>>());
    // Each small pane goes to the column whose panes want fewer rows.
    for pane in [Pane::Threads, Pane::Triggers, Pane::Mutable, Pane::Output]
        .into_iter()
        .filter(|it| used.contains(it))
    {
        let most = |request: &RowRequest| {
            if request.pane == Pane::Values { area.height } else { area.height * 2 / 5 }
        };
        let demand = |column: &[RowRequest]| {
            column.iter().map(|request| request.wanted.min(most(request))).sum::<u16>()
        };
        columns[usize::from(demand(&columns[1]) <= demand(&columns[0]))].push(request(pane));
    }
    for (requests, mut rest) in columns.into_iter().zip([left, right]) {
        for (request, height) in requests.iter().zip(heights(&requests, rest.height)) {
            let own;
            (own, rest) = split_top(rest, height);
            placed.push((request.pane, own));
        }
    }
    placed
}

/// Puts the panes under each other. Together they may be higher than the area.
#[cfg(any(feature = "harness", feature = "web"))]
pub fn stack(area: Rect, scene: &Scene, pane_sizes: &PaneSizes, panes: &[Pane]) -> Vec<(Pane, Rect)> {
    const MOST_ROWS: u16 = 10;
    let mut y = area.y;
    let mut place = |pane: Pane| {
        let height = match pane {
            Pane::Values => area.bottom().saturating_sub(y).max(MOST_ROWS),
            Pane::Aside => MOST_ROWS / 2,
            Pane::Output => request(pane, scene, pane_sizes, area.width).wanted.min(MOST_ROWS / 2),
            _ => request(pane, scene, pane_sizes, area.width).wanted.clamp(3, MOST_ROWS),
        };
        y += height;
        (pane, Rect { y: y - height, height, ..area })
    };
    panes.iter().map(|&pane| place(pane)).collect()
}

fn request(pane: Pane, scene: &Scene, pane_sizes: &PaneSizes, source_width: u16) -> RowRequest {
    let width = usize::from(source_width).saturating_sub(GUTTER).max(8);
    let (rows, least, weight) = match pane {
        Pane::Source if scene.pane_state.translated => (usize::MAX, 3, 6),
        Pane::Source => (pane_sizes.source(width), 3, 4),
        Pane::Calls => (pane_sizes.rows(pane), 3, 12),
        Pane::Values => (pane_sizes.rows(pane), 3, 16),
        Pane::Stack | Pane::Environment | Pane::Store => (pane_sizes.rows(pane), 2, 5),
        Pane::Output => {
            let last = scene.run.last();
            let lines = scene.run.head().counts(scene.run.last()).lines;
            (
                lines
                    + usize::from(
                        lines > 0 && scene.run.head().output(last, 0, width + 1).text.len() > width,
                    ),
                1,
                2,
            )
        }
        _ => (pane_sizes.rows(pane), 2, 3),
    };
    let wanted = rows.clamp(1, 500) as u16 + 1;
    RowRequest { pane, least: wanted.min(least + 1), wanted, weight }
}

/// Shares out the rows one at a time. Each pane first gets its least, then what it wants, and then some of
/// the rest.
fn heights(requests: &[RowRequest], total: u16) -> Vec<u16> {
    let mut heights = vec![0u16; requests.len()];
    for _ in 0..total {
        let urgency = |&at: &usize| {
            let RowRequest { pane, least, wanted, weight } = requests[at];
            let height = heights[at];
            let is_small =
                matches!(pane, Pane::Threads | Pane::Triggers | Pane::Mutable | Pane::Output | Pane::Source);
            match height {
                _ if height < least => (0, u32::from(height)),
                _ if height < wanted => (1, u32::from(height) * 64 / u32::from(weight)),
                _ => (2 + u8::from(is_small && at > 0) + u8::from(is_small), u32::from(height - wanted)),
            }
        };
        if let Some(at) = (0..requests.len()).min_by_key(urgency) {
            heights[at] += 1;
        }
    }
    heights
}
