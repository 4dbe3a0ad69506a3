//! What the tests, the benchmarks and the fuzzer drive. It is no part of the public API.

use ratatui::Terminal;
use ratatui::backend::TestBackend;

use crate::cli::load::Opened;
use crate::export::{Format, Selection};
use crate::front::Loaded;
use crate::lis::denotation::{derive, derive_symbolically};
use crate::trace::run::Pace;
use crate::trace::{About, Convention, Options, Step, quiz, render};
pub use crate::tui::input::Code;
use crate::tui::input::Event;
use crate::tui::{App, Settings};

/// Opens private modules of the crate to the tests in `tests/inside`, under the same names.
macro_rules! open_to_tests {
    ($($layer:ident),*) => {
        $(pub mod $layer {
            pub use crate::$layer::*;
        })*
    };
}

open_to_tests!(cli, export, front, lis, oz, source, trace, tui, web);

/// The sizes for chapters of about `steps` steps, which may end at any step.
pub fn short_chapters(steps: u32) -> Pace {
    Pace {
        steps,
        most_scale: 1,
        growth: 0,
        stride: 1,
        ends_at_boundary: false,
        // Tests with different lengths then get different mixes of full and partial collections.
        most_partial: steps as usize % 3,
        ..Pace::COMMAND
    }
}

/// The screen on a terminal that exists only in memory.
pub struct Screen {
    pub app: App,
    pub terminal: Terminal<TestBackend>,
}

impl Screen {
    /// Returns None if the program is refused.
    pub fn open(name: &str, text: &str, width: u16, height: u16) -> Option<Screen> {
        Screen::paced(
            Loaded::text(name, text, Options::default()),
            Settings::default(),
            Pace::SCREEN,
            width,
            height,
        )
    }

    pub fn paced(loaded: Loaded, settings: Settings, pace: Pace, width: u16, height: u16) -> Option<Screen> {
        let app = App::new(loaded.session(pace).ok()?, Box::new(Opened::from(loaded)), settings);
        Some(Screen { app, terminal: Terminal::new(TestBackend::new(width, height)).ok()? })
    }

    pub fn send(&mut self, event: Event) {
        self.app.handle(event);
    }

    pub fn press(&mut self, key: Code) {
        self.send(Event::Key(key.into()));
    }

    /// Does all the work that the terminal loop would do between keys.
    pub fn settle(&mut self) {
        while self.app.work() {}
    }

    pub fn jump(&mut self, step: u32) {
        self.app.jump(Step(step));
        while self.app.is_busy() {
            self.app.work();
        }
    }

    pub fn steps(&self) -> u32 {
        self.app.session.run.last().0
    }

    pub fn draw(&mut self) {
        let Ok(_) = self.terminal.draw(|frame| self.app.draw(frame.buffer_mut()));
    }
}

/// Puts any bytes through everything that reads a program or its recording.
pub fn exercise(name: &str, bytes: &[u8]) {
    let Ok(text) = crate::source::decode(bytes) else { return };
    let flag = |bit: usize| bytes.len() >> bit & 1 == 1;
    let oz = name.ends_with(".oz");
    let scoping =
        if oz && flag(1) && flag(2) { crate::trace::Scoping::Dynamic } else { crate::trace::Scoping::Static };
    let options = Options {
        max_steps: Some(300),
        max_memory: 1 << 20,
        strict: oz && flag(0),
        keep_going: true,
        scoping,
        ..Options::default()
    };
    let loaded = Loaded::text(name, &text, options);
    let mut session = match loaded.session(short_chapters(if flag(4) { 40 } else { 400 })) {
        Ok(session) => session,
        Err(refusal) => return drop(refusal.render(false, 80)),
    };
    session.run.record(Step::MAX);
    render(&session.run.head().messages(About::Run), session.run.head().sources(), false, 80);
    for step in Step::all(Step(1)..=session.run.last().min(Step(60))) {
        let recording = session.run.open(step);
        drop((recording.describe(step), recording.aside(step)));
        let top = recording.thread(step, recording.thread_in_focus(step)).top;
        drop(top.map(|top| recording.operands(step, top)));
    }
    let recording = session.run.open(Step::START);
    quiz::round(recording, 0);
    match loaded.lis() {
        Ok(program) => {
            drop((derive(&program, &loaded.options), derive_symbolically(&program, &loaded.options, 2)))
        }
        Err(_) => drop((
            recording.translation(None),
            recording.outline(),
            loaded.compiled().map(|it| crate::oz::explain(&it)),
        )),
    }
    let convention = if flag(3) { Convention::Substituted } else { Convention::Book };
    let last_state = Selection { last: true, convention, draw: true, ..Selection::ALL };
    for format in [Format::Jsonl, Format::Latex, Format::Html] {
        drop(crate::export::write(&mut session, format, last_state, &mut std::io::sink()));
    }
}

/// Checks any bytes as execution states of a small program with a procedure, a cell and a thread.
pub fn exercise_states(bytes: &[u8]) {
    let program = "local X P C in P = proc {$ Y} Y = f(X) end {NewCell X C} thread X = 1 end {P _} end";
    let (Ok(text), Ok(program)) =
        (crate::source::decode(bytes), Loaded::text("e.oz", program, Options::default()).recompiler())
    else {
        return;
    };
    if let Ok(judgement) = crate::oz::answers::check_states("a.txt", &text, &program, &Options::default()) {
        render(&judgement.messages, &judgement.sources, false, 80);
    }
}
