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
    let (document, mut fence) = (exported("markdown"), None);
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
