//! Text that looks like template code, but goes into the message as it stands.

use std::ops::Range;

use super::{each_statement, warning};
use crate::diagnostics::{Code, Diagnostic};
use crate::project::File;
use crate::syntax::Dialect;
use crate::syntax::ast::StmtKind;

/// Confirming a suspect takes a search of the file.
const MOST_SUSPECTS: usize = 200;

/// The directives whose names give a tag away, however its brackets are written.
const DIRECTIVES: [&str; 18] = [
    "if", "else", "elseif", "list", "assign", "global", "local", "include", "import", "macro",
    "function", "switch", "case", "data", "setting", "attempt", "ftl", "rpl",
];

/// Some text that was probably meant to be code.
struct Stray {
    range: Range<usize>,
    message: String,
    hint: String,
}

/// Recognises code around the sign at an offset.
type Recogniser = fn(&str, usize) -> Option<Stray>;

pub(super) fn markup(file: &File, dialect: Dialect, found: &mut Vec<Diagnostic>) {
    let (recognisers, verbatim): (&[(char, Recogniser)], _) = match dialect {
        Dialect::Rpl => (
            &[
                ('$', dollar),
                ('[', square_tag),
                ('#', spaced_tag),
                ('%', percent),
                ('&', entity),
                ('{', braces),
                ('|', merge_tag),
            ],
            ["<#noparse", "</#noparse"],
        ),
        Dialect::SmartTpl => (
            &[('$', smarttpl_variable), ('|', merge_tag)],
            ["{literal}", "{/literal}"],
        ),
    };
    let text = &file.source.text;
    let mut suspects = Vec::new();
    for &(sign, recognise) in recognisers {
        let strays = text.match_indices(sign);
        let strays = strays.filter_map(|(at, _)| recognise(text, at));
        suspects.extend(strays.take(MOST_SUSPECTS));
    }
    if suspects.is_empty() {
        return;
    }
    let mut texts = Vec::new();
    each_statement(file, |statement| {
        if let StmtKind::Text(printed) = &statement.kind {
            texts.push((statement.span.range(), printed));
        }
    });
    for stray in suspects {
        let (before, written) = (&text[..stray.range.start], &text[stray.range.clone()]);
        // The span of a text also covers the comments in it.
        let is_printed = texts
            .iter()
            .any(|(range, printed)| range.contains(&before.len()) && printed.contains(written));
        let is_meant = before.rfind(verbatim[0]) > before.rfind(verbatim[1]);
        if is_printed && !is_meant {
            let span = stray.range.into();
            found.push(warning(
                file,
                Code::StrayMarkup,
                span,
                stray.message,
                &stray.hint,
            ));
        }
    }
}

fn stray(range: Range<usize>, what: &str, hint: impl Into<String>) -> Option<Stray> {
    Some(Stray {
        range,
        message: format!("{what}, so it is sent as text"),
        hint: hint.into(),
    })
}

/// The name that `text` starts with, or nothing.
fn name(text: &str) -> &str {
    let rest = text.trim_start_matches(|next: char| next.is_ascii_alphanumeric() || next == '_');
    let is_name = text.starts_with(|first: char| first.is_ascii_alphabetic());
    &text[..if is_name { text.len() - rest.len() } else { 0 }]
}

/// The name between `opener` and `closer`, if `text` starts so, and the length of all three.
fn enclosed<'t>(text: &'t str, opener: &str, closer: &str) -> Option<(&'t str, usize)> {
    let inside = text.strip_prefix(opener)?.trim_start_matches(' ');
    let name = Some(name(inside)).filter(|name| !name.is_empty())?;
    let path = |next: char| next.is_ascii_alphanumeric() || matches!(next, '_' | '.');
    let rest = inside[name.len()..].trim_start_matches(path);
    let after = rest.trim_start_matches(' ').strip_prefix(closer)?;
    Some((
        &inside[..inside.len() - rest.len()],
        text.len() - after.len(),
    ))
}

