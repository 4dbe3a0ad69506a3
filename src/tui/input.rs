//! What the user does, in the screen's own terms. A front end translates its events into these.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Key(Key),
    /// A gesture of the mouse, with its column and its row.
    Pointer(Gesture, u16, u16),
    Paste(String),
    Resize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Click,
    Drag,
    WheelDown,
    WheelUp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: Code,
    pub control: bool,
    pub alt: bool,
    pub shift: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Char(char),
    F(u8),
    Enter,
    Esc,
    Tab,
    BackTab,
    Backspace,
    Delete,
    Left,
    Right,
    Up,
    Down,
    Home,
    End,
    PageUp,
    PageDown,
}

impl From<Code> for Key {
    fn from(code: Code) -> Key {
        Key { code, control: false, alt: false, shift: false }
    }
}

impl Key {
    /// Whether Control is held down. Windows reports AltGr as Control with Alt, and that does not count.
    pub fn is_chord(self) -> bool {
        self.control && !self.alt
    }

    /// The character that the key types, if any. Alt with an ASCII letter is a command. AltGr and Option type
    /// only other characters.
    pub fn character(self) -> Option<char> {
        match self.code {
            Code::Char(c) if !(self.is_chord() || (self.alt && c.is_ascii_alphabetic())) => Some(c),
            _ => None,
        }
    }

    pub fn name(self) -> String {
        match self.code.name() {
            name if self.control => format!("Ctrl+{}", name.to_uppercase()),
            name if self.shift => format!("Shift+{name}"),
            name => name,
        }
    }

    pub fn is_interrupt(self) -> bool {
        self.is_chord() && self.code == Code::Char('c')
    }
}

impl Code {
    fn name(self) -> String {
        match self {
            Code::Char(' ') => "Space".to_owned(),
            Code::Char(letter) => letter.to_string(),
            Code::F(number) => format!("F{number}"),
            Code::Right => "→".to_owned(),
            Code::Left => "←".to_owned(),
            Code::Up => "↑".to_owned(),
            Code::Down => "↓".to_owned(),
            Code::PageDown => "PgDn".to_owned(),
            Code::PageUp => "PgUp".to_owned(),
            Code::BackTab => "Shift+Tab".to_owned(),
            named => format!("{named:?}"),
        }
    }
}
