//! Whole e-mails, in the .eml format.

use std::fmt;

use mail_builder::MessageBuilder;
use mail_builder::headers::HeaderType;
use mail_builder::headers::address::Address;
use mail_builder::headers::raw::Raw;
use mail_builder::headers::text::Text;
use mail_builder::mime::make_boundary;
use rpl_runtime::error::quoted;
use rpl_runtime::{Context, Record, Template};

use crate::Error;
use crate::record::field_text;

type Part<'a, R> = &'a (dyn Template<R> + Sync);

/// Headers that say who gets the message or how it is built.
const OWN_HEADERS: [&str; 8] = [
    "from",
    "to",
    "cc",
    "bcc",
    "subject",
    "date",
    "message-id",
    "mime-version",
];
/// With the header's name, this keeps a line within the 998 bytes that mail allows.
const MOST_WORD_BYTES: usize = 900;
const MOST_NAME_BYTES: usize = 76;

/// The templates and fields that make an e-mail for [`Launch::mail`](crate::Launch::mail).
///
/// Each message has exactly one recipient. An address that is not one plain address is an error,
/// and line breaks in any other header become spaces, so a field cannot add a header.
#[must_use]
pub struct Mail<'a, R> {
    sender_name: Option<String>,
    sender: String,
    to_field: String,
    name_field: Option<String>,
    subject: Part<'a, R>,
    text: Option<Part<'a, R>>,
    html: Option<Part<'a, R>>,
    headers: Vec<(String, Part<'a, R>)>,
}

impl<'a, R> Mail<'a, R> {
    /// An e-mail from `sender`, written as `news@example.com` or `Name <news@example.com>`, to the
    /// address in each record's `to_field`.
    ///
    /// # Errors
    ///
    /// If the sender is not one address.
    pub fn new(
        sender: &str,
        to_field: &str,
        subject: &'a (impl Template<R> + Sync),
    ) -> Result<Self, Error> {
        let named = sender
            .trim()
            .strip_suffix('>')
            .and_then(|rest| rest.rsplit_once('<'));
        let (name, address) = named.unwrap_or(("", sender));
        Ok(Self {
            sender_name: display_name(name.trim().trim_matches('"')),
            sender: checked_address(address, "the sender")?.to_owned(),
            to_field: to_field.to_owned(),
            name_field: None,
            subject,
            text: None,
            html: None,
            headers: Vec::new(),
        })
    }

    /// Shows this field as the recipient's name.
    pub fn name_field(mut self, field: &str) -> Self {
        self.name_field = Some(field.to_owned());
        self
    }

    /// Sets the plain-text part, in which `message.format` is `T`.
    pub fn text(mut self, template: &'a (impl Template<R> + Sync)) -> Self {
        self.text = Some(template);
        self
    }

    /// Sets the HTML part.
    pub fn html(mut self, template: &'a (impl Template<R> + Sync)) -> Self {
        self.html = Some(template);
        self
    }

    /// Adds a header such as `List-Unsubscribe`. It is left out where it renders as blank.
    ///
    /// # Errors
    ///
    /// If `name` is not a header's name, names recipients, or is one that the launch writes.
    pub fn header(
        mut self,
        name: &str,
        value: &'a (impl Template<R> + Sync),
    ) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let is_name = (1..=MOST_NAME_BYTES).contains(&name.len())
            && name
                .bytes()
                .all(|byte| byte.is_ascii_graphic() && byte != b':');
        if !is_name {
            return Err(Error::input(format_args!(
                "{} is not a header's name",
                quoted(name)
            )));
        }
        if OWN_HEADERS.contains(&&*lower)
            || lower.starts_with("content-t")
            || lower.starts_with("resent-")
        {
            return Err(Error::input(format_args!(
                "the header {name} cannot be added: the launch sets the recipient, the subject and the structure"
            )));
        }
        self.headers.push((name.to_owned(), value));
        Ok(self)
    }

    pub(crate) fn in_context(self, context: &'a Context) -> Composer<'a, R> {
        let text_context = context
            .clone()
            .with_message("format", "T")
            .unwrap_or_else(|_| context.clone());
        Composer {
            mail: self,
            context,
            text_context,
        }
    }
}

