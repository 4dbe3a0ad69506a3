//! The user's editor.

use std::path::Path;

/// The program that edits a file at a line, and its arguments.
pub fn command(file: &str, line: usize) -> Result<(String, Vec<String>), String> {
    let setting = ["EDITOR", "VISUAL"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.trim().is_empty()));
    let words = setting.as_deref().and_then(shlex::split).unwrap_or_default();
    let (program, arguments) =
        words.split_first().ok_or("set EDITOR to your editor, such as `export EDITOR=nano`")?;
    let file = Path::new(".").join(file).display().to_string();
    let place = match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("code" | "codium") => vec!["--goto".to_owned(), format!("{file}:{line}")],
        Some("subl" | "zed" | "hx") => vec![format!("{file}:{line}")],
        _ => vec![format!("+{line}"), file],
    };
    Ok((program.clone(), [arguments, &place].concat()))
}
