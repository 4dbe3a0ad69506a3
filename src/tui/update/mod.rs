//! From events to actions, and from actions to changes of the state.

mod bookmarks;
mod branches;
mod breakpoints;
mod calls;
mod compare;
#[cfg(any(feature = "harness", feature = "web"))]
pub mod controls;
mod dialogue;
mod feed;
mod files;
mod inspect;
mod mouse;
mod moves;
mod outline;
mod overlays;
mod palette;
mod parts;
mod prompt;
mod quiz;
mod reload;
mod source;
mod variables;
mod views;
mod work;

use super::input::{Event, Key};
use super::keys;
use super::state::{
    Action, App, Ending, FIRST_SLICE_STEPS, Host, Job, List, Mode, Overlay, PLAY_INTERVALS, PaneSizes,
    PromptKind, Settings, View,
};
use crate::trace::Step;
use crate::trace::seek::{Direction, Goal};
use crate::trace::session::Session;

/// The width for which messages are laid out.
const MESSAGE_WIDTH: usize = 76;

impl App {
    pub fn new(session: Session, host: Box<dyn Host>, settings: Settings) -> App {
        let mut app = App::unrecorded(session, host, settings);
        app.show_first_state();
        app
    }

    fn show_first_state(&mut self) {
        self.session.run.record(self.step.saturating_add(FIRST_SLICE_STEPS));
        self.pane_sizes = PaneSizes::of(&mut self.session.run);
        self.show_step(self.step);
    }

    pub fn handle(&mut self, event: Event) {
        // An event may move things, so the targets of the last drawing serve only this one.
        let targets = std::mem::take(&mut self.drawn.targets);
        match event {
            Event::Key(key) => self.key(key),
            Event::Pointer(gesture, column, row) => self.mouse(gesture, column, row, &targets),
            Event::Paste(text) => self.paste(&text),
            Event::Resize => {}
        }
        self.refresh();
    }

    fn key(&mut self, key: Key) {
        self.message = None;
        match self.modes.top() {
            Mode::Prompt(_) => self.prompt_key(key),
            _ if key.is_interrupt() => self.act(Action::Quit),
            Mode::Overlay(_) => self.overlay_key(key),
            Mode::Quiz(_) => self.quiz_key(key),
            Mode::Stepping | Mode::Busy(_) => {
                if let Some(action) = keys::action(key) {
                    self.act(action);
                }
            }
        }
    }

    fn open_overlay(&mut self, overlay: Overlay) {
        self.modes.enter(Mode::Overlay(overlay));
    }

    fn act(&mut self, action: Action) {
        let was_playing = self.playing;
        self.playing &= matches!(
            action,
            Action::Speed(_)
                | Action::Theme
                | Action::Show(_)
                | Action::Toggle(_)
                | Action::Present
                | Action::Translation
                | Action::Notation
        );
        match self.modes.take_job() {
            Some(_) if action == Action::Cancel => return self.say("Cancelled."),
            Some(Job::Seek { seek, .. }) if matches!(seek.goal, Goal::Exactly(Step::MAX)) => {
                self.remember_jump();
                self.show_step(seek.at.saturating_sub(1).max(self.step));
                self.say("You stopped before the end. Press End to go on.");
            }
            _ => {}
        }
        match action {
            Action::Go(move_to, direction) => self.go(move_to, direction),
            Action::Open | Action::Created | Action::Bound if self.view == View::Calls => {
                self.go_to_call(action == Action::Bound)
            }
            Action::Zoom if self.view == View::Calls => self.fold_call(None),
            Action::Palette => self.open_overlay(Overlay::Palette { filter: String::new(), selected: 0 }),
            Action::GoTo => self.ask(PromptKind::Step, ""),
            Action::Search => self.ask(PromptKind::Search, ""),
            Action::GoToLine => self.ask(PromptKind::Line, ""),
            Action::SearchText => self.ask(PromptKind::Text, ""),
            Action::Page(direction) => self.page(direction),
            Action::Outline => self.open_outline(),
            Action::Only | Action::Skip | Action::RunHere => self.act_at_cursor(action),
            Action::Woken => self.go_to_waking(),
            Action::Created => self.go_to_creation(),
            Action::Bound => self.go_to_binding(),
            Action::Return => self.go_back(),
            Action::Play => self.playing = !was_playing,
            Action::Speed(direction) => self.change_speed(direction),
            Action::Breakpoint => self.toggle_breakpoint(None),
            Action::Focus(direction) => self.move_focus(direction),
            Action::Select(direction) => {
                self.select(self.selecting_pane(), if direction == Direction::Forward { 1 } else { -1 })
            }
            Action::Open => self.open(),
            Action::Zoom => self.pane_state.zoomed ^= true,
            Action::Translation => self.toggle_translation(),
            Action::Notation => self.toggle_notation(),
            Action::Occurrences => self.pane_state.occurrences ^= true,
            Action::Library => self.toggle_library(),
            Action::Pin => self.toggle_pin(),
            Action::Filter => self.ask(
                PromptKind::Filter,
                &self.pane_state.filter.as_ref().map(|filter| filter.text.clone()).unwrap_or_default(),
            ),
            Action::Garbage => self.cycle_garbage(),
            Action::Explain => self.explain(),
            Action::Show(view) => self.set_view(view),
            Action::Present => self.present(!self.settings.present || self.view != self.view.projected()),
            Action::Toggle(view) => self.set_view(if self.view == view { View::Machine } else { view }),
            Action::Calls => self.open_overlay(Overlay::Calls),
            Action::Difference => self.go_to_difference(),
            Action::Suspensions => {
                let recording = self.recording();
                self.list(
                    List::Suspensions,
                    (recording.suspensions_until(self.step) - recording.recorded().suspensions.start)
                        .saturating_sub(1),
                )
            }
            Action::Feed => self.ask(PromptKind::Feed, ""),
            Action::Choose => self.offer_threads(),
            Action::Branches => self.list(List::Branches, self.session.current),
            Action::Bookmark => self.ask_note(),
            Action::Bookmarks => self.list(List::Bookmarks, self.session.bookmark_at(self.step).unwrap_or(0)),
            Action::Save => self.ask(PromptKind::Destination(None), &self.host.usual_destination()),
            Action::Edit => self.edit(),
            Action::Quiz => self.start_quiz(),
            Action::Theme => self.settings.palette = self.settings.palette.next(),
            Action::Examples => self.leave(Ending::Examples),
            Action::Help => self.open_overlay(Overlay::Help { scroll: 0 }),
            Action::Cancel if self.pane_state.zoomed => self.pane_state.zoomed = false,
            Action::Cancel if was_playing => {}
            Action::Cancel if self.view == View::Values && !self.pane_state.opened.is_empty() => {
                self.pane_state.opened.clear()
            }
            Action::Cancel if self.view == View::Machine && self.settings.present => self.present(false),
            Action::Cancel if self.view == View::Machine => self.pane_state.filter = None,
            Action::Cancel => self.set_view(View::Machine),
            Action::Quit => self.leave(Ending::Quit),
        }
    }

    fn change_speed(&mut self, direction: Direction) {
        self.speed = if direction == Direction::Forward {
            (self.speed + 1).min(PLAY_INTERVALS.len() - 1)
        } else {
            self.speed.saturating_sub(1)
        };
        self.say(format!(
            "Play takes a step every {} s. Press A to start or stop it.",
            PLAY_INTERVALS[self.speed] as f64 / 1000.0
        ));
    }
}
