//! The equations written out, with real states.

use super::{Denotation, Extension, LINES_SHOWN, Meaning, updated};
use crate::lis::expression::{Expression, Integer, State, Variable};
use crate::lis::program::{Command, CommandId, Program};
use crate::source::text::{counted, superscript};
use crate::trace::{Layout, Look};

/// A longer compound command is written as its label.
const LONGEST_COMMAND: usize = 36;
const MOST_LABELS: usize = 500;

fn is_labelled(program: &Program, id: CommandId) -> bool {
    let look = Look::line(LONGEST_COMMAND + 1);
    program.text(id, look).chars().count() > LONGEST_COMMAND
        && program.text(id, look.with_layout(Layout::Labelled)) == program.label(id)
}

pub(super) fn brackets(program: &Program, id: CommandId) -> String {
    format!(
        "⟦{}⟧",
        if is_labelled(program, id) { program.label(id) } else { program.text(id, Look::line(2000)) }
    )
}

/// What the labels stand for, outermost first.
pub(super) fn labels(program: &Program) -> Vec<String> {
    let labelled = (0..=program.root()).rev().filter(|&id| is_labelled(program, id)).take(MOST_LABELS);
    labelled
        .map(|id| {
            format!("{} ≡ {}", program.label(id), program.outline(id, &|part| is_labelled(program, part)))
        })
        .collect()
}

