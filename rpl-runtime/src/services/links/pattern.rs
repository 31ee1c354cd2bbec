//! The URLs of a link table: text with fields in it, or a call of `form`.

use crate::error::quoted;

/// A link's URL, parsed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    Url(Vec<Part>),
    Form {
        name: Part,
        options: FormOptions,
        parameters: Vec<String>,
        /// What follows the call, such as `&NAME=value`.
        appended: Vec<Part>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    Text(String),
    /// A name, or names with dots between them.
    Field(String),
}

/// The options hash of `form`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FormOptions {
    uses_database: bool,
    format: Option<&'static str>,
}

/// The value of one option.
pub(crate) enum OptionValue<'v> {
    Flag(bool),
    Text(&'v str),
}

impl FormOptions {
    pub fn set(&mut self, name: &str, value: OptionValue<'_>) -> Result<(), String> {
        match (name, value) {
            ("usedb", OptionValue::Flag(flag)) => self.uses_database = flag,
            ("usedb", _) => return Err("the option `usedb` must be true or false".to_owned()),
            ("format", OptionValue::Text("H" | "h")) => self.format = Some("H"),
            ("format", OptionValue::Text("T" | "t")) => self.format = Some("T"),
            ("format", _) => return Err("the option `format` must be \"H\" or \"T\"".to_owned()),
            _ => {
                return Err(format!(
                    "`form` has the options `usedb` and `format`, not {}",
                    quoted(name)
                ));
            }
        }
        Ok(())
    }

    pub fn admit_parameters(&self, count: usize) -> Result<(), String> {
        if self.uses_database && count > 0 {
            return Err(
                "a form with `usedb` takes no parameters, since it reads the recipient's record"
                    .to_owned(),
            );
        }
        Ok(())
    }

    #[cfg(feature = "crypto")]
    pub fn apply(&self, token: &mut super::token::Token<'_>) {
        token.uses_database = self.uses_database;
        token.is_text = self.format.map_or(token.is_text, |format| format == "T");
    }
}

impl Pattern {
    pub fn parse(url: &str) -> Result<Self, String> {
        let mut reader = Reader(url);
        let (mut parts, mut form) = (Vec::new(), None);
        while let Some((text, rest)) = reader.0.split_once("${") {
            parts.extend((!text.is_empty()).then(|| Part::Text(text.to_owned())));
            reader.0 = rest;
            let unsupported = || {
                let found = quoted(&url[url.len() - rest.len() - 2..]);
                format!(
                    "a link's URL can hold fields such as ${{profile.id}}, or be one call of `form` with constants; {found} is neither"
                )
            };
            let field = reader.field().ok_or_else(unsupported)?;
            if field == "form" && reader.eat("(") {
                let is_first = parts.is_empty() && form.is_none();
                let call = reader.form().filter(|_| {
                    is_first
                        && reader.eat("}")
                        && (reader.0.is_empty() || reader.0.starts_with('&'))
                });
                form = Some(call.ok_or_else(unsupported)??);
                continue;
            }
            // Values are escaped anyway.
            _ = reader.eat("?url");
            if !reader.eat("}") {
                return Err(unsupported());
            }
            parts.push(Part::Field(field.to_owned()));
        }
        parts.extend((!reader.0.is_empty()).then(|| Part::Text(reader.0.to_owned())));
        if let Some((name, options, parameters)) = form {
            return Ok(Self::Form {
                name,
                options,
                parameters,
                appended: parts,
            });
        }
        if parts.is_empty() {
            return Err("a link's URL cannot be empty".to_owned());
        }
        Ok(Self::Url(parts))
    }

    /// The fields that a click has to bring.
    #[cfg(feature = "crypto")]
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        let (name, parts, parameters) = match self {
            Self::Url(parts) => (None, parts, &[][..]),
            Self::Form {
                name,
                parameters,
                appended,
                ..
            } => (Some(name), appended, &parameters[..]),
        };
        let in_parts = name.into_iter().chain(parts).filter_map(|part| match part {
            Part::Field(name) => Some(name),
            Part::Text(_) => None,
        });
        in_parts
            .chain(
                parameters
                    .iter()
                    .filter(|parameter| !parameter.contains('=')),
            )
            .map(String::as_str)
    }
}

/// The arguments of `form`: its name, options and parameters.
type FormCall = (Part, FormOptions, Vec<String>);

struct Reader<'u>(&'u str);

impl<'u> Reader<'u> {
    fn eat(&mut self, word: &str) -> bool {
        self.0
            .trim_start()
            .strip_prefix(word)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn field(&mut self) -> Option<&'u str> {
        let text = self.0.trim_start();
        let end = text.find(|c: char| !c.is_alphanumeric() && !"_$@.".contains(c));
        let (field, rest) = text.split_at(end.unwrap_or(text.len()));
        self.0 = rest;
        field
            .split('.')
            .all(|name| name.starts_with(|c: char| !c.is_ascii_digit()))
            .then_some(field)
    }

    fn string(&mut self) -> Option<&'u str> {
        let quote = ["'", "\""].into_iter().find(|quote| self.eat(quote))?;
        let (text, rest) = self.0.split_once(quote)?;
        self.0 = rest;
        (!text.contains('\\') && !text.contains("${")).then_some(text)
    }

    /// What follows `form(`. `None` is a syntax that a link cannot have.
    fn form(&mut self) -> Option<Result<FormCall, String>> {
        let name = match self.field() {
            Some(field) => Part::Field(field.to_owned()),
            None => Part::Text(self.string()?.to_owned()),
        };
        let (mut options, mut parameters, mut checked) =
            (FormOptions::default(), Vec::new(), Ok(()));
        while self.eat(",") {
            if !(parameters.is_empty() && self.eat("{")) {
                parameters.push(self.string()?.to_owned());
                continue;
            }
            while !self.eat("}") {
                let option = self.string().filter(|_| self.eat(":") || self.eat(","))?;
                let value = match self.field() {
                    Some(word) => OptionValue::Flag(word.parse().ok()?),
                    None => OptionValue::Text(self.string()?),
                };
                checked = checked.and(options.set(option, value));
                _ = self.eat(",");
            }
        }
        let checked = checked.and(options.admit_parameters(parameters.len()));
        self.eat(")")
            .then(|| checked.map(|()| (name, options, parameters)))
    }
}
