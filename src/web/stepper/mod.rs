//! Carries out the page's orders on the screen.

mod program;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use ratatui::layout::Rect;

use super::paint::Painted;
use super::protocol::{Line, Listed, Mark, News, Order, Tick};
use super::upload::{self, Upload};
use super::workspace::{Shared, Workspace};
use super::{commands, link, paint};
use crate::export::diagram::{Face, Item};
use crate::export::replay::{EXTENSION, Replay, SavedFile};
use crate::front::examples::{EXAMPLES, Example};
use crate::front::refused::{Reaction, RefusalScreen};
use crate::source::Assured;
use crate::trace::{FrontEnd, Step};
use crate::tui::input::{Event, Gesture};
use crate::tui::page::{Control, Presentation, Room};
use crate::tui::{App, Ending, POLL, Pacer, Request, Settings, Viewpoint};

/// The most columns, and the most rows, that the screen may have.
const LARGEST_SIDE: u16 = 500;

pub struct Stepper {
    workspace: Shared,
    /// The last run of the program. There is none until it has been accepted once.
    app: Option<App>,
    /// While the program's present text is refused, this is shown in place of the app.
    refused: Option<RefusalScreen>,
    /// The settings with which the next app starts.
    settings: Settings,
    viewpoint: Option<Viewpoint>,
    pacer: Pacer,
    changed: bool,
    /// Whether a program has been opened but not yet run. The page gets the texts first, in case the run crashes.
    is_run_pending: bool,
    room: Room,
    painted: Painted,
    /// Tells the page how far a hand-out has come.
    report: fn(u32),
    sent_marks: Option<Vec<Mark>>,
}

impl Stepper {
    pub fn new(clock: fn() -> Duration, report: fn(u32)) -> Stepper {
        let examples = EXAMPLES.iter().map(|it| Listed { name: it.name(), summary: it.summary() }).collect();
        let blank =
            Replay::of_files(vec![SavedFile { name: "program.oz".to_owned(), text: String::new() }], 1);
        Stepper {
            workspace: Rc::new(RefCell::new(Workspace::new(blank, vec![News::Examples { examples }]))),
            app: None,
            refused: None,
            settings: Settings { front_end: FrontEnd::Page, ..Settings::default() },
            viewpoint: None,
            pacer: Pacer::new(clock),
            changed: false,
            is_run_pending: false,
            room: Room { area: Rect::new(0, 0, 80, 24), has_editor: true },
            painted: Painted::default(),
            report,
            sent_marks: None,
        }
    }

    pub fn take(&mut self, order: &str) {
        let order = serde_json::from_str(order).map_err(|error| format!("That was not understood: {error}."));
        if let Err(text) = order.and_then(|order| self.carry_out(order)) {
            self.send(News::Complaint { text });
        }
    }

    /// Does a slice of work, and returns a [`Tick`] as JSON.
    pub fn tick(&mut self) -> String {
        if self.is_run_pending && self.workspace.borrow().news.is_empty() {
            self.run();
        }
        let changed = std::mem::take(&mut self.changed);
        let room = self.room;
        let mut drawn = None;
        let mut wait = if self.is_run_pending { Duration::ZERO } else { POLL };
        match (&self.refused, &mut self.app) {
            (Some(refused), _) if changed => {
                drawn = Some(Presentation::of_refusal(&refused.refusal, room, self.settings))
            }
            (None, Some(app)) => {
                self.pacer.tick(app, changed);
                drawn = self.pacer.draw(|| app.presentation(room));
                self.settings = app.settings;
                wait = self.pacer.wait(app);
            }
            _ => {}
        }
        if let Some(presentation) = drawn {
            let (screen, painted) = paint::screen(presentation, self.app.as_ref(), self.settings);
            self.painted = painted;
            self.send(News::Screen(Box::new(screen)));
            self.send_marks();
        }
        let news = std::mem::take(&mut self.workspace.borrow_mut().news);
        let tick = Tick { news, wait: wait.as_micros().div_ceil(1000) as u32 };
        serde_json::to_string(&tick).ok().assured("the messages are plain data").unwrap_or_default()
    }

    fn send(&self, news: News) {
        self.workspace.borrow_mut().news.push(news);
    }

    fn send_marks(&mut self) {
        let marks = match (&self.refused, &self.app) {
            (Some(RefusalScreen { refusal, .. }), _) => paint::marks(&refusal.diagnostics, &refusal.sources),
            (None, Some(app)) => paint::marks(app.report(), app.run().head().sources()),
            (None, None) => Vec::new(),
        };
        if self.sent_marks.replace(marks.clone()).is_none_or(|before| before != marks) {
            self.send(News::Marks { marks });
        }
    }

