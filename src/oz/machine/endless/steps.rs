//! What each step of a round makes of the drifts of its operands. A step that a later round could take in
//! another way ends the proof.

use super::drift::{Drift, Sample, Side, calculate, keeps_its_answer};
use super::round::{DEEPEST, Doubt, Location, Proof, Proved, require};
use crate::oz::kernel::{Case, Form, Operand, Pattern, ProcedureId, Term};
use crate::oz::machine::{Change, Effects, Primitive, Rule, SemanticStatement};
use crate::oz::store::{Entity, Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::{Assured, descend};
use crate::trace::{Step, VariableId};

/// A primitive with any other effect ends the proof.
const UNDERSTOOD: Effects = Effects::WRITER
    .and(Effects::WAIT_SURELY)
    .and(Effects::SLEEP)
    .and(Effects::PRINT)
    .and(Effects::PEEK)
    .and(Effects::SCHEDULE)
    .and(Effects::YIELD)
    .and(Effects::NEW_STATE);

/// Why a step cannot look at values with these drifts.
fn doubt<'d>(drifts: impl IntoIterator<Item = &'d Drift>) -> Doubt {
    if drifts.into_iter().any(|drift| *drift == Drift::Smaller) { Doubt::NearsAnEnd } else { Doubt::Unknown }
}

fn require_same<'d>(drifts: impl IntoIterator<Item = &'d Drift> + Clone) -> Proved<()> {
    if drifts.clone().into_iter().all(|drift| *drift == Drift::Same) { Ok(()) } else { Err(doubt(drifts)) }
}

