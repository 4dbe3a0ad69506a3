//! The screen, through a pseudo-terminal.

use std::io::Read;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::*;

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(30);

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

impl Terminal {
    fn open(folder: &Folder, arguments: &[&str]) -> Terminal {
        Terminal::start(folder, BINARY, arguments, &[])
    }

    fn start(folder: &Folder, program: &str, arguments: &[&str], settings: &[(&str, &str)]) -> Terminal {
        let pair = native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(folder.path(""));
        command.env("EDITOR", r#"sh -c 'echo "{Show edited($0)}" | tr -d + >> "$1"'"#);
        SETTINGS.iter().chain(settings).for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        Terminal {
            child,
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            output,
            parser: vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0),
        }
    }

    fn keys(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn shows(&mut self, part: &str) -> &mut Terminal {
        while !self.parser.screen().contents().contains(part) {
            match self.output.recv_timeout(TIMEOUT) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => panic!("no {part:?} in\n{}", self.parser.screen().contents()),
            }
        }
        self
    }

    fn ends_restored(&mut self) {
        assert!(self.status_once_restored().success());
    }

    fn status_once_restored(&mut self) -> portable_pty::ExitStatus {
        while let Ok(bytes) = self.output.recv_timeout(TIMEOUT) {
            self.parser.process(&bytes);
        }
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

#[test]
fn an_example_is_chosen_stepped_both_ways_and_left() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.shows("Choose an example").keys("\r").shows("step 0 of 18");
    terminal.keys("\x1b[C \x1b[6~").shows("step 3 of").keys("\x1b[D\x1b[5~").shows("step 1 of");
    terminal
        .keys("\x1b[F")
        .shows("larger₁ = 9")
        .keys("\x1b[H")
        .shows("step 0 of")
        .keys(":15\r")
        .shows("t₁ = true");
    terminal.master.resize(PtySize { rows: 12, cols: 40, ..PtySize::default() }).unwrap();
    terminal.parser = vt100::Parser::new(12.try_into().unwrap(), 40.try_into().unwrap(), 0);
    terminal.shows("step 15").keys(" ");
    // crossterm holds back a key that comes at the same moment as a resize, until the next key. F12 does nothing.
    std::thread::sleep(Duration::from_millis(200));
    terminal.keys("\x1b[24~").shows("step 16").keys("q").ends_restored();
}

#[test]
fn the_terminal_is_restored_on_ctrl_c_and_on_a_signal() {
    let folder = Folder::new();
    Terminal::open(&folder, &["forever"]).shows("step 0 of").keys("\x03").ends_restored();
    let folder = folder.with("a.oz", "declare proc {Count N} {Count N+1} end {Count 0}");
    for (signal, keys, shown) in
        [("TERM", "", "step 0 of"), ("HUP", "", "step 0 of"), ("TERM", "\x1b[F", "Running")]
    {
        let mut terminal = Terminal::open(&folder, &["a.oz"]);
        send(signal, terminal.shows("step 0 of").keys(keys).shows(shown).child.process_id().unwrap());
        assert!(terminal.status_once_restored().signal().is_some());
    }
}

fn send(signal: &str, process: u32) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{signal} {process}")]).status().unwrap().success()
    );
}

