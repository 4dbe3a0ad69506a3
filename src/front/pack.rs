//! Packs a program with all its files, under names that do not reveal where the files were on the disk.

use std::cell::RefCell;

use super::Loaded;
use crate::export::replay::{Replay, SavedFile};
use crate::oz;
use crate::source::{Files, Sources, TextOrigin, beside};
use crate::trace::session::Notes;

/// Files that are not on the disk.
pub struct Packed(pub Vec<SavedFile>);

impl Files for Packed {
    fn read(&self, name: &str) -> Result<String, String> {
        self.0
            .iter()
            .find(|file| file.name == name)
            .map(|file| file.text.clone())
            .ok_or_else(|| "is not saved with this program".to_owned())
    }
}

/// Serves the files of a loaded program under names relative to their folder, and notes which ones are read.
struct Packer<'a> {
    folder: &'a str,
    sources: &'a Sources,
    /// Each file that has been read, with its original name.
    asked: RefCell<Vec<(SavedFile, String)>>,
}

impl Files for Packer<'_> {
    fn read(&self, name: &str) -> Result<String, String> {
        let old = beside(self.folder, name);
        let file = self
            .sources
            .files()
            .iter()
            .find(|file| file.origin == TextOrigin::Program && beside("", &file.name) == old);
        let file = file.ok_or("was not read")?;
        if !self.asked.borrow().iter().any(|(known, _)| known.name == name) {
            self.asked
                .borrow_mut()
                .push((SavedFile { name: name.to_owned(), text: file.text.clone() }, file.name.clone()));
        }
        Ok(file.text.clone())
    }
}

impl Loaded {
    /// The folder that holds every file that is fed, with its last separator.
    fn folder(&self) -> &str {
        let name = self.name();
        let folders = name.rmatch_indices(['/', '\\']).map(|(at, _)| &name[..=at]);
        folders
            .into_iter()
            .find(|folder| self.fed.iter().all(|file| file.name.starts_with(folder)))
            .unwrap_or("")
    }

    /// The program's files under names relative to [`Loaded::folder`], each with its original name.
    fn relative_files(&self, sources: &Sources) -> Vec<(SavedFile, String)> {
        let packer = Packer { folder: self.folder(), sources, asked: RefCell::default() };
        let fed: Vec<_> =
            self.fed.iter().map(|file| (&file.name[packer.folder.len()..], &*file.text)).collect();
        let renamed = |(file, (name, text)): (&SavedFile, &(&str, &str))| {
            (SavedFile { name: (*name).to_owned(), text: (*text).to_owned() }, file.name.clone())
        };
        packer.asked.replace(self.fed.iter().zip(&fed).map(renamed).collect());
        if !self.is_lis() {
            drop(oz::compile(&fed, &packer, &self.options));
        }
        packer.asked.into_inner()
    }

    /// The same program, with file names that do not reveal where the files were.
    pub fn portable(&self, sources: &Sources) -> Loaded {
        let files = self.relative_files(sources).into_iter().map(|(file, _)| file).collect();
        Loaded::packed(files, self.fed.len(), self.options.clone())
    }

    /// Everything needed to open the session elsewhere. No name in it tells where the files were.
    pub fn pack(&self, sources: &Sources, mut notes: Notes) -> Replay {
        let asked = self.relative_files(sources);
        for landmark in notes.anchors().filter_map(|anchor| anchor.statement.as_mut()) {
            if let Some((file, _)) = asked.iter().find(|(_, old)| *old == landmark.file) {
                landmark.file = file.name.clone();
            }
        }
        Replay::new(
            asked.into_iter().map(|(file, _)| file).collect(),
            self.fed.len(),
            self.options.clone(),
            notes,
        )
    }
}
