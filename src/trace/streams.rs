//! The streams and the agents of a state, as rows of text.

use super::drawing::Line;
use super::rows::{Row, Spelling, Tone};
use super::{Datum, Kind, Phrase, Producer, Reader, Recording, Source, Step, Stream, Wording};
use crate::source::text::{counted, cut, grouped, listed};

const LONGEST_ELEMENT: usize = 24;
const LONGEST_STATE: usize = 40;
const INDENT: usize = 2;
const STATE: &str = " in state ";

/// The numbers of rows that may stand under each stream, from the most to the least.
pub const ROWS_UNDER: [usize; 5] = [usize::MAX, 3, 2, 1, 0];

#[derive(Clone, Copy)]
pub struct StreamRows<'a> {
    pub recording: &'a dyn Recording,
    pub step: Step,
    /// What came after this state counts as a change.
    pub since: Step,
    pub spelling: Spelling,
    pub width: usize,
    /// How many rows may say more under each stream.
    pub rows_under: usize,
}

impl StreamRows<'_> {
    /// The rows of every stream, and at last what is left out.
    pub fn lines(&self) -> Vec<Line> {
        let traffic = self.recording.traffic(self.step);
        let mut lines: Vec<Line> = traffic.streams.iter().flat_map(|stream| self.lines_of(stream)).collect();
        let more =
            (traffic.more_streams > 0).then(|| format!("… {}", counted(traffic.more_streams, "more stream")));
        let first = traffic.events.first;
        let older =
            (first > Step::START && !lines.is_empty()).then(|| format!("(as seen since step {first})"));
        let notes = more.into_iter().chain(older);
        lines.extend(notes.map(|note| Line { row: self.row(note, Tone::Faint), ..Line::default() }));
        lines
    }

    fn lines_of(&self, stream: &Stream) -> Vec<Line> {
        let (mut rows, clauses) = match (&stream.source, stream.readers.first()) {
            (Source::Port, Some(agent)) => self.agent(stream, agent),
            _ => self.stream(stream),
        };
        rows.extend(self.flowed(clauses));
        let line = |(at, row): (usize, Row)| Line {
            row,
            datum: Some(stream.start),
            folded: false,
            handle: Some(stream.start),
            identifiers: Vec::from_iter((at == 0).then_some(stream.start)),
        };
        rows.into_iter().enumerate().map(line).collect()
    }

    /// `Numbers  2|3|4|_  from {From}`, and what is said under it.
    fn stream(&self, stream: &Stream) -> (Vec<Row>, Vec<Row>) {
        let source = match &stream.source {
            Source::Port => Some(self.row("port", Tone::Faint)),
            Source::Thread(name) => {
                let words = if stream.filled.is_some() { "empty slots from " } else { "from " };
                Some(self.row(words, Tone::Faint).then(self.row(name, Tone::Mark)))
            }
            Source::Lazy(producer) => {
                Some(self.row("lazy ", Tone::Faint).then(self.row(&producer.name, Tone::Mark)))
            }
            Source::Unknown => None,
        };
        let (lead, mut source) = match (&stream.name, &stream.source) {
            (Some(name), _) => (self.row(name, Tone::Plain), source),
            (None, Source::Thread(writer)) => (self.row(writer, Tone::Mark).put(" wrote", Tone::Faint), None),
            (None, _) => (source.unwrap_or_else(|| self.row("a stream", Tone::Faint)), None),
        };
        let mut rows = self.elements(stream, lead.then(Row::blank(2)));
        if let Some(last) = rows.last_mut()
            && let Some(source) = source.take_if(|source| last.width() + 2 + source.width() <= self.width)
        {
            *last = std::mem::take(last).then(Row::blank(2)).then(source);
        }
        let mut clauses = Vec::from_iter(source);
        if let Source::Lazy(producer) = &stream.source {
            clauses.extend(self.needs(stream, producer));
        }
        clauses.extend(stream.filled.iter().map(|(element, filler)| {
            let words = self.row(" was filled in by ", Tone::Faint);
            self.row(self.text(*element), Tone::Value).then(words).then(self.row(filler, Tone::Mark))
        }));
        clauses.extend(self.readers(stream));
        if let Source::Lazy(Producer { next_call: Some(call), .. }) = &stream.source {
            let is_needed = stream.readers.iter().any(|reader| reader.waits);
            let words = if is_needed { "next, needed now: " } else { "next, when needed: " };
            clauses.push(self.row(words, Tone::Faint).then(self.row(call, Tone::Code)));
        }
        (rows, clauses)
    }

    /// The elements after a lead. If they do not all fit, those far from the end or the reader are left out.
    fn elements(&self, stream: &Stream, lead: Row) -> Vec<Row> {
        let most_rows = if self.rows_under > 1 { 2 } else { 1 };
        let element = |&(element, written): &(Datum, Step)| {
            self.row(self.text(element), Tone::Value.or_changed(written > self.since)).put("|", Tone::Faint)
        };
        let all: Vec<Row> = stream.elements.iter().map(element).collect();
        let end = stream
            .end
            .map_or_else(|| self.row("…", Tone::Faint), |end| self.row(self.text(end), Tone::Value));
        let attempt = |dropped: usize| {
            let kept = if stream.end.is_some() { &all[dropped..] } else { &all[..all.len() - dropped] };
            let has_earlier = stream.has_earlier || (dropped > 0 && stream.end.is_some());
            let pieces =
                has_earlier.then(|| self.row("…|", Tone::Faint)).into_iter().chain(kept.iter().cloned());
            lead.clone().flow(pieces.chain([end.clone()]), 0, self.width)
        };
        let mut attempts = (0..all.len()).map(attempt);
        attempts.find(|rows| rows.len() <= most_rows).unwrap_or_else(|| attempt(all.len()))
    }

    fn needs(&self, stream: &Stream, producer: &Producer) -> Vec<Row> {
        let newest = producer.newest.iter().map(|(element, needer)| {
            let words = self.row(" was needed by ", Tone::Faint);
            self.row(self.text(*element), Tone::Value).then(words).then(self.row(needer, Tone::Mark))
        });
        let is_said = |needer: &&String| stream.readers.iter().any(|it| it.waits && it.name == **needer);
        let next = producer
            .next_for
            .iter()
            .filter(|needer| !is_said(needer))
            .map(|needer| self.row(needer, Tone::Mark).put(" needs the next", Tone::Notice));
        newest.chain(next).collect()
    }

    /// `read by {Without 3}, {Sieve} in part`, if the stream has ended and nobody reads it any more.
    fn past_readers(&self, stream: &Stream) -> Option<Row> {
        let has_ended = self.recording.structure(self.step, stream.end?, 0).kind != Kind::Unbound;
        let has_stopped = |reader: &Reader| {
            reader.behind == 0
                || (self.rows_under == 1
                    && self.recording.thread(self.step, reader.thread).activity.is_over())
        };
        if !has_ended || stream.readers.is_empty() || !stream.readers.iter().all(has_stopped) {
            return None;
        }
        let mut row = self.row("read by ", Tone::Faint);
        for (at, reader) in stream.readers.iter().enumerate() {
            row =
                row.put(if at > 0 { ", " } else { "" }, Tone::Faint).then(self.row(&reader.name, Tone::Mark));
            row = row.put(if reader.behind > 0 { " in part" } else { "" }, Tone::Faint);
        }
        Some(row)
    }

    /// Readers that have come equally far share a clause.
    fn readers(&self, stream: &Stream) -> Vec<Row> {
        if let Some(clause) = self.past_readers(stream) {
            return vec![clause];
        }
        let groups =
            stream.readers.chunk_by(|one, other| one.behind == other.behind && one.waits == other.waits);
        let clause = |group: &[Reader]| {
            let Reader { behind, is_counted, waits, .. } = group[0];
            let [is, waits_for] = if group.len() > 1 { ["are", "wait for"] } else { ["is", "waits for"] };
            let words = match (behind, stream.length) {
                _ if waits => format!(" {waits_for} more"),
                _ if !is_counted => format!(" {is} over {} behind", grouped(behind as u64)),
                (0, _) => format!(" {is} at the end"),
                (_, Some(length)) if behind < length => {
                    format!(" {is} at element {} of {length}", length - behind)
                }
                _ => format!(" {is} {} behind", grouped(behind as u64)),
            };
            let mut names = listed(group.iter().map(|reader| reader.name.clone()));
            if group.len() > 1 && self.rows_under == 1 && INDENT + names.len() + words.len() > self.width {
                names = counted(group.len(), "reader");
            }
            self.row(names, Tone::Mark).put(words, if waits { Tone::Notice } else { Tone::Faint })
        };
        groups.map(clause).collect()
    }

    /// `Store  agent in state stock(1), was stock(5)`, and what is said under it.
    fn agent(&self, stream: &Stream, agent: &Reader) -> (Vec<Row>, Vec<Row>) {
        let name = stream.name.as_ref().unwrap_or(&agent.name);
        let spell =
            |phrase: &Phrase| self.recording.spell(phrase, self.step, LONGEST_STATE.min(self.width * 2 / 3));
        let mut row = self.row(name, Tone::Plain).put("  agent", Tone::Faint);
        if *name != agent.name {
            row = row.put(" ", Tone::Faint).then(self.row(&agent.name, Tone::Mark));
        }
        let mut clauses = Vec::new();
        match agent.state.as_ref().map(|state| self.row(spell(state), Tone::Value)) {
            Some(state) if row.width() + STATE.len() + state.width() <= self.width => {
                row = row.put(STATE, Tone::Faint).then(state)
            }
            state => clauses.extend(state.map(|state| self.row("state ", Tone::Faint).then(state))),
        }
        let old = agent
            .old_state
            .as_ref()
            .map(spell)
            .filter(|old| Some(old) != agent.state.as_ref().map(spell).as_ref());
        let old = old.map(|old| self.row(format!("was {old}"), Tone::Faint));
        match old {
            Some(old) if clauses.is_empty() && row.width() + 2 + old.width() <= self.width => {
                row = row.put(", ", Tone::Faint).then(old)
            }
            old => clauses.extend(old.filter(|_| self.rows_under > 1)),
        }
        clauses.push(self.unread(stream, agent));
        clauses.extend(self.read(stream, agent));
        clauses.extend(self.readers(&Stream { readers: stream.readers[1..].to_vec(), ..stream.clone() }));
        (vec![row], clauses)
    }

    /// `2 read: take(4 true) from Clerk, take(2 false) from Clerk`. If rows are scarce, only the last is given.
    fn read(&self, stream: &Stream, agent: &Reader) -> Option<Row> {
        let count = stream.length.map(|length| length - agent.behind);
        let most = if self.rows_under > 2 { agent.read.len() } else { 1 };
        let shown = agent.read.get(agent.read.len().checked_sub(most)?..).filter(|it| !it.is_empty())?;
        // A message whose sender is not known must not seem to come from the next one's.
        let shown = &shown[shown.iter().position(|(_, sender)| sender.is_some()).unwrap_or(0)..];
        let lead = match count {
            Some(count) if count == shown.len() => format!("{count} read: "),
            Some(count) => format!("{} read, last ", grouped(count as u64)),
            None => "last read: ".to_owned(),
        };
        let mut row = self.row(lead, Tone::Faint);
        for (at, (message, sender)) in shown.iter().enumerate() {
            let next = shown.get(at + 1);
            row = row.then(self.row(self.text(*message), Tone::Value));
            // Messages in a row from one sender name it once.
            if let Some(name) = sender.as_ref().filter(|_| next.is_none_or(|(_, next)| next != sender)) {
                row = row.put(" from ", Tone::Faint).then(self.row(name, Tone::Mark));
            }
            if next.is_some() {
                row = row.put(", ", Tone::Faint);
            }
        }
        Some(row)
    }

    /// `2 unread: take(2 _), take(1 _)`
    fn unread(&self, stream: &Stream, agent: &Reader) -> Row {
        let words = match agent.behind {
            0 => return self.row("nothing unread", Tone::Faint),
            behind => {
                format!("{}{} unread:", if agent.is_counted { "" } else { "over " }, grouped(behind as u64))
            }
        };
        let is_new = stream.elements.last().is_some_and(|&(_, sent)| sent > self.since);
        let texts: Vec<String> = agent.unread.iter().map(|&message| self.text(message)).collect();
        let more = if agent.behind > texts.len() { ", …" } else { "" };
        let room = self.width.saturating_sub(INDENT + words.len() + 2).max(LONGEST_ELEMENT / 2);
        let messages = format!(" {}", cut(&(texts.join(", ") + more), room));
        self.row(words, Tone::Notice.or_changed(is_new)).then(self.row(messages, Tone::Value))
    }

    /// Clauses under a stream, with as many on a row as fit. One that is too long starts a row, and is broken
    /// at its spaces. The last row that is allowed takes all the rest, so that it is cut where it is drawn.
    fn flowed(&self, clauses: Vec<Row>) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for clause in clauses.into_iter().filter(|_| self.rows_under > 0) {
            let pieces = if INDENT + clause.width() <= self.width { vec![clause] } else { clause.words() };
            let is_broken = pieces.len() > 1;
            for (at, piece) in pieces.into_iter().enumerate() {
                let joint = if at == 0 { "; " } else { " " };
                let is_last_row = rows.len() == self.rows_under;
                let may_join = at > 0 || !is_broken;
                let fits = |row: &mut Row| {
                    is_last_row || (may_join && row.width() + joint.len() + piece.width() <= self.width)
                };
                let indent = || Row::blank(if at == 0 { INDENT } else { 2 * INDENT });
                let start = rows.pop_if(fits).map_or_else(indent, |row| row.put(joint, Tone::Faint));
                rows.push(start.then(piece));
            }
        }
        rows
    }

    fn text(&self, datum: Datum) -> String {
        self.recording.summary(self.step, datum, LONGEST_ELEMENT, Wording::Plain)
    }

    fn row(&self, text: impl Into<String>, tone: Tone) -> Row {
        self.spelling.of(Row::of(text, tone))
    }
}
