//! A LIS program: its commands in one list, and their text.

use super::expression::{Expression, Integer, State, Variable};
use super::tokens::{Kind, scan};
use crate::source::text::{cut, subscript};
use crate::source::{Diagnostic, Severity, Sources, Span, descend};
use crate::trace::{Layout, Look, Options};

pub type CommandId = u32;

pub enum Command {
    Skip,
    Fail,
    Assign(Variable, Expression),
    Sequence(CommandId, CommandId),
    If(Expression, CommandId, CommandId),
    While(Expression, CommandId),
    Newvar(Variable, Expression, CommandId),
    Catchin(CommandId, CommandId),
    Output(Expression),
    Input(Variable),
}

pub struct Program {
    pub sources: Sources,
    /// A command comes after those inside it, so the last is the whole program.
    pub(super) commands: Vec<(Command, Span)>,
    /// The names of the variables, in alphabetical order.
    pub(super) names: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl Program {
    pub(super) fn root(&self) -> CommandId {
        self.commands.len() as CommandId - 1
    }

    pub(super) fn command(&self, id: CommandId) -> &Command {
        &self.commands[id as usize].0
    }

    pub(super) fn span(&self, id: CommandId) -> Span {
        self.commands[id as usize].1
    }

    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        self.names.binary_search_by(|other| other.as_str().cmp(name)).ok()
    }

    /// The starting state. Every variable is 0, unless `--set` gives it a value.
    pub(super) fn start(&self, options: &Options) -> State {
        let mut state = vec![Integer::ZERO; self.names.len()];
        for (name, value) in &options.set {
            if let Some((variable, value)) = self.variable(name).zip(Integer::parse(value)) {
                state[variable] = value;
            }
        }
        state
    }

    pub fn unknown_settings(&self, options: &Options) -> impl Iterator<Item = Diagnostic> {
        let unknown = options.set.iter().filter(|(name, _)| self.variable(name).is_none());
        unknown.map(|(name, _)| {
            Diagnostic::new(
                Severity::Warning,
                format!("--set names `{name}`, which the program does not use"),
            )
        })
    }

    /// `[x: 1, y: 2]`
    pub(super) fn state_text(&self, state: &State) -> String {
        let pairs =
            self.names.iter().zip(state).take(40).map(|(name, value)| format!("{name}: {}", value.text(200)));
        format!("[{}{}]", pairs.collect::<Vec<_>>().join(", "), if state.len() > 40 { ", …" } else { "" })
    }

    /// An expression as it was written, on one line.
    pub(super) fn expression_text(&self, expression: &Expression) -> String {
        let mut text = String::new();
        let mut end = 0;
        for token in
            scan(self.sources.text(expression.span)).filter(|token| token.kind != Kind::Comment).take(500)
        {
            text.extend([if token.start > end { " " } else { "" }, token.text]);
            end = token.range().end;
        }
        text
    }

    pub(super) fn label(&self, id: CommandId) -> String {
        if id == self.root() {
            "⟨c⟩".to_owned()
        } else {
            format!("⟨c⟩{}", subscript(self.root() - id))
        }
    }

    pub(super) fn text(&self, id: CommandId, look: Look) -> String {
        let mut writer = Writer { program: self, look, indent: 0, out: String::new(), hides: &|_| true };
        writer.part(id);
        cut(&writer.out, look.most).into_owned()
    }

    /// One level of a command, with labels for the compound commands inside it.
    pub(super) fn definition(&self, id: CommandId) -> String {
        self.outline(id, &|_| true)
    }

    /// A command, with labels for those compound commands inside it that it `hides`.
    pub(super) fn outline(&self, id: CommandId, hides: &dyn Fn(CommandId) -> bool) -> String {
        let look = Look::line(2000).with_layout(Layout::Labelled);
        let mut writer = Writer { program: self, look, indent: 0, out: String::new(), hides };
        writer.command(id);
        writer.out
    }
}

struct Writer<'a> {
    program: &'a Program,
    look: Look,
    indent: usize,
    out: String,
    hides: &'a dyn Fn(CommandId) -> bool,
}

impl Writer<'_> {
    fn part(&mut self, id: CommandId) {
        use Command::{Catchin, If, Newvar, Sequence, While};
        if self.look.layout == Layout::Labelled
            && (self.hides)(id)
            && matches!(
                self.program.command(id),
                Sequence(..) | If(..) | While(..) | Newvar(..) | Catchin(..)
            )
        {
            self.out.push_str(&self.program.label(id));
        } else if self.out.len() / 4 <= self.look.most {
            descend(|| self.command(id));
        }
    }

    fn command(&mut self, id: CommandId) {
        let program = self.program;
        let name = |variable: &Variable| &program.names[*variable];
        let expression = |it| program.expression_text(it);
        match program.command(id) {
            Command::Skip => self.out.push_str("skip"),
            Command::Fail => self.out.push_str("fail"),
            Command::Assign(variable, value) => {
                self.out.push_str(&format!("{} := {}", name(variable), expression(value)))
            }
            Command::Output(value) => self.out.push_str(&format!("!{}", expression(value))),
            Command::Input(variable) => self.out.push_str(&format!("?{}", name(variable))),
            Command::Sequence(first, second) => {
                let open_ended = matches!(
                    program.command(*first),
                    Command::Newvar(..) | Command::Catchin(..) | Command::Sequence(..)
                );
                let guarded = open_ended && !(self.look.layout == Layout::Labelled && (self.hides)(*first));
                self.out.push_str(if guarded { "(" } else { "" });
                self.part(*first);
                self.out.push_str(if guarded { ");" } else { ";" });
                self.line();
                self.part(*second);
            }
            Command::If(test, then, otherwise) => {
                self.blocks(&[(&format!("if {} then", expression(test)), *then), ("else", *otherwise)], "fi")
            }
            Command::While(test, body) => {
                self.blocks(&[(&format!("while {} do", expression(test)), *body)], "od")
            }
            Command::Newvar(variable, value, body) => {
                self.blocks(&[(&format!("newvar {} := {} in", name(variable), expression(value)), *body)], "")
            }
            Command::Catchin(body, handler) => self.blocks(&[("catchin", *body), ("with", *handler)], ""),
        }
    }

    fn blocks(&mut self, blocks: &[(&str, CommandId)], closer: &str) {
        for (index, (head, body)) in blocks.iter().enumerate() {
            self.out.push_str(head);
            self.indent += 1;
            self.line();
            self.part(*body);
            self.indent -= 1;
            if index + 1 < blocks.len() || !closer.is_empty() {
                self.line();
            }
        }
        self.out.push_str(closer);
    }

    fn line(&mut self) {
        match self.look.layout {
            Layout::Indented => self.out.extend(["\n", &"  ".repeat(self.indent.min(30))]),
            _ => self.out.push(' '),
        }
    }
}
