//! An exercise or an answer, and the excerpts that are cut from it.

use super::outline::{Outline, UnitId, Units};
use crate::oz::compile::Compiled;
use crate::oz::recording::Recompile;
use crate::oz::syntax::tokens::code_tokens;
use crate::trace::{Excerpt, Options, Refusal};

#[derive(Clone)]
pub struct Program {
    /// What `recompile` gives for `options`.
    pub compiled: Compiled,
    pub recompile: Recompile,
    pub options: Options,
}

/// A program with nothing left out.
pub struct Whole {
    pub program: Program,
    pub outline: Outline,
}

/// The name under which trial runs call the procedure at this position of a list.
pub fn alias(position: usize) -> String {
    format!("`tried {position}`")
}

impl Program {
    pub fn new(recompile: &Recompile, options: Options) -> Result<Program, Refusal> {
        Ok(Program { compiled: recompile(&options)?, recompile: recompile.clone(), options })
    }
}

impl Whole {
    pub fn new(program: Program) -> Whole {
        Whole { outline: Outline::of(&program.compiled), program }
    }

    pub fn tokens(&self, unit: UnitId) -> impl Iterator<Item = &str> {
        code_tokens(self.program.compiled.sources.text(self.outline.span(unit)))
    }

    /// The program with only the `kept` units. Each of the definitions that are `tried` gets an alias.
    pub fn excerpt(&self, kept: &Units, tried: &[UnitId]) -> Result<Program, Refusal> {
        let aliases =
            tried.iter().enumerate().map(|(position, &unit)| (self.outline.span(unit), alias(position)));
        let excerpt = Excerpt { left_out: self.outline.text_outside(kept), aliases: aliases.collect() };
        if excerpt == Excerpt::default() {
            return Ok(self.program.clone());
        }
        Program::new(&self.program.recompile, Options { excerpt, ..self.program.options.clone() })
    }
}
