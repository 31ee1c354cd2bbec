//! The settings that `<#setting>` changes.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;

use crate::date::{DateStyle, Zone};
use crate::error::quoted;
use crate::locale::Locale;
use crate::names::is_same;
use crate::number::NumberStyle;
use crate::text::charset::Charset;
use crate::{Error, Result};

/// How values are turned into text, prepared for use.
#[derive(Clone, Debug)]
pub struct Settings {
    /// `locale`.
    pub locale: Locale,
    /// `number_format`, in that locale.
    pub numbers: NumberStyle,
    /// `time_zone` and the three date formats, in that locale.
    pub dates: DateStyle,
    /// `boolean_format`: the words for true and for false.
    pub booleans: (Cow<'static, str>, Cow<'static, str>),
    /// `url_escaping_charset`; without one, `?url` uses UTF-8.
    pub url_charset: Option<Charset>,
}

impl Settings {
    /// `en_US` and UTC.
    pub const DEFAULT: Self = Self {
        locale: Locale::EN_US,
        numbers: NumberStyle::DEFAULT,
        dates: DateStyle::DEFAULT,
        booleans: (Cow::Borrowed("true"), Cow::Borrowed("false")),
        url_charset: None,
    };

    /// What was set, from which all symbols follow.
    fn texts(&self) -> [&str; 7] {
        let [date, time, datetime] = self.dates.formats();
        let (yes, no) = &self.booleans;
        [
            self.locale.name(),
            self.numbers.format_name(),
            date,
            time,
            datetime,
            yes,
            no,
        ]
    }

    fn text_size(&self) -> usize {
        self.texts().into_iter().map(str::len).sum()
    }

    fn set_dates(&mut self, zone: Option<Zone>, format: Option<(usize, &str)>) {
        let mut formats = self.dates.formats();
        if let Some((index, format)) = format {
            formats[index] = format;
        }
        let zone = zone.unwrap_or_else(|| Zone::clone(self.dates.zone()));
        self.dates = DateStyle::new(&self.locale, zone, formats);
    }
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        std::iter::zip(self.texts(), other.texts()).all(|(ours, theirs)| is_same(ours, theirs))
            && self.dates.zone() == other.dates.zone()
            && self.url_charset == other.url_charset
    }
}

/// A `<#setting>` that this thread has run.
struct Change {
    before: Settings,
    name: &'static str,
    value: Box<str>,
    after: Rc<Settings>,
}

/// One setting. Each is a value of its own, so that a binary links only the tables it can reach.
#[derive(Debug)]
pub struct Setting {
    /// Its name in `<#setting>`.
    pub name: &'static str,
    /// Changes it.
    pub apply: fn(&mut Settings, &str) -> Result<()>,
}

impl Setting {
    /// Every setting.
    pub const ALL: [&'static Self; 8] = [
        &LOCALE,
        &NUMBER_FORMAT,
        &BOOLEAN_FORMAT,
        &DATE_FORMAT,
        &TIME_FORMAT,
        &DATETIME_FORMAT,
        &TIME_ZONE,
        &URL_ESCAPING_CHARSET,
    ];

    /// What `before` becomes. Every recipient runs the same few changes, and each has to look
    /// through the locale tables, so recent ones are remembered.
    pub(crate) fn applied(&self, before: &Settings, value: &str) -> Result<Rc<Settings>> {
        const MOST_KEPT: usize = 32;
        const LONGEST_KEPT: usize = 4096;
        thread_local! {
            static RECENT: RefCell<Vec<Change>> = const { RefCell::new(Vec::new()) };
        }
        RECENT.with_borrow_mut(|recent| {
            let is_this = |known: &&Change| {
                is_same(&known.value, value)
                    && is_same(known.name, self.name)
                    && known.before == *before
            };
            if let Some(known) = recent.iter().find(is_this) {
                return Ok(Rc::clone(&known.after));
            }
            let mut after = before.clone();
            (self.apply)(&mut after, value)?;
            let after = Rc::new(after);
            if before.text_size() + value.len() > LONGEST_KEPT {
                return Ok(after);
            }
            recent.truncate(MOST_KEPT - 1);
            recent.insert(
                0,
                Change {
                    before: before.clone(),
                    name: self.name,
                    value: value.into(),
                    after: Rc::clone(&after),
                },
            );
            Ok(after)
        })
    }

    /// The setting called `name`.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::ALL.into_iter().find(|setting| setting.name == name)
    }
}

/// `locale`.
pub static LOCALE: Setting = Setting {
    name: "locale",
    apply: |settings, name| {
        settings.locale = Locale::new(name);
        settings.numbers = NumberStyle::new(&settings.locale, settings.numbers.format_name())?;
        settings.set_dates(None, None);
        Ok(())
    },
};

/// `number_format`.
pub static NUMBER_FORMAT: Setting = Setting {
    name: "number_format",
    apply: |settings, format| {
        settings.numbers = NumberStyle::new(&settings.locale, format)?;
        Ok(())
    },
};

/// `boolean_format`.
pub static BOOLEAN_FORMAT: Setting = Setting {
    name: "boolean_format",
    apply: |settings, format| {
        let (yes, no) = format.split_once(',').ok_or_else(|| {
            Error::new(format!(
                "boolean_format needs two words with a comma between them, not {}",
                quoted(format)
            ))
        })?;
        settings.booleans = (yes.to_owned().into(), no.to_owned().into());
        Ok(())
    },
};

fn set_date_format<const KIND: usize>(settings: &mut Settings, format: &str) -> Result<()> {
    settings.set_dates(None, Some((KIND, format)));
    Ok(())
}

/// `date_format`.
pub static DATE_FORMAT: Setting = Setting {
    name: "date_format",
    apply: set_date_format::<0>,
};

/// `time_format`.
pub static TIME_FORMAT: Setting = Setting {
    name: "time_format",
    apply: set_date_format::<1>,
};

/// `datetime_format`.
pub static DATETIME_FORMAT: Setting = Setting {
    name: "datetime_format",
    apply: set_date_format::<2>,
};

/// `time_zone`. As in Java, an unknown name means GMT; the checker reports a literal one.
pub static TIME_ZONE: Setting = Setting {
    name: "time_zone",
    apply: |settings, name| {
        settings.set_dates(Some(Zone::parse(name).unwrap_or(Zone::GMT)), None);
        Ok(())
    },
};

/// `url_escaping_charset`.
pub static URL_ESCAPING_CHARSET: Setting = Setting {
    name: "url_escaping_charset",
    apply: |settings, name| {
        let charset = Charset::named(name)
            .ok_or_else(|| Error::new(format!("unknown charset {}", quoted(name))))?;
        settings.url_charset = Some(charset);
        Ok(())
    },
};
