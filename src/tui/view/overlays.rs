//! What is open over the view.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::canvas::{Canvas, Styler, Text, split_bottom, under_title, wrap};
use crate::source::text::listed;
use crate::trace::session::Fork;
use crate::trace::{Choice, Convention, Inspection, Layout, Status, VariableId};
use crate::tui::keys::{Command, GROUPS, commands};
use crate::tui::state::{App, LONGEST_TEXT, List, Mistake, Overlay, Rows, Target, WaitEnd};

/// Draws the overlay, if one is open. Returns how far its text can be scrolled.
pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) -> usize {
    let Some(overlay) = app.modes.overlay() else { return 0 };
    let styler = canvas.styler;
    canvas.clear(area);
    canvas.targets.clear();
    match overlay {
        Overlay::Text { title, lines, scroll } => {
            return text(canvas, area, title, message_lines(styler, lines, area.width.into()), *scroll);
        }
        Overlay::Help { scroll } => {
            return text(canvas, area, "Keys", help(styler, area.width.into()), *scroll);
        }
        Overlay::Value { path, selected, scroll } => {
            return value(canvas, area, app, path, *selected, *scroll);
        }
        Overlay::List { list: List::Outline(headings), selected } => {
            super::outline::draw(canvas, area, app, headings, *selected)
        }
        Overlay::List { list, selected } => {
            choices(canvas, area, title(app, list), Rows::counted(app.list_length(list), *selected), |row| {
                entry(styler, app, list, row)
            })
        }
        Overlay::Calls => super::calls::draw(canvas, area, &app.scene(), Target::Choice),
        Overlay::Palette { filter, selected } => {
            let commands = commands(filter);
            let title = format!("Actions: {}", if filter.is_empty() { "type to filter" } else { filter });
            choices(canvas, area, &title, Rows::counted(commands.len(), *selected), |row| {
                let Command { name, keys, .. } = &commands[row];
                styler.left_and_right(
                    Line::from(styler.plain(format!("  {name}"))),
                    Line::from(styler.accent(keys)),
                    area.width.min(72).into(),
                )
            });
            if commands.is_empty() {
                canvas.line(under_title(area), styler.faint("  No action has that in its name."));
            }
        }
    }
    0
}

pub fn hints(overlay: &Overlay) -> &'static [(&'static str, &'static str)] {
    match overlay {
        Overlay::Text { .. } | Overlay::Help { .. } => &[("↑↓ PgDn", "scroll"), ("Esc", "close")],
        Overlay::Value { .. } => &[
            ("Enter", "follow"),
            ("Backspace", "back"),
            ("<", "created"),
            (">", "bound"),
            ("PgDn", "scroll"),
            ("Esc", "close"),
        ],
        Overlay::List { list: List::Suspensions, .. } => {
            &[("↑↓", "select"), ("Enter", "go there"), ("w", "go to its waking"), ("Esc", "close")]
        }
        Overlay::List { list: List::Bookmarks, .. } => {
            &[("↑↓", "select"), ("Enter", "go there"), ("d", "delete"), ("Esc", "close")]
        }
        Overlay::List { list: List::Outline(_), .. } => &[
            ("↑↓", "select"),
            ("Enter", "go there"),
            ("!", "run only this"),
            ("Z", "skip it"),
            ("Esc", "close"),
        ],
        Overlay::List { list: List::Mistakes(..), .. } => {
            &[("1-9", "go to that mistake"), ("Q", "another round"), ("Esc", "close")]
        }
        Overlay::List { .. } => &[("↑↓", "select"), ("Enter", "choose"), ("Esc", "close")],
        Overlay::Palette { .. } => &[("↑↓", "select"), ("Enter", "do it"), ("Esc", "close")],
        Overlay::Calls => &[
            ("↑↓", "select"),
            ("→←", "open, fold"),
            ("Enter", "go there"),
            (">", "to its result"),
            ("Esc", "close"),
        ],
    }
}

