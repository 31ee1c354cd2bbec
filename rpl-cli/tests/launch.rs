//! `rpl launch`, run as users run it.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

const TEMPLATE: &str = r#"<#if name == "skip"><#skip "no consent"></#if><#if name == "fail"><#fail "stop"></#if><#if name == "error">${1 / 0}</#if>Hi ${name} ${id}"#;

struct Project(tempfile::TempDir);

struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Project {
    fn new(recipients: &str) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("main.htm", TEMPLATE);
        project.write("list.csv", recipients);
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: &str) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, recipients: &str, options: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rpl"));
        command
            .current_dir(&self.0)
            .args(["launch", "main.htm", "--recipients", recipients])
            .args(options);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn launch(&self, options: &[&str]) -> Outcome {
        let output = self.command("list.csv", options).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    fn expect(self, code: i32, message: &str) -> String {
        assert!(
            self.code == Some(code) && self.stderr.contains(message),
            "{:?}: {}",
            self.code,
            self.stderr
        );
        self.stdout
    }
}

fn line(row: usize, name: &str, id: impl std::fmt::Display) -> String {
    format!("{{\"row\":{row},\"status\":\"rendered\",\"output\":\"Hi {name} {id}\"}}\n")
}

#[test]
fn writes_json_lines_and_a_summary() {
    let lines = Project::new("id,name\n007,Ada\n2,skip\n")
        .launch(&[])
        .expect(0, "1 rendered, 1 skipped, 0 errors");
    assert_eq!(
        lines,
        line(1, "Ada", "007") + "{\"row\":2,\"status\":\"skipped\",\"reason\":\"no consent\"}\n"
    );
}

#[test]
fn reads_standard_input() {
    let project = Project::new("");
    let mut child = project.command("-", &["--quiet"]).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(br#"{"id": 7, "name": "Ada"}"#)
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.stdout, output.stderr),
        (line(1, "Ada", 7).into_bytes(), Vec::new())
    );
}

#[test]
fn each_stop_names_its_row_and_has_its_exit_code() {
    for (row, code, message) in [
        ("2,error", 1, "main.htm:1:"),
        ("2,fail", 4, "main.htm:1:"),
        ("2", 2, "the row has 1 cell"),
    ] {
        let project = Project::new(&format!("id,name\n1,Ada\n{row}\n3,Cy\n"));
        assert_eq!(
            project
                .launch(&[])
                .expect(code, &format!("error: row 2 (line 3): {message}")),
            line(1, "Ada", 1)
        );
        let lines = project
            .launch(&["--keep-going"])
            .expect(if code == 4 { 4 } else { 1 }, "error: ");
        assert_eq!(lines.ends_with(&line(3, "Cy", 3)), code != 4);
    }
}

#[test]
fn a_corrected_row_resumes_and_other_reruns_are_refused() {
    let project = Project::new("id,name\n1,Ada\n2,error\n");
    let launch = |option: &[&str]| project.launch(&[&["--out", "out.jsonl"], option].concat());
    launch(&[]).expect(1, "row 2");
    project.write("list.csv", "id,name\n1,Ada\n2,Bob\n");
    launch(&["--escape", "html"]).expect(2, "the options changed since");
    project.write("main.htm", "other");
    launch(&["--resume"]).expect(2, "the template changed since; give --allow-changes");
    project.write("main.htm", TEMPLATE);
    launch(&[]).expect(0, "resumed after row 1");
    launch(&[]).expect(2, "holds a finished launch of 2 rows");
    launch(&["--resume"]).expect(0, "resumed after row 2");
    assert_eq!(
        project.read("out.jsonl"),
        line(1, "Ada", 1) + &line(2, "Bob", 2)
    );
    project
        .launch(&["--out", "list.csv", "--overwrite"])
        .expect(2, "which the launch reads");
}

#[test]
fn writes_files_and_e_mails() {
    let project = Project::new("id,name,email\n1,A & B,a@example.com\n");
    project
        .launch(&["--out", "files", "--name-by", "email"])
        .expect(0, "1 rendered");
    assert_eq!(
        project.read("files/00000001-a@example.com.htm"),
        "Hi A & B 1"
    );

    project.write("main.txt", "${message.format} for ${name}");
    let mail = [
        "--from",
        "news@example.com",
        "--subject",
        "For ${name}",
        "--text",
        "main.txt",
        "--header",
        "X-Id: ${id}",
    ];
    project
        .launch(&[&mail[..], &["--out", "outbox", "--escape", "html"]].concat())
        .expect(0, "1 rendered");
    let eml = project.read("outbox/00000001.eml");
    for part in [
        "To: <a@example.com>\r\n",
        "Subject: For A & B\r\n",
        "X-Id: 1\r\n",
        "T for A & B",
        "Hi A &amp; B 1",
    ] {
        assert!(eml.contains(part), "{eml}");
    }
}

