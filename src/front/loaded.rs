//! Turns a program's texts into a recording, in either language.

use std::path::Path;
use std::rc::Rc;

use super::pack::Packed;
use crate::export::replay::{Replay, SavedFile};
use crate::lis::{self, LisRecording};
use crate::oz::{self, OzRecording};
use crate::source::{Assured, File, Files, clean};
use crate::trace::restore::Restoring;
use crate::trace::run::{Pace, Run};
use crate::trace::session::{Notes, Session};
use crate::trace::{Lines, Options, Recording, Refusal, Scoping};

pub struct Loaded {
    /// The files that are fed, in order.
    pub fed: Vec<SavedFile>,
    pub files: Rc<dyn Files>,
    pub options: Options,
    pub notes: Option<Notes>,
    /// The line on whose first step the screen opens.
    pub start: Option<Lines>,
}

pub fn has_extension(name: impl AsRef<Path>, wanted: &str) -> bool {
    name.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

impl Loaded {
    /// A program that can read no other file.
    pub fn text(name: &str, text: &str, options: Options) -> Loaded {
        let only = SavedFile { name: name.to_owned(), text: text.to_owned() };
        Loaded::packed(vec![only], 1, options)
    }

    /// A program that can read only these files. The first `fed` of them are fed.
    pub fn packed(mut files: Vec<SavedFile>, fed: usize, options: Options) -> Loaded {
        files.iter_mut().for_each(|file| file.text = clean(&file.text));
        let fed = files.iter().take(fed).cloned().collect();
        Loaded { fed, files: Rc::new(Packed(files)), options, notes: None, start: None }
    }

    pub fn replayed(mut replay: Replay) -> Loaded {
        let has_older_part = replay.has_older_part();
        replay.migrate(oz::names_old_temporary);
        let mut loaded = Loaded::packed(replay.files, replay.fed, replay.options);
        if has_older_part && let Ok(recompile) = loaded.recompiler() {
            oz::update_places(&recompile, &mut loaded.options, &mut replay.notes);
        }
        Loaded { notes: Some(replay.notes), ..loaded }
    }

    /// Takes the new texts of the files that are fed. The lines that are chosen follow the edit.
    pub fn edit(&mut self, fed: Vec<SavedFile>) {
        for lines in self.options.only.iter_mut().chain(&mut self.options.skip) {
            if let Some((old, new)) = self
                .fed
                .get(lines.file)
                .zip(fed.get(lines.file))
                .filter(|(old, new)| old.name == new.name && old != new)
            {
                let [old, new] = [old, new].map(|file| File::detached("", file.text.clone()));
                lines.follow_edit(&old, &new);
            }
        }
        self.fed = fed;
    }

    /// Translates the same texts with these options. The options stay in force unless they are refused.
    pub fn rerun(&mut self, options: Options) -> Result<Box<dyn Recording>, Refusal> {
        let before = std::mem::replace(&mut self.options, options);
        self.recording().inspect_err(|_| self.options = before)
    }

    /// The name of the last file that is fed. The files before it only prepare for it.
    pub fn name(&self) -> &str {
        self.fed.last().map_or("", |file| &file.name)
    }

    pub fn is_lis(&self) -> bool {
        has_extension(self.name(), "lis")
    }

    pub fn is_blank(&self) -> bool {
        self.fed.iter().all(|file| file.text.trim().is_empty())
    }

    fn check_not_empty(&self) -> Result<(), Refusal> {
        if self.is_blank() { Err(Refusal::plain(format!("{} is empty", self.name()))) } else { Ok(()) }
    }

    pub fn recompiler(&self) -> Result<oz::Recompile, Refusal> {
        if self.is_lis() {
            return Err(Refusal::plain(format!(
                "{} is a LIS program, and this command is for Oz",
                self.name()
            )));
        } else if !self.options.set.is_empty() || !self.options.input.is_empty() {
            return Err(Refusal::plain(
                "--set and --input are for LIS programs; give an Oz program values with --feed",
            ));
        }
        self.check_not_empty()?;
        let fed = self.fed.clone();
        let files = self.files.clone();
        Ok(Rc::new(move |options: &Options| {
            oz::compile(
                &fed.iter().map(|file| (&*file.name, &*file.text)).collect::<Vec<_>>(),
                &*files,
                options,
            )
        }))
    }

    pub fn compiled(&self) -> Result<oz::Compiled, Refusal> {
        self.recompiler()?(&self.options)
    }

    pub fn oz(&self) -> Result<OzRecording, Refusal> {
        Ok(OzRecording::new(self.compiled()?, self.options.clone(), self.recompiler()?))
    }

    pub fn lis(&self) -> Result<lis::Program, Refusal> {
        if !self.is_lis() {
            return Err(Refusal::plain(format!(
                "{} is not a .lis file, and this command is for LIS",
                self.name()
            )));
        } else if self.options.strict
            || self.options.scoping == Scoping::Dynamic
            || !self.options.replay.0.is_empty()
        {
            return Err(Refusal::plain("--strict, --scoping and --replay are for Oz programs"));
        } else if self.options.open || self.options.chooses_part() {
            return Err(Refusal::plain("--only, --eval and --open are for Oz programs"));
        }
        self.check_not_empty()?;
        lis::parse(
            self.name(),
            self.fed.last().assured("a program that is not empty has a file").map_or("", |file| &file.text),
        )
    }

    pub fn recording(&self) -> Result<Box<dyn Recording>, Refusal> {
        Ok(if self.is_lis() {
            Box::new(LisRecording::new(self.lis()?, self.options.clone())?)
        } else {
            Box::new(self.oz()?)
        })
    }

    pub fn session(&self, pace: Pace) -> Result<Session, Refusal> {
        self.session_with(self.notes.clone(), pace)
    }

    /// A session that has the branches, bookmarks and position of these notes.
    pub fn session_with(&self, notes: Option<Notes>, pace: Pace) -> Result<Session, Refusal> {
        let run = Run::new(self.recording()?, pace);
        Ok(match notes {
            Some(notes) => Restoring::new(run, notes).finish(),
            None => Session::new(run),
        })
    }
}
