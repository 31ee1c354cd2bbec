//! The syntax of `include_template!`.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Ident, LitStr, Result, Token, Visibility};

use super::{Options, allowed_code};
use crate::syntax::Dialect;

syn::custom_keyword!(source);

const OPTIONS: &str = "`lenient`, `escape`, `dialect`, `library`, `track_links`, `records`, `allow`, `functions`, `tables` or `crate`";

/// The templates of a call, and the items beside them.
#[derive(Default)]
pub struct Call {
    pub definitions: TokenStream,
    pub templates: Vec<(Heading, Result<Body>)>,
}

/// `#[attribute] pub Name:`
pub struct Heading {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
}

/// `Record = "path", options`
pub struct Body {
    pub record: syn::Type,
    pub is_source: bool,
    /// The path, or the source.
    pub literal: LitStr,
    pub settings: Settings,
}

/// The options, with their paths as written.
#[derive(Clone, Default)]
pub struct Settings {
    pub options: Options,
    pub library: Option<String>,
    pub records: Option<String>,
    pub rpl_path: Option<String>,
}

impl Parse for Call {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        const USAGE: &str = "expected a template, such as `pub Receipt: Order = \"receipt.htm\"`";
        let mut call = Self::default();
        while !input.is_empty() {
            if input.fork().parse::<Heading>().is_ok() {
                let (heading, body) = (input.parse()?, input.parse::<Body>());
                while body.is_err() && !input.is_empty() && !input.peek(Token![;]) {
                    input.parse::<proc_macro2::TokenTree>()?;
                }
                input.parse::<Option<Token![;]>>()?;
                call.templates.push((heading, body));
            } else if starts_with_word(input) {
                return Err(input.error(USAGE));
            } else {
                input.parse::<syn::Item>()?.to_tokens(&mut call.definitions);
            }
        }
        if call.templates.is_empty() {
            return Err(input.error(USAGE));
        }
        Ok(call)
    }
}

/// Whether a name or a literal comes where an item has a keyword.
fn starts_with_word(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    let _ = (
        ahead.call(Attribute::parse_outer),
        ahead.parse::<Visibility>(),
    );
    (ahead.peek(Ident) && !ahead.peek2(Token![!])) || ahead.peek(syn::Lit)
}

impl Parse for Heading {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let heading = Self {
            attributes: input.call(Attribute::parse_outer)?,
            visibility: input.parse()?,
            name: input.parse()?,
        };
        input.parse::<Token![:]>()?;
        Ok(heading)
    }
}

impl Parse for Body {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let record = input.parse()?;
        input.parse::<Token![=]>()?;
        let is_source = input.parse::<Option<source>>()?.is_some();
        let literal = input.parse()?;
        let (mut settings, mut seen) = (Settings::default(), HashSet::new());
        while input.parse::<Option<Token![,]>>()?.is_some()
            && (input.peek(Ident) || input.peek(Token![crate]))
        {
            let key = input.call(Ident::parse_any)?;
            if !seen.insert(key.to_string()) {
                return Err(Error::new(key.span(), format!("`{key}` is given twice")));
            }
            settings.read(&key, input)?;
        }
        if input.peek(Ident) && !input.peek2(Token![:]) {
            return Err(input.error("expected `,` before an option"));
        }
        Ok(Self {
            record,
            is_source,
            literal,
            settings,
        })
    }
}

impl Settings {
    fn read(&mut self, key: &Ident, input: ParseStream<'_>) -> Result<()> {
        let text = || value::<LitStr>(input).map(|text| text.value());
        let options = &mut self.options;
        match key.to_string().as_str() {
            "lenient" => options.lenient = true,
            "track_links" => options.tracks_links = true,
            "escape" => {
                let format: Ident = value(input)?;
                if format != "html" {
                    return Err(Error::new(format.span(), "expected `html`"));
                }
                options.escapes_html = true;
            }
            "dialect" => {
                let name: Ident = value(input)?;
                let unknown = || Error::new(name.span(), "expected `rpl` or `smarttpl`");
                options.dialect = Some(Dialect::named(&name.to_string()).ok_or_else(unknown)?);
            }
            "allow" => {
                for name in list(input)? {
                    let code = allowed_code(&name.to_string());
                    options
                        .allow
                        .push(code.map_err(|fault| Error::new(name.span(), fault))?);
                }
            }
            "functions" => {
                options.functions = list(input)?
                    .iter()
                    .map(|name| name.unraw().to_string())
                    .collect()
            }
            "tables" => options.tables = Some(text()?.into()),
            "library" => self.library = Some(text()?),
            "records" => self.records = Some(text()?),
            "crate" => {
                self.rpl_path = Some(
                    value::<LitStr>(input)?
                        .parse::<syn::Path>()?
                        .to_token_stream()
                        .to_string(),
                )
            }
            _ => {
                return Err(Error::new(
                    key.span(),
                    format!("there is no option `{key}`; expected {OPTIONS}"),
                ));
            }
        }
        Ok(())
    }
}

/// `= value`
fn value<T: Parse>(input: ParseStream<'_>) -> Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

/// `= [one, other]`
fn list(input: ParseStream<'_>) -> Result<Vec<Ident>> {
    input.parse::<Token![=]>()?;
    let names;
    syn::bracketed!(names in input);
    Ok(names
        .parse_terminated(Ident::parse_any, Token![,])?
        .into_iter()
        .collect())
}
