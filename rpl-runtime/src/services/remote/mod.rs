//! Files on the web.

#[cfg(feature = "http")]
mod client;
#[cfg(feature = "http")]
mod coding;
#[cfg(feature = "http")]
mod freshness;
#[cfg(feature = "http")]
mod hosts;
#[cfg(feature = "http")]
mod outages;
#[cfg(feature = "http")]
mod transport;

use std::sync::Arc;

#[cfg(feature = "http")]
pub(crate) use client::Client;

use super::url;
use crate::library::path::{is_remote, quoted_path};
use crate::{Env, Error, Result};

/// The URL where the redirects ended, at which the file's relative paths start, and its content.
type File = (String, Arc<[u8]>);

/// Behind a trait, the HTTP client is linked only into programs that can allow a host.
pub(crate) trait Web: Send + Sync {
    fn fetch(&self, env: &Env<'_>, url: &str) -> Result<Option<File>>;
}

/// The URL that `path` means in the template called `from`, if it means one.
pub fn resolve(from: &str, path: &str) -> Option<String> {
    if is_remote(path) {
        return Some(path.to_owned());
    }
    let is_in_library = path.starts_with("cms://") || path.starts_with("/contentlibrary/");
    (is_remote(from) && !is_in_library).then(|| url::join(from, path))
}

/// The file at `url`, or `None` if the server has none.
pub fn fetch(env: &Env<'_>, url: &str) -> Result<Option<File>> {
    match env
        .context()
        .services()
        .and_then(|services| services.web.as_ref())
    {
        Some(web) => web.fetch(env, url),
        None => Err(failure(url, "the context has no `allowed_hosts`")),
    }
}

fn failure(url: &str, cause: &str) -> Error {
    Error::new(format!("cannot fetch {}: {cause}", quoted_path(url)))
}
