//! The `xml` and `html` output methods.
//!
//! Indenting adds line breaks where Java does, but never beside text, where they would show.

use super::Output;
use super::escape::Repertoire;
use super::html::Tag;
use crate::{Edge, Node, NodeKind};

pub(super) struct Writer<'w> {
    out: &'w mut String,
    output: &'w Output,
    encoding: &'w str,
    repertoire: Repertoire<'w>,
    html: bool,
    indent: bool,
    open: Vec<OpenElement>,
    last: Last,
    before_first_element: bool,
}

struct OpenElement {
    /// Present if the element is written as HTML.
    tag: Option<Tag>,
    keeps_space: bool,
}

/// What was written last.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Text,
    InlineTag,
    Markup,
}

impl<'w> Writer<'w> {
    pub(super) fn start(
        out: &'w mut String,
        output: &'w Output,
        encoding: &'w str,
        repertoire: Repertoire<'w>,
        html: bool,
    ) -> Self {
        let indent = output.indent.unwrap_or(html);
        if !html && output.omit_declaration != Some(true) {
            let version = output
                .version
                .as_deref()
                .filter(|version| *version == "1.1")
                .unwrap_or("1.0");
            out.extend([
                "<?xml version=\"",
                version,
                "\" encoding=\"",
                encoding,
                "\"",
            ]);
            if let Some(standalone) = output.standalone {
                out.extend([
                    " standalone=\"",
                    if standalone { "yes" } else { "no" },
                    "\"",
                ]);
            }
            out.push_str("?>");
            let has_doctype = output.doctype_system.is_some() || output.doctype_public.is_some();
            if indent && (has_doctype || output.standalone.is_some()) {
                out.push('\n');
            }
        }
        Self {
            out,
            output,
            encoding,
            repertoire,
            html,
            indent,
            open: Vec::new(),
            last: Last::Text,
            before_first_element: true,
        }
    }

    pub(super) fn finish(self) {
        if self.indent && self.last != Last::Text {
            self.out.push('\n');
        }
    }

    /// Writes one edge of the tree, and returns all that is written so far.
    pub(super) fn edge(&mut self, edge: Edge<'_>) -> &str {
        match edge {
            Edge::Close(element) => self.end_tag(element),
            Edge::Open(node) => match node.kind() {
                NodeKind::Element => self.start_tag(node),
                NodeKind::Text => self.text(node),
                NodeKind::Comment => self.other(&["<!--", node.value(), "-->"]),
                NodeKind::Instruction => {
                    let space = if node.value().is_empty() { "" } else { " " };
                    self.other(&[
                        "<?",
                        node.name(),
                        space,
                        node.value(),
                        if self.html { ">" } else { "?>" },
                    ]);
                }
                _ => {}
            },
        }
        self.out
    }

