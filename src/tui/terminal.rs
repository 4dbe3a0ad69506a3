//! The real terminal: taking it over, the event loop, and giving it back on every way out.
#![expect(clippy::disallowed_methods)]

use std::io::{self, Stdout, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEventKind, MouseEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::TERM_SIGNALS;

use super::app::{App, PACES, Request};
use super::keys::is_interrupt;
use super::{Ending, Settings, view};
use crate::trace::{Recording, Refusal};

/// How often the disk and the signals are looked at.
const POLL: Duration = Duration::from_millis(200);
/// How long one slice of work should take, and how often its progress is drawn.
const SLICE: Duration = Duration::from_millis(4);
const PROGRESS: Duration = Duration::from_millis(60);

/// An example, for the list to choose from.
pub struct Listed {
    pub name: &'static str,
    pub summary: &'static str,
    pub recording: Box<dyn Recording>,
}

pub struct Terminal {
    screen: ratatui::Terminal<CrosstermBackend<Stdout>>,
    stopped: Arc<AtomicBool>,
}

fn take_over() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    execute!(stdout(), terminal::EnterAlternateScreen, event::EnableMouseCapture, event::EnableBracketedPaste)
}

/// If the terminal has gone, there is nothing to give back.
fn give_back() {
    let _ = execute!(
        stdout(),
        event::DisableBracketedPaste,
        event::DisableMouseCapture,
        terminal::LeaveAlternateScreen,
        cursor::Show
    );
    let _ = terminal::disable_raw_mode();
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

impl Terminal {
    pub fn start() -> io::Result<Terminal> {
        let stopped = Arc::new(AtomicBool::new(false));
        for &signal in TERM_SIGNALS {
            signal_hook::flag::register(signal, stopped.clone())?;
        }
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
        // The choice of colours has been made already, with NO_COLOR in mind.
        crossterm::style::force_color_output(true);
        let terminal = Terminal { screen: ratatui::Terminal::new(CrosstermBackend::new(stdout()))?, stopped };
        take_over().map(|()| terminal)
    }

    fn event(&self, wait: Duration) -> io::Result<Option<Event>> {
        let event = if event::poll(wait)? { Some(event::read()?) } else { None };
        Ok(event.filter(|event| !matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved)))
    }

    fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    pub fn run(&mut self, app: &mut App) -> io::Result<Ending> {
        let (mut drawn, mut polled, mut beaten) = (Instant::now(), Instant::now(), Instant::now());
        let (mut stale, mut busy, mut undrawn) = (true, true, false);
        while !self.is_stopped() {
            if stale || (undrawn && drawn.elapsed() > PROGRESS) {
                self.screen.draw(|frame| view::draw(app, frame))?;
                drawn = Instant::now();
            }
            let pace = Duration::from_millis(PACES[app.pace]);
            let wait = if busy {
                Duration::ZERO
            } else if app.playing {
                pace.saturating_sub(beaten.elapsed()).min(POLL)
            } else {
                POLL
            };
            let (event, had_job) = (self.event(wait)?, app.job.is_some());
            let mut changed = event.map(|event| app.handle(event)).is_some();
            if !app.playing || beaten.elapsed() >= pace {
                changed |= app.playing.then(|| app.beat()).is_some();
                beaten = Instant::now();
            }
            if polled.elapsed() >= POLL {
                changed |= app.follow_disk();
                polled = Instant::now();
            }
            // A change may have made work; the end of work is drawn at once.
            let worked = !changed && work(app);
            stale = changed || (undrawn && !worked) || (had_job && app.job.is_none());
            (busy, undrawn) = (changed || worked, worked);
            match app.request.take() {
                Some(Request::End(ending)) => return Ok(ending),
                Some(Request::Edit(command)) => self.edit(command, app)?,
                None => {}
            }
        }
        Ok(Ending::Quit)
    }

    fn edit(&mut self, mut command: std::process::Command, app: &mut App) -> io::Result<()> {
        give_back();
        let status = command.status();
        // Ctrl+C in the editor was meant for the editor.
        self.stopped.store(false, Ordering::Relaxed);
        take_over()?;
        if let Err(error) = status {
            app.say(format!("Cannot start {}: {error}.", command.get_program().display()));
        }
        let area = self.screen.size()?.into();
        self.screen.resize(area)
    }

    /// Draws until `key` gives an answer. None if the user quits.
    fn dialogue<T>(
        &mut self,
        state: &mut usize,
        draw: impl Fn(&mut ratatui::Frame, usize),
        key: impl Fn(&mut usize, Event) -> Option<T>,
    ) -> io::Result<Option<T>> {
        while !self.is_stopped() {
            self.screen.draw(|frame| draw(frame, *state))?;
            match self.event(POLL)? {
                Some(Event::Key(key)) if key.kind == KeyEventKind::Release => {}
                Some(Event::Key(key))
                    if is_interrupt(key) || matches!(key.code, KeyCode::Char('q') | KeyCode::Esc) =>
                {
                    break;
                }
                Some(event) if let Some(answer) = key(state, event.clone()) => return Ok(Some(answer)),
                _ => {}
            }
        }
        Ok(None)
    }

    pub fn pick(
        &mut self,
        examples: &[Listed],
        mut selected: usize,
        settings: Settings,
    ) -> io::Result<Option<usize>> {
        let rows = std::cell::RefCell::new(Vec::new());
        let draw = |frame: &mut ratatui::Frame, selected| {
            *rows.borrow_mut() = view::picker(frame, examples, selected, settings)
        };
        self.dialogue(&mut selected, draw, |selected, event| {
            let clicked = event.as_mouse_event().filter(|mouse| mouse.kind.is_down()).and_then(|mouse| {
                rows.borrow()
                    .iter()
                    .find(|(area, _)| area.contains((mouse.column, mouse.row).into()))
                    .map(|&(_, row)| row)
            });
            let again = clicked == Some(*selected);
            *selected =
                clicked.unwrap_or_else(|| moved(*selected, &event)).min(examples.len().saturating_sub(1));
            (again
                || event.as_key_event().is_some_and(|key| {
                    matches!(key.code, KeyCode::Enter | KeyCode::Right | KeyCode::Char(' '))
                }))
            .then_some(*selected)
        })
    }

    /// Shows why a file was refused, and asks whether to open its sound sections.
    pub fn offer(&mut self, refusal: &Refusal, settings: Settings) -> io::Result<bool> {
        let lines = refusal.render(false, 76).lines().count();
        let answer = self.dialogue(
            &mut 0,
            |frame, scroll| view::offer(frame, refusal, scroll, settings),
            |scroll, event| {
                *scroll = moved(*scroll, &event).min(lines);
                match event.as_key_event()?.code {
                    KeyCode::Enter | KeyCode::Char('y') => Some(true),
                    KeyCode::Char('n') => Some(false),
                    _ => None,
                }
            },
        );
        Ok(answer? == Some(true))
    }
}

/// Does one slice of work, and sizes the next so that a key never waits long.
fn work(app: &mut App) -> bool {
    let start = Instant::now();
    let worked = app.work();
    if worked {
        app.chunk = if start.elapsed() > SLICE {
            (app.chunk / 2).max(16)
        } else {
            (app.chunk + app.chunk / 4).min(200_000)
        };
    }
    worked
}

fn moved(position: usize, event: &Event) -> usize {
    position.saturating_add_signed(
        match (event.as_key_event().map(|key| key.code), event.as_mouse_event().map(|mouse| mouse.kind)) {
            (Some(KeyCode::Down | KeyCode::Char('j') | KeyCode::Tab), _)
            | (_, Some(MouseEventKind::ScrollDown)) => 1,
            (Some(KeyCode::Up | KeyCode::Char('k') | KeyCode::BackTab), _)
            | (_, Some(MouseEventKind::ScrollUp)) => -1,
            (Some(KeyCode::PageDown), _) => 10,
            (Some(KeyCode::PageUp), _) => -10,
            (Some(KeyCode::End), _) => isize::MAX,
            (Some(KeyCode::Home), _) => isize::MIN,
            _ => 0,
        },
    )
}
