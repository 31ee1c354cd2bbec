//! Whole e-mails, in the .eml format.

mod address;
mod body;
mod folding;
mod headers;
mod urls;

use std::borrow::Cow;
use std::fmt;
use std::hash::{BuildHasher, RandomState};

use address::{Mailbox, parse_address};
use chrono::DateTime;
use headers::Headers;
use rpl_runtime::error::quoted;
use rpl_runtime::{Context, Record, Template};

use crate::Error;
use crate::recipients::Notes;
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
const MOST_NAME_BYTES: usize = 76;

/// The templates and fields that make an e-mail for [`Launch::mail`](crate::Launch::mail).
///
/// Each message has exactly one recipient. An address that is not one plain address is an error,
/// and line breaks in any other header become spaces, so a field cannot add a header.
///
/// Give `escape = html` to the HTML part's template only: the others are written as they render.
#[must_use]
pub struct Mail<'a, R> {
    sender: Sender<'a, R>,
    to_field: String,
    name_field: Option<String>,
    subject: Part<'a, R>,
    text: Option<Part<'a, R>>,
    html: Option<Part<'a, R>>,
    headers: Vec<(String, Part<'a, R>)>,
    unsubscribe: Option<Part<'a, R>>,
}

enum Sender<'a, R> {
    Fixed(Mailbox),
    Template(Part<'a, R>),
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
        let sender = Sender::Fixed(parse_sender(sender)?);
        Ok(Self::of(sender, to_field, subject))
    }

    /// Like [`new`](Self::new), with a sender that is rendered for each recipient. A result that
    /// is not one address is an error for its row.
    pub fn with_sender_template(
        sender: &'a (impl Template<R> + Sync),
        to_field: &str,
        subject: &'a (impl Template<R> + Sync),
    ) -> Self {
        Self::of(Sender::Template(sender), to_field, subject)
    }

    fn of(sender: Sender<'a, R>, to_field: &str, subject: Part<'a, R>) -> Self {
        Self {
            sender,
            to_field: to_field.to_owned(),
            name_field: None,
            subject,
            text: None,
            html: None,
            headers: Vec::new(),
            unsubscribe: None,
        }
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

    /// Writes `List-Unsubscribe` and `List-Unsubscribe-Post`, as RFC 8058 has them. `url` renders
    /// the https URL that takes the POST, and perhaps a comma and a `mailto:` URL after it.
    pub fn one_click_unsubscribe(mut self, url: &'a (impl Template<R> + Sync)) -> Self {
        self.unsubscribe = Some(url);
        self
    }

    /// Adds a header such as `Reply-To`. It is left out where it renders as blank. A value that
    /// lacks the structure which the RFCs give that header is an error for its row.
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
        let notes = Notes::default();
        let escapes = self.text.is_some_and(Template::has_escape_option);
        notes.extend(escapes.then(|| {
            "the text part has the option `escape = html`, so its readers will see `&amp;` for `&`; \
             give that option to the HTML part only".to_owned()
        }));
        Composer {
            mail: self,
            context,
            text_context,
            notes,
        }
    }
}

impl<R> fmt::Debug for Mail<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mail")
            .field("to_field", &self.to_field)
            .finish_non_exhaustive()
    }
}

pub(crate) struct Composer<'a, R> {
    mail: Mail<'a, R>,
    context: &'a Context,
    text_context: Context,
    pub(crate) notes: Notes,
}

impl<R: Record> Composer<'_, R> {
    pub(crate) fn compose(&self, record: &R, message: &mut String) -> Result<(), Error> {
        let (mail, context) = (&self.mail, self.context);
        let render =
            |part: Part<'_, R>, context| part.render(record, context).map_err(Error::from_template);
        let render_line = |part| render(part, context).map(|text| one_line(&text));
        // The templates go first, so that they can skip a recipient who has no address.
        let html = mail.html.map(|html| render(html, context)).transpose()?;
        let text = mail.text.map(|text| render(text, &self.text_context));
        let text = text.transpose()?;
        let subject = render_line(mail.subject)?;
        let sender = match &mail.sender {
            Sender::Fixed(sender) => Cow::Borrowed(sender),
            Sender::Template(sender) => Cow::Owned(parse_sender(&render(*sender, context)?)?),
        };
        let date = DateTime::from_timestamp_millis(context.now().millis()).unwrap_or_default();

        let mut headers = Headers::new(message, &self.notes);
        headers.add_mailbox("From", &sender)?;
        headers.add_mailbox("To", &self.recipient(record)?)?;
        headers.add("Subject", &subject)?;
        headers.add("Date", &date.format("%a, %-d %b %Y %T +0000").to_string())?;
        headers.add("Message-ID", &format!("<{}@{}>", unique(), sender.domain()))?;
        for (name, value) in &mail.headers {
            let value = render_line(*value)?;
            if !value.is_empty() {
                headers.add(name, &value)?;
            }
        }
        if let Some(url) = mail.unsubscribe {
            headers.add_one_click_unsubscribe(&render_line(url)?)?;
        }
        headers.add("MIME-Version", "1.0")?;
        body::write(message, text.as_deref(), html.as_deref(), &unique());
        Ok(())
    }

    fn recipient(&self, record: &R) -> Result<Mailbox, Error> {
        let field = &self.mail.to_field;
        let address = parse_address(&field_text(record, field)?)
            .map_err(|cause| Error::input(format_args!("the field {} {cause}", quoted(field))))?;
        let name = match &self.mail.name_field {
            Some(field) => one_line(&field_text(record, field)?),
            None => String::new(),
        };
        Ok(Mailbox { name, address })
    }
}

fn parse_sender(text: &str) -> Result<Mailbox, Error> {
    Mailbox::parse(&one_line(text))
        .map_err(|cause| Error::input(format_args!("the sender {cause}")))
}

/// 128 bits that nobody can predict: each `RandomState` has a new key, from the operating system's.
fn unique() -> String {
    let key = RandomState::new();
    format!("{:016x}{:016x}", key.hash_one(0), key.hash_one(1))
}

fn one_line(text: &str) -> String {
    let pieces = text.split(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'));
    pieces
        .map(str::trim)
        .filter(|piece| !piece.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