    /// Starts a line for a tag at `depth`, if that is wanted and harmless.
    fn break_line(&mut self, depth: usize, tag: Option<&Tag>) {
        let next = if tag.is_some_and(Tag::is_inline) {
            Last::InlineTag
        } else {
            Last::Markup
        };
        let harmless = self.open.last().is_some_and(|element| !element.keeps_space)
            && !matches!(
                (self.last, next),
                (Last::Text, _) | (Last::InlineTag, Last::InlineTag)
            );
        if self.indent && harmless {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n(
                ' ',
                depth * usize::from(self.output.indent_amount),
            ));
        }
        self.last = next;
    }

    fn other(&mut self, parts: &[&str]) {
        self.break_line(self.open.len(), None);
        self.out.extend(parts.iter().copied());
    }

    fn doctype(&mut self, first: Node<'_>) {
        let name = if self.html { "html" } else { first.name() };
        let (public, system) = (
            self.output.doctype_public.as_deref(),
            self.output.doctype_system.as_deref(),
        );
        if system.is_none() && !(self.html && public.is_some()) {
            return;
        }
        self.out.extend([
            "<!DOCTYPE ",
            name,
            if public.is_some() {
                " PUBLIC"
            } else {
                " SYSTEM"
            },
        ]);
        for identifier in public.into_iter().chain(system) {
            self.out.extend([" \"", identifier, "\""]);
        }
        self.out.push_str(">\n");
    }

    fn start_tag(&mut self, element: Node<'_>) {
        if std::mem::take(&mut self.before_first_element) {
            self.doctype(element);
        }
        let tag = self.html.then(|| Tag::of(element)).flatten();
        self.break_line(self.open.len(), tag.as_ref());
        self.out.extend(["<", element.name()]);
        for declaration in element.declarations() {
            let colon = if declaration.name().is_empty() {
                ""
            } else {
                ":"
            };
            self.out
                .extend([" xmlns", colon, declaration.name(), "=\""]);
            self.repertoire
                .write_xml_attribute(self.out, declaration.value());
            self.out.push('"');
        }
        for attribute in element.attributes() {
            self.attribute(attribute, tag.as_ref());
        }
        let closes_itself = !self.html && element.children().next().is_none();
        self.out.push_str(if closes_itself { "/>" } else { ">" });

        let is_head = tag.as_ref().is_some_and(Tag::is_head);
        let keeps_space = self.open.last().is_some_and(|outer| outer.keeps_space)
            || tag.as_ref().is_some_and(Tag::keeps_space)
            || (self.indent && !self.html && is_mixed(element));
        self.open.push(OpenElement { tag, keeps_space });
        if is_head {
            let meta = "<META http-equiv=\"Content-Type\" content=\"text/html; charset=";
            self.other(&[meta, self.encoding, "\">"]);
        }
    }

    fn attribute(&mut self, attribute: Node<'_>, tag: Option<&Tag>) {
        let (name, value) = (attribute.name(), attribute.value());
        self.out.extend([" ", name]);
        let html = tag.map(|tag| (tag, name.to_ascii_lowercase()));
        if let Some((tag, name)) = &html
            && tag.has_flag(name)
            && (value.is_empty() || value.eq_ignore_ascii_case(name))
        {
            return;
        }
        self.out.push_str("=\"");
        match html {
            Some((tag, name)) => {
                self.repertoire
                    .write_html_attribute(self.out, value, tag.has_url_in(&name))
            }
            None => self.repertoire.write_xml_attribute(self.out, value),
        }
        self.out.push('"');
    }

    fn end_tag(&mut self, element: Node<'_>) {
        let tag = self.open.last_mut().and_then(|open| open.tag.take());
        let is_empty =
            element.children().next().is_none() && !tag.as_ref().is_some_and(Tag::is_head);
        if !is_empty {
            self.break_line(self.open.len() - 1, tag.as_ref());
        }
        self.open.pop();
        if (self.html || !is_empty) && !tag.as_ref().is_some_and(Tag::is_void) {
            self.out.extend(["</", element.name(), ">"]);
        }
    }

    fn text(&mut self, node: Node<'_>) {
        self.last = Last::Text;
        let tag = self.open.last().and_then(|element| element.tag.as_ref());
        let is_cdata = |parent: Node<'_>| {
            self.output
                .cdata_elements
                .iter()
                .any(|name| parent.has_name(&name.namespace, &name.local))
        };
        if node.is_unescaped() || tag.is_some_and(Tag::is_raw) {
            self.repertoire.write_plain(self.out, node.value());
        } else if !self.html && node.parent().is_some_and(is_cdata) {
            self.repertoire.write_cdata(self.out, node.value());
        } else {
            self.repertoire
                .write_text(self.out, node.value(), self.html);
        }
    }
}

/// Whether an element holds words, or asks for its white space to be kept.
fn is_mixed(element: Node<'_>) -> bool {
    let is_words =
        |child: Node<'_>| child.kind() == NodeKind::Text && !crate::names::is_blank(child.value());
    element.attribute(crate::XML_NAMESPACE, "space") == Some("preserve")
        || element.children().any(is_words)
}
