//! Tests of the real binary.
#![allow(clippy::disallowed_methods)]

mod answers;
mod cases;
mod commands;
mod exports;
mod files;
mod long;
mod notebook;
mod replay;
mod systems;
#[cfg(unix)]
mod terminal;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_ozstep");

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A new, empty folder to run in.
struct Folder(tempfile::TempDir);

struct Run {
    out: String,
    err: String,
    code: Option<i32>,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Folder {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Run {
        run_in(self.0.path(), arguments, "")
    }
}

fn ozstep(arguments: &str) -> Run {
    Folder::new().run(arguments)
}

/// What the tests take for granted, whatever the user's own settings are.
const SETTINGS: [(&str, &str); 5] =
    [("LC_ALL", "C.UTF-8"), ("TERM", "xterm"), ("NO_COLOR", ""), ("CLICOLOR", ""), ("VISUAL", "")];

fn run_in(folder: &Path, arguments: &str, input: &str) -> Run {
    run_with(&[], folder, arguments, input)
}

/// `OZSTEP_UNDER_TEST` may name another command than this build, such as `wine ozstep.exe`.
fn run_with(settings: &[(&str, &str)], folder: &Path, arguments: &str, input: &str) -> Run {
    let program =
        std::env::var("OZSTEP_UNDER_TEST").map_or(vec![BINARY.into()], |it| shlex::split(&it).unwrap());
    let mut command = Command::new(&program[0]);
    command.args(&program[1..]).args(shlex::split(arguments).unwrap()).current_dir(folder);
    command.envs(SETTINGS.iter().chain(settings).copied());
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { out, err, code: output.status.code() }
}

impl Run {
    #[track_caller]
    fn exits(&self, code: i32) -> &Run {
        assert_eq!(self.code, Some(code), "{}", self.err);
        self
    }

    #[track_caller]
    fn prints(&self, out: &str) -> &Run {
        assert_eq!(self.out, out, "{}", self.err);
        self
    }

    #[track_caller]
    fn has(&self, part: &str) -> &Run {
        assert!(self.out.contains(part), "no {part:?} in\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn says(&self, part: &str) -> &Run {
        assert!(self.err.contains(part), "no {part:?} in\n{}", self.err);
        self
    }

    fn states(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
