//! Whether a text is kernel language, and a translation of an exercise.

use rustc_hash::FxHashSet;

use super::equal::{Departure, compare};
use super::kernel::departures;
use super::normal::Normal;
use super::witness::{Trials, Witness, declared, is_lasting, search};
use super::{Judgement, Verdict};
use crate::oz::compile::Compiled;
use crate::oz::explain::{Explanation, explain};
use crate::oz::recording::Recompile;
use crate::source::text::{counted, cut, single_spaced};
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{Options, Refusal};

/// The error is a fault of the exercise. `strict` allows only the pure kernel.
pub fn check_translation(
    answer: &Recompile,
    exercise: Option<&Recompile>,
    options: &Options,
) -> Result<Judgement, Refusal> {
    let strict = options.strict;
    let options = Options { open: true, strict: false, keep_going: false, ..options.clone() };
    let set = exercise.map(|exercise| exercise(&options)).transpose()?;
    let given = match answer(&options) {
        Ok(given) => given,
        Err(refusal) => return Ok(refusal.into()),
    };
    let judged = |verdict, summary: &str, messages| {
        Ok(Judgement { verdict, summary: summary.to_owned(), messages, sources: given.sources.clone() })
    };
    let faults = departures(&given.sources.files()[0], strict);
    let (Some((exercise, set)), []) = (exercise.zip(set.as_ref()), &faults[..]) else {
        return match faults.len() {
            0 => judged(Verdict::Right, "it is kernel language", faults),
            count => judged(
                Verdict::Wrong,
                &format!("it departs from the kernel language in {}", counted(count, "place")),
                faults,
            ),
        };
    };
    let ours = explain(set);
    let theirs = explain(&given);
    let names: FxHashSet<&str> = declared(set).collect();
    if let Some(fault) = undeclared(&given, &names).or_else(|| undefined(&given, set, &ours)) {
        return judged(Verdict::Wrong, "it is no translation of the exercise", vec![fault]);
    }

    let whole = given.contents.items.first().map_or(Span::NONE, |item| item.span);
    let normal = |compiled: &Compiled| Normal::of(&compiled.program, &|name| names.contains(name));
    let compared = normal(&given).zip(normal(set)).map(|(given, set)| compare(&given, &set, whole));
    let procedures = ours.iter().filter(|it| it.top_level).map(|it| (it.name.clone(), it.arity));
    let Trials { count, witness } = search(answer, exercise, set, &procedures.collect::<Vec<_>>(), &options);
    let departure = compared.as_ref().and_then(|compared| compared.as_ref().err());
    if let Some(witness) = witness {
        return judged(
            Verdict::Wrong,
            "it does not do what the exercise does",
            vec![witnessed(witness, departure, &given, set)],
        );
    } else if let Some(fault) = lost_last_call(&ours, &theirs) {
        return judged(Verdict::Wrong, "it loses a last call", vec![fault]);
    }
    let tried = format!("{} gave the same results, but that is no proof", counted(count, "trial run"));
    let doubt = match (&compared, departure) {
        (Some(Ok(())), _) => {
            return judged(Verdict::Right, "it is a translation of the exercise", Vec::new());
        }
        (_, Some(departure)) => {
            located(Diagnostic::new(Severity::Note, "the normal forms of the two differ"), departure, set)
        }
        _ => Diagnostic::new(Severity::Note, "the programs are too large to compare their normal forms"),
    };
    let tried =
        if count == 0 { "no run was found in which the exercise gives a result".to_owned() } else { tried };
    judged(Verdict::CannotTell, "it is kernel language, and no difference was found", vec![doubt.note(tried)])
}

/// A fragment may have free identifiers, but only those of its exercise.
fn undeclared(given: &Compiled, known: &FxHashSet<&str>) -> Option<Diagnostic> {
    let mut assumed = given
        .contents
        .items
        .iter()
        .filter(|item| item.assumed)
        .map(|item| (item.span, given.sources.text(item.span)));
    let (span, name) = assumed.find(|(_, name)| !known.contains(name))?;
    let fault = Diagnostic::error(format!("`{name}` is not declared"))
        .label(span, "the exercise has no such free identifier");
    Some(fault.help(format!("declare it with `local {name} in … end`")))
}

