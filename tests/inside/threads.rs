//! Streams, agents and the chart of who told whom.

use super::*;
use crate::driver::{Screen, snapshot};
use ozstep::harness::export::{self, Format, Selection};
use ozstep::harness::tui::Settings;

macro_rules! programs {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../programs/threads/", $name, ".oz")))),*] };
}

const PROGRAMS: [(&str, &str); 10] = programs![
    "bank", "buffer", "cutlery", "demand", "gates", "pingpong", "shop", "sieve", "tickets", "workers"
];

fn text_of(name: &str) -> &'static str {
    PROGRAMS.iter().find(|(other, _)| *other == name).unwrap().1
}

fn open(name: &str) -> Screen {
    Screen::open("test.oz", text_of(name), 120, 36).unwrap()
}

fn handout(text: &str, format: Format) -> String {
    let mut session = Loaded::text("test.oz", text, Options::default()).session(Pace::COMMAND).unwrap();
    let mut out = Vec::new();
    export::write(&mut session, format, Selection { last: true, draw: true, ..Selection::ALL }, &mut out)
        .unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn each_program_at_its_end() {
    for (name, text) in PROGRAMS {
        let mut screen = Screen::open(&format!("{name}.oz"), text, 80, 24).unwrap();
        snapshot(&format!("threads-{name}"), &[screen.after("⇲2"), screen.after("4")]);
    }
}

#[test]
fn an_agent_shows_its_state_however_it_is_written() {
    for (name, state) in [
        ("shop", "Store agent in state stock(0)"),
        ("bank", "Bank agent in state @balance = 45"),
        ("pingpong", "Ping agent in state Hits = 3"),
        ("workers", "Collector agent in state @Total = 120"),
    ] {
        open(name).keys("⇲2").shows(&[state, "nothing unread"]);
    }
    open("shop").keys("2:80⏎").shows(&["2 unread: order(second 2 _), order(third 1 _)"]);
}

#[test]
fn agents_at_rest_are_no_deadlock() {
    open("pingpong").keys("⇲4").lacks("Deadlock").lacks("could bind");
    assert!(!messages("test.oz", text_of("pingpong")).contains("deadlock"));
    says("test.oz", text_of("cutlery"), &["deadlock", "holds `Fork`"]);
}

#[test]
fn a_stream_says_who_gave_its_newest_element() {
    open("demand").keys("⇲2").shows(&["empty slots from {Sum}", "16 was filled in by {Generate}"]);
    open("buffer").keys("⇲2").shows(&["loaf(7) was needed by thread End.2"]).lacks("filled in");
}

#[test]
fn a_row_of_the_chart_leads_to_its_step_and_a_wait_to_its_waking() {
    let mut screen = open("shop");
    screen.keys("4").click("waits for a reply").settle();
    assert_eq!(screen.app.step, Step(89));
    assert_eq!(screen.keys("w").app.step, Step(97));
}

#[test]
fn the_projected_chart_has_no_future() {
    let mut screen = open("shop");
    screen.keys("4:100⏎").shows(&["take(4 _)", "take(2 _)"]);
    screen.keys("V").shows(&["take(4 _)"]).lacks("take(2 _)");
}

#[test]
fn many_short_threads_share_a_column() {
    let text = "declare S P={NewPort S} thread for M in S do skip end end for I in 1..500 do thread {Send P I} end end";
    Screen::open("test.oz", text, 80, 24).unwrap().keys("⇲4").shows(&["×500"]);
}

#[test]
fn a_bookmark_keeps_its_view_and_a_talk_starts_at_the_first() {
    let mut screen = open("shop");
    screen.keys("4:89⏎masks⏎2:149⏎mrefuses⏎1⇲");
    screen.keys("[").shows(&["2 Values", "step 149 "]);
    screen.keys("1⇲").app.start_at_first_bookmark();
    screen.keys("").shows(&["4 Threads", "step 89 "]);
}

#[test]
fn every_step_is_drawn_at_any_size_and_in_ascii() {
    for (name, text) in PROGRAMS {
        for (width, height) in [(21, 9), (80, 24)] {
            let loaded = Loaded::text(&format!("{name}.oz"), text, Options::default());
            let mut screen =
                Screen::of(loaded, Settings { ascii: true, ..Settings::default() }, width, height).unwrap();
            screen.keys("⇲");
            for step in (0..screen.steps()).step_by(7) {
                screen.jump(step);
                for view in ["2", "4", "V"] {
                    let shown = screen.keys(view).text();
                    assert!(shown.is_ascii(), "{name} at {step}:\n{shown}");
                }
            }
        }
    }
}

#[test]
fn a_message_stays_text_in_every_hand_out() {
    let text = r#"declare S P={NewPort S} thread for M in S do skip end end
        for M in ['say "a"; b' '1%% #35;' '</svg><b>' '$x$ \\end{y}'] do {Send P M} end"#;
    let between = |whole: String, start: &str, end: &str| {
        whole.split_once(start).unwrap().1.split_once(end).unwrap().0.to_owned()
    };
    let mermaid = between(handout(text, Format::Markdown), "```mermaid\n", "```");
    let tikz = between(handout(text, Format::Latex), r"\begin{tikzpicture}", r"\end{tikzpicture}");
    let svg = between(handout(text, Format::Html), "<figure", "</figure>");
    let labels = |drawing: &str, start: &str, end: &str| {
        let own = drawing.split(start).skip(1).map(|rest| rest.split_once(end).unwrap().0);
        own.map(|label| label.replace('\n', " ") + "\n").collect()
    };
    let tikz = labels(&tikz, r"\node[fill=white,inner sep=0pt,anchor=west] at ", "};\n");
    snapshot("threads-hand-outs", &[mermaid, tikz, labels(&svg, r#"<text class="label" "#, "</text>")]);
}
