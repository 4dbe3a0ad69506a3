//! The real terminal: taking it over, the event loop, and giving it back on every way out.

use std::io::{self, Stdout, stdout};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crossterm::{cursor, event, execute, terminal};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

use super::keyboard::Keyboard;
use super::{editor, signals};
use crate::tui::input::Event;
use crate::tui::{Answer, App, Dialogue, Ending, POLL, Pacer, Request, Settings};

pub struct Terminal {
    screen: ratatui::Terminal<CrosstermBackend<Stdout>>,
    keyboard: Keyboard,
}

/// An older Windows console refuses the mouse and bracketed paste. The screen then works without them.
fn enter_screen() -> io::Result<()> {
    let mut duties = signals::duties();
    duties.restore = Some(restore);
    terminal::enable_raw_mode()?;
    execute!(stdout(), terminal::EnterAlternateScreen)?;
    let _ = execute!(stdout(), event::EnableMouseCapture);
    let _ = execute!(stdout(), event::EnableBracketedPaste);
    Ok(())
}

/// Errors are ignored, so that one part that fails does not keep the others from being restored.
fn restore() {
    let _ = execute!(stdout(), event::DisableBracketedPaste);
    let _ = execute!(stdout(), event::DisableMouseCapture);
    let _ = execute!(stdout(), terminal::LeaveAlternateScreen, cursor::Show);
    let _ = terminal::disable_raw_mode();
}

fn leave_screen() {
    signals::duties().restore.take().iter().for_each(|restore| restore());
}

impl Drop for Terminal {
    fn drop(&mut self) {
        leave_screen();
    }
}

impl Terminal {
    pub fn start() -> io::Result<Terminal> {
        signals::watch()?;
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        // The choice of colours has been made already, with NO_COLOR in mind.
        crossterm::style::force_color_output(true);
        let screen = ratatui::Terminal::new(CrosstermBackend::new(stdout()))?;
        let terminal = Terminal { screen, keyboard: Keyboard::default() };
        enter_screen().map(|()| terminal)
    }

    fn event(&mut self, wait: Duration, takes_lines: bool) -> io::Result<Option<Event>> {
        match self.keyboard.event(wait, takes_lines)? {
            #[cfg(unix)]
            Some(Event::Key(key)) if key.is_chord() && key.code == crate::tui::input::Code::Char('z') => {
                // Ctrl+Z stops the whole job, as it does outside raw mode. The job may include the other end of a
                // pipe.
                let stop = || rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
                self.leave_screen_during(stop)??;
                Ok(Some(Event::Resize))
            }
            event => Ok(event),
        }
    }

    /// Restores the terminal while `other` runs.
    fn leave_screen_during<T>(&mut self, other: impl FnOnce() -> T) -> io::Result<T> {
        leave_screen();
        let result = other();
        enter_screen()?;
        let area = self.screen.size()?.into();
        self.screen.resize(area).map(|()| result)
    }

    pub fn run(&mut self, app: &mut App) -> io::Result<Ending> {
        let mut pacer = Pacer::new(clock);
        loop {
            pacer.draw(|| self.screen.draw(|frame| app.draw(frame.buffer_mut())).map(drop)).transpose()?;
            let handled = self.event(pacer.wait(app), app.takes_lines())?.map(|event| app.handle(event));
            pacer.tick(app, handled.is_some());
            match app.request.take() {
                Some(Request::End(ending)) => return Ok(ending),
                Some(Request::Edit(file, line)) => self.edit(&file, line)?.unwrap_or_else(|why| app.say(why)),
                None => {}
            }
        }
    }

    /// The inner error says why the editor did not start.
    pub fn edit(&mut self, file: &str, line: usize) -> io::Result<Result<(), String>> {
        let mut command = match editor::command(file, line) {
            Ok(command) => command,
            Err(why) => return Ok(Err(format!("Cannot edit: {why}."))),
        };
        // Ctrl+C in the editor is meant for the editor.
        signals::duties().ignores_interrupt = true;
        let status = self.leave_screen_during(|| command.status())?;
        signals::end_if_caught();
        signals::duties().ignores_interrupt = false;
        Ok(status
            .map(drop)
            .map_err(|error| format!("Cannot start {}: {error}.", command.get_program().display())))
    }

    /// Draws the screen, and then waits a short time for an event.
    pub fn draw_and_wait(&mut self, draw: impl FnOnce(&mut Buffer)) -> io::Result<Option<Event>> {
        self.screen.draw(|frame| draw(frame.buffer_mut()))?;
        self.event(POLL, false)
    }

    pub fn ask(&mut self, dialogue: &mut Dialogue, settings: Settings) -> io::Result<Answer> {
        loop {
            let event = self.draw_and_wait(|buffer| dialogue.draw(buffer, settings))?;
            if let Some(answer) = event.and_then(|event| dialogue.handle(&event)) {
                return Ok(answer);
            }
        }
    }
}

fn clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}