/// The length of `opener` and what makes it a directive's or a macro's tag, if `text` starts so.
fn tag(text: &str, opener: &str) -> Option<usize> {
    let rest = text.get(opener.len()..)?;
    if !text.as_bytes()[..opener.len()].eq_ignore_ascii_case(opener.as_bytes()) {
        return None;
    }
    let rest = rest.strip_prefix('/').unwrap_or(rest);
    let rest = rest.strip_prefix('#').or(rest.strip_prefix("%23"))?;
    let name = name(rest);
    DIRECTIVES
        .contains(&name)
        .then(|| text.len() - rest.len() + name.len())
}

/// `$lookup(NAME)$`, `$NAME$`, and a `${` that was torn apart.
fn dollar(text: &str, at: usize) -> Option<Stray> {
    const LONGEST_CALL: usize = 2_000;
    let rest = &text[at + 1..];
    if rest.starts_with('{') {
        return None;
    }
    if rest.starts_with("%7B") || rest.starts_with("%7b") {
        return encoded_interpolation(at..at + "$%7B".len());
    }
    let entities = ["&#123;", "&#x7B;", "&#x7b;", "&lbrace;", "&lcub;"];
    if let Some(entity) = entities.iter().find(|entity| rest.starts_with(**entity)) {
        let range = at..at + 1 + entity.len();
        return stray(range, "this `${` has an entity for its brace", EDITOR_HINT);
    }
    if let Some((name, length)) = enclosed(rest, " {", "}") {
        let range = at..at + 1 + length;
        let hint = format!("write `${{{name}}}`");
        return stray(range, "a space stands between `$` and `{`", hint);
    }
    let name = name(rest);
    let (after, end) = (&rest[name.len()..], at + 1 + name.len());
    let near = &after[..after.floor_char_boundary(LONGEST_CALL)];
    if !name.is_empty() && after.starts_with('(') && near.contains(")$") {
        let what = format!("`${name}(...)$` is one of Responsys's old built-in functions, not RPL");
        return stray(at..end, &what, old_function(name));
    }
    let is_field = name.len() > 3 && !name.contains(|next: char| next.is_ascii_lowercase());
    if is_field && after.starts_with('$') && !after.starts_with("${") {
        let what = format!("`${name}$` is Responsys's old way to print a field, not RPL");
        return stray(at..end + 1, &what, format!("write `${{{name}}}`"));
    }
    None
}

/// How RPL does what an old built-in function did.
fn old_function(name: &str) -> String {
    let advice = match name.to_ascii_lowercase().as_str() {
        "lookup" => "write `${NAME}` for `$lookup(NAME)$`",
        "cond" | "select" => "write `<#if>` or `<#switch>`",
        "setvars" | "setglobalvars" => "write `<#assign>` or `<#global>`",
        "document" | "documentnobr" => "write `<#include>`",
        "lookuptable" | "lookuprecords" => "write `<#data>`",
        "foreach" | "foreachnobr" => "write `<#list>`",
        _ => return format!("call a method as `${{{name}(...)}}`, with its text in quotes"),
    };
    advice.to_owned()
}

const EDITOR_HINT: &str = "an editor may have rewritten it: write the plain characters";

fn encoded_interpolation(range: Range<usize>) -> Option<Stray> {
    let hint = "an editor may have rewritten the URL: write `${` for `$%7B`, and `}` for `%7D`";
    stray(range, "this interpolation is percent-encoded", hint)
}

/// FreeMarker's `[#if]`, `[@macro/]` and `[=value]`.
fn square_tag(text: &str, at: usize) -> Option<Stray> {
    let rest = &text[at..];
    if !matches!(rest.as_bytes().get(1), Some(b'#' | b'/' | b'@' | b'=')) {
        return None;
    }
    let length = tag(rest, "[")
        .or_else(|| rest.starts_with("[#--").then_some("[#--".len()))
        .or_else(|| {
            let forms = [("[=", "]"), ("[@", "/]"), ("[/@", "]")];
            let mut lengths = forms.iter().filter_map(|(a, b)| enclosed(rest, a, b));
            lengths.next().map(|(_, length)| length)
        })
        .or_else(|| {
            let callee = name(rest.strip_prefix("[@")?);
            let line = rest[..rest.floor_char_boundary(200)].split('[').nth(1)?;
            (!callee.is_empty() && line.contains("/]")).then_some("[@".len() + callee.len())
        })?;
    let hint = "write tags as `<#if ...>`, `</#if>` and `<@macro/>`, and values as `${...}`";
    stray(at..at + length, "RPL has no tags in square brackets", hint)
}