#[test]
fn the_sender_is_a_template_and_a_text_part_is_never_escaped() {
    let project = Project::new("id,name,email\n1,A & B,a@example.com\n");
    project.write("main.txt", "Hi ${name}");
    let output = Command::new(env!("CARGO_BIN_EXE_rpl"))
        .current_dir(&project.0)
        .args("launch main.txt --recipients list.csv --escape html --subject s".split(' '))
        .args(["--from", "${name} <shop${id}@example.com>"])
        .args(["--one-click-unsubscribe", "https://example.com/u?id=${id}"])
        .output()
        .unwrap();
    let line: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let eml = line["output"].as_str().unwrap();
    for part in [
        "From: \"A & B\" <shop1@example.com>\r\n",
        "List-Unsubscribe: <https://example.com/u?id=1>\r\n",
        "List-Unsubscribe-Post: List-Unsubscribe=One-Click\r\n",
        "text/plain",
        "\r\n\r\nHi A & B",
    ] {
        assert!(eml.contains(part), "{eml}");
    }
}

/// Kills the launch again and again until it finishes, and calls `after_run` each time.
fn kill_until_finished(project: &Project, out: &str, lines: &str, mut after_run: impl FnMut()) {
    let size = || {
        project
            .path(lines)
            .metadata()
            .map_or(0, |metadata| metadata.len())
    };
    let mut random = fastrand::Rng::with_seed(5);
    for kills in 0.. {
        let before = size();
        let mut child = project
            .command("list.csv", &["--out", out, "--resume", "--threads", "3"])
            .spawn()
            .unwrap();
        // Most runs get to write something; the others are killed while they start.
        while kills % 3 != 2 && size() <= before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(Duration::from_micros(random.u64(..1000 * (kills + 1))));
        child.kill().unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            !output.stderr.starts_with(b"error"),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        after_run();
        if output.status.success() {
            assert!(kills > 0, "the launch was too quick to be killed");
            return;
        }
    }
}

fn slow_project(rows: usize) -> Project {
    let project = Project::new(&(1..=rows).fold("id,name\n".to_owned(), |list, row| {
        list + &format!("{row},Ada\n")
    }));
    project.write(
        "main.htm",
        &format!("<#list 1..300 as i></#list>{TEMPLATE}"),
    );
    project
}

#[test]
fn a_killed_launch_into_a_file_loses_and_doubles_nothing() {
    let project = slow_project(3000);
    let mut has_tried_another_list = false;
    kill_until_finished(&project, "out.jsonl", "out.jsonl", || {
        if !has_tried_another_list && project.read("out.jsonl").lines().count() > 100 {
            has_tried_another_list = true;
            project.write("longer.csv", &(project.read("list.csv") + "0,Bob\n"));
            let refusal = project
                .command("longer.csv", &["--out", "out.jsonl", "--resume"])
                .output()
                .unwrap();
            assert!(
                String::from_utf8_lossy(&refusal.stderr).contains("the recipients changed since")
            );
        }
    });
    assert!(
        project.read("out.jsonl")
            == (1..=3000)
                .map(|row| line(row, "Ada", row))
                .collect::<String>()
    );
}

#[test]
fn a_killed_launch_into_a_folder_shows_each_message_once_and_whole() {
    let project = slow_project(1500);
    let mut collected = Vec::new();
    kill_until_finished(&project, "out/", "out/.rpl-launch/report.jsonl", || {
        // Takes the messages away, as a mail server's pick-up does.
        let mut paths: Vec<_> = fs::read_dir(project.path("out"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        paths.sort();
        for path in paths.iter().filter(|path| path.is_file()) {
            collected.push(fs::read_to_string(path).unwrap());
            fs::remove_file(path).unwrap();
        }
    });
    assert!(
        collected
            == (1..=1500)
                .map(|row| format!("Hi Ada {row}"))
                .collect::<Vec<_>>()
    );
}
