//! Servers that are not worth waiting for at the moment.
//!
//! After one failure the next recipient asks again. After a streak of slow ones, requests fail at
//! once for a pause, and then one recipient tries for all. Any answer ends the streak.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ureq::http::{StatusCode, Uri};

/// The slow failures in a row that make an outage.
const STREAK: u32 = 3;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// Paths can be personal, so the records are dropped when there are this many.
const MOST_RECORDS: usize = 4096;

#[derive(Default)]
pub(super) struct Outages(Mutex<Records>);

#[derive(Default)]
struct Records {
    /// By host, and by host and path: one dead page should not take its host's others with it.
    streaks: foldhash::HashMap<String, Streak>,
    /// The end of each host's `Retry-After`, and the status that came with it.
    holds: foldhash::HashMap<String, (Instant, StatusCode)>,
}

struct Streak {
    failures: u32,
    /// Of the last failure.
    path: String,
    cause: String,
    ended: Instant,
    next_try: Instant,
}

impl Outages {
    /// Refuses a request during a pause. One that is let through may take as long as `allowed`.
    pub fn admit(&self, uri: &Uri, now: Instant, allowed: Duration) -> Result<(), String> {
        let (streaks, keys) = (&mut self.records().streaks, keys(uri));
        let mut known = keys.iter().filter_map(|key| streaks.get(key));
        if let Some(streak) =
            known.find(|streak| streak.failures >= STREAK && now < streak.next_try)
        {
            return Err(format!(
                "it is not asked for now, having failed {STREAK} times in a row: {}",
                streak.cause
            ));
        }
        for key in &keys {
            if let Some(streak) = streaks.get_mut(key) {
                streak.next_try = now + allowed;
            }
        }
        Ok(())
    }

    pub fn note_slow_failure(&self, uri: &Uri, started: Instant, took: Duration, cause: &str) {
        let (streaks, ended) = (&mut self.records().streaks, started + took);
        if streaks.len() >= MOST_RECORDS {
            streaks.clear();
        }
        for (key, is_host) in keys(uri).into_iter().zip([true, false]) {
            let failures = streaks.get(&key).map_or(1, |last| {
                // Threads that waited through the same moment have seen one failure between them.
                let is_news = started >= last.ended && !(is_host && last.path == uri.path());
                last.failures.saturating_add(is_news.into())
            });
            let ended = match streaks.get(&key) {
                Some(last) if last.failures == failures => last.ended,
                _ => ended,
            };
            let pause = took.saturating_mul(2_u32.saturating_pow(failures.saturating_sub(STREAK)));
            let streak = Streak {
                failures,
                path: uri.path().to_owned(),
                cause: cause.to_owned(),
                ended,
                next_try: started + took + pause.min(LONGEST_PAUSE),
            };
            streaks.insert(key, streak);
        }
    }

    pub fn note_recovery(&self, uri: &Uri) {
        let streaks = &mut self.records().streaks;
        keys(uri).iter().for_each(|key| _ = streaks.remove(key));
    }

    /// Records that the host wants no request before `end`.
    pub fn hold(&self, uri: &Uri, end: Instant, status: StatusCode) {
        let holds = &mut self.records().holds;
        if holds.len() >= MOST_RECORDS {
            holds.clear();
        }
        holds.insert(host(uri), (end, status));
    }

    /// How long to wait before asking the host, or an error if that would pass the deadline.
    pub fn delay(&self, uri: &Uri, now: Instant, deadline: Instant) -> Result<Duration, String> {
        match self.records().holds.get(&host(uri)) {
            Some((end, status)) if *end > deadline => Err(format!(
                "the server answered {status}, and its `Retry-After` is longer than the limit `remote_milliseconds`"
            )),
            Some((end, _)) => Ok(end.saturating_duration_since(now)),
            None => Ok(Duration::ZERO),
        }
    }

    fn records(&self) -> MutexGuard<'_, Records> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn host(uri: &Uri) -> String {
    let authority = uri.authority().map_or("", |authority| authority.as_str());
    format!(
        "{}://{}",
        uri.scheme_str().unwrap_or(""),
        authority.to_ascii_lowercase()
    )
}

fn keys(uri: &Uri) -> [String; 2] {
    let host = host(uri);
    let page = format!("{host}{}", uri.path());
    [host, page]
}

#[cfg(test)]
mod tests {
    use super::*;

    const TIMEOUT: Duration = Duration::from_secs(10);

    /// Outages under a clock that the test sets, in seconds.
    struct Clocked(Outages, Instant);

    impl Clocked {
        fn new() -> Self {
            Self(Outages::default(), Instant::now())
        }

        fn admits(&self, address: &'static str, second: u64) -> bool {
            let now = self.1 + Duration::from_secs(second);
            self.0
                .admit(&Uri::from_static(address), now, TIMEOUT)
                .is_ok()
        }

        fn times_out(&self, address: &'static str, second: u64) {
            let started = self.1 + Duration::from_secs(second);
            self.0
                .note_slow_failure(&Uri::from_static(address), started, TIMEOUT, "slow");
        }
    }

    #[test]
    fn a_dead_host_is_tried_by_one_recipient_after_growing_pauses() {
        let outages = Clocked::new();
        for (address, second) in [("http://a/1", 0), ("http://a/2", 10), ("http://a/3", 20)] {
            assert!(outages.admits(address, second));
            outages.times_out(address, second);
        }
        assert!(!outages.admits("http://a/4", 39) && outages.admits("http://b/4", 39));
        assert!(outages.admits("http://a/4", 40) && !outages.admits("http://a/5", 41));
        outages.times_out("http://a/4", 40);
        assert!(!outages.admits("http://a/5", 69) && outages.admits("http://a/5", 70));
        outages.0.note_recovery(&Uri::from_static("http://a/5"));
        assert!(outages.admits("http://a/6", 71) && outages.admits("http://a/7", 71));
    }

    #[test]
    fn a_dead_page_leaves_its_host_in_use() {
        let outages = Clocked::new();
        for second in [0, 10, 20] {
            outages.times_out("http://a/slow?id=1", second);
        }
        assert!(outages.admits("http://a/other", 31));
        outages.0.note_recovery(&Uri::from_static("http://a/other"));
        assert!(!outages.admits("http://a/slow?id=2", 31));
    }

    #[test]
    fn one_bad_moment_on_many_threads_is_no_outage() {
        let outages = Clocked::new();
        (0..8).for_each(|second| outages.times_out("http://a/", second));
        assert!(outages.admits("http://a/", 18));
    }
}
