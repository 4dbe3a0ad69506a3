//! Describes a LIS run in sentences, in equations and in quiz questions.

use std::ops::Range;

use super::LisRecording;
use super::denotation::Denotation;
use super::expression::{Evaluator, Expression, Integer, Variable};
use super::machine::Role;
use super::program::Command;
use super::rules::StepRule;
use super::tokens::{Kind, scan};
use crate::source::text::{counted, listed, script_digit};
use crate::source::{Assured, Diagnostic};
use crate::trace::{
    About, Commentary, Definition, FrontEnd, Look, Question, Step, Steps, Syntax, Topic, Vocabulary,
};

/// How much work the chain of a loop may take, each time the screen is drawn.
const CHAIN_FUEL: u64 = 20_000;
const CHAIN_BITS: u64 = 1 << 16;

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    stack: "Commands",
    environment: None,
    store: "State σ",
    output: "Output",
    triggers: "",
    mutable: "Input",
    aside: Some("Denotation"),
    translation: None,
    feed: "a number, such as 7",
    rules: &StepRule::DESCRIPTIONS,
    is_single_assignment: false,
    prints_final_store: true,
    is_unfinished: |_| false,
};

impl LisRecording {
    fn value_before(&self, expression: &Expression, step: Step) -> Integer {
        let value = Evaluator::new(u64::MAX).value(expression, &self.machine.state_at(step - 1));
        value.assured("no integer is too large without a limit").unwrap_or(Integer::ZERO)
    }

    fn test_result(&self, test: &Expression, step: Step) -> (String, bool) {
        let holds = self.value_before(test, step).is_true();
        let text = self.program.expression_text(test);
        (format!("{} is {holds}", if text == holds.to_string() { "the test" } else { &text }), holds)
    }

    fn name_old_and_new(&self, variable: Variable, step: Step) -> (&str, String, String) {
        (
            &self.program.names[variable],
            self.machine.value(variable, step - 1).text(40),
            self.machine.value(variable, step).text(40),
        )
    }

    pub(super) fn why_waiting(&self, suspension: usize) -> Diagnostic {
        let fault = Diagnostic::error("the program waits for ever for input")
            .because("none is left")
            .label(self.suspension(suspension).span, "it waits here");
        fault.help(match self.machine.options.front_end {
            FrontEnd::Command => "give numbers with --input, or feed one",
            FrontEnd::Page => "give it a number with “Feed”",
        })
    }

    fn failure(&self, step: Step) -> String {
        let changes = self.changes(step);
        let restored = changes
            .variables
            .iter()
            .map(|&variable| self.name_old_and_new(variable.index(), step))
            .map(|(name, _, new)| format!("{name} to {new}"));
        let restoring = if changes.variables.is_empty() {
            String::new()
        } else {
            format!(", restoring {}", listed(restored))
        };
        let ending = if self.machine.top(step).depth > 0 {
            "the handler runs"
        } else {
            "no handler is left, so the program aborts"
        };
        match changes.discarded {
            0 => format!("fail has no frame to discard; {ending}"),
            count => format!("fail discards {}{restoring}; {ending}", counted(count as usize, "frame")),
        }
    }
}

impl Commentary for LisRecording {
    fn highlight(&self, text: &str) -> Vec<(Range<usize>, Syntax)> {
        let class = |kind| match kind {
            Kind::Keyword => Some(Syntax::Keyword),
            Kind::Variable => Some(Syntax::Identifier),
            Kind::Number => Some(Syntax::Constant),
            Kind::Comment => Some(Syntax::Comment),
            Kind::Symbol => None,
        };
        scan(text).filter_map(|token| Some((token.range(), class(token.kind)?))).collect()
    }

    fn describe(&self, step: Step) -> String {
        let program = &self.program;
        let frame = self.machine.top(step - 1);
        let short = |command| program.text(command, Look::line(30));
        let sentence = match (self.rule(step), program.command(frame.command)) {
            (StepRule::Feed, _) => {
                let fed = self
                    .machine
                    .input
                    .iter()
                    .filter(|&&(fed, _)| fed == step)
                    .map(|(_, number)| number.text(40));
                format!("the input gains {}", listed(fed))
            }
            (StepRule::Suspend, _) => {
                format!("{} finds no input left, so the program waits", short(frame.command))
            }
            (StepRule::Handler, _) => "the body ended without a fail, so its handler is dropped".to_owned(),
            (
                rule,
                Command::Assign(variable, _) | Command::Newvar(variable, ..) | Command::Input(variable),
            ) => {
                let (name, old, new) = self.name_old_and_new(*variable, step);
                match rule {
                    StepRule::Restore => {
                        format!("the scope of the local {name} ends, so {name} goes back from {old} to {new}")
                    }
                    StepRule::Newvar => {
                        format!("a local {name} starts at {new}; a frame will restore the old value, {old}")
                    }
                    StepRule::Input => format!("{new} is read into {name}"),
                    _ if self.machine.value(*variable, step - 1) == self.machine.value(*variable, step) => {
                        format!("{} leaves {name} at {new}", short(frame.command))
                    }
                    _ => format!("{} changes {name} from {old} to {new}", short(frame.command)),
                }
            }
            (_, Command::Skip) => "skip does nothing, and is popped".to_owned(),
            (_, Command::Fail) => self.failure(step),
            (_, Command::Sequence(first, _)) => {
                format!("the sequence is split, and {} goes on top of the rest", short(*first))
            }
            (_, Command::If(test, ..)) => {
                let (test, holds) = self.test_result(test, step);
                format!("{test}, so the {} branch is pushed", if holds { "then" } else { "else" })
            }
            (_, Command::While(test, _)) => {
                let (test, holds) = self.test_result(test, step);
                format!(
                    "{test}, so {}",
                    if holds { "the body is pushed, with the loop under it" } else { "the loop ends" }
                )
            }
            (_, Command::Catchin(_, handler)) => {
                format!("the handler {} is pushed, and the body on top of it", short(*handler))
            }
            (_, Command::Output(value)) => {
                format!("{} writes {}", short(frame.command), self.value_before(value, step).text(40))
            }
        };
        sentence + "."
    }

