//! The program as kernel text, and the identifier occurrences in it and in the source.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::OzRecording;
use super::stacks::semantic;
use crate::oz::kernel::StatementId;
use crate::oz::kernel::print::Mention;
use crate::source::{Assured, File, Span};
use crate::trace::{Frame, Layout, Listings, Look, Occurrence};

const WHOLE: Look = Look::line(usize::MAX).with_layout(Layout::Indented);

/// The kernel text of the program, and where each statement stands in it.
pub struct Listing {
    file: Rc<File>,
    ranges: FxHashMap<StatementId, Range<usize>>,
}

impl OzRecording {
    fn listing(&self) -> &Listing {
        self.cache.listing.get_or_init(|| {
            let mut writer = self.writer(WHOLE);
            writer.ranges = Some(FxHashMap::default());
            writer.program(&self.compiled.program.sections);
            Listing {
                ranges: writer.ranges.take().assured("the ranges were asked for").unwrap_or_default(),
                file: Rc::new(File::detached("kernel", writer.finish())),
            }
        })
    }
}

impl Listings for OzRecording {
    fn translation(&self, frame: Option<Frame>) -> Option<(Rc<File>, Option<Span>)> {
        let Listing { file, ranges } = self.listing();
        let range = frame.and_then(|frame| ranges.get(&semantic(frame).statement));
        Some((file.clone(), range.map(|range| file.span(range.clone()))))
    }

    fn occurrences(&self, frame: Frame, translated: bool) -> Vec<Occurrence> {
        let mut writer = self.writer(WHOLE);
        writer.focus = Some(semantic(frame).statement);
        if translated {
            writer.program(&self.compiled.program.sections)
        } else {
            writer.statement(semantic(frame).statement)
        }
        let place = |mention: &Mention| {
            if translated { self.listing().file.span(mention.printed.clone()) } else { mention.source }
        };
        let written = |occurrence: &Occurrence| {
            translated
                || self.sources.text(occurrence.span).starts_with(|c: char| c.is_uppercase() || c == '`')
        };
        let all =
            writer.mentions.iter().map(|mention| Occurrence { span: place(mention), free: mention.free });
        let mut all: Vec<_> = all.filter(written).collect();
        all.sort_by_key(|occurrence| occurrence.span);
        all
    }
}
