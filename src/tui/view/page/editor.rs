//! What the page's editor shows of a state, since it is the source pane.

use crate::source::{Span, TextOrigin};
use crate::tui::state::{Pane, Scene};

#[derive(Clone, Copy)]
pub enum SpanRole {
    /// The statement that runs next.
    Running,
    /// Code that is not part of this run.
    LeftOut,
    /// An occurrence of an identifier.
    Free,
    Bound,
}

pub struct SourceMarks {
    pub spans: Vec<(Span, SpanRole)>,
    /// Lines, each with the name of its file. They are counted from 0.
    pub breakpoints: Vec<(String, usize)>,
    pub selected: Option<(String, usize)>,
}

/// The editor has only the files of the program. Kernel text, the library and what was fed need a pane.
pub fn has_the_text(scene: &Scene) -> bool {
    let (file, _) = scene.text();
    file.origin == TextOrigin::Program && !scene.shows_translation(&file)
}

pub fn marks(scene: &Scene) -> SourceMarks {
    let recording = scene.recording;
    let pane_state = scene.pane_state;
    let running = scene.frame().map(|frame| (recording.frame(frame).site, SpanRole::Running));
    let left_out = recording.program().left_out.iter().map(|&span| (span, SpanRole::LeftOut));
    let occurrences =
        scene.frame().filter(|_| pane_state.occurrences).map(|frame| recording.occurrences(frame, false));
    let occurrences = occurrences
        .into_iter()
        .flatten()
        .map(|it| (it.span, if it.free { SpanRole::Free } else { SpanRole::Bound }));
    let selected = pane_state.selected.get(&Pane::Source).filter(|_| has_the_text(scene));
    SourceMarks {
        spans: running.into_iter().chain(left_out).chain(occurrences).collect(),
        breakpoints: pane_state.breakpoints.iter().map(|it| (it.file.clone(), it.line)).collect(),
        selected: selected.map(|&line| (scene.text().0.name.clone(), line)),
    }
}
