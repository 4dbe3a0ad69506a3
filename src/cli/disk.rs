//! Reading and writing files.

use std::cell::RefCell;
use std::fs;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::signals;
use crate::front::has_extension;
use crate::source::{Files, MAX_SOURCE_BYTES, beside, decode};

const MOST_LINKS: usize = 40;

/// The program's files on the disk, with how each looked when it was read.
#[derive(Default)]
pub struct Disk {
    seen: RefCell<Vec<(PathBuf, Stamp)>>,
}

/// Editors replace files, which can end a notification, so time and size are polled instead.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).and_then(|file| Ok((file.modified()?, file.len()))).ok()
}

impl Disk {
    pub fn text(&self, path: &Path) -> Result<String, String> {
        self.seen.borrow_mut().push((path.to_owned(), stamp(path)));
        decode(&read(path, MAX_SOURCE_BYTES)?)
    }

    /// Whether a file has changed since it was read, or since this was last asked.
    pub fn has_changed(&self) -> bool {
        let changed =
            |(path, old): &mut (PathBuf, Stamp)| stamp(path).is_some_and(|new| old.replace(new) != Some(new));
        self.seen.borrow_mut().iter_mut().map(changed).fold(false, |any, one| any | one)
    }
}

impl Files for Disk {
    /// A device or a pipe could keep the program waiting, so only plain files can be inserted.
    fn read(&self, name: &str) -> Result<String, String> {
        match fs::metadata(name) {
            Ok(file) if !file.is_file() && !file.is_dir() => Err("is not a plain file".to_owned()),
            _ => self.text(Path::new(name)),
        }
    }

    fn beside(&self, name: &str) -> Box<dyn Iterator<Item = (String, String)>> {
        let own = Path::new(name);
        let others =
            own.parent().filter(|_| own.is_file()).map_or_else(Vec::new, |folder| list(folder, &["oz"]));
        Box::new(others.into_iter().filter_map(|path| {
            let text = decode(&read(&path, MAX_SOURCE_BYTES).ok()?).ok()?;
            Some((beside("", path.to_str()?), text))
        }))
    }
}

/// The plain files of a folder that have one of these endings, in order of name.
pub fn list(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| folder.join(entry.file_name())).collect();
    paths.retain(|path| extensions.iter().any(|wanted| has_extension(path, wanted)) && path.is_file());
    paths.sort();
    paths
}

/// Reads at most `most + 1` bytes, so that the caller can see that a file is too large. The error completes the
/// sentence "FILE …".
pub fn read(path: &Path, most: usize) -> Result<Vec<u8>, String> {
    if path.is_dir() {
        return Err("is a folder, not a file".to_owned());
    }
    fs::File::open(path).and_then(|file| read_from(file, most)).map_err(|error| match error.kind() {
        ErrorKind::NotFound => "does not exist".to_owned(),
        ErrorKind::PermissionDenied => "cannot be read: permission is denied".to_owned(),
        _ => format!("cannot be read: {error}"),
    })
}

pub fn read_from(source: impl Read, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(most as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

pub fn same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

/// Whether a path leads to a file that the process has open, as `/dev/stdout` does. That may be a plain file.
fn is_descriptor(path: &Path) -> bool {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let mut links = std::iter::successors(Some(Path::new(".").join(path)), next).take(MOST_LINKS);
    let folders = ["/dev/fd", "/proc/self/fd"].map(Path::new);
    links.any(|link| link.parent().is_some_and(|folder| folders.iter().any(|it| same_file(folder, it))))
}

/// Replaces the file whole or not at all: the text goes to a new file, which then takes the place of the old one.
/// Anything but a plain file is written through.
pub fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let buffered = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        write(&mut out).and_then(|result| out.flush().map(|()| result))
    };
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        let file = fs::OpenOptions::new().append(true).open(path)?;
        if !old.is_file() || is_descriptor(path) {
            return buffered(&file);
        } else if old.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::metadata(folder)?;
    signals::watch()?;
    let new = {
        let mut duties = signals::duties();
        let new =
            tempfile::Builder::new().prefix(".ozstep").make_in(folder, |path| fs::File::create_new(path))?;
        duties.temporary = Some(new.path().to_owned());
        new
    };
    let finish = || {
        let result = buffered(new.as_file())?;
        old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
        new.as_file().sync_all()?;
        new.persist(path)?;
        Ok(result)
    };
    let result = finish();
    signals::duties().temporary = None;
    result
}
