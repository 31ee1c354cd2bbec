//! What a definition and its `#[rpl(...)]` attributes mean. The derive and the search for records
//! both read it through here, so they agree.

use std::collections::HashSet;

use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Data, DeriveInput, Error, Fields, Ident, LitStr, Result};

use super::casing::Casing;

/// How templates see a type that derives `Record`.
pub enum Definition<'d> {
    /// As a hash of the fields that are not skipped.
    Struct(Vec<Field<'d>>),
    /// As its only field.
    Newtype(&'d syn::Type),
    /// As a string, one for each variant.
    Enum(Vec<(&'d Ident, String)>),
}

/// A field that templates see.
pub struct Field<'d> {
    /// Its name in templates.
    pub name: String,
    pub member: &'d Ident,
    pub syntax: &'d syn::Field,
}

impl<'d> Definition<'d> {
    /// Reads a definition, or reports all that is wrong with it.
    pub fn read(input: &'d DeriveInput) -> Result<Self> {
        let mut errors = Vec::new();
        let is_newtype =
            matches!(&input.data, Data::Struct(data) if matches!(data.fields, Fields::Unnamed(_)));
        let allowed: &[_] = if is_newtype {
            &["crate"]
        } else {
            &["rename_all", "crate"]
        };
        let casing = Options::read(&input.attrs, allowed, &mut errors).rename_all;
        let definition = match &input.data {
            Data::Struct(data) if is_newtype => newtype(&data.fields, &mut errors),
            Data::Struct(data) => Self::Struct(fields(&data.fields, casing, &mut errors)),
            Data::Enum(data) => Self::Enum(variants(data, casing, &mut errors)),
            Data::Union(data) => {
                return Err(Error::new(
                    data.union_token.span,
                    "a union cannot be a record",
                ));
            }
        };
        let combined = errors.into_iter().reduce(|mut all, error| {
            all.combine(error);
            all
        });
        combined.map_or(Ok(definition), Err)
    }
}

/// The path in `#[rpl(crate = "...")]`.
pub fn crate_path(input: &DeriveInput) -> Option<syn::Path> {
    Options::read(&input.attrs, &["rename_all", "crate"], &mut Vec::new()).crate_path
}

/// A hash of which member each name means. The typed readers vouch for the types.
pub fn fingerprint(name: &Ident, fields: &[Field<'_>]) -> u64 {
    let names = fields
        .iter()
        .map(|field| format!("\0{}\0{}", field.member.unraw(), field.name));
    let text = name.unraw().to_string() + &names.collect::<String>();
    // FNV-1a: a build script and the derive must agree, whatever each was built with.
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

fn newtype<'d>(fields: &'d Fields, errors: &mut Vec<Error>) -> Definition<'d> {
    if let [content] = fields.iter().collect::<Vec<_>>()[..] {
        Options::read(&content.attrs, &[], errors);
        return Definition::Newtype(&content.ty);
    }
    let fault = "templates read fields by name, so give these fields names";
    errors.push(Error::new_spanned(fields, fault));
    Definition::Struct(Vec::new())
}

fn fields<'d>(all: &'d Fields, casing: Option<Casing>, errors: &mut Vec<Error>) -> Vec<Field<'d>> {
    let (mut fields, mut names) = (Vec::new(), HashSet::new());
    for syntax in all {
        let options = Options::read(&syntax.attrs, &["rename", "skip"], errors);
        let Some(member) = syntax.ident.as_ref().filter(|_| !options.skip) else {
            continue;
        };
        let name = options.name(member, casing, Casing::field);
        if !names.insert(name.clone()) {
            let fault = format!("another field is already called `{name}` in templates");
            errors.push(Error::new(member.span(), fault));
        }
        fields.push(Field {
            name,
            member,
            syntax,
        });
    }
    fields
}

fn variants<'d>(
    data: &'d syn::DataEnum,
    casing: Option<Casing>,
    errors: &mut Vec<Error>,
) -> Vec<(&'d Ident, String)> {
    let variant = |variant: &'d syn::Variant| {
        if !variant.fields.is_empty() {
            let fault = "templates read an enum as a string, so its variants cannot have fields; \
                         implement `rpl::ToValue` for it instead";
            errors.push(Error::new_spanned(&variant.fields, fault));
        }
        let options = Options::read(&variant.attrs, &["rename"], errors);
        (
            &variant.ident,
            options.name(&variant.ident, casing, Casing::variant),
        )
    };
    data.variants.iter().map(variant).collect()
}

/// The `#[rpl(...)]` attributes of a type, a field or a variant.
#[derive(Default)]
struct Options {
    rename: Option<String>,
    rename_all: Option<Casing>,
    skip: bool,
    crate_path: Option<syn::Path>,
}

impl Options {
    fn read(attributes: &[Attribute], allowed: &[&str], errors: &mut Vec<Error>) -> Self {
        let (mut options, mut seen) = (Self::default(), HashSet::new());
        for attribute in attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("rpl"))
        {
            let read = attribute.parse_nested_meta(|meta| {
                match allowed.iter().find(|key| meta.path.is_ident(key)) {
                    Some(key) if seen.insert(key) => options.set(key, &meta),
                    Some(key) => Err(meta.error(format!("`{key}` is given twice"))),
                    None if allowed.is_empty() => {
                        Err(meta.error("a newtype's field takes no options"))
                    }
                    None => Err(meta.error(format!("expected `{}`", allowed.join("` or `")))),
                }
            });
            errors.extend(read.err());
        }
        options
    }

    fn set(&mut self, key: &str, meta: &ParseNestedMeta<'_>) -> Result<()> {
        let text = || meta.value()?.parse::<LitStr>();
        match key {
            "rename" => self.rename = Some(text()?.value()),
            "rename_all" => self.rename_all = Some(casing(&text()?)?),
            "crate" => self.crate_path = Some(text()?.parse()?),
            _ => self.skip = true,
        }
        Ok(())
    }

    fn name(
        self,
        own: &Ident,
        casing: Option<Casing>,
        apply: fn(Casing, &str) -> String,
    ) -> String {
        let own = own.unraw().to_string();
        let cased = casing.map(|casing| apply(casing, &own));
        self.rename.or(cased).unwrap_or(own)
    }
}

fn casing(name: &LitStr) -> Result<Casing> {
    let found = Casing::NAMES
        .iter()
        .find(|(known, _)| *known == name.value());
    found.map(|(_, casing)| *casing).ok_or_else(|| {
        let known = Casing::NAMES.map(|(known, _)| known).join("\", \"");
        Error::new(name.span(), format!("expected one of \"{known}\""))
    })
}
