//! Clicks and the wheel.

use ratatui::layout::Rect;

use crate::trace::Step;
use crate::tui::input::{Code, Gesture};
use crate::tui::state::{App, Mode, Overlay, Pane, Target};

const WHEEL_ROWS: isize = 3;

impl App {
    pub(super) fn mouse(&mut self, gesture: Gesture, column: u16, row: u16, targets: &[(Rect, Target)]) {
        let under = Target::at(targets, column, row);
        let wheel = match gesture {
            Gesture::WheelDown => WHEEL_ROWS,
            Gesture::WheelUp => -WHEEL_ROWS,
            Gesture::Drag if !matches!(under, Some((_, Target::Steps(..)))) => return,
            Gesture::Click | Gesture::Drag => 0,
        };
        self.point(under, column, wheel);
    }

    /// Scrolls what is under the pointer by `wheel` rows. If that is 0, clicks on it.
    pub(super) fn point(&mut self, under: Option<(Rect, Target)>, column: u16, wheel: isize) {
        if matches!(self.modes.top(), Mode::Prompt(_)) {
            return;
        }
        self.message = None;
        match (under, wheel) {
            (Some((_, Target::Choice(row))), 0) => self.click_choice(row),
            (_, 0) if self.modes.overlay().is_some() => drop(self.modes.leave()),
            _ if self.modes.overlay().is_some() => self.scroll_overlay(wheel, true),
            (Some((_, Target::Steps(..) | Target::Action(_))), _) if self.modes.quiz().is_some() => {}
            (Some((area, Target::Steps(first, last))), 0) => {
                let along = u64::from(column - area.x);
                let width = u64::from(area.width.max(2) - 1);
                self.show_step(first + ((u64::from(last - first) * along + width / 2) / width) as u32);
            }
            (Some((_, Target::Steps(..))), _) => {
                self.show_step(Step(self.step.0.saturating_add_signed(wheel.signum() as i32)))
            }
            (Some((_, target)), 0) => self.click(target),
            (Some((_, Target::Pane(pane) | Target::Row(pane, _))), _) => self.select(pane, wheel),
            (Some((_, Target::Gutter(_))), _) => self.select(Pane::Source, wheel),
            (Some((_, Target::Frame(..))), _) => self.select(Pane::Stack, wheel),
            _ => {}
        }
    }

    pub(super) fn click(&mut self, target: Target) {
        match target {
            Target::Pane(pane) => self.focus_on(pane),
            Target::Row(Pane::Chart, id) => {
                self.pane_state.on_lanes = false;
                if let Some(step) = self.scene().chart().event(id).map(|event| event.step) {
                    self.jump(step);
                }
            }
            // A second click opens the row.
            Target::Row(pane, id)
                if self.selecting_pane() == pane
                    && self.pane_state.selected.get(&pane) == Some(&id)
                    && pane != Pane::Source =>
            {
                self.open()
            }
            // The pane lays out its rows differently once it has the focus, so the clicked value must be
            // found again.
            Target::Row(Pane::Values, id) if !self.scene().is_browsed(Pane::Values) => {
                let clicked = self.scene().values().lines.get(id).and_then(|line| line.handle);
                self.focus_on(Pane::Values);
                let row = self.scene().values().lines.iter().position(|line| line.handle == clicked);
                self.select_row(Pane::Values, row.unwrap_or(id));
            }
            Target::Row(pane, id) => {
                self.focus_on(pane);
                self.select_row(pane, id);
            }
            Target::Frame(thread, position) => {
                self.select_row(Pane::Threads, thread.index() as usize);
                self.click(Target::Row(Pane::Stack, position));
            }
            Target::Gutter(line) => self.toggle_breakpoint(Some(line)),
            Target::Action(action) => self.act(action),
            Target::Steps(..) | Target::Choice(_) => {}
        }
    }

    pub(super) fn focus_on(&mut self, pane: Pane) {
        if self.scene().panes().contains(&pane) {
            self.pane_state.focus = pane;
        }
    }

    fn click_choice(&mut self, row: usize) {
        match self.modes.overlay_mut() {
            Some(
                Overlay::List { selected, .. }
                | Overlay::Value { selected, .. }
                | Overlay::Palette { selected, .. },
            ) => *selected = row,
            Some(Overlay::Calls) => self.select_row(Pane::Tree, row),
            Some(_) => return,
            None => return self.choose_answer(row),
        }
        self.overlay_key(Code::Enter.into());
    }
}
