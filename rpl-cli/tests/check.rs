//! `rpl check` and `rpl records`, run as users run them.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

struct Folder(tempfile::TempDir);

impl Folder {
    fn of(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Self(folder)
    }

    /// The exit code, standard output and standard error.
    fn run(&self, arguments: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rpl"));
        let output = command
            .current_dir(self.0.path())
            .args(arguments.split(' '))
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (
            output.status.code().unwrap(),
            text(output.stdout),
            text(output.stderr),
        )
    }

    /// The exit code, then each diagnostic's code and place.
    fn check(&self, arguments: &str) -> String {
        let (code, stdout, stderr) = self.run(&format!("check --format json {arguments}"));
        let report: Value = serde_json::from_str(&stdout).expect(&stderr);
        let found = report["diagnostics"].as_array().unwrap().iter();
        let found = found.map(|found| {
            format!(
                "; {} {} {}:{}",
                found["severity"], found["code"], found["file"], found["line"]
            )
        });
        format!("{code}{}", found.collect::<String>())
            .replace('"', "")
            .replace("\\\\", "/")
    }
}

#[test]
fn a_partial_is_checked_through_its_templates_and_reported_once() {
    let main = "<#macro sign>Bye</#macro><#include '/contentlibrary/parts/end.htm'>";
    let folder = Folder::of(&[
        ("mail/a.htm", main),
        ("mail/de/b.htm", main),
        (
            "mail/parts/end.htm",
            "<@sign/>\n${nope()}<#include 'raw.txt' parse=false>",
        ),
        ("mail/parts/raw.txt", "<#if"),
        ("mail/logo.png", "<#if"),
    ]);
    assert_eq!(
        folder.check("mail"),
        "1; error unknown_function mail/parts/end.htm:2"
    );
    assert_eq!(
        folder.check("mail mail/a.htm --lenient"),
        "0; warning unknown_function mail/parts/end.htm:2"
    );
    assert_eq!(folder.check("mail --function nope"), "0");
    assert_eq!(
        folder.check("mail/de/b.htm"),
        "1; error missing_file mail/de/b.htm:1"
    );
    assert_eq!(
        folder.check("mail/de/b.htm --library mail --lenient --allow unknown_function"),
        "0"
    );
}

#[test]
fn files_that_include_each_other_are_still_checked() {
    let folder = Folder::of(&[
        ("a.htm", "<#if go><#include 'b.htm'></#if>"),
        ("b.htm", "${nope()}<#include 'a.htm'>"),
    ]);
    assert_eq!(folder.check("."), "1; error unknown_function b.htm:1");
}

#[test]
fn a_syntax_error_stays_an_error_in_any_file_that_was_asked_for() {
    let folder = Folder::of(&[("a.htm", "<#include 'b.htm'>"), ("b.htm", "<#if x>")]);
    assert_eq!(
        folder.check("a.htm --lenient"),
        "0; warning unclosed b.htm:1"
    );
    assert_eq!(folder.check(". --lenient"), "1; error unclosed b.htm:1");
}

