//! Writing the URLs of links for the recipient who is being rendered.

use std::borrow::Cow;

pub(crate) use super::pattern::{FormOptions, OptionValue};
use super::token::{Kind, Token};
use super::{Link, LinkCipher, Links};
use crate::error::quoted;
use crate::services::namespaces::{Name, Namespaces};
use crate::services::secret::Secret;
use crate::services::{field_at, url};
use crate::value::{Null, Text};
use crate::{Env, Error, Result, Value};

/// The fields by which Responsys knows a recipient, best first.
const RECIPIENT_FIELDS: [&str; 3] = ["RIID_", "CUSTOMER_ID_", "EMAIL_ADDRESS_"];

/// How much of a `tracking` token goes into `_ei_`: about the cipher's tag.
const EI_LENGTH: usize = 22;

/// What all tokens of a launch say, worked out for the first.
#[derive(Clone)]
pub(crate) struct Launch {
    is_text: bool,
    campaign_id: Cow<'static, str>,
    launch_id: Cow<'static, str>,
}

impl Launch {
    fn of<'a>(env: &Env<'a>) -> Result<&'a Self> {
        let facts = Namespaces::of(env.context());
        if let Some(launch) = facts.for_links.get() {
            return Ok(launch);
        }
        let launch = Self {
            is_text: facts.get(Name::Message, "format").as_str() == Some("T"),
            campaign_id: plain(env, facts.get(Name::Campaign, "id"))?,
            launch_id: plain(env, facts.get(Name::Launch, "id"))?,
        };
        Ok(facts.for_links.get_or_init(|| launch))
    }
}

/// One URL in the making.
pub(crate) struct Writer<'e, 'a> {
    env: &'e Env<'a>,
    links: &'a Links,
    cipher: &'a LinkCipher,
    token: Token<'e>,
}

impl<'e, 'a> Writer<'e, 'a> {
    /// For a URL that only the recipient gets.
    #[inline]
    pub fn personal(env: &'e Env<'a>) -> Result<Self> {
        let mut writer = Self::anonymous(env)?;
        let recipient = match env.recipient_id().get() {
            Some(known) => known,
            None => {
                let id = Self::recipient(env, writer.links)?.into_owned();
                env.recipient_id().get_or_init(|| id)
            }
        };
        writer.token.recipient = Cow::Borrowed(recipient);
        Ok(writer)
    }

    fn recipient(env: &Env<'a>, links: &Links) -> Result<Cow<'static, str>> {
        let record = env.record();
        let recipient = match &links.recipient_field {
            Some(path) => Some(field_at(env, path, |name| record.field(name)).ok_or_else(
                || {
                    Error::new(format!(
                        "the record has no field {}, which the context names as `recipient_id`",
                        quoted(path)
                    ))
                },
            )?),
            None => RECIPIENT_FIELDS
                .iter()
                .find_map(|name| record.field(name)?.given()),
        };
        let id = recipient.map_or(Ok("".into()), |recipient| plain(env, recipient))?;
        if id.trim_ascii().is_empty() {
            links.lacked_recipient.get_or_init(|| ());
        }
        Ok(id)
    }

    /// For a URL that the recipient is to publish.
    #[inline]
    pub fn anonymous(env: &'e Env<'a>) -> Result<Self> {
        let context = env.context();
        let cipher = Secret::of(context).map_err(Error::new)?.for_links();
        let launch = Launch::of(env)?;
        let token = Token {
            is_text: launch.is_text,
            campaign_id: Cow::Borrowed(&launch.campaign_id),
            launch_id: Cow::Borrowed(&launch.launch_id),
            ..Token::default()
        };
        Ok(Self {
            env,
            links: Links::of(context).ok_or_else(no_base)?,
            cipher,
            token,
        })
    }

    /// Adds parameters as templates give them: `NAME=value`, or the name of a field.
    pub fn with_parameters(mut self, parameters: &'e [Text<'a>]) -> Result<Self> {
        for parameter in parameters {
            let (name, value) = match parameter.split_once('=') {
                Some((name, value)) => (name.trim(), value.into()),
                None => (parameter.trim(), self.required_field(parameter.trim())?),
            };
            self.env.steps_for_text(parameter.len() + value.len())?;
            self = self.with_value(name, value);
        }
        Ok(self)
    }

