//! What shapes a run, apart from the program: options, and decisions taken along the way.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{DEFAULT_MAX_MEMORY, Step, ThreadId};
use crate::source::Span;

/// Saved files hold these fields by name: a new one needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub scoping: Scoping,
    pub strict: bool,
    pub keep_going: bool,
    pub open: bool,
    pub only: Option<Lines>,
    pub skip: Vec<Lines>,
    /// Expressions whose values are shown, in place of the rest of the program.
    pub evals: Vec<String>,
    pub schedule: Schedule,
    pub seed: u64,
    pub replay: Turns,
    pub feeds: Vec<String>,
    /// Starting values, by name. Numbers are text because they have no bound.
    pub set: Vec<(String, String)>,
    pub input: Vec<String>,
    pub max_steps: Option<u32>,
    pub max_memory: u64,
    pub legacy: Legacy,
    /// An old replay may have bookmarks that today's run would not reach. So before this step no loop is proved
    /// endless, and the memory limit is higher.
    pub proofs_from: Step,
    #[serde(skip)]
    pub excerpt: Excerpt,
    #[serde(skip)]
    pub front_end: FrontEnd,
}

/// Where the messages are read. They must advise only what the reader can do there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FrontEnd {
    #[default]
    Command,
    Page,
}

impl FrontEnd {
    /// The name of the flag, or of the page's button, for the option `open`.
    pub fn open(self) -> &'static str {
        match self {
            FrontEnd::Command => "--open",
            FrontEnd::Page => "“Allow undeclared names”",
        }
    }

    /// The same for `keep_going`.
    pub fn keep_going(self) -> &'static str {
        match self {
            FrontEnd::Command => "--keep-going",
            FrontEnd::Page => "“Skip code with errors”",
        }
    }
}

/// How `check` compiles a part of an Oz text. Each span is that of a phrase at the top level, or in a `local` there.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Excerpt {
    pub left_out: Vec<Span>,
    /// Definitions, each with one more name under which its procedure is known at the end of the run.
    pub aliases: Vec<(Span, String)>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            scoping: Scoping::Static,
            strict: false,
            keep_going: false,
            open: false,
            only: None,
            skip: Vec::new(),
            evals: Vec::new(),
            schedule: Schedule::Fifo,
            seed: 0,
            replay: Turns::default(),
            feeds: Vec::new(),
            set: Vec::new(),
            input: Vec::new(),
            max_steps: None,
            max_memory: DEFAULT_MAX_MEMORY,
            legacy: Legacy::None,
            proofs_from: Step::START,
            excerpt: Excerpt::default(),
            front_end: FrontEnd::Command,
        }
    }
}

impl Options {
    pub fn chooses_part(&self) -> bool {
        self.only.is_some() || !self.skip.is_empty() || !self.evals.is_empty()
    }
}

/// The top-level phrases in some lines, written `5-9`, or the section that holds one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lines {
    /// Its position among the program's files.
    pub file: usize,
    pub first: usize,
    pub last: Option<usize>,
}

impl FromStr for Lines {
    type Err = String;

    fn from_str(text: &str) -> Result<Lines, String> {
        let line = |digits: &str| digits.trim().parse().ok().filter(|&number: &usize| number > 0);
        let lines = match text.split_once('-') {
            Some((first, last)) => {
                line(first).zip(line(last)).filter(|(a, b)| a <= b).map(|(a, b)| (a, Some(b)))
            }
            None => line(text).map(|first| (first, None)),
        };
        let (first, last) =
            lines.ok_or("write a line, such as 15, or the first and the last, such as 15-20")?;
        Ok(Lines { file: 0, first, last })
    }
}

impl fmt::Display for Lines {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.last {
            Some(last) => write!(out, "{}-{last}", self.first),
            None => write!(out, "{}", self.first),
        }
    }
}

/// The lines to run and those to skip, written `15,skip:4-6`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    pub only: Option<Lines>,
    pub skip: Vec<Lines>,
}

const SKIP: &str = "skip:";

impl FromStr for Part {
    type Err = String;

    fn from_str(text: &str) -> Result<Part, String> {
        let mut part = Part::default();
        for word in text.split(',') {
            match word.trim().strip_prefix(SKIP) {
                Some(lines) => part.skip.push(lines.parse()?),
                None if part.only.is_none() => part.only = Some(word.parse()?),
                None => return Err("choose one line or range, and write any others as skip:4-6".to_owned()),
            }
        }
        Ok(part)
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let skipped = self.skip.iter().map(|lines| format!("{SKIP}{lines}"));
        out.write_str(&self.only.iter().map(Lines::to_string).chain(skipped).collect::<Vec<_>>().join(","))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Scoping {
    Static,
    Dynamic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Schedule {
    Fifo,
    RoundRobin,
    Random,
}

/// How much of the translation of format version 1 a run keeps. A replay of that version counts its
/// places and schedules in that translation's steps, and its feeds may name that one's temporaries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Legacy {
    #[default]
    None,
    Steps,
    /// The names of the temporaries are kept, as well as the steps.
    Names,
}

/// One thread's turn: so many steps, or without a count until it waits or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub thread: ThreadId,
    pub steps: Option<u32>,
}

/// The start of a schedule, written `1,2:5,3`. After the last turn the usual scheduler takes over.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Turns(pub Vec<Turn>);

impl FromStr for Turns {
    type Err = String;

    fn from_str(text: &str) -> Result<Turns, String> {
        let turn = |word: &str| {
            let positive = |digits: &str| digits.trim().parse().ok().filter(|&number: &u32| number > 0);
            Some(match word.split_once(':') {
                Some((thread, steps)) => {
                    Turn { thread: ThreadId(positive(thread)?), steps: Some(positive(steps)?) }
                }
                None => Turn { thread: ThreadId(positive(word)?), steps: None },
            })
        };
        let words = text.split(',').filter(|word| !word.trim().is_empty());
        let wrong = || "a schedule lists turns such as 1,2:5,3, as `ozstep explore` prints them".to_owned();
        words.map(turn).collect::<Option<_>>().map(Turns).ok_or_else(wrong)
    }
}

impl fmt::Display for Turns {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |turn: &Turn| match turn.steps {
            Some(steps) => format!("{}:{steps}", turn.thread),
            None => turn.thread.to_string(),
        };
        out.write_str(&self.0.iter().map(word).collect::<Vec<_>>().join(","))
    }
}

impl TryFrom<String> for Turns {
    type Error = String;

    fn try_from(text: String) -> Result<Turns, String> {
        text.parse()
    }
}

impl From<Turns> for String {
    fn from(turns: Turns) -> String {
        turns.to_string()
    }
}

/// Something the user did in the state at `step`, which settles the step after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub step: Step,
    pub choice: Choice,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Choice {
    /// Feeds `text` in the environment of a frame of `thread`, counted from the top.
    Feed { text: String, thread: ThreadId, frame: u32 },
    /// Lets `thread` move next.
    Move { thread: ThreadId },
}
