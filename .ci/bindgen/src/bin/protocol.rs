//! Prints the TypeScript types of the page's messages. `.ci/protocol` runs this.
//!
//! It compiles only the two modules that declare those types, which is much faster than building ozstep.

#[path = "../../../../src/web/protocol/mod.rs"]
#[expect(dead_code)]
mod protocol;
#[path = "../../../../src/export/saved_file.rs"]
mod saved_file;

use std::collections::BTreeMap;

use ts_rs::{Config, TS, TypeVisitor};

use protocol::{Order, Tick};
use saved_file::SavedFile;

/// The page only passes a verdict on to its style sheet.
type Verdict = String;

fn main() {
    let mut collector = Collector::default();
    collector.visit::<Order>();
    collector.visit::<Tick>();
    println!("// `.ci/protocol` generates this file from `../protocol`. Do not edit it.");
    for declaration in collector.declarations.values() {
        // ts-rs leaves a space at the end of some lines.
        declaration.lines().for_each(|line| println!("{}", line.trim_end()));
    }
}

/// Declares a type, and every type that it uses.
#[derive(Default)]
struct Collector {
    config: Config,
    /// The keys are the names of the types.
    declarations: BTreeMap<String, String>,
}

impl TypeVisitor for Collector {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // A built-in type, such as a string or a list, has no path and needs no declaration.
        if T::output_path().is_none() {
            return;
        }
        let declaration = format!("\n{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
        if self.declarations.insert(T::ident(&self.config), declaration).is_none() {
            T::visit_dependencies(self);
        }
    }
}
