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
    Ok(output_of(&line))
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

/// The message or the error, and the notes, of a mail whose `header` is the text `value`.
fn with_header(header: &str, value: &str) -> (Result<String, String>, Vec<String>) {
    let (echo, plain) = (
        template(|record| Ok(name(record))),
        template(|_| Ok("s".into())),
    );
    let mail = match header {
        "From" => Mail::with_sender_template(&echo, "email", &plain),
        _ => Mail::new("news@example.com", "email", &plain).unwrap(),
    };
    let mail = match header {
        "From" => mail,
        "one-click" => mail.one_click_unsubscribe(&echo),
        _ => mail.header(header, &echo).unwrap(),
    };
    let record: Fields = [("name", value), ("email", "a@example.com")]
        .into_iter()
        .collect();
    let mut line = Vec::new();
    match Launch::mail(mail, &Context::default())
        .run(Recipients::new([record]), Output::writer(&mut line))
    {
        Ok(summary) => (Ok(output_of(&line)), summary.notes),
        Err(error) => (Err(error.to_string()), Vec::new()),
    }
}

fn output_of(line: &[u8]) -> String {
    let line: serde_json::Value = serde_json::from_slice(line).unwrap();
    line["output"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn structured_headers_keep_their_structure() {
    for (header, value, written) in [
        (
            "From",
            "King, Ada <a@Bücher.example>",
            "\"King, Ada\" <a@xn--bcher-kva.example>",
        ),
        (
            "From",
            r#""A \"B\"" <a@example.com>"#,
            r#""A \"B\"" <a@example.com>"#,
        ),
        (
            "Reply-To",
            "Café Ely <a@example.com>, b@example.com (Bo)",
            "=?utf-8?Q?Caf=C3=A9?= Ely <a@example.com>, \"Bo\" <b@example.com>",
        ),
        (
            "Reply-To",
            "Team: a@example.com;",
            "\"Team\": <a@example.com>;",
        ),
        ("Return-Path", "a@example.com", "<a@example.com>"),
        (
            "List-Id",
            "Zoë <l.bücher.example>",
            "=?utf-8?Q?Zo=C3=AB?= <l.xn--bcher-kva.example>",
        ),
        (
            "List-Unsubscribe",
            "<https://bücher.example:8/u?n=Zoë K> (web), <mailto:u@bücher.example>",
            "<https://xn--bcher-kva.example:8/u?n=Zo%C3%AB%20K>, <mailto:u@xn--bcher-kva.example>",
        ),
        (
            "List-Help",
            "https://example.com/?a=1,2",
            "<https://example.com/?a=1,2>",
        ),
        (
            "List-Help",
            "http://a.example/?=?utf-8?Q?a?=",
            "<http://a.example/?=%3Futf-8%3FQ%3Fa%3F=>",
        ),
        ("List-Post", "NO", "NO"),
        (
            "References",
            "<1@example.com> 2@example.com",
            "<1@example.com> <2@example.com>",
        ),
        ("Keywords", "thé, tea", "=?utf-8?Q?th=C3=A9?= , \"tea\""),
    ] {
        let eml = with_header(header, value).0.unwrap().replace("\r\n ", " ");
        assert!(eml.contains(&format!("{header}: {written}\r\n")), "{eml}");
    }
}

#[test]
fn a_value_without_its_headers_structure_is_an_error() {
    let long = format!("https://example.com/{}", "x".repeat(990));
    for (header, value, cause) in [
        (
            "From",
            "a@example.com, b@example.com",
            "the sender is not one",
        ),
        (
            "Reply-To",
            "the help desk",
            "the header Reply-To is not one e-mail address",
        ),
        ("List-Unsubscribe", "<>", "is not a list of URLs"),
        ("List-Unsubscribe", &long, "does not fit in the 998 bytes"),
        ("Precedence", "bülk", "can hold only ASCII"),
        ("one-click", "http://example.com/u", "needs an https:// URL"),
        ("one-click", "", "needs an https:// URL"),
    ] {
        let error = with_header(header, value).0.unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_mailbox_beyond_ascii_gets_a_note() {
    let (eml, notes) = with_header("Reply-To", "zoë@example.com");
    assert!(eml.unwrap().contains("<zoë@example.com>") && notes[0].contains("SMTPUTF8"));
}

#[test]
fn any_text_comes_back_from_lines_that_mail_allows() {
    let (word, line) = ("x".repeat(80), "y".repeat(1100));
    let pieces = [
        "a",
        " ",
        "\"",
        "\\",
        ",",
        "é",
        "日本語",
        "=?utf-8?Q?a=0D=0A?=",
        "\n",
        "\r\n",
        "\0",
        &word,
        &line,
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..300 {
        let length = random.usize(..12);
        let middle: String = (0..length)
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        let text = format!("A{middle}Z");
        let eml = compose(&text, "a@example.com").unwrap();
        let is_allowed = |line: &str| {
            line.len() <= if line.contains("=?") { 76 } else { 998 }
                && line.bytes().all(|byte| (b' '..=b'~').contains(&byte))
        };
        let (head, body) = eml.split_once("\r\n\r\n").unwrap();
        assert!(head.split("\r\n").all(is_allowed), "{eml}");
        assert!(
            body.split("\r\n")
                .all(|line| line.len() <= 78 && !line.contains(['\n', '\0'])),
            "{eml}"
        );

        let message = MessageParser::new().parse(&eml).unwrap();
        let words = |text: &str| {
            let words = text
                .split([' ', '\r', '\n', '\0'])
                .filter(|word| !word.is_empty());
            words.collect::<Vec<_>>().join(" ")
        };
        let to = message.to().unwrap().first().unwrap();
        assert_eq!(
            words(message.subject().unwrap()),
            words(&format!("Hi {text}")),
            "{eml}"
        );
        assert_eq!(words(to.name().unwrap()), words(&text), "{eml}");
        assert_eq!(
            message.body_text(0).unwrap(),
            format!("Hi {text}")
                .replace("\r\n", "\n")
                .replace('\n', "\r\n")
        );
    }
}
