//! Looks for missing names in the other files of the program's folder.

use crate::oz::kernel::declared_by;
use crate::oz::syntax::{Phrase, Spliced, pieces};
use crate::source::text::listed;
use crate::source::{Diagnostic, File, Files, Severity, beside};

const MOST_READ: usize = 200;
const MOST_NAMED: usize = 3;

/// Suggests a command that first feeds the files that declare the `missing` names, if the folder has such
/// files.
pub fn neighbours(missing: &[String], fed: &[&str], files: &dyn Files) -> Option<Diagnostic> {
    let is_fed = |name: &str| fed.iter().any(|own| beside("", own) == name);
    let others = files.beside(fed.last().filter(|_| !missing.is_empty())?).filter(|(name, _)| !is_fed(name));
    let mut offers: Vec<_> =
        others.take(MOST_READ).map(|(name, text)| (name, declared(text, missing))).collect();
    let mut chosen = Vec::new();
    let mut found = Vec::new();
    while chosen.len() < MOST_NAMED
        && let Some((name, names)) = offers.iter().rev().max_by_key(|(_, names)| names.len()).cloned()
        && !names.is_empty()
    {
        offers.iter_mut().for_each(|(_, others)| others.retain(|other| !names.contains(other)));
        found.extend(names.iter().map(|name| format!("`{name}`")));
        chosen.push(name);
    }
    let command = shlex::try_join(chosen.iter().map(String::as_str).chain(fed.iter().copied())).ok()?;
    let verb = if chosen.len() == 1 { "declares" } else { "declare" };
    let title = format!("{} {verb} {}", listed(chosen), listed(found.iter().take(12).cloned()));
    (!found.is_empty())
        .then(|| Diagnostic::new(Severity::Note, title).help(format!("feed them in order: ozstep {command}")))
}

/// Those of the `names` that a text declares for the files that are fed after it.
fn declared(text: String, names: &[String]) -> Vec<&str> {
    let file = File::detached("", text);
    let spliced = Spliced::verbatim(&file, 0..file.text.len());
    let mut found = Vec::new();
    for piece in pieces(&spliced)
        .iter()
        .filter(|piece| piece.identifiers().any(|it| names.iter().any(|name| name == it)))
    {
        let stretches = piece.parse().map_or_else(|fault| piece.recover(fault), |section| vec![Ok(section)]);
        found.extend(stretches.into_iter().flatten().flat_map(|section| declared_by(&section.declarations)));
    }
    let is_found = |name: &&str| found.iter().filter_map(Phrase::name).any(|other| &**other == *name);
    names.iter().map(String::as_str).filter(is_found).collect()
}
