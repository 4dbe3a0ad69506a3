//! When to draw, to play, to work and to wait. A front end brings the events and the clock.

use std::time::Duration;

use super::state::App;

/// How often the program's files are checked for changes. No wait is longer than this.
pub const POLL: Duration = Duration::from_millis(200);
/// How long one slice of work should take, and how often its progress is drawn.
const SLICE: Duration = Duration::from_millis(4);
const PROGRESS: Duration = Duration::from_millis(60);

pub struct Pacer {
    /// Returns the time since some fixed moment.
    clock: fn() -> Duration,
    /// When the screen was last drawn, the files were last checked, and play last took a step.
    drawn: Duration,
    polled: Duration,
    played: Duration,
    stale: bool,
    busy: bool,
    /// Whether work has been done since the last drawing.
    undrawn: bool,
}

impl Pacer {
    pub fn new(clock: fn() -> Duration) -> Pacer {
        let now = clock();
        Pacer { clock, drawn: now, polled: now, played: now, stale: true, busy: true, undrawn: false }
    }

    fn since(&self, moment: Duration) -> Duration {
        (self.clock)().saturating_sub(moment)
    }

    /// Calls `draw` if that is due.
    pub fn draw<T>(&mut self, draw: impl FnOnce() -> T) -> Option<T> {
        let drawing = (self.stale || (self.undrawn && self.since(self.drawn) > PROGRESS)).then(draw)?;
        self.drawn = (self.clock)();
        Some(drawing)
    }

    /// How long to wait for an event.
    pub fn wait(&self, app: &App) -> Duration {
        match app.play_interval().map(Duration::from_millis) {
            _ if self.busy => Duration::ZERO,
            Some(interval) => interval.saturating_sub(self.since(self.played)).min(POLL),
            None => POLL,
        }
    }

    /// Does what is due after a wait. `changed` says whether an event has changed the app.
    pub fn tick(&mut self, app: &mut App, mut changed: bool) {
        let interval = app.play_interval().map(Duration::from_millis);
        let had_job = app.is_busy();
        if interval.is_none_or(|interval| self.since(self.played) >= interval) {
            if interval.is_some() {
                app.play_step();
                changed = true;
            }
            self.played = (self.clock)();
        }
        if self.since(self.polled) >= POLL {
            changed |= app.follow_disk();
            self.polled = (self.clock)();
        }
        // After a change, drawing comes before work. The screen is also drawn as soon as work ends.
        let worked = !changed && self.work(app);
        self.stale = changed || (self.undrawn && !worked) || (had_job && !app.is_busy());
        self.busy = changed || worked;
        self.undrawn = worked;
    }

    /// Does one slice of work, and adjusts the size of the next. Returns whether there was any work.
    fn work(&self, app: &mut App) -> bool {
        let start = (self.clock)();
        let worked = app.work();
        if worked {
            app.resize_slice(self.since(start) > SLICE);
        }
        worked
    }
}
