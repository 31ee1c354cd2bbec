//! The examples of docs/diagnostics.md, and how diagnostics are shown.

use rpl_compiler::diagnostics::{Code, render, to_json};

use serde_json::{Value, json};

use crate::{PAGE, diagnose, fenced, order, outline};

const FILES: &[(&str, &str)] = &[("footer.htm", "Goodbye")];

fn example(code: Code, verdict: &str) -> String {
    let heading = format!("### `{}`\n", code.name());
    let (_, section) = PAGE
        .split_once(&heading)
        .unwrap_or_else(|| panic!("the page lacks {heading}"));
    let example = fenced(
        section.split("\n##").next().unwrap(),
        &format!("rpl {verdict}"),
    );
    example
        .replace("(…", &"(".repeat(201))
        .replace(")…", &")".repeat(201))
}

#[test]
fn each_code_has_a_wrong_example_that_shows_it() {
    let mut shown = String::new();
    for &code in Code::ALL.iter().filter(|code| **code != Code::BadXpath) {
        let found = diagnose(&example(code, "wrong"), FILES, &order());
        let is_alone = !found.is_empty() && found.iter().all(|diagnostic| diagnostic.code == code);
        assert!(is_alone, "{}: {}", code.name(), outline(&found));
        shown += &(render(&found, false) + "\n");
    }
    insta::assert_snapshot!(shown);
}

#[cfg(feature = "xml")]
#[test]
fn a_bad_xpath_is_shown() {
    insta::assert_snapshot!(render(
        &diagnose(&example(Code::BadXpath, "wrong"), FILES, &order()),
        false
    ));
}

#[test]
fn each_code_has_a_right_example_that_passes() {
    for &code in Code::ALL {
        assert_eq!(
            outline(&diagnose(&example(code, "right"), FILES, &order())),
            "",
            "{}",
            code.name()
        );
    }
    assert_eq!(PAGE.matches("\n### ").count(), Code::ALL.len());
}

#[test]
fn the_chain_names_each_call_and_include() {
    let files = [(
        "parts/line.htm",
        "<#macro line item>\n  ${item.nmae}\n</#macro>\n<@line item=items[0]/>",
    )];
    let found = diagnose("Hello\n<#include 'parts/line.htm'>", &files, &order());
    insta::assert_snapshot!(render(&found, false));
    let place = |file, line, column, end_column, label| json!({"file": file, "line": line, "column": column, "end_line": line, "end_column": end_column, "label": label});
    let mut wanted = place("parts/line.htm", 2, 10, 14, "");
    wanted["code"] = json!("unknown_field");
    wanted["severity"] = json!("error");
    wanted["message"] = json!("`Item` has no field `nmae`");
    wanted["hint"] = json!("did you mean `name`?");
    wanted["related"] = json!([]);
    wanted["chain"] = json!([
        place("parts/line.htm", 4, 1, 23, "in `line`, called"),
        place("main.htm", 2, 1, 28, "in parts/line.htm, included")
    ]);
    let json: Value = serde_json::from_str(&to_json(&found)).unwrap();
    assert_eq!(json, json!({"version": 1, "diagnostics": [wanted]}));
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let padding = "é".repeat(44_000);
    let found = diagnose(
        &format!("one\r\ntwo\r{padding}${{frist_name}}{padding}"),
        &[],
        &order(),
    );
    insta::assert_snapshot!(render(&found, false));
}

#[test]
fn only_colour_writes_escape_codes() {
    let found = diagnose(
        "\u{1b}[2J${items[0]['\u{1b}[2J']}<#include '\u{1b}.htm'>",
        &[],
        &order(),
    );
    assert_eq!(found.len(), 2);
    assert!(!render(&found, false).contains('\u{1b}'));
    assert!(render(&found, true).contains('\u{1b}'));
}
