//! The real terminal: taking it over, the event loop, and giving it back on every way out.

use std::io::{self, Stdout, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crossterm::event::{self, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::TERM_SIGNALS;

use super::editor;
use crate::tui::input::{Code, Event, Gesture, Key};
use crate::tui::{Answer, App, Dialogue, Ending, POLL, Pacer, Request, Settings};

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
        Ok(if event::poll(wait)? { translate(event::read()?) } else { None })
    }

    fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    pub fn run(&mut self, app: &mut App) -> io::Result<Ending> {
        let mut pacer = Pacer::new(clock);
        while !self.is_stopped() {
            pacer.draw(|| self.screen.draw(|frame| app.draw(frame.buffer_mut())).map(drop)).transpose()?;
            let handled = self.event(pacer.wait(app))?.map(|event| app.handle(event));
            pacer.turn(app, handled.is_some());
            match app.request.take() {
                Some(Request::End(ending)) => return Ok(ending),
                Some(Request::Edit(file, line)) => self.edit(&file, line)?.unwrap_or_else(|why| app.say(why)),
                None => {}
            }
        }
        Ok(Ending::Quit)
    }

    /// The inner error says why the editor did not start.
    pub fn edit(&mut self, file: &str, line: usize) -> io::Result<Result<(), String>> {
        let (program, arguments) = match editor::command(file, line) {
            Ok(command) => command,
            Err(why) => return Ok(Err(format!("Cannot edit: {why}."))),
        };
        give_back();
        let status = std::process::Command::new(&program).args(arguments).status();
        // Ctrl+C in the editor was meant for the editor.
        self.stopped.store(false, Ordering::Relaxed);
        take_over()?;
        let area = self.screen.size()?.into();
        self.screen.resize(area)?;
        Ok(status.map(drop).map_err(|error| format!("Cannot start {program}: {error}.")))
    }

    /// There is no answer if the question becomes `outdated` first.
    pub fn ask(
        &mut self,
        dialogue: &mut Dialogue,
        settings: Settings,
        mut outdated: impl FnMut() -> bool,
    ) -> io::Result<Option<Answer>> {
        while !self.is_stopped() {
            self.screen.draw(|frame| dialogue.draw(frame.buffer_mut(), settings))?;
            let answer = self.event(POLL)?.and_then(|event| dialogue.handle(&event));
            if answer.is_some() || outdated() {
                return Ok(answer);
            }
        }
        Ok(Some(Answer::Quit))
    }
}

fn clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// None for what the screen has no use for.
fn translate(event: event::Event) -> Option<Event> {
    Some(match event {
        event::Event::Key(key) if key.kind != KeyEventKind::Release => {
            let [control, alt, shift] = [KeyModifiers::CONTROL, KeyModifiers::ALT, KeyModifiers::SHIFT]
                .map(|modifier| key.modifiers.contains(modifier));
            Event::Key(Key { code: code(key.code)?, control, alt, shift })
        }
        event::Event::Mouse(mouse) => {
            let gesture = match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => Gesture::Click,
                MouseEventKind::Drag(MouseButton::Left) => Gesture::Drag,
                MouseEventKind::ScrollDown => Gesture::WheelDown,
                MouseEventKind::ScrollUp => Gesture::WheelUp,
                _ => return None,
            };
            Event::Pointer(gesture, mouse.column, mouse.row)
        }
        event::Event::Paste(text) => Event::Paste(text),
        event::Event::Resize(..) => Event::Resize,
        _ => return None,
    })
}

fn code(code: KeyCode) -> Option<Code> {
    Some(match code {
        KeyCode::Char(letter) => Code::Char(letter),
        KeyCode::F(number) => Code::F(number),
        KeyCode::Enter => Code::Enter,
        KeyCode::Esc => Code::Esc,
        KeyCode::Tab => Code::Tab,
        KeyCode::BackTab => Code::BackTab,
        KeyCode::Backspace => Code::Backspace,
        KeyCode::Delete => Code::Delete,
        KeyCode::Left => Code::Left,
        KeyCode::Right => Code::Right,
        KeyCode::Up => Code::Up,
        KeyCode::Down => Code::Down,
        KeyCode::Home => Code::Home,
        KeyCode::End => Code::End,
        KeyCode::PageUp => Code::PageUp,
        KeyCode::PageDown => Code::PageDown,
        _ => return None,
    })
}
