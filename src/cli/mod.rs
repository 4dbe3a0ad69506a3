//! Arguments, files, the terminal and exit codes. This is all that touches the outside.
#![expect(clippy::disallowed_methods)]

mod answers;
mod args;
mod commands;
mod disk;
mod editor;
mod host;
pub mod load;
mod run;
mod screen;
mod terminal;

use std::borrow::Cow;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, Parser};

use crate::export::Grain;
use crate::front::examples::Example;
use crate::source::text::{ascii, printable};
use crate::source::{Diagnostic, Sources};
use crate::trace::{Refusal, Status, render};
use args::{Cli, Command, Source, TraceArgs};
use load::Opened;

const MESSAGE_WIDTH: usize = 140;

enum Failure {
    Refused(Refusal),
    Io(io::Error),
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        Failure::Refused(refusal)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Io(error)
    }
}

/// Standard error, and how the user wants text spelt.
struct Console {
    colour: bool,
    colours_output: bool,
    ascii: bool,
}

impl Console {
    fn spelt<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.ascii { ascii(text) } else { text.into() }
    }

    /// If standard error is closed, there is nowhere left to say so.
    fn say(&self, text: &str) {
        let _ = io::stderr().write_all(self.spelt(text).as_bytes());
    }

    fn report(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        if !diagnostics.is_empty() {
            self.say(&(render(diagnostics, sources, self.colour, MESSAGE_WIDTH) + "\n"));
        }
    }
}

fn wants_colour(choice: ColorChoice, terminal: bool) -> bool {
    let unwanted = || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    choice == ColorChoice::Always || (choice == ColorChoice::Auto && terminal && !unwanted())
}

/// Does what the process's arguments ask, and gives its exit code.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console {
        colour: wants_colour(cli.color, io::stderr().is_terminal()),
        colours_output: wants_colour(cli.color, io::stdout().is_terminal()),
        ascii: cli.ascii,
    };
    let mut out = BufWriter::new(io::stdout());
    let status =
        match dispatch(&cli, &console, &mut out).and_then(|status| Ok(out.flush().map(|()| status)?)) {
            Ok(status) => status,
            Err(Failure::Io(error)) if error.kind() == ErrorKind::BrokenPipe => Status::Finished,
            Err(failure) => {
                let refusal = match failure {
                    Failure::Refused(refusal) => refusal,
                    Failure::Io(error) => Refusal::plain(error.to_string()),
                };
                console.report(&refusal.diagnostics, &refusal.sources);
                Status::Rejected
            }
        };
    ExitCode::from(match status {
        Status::Running | Status::Finished => 0,
        Status::Error => 1,
        Status::Rejected => 2,
        Status::Suspended => 3,
        Status::Limit => 4,
    })
}

fn dispatch(cli: &Cli, console: &Console, out: &mut dyn Write) -> Result<Status, Failure> {
    let open = |source: &Source| {
        Opened::open(&source.files, &cli.run, matches!(cli.command, Some(Command::Denote(_))))
    };
    let folder = match &cli.files[..] {
        [] => Some(Path::new("")),
        [only] if only.is_dir() && only.to_str().and_then(Example::find).is_none() => Some(&**only),
        _ => None,
    };
    match (&cli.command, cli.files.first()) {
        (Some(_), Some(file)) => {
            Err(Refusal::plain(format!("put the command first, as in `ozstep run {}`", file.display()))
                .into())
        }
        (Some(Command::Run(source)), _) => run::run(&open(source)?.loaded, console, out),
        (Some(Command::Trace(arguments)), _) => {
            commands::trace(&open(&arguments.source)?, arguments, cli, console, out)
        }
        (Some(Command::Kernel(source)), _) => commands::kernel(&open(source)?.loaded, console, out),
        (Some(Command::Explore { source, max_runs }), _) => {
            commands::outcomes(open(source)?.loaded, *max_runs, cli, console, out)
        }
        (Some(Command::Denote(arguments)), _) => {
            commands::denote(&open(&arguments.source)?, arguments, console, out)
        }
        (Some(Command::Explain { source, format }), _) => {
            answers::explain(open(source)?.loaded, *format, console, out)
        }
        (Some(Command::Check(arguments)), _) => answers::check(arguments, &cli.run, console, out),
        (Some(Command::Examples { name }), _) => commands::examples(name.as_deref(), out),
        (Some(Command::Completions { shell }), _) => {
            // The generator panics if its writer fails, so it gets one that cannot.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "ozstep", &mut script);
            Ok(out.write_all(&script).map(|()| Status::Finished)?)
        }
        (Some(Command::Man), _) => Ok(manual(out).map(|()| Status::Finished)?),
        (None, _) if io::stdout().is_terminal() => screen::open(cli, folder, wants_colour(cli.color, true)),
        (None, _) if let Some(folder) = folder => {
            load::programs_in(folder)
                .iter()
                .try_for_each(|path| writeln!(out, "{}", printable(&path.to_string_lossy())))?;
            commands::examples(None, out)
        }
        (None, _) => {
            let source = Source { files: cli.files.clone() };
            let arguments = TraceArgs {
                source,
                format: None,
                from: 0,
                to: None,
                last: false,
                bookmarks: false,
                grain: Grain::Step,
                draw: false,
                output: None,
            };
            commands::trace(&open(&arguments.source)?, &arguments, cli, console, out)
        }
    }
}

/// One page: the program, each command's own options, then the screen's keys.
fn manual(out: &mut dyn Write) -> io::Result<()> {
    let page = clap_mangen::Man::new(Cli::command());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    let plain = |text: &str| {
        ascii(text).lines().map(|line| format!("\\&{}\n", line.replace('\\', "\\e"))).collect::<String>()
    };
    writeln!(out, ".SH COMMANDS")?;
    for command in Cli::command().get_subcommands() {
        let command =
            command.clone().bin_name(format!("ozstep {}", command.get_name())).disable_help_flag(true);
        write!(
            out,
            ".SS {}\n.nf\n{}.fi\n",
            command.get_name(),
            plain(&command.clone().render_help().to_string())
        )?;
    }
    writeln!(out, ".SH KEYS")?;
    for (keys, meaning) in crate::tui::key_list() {
        write!(out, ".TP\n{}{}", plain(&keys), plain(&meaning))?;
    }
    write!(
        out,
        ".SH EXIT STATUS\n.nf\n{}.fi\n",
        plain(args::EXIT_CODES.split_once('\n').map_or("", |(_, codes)| codes))
    )
}
