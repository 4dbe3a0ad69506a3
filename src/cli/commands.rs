//! The commands that print and end.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::ValueEnum;

use super::args::{Cli, DenoteArgs, TraceArgs};
use super::console::respell;
use super::load::Opened;
use super::run::finish;
use super::{Console, Failure, disk};
use crate::export::{self, Format, Selection};
use crate::front::examples::{EXAMPLES, Example};
use crate::front::{Loaded, has_extension};
use crate::lis::{self, denotation};
use crate::oz::explore::{Bound, Moment, STEPS_PER_RUN, Story, explore};
use crate::source::text::{counted, nearest, printable};
use crate::source::{Diagnostic, Severity, Sources, unix_lines};
use crate::trace::chart::blocked_lines;
use crate::trace::run::Pace;
use crate::trace::{Refusal, Status, Step, Timeline};

type Outcome = Result<Status, Failure>;

/// How many outcomes of a search are printed.
const MOST_OUTCOMES: usize = 1000;

fn format_by_extension(output: Option<&Path>) -> Format {
    let fits = |format: &&Format| {
        format.extensions().iter().any(|ending| output.is_some_and(|path| has_extension(path, ending)))
    };
    *Format::value_variants().iter().find(fits).unwrap_or(&Format::Text)
}

/// Writes to the `output` file, which is replaced whole or not at all. Without such a file, writes to `out`.
fn write_output(
    opened: &Opened,
    sources: &Sources,
    output: Option<&Path>,
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    match output {
        Some(path) if path.as_os_str() != "-" => {
            let names =
                sources.files().iter().map(|file| Path::new(&file.name)).filter(|_| opened.disk.is_some());
            if names.chain(opened.replay.as_deref()).any(|own| disk::same_file(own, path)) {
                return Err(Refusal::plain(format!(
                    "{} is the program itself; give -o another name",
                    path.display()
                ))
                .into());
            }
            disk::write_atomically(path, write)
                .map_err(|error| Refusal::plain(format!("cannot write {}: {error}", path.display())))?;
        }
        _ => write(out)?,
    }
    Ok(())
}

pub fn trace(
    opened: &Opened,
    arguments: &TraceArgs,
    cli: &Cli,
    console: &Console,
    out: &mut dyn Write,
) -> Outcome {
    let &TraceArgs { from, to, last, bookmarks, grain, draw, .. } = arguments;
    let format = arguments.format.unwrap_or(format_by_extension(arguments.output.as_deref()));
    let selection = Selection {
        from,
        to: to.unwrap_or(Step::MAX),
        last,
        bookmarks,
        grain,
        library: cli.library,
        ascii: console.is_ascii(format, arguments.output.as_deref()),
        convention: cli.notation,
        draw,
    };
    let loaded = &opened.loaded;
    let pace = Pace::of_trace(&loaded.options);
    let mut session = loaded.session(pace)?;
    if selection.from > selection.to {
        return Err(Refusal::plain("--from must not come after --to").into());
    }
    let branch = session.current;
    let sources = session.run.head().sources().clone();
    // A hand-out goes to other people, so it is made from a copy that does not know where its files were.
    let portable = (opened.disk.is_some()
        && matches!(format, Format::Markdown | Format::Latex | Format::Html))
    .then(|| loaded.portable(&sources));
    let mut portable = portable.map(|loaded| loaded.session(pace)).transpose()?;
    let shown = portable.as_mut().unwrap_or(&mut session);
    let write = |out: &mut dyn Write| match export::write(shown, format, selection, out)? {
        0 if bookmarks => {
            Err(io::Error::other("there are no bookmarks here; they are saved in a .ozreplay file"))
        }
        0 => Err(io::Error::other(format!(
            "there is no state {from}: the run ends at step {}",
            shown.run.last()
        ))),
        _ => Ok(()),
    };
    write_output(opened, &sources, arguments.output.as_deref(), out, write)?;
    // The exit code is that of the whole run, whichever states were asked for.
    drop(portable);
    session.switch(branch);
    finish(&mut session.run, console, out)
}

pub fn kernel(loaded: &Loaded, console: &Console, out: &mut dyn Write) -> Outcome {
    let compiled = loaded.compiled()?;
    write!(out, "{}", printable(&compiled.kernel()))?;
    console.report(&[&compiled.notes[..], &compiled.skipped].concat(), &compiled.sources);
    Ok(if compiled.skipped.is_empty() { Status::Finished } else { Status::Rejected })
}

pub fn denote(opened: &Opened, arguments: &DenoteArgs, console: &Console, out: &mut dyn Write) -> Outcome {
    let loaded = &opened.loaded;
    let program = loaded.lis()?;
    let recording = loaded.recording()?;
    let derivation = match arguments.symbolic {
        Some(_) if !loaded.options.input.is_empty() => {
            return Err(Refusal::plain("--symbolic gives the input names, so it takes no --input").into());
        }
        Some(links) => denotation::derive_symbolically(&program, &loaded.options, links),
        None => denotation::derive(&program, &loaded.options),
    };
    let format = arguments.format.unwrap_or(format_by_extension(arguments.output.as_deref()));
    let ascii = console.is_ascii(format, arguments.output.as_deref());
    let lines: Vec<String> = derivation.lines.iter().map(|line| respell(line, ascii).into_owned()).collect();
    write_output(opened, recording.sources(), arguments.output.as_deref(), out, |out| {
        export::derivation(&lines, &*recording, format, out)
    })?;
    out.flush()?;
    let mut warnings: Vec<_> =
        program.warnings.iter().cloned().chain(program.unknown_settings(&loaded.options)).collect();
    warnings.extend(derivation.zero_divisions.into_iter().map(lis::zero_division));
    warnings.extend(derivation.cut_short.then(|| {
        let help = if arguments.symbolic.is_some() {
            "there are too many cases; --set gives a variable a value"
        } else {
            "--max-steps and --max-memory raise it"
        };
        Diagnostic::new(Severity::Note, "the limit ran out").help(help)
    }));
    console.report(&warnings, &program.sources);
    Ok(derivation.status)
}

