//! Built-ins that make a string safe inside another language, or encode it.

#![allow(missing_docs, reason = "the declarations document the functions")]

use crate::output::{Out, escape_html, escape_url, escape_xhtml, escape_xml};
use crate::text::charset::Charset;
use crate::text::literal;
use crate::value::Text;
use crate::{Env, Result};

declare! {
    /// The string with `<`, `>`, `&` and `"` as entities. `'` stays, so put attributes in double quotes.
    Builtin "html" => html(Printable) -> Written [Markup],
        example "${'Salt & <b>pepper'?html}" => "Salt &amp; &lt;b&gt;pepper";
    /// Like `?html`, with `'` as `&#39;`.
    Builtin "xhtml" => xhtml(Printable) -> Written [Markup],
        example r#"${"Ada's <3"?xhtml}"# => "Ada&#39;s &lt;3";
    /// Like `?html`, with `'` as `&apos;`.
    Builtin "xml" => xml(Printable) -> Written [Markup],
        example r#"${"Ada's <3"?xml}"# => "Ada&apos;s &lt;3";
    /// The string as part of a URL, in the `url_escaping_charset` setting or else in UTF-8.
    Builtin "url" => url(Printable) -> Written [HtmlSafe],
        example "${'thé & jam'?url}" => "th%C3%A9%20%26%20jam";
    /// The string as part of a URL, in the charset named. What that lacks becomes an escaped `?`.
    Builtin "url" => url_in_charset(Printable, CharsetName) -> Written [HtmlSafe],
        example "${'thé'?url('ISO-8859-1')}" => "th%E9";
    /// The string for use between the quotes of a Java string literal.
    Builtin "j_string" => j_string(Printable) -> Written,
        example r#"${'a 27" screen'?j_string}"# => r#"a 27\" screen"#;
    /// The string for use between either kind of quotes in JavaScript. It cannot close the script.
    Builtin "js_string" => js_string(Printable) -> Written,
        example r#"${"Ada's </script>"?js_string}"# => r"Ada\'s <\/script\>";
    /// The string for use between the quotes of a JSON string. It cannot close a script or a CDATA section.
    Builtin "json_string" => json_string(Printable) -> Written,
        example r#"${'27"\twide'?json_string}"# => r#"27\"\twide"#;
    /// The string for Rich Text Format: with a backslash before each backslash and brace.
    Builtin "rtf" => rtf(Printable) -> Written,
        example "${'{new}'?rtf}" => r"\{new\}";
    /// The string's UTF-8 bytes in standard, padded Base64.
    Builtin "base64" => base64(Printable) -> Written [HtmlSafe],
        example "${'thé'?base64}" => "dGjDqQ==";
    /// The string's UTF-8 bytes as pairs of upper-case hexadecimal digits.
    Builtin "hex" => hex(Printable) -> Written [HtmlSafe],
        example "${'thé'?hex}" => "7468C3A9";
}

/// Defines built-ins that only hand their string to a function that writes it.
macro_rules! writers {
    ($($name:ident => $write:expr;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
            let write: fn(&mut Out, &str) -> Result<()> = $write;
            out.outlined(|out| write(out, &text))
        }
    )*};
}

writers! {
    xhtml => escape_xhtml;
    xml => escape_xml;
    j_string => literal::j_string;
    js_string => literal::js_string;
    json_string => literal::json_string;
    rtf => literal::rtf;
    base64 => |out, text| literal::base64(out, text.as_bytes());
    hex => |out, text| literal::hex(out, text.as_bytes());
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn html(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    escape_html(out, &text)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn url(env: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    match &env.settings().url_charset {
        None => escape_url(out, &text),
        Some(charset) => charset.escape_url(out, &text),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn url_in_charset(_: &Env<'_>, out: &mut Out, text: Text<'_>, charset: Text<'_>) -> Result<()> {
    Charset::require(&charset)?.escape_url(out, &text)
}
