//! Which records are the nodes of a tree, and which of their fields are its branches.

use super::builder::Builder;
use super::{FIGURES, MOST_PARTS};
use crate::trace::{Kind, Label, Recording, Structure};

/// The fields of one node, each with its value.
type Fields = Vec<(Label, Structure)>;

impl Builder<'_> {
    /// The fields of a record that are branches. There are none, or at least two.
    pub(super) fn branches_of(&mut self, record: &Structure) -> Vec<Label> {
        if !self.framing.in_boxes || record.kind != Kind::Record {
            return Vec::new();
        }
        if !self.branches.contains_key(&record.title) {
            let found = branches(self.recording, record);
            // A record without a node under it says nothing about the others of its kind.
            self.branches.extend((!found.is_empty()).then(|| (record.title.clone(), found)));
        }
        let has_field = |label: &Label| record.parts.iter().any(|(own, _)| own == label);
        let known = self
            .branches
            .get(&record.title)
            .filter(|labels| labels.len() > 1 && labels.iter().all(has_field));
        known.cloned().unwrap_or_default()
    }
}

/// A field is a branch if it leads to another node somewhere in the tree. So is a field that holds only the leaves
/// of such branches. The tree is read as it is in the end, so that it looks the same while it grows.
fn branches(recording: &dyn Recording, root: &Structure) -> Vec<Label> {
    let last = recording.last();
    let is_node = |value: &Structure| value.kind == Kind::Record && value.title == root.title;
    let mut waiting = vec![root.identity];
    let mut fields = Fields::new();
    for _ in 0..FIGURES {
        let Some(node) = waiting.pop() else { break };
        for (label, part) in recording.structure(last, node, MOST_PARTS).parts {
            let value = recording.structure(last, part, 0);
            waiting.extend(is_node(&value).then_some(part));
            fields.push((label, value));
        }
    }
    let values = |label: &Label| -> Vec<&Structure> {
        fields.iter().filter(|(own, _)| own == label).map(|(_, value)| value).collect()
    };
    let labels = || root.parts.iter().map(|(label, _)| label);
    let leads_on = |label: &&Label| values(label).into_iter().any(is_node);
    let ends = labels().filter(leads_on).flat_map(values).filter(|value| value.kind == Kind::Atom);
    let leaves: Vec<&String> = ends.map(|leaf| &leaf.title).collect();
    let is_leaf = |value: &Structure| value.kind == Kind::Atom && leaves.contains(&&value.title);
    labels().filter(|label| leads_on(label) || values(label).into_iter().all(is_leaf)).cloned().collect()
}
