//! Methods that write tracked links, links to forms and links to social sites.

#![allow(missing_docs, reason = "the declarations document the functions")]

#[cfg(feature = "crypto")]
pub use signed::*;

use crate::services::links::Links;
use crate::value::Text;
use crate::{Env, Result};

declare! {
    /// The tracked URL of a link in the link table. Parameters are field names or `NAME=value`; the fields in the link's URL are added.
    Method "clickthrough" => clickthrough(Printable, Rest<Printable>) -> Str [ReadsVariables] feature "crypto",
        example "${clickthrough('Offers', 'SIZE=9')[0..28]}" => "https://click.example.com/c/1";
    /// The URL of a form. An optional hash of `usedb` and `format` goes before the parameters.
    Method "form" => form(Printable, Rest<Any>) -> Str [ReadsVariables] feature "crypto",
        example "${form('preferences', {'format': 'T'}, 'SIZE=9')[0..28]}" => "https://click.example.com/f/1";
    /// The query parameters `_ri_` and `_ei_`, with which another site can report back on the recipient.
    Method "tracking" => tracking(Printable, Rest<Printable>) -> Str [ReadsVariables] feature "crypto",
        example "${tracking('spring')[0..5]}" => "_ri_=1";
    /// In an SMS campaign a short URL, and otherwise the URL as it is.
    Method "shorturl" => shorturl(Str) -> Str,
        example "${shorturl('https://example.com/sale')}" => "https://example.com/sale";
    /// A tracked link, by its name and URL, to a Facebook page.
    Method "facebookjoinus" => facebookjoinus(Str, Str) -> Str feature "crypto",
        example "${facebookjoinus('Follow', 'https://www.facebook.com/example')[0..28]}" => "https://click.example.com/c/1";
    /// A tracked link, by its name and URL, to a Twitter account or search.
    Method "twitterjoinus" => twitterjoinus(Str, Str) -> Str feature "crypto",
        example "${twitterjoinus('Follow', 'https://twitter.com/example')[0..28]}" => "https://click.example.com/c/1";
    /// A tracked link that shares the campaign on Facebook, with a title, a summary and an image.
    Method "facebookshare" => facebookshare(Str, Str, Str) -> Str feature "crypto",
        example "${facebookshare('Sale', 'Today only', '/contentlibrary/logo.png')[0..28]}" => "https://click.example.com/c/1";
    /// A tracked link to a Like button for the message (0) or a link (1); then the link's name, the verb, the style, a description and an image.
    Method "facebooklike" => facebooklike(Int, Str, Int, Int, Str, Str) -> Str feature "crypto",
        example "${facebooklike(1, 'Offers', 0, 2, 'Sale', '')[0..28]}" => "https://click.example.com/c/1";
    /// A tracked link that proposes a tweet with this text and a link to the campaign.
    Method "twitterpost" => twitterpost(Str) -> Str feature "crypto",
        example "${twitterpost('Sale today')[0..28]}" => "https://click.example.com/c/1";
    /// Whether the link table has a URL that is written as this `href` is.
    Intrinsic "is_link" => is_link(Str) -> Bool;
    /// `clickthrough` for that link.
    Intrinsic "tracked_link" => tracked_link(Str) -> Str [ReadsVariables] feature "crypto";
}

pub fn shorturl<'a>(env: &Env<'a>, url: Text<'a>) -> Result<Text<'a>> {
    match Links::of(env.context()).filter(|links| links.shortener.is_some()) {
        Some(links) => env.admit_string(links.shortened(url.into_string())?),
        None => Ok(url),
    }
}

#[inline]
pub fn is_link<'a>(env: &Env<'a>, href: Text<'a>) -> Result<bool> {
    Ok(Links::of(env.context()).is_some_and(|links| links.written_as(&href).is_some()))
}

#[cfg(feature = "crypto")]
mod signed;
