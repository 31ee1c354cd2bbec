//! Fetching files from the allowed hosts, and remembering them.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use ureq::http::{Response, Uri, header};
use ureq::{Agent, Body};

use super::freshness::Freshness;
use super::hosts::Host;
use super::{Web, failure, shown};
use crate::error::quoted;
use crate::services::cache::Cache;
use crate::services::url;
use crate::{ContextError, Env, Limits};

/// So that the step limit also ends a loop of requests.
const STEPS_PER_REQUEST: usize = 10_000;

pub(crate) struct Client {
    agent: Agent,
    hosts: Vec<Host>,
    cache: Cache<Arc<Mutex<State>>, 1>,
}

/// What is known of one URL.
#[derive(Default)]
enum State {
    #[default]
    Unknown,
    /// The last request left nothing to share, so threads do not wait for each other's.
    Unshared,
    Stored(Box<Answer>),
}

#[derive(Clone)]
struct Answer {
    /// `None` if the server has no such file.
    content: Option<Arc<[u8]>>,
    /// Where the redirects ended. Only that URL can say whether the content has changed.
    origin: Uri,
    freshness: Freshness,
    received: Instant,
}

impl Client {
    pub fn new(hosts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, ContextError> {
        #[allow(
            deprecated,
            reason = "public template files need no post-quantum key exchange"
        )]
        let ciphers = std::sync::Arc::new(rustls::crypto::ring::default_provider());
        let tls = ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(ciphers);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .max_redirects(0)
            .http_status_as_error(false)
            .proxy(None)
            .user_agent(concat!("rpl/", env!("CARGO_PKG_VERSION")));
        Ok(Self {
            agent: config.build().into(),
            hosts: hosts
                .into_iter()
                .map(|host| Host::parse(host.as_ref()))
                .collect::<Result<_, _>>()?,
            cache: Cache::new(),
        })
    }

    fn allowed(&self, address: &str) -> Option<Uri> {
        let uri = url::escaped(address).parse().ok()?;
        self.hosts
            .iter()
            .any(|host| host.allows(&uri))
            .then_some(uri)
    }

    fn request(
        &self,
        limits: &Limits,
        mut uri: Uri,
        stale: Option<&Answer>,
    ) -> Result<Answer, String> {
        let started = Instant::now();
        for _ in 0..=limits.remote_redirects {
            let stale = stale.filter(|stale| stale.origin == uri && stale.content.is_some());
            let time_left =
                Duration::from_millis(limits.remote_milliseconds).saturating_sub(started.elapsed());
            let mut response = self
                .send(&uri, stale, time_left)
                .map_err(|cause| explained(cause, limits))?;
            let (content, known) = match (response.status().as_u16(), stale) {
                (301..=303 | 307 | 308, _) => {
                    uri = self.redirected(&uri, &response)?;
                    continue;
                }
                (304, Some(stale)) => (stale.content.clone(), stale.freshness.clone()),
                (404 | 410, _) => (None, Freshness::default()),
                (200..=205, _) => {
                    let body = response
                        .body_mut()
                        .with_config()
                        .limit(limits.remote_size as u64);
                    (
                        Some(
                            body.read_to_vec()
                                .map_err(|cause| explained(cause, limits))?
                                .into(),
                        ),
                        Freshness::default(),
                    )
                }
                _ => return Err(format!("the server answered {}", response.status())),
            };
            let freshness = known.updated(response.headers(), SystemTime::now());
            return Ok(Answer {
                content,
                origin: uri,
                freshness,
                received: Instant::now(),
            });
        }
        Err(format!(
            "it redirects more than {} times (the limit `remote_redirects`)",
            limits.remote_redirects
        ))
    }

    fn send(
        &self,
        uri: &Uri,
        stale: Option<&Answer>,
        time_left: Duration,
    ) -> Result<Response<Body>, ureq::Error> {
        const LONGEST: Duration = Duration::from_secs(86_400);
        if time_left.is_zero() {
            return Err(ureq::Error::Timeout(ureq::Timeout::Global));
        }
        let mut request = self
            .agent
            .get(uri)
            .config()
            .timeout_global(Some(time_left.min(LONGEST)))
            .build();
        if let Some(Answer { freshness, .. }) = stale {
            request = request.header(header::IF_MODIFIED_SINCE, freshness.modified());
            if let Some(tag) = &freshness.entity_tag {
                request = request.header(header::IF_NONE_MATCH, tag);
            }
        }
        request.call()
    }

    fn redirected(&self, from: &Uri, response: &Response<Body>) -> Result<Uri, String> {
        let location = response
            .headers()
            .get(header::LOCATION)
            .ok_or("it redirects without saying where")?;
        let address = url::join(
            &from.to_string(),
            &String::from_utf8_lossy(location.as_bytes()),
        );
        let refusal = |reason| {
            format!(
                "it redirects to {}, which {reason}",
                quoted(&shown(&address))
            )
        };
        match self.allowed(&address) {
            None => Err(refusal("is not among the context's `allowed_hosts`")),
            Some(to) if from.scheme_str() == Some("https") && to.scheme() != from.scheme() => {
                Err(refusal("is not encrypted"))
            }
            Some(to) => Ok(to),
        }
    }
}

impl Web for Client {
    fn fetch(&self, env: &Env<'_>, address: &str) -> crate::Result<Option<Arc<[u8]>>> {
        let limits = env.limits();
        let uri = self.allowed(address).ok_or_else(|| {
            failure(
                address,
                "it is not a URL on one of the context's `allowed_hosts`",
            )
        })?;
        let entry = self
            .cache
            .get(address, limits.remote_cache_size, || Some(Arc::default()))
            .unwrap_or_default();
        let lock = || entry.lock().unwrap_or_else(PoisonError::into_inner);
        // Held through the request, so that a launch's threads ask once between them.
        let state = lock();
        let (stale, is_shared) = match &*state {
            State::Stored(answer) if answer.received.elapsed() < answer.freshness.time_left() => {
                return Ok(answer.content.clone());
            }
            State::Stored(answer) => (
                Some(Answer::clone(answer)),
                !answer.freshness.time_left().is_zero(),
            ),
            State::Unknown => (None, true),
            State::Unshared => (None, false),
        };
        let held = is_shared.then_some(state);
        env.steps(STEPS_PER_REQUEST)?;
        let answer = self.request(limits, uri, stale.as_ref());
        let kept = answer
            .clone()
            .ok()
            .filter(|answer| answer.freshness.is_storable);
        let bytes = kept
            .as_ref()
            .and_then(|answer| answer.content.as_ref())
            .map_or(0, |content| content.len());
        *held.unwrap_or_else(lock) = kept.map(Box::new).map_or(State::Unshared, State::Stored);
        self.cache.insert(
            address,
            entry.clone(),
            bytes + size_of::<Answer>(),
            limits.remote_cache_size,
        );
        answer
            .map(|answer| answer.content)
            .map_err(|cause| failure(address, &cause))
    }
}

fn explained(cause: ureq::Error, limits: &Limits) -> String {
    match cause {
        ureq::Error::Timeout(_) => format!(
            "it took more than {} ms (the limit `remote_milliseconds`)",
            limits.remote_milliseconds
        ),
        ureq::Error::BodyExceedsLimit(_) => format!(
            "it is larger than {} bytes (the limit `remote_size`)",
            limits.remote_size
        ),
        ureq::Error::Io(cause) => cause.to_string(),
        other => other.to_string(),
    }
}
