//! `rpl expand`, and through it the look of generated code.

use std::process::Command;

fn expand(arguments: &[&str]) -> String {
    let workspace = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    let output = Command::new(env!("CARGO_BIN_EXE_rpl"))
        .arg("expand")
        .args(arguments)
        .current_dir(workspace)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// Long literals are cut, so that the snapshot shows the code rather than the mail.
fn abridged(code: &str) -> String {
    let line = |line: &str| match line.split_once('"') {
        Some((before, text))
            if text.len() > 90 && (before.trim().is_empty() || before.ends_with("text(")) =>
        {
            format!(
                "{before}\"{}...{}\n",
                &text[..text.floor_char_boundary(40)],
                &text[text.rfind('"').unwrap_or(0)..]
            )
        }
        _ => format!("{line}\n"),
    };
    code.lines().map(line).collect()
}

#[test]
fn the_receipt_reads_like_code_that_a_person_wrote() {
    let code = expand(&[
        "benches/workloads/receipt/template.htm",
        "--records",
        "examples/receipt.rs",
        "--record",
        "Purchase",
        "--name",
        "Receipt",
    ]);
    for dynamic in [
        "Value",
        "Slot",
        "Record::field",
        "operators::",
        "Format::Text",
        "collect(",
    ] {
        assert!(
            !code.contains(dynamic),
            "the receipt's code has `{dynamic}`"
        );
    }
    insta::assert_snapshot!("receipt", abridged(&code));
}

#[test]
fn a_template_that_evaluates_text_keeps_its_typed_field_reads() {
    let code = expand(&[
        "tests/isolation/library/main.htm",
        "--records",
        "tests/isolation/main.rs",
        "--record",
        "Member",
        "--lenient",
    ]);
    assert!(code.contains("op::read(&value.first_name)") && !code.contains("(record, \""));
    assert!(
        !code.contains("<#global") && !code.contains("<#case"),
        "the code holds the template's source"
    );
}
