//! How one file of a program finds another.

use super::{Diagnostic, Severity, Span};

/// [`find`] tries at most this many of the last parts of a path. The file's name counts as one.
const MOST_TRAILING_PARTS: usize = 32;

/// The files that a program may ask for. Only the caller knows whether they are on a disk.
pub trait Files {
    /// The decoded text of the file called `name`, or why it cannot be had.
    fn read(&self, name: &str) -> Result<String, String>;

    /// The names and texts of the Oz files in the folder of the file called `name`, in order of name.
    fn beside(&self, _name: &str) -> Box<dyn Iterator<Item = (String, String)>> {
        Box::new(std::iter::empty())
    }
}

/// Whether the path is absolute on any system, since a program may have been written on another one.
fn is_absolute(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..])
}

/// The last part of a path, whichever system wrote the path.
pub fn base_name(path: &str) -> &str {
    path.rsplit_once(['/', '\\']).map_or(path, |(_, name)| name)
}

/// The name of the file that `target` means when it is written in the file called `from`.
pub fn beside(from: &str, target: &str) -> String {
    let folder = from.rfind(['/', '\\']).filter(|_| !is_absolute(target)).map_or("", |at| &from[..=at]);
    let joined = format!("{folder}{target}");
    let mut parts: Vec<&str> = Vec::new();
    for part in joined.split(['/', '\\']) {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| !(matches!(*last, ".." | "") || last.ends_with(':'))) => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// A file that a program has asked for.
pub struct Found {
    pub name: String,
    /// The text, or the reason why it cannot be read.
    pub text: Result<String, String>,
    /// A note for the user, if the file was not where the program said.
    pub note: Option<Diagnostic>,
}

/// Reads the file that `target`, written at `span` of the file `from`, means. Its `.oz` may be left off.
/// An absolute path that does not exist is probably from another computer. Then the longest end of the path that
/// exists beside `from` is read.
pub fn find(files: &dyn Files, from: &str, target: &str, span: Span) -> Found {
    let read = |name: String| match files.read(&name) {
        Err(_) if let Ok(text) = files.read(&format!("{name}.oz")) => {
            Found { name: name + ".oz", text: Ok(text), note: None }
        }
        text => Found { name, text, note: None },
    };
    let direct = read(beside(from, target));
    let absolute = is_absolute(target) || target.starts_with('~') || target.contains(":/");
    if direct.text.is_ok() || !absolute {
        return direct;
    }
    let parts: Vec<&str> = target.split(['/', '\\']).filter(|part| !part.is_empty()).collect();
    let mut ends =
        (parts.len().saturating_sub(MOST_TRAILING_PARTS)..parts.len()).map(|first| parts[first..].join("/"));
    let moved = ends.find_map(|end| Some(read(beside(from, &end))).filter(|found| found.text.is_ok()));
    moved.map_or(direct, |found| {
        let title = format!("this path is not on this computer, so {} is read in its place", found.name);
        Found { note: Some(Diagnostic::new(Severity::Note, title).at(span)), ..found }
    })
}
