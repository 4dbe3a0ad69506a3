//! Opens the programs that the user has named, and remembers where they came from.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::args::RunArgs;
use super::disk::{self, Disk};
use crate::export::replay::{self, Replay, SavedFile};
use crate::front::examples::{EXAMPLES, Example};
use crate::front::{Loaded, has_extension};
use crate::lis;
use crate::source::text::nearest;
use crate::source::{MAX_SOURCE_BYTES, decode};
use crate::trace::{Lines, Options, Refusal};

pub struct Opened {
    pub loaded: Loaded,
    /// The paths of the files that are fed, and the reader that watches them. None if the program is not on the
    /// disk.
    pub disk: Option<(Vec<PathBuf>, Rc<Disk>)>,
    /// The replay file that the program came from, or was last saved to.
    pub replay: Option<PathBuf>,
}

impl From<Loaded> for Opened {
    fn from(loaded: Loaded) -> Opened {
        Opened { loaded, disk: None, replay: None }
    }
}

/// Splits `FILE:LINE`, `FILE:A-B` or `FILE:LINE:COLUMN`, unless a file has exactly that name.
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

impl Opened {
    /// `lis` says that standard input holds LIS; `--set` and `--input` say so too.
    pub fn open(paths: &[PathBuf], arguments: &RunArgs, lis: bool) -> Result<Opened, Refusal> {
        let Some((file, (path, lines))) =
            paths.iter().enumerate().find_map(|(at, path)| Some((at, with_lines(path)?)))
        else {
            return Opened::open_files(paths, arguments, lis);
        };
        let mut opened =
            Opened::open_files(&[&paths[..file], &[path], &paths[file + 1..]].concat(), arguments, lis)?;
        let loaded = &mut opened.loaded;
        let lines = Lines { file: if paths.len() == 1 { loaded.fed.len() - 1 } else { file }, ..lines };
        loaded.start = Some(lines);
        loaded.options.only = Some(lines).filter(|_| !loaded.is_lis());
        Ok(opened)
    }

    fn open_files(paths: &[PathBuf], arguments: &RunArgs, lis: bool) -> Result<Opened, Refusal> {
        if let [only] = paths {
            return Opened::open_file(only, arguments, lis);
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
        Opened::on_disk(
            paths.iter().map(alike).collect(),
            arguments.applied_to(Options::default(), paths.len()),
        )
    }

    fn open_file(path: &Path, arguments: &RunArgs, lis: bool) -> Result<Opened, Refusal> {
        let name = path.to_string_lossy().into_owned();
        let options = arguments.applied_to(Options::default(), 1);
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
            }
            .into());
        } else if let Some(example) =
            Example::find(&name).filter(|example| example.name() == name && !path.is_file())
        {
            return Ok(Loaded::text(example.file, example.text, options).into());
        } else if has_extension(path, replay::EXTENSION) {
            let bytes = disk::read(path, replay::MAX_BYTES).map_err(refuse)?;
            let mut loaded = Loaded::replayed(Replay::read(&bytes).map_err(refuse)?);
            loaded.options = arguments.applied_to(loaded.options, loaded.fed.len());
            return Ok(Opened { replay: Some(path.to_owned()), ..loaded.into() });
        }
        Opened::on_disk(vec![path.to_owned()], options).map_err(|mut refusal| {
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

    fn on_disk(paths: Vec<PathBuf>, options: Options) -> Result<Opened, Refusal> {
        let mut opened =
            Opened { disk: Some((paths, Rc::default())), ..Loaded::text("", "", options).into() };
        opened.reread().map(|()| opened)
    }

    pub fn reread(&mut self) -> Result<(), Refusal> {
        if let Some((paths, files)) = &mut self.disk {
            let fresh = Rc::new(Disk::default());
            *files = fresh.clone();
            self.loaded.files = fresh.clone();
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
            self.loaded.edit(fed);
        }
        Ok(())
    }
}
