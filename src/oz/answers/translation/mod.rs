//! Whether a text is kernel language, and a translation of an exercise.

mod calls;
mod equal;
mod form;
mod normal;
mod uses;
mod witness;

use rustc_hash::FxHashSet;

use super::{Judgement, Verdict};
use crate::oz::compile::Compiled;
use crate::oz::explain::{Explanation, explain};
use crate::oz::recording::Recompile;
use crate::source::text::{counted, cut, single_spaced};
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{Options, Refusal};
use calls::Call;
use equal::{Departure, compare};
use form::departures;
use normal::Normal;
use witness::{Program, Trials, Witness, declared, is_defined_at_end, search};

/// An error means that the exercise has a fault. With `strict`, only the pure kernel language is allowed.
pub fn check_translation(
    answer: &Recompile,
    exercise: Option<&Recompile>,
    options: &Options,
) -> Result<Judgement, Refusal> {
    let strict = options.strict;
    let options = Options { open: true, strict: false, keep_going: false, ..options.clone() };
    let exercise = exercise.map(|recompile| recompile(&options).map(|it| (recompile, it))).transpose()?;
    let compiled = match answer(&options) {
        Ok(compiled) => compiled,
        Err(refusal) => return Ok(refusal.into()),
    };
    let faults = departures(&compiled.sources.files()[0], strict);
    let answer = Program { compiled: &compiled, recompile: answer, options: &options };
    Ok(if !faults.is_empty() {
        let summary = format!("it departs from the kernel language in {}", counted(faults.len(), "place"));
        judgement(&answer, Verdict::Wrong, &summary, faults)
    } else if let Some((recompile, compiled)) = &exercise {
        compare_with_exercise(&answer, &Program { compiled, recompile, options: &options })
    } else {
        judgement(&answer, Verdict::Right, "it is kernel language", Vec::new())
    })
}

fn judgement(answer: &Program, verdict: Verdict, summary: &str, messages: Vec<Diagnostic>) -> Judgement {
    Judgement {
        verdict,
        summary: summary.to_owned(),
        messages,
        findings: Default::default(),
        sources: answer.compiled.sources.clone(),
    }
}

/// The answer must be kernel language.
fn compare_with_exercise(answer: &Program, exercise: &Program) -> Judgement {
    let wrong = |summary, fault| judgement(answer, Verdict::Wrong, summary, vec![fault]);
    let procedures = explain(exercise.compiled);
    let names: FxHashSet<&str> = declared(exercise.compiled).collect();
    if let Some(fault) = undeclared(answer.compiled, &names)
        .or_else(|| undefined(answer.compiled, exercise.compiled, &procedures))
    {
        return wrong("it is no translation of the exercise", fault);
    }

    let whole = answer.compiled.contents.items.first().map_or(Span::NONE, |item| item.span);
    let normal = |program: &Program| Normal::of(&program.compiled.program, &|name| names.contains(name));
    let compared =
        normal(answer).zip(normal(exercise)).map(|(answer, exercise)| compare(&answer, &exercise, whole));
    let callable: Vec<_> =
        procedures.iter().filter(|it| it.top_level).map(|it| (&*it.name, it.arity)).collect();
    let Trials { count, witness } = search(answer, exercise, &callable);
    if let Some(witness) = witness {
        let departure = compared.and_then(Result::err);
        let fault = witness_message(witness, departure.as_ref(), answer.compiled, exercise.compiled);
        return wrong("it does not do what the exercise does", fault);
    }
    if let Some(fault) = lost_last_call(&procedures, &explain(answer.compiled)) {
        return wrong("it loses a last call", fault);
    }

    let doubt = match compared {
        Some(Ok(())) => {
            return judgement(answer, Verdict::Right, "it is a translation of the exercise", Vec::new());
        }
        Some(Err(departure)) => {
            let message = Diagnostic::new(Severity::Note, "the normal forms of the two differ");
            with_departure(message, &departure, exercise.compiled)
        }
        None => Diagnostic::new(Severity::Note, "the programs are too large to compare their normal forms"),
    };
    let tried = match count {
        0 => "no run was found in which the exercise gives a result".to_owned(),
        _ => format!("{} gave the same results, but that is no proof", counted(count, "trial run")),
    };
    let summary = "it is kernel language, and no difference was found";
    judgement(answer, Verdict::CannotTell, summary, vec![doubt.note(tried)])
}

