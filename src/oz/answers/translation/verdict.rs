//! The verdict on each part of a translation, and on the whole.

use serde::Serialize;

use super::super::{Findings, Judgement, Verdict};
use super::form::departures;
use super::messages::{differs, doubt, line_ranges, lines_text, lost_last_call, other_calls, undeclared};
use super::outline::{Definition, UnitId};
use super::pairing::{Pair, Pairing};
use super::parts::{Part, parts};
use super::program::Whole;
use super::rivals::doubt_about;
use crate::oz::explain::{Explanation, explain};
use crate::source::text::{counted, listed};
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::Refusal;

/// What was found for one procedure of the exercise, or for its other statements.
#[derive(Serialize)]
pub struct PartVerdict {
    /// Its name in the exercise. The statements have none.
    pub name: Option<String>,
    /// The name and the line of its translation, if it has one.
    pub translation: Option<String>,
    pub line: Option<usize>,
    pub verdict: Verdict,
    pub is_kernel: bool,
    pub behaviour: Behaviour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Behaviour {
    Same,
    Differs,
    LosesLastCall,
    Missing,
    Unknown,
}

struct Judge<'a> {
    answer: &'a Whole,
    exercise: &'a Whole,
    pairing: &'a Pairing,
    /// The places that are not kernel language, and the names that are not declared.
    form: Vec<Diagnostic>,
    undeclared: Vec<Diagnostic>,
    faults: Vec<Diagnostic>,
    doubts: Vec<Diagnostic>,
    explained: [Vec<Explanation>; 2],
}

pub fn judge(
    answer: &Whole,
    exercise: &Whole,
    pairing: &Pairing,
    strict: bool,
) -> Result<Judgement, Refusal> {
    let compiled = &answer.program.compiled;
    let sources = compiled.sources.clone();
    let broken = compiled.contents.items.iter().filter(|item| item.is_broken()).map(|item| item.span);
    let mut ignored: Vec<Span> =
        answer.outline.text_outside(&pairing.answer_units).into_iter().chain(broken).collect();
    ignored.sort_unstable();
    let mut unchecked: Vec<Span> =
        pairing.copies.iter().map(|copy| answer.outline.span(copy.answer)).collect();
    unchecked.extend(&ignored);
    unchecked.sort_unstable();
    let mut judge = Judge {
        answer,
        exercise,
        pairing,
        form: departures(&sources.files()[0], strict, &unchecked),
        undeclared: undeclared(&pairing.answer.compiled, exercise),
        faults: Vec::new(),
        doubts: Vec::new(),
        explained: [&pairing.exercise, &pairing.answer].map(|program| explain(&program.compiled)),
    };
    let mut verdicts = judge.missing();
    let all = parts(answer, exercise, pairing)?;
    for part in &all {
        let verdict = judge.part(part, verdicts.iter().any(|it| it.behaviour != Behaviour::Same));
        verdicts.extend(verdict);
    }
    let ignored = line_ranges(&ignored, &sources);
    let overview = judge.overview(&verdicts, &ignored);
    let verdict = verdicts.iter().map(|it| it.verdict).max().unwrap_or(Verdict::Right);
    let summary = judge.summary(&verdicts);
    let Judge { form, undeclared, faults, doubts, .. } = judge;
    let messages = [form, undeclared, faults, doubts, Vec::from_iter(overview)].concat();
    let findings = Findings { parts: verdicts, ignored, ..Findings::default() };
    Ok(Judgement { verdict, summary, messages, findings, sources })
}

