use std::fs;
use std::path::Path;

use rpl_launch::{ErrorKind, Existing, Launch, Output, Recipients};
use rpl_runtime::Context;

use crate::resume::launch;
use crate::{greet, person, template};

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = entries.filter(|name| name != ".rpl-launch").collect();
    names.sort();
    names
}

#[test]
fn a_field_can_neither_steer_a_name_nor_make_two_collide() {
    let folder = tempfile::tempdir().unwrap();
    let long = "é".repeat(300);
    let list = [
        "zoë@example.com",
        "zoë@example.com",
        "skip",
        "../../up",
        "/root\\C:\0\n",
        "",
        &long,
    ];
    launch(
        &list,
        Output::folder(folder.path())
            .named_by("name")
            .extension("txt"),
    )
    .unwrap();
    let expected = [
        "00000001-zoë@example.com.txt",
        "00000002-zoë@example.com.txt",
        "00000004-______up.txt",
        "00000005-_root_C___.txt",
        "00000006.txt",
        &format!("00000007-{}.txt", &long[..120]),
    ];
    assert_eq!(names(folder.path()), expected);
    assert_eq!(
        fs::read_to_string(folder.path().join(expected[2])).unwrap(),
        "Hi ../../up"
    );
    let report = fs::read_to_string(folder.path().join(".rpl-launch/report.jsonl")).unwrap();
    assert!(
        report
            .lines()
            .nth(2)
            .unwrap()
            .starts_with(r#"{"row":3,"status":"skipped""#)
    );
}

#[test]
fn resuming_publishes_what_was_saved_and_repeats_nothing_that_was_collected() {
    let folder = tempfile::tempdir().unwrap();
    let (path, staged) = (folder.path(), folder.path().join(".rpl-launch/staged"));
    launch(&["Ada", "Bob", "fail", "Di"], Output::folder(path)).unwrap_err();
    assert_eq!(names(path), ["00000001.html", "00000002.html"]);
    // As after a kill: row 1 was collected, row 2 counts but is not in view, row 3 is half written.
    fs::remove_file(path.join("00000001.html")).unwrap();
    fs::rename(path.join("00000002.html"), staged.join("00000002.html")).unwrap();
    fs::write(staged.join("00000003.html"), "H").unwrap();
    launch(&["Ada", "Bob", "skip", "Di"], Output::folder(path)).unwrap();
    assert_eq!(names(path), ["00000002.html", "00000004.html"]);
    assert!(names(&staged).is_empty());
}

#[test]
fn a_message_comes_into_view_without_more_rows_and_only_once_it_is_counted() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_owned();
    let (sender, receiver) = std::sync::mpsc::channel::<Result<_, String>>();
    let launch = std::thread::spawn(move || {
        Launch::new(&template(greet), &Context::default())
            .run(Recipients::streaming(receiver), Output::folder(path))
    });
    sender.send(Ok(person("Ada"))).unwrap();
    while !folder.path().join("00000001.html").exists() {
        assert!(!launch.is_finished());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let state = fs::read_to_string(folder.path().join(".rpl-launch/state.json")).unwrap();
    assert!(state.contains("\"rendered\":1"), "{state}");
    drop(sender);
    assert_eq!(launch.join().unwrap().unwrap().rendered, 1);
}

#[test]
fn overwriting_deletes_the_earlier_messages_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path();
    fs::write(path.join("2024.html"), "mine").unwrap();
    assert_eq!(
        launch(&["Ada"], Output::folder(path)).unwrap_err().kind(),
        ErrorKind::Occupied
    );
    for list in [&["Ada", "Bob"][..], &["Cy"]] {
        launch(list, Output::folder(path).if_existing(Existing::Overwrite)).unwrap();
    }
    assert_eq!(names(path), ["00000001.html", "2024.html"]);
    assert_eq!(
        fs::read_to_string(path.join("00000001.html")).unwrap(),
        "Hi Cy"
    );
}
