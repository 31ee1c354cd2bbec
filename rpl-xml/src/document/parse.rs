//! Turns roxmltree's borrowed tree into a [`Document`].

use std::borrow::Cow;

use foldhash::HashMap;
use memchr::memchr_iter;
use roxmltree::{NodeType, ParsingOptions};

use super::builder::Builder;
use super::dtd::{AttributeRule, Dtd};
use super::{Document, NodeKind, guard};
use crate::Limits;
use crate::error::{Error, Limit, Result};
use crate::names::{is_blank, is_space, normalize_space, split_name};

pub(super) fn parse(text: &str, limits: &Limits) -> Result<Document> {
    let located = |(error, offset): (Error, usize)| error.at(place(text, offset));
    let dtd = Dtd::read(text);
    guard::check(text, &dtd, limits).map_err(located)?;
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: u32::try_from(limits.size / 32).unwrap_or(u32::MAX),
        entity_resolver: None,
    };
    let tree = roxmltree::Document::parse_with_options(text, options)
        .map_err(|error| explain(&error, text, &dtd, limits))?;

    let mut copier = Copier {
        text,
        dtd: &dtd,
        builder: Builder::new(limits),
        open: Vec::new(),
        attributes: Vec::new(),
        defaults: HashMap::default(),
        line: (0, 1),
        doctype_pending: !dtd.range.is_empty(),
    };
    copier
        .builder
        .reserve(tree.descendants().len() * 3 / 2, text.len());
    for node in tree.descendants().skip(1) {
        copier
            .copy(node)
            .map_err(|error| located((error, node.range().start)))?;
    }
    copier.close_until(None);
    Ok(copier.builder.finish())
}

fn place(text: &str, offset: usize) -> String {
    let before = &text[..text.floor_char_boundary(offset)];
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    line_and_column(before.matches('\n').count() + 1, column)
}

fn line_and_column(line: usize, column: usize) -> String {
    format!("line {line}, column {column} of the XML")
}

fn explain(error: &roxmltree::Error, text: &str, dtd: &Dtd<'_>, limits: &Limits) -> Error {
    use roxmltree::Error::*;
    let at_end = |fault: &str| Error::new(format!("bad XML: {fault}")).at(place(text, text.len()));
    let position = error.pos();
    let fault = match error {
        NoRootNode => return at_end("there is no element"),
        UnclosedRootNode => return at_end("the text ends before every element is closed"),
        UnexpectedEndOfStream => return at_end("the text ends too soon"),
        NodesLimitReached => {
            return Error::over(Limit::Size, "the size of an XML tree in bytes", limits.size);
        }
        UnknownEntityReference(name, _) if dtd.external_entities.contains(name.as_str()) => {
            format!("the entity '{name}' is external, and external entities are never fetched")
        }
        UnknownToken(_) => "text or markup that does not belong here".into(),
        MalformedEntityReference(_) => "'&' starts no entity or character; write '&amp;'".into(),
        _ => error.to_string().replace(&format!(" at {position}"), ""),
    };
    Error::new(format!("bad XML: {fault}")).at(line_and_column(
        position.row as usize,
        position.col as usize,
    ))
}

struct Attribute<'a> {
    name: &'a str,
    namespace: Cow<'a, str>,
    value: Cow<'a, str>,
    position: u32,
}

struct Copier<'a> {
    text: &'a str,
    dtd: &'a Dtd<'a>,
    builder: Builder,
    open: Vec<roxmltree::Node<'a, 'a>>,
    /// The attributes of the element at hand.
    attributes: Vec<Attribute<'a>>,
    /// Attribute defaults from the DTD, with their references expanded.
    defaults: HashMap<&'a str, String>,
    /// An offset in the text and its line.
    line: (usize, u32),
    doctype_pending: bool,
}

impl<'a> Copier<'a> {
    fn copy(&mut self, node: roxmltree::Node<'a, 'a>) -> Result<()> {
        let parent = node.parent().filter(roxmltree::Node::is_element);
        self.close_until(parent);
        if self.doctype_pending && node.range().start > self.dtd.range.start {
            if node.range().start < self.dtd.range.end {
                return Ok(());
            }
            self.doctype_pending = false;
            let markup = unix_lines(&self.text[self.dtd.range.clone()]);
            self.builder
                .leaf(NodeKind::Doctype, self.dtd.name, &markup)?;
        }
        let text = if node.is_element() {
            ""
        } else {
            node.text().unwrap_or_default()
        };
        match (node.node_type(), node.pi()) {
            (NodeType::Element, _) => self.element(node),
            (NodeType::Comment, _) => self.builder.leaf(NodeKind::Comment, "", &unix_lines(text)),
            (_, Some(instruction)) => {
                let value = unix_lines(instruction.value.unwrap_or_default());
                self.builder
                    .leaf(NodeKind::Instruction, instruction.target, &value)
            }
            _ if self.holds_only_elements(parent) && is_blank(text) => Ok(()),
            _ => self.builder.leaf(NodeKind::Text, "", text),
        }
    }