#[test]
fn ctrl_c_during_an_export_leaves_no_file() {
    let folder = Folder::new().with("a.oz", "declare proc {Count N} {Count N+1} end {Count 0}");
    let mut terminal = Terminal::open(&folder, &["trace", "a.oz", "-o", "a.txt"]);
    let count_files = || folder.path("").read_dir().unwrap().count();
    while count_files() == 1 {
        assert!(terminal.child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    terminal.keys("\x03");
    assert!(terminal.child.wait().unwrap().signal().is_some());
    assert_eq!(count_files(), 1);
}

#[test]
fn an_export_writes_through_to_standard_output() {
    let folder = Folder::new().with("log", "before\n");
    let command = format!("{BINARY} trace max --last -o /dev/stdout >> log");
    assert!(
        Command::new("sh").args(["-c", &command]).current_dir(folder.path("")).status().unwrap().success()
    );
    assert_eq!(
        folder.read("log"),
        format!("before\n{}", run_with(&[], &folder.path(""), "trace max --last", "").out)
    );
}

#[test]
fn a_long_run_shows_its_output_and_progress_and_says_where_ctrl_c_found_it() {
    let folder = Folder::new().with("a.oz", "declare proc {Count N} {Count N+1} end {Show early} {Count 0}");
    let mut terminal = Terminal::open(&folder, &["run", "a.oz"]);
    terminal
        .shows("early")
        .shows("Ctrl+C stops")
        .keys("\x03")
        .shows("interrupted at step")
        .shows("in {Count ");
    assert!(terminal.child.wait().unwrap().signal().is_some());
}

#[test]
fn a_changed_file_is_reloaded_near_the_same_place() {
    let folder = Folder::new().with("a.oz", "{Show one}\n{Show two}\n");
    let mut terminal = Terminal::open(&folder, &["a.oz"]);
    terminal.shows("step 0 of").keys("nn").shows("▶ 2 {Show two}");
    let folder = folder.with("a.oz", "{Show zero}\n{Show one}\n{Show two}\n");
    terminal.shows("▶ 3 {Show two}").keys("e").shows("{Show edited(3)}");
    let _folder = folder.with("a.oz", "{Show (}");
    terminal.shows("has no `)`").keys("q").shows("▶ 3 {Show two}").keys("q").ends_restored();
}

#[test]
fn breakpoints_follow_an_edit_and_a_bookmark_that_cannot_is_named() {
    let folder = Folder::new().with("a.oz", "{Show one}\n{Show two}\n{Show three}\n");
    let mut terminal = Terminal::open(&folder, &["a.oz"]);
    terminal.shows("step 0 of").keys("nnmsecond\rnb:0\r").shows("▶ 1 {Show one}");
    let _folder = folder.with("a.oz", "% new\n{Show one}\n{Show 2}\n{Show three}\n");
    terminal
        .shows("whose line has changed: second")
        .keys("]")
        .shows("▶ 3 {Show 2}")
        .keys("c")
        .shows("▶ 4●{Show three}");
}

#[test]
fn saving_asks_before_it_overwrites_and_the_file_opens_elsewhere() {
    let folder = Folder::new()
        .with("course/a.oz", "declare X\n\\insert '../lib.oz'\n{Show {F X}}")
        .with("lib.oz", "fun {F N} N+1 end")
        .with("course/a.ozreplay", "mine");
    let mut terminal = Terminal::open(&folder, &["course/a.oz"]);
    terminal
        .shows("step 0 of")
        .keys("smstuck\rfX=4\r")
        .shows("branch 1")
        .keys("q")
        .shows("unsaved")
        .keys("s\r")
        .shows("Overwrite?");
    assert_eq!(folder.read("course/a.ozreplay"), "mine");
    terminal.keys("y").ends_restored();
    let saved = folder.read("course/a.ozreplay");
    assert!(!saved.contains("course"));
    let elsewhere = Folder::new().with("b.ozreplay", saved);
    elsewhere.run("run b.ozreplay").exits(0).prints("5\n");
    Terminal::open(&elsewhere, &["b.ozreplay", "--present"]).shows("stuck").keys("q").ends_restored();
    Terminal::open(&elsewhere, &["b.ozreplay"])
        .shows("branch 1")
        .keys("[")
        .shows("stuck")
        .keys("q")
        .ends_restored();
}

#[test]
fn a_partly_broken_file_can_be_opened_without_its_broken_sections() {
    let folder = Folder::new().with("a.oz", "declare X=(\ndeclare {Show sound}");
    Terminal::open(&folder, &["a.oz"])
        .shows("without the broken parts")
        .keys("\r\x1b[F")
        .shows("Show prints sound")
        .keys("q")
        .ends_restored();
}

#[test]
fn escape_leads_back_from_the_examples_to_the_same_step() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &["max"]);
    terminal.shows("step 0 of").keys(":7\rE").shows("Choose an example").keys("\x1b").shows("step 7 of 18");
    terminal.keys("q").ends_restored();
}

#[test]
fn a_broken_file_opens_on_its_message_and_is_watched() {
    let folder = Folder::new().with("a.oz", "{Show (}\n");
    let mut terminal = Terminal::open(&folder, &["a.oz"]);
    terminal.shows("has no `)`");
    let folder = folder.with("a.oz", "fun {F} 1 end\n{Show {F}}\n");
    terminal.shows("open as a fragment");
    let _folder = folder.with("a.oz", "fun {F} 1 end\n{Show {F}+Free}\n");
    terminal.shows("`Free` is not declared").keys("o").shows("step 0 of").keys("q").ends_restored();
}

#[test]
fn the_last_exercise_of_a_long_sheet_is_four_keys_away_and_is_saved() {
    let body = |number| match number {
        5 => "{F5 N+1}",
        9 => "if N then",
        _ => "N*N",
    };
    let exercise =
        |n| format!("% Exercise {n}\ndeclare\nfun {{F{n} N}}\n   {}\nend\n{{Show {{F{n} {n}}}}}\n", body(n));
    let folder = Folder::new()
        .with("w/first.oz", "declare skip")
        .with("w/a.oz", (1..=50).map(exercise).collect::<String>());
    let mut terminal = Terminal::open(&folder, &["w/first.oz", "w/a.oz"]);
    terminal.shows("has no `end`").keys("\r").shows("step 0 of").keys("0\x1b[F\r").shows("▶297 fun {F50 N}");
    let folder = folder.with("w/a.oz", "\n\n".to_owned() + &(1..=50).map(exercise).collect::<String>());
    terminal.shows("▶299 fun {F50 N}").keys("W\r").shows("Saved as").keys("q").ends_restored();
    Folder::new()
        .with("b.ozreplay", folder.read("w/a.ozreplay"))
        .run("run b.ozreplay")
        .exits(0)
        .prints("2500\n");
    Terminal::open(&folder, &["w/a.oz:302"]).shows("▶302 {Show {F50 50}}").keys("q").ends_restored();
}

