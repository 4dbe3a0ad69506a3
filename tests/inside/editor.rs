//! The command that starts the user's editor.

use ozstep::harness::cli::editor::{place, words};

#[test]
fn a_windows_path_keeps_its_backslashes() {
    assert_eq!(words(r"C:\Tools\vim.exe -n").unwrap(), [r"C:\Tools\vim.exe", "-n"]);
    assert_eq!(words(r#""C:\Program Files\a.exe" -w"#).unwrap(), [r"C:\Program Files\a.exe", "-w"]);
    assert_eq!(words(r"'C:\Program Files\a.exe' -w").unwrap(), [r"C:\Program Files\a.exe", "-w"]);
}

#[test]
fn each_editor_is_told_the_line_in_its_own_way() {
    assert_eq!(place(r"C:\Windows\NOTEPAD.EXE", "a.oz", 5), ["a.oz"]);
    assert_eq!(place("notepad++.exe", "a.oz", 5), ["-n5", "a.oz"]);
    assert_eq!(place("code.cmd", "a.oz", 5), ["--goto", "a.oz:5"]);
    assert_eq!(place("/usr/bin/nano", "a.oz", 5), ["+5", "a.oz"]);
}
