//! The `.ozreplay` file. `docs/replay-format.md` describes it.

use serde::{Deserialize, Serialize};

pub use super::saved_file::SavedFile;
use crate::source::{MAX_SOURCE_BYTES, characters};
use crate::trace::session::Notes;
use crate::trace::{Choice, HIGHEST_MAX_MEMORY, HIGHEST_MAX_STEPS, Legacy, Options, Step};

pub const EXTENSION: &str = "ozreplay";
pub const MAX_BYTES: usize = 64 << 20;
const VERSION: u32 = 3;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Replay {
    format: String,
    version: u32,
    /// The files that are fed, in order, then those that they read.
    pub files: Vec<SavedFile>,
    /// How many of the files are fed.
    #[serde(default = "one")]
    pub fed: usize,
    pub options: Options,
    #[serde(flatten)]
    pub notes: Notes,
}

/// The fields that every version will have. They are read first, so that a newer file is not called damaged.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

fn one() -> usize {
    1
}

impl Replay {
    pub fn new(files: Vec<SavedFile>, fed: usize, options: Options, notes: Notes) -> Replay {
        Replay { format: EXTENSION.to_owned(), version: VERSION, files, fed, options, notes }
    }

    /// The replay of a program that has not been stepped through.
    #[cfg(any(feature = "harness", feature = "web"))]
    pub fn of_files(files: Vec<SavedFile>, fed: usize) -> Replay {
        Replay::new(files, fed, Options::default(), Notes::default())
    }

    /// Whether version 2 saved this for a part of a file. That version ran fewer phrases before a part, so the
    /// saved places must be updated.
    pub fn has_older_part(&self) -> bool {
        self.version == 2 && self.options.chooses_part()
    }

    /// Brings an older file up to date. `names_temporary` tells whether a feed, in a program with
    /// these texts, needs the names that temporaries had then.
    pub fn migrate(&mut self, names_temporary: impl Fn(&str, &[&str]) -> bool) {
        let version = std::mem::replace(&mut self.version, VERSION);
        if version < 3 {
            // The run must come past each place, even if its steps are now numbered a little differently.
            let furthest = self.notes.furthest_step();
            self.options.proofs_from = furthest.saturating_add(furthest.0 / 8);
        }
        if version > 1 {
            return;
        }
        let texts: Vec<&str> = self.files.iter().map(|file| &*file.text).collect();
        let branches = self.notes.branches.iter().filter_map(|branch| match &branch.choice {
            Choice::Feed { text, .. } => Some(text),
            Choice::Move { .. } => None,
        });
        let named = self.options.feeds.iter().chain(branches).any(|feed| names_temporary(feed, &texts));
        self.options.legacy = if named { Legacy::Names } else { Legacy::Steps };
    }

    pub fn to_json(&self) -> serde_json::Result<String> {
        serde_json::to_string_pretty(self).map(|json| json + "\n")
    }

    /// The error completes the sentence "FILE …".
    pub fn read(bytes: &[u8]) -> Result<Replay, String> {
        if bytes.len() > MAX_BYTES {
            return Err(format!("is larger than {} MiB, the limit for a replay", MAX_BYTES >> 20));
        }
        let json = &characters(bytes);
        let damaged = |error: serde_json::Error| format!("is damaged: {error}");
        match serde_json::from_str(json).map_err(damaged)? {
            Header { version: Some(version), .. } if version > u64::from(VERSION) => {
                return Err(format!(
                    "was saved by a newer ozstep (format version {version}; this one reads up to {VERSION}): upgrade to open it"
                ));
            }
            Header { format: Some(format), version: Some(1..) } if format == EXTENSION => {}
            _ => return Err("is not an ozstep replay: it lacks the format and version".to_owned()),
        }
        let replay: Replay = serde_json::from_str(json).map_err(damaged)?;
        let flaw = match &replay {
            Replay { files, fed, .. } if !(1..=files.len()).contains(fed) => "it has no program",
            Replay { files, .. } if files.iter().any(|file| file.text.len() > 3 * MAX_SOURCE_BYTES) => {
                "a file in it is too large"
            }
            Replay { notes, .. } if !notes.is_consistent() => "it names a branch that it does not have",
            Replay { options, .. }
                if options.step_limit() > Step(HIGHEST_MAX_STEPS)
                    || options.max_memory > HIGHEST_MAX_MEMORY =>
            {
                "its limits are too high"
            }
            _ => return Ok(replay),
        };
        Err(format!("is damaged: {flaw}"))
    }
}