/// A fragment may have free identifiers, but only those of its exercise.
fn undeclared(answer: &Compiled, known: &FxHashSet<&str>) -> Option<Diagnostic> {
    let mut assumed = answer
        .contents
        .items
        .iter()
        .filter(|item| item.assumed)
        .map(|item| (item.span, answer.sources.text(item.span)));
    let (span, name) = assumed.find(|(_, name)| !known.contains(name))?;
    let fault = Diagnostic::error(format!("`{name}` is not declared"))
        .label(span, "the exercise has no such free identifier");
    Some(fault.help(format!("declare it with `local {name} in … end`")))
}

fn undefined(answer: &Compiled, exercise: &Compiled, procedures: &[Explanation]) -> Option<Diagnostic> {
    let code = &answer.program.code;
    let symbols = &answer.program.store.symbols;
    let scopes = code.scopes.iter().filter(|scope| scope.procedure == answer.program.main);
    let assumed: FxHashSet<Span> =
        answer.contents.items.iter().filter(|item| item.assumed).map(|item| item.span).collect();
    let own: FxHashSet<&str> = scopes
        .flat_map(|scope| &scope.binders[..])
        .filter(|it| !assumed.contains(&it.span))
        .map(|it| symbols.text(it.name))
        .collect();
    let lacks = |name: &str| !own.contains(name) && is_defined_at_end(exercise, name);
    let missing = procedures.iter().find(|it| it.top_level && lacks(&it.name))?;
    Some(Diagnostic::error(format!("the exercise defines `{}`, and the answer does not", missing.name)))
}

fn with_departure(message: Diagnostic, departure: &Departure, exercise: &Compiled) -> Diagnostic {
    let expected = departure.expected.filter(|&span| span != Span::NONE).map(|span| {
        let text = single_spaced(exercise.sources.text(span));
        format!("the exercise comes to `{}` next ({})", cut(&text, 60), exercise.sources.place(span))
    });
    let label = if departure.missing {
        "something is missing in or after this"
    } else {
        "the answer departs from the exercise here"
    };
    expected.into_iter().fold(message.label(departure.span, label), Diagnostic::note)
}

fn witness_message(
    Witness { call, expected, found, place, waits }: Witness,
    departure: Option<&Departure>,
    answer: &Compiled,
    exercise: &Compiled,
) -> Diagnostic {
    let file = &answer.sources.files()[0];
    let mut fault = Diagnostic::error(format!(
        "{} {found}, where the exercise {expected}",
        call.as_ref().map_or("the program", |call| &call.text)
    ));
    let stops = file.holds(place) && place != Span::NONE;
    if stops {
        fault = fault.label(place, if waits { "the exercise has no such wait" } else { "it fails here" });
    }
    if let Some(departure) = departure.filter(|departure| !stops || departure.span != place) {
        fault = with_departure(fault, departure, exercise);
    }
    if let Some(Call { text, .. }) = call.as_ref().filter(|call| !is_defined_at_end(answer, &call.callee)) {
        return fault.help(format!("to step through it, open the file in ozstep, press f and type {text}"));
    }
    let words = ["ozstep", &file.name, "--open"]
        .into_iter()
        .chain(call.iter().flat_map(|call| ["--eval", &call.text]));
    fault.help(format!("to step through it: {}", shlex::try_join(words).unwrap_or_default()))
}

fn lost_last_call(exercise: &[Explanation], answer: &[Explanation]) -> Option<Diagnostic> {
    let other_calls = |procedure: &Explanation| {
        procedure.recursive_calls().iter().filter(|call| call.remains.is_some()).count()
    };
    exercise.iter().filter(|own| exercise.iter().filter(|it| it.name == own.name).count() == 1).find_map(
        |own| {
            let translated = answer.iter().find(|it| {
                it.name == own.name
                    && it.recursive_calls().len() == own.recursive_calls().len()
                    && other_calls(it) > other_calls(own)
            })?;
            let call = translated.recursive_calls().iter().rfind(|call| call.remains.is_some())?;
            let title = format!(
                "in the exercise, `{}` makes this call as a last call, and leaves nothing on the stack",
                own.name
            );
            let fault = Diagnostic::error(title)
                .label(call.span, format!("here {} remains after it", call.remains.as_deref()?));
            Some(fault.help(
                "bind the result first, to a record with a variable for the call's part, and call last",
            ))
        },
    )
}
