//! How long a server's answer stays valid, and how to ask whether it still is.

use std::time::{Duration, SystemTime};

use ureq::http::{HeaderMap, HeaderName, StatusCode, header};

/// What Responsys assumes of an answer that does not say.
const DEFAULT_LIFETIME: Duration = Duration::from_secs(3600);

/// A file may be missing only while it is being replaced.
const MISSING_LIFETIME: Duration = Duration::from_secs(5);

const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);

#[derive(Clone, Default)]
pub(super) struct Freshness {
    /// The last one that the server gave, or else the one for its status.
    lifetime: Duration,
    /// How long the answer had been in other caches.
    age: Duration,
    pub is_storable: bool,
    pub entity_tag: Option<String>,
    last_modified: Option<String>,
    retrieved: String,
}

impl Freshness {
    /// Before the headers are read. A temporary redirect is kept only if they say so (RFC 9110,
    /// section 15.1).
    pub fn of_status(status: StatusCode) -> Self {
        let lifetime = match status.as_u16() {
            200 | 203 | 204 | 301 | 308 | 410 => DEFAULT_LIFETIME,
            404 => MISSING_LIFETIME,
            _ => Duration::ZERO,
        };
        Self {
            lifetime,
            ..Self::default()
        }
    }

    /// Takes in an answer's headers. What a 304 leaves out stays as it was.
    pub fn updated(self, headers: &HeaderMap, now: SystemTime) -> Self {
        let text = |name| text(headers, name);
        let seconds = |text: &str| Duration::from_secs(text.trim_matches('"').parse().unwrap_or(0));
        let controls = list_of(headers, header::CACHE_CONTROL);
        let control = |start: &str| controls.iter().find_map(|word| word.strip_prefix(start));
        // By the server's own clock. An `Expires` that is no date has passed.
        let sent = text(header::DATE).and_then(date).unwrap_or(now);
        let until = |expires| {
            date(expires)
                .and_then(|end| end.duration_since(sent).ok())
                .unwrap_or_default()
        };
        let lifetime = control("no-cache")
            .map(|_| Duration::ZERO)
            .or_else(|| control("max-age=").map(seconds))
            .or_else(|| text(header::EXPIRES).map(until));
        Self {
            lifetime: lifetime.unwrap_or(self.lifetime),
            age: text(header::AGE).map(seconds).unwrap_or_default(),
            is_storable: control("no-store").is_none()
                && !list_of(headers, header::VARY)
                    .iter()
                    .any(|name| name == "*"),
            entity_tag: text(header::ETAG).map(str::to_owned).or(self.entity_tag),
            last_modified: text(header::LAST_MODIFIED)
                .map(str::to_owned)
                .or(self.last_modified),
            retrieved: httpdate::fmt_http_date(sent),
        }
    }

    pub fn time_left(&self) -> Duration {
        self.lifetime.saturating_sub(self.age)
    }

    /// The value for `If-Modified-Since`.
    pub fn modified(&self) -> &str {
        self.last_modified.as_deref().unwrap_or(&self.retrieved)
    }
}

/// How long the server asks to be left alone. A date is read by the server's own clock.
pub(super) fn retry_after(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    let value = text(headers, header::RETRY_AFTER)?;
    let sent = text(headers, header::DATE).and_then(date).unwrap_or(now);
    let delay = match value.parse() {
        Ok(seconds) => Duration::from_secs(seconds),
        Err(_) => date(value)?.duration_since(sent).unwrap_or_default(),
    };
    Some(delay.min(LONGEST_RETRY_AFTER))
}

/// The members of a header that is a list, in lower case.
pub(super) fn list_of(headers: &HeaderMap, name: HeaderName) -> Vec<String> {
    let lines = headers.get_all(name).into_iter();
    let members = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b','));
    members
        .map(|member| String::from_utf8_lossy(member).trim().to_ascii_lowercase())
        .filter(|member| !member.is_empty())
        .collect()
}

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

fn date(text: &str) -> Option<SystemTime> {
    httpdate::parse_http_date(text).ok()
}
