//! Colours. Blue and orange carry the meaning, since every common kind of colour vision tells them
//! apart, and whatever is coloured also has a sign.

use ratatui::style::{Color, Style};

use crate::trace::Syntax;
use crate::trace::rows::Tone;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Palette {
    /// Middle tones on the terminal's own background, dark or light
    #[default]
    Terminal,
    Dark,
    Light,
    Mono,
}

impl Palette {
    pub fn next(self) -> Palette {
        match self {
            Palette::Terminal => Palette::Dark,
            Palette::Dark => Palette::Light,
            Palette::Light => Palette::Mono,
            Palette::Mono => Palette::Terminal,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Theme {
    pub plain: Style,
    pub strong: Style,
    pub faint: Style,
    pub rule: Style,
    pub accent: Style,
    pub changed: Style,
    /// The style of something important that is not a change.
    pub notice: Style,
    pub generated: Style,
    pub constant: Style,
    pub running: Style,
    pub selected: Style,
}

impl Theme {
    /// On the projector, only a change is bold.
    pub fn new(palette: Palette, projector: bool) -> Theme {
        let none = Style::new();
        let colour = |index| Style::new().fg(Color::Indexed(index));
        let on = |front, back| colour(front).bg(Color::Indexed(back));
        let (plain, [faint, rule, accent, changed, constant], running, selected) = match palette {
            Palette::Terminal => {
                (none, [244, 244, 33, 166, 30].map(colour), on(231, 25), none.fg(Color::Reset).reversed())
            }
            Palette::Dark => {
                (on(254, 234), [247, 240, 75, 215, 80].map(colour), on(231, 25), none.bg(Color::Indexed(238)))
            }
            Palette::Light => {
                (on(16, 231), [241, 248, 25, 130, 23].map(colour), on(16, 153), none.bg(Color::Indexed(253)))
            }
            Palette::Mono => {
                (none, [none.dim(), none.dim(), none, none, none], none.reversed(), none.reversed())
            }
        };
        let emphasised = |style: Style| if projector { style } else { style.bold() };
        Theme {
            plain,
            strong: emphasised(none),
            notice: emphasised(changed),
            generated: faint.italic(),
            faint,
            rule,
            accent: emphasised(accent),
            changed: changed.bold(),
            constant,
            running,
            selected,
        }
    }

    pub fn tone(&self, tone: Tone) -> Style {
        match tone {
            Tone::Plain | Tone::Code => Style::new(),
            Tone::Value => self.constant,
            Tone::Faint => self.faint,
            Tone::Title => self.strong,
            Tone::Mark => self.accent,
            Tone::Notice => self.notice.not_bold(),
            Tone::Changed => self.changed,
        }
    }

    pub fn syntax(&self, syntax: Syntax) -> Style {
        match syntax {
            Syntax::Keyword => self.accent,
            Syntax::Identifier => Style::new(),
            Syntax::Generated => self.generated,
            Syntax::Constant | Syntax::Text => self.constant,
            Syntax::Comment => self.faint,
        }
    }
}
