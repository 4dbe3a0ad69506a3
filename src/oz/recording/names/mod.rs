//! Names from the program for threads, and for cells, ports, locks and the like.
//!
//! The program offers several names for each: `threads` and `entities` find them. `choose` then picks names that
//! differ. An offer is made in the chapter that creates the thing, and is handed on to the later chapters.

mod choose;
mod entities;
mod threads;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::OzRecording;
use crate::oz::kernel::{Form, Operand, Purpose, Statement, StatementId};
use crate::oz::machine::{Cause, Descent, SemanticStatement};
use crate::oz::store::{Tag, Value};
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::{Name, Recording, Step, ThreadId};
use choose::{Offer, choose};

/// How many threads get offers: of those that run the same code, and in all. The others are named by their
/// code and their number.
const THREADS_OF_A_KIND: usize = 32;
const MOST_THREADS: usize = 256;
const MOST_ENTITIES: usize = 64;
/// How many of the calls under way are asked for a name.
const MOST_CALLERS: usize = 6;
/// A longer identifier or value is cut.
const LONGEST_WORD: usize = 20;

#[derive(Clone, Default)]
pub struct Names {
    inherited: Rc<Offers>,
    /// The names that were chosen last, and the last step that was recorded then.
    chosen: RefCell<Option<(Step, Rc<Chosen>)>>,
}

#[derive(Clone, Default)]
pub struct Offers {
    threads: Vec<ThreadOffer>,
    entities: Vec<(Value, Offer)>,
}

#[derive(Clone)]
struct ThreadOffer {
    body: StatementId,
    series: Step,
    /// It is None for a lazy producer.
    thread: Option<ThreadId>,
    offer: Offer,
}

#[derive(Default)]
struct Chosen {
    by_series: FxHashMap<Step, Name>,
    by_thread: FxHashMap<ThreadId, Name>,
    /// What the threads that run some code have in common.
    by_body: FxHashMap<StatementId, String>,
    entities: FxHashMap<Value, Name>,
}

impl OzRecording {
    pub(super) fn thread_name(&self, thread: ThreadId) -> Name {
        match (self.chosen().by_thread.get(&thread), self.machine.descent(thread)) {
            _ if thread == ThreadId::MAIN => Name::main(),
            (Some(name), _) => name.clone(),
            (None, Some(Descent { body, series, cause: Cause::Need(_) })) => self.producer_name(body, series),
            (None, Some(Descent { body, .. })) => Name { number: Some(thread.0), ..self.name_of_kind(body) },
            (None, None) => Name::plain(format!("thread {thread}")),
        }
    }

    /// The name of a lazy producer, which may not have started yet.
    pub(super) fn producer_name(&self, body: StatementId, series: Step) -> Name {
        self.chosen().by_series.get(&series).cloned().unwrap_or_else(|| self.name_of_kind(body))
    }

    fn name_of_kind(&self, body: StatementId) -> Name {
        Name::plain(self.chosen().by_body.get(&body).cloned().unwrap_or_else(|| self.line_name(body)))
    }

    /// The identifier that holds a cell, a port, a lock, an object or a table.
    pub(super) fn entity_name(&self, entity: Value) -> Option<Name> {
        entity.is(Tag::Entity).then(|| self.chosen().entities.get(&entity).cloned())?
    }

    fn chosen(&self) -> Rc<Chosen> {
        if let Some((last, chosen)) = &*self.names.chosen.borrow()
            && *last == self.last()
        {
            return chosen.clone();
        }
        let chosen = Rc::new(Chosen::among(&self.all_offers()));
        self.names.chosen.replace(Some((self.last(), chosen.clone())));
        chosen
    }

    /// The offers of the earlier chapters, and those of this one.
    pub(super) fn all_offers(&self) -> Rc<Offers> {
        let mut offers = self.names.inherited.clone();
        let threads = self.new_thread_offers(&offers.threads);
        let entities = self.new_entity_offers(MOST_ENTITIES - offers.entities.len());
        if !(threads.is_empty() && entities.is_empty()) {
            let all = Rc::make_mut(&mut offers);
            all.threads.extend(threads);
            all.entities.extend(entities);
        }
        offers
    }

    /// Keeps the offers of the chapter that has just ended, without those for its garbage.
    pub(super) fn inherit_names(&mut self, mut offers: Rc<Offers>) {
        let is_alive = |(entity, _): &(Value, Offer)| self.creation_of(*entity).is_some();
        if !offers.entities.iter().all(is_alive) {
            Rc::make_mut(&mut offers).entities.retain(is_alive);
        }
        self.names = Names { inherited: offers, chosen: RefCell::default() };
    }

    /// The identifier with which the user declared a variable.
    pub(super) fn declared_name(&self, variable: Value) -> Option<String> {
        let declaration = variable.is(Tag::Variable).then(|| self.machine.declaration(variable))?;
        match self.machine.code().statement(declaration) {
            Statement { form: Form::Local { binder, .. }, library: false, .. }
                if binder.purpose == Purpose::Written =>
            {
                Some(cut(self.machine.store().symbols.text(binder.name), LONGEST_WORD).into_owned())
            }
            _ => None,
        }
    }

    /// The identifier that the user wrote for an operand.
    pub(super) fn written_name(&self, frame: SemanticStatement, operand: &Operand) -> Option<String> {
        let name = operand.name.filter(|_| operand.span != Span::NONE && !self.is_in_library(frame))?;
        Some(cut(self.machine.store().symbols.text(name), LONGEST_WORD).into_owned())
    }

    /// The first few calls that led to a frame, innermost first. Only those of this chapter are given.
    pub(super) fn recent_callers(&self, frame: SemanticStatement) -> impl Iterator<Item = Step> {
        let callers = (self as &dyn Recording).callers(self.machine.call_of(frame));
        callers.take(MOST_CALLERS).take_while(|&call| call > self.first())
    }

    /// Those of them that one thread has made.
    fn own_callers(&self, frame: SemanticStatement, thread: ThreadId) -> impl Iterator<Item = Step> {
        self.recent_callers(frame).take_while(move |&call| self.machine.history().thread(call) == thread)
    }

    /// The variable for the result of a call, if the call has one.
    fn result_of(&self, call: Step) -> Option<Value> {
        let (frame, Form::Apply { arguments, for_result: true, .. }) = self.popped(call) else { return None };
        Some(self.machine.lookup(frame, arguments.last()?))
    }
}

impl Chosen {
    fn among(offers: &Offers) -> Chosen {
        let mut chosen = Chosen::default();
        let threads = offers.threads.iter().map(|it| (&it.offer, it.thread.map(|thread| thread.0)));
        for (offer, name) in offers.threads.iter().zip(choose(threads.collect())) {
            chosen.by_body.entry(offer.body).or_insert_with(|| name.kind.clone());
            match offer.thread {
                Some(thread) => chosen.by_thread.insert(thread, name),
                None => chosen.by_series.insert(offer.series, name),
            };
        }
        let entities = offers.entities.iter().map(|(_, offer)| (offer, None));
        chosen.entities =
            offers.entities.iter().map(|&(entity, _)| entity).zip(choose(entities.collect())).collect();
        chosen
    }
}
