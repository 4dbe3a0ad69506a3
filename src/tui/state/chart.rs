//! The rows of the chart in the Threads view.

use super::panes::Pane;
use super::rows::Rows;
use super::scene::Scene;
use crate::trace::Event;
use crate::trace::chart::ChartPlan;

impl<'a> Scene<'a> {
    /// The projector and an open question of the quiz show nothing of the future.
    pub fn shows_future(&self) -> bool {
        !self.settings.present && !self.is_question_open
    }

    pub fn chart(&self) -> ChartPlan<'a> {
        ChartPlan::of(self.recording, self.step, self.shows_future())
    }

    /// The cursor is on the row that the user has selected, or else on the last one up to the present step.
    pub fn chart_rows(&self, plan: &ChartPlan) -> Rows {
        match self.pane_state.selected.get(&Pane::Chart) {
            Some(&selected) => Rows::listed(plan.events.clone(), selected),
            None => Rows::of(plan.events.clone(), plan.past.saturating_sub(1)),
        }
    }

    /// Whether the keys that select act on the lanes, and not on the chart.
    pub fn is_on_lanes(&self) -> bool {
        self.pane_state.on_lanes || self.pane_state.zoomed || self.chart().usual_height() == 0
    }

    /// The event of the row under the cursor.
    pub fn chart_event(&self) -> Option<Event> {
        self.chart().event(self.current(Pane::Chart)?).cloned()
    }
}
