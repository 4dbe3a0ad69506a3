//! From what the user named to a recording, in whichever language.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::args::RunArgs;
use super::disk::{self, Disk, has_extension};
use super::examples::{EXAMPLES, Example};
use super::pack::Packed;
use crate::export::replay::{self, Replay, SavedFile};
use crate::lis::{self, LisRecording};
use crate::oz::{self, OzRecording};
use crate::source::text::nearest;
use crate::source::{File, Files, MAX_SOURCE_BYTES, decode};
use crate::trace::restore::Restoring;
use crate::trace::run::{Pace, Run};
use crate::trace::session::{Notes, Session};
use crate::trace::{Lines, Options, Recording, Refusal, Scoping};

const MAX_REPLAY_BYTES: usize = 64 << 20;

pub struct Loaded {
    /// One or more, in order.
    pub fed: Vec<SavedFile>,
    files: Rc<dyn Files>,
    pub options: Options,
    notes: Option<Notes>,
    /// The line on whose first step the screen opens.
    pub start: Option<Lines>,
    /// Where the files that are fed lie, if they are on the disk.
    pub disk: Option<(Vec<PathBuf>, Rc<Disk>)>,
    /// The replay that it came from, or was last saved to.
    pub replay: Option<PathBuf>,
}

/// `FILE:LINE`, `FILE:A-B`, or `FILE:LINE:COLUMN` as a message has it, unless a file has that very name.
fn with_lines(path: &Path) -> Option<(PathBuf, Lines)> {
    let (file, lines) = path.to_str().filter(|_| !path.exists())?.trim_end_matches(':').rsplit_once(':')?;
    let lines = lines.parse().ok()?;
    let before = file.rsplit_once(':').filter(|_| !Path::new(file).exists());
    let (file, lines) =
        before.and_then(|(file, line)| Some((file, line.parse().ok()?))).unwrap_or((file, lines));
    Some((file.into(), lines))
}

pub fn programs_in(folder: &Path) -> Vec<PathBuf> {
    disk::list(folder, &["oz", "lis", replay::EXTENSION])
}

impl Loaded {
    /// `lis` says that standard input holds LIS; `--set` and `--input` say so too.
    pub fn open(paths: &[PathBuf], arguments: &RunArgs, lis: bool) -> Result<Loaded, Refusal> {
        let Some((file, (path, lines))) =
            paths.iter().enumerate().find_map(|(at, path)| Some((at, with_lines(path)?)))
        else {
            return Loaded::whole(paths, arguments, lis);
        };
        let mut loaded =
            Loaded::whole(&[&paths[..file], &[path], &paths[file + 1..]].concat(), arguments, lis)?;
        let lines = Lines { file: if paths.len() == 1 { loaded.fed.len() - 1 } else { file }, ..lines };
        loaded.start = Some(lines);
        loaded.options.only = Some(lines).filter(|_| !loaded.is_lis());
        Ok(loaded)
    }

    fn whole(paths: &[PathBuf], arguments: &RunArgs, lis: bool) -> Result<Loaded, Refusal> {
        if let [only] = paths {
            return Loaded::one(only, arguments, lis);
        }
        for (index, path) in paths.iter().enumerate() {
            let why = if path.as_os_str() == "-"
                || ["lis", replay::EXTENSION].iter().any(|it| has_extension(path, it))
            {
                "cannot be fed with others: only Oz files can"
            } else if paths[..index].iter().any(|earlier| disk::same_file(earlier, path)) {
                "is named twice"
            } else {
                continue;
            };
            return Err(Refusal::plain(format!("{} {why}", path.display())));
        }
        // A saved session names the files from the folder that they share, so they need one kind of path.
        let mixed = paths.windows(2).any(|pair| pair[0].is_absolute() != pair[1].is_absolute());
        let alike =
            |path: &PathBuf| path.canonicalize().ok().filter(|_| mixed).unwrap_or_else(|| path.clone());
        Loaded::on_disk(paths.iter().map(alike).collect(), arguments.over(Options::default(), paths.len()))
    }

