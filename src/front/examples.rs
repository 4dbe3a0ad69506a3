//! The programs that are built into the binary.

use crate::source::Assured;

#[derive(Clone, Copy, Debug)]
pub struct Example {
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($file:literal),* $(,)?) => {
        &[$(Example { file: $file, text: include_str!(concat!("../../examples/", $file)) }),*]
    };
}

/// The examples, in the order in which a course needs them.
pub const EXAMPLES: &[Example] = examples![
    "max.oz",
    "scope.oz",
    "procedures.oz",
    "external-references.oz",
    "static-dynamic.oz",
    "suspension.oz",
    "patterns.oz",
    "last-call.oz",
    "failure.oz",
    "forever.oz",
    "exception.oz",
    "dataflow.oz",
    "stream.oz",
    "deadlock.oz",
    "lazy-list.oz",
    "port-agent.oz",
    "race.oz",
    "objects.oz",
    "restore.lis",
    "handler.lis",
    "leave-loop.lis",
    "division.lis",
    "diverge.lis",
];

impl Example {
    pub fn find(name: &str) -> Option<Example> {
        EXAMPLES.iter().copied().find(|example| example.name() == name || example.file == name)
    }

    pub fn name(&self) -> &'static str {
        self.file.split_once('.').assured("an example has an extension").map_or(self.file, |(name, _)| name)
    }

    /// The first line of its opening comment.
    pub fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .assured("an example is not empty")
            .unwrap_or_default()
            .trim_start_matches(['%', '-', ' '])
            .trim_end_matches('.')
    }
}