impl Proof<'_> {
    /// `next` is the frame that the thread's next step pops.
    pub fn step(&mut self, step: Step, next: SemanticStatement) -> Proved<()> {
        let machine = self.machine;
        let rule = machine.rule(step);
        require(rule != Rule::Suspend && !rule.only_pushes())?;
        self.round.branches |= matches!(rule, Rule::If | Rule::Case);
        match &machine.code.statement(machine.history.popped(step).statement).form {
            Form::Skip | Form::Sequence(..) | Form::Local { .. } | Form::Try(..) | Form::Catch { .. } => {
                Ok(())
            }
            Form::Raise(_) | Form::Thread(_) => Err(Doubt::Unknown),
            Form::If { test, .. } => require_same([&self.drift(step, test)?]),
            Form::Case(case) => self.case(step, case, next),
            Form::Bind(left, right) => {
                let is_left_new = self.drift(step, left)? == Drift::Fresh;
                let [target, source] = if is_left_new { [left, right] } else { [right, left] };
                let drift = self.drift(step, source)?;
                self.unify(step, Some(target), drift)
            }
            Form::Value(target, term) => {
                let drift = self.build(step, term)?;
                self.unify(step, Some(target), drift)
            }
            Form::Procedure(target, procedure) => self.create_procedure(step, target, *procedure),
            Form::Operation { operator, operands, result } => {
                let drift = self.operate(step, *operator, operands)?;
                self.unify(step, result.as_ref(), drift)
            }
            Form::Apply { .. } if rule == Rule::Apply => {
                let drifts = self.operand_drifts(step)?;
                self.apply(step, &drifts, next)
            }
            Form::Apply { callee, arguments, .. } => {
                require_same([&self.drift(step, callee)?])?;
                let primitive = machine.primitive(self.value(step, callee)).ok_or(Doubt::Unknown)?;
                let (inputs, result) = arguments.split_at_checked(primitive.inputs).ok_or(Doubt::Unknown)?;
                if let Some(change) = primitive.change {
                    return self.change_with_primitive(step, primitive, change, arguments);
                }
                let drift = self.call_primitive(step, primitive, inputs)?;
                self.unify(step, result.first(), drift)
            }
        }
    }

    /// Follows a step that unifies `target` with a value of this drift. A step without a result has no target.
    fn unify(&mut self, step: Step, target: Option<&Operand>, drift: Drift) -> Proved<()> {
        let store = &self.machine.store;
        let bound: Vec<Value> =
            store.bound_in(step).iter().map(|&index| Value::variable(VariableId(index))).collect();
        let are_local = bound.iter().all(|&variable| self.is_local(variable));
        let Some(target) = target else { return require(are_local) };
        match (self.drift(step, target)?, drift) {
            (Drift::Fresh, Drift::Fresh) => Err(Doubt::Unknown),
            (Drift::Fresh, drift) => {
                let variable = self.value(step, target);
                require(bound == [variable])?;
                if self.results.contains(&variable) {
                    // Another thread could reach the round's variables through the result.
                    require(self.is_alone)?;
                    self.round.builds = true;
                    self.variables.insert(variable, Drift::Unknown);
                } else if drift != Drift::Same {
                    self.variables.insert(variable, drift);
                }
                Ok(())
            }
            (Drift::Same, Drift::Same) => require(bound.is_empty()),
            // `X|Xr = Xs` takes a value apart.
            (Drift::Same, Drift::Fields(fields)) | (Drift::Fields(fields), Drift::Same) => {
                let new = fields.iter().filter(|&field| *field != Drift::Same);
                require(new.clone().all(|field| *field == Drift::Fresh) && new.count() == bound.len())?;
                require(are_local && !self.round.builds)
            }
            (target, drift) => Err(doubt([&target, &drift])),
        }
    }

    fn build(&mut self, step: Step, term: &Term) -> Proved<Drift> {
        let parts = match term {
            Term::Operand(operand) => return self.drift(step, operand),
            Term::Record(_, parts) | Term::List(parts) => parts,
        };
        let parts: Vec<Drift> =
            descend(|| parts.iter().map(|part| self.build(step, part)).collect::<Proved<_>>())?;
        Ok(match term {
            Term::List(_) if parts.len() > DEEPEST && require_same(&parts).is_err() => Drift::Unknown,
            Term::List(_) => {
                let pair = |tail, head| Drift::record(vec![head, tail]);
                parts
                    .into_iter()
                    .rev()
                    .reduce(pair)
                    .assured("a list has at least its tail")
                    .unwrap_or(Drift::Same)
            }
            _ => Drift::record(parts),
        })
    }

    /// Each round makes a closure with the same code. What it captures is looked at when it is called.
    fn create_procedure(&mut self, step: Step, target: &Operand, procedure: ProcedureId) -> Proved<()> {
        let machine = self.machine;
        self.unify(step, Some(target), Drift::Same)?;
        let closure = machine.store.resolve_at(self.value(step, target), step);
        let context = machine.store.context_of(closure);
        for (position, external) in (context..).zip(&machine.code.procedure(procedure).external) {
            self.captured.insert(position, self.carried(machine.history.popped(step), external));
        }
        Ok(())
    }

    /// `drifts` are those of the procedure and its arguments, and `body` is the frame that the call pushes.
    pub fn apply(&mut self, step: Step, drifts: &[Drift], body: SemanticStatement) -> Proved<()> {
        let machine = self.machine;
        let operands = self.form(step).operands();
        let parameters = &machine.procedure_of(body).parameters;
        require_same(&drifts[..1])?;
        if self.value(step, &operands[0]).is(Tag::Closure) {
            let slots = parameters.iter().map(|parameter| body.activation.slot(parameter.slot));
            self.slots.extend(slots.zip(drifts[1..].iter().cloned()));
            return Ok(());
        }
        // A method gets the message as its last parameter. Only the fields of that may differ.
        let last = drifts.len() - 1;
        require_same(&drifts[..last])?;
        match (&drifts[last], parameters.last()) {
            (Drift::Same, _) => Ok(()),
            (Drift::Fields(_), Some(message)) => {
                self.slots.insert(body.activation.slot(message.slot), drifts[last].clone());
                require(machine.declared(body, message) == self.value(step, &operands[last]))
            }
            (drift, _) => Err(doubt([drift])),
        }
    }

    fn case(&mut self, step: Step, case: &Case, next: SemanticStatement) -> Proved<()> {
        let machine = self.machine;
        let subject = self.side(step, &case.subject)?;
        match (&subject.drift, &case.pattern) {
            (Drift::By(_) | Drift::Number, &Pattern::Literal(literal)) if self.is_number(literal) => {
                let literal = Side { drift: Drift::Same, integer: machine.store.as_i64(literal) };
                self.compare(step, Operator::Equal, &subject, &literal)
            }
            (Drift::By(_) | Drift::Number, _) => {
                self.round.test.get_or_insert(step);
                Ok(())
            }
            (Drift::Fields(_), Pattern::Record { open: true, .. }) => Err(Doubt::Unknown),
            (Drift::Same | Drift::Fields(_), pattern) if next.statement == case.then => {
                for (position, binder) in pattern.identifiers() {
                    self.slots.insert(next.activation.slot(binder.slot), subject.drift.field(position));
                }
                Ok(())
            }
            (Drift::Same | Drift::Fields(_), _) => Ok(()),
            (drift, _) => Err(doubt([drift])),
        }
    }

    fn is_number(&self, value: Value) -> bool {
        value.is(Tag::Small) || value.is(Tag::Number)
    }

    fn side(&mut self, step: Step, operand: &Operand) -> Proved<Side> {
        Ok(Side {
            drift: self.drift(step, operand)?,
            integer: self.machine.store.as_i64(self.value(step, operand)),
        })
    }

    fn compare(&mut self, step: Step, operator: Operator, left: &Side, right: &Side) -> Proved<()> {
        if !keeps_its_answer(operator, left, right).ok_or(Doubt::Unknown)? {
            return Err(Doubt::NearsAnEnd);
        }
        self.round.test.get_or_insert(step);
        Ok(())
    }

    /// Gives the drift of the result.
    fn operate(&mut self, step: Step, operator: Operator, operands: &[Operand]) -> Proved<Drift> {
        let sides: Vec<Side> = operands.iter().map(|it| self.side(step, it)).collect::<Proved<_>>()?;
        let values: Vec<Value> = operands.iter().map(|it| self.value(step, it)).collect();
        let drifts = || sides.iter().map(|side| &side.drift);
        match (operator, &sides[..]) {
            (Operator::ReadOnly, _) => Err(Doubt::Unknown),
            (Operator::Access | Operator::Select, _) => {
                require_same(drifts())?;
                self.read_state(step, &values)
            }
            (Operator::Assign | Operator::Put, [place @ .., new]) => {
                require_same(place.iter().map(|side| &side.drift))?;
                self.write_state(step, &values[..place.len()], new.drift.clone())
            }
            _ if require_same(drifts()).is_ok() => Ok(Drift::Same),
            _ if !drifts().all(Drift::is_numeric) => Err(doubt(drifts())),
            (Operator::Negate, [only]) => Ok(Drift::by(only.drift.slope().and_then(i64::checked_neg))),
            // No number is equal to something else.
            (Operator::Equal | Operator::Unequal, _) if !values.iter().all(|&it| self.is_number(it)) => {
                self.round.test.get_or_insert(step);
                Ok(Drift::Same)
            }
            (
                Operator::Equal
                | Operator::Unequal
                | Operator::Less
                | Operator::AtMost
                | Operator::Greater
                | Operator::AtLeast,
                [left, right],
            ) => self.compare(step, operator, left, right).map(|()| Drift::Same),
            (_, [left, right]) => calculate(operator, left, right).ok_or(Doubt::Unknown),
            _ => Err(Doubt::Unknown),
        }
    }

    /// What the first operands of a step name: a cell, or something with entries and a key.
    fn location(&self, values: &[Value]) -> Option<Location> {
        let store = &self.machine.store;
        let is_cell = |value: Value| matches!(store.entity(value), Some(Entity::Cell(_)));
        let has_entries = |value: Value| {
            matches!(store.entity(value), Some(Entity::Object(_) | Entity::Array(_) | Entity::Dictionary(_)))
        };
        match *values {
            [cell] if is_cell(cell) => Some(Location { entity: cell, key: None }),
            // In a method, `@C` is given the object too.
            [object, cell] if store.object(object).is_some() && is_cell(cell) => {
                Some(Location { entity: cell, key: None })
            }
            [entity, key] if has_entries(entity) && (key.is(Tag::Small) || store.is_literal(key)) => {
                Some(Location { entity, key: Some(key) })
            }
            _ => None,
        }
    }

    /// Gives the drift of a field or a content, which a step finds with these values.
    fn read_state(&mut self, step: Step, values: &[Value]) -> Proved<Drift> {
        let store = &self.machine.store;
        let is_selection = matches!(self.form(step), Form::Operation { operator: Operator::Select, .. });
        if is_selection && !matches!(store.entity(values[0]), Some(Entity::Array(_) | Entity::Dictionary(_)))
        {
            let record = match store.entity(values[0]) {
                Some(Entity::Object(object)) => object.features,
                Some(&Entity::Chunk(record)) => record,
                _ => values[0],
            };
            let value = store.field(record, values[1]).ok_or(Doubt::Unknown)?;
            return self.current(&Drift::Same, Sample { value, state: step - 1 }, 0);
        }
        self.round.poll.get_or_insert(step);
        self.content(step, self.location(values).ok_or(Doubt::Unknown)?)
    }

    /// Gives the drift of the old content.
    fn write_state(&mut self, step: Step, values: &[Value], new: Drift) -> Proved<Drift> {
        let location = self.location(values).ok_or(Doubt::Unknown)?;
        let old = self.read_state(step, values)?;
        require(self.is_alone)?;
        self.round.writes = true;
        self.locations.insert(location, if new.is_numeric() { new } else { Drift::Unknown });
        Ok(old)
    }

    /// Gives the drift of the result.
    fn call_primitive(&mut self, step: Step, primitive: &Primitive, inputs: &[Operand]) -> Proved<Drift> {
        let machine = self.machine;
        let effects = primitive.effects;
        let drifts: Vec<Drift> = inputs.iter().map(|it| self.drift(step, it)).collect::<Proved<_>>()?;
        let values: Vec<Value> = inputs.iter().map(|it| self.value(step, it)).collect();
        require(UNDERSTOOD.contains(effects))?;
        self.round.prints |= effects.contains(Effects::PRINT);
        if effects.contains(Effects::PRINT) && !effects.contains(Effects::WAIT) {
            return Ok(Drift::Same);
        }
        require_same(&drifts)?;
        require(!self.round.builds)?;
        if effects.contains(Effects::CHANGE) {
            return self.use_lock(step, &values);
        }
        require(machine.history.written(step).next().is_none())?;
        if effects.intersects(Effects::PEEK | Effects::SCHEDULE) {
            self.peek(step, effects, &values)?;
        } else if effects.contains(Effects::READ) {
            return self.read_with_primitive(step, primitive, &values);
        }
        let is_a_while =
            values.first().is_some_and(|&time| machine.store.as_i64(time).is_none_or(|it| it > 0));
        self.round.sleeps |= effects.contains(Effects::SLEEP) && is_a_while;
        Ok(Drift::Same)
    }

    fn change_with_primitive(
        &mut self,
        step: Step,
        primitive: &Primitive,
        change: Change,
        arguments: &[Operand],
    ) -> Proved<()> {
        let (place, new) = match change {
            Change::Content(new) => (&arguments[..1], new),
            Change::Entry { key, value } => (&arguments[..=key], value),
            Change::Removal { .. } => return Err(Doubt::Unknown),
        };
        // The old content goes to the result, or to the one argument between the place and the new content.
        let old = match &arguments[place.len()..new] {
            [] => arguments.get(primitive.inputs),
            [old] if primitive.effects.contains(Effects::UNIFY) => Some(old),
            _ => return Err(Doubt::Unknown),
        };
        require_same(&place.iter().map(|it| self.drift(step, it)).collect::<Proved<Vec<_>>>()?)?;
        let place: Vec<Value> = place.iter().map(|it| self.value(step, it)).collect();
        let new = self.drift(step, &arguments[new])?;
        let drift = self.write_state(step, &place, new)?;
        self.unify(step, old, drift)
    }

    fn read_with_primitive(&mut self, step: Step, primitive: &Primitive, values: &[Value]) -> Proved<Drift> {
        if primitive.rule == Rule::Exchange && self.location(values).is_some() {
            return self.read_state(step, values);
        }
        // It may read any part of a table, so there must be no change at all.
        if values.iter().any(|value| value.is(Tag::Entity)) || primitive.rule == Rule::Exchange {
            self.round.poll.get_or_insert(step);
            require(
                self.machine.history.last_written(Step::MAX).is_none_or(|(at, _)| at < self.round.first_call),
            )?;
        }
        Ok(Drift::Same)
    }

    /// A round may take a lock and give it back.
    fn use_lock(&mut self, step: Step, values: &[Value]) -> Proved<Drift> {
        let lock = values.first().and_then(|&lock| self.machine.store.entity(lock));
        let Some(Entity::Lock(holders)) = lock else { return Err(Doubt::Unknown) };
        let holder = |state: Step| holders.at(state).map(|&(_, holder)| holder);
        require(self.is_alone && holder(self.round.first_call) == holder(self.round.next_call))?;
        self.round.writes = true;
        self.round.poll.get_or_insert(step);
        Ok(Drift::Same)
    }

    /// What a step has seen of a variable or a thread must still be so.
    fn peek(&mut self, step: Step, effects: Effects, values: &[Value]) -> Proved<()> {
        let &[seen] = values else { return Err(Doubt::Unknown) };
        let sees_only_a_variable = (Effects::PEEK | Effects::SCHEDULE).contains(effects);
        require(self.is_alone || sees_only_a_variable)?;
        require(self.machine.store.resolve(seen) == seen)?;
        if seen.is(Tag::Variable) || !sees_only_a_variable {
            self.round.poll.get_or_insert(step);
        }
        Ok(())
    }
}
