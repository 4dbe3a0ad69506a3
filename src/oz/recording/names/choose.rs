//! Choosing names that differ, among those that the program offers.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::trace::Name;

/// The names that the program offers for one thing.
#[derive(Clone)]
pub struct Offer {
    pub first: String,
    /// The names to try if others have the same first name. Each position has names of one sort, such as
    /// "the call with one argument".
    pub others: Vec<Option<String>>,
}

impl Offer {
    /// The name at a position of `others`, or else the first.
    fn at(&self, position: Option<usize>) -> &str {
        position.and_then(|position| self.others.get(position)?.as_deref()).unwrap_or(&self.first)
    }
}

/// Things with the same first name all take the sort of name that tells most of them apart. Those that are still
/// alike get a number: their own if they have one, and otherwise their place among the alike.
pub fn choose(offers: Vec<(&Offer, Option<u32>)>) -> Vec<Name> {
    let mut groups = FxHashMap::<&str, Vec<&Offer>>::default();
    offers.iter().for_each(|(offer, _)| groups.entry(&offer.first).or_default().push(offer));
    let positions: FxHashMap<&str, Option<usize>> =
        groups.iter().map(|(&first, group)| (first, best_position(group))).collect();
    let all_words: Vec<&str> = offers.iter().map(|(offer, _)| offer.at(positions[&*offer.first])).collect();
    let mut counts = FxHashMap::<&str, u32>::default();
    all_words.iter().for_each(|words| *counts.entry(words).or_default() += 1);
    let mut places = FxHashMap::<&str, u32>::default();
    let mut names = Vec::new();
    for ((offer, own_number), words) in offers.iter().zip(all_words) {
        let place = places.entry(words).or_default();
        *place += 1;
        let number = (counts[words] > 1).then_some(own_number.unwrap_or(*place));
        names.push(Name { words: words.to_owned(), number, kind: offer.first.clone() });
    }
    names
}

fn best_position(group: &[&Offer]) -> Option<usize> {
    let longest = group.iter().map(|offer| offer.others.len()).max().unwrap_or(0);
    let different = |position| group.iter().map(|offer| offer.at(position)).collect::<FxHashSet<_>>().len();
    [None]
        .into_iter()
        .chain((0..longest).map(Some))
        .min_by_key(|&position| Reverse(different(position)))
        .flatten()
}
