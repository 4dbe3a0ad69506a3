//! Dividing an area of the screen.

use ratatui::layout::Rect;

/// The first `count` rows of an area, and the rest.
pub fn split_top(area: Rect, count: u16) -> (Rect, Rect) {
    let height = count.min(area.height);
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

/// The area of a pane without the row of its title.
pub fn under_title(area: Rect) -> Rect {
    split_top(area, 1).1
}

pub fn split_bottom(area: Rect, count: u16) -> (Rect, Rect) {
    split_top(area, area.height.saturating_sub(count))
}

/// The first `count` columns of an area, and the rest after a gap.
pub fn split_left(area: Rect, count: u16, gap: u16) -> (Rect, Rect) {
    let width = count.min(area.width);
    let taken = count.saturating_add(gap).min(area.width);
    (Rect { width, ..area }, Rect { x: area.x + taken, width: area.width - taken, ..area })
}
