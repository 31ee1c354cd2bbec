//! Runs the example and reads what it wrote.

use std::fs;
use std::process::Command;

use mail_parser::MessageParser;
use rpl::Context;
use rpl::links::{Destination, resolve};

#[test]
fn subscribers_get_their_citys_coming_events_with_links_that_resolve() {
    let folder = tempfile::tempdir().unwrap();
    let run = Command::new(env!("CARGO_BIN_EXE_campaign-example"))
        .arg(folder.path())
        .output()
        .unwrap();
    assert!(
        run.stdout.starts_with(b"3 rendered, 2 skipped, 0 errors"),
        "{}",
        String::from_utf8_lossy(&run.stderr)
    );

    let eml = fs::read(folder.path().join("outbox/00000001-ada@example.com.eml")).unwrap();
    let message = MessageParser::new().parse(&eml).unwrap();
    assert_eq!(message.subject(), Some("What is on in London"));
    let (html, text) = (message.body_html(0).unwrap(), message.body_text(0).unwrap());
    assert!(
        html.contains("Brass &amp; Strings") && html.contains("Your 1,250 points"),
        "{html}"
    );
    assert!(
        !html.contains("Winter Songs") && !html.contains("tickets.example.com"),
        "{html}"
    );
    assert!(
        text.contains("* Brass & Strings, Saturday 12 April, from EUR 32.50"),
        "{text}"
    );

    let context = Context::from_json(include_str!("../context.json"), folder.path()).unwrap();
    let link = text
        .split_whitespace()
        .find(|word| word.starts_with("https://"))
        .unwrap();
    let Destination::Redirect { url, .. } = resolve(&context, link).unwrap().destination else {
        panic!("{link} is not a tracked link");
    };
    assert_eq!(url, "https://tickets.example.com/events/2?customer=00101");
}
