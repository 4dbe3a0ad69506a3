//! The proof that a loop never ends, by induction over its rounds.
//!
//! A round runs from one call to a later one, made by the same statement before the first has returned. The
//! two calls suggest how each argument [drifts](Drift). The recorded steps between them are then read once
//! more, with drifts in place of values. If no step could go another way in a later round, and the second call
//! gets arguments that drift as was supposed, then every round is followed by another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::drift::{Drift, Sample};
use crate::oz::kernel::{Form, Operand, Place};
use crate::oz::machine::{Machine, SemanticStatement};
use crate::oz::store::{Entity, Tag, Value};
use crate::source::descend;
use crate::trace::{Step, ThreadId};

/// How often a guess that a round does not keep is replaced by a weaker one.
const MOST_GUESSES: usize = 4;
/// Nothing is known of what lies deeper than this in a value that the round has built.
pub const DEEPEST: usize = 200;

/// A round that is followed by others for as long as nothing outside its thread changes the store.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    pub thread: ThreadId,
    pub first_call: Step,
    pub next_call: Step,
    /// Whether the two calls have the same values.
    pub repeats: bool,
    /// The first step that tests a number which changes.
    pub test: Option<Step>,
    /// The first step that looks at something which another thread could change.
    pub poll: Option<Step>,
    /// Whether it has any `if` or `case`, and whether it binds a part of its result.
    pub branches: bool,
    pub builds: bool,
    pub prints: bool,
    pub sleeps: bool,
    pub writes: bool,
}

/// Why there is no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Unknown,
    /// A value that the round tests is coming nearer to one that gives another answer.
    NearsAnEnd,
}

pub type Proved<T> = Result<T, Doubt>;

pub fn require(condition: bool) -> Proved<()> {
    if condition { Ok(()) } else { Err(Doubt::Unknown) }
}

/// A cell, or the entry of an object, an array or a dictionary.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Location {
    pub entity: Value,
    pub key: Option<Value>,
}

/// What is supposed of the start of every round.
#[derive(Clone, PartialEq)]
pub struct Guess {
    /// The drift of the procedure, and then that of each argument.
    operands: Vec<Drift>,
    locations: FxHashMap<Location, Drift>,
}

impl Guess {
    pub fn of(machine: &Machine, first_call: Step, next_call: Step) -> Guess {
        let before = samples(machine, first_call);
        let after = samples(machine, next_call);
        let operands = before.zip(after).map(|(before, after)| Drift::guess(&machine.store, before, after));
        Guess { operands: operands.collect(), locations: FxHashMap::default() }
    }

    pub fn repeats(&self) -> bool {
        self.operands.iter().all(Drift::repeats)
    }
}

fn operands(machine: &Machine, step: Step) -> Vec<Operand> {
    machine.code.statement(machine.history.popped(step).statement).form.operands()
}

fn samples(machine: &Machine, call: Step) -> impl Iterator<Item = Sample> {
    let frame = machine.history.popped(call);
    let sample = move |operand| Sample { value: machine.lookup(frame, &operand), state: call };
    operands(machine, call).into_iter().map(sample)
}

/// One reading of a round. Whatever its tables lack is the same in every round.
pub struct Proof<'m> {
    pub machine: &'m Machine,
    pub round: Round,
    /// Whether no other thread has moved since the round began, or can move later.
    pub is_alone: bool,
    guess: Guess,
    pub slots: FxHashMap<usize, Drift>,
    /// What the closures of the round have captured, by position in the store.
    pub captured: FxHashMap<u32, Drift>,
    /// The variables that the round has bound.
    pub variables: FxHashMap<Value, Drift>,
    /// The locations that it has written.
    pub locations: FxHashMap<Location, Drift>,
    /// The [fresh](Drift::Fresh) variables that the first call was given. Once one of them is bound, old values
    /// can lead to new ones, so no later step may walk through a value.
    pub results: FxHashSet<Value>,
    /// How many more steps and parts of values may be read.
    budget: &'m mut usize,
}

