//! The browser's front end, without a browser. `tests/web` drives the real page.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::seeded;
use ozstep::harness::web::{Stepper, link};

struct Page {
    stepper: Stepper,
    rows: Vec<String>,
}

impl Page {
    fn new() -> Page {
        Page { stepper: Stepper::new(|| Duration::ZERO), rows: Vec::new() }
    }

    /// Gives the news until there is no more work.
    fn order(&mut self, order: Value) -> Vec<Value> {
        self.stepper.take(&order.to_string());
        let mut all = Vec::new();
        loop {
            let tick: Value = serde_json::from_str(&self.stepper.tick()).unwrap();
            all.extend(tick["news"].as_array().unwrap().clone());
            if tick["wait"] != 0 {
                break;
            }
        }
        for screen in all.iter().filter(|news| news["kind"] == "screen") {
            self.rows.resize(screen["height"].as_u64().unwrap() as usize, String::new());
            for row in screen["rows"].as_array().unwrap() {
                let runs = row[1].as_array().unwrap().iter().map(|run| run["text"].as_str().unwrap());
                self.rows[row[0].as_u64().unwrap() as usize] = runs.collect();
            }
        }
        all
    }

    fn keys(&mut self, keys: &str) {
        keys.chars().for_each(|key| drop(self.order(json!({"kind": "key", "key": key}))));
    }

    fn share(&mut self) -> String {
        let news = self.order(json!({"kind": "share"}));
        news.iter().find_map(|news| news["fragment"].as_str()).unwrap().to_owned()
    }

    #[track_caller]
    fn shows(&self, part: &str) {
        assert!(self.rows.iter().any(|row| row.contains(part)), "no {part:?} in\n{}", self.rows.join("\n"));
    }
}

fn files(text: &str) -> Value {
    json!([{"name": "a.oz", "text": text}])
}

#[test]
fn bookmarks_follow_their_lines_through_a_fault_and_a_reload() {
    let mut page = Page::new();
    page.order(json!({"kind": "draft", "files": files("{Show one}\n{Show two}"), "fed": 1}));
    page.keys("nnmhere\n:0\n");
    page.order(json!({"kind": "edit", "files": files("{Show (\n{Show one}\n{Show two}")}));
    let fragment = page.share();
    let mut later = Page::new();
    let broken = files("{Show (\n\n{Show one}\n{Show two}");
    later.order(json!({"kind": "draft", "files": broken, "fed": 1, "fragment": fragment}));
    insta::assert_snapshot!(later.rows.iter().map(|row| row.trim_end()).collect::<Vec<_>>().join("\n"));
    later.order(json!({"kind": "edit", "files": files("{Show zero}\n\n\n{Show one}\n{Show two}")}));
    later.keys("]");
    later.shows("▶ 5 {Show two}");
    later.shows("here");
}

#[test]
fn the_keys_of_a_refusal_lead_to_the_editor_or_run_the_rest() {
    let mut page = Page::new();
    page.order(json!({"kind": "draft", "files": files("{Show one}\ndeclare\n{Show (}"), "fed": 1}));
    let news = page.order(json!({"kind": "key", "key": "e"}));
    assert!(news.contains(&json!({"kind": "edit", "file": "a.oz", "line": 3})), "{news:?}");
    let news = page.order(json!({"kind": "key", "key": "y"}));
    assert!(news.contains(&json!({"kind": "switches", "strict": false, "keep_going": true, "open": false})));
    page.shows("▶ 1 {Show one}");
}

#[test]
fn a_link_that_is_cut_or_changed_is_refused_or_the_same() {
    let mut page = Page::new();
    page.order(json!({"kind": "example", "name": "race"}));
    let fragment = page.share();
    let (whole, _) = link::read(&format!("{fragment}).")).unwrap();
    for at in 0..fragment.len() {
        for bad in [fragment[..at].to_owned(), format!("{}A{}", &fragment[..at], &fragment[at + 1..])] {
            assert!(
                link::read(&bad).map_or_else(|why| why.contains("damaged"), |(replay, _)| replay == whole)
            );
        }
    }
}

fn order() -> impl Strategy<Value = Value> {
    let named =
        ["Enter", "Escape", "Tab", "End", "ArrowRight", "ArrowDown", "F5", "Dead", ""].map(String::from);
    let keys: Vec<String> = (' '..='~').map(String::from).chain(named.into_iter().cycle().take(45)).collect();
    let texts = &[
        "",
        "{Show (",
        "declare X {Show X+1}",
        "declare X=(\ndeclare {Show é}",
        "fun {F} G end\r\n{F _}",
    ][..];
    let text = || prop::sample::select(texts);
    prop_oneof![
        20 => prop::sample::select(keys).prop_map(|key| json!({"kind": "key", "key": key})),
        2 => (0..130, 0..40).prop_map(|(column, row)| json!({"kind": "pointer", "gesture": "click", "column": column, "row": row})),
        1 => (0..130, 0..40).prop_map(|(columns, rows)| json!({"kind": "resize", "columns": columns, "rows": rows})),
        3 => text().prop_map(|text| json!({"kind": "edit", "files": files(text)})),
        1 => (text(), 1..3).prop_map(|(text, fed)| json!({"kind": "draft", "files": files(text), "fed": fed})),
        1 => prop::sample::select(&["race", "division", "none"][..]).prop_map(|name| json!({"kind": "example", "name": name})),
        1 => (text(), any::<bool>()).prop_map(|(text, states)| json!({"kind": "check", "answer": text, "states": states})),
        1 => any::<bool>().prop_map(|bookmarks| json!({"kind": "export", "format": "text", "bookmarks": bookmarks})),
    ]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn after_any_orders_the_link_opens(orders in prop::collection::vec(order(), 0..60)) {
        let mut page = Page::new();
        orders.into_iter().for_each(|order| drop(page.order(order)));
        let news = Page::new().order(json!({"kind": "link", "fragment": page.share()}));
        prop_assert_eq!(&news[1]["kind"], "opened");
    }
}
