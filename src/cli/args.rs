//! The command line.

use std::path::PathBuf;

use clap::{Args, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use crate::export::{Format, Grain};
use crate::trace::{
    Convention, HIGHEST_MAX_MEMORY, HIGHEST_MAX_STEPS, Lines, Options, Part, Schedule, Scoping, Step, Turns,
};
use crate::tui::Palette;

pub const EXIT_CODES: &str = "  0  finished   the main thread ended
  1  error      an uncaught exception, or an abort in LIS
  2  rejected   a wrong call, an unreadable file, a syntax or scope error
  3  suspended  a section of the program waits for ever
  4  limit      the step or memory limit";

/// Step forward and back through a program on the Oz abstract machine, or in LIS
#[derive(Parser)]
#[command(name = "ozstep", version, after_help = format!("Exit codes:\n{EXIT_CODES}"), subcommand_precedence_over_arg = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A .oz, .lis or .ozreplay file, an example's name, or - for standard input. Several .oz files are fed in order. With a folder or nothing, choose from a list
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Start in the layout for a projector
    #[arg(long)]
    pub present: bool,
    /// Start in the quiz
    #[arg(long)]
    pub quiz: bool,
    /// The screen's colours [default: the terminal's own]
    #[arg(long, value_enum)]
    pub theme: Option<Palette>,
    #[command(flatten)]
    pub run: RunArgs,
    /// Write the notation in ASCII, such as x_1 and ->. It is the default in a locale that is not UTF-8
    #[arg(long, global = true, help_heading = "Display")]
    pub ascii: bool,
    /// When to use colour. NO_COLOR, CLICOLOR=0 and TERM=dumb turn auto off
    #[arg(long, global = true, help_heading = "Display", value_name = "WHEN", default_value = "auto", num_args = 0..=1, default_missing_value = "always")]
    pub color: ColorChoice,
    /// Show the steps inside library procedures, and their variables
    #[arg(long, global = true, help_heading = "Display")]
    pub library: bool,
    /// How a statement is written with its environment, on the screen and in hand-outs
    #[arg(long, global = true, help_heading = "Display", value_enum, default_value = "book")]
    pub notation: Convention,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the program's output
    Run(Source),
    /// Print the states
    Trace(TraceArgs),
    /// Print the kernel translation
    Kernel(Source),
    /// List the outcomes that different schedules give
    Explore {
        #[command(flatten)]
        source: Source,
        /// Give up being exhaustive after this many runs
        #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = clap::value_parser!(u64).range(1..))]
        max_runs: u64,
    },
    /// Print the denotational derivation of a LIS program
    Denote(DenoteArgs),
    /// Tell each procedure's parameters, external references and recursive calls
    Explain {
        #[command(flatten)]
        source: Source,
        #[arg(long, value_enum, default_value = "text")]
        format: Report,
    },
    /// Check a translation into the kernel language, or execution states written by hand
    #[command(after_help = "Exit codes: 0 right, 1 wrong, 2 unreadable, 4 cannot tell")]
    Check(CheckArgs),
    /// List the built-in examples, or print one
    Examples { name: Option<String> },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub struct Source {
    /// A .oz, .lis or .ozreplay file, an example's name, or - for standard input. Several .oz files are fed in order
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Report {
    Text,
    Json,
}

#[derive(Args)]
pub struct CheckArgs {
    /// A .oz file in the kernel language, or any other file with execution states
    #[arg(value_name = "ANSWER", required = true)]
    pub answers: Vec<PathBuf>,
    /// The program that the answers translate, or whose states they are
    #[arg(long, value_name = "EXERCISE")]
    pub against: Option<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: Report,
}

#[derive(Args)]
pub struct DenoteArgs {
    #[command(flatten)]
    pub source: Source,
    /// Derive over a general state σ, and give each loop's chain up to this link [default: 3]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "3", value_parser = clap::value_parser!(u32).range(1..=20))]
    pub symbolic: Option<u32>,
    /// text, markdown or latex [default: by the ending of the output file, else text]
    #[arg(long, value_enum, hide_possible_values = true)]
    pub format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct TraceArgs {
    #[command(flatten)]
    pub source: Source,
    /// [default: by the ending of the output file, else text]
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    /// The first state to print
    #[arg(long, value_name = "N", default_value_t = Step::START, conflicts_with = "last")]
    pub from: Step,
    /// The last state to print
    #[arg(long, value_name = "N")]
    pub to: Option<Step>,
    /// Print only the last state
    #[arg(long)]
    pub last: bool,
    /// Print only the bookmarked states of a .ozreplay file
    #[arg(long, conflicts_with = "last")]
    pub bookmarks: bool,
    /// Which states to print
    #[arg(long, value_enum, default_value = "step")]
    pub grain: Grain,
    /// Also draw each state's calls and data: as boxes and arrows in LaTeX, and as trees in text and Markdown.
    /// With threads, add the chart of who told whom
    #[arg(long)]
    pub draw: bool,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct RunArgs {
    /// Where a procedure finds its free identifiers [default: static]
    #[arg(long, global = true, value_enum)]
    scoping: Option<Scoping>,
    /// Translate to the pure kernel: every literal and nested record gets a variable
    #[arg(long, global = true)]
    strict: bool,
    /// Skip the top-level phrases that are refused, and run the rest
    #[arg(long, global = true)]
    keep_going: bool,
    /// For a fragment: declare what it defines, and take other free identifiers as unbound variables
    #[arg(long, global = true)]
    open: bool,
    /// Run the section that holds this line, or the phrases in lines A-B, and what may change it. Add ,skip:A-B to leave lines out
    #[arg(long, global = true, value_name = "LINE")]
    only: Option<Part>,
    /// Show the value of this expression, running only what it depends on. May be repeated
    #[arg(long, global = true, value_name = "EXPR", allow_hyphen_values = true)]
    eval: Vec<String>,
    /// How threads take turns [default: fifo]
    #[arg(long, global = true, value_enum)]
    schedule: Option<Schedule>,
    /// The seed of the random schedule and of OS.rand [default: 0]
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
    /// Start with these turns, as `explore` prints them
    #[arg(long, global = true, value_name = "SCHEDULE")]
    replay: Option<Turns>,
    /// Run this when nothing can move, in the first waiting thread's environment. May be repeated
    #[arg(long, global = true, value_name = "STATEMENT", allow_hyphen_values = true)]
    feed: Vec<String>,
    /// LIS: a variable's starting value. May be repeated
    #[arg(long, global = true, value_name = "NAME=INT", value_parser = setting)]
    set: Vec<(String, String)>,
    /// LIS: the numbers that ?v reads, with commas or spaces between
    #[arg(long, global = true, value_name = "INTS", allow_hyphen_values = true, value_parser = integers)]
    input: Vec<std::vec::Vec<String>>,
    /// Stop after this many steps [default: a billion, and no limit on the screen]
    #[arg(long, global = true, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop when the program needs this much, such as 200M or 4G [default: 1G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

impl RunArgs {
    /// An option on the command line replaces the one in `base`. A limit that is too high is lowered to the
    /// highest.
    /// `files` is the number of files that are fed. Line numbers refer to the last of them.
    pub fn applied_to(&self, base: Options, files: usize) -> Options {
        let Part { only, skip } = self.only.clone().unwrap_or_default();
        let in_last_file = |lines: Lines| Lines { file: files.saturating_sub(1), ..lines };
        Options {
            scoping: self.scoping.unwrap_or(base.scoping),
            strict: self.strict || base.strict,
            keep_going: self.keep_going || base.keep_going,
            open: self.open || base.open,
            only: only.map(in_last_file).or(base.only),
            skip: base.skip.into_iter().chain(skip.into_iter().map(in_last_file)).collect(),
            evals: [base.evals, self.eval.clone()].concat(),
            schedule: self.schedule.unwrap_or(base.schedule),
            seed: self.seed.unwrap_or(base.seed),
            replay: self.replay.clone().unwrap_or(base.replay),
            feeds: [base.feeds, self.feed.clone()].concat(),
            set: [base.set, self.set.clone()].concat(),
            input: if self.input.is_empty() { base.input } else { self.input.concat() },
            max_steps: self
                .max_steps
                .map(|steps| steps.min(HIGHEST_MAX_STEPS.into()) as u32)
                .or(base.max_steps),
            max_memory: self.max_memory.map_or(base.max_memory, |bytes| bytes.min(HIGHEST_MAX_MEMORY)),
            legacy: base.legacy,
            proofs_from: base.proofs_from,
            excerpt: base.excerpt,
            front_end: base.front_end,
        }
    }

    pub fn limits_steps(&self) -> bool {
        self.max_steps.is_some()
    }
}

fn integer(word: &str) -> Result<String, String> {
    let digits = word.strip_prefix(['-', '+', '−']).unwrap_or(word);
    let is_integer = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if is_integer { Ok(word.to_owned()) } else { Err(format!("`{word}` is not an integer")) }
}

fn integers(text: &str) -> Result<Vec<String>, String> {
    text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()).map(integer).collect()
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) = text
        .split_once('=')
        .filter(|(name, _)| !name.trim().is_empty())
        .ok_or("write NAME=INT, such as x=3")?;
    Ok((name.trim().to_owned(), integer(value.trim())?))
}

fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|&prefix| unit.to_lowercase().trim_end_matches(['b', 'i']) == prefix);
    let size = number.trim().parse::<f64>().ok().filter(|&number| number > 0.0).zip(power);
    size.map(|(number, power)| (number * 1024f64.powi(power as i32)) as u64)
        .ok_or_else(|| "write a size such as 200M or 4G".to_owned())
}

impl Cli {
    /// Reads the arguments. Help and errors are printed before that is done, so `--color` is looked for first.
    pub fn of_process() -> Cli {
        let words: Vec<_> = std::env::args_os().take_while(|word| word != "--").collect();
        let choice = |at: usize| match words[at].to_str()? {
            "--color" => {
                let value = words.get(at + 1).and_then(|it| ColorChoice::from_str(it.to_str()?, false).ok());
                value.or(Some(ColorChoice::Always))
            }
            word => ColorChoice::from_str(word.strip_prefix("--color=")?, false).ok(),
        };
        let mut command = Cli::command().color((1..words.len()).rev().find_map(choice).unwrap_or_default());
        let matches = command.get_matches_mut();
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
    }
}