    fn close_until(&mut self, parent: Option<roxmltree::Node<'a, 'a>>) {
        while self.open.pop_if(|open| Some(*open) != parent).is_some() {
            self.builder.close();
        }
    }

    fn holds_only_elements(&self, element: Option<roxmltree::Node<'a, 'a>>) -> bool {
        let names = &self.dtd.element_only;
        !names.is_empty() && element.is_some_and(|node| names.contains(self.written_name(node)))
    }

    /// roxmltree drops prefixes, so they are read from the text.
    fn written_name(&self, element: roxmltree::Node<'a, 'a>) -> &'a str {
        if element.tag_name().namespace().is_none() {
            return element.tag_name().name();
        }
        let tag = &self.text[element.range().start + 1..];
        &tag[..tag
            .find(|c| is_space(c) || c == '/' || c == '>')
            .unwrap_or(tag.len())]
    }

    fn line_at(&mut self, offset: usize) -> u32 {
        // An element from an entity lies further back, and takes the line of the one before it.
        if let Some(passed) = self.text.as_bytes().get(self.line.0..offset) {
            self.line = (
                offset,
                self.line.1 + memchr_iter(b'\n', passed).count() as u32,
            );
        }
        self.line.1
    }

    fn element(&mut self, element: roxmltree::Node<'a, 'a>) -> Result<()> {
        let name = self.written_name(element);
        let namespace = element.tag_name().namespace().unwrap_or_default();
        let inherited = self.open.last().is_some_and(|parent| {
            let address = std::ptr::from_ref;
            parent
                .namespaces()
                .map(address)
                .eq(element.namespaces().map(address))
        });
        let declared = element
            .namespaces()
            .take(if inherited { 0 } else { usize::MAX });
        let declared = declared.map(|binding| (binding.name().unwrap_or_default(), binding.uri()));
        let line = self.line_at(element.range().start);
        self.builder.open(name, namespace, declared, line)?;
        self.open.push(element);

        for (attribute, position) in element.attributes().zip(0..) {
            self.attributes.push(Attribute {
                name: &self.text[attribute.range_qname()],
                namespace: attribute.namespace().unwrap_or_default().into(),
                value: attribute.value().into(),
                position,
            });
        }
        if !self.dtd.attributes.is_empty() {
            for rule in self.dtd.attributes.get(name).into_iter().flatten() {
                self.apply(rule)?;
            }
        }
        self.attributes
            .sort_unstable_by_key(|attribute| attribute.name);
        for Attribute {
            name,
            namespace,
            value,
            position,
        } in self.attributes.drain(..)
        {
            self.builder
                .push_attribute(name, &namespace, &value, position)?;
        }
        Ok(())
    }

    /// Gives the element at hand what the DTD says about one attribute.
    fn apply(&mut self, rule: &AttributeRule<'a>) -> Result<()> {
        let found = self
            .attributes
            .iter()
            .position(|attribute| attribute.name == rule.name);
        let index = found.unwrap_or(self.attributes.len());
        if found.is_none() {
            let namespace = match split_name(rule.name) {
                ("", "xmlns") => None,
                ("", _) => Some(""),
                (prefix, _) => self.builder.resolve_prefix(prefix),
            };
            let (Some(literal), Some(namespace)) = (rule.default, namespace) else {
                return Ok(());
            };
            if !self.defaults.contains_key(literal) {
                self.defaults.insert(literal, expand_default(literal)?);
            }
            self.attributes.push(Attribute {
                name: rule.name,
                namespace: namespace.to_owned().into(),
                value: self.defaults[literal].clone().into(),
                position: index as u32,
            });
        }
        let value = &mut self.attributes[index].value;
        if rule.kind != "CDATA" {
            *value = normalize_space(value).into();
        }
        if rule.kind == "ID" {
            self.builder.identify(value);
        }
        Ok(())
    }
}

/// Reads a quoted default as the attribute value that it stands for.
fn expand_default(literal: &str) -> Result<String> {
    let tag = format!("<e a={literal}/>");
    let tree = roxmltree::Document::parse(&tag).map_err(|_| {
        Error::new(format!(
            "the attribute default {literal} holds markup or a declared entity"
        ))
    })?;
    Ok(tree
        .root_element()
        .attribute("a")
        .unwrap_or_default()
        .to_owned())
}

/// roxmltree normalises line ends in text and attributes only.
fn unix_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}
