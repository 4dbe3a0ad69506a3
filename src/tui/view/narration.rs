//! The sentences under the view: what the last step did, and what comes next.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::areas::split_top;
use super::canvas::Canvas;
use super::styler::{Text, wrap};
use crate::source::text::{counted, cut};
use crate::trace::active_calls::Outline;
use crate::trace::{MOST_LIBRARY_STEPS, Status, Step};
use crate::tui::state::{App, Scene, View, WaitEnd};

const LABEL_WIDTH: usize = 7;
const LONGEST_SOURCE: usize = 50;

/// The height of the sentences, including the timeline above them.
pub fn height(app: &App, area: Rect) -> u16 {
    match area.height {
        0..=4 => 0,
        5..=14 => 3,
        // A bookmark's note takes a row of its own.
        15..=27 if hides_next(app) && app.session.bookmarks.is_empty() => 3,
        _ if hides_next(app) => 4,
        15..=27 => 5,
        _ => 6,
    }
}

/// The projector does not show the next step, because the class should predict it. The Values view does not either,
/// because it moves by several steps at a time. In the Threads view, the chart needs the rows.
fn hides_next(app: &App) -> bool {
    app.settings.present || speaks_of_source(&app.scene())
}

/// Whether a step is described in the words of the source.
fn speaks_of_source(scene: &Scene) -> bool {
    scene.view == View::Values || (scene.view == View::Threads && scene.run.head().recorded().uses.threads)
}

pub struct Sentence {
    pub label: &'static str,
    pub text: String,
    /// Whether it is more important than the others.
    pub is_notice: bool,
}

pub fn sentences(app: &App, scene: &Scene) -> Vec<Sentence> {
    let plain = |label, text| Sentence { label, text, is_notice: false };
    let notice = |label, text| Sentence { label, text, is_notice: true };
    let note = app.session.bookmark_at(app.step).map(|index| {
        let all = app.session.bookmarks.len();
        let note = &app.session.bookmarks[index].note;
        notice("Note", format!("{note}  ({} of {all})", index + 1))
    });
    let ended = scene.recording.status_at(app.step) != Status::Running;
    let difference = app
        .comparison
        .as_ref()
        .and_then(|it| it.difference.as_ref())
        .filter(|(step, _)| (*step - 1..=*step).contains(&app.step));
    let special = difference
        .map(|(_, how)| notice("Scope", how.clone()))
        .or_else(|| Some(notice("Wait", wait_end(app, scene).filter(|_| !ended && !app.settings.present)?)));
    let next = if !ended {
        plain("Next", sentence(scene, app.step + 1))
    } else if scene.recording.status() == Status::Finished {
        plain("End", app.last_sentence())
    } else {
        notice("End", app.last_sentence())
    };
    let hides_next = hides_next(app);
    let done =
        Some(plain("Done", sentence(scene, app.step))).filter(|_| !hides_next || note.is_none() || !ended);
    [done, note, special, Some(next).filter(|_| ended || !hides_next)].into_iter().flatten().collect()
}

pub fn draw(canvas: &mut Canvas, body: Rect, app: &App, scene: &Scene) {
    let styler = canvas.styler;
    let items = sentences(app, scene);
    let line = |Sentence { label, text, is_notice }: &Sentence| {
        let style = if *is_notice { styler.theme.notice } else { Style::new() };
        Line::from(vec![styler.faint(format!(" {label:<6}")), styler.span(text, style)])
    };
    let lines: Vec<Text> = items.iter().map(line).collect();
    let wrapped = |line, most| wrap(line, body.width.into(), LABEL_WIDTH, most);
    let mut heights: Vec<usize> = lines.iter().map(|line| wrapped(line, 4).len()).collect();
    // The first of two sentences is padded, so that the second starts on the same row at each step.
    if let ([first, second], false) = (&mut heights[..], hides_next(app)) {
        *first =
            (*first).max(usize::from(body.height / 2).min(usize::from(body.height).saturating_sub(*second)));
    }
    while heights.iter().sum::<usize>() > body.height.into() {
        let ordinary = |at: &usize| heights[*at] > 1 && !items[*at].is_notice;
        let Some(tallest) = (0..heights.len())
            .filter(ordinary)
            .max_by_key(|&at| heights[at])
            .or_else(|| heights.iter().position(|&height| height > 1))
        else {
            break;
        };
        heights[tallest] -= 1;
    }
    let mut rest = body;
    for (line, height) in lines.iter().zip(heights) {
        let own;
        (own, rest) = split_top(rest, height as u16);
        canvas.lines(own, wrapped(line, height));
    }
}