impl<R> fmt::Debug for Mail<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mail")
            .field("sender", &self.sender)
            .field("to_field", &self.to_field)
            .finish_non_exhaustive()
    }
}

pub(crate) struct Composer<'a, R> {
    mail: Mail<'a, R>,
    context: &'a Context,
    text_context: Context,
}

impl<R: Record> Composer<'_, R> {
    pub(crate) fn compose(&self, record: &R, message: &mut String) -> Result<(), Error> {
        let Self {
            mail,
            context,
            text_context,
        } = self;
        let render =
            |part: Part<'_, R>, context| part.render(record, context).map_err(Error::from_template);
        // The templates go first, so that they can skip a recipient who has no address.
        let mut builder = MessageBuilder::new();
        if let Some(html) = mail.html {
            builder = builder.html_body(render(html, context)?);
        }
        if let Some(text) = mail.text {
            builder = builder.text_body(render(text, text_context)?);
        }
        let subject = one_line(&render(mail.subject, context)?);
        let to = field_text(record, &mail.to_field)?;
        let to = checked_address(&to, format_args!("the field {}", quoted(&mail.to_field)))?;
        let name = mail
            .name_field
            .as_ref()
            .map(|field| field_text(record, field))
            .transpose()?;
        let domain = mail
            .sender
            .rsplit('@')
            .next()
            .filter(|domain| domain.is_ascii())
            .unwrap_or("localhost");
        builder = builder
            .from(Address::new_address(
                mail.sender_name.as_deref(),
                &mail.sender,
            ))
            .to(Address::new_address(
                name.as_deref().and_then(display_name),
                to,
            ))
            .subject(subject)
            .date(context.now().millis().div_euclid(1000))
            .message_id(format!("{}@{domain}", make_boundary(".")));
        for (name, value) in &mail.headers {
            let value = one_line(&render(*value, context)?);
            if !value.is_empty() {
                builder = builder.header(name, header_value(value));
            }
        }
        let mut bytes = std::mem::take(message).into_bytes();
        builder.serialize(&mut bytes);
        *message = String::from_utf8(bytes).map_err(Error::input)?;
        Ok(())
    }
}

/// Structured headers stop working once they are encoded, so ASCII is written as it is.
fn header_value(value: String) -> HeaderType<'static> {
    if value.is_ascii() && value.split(' ').all(|word| word.len() <= MOST_WORD_BYTES) {
        Raw::new(value).into()
    } else {
        Text::new(value).into()
    }
}

fn one_line(text: &str) -> String {
    let pieces = text.split(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'));
    pieces
        .map(str::trim)
        .filter(|piece| !piece.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn display_name(name: &str) -> Option<String> {
    Some(one_line(name)).filter(|name| !name.is_empty())
}

/// Accepts `local@domain` with none of the characters that quote, group or separate addresses.
fn checked_address(address: &str, owner: impl fmt::Display) -> Result<&str, Error> {
    let address = address.trim();
    let is_dotted = |text: &str, signs: &str| {
        text.split('.').all(|atom| {
            !atom.is_empty()
                && atom
                    .chars()
                    .all(|c| c.is_alphanumeric() || signs.contains(c))
        })
    };
    let is_plain = address.split_once('@').is_some_and(|(local, domain)| {
        is_dotted(local, "!#$%&'*+-/=?^_`{|}~") && is_dotted(domain, "-_")
    });
    // Some mail programs decode `=?...?=` even in an address, and it could hold a comma.
    if is_plain && address.len() <= 254 && !address.contains("=?") {
        Ok(address)
    } else {
        Err(Error::input(format_args!(
            "{owner} is not one e-mail address: {}",
            quoted(address)
        )))
    }
}
