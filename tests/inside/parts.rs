//! A part prints what it prints in the whole file. The notebooks here are made at random, one phrase a line.

use proptest::prelude::*;

use super::*;

/// What the lines may call. A part needs only some of these, like any other phrase.
const PRELUDE: &str = "declare
fun {Twice F X} {F {F X}} end
proc {Put X Y} X = Y end
proc {Ticket ?Take} C = {NewCell 0} in fun {Take N} C := @C+N @C end end
fun lazy {From N} N|{From N+1} end
fun lazy {Counted C} C := @C+1 @C|{Counted C} end
class Tank attr level:0 meth init skip end meth add(N) level := @level+N end meth level($) @level end end
class Guest feat all:{NewCell 0} meth init skip end meth add(N) (self.all) := @(self.all)+N end meth level($) @(self.all) end end
Table = Dictionary
Pause = Delay
declare";

/// Each phrase, with the kind of thing that it declares as `$`. `#k` stands for an earlier thing of kind `k`:
/// a number, function, cell, object, dictionary, port, class, lazy list, eager list, action, or hole to be bound.
/// `§` is Oz's own `$`. `!h` binds a hole, which is a number from then on. `?h` waits for one that may not be bound yet.
const PHRASES: &[(char, &str)] = &[
    ('n', "$ = {#f #n} mod 100"),
    ('n', "$ = {Twice #f #n} mod 100"),
    ('n', "$ = thread {#f #n} mod 100 end"),
    ('n', "$ = thread {Pause 100} @#c end"),
    ('n', "$ = @#c"),
    ('n', "$ = {OS.rand} mod 100"),
    ('n', "$ = {Nth #z 2}"),
    ('n', "$ = {FoldL #l Number.'+' 0}"),
    ('n', "$ {#f #n $}"),
    ('f', "fun {$ N} N + #n end"),
    ('f', "fun {$ N} {Show called(N)} {#f N} end"),
    ('f', "fun {$ N} #c := @#c + 1 N end"),
    ('f', "fun {$ N} N + {#o level(§)} end"),
    ('f', "fun {$ N} N + {OS.rand} mod 7 end"),
    ('f', "$ {Ticket $}"),
    ('f', "$ = ops(it:#f).it"),
    ('f', "$ = @{NewCell #f}"),
    ('c', "$ = {NewCell #n}"),
    ('c', "$ = {NewCell 0}"),
    ('c', "$ = if #n mod 2 == 0 then #c else #c end"),
    ('k', "class $ attr luck:{OS.rand} end"),
    ('o', "$ = {New Tank init}"),
    ('o', "$ = {New Guest init}"),
    ('d', "$ = {Table.new} $.n := 0 $.act := #a"),
    ('p', "$ local S in $ = {NewPort S} thread for M in S do #c := @#c + M end end end"),
    ('p', "$ local S in $ = {NewPort S} thread {ForAll S proc {§ M} {Show heard(M)} end} end end"),
    ('z', "$ = {From #n}"),
    ('z', "$ = {Counted #c}"),
    ('z', "$ = #z.2"),
    ('n', "$|_ = #z"),
    ('l', "$ = {Flatten [#l #l]}"),
    ('l', "$ = thread {Map #l #f} end"),
    ('l', "$ = {Map #l #f}"),
    ('l', "$ = {List.take #z 2}"),
    ('l', "$ = for X in #l collect:C do {C X+#n} end"),
    ('a', "proc {$} #c := @#c + #n end"),
    ('a', "proc {$} {#o add(1)} end"),
    ('a', "proc {$} {Send #p #n} end"),
    ('a', "proc {$} {Pause 100} end"),
    ('h', "$ = box(_)"),
    ('h', "$ = {MakeTuple box 1}"),
    ('-', "!h = #n"),
    ('-', "{Put !h #n}"),
    ('-', "{#f #n !h}"),
    ('-', "if #n mod 2 == 0 then !h = 0 else {Put !! 1} end"),
    ('-', "thread {Pause 100} !h = @#c end"),
    ('-', "thread #c := ?h end"),
    ('-', "thread {Wait ?h} {Show woken} end"),
    ('-', "{Wait ?h}"),
    ('-', "{Wait #n}"),
    ('-', "{Value.makeNeeded #z}"),
    ('-', "#c := #n"),
    ('-', "{Exchange #c _ #n}"),
    ('-', "{ForAll #l proc {§ X} #c := X end}"),
    ('-', "{#o add(#n)}"),
    ('-', "{Table.put #d n #n}"),
    ('-', "#d.act := #a"),
    ('-', "{#d.act}"),
    ('-', "{#a}"),
    ('-', "thread {#a} end"),
    ('-', "{Send #p #n}"),
    ('-', "{OS.srand #n+1}"),
    ('-', "{Time.delay 100}"),
    ('-', "for _ in 1..300 do skip end"),
    ('-', "{Wait thread unit end}"),
    ('-', "{Show {#f #n}}"),
    ('-', "{Show @#c}"),
    ('-', "{Show #n}"),
    ('-', "{Show #z}"),
    ('-', "{Show #l}"),
    ('-', "{Show {#o level(§)}}"),
    ('-', "{Show #d.n}"),
    ('-', "{Show {OS.rand}}"),
    ('-', "declare"),
    ('-', "declare"),
    ('-', "declare"),
    ('-', "declare"),
    ('-', "declare"),
];

