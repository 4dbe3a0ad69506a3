use super::*;

const HOSTILE: &str = "% </script><b> \\input{x} ``` é 界\n{Show '</script>\\\\input{/etc/passwd} $x$ | ``` %&#_^~ é'}\n{System.showInfo \"\\033[2J\"}";

fn exported(format: &str) -> String {
    let out = Folder::new().with("a.oz", HOSTILE).run(&format!("trace a.oz --format {format}")).out;
    assert!(!out.contains('\x1b'));
    out
}

#[test]
fn text_stays_text_in_html() {
    let page = exported("html");
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(page.contains("\\u003c/script>") && !page.contains("<b> ") && !page.contains("://"));
}

#[test]
fn text_stays_text_in_latex() {
    let document = exported("latex");
    assert!(
        !document.contains("\\input")
            && document.contains("\\textbackslash{}input")
            && document.contains("\\$x\\$")
    );
    assert!(
        document.contains('é') && document.contains("[U+754C]") && document.ends_with("\\end{document}\n")
    );
}

#[test]
fn text_stays_text_in_markdown() {
    let document = exported("markdown");
    let mut fence = None;
    for line in document.lines() {
        match fence {
            Some(open) => fence = (line != open).then_some(open),
            None if line.starts_with("```") => fence = Some(line.trim_end_matches("text")),
            None => assert!(!line.contains('<') && !line.replace("\\`", "").contains('`'), "{line}"),
        }
    }
    assert!(fence.is_none() && document.contains("````text\n% </script>"));
    assert!(exported("text").contains("␛[2J"));
}

#[test]
fn a_page_grows_with_the_changes() {
    let size = |count: u32| {
        let text = format!(
            "declare fun {{Sum N}} if N==0 then 0 else N+{{Sum N-1}} end end {{Show {{Sum {count}}}}}"
        );
        Folder::new().with("a.oz", text).run("trace a.oz --format html").out.len()
    };
    assert!(size(1000) < size(100) * 11);
}

#[test]
fn an_output_file_is_whole_or_untouched_and_never_the_program() {
    let folder = Folder::new().with("a.oz", "{Show 1}").with("old.md", "kept");
    folder.run("trace a.oz -o a.oz").exits(2).says("the program itself");
    folder.run("trace a.oz --from 99 -o old.md").exits(2);
    assert_eq!((folder.read("a.oz"), folder.read("old.md")), ("{Show 1}".to_owned(), "kept".to_owned()));
    folder.run("trace a.oz -o old.md").exits(0).prints("");
    assert!(folder.read("old.md").starts_with("# a.oz"));
    assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
}

const SUM: &str =
    "declare fun {Sum Xs} case Xs of nil then 0 [] X|Xr then X+{Sum Xr} end end\n{Browse {Sum [3 4]}}";

#[test]
fn every_hand_out_has_both_notations() {
    let trace = |arguments: &str| {
        Folder::new().with("a.oz", SUM).run(&format!("trace a.oz --from 18 --to 18 {arguments}"))
    };
    insta::assert_snapshot!(trace("").out);
    for format in ["text", "markdown"] {
        trace(&format!("--notation substituted --format {format}"))
            .has("{Sum nil r₃}, r₂ = 4 + r₃, r₁ = 3 + r₂, {Browse r₁}]");
    }
    trace("--notation substituted --format latex").has(r"\changed{\{Sum").has(r"r${}_{3}$\}}");
    trace("--notation substituted --format html").has(r#""substituted":true"#).has("₂ = ");
}

#[test]
fn a_chosen_state_is_drawn() {
    let trace = |format: &str| {
        Folder::new().with("a.oz", SUM).run(&format!("trace a.oz --from 18 --to 18 --draw --format {format}"))
    };
    insta::assert_snapshot!(trace("text").out);
    trace("latex").has(r"\begin{picture}").has(r"{\strut (1)").has(r"\vector(1,0)");
    trace("html").has(r#""look":"box","text":"① 4""#);
}

#[test]
fn no_hand_out_tells_where_the_files_were() {
    let folder = Folder::new()
        .with("secret/a.oz", "declare\n\\insert 'lib/b.oz'\n{P}")
        .with("secret/lib/b.oz", "proc {P} raise oops end end");
    for format in ["text", "markdown", "latex", "html"] {
        let run = folder.run(&format!("trace {} --format {format}", folder.path("secret/a.oz").display()));
        assert!(!run.exits(1).says("secret/lib/b.oz").has("oops").out.contains("secret"), "{format}");
    }
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::new().with("a.txt", "mine");
    let mut permissions = folder.path("a.txt").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("a.txt"), permissions).unwrap();
    folder.run("trace max -o a.txt").exits(2).says("cannot write a.txt");
    assert_eq!(folder.read("a.txt"), "mine");
}

#[test]
fn a_large_state_in_latex_is_broken_into_tiles_of_readable_type() {
    let tree = "declare fun {Tree N} if N==0 then leaf else a_rather_long_label(left:{Tree N-1} right:{Tree N-1}) end end T={Tree 6}";
    let text =
        Folder::new().with("a.oz", tree).run("trace a.oz --last --draw --format latex").exits(0).out.clone();
    let sizes =
        text.split("\\fontsize{").skip(1).map(|rest| rest[..rest.find('}').unwrap()].parse::<f64>().unwrap());
    assert_eq!(sizes.collect::<Vec<_>>(), [7.0]);
    assert!(text.matches("\\begin{picture}").count() > 1, "{text}");
}

#[test]
fn a_page_has_the_open_form_of_a_long_list_inside_a_record() {
    let folder = Folder::new().with("a.oz", "declare P = pair({List.number 1 20 1} done)");
    folder.run("trace a.oz --last --format html").exits(0).has(r#""look":"folded""#).has(r#""text":"12""#);
}
