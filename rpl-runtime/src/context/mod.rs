//! What a launch shares between its recipients.

mod campaign;
mod file;
mod inputs;
mod limits;
mod services;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

pub use inputs::Role;
pub use limits::Limits;

use crate::date::{Date, DateKind, Zone};
use crate::error::quoted;
use crate::library::Library;
use crate::services::Services;
use crate::settings::{Setting, Settings};
use crate::value::Moment;
use crate::{Data, Result};

pub(crate) type BoxedError = Box<dyn std::error::Error + Send + Sync>;
type HostFunction = dyn Fn(&[Data]) -> Result<Data, BoxedError> + Send + Sync;

/// What a launch shares between its recipients: settings, clock, library, limits and services.
///
/// Build it once and lend it to every thread. The default is `en_US` and UTC, whatever the
/// machine's locale and zone.
///
/// ```
/// # use rpl_runtime::Context;
/// let context = Context::default()
///     .with_setting("locale", "de_DE")?
///     .with_setting("time_zone", "Europe/Berlin")?;
/// # Ok::<(), rpl_runtime::ContextError>(())
/// ```
#[derive(Clone)]
pub struct Context {
    pub(crate) settings: Settings,
    pub(crate) limits: Limits,
    now: Option<Moment>,
    library: Option<Arc<Library>>,
    files: Vec<(PathBuf, Role)>,
    functions: Vec<(String, Arc<HostFunction>)>,
    services: Option<Arc<Services>>,
    #[cfg(feature = "xml")]
    pub(crate) documents: crate::xml::Documents,
}

// One context serves all threads of a launch, whichever features are on.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Context>();
};

impl Default for Context {
    fn default() -> Self {
        Self {
            settings: Settings::DEFAULT,
            limits: Limits::DEFAULT,
            now: None,
            library: None,
            files: Vec::new(),
            functions: Vec::new(),
            services: None,
            #[cfg(feature = "xml")]
            documents: Default::default(),
        }
    }
}

impl Context {
    /// Sets what `<#setting name=value>` would, for the start of every message.
    ///
    /// # Errors
    ///
    /// If there is no such setting, or the value does not suit it.
    pub fn with_setting(mut self, name: &str, value: &str) -> Result<Self, ContextError> {
        let setting = Setting::named(name).ok_or_else(|| {
            let known = Setting::ALL.map(|setting| setting.name).join(", ");
            ContextError::new(format!(
                "unknown setting {}; the settings are {known}",
                quoted(name)
            ))
        })?;
        if name == "time_zone" && Zone::parse(value).is_none() {
            return Err(ContextError::new(format!(
                "unknown time zone {}",
                quoted(value)
            )));
        }
        (setting.apply)(&mut self.settings, value)
            .map_err(|error| ContextError::new(format!("{name}: {error}")))?;
        Ok(self)
    }

    /// Stops the clock that `.now` and `.today` read.
    #[must_use]
    pub fn with_now(mut self, now: impl Into<Moment>) -> Self {
        self.now = Some(now.into());
        self
    }

    /// Sets the content library, for files that were not compiled in.
    #[must_use]
    pub fn with_library(mut self, library: Library) -> Self {
        for (path, _) in &self.files {
            library.hide_file(path);
        }
        self.library = Some(Arc::new(library));
        self
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        // What was parsed under the old limits may not pass the new ones.
        #[cfg(feature = "xml")]
        std::mem::take(&mut self.documents);
        self
    }

    /// Adds a method that templates can call by `name`.
    ///
    /// Its error is a template error, which `<#attempt>` can recover from, and `Data::Null` is a
    /// missing result. Variables, fields and the language's own methods hide it. A strict template
    /// lists the name in its `functions` option.
    #[must_use]
    pub fn with_function(
        mut self,
        name: impl Into<String>,
        function: impl Fn(&[Data]) -> Result<Data, BoxedError> + Send + Sync + 'static,
    ) -> Self {
        self.functions.insert(0, (name.into(), Arc::new(function)));
        self
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    #[doc(hidden)]
    pub fn library(&self) -> Option<&Library> {
        self.library.as_deref()
    }

    /// Absent until one is configured, so that the default context allocates nothing.
    #[inline]
    pub(crate) fn services(&self) -> Option<&Services> {
        self.services.as_deref()
    }

    fn services_mut(&mut self) -> &mut Services {
        Arc::make_mut(self.services.get_or_insert_default())
    }

    pub(crate) fn function(&self, name: &str) -> Option<&HostFunction> {
        self.functions
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, function)| &**function)
    }

    #[doc(hidden)]
    pub fn now(&self) -> Date {
        let millis = match self.now {
            Some(now) => now.in_zone(self.settings.dates.zone()).millis(),
            None => SystemTime::now()
                .duration_since(UNIX_EPOCH)
                .map_or(0, |elapsed| elapsed.as_millis() as i64),
        };
        Date::new(millis, DateKind::DateTime)
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("locale", &self.settings.locale.name())
            .field("now", &self.now)
            .field("library", &self.library)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

/// Why a [`Context`] could not be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ContextError(String);

impl ContextError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    /// Says where the fault is.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}

impl fmt::Display for ContextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ContextError {}
