//! The browser's front end, without a browser. `tests/web` drives the real page.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::seeded;
use ozstep::harness::web::{Stepper, link};

struct Page {
    stepper: Stepper,
    /// The last screen.
    screen: Value,
}

fn all(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl Page {
    fn new() -> Page {
        Page { stepper: Stepper::new(|| Duration::ZERO, |_| ()), screen: Value::Null }
    }

    fn with(name: &str, text: &str) -> Page {
        let mut page = Page::new();
        page.order(json!({"kind": "draft", "files": [{"name": name, "text": text}], "fed": 1}));
        page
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
        if let Some(screen) = all.iter().rfind(|news| news["kind"] == "screen") {
            self.screen = screen.clone();
        }
        all
    }

    fn keys(&mut self, keys: &str) {
        for key in keys.chars() {
            self.order(
                json!({"kind": "key", "key": if key == '\n' { "Enter".to_owned() } else { key.to_string() }}),
            );
        }
    }

    fn press(&mut self, control: &str) {
        self.order(json!({"kind": "press", "control": control}));
    }

    fn titles(&self) -> Vec<&str> {
        all(&self.screen["parts"]).iter().map(|part| text(&part["title"])).collect()
    }

    /// The line of the editor that is marked as the next to run.
    fn running_line(&self) -> &Value {
        &self.screen["run"]["source"]["spans"][0]["from"][0]
    }

    /// The parts, the sentences and the buttons.
    fn text(&self) -> String {
        let mut lines = Vec::new();
        for part in all(&self.screen["parts"]).iter().chain(all(&self.screen["below"])) {
            lines.push(text(&part["title"]).to_owned());
            let row =
                |row: &Value| all(&row["runs"]).iter().map(|run| text(&run["text"])).collect::<String>();
            lines.extend(all(&part["rows"]).iter().map(row));
        }
        lines.extend(all(&self.screen["run"]["sentences"]).iter().map(|it| text(&it["text"]).to_owned()));
        lines.extend(all(&self.screen["buttons"]).iter().map(|it| format!("[{}]", text(&it["label"]))));
        lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    /// The labels of the picture of the values.
    fn labels(&self) -> Vec<Value> {
        let picture = all(&self.screen["parts"])
            .iter()
            .find(|part| part["title"] == "Values")
            .map(|part| &part["picture"]);
        serde_json::from_str(text(&picture.unwrap()["items"])).unwrap()
    }

    fn share(&mut self) -> String {
        let news = self.order(json!({"kind": "share"}));
        news.iter().find_map(|news| news["fragment"].as_str()).unwrap().to_owned()
    }

    #[track_caller]
    fn shows(&self, part: &str) {
        assert!(self.text().contains(part), "no {part:?} in\n{}", self.text());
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
    insta::assert_snapshot!(later.text());
    later.order(json!({"kind": "edit", "files": files("{Show zero}\n\n\n{Show one}\n{Show two}")}));
    later.keys("]");
    assert_eq!(later.running_line(), 5);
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
    assert_eq!(page.running_line(), 1);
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

const TREE: &str = include_str!("../programs/search-tree.oz");

#[test]
fn the_source_stands_once() {
    let mut page = Page::with("a.oz", TREE);
    assert_eq!(page.titles(), ["Stack ST", "Environment ∅", "Store σ", "Browser"]);
    page.keys("k");
    assert_eq!(page.titles()[0], "Kernel");
    page.keys("k");
    page.order(json!({"kind": "resize", "columns": 100, "rows": 30, "has_editor": false}));
    assert_eq!(page.titles().iter().filter(|&&title| title == "Source").count(), 1);
    for key in ["V", "VD"] {
        page.keys(key);
        assert_eq!(page.screen["takes_window"], true);
    }
}

#[test]
fn a_tree_has_its_children_side_by_side_under_each_node() {
    let mut page = Page::with("a.oz", TREE);
    page.press("end");
    page.press("values");
    let labels = page.labels();
    let middle = |key: u32| {
        let label = labels.iter().find(|it| it["text"] == format!("tree key:{key}")).unwrap();
        (
            label["at"][0].as_u64().unwrap() * 2 + label["width"].as_u64().unwrap(),
            label["at"][1].as_u64().unwrap(),
        )
    };
    for [left, node, right] in [[2, 5, 8], [1, 2, 3]].map(|keys| keys.map(middle)) {
        assert!(left.0 < node.0 && node.0 < right.0 && node.1 < left.1 && left.1 == right.1, "{labels:?}");
    }
}

#[test]
fn boxes_keep_their_places_while_a_tree_grows() {
    let program =
        "declare T A B C D E in T=n(1 A B) B=n(2 C D) A=n(3 leaf leaf) D=leaf C=n(4 E leaf) E=n(5 leaf leaf)";
    let mut page = Page::with("a.oz", program);
    page.press("values");
    let mut places = std::collections::BTreeMap::new();
    while page.screen["run"]["step"] != page.screen["run"]["last"] {
        page.press("step");
        for label in page.labels().iter().filter(|it| it["look"] == "box") {
            // The number of a shared box comes before its text, and the box grows to both sides.
            let name = text(&label["text"]).trim_start_matches(|c: char| !c.is_ascii()).trim().to_owned();
            let middle = (
                label["at"][0].as_u64().unwrap() + label["width"].as_u64().unwrap() / 2,
                label["at"][1].clone(),
            );
            assert_eq!(*places.entry(name.clone()).or_insert(middle.clone()), middle, "{name}");
        }
    }
    assert_eq!(places.len(), 5);
}

#[test]
fn a_click_opens_a_folded_value() {
    let mut page = Page::with("a.oz", "declare Xs = {List.number 1 30 1}");
    page.press("end");
    page.press("values");
    let has = |page: &Page, number: &str| page.labels().iter().any(|it| it["text"] == number);
    assert!(!has(&page, "15"));
    let item = page.labels().iter().position(|it| it["look"] == "folded").unwrap();
    page.order(json!({"kind": "value", "item": item}));
    assert!(has(&page, "15"));
    page.shows("[Fold values]");
}

#[test]
fn no_message_advises_a_flag_or_to_quit() {
    let programs = [
        ("a.oz", "{Show Free}"),
        ("a.oz", "[1 2 3]"),
        ("a.oz", "declare X=(\ndeclare {Show 1}"),
        ("a.oz", "declare proc {Loop} {Loop} end {Loop}\ndeclare {Show later}"),
        ("a.oz", "{Show {Pow 2 {Pow 2 40}}}"),
        ("a.lis", "?x; !x"),
    ];
    for (name, program) in programs {
        let mut page = Page::with(name, program);
        let mut said = page.text();
        for keys in ["o", "G", "i", "?"] {
            page.keys(keys);
            said += &page.text();
        }
        let answer = "local X in X=1 {Show X} end";
        said +=
            &Value::from(page.order(json!({"kind": "check", "answer": answer, "states": false}))).to_string();
        let is_flag = |word: &str| {
            word.trim_start_matches('`')
                .strip_prefix("--")
                .is_some_and(|it| it.starts_with(char::is_alphabetic))
        };
        assert!(!said.split_whitespace().any(|word| is_flag(word) || word == "quit"), "{said}");
    }
}

#[test]
fn another_tab_gives_its_bookmarks_but_not_its_step() {
    let [mut one, mut other] = [(); 2].map(|()| Page::with("a.oz", TREE));
    one.keys(":40\n");
    other.keys(":90\nmninety\n");
    one.order(json!({"kind": "adopt", "fragment": other.share()}));
    assert_eq!(one.screen["run"]["step"], 40);
    assert_eq!(one.screen["run"]["bookmarks"], json!([[90, "ninety"]]));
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
        2 => (0..130, 0..400).prop_map(|(column, row)| json!({"kind": "click", "column": column, "row": row})),
        1 => (0..130, 0..400, -90..90).prop_map(|(column, row, by)| json!({"kind": "scroll", "column": column, "row": row, "by": by})),
        2 => (0..130, 0..40, any::<bool>()).prop_map(|(columns, rows, has)| json!({"kind": "resize", "columns": columns, "rows": rows, "has_editor": has})),
        4 => prop::sample::select(&["step", "end", "help", "values", "threads", "plot"][..]).prop_map(|it| json!({"kind": "press", "control": it})),
        1 => (0..60).prop_map(|step| json!({"kind": "go-to", "step": step})),
        1 => (0..8).prop_map(|part| json!({"kind": "focus", "part": part})),
        1 => (0..12).prop_map(|item| json!({"kind": "value", "item": item})),
        2 => (prop::sample::select(&["breakpoint", "select-line"][..]), 0..4).prop_map(|(kind, line)| json!({"kind": kind, "file": "a.oz", "line": line})),
        1 => text().prop_map(|text| json!({"kind": "typed", "text": text})),
        3 => text().prop_map(|text| json!({"kind": "edit", "files": files(text)})),
        1 => (text(), 1..3).prop_map(|(text, fed)| json!({"kind": "draft", "files": files(text), "fed": fed})),
        1 => prop::sample::select(&["race", "division", "none"][..]).prop_map(|name| json!({"kind": "example", "name": name})),
        1 => (text(), any::<bool>()).prop_map(|(text, states)| json!({"kind": "check", "answer": text, "states": states})),
        1 => any::<bool>().prop_map(|bookmarks| json!({"kind": "export", "format": "text", "bookmarks": bookmarks})),
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn after_any_orders_the_link_opens(orders in prop::collection::vec(order(), 0..60)) {
        let mut page = Page::new();
        orders.into_iter().for_each(|order| drop(page.order(order)));
        let news = Page::new().order(json!({"kind": "link", "fragment": page.share()}));
        prop_assert_eq!(&news[1]["kind"], "opened");
    }
}

const STUCK: &str = "declare fun {Count N} if N < 3 then N|{Count N+1} else _ end end
Xs = thread {Count 1} end
thread {Show {Length Xs}} end";

#[test]
fn the_stacks_of_other_threads_stand_under_the_first_in_one_pane() {
    let mut page = Page::with("a.oz", STUCK);
    page.keys("t");
    assert_eq!(page.titles(), ["Stack ST · thread 2", "Environment E₂", "Store σ", "Threads"]);
    page.shows("\nThread 3\n");
}

#[test]
fn a_run_that_ends_with_a_waiting_thread_says_so_and_names_the_call_at_fault() {
    let mut page = Page::with("a.oz", STUCK);
    page.press("end");
    page.shows("The program has ended, but 1 thread still waits.");
    page.keys("i");
    page.shows("this call, made at step");
}

#[test]
fn a_tab_in_which_the_program_is_refused_keeps_the_bookmarks_of_another() {
    let [mut one, mut other] = [(); 2].map(|()| Page::with("a.oz", "declare X=(\ndeclare {Show 1}"));
    other.keys("y:2\nmtwo\n");
    one.order(json!({"kind": "adopt", "fragment": other.share()}));
    assert_eq!(one.screen["run"]["step"], 0);
    assert_eq!(one.screen["run"]["bookmarks"], json!([[2, "two"]]));
}
