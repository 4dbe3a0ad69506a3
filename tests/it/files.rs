//! Files as people save them, and programs of several files.

use super::*;

const PROGRAM: &str = "% función\ndeclare Año = 'café'\nif true then\n  {Show Año}\nend\n{Show Año+1}\n";

#[test]
fn every_encoding_gives_the_result_and_columns_of_the_clean_file() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{PROGRAM}");
    let variants = [
        PROGRAM.into(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PROGRAM, u16::to_le_bytes),
        PROGRAM.chars().map(|c| c as u8).collect(),
        [b"% \x93quoted\x94 ".to_vec(), PROGRAM.chars().map(|c| c as u8).collect()].concat(),
        PROGRAM.replace('\n', "\r\n").into(),
        PROGRAM.replace('\n', "\r").into(),
        PROGRAM.replace(' ', "\t").into(),
        PROGRAM.replace(' ', "\u{a0}").into(),
        PROGRAM.trim_end().into(),
    ];
    for bytes in variants {
        Folder::new().with("a.oz", bytes).run("run a.oz").exits(1).prints("café\n").says("a.oz:6:7");
    }
}

#[test]
fn what_is_no_program_gets_one_line() {
    let folder = Folder::new()
        .with("empty.oz", " \n")
        .with("folder.oz/x", "")
        .with("binary.oz", b"\x7fELF\x02\0\0\0\x01")
        .with("huge.oz", vec![b' '; 5 << 20]);
    let message = |name| folder.run(&format!("run {name}.oz")).exits(2).err.clone();
    insta::assert_snapshot!(["empty", "folder", "binary", "missing", "huge"].map(message).concat());
}

#[test]
fn inserts_are_found_beside_the_file_that_names_them() {
    let folder = Folder::new()
        .with("a/main.oz", "\\insert lib/one\n{Show One+Two}")
        .with("a/lib/one.oz", "declare One=1\n\\insert '../two.oz'")
        .with("a/two.oz", "Two=2");
    folder.run("run a/main.oz").prints("3\n");
    let folder = folder.with("a/two.oz", "Two=Tow");
    folder.run("run a/main.oz").exits(2).says("a/two.oz:1:5");
    let folder = folder.with("a/two.oz", "\\insert main.oz");
    folder.run("run a/main.oz").exits(2).says("cycle");
    folder.with("b.oz", "\\insert 'gone.oz'").run("run b.oz").exits(2).says("gone.oz: it does not exist");
}

#[test]
fn a_neighbouring_functor_runs_once() {
    let folder = Folder::new()
        .with("Main.oz", "functor import System A at 'Left.ozf' Shared(next:Next) define {System.show {A.twice}#{Next}} end")
        .with("Left.oz", "functor import Shared export Twice define fun {Twice} {Shared.next}+{Shared.next} end end")
        .with("Shared.oz", "functor export Next define C={NewCell 1} fun {Next} C := @C+1 end end")
        .with("linked.oz", "declare [S] = {Module.link ['Shared.ozf']} {Show {S.next}}");
    folder.run("run Main.oz").exits(0).prints("3#3\n");
    folder.run("run linked.oz").prints("1\n");
    let kernel = folder.run("kernel Main.oz").out;
    Folder::new().with("k.oz", kernel).run("run k.oz").prints("3#3\n");
}