    fn one(path: &Path, arguments: &RunArgs, lis: bool) -> Result<Loaded, Refusal> {
        let (name, options) = (path.to_string_lossy().into_owned(), arguments.over(Options::default(), 1));
        let refuse = |why: String| Refusal::plain(format!("{name} {why}"));
        if name == "-" {
            let bytes = disk::read_from(std::io::stdin(), MAX_SOURCE_BYTES)
                .map_err(|error| format!("cannot be read: {error}"));
            let text = bytes
                .and_then(|bytes| decode(&bytes))
                .map_err(|why| Refusal::plain(format!("standard input {why}")))?;
            let lis = lis
                || !options.set.is_empty()
                || !options.input.is_empty()
                || lis::parse("", &text).is_ok_and(|_| text.contains(":="));
            return Ok(Loaded {
                files: Rc::new(Disk::default()),
                ..Loaded::text(if lis { "stdin.lis" } else { "stdin" }, &text, options)
            });
        } else if let Some(example) =
            Example::find(&name).filter(|example| example.name() == name && !path.is_file())
        {
            return Ok(Loaded::text(example.file, example.text, options));
        } else if has_extension(path, replay::EXTENSION) {
            let bytes = disk::read(path, MAX_REPLAY_BYTES).map_err(refuse)?;
            let mut replay =
                Replay::from_json(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}'))
                    .map_err(refuse)?;
            replay.migrate(oz::names_old_temporary);
            let opened = Loaded::packed(replay.files, replay.fed, arguments.over(replay.options, replay.fed));
            return Ok(Loaded { notes: Some(replay.notes), replay: Some(path.to_owned()), ..opened });
        }
        Loaded::on_disk(vec![path.to_owned()], options).map_err(|mut refusal| {
            let stem = path.file_stem().map(|stem| stem.to_string_lossy()).unwrap_or_default();
            let example = Example::find(&stem)
                .map(|it| it.name())
                .or_else(|| nearest(&name, EXAMPLES.iter().map(Example::name)));
            if let Some((fault, example)) =
                refusal.diagnostics.first_mut().zip(example).filter(|_| !path.exists())
            {
                fault.title += &format!("; the built-in example is called `{example}`");
            }
            refusal
        })
    }

    fn on_disk(paths: Vec<PathBuf>, options: Options) -> Result<Loaded, Refusal> {
        let mut loaded = Loaded { disk: Some((paths, Rc::default())), ..Loaded::text("", "", options) };
        loaded.reread().map(|()| loaded)
    }

    /// A program that can read no other file.
    pub fn text(name: &str, text: &str, options: Options) -> Loaded {
        let only = SavedFile { name: name.to_owned(), text: text.to_owned() };
        Loaded::packed(vec![only], 1, options)
    }

    /// The first `fed` of the files are fed.
    pub fn packed(files: Vec<SavedFile>, fed: usize, options: Options) -> Loaded {
        let fed = files.iter().take(fed).cloned().collect();
        Loaded {
            fed,
            files: Rc::new(Packed(files)),
            options,
            notes: None,
            start: None,
            disk: None,
            replay: None,
        }
    }

    pub fn reread(&mut self) -> Result<(), Refusal> {
        if let Some((paths, files)) = &mut self.disk {
            let fresh = Rc::new(Disk::default());
            (*files, self.files) = (fresh.clone(), fresh.clone());
            let read = |path: &PathBuf| {
                let name = path.to_string_lossy().into_owned();
                let text = fresh.text(path).map_err(|why| Refusal::plain(format!("{name} {why}")))?;
                Ok(SavedFile { name, text })
            };
            // Every file is read, so that every file is watched.
            let fed: Vec<_> = paths
                .iter()
                .map(read)
                .collect::<Vec<Result<_, Refusal>>>()
                .into_iter()
                .collect::<Result<_, _>>()?;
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
        Ok(())
    }

    /// Of the last file, which the others prepare for.
    pub fn name(&self) -> &str {
        self.fed.last().map_or("", |file| &file.name)
    }

    pub fn is_lis(&self) -> bool {
        has_extension(self.name(), "lis")
    }

    fn check_not_empty(&self) -> Result<(), Refusal> {
        if self.fed.iter().all(|file| file.text.trim().is_empty()) {
            Err(Refusal::plain(format!("{} is empty", self.name())))
        } else {
            Ok(())
        }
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
        let (fed, files) = (self.fed.clone(), self.files.clone());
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
        lis::parse(self.name(), self.fed.last().map_or("", |file| &file.text))
    }

    pub fn recording(&self) -> Result<Box<dyn Recording>, Refusal> {
        Ok(if self.is_lis() {
            Box::new(LisRecording::new(self.lis()?, self.options.clone())?)
        } else {
            Box::new(self.oz()?)
        })
    }

    pub fn session(&self, pace: Pace) -> Result<Session, Refusal> {
        let run = Run::new(self.recording()?, pace);
        Ok(match &self.notes {
            Some(notes) => Restoring::new(run, notes.clone()).finish(),
            None => Session::new(run),
        })
    }
}
