//! Starts the screen. The user chooses a program, deals with its faults, and then steps through it.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::args::Cli;
use super::load::{Opened, programs_in};
use super::terminal::Terminal;
use super::{Console, Failure, disk};
use crate::export::replay::EXTENSION;
use crate::front::examples::{EXAMPLES, Example};
use crate::front::refused::{Editor, Reaction, RefusalScreen};
use crate::front::{Loaded, has_extension};
use crate::source::{Assured, decode};
use crate::trace::FrontEnd;
use crate::trace::{Options, Recording, Refusal, Status};
use crate::tui::{Answer, App, Dialogue, Ending, Host, Listed, Palette, Settings};

/// How much of a file the list reads for its preview.
const PREVIEW_BYTES: usize = 8 << 10;

/// If a `folder` is given, the screen starts on the list of programs.
pub fn open(cli: &Cli, folder: Option<&Path>, console: &Console) -> Result<Status, Failure> {
    let first = folder.is_none().then(|| Opened::open(&cli.files, &cli.run, false)).transpose()?;
    // If neither an edit nor a key can mend the fault, it is reported without starting the screen.
    let mut next = match first.map(|opened| (opened.loaded.recording(), opened)) {
        Some((Err(refusal), opened))
            if !(refusal.partly_sound
                || refusal.fragment
                || (opened.disk.is_some() && refusal.place().is_some())) =>
        {
            return Err(refusal.into());
        }
        other => other,
    };
    let palette = if console.colours_output { cli.theme.unwrap_or(Palette::Terminal) } else { Palette::Mono };
    let mut settings = Settings {
        front_end: FrontEnd::Command,
        palette,
        ascii: console.ascii,
        library: cli.library,
        present: cli.present,
        convention: cli.notation,
    };
    let mut terminal = Terminal::start()?;
    let mut choice = 0;
    let mut app = None::<App>;
    let mut error_message = None;
    let own_folder = cli.files.last().and_then(|file| file.parent()).unwrap_or(Path::new(""));
    loop {
        let from_list = next.is_none();
        if from_list {
            let (programs, paths) = programs(folder.unwrap_or(own_folder));
            let mut dialogue = Dialogue::programs(&programs, choice.min(programs.len() - 1));
            dialogue.message = error_message.take();
            match terminal.ask(&mut dialogue, settings)? {
                Answer::Open(chosen) => {
                    let opened = match chosen.checked_sub(paths.len()).map(|example| EXAMPLES[example]) {
                        Some(Example { file, text }) => {
                            Ok(Loaded::text(file, text, cli.run.applied_to(Options::default(), 1)).into())
                        }
                        None => Opened::open(&paths[chosen..=chosen], &cli.run, false),
                    };
                    error_message = opened.as_ref().err().map(|refusal| refusal.render(false, 200));
                    choice = chosen;
                    next = opened.ok().map(|opened| (opened.loaded.recording(), opened));
                }
                Answer::Quit => return Ok(Status::Finished),
                _ => {}
            }
        }
        if let Some((recording, mut opened)) = next.take() {
            let Some(recording) =
                resolve_refusal(&mut terminal, recording, &mut opened, settings, from_list)?
            else {
                continue;
            };
            let start = opened.loaded.start;
            let notes = opened.loaded.notes.take();
            let fresh = notes.is_none() || start.is_some();
            let app = app.insert(App::start(recording, notes, Box::new(opened), settings));
            if fresh {
                app.start_at(start);
            } else if cli.present {
                app.start_at_first_bookmark();
            }
            if cli.quiz {
                app.start_quiz();
            }
        }
        if let Some(app) = app.as_mut().filter(|_| error_message.is_none()) {
            if terminal.run(app)? == Ending::Quit {
                return Ok(Status::Finished);
            }
            settings = app.settings;
        }
    }
}

/// Shows why the program is refused, until an edit or a key makes it run. Returns None if the user goes back to
/// the list of programs, which is only possible if the program was chosen `from_list`.
fn resolve_refusal(
    terminal: &mut Terminal,
    mut recording: Result<Box<dyn Recording>, Refusal>,
    opened: &mut Opened,
    settings: Settings,
    from_list: bool,
) -> Result<Option<Box<dyn Recording>>, Failure> {
    let editor = if opened.disk.is_some() { Editor::Available } else { Editor::Unavailable };
    let mut message = None;
    loop {
        let mut screen = match recording {
            Ok(recording) => return Ok(Some(recording)),
            Err(refusal) => RefusalScreen::new(refusal, editor),
        };
        screen.message = message.take();
        match wait_for_reaction(terminal, &mut screen, opened, settings)? {
            Reaction::Retry => {}
            Reaction::Edit(place) => message = edit(terminal, opened, place)?.err(),
            Reaction::Back if from_list => return Ok(None),
            Reaction::Back => {
                recording = Err(screen.refusal);
                continue;
            }
            Reaction::Quit => return Err(screen.refusal.into()),
        }
        recording = opened.reread().and_then(|()| opened.loaded.recording());
    }
}

/// Waits until the user answers, or until a file of the program changes.
fn wait_for_reaction(
    terminal: &mut Terminal,
    screen: &mut RefusalScreen,
    opened: &mut Opened,
    settings: Settings,
) -> io::Result<Reaction> {
    loop {
        let event = terminal.draw_and_wait(|buffer| screen.draw(buffer, settings))?;
        if let Some(reaction) = event.and_then(|event| screen.handle(&event, &mut opened.loaded.options)) {
            return Ok(reaction);
        } else if opened.has_changed() {
            return Ok(Reaction::Retry);
        }
    }
}

/// The inner error says why the editor did not start.
fn edit(
    terminal: &mut Terminal,
    opened: &Opened,
    place: Option<(String, usize)>,
) -> io::Result<Result<(), String>> {
    let (file, line) = place.unwrap_or_else(|| (opened.loaded.name().to_owned(), 1));
    match opened.check_editable(&file) {
        Ok(()) => terminal.edit(&file, line),
        Err(why) => Ok(Err(format!("Cannot edit: {why}."))),
    }
}

/// Returns the list to choose from, with the folder's files before the examples, and the paths of those files.
fn programs(folder: &Path) -> (Vec<Listed>, Vec<PathBuf>) {
    let highlighter = |name: &str, text: &str| {
        Loaded::text(name, text, Options::default()).recording().ok().map(Rc::<dyn Recording>::from)
    };
    let oz = highlighter("a.oz", "skip");
    let lis = highlighter("a.lis", "skip");
    let paths = programs_in(folder);
    let listed = |path: &Path, name: String, summary: String, text: String| {
        let recording = if has_extension(path, "lis") { lis.clone() } else { oz.clone() };
        Listed { group: None, name, summary, text, recording }
    };
    let file = |path: &PathBuf| {
        let name = path
            .file_name()
            .assured("a listed file has a name")
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let start = || decode(&disk::read(path, PREVIEW_BYTES - 1)?);
        if has_extension(path, EXTENSION) {
            listed(path, name, "A saved session".to_owned(), String::new())
        } else {
            listed(path, name, path.display().to_string(), start().unwrap_or_default())
        }
    };
    let example = |it: &Example| {
        listed(it.file.as_ref(), it.name().to_owned(), it.summary().to_owned(), it.text.to_owned())
    };
    let mut all: Vec<_> = paths.iter().map(file).chain(EXAMPLES.iter().map(example)).collect();
    all[0].group = Some("Files".to_owned());
    all[paths.len()].group = Some("Examples".to_owned());
    (all, paths)
}
