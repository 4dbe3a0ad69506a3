//! Pressing keys on a screen in memory, and reading what it shows.

use std::ops::{Deref, DerefMut};

use ozstep::harness::front::Loaded;
use ozstep::harness::trace::Step;
use ozstep::harness::trace::run::Pace;
use ozstep::harness::tui::Settings;
use ozstep::harness::tui::input::{Code, Event, Gesture, Key};

use crate::output;

/// Compares some screens with the file `snapshots/NAME.snap`.
pub fn snapshot(name: &str, screens: &[String]) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, screens.join("\n"));
    });
}

pub struct Screen(ozstep::harness::Screen);

impl Deref for Screen {
    type Target = ozstep::harness::Screen;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Screen {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Screen {
    pub fn open(name: &str, text: &str, width: u16, height: u16) -> Option<Screen> {
        ozstep::harness::Screen::open(name, text, width, height).map(Screen)
    }

    pub fn of(loaded: Loaded, settings: Settings, width: u16, height: u16) -> Option<Screen> {
        Screen::paced(loaded, settings, Pace::SCREEN, width, height)
    }

    pub fn paced(loaded: Loaded, settings: Settings, pace: Pace, width: u16, height: u16) -> Option<Screen> {
        ozstep::harness::Screen::paced(loaded, settings, pace, width, height).map(Screen)
    }

    /// `⏎ ⇥ ⌫ ⎋ ← → ↑ ↓ ⇤ ⇲` are Enter, Tab, Backspace, Esc, the arrows, Home and End.
    pub fn keys(&mut self, keys: &str) -> &mut Screen {
        use Code::*;
        for key in keys.chars() {
            let named = "⏎⇥⌫⎋←→↑↓⇤⇲"
                .chars()
                .zip([Enter, Tab, Backspace, Esc, Left, Right, Up, Down, Home, End])
                .find(|&(sign, _)| sign == key);
            self.press(named.map_or(Char(key), |(_, code)| code));
            self.settle();
            self.draw();
        }
        self
    }

    pub fn text(&mut self) -> String {
        self.draw();
        let buffer = self.terminal.backend().buffer();
        let rows = buffer.content.chunks(buffer.area.width.max(1).into());
        rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n")
            .collect()
    }

    /// Presses the keys, and returns the whole screen under a line that names them.
    pub fn after(&mut self, keys: &str) -> String {
        format!("After {keys}\n{}", self.keys(keys).text())
    }

    /// The text of the pane with this title, from its title down to the next line across it.
    pub fn pane(&mut self, title: &str) -> String {
        let text = self.text();
        let title_start =
            |line: &str| ["─", "━"].iter().find_map(|rule| line.find(&format!("{rule} {title} ")));
        let (top, line) = text.lines().enumerate().find(|(_, line)| title_start(line).is_some()).unwrap();
        let (left, rest) = line.split_at(title_start(line).unwrap());
        let width = rest.split("  ").next().unwrap().chars().count();
        let mut rows = text.lines().skip(top).map(|row| {
            let own: String = row.chars().skip(left.chars().count()).take(width).collect();
            own.trim_end().to_owned() + "\n"
        });
        let head = rows.next().unwrap();
        let body: String = rows.take_while(|row| !row.contains("──") && !row.contains("━━")).collect();
        head + body.trim_end() + "\n"
    }

    /// Asserts that each part is on the screen. Runs of spaces count as one.
    #[track_caller]
    pub fn shows(&mut self, parts: &[&str]) -> &mut Screen {
        let text = self.text();
        let squeezed = text.split_whitespace().collect::<Vec<_>>().join(" ");
        parts.iter().for_each(|part| assert!(squeezed.contains(part), "no {part:?} in\n{text}"));
        self
    }

    #[track_caller]
    pub fn lacks(&mut self, part: &str) -> &mut Screen {
        let text = self.text();
        assert!(!text.contains(part), "{part:?} is in\n{text}");
        self
    }

    pub fn click(&mut self, on: &str) -> &mut Screen {
        let text = self.text();
        let (row, line) = text.lines().enumerate().find(|(_, line)| line.contains(on)).unwrap();
        let column = line[..line.find(on).unwrap()].chars().count() as u16;
        self.send(Event::Pointer(Gesture::Click, column, row as u16));
        self
    }

    /// The source of the statement that is about to run.
    pub fn at(&self) -> String {
        let recording = self.app.recording();
        recording.next(self.app.step).map_or("the end", |next| recording.sources().text(next.span)).to_owned()
    }

    pub fn chord(&mut self, letter: char) -> &mut Screen {
        self.send(Event::Key(Key { control: true, ..Code::Char(letter).into() }));
        self.draw();
        self
    }

    pub fn printed(&mut self) -> Vec<String> {
        self.app.session.run.record(Step::MAX);
        output(self.app.recording())
    }
}
