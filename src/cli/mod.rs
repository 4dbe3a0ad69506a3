//! Arguments, files, the terminal and exit codes. This is all that touches the outside.
#![expect(clippy::disallowed_methods)]

mod answers;
mod args;
mod commands;
mod console;
mod disk;
pub mod editor;
mod host;
mod keyboard;
pub mod load;
mod manual;
mod run;
mod screen;
mod signals;
mod terminal;

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::export::Grain;
use crate::front::examples::Example;
use crate::source::text::printable;
use crate::trace::{Refusal, Status, Step};
use args::{Cli, Command, Source, TraceArgs};
use console::Console;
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

/// Does what the process's arguments ask, and gives its exit code.
pub fn main() -> ExitCode {
    let cli = Cli::of_process();
    let console = Console::new(&cli);
    let mut out = BufWriter::new(io::stdout());
    let result = dispatch(&cli, &console, &mut out).and_then(|status| Ok(out.flush().map(|()| status)?));
    // A terminal that hangs up also makes reading and writing fail.
    signals::end_if_caught();
    let status = match result {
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
            Ok(out.write_all(manual::completions(*shell).as_bytes()).map(|()| Status::Finished)?)
        }
        (Some(Command::Man), _) => Ok(manual::page(out).map(|()| Status::Finished)?),
        (None, _) if io::stdout().is_terminal() && !console.is_dumb => screen::open(cli, folder, console),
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
                from: Step::START,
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
