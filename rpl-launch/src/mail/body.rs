//! The text and HTML parts of a message (RFC 2045 and 2046).

use encodify::{base64, qp};

/// The longest line that is sent as it stands.
const LINE: usize = 78;

/// Appends the content headers and the body. `unique` is a text that no part holds.
pub(super) fn write(message: &mut String, text: Option<&str>, html: Option<&str>, unique: &str) {
    match (text, html) {
        (Some(text), Some(html)) => {
            message.extend([
                "Content-Type: multipart/alternative;\r\n boundary=\"",
                unique,
                "\"\r\n",
            ]);
            for (subtype, content) in [("plain", text), ("html", html)] {
                message.extend(["\r\n--", unique, "\r\n"]);
                write_part(message, subtype, content);
            }
            message.extend(["\r\n--", unique, "--\r\n"]);
        }
        (None, Some(html)) => write_part(message, "html", html),
        (text, None) => write_part(message, "plain", text.unwrap_or_default()),
    }
}

fn write_part(message: &mut String, subtype: &str, content: &str) {
    message.extend(["Content-Type: text/", subtype, "; charset=\"utf-8\"\r\n"]);
    message.push_str("Content-Transfer-Encoding: ");
    if content.lines().all(survives_transport) {
        message.push_str("7bit\r\n\r\n");
        push_with_crlf(message, content);
    } else if qp::BODY
        .encoded_len_within(content, base64::MIME.encoded_len(content.len()))
        .is_some()
    {
        message.push_str("quoted-printable\r\n\r\n");
        qp::BODY.encode_append(content, message);
    } else {
        let mut canonical = String::with_capacity(content.len());
        push_with_crlf(&mut canonical, content);
        message.push_str("base64\r\n\r\n");
        base64::MIME.encode_append(canonical, message);
    }
}

/// Mail servers may refuse or change control characters, long lines and spaces at a line's end.
fn survives_transport(line: &str) -> bool {
    line.len() <= LINE
        && !line.ends_with([' ', '\t'])
        && line.bytes().all(|byte| matches!(byte, b'\t' | b' '..=b'~'))
}

fn push_with_crlf(out: &mut String, text: &str) {
    for line in text.split_inclusive('\n') {
        match line.strip_suffix('\n') {
            Some(line) => out.extend([line.strip_suffix('\r').unwrap_or(line), "\r\n"]),
            None => out.push_str(line),
        }
    }
}
