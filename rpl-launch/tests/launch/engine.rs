use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc;
use std::time::Duration;

use rpl_launch::{Error, ErrorKind, Launch, Output, ReadOptions, Recipients, Summary};
use rpl_runtime::{Context, Fields};

use crate::{greet, greeting_line, name, people, person, template};

fn launch(list: &[Fields], keeps_going: bool) -> (String, Result<Summary, Error>) {
    let mut lines = Vec::new();
    let outcome = Launch::<Fields>::new(&template(greet), &Context::default())
        .threads(4)
        .keep_going(keeps_going)
        .run(Recipients::new(list), Output::writer(&mut lines));
    (String::from_utf8(lines).unwrap(), outcome)
}

#[test]
fn rows_of_any_size_come_out_in_order_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    let size = |row| {
        if row % 1500 == 7 {
            2_500_000
        } else {
            random.usize(..300)
        }
    };
    let names: Vec<_> = (0..3000).map(size).map(|size| "x".repeat(size)).collect();
    let expected: String = names
        .iter()
        .zip(1..)
        .map(|(name, row)| greeting_line(row, name))
        .collect();
    for threads in [1, 2, 9] {
        let (mut lines, mut fractions) = (Vec::new(), Vec::new());
        let summary = Launch::new(&template(greet), &Context::default())
            .threads(threads)
            .on_progress(|summary| fractions.push(summary.fraction.unwrap()))
            .run(
                Recipients::new(names.iter().map(|name| person(&**name))),
                Output::writer(&mut lines),
            )
            .unwrap();
        assert!(lines == expected.as_bytes(), "{threads} threads");
        assert_eq!(summary.rendered, 3000);
        assert!(fractions.is_sorted() && fractions[0] < 1.0 && fractions.last() == Some(&1.0));
    }
}

#[test]
fn a_skip_affects_one_row_and_errors_can_be_passed_over() {
    let (lines, outcome) = launch(&people(&["skip", "error", "Ada"]), true);
    let expected = r#"{"row":1,"status":"skipped","reason":"no \"consent\""}
{"row":2,"status":"error","reason":"broken"}
{"row":3,"status":"rendered","output":"Hi Ada"}
"#;
    assert_eq!(lines, expected);
    assert_eq!(
        outcome.unwrap().to_string(),
        "1 rendered, 1 skipped, 1 error"
    );
}

#[test]
fn the_first_stop_wins_with_every_row_before_it_and_none_after() {
    for (stop, keeps_going, kind) in [
        ("error", false, ErrorKind::Template),
        ("fail", true, ErrorKind::Fail),
    ] {
        let mut list = people(&["Ada"; 5000]);
        list[3210..3300].fill(person(stop));
        let (lines, outcome) = launch(&list, keeps_going);
        let error = outcome.unwrap_err();
        assert_eq!(
            (error.kind(), error.row(), error.summary().unwrap().rows()),
            (kind, Some(3211), 3210)
        );
        assert!(error.to_string().starts_with("row 3211: "));
        assert!(
            lines
                == (1..=3210)
                    .map(|row| greeting_line(row, "Ada"))
                    .collect::<String>()
        );
    }
}

#[test]
fn a_failing_list_stops_the_launch_but_a_failing_conversion_affects_one_row() {
    let list = Recipients::fallible([Ok("Ada"), Ok(""), Err("connection lost"), Ok("Bob")]);
    let list = list.try_map(|name| {
        if name.is_empty() {
            Err("no name")
        } else {
            Ok(person(name))
        }
    });
    let mut lines = Vec::new();
    let error = Launch::new(&template(greet), &Context::default())
        .keep_going(true)
        .run(list, Output::writer(&mut lines))
        .unwrap_err();
    assert_eq!(error.to_string(), "row 3: connection lost");
    assert!(lines.ends_with(b"{\"row\":2,\"status\":\"error\",\"reason\":\"no name\"}\n"));
}

struct Tap<F>(F);

impl<F: FnMut(&[u8]) -> io::Result<()>> Write for Tap<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_slow_pipe_holds_back_neither_rows_nor_a_stop() {
    for threads in [1, 3] {
        let (reader, mut writer) = io::pipe().unwrap();
        let (sender, written) = mpsc::channel();
        let launch = std::thread::spawn(move || {
            let context = Context::default();
            let list = Recipients::from_reader(reader, &ReadOptions::default(), &context)?;
            let tap = Tap(|bytes: &[u8]| sender.send(bytes.to_vec()).map_err(io::Error::other));
            Launch::new(&template(greet), &context)
                .threads(threads)
                .run(list, Output::writer(tap))
        });
        for (row, input, name) in [
            (1, "id,name\r\n1,Ada\r", "Ada"),
            (2, "\n2,Bob\r\n3,", "Bob"),
        ] {
            writer.write_all(input.as_bytes()).unwrap();
            assert_eq!(
                written.recv_timeout(Duration::from_secs(60)).unwrap(),
                greeting_line(row, name).as_bytes()
            );
        }
        writer.write_all(b"fail\r\n").unwrap();
        assert_eq!(
            launch.join().unwrap().unwrap_err().to_string(),
            "row 3 (line 4): launch failed: stop"
        );
    }
}

#[test]
fn rendering_stays_a_bounded_number_of_bytes_ahead_of_the_output() {
    let (rendered, written, lead) = (
        AtomicUsize::new(0),
        AtomicUsize::new(0),
        AtomicUsize::new(0),
    );
    // Small rows come first, so that batches have grown when the large ones start.
    let size = |row| if row < 5000 { 1 } else { 100_000 };
    let large = template(|record| {
        let size = size(name(record).parse::<usize>().unwrap());
        let done = rendered.fetch_add(size, SeqCst);
        lead.fetch_max(done.saturating_sub(written.load(SeqCst)), SeqCst);
        Ok("x".repeat(size))
    });
    let tap = Tap(|bytes: &[u8]| {
        std::thread::sleep(Duration::from_millis(2));
        written.fetch_add(bytes.len(), SeqCst);
        Ok(())
    });
    let list = Recipients::new((0..5300).map(|row| person(row.to_string())));
    Launch::new(&large, &Context::default())
        .threads(3)
        .run(list, Output::writer(tap))
        .unwrap();
    assert!(written.into_inner() > 30_000_000);
    assert!(lead.into_inner() < 5_000_000);
}

#[test]
fn a_writers_error_ends_an_endless_launch() {
    let list = Recipients::new(std::iter::repeat(person("Ada")));
    let full = Tap(|_: &[u8]| Err(io::Error::other("the disk is full")));
    let error = Launch::new(&template(greet), &Context::default())
        .run(list, Output::writer(full))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "cannot write the output: the disk is full"
    );
}

#[test]
#[should_panic(expected = "row 40 is bad")]
fn a_panic_is_passed_on_instead_of_blocking_the_other_threads() {
    let panicky = template(|record| {
        assert!(name(record) != "40", "row 40 is bad");
        greet(record)
    });
    let list = Recipients::new((1..).map(|row: u64| person(row.to_string())));
    _ = Launch::new(&panicky, &Context::default())
        .threads(3)
        .run(list, Output::writer(io::sink()));
}

#[test]
fn a_streaming_list_that_panics_is_not_taken_for_a_complete_one() {
    let list = Recipients::streaming(["Ada", ""].into_iter().map(|name| {
        assert!(!name.is_empty());
        Ok::<_, String>(person(name))
    }));
    let error = Launch::new(&template(greet), &Context::default())
        .run(list, Output::writer(io::sink()))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "row 2: the thread that reads the recipients panicked"
    );
}
