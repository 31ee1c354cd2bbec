//! The options that make each message a whole e-mail.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::Args;
use rpl::launch::{Mail, Row};
use rpl::{Context, DynamicOptions, DynamicTemplate};

use crate::failure::Failure;
use crate::inputs::TemplateOptions;

#[derive(Args)]
#[command(next_help_heading = "E-mail")]
pub(super) struct MailOptions {
    /// The subject, itself a template. TEMPLATE becomes the HTML part, or the text if it ends in .txt
    #[arg(long, value_name = "TEXT", requires = "from")]
    subject: Option<String>,
    /// The sender, itself a template: news@example.com or 'Name <news@example.com>'
    #[arg(long, value_name = "ADDRESS", requires = "subject")]
    from: Option<String>,
    /// The field with the recipient's address [default: email]
    #[arg(long, value_name = "FIELD", requires = "subject")]
    to_field: Option<String>,
    /// The field with the recipient's name
    #[arg(long, value_name = "FIELD", requires = "subject")]
    name_field: Option<String>,
    /// The template of the plain-text part
    #[arg(long, value_name = "FILE", requires = "subject")]
    pub(super) text: Option<PathBuf>,
    /// The https URL for one-click unsubscribe, itself a template. Writes List-Unsubscribe and List-Unsubscribe-Post
    #[arg(long, value_name = "URL", requires = "subject")]
    one_click_unsubscribe: Option<String>,
    /// Another header, whose value is a template: 'Reply-To: help@example.com'
    #[arg(long, value_name = "NAME: TEXT", requires = "subject", value_parser = header)]
    header: Vec<(String, String)>,
}

fn header(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .split_once(':')
        .ok_or("write a header as 'Name: value'")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

/// The templates of an e-mail, besides the main one.
pub(super) struct Parts<'o> {
    options: &'o MailOptions,
    from: &'o str,
    /// Absent if `from` is plain text, which is then checked before the first row.
    sender: Option<DynamicTemplate>,
    subject: DynamicTemplate,
    unsubscribe: Option<DynamicTemplate>,
    text: Option<DynamicTemplate>,
    headers: Vec<(&'o str, DynamicTemplate)>,
    main_is_text: bool,
}

impl MailOptions {
    fn is_text_part(&self, main: &Path) -> bool {
        let is_text = |extension: &OsStr| extension.eq_ignore_ascii_case("txt");
        self.subject.is_some() && self.text.is_none() && main.extension().is_some_and(is_text)
    }

    /// How to read the main template, which is not escaped if it is the text part.
    pub(super) fn options_for(&self, main: &Path, options: &TemplateOptions) -> TemplateOptions {
        TemplateOptions {
            escape: options.escape.filter(|_| !self.is_text_part(main)),
            ..options.clone()
        }
    }

    pub(super) fn parse(
        &self,
        main: &Path,
        options: &TemplateOptions,
        context: &Context,
    ) -> Result<Option<Parts<'_>>, Failure> {
        let (Some(subject), Some(from)) = (&self.subject, &self.from) else {
            return Ok(None);
        };
        let mut inline = DynamicOptions::default();
        inline.dialect = options
            .dialect()
            .or_else(|| Some(rpl::Dialect::of_file(&main.to_string_lossy())));
        // Only the HTML part is escaped.
        let unescaped = TemplateOptions {
            library: Some(options.locate(main)?.library),
            escape: None,
            ..*options
        };
        let headers = self.header.iter().map(|(name, value)| {
            Ok((&**name, DynamicTemplate::parse("--header", value, &inline)?))
        });
        let is_template = ["{", "<#", "<@"].iter().any(|tag| from.contains(tag));
        let sender = is_template.then(|| DynamicTemplate::parse("--from", from, &inline));
        let unsubscribe = self.one_click_unsubscribe.as_ref();
        let unsubscribe =
            unsubscribe.map(|url| DynamicTemplate::parse("--one-click-unsubscribe", url, &inline));
        Ok(Some(Parts {
            options: self,
            from,
            sender: sender.transpose()?,
            unsubscribe: unsubscribe.transpose()?,
            subject: DynamicTemplate::parse("--subject", subject, &inline)?,
            text: self
                .text
                .as_ref()
                .map(|text| unescaped.parse(text, context))
                .transpose()?,
            headers: headers.collect::<Result<_, Failure>>()?,
            main_is_text: self.is_text_part(main),
        }))
    }

    /// The options that were given, as text.
    pub(super) fn given(&self) -> impl Iterator<Item = String> {
        let single = [
            ("subject", &self.subject),
            ("from", &self.from),
            ("to-field", &self.to_field),
            ("name-field", &self.name_field),
            ("one-click-unsubscribe", &self.one_click_unsubscribe),
        ];
        let single = single
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name} {}", value.as_ref()?)));
        single.chain(
            self.header
                .iter()
                .map(|(name, value)| format!("--header {name}:{value}")),
        )
    }
}

impl Parts<'_> {
    pub(super) fn around<'a>(
        &'a self,
        main: &'a DynamicTemplate,
    ) -> Result<Mail<'a, Row>, Failure> {
        let to_field = self.options.to_field.as_deref().unwrap_or("email");
        let mut mail = match &self.sender {
            Some(sender) => Mail::with_sender_template(sender, to_field, &self.subject),
            None => Mail::new(self.from, to_field, &self.subject)?,
        };
        mail = if self.main_is_text {
            mail.text(main)
        } else {
            mail.html(main)
        };
        if let Some(text) = &self.text {
            mail = mail.text(text);
        }
        if let Some(url) = &self.unsubscribe {
            mail = mail.one_click_unsubscribe(url);
        }
        if let Some(field) = &self.options.name_field {
            mail = mail.name_field(field);
        }
        Ok(self
            .headers
            .iter()
            .try_fold(mail, |mail, (name, value)| mail.header(name, value))?)
    }
}