fn sentence(scene: &Scene, step: Step) -> String {
    let recording = scene.recording;
    if step == Step::START || step > recording.last() {
        return if step == Step::START { "Nothing yet: this is the start state." } else { "…" }.to_owned();
    }
    let transition = recording.transition(step);
    let waits = recording.suspensions_until(step) > recording.suspensions_until(step - 1);
    let notable = recording.has_raised(step) || waits;
    if waits && speaks_of_source(scene) && recording.recorded().uses.threads {
        return Outline::new(recording, step, step).title(transition.thread).text() + ".";
    }
    let own = (speaks_of_source(scene) && !transition.library && !notable && transition.depth > 0)
        .then(|| recording.thread(step - 1, transition.thread).top)
        .flatten();
    if let Some((frame, line)) = own.zip(recording.sources().line(transition.span)) {
        let work = recording.work(step - 1, frame, false);
        // A step that has pushed a frame has only begun the work of this text.
        let has_pushed =
            recording.thread(step, transition.thread).top.is_some_and(|top| top.depth >= frame.depth);
        let part = if has_pushed || work.leaves_fields { "a step of " } else { "" };
        let thread =
            recording.recorded().uses.threads.then(|| format!(", in {}", recording.name(transition.thread)));
        return format!(
            "line {line}{}: {part}{}",
            thread.unwrap_or_default(),
            cut(&work.text, LONGEST_SOURCE)
        );
    }
    let hidden = transition.library && !scene.settings.library && !notable;
    let Some(call) = (hidden && transition.call != Step::TOP_LEVEL)
        .then(|| recording.heading(scene.step.max(transition.call), transition.call, 50))
    else {
        return recording.tell(step);
    };
    // If a step of the user's own code returned into the library, that step is described.
    let most_back = if step == scene.step { MOST_LIBRARY_STEPS } else { 0 };
    let own = Step::all(step.saturating_sub(most_back).max(recording.first() + 1)..step)
        .rfind(|&earlier| !recording.transition(earlier).library)
        .filter(|&own| !recording.transition(own).makes_call);
    match own {
        Some(own) => format!(
            "{} Skipped after that: {}.",
            recording.tell(own),
            counted((step - own) as usize, "library step")
        ),
        None if recording.transition(step).makes_call => recording.tell(step),
        None => format!(
            "library{}: the steps of {} are skipped. Press y to see them.",
            recording.by_thread(step),
            call
        ),
    }
}

/// How the selected thread's wait ends.
fn wait_end(app: &App, scene: &Scene) -> Option<String> {
    let index = scene.suspension()?;
    Some(match (app.wait_end(index), &app.explained) {
        (WaitEnd::Woken(step, thread), _) => {
            format!("Woken at step {step} by {}. Press w to go there.", scene.recording.numbered(thread))
        }
        (WaitEnd::WokenLater, _) => "Woken much later. Press w to go there.".to_owned(),
        (_, Some((known, why))) if *known == index => {
            format!(
                "Never woken: {}. Press i to see why, or f to feed.",
                why.reason.as_deref().unwrap_or(&why.title)
            )
        }
        _ => format!("Not woken in the {} steps recorded so far.", scene.run.last()),
    })
}