fn undefined(given: &Compiled, set: &Compiled, procedures: &[Explanation]) -> Option<Diagnostic> {
    let code = &given.program.code;
    let symbols = &given.program.store.symbols;
    let scopes = code.scopes.iter().filter(|scope| scope.procedure == given.program.main);
    let assumed: FxHashSet<Span> =
        given.contents.items.iter().filter(|item| item.assumed).map(|item| item.span).collect();
    let own: FxHashSet<&str> = scopes
        .flat_map(|scope| &scope.binders[..])
        .filter(|it| !assumed.contains(&it.span))
        .map(|it| symbols.text(it.name))
        .collect();
    let lacks = |name: &str| !own.contains(name) && is_lasting(set, name);
    let missing = procedures.iter().find(|it| it.top_level && lacks(&it.name))?;
    Some(Diagnostic::error(format!("the exercise defines `{}`, and the answer does not", missing.name)))
}

fn located(message: Diagnostic, departure: &Departure, set: &Compiled) -> Diagnostic {
    let expected = departure.expected.filter(|&span| span != Span::NONE).map(|span| {
        let text = single_spaced(set.sources.text(span));
        format!("the exercise comes to `{}` next ({})", cut(&text, 60), set.sources.place(span))
    });
    let label = if departure.missing {
        "something is missing in or after this"
    } else {
        "the answer departs from the exercise here"
    };
    expected.into_iter().fold(message.label(departure.span, label), Diagnostic::note)
}

fn witnessed(
    Witness { call, expected, found, place, waits }: Witness,
    departure: Option<&Departure>,
    given: &Compiled,
    set: &Compiled,
) -> Diagnostic {
    let file = &given.sources.files()[0];
    let mut fault = Diagnostic::error(format!(
        "{} {found}, where the exercise {expected}",
        call.as_deref().unwrap_or("the program")
    ));
    let stops = file.holds(place) && place != Span::NONE;
    if stops {
        fault = fault.label(place, if waits { "the exercise has no such wait" } else { "it fails here" });
    }
    if let Some(departure) = departure.filter(|departure| !stops || departure.span != place) {
        fault = located(fault, departure, set);
    }
    let callee = |call: &String| {
        call.split(['{', '}'])
            .nth(1)
            .and_then(|head| head.split(' ').next())
            .is_some_and(|name| is_lasting(given, name))
    };
    if let Some(call) = call.as_ref().filter(|call| !callee(call)) {
        return fault.help(format!("to step through it, open the file in ozstep, press f and type {call}"));
    }
    let words =
        ["ozstep", &file.name, "--open"].into_iter().chain(call.iter().flat_map(|call| ["--eval", call]));
    fault.help(format!("to step through it: {}", shlex::try_join(words).unwrap_or_default()))
}

fn lost_last_call(ours: &[Explanation], theirs: &[Explanation]) -> Option<Diagnostic> {
    let others = |procedure: &Explanation| {
        procedure.recursive_calls().iter().filter(|call| call.remains.is_some()).count()
    };
    ours.iter().filter(|own| ours.iter().filter(|it| it.name == own.name).count() == 1).find_map(|own| {
        let theirs = theirs.iter().find(|it| {
            it.name == own.name
                && it.recursive_calls().len() == own.recursive_calls().len()
                && others(it) > others(own)
        })?;
        let call = theirs.recursive_calls().iter().rfind(|call| call.remains.is_some())?;
        let title = format!(
            "in the exercise, `{}` makes this call as a last call, and leaves nothing on the stack",
            own.name
        );
        let fault = Diagnostic::error(title)
            .label(call.span, format!("here {} remains after it", call.remains.as_deref()?));
        Some(
            fault.help(
                "bind the result first, to a record with a variable for the call's part, and call last",
            ),
        )
    })
}
