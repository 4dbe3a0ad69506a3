//! Puts an explanation into words, as a message with labels on the source.

use super::Explanation;
use super::verdict::{Call, Reason, Recursion, Stack};
use crate::source::{Diagnostic, Severity, Span};

const MOST_MARKED: usize = 30;

impl Explanation {
    pub fn message(&self) -> Diagnostic {
        let verdict = &self.verdict;
        let reasons = verdict.reasons.iter().map(|reason| (reason.span, self.reason_label(reason)));
        let recursive = verdict.recursive.iter().map(|call| (call.span, self.call_label(call)));
        let mut labels: Vec<_> = recursive.take(MOST_MARKED).chain(reasons.take(MOST_MARKED)).collect();
        // The translation may have copied a call.
        labels.dedup();
        let is_callee =
            |name: Span| labels.iter().any(|(call, _)| (call.start..=call.start + 1).contains(&name.start));
        let uses = self.uses.iter().filter(|&&name| !is_callee(name)).take(MOST_MARKED);
        let uses: Vec<_> = uses.map(|&name| (name, "external".to_owned())).collect();

        let keyword = self.span.first(if self.function { 3 } else { 4 });
        let message = Diagnostic::new(Severity::Note, self.headline()).at(keyword);
        let message = labels.into_iter().chain(uses).fold(message, |all, (span, text)| all.label(span, text));
        self.notes().into_iter().fold(message, Diagnostic::note)
    }

    /// The headline says whether the stack grows, and why.
    fn headline(&self) -> String {
        let verdict = &self.verdict;
        let head = format!("{{{}}}", [vec![self.name.clone()], self.parameters.clone()].concat().join(" "));
        let but = if verdict.recursion == Recursion::Tail { "it is tail recursive, but " } else { "" };
        let (answer, why) = match (verdict.stack, verdict.reasons.first()) {
            (Stack::Unknown, reason) => {
                let what = match reason {
                    Some(Reason { callee, is_known: false, .. }) => callee.clone(),
                    Some(Reason { callee, .. }) => format!("what {callee} calls"),
                    None => "what it calls".to_owned(),
                };
                let known = match verdict.recursion {
                    Recursion::Tail => " is tail recursive, but",
                    _ => ":",
                };
                return format!("{head}{known} whether the stack grows depends on {what}");
            }
            (Stack::Grows, Some(Reason { callee, grows_by_itself: false, .. })) => {
                ("grows the stack", Some(format!("{but}what it gives to {callee} makes the stack grow")))
            }
            (Stack::Grows, Some(Reason { callee, .. })) => {
                ("grows the stack", Some(format!("{but}it calls {callee}, which does")))
            }
            (Stack::Grows, None) => ("grows the stack", self.recursion_in_words()),
            (Stack::GrowsInNewThread, reason) => {
                ("grows the stack of a new thread", reason.map(|it| format!("{but}it calls {}", it.callee)))
            }
            // It comes back to itself with other arguments, and those end the recursion.
            (Stack::Bounded, _) if verdict.recursion > Recursion::Tail => ("does not grow the stack", None),
            (Stack::Bounded, _) => ("does not grow the stack", self.recursion_in_words()),
        };
        why.map_or_else(|| format!("{head} {answer}"), |why| format!("{head} {answer}: {why}"))
    }

    fn recursion_in_words(&self) -> Option<String> {
        let verdict = &self.verdict;
        Some(match verdict.recursion {
            Recursion::None => "it is not recursive".to_owned(),
            Recursion::InNewThread if self.lazy => "it is lazy, so each call runs in a new thread".to_owned(),
            Recursion::InNewThread => "it calls itself only in a new thread".to_owned(),
            Recursion::Tail => "it is tail recursive".to_owned(),
            Recursion::WaitsOnTheWay => {
                let call =
                    verdict.recursive.iter().find(|call| call.recursion == Recursion::WaitsOnTheWay)?;
                format!("it calls itself through {}, and work waits on the way", call.callee)
            }
            Recursion::Waits => "it is recursive, but not tail recursive".to_owned(),
        })
    }

    fn call_label(&self, call: &Call) -> String {
        match (call.recursion, &call.remains, &call.on_the_way) {
            (Recursion::InNewThread, ..) if call.in_thread => "a recursive call, in a new thread".to_owned(),
            (Recursion::InNewThread, ..) => "it leads back here only in a new thread".to_owned(),
            (_, Some(remains), _) => format!("not a last call: after it comes {remains}"),
            (_, None, Some(work)) => format!("a last call, but on the way back {work}"),
            (_, None, None) => "a last call".to_owned(),
        }
    }

    fn reason_label(&self, Reason { callee, is_known, in_thread, .. }: &Reason) -> String {
        match self.verdict.stack {
            _ if !is_known => "ozstep cannot tell what this calls".to_owned(),
            Stack::Unknown => format!("ozstep cannot tell all that {callee} calls"),
            Stack::GrowsInNewThread if *in_thread => "this grows the stack, in a new thread".to_owned(),
            Stack::GrowsInNewThread => "this starts a thread whose stack grows".to_owned(),
            Stack::Grows | Stack::Bounded => "this call grows the stack".to_owned(),
        }
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(class) = &self.verdict.subclass {
            notes.push(format!("this is so in an object of the class `{class}`, which inherits the method"));
        }
        if self.verdict.recursion == Recursion::InNewThread {
            notes.push("a new thread has a stack of its own, but it takes memory until it ends".to_owned());
        }
        let or_none = |names: &[String]| if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        let result = if self.function { "; in the kernel language one more, for the result" } else { "" };
        notes.push(format!("parameters: {}{result}", or_none(&self.parameters)));
        notes.push(format!("external references, which CE maps: {}", or_none(&self.external)));
        notes.push(format!("from the library: {}", or_none(&self.library)));
        notes
    }
}