    fn messages(&self, about: About) -> Vec<Diagnostic> {
        match about {
            About::Run => self.report(),
            About::Wait(suspension) => vec![self.why_waiting(suspension)],
            About::Section(_) | About::Obstacle | About::Procedure(_) => Vec::new(),
        }
    }

    fn definitions(&self, text: &str) -> Vec<Definition> {
        let program = &self.program;
        let definition = |after: &str| {
            let digits: String = after.chars().map_while(script_digit).map(|(_, digit)| digit).collect();
            let id = program.root().checked_sub(digits.parse().unwrap_or(0))?;
            Some(Definition {
                label: program.label(id),
                text: program.definition(id),
                span: program.span(id),
            })
        };
        text.split(&program.label(program.root())).skip(1).filter_map(definition).collect()
    }

    fn questions(&self, step: Step) -> Vec<Question> {
        let owned = |(answer, why): (String, &str)| (answer, why.to_owned());
        let rule = self.rule(step);
        if let Some(&variable) = self.changes(step).variables.first() {
            let (name, old, new) = self.name_old_and_new(variable.index(), step);
            let kept = if matches!(rule, StepRule::Fail | StepRule::Restore) {
                "A local is put back however its scope is left."
            } else {
                "That is its value before the step."
            };
            let wrong = [
                (old, kept),
                ("0".to_owned(), "Nothing resets a variable."),
                ("it has no value".to_owned(), "Every variable always has an integer."),
            ];
            let copies = |command: &Command| matches!(command, Command::Assign(_, value) | Command::Newvar(_, value, _) if self.program.expression_text(value) == new);
            // If the answer is written in the command, it is not worth a question.
            if !matches!(rule, StepRule::Fail | StepRule::Restore)
                && copies(self.program.command(self.machine.top(step - 1).command))
            {
                return Vec::new();
            }
            return vec![Question {
                topic: match rule {
                    StepRule::Fail => Topic::Exception,
                    StepRule::Restore => Topic::Shadowing,
                    _ => Topic::Value,
                },
                typed: true,
                prompt: format!("What does {name} become?"),
                right: new,
                wrong: wrong.map(owned).into(),
            }];
        }
        let holds = |test| self.value_before(test, step).is_true();
        let in_order = |holds: bool, [yes, no]: [&'static str; 2]| if holds { [yes, no] } else { [no, yes] };
        let (prompt, [right, wrong]) = match (rule, self.program.command(self.machine.top(step - 1).command))
        {
            (StepRule::If, Command::If(test, ..)) => {
                ("What is pushed?", in_order(holds(test), ["the then branch", "the else branch"]))
            }
            (StepRule::While, Command::While(test, _)) => {
                ("What does the loop do?", in_order(holds(test), ["it runs its body once more", "it ends"]))
            }
            _ => return Vec::new(),
        };
        let wrong = vec![owned((wrong.to_owned(), "Work out the test in the state as it is now."))];
        vec![Question {
            topic: Topic::Branch,
            typed: false,
            prompt: prompt.to_owned(),
            right: right.to_owned(),
            wrong,
        }]
    }

    fn aside(&self, step: Step) -> Vec<String> {
        let machine = &self.machine;
        let program = &*self.program;
        let frame = machine.top(step);
        let state = machine.state_at(step);
        let input =
            machine.unread(step).iter().map(|(_, number)| number.clone()).take(CHAIN_FUEL as usize).collect();
        let mut denotation = Denotation::new(program, input, CHAIN_FUEL, CHAIN_BITS);
        match (frame.role, program.command(frame.command)) {
            _ if frame.depth == 0 && machine.aborted && step == self.last() => {
                vec![format!("⟦c⟧σ₀ = ⟨abort, {}⟩", program.state_text(&state))]
            }
            _ if frame.depth == 0 => vec![format!("⟦c⟧σ₀ = {}", program.state_text(&state))],
            (Role::Handler, Command::Catchin(_, handler)) => {
                vec![format!("⟦{}⟧+ σ = σ", program.text(*handler, Look::line(36)))]
            }
            _ if let Some((variable, old)) = machine.restored_by(frame) => {
                let name = &program.names[variable];
                let old = old.text(40);
                vec![format!("(λσ′.[σ′ | {name} : {old}])† σ = [σ | {name} : {old}]")]
            }
            (_, Command::While(..)) => {
                let equation = denotation.equation(frame.command, &state, "σ");
                let meaning = denotation.command(frame.command, state);
                [vec![equation], denotation.chain("σ", &meaning)].concat()
            }
            _ => vec![denotation.equation(frame.command, &state, "σ")],
        }
    }
}
