//! A round of questions on any program, drawn from its whole run.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Question, Recording, Step, Topic};
use crate::source::Assured;

/// Questions are drawn from this many steps at the start of a run.
pub const HORIZON: Step = Step(200_000);
const PER_ROUND: usize = 10;
const MOST_WRONG: usize = 3;
/// About `SAMPLE` steps are looked at, and up to `RARE` more of each rare kind, such as waits and exceptions.
const SAMPLE: u32 = 2000;
const RARE: usize = 200;

pub struct Asked {
    /// The step that it is about. The state before that is on show.
    pub step: Step,
    pub topic: Topic,
    pub prompt: String,
    pub typed: bool,
    /// Exactly one of them is right.
    pub answers: Vec<Answer>,
}

pub struct Answer {
    pub text: String,
    /// It is None for the right answer.
    pub why_wrong: Option<String>,
}

impl Asked {
    pub fn right(&self) -> &str {
        self.answers
            .iter()
            .find(|it| it.why_wrong.is_none())
            .assured("one answer is right")
            .map_or("", |it| &it.text)
    }

    /// Why an answer is wrong, or None if it is right.
    pub fn judge(&self, given: &str) -> Option<String> {
        let known = self
            .answers
            .iter()
            .find(|it| it.text == given || (self.typed && meaning(&it.text) == meaning(given)));
        known.map_or_else(|| Some(String::new()), |it| it.why_wrong.clone())
    }
}

/// One spelling for all the ways to type a value: `x = −3.` is `-3`, and `False` and `f` are `false`.
fn meaning(typed: &str) -> String {
    let respelt = typed.to_lowercase().replace(['~', '−', '–', '—'], "-").replace(":=", "=");
    let text: String = respelt.chars().filter(|c| !c.is_whitespace()).collect();
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "_'′".contains(c));
    let value = text.split_once('=').filter(|(name, value)| is_name(name) && !value.starts_with(['=', '<']));
    let value = value.map_or(&*text, |(_, value)| value).trim_matches(['.', '!', '(', ')', '\'', '"', '`']);
    match (value, value.strip_suffix(".0").unwrap_or(value).parse::<BigInt>()) {
        (_, Ok(number)) => number.to_string(),
        ("t" | "yes", _) => "true".to_owned(),
        ("f" | "no", _) => "false".to_owned(),
        _ => value.to_owned(),
    }
}

/// Draws a round of questions from the first chapter of a run, in order of step. Each topic that the run has
/// comes up before any comes twice, and no statement is asked about twice on one topic. `number` makes the
/// rounds differ.
pub fn round(recording: &dyn Recording, number: u64) -> Vec<Asked> {
    let mut random = fastrand::Rng::with_seed(number);
    let last = recording.last().min(HORIZON);
    let stride = last.0.div_ceil(SAMPLE).max(1);
    let mut steps: Vec<Step> = Step::all(Step::START..last)
        .step_by(stride as usize)
        .map(|first| first + random.u32(1..=stride))
        .collect();
    let waits = recording.recorded().suspensions.take(RARE).map(|index| recording.suspension(index));
    steps.extend(waits.flat_map(|wait| [Some(wait.step), wait.woken]).flatten());
    steps.extend(
        recording
            .recorded()
            .exceptions
            .iter()
            .take(RARE)
            .copied()
            .chain(Step::all(Step(1)..=last).take(RARE)),
    );
    steps.sort_unstable();
    steps.dedup();
    steps.retain(|&step| step <= last && !recording.transition(step).library);
    random.shuffle(&mut steps);

    let mut topics: BTreeMap<Topic, Vec<(Step, Question)>> = BTreeMap::new();
    for &step in &steps {
        for question in recording.questions(step).into_iter().map(distinct).filter(|it| !it.wrong.is_empty())
        {
            topics.entry(question.topic).or_default().push((step, question));
        }
    }
    if topics.is_empty() {
        topics.insert(
            Topic::Rule,
            steps.iter().take(3).map(|&step| (step, which_rule(recording, step, &mut random))).collect(),
        );
    }
    let mut round: Vec<Asked> = Vec::new();
    for pass in 0..PER_ROUND {
        for (&topic, questions) in
            topics.iter_mut().filter(|&(&topic, _)| topic < Topic::Value || pass % 2 == 1)
        {
            let repeats = |step: Step, asked: &Asked| {
                asked.step == step
                    || (asked.topic == topic
                        && recording.transition(asked.step).span == recording.transition(step).span)
            };
            questions.retain(|&(step, _)| !round.iter().any(|asked| repeats(step, asked)));
            if let Some((step, Question { prompt, right, wrong, typed, .. })) =
                questions.pop().filter(|_| round.len() < PER_ROUND)
            {
                let wrong = wrong.into_iter().take(if typed { usize::MAX } else { MOST_WRONG });
                let mut answers: Vec<_> = wrong
                    .map(|(text, why)| Answer { text, why_wrong: Some(why) })
                    .chain([Answer { text: right, why_wrong: None }])
                    .collect();
                random.shuffle(&mut answers);
                round.push(Asked { step, topic, prompt, typed, answers });
            }
        }
    }
    round.sort_by_key(|asked| asked.step);
    round
}

fn distinct(mut question: Question) -> Question {
    let mut seen = rustc_hash::FxHashSet::from_iter([question.right.clone()]);
    question.wrong.retain(|(answer, _)| seen.insert(answer.clone()));
    question
}

/// Asks which rule applies. The first wrong answers are the rules of the next steps, which a student gives
/// who looks too far ahead.
fn which_rule(recording: &dyn Recording, step: Step, random: &mut fastrand::Rng) -> Question {
    let rules = recording.vocabulary().rules;
    let soon =
        Step::all(step + 1..=recording.last().min(step + 6)).map(|later| recording.transition(later).rule);
    let mut others: Vec<&str> = rules.iter().take(10).map(|&(name, _)| name).collect();
    random.shuffle(&mut others);
    let explained = |name: &str| {
        rules
            .iter()
            .find(|(other, _)| *other == name)
            .map(|(name, does)| ((*name).to_owned(), format!("The {name} rule {does}.")))
    };
    let prompt = "Which rule applies next?".to_owned();
    let right = recording.transition(step).rule.to_owned();
    distinct(Question {
        topic: Topic::Rule,
        typed: false,
        prompt,
        right,
        wrong: soon.chain(others).filter_map(explained).collect(),
    })
}
