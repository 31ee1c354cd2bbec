//! One GET, with the repetitions that HTTP asks for.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant, SystemTime};

use ureq::http::response::Parts;
use ureq::http::{Response, Uri, header};
use ureq::tls::{PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Body};

use super::coding;
use super::freshness::{Freshness, retry_after};
use super::outages::Outages;
use crate::Limits;

/// A server that answers with `Retry-After` is asked at most so often for one recipient.
const MOST_TRIES: usize = 3;

/// A failure that takes this long, or half of `remote_milliseconds`, counts towards an outage.
const SLOW: Duration = Duration::from_secs(1);

/// A longer time-out could overflow the clock.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(86_400);

#[derive(Default)]
pub(super) struct Transport {
    plain: OnceLock<Agent>,
    /// Apart, so that only a template that uses https depends on `SSL_CERT_FILE`.
    encrypted: OnceLock<Agent>,
    outages: Outages,
}

/// What is left for one file, with its redirects.
pub(super) struct Budget<'l> {
    pub limits: &'l Limits,
    pub time_left: Duration,
}

pub(super) struct Reply {
    pub head: Parts,
    /// Decoded. It is empty unless the status is a success.
    pub body: Vec<u8>,
}

impl Transport {
    /// Asks for `uri`, or with `stale` whether it has changed. A server's own trouble is an error.
    pub fn get(
        &self,
        uri: &Uri,
        stale: Option<&Freshness>,
        budget: &mut Budget<'_>,
    ) -> Result<Reply, String> {
        let (agent, limits) = (self.agent(uri)?, budget.limits);
        let (started, allowed) = (Instant::now(), budget.time_left.min(LONGEST_TIMEOUT));
        self.outages.admit(uri, started, allowed)?;
        let reply = self.get_when_ready(agent, uri, stale, limits, started + allowed);
        let took = started.elapsed();
        budget.time_left = allowed.saturating_sub(took);
        let is_slow = took >= SLOW.min(Duration::from_millis(limits.remote_milliseconds) / 2);
        match &reply {
            Err(cause) if is_slow => self.outages.note_slow_failure(uri, started, took, cause),
            _ => self.outages.note_recovery(uri),
        }
        reply
    }

    /// Holds back requests to the host of `uri` for as long as `head` asks. Gives whether it does ask.
    pub fn honour_retry_after(&self, uri: &Uri, head: &Parts) -> bool {
        retry_after(&head.headers, SystemTime::now())
            .map(|delay| self.outages.hold(uri, Instant::now() + delay, head.status))
            .is_some()
    }

    fn get_when_ready(
        &self,
        agent: &Agent,
        uri: &Uri,
        stale: Option<&Freshness>,
        limits: &Limits,
        deadline: Instant,
    ) -> Result<Reply, String> {
        let explain = |cause| explained(cause, limits);
        let mut tries = 0;
        loop {
            std::thread::sleep(self.outages.delay(uri, Instant::now(), deadline)?);
            tries += 1;
            let (head, mut body) = send(agent, uri, stale, deadline)
                .map_err(explain)?
                .into_parts();
            let is_busy = matches!(head.status.as_u16(), 429 | 503);
            if is_busy && self.honour_retry_after(uri, &head) && tries < MOST_TRIES {
                continue;
            }
            if is_busy || head.status.is_server_error() {
                return Err(format!("the server answered {}", head.status));
            }
            let mut bytes = Vec::new();
            if head.status.is_success() {
                let limited = body.with_config().limit(limits.remote_size as u64);
                bytes = limited.read_to_vec().map_err(explain)?;
                bytes = coding::decode(&head.headers, bytes, limits.remote_size)?;
            }
            if bytes.len() > limits.remote_size {
                return Err(too_large(limits));
            }
            return Ok(Reply { head, body: bytes });
        }
    }

    fn agent(&self, uri: &Uri) -> Result<&Agent, String> {
        if uri.scheme_str() != Some("https") {
            return Ok(self.plain.get_or_init(|| agent(RootCerts::WebPki)));
        }
        if let Some(agent) = self.encrypted.get() {
            return Ok(agent);
        }
        let roots = match std::env::var_os("SSL_CERT_FILE").filter(|file| !file.is_empty()) {
            Some(file) => certificates(file.as_ref()).map_err(|cause| {
                format!(
                    "cannot use {}, which `SSL_CERT_FILE` names: {cause}",
                    file.display()
                )
            })?,
            None => RootCerts::WebPki,
        };
        Ok(self.encrypted.get_or_init(|| agent(roots)))
    }
}

fn agent(roots: RootCerts) -> Agent {
    #[allow(
        deprecated,
        reason = "public template files need no post-quantum key exchange"
    )]
    let ciphers = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(ciphers)
        .root_certs(roots);
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .max_redirects(0)
        .http_status_as_error(false)
        .proxy(None)
        .accept_encoding("gzip")
        .user_agent(concat!("rpl/", env!("CARGO_PKG_VERSION")));
    config.build().into()
}

fn certificates(file: &Path) -> Result<RootCerts, crate::context::BoxedError> {
    let mut certificates = Vec::new();
    for item in ureq::tls::parse_pem(&std::fs::read(file)?) {
        if let PemItem::Certificate(certificate) = item? {
            certificates.push(certificate);
        }
    }
    if certificates.is_empty() {
        return Err("it holds no certificate in PEM format".into());
    }
    Ok(certificates.into())
}

/// A server may close an idle connection just as it is used again. The request is then repeated
/// once, on a new connection (RFC 9112, section 9.3.1).
fn send(
    agent: &Agent,
    uri: &Uri,
    stale: Option<&Freshness>,
    deadline: Instant,
) -> Result<Response<Body>, ureq::Error> {
    let call = |max_idle_age| {
        let time_left = deadline.saturating_duration_since(Instant::now());
        if time_left.is_zero() {
            return Err(ureq::Error::Timeout(ureq::Timeout::Global));
        }
        let config = agent.get(uri).config().timeout_global(Some(time_left));
        let mut request = config.max_idle_age(max_idle_age).build();
        if let Some(freshness) = stale {
            request = request.header(header::IF_MODIFIED_SINCE, freshness.modified());
            if let Some(tag) = &freshness.entity_tag {
                request = request.header(header::IF_NONE_MATCH, tag);
            }
        }
        request.call()
    };
    match call(agent.config().max_idle_age()) {
        Err(ureq::Error::Io(cause)) if is_closed(cause.kind()) => call(Duration::ZERO),
        // Some servers say so before they close it.
        Ok(response) if response.status() == 408 => call(Duration::ZERO),
        outcome => outcome,
    }
}

fn is_closed(kind: ErrorKind) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(
        kind,
        BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof
    )
}

fn explained(cause: ureq::Error, limits: &Limits) -> String {
    match cause {
        ureq::Error::Timeout(_) => format!(
            "it took more than {} ms (the limit `remote_milliseconds`)",
            limits.remote_milliseconds
        ),
        ureq::Error::BodyExceedsLimit(_) => too_large(limits),
        ureq::Error::Io(cause) => cause.to_string(),
        other => other.to_string(),
    }
}

fn too_large(limits: &Limits) -> String {
    format!(
        "it is larger than {} bytes (the limit `remote_size`)",
        limits.remote_size
    )
}
