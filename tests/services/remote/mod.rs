//! Every request here goes to a loopback server that the test itself started.

mod protocol;
mod server;
mod tls;

use rpl::{Context, Fields, Limits, Template};

use crate::{assert_fails, render, template};
use server::Server;

#[test]
fn only_listed_hosts_are_asked() {
    let unlisted = Server::start(|_| "200 OK\n\nhidden".into());
    let location = format!("302 Found\nLocation: http://{}/\n\n", unlisted.host);
    let listed = Server::start(move |_| location.clone());
    assert_fails(
        &unlisted.load("/"),
        &Context::default(),
        "no `allowed_hosts`",
    );
    assert_fails(
        &unlisted.load("/"),
        &listed.context(),
        "not a URL on one of",
    );
    assert_fails(
        &unlisted.load("/"),
        &Context::default()
            .with_allowed_hosts(["127.0.0.1"])
            .unwrap(),
        "not a URL on one of",
    );
    assert_fails(
        &format!("${{load('http://{}@{}/')}}", listed.host, unlisted.host),
        &listed.context(),
        "not a URL on one of",
    );
    assert_fails(&listed.load("/"), &listed.context(), "which is not among");
    assert_eq!(unlisted.requests(), [""; 0]);
}

#[test]
fn includes_follow_redirects_and_relative_paths() {
    let server = Server::start(|request| {
        match request.split(' ').nth(1).unwrap() {
            "/a/main.htm" => "200 OK\n\n<body>${1 + 1} <#include 'old part.htm'></body>",
            "/a/old%20part.htm" => "301 Moved\nLocation: ../new.htm\n\n",
            "/new.htm" => "200 OK\n\n<#include 'beside.htm'>",
            "/beside.htm" => "200 OK\n\nnew",
            _ => "404 Not Found\n\n",
        }
        .into()
    });
    assert_eq!(
        render(
            &format!(
                "<#include 'http://{}/a/main.htm' cleanup=true>",
                server.host
            ),
            &server.context()
        ),
        "2 new"
    );
    assert_fails(
        &server.load("/none"),
        &server.context(),
        "the server has no file",
    );
}

#[test]
fn failures_are_bounded_and_recoverable() {
    let server = Server::start(|request| match request.split(' ').nth(1).unwrap() {
        "/silent" => String::new(),
        "/loop" => "307 Again\nLocation: /loop\n\n".into(),
        "/full" => format!("200 OK\n\n{}", "x".repeat(100)),
        "/large" => format!("200 OK\n\n{}", "x".repeat(101)),
        "/cut" => "200 OK\nContent-Length: 50\n\nshort".into(),
        _ => "503 Busy\n\n".into(),
    });
    let mut limits = Limits::default();
    limits.remote_size = 100;
    let context = server.context().with_limits(limits.clone());
    assert_eq!(render(&server.load("/full"), &context).len(), 100);
    for (path, cause) in [
        ("/loop", "remote_redirects"),
        ("/large", "remote_size"),
        ("/cut", "cannot fetch"),
        ("/x?key=k", "/x\": the server answered 503"),
    ] {
        assert_fails(&server.load(path), &context, cause);
        assert_eq!(
            render(
                &format!("<#attempt>{}<#recover>none</#attempt>", server.load(path)),
                &context
            ),
            "none"
        );
    }
    limits.remote_milliseconds = 100;
    assert_fails(
        &server.load("/silent"),
        &context.with_limits(limits),
        "remote_milliseconds",
    );
}

#[test]
fn answers_are_kept_until_they_expire() {
    const SENT: &str = "Date: Mon, 01 Jan 2024 00:00:00 GMT\n";
    for (headers, requests) in [
        ("", 1),
        ("Cache-Control: public, max-age=600\nExpires: 0\n", 1),
        ("Expires: Mon, 01 Jan 2024 01:00:00 GMT\n", 1),
        ("Expires: Mon, 01 Jan 2024 00:00:00 GMT\n", 4),
        ("Cache-Control: max-age=600\nAge: 600\n", 4),
        ("Cache-Control: no-cache\n", 4),
        ("Cache-Control: no-store\n", 4),
        ("Vary: *\n", 4),
    ] {
        let server = Server::start(move |_| format!("200 OK\n{SENT}{headers}\nx"));
        let context = server.context();
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| assert_eq!(render(&server.load("/"), &context), "x"));
            }
        });
        assert_eq!(server.requests().len(), requests, "{headers}");
    }
}

#[test]
fn an_expired_answer_is_validated() {
    for (header, question) in [
        ("ETag: \"v1\"", "if-none-match: \"v1\""),
        (
            "Last-Modified: Fri, 01 Dec 2023 00:00:00 GMT",
            "if-modified-since: fri, 01 dec 2023",
        ),
        (
            "Date: Mon, 01 Jan 2024 00:00:00 GMT",
            "if-modified-since: mon, 01 jan 2024",
        ),
    ] {
        let server = Server::start(move |request| match request.contains(question) {
            true => "304 Not Modified\nCache-Control: max-age=600\n\n".into(),
            false => format!("200 OK\nCache-Control: max-age=0\n{header}\n\nx"),
        });
        assert_eq!(
            render(&server.load("/").repeat(3), &server.context()),
            "xxx"
        );
        assert_eq!(server.requests().len(), 2, "{header}");
    }
}

#[test]
fn no_error_shows_a_password_or_a_query() {
    let server = Server::start(|request| {
        match request.split([' ', '?']).nth(1).unwrap() {
            "/faulty" => "200 OK\n\n${1 / 0}<",
            "/accented" => "200 OK\n\né",
            "/broken" => "500 Oops\n\n",
            _ => "404 Not Found\n\n",
        }
        .into()
    });
    let stylesheet = "<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'>\
                      <include href='${url}'/></transform>";
    let transform =
        format!("<#assign s>{stylesheet}</#assign>${{xslt(parsexml('<a/>'), parsexml(s))}}");
    let mut cases = vec![
        ("${load(url, 'US-ASCII')}", "accented"),
        ("<#include url encoding='US-ASCII'>", "accented"),
        ("<#include url>", "faulty"),
        ("<#import url as x>", "faulty"),
        ("${load(url?replace('http', 'ftp'))}", "none"),
    ];
    for path in ["none", "broken"] {
        cases.extend([("${load(url)}", path), ("<#include url>", path)]);
    }
    if cfg!(feature = "xslt") {
        cases.extend(["none", "broken", "faulty"].map(|path| (transform.as_str(), path)));
    }
    for (text, path) in cases {
        for user in ["", "me:swordfish@"] {
            let url = format!("http://{user}{}/{path}?key=swordfish", server.host);
            let record = Fields::from_iter([("url", url)]);
            let error = template(text)
                .render(&record, &server.context())
                .unwrap_err();
            let shown = format!("{error} {error:?}");
            assert!(
                shown.contains(path) && !shown.contains("swordfish"),
                "{shown}"
            );
        }
    }
}
