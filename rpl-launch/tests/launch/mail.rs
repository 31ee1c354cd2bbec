use mail_parser::MessageParser;
use rpl_launch::{Launch, Mail, Output, Recipients};
use rpl_runtime::{Context, Fields};

use crate::{greet, name, template};

/// The .eml text, or the error.
fn compose(name_field: &str, email: &str) -> Result<String, String> {
    let (greeting, html) = (
        template(greet),
        template(|record| Ok(format!("<p>{}</p>", name(record)))),
    );
    let mail = Mail::new("Café, Inc. <news@example.com>", "email", &greeting).unwrap();
    let mail = mail
        .name_field("name")
        .text(&greeting)
        .html(&html)
        .header("X-Note", &greeting)
        .unwrap();
    let record: Fields = [("name", name_field), ("email", email)]
        .into_iter()
        .collect();
    let context = Context::from_json(r#"{"now": "2024-05-01T12:00:00Z"}"#, ".".as_ref()).unwrap();
    let mut line = Vec::new();
    Launch::mail(mail, &context)
        .run(Recipients::new([record]), Output::writer(&mut line))
        .map_err(|error| error.to_string())?;
    let line: serde_json::Value = serde_json::from_slice(&line).unwrap();
    Ok(line["output"].as_str().unwrap_or_default().to_owned())
}

#[test]
fn a_message_has_its_headers_and_both_parts() {
    let eml = compose("Zoë", " zoe+1@example.com ").unwrap();
    let message = MessageParser::new().parse(&eml).unwrap();
    let (from, to) = (
        message.from().unwrap().first().unwrap(),
        message.to().unwrap().first().unwrap(),
    );
    assert_eq!(
        (from.name(), from.address()),
        (Some("Café, Inc."), Some("news@example.com"))
    );
    assert_eq!(
        (to.name(), to.address()),
        (Some("Zoë"), Some("zoe+1@example.com"))
    );
    assert_eq!(message.subject(), Some("Hi Zoë"));
    assert_eq!(message.date().unwrap().to_rfc3339(), "2024-05-01T12:00:00Z");
    assert!(message.message_id().unwrap().ends_with("@example.com"));
    assert_eq!(message.body_text(0).unwrap(), "Hi Zoë");
    assert_eq!(message.body_html(0).unwrap(), "<p>Zoë</p>");
}

#[test]
fn a_field_cannot_add_a_header_or_a_recipient() {
    let long = "x".repeat(3000);
    for name in [
        "A\r\nBcc: b@example.com",
        "A\n\nbody",
        "A\rCc: b@example.com",
        "A\" <b@example.com>, \"B\\",
        "é\", b@example.com, \"",
        &long,
    ] {
        let eml = compose(name, "a@example.com").unwrap();
        let message = MessageParser::new().parse(&eml).unwrap();
        let headers: Vec<_> = message
            .headers()
            .iter()
            .map(|header| header.name())
            .collect();
        assert_eq!(
            headers,
            [
                "From",
                "To",
                "Subject",
                "Date",
                "Message-ID",
                "X-Note",
                "MIME-Version",
                "Content-Type"
            ]
        );
        let to: Vec<_> = message
            .to()
            .unwrap()
            .iter()
            .map(|to| to.address())
            .collect();
        assert_eq!(to, [Some("a@example.com")], "{eml}");
        assert!(eml.lines().all(|line| line.len() <= 998), "{eml}");
    }
    for email in [
        "",
        "a",
        "a@example.com, b@example.com",
        "a@example.com\r\nBcc: b@example.com",
        "a@example.com>,<b",
        "=?utf-8?q?b=40x=2C?=@example.com",
    ] {
        assert!(
            compose("Ada", email)
                .unwrap_err()
                .starts_with("row 1: the field \"email\" is not one e-mail address"),
            "{email}"
        );
    }
}

#[test]
fn a_template_can_skip_a_recipient_without_an_address() {
    assert_eq!(compose("skip", ""), Ok(String::new()));
}

#[test]
fn added_headers_cannot_name_recipients() {
    let greeting = template(greet);
    for name in ["BCC", "Resent-To", "Content-Type", "X: y\r\nBcc", ""] {
        let mail = Mail::<Fields>::new("news@example.com", "email", &greeting).unwrap();
        assert!(mail.header(name, &greeting).is_err(), "{name}");
    }
}
