//! The top line: the file, the step, the status and the tabs.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::split_left;
use super::canvas::Canvas;
use super::styler::Text;
use crate::source::text::cut;
use crate::source::{Severity, base_name};
use crate::trace::Status;
use crate::tui::state::{Action, App, Target, View};

/// The file's name is shortened to make room for the tabs, but not below this length.
const SHORTEST_NAME: usize = 8;

/// Whether the run has warnings, and they may be mentioned now.
pub fn has_warnings(app: &App) -> bool {
    let warned = app.report.iter().flatten().any(|it| it.severity == Severity::Warning)
        || app.run().status() == Status::Rejected;
    warned && app.modes.quiz().is_none() && !app.settings.present
}

/// The words that say what is special about this run.
pub fn flags(app: &App) -> Vec<String> {
    let all = [
        (app.session.current > 0).then(|| format!("branch {}", app.session.current)),
        (app.host.options().chooses_part() && !app.settings.present).then(|| "one part".to_owned()),
        app.playing.then(|| "playing".to_owned()),
        app.file_refusal.as_ref().map(|_| "file has an error: i".to_owned()),
    ];
    all.into_iter().flatten().collect()
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let styler = canvas.styler;
    let recording = app.recording();
    let width = usize::from(area.width);
    let more = if app.run().status() == Status::Running { "+" } else { "" };
    let status = recording.status_at(app.step);
    let mut spans =
        vec![styler.span(format!(" step {} of {}{more}", app.step, app.run().last()), styler.theme.strong)];
    let style = if status == Status::Finished { styler.theme.faint } else { styler.theme.notice };
    spans.extend((status != Status::Running).then(|| styler.span(format!("  {}", status.name()), style)));
    let unsaved = (app.unsaved && !app.settings.present).then(|| "unsaved".to_owned());
    let warnings = has_warnings(app).then(|| "warnings: i".to_owned());
    let flags = flags(app).into_iter().chain(warnings).chain(unsaved);
    spans.extend(flags.map(|flag| styler.span(format!("  {flag}"), styler.theme.notice)));
    let position = Line::from(spans);

    // If there is little room, the tabs of the other views show only their keys.
    let tabs = |whole: bool| -> Vec<(View, Text)> {
        let tab = |(key, (view, name)): (u8, (View, &str))| match view == app.view {
            true => (view, Line::from(styler.span(format!(" {key} {name} "), styler.theme.running))),
            false if whole => {
                (view, Line::from(vec![styler.accent(format!(" {key}")), styler.faint(format!(" {name} "))]))
            }
            false => (view, Line::from(styler.accent(format!(" {key} ")))),
        };
        (1..).zip(View::TABS).map(tab).collect()
    };
    let left = |tabs: &[(View, Text)]| {
        width.checked_sub(position.width() + tabs.iter().map(|(_, tab)| tab.width()).sum::<usize>() + 3)
    };
    let fitting = [tabs(true), tabs(false)]
        .into_iter()
        .find(|tabs| left(tabs).is_some_and(|left| left >= SHORTEST_NAME));
    let tabs = fitting.unwrap_or_default();
    let path = &recording.sources().files()[0].name;
    let room = left(&tabs).unwrap_or(0);
    let name = cut(base_name(path), room);
    let name = styler.accent(if room < SHORTEST_NAME { String::new() } else { format!(" {name} ") });
    canvas.line(area, [vec![name], position.spans].concat());
    let mut rest = area;
    for (view, tab) in tabs.into_iter().rev() {
        let own;
        (rest, own) = split_left(rest, rest.width.saturating_sub(tab.width() as u16), 0);
        canvas.targets.push((own, Target::Action(Action::Show(view))));
        canvas.line(own, tab);
    }
}
