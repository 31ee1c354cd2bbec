//! Every command reads a list in the same way.

mod site;

use site::Site;

const CONTEXT: &str =
    r#"{"recipients": {"columns": {"joined": "date", "profile.points": "number"}}}"#;
const TEMPLATE: &str = "${name} ${(joined?string('MMM yyyy'))} ${profile.points * 2}";

const LISTS: [(&str, &str); 3] = [
    (
        "a.csv",
        "name,joined,profile.points\nAda,2019-04-05,21\nBo,2020-01-01,\n",
    ),
    (
        "a.jsonl",
        r#"{"name": "Ada", "joined": "2019-04-05", "profile": {"points": "21"}}
{"name": "Bo", "joined": "2020-01-01"}"#,
    ),
    (
        "a.json",
        r#"[{"name": "Ada", "joined": "2019-04-05",
             "profile": {"points": 21}}, {"name": "Bo", "joined": "2020-01-01", "profile": {}}]"#,
    ),
];

fn site() -> Site {
    let site = Site::new();
    site.write("c.json", CONTEXT).write("t.txt", TEMPLATE);
    for (name, content) in LISTS {
        site.write(name, content);
    }
    site
}

#[test]
fn render_gives_the_message_that_launch_gives_for_that_row() {
    let site = site();
    for (list, _) in LISTS {
        let launched = site.run(&format!(
            "launch t.txt --context c.json --recipients {list}"
        ));
        for (row, expected) in [(1, "Ada Apr 2019 42"), (2, "Bo Jan 2020 0")] {
            let ran = site.run(&format!(
                "render t.txt --context c.json --data {list} --row {row}"
            ));
            assert_eq!(ran.out, expected, "{list}: {}", ran.err);
            assert!(launched.out.contains(expected), "{list}: {}", launched.err);
        }
        site.run(&format!(
            "render t.txt --context c.json --data {list} --row 3"
        ))
        .assert_fails(2, &["there is no row 3; the last is row 2"]);
    }
}

#[test]
fn a_column_without_a_type_is_told_where_to_get_one() {
    let site = site();
    for command in [
        "render t.txt --data a.csv",
        "launch t.txt --recipients a.csv",
    ] {
        site.run(command).assert_fails(1, &["`recipients.columns`"]);
    }
}

#[test]
fn check_predicts_the_launchs_type_errors() {
    let site = site();
    site.write("none.json", "{}")
        .write("sparse.jsonl", r#"{"name": "Ada"}"#)
        .write("header.csv", "name,joined,profile.points\n");
    let check = |context, list| site.run(&format!("check t.txt --context {context} --data {list}"));
    for list in ["a.csv", "a.jsonl", "a.json", "sparse.jsonl", "header.csv"] {
        let ran = check("c.json", list);
        assert!(
            ran.err.contains("0 errors, 0 warnings"),
            "{list}: {}",
            ran.err
        );
    }
    for list in ["a.csv", "a.jsonl", "header.csv"] {
        check("none.json", list).assert_fails(1, &["`joined` is a string", "`recipients.columns`"]);
    }
    site.write(
        "bad.csv",
        "name,joined,profile.points\nAda,,1\nBo,5/4/2019,2\nCy,,many\n",
    );
    check("c.json", "bad.csv")
        .assert_fails(2, &["2 rows cannot be read", "row 2 (line 3)", "\"many\""]);
}

#[test]
fn every_command_says_what_it_assumed_and_refuses_a_wrong_format() {
    let site = site();
    let format =
        r#"{"recipients": {"columns": {"joined": {"type": "date", "format": "dd/mm/yyyy"}}}}"#;
    site.write("old.json", b"{\"name\": \"Zo\xeb\"}")
        .write("format.json", format);
    for command in ["check", "render", "launch"] {
        let run = |context| {
            site.run(&format!(
                "{command} t.txt --recipients old.json --context {context}"
            ))
        };
        let ran = run("c.json");
        assert!(
            ran.code == Some(0) && ran.err.contains("read as Windows-1252"),
            "{}",
            ran.err
        );
        run("format.json").assert_fails(2, &["recipients.columns.joined", "write \"dd/MM/yyyy\""]);
    }
}

#[test]
fn a_record_that_is_closed_too_early_is_not_previewed() {
    site()
        .write("d.json", "{\n\"a\": {\"b\": 1}},\n\"name\": \"Ada\"\n}")
        .run("render t.txt --data d.json")
        .assert_fails(2, &["d.json", "line 3: invalid JSON"]);
}
