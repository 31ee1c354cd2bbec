use std::fs;
use std::path::Path;

use rpl_launch::{Error, ErrorKind, Existing, Launch, Output, Recipients, Summary};
use rpl_runtime::Context;

use crate::{greet, greeting_line, people, template};

pub(crate) fn launch(names: &[&str], output: Output<'_>) -> Result<Summary, Error> {
    Launch::new(&template(greet), &Context::default()).run(Recipients::new(people(names)), output)
}

fn lines(names: &[&str]) -> String {
    names
        .iter()
        .zip(1..)
        .map(|(name, row)| greeting_line(row, name))
        .collect()
}

/// Leaves the rows of Ada and Bob in an unfinished launch.
fn begin(path: &Path) {
    let output = Output::file(path).if_existing(Existing::Overwrite);
    assert_eq!(
        launch(&["Ada", "Bob", "fail"], output).unwrap_err().row(),
        Some(3)
    );
}

const ALL: [&str; 4] = ["Ada", "Bob", "Cy", "Di"];

#[test]
fn whatever_a_kill_left_after_the_last_saved_row_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/out.jsonl");
    for length in lines(&ALL[..2]).len()..=lines(&ALL).len() {
        begin(&path);
        fs::write(&path, &lines(&ALL)[..length]).unwrap();
        let summary = launch(&ALL, Output::file(&path)).unwrap();
        assert_eq!((summary.resumed, summary.rendered), (2, 4));
        assert_eq!(fs::read_to_string(&path).unwrap(), lines(&ALL));
    }
}

#[test]
fn zeros_that_a_power_cut_left_after_the_last_saved_row_are_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.jsonl");
    begin(&path);
    fs::write(&path, lines(&ALL[..2]) + &"\0".repeat(5000)).unwrap();
    fs::write(folder.path().join("out.jsonl.rpl-launch.new"), "{\"half").unwrap();
    assert_eq!(launch(&ALL, Output::file(&path)).unwrap().resumed, 2);
    assert_eq!(fs::read_to_string(&path).unwrap(), lines(&ALL));
}

#[cfg(feature = "sqlite")]
#[test]
fn a_database_counts_as_changed_only_if_the_rows_that_are_read_are() {
    let folder = tempfile::tempdir().unwrap();
    let database = rusqlite::Connection::open(folder.path().join("shop.db")).unwrap();
    let change = |sql| database.execute_batch(sql).unwrap();
    change("PRAGMA journal_mode = WAL; CREATE TABLE t (price, stock); INSERT INTO t VALUES (1, 1)");
    let json = r#"{"datasources": {"t": {"sqlite": "shop.db", "table": "t", "columns": {"price": "number"}}}}"#;
    let context = Context::from_json(json, folder.path()).unwrap();
    let run = |names, output: &str| {
        let output = Output::file(folder.path().join(output));
        let outcome =
            Launch::new(&template(greet), &context).run(Recipients::new(people(names)), output);
        outcome.map_err(|error| error.to_string())
    };
    run(&["Ada", "fail"], "out.jsonl").unwrap_err();
    change("UPDATE t SET price = 2, stock = 0");
    let error = run(&ALL, "out.jsonl").unwrap_err();
    assert!(error.ends_with("the table t changed since"), "{error}");
    change("UPDATE t SET price = 1");
    assert_eq!(run(&ALL, "out.jsonl").unwrap().resumed, 1);
    assert!(
        run(&ALL, "shop.db-wal")
            .unwrap_err()
            .ends_with("which the launch reads")
    );
}

#[test]
fn changed_inputs_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.jsonl");
    begin(&path);
    for names in [&["Bob", "Ada", "Cy"][..], &["Ada", "Rob", "Cy"], &["Ada"]] {
        let error = launch(
            names,
            Output::file(&path).if_existing(Existing::ResumeChanged),
        )
        .unwrap_err();
        assert!(
            error
                .to_string()
                .ends_with("the recipients in those rows changed since"),
            "{error}"
        );
    }
    let changed = || Output::file(&path).depends_on("template", "new");
    assert_eq!(
        launch(&ALL, changed()).unwrap_err().kind(),
        ErrorKind::Changed
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), lines(&ALL[..2]));
    assert_eq!(
        launch(&ALL, changed().if_existing(Existing::ResumeChanged))
            .unwrap()
            .resumed,
        2
    );
}

#[test]
fn a_finished_launch_is_never_repeated_or_extended_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.jsonl");
    let again = |names, existing| launch(names, Output::file(&path).if_existing(existing));
    again(&ALL[..2], Existing::Resume).unwrap();
    assert_eq!(
        again(&ALL[..2], Existing::default()).unwrap_err().kind(),
        ErrorKind::Occupied
    );
    assert_eq!(
        again(&ALL, Existing::Resume).unwrap_err().kind(),
        ErrorKind::Changed
    );
    assert_eq!(again(&ALL[..2], Existing::Resume).unwrap().resumed, 2);
    assert_eq!(fs::read_to_string(&path).unwrap(), lines(&ALL[..2]));
    again(&ALL[3..], Existing::Overwrite).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), lines(&ALL[3..]));
    fs::remove_file(&path).unwrap();
    assert_eq!(again(&ALL, Existing::default()).unwrap().resumed, 0);
}

#[test]
fn a_foreign_or_altered_file_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.jsonl");
    let is_refused = |content: &str| {
        fs::write(&path, content).unwrap();
        assert_eq!(
            launch(&ALL, Output::file(&path)).unwrap_err().kind(),
            ErrorKind::Occupied
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), content);
    };
    is_refused("notes");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    begin(&path);
    is_refused(&lines(&["Ada"]));
    is_refused(&lines(&["Ada", "Rob"]));
    is_refused(&(lines(&ALL[..2]) + "notes"));
}

#[test]
fn a_stored_state_of_version_1_resumes_and_a_later_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.jsonl");
    let resume_from = |state: &str| {
        fs::write(&path, lines(&ALL[..2])).unwrap();
        fs::write(folder.path().join("out.jsonl.rpl-launch"), state).unwrap();
        launch(&ALL, Output::file(&path)).map_err(|error| error.to_string())
    };
    let state = include_str!("state-1.json");
    assert_eq!(resume_from(state).unwrap().resumed, 2);
    assert!(
        resume_from(&state.replace("\"version\":1", "\"version\":2"))
            .unwrap_err()
            .contains("it has version 2")
    );
    assert!(
        resume_from(&state[..40])
            .unwrap_err()
            .ends_with("it is damaged")
    );
}

#[test]
fn two_launches_cannot_share_an_output() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.jsonl");
    let mut second = None;
    Launch::new(&template(greet), &Context::default())
        .on_progress(|_| {
            second = Some(launch(
                &ALL,
                Output::file(&path).if_existing(Existing::Overwrite),
            ))
        })
        .run(Recipients::new(people(&ALL)), Output::file(&path))
        .unwrap();
    assert!(
        second
            .unwrap()
            .unwrap_err()
            .to_string()
            .ends_with("another launch is writing to it")
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), lines(&ALL));
}
