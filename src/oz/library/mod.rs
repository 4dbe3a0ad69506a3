//! The base environment: primitives in Rust, and the rest in Oz.
//!
//! The Oz part is translated one definition at a time, when a program first names it, so a program
//! pays only for what it uses. In those files a line `%% Names` starts each definition and gives its
//! public names; the name in its head is known to the library alone.

mod numbers;
mod objects;
mod records;
mod state;
mod system;
mod text;
mod unknown;
mod values;

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use unknown::{MISSING_MODULE, could_be_variable, is_system_module, undeclared, unsupported};

use crate::oz::kernel::{Base, Code, Names, ProcedureId, Resolver, Translator};
use crate::oz::machine::Primitive;
use crate::oz::store::{Class, Entity, Store, Tag, Value};
use crate::oz::syntax::{Node, Spliced, pieces};
use crate::source::{Assured, Diagnostic, Sources, TextOrigin, unix_lines};
use crate::trace::Legacy;

const FILES: [(&str, &str); 4] = [
    ("library/lists.oz", include_str!("lists.oz")),
    ("library/records.oz", include_str!("records.oz")),
    ("library/control.oz", include_str!("control.oz")),
    ("library/text.oz", include_str!("text.oz")),
];
/// Git for Windows may check the files out with CRLF. Only then does a text need a copy.
static TEXTS: LazyLock<[Cow<str>; 4]> = LazyLock::new(|| {
    FILES
        .map(|(_, text)| if text.contains('\r') { Cow::Owned(unix_lines(text)) } else { Cow::Borrowed(text) })
});

const TABLES: [&[Primitive]; 7] = [
    values::PRIMITIVES,
    numbers::PRIMITIVES,
    records::PRIMITIVES,
    text::PRIMITIVES,
    state::PRIMITIVES,
    objects::PRIMITIVES,
    system::PRIMITIVES,
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Item {
    Primitive(usize),
    /// Part of one of the files.
    Definition(usize, Range<usize>),
    Module(&'static str),
    Constant(Value),
    Unsupported(String),
    /// A class whose methods all run one definition. `labels` has their labels, with spaces between.
    Class {
        name: &'static str,
        method: &'static str,
        labels: &'static str,
        attribute: Option<&'static str>,
    },
}

#[derive(Default)]
struct Index {
    public: FxHashMap<&'static str, Item>,
    private: FxHashMap<&'static str, Item>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index::default();
    let mut publish = |names: &'static str, item: Item| {
        for name in names.split_whitespace() {
            index.public.insert(name, item.clone());
            if let Some((module, _)) = name.split_once('.').filter(|_| !name.starts_with('`')) {
                index.public.insert(module, Item::Module(module));
            }
        }
    };
    publish(
        "Object.base BaseObject",
        Item::Class { name: "BaseObject", method: "Noop", labels: "noop", attribute: None },
    );
    let labels = "setRepAll getRep setRepAction setRepFinal setRepDelay setRepDelayFun setRepNum go stop finalRep dummyRep";
    publish(
        "Time.repeat",
        Item::Class { name: "Repeat", method: "Repeater", labels, attribute: Some("repeat settings") },
    );
    for (name, value) in
        [("Bool.'true'", Value::TRUE), ("Bool.'false'", Value::FALSE), ("Unit.'unit'", Value::UNIT)]
    {
        publish(name, Item::Constant(value));
    }
    primitives()
        .enumerate()
        .for_each(|(number, primitive)| publish(primitive.names, Item::Primitive(number)));
    for (file, text) in TEXTS.iter().enumerate() {
        let starts: Vec<usize> =
            text.match_indices("\n%%").map(|(at, _)| at + 1).chain([text.len()]).collect();
        for range in starts.windows(2).map(|pair| pair[0]..pair[1]) {
            let lines = text[range.clone()][2..].split_once('\n');
            let (names, definition) =
                lines.assured("a definition follows each `%%` line").unwrap_or_default();
            let own = definition.split(['{', '}']).nth(1).and_then(|head| head.split(' ').next());
            let own = own.assured("a definition has a head").unwrap_or_default();
            index.private.insert(own, Item::Definition(file, range.clone()));
            publish(names, Item::Definition(file, range));
        }
    }
    index
});

pub fn primitives() -> impl Iterator<Item = &'static Primitive> {
    TABLES.into_iter().flatten()
}

/// Every name that a program can use, in no particular order.
pub fn public_names() -> impl Iterator<Item = &'static str> {
    INDEX.public.keys().copied()
}

/// The names of each procedure that a program can call by a plain name.
#[cfg(feature = "harness")]
pub fn procedures() -> Vec<Vec<&'static str>> {
    let mut names = FxHashMap::<&Item, Vec<&str>>::default();
    for (name, item) in
        INDEX.public.iter().filter(|(name, item)| !name.starts_with('`') && !matches!(item, Item::Module(_)))
    {
        names.entry(item).or_default().push(name);
    }
    names.into_values().collect()
}

