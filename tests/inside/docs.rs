//! The parts of the manual that must follow the code.

use ozstep::harness::tui::key_list;

#[test]
fn the_key_reference_is_the_key_table() {
    let rows: Vec<String> = key_list().map(|(keys, help)| format!("| `{keys}` | {help} |")).collect();
    let documented: Vec<&str> =
        include_str!("../../docs/keys.md").lines().filter(|line| line.starts_with("| `")).collect();
    assert_eq!(documented, rows, "the table is now\n{}", rows.join("\n"));
}

#[test]
fn every_rule_is_documented() {
    let pages =
        [("max", include_str!("../../docs/machine.md")), ("division", include_str!("../../docs/lis.md"))];
    for (example, page) in pages {
        for (rule, _) in super::screen::example(example).app.recording().vocabulary().rules {
            assert!(page.contains(&format!("`{rule}`")), "{rule}");
        }
    }
}
