//! Signals that end the process. A thread of its own watches for them, so that no long job delays the end.

use std::ffi::c_int;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use signal_hook::consts::{SIGINT, TERM_SIGNALS};

const POLL: Duration = Duration::from_millis(20);
#[cfg(unix)]
const HANGUP: &[c_int] = &[signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const HANGUP: &[c_int] = &[];

/// What must be put in order before the process ends.
pub struct Duties {
    /// Gives the terminal back.
    pub restore: Option<fn()>,
    /// A file that is only half written.
    pub temporary: Option<PathBuf>,
    /// Whether Ctrl+C is meant for someone else: an editor, or a run that reports where it was.
    pub ignores_interrupt: bool,
    is_watched: bool,
}

static DUTIES: Mutex<Duties> =
    Mutex::new(Duties { restore: None, temporary: None, ignores_interrupt: false, is_watched: false });
/// The signal that has come, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// No signal ends the process while this is held.
pub fn duties() -> MutexGuard<'static, Duties> {
    DUTIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, the duties are done before a signal ends the process.
pub fn watch() -> io::Result<()> {
    if std::mem::replace(&mut duties().is_watched, true) {
        return Ok(());
    }
    for &signal in TERM_SIGNALS.iter().chain(HANGUP) {
        signal_hook::flag::register_usize(signal, CAUGHT.clone(), signal as usize)?;
    }
    let watcher = || {
        loop {
            end_if_caught();
            std::thread::sleep(POLL);
        }
    };
    std::thread::Builder::new().spawn(watcher).map(drop)
}

pub fn end_if_caught() {
    let duties = duties();
    let signal = CAUGHT.swap(0, Ordering::Relaxed) as c_int;
    if signal == 0 || (signal == SIGINT && duties.ignores_interrupt) {
        return;
    }
    if let Some(temporary) = &duties.temporary {
        let _ = std::fs::remove_file(temporary);
    }
    // The lock keeps the screen from being drawn again.
    let _screen = duties.restore.map(|restore| (io::stdout().lock(), restore()));
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}
