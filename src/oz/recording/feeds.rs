//! Texts that are fed to the run.

use std::rc::Rc;

use super::OzRecording;
use crate::oz::compile::Compiled;
use crate::oz::feeding::Feeding;
use crate::oz::machine::Feed;
use crate::oz::store::Value;
use crate::oz::syntax::tokens::scan;
use crate::trace::{Legacy, Refusal, Step, ThreadId, Timeline};

/// Where a text is fed: the state, and the thread and frame whose environment the text sees.
#[derive(Clone, Copy)]
pub struct FeedPoint {
    pub step: Step,
    pub thread: ThreadId,
    pub frame: u32,
}

/// The identifiers that a fed text can name, and their values in the same order.
pub struct Visible {
    pub names: Vec<String>,
    pub values: Vec<Value>,
}

impl OzRecording {
    /// What a fed text can name: the frame's environment, and also what `declare` has introduced, which CE
    /// leaves out.
    pub(super) fn visible(&self, FeedPoint { step, thread, frame }: FeedPoint, text: &str) -> Visible {
        let (frame, finished) = self.machine.frame_to_feed(step, thread, frame);
        let symbols = &self.machine.store().symbols;
        let mut all = self.machine.environment(frame);
        // A collection may have removed the value of a temporary that is no longer used, or the values of the
        // call that has led into the library.
        all.retain(|&(_, value)| !matches!(self.machine.store().resolve(value), Value::GONE | Value::ABSENT));
        if finished && self.machine.options().legacy == Legacy::None {
            all.retain(|&(name, _)| !self.compiled.generated.contains(symbols.text(name)));
        }
        for (name, value) in self.globals(step).into_iter().rev() {
            if scan(text).any(|token| token.text == symbols.text(name))
                && all.iter().all(|&(other, _)| other != name)
            {
                all.push((name, value));
            }
        }
        let (names, values) =
            all.into_iter().map(|(name, value)| (symbols.text(name).to_owned(), value)).unzip();
        Visible { names, values }
    }

    pub(super) fn feed(&mut self, Feed { text, thread, frame }: Feed) {
        let visible = self.visible(FeedPoint { step: self.machine.now(), thread, frame }, &text);
        let (code, store, options) = self.machine.open_for_feeding();
        let library = Rc::make_mut(&mut self.library);
        let sources = &mut self.sources;
        let generated = &self.compiled.generated;
        match store.pinning(|store| {
            Feeding { code, store, library, sources, options, generated }.compile(&text, &visible.names)
        }) {
            Ok(procedure) => self.machine.feed(procedure, &visible.values),
            Err(faults) => self.refused_feeds.extend(faults.messages),
        }
    }

    pub(super) fn check_feed(
        &self,
        step: Step,
        thread: ThreadId,
        frame: u32,
        text: &str,
    ) -> Result<(), Refusal> {
        self.compiles(FeedPoint { step, thread, frame }, text).map_err(|(refusal, _)| refusal)
    }

    /// Checks that a text can be translated here. The check uses a copy of the program as it was before the
    /// run, because that copy is small. A refusal comes with the names that are not declared.
    pub(super) fn compiles(&self, point: FeedPoint, text: &str) -> Result<(), (Refusal, Vec<String>)> {
        let Compiled { program, mut library, mut sources, .. } = (*self.compiled).clone();
        let code = &mut (*program.code).clone();
        let store = &mut { program.store };
        let options = self.machine.options();
        let generated = &self.compiled.generated;
        let feeding =
            Feeding { code, store, library: &mut library, sources: &mut sources, options, generated };
        let compiled = feeding.compile(text, &self.visible(point, text).names);
        compiled.map(drop).map_err(|faults| {
            (Refusal { sources, diagnostics: faults.messages, ..Refusal::default() }, faults.missing)
        })
    }

    /// Feeds a statement to a copy of this run, which must have ended, and runs the copy for up to `most`
    /// steps. Returns None if the text is refused.
    pub(in crate::oz) fn fed_at_end(&self, text: &str, most: u32) -> Option<OzRecording> {
        let mut copy = OzRecording { refused_feeds: Vec::new(), ..self.clone() };
        copy.feed(Feed { text: text.to_owned(), thread: ThreadId::MAIN, frame: 0 });
        copy.record(self.last().saturating_add(most));
        copy.refused_feeds.is_empty().then_some(copy)
    }
}
