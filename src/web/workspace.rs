//! The program that the page has open. It is the screen's host.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::protocol::{News, Switches};
use crate::export::replay::{EXTENSION, Replay, SavedFile};
use crate::front::{Loaded, has_extension};
use crate::source::{Sources, TextOrigin};
use crate::trace::session::Notes;
use crate::trace::{FrontEnd, Options, Recording, Refusal};
use crate::tui::Host;

/// A browser may kill a tab that takes much more memory than this.
const MOST_MEMORY: u64 = 384 << 20;

pub struct Workspace {
    pub loaded: Loaded,
    /// Every file in the editor, whether the program reads it or not. `loaded` has cleaned copies, but a replay
    /// or a link gets these texts as they are.
    files: Vec<SavedFile>,
    /// The memory limit to save in a replay. The run itself gets at most [`MOST_MEMORY`].
    max_memory: u64,
    pub news: Vec<News>,
}

pub type Shared = Rc<RefCell<Workspace>>;

pub fn sources_of(files: &[SavedFile]) -> Sources {
    let mut sources = Sources::default();
    files.iter().for_each(|file| drop(sources.add(&file.name, &file.text, TextOrigin::Program)));
    sources
}

impl Workspace {
    pub fn new(replay: Replay, news: Vec<News>) -> Workspace {
        let files = replay.files.clone();
        let mut loaded = Loaded::replayed(replay);
        let max_memory = loaded.options.max_memory;
        loaded.options.max_memory = max_memory.min(MOST_MEMORY);
        loaded.options.front_end = FrontEnd::Page;
        Workspace { loaded, files, max_memory, news }
    }

    /// Takes the editor's new texts. If a replay's notes still wait for the first run, their places follow the
    /// edit.
    pub fn edit(&mut self, files: Vec<SavedFile>) {
        let before = self.texts();
        let new = Loaded::packed(files.clone(), self.loaded.fed.len(), Options::default());
        self.loaded.edit(new.fed);
        self.loaded.files = new.files;
        self.files = files;
        let after = self.texts();
        self.loaded.notes.iter_mut().for_each(|notes| drop(notes.follow_edits(&before, &after)));
    }

    pub fn texts(&self) -> Sources {
        sources_of(&self.files)
    }

    pub fn switches(&self) -> Switches {
        let Options { strict, keep_going, open, .. } = self.loaded.options;
        Switches { strict, keep_going, open }
    }

    pub fn set_switches(&mut self, Switches { strict, keep_going, open }: Switches) {
        let options = &mut self.loaded.options;
        options.strict = strict;
        options.keep_going = keep_going;
        options.open = open;
    }

    pub fn replay(&self, notes: Notes) -> Replay {
        let options = Options { max_memory: self.max_memory, ..self.loaded.options.clone() };
        Replay::new(self.files.clone(), self.loaded.fed.len(), options, notes)
    }

    pub fn name_with(&self, extension: &str) -> String {
        let stem = Path::new(self.loaded.name()).file_stem().unwrap_or_default();
        format!("{}.{extension}", stem.display())
    }

    /// Sends the session to the page as a download, and returns the name of that file.
    pub fn save(&mut self, name: &str, notes: Notes) -> Result<String, String> {
        let name =
            if has_extension(name, EXTENSION) { name.to_owned() } else { format!("{name}.{EXTENSION}") };
        let text = self.replay(notes).to_json().map_err(|error| error.to_string())?;
        self.news.push(News::Download { name: name.clone(), text });
        Ok(name)
    }
}

impl Host for Shared {
    /// The page sends each edit as an order, so there is nothing to poll.
    fn has_changed(&mut self) -> bool {
        false
    }

    fn reload(&mut self) -> Result<Box<dyn Recording>, Refusal> {
        self.borrow().loaded.recording()
    }

    fn options(&self) -> Options {
        self.borrow().loaded.options.clone()
    }

    fn rerun(&mut self, options: Options) -> Result<Box<dyn Recording>, Refusal> {
        self.borrow_mut().loaded.rerun(options)
    }

    fn usual_destination(&self) -> String {
        self.borrow().name_with(EXTENSION)
    }

    /// A browser renames a download if its name is taken.
    fn would_overwrite(&self, _: &str) -> bool {
        false
    }

    fn save(&mut self, destination: &str, _: &Sources, notes: Notes) -> Result<String, String> {
        self.borrow_mut().save(destination, notes)
    }

    fn check_editable(&self, _: &str) -> Result<(), String> {
        Ok(())
    }
}
