//! The screen's `Host` in a terminal: it reloads and saves files on the disk.

use std::io;
use std::path::{Path, PathBuf};

use super::disk;
use super::load::Opened;
use crate::export::replay::EXTENSION;
use crate::source::Sources;
use crate::trace::session::Notes;
use crate::trace::{Options, Recording, Refusal};
use crate::tui::Host;

fn replay_path(typed: &str) -> PathBuf {
    let home = typed.strip_prefix('~').and_then(|rest| rest.strip_prefix(std::path::is_separator));
    let home = home.zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
    let path = home.unwrap_or_else(|| typed.into());
    if path.extension().is_some_and(|extension| extension == EXTENSION) {
        path
    } else {
        path.with_added_extension(EXTENSION)
    }
}

impl Host for Opened {
    fn has_changed(&mut self) -> bool {
        self.disk.as_ref().is_some_and(|(_, files)| files.has_changed())
    }

    fn reload(&mut self) -> Result<Box<dyn Recording>, Refusal> {
        self.reread()?;
        self.loaded.recording()
    }

    fn options(&self) -> Options {
        self.loaded.options.clone()
    }

    fn rerun(&mut self, options: Options) -> Result<Box<dyn Recording>, Refusal> {
        self.loaded.rerun(options)
    }

    fn usual_destination(&self) -> String {
        self.replay
            .clone()
            .unwrap_or_else(|| Path::new(self.loaded.name()).with_extension(EXTENSION))
            .to_string_lossy()
            .into_owned()
    }

    fn would_overwrite(&self, destination: &str) -> bool {
        let path = replay_path(destination);
        path.symlink_metadata().is_ok()
            && !self.replay.as_ref().is_some_and(|own| disk::same_file(own, &path))
    }

    fn save(&mut self, destination: &str, sources: &Sources, notes: Notes) -> Result<String, String> {
        let path = replay_path(destination);
        let replay = self.loaded.pack(sources, notes);
        let written = disk::write_atomically(&path, |out| {
            out.write_all(replay.to_json().map_err(io::Error::other)?.as_bytes())
        });
        written.map_err(|error| format!("cannot save {}: {error}", path.display()))?;
        Ok(self.replay.insert(path).display().to_string())
    }

    fn check_editable(&self, file: &str) -> Result<(), String> {
        if self.disk.is_none() || !Path::new(file).is_file() {
            return Err(match self.replay {
                Some(_) => "this source is kept in the replay, not in a file of its own",
                None => "this is no file. To copy an example: ozstep examples NAME > my.oz",
            }
            .to_owned());
        }
        Ok(())
    }
}
