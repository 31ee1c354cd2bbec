//! What the `html` output method knows of HTML 4.

use crate::Node;

/// An HTML element, by its name in lower case.
pub(super) struct Tag(String);

impl Tag {
    /// An element in a namespace is not HTML, and is written as XML.
    pub(super) fn of(element: Node<'_>) -> Option<Self> {
        let is_html = element.is_element() && element.namespace().is_empty();
        is_html.then(|| Self(element.name().to_ascii_lowercase()))
    }

    pub(super) fn is_head(&self) -> bool {
        self.0 == "head"
    }

    /// Whether it has no end tag.
    #[rustfmt::skip]
    pub(super) fn is_void(&self) -> bool {
        matches!(&*self.0,
            "area" | "base" | "basefont" | "br" | "col" | "frame" | "hr" | "img" | "input"
            | "isindex" | "link" | "meta" | "param")
    }

    /// Whether its text is not escaped.
    pub(super) fn is_raw(&self) -> bool {
        matches!(&*self.0, "script" | "style")
    }

    /// Whether a line break inside it would show.
    pub(super) fn keeps_space(&self) -> bool {
        self.is_raw() || matches!(&*self.0, "pre" | "textarea")
    }

    /// Whether it may share a line with its like. Java counts table cells among these.
    #[rustfmt::skip]
    pub(super) fn is_inline(&self) -> bool {
        matches!(&*self.0,
            "a" | "abbr" | "acronym" | "applet" | "b" | "basefont" | "bdo" | "big" | "button"
            | "cite" | "code" | "del" | "dfn" | "em" | "font" | "i" | "img" | "input" | "ins"
            | "kbd" | "label" | "legend" | "nobr" | "object" | "optgroup" | "option" | "param"
            | "q" | "s" | "samp" | "script" | "select" | "small" | "span" | "strike" | "strong"
            | "sub" | "sup" | "td" | "textarea" | "th" | "tt" | "u" | "var")
    }

    #[rustfmt::skip]
    pub(super) fn has_url_in(&self, attribute: &str) -> bool {
        matches!((attribute, &*self.0),
            ("href", "a" | "area" | "base" | "link")
            | ("name", "a")
            | ("for", "script")
            | ("src", "frame" | "iframe" | "img" | "input" | "script")
            | ("cite", "blockquote" | "del" | "ins" | "q")
            | ("action", "form")
            | ("longdesc", "frame" | "iframe" | "img")
            | ("usemap", "img" | "input" | "object")
            | ("archive" | "classid" | "codebase" | "data", "object"))
    }

    /// Whether `attribute` means true by being there.
    #[rustfmt::skip]
    pub(super) fn has_flag(&self, attribute: &str) -> bool {
        matches!((attribute, &*self.0),
            ("checked", "input")
            | ("compact", "dir" | "dl" | "menu" | "ol" | "ul")
            | ("declare", "object")
            | ("defer", "script")
            | ("disabled", "button" | "input" | "optgroup" | "option" | "select" | "textarea")
            | ("ismap", "img" | "input")
            | ("multiple", "select")
            | ("nohref", "area")
            | ("noresize", "frame")
            | ("noshade", "hr")
            | ("nowrap", "div" | "table" | "td" | "th" | "tr")
            | ("readonly", "input" | "textarea")
            | ("selected", "option"))
    }
}