    pub fn with_value(mut self, name: &'e str, value: impl Into<Cow<'e, str>>) -> Self {
        self.token.parameters.push((name.into(), value.into()));
        self
    }

    fn field(&self, path: &str) -> Option<Value<'a>> {
        field_at(self.env, path, |name| self.env.lookup(name))
    }

    /// As in an expression, an unknown top-level name is empty and an unknown key is an error.
    fn required_field(&self, path: &str) -> Result<Cow<'static, str>> {
        match self.field(path) {
            Some(value) => plain(self.env, value),
            None if !path.contains('.') => Ok("".into()),
            None => Err(Error::new(format!(
                "there is no field {}; to send a value, write NAME=value",
                quoted(path)
            ))),
        }
    }

    pub fn link(&self, name: &str) -> Result<&'a Link> {
        self.links.named(name).ok_or_else(|| {
            Error::new(format!(
                "the link table has no link called {}",
                quoted(name)
            ))
        })
    }

    /// A click on `link`, with whatever else its URL needs and the recipient has.
    pub fn click(mut self, link: &'a Link) -> Result<String> {
        for path in link.pattern.fields() {
            if self.token.parameter(path).is_none()
                && let Some(value) = self.field(path)
            {
                self.token
                    .parameters
                    .push((path.into(), plain(self.env, value)?));
            }
        }
        self.finish(Kind::Click, &link.name)
    }

    /// A click on `link` with all its fields left empty.
    pub fn blank_click(self, link: &'a Link) -> Result<String> {
        let blanked = link
            .pattern
            .fields()
            .fold(self, |writer, path| writer.with_value(path, ""));
        blanked.finish(Kind::Click, &link.name)
    }

    /// A click that counts as `name` and leads to `target`.
    pub fn direct(mut self, name: &'e str, target: &str) -> Result<String> {
        self.token.target = super::target::whole(target).map_err(Error::new)?.into();
        self.finish(Kind::Direct, name)
    }

    pub fn form(mut self, name: &'e str, options: &FormOptions) -> Result<String> {
        options
            .admit_parameters(self.token.parameters.len())
            .map_err(Error::new)?;
        options.apply(&mut self.token);
        self.finish(Kind::Form, name)
    }

    /// The campaign itself as a form.
    pub fn campaign_page(mut self) -> Result<String> {
        self.token.name = plain(
            self.env,
            Namespaces::of(self.env.context()).get(Name::Campaign, "name"),
        )?;
        self.token.kind = Kind::Form;
        self.url()
    }

    pub fn tracking(mut self, campaign: &'e str) -> String {
        (self.token.kind, self.token.name) = (Kind::Tracking, campaign.into());
        let mut query = self.token.sealed(["_ri_", "="], self.cipher);
        query.insert_str(query.len() - EI_LENGTH, "&_ei_=");
        query
    }

    fn finish(mut self, kind: Kind, name: &'e str) -> Result<String> {
        (self.token.kind, self.token.name) = (kind, name.into());
        self.url()
    }

    fn url(&self) -> Result<String> {
        let base = self.links.base.as_deref().ok_or_else(no_base)?;
        self.links.shortened(self.token.url(base, self.cipher))
    }
}

/// `page` with a query.
pub(crate) fn with_query(page: &str, parameters: &[(&str, &str)]) -> String {
    let mut address = page.to_owned();
    for (index, (name, value)) in parameters.iter().enumerate() {
        address.extend([if index == 0 { "?" } else { "&" }, name, "="]);
        url::push_component(&mut address, value);
    }
    address
}

fn no_base() -> Error {
    Error::new("the context has no `link_base`, which links need")
}

/// A value as a program at the other end wants it: a number has no grouping, and NULL is empty.
fn plain<'a>(env: &Env<'a>, value: Value<'a>) -> Result<Cow<'static, str>> {
    Ok(match value {
        Value::Number(number) => match number.small_parts() {
            Some((whole, 0)) => whole.to_string().into(),
            _ => number.to_string().into(),
        },
        Value::Bool(truth) => truth.to_string().into(),
        Value::Null(Null::Number | Null::Date(_) | Null::Other) => "".into(),
        other => other.into_printed(env)?.into_string().into(),
    })
}
