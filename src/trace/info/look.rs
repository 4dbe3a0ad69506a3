//! How a reader wants text to be written.

/// How much text to produce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look {
    pub layout: Layout,
    /// About the most characters wanted. Longer text is cut with `…`.
    pub most: usize,
    /// Whether the library's own variables are named, or replaced by their values.
    pub library: bool,
    /// Whether the translation's variables are replaced too, inside a value.
    pub inline: bool,
    pub convention: Convention,
}

/// How a semantic statement is written.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Convention {
    /// Each statement with its environment
    #[default]
    Book,
    /// The environment substituted into the statement, as for work by hand
    Substituted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Line,
    /// On one line, with a label such as ⟨s⟩₃ for each compound statement.
    Labelled,
    Indented,
}

impl Look {
    pub const fn line(most: usize) -> Look {
        Look { layout: Layout::Line, most, library: false, inline: false, convention: Convention::Book }
    }

    pub const fn with_layout(self, layout: Layout) -> Look {
        Look { layout, ..self }
    }

    pub const fn with_convention(self, convention: Convention) -> Look {
        Look { convention, ..self }
    }

    pub const fn with_library(self, library: bool) -> Look {
        Look { library, ..self }
    }
}
