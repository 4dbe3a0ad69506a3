//! Other systems' files, paths and settings.

use super::*;

#[test]
fn a_replay_opens_in_utf16_and_with_windows_line_ends_in_its_texts() {
    let replay = r#"{"format": "ozreplay", "version": 2, "options": {"feeds": ["% é\r\nX = 'é'\r\n"]},
        "files": [{"name": "a.oz", "text": "declare X % c\r\n\\insert 'b.oz'\r\n{Wait X} {Show X#Y}\r\n"},
                  {"name": "b.oz", "text": "\ufeffY\u00a0= 1\r\n"}],
        "branches": [], "bookmarks": [], "position": {"branch": 0, "at": {"step": 0}}}"#;
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for bytes in [
        replay.into(),
        format!("\u{feff}{replay}").into(),
        utf16(&format!("\u{feff}{replay}")),
        utf16(replay),
    ] {
        Folder::new().with("a.ozreplay", bytes).run("run a.ozreplay").exits(0).prints("é#1\n");
    }
}

#[test]
fn a_path_with_a_drive_is_not_joined_to_the_programs_folder() {
    let folder = Folder::new().with("w/a.oz", "\\insert 'C:/course/lib.oz'");
    let run = folder.run("run w/a.oz");
    assert!(!run.exits(2).says("C:/course/lib.oz").err.contains("w/C:"));
    folder.with("w/lib.oz", "{Show found}").run("run w/a.oz").exits(0).prints("found\n");
}

#[test]
fn a_locale_that_is_not_utf8_gets_ascii_except_in_documents() {
    let is_ascii = |settings: &[(&str, &str)], arguments| {
        run_with(settings, repository(), arguments, "").exits(0).out.is_ascii()
    };
    assert!(is_ascii(&[("LC_ALL", "C")], "trace max"));
    assert!(is_ascii(
        &[("LC_ALL", ""), ("LC_CTYPE", "fr_FR.ISO-8859-1"), ("LANG", "C.UTF-8")],
        "denote division"
    ));
    assert!(!is_ascii(&[("LC_ALL", ""), ("LC_CTYPE", ""), ("LANG", "")], "trace max"));
    assert!(!is_ascii(&[("LC_ALL", "pt_BR.utf8")], "trace max"));
    assert!(!is_ascii(&[("LC_ALL", "C")], "trace max --format jsonl"));
    assert!(!is_ascii(&[("LC_ALL", "C")], "trace max --format markdown"));
}

#[test]
fn the_manual_page_is_ascii_which_groff_reads_without_help() {
    assert!(ozstep("man").exits(0).out.is_ascii());
}

#[cfg(unix)]
#[test]
fn bash_completes_files_beside_commands() {
    let folder = Folder::new()
        .with("mine.oz", "")
        .with("my own.oz", "")
        .with(".script", &ozstep("completions bash").out);
    let offered = |words: &str| {
        let script = format!(
            "source .script; COMP_WORDS=(ozstep {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _ozstep ozstep \"${{COMP_WORDS[COMP_CWORD]}}\" \"${{COMP_WORDS[COMP_CWORD - 1]}}\"
             printf '%s\\n' \"${{COMPREPLY[@]}}\" | sort | paste -sd, -"
        );
        let mut bash = Command::new("bash");
        String::from_utf8(bash.args(["-c", &script]).current_dir(folder.path("")).output().unwrap().stdout)
            .unwrap()
    };
    assert_eq!(offered("m"), "man,mine.oz,my own.oz\n");
    assert_eq!(offered("run m"), "mine.oz,my own.oz\n");
    assert_eq!(offered("--pres"), "--present\n");
    assert_eq!(offered("--theme m"), "mono\n");
}

#[test]
fn help_has_colour_only_if_the_flag_allows_it() {
    let has_colour =
        |arguments| run_with(&[("CLICOLOR_FORCE", "1")], repository(), arguments, "").out.contains('\x1b');
    assert!(has_colour("--color always --help"));
    assert!(!has_colour("--color never --help") && !has_colour("run --help --color=never"));
}