#[test]
fn every_kind_of_record_finds_the_misspelt_field() {
    let folder = Folder::of(&[
        (
            "a.htm",
            "${zip?length} ${zip + 1} ${profile.name}\n${profile.nmae}",
        ),
        ("a.json", r#"{"zip": 1, "profile": {"name": "Ada"}}"#),
        (
            "a.jsonl",
            "{\"zip\": 1}\n\n{\"profile\": {\"name\": \"Ada\"}}\n",
        ),
        ("a.csv", "\u{feff}zip;profile.name\r\n01234;Ada\r\n"),
        (
            "a.rs",
            "#[derive(rpl::Record)] struct Member { zip: u32, profile: Profile }\n#[derive(rpl::Record)] struct Profile { name: String }",
        ),
    ]);
    assert_eq!(folder.check("a.htm"), "0");
    for record in [
        "--data a.json",
        "--data a.jsonl",
        "--data a.csv",
        "--records a.rs --record Member",
    ] {
        assert_eq!(
            folder.check(&format!("a.htm {record}")),
            "1; error unknown_field a.htm:2",
            "{record}"
        );
    }
}

#[test]
fn the_context_and_the_escape_option_count() {
    let folder = Folder::of(&[
        ("a.htm", "<p>${name}<#data evnts as e><#fields id></#data>"),
        (
            "c.json",
            r#"{"datasources": {"events": {"columns": {"id": {"type": "number"}}, "csv": "absent.csv"}}}"#,
        ),
    ]);
    assert_eq!(folder.check("a.htm"), "0; warning unescaped_text a.htm:1");
    assert_eq!(
        folder.check("a.htm --escape html --context c.json"),
        "1; error bad_query a.htm:1"
    );
}

#[test]
fn people_get_excerpts_and_a_count() {
    let (code, stdout, stderr) = Folder::of(&[("a.htm", "${true}")]).run("check a.htm");
    assert_eq!((code, stdout.as_str()), (1, ""));
    assert!(
        stderr.starts_with("error[not_printable]") && stderr.contains("--> a.htm:1:3"),
        "{stderr}"
    );
    assert!(
        stderr.ends_with("checked 1 file: 1 error, 0 warnings\n"),
        "{stderr}"
    );
}

#[test]
fn the_count_says_what_was_passed_over() {
    let folder = Folder::of(&[
        ("a.htm", "<#include 'a.css'><#include 'b.htm'>"),
        ("b.htm", ""),
        ("a.css", ""),
        ("img/logo.png", ""),
        ("old.htm.bak", ""),
    ]);
    let summary = |path| folder.run(&format!("check {path}")).2;
    assert_eq!(
        summary("."),
        "checked 3 files, passed over 2 (.bak, .png): 0 errors, 0 warnings\n"
    );
    assert_eq!(summary("a.htm"), "checked 3 files: 0 errors, 0 warnings\n");
    let report: Value = serde_json::from_str(&folder.run("check . --format json").1).unwrap();
    assert_eq!(report["files"], json!({"checked": 3, "passed_over": 2}));
}

#[test]
fn a_name_is_reported_once_for_all_templates() {
    let folder = Folder::of(&[("a.htm", "${nope()}\n${nope()}"), ("b.htm", "${nope()}")]);
    let report: Value = serde_json::from_str(&folder.run("check . --format json").1).unwrap();
    let [only] = &report["diagnostics"].as_array().unwrap()[..] else {
        panic!("{report}");
    };
    let related = only["related"].as_array().unwrap().iter();
    let places: Vec<_> = related
        .map(|it| format!("{}:{}", it["file"], it["line"]))
        .collect();
    assert_eq!(places, ["\"a.htm\":2", "\"b.htm\":1"]);
}

#[test]
fn a_fragment_is_not_judged_as_a_whole_message() {
    let main = "<html><#macro rule></#macro><#assign label = 1><#include 'parts/named.htm'>";
    let part = "<#assign shown = true><td>${label}<@rule/>\n";
    let folder = Folder::of(&[
        ("lib/main.htm", main),
        ("lib/parts/named.htm", part),
        ("lib/parts/orphan.htm", &format!("{part}${{lable}}")),
        ("lib/settings.txt", "<#global colour = 'red'>"),
        ("lib/whole.htm", "<HTML>${label}"),
        ("a.json", r#"{"id": 1}"#),
    ]);
    assert_eq!(
        folder.check("lib --data a.json"),
        "1; warning unknown_name lib/parts/orphan.htm:2; error unknown_name lib/whole.htm:1"
    );
    assert_eq!(
        folder.check("lib/parts/named.htm --library lib --data a.json"),
        "0"
    );
    assert_eq!(folder.check("lib/settings.txt"), "0");
    // Nothing says that a file which is named, and which nothing includes, is a fragment.
    assert!(
        folder
            .check("lib/parts/orphan.htm --library lib --data a.json")
            .starts_with('1')
    );
}

#[test]
fn the_rows_that_a_template_evaluates_are_checked() {
    let table = |rows: Value| {
        let mut table = json!({"columns": {"text": "string", "rule": "string", "plain": "string"}});
        table
            .as_object_mut()
            .unwrap()
            .extend(rows.as_object().unwrap().clone());
        json!({"datasources": {"copy": table}}).to_string()
    };
    let rows = json!({"rows": [
        {"text": "${id}", "rule": "id == 1", "plain": "<#if"},
        {"text": "<#if true>Hello", "rule": "id =="},
        {"text": "${nmae}"},
    ]});
    let template = "<#macro show text>${text?exec}</#macro>
        <#data copy as c><#fields text rule plain>${c.plain}
        <#if c.text?has_content><@show c.text?trim/></#if>
        ${c.rule?eval?c}</#data>";
    let folder = Folder::of(&[
        ("a.txt", template),
        ("a.json", r#"{"id": 1}"#),
        ("inline.json", &table(rows)),
        ("sub/csv.json", &table(json!({"csv": "copy.csv"}))),
        (
            "sub/copy.csv",
            "text,rule,plain\n${id},true,a\n${id,true,b\n",
        ),
    ]);
    assert_eq!(
        folder.check("a.txt --data a.json --context inline.json"),
        "0; warning unknown_name a.txt:1; warning unclosed a.txt:1; warning syntax a.txt:4"
    );
    let (_, _, report) = folder.run("check a.txt --context sub/csv.json");
    assert!(
        report.contains("in the column `text` of `copy`") && report.contains("copy[2].text:1:1"),
        "{report}"
    );
}

#[test]
fn the_context_is_checked_without_showing_its_secret() {
    let context = r#"{"secret": "hush", "settings": {"locale": "en_UK"}, "recipient_id": "idd",
        "link_base": "https://example.com", "links": {"Offer": "https://example.com/${code}"}}"#;
    let template = "${clickthrough('Offer', 'code=' + id, 'id')}
        ${clickthrough('Offer')}
        ${clickthrough('Ofer')}
        ${form('a', 'ID')}";
    let folder = Folder::of(&[
        ("a.txt", template),
        ("a.json", r#"{"id": 1}"#),
        ("c.json", context),
    ]);
    let arguments = "a.txt --data a.json --context c.json";
    assert_eq!(
        folder.check(arguments),
        "0; warning bad_link a.txt:2; warning bad_link a.txt:3; warning bad_link a.txt:4; \
         warning bad_locale c.json:1; warning bad_link c.json:1"
    );
    let (_, _, report) = folder.run(&format!("check {arguments}"));
    assert!(
        report.contains("c.json:1:43") && report.contains("`en_GB`") && !report.contains("hush"),
        "{report}"
    );
}

#[test]
fn bad_input_is_exit_code_2_with_its_cause() {
    let folder = Folder::of(&[
        ("a.htm", ""),
        ("empty/.keep", ""),
        ("list.json", "[{}, 1]"),
        ("cut.jsonl", "{}\n{"),
        ("a.rs", ""),
        ("c.json", r#"{"datasources": {"t": {}}}"#),
    ]);
    fs::write(folder.0.path().join("latin.htm"), b"caf\xe9").unwrap();
    for (arguments, cause) in [
        ("check absent.htm", "cannot read absent.htm"),
        ("check latin.htm", "save the file as UTF-8"),
        ("check empty", "holds no templates"),
        (
            "check a.htm --allow unused_varible",
            "did you mean `unused_variable`?",
        ),
        ("check a.htm --records a.rs --record Order", "Order"),
        (
            "check a.htm --records absent.rs --record Order",
            "cannot read absent.rs",
        ),
        (
            "check a.htm --context c.json",
            "datasources.t.columns must be an object",
        ),
        (
            "records list.json",
            "row 2 (line 1): a recipient is one JSON object",
        ),
        ("records cut.jsonl", "row 2 (line 2): invalid JSON"),
    ] {
        let (code, _, stderr) = folder.run(arguments);
        assert!(
            code == 2 && stderr.contains(cause),
            "{arguments}: {code} {stderr}"
        );
    }
}

#[test]
fn a_csv_sample_gives_the_likeliest_types() {
    let folder = Folder::of(&[(
        "a.csv",
        "id,zip,total,vip,note,shop.city\n1,01234,3,true,,Ely\n2,55555,4.50,false,hi,Ely\n",
    )]);
    let (code, structs, _) = folder.run("records a.csv --name Member");
    assert_eq!(code, 0);
    for part in [
        "struct Member",
        "id: i64",
        "zip: String",
        "total: rpl::Number",
        "vip: bool",
        "note: Option<String>",
        "shop: Shop",
        "city: String",
    ] {
        assert!(structs.contains(part), "{part} in {structs}");
    }
}
