//! How long a server's answer stays valid, and how to ask whether it still is.

use std::time::{Duration, SystemTime};

use ureq::http::{HeaderMap, HeaderName, header};

/// What Responsys assumes of an answer that does not say.
const DEFAULT_LIFETIME: Duration = Duration::from_secs(3600);

#[derive(Clone, Default)]
pub(super) struct Freshness {
    /// The last one that the server gave.
    lifetime: Option<Duration>,
    /// How long the answer had been in other caches.
    age: Duration,
    pub is_storable: bool,
    pub entity_tag: Option<String>,
    last_modified: Option<String>,
    retrieved: String,
}

impl Freshness {
    /// Takes in an answer's headers. What a 304 leaves out stays as it was.
    pub fn updated(self, headers: &HeaderMap, now: SystemTime) -> Self {
        let text = |name: HeaderName| headers.get(name).and_then(|value| value.to_str().ok());
        let date = |text: &str| httpdate::parse_http_date(text).ok();
        let seconds = |text: &str| Duration::from_secs(text.trim_matches('"').parse().unwrap_or(0));
        let controls = headers
            .get_all(header::CACHE_CONTROL)
            .iter()
            .filter_map(|value| value.to_str().ok());
        let controls: Vec<String> = controls
            .flat_map(|list| list.split(','))
            .map(|word| word.trim().to_ascii_lowercase())
            .collect();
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
            lifetime: lifetime.or(self.lifetime),
            age: text(header::AGE).map(seconds).unwrap_or_default(),
            is_storable: control("no-store").is_none(),
            entity_tag: text(header::ETAG).map(str::to_owned).or(self.entity_tag),
            last_modified: text(header::LAST_MODIFIED)
                .map(str::to_owned)
                .or(self.last_modified),
            retrieved: httpdate::fmt_http_date(sent),
        }
    }

    pub fn time_left(&self) -> Duration {
        self.lifetime
            .unwrap_or(DEFAULT_LIFETIME)
            .saturating_sub(self.age)
    }

    /// The value for `If-Modified-Since`.
    pub fn modified(&self) -> &str {
        self.last_modified.as_deref().unwrap_or(&self.retrieved)
    }
}
