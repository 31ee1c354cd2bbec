//! The headers of one message, each written in the syntax that its name calls for.

use rpl_runtime::error::quoted;

use super::address::{Mailbox, ascii_domain, parse_address, split_name, unquote};
use super::folding::{Folder, is_literal};
use super::urls;
use crate::Error;
use crate::recipients::Notes;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Syntax {
    Text,
    Mailbox,
    Addresses,
    /// An address without a name, or `<>`.
    Path,
    Urls,
    /// `Name <list.example.com>` (RFC 2919).
    ListId,
    MessageIds,
    Phrases,
    /// Any other structure, in which RFC 2047 allows no encoded word.
    Tokens,
}

impl Syntax {
    fn of(name: &str) -> Self {
        match &*name.to_ascii_lowercase() {
            "sender" => Self::Mailbox,
            "reply-to"
            | "mail-reply-to"
            | "mail-followup-to"
            | "disposition-notification-to"
            | "return-receipt-to"
            | "errors-to" => Self::Addresses,
            "return-path" => Self::Path,
            "list-help" | "list-unsubscribe" | "list-subscribe" | "list-post" | "list-owner"
            | "list-archive" | "archived-at" => Self::Urls,
            "list-id" => Self::ListId,
            "in-reply-to" | "references" => Self::MessageIds,
            "keywords" => Self::Phrases,
            "list-unsubscribe-post"
            | "auto-submitted"
            | "precedence"
            | "feedback-id"
            | "importance"
            | "priority"
            | "expires"
            | "received"
            | "content-id"
            | "content-language"
            | "content-disposition" => Self::Tokens,
            _ => Self::Text,
        }
    }
}

/// Appends headers to a message.
pub(super) struct Headers<'m> {
    message: &'m mut String,
    notes: &'m Notes,
    /// The headers so far that a message may have only once.
    singles: Vec<&'m str>,
}

impl<'m> Headers<'m> {
    pub(super) fn new(message: &'m mut String, notes: &'m Notes) -> Self {
        Self {
            message,
            notes,
            singles: Vec::new(),
        }
    }

    pub(super) fn add_mailbox(&mut self, name: &str, mailbox: &Mailbox) -> Result<(), Error> {
        self.write(name, |folder| {
            folder.mailbox(mailbox);
            Ok(())
        })
    }

    /// `value` is one line.
    pub(super) fn add(&mut self, name: &'m str, value: &str) -> Result<(), Error> {
        let syntax = Syntax::of(name);
        let may_repeat = matches!(syntax, Syntax::Text | Syntax::Phrases)
            || name.eq_ignore_ascii_case("received");
        if !may_repeat {
            if self
                .singles
                .iter()
                .any(|own| own.eq_ignore_ascii_case(name))
            {
                return Err(Error::input(format_args!(
                    "the header {name} is given twice; give it once, with all its values"
                )));
            }
            self.singles.push(name);
        }
        self.write(name, |folder| write_value(folder, syntax, name, value))
    }

    /// Adds the two headers of RFC 8058.
    pub(super) fn add_one_click_unsubscribe(&mut self, urls: &str) -> Result<(), Error> {
        let is_secure = |url: &String| url.to_ascii_lowercase().starts_with("https://");
        if !urls::parse_list(urls).is_ok_and(|urls| urls.iter().any(is_secure)) {
            return Err(Error::input(format_args!(
                "one-click unsubscribe needs an https:// URL, not {}",
                quoted(urls)
            )));
        }
        self.add("List-Unsubscribe", urls)?;
        self.add("List-Unsubscribe-Post", "List-Unsubscribe=One-Click")
    }

    fn write(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut Folder<'_>) -> Result<(), String>,
    ) -> Result<(), Error> {
        let start = self.message.len();
        let mut folder = Folder::new(self.message, name);
        write(&mut folder)
            .and_then(|()| folder.finish())
            .map_err(|cause| Error::input(format_args!("the header {name} {cause}")))?;
        // Everything else has an ASCII form.
        if !self.message[start..].is_ascii() {
            self.notes.extend([format!(
                "an address in {name} is not ASCII before its @, so only mail servers with SMTPUTF8 take that message"
            )]);
        }
        Ok(())
    }
}

fn write_value(
    folder: &mut Folder<'_>,
    syntax: Syntax,
    name: &str,
    value: &str,
) -> Result<(), String> {
    match syntax {
        Syntax::Text => folder.text(value),
        Syntax::Mailbox => folder.mailbox(&Mailbox::parse(value)?),
        Syntax::Addresses => write_addresses(folder, value)?,
        Syntax::Path if value == "<>" => folder.word(value),
        Syntax::Path => folder.word(&format!("<{}>", Mailbox::parse(value)?.address)),
        Syntax::Urls if name.eq_ignore_ascii_case("list-post") && value.starts_with("NO") => {
            write_tokens(folder, value)?;
        }
        Syntax::Urls => write_list(folder, urls::parse_list(value)?, |folder, url| {
            folder.word(&format!("<{url}>"));
        }),
        Syntax::ListId => {
            let (title, id) = split_name(value).unwrap_or((String::new(), value));
            let id = ascii_domain(id).filter(|id| !id.is_empty() && !id.contains([' ', '<', '>']));
            let id = id.ok_or_else(|| {
                format!("is not like `Name <list.example.com>`: {}", quoted(value))
            })?;
            if !title.is_empty() {
                folder.phrase(&title);
            }
            write_tokens(folder, &format!("<{id}>"))?;
        }
        Syntax::MessageIds => {
            for id in value
                .split([' ', ',', '<', '>'])
                .filter(|id| !id.is_empty())
            {
                let ascii = parse_address(id).unwrap_or_else(|_| id.to_owned());
                write_tokens(folder, &format!("<{ascii}>"))?;
            }
        }
        Syntax::Phrases if !is_literal(value) => {
            let phrases = value.split(',').map(unquote);
            let phrases = phrases.filter(|phrase| !phrase.is_empty());
            write_list(folder, phrases, |folder, phrase| folder.phrase(&phrase));
        }
        Syntax::Phrases | Syntax::Tokens => write_tokens(folder, value)?,
    }
    Ok(())
}

/// Writes mailboxes, or a group of them: `Team: a@example.com, b@example.com;`.
fn write_addresses(folder: &mut Folder<'_>, value: &str) -> Result<(), String> {
    let write = |folder: &mut Folder<'_>, list| {
        Mailbox::parse_list(list).map(|list| write_list(folder, &list, Folder::mailbox))
    };
    let group = value
        .strip_suffix(';')
        .and_then(|rest| rest.split_once(':'));
    let Some((title, members)) = group else {
        return write(folder, value);
    };
    folder.phrase(&unquote(title));
    folder.separator(":");
    if !members.trim().is_empty() {
        write(folder, members)?;
    }
    folder.attach(";");
    Ok(())
}

fn write_list<'m, T>(
    folder: &mut Folder<'m>,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Folder<'m>, T),
) {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            folder.separator(",");
        }
        write(folder, item);
    }
}

fn write_tokens(folder: &mut Folder<'_>, value: &str) -> Result<(), String> {
    if !is_literal(value) {
        return Err(format!(
            "can hold only ASCII, and no encoded word: {}",
            quoted(value)
        ));
    }
    value.split(' ').for_each(|word| folder.word(word));
    Ok(())
}
