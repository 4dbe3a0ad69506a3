//! Unification and entailment, on partial and cyclic values (section 2.8.2 of the book).

use rustc_hash::FxHashMap;

use super::{Interrupt, Machine, Outcome, Reason};
use crate::oz::store::{Store, Tag, Value, Variable};

/// Records already taken to be equal, so that cycles end and shared parts are visited once.
#[derive(Default)]
struct Assumed {
    pairs: usize,
    parents: FxHashMap<Value, Value>,
}

impl Assumed {
    /// The table is used only after so many pairs of records, so that small values are fast.
    const FREE_PAIRS: usize = 32;

    fn root(&mut self, mut value: Value) -> Value {
        while let Some(&parent) = self.parents.get(&value) {
            let above = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(value, above);
            value = above;
        }
        value
    }

    /// Compares one level of two determined values, and queues their fields. Gives false if they clash.
    fn descend(
        &mut self,
        store: &Store,
        left: Value,
        right: Value,
        pending: &mut Vec<(Value, Value)>,
    ) -> bool {
        if !left.is(Tag::Record) || store.shape_of(left) != store.shape_of(right) {
            return store.same_atomic(left, right);
        }
        self.pairs += 1;
        if self.pairs > Assumed::FREE_PAIRS {
            let left = self.root(left);
            let right = self.root(right);
            if left == right {
                return true;
            }
            self.parents.insert(left, right);
        }
        pending.extend(store.fields(left).iter().copied().zip(store.fields(right).iter().copied()).rev());
        true
    }
}

impl Machine {
    /// Unifies two values. If that fails, the bindings that it has made so far stay.
    #[inline(always)]
    pub fn unify(&mut self, left: Value, right: Value) -> Outcome<()> {
        let variable = self.store.resolve(left);
        let value = self.store.resolve(right);
        if variable.is(Tag::Variable) && !value.is(Tag::Variable) && !self.is_read_only(variable) {
            self.bind(variable, value);
            return Ok(());
        }
        self.unify_fully(left, right)
    }

    #[inline(always)]
    pub fn is_read_only(&self, variable: Value) -> bool {
        self.store.variable(variable).has(Variable::READ_ONLY)
    }

    fn unify_fully(&mut self, left: Value, right: Value) -> Outcome<()> {
        let mut assumed = Assumed::default();
        let mut pending = Vec::new();
        let mut next = Some((left, right));
        while let Some(written) = next {
            let left = self.store.resolve(written.0);
            let right = self.store.resolve(written.1);
            let free = |value: Value| value.is(Tag::Variable) && !self.is_read_only(value);
            match (left.is(Tag::Variable), right.is(Tag::Variable)) {
                _ if left == right => {}
                (true, true) if free(left) || free(right) => self.alias(left, right),
                (true, false) if free(left) => self.bind(left, right),
                (false, true) if free(right) => self.bind(right, left),
                (false, false) if assumed.descend(&self.store, left, right, &mut pending) => {}
                (false, false) => {
                    [left, right].into_iter().try_for_each(|side| self.determined(side).map(drop))?;
                    self.scratch.clash = Some([written.0, written.1]);
                    return Err(self.failure(left, right));
                }
                _ => {
                    self.scratch.awaited =
                        [left, right].into_iter().filter(|side| side.is(Tag::Variable)).collect();
                    return Err(Interrupt::Wait(Reason::ReadOnly));
                }
            }
            next = pending.pop();
            self.work += 4;
        }
        Ok(())
    }

    /// `==`. It tries the unification on the side: a clash means false, no binding means true, and
    /// otherwise it waits on every variable that it would have bound.
    pub fn entailed(&mut self, left: Value, right: Value) -> Outcome<bool> {
        let mut assumed = Assumed::default();
        let mut pending = Vec::new();
        let mut next = Some((left, right));
        let mut undecided = Vec::new();
        while let Some(pair) = next {
            let [left, right] = [pair.0, pair.1].map(|side| match self.store.resolve(side) {
                variable if variable.is(Tag::Variable) => assumed.root(variable),
                value => value,
            });
            if left == right {
            } else if left.is(Tag::Variable) || right.is(Tag::Variable) {
                let (variable, other) = if left.is(Tag::Variable) { (left, right) } else { (right, left) };
                assumed.parents.insert(variable, other);
                undecided.extend([variable, other].into_iter().filter(|side| side.is(Tag::Variable)));
            } else if !assumed.descend(&self.store, left, right, &mut pending) {
                return [left, right]
                    .into_iter()
                    .try_for_each(|side| self.determined(side).map(drop))
                    .map(|()| false);
            }
            next = pending.pop();
            self.work += 4;
        }
        if undecided.is_empty() {
            return Ok(true);
        }
        undecided.sort_by_key(|variable| variable.index());
        undecided.dedup();
        self.scratch.awaited = undecided;
        Err(Interrupt::Wait(Reason::Equality))
    }
}
