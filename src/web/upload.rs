//! Makes a program, or an answer to check, from the files that the user has opened or dropped.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::protocol::Uploaded;
use crate::export::replay::{EXTENSION, Replay, SavedFile};
use crate::front::{Loaded, has_extension};
use crate::source::decode;
use crate::trace::Options;

const MOST_FILES: usize = 50;

pub enum Upload {
    Program(Box<Replay>),
    States(String),
}

pub fn classify(uploaded: &[Uploaded]) -> Result<Upload, String> {
    let bytes =
        |file: &Uploaded| BASE64_STANDARD.decode(&file.base64).map_err(|_| "cannot be read".to_owned());
    let text = |file: &Uploaded| {
        bytes(file).and_then(|bytes| decode(&bytes)).map_err(|why| format!("{} {why}.", file.name))
    };
    match uploaded {
        [only] if has_extension(&only.name, EXTENSION) => {
            let replay = bytes(only).and_then(|bytes| Replay::read(&bytes));
            return replay
                .map(|it| Upload::Program(Box::new(it)))
                .map_err(|why| format!("{} {why}.", only.name));
        }
        [only] if has_extension(&only.name, "txt") => return text(only).map(Upload::States),
        [_] => {}
        all if !(1..=MOST_FILES).contains(&all.len()) => {
            return Err(format!("Open up to {MOST_FILES} files at once."));
        }
        all if let Some(other) = all.iter().find(|file| !has_extension(&file.name, "oz")) => {
            return Err(format!("{} cannot be opened with others: only Oz files can.", other.name));
        }
        _ => {}
    }
    let files = uploaded.iter().map(|file| Ok(SavedFile { name: file.name.clone(), text: text(file)? }));
    let mut files: Vec<SavedFile> = files.collect::<Result<_, String>>()?;
    files.sort_by(|one, other| one.name.cmp(&other.name));
    let read: Vec<String> =
        (0..files.len()).filter(|_| files.len() > 1).flat_map(|at| files_read_by(&files, at)).collect();
    files.sort_by_key(|file| read.contains(&file.name));
    let fed = files.iter().filter(|file| !read.contains(&file.name)).count().max(1);
    Ok(Upload::Program(Box::new(Replay::of_files(files, fed))))
}

/// The names of the files that the file at index `at` inserts or imports. Such files are not fed.
fn files_read_by(files: &[SavedFile], at: usize) -> Vec<String> {
    let mut files = files.to_vec();
    files.swap(0, at);
    let compiled = Loaded::packed(files, 1, Options::default()).compiled();
    let sources = compiled.map_or_else(|refusal| refusal.sources, |it| it.sources);
    sources.files().iter().skip(1).map(|file| file.name.clone()).collect()
}
