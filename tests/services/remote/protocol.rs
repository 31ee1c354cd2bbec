//! Codings, redirects, closed connections and servers in trouble.

use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering};

use flate2::Compression;
use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};
use rpl::Limits;

use super::server::{Action, Server, closing, lasting};
use crate::{assert_fails, render, try_render};

fn read(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    read(GzEncoder::new(bytes, Compression::fast()))
}

fn encoded(coding: &str, body: Vec<u8>) -> Server {
    let header = format!("Content-Encoding: {coding}\r\n");
    Server::over(|stream| stream, move |_, _| lasting(&header, &body))
}

/// Gives `answers` in turn, and the last one from then on.
fn in_turn(answers: &'static [&'static str]) -> Server {
    let asked = AtomicUsize::new(0);
    Server::start(move |_| {
        answers[asked.fetch_add(1, Ordering::Relaxed).min(answers.len() - 1)].into()
    })
}

#[test]
fn compressed_answers_are_decoded() {
    let zlib = read(ZlibEncoder::new(&b"offer"[..], Compression::fast()));
    for (coding, body) in [
        ("gzip", gzip(b"offer")),
        ("X-GZIP", [gzip(b"of"), gzip(b"fer")].concat()),
        ("deflate, gzip", gzip(&zlib)),
        ("deflate", zlib),
        (
            "deflate",
            read(DeflateEncoder::new(&b"offer"[..], Compression::fast())),
        ),
        ("identity", b"offer".into()),
        ("UTF-8", b"offer".into()),
    ] {
        let server = encoded(coding, body);
        assert_eq!(
            render(&server.load("/"), &server.context()),
            "offer",
            "{coding}"
        );
        assert!(server.requests()[0].contains("accept-encoding: gzip"));
    }
}

#[test]
fn what_cannot_be_decoded_is_an_error_that_says_why() {
    let mut limits = Limits::default();
    limits.remote_size = 1000;
    for (coding, body, cause) in [
        ("br", b"offer".into(), "encoded as \"br\""),
        ("gzip", b"no such header".into(), "gzip encoding is damaged"),
        (
            "gzip",
            gzip(b"a longer offer")[..16].into(),
            "gzip encoding is damaged",
        ),
        (
            "deflate",
            read(ZlibEncoder::new(
                &b"a longer offer"[..],
                Compression::none(),
            ))[..12]
                .into(),
            "deflate encoding is damaged",
        ),
        ("gzip", gzip(&[b'x'; 1001]), "remote_size"),
    ] {
        let server = encoded(coding, body);
        assert_fails(
            &server.load("/"),
            &server.context().with_limits(limits.clone()),
            cause,
        );
    }
}

#[test]
fn a_message_is_whole_or_an_error() {
    let server = in_turn(&[
        "200 OK\nTransfer-Encoding: chunked\n\n2\nof\n",
        "200 OK\nTransfer-Encoding: chunked\n\n2\nof\n3\nfer\n0\n\n",
    ]);
    let context = server.context();
    assert_fails(&server.load("/"), &context, "cannot fetch");
    assert_eq!(render(&server.load("/"), &context), "offer");
}

#[test]
fn each_step_of_a_redirect_is_kept_for_its_own_time() {
    for (redirect, requests) in [
        ("301 Moved\n", 2),
        ("308 Moved\n", 2),
        ("301 Moved\nCache-Control: no-store\n", 4),
        ("302 Found\n", 4),
        ("303 Other\n", 4),
        ("307 For now\n", 4),
        ("302 Found\nCache-Control: max-age=600\n", 2),
    ] {
        let server = Server::start(move |request| match request.starts_with("get /old") {
            true => format!("{redirect}Location: /new\n\n"),
            false => "200 OK\n\nx".into(),
        });
        assert_eq!(
            render(&server.load("/old").repeat(3), &server.context()),
            "xxx"
        );
        assert_eq!(server.requests().len(), requests, "{redirect}");
    }
}

#[test]
fn a_request_on_a_closed_connection_is_repeated_once() {
    for goodbye in ["", "HTTP/1.1 408 Idle\r\nConnection: close\r\n\r\n"] {
        let server = Server::over(
            |stream| stream,
            move |_, earlier| match earlier {
                0 => lasting("Cache-Control: no-store\r\n", b"x"),
                _ => Action::SendAndClose(goodbye.into()),
            },
        );
        assert_eq!(
            render(&server.load("/").repeat(4), &server.context()),
            "xxxx"
        );
        assert_eq!(server.requests().len(), 7);
    }
    let rude = Server::over(|stream| stream, |_, _| Action::SendAndClose(Vec::new()));
    assert_fails(&rude.load("/"), &rude.context(), "cannot fetch");
    assert_eq!(rude.requests().len(), 2);
}

#[test]
fn a_passing_failure_is_not_remembered() {
    let server = in_turn(&[
        "500 Oops\n\n",
        "502 Oops\n\n",
        "503 Busy\n\n",
        "429 Slow\n\n",
        "403 No\n\n",
        "202 Soon\n\nwait",
        "200 OK\n\nx",
    ]);
    let context = server.context();
    for _ in 0..5 {
        assert_fails(&server.load("/"), &context, "the server answered");
    }
    assert_eq!(render(&server.load("/").repeat(2), &context), "waitx");
}

#[test]
fn a_short_retry_after_is_waited_for() {
    let server = in_turn(&[
        "503 Busy\nRetry-After: 1\n\n",
        "429 Slow\nRetry-After: 0\n\n",
        "200 OK\n\nx",
    ]);
    assert_eq!(render(&server.load("/"), &server.context()), "x");
    let endless = in_turn(&["503 Busy\nRetry-After: 0\n\n"]);
    assert_fails(&endless.load("/"), &endless.context(), "answered 503");
    assert_eq!(endless.requests().len(), 3);
}

#[test]
fn a_long_retry_after_keeps_all_requests_from_the_host() {
    for answers in [
        &["429 Slow\nRetry-After: 18446744073709551615\n\n"],
        &[
            "503 Busy\nDate: Mon, 01 Jan 2024 00:00:00 GMT\nRetry-After: Mon, 01 Jan 2024 00:10:00 GMT\n\n",
        ],
        &["307 Later\nRetry-After: 600\nLocation: /new\n\n"],
    ] {
        let server = in_turn(answers);
        let context = server.context();
        for path in ["/a", "/a", "/b"] {
            assert_fails(&server.load(path), &context, "`Retry-After` is longer");
        }
        assert_eq!(server.requests().len(), 1);
    }
}

#[test]
fn a_dead_host_does_not_cost_every_recipient_a_time_out() {
    let server = Server::over(|stream| stream, |_, _| closing(""));
    let mut limits = Limits::default();
    limits.remote_milliseconds = 100;
    let context = server.context().with_limits(limits);
    for recipient in 0..40 {
        let error = try_render(&server.load(&format!("/{recipient}")), "{}", &context).unwrap_err();
        assert!(error.contains("remote_milliseconds"), "{error}");
    }
    assert!(server.requests().len() < 10);
}