/// What each kind has before any phrase has made one.
const GIVEN: [(char, &str); 3] = [('n', "1"), ('f', "Abs"), ('l', "[1 2]")];

/// The line for a phrase, or None if something that it needs does not exist yet.
fn line(
    phrase: &str,
    own: &str,
    things: &mut [(char, String)],
    random: &mut fastrand::Rng,
) -> Option<String> {
    let mut text = String::new();
    let mut bound = None;
    let mut letters = phrase.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '$' => text += own,
            '§' => text.push('$'),
            '#' | '?' | '!' => {
                let kind = letters.next()?;
                let fitting: Vec<usize> = (0..things.len()).filter(|&at| things[at].0 == kind).collect();
                let at = if kind == '!' { bound? } else { random.choice(fitting)? };
                text += &things[at].1;
                text += if letter == '#' { "" } else { ".1" };
                bound = bound.or((letter == '!').then_some(at));
            }
            _ => text.push(letter),
        }
    }
    if let Some(at) = bound {
        things[at] = ('n', format!("{}.1", things[at].1));
    }
    Some(text)
}

/// The lines of a notebook, and a value that one more line could show.
fn notebook(seed: u64) -> (Vec<String>, String) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut things: Vec<(char, String)> = GIVEN.map(|(kind, name)| (kind, name.to_owned())).into();
    let mut lines = Vec::new();
    let length = random.usize(4..28);
    // With only some of the phrases, the same few things meet more often.
    let phrases: Vec<_> = PHRASES.iter().filter(|&&(kind, _)| kind == 'c' || random.bool()).collect();
    while lines.len() < length {
        let &&(kind, phrase) = random.choice(&phrases).unwrap();
        let own = format!("{}{}", kind.to_ascii_uppercase(), lines.len());
        if let Some(text) = line(phrase, &own, &mut things, &mut random) {
            // A section needs a phrase.
            lines.push(if text == "declare" { "declare skip".to_owned() } else { text });
            things.push((kind, own));
        }
    }
    let looks = ["#n", "@#c", "#z", "#l", "{#o level(§)}", "#d.n", "#h", "{OS.rand}", "{#f 1}"];
    loop {
        if let Some(look) = line(random.choice(looks).unwrap(), "", &mut things, &mut random) {
            return (lines, look);
        }
    }
}

fn printed(text: &str, only: Option<String>) -> (Vec<String>, Status) {
    let only = only.map(|lines| lines.parse().unwrap());
    let recording = record("test.oz", text, Options { only, ..limited(100_000) });
    (output(&*recording), recording.status())
}

/// Whether a line is one that a thread prints after it has got a message or a value.
fn is_answer(line: &str) -> bool {
    line.starts_with("heard") || line == "woken"
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// The last line is run alone. It must show what it shows in the whole file, which is the reference.
    #[test]
    fn a_line_alone_prints_what_it_prints_in_the_whole_file(seed: u64) {
        let (lines, look) = notebook(seed);
        let text = format!("{PRELUDE} skip\n{}\n{{Show part({look})}}", lines.join("\n"));
        let last = text.lines().count();
        let own = |lines: &[String]| lines.iter().find(|line| line.starts_with("part(")).cloned();
        let (whole, status) = printed(&text, None);
        let (part, _) = printed(&text, Some(format!("{last}-{last}")));
        prop_assert!(matches!(status, Status::Finished | Status::Suspended), "{}", text);
        // A line that waits for ever counts as broken, and a part goes on past it.
        if status == Status::Finished {
            prop_assert_eq!(own(&part), own(&whole), "{}", text);
        }
        prop_assert!(part.iter().all(|line| whole.contains(line)) || status != Status::Finished, "{}", text);
    }

    /// What earlier threads print because of the last line is what the file prints with it and not without it.
    #[test]
    fn a_line_alone_gets_the_answers_that_it_gets_in_the_whole_file(seed: u64) {
        let (lines, _) = notebook(seed);
        let is_telling = |line: &String| line.starts_with("{Send") || line.starts_with("{Put") || line.contains(".1 = ");
        let Some(last) = lines.iter().rposition(|line| is_telling(line) && !line.starts_with("thread")) else {
            return Ok(());
        };
        let before = format!("{PRELUDE} skip\n{}\ndeclare {{Delay 100000}}\ndeclare skip", lines[..last].join("\n"));
        let text = format!("{before}\n{}", lines[last]);
        let answers = |lines: Vec<String>| lines.into_iter().filter(|line| is_answer(line)).collect::<Vec<_>>();
        let earlier = answers(printed(&before, None).0).len();
        let (whole, status) = printed(&text, None);
        let number = text.lines().count();
        let (part, _) = printed(&text, Some(format!("{number}-{number}")));
        if status == Status::Finished {
            prop_assert_eq!(answers(part), &answers(whole)[earlier..], "{}", text);
        }
    }
}
