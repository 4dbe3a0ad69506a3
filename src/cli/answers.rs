//! The commands for exercises: `explain` and `check`.

use std::io::Write;

use super::args::{CheckArgs, Report, RunArgs};
use super::console::respell;
use super::disk::Disk;
use super::load::Opened;
use super::{Console, Failure, MESSAGE_WIDTH};
use crate::front::{Loaded, grade};
use crate::oz;
use crate::oz::answers::{Findings, Judgement, Verdict};
use crate::source::Files;
use crate::source::text::printable;
use crate::trace::{Options, Status, render};

pub fn explain(
    mut loaded: Loaded,
    format: Report,
    console: &Console,
    out: &mut dyn Write,
) -> Result<Status, Failure> {
    loaded.options.open = true;
    let compiled = loaded.compiled()?;
    let procedures = oz::explain(&compiled);
    match format {
        Report::Json => json(&procedures, out)?,
        Report::Text if procedures.is_empty() => {
            writeln!(out, "{} defines no procedure.", printable(loaded.name()))?
        }
        Report::Text => {
            let messages: Vec<_> = procedures.iter().map(|procedure| procedure.message()).collect();
            writeln!(
                out,
                "{}",
                console.respell(&render(&messages, &compiled.sources, console.colours_output, MESSAGE_WIDTH))
            )?
        }
    }
    out.flush()?;
    console.report(&compiled.skipped, &compiled.sources);
    Ok(if compiled.skipped.is_empty() { Status::Finished } else { Status::Rejected })
}

fn json(value: &impl serde::Serialize, out: &mut dyn Write) -> std::io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

#[derive(serde::Serialize)]
struct Grade {
    file: String,
    verdict: Verdict,
    summary: String,
    /// The line of the first message.
    line: Option<usize>,
    messages: Vec<String>,
    #[serde(flatten)]
    findings: Findings,
}

pub fn check(
    arguments: &CheckArgs,
    run: &RunArgs,
    console: &Console,
    out: &mut dyn Write,
) -> Result<Status, Failure> {
    let exercise = arguments
        .against
        .as_ref()
        .map(|path| Opened::open(std::slice::from_ref(path), run, false).map(|it| it.loaded))
        .transpose()?;
    let options =
        exercise.as_ref().map_or_else(|| run.applied_to(Options::default(), 1), |it| it.options.clone());
    let exercise = exercise.map(|it| it.recompiler()).transpose()?;
    let mut grades = Vec::new();
    let mut worst = Verdict::Right;
    for path in &arguments.answers {
        let file = path.to_string_lossy().into_owned();
        let judgement = grade::judge(&file, Disk::default().read(&file), exercise.as_ref(), &options)?;
        worst = worst.max(judgement.verdict);
        if arguments.format == Report::Json {
            let Judgement { verdict, summary, messages, findings, sources } = judgement;
            let line = messages.first().and_then(|first| sources.line(first.span()));
            let messages = messages
                .iter()
                .map(|it| {
                    respell(&it.render(&sources, false, MESSAGE_WIDTH), console.asked_for_ascii).into_owned()
                })
                .collect();
            grades.push(Grade { file, verdict, summary, line, messages, findings });
            continue;
        }
        let report = grade::report(&file, &judgement, console.colours_output, MESSAGE_WIDTH);
        writeln!(out, "{}", console.respell(&report))?;
        out.flush()?;
    }
    if arguments.format == Report::Json {
        json(&grades, out)?;
    }
    Ok(match worst {
        Verdict::Right => Status::Finished,
        Verdict::CannotTell => Status::Limit,
        Verdict::Wrong => Status::Error,
        Verdict::Unreadable => Status::Rejected,
    })
}
