//! The rows of a pane, apart from their text.

/// A pane's rows, each known by a number, and the position of the one to keep in view.
pub struct Rows {
    ids: Option<Vec<u32>>,
    pub count: usize,
    pub cursor: usize,
}

impl Rows {
    pub fn counted(count: usize, cursor: usize) -> Rows {
        Rows { ids: None, count, cursor: cursor.min(count.saturating_sub(1)) }
    }

    /// `ids` must be sorted. The cursor goes to the row `wanted`, or else to the next row after it.
    pub fn listed(ids: Vec<u32>, wanted: usize) -> Rows {
        let cursor = ids.partition_point(|&id| (id as usize) < wanted);
        Rows::of(ids, cursor)
    }

    pub fn of(ids: Vec<u32>, cursor: usize) -> Rows {
        let counted = Rows::counted(ids.len(), cursor);
        Rows { ids: Some(ids), ..counted }
    }

    pub fn id(&self, position: usize) -> Option<usize> {
        (position < self.count).then(|| self.ids.as_ref().map_or(position, |ids| ids[position] as usize))
    }
}
