//! Files on the web.

use std::sync::Arc;

use crate::error::quoted;
use crate::library::path::is_remote;
use crate::{Env, Error, Result};

/// The URL that `path` means in the template called `from`, if it means one.
pub fn resolve(_from: &str, path: &str) -> Option<String> {
    is_remote(path).then(|| path.to_owned())
}

/// The content at `url`, or `None` if the server has no such file.
pub fn fetch(_env: &Env<'_>, url: &str) -> Result<Option<Arc<[u8]>>> {
    Err(Error::new(format!(
        "cannot fetch {}: the context allows no hosts",
        quoted(url)
    )))
}
