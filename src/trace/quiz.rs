//! A question about the next step, on any program, with its answers in a fixed shuffle.

use super::{Question, Recording, Step};

const MOST_WRONG: usize = 3;

pub struct Asked {
    pub prompt: String,
    /// Each with why it is wrong, or None for the right one.
    pub answers: Vec<(String, Option<String>)>,
}

/// The question about `step`, which must have been recorded. `round` varies it from round to round.
pub fn ask(recording: &dyn Recording, step: Step, round: u64) -> Asked {
    let mut random = fastrand::Rng::with_seed(u64::from(step) << 20 | round);
    let mut questions: Vec<Question> = recording.questions(step).into_iter().map(distinct).collect();
    questions.retain(|question| !question.wrong.is_empty());
    // A wait is what students least expect, so it is always asked about as such.
    let waits = recording.suspensions_until(step) > recording.suspensions_until(step - 1);
    if questions.is_empty() || (!waits && random.u8(..4) == 0) {
        questions = vec![which_rule(recording, step, &mut random)];
    }
    let Question { prompt, right, wrong } =
        questions.swap_remove(random.u32(..questions.len() as u32) as usize);
    let mut answers: Vec<_> =
        wrong.into_iter().take(MOST_WRONG).map(|(answer, why)| (answer, Some(why))).collect();
    answers.push((right, None));
    random.shuffle(&mut answers);
    Asked { prompt, answers }
}

fn distinct(mut question: Question) -> Question {
    let mut seen = rustc_hash::FxHashSet::from_iter([question.right.clone()]);
    question.wrong.retain(|(answer, _)| seen.insert(answer.clone()));
    question
}

/// The wrong answers are the rules of the steps just after, which is what looking too far ahead gives.
fn which_rule(recording: &dyn Recording, step: Step, random: &mut fastrand::Rng) -> Question {
    let rules = recording.vocabulary().rules;
    let soon = (step + 1..=recording.last().min(step + 6)).map(|later| recording.transition(later).rule);
    let mut others: Vec<&str> = rules.iter().take(10).map(|&(name, _)| name).collect();
    random.shuffle(&mut others);
    let explained = |name: &str| {
        rules
            .iter()
            .find(|(other, _)| *other == name)
            .map(|(name, does)| ((*name).to_owned(), format!("The {name} rule {does}.")))
    };
    let (prompt, right) = ("Which rule applies next?".to_owned(), recording.transition(step).rule.to_owned());
    distinct(Question { prompt, right, wrong: soon.chain(others).filter_map(explained).collect() })
}
