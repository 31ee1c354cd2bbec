//! Fetching files from the allowed hosts, and remembering them.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use ureq::http::{HeaderMap, Uri, header};

use super::freshness::Freshness;
use super::hosts::Host;
use super::transport::{Budget, Reply, Transport};
use super::{File, Web, failure};
use crate::library::path::quoted_path;
use crate::services::cache::Cache;
use crate::services::url;
use crate::{ContextError, Env, Result};

/// So that the step limit also ends a loop of requests.
const STEPS_PER_REQUEST: usize = 10_000;

pub(crate) struct Client {
    transport: Transport,
    hosts: Vec<Host>,
    /// Each step of a redirect has its own entry, since each has its own lifetime.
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
    content: Content,
    freshness: Freshness,
    received: Instant,
}

#[derive(Clone)]
enum Content {
    File(Arc<[u8]>),
    Missing,
    Redirect(Uri),
}

impl Client {
    pub fn new(hosts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, ContextError> {
        Ok(Self {
            transport: Transport::default(),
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

    /// What is at `uri`, from the cache if that is still fresh. The outer error is the step limit's.
    fn content(
        &self,
        env: &Env<'_>,
        uri: &Uri,
        budget: &mut Budget<'_>,
    ) -> Result<Result<Content, String>> {
        let (key, bound) = (uri.to_string(), env.limits().remote_cache_size);
        let entry = self
            .cache
            .get(&key, bound, || Some(Arc::default()))
            .unwrap_or_default();
        let lock = || entry.lock().unwrap_or_else(PoisonError::into_inner);
        // Held through the request, so that a launch's threads ask once between them.
        let state = lock();
        let (stale, is_shared) = match &*state {
            State::Stored(answer) if answer.received.elapsed() < answer.freshness.time_left() => {
                return Ok(Ok(answer.content.clone()));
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
        let answer = self.request(uri, stale, budget);
        let kept = answer
            .clone()
            .ok()
            .filter(|answer| answer.freshness.is_storable);
        let bytes = match kept.as_ref().map(|answer| &answer.content) {
            Some(Content::File(content)) => content.len(),
            Some(Content::Redirect(to)) => to.to_string().len(),
            _ => 0,
        };
        *held.unwrap_or_else(lock) = kept.map(Box::new).map_or(State::Unshared, State::Stored);
        self.cache
            .insert(&key, entry.clone(), bytes + size_of::<Answer>(), bound);
        Ok(answer.map(|answer| answer.content))
    }

    fn request(
        &self,
        uri: &Uri,
        stale: Option<Answer>,
        budget: &mut Budget<'_>,
    ) -> Result<Answer, String> {
        let stale = stale.filter(|stale| matches!(stale.content, Content::File(_)));
        let validators = stale.as_ref().map(|stale| &stale.freshness);
        let Reply { head, body } = self.transport.get(uri, validators, budget)?;
        let unstated = Freshness::of_status(head.status);
        let (content, known) = match (head.status.as_u16(), stale) {
            (200..=205, _) => (Content::File(body.into()), unstated),
            (304, Some(stale)) => (stale.content, stale.freshness),
            (301..=303 | 307 | 308, _) => {
                let to = self.redirected(uri, &head.headers)?;
                self.transport.honour_retry_after(&to, &head);
                (Content::Redirect(to), unstated)
            }
            (404 | 410, _) => (Content::Missing, unstated),
            _ => return Err(format!("the server answered {}", head.status)),
        };
        Ok(Answer {
            content,
            freshness: known.updated(&head.headers, SystemTime::now()),
            received: Instant::now(),
        })
    }

    fn redirected(&self, from: &Uri, headers: &HeaderMap) -> Result<Uri, String> {
        let location = headers
            .get(header::LOCATION)
            .ok_or("it redirects without saying where")?;
        let address = url::join(
            &from.to_string(),
            &String::from_utf8_lossy(location.as_bytes()),
        );
        let refusal = |reason| format!("it redirects to {}, which {reason}", quoted_path(&address));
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
    fn fetch(&self, env: &Env<'_>, address: &str) -> Result<Option<File>> {
        let (limits, fail) = (env.limits(), |cause: &str| failure(address, cause));
        let mut uri = self
            .allowed(address)
            .ok_or_else(|| fail("it is not a URL on one of the context's `allowed_hosts`"))?;
        let mut budget = Budget {
            limits,
            time_left: Duration::from_millis(limits.remote_milliseconds),
        };
        let mut name = address.to_owned();
        for _ in 0..=limits.remote_redirects {
            match self.content(env, &uri, &mut budget)? {
                Ok(Content::File(content)) => return Ok(Some((name, content))),
                Ok(Content::Missing) => return Ok(None),
                Ok(Content::Redirect(to)) => (name, uri) = (to.to_string(), to),
                Err(cause) => return Err(fail(&cause)),
            }
        }
        Err(fail(&format!(
            "it redirects more than {} times (the limit `remote_redirects`)",
            limits.remote_redirects
        )))
    }
}
