//! No input may overflow the stack, hang or panic. These run on a test thread's small stack.

use proptest::prelude::*;

use super::*;
use crate::driver::Screen;
use ozstep::harness::exercise;
use ozstep::harness::front::examples::EXAMPLES;
use ozstep::harness::source::{MAX_NESTING, Sources};
use ozstep::harness::trace::session::Notes;
use ozstep::harness::trace::{About, Refusal};
use ozstep::harness::tui::input::{Code, Event, Gesture};
use ozstep::harness::tui::{App, Host, Settings};

#[test]
fn long_flat_programs_are_not_nesting() {
    let many = |text: &str| text.repeat(5000);
    let numbered = |text: &str| (1..5000).map(|n| text.replace('%', &n.to_string())).collect::<String>();
    prints(&format!("{} {{Show 1}}", many("skip ")), "1");
    prints(&format!("declare X=1 {{Show {}0}}", many("X+")), "5000");
    prints(&format!("declare X=1 {{Show {{Length {}nil}}}}", many("X|")), "5000");
    prints(&format!("{{Show if false then 0 {} end}}", numbered("elseif %==4999 then % ")), "4999");
    prints(&format!("{{Show case f(4999) of a then 0 {} end}}", numbered("[] f(%) then % ")), "4999");
    let chain = format!("x := 4999; {} skip", numbered("if x = % then !% else "));
    assert_eq!(output(&*record("test.lis", &chain, Options::default())), ["4999", "x = 4999"]);
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_past_it() {
    let nested =
        |depth: usize| format!("declare X=1 {{Show {{Label {}X{}}}}}", "f(".repeat(depth), ")".repeat(depth));
    prints(&nested(MAX_NESTING - 2), "f");
    says("test.oz", &nested(MAX_NESTING), &["nesting"]);
    says("test.lis", &"(".repeat(100_000), &["nesting"]);
}

#[test]
fn deep_and_shared_values_are_compared_and_printed() {
    let deep = oz(
        "declare fun {D N} if N==0 then a else f({D N-1}) end end A={D 50000} {Show A=={D 50000}} {Show A}",
    );
    assert_eq!(output(&*deep).iter().map(String::len).collect::<Vec<_>>(), [4, 150_001]);
    let shared = output(&*oz(
        "declare fun {D N} if N==0 then a else X={D N-1} in f(X X) end end {Show {D 99}=={D 99}} {Show {D 99}}",
    ));
    assert!(shared[0] == "true" && shared[1].contains('…') && shared[1].len() < 2_000_000);
}

#[test]
fn each_limit_names_its_flag_and_keeps_the_output() {
    for (text, flag) in [
        ("proc {L} {L} end {L}", "--max-steps"),
        ("proc {L X} {L X*X} end {L 3}", "--max-memory"),
        ("_={Pow 10 10000000000000}", "--max-memory"),
        ("_={NewArray 1 10000000000 0}", "--max-memory"),
        ("_={MakeTuple t 10000000000}", "--max-memory"),
        ("X=a#X {System.showInfo X}", "--max-memory"),
    ] {
        let recording = record(
            "test.oz",
            &format!("declare {{Show a}} {text}"),
            Options { max_memory: 1 << 24, ..limited(10_000) },
        );
        assert_eq!((recording.status(), output(&*recording)), (Status::Limit, vec!["a".to_owned()]));
        assert!(recording.messages(About::Run)[0].help.as_ref().unwrap().contains(flag), "{text}");
    }
}

/// An example with some of its words dropped, repeated or swapped.
fn mangled() -> impl Strategy<Value = (&'static str, String)> {
    let edit =
        (any::<prop::sample::Index>(), any::<prop::sample::Index>(), prop::option::of("[ -~é‘\t]{0,3}"));
    (prop::sample::select(EXAMPLES), prop::collection::vec(edit, 1..4)).prop_map(|(example, edits)| {
        let mut words: Vec<String> =
            example.text.split_inclusive([' ', '\n', '{', '(']).map(str::to_owned).collect();
        for (at, from, new) in edits {
            let at = at.index(words.len());
            let from = from.index(words.len());
            words[at] = new.unwrap_or_else(|| words[from].clone());
        }
        (example.file, words.concat())
    })
}

/// A host that touches no file, because random keys must not write any.
struct HostWithoutFiles(Loaded);

impl Host for HostWithoutFiles {
    fn has_changed(&mut self) -> bool {
        false
    }

    fn reload(&mut self) -> Result<Box<dyn Recording>, Refusal> {
        Err(Refusal::plain("no file"))
    }

    fn options(&self) -> Options {
        self.0.options.clone()
    }

    fn rerun(&mut self, options: Options) -> Result<Box<dyn Recording>, Refusal> {
        self.0.rerun(options)
    }

    fn usual_destination(&self) -> String {
        "a".to_owned()
    }

    fn would_overwrite(&self, destination: &str) -> bool {
        destination == "a"
    }

    fn save(&mut self, destination: &str, _: &Sources, notes: Notes) -> Result<String, String> {
        assert!(notes.is_consistent());
        Ok(destination.to_owned())
    }

    fn check_editable(&self, _: &str) -> Result<(), String> {
        Err("no editor".to_owned())
    }
}

/// An event, or a new size.
fn event() -> impl Strategy<Value = Result<Event, (u16, u16)>> {
    use Code::*;
    let letters = (' '..='~').map(Char);
    let named =
        [Enter, Esc, Tab, BackTab, Backspace, Left, Right, Up, Down, Home, End, PageUp, PageDown, Delete];
    let keys: Vec<Code> = letters.chain(named.into_iter().cycle().take(70)).collect();
    let kinds =
        prop::sample::select(vec![Gesture::Click, Gesture::Drag, Gesture::WheelUp, Gesture::WheelDown]);
    prop_oneof![
        12 => prop::sample::select(keys).prop_map(|key| Ok(Event::Key(key.into()))),
        2 => (kinds, 0..100u16, 0..30u16).prop_map(|(kind, column, row)| Ok(Event::Pointer(kind, column, row))),
        1 => prop::sample::select(&["Height=1", "Egg=1", "3", "界\x1b\n"][..]).prop_map(|text| Ok(Event::Paste(text.to_owned()))),
        1 => (prop_oneof![1..8u16, 1..140u16], prop_oneof![1..8u16, 1..45u16]).prop_map(Err),
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_mangled_program_runs_or_gets_a_message_with_a_place((name, text) in mangled()) {
        exercise(name, text.as_bytes());
        for only in [None, "4".parse().ok()].into_iter().filter(|_| name.ends_with(".oz")) {
            let options = Options { open: true, keep_going: true, only, ..limited(2000) };
            if let Ok(mut recording) = Loaded::text(name, &text, options).recording() {
                recording.record(Step::MAX);
                prop_assert!(!recording.outline().is_empty() && recording.status() != Status::Running);
            }
        }
        if let Err(refusal) = Loaded::text(name, &text, Options::default()).recording() {
            prop_assert!(refusal.render(false, 80).contains(name));
        }
    }

    #[test]
    fn random_keys_at_random_sizes_keep_the_screen_sound(example in prop::sample::select(EXAMPLES), events in prop::collection::vec(event(), 60), ascii: bool, pace in prop_oneof![Just(Pace::COMMAND), (2..40u32).prop_map(short_chapters)]) {
        let loaded = Loaded::text(example.file, example.text, limited(2000));
        let mut screen = Screen::open(example.file, example.text, 80, 24).unwrap();
        screen.app = App::new(loaded.session(pace).unwrap(), Box::new(HostWithoutFiles(loaded)), Settings { ascii, ..Settings::default() });
        for event in events {
            if let Err((width, height)) = event {
                screen.terminal.backend_mut().resize(width, height);
            }
            screen.send(event.unwrap_or(Event::Resize));
            screen.app.work();
            prop_assert!(!screen.text().contains(|c: char| c.is_control() && c != '\n'));
            prop_assert!(screen.app.step.0 <= screen.steps());
        }
    }
}
