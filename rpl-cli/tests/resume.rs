//! What `rpl launch` notices before it resumes, and what it never overwrites.

mod site;

use site::Site;

const LAUNCH: &str = "launch main.htm --recipients list.csv --context c.json";

/// A launch that has stopped at its second row, which is then corrected.
fn stopped() -> Site {
    let context = r#"{"secret": {"env": "SECRET"}, "recipients": {"columns": {"n": "number"}},
        "datasources": {"rates": {"csv": "rates.csv", "columns": {"rate": "number"}}}}"#;
    let site = Site::new();
    site.write("c.json", context)
        .write("rates.csv", "rate\n10\n")
        .write("part.htm", "Hi")
        .write("main.htm", "<#include 'part.htm'> ${n}")
        .write("list.csv", "n,x\n1,1\nx,2\n");
    site.run(&format!("SECRET=one {LAUNCH} --out out.jsonl"))
        .assert_fails(2, &["row 2"]);
    site.write("list.csv", "n,x\n1,1\n2,2\n");
    site
}

#[test]
fn another_secret_or_table_is_noticed() {
    let site = stopped();
    let resume = |secret| site.run(&format!("SECRET={secret} {LAUNCH} --out out.jsonl"));
    resume("two").assert_fails(2, &["the secret changed since"]);
    site.write("rates.csv", "rate\n11\n");
    resume("one").assert_fails(2, &["the table rates changed since"]);
    site.write("rates.csv", "rate\n10\n");
    assert!(resume("one").err.contains("resumed after row 1"));
}

#[test]
fn a_change_to_what_templates_took_from_the_library_is_noticed() {
    let site = stopped();
    let resume = |option| site.run(&format!("SECRET=one {LAUNCH} --out out.jsonl {option}"));
    site.write("other/part.htm", "Hello");
    resume("--library other").assert_fails(2, &["the library's file part.htm changed since"]);
    site.write("part.htm", "Hello");
    resume("--resume").assert_fails(2, &["the library's file part.htm changed since"]);
    site.write("part.htm", "Hi").write("part_en.htm", "Hello");
    resume("--resume").assert_fails(2, &["the library's file part_en.htm changed since"]);
    std::fs::rename(site.path("part_en.htm"), site.path("unused.htm")).unwrap();
    assert!(resume("--resume").err.contains("resumed after row 1"));
}

#[test]
fn no_output_overwrites_an_input() {
    let site = stopped();
    std::fs::hard_link(site.path("rates.csv"), site.path("linked.jsonl")).unwrap();
    let mut outputs = vec![
        "main.htm",
        "list.csv",
        "c.json",
        "part.htm",
        "new/../rates.csv",
    ];
    outputs.extend(cfg!(unix).then_some("linked.jsonl"));
    for out in outputs {
        let name = out.trim_start_matches("new/../");
        let before = site.read(name);
        site.run(&format!("SECRET=one {LAUNCH} --out {out} --overwrite"))
            .assert_fails(2, &["which the launch reads"]);
        assert_eq!(site.read(name), before);
    }
    site.write("folder/00000001.htm", "${n}")
        .run("launch folder/00000001.htm --recipients list.csv --out folder --overwrite")
        .assert_fails(2, &["which the launch reads"]);
    for _ in 0..2 {
        let ran = site.run(&format!("SECRET=one {LAUNCH} --out own.txt --overwrite"));
        assert_eq!(ran.code, Some(0), "{}", ran.err);
    }
}

/// The outputs and states in `first-release` are as rpl 0.1.0 left them, stopped at the `x`.
fn first_release(list: &str) -> Site {
    let site = Site::new();
    for entry in std::fs::read_dir("tests/first-release").unwrap() {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), site.path(entry.file_name())).unwrap();
    }
    site.write(list, site.read(list).replace('x', "3"));
    site
}

#[test]
fn a_launch_that_the_first_release_began_resumes() {
    let site = first_release("list.jsonl");
    let ran =
        site.run("launch main.htm --recipients list.jsonl --context context.json --out out.jsonl");
    assert_eq!(ran.code, Some(0), "{}", ran.err);
    assert!(ran.err.contains("resumed after row 2") && ran.err.contains("is not noticed"));
    let line = |n| format!("{{\"row\":{n},\"status\":\"rendered\",\"output\":\"Hi {n}\"}}\n");
    assert_eq!(site.read("out.jsonl"), [1, 2, 3].map(line).concat());
}

#[test]
fn days_with_times_that_the_first_release_kept_resume_when_allowed() {
    let site = first_release("times.csv");
    let launch = "launch main.htm --recipients times.csv --context context.json --out times.jsonl";
    site.run(launch)
        .assert_fails(2, &["their dates hold times", "--allow-changes"]);
    for option in ["--allow-changes", "--resume"] {
        assert_eq!(site.run(&format!("{launch} {option}")).code, Some(0));
    }
    assert_eq!(site.read("times.jsonl").lines().count(), 2);
}
