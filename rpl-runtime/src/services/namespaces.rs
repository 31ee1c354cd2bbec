//! The hashes `campaign`, `launch`, `message` and `environment`.

use std::borrow::Cow;

use crate::error::quoted;
use crate::value::Hash;
use crate::{Context, ContextError, Data, Env, Record, ToValue, Value};

/// Each hash with its documented fields.
pub const ALL: &[(&str, &[&str])] = &[
    (
        "campaign",
        &[
            "id",
            "name",
            "marketingprogram",
            "marketingstrategy",
            "externalcode",
        ],
    ),
    ("launch", &["id", "type"]),
    ("message", &["format"]),
    (
        "environment",
        &[
            "permissionpolicylink",
            "unsubscribeurl",
            "unsubscribelink",
            "poweredbyurl",
            "responsyslinkurl",
            "unsubscribemailbox",
            "implicitresponselink",
            "accountdisplayname",
            "debug",
            "confirmbuiltin",
        ],
    ),
];

/// A hash's place in [`ALL`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Name {
    Campaign,
    Launch,
    Message,
    Environment,
}

/// The hash called `name`, if it is one of [`ALL`].
pub fn hash<'a>(env: &Env<'a>, name: &str) -> Option<Value<'a>> {
    let index = ALL.iter().position(|(known, _)| *known == name)?;
    Some(Hash::Borrowed(&Namespaces::of(env.context()).hashes[index]).into())
}

/// The four hashes of one context.
#[derive(Clone)]
pub(crate) struct Namespaces {
    hashes: [Facts; 4],
    /// The campaign's flag, which `environment.debug` shows only in proofs and previews.
    wants_debug: bool,
    #[cfg(feature = "crypto")]
    pub for_links: std::sync::OnceLock<super::links::write::Launch>,
}

#[derive(Clone)]
struct Facts {
    documented: &'static [&'static str],
    given: Vec<(&'static str, Data)>,
}

static NONE_GIVEN: Namespaces = Namespaces {
    hashes: [Facts::new(0), Facts::new(1), Facts::new(2), Facts::new(3)],
    wants_debug: false,
    #[cfg(feature = "crypto")]
    for_links: std::sync::OnceLock::new(),
};

impl Default for Namespaces {
    fn default() -> Self {
        NONE_GIVEN.clone()
    }
}

impl Namespaces {
    pub fn of(context: &Context) -> &Self {
        context
            .services()
            .map_or(&NONE_GIVEN, |services| &services.namespaces)
    }

    pub fn get(&self, hash: Name, field: &str) -> Value<'_> {
        self.hashes[hash as usize].field(field).unwrap_or_default()
    }

    /// What `environment.debug` answers.
    pub fn shows_debug(&self) -> bool {
        matches!(self.get(Name::Environment, "debug"), Value::Bool(true))
    }

    pub fn set(&mut self, hash: Name, field: &str, value: Data) -> Result<(), ContextError> {
        let (name, documented) = ALL[hash as usize];
        let field = documented
            .iter()
            .find(|known| **known == field)
            .ok_or_else(|| {
                let known = documented.join(", ");
                ContextError::new(format!(
                    "{name} has no field {}; its fields are {known}",
                    quoted(field)
                ))
            })?;
        let expected = match (*field, &value) {
            ("debug", Data::Bool(flag)) => {
                self.wants_debug = *flag;
                None
            }
            ("debug", _) => Some("true or false"),
            ("type", _) => (!matches!(value.as_str(), Some("standard" | "proof" | "preview")))
                .then_some("\"standard\", \"proof\" or \"preview\""),
            ("format", _) => {
                (!matches!(value.as_str(), Some("H" | "T"))).then_some("\"H\" or \"T\"")
            }
            (_, Data::Text(_) | Data::Number(_) | Data::Null) => None,
            _ => Some("a string or a number"),
        };
        if let Some(expected) = expected {
            return Err(ContextError::new(format!(
                "{name}.{field} must be {expected}"
            )));
        }
        self.hashes[hash as usize].set(field, value);
        #[cfg(feature = "crypto")]
        self.for_links.take();
        let is_test =
            matches!(self.get(Name::Launch, "type"), Value::Text(kind) if &*kind != "standard");
        self.hashes[Name::Environment as usize].set("debug", (self.wants_debug && is_test).into());
        Ok(())
    }
}

impl Facts {
    const fn new(index: usize) -> Self {
        Self {
            documented: ALL[index].1,
            given: Vec::new(),
        }
    }

    fn set(&mut self, field: &'static str, value: Data) {
        let field = original(field);
        self.given.retain(|(known, _)| *known != field);
        self.given.push((field, value));
    }
}

/// Later Responsys releases added a second name for one field.
fn original(field: &str) -> &str {
    if field == "unsubscribelink" {
        "unsubscribeurl"
    } else {
        field
    }
}

impl Record for Facts {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        let name = original(name);
        if let Some((_, value)) = self.given.iter().find(|(known, _)| *known == name) {
            return Some(value.to_value());
        }
        self.documented.contains(&name).then(|| match name {
            "debug" => false.into(),
            "type" => "standard".into(),
            "format" => "H".into(),
            _ => "".into(),
        })
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        self.documented.iter().copied().map(Cow::Borrowed).collect()
    }
}
