//! Fits the values and stores of a written state to the machine's.

use rustc_hash::FxHashSet;

use super::fit::{Fit, Fitter, Misfit, Stage, Why};
use super::read::{is_short_name, normalised_word, stem, tokens_of};
use super::stacks::LONGEST_TEXT;
use super::written::{self, Item, Set, State, Token, Written};
use crate::oz::kernel::Base;
use crate::oz::kernel::print::Writer;
use crate::oz::store::{Entity, Tag, Value};
use crate::source::text::cut;
use crate::source::{Assured, Span, descend};
use crate::trace::Layout;

/// A name that no environment explains is looked for among this many of the newest variables.
const MOST_SEARCHED: usize = 4000;

impl Fitter<'_> {
    /// Whether the program's text declares an identifier of this name anywhere.
    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.vocabulary.declared.contains(name)
    }

    pub(super) fn is_library_variable(&self, value: Value) -> bool {
        value.is(Tag::Variable) && self.machine.store().variable(value).in_library()
    }

    fn is_literally(&self, word: &str, value: Value) -> bool {
        let value = self.machine.store().resolve_at(value, self.step);
        let simple = !value.is(Tag::Variable) && !value.is(Tag::Record);
        simple
            && normalised_word(&self.machine.anonymous_text(value, self.step, usize::MAX)).trim_matches('\'')
                == word.trim_matches('\'')
    }

    /// An identifier maps to this very variable, not to one that is merely equal to it.
    pub(super) fn maps_to(&mut self, name: &str, value: Value, span: Span, identifier: &str) -> Fit {
        let direct = !value.is(Tag::Variable) || self.is_library_variable(value);
        if direct && self.is_literally(name, value) {
            return Ok(());
        } else if !name.starts_with(char::is_alphabetic) {
            return self.misfit(
                Stage::Environment,
                span,
                format!("{identifier} maps to a variable; its value is in the store"),
            );
        }
        let why = match (self.naming.values.get(name), self.naming.names.get(&value)) {
            (Some(&known), _) if known == value || (direct && self.same(known, value)) => None,
            (None, other) if other.is_none() || direct => {
                self.naming.add(name, value);
                None
            }
            (_, Some(other)) => Some(format!("{identifier} maps to {other} here, not to {name}")),
            (_, None) => Some(format!(
                "{identifier} maps to a new variable here, but {name} is the name of an older one"
            )),
        };
        self.used.push((name.to_owned(), span));
        why.map_or(Ok(()), |why| self.misfit(Stage::Environment, span, why))
    }

    fn same(&self, one: Value, other: Value) -> bool {
        self.machine.store().resolve_at(one, self.step) == self.machine.store().resolve_at(other, self.step)
    }

    fn describe(&self, value: Value) -> String {
        match self.machine.store().resolve_at(value, self.step) {
            unbound if unbound.is(Tag::Variable) => "unbound".to_owned(),
            value => self.machine.anonymous_text(value, self.step, 60),
        }
    }

    pub(super) fn value(&mut self, written: &written::Value, value: Value, stage: Stage) -> Fit {
        let machine = self.machine;
        let store = self.machine.store();
        let resolved = store.resolve_at(value, self.step);
        let wrong =
            |this: &Self| this.wrong_value(stage, written.span, format!("{} here", this.describe(value)));
        self.spend(1, written.span)?;
        descend(|| match &written.written {
            Written::Anything => Ok(()),
            Written::Unbound if resolved.is(Tag::Variable) => Ok(()),
            Written::Word(word) if self.is_literally(word, value) => Ok(()),
            Written::Word(name) if name.starts_with(char::is_alphabetic) => {
                match self.naming.values.get(name) {
                    Some(&known) if self.same(known, value) => {}
                    Some(_) => return wrong(self),
                    None if !self.vocabulary.variables.contains(name)
                        && (!is_short_name(name) || self.vocabulary.program.all.contains(name)) =>
                    {
                        return wrong(self);
                    }
                    // A new name is given to the first variable without a name on the way to the value.
                    None => {
                        let chain = std::iter::successors(Some(value), |it| {
                            it.is(Tag::Variable).then(|| store.variable(*it).binding(self.step))?
                        });
                        let unnamed = chain.filter(|it| !self.naming.names.contains_key(it)).find(|it| {
                            !value.is(Tag::Variable) || it.is(Tag::Variable) || it.is(Tag::Entity)
                        });
                        let Some(unnamed) = unnamed.or((!value.is(Tag::Variable)).then_some(value)) else {
                            return wrong(self);
                        };
                        self.naming.add(name, unnamed);
                    }
                }
                self.used.push((name.clone(), written.span));
                Ok(())
            }
            Written::Angled if matches!(resolved.tag(), Tag::Entity | Tag::Primitive | Tag::Closure) => {
                Ok(())
            }
            Written::List(parts) => {
                let mut rest = value;
                for (index, element) in parts.iter().enumerate() {
                    match store.as_cons(store.resolve_at(rest, self.step)) {
                        _ if index + 1 == parts.len() => self.value(element, rest, stage)?,
                        Some((head, tail)) => rest = self.value(element, head, stage).map(|()| tail)?,
                        None => return wrong(self),
                    }
                }
                Ok(())
            }
            Written::Record(label, fields) => {
                let items = store.items(resolved);
                let mut position = 0;
                let open = fields.iter().any(|(_, field)| matches!(field.written, Written::Anything));
                if !resolved.is(Tag::Record)
                    || !store.label(resolved).is_some_and(|own| self.is_literally(label, own))
                    || (!open && items.len() != fields.len())
                {
                    return wrong(self);
                }
                for (feature, field) in fields.iter().take_while(|(feature, field)| {
                    feature.is_some() || !matches!(field.written, Written::Anything)
                }) {
                    position += usize::from(feature.is_none());
                    let feature = feature.clone().unwrap_or_else(|| position.to_string());
                    let Some(&(_, own)) = items.iter().find(|(own, _)| self.is_literally(&feature, *own))
                    else {
                        return wrong(self);
                    };
                    self.value(field, own, stage)?;
                }
                Ok(())
            }
            Written::Closure(text, context)
                if let Some(procedure) = machine.closure(machine.code(), resolved) =>
            {
                let mut writer = Writer::new(machine.code(), store, Layout::Line, LONGEST_TEXT);
                writer.procedure(store.code_of(resolved), true);
                let source = tokens_of(&cut(self.compiled.sources.text(procedure.span), LONGEST_TEXT));
                // `proc {P X}` may be written `proc {$ X}`, and the `$` is no token.
                let anonymous: Vec<Token> =
                    source.iter().take(1).chain(source.iter().skip(2)).cloned().collect();
                self.spend(10 * source.len(), written.span)?;
                let forms = [tokens_of(&writer.finish()), source, anonymous];
                let rest_is_free = [&text[..], &[Token::Anything]].concat();
                let text = if text.len() == 1 { &rest_is_free } else { text };
                if !forms
                    .iter()
                    .any(|form| self.abbreviates(text, &form.iter().collect::<Vec<_>>(), &[]).is_some())
                {
                    return self.wrong_value(
                        stage,
                        written.span,
                        "not the text of that procedure".to_owned(),
                    );
                }
                self.fitted += 1;
                let context = self.environment(
                    context,
                    &machine.contextual_environment(resolved),
                    "contextual environment",
                );
                context.map_err(|misfit| Misfit { stage, ..misfit })
            }
            Written::Closure(..) if resolved.is(Tag::Primitive) => Ok(()),
            _ => wrong(self),
        })
    }

    pub(super) fn stores(&mut self, state: &State) -> Fit {
        let store = &state.store;
        self.spend(store.items.len() * (1 + store.items.len() / 8), store.span)?;
        let is_for_library = |item: &&Item| item.name().is_some_and(|name| self.is_library_entry(name));
        let mut left: Vec<&[written::Value]> =
            store.items.iter().filter(|item| !is_for_library(item)).map(|item| &item.values[..]).collect();
        let listed: FxHashSet<&str> =
            left.iter().copied().flatten().filter_map(|value| value.written.word()).collect();
        self.entries(&mut left)?;
        state.tables.iter().try_for_each(|table| self.table(table))?;
        self.entries(&mut left)?;
        // People leave out a procedure, since it is long and never changes.
        let is_procedure = |value| self.machine.store().resolve_at(value, self.step).is(Tag::Closure);
        let needs_entry = |name: &String| {
            self.naming.values.get(name).is_some_and(|&value| {
                !value.is(Tag::Entity) && !self.is_library_variable(value) && !is_procedure(value)
            })
        };
        if let Some((name, span)) = self
            .used
            .iter()
            .find(|(name, _)| !store.partial && !listed.contains(&**name) && needs_entry(name))
        {
            return self.misfit(Stage::Store, *span, format!("the store lacks {name}"));
        }
        // The remaining entries have never been in a written environment. Each must be some variable of the
        // machine, but later states need not give that name to the same one.
        let known = self.naming.order.len();
        left.sort_by_key(|values| {
            values[0].written.word().is_some_and(|name| self.vocabulary.tied.contains(&stem(name)))
        });
        while let Some(values) = left.pop() {
            let name = values[0].written.word().assured("an entry starts with a name").unwrap_or_default();
            let identifier = Some(stem(name))
                .filter(|stem| self.vocabulary.tied.contains(stem) && !self.vocabulary.mapped.contains(name));
            let store = self.machine.store();
            let is_named_so = |it: &Value| {
                identifier.as_ref().is_none_or(|own| *own == stem(store.name_of(store.variable(*it)).stem))
            };
            let variables = (0..self.machine.store().variables_until(self.step))
                .rev()
                .map(|index| Value::new(Tag::Variable, index));
            let unnamed: Vec<_> = variables
                .take(MOST_SEARCHED)
                .filter(|it| !self.naming.names.contains_key(it) && is_named_so(it))
                .collect();
            self.spend(
                store.variables_until(self.step).min(MOST_SEARCHED) + unnamed.len() * left.len(),
                values[0].span,
            )?;
            let fit = self.any(unnamed, |this, variable| {
                this.naming.add(name, variable);
                let mut rest = [&left[..], &[values]].concat();
                this.entries(&mut rest).map(|()| left = rest)
            });
            let is_closure = matches!(values.last().map(|it| &it.written), Some(Written::Closure(..)));
            match fit {
                Some(Ok(())) => {}
                Some(Err(inner)) if is_closure || identifier.is_some() => return Err(inner),
                _ => {
                    let why = format!("there is no such variable as {name} here");
                    return self.misfit(Stage::Store, values[0].span, why);
                }
            }
        }
        self.naming.truncate(known);
        Ok(())
    }

    /// Whether a name in the store is for something of the library, as `browse` is.
    fn is_library_entry(&self, name: &str) -> bool {
        let capitalised: String =
            name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect();
        let is_named_after = self.compiled.library.has(&capitalised)
            && !self.is_declared(&capitalised)
            && !self.vocabulary.mapped.contains(name);
        !self.naming.values.contains_key(name)
            && (is_named_after || self.vocabulary.for_library.contains(name))
    }

    /// Checks and removes the entries whose variables are known. Checking one entry may make more variables
    /// known.
    fn entries(&mut self, left: &mut Vec<&[written::Value]>) -> Fit {
        let mut unbound: Vec<(String, Value)> = Vec::new();
        let variable = |this: &Self, value: &written::Value| match &value.written {
            Written::Word(name) => this.naming.values.get(name).map(|&variable| (name.clone(), variable)),
            _ => None,
        };
        let aliased = |name: &str, all: &[&[written::Value]]| {
            all.iter()
                .any(|values| values.len() > 1 && values.iter().any(|it| it.written.word() == Some(name)))
        };
        let all = left.clone();
        while let Some((index, (name, value))) =
            left.iter().enumerate().find_map(|(index, values)| Some((index, variable(self, &values[0])?)))
        {
            let values = left.remove(index);
            let resolved = self.machine.store().resolve_at(value, self.step);
            if values.len() == 1 && !resolved.is(Tag::Variable) && !value.is(Tag::Entity) {
                return self.misfit(
                    Stage::Store,
                    values[0].span,
                    format!("{name} is bound to {} here", self.describe(value)),
                );
            } else if let Some((other, _)) = unbound.iter().find(|(other, same)| {
                values.len() == 1 && *same == resolved && !aliased(&name, &all) && !aliased(other, &all)
            }) {
                return self.misfit(
                    Stage::Store,
                    values[0].span,
                    format!("{name} and {other} have been made one: write {name} = {other}"),
                );
            }
            unbound.extend((values.len() == 1).then(|| (name.clone(), resolved)));
            for written in &values[1..] {
                let fit = self.value(written, value, Stage::Store);
                fit.map_err(|misfit| match &misfit.why {
                    Why::ValueIs(what) if misfit.span == written.span => {
                        Misfit { why: Why::Sentence(format!("{name} is {what}")), ..misfit }
                    }
                    _ => misfit,
                })?;
            }
            self.fitted += 1;
        }
        Ok(())
    }

    /// Each trigger and each cell that is listed must be in τ or μ.
    fn table(&mut self, table: &Set) -> Fit {
        let machine = self.machine;
        let step = self.step;
        for Item { key, values } in &table.items {
            let fit = match (key, &values[0].written) {
                (None, Written::Record(label, parts))
                    if label == "trig"
                        && let [(_, procedure), (_, variable)] = &parts[..] =>
                {
                    let waiting = machine.triggers(step).map(|(_, trigger)| trigger);
                    self.any(waiting, |this, trigger| {
                        this.value(variable, trigger.variable, Stage::Store)
                            .and_then(|()| this.value(procedure, trigger.procedure, Stage::Store))
                    })
                }
                (Some(key), _) if !self.has_other_entities() => {
                    let cells = machine.history().mutable(step).iter().filter_map(|&(_, cell)| match machine
                        .store()
                        .entity(cell)?
                    {
                        Entity::Cell(contents) | Entity::Port(contents) => Some((cell, contents.at(step)?.1)),
                        _ => None,
                    });
                    self.any(cells, |this, (cell, content)| {
                        this.value(key, cell, Stage::Store)?;
                        this.fitted += 1;
                        this.value(&values[0], content, Stage::Store)
                    })
                }
                _ => continue,
            };
            fit.unwrap_or_else(|| {
                self.misfit(Stage::Store, values[0].span, "the machine has no such entry here")
            })?;
        }
        Ok(())
    }

    /// Objects, arrays and dictionaries have no notation on the slides, so a μ with one of them is not compared.
    fn has_other_entities(&self) -> bool {
        let mut entities = self
            .machine
            .history()
            .mutable(self.machine.now())
            .iter()
            .filter_map(|&(_, value)| self.machine.store().entity(value));
        entities.any(|entity| !matches!(entity, Entity::Cell(_) | Entity::Port(_)))
    }
}
