//! The facts of a campaign and its launch.

use super::{Context, ContextError};
use crate::Data;
use crate::data::ColumnType;
use crate::services::namespaces::Name;

impl Context {
    /// Sets a field of `campaign`: `id`, `name`, `marketingprogram`, `marketingstrategy` or
    /// `externalcode`.
    ///
    /// # Errors
    ///
    /// If there is no such field, or the value does not suit it.
    pub fn with_campaign(self, field: &str, value: impl Into<Data>) -> Result<Self, ContextError> {
        self.with_fact(Name::Campaign, field, value.into())
    }

    /// Sets `launch.id`, or `launch.type` to `standard`, `proof` or `preview`.
    ///
    /// # Errors
    ///
    /// If there is no such field, or the value does not suit it.
    pub fn with_launch(self, field: &str, value: impl Into<Data>) -> Result<Self, ContextError> {
        self.with_fact(Name::Launch, field, value.into())
    }

    /// Sets `message.format` to `H` (HTML) or `T` (text).
    ///
    /// # Errors
    ///
    /// If there is no such field, or the value does not suit it.
    pub fn with_message(self, field: &str, value: impl Into<Data>) -> Result<Self, ContextError> {
        self.with_fact(Name::Message, field, value.into())
    }

    /// Sets a field of `environment`, such as `unsubscribeurl`. `debug` shows only in a proof or
    /// a preview.
    ///
    /// # Errors
    ///
    /// If there is no such field, or the value does not suit it.
    pub fn with_environment(
        self,
        field: &str,
        value: impl Into<Data>,
    ) -> Result<Self, ContextError> {
        self.with_fact(Name::Environment, field, value.into())
    }

    pub(super) fn with_fact(
        mut self,
        hash: Name,
        field: &str,
        value: Data,
    ) -> Result<Self, ContextError> {
        self.services_mut().namespaces.set(hash, field, value)?;
        Ok(self)
    }

    /// Makes `rand`, `randomsubset` and `nonce` depend on nothing but `seed` and the record, so
    /// that a launch can be repeated. Whoever knows both can predict the nonces.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.services_mut().seed = Some(seed);
        self
    }

    /// Gives a column of the recipient file a type. The others are text.
    #[must_use]
    pub fn with_recipient_column(
        mut self,
        name: impl Into<String>,
        column_type: ColumnType,
    ) -> Self {
        let name = name.into();
        let columns = &mut self.services_mut().recipient_columns;
        columns.retain(|(known, _)| *known != name);
        columns.push((name, column_type));
        self
    }

    /// The recipient file's columns that were given a type.
    #[doc(hidden)]
    pub fn recipient_columns(&self) -> &[(String, ColumnType)] {
        self.services()
            .map_or(&[], |services| &services.recipient_columns)
    }
}