/// The part of the base environment that one program has used.
#[derive(Clone, Default)]
pub struct Library {
    legacy: Legacy,
    made: FxHashMap<Item, Value>,
    /// Definitions that have a closure, but no code yet.
    pending: Vec<(ProcedureId, usize, Range<usize>)>,
}

impl Base for Library {
    fn is_module(&self, name: &str) -> bool {
        matches!(INDEX.public.get(name), Some(Item::Module(_)))
    }

    fn has(&self, name: &str) -> bool {
        INDEX.public.contains_key(name) || is_system_module(name)
    }

    fn value(&mut self, name: &str, from_library: bool, code: &mut Code, store: &mut Store) -> Option<Value> {
        // The printed kernel puts backquotes and primes on a name that the user has hidden.
        let bare = name.trim_matches('`').trim_end_matches('\'');
        let public = || {
            INDEX
                .public
                .get(name)
                .or_else(|| INDEX.public.get(bare))
                .or_else(|| INDEX.public.get(&*format!("`{bare}`")).filter(|_| bare != name))
        };
        let item = from_library.then(|| INDEX.private.get(name)).flatten().or_else(public);
        let lacking = || {
            [name, bare]
                .into_iter()
                .find(|name| unknown::is_unsupported(name))
                .map(|name| Item::Unsupported(name.into()))
        };
        Some(self.make(&item.cloned().or_else(lacking)?, code, store))
    }
}

impl Library {
    pub fn new(legacy: Legacy) -> Library {
        Library { legacy, ..Library::default() }
    }

    fn make(&mut self, item: &Item, code: &mut Code, store: &mut Store) -> Value {
        if let Some(&made) = self.made.get(item) {
            return made;
        }
        let value = match item {
            Item::Primitive(number) => Value::new(Tag::Primitive, *number),
            Item::Definition(file, range) => {
                let procedure = code.reserve();
                self.pending.push((procedure, *file, range.clone()));
                let context = store.new_context();
                store.closure(procedure, context)
            }
            Item::Module(module) => {
                let member = |name: &'static str| name.strip_prefix(*module)?.strip_prefix('.');
                let own = public_names().filter_map(|name| Some((member(name)?, INDEX.public[name].clone())));
                let lacking = unknown::unsupported_members(module)
                    .filter_map(|name| Some((member(name)?, Item::Unsupported(name.to_owned()))));
                let fields = own
                    .chain(lacking)
                    .map(|(name, item)| (store.atom(name.trim_matches('\'')), self.make(&item, code, store)));
                let fields = fields.collect();
                let label = store.atom(&module.to_lowercase());
                store.record_from(label, fields)
            }
            Item::Constant(value) => *value,
            Item::Unsupported(name) => store.new_entity(Entity::Unsupported(name.as_str().into())),
            Item::Class { name, method, labels, attribute } => {
                let method = self.make(&INDEX.private[method], code, store);
                let own = store.atom(name);
                let methods = labels.split(' ').map(|label| (store.atom(label), (method, own))).collect();
                let attributes =
                    attribute.iter().map(|name| (store.atom(name), (Value::ABSENT, own))).collect();
                store.new_entity(Entity::Class(Rc::new(Class {
                    name: Some(own),
                    methods,
                    attributes,
                    ..Class::default()
                })))
            }
        };
        self.made.insert(item.clone(), value);
        value
    }

    /// Translates the definitions that have been named, and those that they name.
    /// A diagnostic means that the library itself is wrong.
    pub fn complete(
        &mut self,
        code: &mut Code,
        store: &mut Store,
        sources: &mut Sources,
    ) -> Result<(), Diagnostic> {
        while let Some((id, file, range)) = self.pending.pop() {
            let (name, _) = FILES[file];
            let text = &TEXTS[file];
            let spliced = Spliced::verbatim(&sources.add(name, text, TextOrigin::Library), range);
            for piece in pieces(&spliced) {
                let mut names = Names::new(self.legacy);
                names.avoid(piece.identifiers());
                let mut translator = Translator::new(code, store, self, &mut names);
                translator.library = true;
                for phrase in piece.parse()?.statements {
                    if let Node::Procedure(procedure) = phrase.node() {
                        translator.procedure(id, phrase.span, procedure);
                    }
                }
                if let Some(fault) = translator.errors.pop() {
                    return Err(fault);
                }
            }
            let mut resolver = Resolver::new(code, store, self, false);
            resolver.closed(id);
            if let Some(fault) = undeclared(&resolver.undeclared, &[]).pop() {
                return Err(fault);
            }
        }
        Ok(())
    }
}
