//! Templates that run away or reach out, and files as people save them.

mod site;

use site::{Ran, Site};

#[test]
fn a_runaway_template_ends_in_exit_code_1() {
    let brackets = format!("${{{}1{}}}", "(".repeat(200_000), ")".repeat(200_000));
    let site = Site::new();
    site.write(
        "c.json",
        r#"{"limits": {"steps": 5000000, "call_depth": 500}}"#,
    );
    for (template, limit) in [
        ("<#macro m><@m/></#macro><@m/>", "call_depth"),
        ("<#include 't.htm'>", "call_depth"),
        ("<#assign s = r'${s?exec}'>${s?exec}", "call_depth"),
        (
            "<#list 1.. as i><#assign s = i?left_pad(9999, ' '?left_pad(999))></#list>",
            "steps",
        ),
        (
            "<#assign s = 'x'><#list 1..64 as i><#assign s = s + s></#list>",
            "string_size",
        ),
        ("${'x'?left_pad(2000000000)}", "output_size"),
        ("${'1E999999999'?number}", "number_digits"),
        (&brackets, "nesting"),
    ] {
        site.write("t.htm", template)
            .run("render t.htm --context c.json")
            .assert_fails(1, &["t.htm", &format!("the limit `{limit}`")]);
    }
    for command in ["check t.htm", "expand t.htm"] {
        assert_eq!(site.run(command).code, Some(1));
    }
}

#[test]
fn the_command_has_the_stack_for_deep_recursion() {
    let sum = "<#function sum n><#if n == 0><#return 0></#if><#return n + sum(n - 1)></#function>";
    let site = Site::new();
    site.write("t.htm", format!("{sum}${{sum(900)}}"));
    assert_eq!(site.run("render t.htm").out, "405,450");

    site.write("t.htm", format!("{sum}${{sum(-1)}}"))
        .write(
            "c.json",
            r#"{"limits": {"stack_size": 4000000000, "call_depth": 4000000000}}"#,
        )
        .run("render t.htm --context c.json")
        .assert_fails(1, &["`stack_size`"]);
}

#[test]
fn long_chains_and_wide_fans_compile() {
    let site = Site::new();
    let mut template = format!(
        "${{n{}}}${{n{}}}<#include '0.htm'><@m0 1/>",
        "+1".repeat(790),
        "?trim".repeat(790)
    );
    for level in 0..40 {
        let next = level + 1;
        site.write(
            &format!("{level}.htm"),
            format!("<#include '{next}.htm'>").repeat(2),
        );
        template += &format!("<#macro m{level} a><@m{next} [a]/><@m{next} a + ''/></#macro>");
    }
    site.write("40.htm", "x")
        .write("t.htm", template + "<#macro m40 a></#macro>");
    let checked = site.run("check t.htm --lenient");
    assert_eq!(checked.code, Some(0), "{}", checked.err);
    let expanded = site.run("expand t.htm --lenient");
    assert!(expanded.out.contains("Expanded"), "{}", expanded.err);
}

#[test]
fn nothing_outside_the_library_is_read_or_compiled_in() {
    const HIDDEN: &str = "<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'>\
        <template match='/'>MARKER</template></transform><!--${1}-->";
    let site = Site::new();
    site.write("outside/x.htm", HIDDEN)
        .write("library/inside/x.htm", HIDDEN);
    let absolute = site
        .path("outside/x.htm")
        .display()
        .to_string()
        .replace('\\', "/");
    let mut paths = vec![
        "../outside/x.htm",
        "inside/../../outside/x.htm",
        r"..\outside\x.htm",
        "*/outside/x.htm",
        "%2e%2e/outside/x.htm",
        &absolute,
    ];
    #[cfg(unix)]
    {
        use std::os::unix::fs::symlink;
        symlink("../outside", site.path("library/folder")).unwrap();
        symlink(&absolute, site.path("library/file.htm")).unwrap();
        paths.extend(["folder/x.htm", "file.htm", "FILE.html"]);
    }
    let uses = [
        "<#include r'PATH' parse=false>",
        "<#include r'cms://contentlibrary/PATH' + nothing>",
        "<#import r'PATH' as x>${'MARKER'?lower_case?upper_case}",
        "${load(r'cms://contentlibrary/PATH')}",
        "<#if exists(r'cms://contentlibrary/PATH')>MARKER</#if>",
        "${xslt(parsexml('<a/>'), parsexml(r\"<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'>\
         <include href='cms://contentlibrary/PATH'/></transform>\"))}",
    ];
    for usage in uses {
        let reaches = |path| {
            site.write("library/t.htm", usage.replace("PATH", path));
            let (rendered, code) = (
                site.run("render library/t.htm"),
                site.run("expand library/t.htm --lenient"),
            );
            assert_eq!(code.code, Some(0), "{}", code.err);
            (
                rendered.out.contains("MARKER"),
                code.out.contains("MARKER</template>"),
            )
        };
        assert_eq!(reaches("inside/x.htm"), (true, true), "{usage}");
        for path in &paths {
            assert_eq!(reaches(path), (false, false), "{usage} with {path}");
        }
    }
}