impl Denotation<'_> {
    pub(super) fn add_line(&mut self, line: impl FnOnce(&mut Self) -> String) {
        if self.lines.as_ref().is_some_and(|lines| lines.len() < LINES_SHOWN) {
            let line = "  ".repeat(self.depth.min(20)) + &line(self);
            self.lines.iter_mut().for_each(|lines| lines.push(line.clone()));
        }
    }

    pub(super) fn add_extension_line(&mut self, extension: Extension, next: CommandId, so_far: &Meaning) {
        self.add_line(|this| {
            let function = this.brackets(next);
            let argument = this.text(so_far);
            let sign = match extension {
                Extension::Star => '*',
                Extension::Plus => '+',
            };
            match (extension, so_far) {
                (Extension::Star, Meaning::State(state)) | (Extension::Plus, Meaning::Abort(state)) => {
                    format!("{function}{sign} {argument} = {function}{}", this.program.state_text(state))
                }
                _ => format!("{function}{sign} {argument} = {argument}"),
            }
        });
    }

    fn brackets(&self, id: CommandId) -> String {
        brackets(self.program, id)
    }

    /// A name for the number that is read, different from the program's variables.
    fn fresh_name(&self) -> &'static str {
        if self.program.names.iter().any(|name| &**name == "n") { "n′" } else { "n" }
    }

    pub(super) fn restoring_function(&self, variable: Variable, old: &Integer) -> String {
        format!("(λσ′.[σ′ | {} : {}])", self.program.names[variable], old.text(200))
    }

    /// The equation for a command, at a state that is written `name`.
    pub fn equation(&mut self, id: CommandId, state: &State, name: &str) -> String {
        let program = self.program;
        let mut value = |expression| self.evaluator.value(expression, state).unwrap_or(Integer::ZERO);
        let with = |variable: &Variable, value: Integer| {
            program.state_text(&updated(*variable, value, state.clone()))
        };
        let right = match program.command(id) {
            Command::Skip => name.to_owned(),
            Command::Fail => format!("⟨abort, {name}⟩"),
            Command::Assign(variable, expression) => {
                let number = value(expression);
                format!(
                    "[{name} | {} : {}] = {}",
                    program.names[*variable],
                    number.text(200),
                    with(variable, number)
                )
            }
            Command::If(test, then, otherwise) => {
                let holds = value(test).is_true();
                format!(
                    "{}{name}, as {} is {holds}",
                    self.brackets(if holds { *then } else { *otherwise }),
                    program.expression_text(test)
                )
            }
            Command::Sequence(first, second) => {
                format!("{}* ({}{name})", self.brackets(*second), self.brackets(*first))
            }
            Command::Catchin(body, handler) => {
                format!("{}+ ({}{name})", self.brackets(*handler), self.brackets(*body))
            }
            Command::Newvar(variable, expression, body) => {
                let inside = with(variable, value(expression));
                format!(
                    "{}† ({}{inside})",
                    self.restoring_function(*variable, &state[*variable]),
                    self.brackets(*body)
                )
            }
            Command::While(..) => format!("(⊔ Fⁱ⊥){name}"),
            Command::Output(expression) => format!("⟨out {}, {name}⟩", value(expression).text(200)),
            Command::Input(variable) => {
                let n = self.fresh_name();
                let given = self.input.front().map(|number| {
                    format!(", and {n} = {} gives {}", number.text(200), with(variable, number.clone()))
                });
                format!(
                    "⟨in, λ{n}.[{name} | {} : {n}]⟩{}",
                    program.names[*variable],
                    given.unwrap_or_default()
                )
            }
        };
        format!("{}{name} = {right}", self.brackets(id))
    }

    pub fn round(&self, test: &Expression, body: CommandId, state: &State, holds: bool) -> String {
        let state = self.program.state_text(state);
        let right = if holds { format!("w* ({}{state})", self.brackets(body)) } else { state.clone() };
        format!("F w {state} = {right}, as {} is {holds}", self.program.expression_text(test))
    }

    /// The chain F⁰⊥, F¹⊥, … of the loop that ended last, at the state written `name`.
    pub fn chain(&self, name: &str, meaning: &Meaning) -> Vec<String> {
        let link = |index: u64| format!("F{}⊥ {name}", superscript(index));
        let has_input_or_output = self.has_read || self.first_output < self.output.len();
        let undefined = |last: u64| match last {
            1.. if has_input_or_output => {
                format!("{} = ⊥, and up to {} each ends in ⊥ after its input and output", link(0), link(last))
            }
            0..=2 => (0..=last).map(link).collect::<Vec<_>>().join(" = ") + " = ⊥",
            _ => format!("{} = {} = … = {} = ⊥", link(0), link(1), link(last)),
        };
        let rounds = counted(self.rounds as usize, "round");
        match meaning {
            Meaning::Bottom => {
                vec![format!("after {rounds} a state comes back, so Fⁱ⊥ {name} = ⊥ for every i")]
            }
            Meaning::Endless => {
                vec![format!("after {rounds} a state comes back, so the output goes on for ever")]
            }
            Meaning::Unknown(_) => {
                vec![format!("undefined up to F{}⊥, where the limit ran out", superscript(self.rounds))]
            }
            _ => vec![
                undefined(self.rounds.saturating_sub(1)),
                format!(
                    "{} = {}, first defined at i = {}",
                    link(self.rounds),
                    self.with_output(self.first_output, 12, meaning),
                    self.rounds
                ),
            ],
        }
    }

    pub(super) fn text(&self, meaning: &Meaning) -> String {
        match meaning {
            Meaning::State(state) => self.program.state_text(state),
            Meaning::Abort(state) => format!("⟨abort, {}⟩", self.program.state_text(state)),
            Meaning::Bottom => "⊥".to_owned(),
            Meaning::Endless => "…".to_owned(),
            Meaning::Unknown(_) => "?".to_owned(),
            Meaning::Input(variable, state) => format!(
                "⟨in, λ{n}.[{} | {} : {n}] …⟩",
                self.program.state_text(state),
                self.program.names[*variable],
                n = self.fresh_name()
            ),
        }
    }

    /// What follows ⟦c⟧σ on the last line.
    pub(super) fn conclusion(&self, meaning: &Meaning) -> String {
        match meaning {
            Meaning::Unknown(Some(rounds)) => format!("is undefined up to F{}⊥", superscript(*rounds)),
            Meaning::Unknown(None) => "is not known: an integer grew past the memory limit".to_owned(),
            _ => format!("= {}", self.with_output(0, LINES_SHOWN, meaning)),
        }
    }

    /// ⟨out n, ⟨out m, … ω⟩⟩, for at most `most` outputs from the `first` on.
    fn with_output(&self, first: usize, most: usize, meaning: &Meaning) -> String {
        let shown = &self.output[first..self.output.len().min(first + most)];
        let outputs: String = shown.iter().map(|number| format!("⟨out {}, ", number.text(200))).collect();
        let more = if first + shown.len() < self.output.len() { "… " } else { "" };
        format!("{outputs}{more}{}{}", self.text(meaning), "⟩".repeat(shown.len()))
    }
}
