//! The mutable store μ: the rules for cells and ports (sections 5.1 and 6.3 of the book), and tables.

use super::{Expected, Machine, Outcome, Reason};
use crate::oz::store::{Entity, Keyed, Tag, Value};
use crate::source::Assured;
use crate::trace::{ThreadId, Versions};

impl Machine {
    /// Adds an entity to μ.
    pub fn create(&mut self, entity: Entity) -> Value {
        let value = self.store.new_entity(entity);
        self.history.mutable.push((self.now, value));
        self.history.has_mutable = true;
        self.written(value);
        value
    }

    pub fn written(&mut self, entity: Value) {
        self.history.writes.push((self.now, entity));
    }

    /// `{NewCell X C}` creates a name n, adds n : E(X) to μ, and binds E(C) to n.
    pub fn new_cell(&mut self, content: Value) -> Value {
        self.create(Entity::Cell(Versions::new(self.now, content)))
    }

    /// `{Exchange C X Y}` gives the cell's old content, and makes E(Y) the new one.
    /// Without a new content it is `@C`. `D#K` stands for an entry of a dictionary or array.
    pub fn exchange(&mut self, cell: Value, new: Option<Value>) -> Outcome<Value> {
        let cell = self.determined(cell)?;
        let now = self.now;
        if let &[table, key] = self.store.fields(cell)
            && self.store.label(cell) == Some(Value::PAIR)
        {
            return match new {
                Some(new) => self.put(table, key, new),
                None => self.select(table, key),
            };
        }
        let Some(Entity::Cell(versions)) = self.store.entity_mut(cell) else {
            return Err(self.type_error(Expected::Cell.words(), cell));
        };
        let old = versions.latest().copied().assured("a cell is made with a content").unwrap_or(Value::UNIT);
        if let Some(new) = new {
            versions.set(now, new);
            self.written(cell);
        }
        Ok(old)
    }

    /// `{NewPort S P}` creates a name n, adds n : E(S) to μ, and binds E(P) to n.
    /// From then on only the port can bind the end of the stream.
    pub fn new_port(&mut self, stream: Value) -> Outcome<Value> {
        let mut end = self.store.resolve(stream);
        if end.is(Tag::Variable) && !self.is_read_only(end) {
            self.protect(end);
        } else {
            self.ready_for(Some(end))?;
            end = self.stream_end();
            self.unify(stream, end)?;
        }
        Ok(self.create(Entity::Port(Versions::new(self.now, end))))
    }

    /// `{Send P X}` binds the end of the stream to E(X)|s, where s is new, and makes s the end in μ.
    pub fn send(&mut self, port: Value, message: Value) -> Outcome<()> {
        let port = self.determined(port)?;
        let now = self.now;
        let Some(Entity::Port(versions)) = self.store.entity(port) else {
            return Err(self.type_error("a port", port));
        };
        let old = versions.latest().copied().assured("a port is made with a stream").unwrap_or(Value::NIL);
        let new = self.stream_end();
        if let Some(Entity::Port(versions)) = self.store.entity_mut(port) {
            versions.set(now, new);
        }
        let pair = self.store.cons(message, new);
        self.bind(old, pair);
        self.written(port);
        Ok(())
    }

    fn stream_end(&mut self) -> Value {
        let end = self.store.new_variable(self.constants.stems.stream, self.now);
        self.protect(end);
        end
    }

    /// `D.K := V` in a dictionary or an array. Gives the old value, or `unit` for a new key.
    pub fn put(&mut self, table: Value, key: Value, value: Value) -> Outcome<Value> {
        let table = self.determined(table)?;
        let key = self.feature(key)?;
        let now = self.now;
        let old = match self.store.entity(table) {
            Some(Entity::Array(_)) => self.select(table, key)?,
            Some(Entity::Dictionary(entries)) => entries.get(key).unwrap_or(Value::UNIT),
            _ => return Err(self.type_error(Expected::Table.words(), table)),
        };
        let keyed = match self.store.entity(table) {
            Some(Entity::Array(array)) => Some(&array.written),
            Some(Entity::Dictionary(entries)) => Some(&**entries),
            _ => None,
        };
        let growth = keyed.filter(|keyed| keyed.is_full_for(key)).map_or(0, Keyed::bytes);
        if growth > 0 {
            self.reserve(2 * growth)?;
        }
        match self.store.entity_mut(table) {
            Some(Entity::Array(array)) => array.written.set(key, value, now),
            Some(Entity::Dictionary(entries)) => entries.set(key, value, now),
            _ => {}
        }
        self.store.loose_bytes += growth;
        self.written(table);
        Ok(old)
    }

    /// Takes a lock, or waits for it. Gives false if the running thread has it already.
    pub fn lock(&mut self, lock: Value) -> Outcome<bool> {
        let lock = self.determined(lock)?;
        let thread = self.running();
        let Some(Entity::Lock(versions)) = self.store.entity(lock) else {
            return Err(self.type_error("a lock", lock));
        };
        match versions.latest().copied().flatten() {
            Some((holder, _)) if holder == thread => Ok(false),
            Some((_, released)) => Err(self.wait(Reason::Lock(lock), &[released])),
            None => {
                let released = self.hidden_variable();
                self.set_holder(lock, Some((thread, released)));
                Ok(true)
            }
        }
    }

    pub fn holder(&self, lock: Value) -> Option<(ThreadId, Value)> {
        match self.store.entity(self.store.resolve(lock))? {
            Entity::Lock(versions) => *versions.latest()?,
            _ => None,
        }
    }

    pub fn unlock(&mut self, lock: Value) {
        if let Some((_, released)) = self.holder(lock) {
            self.set_holder(self.store.resolve(lock), None);
            self.bind(released, Value::UNIT);
        }
    }

    fn set_holder(&mut self, lock: Value, holder: Option<(ThreadId, Value)>) {
        if let Some(Entity::Lock(versions)) = self.store.entity_mut(lock) {
            versions.set(self.now, holder);
        }
        self.written(lock);
    }
}