    fn carry_out(&mut self, order: Order) -> Result<(), String> {
        if self.is_run_pending
            && !matches!(
                order,
                Order::Example { .. } | Order::Link { .. } | Order::Draft { .. } | Order::Edit { .. }
            )
        {
            self.run();
        }
        match order {
            Order::Key(pressed) => pressed.key().into_iter().for_each(|key| self.handle(Event::Key(key))),
            Order::Click { column, row } => self.handle(Event::Pointer(Gesture::Click, column, row)),
            Order::Press { control } => self.control(Control::Act(control.action())),
            Order::GoTo { step } => self.control(Control::GoTo(Step(step))),
            Order::Scroll { column, row, by } => self.control(Control::Scroll(column, row, by.into())),
            Order::Focus { part } if let Some(&Some(pane)) = self.painted.panes.get(part) => {
                self.control(Control::Focus(pane))
            }
            Order::Value { item }
                if let Some(&Item::Label { datum: Some(datum), look, .. }) =
                    self.painted.values.get(item) =>
            {
                self.control(Control::Value { datum, is_folded: look == Face::Folded })
            }
            Order::Focus { .. } | Order::Value { .. } => {}
            Order::Breakpoint(Line { file, line }) => {
                self.control(Control::Breakpoint(file, line.saturating_sub(1)))
            }
            Order::SelectLine(Line { file, line }) => {
                self.control(Control::SelectLine(file, line.saturating_sub(1)))
            }
            Order::Typed { text } => self.control(Control::Typed(text)),
            Order::Resize { columns, rows, has_editor } => {
                self.room = Room {
                    area: Rect::new(0, 0, columns.min(LARGEST_SIDE), rows.min(LARGEST_SIDE)),
                    has_editor,
                };
                self.handle(Event::Resize);
            }
            Order::Example { name } => {
                let Example { file, text } = Example::find(&name).ok_or("There is no such example.")?;
                self.open(
                    Replay::of_files(vec![SavedFile { name: file.to_owned(), text: text.to_owned() }], 1),
                    None,
                );
            }
            Order::Files { files } => match upload::classify(&files)? {
                Upload::Program(replay) => self.open(*replay, None),
                Upload::States(text) => self.send(News::Answer { text }),
            },
            Order::Link { fragment } => {
                link::read(&fragment).map(|(replay, viewpoint)| self.open(replay, Some(viewpoint)))?
            }
            Order::Draft { files, fed, fragment } => {
                let kept = fragment.and_then(|fragment| link::read(&fragment).ok());
                let (replay, viewpoint) = kept.filter(|(replay, _)| replay.fed == fed).unzip();
                self.replace_workspace(
                    replay.unwrap_or_else(|| Replay::of_files(files.clone(), fed)),
                    viewpoint,
                );
                self.edit(files);
            }
            Order::Edit { files } => self.edit(files),
            Order::Adopt { fragment } => {
                link::read(&fragment).into_iter().for_each(|(replay, _)| self.adopt(replay))
            }
            Order::Switches(switches) => {
                self.workspace.borrow_mut().set_switches(switches);
                self.run();
            }
            Order::Keep => {
                let unsaved = self.app.as_ref().is_some_and(App::is_unsaved);
                self.link().into_iter().for_each(|fragment| self.send(News::Kept { fragment, unsaved }))
            }
            Order::Share => self.link().map(|fragment| self.send(News::Link { fragment }))?,
            Order::Export { format, .. } if format == "replay" => {
                let notes = self.notes();
                let name = self.workspace.borrow().name_with(EXTENSION);
                self.workspace.borrow_mut().save(&name, notes)?;
            }
            Order::Export { format, bookmarks } => {
                let notes = self.notes();
                let replay = self.workspace.borrow().replay(notes);
                self.send(commands::job(&replay, format, bookmarks, self.settings)?)
            }
            Order::Handout { job } => self.send(commands::handout(&job, self.report)?),
            Order::Check { answer, states } => {
                let news = commands::check(&self.workspace.borrow().loaded, &answer, states);
                self.send(news)
            }
        }
        Ok(())
    }

    fn control(&mut self, control: Control) {
        self.changed = true;
        if let (None, Some(app)) = (&self.refused, &mut self.app) {
            app.control(control);
        }
    }

    fn handle(&mut self, event: Event) {
        self.changed = true;
        let request = match (&mut self.refused, &mut self.app) {
            (Some(refused), _) => {
                let reaction = refused.handle(&event, &mut self.workspace.borrow_mut().loaded.options);
                match reaction {
                    Some(Reaction::Retry) => return self.run(),
                    Some(Reaction::Edit(place)) => {
                        let (file, line) = place.unwrap_or_default();
                        Some(Request::Edit(file, line))
                    }
                    Some(Reaction::Quit) => Some(Request::End(Ending::Quit)),
                    Some(Reaction::Back) | None => None,
                }
            }
            (None, Some(app)) => {
                app.handle(event);
                app.request.take()
            }
            (None, None) => None,
        };
        match request {
            Some(Request::Edit(file, line)) => self.send(News::Edit { file, line }),
            Some(Request::End(ending)) => self.send(News::Leave { choose: ending == Ending::Examples }),
            None => {}
        }
    }
}
