//! Finding the tags, comments and interpolations in text.

use winnow::ascii::multispace0;
use winnow::combinator::{alt, delimited, opt, preceded};
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

use crate::syntax::rpl::expressions::{Lexed, continues_name, starts_name};
use crate::syntax::rpl::outline::is_java_space;

/// What interrupts text.
#[derive(Clone, Copy)]
pub(super) enum Markup<'t> {
    /// `${` or `#{`.
    Interpolation,
    /// `<#--`.
    Comment,
    /// `<#name`.
    Start(&'t str),
    /// `</#name`.
    End(&'t str),
    /// `<@`.
    Call,
    /// `</@name>`, whose name may be empty.
    CallEnd(&'t str),
}

/// The first markup from `offset` on, and where it is.
pub(super) fn next(text: &str, offset: usize) -> Option<(Markup<'_>, std::ops::Range<usize>)> {
    // Each kind holds one of these three, which HTML has far fewer of than `<`.
    let bytes = &text.as_bytes()[offset..];
    memchr::memchr3_iter(b'#', b'@', b'$', bytes).find_map(|at| {
        let start = match (&bytes[..at], &bytes[at..]) {
            ([.., b'<'], [b'#' | b'@', ..]) if !bytes[at..].starts_with(b"#{") => at - 1,
            (_, [b'$' | b'#', b'{', ..]) => at,
            ([.., b'<', b'/'], [b'#' | b'@', ..]) => at - 2,
            _ => return None,
        };
        let mut input = &text[offset + start..];
        let markup = markup(&mut input).ok()?;
        Some((markup, offset + start..text.len() - input.len()))
    })
}

fn markup<'t>(input: &mut &'t str) -> Lexed<Markup<'t>> {
    let name = take_while(1.., ('a'..='z', 'A'..='Z', '_'));
    let path = take_while(0.., |it| it == '.' || continues_name(it));
    let callee = opt((one_of(starts_name), path)).take();
    match input.as_bytes() {
        [b'<', b'#', b'-', ..] => "<#--".value(Markup::Comment).parse_next(input),
        [b'<', b'#', ..] => preceded("<#", name).map(Markup::Start).parse_next(input),
        [b'<', b'/', b'#', ..] => preceded("</#", name).map(Markup::End).parse_next(input),
        [b'<', b'@', ..] => "<@".value(Markup::Call).parse_next(input),
        [b'<', ..] => delimited("</@", callee, (multispace0, '>'))
            .map(Markup::CallEnd)
            .parse_next(input),
        _ => (any, '{').value(Markup::Interpolation).parse_next(input),
    }
}

/// The first `</#name>` from `offset` on.
pub(super) fn end_tag(text: &str, offset: usize, name: &str) -> Option<std::ops::Range<usize>> {
    memchr::memmem::find_iter(&text.as_bytes()[offset..], "</#").find_map(|at| {
        let mut input = &text[offset + at..];
        let tag: Lexed<_> = ("</#", name, multispace0, '>').parse_next(&mut input);
        tag.ok().map(|_| offset + at..text.len() - input.len())
    })
}

/// The length of the white space up to and including a line break, if that is how `text` starts.
pub(super) fn blank_line(mut text: &str) -> usize {
    let line_break = alt((("\r", opt("\n")).take(), "\n"));
    let line: Lexed<_> = (
        take_while(0.., |it| is_java_space(it) && !matches!(it, '\r' | '\n')),
        line_break,
    )
        .take()
        .parse_next(&mut text);
    line.map_or(0, str::len)
}
