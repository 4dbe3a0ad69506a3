//! The manual page and the shells' completions, both made from the command line's definition.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::{self, Cli};
use crate::source::text::ascii;

/// The line of the generated Bash script that offers commands and options. It offers no files, so it is replaced.
const BASH_WORDS: &str = r#"COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )"#;
const BASH_WORDS_AND_FILES: &str = r#"_ozstep_offer() {
    local word
    COMPREPLY=()
    for word in $(compgen -W "$1" -- "$2"); do
        [[ $word == -* && $2 != -* ]] || COMPREPLY+=("$word")
    done
    [[ $2 == -* || $3 == *completions || $3 == *help* ]] && return
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$2")
}

"#;

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ozstep", &mut script);
    let script = String::from_utf8_lossy(&script);
    match shell {
        Shell::Bash => {
            BASH_WORDS_AND_FILES.to_owned()
                + &script.replace(BASH_WORDS, r#"_ozstep_offer "${opts}" "${cur}" "${cmd}""#)
        }
        _ => script.into_owned(),
    }
}

/// One page: the program, each command's own options, then the screen's keys.
pub fn page(out: &mut dyn Write) -> io::Result<()> {
    let page = clap_mangen::Man::new(Cli::command());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    let plain = |text: &str| {
        ascii(text).lines().map(|line| format!("\\&{}\n", line.replace('\\', "\\e"))).collect::<String>()
    };
    writeln!(out, ".SH COMMANDS")?;
    for command in Cli::command().get_subcommands() {
        let command =
            command.clone().bin_name(format!("ozstep {}", command.get_name())).disable_help_flag(true);
        write!(
            out,
            ".SS {}\n.nf\n{}.fi\n",
            command.get_name(),
            plain(&command.clone().render_help().to_string())
        )?;
    }
    writeln!(out, ".SH KEYS")?;
    for (keys, meaning) in crate::tui::key_list() {
        write!(out, ".TP\n{}{}", plain(&keys), plain(&meaning))?;
    }
    write!(out, ".SH EXIT STATUS\n.nf\n{}.fi\n", plain(args::EXIT_CODES))
}