/// `steps` are those of one thread, from the first call to the next.
pub fn prove(machine: &Machine, steps: &[Step], is_alone: bool, budget: &mut usize) -> Proved<Round> {
    let &[first_call, .., next_call] = steps else { return Err(Doubt::Unknown) };
    let thread = machine.history.thread(first_call);
    let mut guess = Guess::of(machine, first_call, next_call);
    for _ in 0..MOST_GUESSES {
        let mut proof = Proof {
            machine,
            round: Round {
                thread,
                first_call,
                next_call,
                repeats: guess.repeats(),
                test: None,
                poll: None,
                branches: false,
                builds: false,
                prints: false,
                sleeps: false,
                writes: false,
            },
            is_alone: is_alone && machine.history.is_unbroken_since(first_call),
            guess,
            slots: FxHashMap::default(),
            captured: FxHashMap::default(),
            variables: FxHashMap::default(),
            locations: FxHashMap::default(),
            results: FxHashSet::default(),
            budget,
        };
        guess = proof.read(steps)?;
        if guess == proof.guess {
            return Ok(proof.round);
        }
    }
    Err(Doubt::Unknown)
}

impl Proof<'_> {
    /// Reads the round once. Gives the part of the guess that the round keeps.
    fn read(&mut self, steps: &[Step]) -> Proved<Guess> {
        let machine = self.machine;
        let Round { thread, first_call, next_call, .. } = self.round;
        require(!machine.history.is_disturbed_since(first_call, thread))?;
        let given = self.guess.operands.clone();
        self.results = self.fresh_variables(first_call, &given)?;
        self.apply(first_call, &given, machine.history.popped(steps[1]))?;
        for pair in steps[1..].windows(2) {
            self.spend()?;
            self.step(pair[0], machine.history.popped(pair[1]))?;
        }
        let found = self.operand_drifts(next_call)?;
        let operands: Vec<Drift> =
            given.iter().zip(&found).map(|(given, found)| given.widened(found)).collect();
        let passed = self.fresh_variables(next_call, &operands)?;
        require(passed.iter().all(|&variable| self.is_local(variable)))?;
        let widened = |(location, guess): (&Location, &Drift)| {
            (*location, guess.widened(self.locations.get(location).unwrap_or(guess)))
        };
        Ok(Guess { operands, locations: self.guess.locations.iter().map(widened).collect() })
    }

    /// The variables of a call that are supposed to be fresh. No two may be the same.
    fn fresh_variables(&self, call: Step, drifts: &[Drift]) -> Proved<FxHashSet<Value>> {
        let store = &self.machine.store;
        let mut pending: Vec<(Value, &Drift)> =
            samples(self.machine, call).map(|it| it.value).zip(drifts).collect();
        let mut fresh = FxHashSet::default();
        while let Some((value, drift)) = pending.pop() {
            let value = store.resolve_at(value, call);
            match drift {
                Drift::Fresh => require(fresh.insert(value))?,
                Drift::Fields(fields) => {
                    pending.extend(store.fields(value).iter().copied().zip(fields.iter()))
                }
                _ => {}
            }
        }
        Ok(fresh)
    }

    fn spend(&mut self) -> Proved<()> {
        *self.budget = self.budget.checked_sub(1).ok_or(Doubt::Unknown)?;
        Ok(())
    }

    pub fn form(&self, step: Step) -> &Form {
        &self.machine.code.statement(self.machine.history.popped(step).statement).form
    }

    /// Whether the round has made a variable.
    pub fn is_local(&self, variable: Value) -> bool {
        let created = self.machine.store.variable(variable).created;
        created > self.round.first_call && self.machine.history.thread(created) == self.round.thread
    }

    /// What an operand of a step is, just before that step.
    pub fn value(&self, step: Step, operand: &Operand) -> Value {
        let frame = self.machine.history.popped(step);
        self.machine.store.resolve_at(self.machine.lookup(frame, operand), step - 1)
    }

    /// How an operand of a step drifts, just before that step.
    pub fn drift(&mut self, step: Step, operand: &Operand) -> Proved<Drift> {
        let frame = self.machine.history.popped(step);
        let value = self.machine.lookup(frame, operand);
        self.current(&self.carried(frame, operand), Sample { value, state: step - 1 }, 0)
    }

    pub fn operand_drifts(&mut self, step: Step) -> Proved<Vec<Drift>> {
        self.form(step).operands().iter().map(|operand| self.drift(step, operand)).collect()
    }

    /// The drift with which an identifier got its value.
    pub fn carried(&self, frame: SemanticStatement, operand: &Operand) -> Drift {
        let known = match operand.place {
            Place::Slot(slot) => self.slots.get(&frame.activation.slot(slot)),
            Place::Captured(position) => self.captured.get(&(self.machine.context_of(frame) + position)),
            Place::Constant(_) => None,
        };
        known.cloned().unwrap_or(Drift::Same)
    }

    /// Brings a drift up to date with the bindings that the round has made since it was found.
    pub fn current(&mut self, carried: &Drift, sample: Sample, depth: usize) -> Proved<Drift> {
        let store = &self.machine.store;
        let value = store.resolve_at(sample.value, sample.state);
        match carried {
            Drift::Fields(_) if depth > DEEPEST => Ok(Drift::Unknown),
            Drift::Fields(fields) => {
                let field = |(drift, &value): (&Drift, &Value)| {
                    self.spend()?;
                    self.current(drift, Sample { value, ..sample }, depth + 1)
                };
                descend(|| fields.iter().zip(store.fields(value)).map(field).collect::<Proved<_>>())
                    .map(Drift::record)
            }
            Drift::Same | Drift::Fresh => {
                let mut chain = store.chain(sample.value, sample.state);
                if let Some((variable, drift)) =
                    chain.find_map(|(it, _)| Some((it, self.variables.get(&it)?)))
                {
                    let drift = self.current(&drift.clone(), Sample { value, ..sample }, depth)?;
                    if drift == Drift::Same {
                        self.variables.remove(&variable);
                    }
                    Ok(drift)
                } else if self.results.contains(&value) {
                    // The next round has its own, but not on a way that is the same in every round.
                    Ok(if *carried == Drift::Fresh { Drift::Fresh } else { Drift::Unknown })
                } else if value.is(Tag::Variable) && self.is_local(value) {
                    Ok(Drift::Fresh)
                } else {
                    Ok(Drift::Same)
                }
            }
            _ => Ok(carried.clone()),
        }
    }

    /// How the content of a location drifts, just before a step.
    pub fn content(&mut self, step: Step, location: Location) -> Proved<Drift> {
        let machine = self.machine;
        let sample = |state: Step| {
            let value = match (machine.store.entity(location.entity), location.key) {
                (Some(Entity::Cell(versions)), None) => versions.at(state).map(|&(_, value)| value),
                (Some(Entity::Object(object)), Some(key)) => object.attributes.at(key, state),
                (Some(Entity::Dictionary(table)), Some(key)) => table.at(key, state),
                (Some(Entity::Array(array)), Some(key)) => {
                    array.written.at(key, state).or(Some(array.initial))
                }
                _ => None,
            };
            Sample { value: value.unwrap_or(Value::ABSENT), state }
        };
        let before = sample(self.round.first_call);
        let after = sample(self.round.next_call);
        // Whether a dictionary has a key decides what reading it does.
        require((before.value == Value::ABSENT) == (after.value == Value::ABSENT))?;
        let guess = self.guess.locations.entry(location).or_insert_with(|| {
            Some(Drift::guess(&machine.store, before, after))
                .filter(Drift::is_numeric)
                .unwrap_or(Drift::Unknown)
        });
        let carried = self.locations.get(&location).unwrap_or(guess).clone();
        self.current(&carried, sample(step - 1), 0)
    }
}