/// Wraps lines of text, and colours the titles and the carets of diagnostics. A diagnostic arrives here as
/// rendered text, so its lines are recognised by how they start.
pub fn message_lines(styler: Styler, lines: &[String], width: usize) -> Vec<Text> {
    let style = |line: &str| match line.trim_start() {
        head if ["error:", "warning:", "note:", "Score:"].iter().any(|word| head.starts_with(word)) => {
            styler.theme.notice
        }
        marks if marks.starts_with('|') => styler.theme.accent,
        _ => Style::new(),
    };
    let indent = |line: &str| line.chars().take_while(|&c| c == ' ').count() + 3;
    lines
        .iter()
        .flat_map(|line| {
            wrap(&Line::from(styler.span(format!(" {line}"), style(line))), width, indent(line), usize::MAX)
        })
        .collect()
}

pub fn text(canvas: &mut Canvas, area: Rect, title: &str, lines: Vec<Text>, scroll: usize) -> usize {
    let height = usize::from(area.height.saturating_sub(1));
    let count = lines.len();
    let furthest = count.saturating_sub(height);
    let first = scroll.min(furthest);
    let position = if furthest > 0 {
        format!("lines {}-{} of {count}", first + 1, first + height)
    } else {
        String::new()
    };
    let body = canvas.pane(area, title, Line::from(canvas.styler.faint(position)), true);
    canvas.lines(body, lines.into_iter().skip(first));
    furthest
}

const SIGNS: [(&str, &str); 9] = [
    ("▶", "runs next"),
    ("*", "changed by the last step"),
    ("✗", "gone from the stack"),
    ("_", "an unbound variable"),
    ("□", "the result of the call above"),
    ("① ↑①", "a shared value, and the same one again"),
    ("▸", "folded: Enter opens it"),
    ("italics", "made by the translation"),
    ("• × ◆", "on the timeline: a wait, a raise, a bookmark"),
];

/// The lines of the help, in two columns if those fit.
fn help(styler: Styler, width: usize) -> Vec<Text> {
    let entry = |label: &str, meaning: &str| {
        let label = styler.accent(format!("  {label}  "));
        let gap = styler.plain(" ".repeat(16usize.saturating_sub(label.width())));
        Line::from(vec![label, gap, styler.plain(meaning)])
    };
    let mut lines = Vec::new();
    for (group, bindings) in GROUPS {
        lines.push(Line::from(styler.span(format!(" {group}"), styler.theme.strong)));
        lines.extend(bindings.iter().map(|binding| entry(&binding.label(), &binding.help())));
    }
    lines.push(Line::from(styler.span(" Signs", styler.theme.strong)));
    lines.extend(SIGNS.iter().map(|(sign, meaning)| entry(sign, meaning)));
    if width < 118 {
        return lines;
    }
    let right = lines.split_off(lines.len().div_ceil(2)).into_iter().chain([Line::default()]);
    lines
        .into_iter()
        .zip(right)
        .map(|(left, right)| {
            Line::from([styler.left_and_right(left, Line::default(), width / 2).spans, right.spans].concat())
        })
        .collect()
}

fn value(
    canvas: &mut Canvas,
    area: Rect,
    app: &App,
    path: &[VariableId],
    selected: usize,
    scroll: usize,
) -> usize {
    let styler = canvas.styler;
    let recording = app.recording();
    let step = app.step;
    let scene = app.scene();
    let Some(&variable) = path.last() else { return 0 };
    let info = recording.variable(step, variable);
    let look = scene.look(LONGEST_TEXT).with_layout(Layout::Indented);
    let inspection = recording.inspect(step, variable, look);
    let mut whole = recording.store_line(step, variable, look);
    if let Some(Inspection { value, .. }) = &inspection
        && recording.binding(step, variable, look).text.is_some_and(|own| own != *value)
    {
        whole += &format!("\n\nwhich is {value}");
    }
    let references = inspection.map_or_else(Vec::new, |it| it.references);
    let bound =
        info.bound.map_or_else(|| "unbound".to_owned(), |bound| format!("given its value at step {bound}"));
    let lines: Vec<String> = [format!("Created at step {}; {bound}.", info.created), String::new()]
        .into_iter()
        .chain(whole.lines().map(str::to_owned))
        .collect();
    let (upper, lower) = split_bottom(
        area,
        if references.is_empty() { 0 } else { (references.len() as u16 + 1).min(area.height / 3) },
    );
    let row = |row: usize| {
        styler.row(false, recording.store_line(step, references[row], scene.look(area.width.into())))
    };
    choices(canvas, lower, "It refers to", Rows::counted(references.len(), selected), row);
    let names: Vec<String> = path[path.len().saturating_sub(6)..]
        .iter()
        .map(|&variable| recording.variable(step, variable).name.to_string())
        .collect();
    text(canvas, upper, &names.join(" › "), message_lines(styler, &lines, area.width.into()), scroll)
}

