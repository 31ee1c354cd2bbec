//! HTTPS, with a certificate that the test makes.

use std::process::Command;
use std::sync::Arc;

use rpl::Context;
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::server::{Server, closing, lasting};
use crate::try_render;

/// Has the server's host, in the process that plays the client.
const HOST: &str = "RPL_TEST_HTTPS_HOST";

/// A server, and its certificate for `name` as PEM.
fn server(name: &str) -> (Server, String) {
    let made = rcgen::generate_simple_self_signed([name.to_owned()]).unwrap();
    let key = PrivatePkcs8KeyDer::from(made.signing_key.serialize_der());
    #[allow(deprecated, reason = "this is the provider that the client has")]
    let provider = rustls::crypto::ring::default_provider();
    let config = ServerConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![made.cert.der().clone()], key.into());
    let config = Arc::new(config.unwrap());
    let server = Server::over(
        move |stream| StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream),
        |request, _| match request.strip_prefix("get /to/") {
            Some(rest) => closing(&format!(
                "302 Found\nLocation: http://{}\nContent-Length: 0\n\n",
                rest.split(' ').next().unwrap()
            )),
            None => lasting("", b"private offer"),
        },
    );
    (server, made.cert.pem())
}

/// The variable belongs to the whole process, so the test runs itself again for each value.
#[test]
fn ssl_cert_file_names_the_certificates_to_trust() {
    if let Ok(host) = std::env::var(HOST) {
        let context = Context::default().with_allowed_hosts([&host]).unwrap();
        for path in [String::new(), format!("to/{host}")] {
            println!(
                "{:?}",
                try_render(
                    &format!("${{load('https://{host}/{path}')}}"),
                    "{}",
                    &context
                )
            );
        }
        return;
    }
    let ((right, right_pem), (misnamed, misnamed_pem)) =
        (server("127.0.0.1"), server("example.com"));
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, content: &str| {
        std::fs::write(folder.path().join(name), content).unwrap();
        folder.path().join(name)
    };
    let both = file(
        "both.pem",
        &format!("# Two servers\n{misnamed_pem}{right_pem}"),
    );
    for (server, file, expected) in [
        (
            &right,
            both.clone(),
            &["Ok(\"private offer\")", "is not encrypted"][..],
        ),
        (&misnamed, both, &["not valid for name"]),
        (
            &right,
            file("other.pem", &misnamed_pem),
            &["invalid peer certificate"],
        ),
        (&right, "".into(), &["invalid peer certificate"]),
        (
            &right,
            file("empty.pem", "words"),
            &["empty.pem, which `SSL_CERT_FILE` names: it holds no certificate"],
        ),
        (
            &right,
            folder.path().join("none.pem"),
            &["none.pem, which `SSL_CERT_FILE` names"],
        ),
    ] {
        let output = Command::new(std::env::current_exe().unwrap())
            .args([
                "--nocapture",
                "ssl_cert_file_names_the_certificates_to_trust",
            ])
            .env(HOST, &server.host)
            .env("SSL_CERT_FILE", file)
            .output();
        let printed = String::from_utf8(output.unwrap().stdout).unwrap();
        assert!(
            expected.iter().all(|part| printed.contains(part)),
            "{printed}"
        );
    }
    assert_eq!((right.requests().len(), misnamed.requests().len()), (2, 0));
}
