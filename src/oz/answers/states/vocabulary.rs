//! What the names in an answer are for, as far as its text and the program's tell.

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::{ProgramWords, normalised_word, stem};
use super::written::{Set, State, Written};
use crate::oz::compile::{Compiled, own_binders};
use crate::oz::kernel::{Base, Purpose};
use crate::oz::machine::Machine;
use crate::oz::store::{Tag, Value};
use crate::source::TextOrigin;

#[derive(Default)]
pub struct Vocabulary {
    pub program: ProgramWords,
    /// The identifiers that the program's text declares.
    pub declared: FxHashSet<String>,
    /// The answer's names for variables, and those of them that an environment maps an identifier of the program to.
    pub variables: FxHashSet<String>,
    pub mapped: FxHashSet<String>,
    /// Names for parts of the base environment, such as the `browse` of `Browse → browse`.
    pub for_library: FxHashSet<String>,
    /// The identifiers, in lower case, after which the answer names variables. Unless an environment says otherwise,
    /// `x` and `x2` are then variables of an `X`.
    pub tied: FxHashSet<String>,
}

impl Vocabulary {
    /// `run` is the program's run under the usual scheduler.
    pub fn of_program(compiled: &Compiled, run: &Machine) -> Vocabulary {
        let symbols = &compiled.program.store.symbols;
        let written = own_binders(&compiled.program.code).filter(|binder| binder.purpose == Purpose::Written);
        let declared = written.map(|binder| normalised_word(symbols.text(binder.name))).collect();
        let generated = compiled.generated.iter().map(|name| normalised_word(name));
        let mut program = ProgramWords { all: generated.collect(), has_threads: run.has_threads() };
        let files = compiled.sources.files().iter().filter(|file| file.origin == TextOrigin::Program);
        files.for_each(|file| program.add_text(&file.text));
        Vocabulary { program, declared, ..Vocabulary::default() }
    }

    pub fn add_answer(&mut self, states: &[State], compiled: &Compiled, run: &Machine) {
        for state in states {
            let frames = state.stacks.iter().flat_map(|stack| &stack.frames);
            let values = state.store.items.iter().flat_map(|item| &item.values);
            let contexts = values.filter_map(|value| {
                if let Written::Closure(_, context) = &value.written { Some(context) } else { None }
            });
            frames
                .filter_map(|frame| frame.environment.as_ref())
                .chain(contexts)
                .for_each(|set| self.add_environment(set, compiled));
            self.variables.extend(state.store.items.iter().filter_map(|item| item.name()).map(str::to_owned));
        }
        let store = run.store();
        let mut room = FxHashMap::<String, isize>::default();
        for variable in (0..store.variables_until(run.now()))
            .map(|index| store.variable(Value::new(Tag::Variable, index)))
        {
            *room.entry(stem(store.name_of(variable).stem)).or_default() += 1;
        }
        // With `x1, x2, x3` and only one `X`, the letter is just what the answer calls every variable.
        for name in &self.variables {
            room.entry(stem(name)).and_modify(|room| *room -= 1);
        }
        let declared = self.declared.iter().map(|name| stem(name));
        self.tied = declared.filter(|stem| room.get(stem).is_some_and(|&room| room >= 0)).collect();
    }

    fn add_environment(&mut self, set: &Set, compiled: &Compiled) {
        for item in &set.items {
            let Some((identifier, name)) = item.name().zip(item.values[0].written.word()) else { continue };
            let is_library = compiled.library.has(identifier) && !self.declared.contains(identifier);
            if is_library { &mut self.for_library } else { &mut self.mapped }.insert(name.to_owned());
            self.variables.insert(name.to_owned());
        }
    }
}