impl Judge<'_> {
    /// The procedures that have no translation. A helper of another one may have moved into that one.
    fn missing(&mut self) -> Vec<PartVerdict> {
        let outline = &self.exercise.outline;
        let is_helper =
            |id: UnitId| outline.ids().any(|user| user != id && outline.sources(user).any(|it| it == id));
        let is_missing = |&(id, own): &(UnitId, &Definition)| {
            self.pairing.pairs.iter().all(|pair| pair.exercise != id) && (own.is_declared || !is_helper(id))
        };
        let verdict = |(_, own): (UnitId, &Definition)| {
            self.faults.push(Diagnostic::error(format!(
                "the exercise defines `{}`, and the answer does not",
                own.name
            )));
            PartVerdict {
                name: Some(own.name.to_string()),
                translation: None,
                line: None,
                verdict: Verdict::Wrong,
                is_kernel: true,
                behaviour: Behaviour::Missing,
            }
        };
        outline.definitions().filter(is_missing).map(verdict).collect()
    }

    /// Whether a message is about a part.
    fn is_about(&self, part: &Part, message: &Diagnostic) -> bool {
        let holds = |pair: &Pair| self.answer.outline.span(pair.answer).covers(message.span());
        part.pair.map_or_else(|| !self.pairing.pairs.iter().any(holds), |pair| holds(&pair))
    }

    /// It is None for statements of which there is nothing to say. What stands outside the pairs may differ only
    /// because a procedure `is_unproved`, and has a helper there.
    fn part(&mut self, part: &Part, is_unproved: bool) -> Option<PartVerdict> {
        let (answer, exercise) = (self.answer, self.exercise);
        let name = |whole: &Whole, id| whole.outline.definition(id).map(|it| it.name.to_string());
        let translation = part.pair.and_then(|pair| name(answer, pair.answer));
        self.form.extend(part.pair.and_then(|pair| self.calls_original(pair)));
        let is_kernel = !self.form.iter().any(|message| self.is_about(part, message));
        let has_statements = self.pairing.exercise_units.iter().any(|id| exercise.outline.is_statement(id));
        let is_asked = part.pair.is_some() || has_statements;
        let behaviour = if self.undeclared.iter().any(|message| self.is_about(part, message)) {
            Behaviour::Differs
        } else if let Some(witness) = &part.trials.witness {
            let front_end = exercise.program.options.front_end;
            self.faults.push(differs(
                part,
                witness,
                &answer.program.compiled,
                &exercise.program.compiled,
                front_end,
            ));
            Behaviour::Differs
        } else if let Some(fault) = part.pair.and_then(|pair| self.lost_last_call(pair)) {
            self.faults.push(fault);
            Behaviour::LosesLastCall
        } else if let Some(doubt) =
            part.pair.and_then(|pair| doubt_about(pair, answer, exercise, self.pairing))
        {
            self.doubts.push(doubt);
            Behaviour::Unknown
        } else if part.is_equal {
            Behaviour::Same
        } else if part.pair.is_none() && self.pairing.may_be_tests && !part.uses_wrong_part {
            self.doubts.push(other_calls(part, &exercise.program.compiled));
            Behaviour::Unknown
        } else {
            let what = translation.as_ref().map_or("the statements".to_owned(), |name| format!("`{name}`"));
            self.doubts
                .extend((is_asked || !is_unproved).then(|| doubt(part, &what, &exercise.program.compiled)));
            Behaviour::Unknown
        };
        let verdict = match (is_kernel, behaviour) {
            (true, Behaviour::Same) => Verdict::Right,
            (true, Behaviour::Unknown) => Verdict::CannotTell,
            _ => Verdict::Wrong,
        };
        let statements = || self.pairing.answer_units.iter().find(|&id| answer.outline.is_statement(id));
        let first = part.pair.map(|pair| pair.answer).or_else(statements);
        let is_told =
            is_asked || verdict == Verdict::Wrong || (verdict == Verdict::CannotTell && !is_unproved);
        is_told.then(|| PartVerdict {
            name: part.pair.and_then(|pair| name(exercise, pair.exercise)),
            translation,
            line: first.and_then(|id| answer.program.compiled.sources.line(answer.outline.span(id))),
            verdict,
            is_kernel,
            behaviour,
        })
    }

    /// A translation that leaves its recursion to the original is not whole.
    fn calls_original(&self, pair: Pair) -> Option<Diagnostic> {
        let outline = &self.answer.outline;
        let is_called = |copy: &&Pair| {
            copy.exercise == pair.exercise && outline.sources(pair.answer).any(|it| it == copy.answer)
        };
        let original = &outline.definition(self.pairing.copies.iter().find(is_called)?.answer)?.name;
        let own = &outline.definition(pair.answer)?.name;
        let fault = Diagnostic::error(format!(
            "`{own}` calls the original `{original}`, which is not kernel language"
        ));
        Some(fault.at(outline.span(pair.answer).first(1)).help(format!("call `{own}` itself")))
    }

    fn lost_last_call(&self, pair: Pair) -> Option<Diagnostic> {
        let spans = [self.exercise.outline.span(pair.exercise), self.answer.outline.span(pair.answer)];
        let [asked, translated] = [0, 1]
            .map(|side| Vec::from_iter(self.explained[side].iter().filter(|it| spans[side].covers(it.span))));
        lost_last_call(&asked, &translated)
    }

    /// What was paired with what, and what was ignored. One procedure under its own name needs no overview.
    fn overview(&self, verdicts: &[PartVerdict], ignored: &[[usize; 2]]) -> Option<Diagnostic> {
        let outline = &self.exercise.outline;
        let untranslated = line_ranges(
            &outline.text_outside(&self.pairing.exercise_units),
            &self.exercise.program.compiled.sources,
        );
        let mut notes: Vec<String> = verdicts.iter().map(PartVerdict::text).collect();
        notes.extend(
            (!ignored.is_empty())
                .then(|| format!("ignored, as tests or other code: {}", lines_text(ignored))),
        );
        notes.extend((!untranslated.is_empty()).then(|| {
            format!("not asked for: the exercise's own calls, on its {}", lines_text(&untranslated))
        }));
        let is_renamed = verdicts.iter().any(|it| it.translation.is_some() && it.name != it.translation);
        (notes.len() > 1 || is_renamed)
            .then(|| Diagnostic { notes, ..Diagnostic::new(Severity::Note, "part by part") })
    }

    fn summary(&self, verdicts: &[PartVerdict]) -> String {
        let has = |behaviour| verdicts.iter().any(|it| it.behaviour == behaviour);
        let is_other = has(Behaviour::Missing) || !self.undeclared.is_empty();
        let found = [
            (!self.form.is_empty()).then(|| {
                format!("departs from the kernel language in {}", counted(self.form.len(), "place"))
            }),
            is_other.then(|| "is no translation of the exercise".to_owned()),
            (has(Behaviour::Differs) && !is_other).then(|| "does not do what the exercise does".to_owned()),
            has(Behaviour::LosesLastCall).then(|| "loses a last call".to_owned()),
        ];
        match found.iter().flatten().count() {
            0 if has(Behaviour::Unknown) => "it is kernel language, and no difference was found".to_owned(),
            0 => "it is a translation of the exercise".to_owned(),
            _ => format!("it {}", listed(found.into_iter().flatten())),
        }
    }
}

impl PartVerdict {
    fn text(&self) -> String {
        let what = self.name.as_ref().map_or("the other statements".to_owned(), |name| format!("`{name}`"));
        let renamed = self.translation.as_ref().filter(|&own| self.name.as_ref() != Some(own));
        let renamed = renamed.map_or(String::new(), |own| format!(" as `{own}`"));
        let line = self.line.map_or(String::new(), |line| format!(", line {line}"));
        let form = if self.is_kernel { "kernel language" } else { "not kernel language" };
        let behaviour = match self.behaviour {
            Behaviour::Missing => return format!("{what}: wrong: no translation was found"),
            Behaviour::Same => "same behaviour",
            Behaviour::Differs => "other behaviour",
            Behaviour::LosesLastCall => "a last call is lost",
            Behaviour::Unknown => "behaviour not proved",
        };
        format!("{what}{renamed}{line}: {}: {form}, {behaviour}", self.verdict.word())
    }
}