/// `<# if` and `< #if`.
fn spaced_tag(text: &str, at: usize) -> Option<Stray> {
    let (start, name_start) = match text.as_bytes().split_at(at) {
        ([.., b'<'], [_, b' ', ..]) => (at - 1, at + 2),
        ([.., b'<', b' '], _) => (at - 2, at + 1),
        _ => return None,
    };
    let name = Some(name(&text[name_start..])).filter(|name| DIRECTIVES.contains(name))?;
    let hint = format!("write `<#{name}`");
    stray(
        start..name_start + name.len(),
        "a space breaks up the start of this tag",
        hint,
    )
}

/// A percent-encoded `${` or tag, and the `%%NAME%%` of other mail services.
fn percent(text: &str, at: usize) -> Option<Stray> {
    let rest = &text[at..];
    match rest.as_bytes() {
        [_, b'2', b'4', b'%', b'7', b'B' | b'b', ..] => encoded_interpolation(at..at + 6),
        [_, b'3', ..] => {
            let range = at..at + tag(rest, "%3C")?;
            stray(range, "this tag is percent-encoded", EDITOR_HINT)
        }
        [_, b'%', ..] => placeholder(text, at, "%%", "%%"),
        _ => None,
    }
}

fn entity(text: &str, at: usize) -> Option<Stray> {
    let range = at..at + tag(&text[at..], "&lt;")?;
    stray(range, "this tag has `&lt;` for its `<`", EDITOR_HINT)
}

/// `{{name}}`, `{% if %}` and `{$name}`.
fn braces(text: &str, at: usize) -> Option<Stray> {
    match text.as_bytes().get(at + 1)? {
        // AMP messages hold Mustache templates on purpose.
        b'{' => placeholder(text, at, "{{", "}}")
            .or_else(|| foreign_tag(text, at, "{{#"))
            .filter(|_| !text.contains("amp-mustache")),
        b'$' => placeholder(text, at, "{$", "}"),
        b'%' => foreign_tag(text, at, "{%"),
        _ => None,
    }
}

fn foreign_tag(text: &str, at: usize, opener: &str) -> Option<Stray> {
    let inside = text[at..]
        .strip_prefix(opener)?
        .trim_start_matches([' ', '-']);
    let word = Some(name(inside)).filter(|word| ["if", "for", "each", "assign"].contains(word))?;
    let range = at..text.len() - inside.len() + word.len();
    let hint = "write `<#if>`, `<#list>` or `<#assign>`";
    stray(range, "this tag is another template language's", hint)
}

/// Mailchimp's `*|NAME|*`.
fn merge_tag(text: &str, at: usize) -> Option<Stray> {
    let start = text[..at].strip_suffix('*')?.len();
    placeholder(text, start, "*|", "|*")
}

fn placeholder(text: &str, at: usize, opener: &str, closer: &str) -> Option<Stray> {
    let (name, length) = enclosed(&text[at..], opener, closer)?;
    let what = format!("`{opener}{name}{closer}` is another template language's placeholder");
    let hint = format!(
        "a field is `${{{name}}}` in RPL, and `{{${name}}}` in SmartTpl; \
         if another system fills this in, allow `stray_markup`"
    );
    stray(at..at + length, &what, hint)
}

/// `%7B$name%7D`, and `{ $name}`, whose brace is text.
fn smarttpl_variable(text: &str, at: usize) -> Option<Stray> {
    let (before, name) = (&text[..at], name(&text[at + 1..]));
    let (opener, what) = match () {
        () if name.is_empty() => return None,
        () if before.ends_with("%7B") || before.ends_with("%7b") => {
            ("%7B", "this tag is percent-encoded")
        }
        () if before.ends_with("{ ") && enclosed(&text[at..], "$", "}").is_some() => {
            ("{ ", "a space follows this tag's `{`")
        }
        () => return None,
    };
    let range = at - opener.len()..at + 1 + name.len();
    stray(range, what, format!("write `{{${name}}}`"))
}
