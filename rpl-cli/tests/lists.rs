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
fn a_record_that_is_closed_too_early_is_not_previewed() {
    site()
        .write("d.json", "{\n\"a\": {\"b\": 1}},\n\"name\": \"Ada\"\n}")
        .run("render t.txt --data d.json")
        .assert_fails(2, &["d.json", "line 3: invalid JSON"]);
}