pub fn outcomes(
    mut loaded: Loaded,
    max_runs: u64,
    cli: &Cli,
    console: &Console,
    out: &mut dyn Write,
) -> Outcome {
    if !loaded.options.replay.0.is_empty() {
        return Err(Refusal::plain(
            "`explore` tries every schedule; --replay goes with `run`, `trace` or the screen",
        )
        .into());
    } else if !cli.run.limits_steps() {
        loaded.options.max_steps = Some(STEPS_PER_RUN);
    }
    let mut recording = loaded.oz()?;
    let skipped = loaded.compiled()?.skipped;
    let terminal = console.shows_progress;
    let interval = Duration::from_millis(if terminal { 200 } else { 2000 });
    let mut shown = Instant::now();
    let found = explore(&mut recording, max_runs, true, &mut |runs, outcomes| {
        if shown.elapsed() > interval {
            shown = Instant::now();
            console.write_error(&format!(
                "searching: {runs} runs, {} so far{}",
                counted(outcomes, "outcome"),
                if terminal { "\r" } else { "\n" }
            ));
        }
    });
    console.write_error(if terminal { "\x1b[K" } else { "" });
    console.report(&skipped, recording.program().sources);
    for (number, (outcome, schedule)) in (1..).zip(&found.outcomes).take(MOST_OUTCOMES) {
        writeln!(out, "outcome {number}: {}", outcome.status.name())?;
        outcome.output.iter().try_for_each(|line| writeln!(out, "    {}", printable(line)))?;
        write_story(&found.story(&mut recording, schedule), out)?;
        writeln!(out, "  --replay {}\n", schedule)?;
    }
    let listed = if found.outcomes.len() > MOST_OUTCOMES {
        format!(", of which the first {MOST_OUTCOMES} are listed")
    } else {
        String::new()
    };
    let count = counted(found.outcomes.len(), "outcome") + &listed;
    let runs = counted(found.runs as usize, "run");
    let Some(bound) = found.bound else {
        writeln!(out, "{count}. The search was exhaustive ({runs}).")?;
        return Ok(if skipped.is_empty() { Status::Finished } else { Status::Rejected });
    };
    let why = match bound {
        Bound::Runs => "it ran out of runs; --max-runs allows more",
        Bound::Steps => "a run reached a limit; --max-steps and --max-memory raise them",
        Bound::Clock => "a thread slept while so many steps were taken that their order moves the clock",
    };
    writeln!(out, "{count} so far. The search hit its bound after {runs}, so there may be others: {why}.")?;
    Ok(if skipped.is_empty() { Status::Limit } else { Status::Rejected })
}

/// No line is indented by four spaces, because those are the program's own output.
fn write_story(story: &Story, out: &mut dyn Write) -> io::Result<()> {
    let widest = |part: fn(&Moment) -> &str| story.moments.iter().map(|it| part(it).chars().count()).max();
    if let Some((names, deeds)) = widest(|it| &it.thread).zip(widest(|it| &it.deed)) {
        writeln!(out, "  in this order:")?;
        for (number, Moment { thread, deed, line }) in (1..).zip(&story.moments) {
            let line = line.map(|line| format!("  line {line}")).unwrap_or_default();
            writeln!(out, "  {number:>2}. {:names$}  {:deeds$}{line}", printable(thread), printable(deed))?;
        }
    }
    if story.goes_on {
        writeln!(out, "   and so on")?;
    }
    if !story.blocked.is_empty() {
        writeln!(out, "  nobody can go on:")?;
        blocked_lines(&story.blocked)
            .iter()
            .try_for_each(|line| writeln!(out, "   - {}", printable(line)))?;
    }
    if story.more_blocked > 0 {
        writeln!(out, "   - and {}", counted(story.more_blocked, "more thread"))?;
    }
    Ok(())
}

pub fn examples(name: Option<&str>, out: &mut dyn Write) -> Outcome {
    match name.map(|name| Example::find(name).ok_or(name)) {
        Some(Ok(example)) => write!(out, "{}", unix_lines(example.text))?,
        Some(Err(name)) => {
            let help = nearest(name, EXAMPLES.iter().map(Example::name))
                .map(|near| format!("did you mean `{near}`?"));
            return Err(Refusal::plain(format!(
                "there is no example `{name}`; {}",
                help.as_deref().unwrap_or("`ozstep examples` lists them")
            ))
            .into());
        }
        None => EXAMPLES
            .iter()
            .try_for_each(|example| writeln!(out, "{:<21}{}", example.name(), example.summary()))?,
    }
    Ok(Status::Finished)
}