#[test]
fn the_list_has_the_files_of_a_folder_above_the_examples() {
    let folder = Folder::new().with("w/b.oz", "{Show bee}").with("w/a.lis", "x := 1").with("w/c.txt", "");
    assert!(folder.run("w").out.replace('\\', "/").starts_with("w/a.lis\nw/b.oz\nmax "));
    let mut terminal = Terminal::open(&folder, &["w"]);
    terminal.shows("x := 1").keys("j\r").shows("▶ 1 {Show bee}").keys("q").ends_restored();
}

#[test]
fn a_prompt_takes_the_characters_of_altgr() {
    let folder = Folder::new();
    let altgr = |c: char| format!("\x1b[{};7u", c as u32);
    let mut terminal = Terminal::open(&folder, &["suspension"]);
    terminal.shows("step 0 of").keys("sf").shows("Feed:");
    terminal.keys(&"{}[]#|@~\\".chars().map(altgr).collect::<String>()).shows("Feed: {}[]#|@~\\");
    terminal.keys(&format!("\x15Height={}25\r", altgr('~'))).shows("branch 1").keys("G").shows("= ~25");
}

#[test]
fn pasted_lines_stay_lines_with_or_without_brackets() {
    let folder = Folder::new().with("a.oz", "declare X Y {Show X+Y}");
    let lines = "X = 40 % quite\rY = 2";
    for pasted in [format!("\x1b[200~{lines}\x1b[201~"), lines.to_owned(), lines.replace('\r', "\n")] {
        let mut terminal = Terminal::open(&folder, &["a.oz"]);
        terminal.shows("step 0 of").keys("sf").shows("Feed:").keys(&pasted).shows("% quite");
        terminal.keys("\r").shows("branch 1").keys("G").shows("Show prints 42");
    }
}

#[test]
fn the_editor_is_visual_then_editor_then_one_that_is_installed() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new()
        .with("a.oz", "{Show one}\n")
        .with("my bin/nano", "#!/bin/sh\necho \"{Show nano$1}\" >\"$2\"");
    std::fs::set_permissions(folder.path("my bin/nano"), std::fs::Permissions::from_mode(0o755)).unwrap();
    let [bin, nano] = ["my bin", "my bin/nano"].map(|name| folder.path(name).display().to_string());
    for settings in [&[("VISUAL", &*nano)][..], &[("EDITOR", ""), ("PATH", &bin)]] {
        std::fs::write(folder.path("a.oz"), "{Show one}\n").unwrap();
        Terminal::start(&folder, BINARY, &["a.oz"], settings)
            .shows("step 0 of")
            .keys("e")
            .shows("{Show nano+1}");
    }
}

#[test]
fn ctrl_z_suspends_a_piped_program_and_fg_resumes_it() {
    let folder = Folder::new().with("a.oz", "{Show one}");
    let mut terminal = Terminal::start(&folder, "bash", &["--norc", "+o", "history"], &[("OZSTEP", BINARY)]);
    terminal.keys("cat a.oz | \"$OZSTEP\" -\r").shows("step 0 of").keys(" ").shows("step 1 of");
    assert!(!terminal.keys("\x1a").shows("Stopped").parser.screen().alternate_screen());
    terminal.keys("fg\r").shows("step 1 of").keys(" ").shows("step 2 of").keys("q");
}

#[test]
fn the_settings_of_a_plain_terminal_are_heeded() {
    let folder = Folder::new();
    let start = |setting| Terminal::start(&folder, BINARY, &["max"], &[setting]);
    let is_coloured = |setting| {
        let formatted = start(setting).shows("step 0 of").parser.screen().contents_formatted();
        formatted.contains("38;5;")
    };
    assert!(is_coloured(("CLICOLOR", "1")) && !is_coloured(("CLICOLOR", "0")));
    assert!(
        start(("LC_ALL", "C"))
            .shows("step 0 of")
            .keys("G")
            .shows("larger_1 = 9")
            .parser
            .screen()
            .contents()
            .is_ascii()
    );
    start(("TERM", "dumb")).shows("step 18").ends_restored();
}

#[test]
fn a_replay_opens_at_once_however_far_its_place_is() {
    let replay = r#"{"format": "ozreplay", "version": 2, "options": {}, "branches": [], "bookmarks": [],
        "files": [{"name": "a.oz", "text": "declare proc {Count N} {Count N+1} end {Count 0}"}],
        "position": {"branch": 0, "at": {"step": 3000000000}}}"#;
    let folder = Folder::new().with("a.ozreplay", replay);
    Terminal::open(&folder, &["a.ozreplay"]).shows("Finding the bookmarks").keys("q").ends_restored();
}
