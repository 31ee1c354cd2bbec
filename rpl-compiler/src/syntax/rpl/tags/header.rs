//! `<#rpl>`.

use std::collections::HashSet;

use super::scanner::{self, Markup};
use super::{Builder, escape};
use crate::diagnostics::Code;
use crate::syntax::ast::{Expr, ExprKind};

/// What `<#rpl>` says about the template.
pub(super) struct Header {
    pub strips_white_space: bool,
    pub strips_text: bool,
    pub prefixes: Vec<(String, String)>,
    /// Its own, or else the one that it was included with.
    pub encoding: Option<String>,
}

impl Header {
    pub(super) fn new(encoding: Option<String>) -> Self {
        Self {
            strips_white_space: true,
            strips_text: false,
            prefixes: Vec::new(),
            encoding,
        }
    }
}

impl Builder<'_, '_> {
    /// Reads the header, if the text starts with one, and the rest of its line if that is blank.
    pub(super) fn read_header(&mut self) {
        if self.text[self.offset..]
            .trim_ascii_start()
            .starts_with("<#rpl")
            && let Some((Markup::Start("rpl"), opener)) = scanner::next(self.text, self.offset)
        {
            self.tag(opener, Self::header_options);
            self.offset += scanner::blank_line(&self.text[self.offset..]);
        }
    }

    fn header_options(&mut self) {
        let options = self.options([
            "strip_whitespace",
            "strip_text",
            "ns_prefixes",
            "encoding",
            "attributes",
        ]);
        self.parser.close();
        let [white_space, text, prefixes, encoding, attributes] =
            options.map(|value| value.filter(|value| self.is_constant(value)));
        if let Some(strips) = white_space.and_then(|value| self.flag(&value)) {
            self.header.strips_white_space = strips;
        }
        self.header.strips_text = text.and_then(|value| self.flag(&value)) == Some(true);
        if let Some(prefixes) = prefixes {
            self.prefixes(&prefixes);
        }
        if let Some(encoding) = encoding {
            self.string(&encoding);
            self.header.encoding = encoding.literal_text().map(str::to_owned);
        }
        if let Some(attributes) = attributes {
            self.entries(&attributes);
        }
    }

    fn is_constant(&mut self, value: &Expr) -> bool {
        let parts = escape::parts(value, |_| true);
        let is_variable =
            |part: &&&Expr| matches!(part.kind, ExprKind::Name(_) | ExprKind::Special(_));
        if let Some(variable) = parts.iter().find(is_variable) {
            self.refuse(
                variable,
                "a constant",
                "the options of `<#rpl>` cannot use variables",
            );
            return false;
        }
        !matches!(value.kind, ExprKind::Invalid)
    }

    fn refuse(&mut self, value: &Expr, wanted: &str, hint: &str) {
        let message = format!("expected {wanted}");
        self.parser.object(Code::Syntax, value.span, message, hint);
    }

    fn flag(&mut self, value: &Expr) -> Option<bool> {
        if let ExprKind::Bool(flag) = value.bare().kind {
            return Some(flag);
        }
        match value.literal_text().map(str::to_ascii_lowercase).as_deref() {
            Some("true" | "t" | "yes" | "y") => Some(true),
            Some("false" | "f" | "no" | "n") => Some(false),
            _ => {
                self.refuse(value, "a boolean", "write `true` or `false`");
                None
            }
        }
    }

    fn string<'e>(&mut self, value: &'e Expr) -> Option<&'e str> {
        let text = value.literal_text().filter(|text| !text.is_empty());
        if text.is_none() {
            self.refuse(value, "a string that is not empty", "write it in quotes");
        }
        text
    }

    fn entries<'e>(&mut self, value: &'e Expr) -> &'e [(Expr, Expr)] {
        if let ExprKind::Hash(entries) = &value.bare().kind {
            return entries;
        }
        self.refuse(value, "a hash", "write `{\"name\": \"value\"}`");
        &[]
    }

    fn prefixes(&mut self, hash: &Expr) {
        let (mut prefixes, mut uris) = (HashSet::new(), HashSet::new());
        // Of two entries with one key, the later counts.
        for (key, value) in self.entries(hash).iter().rev() {
            let (Some(prefix), Some(uri)) = (self.string(key), self.string(value)) else {
                continue;
            };
            if prefix == "N" {
                self.refuse(
                    key,
                    "another prefix",
                    "`N` is reserved for nodes without a namespace",
                );
            } else if !prefixes.insert(prefix) {
                continue;
            } else if prefix != "D" && !uris.insert(uri) {
                self.refuse(
                    value,
                    "another namespace",
                    "a namespace can have only one prefix",
                );
            }
            self.header.prefixes.push((prefix.into(), uri.into()));
        }
        self.header.prefixes.reverse();
    }
}
