//! What a front end needs to put the screen into a link, and its messages beside the text.

use serde::{Deserialize, Serialize};

use super::state::{App, View};
use crate::source::Diagnostic;
use crate::trace::Convention;

/// How a step is shown. Links hold these fields by name, so do not rename them.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Viewpoint {
    view: View,
    projector: bool,
    notation: Convention,
    library: bool,
}

impl App {
    pub fn viewpoint(&self) -> Viewpoint {
        let settings = self.settings;
        Viewpoint {
            view: self.view,
            projector: settings.present,
            notation: settings.convention,
            library: settings.library,
        }
    }

    pub fn look_from(&mut self, Viewpoint { view, projector, notation, library }: Viewpoint) {
        self.settings.present = projector;
        self.settings.convention = notation;
        self.settings.library = library;
        self.set_view(view);
    }

    /// The messages of the run, once it has ended.
    pub fn report(&self) -> &[Diagnostic] {
        self.report.as_deref().filter(|_| self.pending_session.is_none()).unwrap_or_default()
    }

    /// Whether the bookmarks have changed since they were last saved.
    pub fn is_unsaved(&self) -> bool {
        self.unsaved
    }
}
