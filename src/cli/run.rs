//! Running a program to its end: its output as it comes, the progress, and Ctrl+C.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;

use super::{Console, Failure, signals};
use crate::front::Loaded;
use crate::source::text::{counted, grouped, printable};
use crate::source::{Diagnostic, Severity};
use crate::trace::run::{Pace, Run};
use crate::trace::{About, Limit, Status, Step, UNBROKEN_STEPS};

/// The number of steps between two checks for Ctrl+C.
const SLICE: u32 = 1 << 12;
/// How often progress is shown, and the output that can no longer change is written.
const TICK: Duration = Duration::from_millis(250);
/// While the program runs, only this much of a line is read to see whether the line can still change.
const LONGEST_LIVE_LINE: usize = 10_000;
/// If the user has set no step limit, a run that is past [`UNBROKEN_STEPS`] is stopped once it has written this
/// many bytes.
const MOST_OUTPUT_BYTES: usize = 32 << 20;

/// Writes each line of output once it is final.
struct Printer<'a> {
    out: &'a mut dyn Write,
    terminal: bool,
    lines: usize,
    bytes: usize,
}

impl Printer<'_> {
    /// Stops early if `is_enough` returns true for the number of bytes written so far.
    fn write_final_lines(&mut self, run: &Run, is_enough: impl Fn(usize) -> bool) -> io::Result<()> {
        let head = run.head();
        let last = run.last();
        let is_running = run.status() == Status::Running;
        let count = head.counts(last).lines;
        while self.lines < count && !is_enough(self.bytes) {
            let is_open = self.lines + 1 == count && head.output(last, self.lines, 0).is_open;
            if is_running && (is_open || head.output(last, self.lines, LONGEST_LIVE_LINE).live) {
                break;
            }
            let text = head.output(last, self.lines, usize::MAX).text;
            // A pipe gets the program's exact bytes. A terminal gets no control characters, which it would obey.
            let text = if self.terminal {
                text.split('\t').map(printable).collect::<Vec<_>>().join("\t")
            } else {
                text
            };
            write!(self.out, "{text}{}", if is_open && !self.terminal { "" } else { "\n" })?;
            self.lines += 1;
            self.bytes = self.bytes + text.len() + 1;
        }
        self.out.flush()
    }
}

/// Returns a flag that Ctrl+C sets. A second press ends the process.
fn catch_interrupt() -> io::Result<Arc<AtomicBool>> {
    let pressed = Arc::new(AtomicBool::new(false));
    signals::duties().ignores_interrupt = true;
    signal_hook::flag::register_conditional_default(SIGINT, pressed.clone())?;
    signal_hook::flag::register(SIGINT, pressed.clone())?;
    Ok(pressed)
}

/// Records to the end, and calls `tick` now and then.
fn record_to_end(
    run: &mut Run,
    console: &Console,
    pressed: &AtomicBool,
    mut tick: impl FnMut(&mut Run) -> io::Result<()>,
) -> io::Result<()> {
    let terminal = console.shows_progress;
    let mut ticked = Instant::now();
    let mut shown = 0;
    let erase = |shown: usize| {
        console.write_error(&if shown > 0 { format!("\r{}\r", " ".repeat(shown)) } else { String::new() })
    };
    while run.status() == Status::Running {
        run.record(run.last().saturating_add(SLICE));
        if pressed.load(Ordering::Relaxed) && run.status() == Status::Running {
            run.stop(Limit::Interrupt);
        } else if ticked.elapsed() > TICK {
            erase(std::mem::take(&mut shown));
            tick(run)?;
            if terminal {
                let progress = format!("step {}; Ctrl+C stops", grouped(run.last().into()));
                console.write_error(&progress);
                shown = progress.len();
            }
            ticked = Instant::now();
        }
    }
    erase(shown);
    Ok(())
}

fn report_ending(
    run: &Run,
    console: &Console,
    pressed: &AtomicBool,
    more: Option<Diagnostic>,
) -> Result<Status, Failure> {
    console.report(
        &run.head().messages(About::Run).into_iter().chain(more).collect::<Vec<_>>(),
        run.head().sources(),
    );
    if pressed.load(Ordering::Relaxed) {
        // If the process ends by the signal, a shell that runs it in a loop stops too.
        signal_hook::low_level::emulate_default_handler(SIGINT)?;
    }
    Ok(run.status())
}

/// Runs on without printing the output, and reports how the run ends.
pub fn finish(run: &mut Run, console: &Console, out: &mut dyn Write) -> Result<Status, Failure> {
    out.flush()?;
    let pressed = catch_interrupt()?;
    record_to_end(run, console, &pressed, |_| Ok(()))?;
    report_ending(run, console, &pressed, None)
}

pub fn run(loaded: &Loaded, console: &Console, out: &mut dyn Write) -> Result<Status, Failure> {
    // Only the bookmarks and branches of a replay are searched for.
    let mut run = loaded.session(Pace { summarises: loaded.notes.is_some(), ..Pace::COMMAND })?.run;
    let pressed = catch_interrupt()?;
    let mut printer = Printer { out, terminal: io::stdout().is_terminal(), lines: 0, bytes: 0 };
    let most = if loaded.options.max_steps.is_some() { usize::MAX } else { MOST_OUTPUT_BYTES };
    record_to_end(&mut run, console, &pressed, |run| {
        printer.write_final_lines(run, |bytes| bytes > most || pressed.load(Ordering::Relaxed))?;
        if printer.bytes > most && run.last() > Step(UNBROKEN_STEPS) {
            run.stop(Limit::Output);
        }
        Ok(())
    })?;
    let is_endless = run.status() == Status::Limit;
    printer.write_final_lines(&run, |bytes| is_endless && bytes > most)?;
    run.head().epilogue().iter().try_for_each(|line| writeln!(printer.out, "{line}"))?;
    printer.out.flush()?;
    let unwritten = run.head().counts(run.last()).lines - printer.lines;
    let note = (unwritten > 0).then(|| {
        Diagnostic::new(Severity::Note, format!("{} of output left out", counted(unwritten, "more line")))
            .help("with --max-steps, all of it is written")
    });
    report_ending(&run, console, &pressed, note)
}
