//! The user's editor.

use std::path::Path;
use std::process::Command;

use crate::source::base_name;

/// If the user has chosen no editor, the first of these that is installed is used.
const FALLBACKS: &[&str] = if cfg!(windows) { &["notepad"] } else { &["nano", "editor", "vi"] };

pub fn command(file: &str, line: usize) -> Result<Command, String> {
    let chosen = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let installed = || FALLBACKS.iter().find(|name| which::which(name).is_ok()).map(|&name| name.to_owned());
    let setting = chosen("VISUAL").or_else(|| chosen("EDITOR")).or_else(installed);
    let words = setting.as_deref().map(str::trim).and_then(words).unwrap_or_default();
    let (program, arguments) = words.split_first().ok_or("set EDITOR to your editor's command")?;
    // Windows by itself would not find `code`, which is `code.cmd`.
    let mut command = Command::new(which::which(program).unwrap_or_else(|_| program.into()));
    command.args(arguments).args(place(program, &Path::new(".").join(file).display().to_string(), line));
    Ok(command)
}

/// Splits an editor's command into words. A path with spaces needs no quotes if it stands alone, and the
/// backslashes of a Windows path escape nothing.
pub fn words(setting: &str) -> Option<Vec<String>> {
    let is_windows = cfg!(windows) || setting.contains(":\\");
    if Path::new(setting).is_file() {
        Some(vec![setting.to_owned()])
    } else if is_windows && !setting.starts_with('\'') {
        shlex::split(&setting.replace('\\', "\\\\"))
    } else {
        shlex::split(setting)
    }
}

/// The arguments that open a file at a line.
pub fn place(program: &str, file: &str, line: usize) -> Vec<String> {
    let name = base_name(program).to_lowercase();
    match name.split_once('.').map_or(&*name, |(stem, _)| stem) {
        "code" | "codium" => vec!["--goto".to_owned(), format!("{file}:{line}")],
        "subl" | "zed" | "hx" => vec![format!("{file}:{line}")],
        "notepad++" => vec![format!("-n{line}"), file.to_owned()],
        "notepad" | "wordpad" | "open" | "xdg-open" => vec![file.to_owned()],
        _ => vec![format!("+{line}"), file.to_owned()],
    }
}