fn choices(canvas: &mut Canvas, area: Rect, title: &str, rows: Rows, row: impl Fn(usize) -> Text) {
    let shown = canvas
        .list(under_title(area), &rows, true, Target::Choice, |id| wrap(&row(id), area.width.into(), 4, 3));
    canvas.pane(area, title, Line::from(canvas.styler.faint(shown.arrows())), true);
}

fn title<'a>(app: &App, list: &'a List) -> &'a str {
    match list {
        List::Suspensions if app.run().chapter_count() > 1 => {
            "Suspension points near this step; s and S go to the others"
        }
        List::Suspensions => "Suspension points",
        List::Branches => "Branches",
        List::Bookmarks => "Bookmarks",
        List::Outline(_) => "Outline",
        List::Mistakes(score, _) => score,
        List::RunnableThreads(_) => "Which thread moves next?",
    }
}

fn entry(styler: Styler, app: &App, list: &List, row: usize) -> Text {
    let recording = app.recording();
    let session = &app.session;
    let statement = |step, thread| {
        recording
            .thread(step, thread)
            .top
            .map(|frame| {
                recording.statement(app.step, frame, app.scene().look(40).with_convention(Convention::Book))
            })
            .unwrap_or_default()
    };
    let (head, text) = match list {
        List::Suspensions => {
            let index = recording.recorded().suspensions.start + row;
            let wait = recording.suspension(index);
            let wait_end = match app.wait_end(index) {
                WaitEnd::Woken(step, thread) => format!("woken at step {step} by thread {thread}"),
                WaitEnd::WokenLater => "woken much later".to_owned(),
                WaitEnd::StillWaiting if app.run().status() == Status::Running => {
                    "not woken so far".to_owned()
                }
                WaitEnd::StillWaiting => "never woken".to_owned(),
            };
            let line = recording.sources().line(wait.span).unwrap_or(0);
            let awaited = listed(wait.awaited);
            (
                format!("step {}", wait.step),
                format!(
                    "thread {} waits for {awaited} at {} (line {line}); {wait_end}",
                    wait.thread,
                    statement(wait.step, wait.thread)
                ),
            )
        }
        List::Branches => {
            let origin = session.branches[row].fork.as_ref().map_or_else(
                || "the program as it runs by itself".to_owned(),
                |Fork { parent, decision, .. }| match &decision.choice {
                    Choice::Feed { text, .. } => {
                        format!("from branch {parent} at step {}: feed {text}", decision.step)
                    }
                    Choice::Move { thread } => {
                        format!("from branch {parent} at step {}: thread {thread} moves", decision.step)
                    }
                },
            );
            (format!("branch {row}"), origin + if row == session.current { "  (this one)" } else { "" })
        }
        List::Bookmarks => {
            let bookmark = &session.bookmarks[row];
            let branch = if session.branches.len() > 1 {
                format!(" of branch {}", bookmark.branch)
            } else {
                String::new()
            };
            (format!("step {}{branch}", bookmark.step), bookmark.note.clone())
        }
        List::Outline(_) => Default::default(),
        List::Mistakes(_, mistakes) => {
            let Mistake { step, prompt, right } = &mistakes[row];
            (format!("{}  step {step}", (row + 1) % 10), format!("{prompt} {right}"))
        }
        List::RunnableThreads(threads) => {
            (format!("thread {}", threads[row]), statement(app.step, threads[row]))
        }
    };
    Line::from(vec![styler.accent(format!(" {head:<9} ")), styler.plain(text)])
}
