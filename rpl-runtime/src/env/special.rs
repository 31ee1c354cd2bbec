//! The special variables: `.now`, `.locale`, `.vars` and the rest.

use super::{Env, Namespace, View};
use crate::date::Date;
use crate::output::{Mark, Out};
use crate::value::Hash;
use crate::{Error, Result, Value, xml};

macro_rules! specials {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// A variable whose name starts with a dot.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Special {
            $(#[doc = $summary] $variant,)*
        }

        impl Special {
            /// Each with its name, without the dot, and one line of documentation.
            pub const ALL: &[(Self, &str, &str)] = &[$((Self::$variant, $name, $summary),)*];
        }
    };
}

specials! {
    DataModel "data_model" "The record and the campaign's hashes, whatever variables hide them.",
    Error "error" "In `<#recover>`, the message of the error.",
    FieldTypes "field_types" "The type's name for each top-level field of the record.",
    Fields "fields" "The record's top-level fields.",
    Globals "globals" "Global variables and the data model, whatever `<#assign>` hides.",
    Lang "lang" "The language part of the locale.",
    Locale "locale" "The `locale` setting.",
    Locals "locals" "The parameters and local variables of the running macro or function.",
    Main "main" "The main template's namespace.",
    Namespace "namespace" "The current namespace.",
    Node "node" "The XML node that `<#visit>` is handling.",
    Now "now" "The current date and time.",
    OutputEncoding "output_encoding" "The message's charset, which is always UTF-8.",
    TemplateName "template_name" "The path of the file that this stands in.",
    Today "today" "The last midnight in the current time zone, as a date and time.",
    UrlEscapingCharset "url_escaping_charset" "That setting, if it was set.",
    Vars "vars" "Every variable in sight, for names that are computed or are not identifiers.",
    Version "version" "The version of rpl.",
}

impl Special {
    /// The special variable called `name`, without the dot.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .find(|(_, known, _)| *known == name)
            .map(|(special, ..)| *special)
    }
}

/// Makes `.error` answer until it is dropped.
#[must_use]
pub struct Recovery<'e, 'a> {
    env: &'e Env<'a>,
    outer: Option<Error>,
}

impl Drop for Recovery<'_, '_> {
    fn drop(&mut self) {
        self.env.shared().recovered.replace(self.outer.take());
    }
}

impl<'a> Env<'a> {
    /// A special variable, read in the template called `file`.
    #[inline]
    pub fn special(&self, special: Special, file: &str) -> Result<Value<'a>> {
        let settings = self.settings();
        Ok(match special {
            Special::DataModel => Hash::View(View::DataModel).into(),
            Special::Error => {
                let error = self.shared().recovered.borrow().clone();
                let error =
                    error.ok_or_else(|| Error::new("`.error` exists only in <#recover>"))?;
                let message = error.spelt_out(self.program.sites).to_string();
                self.steps_for_text(message.len())?;
                message.into()
            }
            Special::FieldTypes => self.field_types()?.into(),
            Special::Fields => Hash::Borrowed(self.record).into(),
            Special::Globals => Hash::View(View::Globals).into(),
            Special::Lang => settings.locale.language().into(),
            Special::Locale => settings.locale.name().into(),
            Special::Locals => self.locals(),
            Special::Main => Namespace::MAIN.into(),
            Special::Namespace => self.namespace().into(),
            Special::Node => xml::current_node(self),
            Special::Now => self.context.now().into(),
            Special::OutputEncoding => "UTF-8".into(),
            Special::TemplateName => crate::library::path::full_name(file).into(),
            Special::Today => self.today().into(),
            Special::UrlEscapingCharset => settings
                .url_charset
                .as_ref()
                .map(|charset| charset.name().into())
                .unwrap_or_default(),
            Special::Vars => Hash::View(View::Variables).into(),
            Special::Version => env!("CARGO_PKG_VERSION").into(),
        })
    }

    fn today(&self) -> Date {
        self.context
            .now()
            .start_of_day(self.settings().dates.zone())
    }

    fn field_types(&self) -> Result<Hash<'a>> {
        let type_name = |value: &Value<'a>| match value {
            _ if value.is_text() => "string",
            _ if value.is_number() => "number",
            _ if value.is_date() => "date",
            _ if value.is_bool() => "boolean",
            _ if value.is_seq() => "sequence",
            _ if value.is_hash() => "hash",
            _ => "null",
        };
        let fields = Hash::Borrowed(self.record).entries(self)?.into_iter();
        Ok(fields
            .map(|(name, value)| (name, type_name(&value).into()))
            .collect())
    }

    /// Starts a `<#recover>`: drops what the attempt wrote since `start`, or passes on an error
    /// that nothing may recover from.
    pub fn recover(&self, out: &mut Out, start: Mark, error: Error) -> Result<Recovery<'_, 'a>> {
        /// An error costs far more than a loop round, and the step limit should bound time.
        const STEPS: usize = 20;
        if !error.is_recoverable() {
            return Err(error);
        }
        self.steps(STEPS)?;
        self.steps_for_output(out, start)?;
        out.rewind(start);
        self.steps_for_text(error.message().len())?;
        let super::Program { start, sites, .. } = self.program;
        crate::warnings::recovered(|| error.clone().at(start).spelt_out(sites));
        let outer = self.shared().recovered.replace(Some(error));
        Ok(Recovery { env: self, outer })
    }
}
