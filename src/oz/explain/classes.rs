//! Which method a message reaches, as far as the text tells.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::evaluate::{Evaluator, Target};
use super::known::Known;
use crate::oz::store::Value;
use crate::source::descend;

#[derive(Default)]
pub struct Class {
    pub name: Option<Value>,
    /// The methods that are written in this class.
    pub own: Vec<Known>,
    /// All its methods by their labels, including the inherited ones.
    pub methods: FxHashMap<Known, Known>,
    /// Whether it is sure to have no other method.
    is_complete: bool,
}

impl Evaluator<'_> {
    pub(super) fn send(&mut self, class: &Known, object: &Known, message: &Known) -> Target {
        let store = &self.program.store;
        let class = self.class(class);
        let label = message.label(store);
        if let Some(method) = class.methods.get(&label) {
            return descend(|| self.apply_method(method, object, message));
        } else if label == Known::Nothing || !class.is_complete {
            return Target::Unknown;
        }
        let is_otherwise =
            |label: &Known| matches!(*label, Known::Constant(it) if store.atom_text(it) == Some("otherwise"));
        match class.methods.iter().find(|(label, _)| is_otherwise(label)) {
            Some((_, method)) => self.apply_method(method, object, &Known::Nothing),
            None => Target::Nowhere,
        }
    }

    fn apply_method(&mut self, method: &Known, object: &Known, message: &Known) -> Target {
        let arguments = [object.clone(), message.clone()];
        self.closure(method).map_or(Target::Unknown, |_| self.apply(method, &arguments))
    }

    pub fn class(&mut self, class: &Known) -> Rc<Class> {
        if let Some(known) = self.classes.get(class) {
            return known.clone();
        }
        // While its methods are being looked for, none is known.
        self.classes.insert(class.clone(), Rc::default());
        let found = Rc::new(descend(|| self.read_class(class)).unwrap_or_default());
        self.classes.insert(class.clone(), found.clone());
        found
    }

    fn read_class(&mut self, class: &Known) -> Option<Class> {
        let store = &self.program.store;
        let (call, instance) = match *class {
            Known::Class(call, instance) => (call, instance),
            Known::Constant(value) => {
                let class = store.class(value)?;
                let methods = class
                    .methods
                    .iter()
                    .map(|(&label, &(it, _))| (Known::Constant(label), Known::Constant(it)));
                return Some(Class {
                    name: class.name,
                    own: Vec::new(),
                    methods: methods.collect(),
                    is_complete: true,
                });
            }
            _ => return None,
        };
        let &[name, parents, _, _, _, methods, _] = &self.reading.call(call).arguments[..] else {
            return None;
        };
        let name = if let Known::Constant(name) = self.value(name, instance) { Some(name) } else { None };
        let parents = self.value(parents, instance).elements(store);
        let mut found = Class { name, is_complete: parents.is_some(), ..Class::default() };
        for parent in parents.unwrap_or_default() {
            let parent = self.class(&parent);
            found.methods.extend(parent.methods.clone());
            found.is_complete &= parent.is_complete;
        }
        let mut own = Vec::new();
        for pair in self.value(methods, instance).elements(store)? {
            let label = pair.field(Value::count(1), store).label(store);
            let method = pair.field(Value::count(2), store);
            found.own.push(method.clone());
            if label == Known::Nothing {
                // It may override any inherited method.
                found.methods.clear();
                found.is_complete = false;
            } else {
                own.push((label, method));
            }
        }
        found.methods.extend(own);
        Some(found)
    }
}
