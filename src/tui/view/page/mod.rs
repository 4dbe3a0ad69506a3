//! The screen as the web page gets it: in parts, which the page puts into elements of its own.
//!
//! The panes are drawn by the same code as in a terminal. The page's editor is the source pane, and its controls
//! take the place of the header, the timeline and the footer.

mod buttons;
mod editor;
mod parts;
mod stage;

pub use super::narration::Sentence;
pub use super::timeline::Incident;
pub use buttons::Button;
pub use editor::{SourceMarks, SpanRole};
pub use parts::{Content, Part};
pub use stage::Room;

use super::{dialogue, header, narration, overlays, prompt, timeline};
use crate::trace::{Refusal, Status, Step};
use crate::tui::state::{App, Drawn, Mode, Overlay, PromptKind, Scene, Settings, View};
use crate::tui::theme::Palette;
use parts::Plane;

/// The slider tells this many stretches of a run apart.
const STRETCHES: u16 = 100;

pub struct Presentation {
    pub parts: Vec<Part>,
    /// The quiz, or the reply to a question. It stands under the other parts.
    pub below: Vec<Part>,
    /// Whether the view needs the editor's room too.
    pub takes_window: bool,
    pub buttons: Vec<Button>,
    /// A refused program has no run.
    pub run: Option<RunState>,
}

pub struct RunState {
    pub view: View,
    pub step: Step,
    pub last: Step,
    /// Whether more steps may be recorded.
    pub goes_on: bool,
    /// How the run has ended, if it has at this step, and what else is special about it.
    pub remarks: Vec<String>,
    pub is_playing: bool,
    /// Whether the user must not move to another step, since the quiz is on.
    pub is_held: bool,
    pub bookmarks: Vec<(Step, String)>,
    /// Each with its place on the slider, from 0 to 1.
    pub incidents: Vec<(f32, Incident)>,
    pub sentences: Vec<Sentence>,
    pub message: Option<String>,
    pub question: Option<Question>,
    pub source: SourceMarks,
}

/// A text that the user is typing.
pub struct Question {
    pub label: String,
    pub text: String,
    pub invitation: &'static str,
    /// Whether it may have several lines, and Tab completes a name in it.
    pub is_code: bool,
}

/// The page's style sheet has the colours, so its parts are always drawn in the same ones.
fn in_usual_colours(settings: Settings) -> Settings {
    Settings { palette: Palette::Terminal, ..settings }
}

impl Presentation {
    pub fn of_refusal(refusal: &Refusal, room: Room, settings: Settings) -> Presentation {
        let mut plane = Plane::new(in_usual_colours(settings));
        let width = room.area.width.into();
        let lines: Vec<String> = refusal.render(false, width).lines().map(str::to_owned).collect();
        let lines = overlays::message_lines(plane.styler(), &lines, width);
        plane.add_prose(room.area, dialogue::refusal_title(refusal), lines);
        let buttons = buttons::of_refusal(refusal);
        Presentation { parts: plane.parts, below: Vec::new(), takes_window: false, buttons, run: None }
    }
}

impl App {
    pub fn presentation(&mut self, room: Room) -> Presentation {
        let mut colours = std::mem::take(&mut self.drawn.colours);
        let mut plane = Plane::new(in_usual_colours(self.settings));
        let is_question_open = self.modes.quiz().is_some_and(|quiz| quiz.given.is_none());
        let scene = Scene { is_question_open, ..self.scene() };
        let areas = stage::arrange(room, self, &scene);
        let roomy = stage::with_room_to_scroll(&areas);
        let scene = Scene { areas: &roomy, ..scene };
        let furthest = stage::draw(&mut plane, room, &areas, self, &scene, &mut colours);
        let parts = std::mem::take(&mut plane.parts);
        stage::draw_below(&mut plane, room, self, &scene);
        let presentation = Presentation {
            parts,
            below: plane.parts,
            takes_window: stage::takes_window(self),
            buttons: buttons::of(self),
            run: Some(run_state(self, &scene)),
        };
        self.drawn = Drawn { targets: plane.targets, areas: roomy, furthest, colours };
        self.limit_scroll();
        presentation
    }
}

fn run_state(app: &App, scene: &Scene) -> RunState {
    let last = app.run().last();
    let status = scene.recording.status_at(app.step);
    let ending =
        app.still_waiting().or_else(|| (status != Status::Running).then(|| status.name().to_owned()));
    let is_held = app.modes.quiz().is_some();
    let stretches = u16::try_from(last.0).map_or(STRETCHES, |steps| steps.clamp(1, STRETCHES - 1) + 1);
    let incident = |at: u16| {
        Some((f32::from(at) / f32::from(stretches - 1), timeline::incident(app, at.into(), stretches)?))
    };
    let bookmarks = app.session.bookmarks.iter().filter(|it| app.session.is_here(it));
    RunState {
        view: app.view,
        step: app.step,
        last,
        goes_on: app.run().status() == Status::Running,
        remarks: ending.into_iter().chain(header::flags(app)).collect(),
        is_playing: app.playing,
        is_held,
        bookmarks: bookmarks.map(|it| (it.step, it.note.clone())).collect(),
        // These would give away the answers of the quiz.
        incidents: (0..stretches).filter(|_| !is_held).filter_map(incident).collect(),
        sentences: if is_held { Vec::new() } else { narration::sentences(app, scene) },
        message: app.progress().map(|progress| progress + "…").or_else(|| app.message.clone()),
        question: question(app),
        source: editor::marks(scene),
    }
}

fn question(app: &App) -> Option<Question> {
    let plain = |label: &str, text: &str| Question {
        label: label.to_owned(),
        text: text.to_owned(),
        invitation: "",
        is_code: false,
    };
    match app.modes.top() {
        Mode::Prompt(own) => Some(Question {
            invitation: prompt::invitation(own, app).unwrap_or_default(),
            is_code: own.kind == PromptKind::Feed,
            ..plain(&prompt::question(&own.kind), &own.input.lines().join("\n"))
        }),
        Mode::Overlay(Overlay::Palette { filter, .. }) => Some(plain("Find an action:", filter)),
        Mode::Quiz(quiz) if quiz.asked().typed && quiz.given.is_none() => {
            Some(plain("Your answer:", &quiz.typing))
        }
        _ => None,
    }
}
