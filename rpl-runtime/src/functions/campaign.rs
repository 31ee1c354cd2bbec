//! Built-ins and methods that read the launch: its debug flag, the record, chance and files.

#![allow(missing_docs, reason = "the declarations document the functions")]

use crate::library::Catalog;
use crate::library::path::{is_remote, not_found, quoted_path, require_full};
use crate::number::Number;
use crate::services::namespaces::Namespaces;
use crate::services::{field_at, random};
use crate::text::charset::{Charset, decode_file};
use crate::value::{Entries, Hash, Seq, Text};
use crate::{Env, Error, Result, Value};

declare! {
    /// The string in a proof or preview that has the debug flag, and otherwise `""`.
    Builtin "debug" => debug(Printable) -> Str,
        example "${'PROOF: '?debug}Sale" => "Sale";
    /// A hash of those of the named fields that are neither empty nor NULL. Sequences of names count too.
    Method "nonemptyfields" => nonemptyfields(Rest<Any>) -> Mapping,
        example "${nonemptyfields('HATS', 'BOOTS')?size}" => "0";
    /// A random whole number from 0 up to, but not including, the argument.
    Method "rand" => rand(Num) -> Int,
        example "${(rand(6) lt 6)?string}" => "true";
    /// So many random items of a sequence, or the second argument if it has fewer.
    Method "randomsubset" => randomsubset(Sequence, Any, Int) -> Any,
        example "${randomsubset(['a', 'b', 'c'], [], 2)?size}" => "2";
    /// From 1 to 128 random letters and digits; 20 unless given.
    Method "nonce" => nonce(Optional<Int>) -> Str [HtmlSafe],
        example "${nonce(8)?length}" => "8";
    /// The text of the file at a `cms://` path or a URL, in UTF-8 or the given charset.
    Method "load" => load(FilePath, Optional<CharsetName>) -> Str,
        example "<#attempt>${load('cms://contentlibrary/none.txt')}<#recover>No offer</#attempt>" => "No offer";
    /// Whether the library has a file at a `cms://` path. Any URL is taken to exist.
    Method "exists" => exists(FilePath) -> Bool,
        example "${exists('cms://contentlibrary/none.txt')?string}" => "false";
}

pub fn debug<'a>(env: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    Ok(if Namespaces::of(env.context()).shows_debug() {
        text
    } else {
        Text::EMPTY
    })
}

pub fn nonemptyfields<'a>(env: &Env<'a>, arguments: Vec<Value<'a>>) -> Result<Hash<'a>> {
    let mut found = Entries::default();
    for argument in arguments {
        let names = if argument.is_seq() {
            argument.into_seq()?.to_vec(env)?
        } else {
            vec![argument]
        };
        for name in names {
            let name = name.into_text()?;
            match field_at(env, &name, |top| env.record().field(top)).and_then(Value::given) {
                None => {}
                Some(Value::Text(text)) if text.is_empty() => {}
                Some(value) => _ = found.insert(name, value),
            }
        }
    }
    Ok(found.into())
}

pub fn rand(env: &Env<'_>, bound: Number) -> Result<i64> {
    let count = u64::try_from(bound.ceiling().to_i64_saturating())
        .map_err(|_| Error::new(format!("`rand` needs a number from 0 up, not {bound}")))?;
    random::with(env, |generator| generator.below(count) as i64)
}

pub fn randomsubset<'a>(
    env: &Env<'a>,
    items: Seq<'a>,
    otherwise: Value<'a>,
    size: i64,
) -> Result<Value<'a>> {
    let size = usize::try_from(size)
        .map_err(|_| Error::new(format!("`randomsubset` needs a size from 0 up, not {size}")))?;
    if items.len() < size {
        return Ok(otherwise);
    }
    let mut items = items.to_vec(env)?;
    random::with(env, |generator| {
        for place in 0..size {
            let chosen = place + generator.below((items.len() - place) as u64) as usize;
            items.swap(place, chosen);
        }
    })?;
    items.truncate(size);
    Ok(Seq::from(items).into())
}

pub fn nonce<'a>(env: &Env<'a>, length: Option<i64>) -> Result<Text<'a>> {
    match length.unwrap_or(20) {
        length @ 1..=128 => random::with(env, |generator| {
            generator.alphanumeric(length as usize).into()
        }),
        length => Err(Error::new(format!(
            "a nonce has 1 to 128 characters, not {length}"
        ))),
    }
}

pub fn load<'a>(env: &Env<'a>, path: Text<'a>, charset: Option<Text<'a>>) -> Result<Text<'a>> {
    require_full(&path)?;
    charset.as_deref().map(Charset::require).transpose()?;
    #[cfg_attr(not(feature = "xslt"), expect(unused_variables))]
    let (file, content) = env
        .read_file(env.file(), &path, None)?
        .ok_or_else(|| not_found(&path))?;
    let text = decode_file(&content, charset.as_deref()).map_err(|cause| {
        Error::new(format!(
            "cannot load {}: {cause}; give its charset as the second argument",
            quoted_path(&path)
        ))
    })?;
    let text = env.admit_string(text)?;
    #[cfg(feature = "xslt")]
    crate::xml::origins::note(&file, &text);
    Ok(text)
}

pub fn exists<'a>(env: &Env<'a>, path: Text<'a>) -> Result<bool> {
    require_full(&path)?;
    // The library is asked first, which spares reading an image.
    let is_in_library = || {
        env.context()
            .library()
            .is_some_and(|library| library.find(env.file(), &path, None).is_some())
    };
    Ok(is_remote(&path) || is_in_library() || env.read_file(env.file(), &path, None)?.is_some())
}
