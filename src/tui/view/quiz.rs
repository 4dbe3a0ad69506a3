//! The question of the quiz. It replaces the narration, which would give the answer away.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::areas::split_top;
use super::canvas::Canvas;
use super::styler::wrap;
use crate::tui::state::{Quiz, Scene, Target};

pub const HEIGHT: u16 = 8;

pub fn draw(canvas: &mut Canvas, area: Rect, quiz: &Quiz, scene: &Scene) {
    let styler = canvas.styler;
    let width = usize::from(area.width);
    let asked = quiz.asked();
    let right = quiz.answered() - quiz.mistakes.len();
    let score = format!("question {} of {} · {right} right", quiz.index + 1, quiz.round.len());
    let mut rest = canvas.pane(area, "Quiz", Line::from(styler.faint(score)), true);
    let mut put = |canvas: &mut Canvas, line: Line<'static>, most: usize| {
        let lines = wrap(&line, width, 5, most);
        let own;
        (own, rest) = split_top(rest, lines.len() as u16);
        canvas.lines(own, lines);
        own
    };
    let thread = scene
        .recording
        .next(scene.step)
        .filter(|_| scene.recording.recorded().uses.threads)
        .map(|next| format!("Thread {} moves. ", next.thread));
    put(
        canvas,
        Line::from(
            styler.span(format!(" {}{}", thread.unwrap_or_default(), asked.prompt), styler.theme.strong),
        ),
        2,
    );
    if asked.typed {
        let line = vec![
            styler.accent(" Type it: "),
            styler.plain(&quiz.typing),
            styler.span(if quiz.given.is_none() { " " } else { "" }, Style::new().reversed()),
        ];
        put(canvas, Line::from(line), 1);
    }
    for (index, answer) in asked.answers.iter().enumerate().filter(|_| !asked.typed) {
        let (sign, style) = match &quiz.given {
            None => (" ", Style::new()),
            Some(_) if answer.why_wrong.is_none() => ("✓", styler.theme.accent),
            Some(given) if *given == answer.text => ("✗", styler.theme.changed),
            Some(_) => continue,
        };
        let line = Line::from(vec![
            styler.accent(format!(" {sign}{}  ", index + 1)),
            styler.span(&answer.text, style),
        ]);
        let row = put(canvas, line, 1 + usize::from(quiz.given.is_none()));
        canvas.targets.push((row, Target::Choice(index)));
    }
    if let Some(given) = &quiz.given {
        let right = if asked.typed { format!(" It is {}.", asked.right()) } else { String::new() };
        let verdict = asked.judge(given).map_or_else(
            || styler.accent(" Right."),
            |why| styler.span(format!(" Not quite.{right} {why}"), styler.theme.changed),
        );
        put(canvas, Line::from(verdict), 2);
        put(
            canvas,
            Line::from(styler.plain(format!(
                " {}: {}",
                scene.recording.transition(scene.step + 1).rule,
                scene.recording.describe(scene.step + 1)
            ))),
            2,
        );
    }
}
