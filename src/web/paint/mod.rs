//! Turns the parts of the screen into the page's messages.

mod pictures;
mod source;
mod text;

pub use source::marks;

use super::protocol::{Button, Part, Pressable, Question, Row, RunState, Screen, Sentence, Theme};
use crate::export::diagram::Item;
use crate::source::text::printable;
use crate::tui::page::{self, Content, Incident, Pane, Presentation};
use crate::tui::{App, Palette, Settings};

/// What the last screen had, so that the page can name things by their positions.
#[derive(Default)]
pub struct Painted {
    pub panes: Vec<Option<Pane>>,
    pub values: Vec<Item>,
}

/// `app` is None for a refused program.
pub fn screen(presentation: Presentation, app: Option<&App>, settings: Settings) -> (Screen, Painted) {
    let Presentation { parts, below, takes_window, buttons, run } = presentation;
    let panes = parts.iter().map(|part| part.pane).collect();
    let mut values = Vec::new();
    let [parts, below] =
        [parts, below].map(|all| all.into_iter().map(|own| part(own, app, &mut values)).collect());
    let theme = match settings.palette {
        Palette::Dark => Theme::Dark,
        Palette::Light => Theme::Light,
        Palette::Mono => Theme::Mono,
        Palette::Terminal => Theme::System,
    };
    let button = |page::Button { label, key, is_urgent }| Button {
        label,
        key: key.into(),
        key_name: key.name(),
        is_urgent,
    };
    let buttons = buttons.into_iter().map(button).collect();
    let run = run.zip(app).map(|(run, app)| run_state(run, app));
    (
        Screen { parts, below, buttons, theme, projector: settings.present, takes_window, run },
        Painted { panes, values },
    )
}

fn part(part: page::Part, app: Option<&App>, values: &mut Vec<Item>) -> Part {
    let area = part.area;
    let row = |(at, line): &(u16, _)| Row {
        at: *at,
        runs: text::runs(line),
        is_selected: part.cursor == Some((*at, true)),
        is_choice: part.choices.contains(at),
    };
    Part {
        key: part.pane.map_or_else(|| format!("{} at {}", part.title, area.x), |pane| format!("{pane:?}")),
        area: [area.x, area.y, area.width, area.height],
        title: printable(&part.title).into_owned(),
        aside: text::runs(&part.aside),
        is_focused: part.is_focused,
        is_prose: matches!(part.content, Content::Prose),
        left: part.left,
        rows: part.rows.iter().map(row).collect(),
        cursor: part.cursor.and_then(|(cursor, _)| part.rows.iter().position(|(at, _)| *at == cursor)),
        has_earlier: part.has_earlier,
        has_later: part.has_later,
        picture: app.and_then(|app| pictures::picture(app, part.content, area.width.into(), values)),
    }
}

fn run_state(run: page::RunState, app: &App) -> RunState {
    let clean = |text: String| printable(&text).into_owned();
    let places = |wanted: Incident| {
        run.incidents.iter().filter(move |(_, own)| *own == wanted).map(|&(at, _)| at).collect()
    };
    let sentence =
        |page::Sentence { label, text, is_notice }| Sentence { label, text: clean(text), is_notice };
    let question =
        |page::Question { label, text, invitation, is_code }| Question { label, text, invitation, is_code };
    RunState {
        view: Pressable::tab_of(run.view),
        step: run.step.0,
        last: run.last.0,
        goes_on: run.goes_on,
        is_playing: run.is_playing,
        is_held: run.is_held,
        waits: places(Incident::Wait),
        raises: places(Incident::Raise),
        remarks: run.remarks,
        bookmarks: run.bookmarks.into_iter().map(|(step, note)| (step.0, clean(note))).collect(),
        sentences: run.sentences.into_iter().map(sentence).collect(),
        message: run.message.map(clean),
        question: run.question.map(question),
        source: source::source_marks(run.source, app.recording().sources()),
    }
}
