//! Short URLs, for SMS campaigns.

use std::collections::HashMap;
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::context::BoxedError;
use crate::services::cache::Cache;
use crate::services::random::Generator;
use crate::services::url::{escaped, without_query};

/// Makes the URLs of an SMS campaign short. [`ShortLinks`] is one that needs no service.
pub trait Shortener: Send + Sync {
    /// A short URL that leads to `url`.
    ///
    /// # Errors
    ///
    /// An error becomes a template error, which `<#attempt>` can recover from.
    fn shorten(&self, url: &str) -> Result<String, BoxedError>;

    /// Where a short URL, given whole or from its path on, leads. A service that redirects by
    /// itself need not say.
    ///
    /// # Errors
    ///
    /// If the store cannot be read. An unknown or expired URL is `None`.
    fn expand(&self, _short_url: &str) -> Result<Option<String>, BoxedError> {
        Ok(None)
    }
}

const VERSION: &str = "1";
/// About 59 bits, which nobody finds by trying.
const CODE_LENGTH: usize = 10;
const RECENT_BYTES: usize = 1 << 20;

/// Short URLs that are kept in a file, which launches append to and the click server reads.
pub struct ShortLinks {
    path: PathBuf,
    base: String,
    lifetime: Duration,
    file: OnceLock<File>,
    /// So that a URL which all recipients get is stored once: its code, and when that expires.
    recent: Cache<(String, u64), 8>,
    known: Mutex<Known>,
}

/// What has been read of the file.
#[derive(Default)]
struct Known {
    bytes: u64,
    urls: HashMap<String, (u64, String)>,
}

impl ShortLinks {
    /// Writes `base/s/CODE` for URLs, which stay valid for 30 days. The file is created when the
    /// first is written.
    pub fn new(path: impl Into<PathBuf>, base: &str) -> Self {
        Self {
            path: path.into(),
            base: escaped(base.trim_end_matches('/')),
            lifetime: Duration::from_secs(30 * 86_400),
            file: OnceLock::new(),
            recent: Cache::new(),
            known: Mutex::default(),
        }
    }

    /// Sets how long the URLs stay valid.
    #[must_use]
    pub fn with_lifetime(mut self, lifetime: Duration) -> Self {
        self.lifetime = lifetime;
        self
    }

    /// One write, so that the lines of threads and processes do not mix.
    fn append(&self, line: &str) -> io::Result<()> {
        if let Some(mut file) = self.file.get() {
            return file.write_all(line.as_bytes());
        }
        let mut file = File::options().append(true).create(true).open(&self.path)?;
        // Ends the line of a launch that was killed while it wrote.
        file.write_all(b"\n")?;
        self.file.get_or_init(|| file).write_all(line.as_bytes())
    }

    fn read_new_lines(&self, known: &mut Known) -> io::Result<()> {
        let mut file = match File::open(&self.path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(()),
            opened => BufReader::new(opened?),
        };
        if file.get_ref().metadata()?.len() < known.bytes {
            *known = Known::default();
        }
        file.seek(SeekFrom::Start(known.bytes))?;
        let (now, mut line) = (seconds(), Vec::new());
        while file.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
            known.bytes += line.len() as u64;
            if let [VERSION, code, expiry, url] = String::from_utf8_lossy(&line)
                .split_whitespace()
                .collect::<Vec<_>>()[..]
                && let Some(expiry) = expiry.parse().ok().filter(|expiry| *expiry > now)
            {
                known.urls.insert(code.to_owned(), (expiry, url.to_owned()));
            }
            line.clear();
        }
        Ok(())
    }

    fn failure(&self, cause: &io::Error) -> BoxedError {
        format!("{}: {cause}", self.path.display()).into()
    }
}

impl Shortener for ShortLinks {
    fn shorten(&self, url: &str) -> Result<String, BoxedError> {
        let lifetime = self.lifetime.as_secs();
        let expiry = seconds().saturating_add(lifetime);
        let is_new_enough =
            |(_, known): &(String, u64)| expiry.saturating_sub(*known) <= lifetime / 100;
        let code = match self
            .recent
            .get(url, RECENT_BYTES, || None)
            .filter(is_new_enough)
        {
            Some((code, _)) => code,
            None => {
                let code = Generator::secret().alphanumeric(CODE_LENGTH);
                self.append(&format!("{VERSION} {code} {expiry} {}\n", escaped(url)))
                    .map_err(|cause| self.failure(&cause))?;
                self.recent
                    .insert(url, (code.clone(), expiry), CODE_LENGTH, RECENT_BYTES);
                code
            }
        };
        Ok(format!("{}/s/{code}", self.base))
    }

    fn expand(&self, short_url: &str) -> Result<Option<String>, BoxedError> {
        let Some((_, code)) = without_query(short_url).rsplit_once("/s/") else {
            return Ok(None);
        };
        let known = &mut *self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.urls.contains_key(code) {
            self.read_new_lines(known)
                .map_err(|cause| self.failure(&cause))?;
        }
        Ok(known
            .urls
            .get(code)
            .filter(|(expiry, _)| *expiry > seconds())
            .map(|(_, url)| url.clone()))
    }
}

impl fmt::Debug for ShortLinks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShortLinks")
            .field("path", &self.path)
            .field("base", &self.base)
            .finish_non_exhaustive()
    }
}

fn seconds() -> u64 {
    SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .map_or(0, |elapsed| elapsed.as_secs())
}