#[test]
fn no_template_reads_a_launchs_own_files_or_a_dot_file() {
    let site = Site::new();
    let context = r#"{"datasources": {"t": {"csv": "t.csv", "columns": {"a": "string"}}}}"#;
    site.write("c.json", context)
        .write("t.csv", "a\n1\n")
        .write("t.csv-wal", "")
        .write(".env", "")
        .write(".git/config", "")
        .write("part.txt", "content")
        .write("t.htm", "${note?exec}");
    let mut names = vec![
        "c.json",
        "C.JSON",
        "list.jsonl",
        "t.csv",
        "t.csv-wal",
        ".env",
        ".git/config",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(".env", site.path("soft.txt")).unwrap();
        std::fs::hard_link(site.path("c.json"), site.path("hard.txt")).unwrap();
        names.extend(["soft.txt", "hard.txt"]);
    }
    site.write("out/00000099.htm", "");
    for (out, report, own) in [
        ("o.jsonl", "o.jsonl", ["o.jsonl", "o.jsonl.rpl-launch"]),
        (
            "out",
            "out/.rpl-launch/report.jsonl",
            ["out/00000099.htm", "out/.rpl-launch/state.json"],
        ),
    ] {
        let rows = names
            .iter()
            .chain(&own)
            .chain(&["part.txt"])
            .flat_map(|name| {
                let uses = [
                    format!("<#include '{name}' parse=false>"),
                    format!("${{load('cms://contentlibrary/{name}')}}"),
                ];
                uses.map(|note| format!("{{\"note\": \"{note}\"}}\n"))
            });
        site.write("list.jsonl", rows.collect::<String>()).run(&format!(
            "launch t.htm --recipients list.jsonl --context c.json --keep-going --overwrite --out {out}"
        ));
        let report = site.read(report);
        let refusals = report.matches("templates cannot read").count();
        assert_eq!(refusals, 2 * (names.len() + own.len()), "{report}");
        assert_eq!(report.matches("\"rendered\"").count(), 2, "{report}");
    }
    for row in [1, 5] {
        site.run(&format!(
            "render t.htm --data list.jsonl --context c.json --row {row}"
        ))
        .assert_fails(1, &["templates cannot read"]);
    }
}

#[test]
fn marked_and_declared_charsets_are_read() {
    let utf16 = |text: &str| -> Vec<u8> {
        let units = "\u{feff}".encode_utf16().chain(text.encode_utf16());
        units.flat_map(u16::to_le_bytes).collect()
    };
    let site = Site::new();
    site.write("d.json", utf16("{\r\n\"town\": \"Köln\"}\r\n"))
        .write("c.json", "\u{feff}{\r\n\"campaign\": {\"name\": \"Été\"}}");
    let text = "<#if true>\r\né ${town} ${campaign.name}\r\n</#if>\r\n";
    let latin1 = format!("<#rpl encoding='ISO-8859-1'>\r\n{text}")
        .chars()
        .map(|c| c as u8)
        .collect();
    for template in [format!("\u{feff}{text}").into_bytes(), utf16(text), latin1] {
        let ran = site
            .write("t.htm", template)
            .run("render t.htm --data d.json --context c.json");
        assert_eq!(ran.out, "é Köln Été\r\n", "{}", ran.err);
    }
}

#[test]
fn legacy_bytes_get_the_file_the_line_and_the_remedy() {
    let site = Site::new();
    site.write("old.htm", b"a\r\n\r\ncaf\xe9")
        .write("old.json", b"{\n\n\"a\": \"caf\xe9\"}")
        .write("t.htm", "")
        .write("include.htm", "<#include 'old.htm'>")
        .write("load.htm", "${load('cms://contentlibrary/old.htm')}");
    for (arguments, file, remedy) in [
        ("render old.htm", "old.htm", "<#rpl encoding"),
        ("check old.htm", "old.htm", "<#rpl encoding"),
        ("render include.htm", "old.htm", "<#rpl encoding"),
        ("check include.htm", "old.htm", "<#rpl encoding"),
        ("render load.htm", "old.htm", "give its charset"),
        ("render t.htm --context old.json", "old.json", "as UTF-8"),
        ("check t.htm --context old.json", "old.json", "as UTF-8"),
    ] {
        let Ran { code, out, err } = site.run(arguments);
        let report = out + &err;
        assert!(
            code != Some(0)
                && [file, "line 3", remedy]
                    .iter()
                    .all(|part| report.contains(part)),
            "{arguments}: {report}"
        );
    }
}

#[test]
fn what_was_assumed_about_a_table_is_said() {
    let context = r#"{"datasources": {"towns": {"csv": "t.csv", "columns": {"id": "number", "name": "string"}}}}"#;
    let site = Site::new();
    site.write("t.csv", b"id,name\n1,K\xf6ln\n")
        .write("c.json", context)
        .write("t.htm", "sent");
    let ran = site.run("render t.htm --context c.json");
    assert_eq!(ran.out, "sent");
    assert!(
        ran.err.contains("table towns") && ran.err.contains("Windows-1252"),
        "{}",
        ran.err
    );
}

#[test]
fn a_number_that_may_be_grouped_is_not_guessed() {
    let site = Site::new();
    site.write("c.json", r#"{"recipients": {"columns": {"N": "number"}}}"#)
        .write("t.htm", "<${N?c}>")
        .write("commas.csv", "ID,N\n1,1.234\n")
        .write("semicolons.csv", "ID;N\n1;1.234\n");
    let launch = |list| {
        site.run(&format!(
            "launch t.htm --context c.json --recipients {list}"
        ))
    };
    assert!(launch("commas.csv").out.contains("<1.234>"));
    let Ran { out, err, .. } = launch("semicolons.csv");
    assert!(
        !out.contains("<1.234>") && (out + &err).contains("is not a number"),
        "{err}"
    );
}

#[test]
fn an_include_inherits_the_encoding_through_every_level() {
    let site = Site::new();
    site.write("main.htm", "<#rpl encoding='ISO-8859-1'><#include 'a.htm'>")
        .write(
            "a.htm",
            b"\xe9<#include 'b.htm'><#include 'c.htm' encoding='UTF-8'>",
        )
        .write("b.htm", b"\xe8")
        .write("c.htm", "ü");
    assert_eq!(site.run("render main.htm").out, "éèü");
}
